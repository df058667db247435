//! Cuts text into lexemes. Words are not yet keywords, since that depends on the dialect and the place.

use logos::Logos;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\x0c\u{feff}]+")]
pub enum Kind {
    #[regex(r"[A-Za-z_][A-Za-z0-9_]*")]
    Word,
    #[regex(r"[0-9][0-9A-Za-z_]*(\.[0-9]+)?")]
    Number,
    #[regex(r"'([^'\\\n]|\\[^\n])*'")]
    Character,
    #[regex(r#""([^"\\\n]|\\[^\n])*""#)]
    Text,
    #[regex(r"[-+*/%&|^~!<>=.,:;(){}\[\]]")]
    #[regex(r"<==>|==>|==|!=|<=|>=|<<|>>|&&|\|\||\+\+|\*\*|->|=>|::|:=|\.\.|\.\.\.")]
    #[regex("[⊂⊆⊃⊇∈∪∩≤≥≠∧∨¬∀∃∅→]")]
    Symbol,
    #[token("\n")]
    LineBreak,
    #[token("//", line_comment)]
    #[token("/*", block_comment)]
    Comment,
    /// The `//@` that opens a clause in a comment.
    Annotation,
    /// The end of such a comment.
    AnnotationEnd,
    Invalid,
}

fn line_comment(lexer: &mut logos::Lexer<'_, Kind>) {
    lexer.bump(lexer.remainder().find('\n').unwrap_or(lexer.remainder().len()));
}

fn block_comment(lexer: &mut logos::Lexer<'_, Kind>) -> bool {
    let end = lexer.remainder().find("*/");
    lexer.bump(end.map_or(lexer.remainder().len(), |end| end + 2));
    end.is_some()
}

#[derive(Clone, Copy, Debug)]
pub struct Lexeme<'a> {
    pub kind: Kind,
    /// A Unicode operator has its ASCII spelling here, if there is one.
    pub text: &'a str,
    pub start: u32,
    pub end: u32,
}

impl Lexeme<'_> {
    pub fn is(&self, text: &str) -> bool {
        self.text == text
    }
}

/// One line of the file that holds more than comments.
pub struct PhysicalLine<'a> {
    pub indentation: &'a str,
    pub lexemes: Vec<Lexeme<'a>>,
}

pub const ANNOTATION_WORDS: [&str; 5] = ["decreases", "modifies", "requires", "ensures", "where"];

/// Fails with the lexeme at which the file becomes too long.
pub fn lex(text: &str) -> Result<Vec<PhysicalLine<'_>>, Lexeme<'_>> {
    let mut tokens = 0;
    let mut lines = Vec::new();
    let mut lexemes = Vec::new();
    let mut finish = |lexemes: Vec<_>| {
        if let Some(&Lexeme { start, .. }) = lexemes.first() {
            let line = text[..start as usize].rsplit('\n').next().unwrap_or_default();
            let indentation = &line[..line.len() - line.trim_start_matches([' ', '\t']).len()];
            lines.push(PhysicalLine { indentation, lexemes });
        }
    };
    for lexeme in lexemes_of(text, 0) {
        tokens += match lexeme.kind {
            Kind::LineBreak => 0,
            Kind::Comment if !is_annotation(lexeme.text) => 0,
            Kind::Comment | Kind::Text => lexeme.text.len(),
            _ => 1,
        };
        if tokens > wy_why_core::limits::TOKENS {
            return Err(lexeme);
        }
        match lexeme.kind {
            Kind::LineBreak => finish(std::mem::take(&mut lexemes)),
            Kind::Comment if lexeme.text.contains('\n') => finish(std::mem::take(&mut lexemes)),
            Kind::Comment if is_annotation(lexeme.text) => {
                finish(std::mem::take(&mut lexemes));
                finish(annotation(lexeme));
            }
            Kind::Comment => {}
            _ => lexemes.push(lexeme),
        }
    }
    finish(lexemes);
    Ok(lines)
}

fn lexemes_of(text: &str, offset: u32) -> impl Iterator<Item = Lexeme<'_>> {
    Kind::lexer(text).spanned().map(move |(kind, range)| Lexeme {
        kind: kind.unwrap_or(Kind::Invalid),
        start: offset + range.start as u32,
        end: offset + range.end as u32,
        text: ascii_spelling(text.get(range).unwrap_or_default()),
    })
}

/// `//@author` is a plain comment, but `//@ decrease n` is a misspelt clause.
fn is_annotation(comment: &str) -> bool {
    comment.strip_prefix("//@").is_some_and(|rest| {
        rest.starts_with([' ', '\t']) && !rest.trim().is_empty()
            || ANNOTATION_WORDS.iter().any(|word| rest.starts_with(word))
    })
}

fn annotation(comment: Lexeme<'_>) -> Vec<Lexeme<'_>> {
    let (opening, clause) = comment.text.split_at("//@".len());
    let middle = comment.start + opening.len() as u32;
    let mut lexemes = vec![Lexeme { kind: Kind::Annotation, text: opening, start: comment.start, end: middle }];
    lexemes.extend(lexemes_of(clause, middle).filter(|lexeme| lexeme.kind != Kind::Comment));
    let end = lexemes.last().map_or(middle, |last| last.end);
    lexemes.push(Lexeme { kind: Kind::AnnotationEnd, text: "", start: end, end });
    lexemes
}

fn ascii_spelling(text: &str) -> &str {
    if text.is_ascii() {
        return text;
    }
    match text {
        "∈" => "in",
        "≤" => "<=",
        "≥" => ">=",
        "≠" => "!=",
        "∧" => "&&",
        "∨" => "||",
        "¬" => "!",
        "∀" => "all",
        "∃" => "some",
        "→" => "->",
        _ => text,
    }
}
