//! Checks the syntax trees of both dialects and lowers them to the core program, in one pass over each body.
//!
//! An expression or a type that is wrong gets the type [`unknown`], which fits everywhere, so one mistake gives one
//! error.

mod calls;
mod coerce;
mod collections;
mod conditions;
mod convert;
mod declarations;
mod dependencies;
mod expressions;
mod flow;
mod infer;
mod lambdas;
mod loops;
mod names;
mod operators;
mod partial_stores;
mod places;
mod properties;
mod scope;
mod signatures;
mod statements;
mod switch;
mod type_declarations;
mod written_types;

use std::collections::{HashMap, HashSet};

use crate::modules::Modules;
use crate::syntax::ast::Declaration;
use names::Entry;
use scope::Scope;
use wy_why_core::diagnostic::{Code, Diagnostic};
use wy_why_core::language::Options;
use wy_why_core::limits;
use wy_why_core::program::{CallableId, Expr, ExprKind, Literal, Program, StaticId, TypeId};
use wy_why_core::source::{FileId, Span};
use wy_why_core::types::{Name, Type};

struct Checker<'a> {
    program: &'a mut Program,
    modules: &'a Modules,
    options: Options,
    errors: Vec<Diagnostic>,
    /// Errors in other declarations than the one in hand, which a second try at this one must not drop.
    postponed: Vec<Diagnostic>,
    /// Errors in the contracts and bodies of libraries, which count only if the program uses the callable.
    faulty: HashMap<CallableId, Vec<Diagnostic>>,
    /// What each module declares under each name.
    entries: HashMap<(FileId, Name), Entry>,
    /// The syntax of the declaration with each id.
    type_syntax: Vec<&'a Declaration>,
    static_syntax: Vec<&'a Declaration>,
    callable_syntax: Vec<&'a Declaration>,
    /// Statics whose initialisers have been started on.
    started_statics: HashSet<StaticId>,
    /// Statics that are not `final`, with a use in pure code that is allowed if nothing assigns them.
    presumed_final: Vec<(StaticId, Span)>,
    /// The type of the items of each classic constant that is used as a type.
    constant_types: Vec<(StaticId, TypeId)>,
    /// Whether every declared type has its base, so that types may be compared.
    types_are_ready: bool,
    /// Pairs of types for which no choice among a union's alternatives is ambiguous.
    unambiguous: HashSet<(Type, Type)>,
    /// How many expressions are being checked, one inside another.
    depth: usize,
    /// The declaration in hand.
    scope: Scope,
}

/// Fills `program`, and gives its errors.
pub fn check(program: &mut Program, modules: &Modules, options: Options) -> Vec<Diagnostic> {
    let mut checker = Checker {
        program,
        modules,
        options,
        errors: modules.values().flat_map(|module| module.errors.clone()).collect(),
        postponed: Vec::new(),
        faulty: HashMap::new(),
        entries: HashMap::new(),
        type_syntax: Vec::new(),
        static_syntax: Vec::new(),
        callable_syntax: Vec::new(),
        started_statics: HashSet::new(),
        presumed_final: Vec::new(),
        constant_types: Vec::new(),
        types_are_ready: false,
        unambiguous: HashSet::new(),
        depth: 0,
        scope: Scope::default(),
    };
    checker.declare_all();
    checker.check_imports();
    if checker.resolve_declared_types() {
        checker.check_all();
    }
    checker.errors.append(&mut checker.postponed);
    if !checker.faulty.is_empty() {
        let used = dependencies::used_callables(checker.program);
        checker.errors.extend(used.iter().filter_map(|id| checker.faulty.remove(id)).flatten());
    }
    if checker.errors.is_empty() && checker.program.has_given_up_on_types() {
        let span = checker.program.types.first().map(|first| first.header.span);
        let span = span.unwrap_or(Span { file: FileId(0), start: 0, end: 0 });
        checker.report(limits::exceeded(
            span,
            "comparing this program's types takes too many steps",
            limits::TYPE_STEPS,
        ));
    }
    if checker.errors.is_empty() {
        checker.errors = dependencies::make_final(checker.program, &checker.presumed_final);
        checker.errors.extend(dependencies::check(checker.program));
    }
    checker.errors
}

const UNKNOWN: &str = "?";

fn unknown() -> Type {
    Type::Variable(UNKNOWN.into())
}

/// Whether an error that has been reported spoilt the type.
fn is_unknown(ty: &Type) -> bool {
    ty.mentions(&|part| matches!(part, Type::Variable(name) if &**name == UNKNOWN))
}

fn literal(literal: Literal, span: Span) -> Expr {
    let ty = match literal {
        Literal::Null => Type::Null,
        Literal::Bool(_) => Type::Bool,
        Literal::Byte(_) => Type::Byte,
        Literal::Int(_) => Type::Int,
        Literal::Real(_) => Type::Real,
        Literal::Char(_) => Type::Char,
        Literal::String(_) => Type::String,
    };
    Expr { kind: ExprKind::Literal(literal), ty, span }
}

/// Stands for an expression whose error has been reported.
fn spoilt(span: Span) -> Expr {
    Expr { ty: unknown(), ..literal(Literal::Null, span) }
}

impl Checker<'_> {
    fn error(&mut self, code: Code, span: Span, message: impl Into<String>) -> Expr {
        self.report(Diagnostic::new(code, span, message))
    }

    fn report(&mut self, diagnostic: Diagnostic) -> Expr {
        let span = diagnostic.span;
        self.errors.push(diagnostic);
        spoilt(span)
    }

    /// Reports that an operand is of the wrong kind, unless it is wrong already.
    fn expected(&mut self, code: Code, wanted: &str, found: &Type, span: Span) -> Expr {
        if is_unknown(found) {
            return spoilt(span);
        }
        self.error(code, span, format!("expected {wanted}, found {}", self.show(found)))
    }

    /// A type as messages quote it.
    fn show(&self, ty: &Type) -> String {
        const LONGEST: usize = 200;
        let text = self.program.show_type_in(ty, self.scope.rules.notation);
        if text.len() > LONGEST {
            format!("`{}…`", text.chars().take(LONGEST).collect::<String>())
        } else {
            format!("`{text}`")
        }
    }

    fn bounded(&mut self, ty: Type, span: Span) -> Type {
        if !ty.is_larger_than(limits::TYPE_SIZE) {
            return ty;
        }
        self.report(limits::exceeded(span, "this type has too many parts", limits::TYPE_SIZE)).ty
    }
}
