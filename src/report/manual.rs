//! The manual's entries for error codes. docs/errors.md is their only source.

const ERRORS: &str = include_str!("../../docs/errors.md");

#[non_exhaustive]
pub struct Explanation {
    /// Such as `E700, E716`.
    pub codes: &'static str,
    pub title: &'static str,
    /// Markdown.
    pub body: &'static str,
}

pub fn explanations() -> impl Iterator<Item = Explanation> {
    ERRORS.split("\n## ").skip(1).filter_map(|section| {
        let (heading, body) = section.split_once('\n')?;
        let (codes, title) = heading.split_once(": ")?;
        Some(Explanation { codes, title, body: body.trim() })
    })
}

/// Takes `E717`, `e717` or `717`.
pub fn explanation(code: &str) -> Option<Explanation> {
    let is_it = |known: &str| known.eq_ignore_ascii_case(code) || known.get(1..) == Some(code);
    explanations().find(|entry| entry.codes.split(", ").any(is_it))
}
