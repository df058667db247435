//! Checks the programs below programs/. Their errors must be exactly those marked as `// error: E400` on their lines.
//!
//! Each file or folder in current/, classic/ and modules/ is a program. `// flags: --strict` adds that flag.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use crate::compile_files;
use wy_why_core::language::Options;
use wy_why_core::source::{Dialect, Origin};

fn entries(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder).expect("a folder of programs").map(|entry| entry.expect("an entry").path()).collect()
}

fn files_below(path: &Path) -> Vec<PathBuf> {
    if path.is_dir() { entries(path).iter().flat_map(|entry| files_below(entry)).collect() } else { vec![path.into()] }
}

fn marks(name: &str, text: &str) -> Vec<String> {
    let marked = text.lines().zip(1..).filter_map(|(line, number)| Some((line.split_once("// error:")?.1, number)));
    marked
        .flat_map(|(codes, number)| codes.split_whitespace().map(move |code| format!("{name}:{number} {code}")))
        .collect()
}

fn complaints(program: &Path, dialect: Dialect) -> Vec<String> {
    let root = if program.is_dir() { program } else { program.parent().expect("a folder") };
    let read = |file: &PathBuf| {
        let name = file.strip_prefix(root).expect("a file below the root").display().to_string();
        (name, fs::read_to_string(file).expect("a readable program"))
    };
    let files: Vec<(String, String)> = files_below(program).iter().map(read).collect();
    let files: Vec<(&str, &str)> = files.iter().map(|(name, text)| (&**name, &**text)).collect();
    let strict = files.iter().any(|(_, text)| text.starts_with("// flags: --strict"));
    let expected: BTreeSet<String> = files.iter().flat_map(|(name, text)| marks(name, text)).collect();
    let (sources, diagnostics) = match compile_files(&files, Options { strict, ..Options::default() }) {
        Ok(program) => (program.sources, Vec::new()),
        Err(rejection) => (rejection.sources, rejection.diagnostics),
    };
    let (mut missing, mut complaints) = (expected.clone(), Vec::new());
    for error in diagnostics {
        let mark = format!("{}:{} {}", sources.file(error.span.file).path, sources.start(error.span).line, error.code);
        missing.remove(&mark);
        complaints.extend((!expected.contains(&mark)).then(|| format!("unexpected {mark} {}", error.message)));
    }
    let misread = sources.iter().filter(|(_, file)| file.origin == Origin::User && file.dialect != dialect);
    complaints.extend(misread.map(|(_, file)| format!("{} was read as {:?}", file.path, file.dialect)));
    complaints.extend(missing.into_iter().map(|mark| format!("missing {mark}")));
    complaints
}

fn check_folder(name: &str, dialect: Dialect) {
    let programs = entries(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/checker/programs").join(name));
    let complaints: Vec<String> = programs.iter().flat_map(|program| complaints(program, dialect)).collect();
    assert!(!programs.is_empty() && complaints.is_empty(), "{}", complaints.join("\n"));
}

#[test]
fn current_programs_get_their_marked_errors() {
    check_folder("current", Dialect::Current);
}

#[test]
fn classic_programs_get_their_marked_errors() {
    check_folder("classic", Dialect::Classic);
}

#[test]
fn programs_of_several_modules_get_their_marked_errors() {
    check_folder("modules", Dialect::Current);
}
