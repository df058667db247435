//! Reading a source file.

use std::path::Path;

use crate::base::failure::Failure;
use crate::base::paths::shown;
use crate::base::text;
use crate::base::text::Decoded;

pub fn read(path: &Path) -> Result<String, Failure> {
    unambiguous(text::read_decoded(path)?, &shown(path))
}

/// Refuses a file whose meaning would rest on a guess at its code page.
pub fn unambiguous(decoded: Decoded, name: &str) -> Result<String, Failure> {
    let Decoded { text, guessed } = decoded;
    let language = frontend::language_for(Path::new(name)).filter(|_| !guessed.is_empty());
    let comments = language.map_or_else(Vec::new, |language| language.comments(&text));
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
