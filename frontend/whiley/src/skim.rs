//! What can be told of a file's text without parsing it.

use std::ops::Range;

pub fn comments(text: &[u8]) -> Vec<Range<usize>> {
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
