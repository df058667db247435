//! Words for what the grammar could not read.

use lalrpop_util::ParseError;

use super::Context;
use super::layout::Line;
use super::lexer::{Kind, Lexeme};
use super::token::Token;
use wy_why_core::codes;
use wy_why_core::diagnostic::{Code, Diagnostic};

pub fn describe(lexeme: Option<Lexeme<'_>>) -> String {
    const LONGEST: usize = 30;
    let Some(lexeme) = lexeme else { return "the end of the line".into() };
    match (lexeme.kind, lexeme.text.chars().next()) {
        (Kind::AnnotationEnd, _) => "the end of the comment".into(),
        (Kind::Invalid, Some('/')) => "a comment that is never closed".into(),
        (Kind::Invalid, Some('"' | '\'')) => "a quotation that is not closed on its line".into(),
        (Kind::Invalid, Some(other)) if !other.is_ascii_graphic() => format!("the character U+{:04X}", other as u32),
        _ if lexeme.text.chars().count() > LONGEST => {
            format!("`{}…`", lexeme.text.chars().take(LONGEST).collect::<String>())
        }
        _ => format!("`{}`", lexeme.text),
    }
}

pub(super) fn explain(
    context: &Context,
    lines: &[Line<'_>],
    error: ParseError<u32, Token<'_>, Box<Diagnostic>>,
) -> Diagnostic {
    let (start, token, expected) = match error {
        ParseError::User { error } => return *error,
        ParseError::UnrecognizedToken { token: (start, token, _), expected } => (start, token, expected),
        ParseError::ExtraToken { token: (start, token, _) } => (start, token, Vec::new()),
        ParseError::UnrecognizedEof { location, expected } => (location, Token::Dedent, expected),
        ParseError::InvalidToken { location } => (location, Token::LineEnd, Vec::new()),
    };
    let next = lines.iter().flat_map(|line| &line.lexemes).find(|lexeme| lexeme.start >= start).copied();
    let here = context.span(start, start);
    let at_next = next.map_or(here, |next| context.span(next.start, next.end));
    let (code, wanted) = wanted(&expected);
    match token {
        // A heading may go on over several lines, so its colon is missing only where something else turns up.
        Token::Indent => Diagnostic::new(codes::EXPECTED_TOKEN, at_next, "expected `:` before this block"),
        Token::LineEnd if wanted == "`:`" => {
            Diagnostic::new(code, at_next, "expected `:` before this").with_related(here, "the heading ends here")
        }
        Token::LineEnd => Diagnostic::new(code, here, format!("expected {wanted}, found the end of the line")),
        Token::Dedent => {
            Diagnostic::new(codes::BAD_INDENTATION, here, format!("expected {wanted}, found the end of the block"))
        }
        Token::Fixed("//@") => Diagnostic::new(codes::EXPECTED_TOKEN, at_next, "this clause belongs to nothing")
            .with_note("a `//@` clause stands among the clauses of a declaration or a loop, after its first line"),
        _ => Diagnostic::new(code, at_next, format!("expected {wanted}, found {}", describe(next))),
    }
}

/// The likeliest of the tokens that could have come next.
fn wanted(expected: &[String]) -> (Code, String) {
    let has = |name: &str| expected.iter().any(|token| token.trim_matches('"') == name);
    if has("Literal") {
        return (codes::EXPECTED_TERM, if has("while") { "a statement" } else { "an expression" }.into());
    }
    let marks = [")", "]", "}", "while", "catch", "case"];
    if let Some(mark) = marks.into_iter().find(|mark| has(mark)) {
        return (codes::EXPECTED_TOKEN, format!("`{mark}`"));
    }
    let (code, words) = if has("LengthEnd") || has("SuchThat") {
        (codes::EXPECTED_TOKEN, "`|`")
    } else if has(":") {
        (codes::EXPECTED_TOKEN, "`:`")
    } else if has("in") && !has("Infix") {
        (codes::EXPECTED_TOKEN, "`in`")
    } else if has("Name") {
        (codes::EXPECTED_TOKEN, "a name")
    } else if has("=") && !has("Infix") {
        (codes::EXPECTED_TOKEN, "`=`")
    } else if has("LineEnd") || has("AnnotationEnd") {
        (codes::EXPECTED_LINE_END, "the end of the line")
    } else if has("(") {
        (codes::EXPECTED_TOKEN, "`(`")
    } else {
        (codes::EXPECTED_TOKEN, "a declaration")
    };
    (code, words.into())
}
