//! From text to a syntax tree, for both dialects.
//!
//! Whiley is not LR(1) as written, so two passes stand between the lexer and the grammar. `layout` joins physical
//! lines into logical ones, and `retag` settles every token that needs a long look ahead, which includes reading each
//! type into one token. Each declaration is parsed alone, so one mistake hides no other.

pub mod ast;
mod dialect;
mod errors;
mod layout;
mod lexer;
mod literals;
mod operators;
mod retag;
mod token;
mod type_reader;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::unwrap_used)]
    grammar,
    "/syntax/grammar.rs"
);

use std::cell::RefCell;

use ast::{Item, Module};
use layout::Line;
use retag::Retagger;
use wy_why_core::diagnostic::Diagnostic;
use wy_why_core::source::{Dialect, FileId, Origin, SourceFile, Span};
use wy_why_core::types::Name;
use wy_why_core::{codes, limits};

/// What the grammar's actions need to know, and the mistakes that they find without stopping.
struct Context {
    file: FileId,
    classic: bool,
    /// Somebody else's code may predate the rule against mixed operators.
    demands_parentheses: bool,
    /// So may a package, and in arithmetic there is no doubt about what it meant.
    is_in_package: bool,
    errors: RefCell<Vec<Diagnostic>>,
}

impl Context {
    fn new(file: FileId, source: &SourceFile, lines: &[Line<'_>], dialect: Dialect) -> Self {
        let classic = dialect == Dialect::Classic;
        let demands_parentheses = !classic && source.origin != Origin::Library;
        let is_in_package = lines.iter().any(|line| matches!(line.lexemes[0].text, "package" | "import"));
        Context { file, classic, demands_parentheses, is_in_package, errors: RefCell::default() }
    }

    fn span(&self, start: u32, end: u32) -> Span {
        Span { file: self.file, start, end }
    }

    fn report(&self, diagnostic: Diagnostic) {
        self.errors.borrow_mut().push(diagnostic);
    }

    fn classic_only(&self, span: Span, what: &str) {
        if !self.classic {
            self.report(Diagnostic::new(codes::EXPECTED_TERM, span, format!("only the classic dialect has {what}")));
        }
    }
}

/// The declarations that could be read, and the syntax errors.
pub fn parse_module(file: FileId, source: &SourceFile, dialect: Dialect) -> (Module, Vec<Diagnostic>) {
    let lines = match lexer::lex(&source.text) {
        Ok(physical) => layout::logical_lines(physical),
        Err(last) => {
            let span = Span { file, start: last.start, end: last.end };
            return (Module::default(), vec![limits::exceeded(span, "this file has too many tokens", limits::TOKENS)]);
        }
    };
    if dialect != Dialect::Auto {
        return parse_lines(&Context::new(file, source, &lines, dialect), &lines);
    }
    let evident = dialect::evident(&lines);
    let (module, errors) =
        parse_lines(&Context::new(file, source, &lines, evident.unwrap_or(Dialect::Current)), &lines);
    if evident.is_none() && errors.iter().any(|error| error.code != codes::MIXED_OPERATORS) {
        let classic = parse_lines(&Context::new(file, source, &lines, Dialect::Classic), &lines);
        if classic.1.is_empty() {
            return classic;
        }
    }
    let (assumed, other) = if module.classic { ("classic", "current") } else { ("current", "classic") };
    let note = format!("this file was read in the {assumed} dialect; `--dialect {other}` chooses the other");
    (module, errors.into_iter().map(|error| error.with_note(&note)).collect())
}

fn parse_lines(context: &Context, lines: &[Line<'_>]) -> (Module, Vec<Diagnostic>) {
    let mut module = Module { classic: context.classic, qualifiers: qualifiers(context, lines), ..Module::default() };
    let mut retagger = Retagger::new(context, lines);
    let parser = grammar::ItemParser::new();
    for (index, group) in layout::declarations(lines).enumerate() {
        let tokens = retagger.declaration(group);
        match parser.parse(context, tokens).map_err(|error| errors::explain(context, group, error)) {
            Ok(Item::Package(path)) if index > 0 => {
                context.report(Diagnostic::new(codes::EXPECTED_TOKEN, path.span(), "`package` must come first"));
            }
            Ok(Item::Package(path)) => module.package = path.names(),
            Ok(Item::Import(import)) => module.imports.push(import),
            Ok(Item::Declaration(declaration)) => module.declarations.push(*declaration),
            Err(error) => context.report(error),
        }
    }
    (module, context.errors.take())
}

/// Every `a` and `a::b` that stands before a further name, and so may be a module.
fn qualifiers(context: &Context, lines: &[Line<'_>]) -> Vec<Vec<Name>> {
    const LONGEST: usize = 16;
    let separator = if context.classic { "." } else { "::" };
    let mut found = std::collections::BTreeSet::new();
    for line in lines {
        let mut path = Vec::new();
        for pair in line.lexemes.windows(2) {
            if pair[0].kind == lexer::Kind::Word && pair[1].is(separator) && path.len() < LONGEST {
                path.push(pair[0].text);
                found.insert(path.clone());
            } else if !pair[0].is(separator) {
                path.clear();
            }
        }
    }
    found.into_iter().map(|path| path.into_iter().map(Into::into).collect()).collect()
}
