//! The little that loading must know of Whiley's text.

use std::ops::Range;
use std::path::Path;

use super::shown;
use crate::report::Failure;
use crate::text::{self, Decoded};

pub fn read(path: &Path) -> Result<String, Failure> {
    unambiguous(text::read_decoded(path)?, &shown(path))
}

/// Refuses a file whose meaning would rest on a guess at its code page.
pub fn unambiguous(decoded: Decoded, name: &str) -> Result<String, Failure> {
    let Decoded { text, guessed } = decoded;
    let comments = if guessed.is_empty() { Vec::new() } else { comments(text.as_bytes()) };
    let is_in_comment = |offset: usize| {
        comments.get(comments.partition_point(|comment| comment.end <= offset)).is_some_and(|c| c.contains(&offset))
    };
    match guessed.into_iter().find(|&offset| !is_in_comment(offset)) {
        None => Ok(text),
        Some(offset) => {
            let line = text::line_of(&text, offset);
            let message = format!("{name}:{line}: this line is not UTF-8, so its characters depend on a code page");
            Err(Failure::invalid(message).with_note("save the file as UTF-8; only comments may be in Windows-1252"))
        }
    }
}

fn comments(text: &[u8]) -> Vec<Range<usize>> {
    let past = |from: usize, closer: &[u8]| {
        let found = text[from..].windows(closer.len()).position(|window| window == closer);
        found.map_or(text.len(), |offset| from + offset + closer.len())
    };
    let mut comments = Vec::new();
    let (mut at, mut quote) = (0, None);
    while let Some(&byte) = text.get(at) {
        let start = at;
        at += 1;
        match (quote, byte, text.get(at)) {
            (None, b'/', Some(&second @ (b'/' | b'*'))) => {
                at = past(at + 1, if second == b'/' { b"\n" } else { b"*/" });
                comments.push(start..at);
            }
            (None, b'"' | b'\'', _) => quote = Some(byte),
            (Some(_), b'\\', _) => at += 1,
            (Some(open), _, _) if byte == open || byte == b'\n' => quote = None,
            _ => {}
        }
    }
    comments
}

/// Words that may start the name of a module that the text uses: those in imports, and those before `::`.
pub fn module_prefixes(text: &str) -> impl Iterator<Item = &str> {
    let is_separator = |c: char| !c.is_alphanumeric() && c != '_';
    let imports = text.lines().filter_map(|line| line.trim_start().strip_prefix("import"));
    let qualifiers = text.match_indices("::").filter_map(move |(offset, _)| text[..offset].rsplit(is_separator).next());
    imports.flat_map(move |line| line.split(is_separator)).chain(qualifiers).filter(|word| !word.is_empty())
}
