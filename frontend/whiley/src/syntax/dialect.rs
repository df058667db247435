//! Tells the dialects apart.

use super::layout::Line;
use wy_why_core::source::Dialect;

/// The dialect that the first telling spelling in a file belongs to.
pub fn evident(lines: &[Line<'_>]) -> Option<Dialect> {
    lines.iter().find_map(of_line).or_else(|| uses_classic_primitives(lines).then_some(Dialect::Classic))
}

fn of_line(line: &Line<'_>) -> Option<Dialect> {
    let words: Vec<&str> = line.lexemes.iter().map(|lexeme| lexeme.text).collect();
    let is_path = matches!(words[0], "import" | "package");
    let is_heading = words.iter().take(4).any(|word| matches!(*word, "function" | "method" | "property"));
    (0..words.len()).find_map(|at| match words[at..] {
        ["::", ..] => Some(Dialect::Current),
        [")", "->", ..] if is_heading => Some(Dialect::Current),
        [")", "=>", ..] if is_heading => Some(Dialect::Classic),
        ["." | "..", ..] if is_path => Some(Dialect::Classic),
        ["constant", _, "is", ..] | ["System", ".", "Console", ..] => Some(Dialect::Classic),
        _ => None,
    })
}

/// Whether the file declares a variable of a type that it could not have got from anywhere else.
fn uses_classic_primitives(lines: &[Line<'_>]) -> bool {
    let pairs = || lines.iter().flat_map(|line| line.lexemes.windows(2));
    let is_primitive = |word: &str| matches!(word, "real" | "string" | "char");
    pairs().any(|pair| is_primitive(pair[0].text) && pair[1].kind == super::lexer::Kind::Word)
        && !pairs().any(|pair| pair[0].is("import") || pair[0].is("type") && is_primitive(pair[1].text))
}
