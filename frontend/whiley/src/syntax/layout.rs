//! Joins physical lines into logical lines, and groups those into declarations.

use std::cmp::Ordering;

use super::lexer::{Kind, Lexeme, PhysicalLine};

/// The width of a line's indentation with tab stops every four columns, and every eight.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Indentation([usize; 2]);

impl Indentation {
    fn of(text: &str) -> Self {
        Indentation(
            [4, 8].map(|tab| text.chars().fold(0, |at, c| if c == '\t' { at + tab - at % tab } else { at + 1 })),
        )
    }
}

/// Two indentations have no order if it would depend on the width of a tab.
impl PartialOrd for Indentation {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        let order = self.0[0].cmp(&other.0[0]);
        (order == self.0[1].cmp(&other.0[1])).then_some(order)
    }
}

/// One statement, or the heading of one block or declaration. Never empty.
pub struct Line<'a> {
    pub indentation: Indentation,
    pub lexemes: Vec<Lexeme<'a>>,
}

impl Line<'_> {
    pub fn opens_block(&self) -> bool {
        self.lexemes.last().is_some_and(|last| last.is(":"))
    }
}

pub fn logical_lines(physical: Vec<PhysicalLine<'_>>) -> Vec<Line<'_>> {
    let mut lines: Vec<Line<'_>> = Vec::new();
    let mut brackets = Vec::new();
    for PhysicalLine { indentation, lexemes } in physical {
        let next = Line { indentation: Indentation::of(indentation), lexemes };
        let follows_modifiers = lines.last().is_some_and(|line| line.lexemes.iter().all(is_modifier));
        if brackets.last() != Some(&"{") && starts_declaration(&next) && !follows_modifiers {
            // A bracket that was never closed should not swallow the rest of the file.
            brackets.clear();
            track_brackets(&next, &mut brackets);
            lines.push(next);
            continue;
        }
        let in_brackets = !brackets.is_empty();
        let is_annotation = next.lexemes[0].kind == Kind::Annotation;
        if !is_annotation {
            track_brackets(&next, &mut brackets);
        }
        match lines.last_mut() {
            // A comment cannot hold the colon, so a heading's last clauses may follow it.
            Some(line) if is_annotation => {
                let at = line.lexemes.len() - usize::from(line.opens_block());
                line.lexemes.splice(at..at, next.lexemes);
            }
            Some(line) if in_brackets || follows_modifiers || continues(line, &next) => {
                line.lexemes.extend(next.lexemes)
            }
            _ => lines.push(next),
        }
    }
    lines
}

fn starts_declaration(line: &Line<'_>) -> bool {
    line.indentation == Indentation::default()
        && matches!(line.lexemes[0].text, "function" | "method" | "property" | "public" | "private" | "type")
        && line.lexemes.get(1).is_some_and(|second| second.kind == Kind::Word)
}

fn track_brackets<'a>(line: &Line<'a>, brackets: &mut Vec<&'a str>) {
    for lexeme in &line.lexemes {
        match lexeme.text {
            "(" | "[" | "{" => brackets.push(lexeme.text),
            ")" | "]" | "}" => drop(brackets.pop()),
            _ => {}
        }
    }
}

/// Whether a line break falls inside a statement or heading.
fn continues(line: &Line<'_>, next: &Line<'_>) -> bool {
    let (Some(last), first) = (line.lexemes.last(), &next.lexemes[0]) else { return false };
    let deeper = next.indentation > line.indentation;
    let unfinished = match last.text {
        ":" => return false,
        ")" | "]" | "}" | "∅" => false,
        // These also end `|xs|` and `List<T>`, or are names.
        "|" | ">" | ">>" | "all" | "some" => deeper,
        "*" => !line.lexemes[0].is("import"),
        "is" | "in" | "where" | "requires" | "ensures" | "new" | "if" | "while" | "assert" | "assume" => true,
        _ => last.kind == Kind::Symbol,
    };
    let cannot_start = match first.text {
        "(" | "[" | "{" | "!" => false,
        // These also start `*p = 1` and `&int p`.
        "*" | "**" | "&" => deeper,
        "&&" => deeper || next.lexemes.get(1).is_none_or(|second| second.start > first.end),
        "is" | "in" | "where" | "requires" | "ensures" => true,
        "throws" => next.lexemes.get(1).is_some_and(|second| !second.is("=")),
        _ => first.kind == Kind::Symbol,
    };
    unfinished || cannot_start
}

/// Each declaration's heading, with the lines of its body.
pub fn declarations<'l, 'a>(mut lines: &'l [Line<'a>]) -> impl Iterator<Item = &'l [Line<'a>]> {
    std::iter::from_fn(move || {
        let (heading, rest) = lines.split_first()?;
        // A heading that lacks its colon still keeps its body, whose lines would each be another error.
        let takes_body = heading.opens_block() || heading.lexemes.iter().take(4).any(is_callable_keyword);
        let inside = |line: &&Line<'_>| {
            line.indentation != Indentation::default()
                && (line.indentation > heading.indentation || !is_callable_keyword(&line.lexemes[0]))
        };
        let length = if takes_body { rest.iter().take_while(inside).count() } else { 0 };
        let (group, later) = lines.split_at(1 + length);
        lines = later;
        Some(group)
    })
}

fn is_modifier(lexeme: &Lexeme<'_>) -> bool {
    matches!(lexeme.text, "public" | "private" | "protected" | "native" | "export" | "final" | "unsafe")
}

fn is_callable_keyword(lexeme: &Lexeme<'_>) -> bool {
    matches!(lexeme.text, "function" | "method" | "property")
}
