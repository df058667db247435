//! Words in commands that the user is told to run.

/// The text as one word of a POSIX shell.
pub fn quote(text: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_-./:,".contains(c);
    if !text.is_empty() && text.chars().all(is_plain) {
        text.to_owned()
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

/// These paths as further words of a command, each after a space.
pub fn paths(paths: &[std::path::PathBuf]) -> String {
    paths.iter().map(|path| format!(" {}", quote(&path.to_string_lossy()))).collect()
}
