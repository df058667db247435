//! The protocol counts lines from 0, and columns in UTF-16 code units.

use std::ops::Range;

use frontend::source::SourceFile;
use lsp_types::Position;

pub fn offset(file: &SourceFile, position: Position) -> Option<u32> {
    let start = file.line_start(position.line.checked_add(1)?)?;
    let mut units = position.character;
    let before = file.text[start as usize..]
        .chars()
        .take_while(|&c| c != '\n' && units.checked_sub(c.len_utf16() as u32).map(|left| units = left).is_some());
    Some(start + before.map(|c| c.len_utf8() as u32).sum::<u32>())
}

pub fn range(text: &str, bytes: Range<usize>) -> lsp_types::Range {
    let position = |offset: usize| {
        let before = text.get(..offset).unwrap_or(text);
        let line = before.rsplit('\n').next().unwrap_or_default();
        Position::new(before.matches('\n').count() as u32, line.encode_utf16().count() as u32)
    };
    lsp_types::Range::new(position(bytes.start), position(bytes.end))
}

#[cfg(test)]
mod tests {
    use frontend::source::Origin;

    use super::*;

    #[test]
    fn a_character_outside_the_basic_plane_counts_twice() {
        let text = "a\n/* 𝒳 */ x\nb";
        let file = SourceFile::new(String::new(), Vec::new(), text.to_owned(), Origin::User);
        let x = text.find('x').unwrap();
        let position = Position::new(1, 9);
        assert_eq!(range(text, x..x + 1).start, position);
        assert_eq!(offset(&file, position), Some(x as u32));
        assert_eq!(offset(&file, Position::new(1, 99)), Some(x as u32 + 1));
    }
}
