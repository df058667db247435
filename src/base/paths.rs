//! Paths, and how messages show them.

use std::path::{Component, Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// A path from the root of the file system, without `.` or `..`. Symbolic links keep their names.
pub fn absolute(path: &Path) -> PathBuf {
    let mut result = PathBuf::new();
    for part in std::path::absolute(path).unwrap_or_else(|_| path.to_owned()).components() {
        if part != Component::ParentDir {
            result.push(part);
            continue;
        }
        // `link/..` is the folder above the link's target.
        if result.is_symlink() {
            result = result.canonicalize().unwrap_or(result);
        }
        result.pop();
    }
    result
}

/// A path as reports show it: relative to the current folder, with no leading `./`.
pub fn shown(path: &Path) -> String {
    let (path, here) = (absolute(path), absolute(Path::new(".")));
    let shared = path.components().zip(here.components()).take_while(|(a, b)| a == b).count();
    let up = here.components().skip(shared).map(|_| Component::ParentDir);
    let relative: PathBuf = up.chain(path.components().skip(shared)).collect();
    if relative.as_os_str().is_empty() { ".".to_owned() } else { relative.to_string_lossy().into_owned() }
}

/// A path, absolute or not, as the path of a URI.
pub fn as_uri_path(path: &str) -> String {
    utf8_percent_encode(path, ESCAPED).to_string()
}
