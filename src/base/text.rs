//! The one place that turns a user's file into text, however it was saved.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::failure::Failure;
use super::paths::shown;

const MAX_FILE_MEGABYTES: u64 = 16;

/// Text whose lines end in `\n`, without a byte-order mark.
#[derive(Debug)]
pub struct Decoded {
    pub text: String,
    /// The offsets of characters that were not UTF-8, and so were read as Windows-1252.
    pub guessed: Vec<usize>,
}

/// Reads a file of settings, such as `wy.toml` or `provers.yaml`.
pub fn read(path: &Path) -> Result<String, Failure> {
    Ok(read_decoded(path)?.text)
}

pub fn read_decoded(path: &Path) -> Result<Decoded, Failure> {
    let name = shown(path);
    let unreadable = |error| Failure::invalid(format!("cannot read {name}: {error}"));
    // Opening a named pipe would wait for a writer.
    if !fs::metadata(path).map_err(unreadable)?.is_file() {
        return Err(Failure::invalid(format!("cannot read {name}: it is not a regular file")));
    }
    read_from(File::open(path).map_err(unreadable)?, &name)
}

/// Reads up to the limit on a file's size, whatever size the source claims to have.
pub fn read_from(source: impl Read, name: &str) -> Result<Decoded, Failure> {
    let limit = MAX_FILE_MEGABYTES << 20;
    let mut bytes = Vec::new();
    let read = source.take(limit + 1).read_to_end(&mut bytes);
    let decoded = match read {
        Ok(size) if size as u64 > limit => Err(format!("it is larger than the limit of {MAX_FILE_MEGABYTES} MB")),
        Ok(_) => decode(&bytes),
        Err(error) => Err(error.to_string()),
    };
    decoded.map_err(|cause| Failure::invalid(format!("cannot read {name}: {cause}")))
}

fn decode(bytes: &[u8]) -> Result<Decoded, String> {
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return Err("it is in UTF-32; save it as UTF-8".to_owned());
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_encoding(bytes), 0));
    let bytes = &bytes[mark..];
    let decoded = if encoding == UTF_8 {
        decode_mostly_utf8(bytes)
    } else {
        let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
        let text = text.ok_or_else(|| format!("it starts as {} but is not valid as that", encoding.name()))?;
        Decoded { text: unix_lines(&text), guessed: Vec::new() }
    };
    match decoded.text.find('\0') {
        Some(offset) => Err(format!("it is not text: line {} holds a zero byte", line_of(&decoded.text, offset))),
        None => Ok(decoded),
    }
}

/// UTF-16 without a mark gives itself away: the high byte of most characters is zero.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(1024)];
    let mostly_zero = |side: usize| sample.chunks_exact(2).filter(|pair| pair[side] == 0).count() * 4 > sample.len();
    match (mostly_zero(0), mostly_zero(1)) {
        (true, false) => UTF_16BE,
        (false, true) => UTF_16LE,
        _ => UTF_8,
    }
}

fn decode_mostly_utf8(bytes: &[u8]) -> Decoded {
    let mut decoded = Decoded { text: String::with_capacity(bytes.len()), guessed: Vec::new() };
    for chunk in bytes.utf8_chunks() {
        decoded.text.push_str(&unix_lines(chunk.valid()));
        if !chunk.invalid().is_empty() {
            decoded.guessed.push(decoded.text.len());
            decoded.text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
        }
    }
    decoded
}

/// Text from an editor, as it would be once saved and read.
pub fn normalised(text: &str) -> String {
    unix_lines(text.trim_start_matches('\u{FEFF}'))
}

pub fn unix_lines(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// The line, counted from 1, that holds an offset.
pub fn line_of(text: &str, offset: usize) -> usize {
    text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1
}

/// As `1 goal` or `2 goals`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLEAN: &str = "// café\nint x\n";

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        let little: Vec<u8> = CLEAN.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = CLEAN.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let saved = [
            [b"\xEF\xBB\xBF", CLEAN.as_bytes()].concat(),
            [b"\xFF\xFE", &little[..]].concat(),
            [b"\xFE\xFF", &big[..]].concat(),
            little,
            big,
            b"// caf\xE9\r\nint x\r\n".to_vec(),
            CLEAN.replace('\n', "\r").into_bytes(),
        ];
        for bytes in saved {
            assert_eq!(decode(&bytes).unwrap().text, CLEAN, "{bytes:?}");
        }
    }

    #[test]
    fn what_is_not_text_is_refused_with_the_cause() {
        assert!(decode(b"int x\nint y\0 = 1").unwrap_err().contains("line 2"));
        assert!(decode(b"\xFF\xFEa\0b").unwrap_err().contains("UTF-16LE"));
        assert!(decode(b"\xFF\xFE\0\0a\0\0\0").unwrap_err().contains("UTF-32"));
    }

    #[test]
    fn an_endless_source_is_cut_off() {
        assert!(read_from(std::io::repeat(b'x'), "f").unwrap_err().message.contains("limit of 16 MB"));
    }
}
