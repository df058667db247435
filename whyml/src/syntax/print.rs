//! Lays WhyML out as text.

use std::borrow::Cow;
use std::collections::HashMap;

use num_bigint::Sign;
use pretty::{Arena, DocAllocator, DocBuilder};

use wy_why_core::stack::with_room;

use super::names::{Names, identifier};
use super::{Condition, Decl, Labelled, Program, Signature, Source, Stmt, Symbol, Term, TermKind, Var};
use crate::Reason;

const WIDTH: usize = 100;

type Doc<'a> = DocBuilder<'a, Arena<'a>>;

/// How tightly a term holds together, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Binder,
    Implication,
    Disjunction,
    Conjunction,
    Negation,
    Comparison,
    Sum,
    Product,
    Application,
    Atom,
}

impl Term {
    fn level(&self) -> Level {
        use TermKind::*;
        match self.kind() {
            If(..) | Let(..) | Quantified { .. } => Level::Binder,
            Implies(..) | Iff(..) => Level::Implication,
            Or(_) => Level::Disjunction,
            And(_) => Level::Conjunction,
            Not(_) => Level::Negation,
            Infix(operator, ..) if operator.name.starts_with(['+', '-']) => Level::Sum,
            Infix(operator, ..) if operator.name.starts_with(['*', '/']) => Level::Product,
            Infix(..) => Level::Comparison,
            Negate(_) => Level::Sum,
            Int(value) if value.sign() == Sign::Minus => Level::Sum,
            Apply(_, arguments) if !arguments.is_empty() => Level::Application,
            Match { .. } | Record(_) => Level::Application,
            _ => Level::Atom,
        }
    }
}

pub fn module<'d>(name: &str, imports: &[&str], declarations: impl Iterator<Item = &'d Decl>) -> String {
    let arena = Arena::new();
    let mut lines: Vec<Doc> = imports.iter().map(|import| arena.text(format!("use {import}"))).collect();
    let mut in_datatypes = false;
    for declaration in declarations {
        let mut printer = Printer { arena: &arena, names: Names::default(), bound: HashMap::new() };
        declaration.each_symbol(&mut |symbol| printer.names.reserve(&symbol.name));
        lines.push(printer.declaration(declaration, if in_datatypes { "with" } else { "type" }));
        in_datatypes = matches!(declaration, Decl::Record(..) | Decl::Variant(..));
    }
    let body = arena.concat(lines.into_iter().map(|line| arena.hardline() + line)).nest(2);
    let whole = arena.text(format!("module {name}")) + body + arena.hardline() + "end" + arena.hardline();
    whole.pretty(WIDTH).to_string()
}

fn because(reason: Reason) -> String {
    format!("(* {} *)", reason.word())
}

struct Printer<'a> {
    arena: &'a Arena<'a>,
    names: Names,
    bound: HashMap<Var, String>,
}

impl<'a> Printer<'a> {
    fn text(&self, text: impl Into<Cow<'static, str>>) -> Doc<'a> {
        self.arena.text(text.into())
    }

    fn symbol(&self, symbol: &Symbol) -> Doc<'a> {
        self.text(symbol.name.to_string())
    }

    /// `head`, then `tail` on the same line or indented on the next.
    fn hang(&self, head: Doc<'a>, tail: Doc<'a>) -> Doc<'a> {
        (head + (self.arena.line() + tail).nest(2)).group()
    }

    fn braces(&self, inner: Doc<'a>) -> Doc<'a> {
        (self.text("{") + (self.arena.line() + inner).nest(2) + self.arena.line() + "}").group()
    }

    fn list(&self, items: Vec<Doc<'a>>, separator: &'static str) -> Doc<'a> {
        self.arena.intersperse(items, self.arena.text(separator) + self.arena.line())
    }

    /// Brings a variable into scope; gives the name that it had, should it be bound already.
    fn open(&mut self, variable: &Var) -> Option<String> {
        let name = self.names.take(identifier(variable.hint()));
        self.bound.insert(variable.clone(), name)
    }

    fn close(&mut self, variable: &Var, outer: Option<String>) {
        let name = match outer {
            Some(outer) => self.bound.insert(variable.clone(), outer),
            None => self.bound.remove(variable),
        };
        self.names.release(&name.unwrap_or_default());
    }

    fn scoped(&mut self, variables: &[Var], inner: impl FnOnce(&mut Self) -> Doc<'a>) -> Doc<'a> {
        let outer: Vec<Option<String>> = variables.iter().map(|variable| self.open(variable)).collect();
        let doc = inner(self);
        variables.iter().zip(outer).for_each(|(variable, outer)| self.close(variable, outer));
        doc
    }

    fn variable(&self, variable: &Var) -> Doc<'a> {
        // No identifier has two underscores in a row, so Why3 refuses a variable that has escaped its scope.
        self.text(
            self.bound.get(variable).cloned().unwrap_or_else(|| format!("unbound__{}", identifier(variable.hint()))),
        )
    }

    fn typed(&self, variable: &Var) -> Doc<'a> {
        self.variable(variable) + ": " + self.symbol(variable.sort())
    }

    fn parameters(&self, parameters: &[Var]) -> Doc<'a> {
        self.arena.concat(parameters.iter().map(|p| self.arena.softline() + self.typed(p).parens())).nest(4)
    }

    fn declaration(&mut self, declaration: &Decl, datatype: &str) -> Doc<'a> {
        match declaration {
            Decl::AbstractType(name) => self.text("type ") + self.symbol(name),
            Decl::Alias(name, sort) => self.text(format!("type {} = {}", name.name, sort.name)),
            Decl::Record(name, fields) => {
                let fields = fields.iter().map(|(field, sort)| self.symbol(field) + ": " + self.symbol(sort)).collect();
                self.text(format!("{datatype} {} = ", name.name)) + self.braces(self.list(fields, ";"))
            }
            Decl::Variant(name, cases) => {
                let cases = cases.iter().map(|(constructor, sort)| match sort {
                    Some(sort) => self.text(format!("| {} {}", constructor.name, sort.name)),
                    None => self.text(format!("| {}", constructor.name)),
                });
                self.hang(self.text(format!("{datatype} {} =", name.name)), self.list(cases.collect(), ""))
            }
            Decl::Mutable(name, field, sort) => {
                self.text(format!("type {} = {{ ghost mutable {}: {} }}", name.name, field.name, sort.name))
            }
            Decl::Function(signature, body) => self.function(signature, body.as_ref()),
            Decl::Recursive(signature, _, body) => self.function(signature, Some(body)),
            Decl::Axiom(name, reason, formula) => {
                let formula = self.term(formula, Level::Binder);
                self.hang(self.text(format!("axiom {name} {}:", because(*reason))), formula)
            }
            Decl::Clone { theory, name, instances } => {
                let each = instances.iter().map(|i| self.text(format!("{} {} = {}", i.keyword, i.name, i.symbol.name)));
                let each = each.chain([self.text(format!("axiom . {}", because(Reason::Theory)))]);
                let filled = self.arena.intersperse(each, self.text(",") + self.arena.softline());
                self.hang(self.text(format!("clone {theory} as {name} with")), filled)
            }
            Decl::Exception(name) => self.text("exception ") + self.symbol(name),
            Decl::Program(program) => self.program(program),
        }
    }

    fn function(&mut self, signature: &Signature, body: Option<&Term>) -> Doc<'a> {
        self.scoped(&signature.parameters, |this| {
            let keyword = if signature.result.is_some() { "function " } else { "predicate " };
            let mut head = this.text(keyword) + this.symbol(&signature.name) + this.parameters(&signature.parameters);
            if let Some(result) = &signature.result {
                head = head + " : " + this.symbol(result);
            }
            match body.map(|body| this.term(body, Level::Binder)) {
                Some(body) => this.hang(head + " =", body),
                None => head,
            }
        })
    }

    fn program(&mut self, program: &Program) -> Doc<'a> {
        self.scoped(&program.parameters, |this| {
            let parameters =
                if program.parameters.is_empty() { this.text(" ()") } else { this.parameters(&program.parameters) };
            let raises = program.raises.iter().map(|exception| this.text(format!("raises {{ {} }}", exception.name)));
            let clauses: Vec<Doc> =
                raises.chain(program.body.iter().any(Stmt::loops).then(|| this.text("diverges"))).collect();
            let clauses = this.arena.concat(clauses.into_iter().map(|clause| this.arena.hardline() + clause)).nest(2);
            let head = this.text("let ") + this.symbol(&program.name) + parameters + " : unit" + clauses;
            // The strongest-postcondition calculus keeps a row of `if`s linear. Without `begin`, the attribute would
            // reach only as far as the first semicolon.
            let line = this.arena.hardline();
            head + line.clone() + "= [@vc:sp] begin" + this.block(&program.body) + line + "end"
        })
    }

    /// The statements, each on a new and indented line. A block never ends in a store: that would make its
    /// result ghost, and Why3 wants ghost code to terminate.
    fn block(&mut self, block: &[Stmt]) -> Doc<'a> {
        let mut opened = Vec::new();
        let mut lines = Vec::new();
        for (index, stmt) in block.iter().enumerate() {
            let line = self.statement(stmt);
            lines.push(match stmt {
                Stmt::Let(variable, _) | Stmt::LetMutable(variable, ..) => {
                    opened.push((variable, self.open(variable)));
                    self.text("let ") + self.variable(variable) + " = " + line + " in"
                }
                _ if index + 1 < block.len() || matches!(stmt, Stmt::Store(..)) => line + ";",
                _ => line,
            });
        }
        if matches!(block.last(), None | Some(Stmt::Let(..) | Stmt::LetMutable(..) | Stmt::Store(..))) {
            lines.push(self.text("()"));
        }
        opened.into_iter().rev().for_each(|(variable, outer)| self.close(variable, outer));
        self.balanced(&lines).nest(2)
    }

    /// Joins lines as a shallow tree, which the layout algorithm handles in linear time.
    fn balanced(&self, lines: &[Doc<'a>]) -> Doc<'a> {
        match lines {
            [] => self.arena.nil(),
            [line] => self.arena.hardline() + line.clone(),
            _ => self.balanced(&lines[..lines.len() / 2]) + self.balanced(&lines[lines.len() / 2..]),
        }
    }

    /// For a binding, only its right side.
    fn statement(&mut self, stmt: &Stmt) -> Doc<'a> {
        let line = self.arena.hardline();
        match stmt {
            Stmt::Let(_, value) => self.source(value),
            Stmt::LetMutable(_, field, value) => {
                self.text("{ ") + self.symbol(field) + " = " + self.source(value) + " }"
            }
            Stmt::Store(variable, field, value) => {
                self.variable(variable) + "." + self.symbol(field) + " <- " + self.source(value)
            }
            Stmt::Assert(labelled) => self.labelled("assert", labelled),
            Stmt::Check(labelled) => self.labelled("check", labelled),
            Stmt::Assume(reason, formula) => self.clause(&format!("assume {}", because(*reason)), formula),
            Stmt::If(condition, then, otherwise) => {
                let head =
                    self.text("if ") + self.condition(condition) + " then begin" + self.block(then) + line.clone();
                if otherwise.is_empty() {
                    head + "end"
                } else {
                    head + "end else begin" + self.block(otherwise) + line + "end"
                }
            }
            Stmt::While(condition, invariants, body) => {
                let invariants: Vec<Doc> = invariants.iter().map(|i| self.labelled("invariant", i)).collect();
                let head = self.text("while ") + self.condition(condition) + " do" + self.balanced(&invariants).nest(2);
                head + self.block(body) + line + "done"
            }
            Stmt::Try(body, exception, handler) => {
                let head =
                    self.text("try") + self.block(body) + line.clone() + "with " + self.symbol(exception) + " ->";
                if handler.is_empty() { head + " () end" } else { head + self.block(handler) + line + "end" }
            }
            Stmt::Raise(exception) => self.text("raise ") + self.symbol(exception),
        }
    }

    fn source(&mut self, source: &Source) -> Doc<'a> {
        match source {
            Source::Term(term) => self.clause("pure", term),
            Source::Any(sort) => (self.text("any ") + self.symbol(sort)).parens(),
        }
    }

    fn condition(&mut self, condition: &Condition) -> Doc<'a> {
        match condition {
            Condition::Holds(function, formula) => self.symbol(function) + " " + self.clause("pure", formula),
            Condition::Always => self.text("true"),
            Condition::Either => self.text("(any bool)"),
        }
    }

    fn clause(&mut self, keyword: &str, formula: &Term) -> Doc<'a> {
        let formula = self.term(formula, Level::Binder);
        self.text(format!("{keyword} ")) + self.braces(formula)
    }

    fn labelled(&mut self, keyword: &str, labelled: &Labelled) -> Doc<'a> {
        // An attribute's text may hold nothing that ends it or opens a comment.
        let plain = |text: &String| text.replace(|c: char| !c.is_ascii_alphanumeric() && !":._ -".contains(c), "_");
        let attributes: Vec<String> = labelled.attributes.iter().map(|text| format!("[@{}]", plain(text))).collect();
        let formula = self.term(&labelled.formula, Level::Binder);
        self.text(format!("{keyword} ")) + self.braces(self.text(attributes.join(" ")) + self.arena.line() + formula)
    }

    fn term(&mut self, term: &Term, at_least: Level) -> Doc<'a> {
        with_room(|| self.term_by_kind(term, at_least))
    }

    fn term_by_kind(&mut self, term: &Term, at_least: Level) -> Doc<'a> {
        let doc = self.bare(term);
        if term.level() < at_least { doc.nest(1).parens() } else { doc }
    }

    fn joined(&mut self, parts: &[Term], separator: &'static str, level: Level) -> Doc<'a> {
        let parts = parts.iter().map(|part| self.term(part, level)).collect();
        self.list(parts, separator).group()
    }

    fn binary(&mut self, left: (&Term, Level), operator: &str, right: (&Term, Level)) -> Doc<'a> {
        let (left, right) = (self.term(left.0, left.1), self.term(right.0, right.1));
        self.hang(left + self.text(format!(" {operator}")), right)
    }

    fn bare(&mut self, term: &Term) -> Doc<'a> {
        use TermKind::*;
        let line = self.arena.line();
        match term.kind() {
            Bool(value) => self.text(value.to_string()),
            Int(value) => self.text(value.to_string()),
            Real(value) => self.text(format!("{value}.0")),
            Unit => self.text("()"),
            Var(variable) => self.variable(variable),
            Apply(symbol, arguments) if arguments.is_empty() => self.symbol(symbol),
            Apply(symbol, arguments) => {
                let arguments = self.joined(arguments, "", Level::Atom);
                self.hang(self.symbol(symbol), arguments)
            }
            Infix(operator, a, b) => match term.level() {
                Level::Sum => self.binary((a, Level::Sum), &operator.name, (b, Level::Product)),
                Level::Product => self.binary((a, Level::Product), &operator.name, (b, Level::Application)),
                _ => self.binary((a, Level::Sum), &operator.name, (b, Level::Sum)),
            },
            Negate(inner) => self.text("- ") + self.term(inner, Level::Atom),
            Not(inner) => self.text("not ") + self.term(inner, Level::Application),
            And(parts) => self.joined(parts, " /\\", Level::Negation),
            Or(parts) => self.joined(parts, " \\/", Level::Negation),
            Implies(a, b) => {
                let chain = if matches!(b.kind(), Implies(..)) { Level::Implication } else { Level::Disjunction };
                self.binary((a, Level::Disjunction), "->", (b, chain))
            }
            Iff(a, b) => self.binary((a, Level::Disjunction), "<->", (b, Level::Disjunction)),
            If(condition, then, otherwise) => {
                let head = self.text("if ") + self.term(condition, Level::Implication) + " then";
                let (then, otherwise) = (self.term(then, Level::Implication), self.term(otherwise, Level::Binder));
                (self.hang(head, then) + line + "else " + otherwise).group()
            }
            Let(variable, value, body) => {
                let value = self.term(value, Level::Binder);
                self.scoped(std::slice::from_ref(variable), |this| {
                    let head = this.hang(this.text("let ") + this.variable(variable) + " =", value);
                    (head + " in" + line + this.term(body, Level::Binder)).group()
                })
            }
            Quantified { universal, variables, triggers, body } => self.scoped(variables, |this| {
                let binders = this.list(variables.iter().map(|v| this.typed(v)).collect(), ",").nest(4).group();
                let mut head = this.text(if *universal { "forall " } else { "exists " }) + binders;
                if !triggers.is_empty() {
                    let triggers = triggers.iter().map(|trigger| this.joined(trigger, ",", Level::Sum)).collect();
                    head += (this.arena.softline() + this.list(triggers, " |").group().brackets()).nest(4);
                }
                let body = this.term(body, Level::Binder);
                this.hang(head + ".", body)
            }),
            Record(fields) => {
                let each = |(field, value): &(Symbol, Term)| self.symbol(field) + " = " + self.term(value, Level::Sum);
                let fields = fields.iter().map(each).collect();
                self.braces(self.list(fields, ";"))
            }
            Field(record, field) => self.term(record, Level::Atom) + "." + self.symbol(field),
            Match { subject, constructor, variable, then, otherwise } => {
                let head = self.text("match ") + self.term(subject, Level::Sum) + " with";
                let first = self.scoped(variable.as_slice(), |this| {
                    let payload = variable.as_ref().map(|variable| this.text(" ") + this.variable(variable));
                    this.symbol(constructor).append(payload) + " -> " + this.term(then, Level::Sum)
                });
                let rest = self.text("| _ -> ") + self.term(otherwise, Level::Sum);
                self.hang(head, first + line + rest + " end")
            }
        }
    }
}
