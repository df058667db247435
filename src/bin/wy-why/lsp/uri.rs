//! Paths as URIs.
//!
//! The `url` crate does not do. It cuts a path short at a `#` or `?` that an editor did not escape, so that two files
//! become one, and it writes `[` and `|` unescaped, which RFC 3986 forbids.

use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::percent_decode_str;
use wy_why::{absolute, as_uri_path};

pub fn from_path(path: &Path) -> Uri {
    format!("file://{}", as_uri_path(&path.to_string_lossy())).into()
}

/// Nothing for a URI that names no local file.
pub fn to_path(uri: &Uri) -> Option<PathBuf> {
    let rest = uri.0.strip_prefix("file:")?;
    let path = rest.strip_prefix("//localhost").or(rest.strip_prefix("//")).unwrap_or(rest);
    let path = percent_decode_str(path).decode_utf8().ok()?;
    path.starts_with('/').then(|| absolute(Path::new(&*path)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_are_read_escaped_or_not_and_written_escaped() {
        let (path, escaped) = (Path::new("/C#/a?[b].whiley"), Uri::from("file:///C%23/a%3F%5Bb%5D.whiley"));
        assert_eq!(from_path(path), escaped);
        for uri in [escaped, "file://localhost/C#/a?[b].whiley".into()] {
            assert_eq!(to_path(&uri).as_deref(), Some(path));
        }
        assert_eq!(to_path(&"file://elsewhere/a.whiley".into()), None);
    }
}
