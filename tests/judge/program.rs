//! A generated program, in a form that the oracle and the shrinker can use without knowing its language.
//!
//! It is a tree of lines. Marks in their text say which features they hold and which parts are expressions.

use std::collections::BTreeSet;
use std::ops::Range;

/// The name of what is run.
pub const ENTRY: &str = "test";
/// Stands for the program's name, which its files and modules start with.
pub const NAME: char = '§';
/// Starts the entry's parameter, which only a program with forks has. [`WAY_END`] ends it.
pub const WAY_START: char = '⟪';
pub const WAY_END: char = '⟫';
const OPEN: char = '‹';
const FILLERS_END: char = '¦';
const CLOSE: char = '›';
const FIRST_FEATURE: u32 = 0xE000;

/// Marks an expression, with the simplest ones that could take its place.
pub fn expression(text: &str, fillers: &[&str]) -> String {
    format!("{OPEN}{}{FILLERS_END}{text}{CLOSE}", fillers.join(" "))
}

/// Marks text as holding the feature with this number.
pub fn feature_mark(number: usize) -> char {
    char::from_u32(FIRST_FEATURE + number as u32).expect("a private-use character")
}

fn feature_of(mark: char) -> Option<usize> {
    (mark as u32).checked_sub(FIRST_FEATURE).map(|number| number as usize)
}

/// Text without its marks.
pub fn plain(text: &str) -> String {
    let (mut found, mut in_fillers) = (String::with_capacity(text.len()), false);
    for c in text.chars() {
        match c {
            OPEN => in_fillers = true,
            FILLERS_END => in_fillers = false,
            CLOSE | WAY_START | WAY_END => {}
            _ if in_fillers || feature_of(c).is_some() => {}
            _ => found.push(c),
        }
    }
    found
}

pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty())
}

/// A generator calls its variables `v1`, `v2` and so on, and `s1`, `s2` and so on if they are global.
pub fn is_variable(word: &str) -> bool {
    is_numbered(word, 'v') || is_global(word)
}

pub fn is_global(word: &str) -> bool {
    is_numbered(word, 's')
}

fn is_numbered(word: &str, letter: char) -> bool {
    word.strip_prefix(letter).is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
}

/// What a heading declares. A generator numbers its names, and starts those of types with `T`.
pub fn declared_name(heading: &Line) -> Option<&str> {
    let is_name = |word: &&str| {
        let is_type = word.starts_with('T');
        word.ends_with(|c: char| c.is_ascii_digit())
            && word.starts_with(char::is_alphabetic)
            && is_type == (heading.role == Role::Type)
    };
    words(&heading.text).find(is_name)
}

/// The text before each use of a name.
pub fn uses<'a>(text: &'a str, name: &'a str) -> impl Iterator<Item = &'a str> {
    let is_whole = |&(at, _): &(usize, &str)| !text[at + name.len()..].starts_with(|c: char| c.is_ascii_digit());
    text.match_indices(name).filter(is_whole).map(|(at, _)| &text[..at])
}

/// A marked expression.
pub struct Expression<'a> {
    /// With its marks.
    pub whole: &'a str,
    pub fillers: Vec<&'a str>,
    pub inside: &'a str,
}

/// The outermost marked expressions of a text.
pub fn expressions(text: &str) -> Vec<Expression<'_>> {
    let (mut found, mut depth, mut start) = (Vec::new(), 0, 0);
    for (at, c) in text.char_indices() {
        if c == OPEN {
            start = if depth == 0 { at } else { start };
            depth += 1;
        } else if c == CLOSE {
            depth -= 1;
            if depth == 0 {
                let (fillers, inside) = text[start + OPEN.len_utf8()..at].split_once(FILLERS_END).expect("a mark");
                let whole = &text[start..at + CLOSE.len_utf8()];
                found.push(Expression { whole, fillers: fillers.split_whitespace().collect(), inside });
            }
        }
    }
    found
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Starts a file, and its text is the file's name.
    File,
    Declaration,
    /// A declaration whose clauses run when a contract is checked, or a value is tested.
    Type,
    /// The heading of what is run. It is the last declaration.
    Entry,
    /// Part of a contract. It is a child of its heading, but is written level with it.
    Clause,
    /// Such as `else:`. It is a child of its statement, but is written level with it.
    Joint,
    Statement,
    /// Heads the statements that the entry runs only if its argument is this number. They end with an `Exit`.
    Fork(usize),
    Exit,
    /// An assertion of `false`, which no program that terminates can have proved.
    Absurdity,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    pub depth: usize,
    pub role: Role,
    pub text: String,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Program {
    pub lines: Vec<Line>,
    /// The translation loses nothing of this program, so whatever passes in a run must be proved.
    pub is_exact: bool,
}

pub struct File {
    pub name: String,
    pub text: String,
    /// For each line of the text, its index in the program.
    origins: Vec<usize>,
}

impl File {
    /// The index in the program of a line that is counted from 1.
    pub fn origin(&self, line: usize) -> usize {
        self.origins[line.clamp(1, self.origins.len()) - 1]
    }
}

impl Program {
    pub fn files(&self, name: &str) -> Vec<File> {
        let mut files: Vec<File> = Vec::new();
        for (index, line) in self.lines.iter().enumerate() {
            let text = plain(&line.text).replace(NAME, name);
            if line.role == Role::File {
                files.push(File { name: text, text: String::new(), origins: Vec::new() });
                continue;
            }
            let file = files.last_mut().expect("a program starts with a file");
            if text == ":" && !file.text.lines().next_back().is_some_and(|last| last.contains("//")) {
                file.text.insert(file.text.len() - 1, ':');
                continue;
            }
            let indent = line.depth - usize::from(matches!(line.role, Role::Clause | Role::Joint));
            file.text += &format!("{}{text}\n", "    ".repeat(indent));
            file.origins.push(index);
        }
        files
    }

    /// A line with its descendants.
    pub fn extent(&self, index: usize) -> Range<usize> {
        let below = self.lines[index + 1..].iter().take_while(|line| line.depth > self.lines[index].depth);
        index..index + 1 + below.count()
    }

    /// The innermost line at or above `index` that is no deeper than `depth`.
    pub fn ancestor(&self, index: usize, depth: usize) -> usize {
        (0..=index).rev().find(|&above| self.lines[above].depth <= depth).unwrap_or(0)
    }

    pub fn entry(&self) -> usize {
        self.lines.iter().position(|line| line.role == Role::Entry).unwrap_or(self.lines.len())
    }

    /// The unit in which errors are looked for: a statement or a fork of the entry, or any other declaration.
    pub fn part(&self, index: usize) -> usize {
        self.ancestor(index, usize::from(index > self.entry()))
    }

    /// The number of each fork, and its line.
    pub fn forks(&self) -> Vec<(usize, usize)> {
        let fork =
            |(index, line): (usize, &Line)| if let Role::Fork(way) = line.role { Some((way, index)) } else { None };
        self.lines.iter().enumerate().filter_map(fork).collect()
    }

    /// The program without forks that does what this one does when it takes the given one, or none.
    pub fn taking(&self, way: Option<usize>) -> Program {
        let (mut lines, mut index) = (Vec::new(), 0);
        while let Some(line) = self.lines.get(index) {
            let extent = self.extent(index);
            match line.role {
                Role::Fork(number) if Some(number) == way => {
                    let inside = self.lines[index + 1..extent.end].iter().filter(|line| line.role != Role::Exit);
                    lines.extend(inside.map(|line| Line { depth: line.depth - 1, ..line.clone() }));
                    break;
                }
                Role::Fork(_) => index = extent.end,
                _ => {
                    let around = line.text.split_once(WAY_START).zip(line.text.split_once(WAY_END));
                    let text = around.map_or(line.text.clone(), |((before, _), (_, after))| [before, after].concat());
                    lines.push(Line { text, ..line.clone() });
                    index += 1;
                }
            }
        }
        Program { lines, is_exact: self.is_exact && way.is_none() }
    }

    pub fn without(&self, index: usize) -> Program {
        let mut smaller = self.clone();
        smaller.lines.drain(self.extent(index));
        smaller
    }

    pub fn features(&self) -> BTreeSet<usize> {
        self.lines.iter().flat_map(|line| line.text.chars()).filter_map(feature_of).collect()
    }
}
