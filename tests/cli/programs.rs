//! Verifies every file below tests/programs/, and examples/.
//!
//! A file's errors and warnings must be exactly those that its comments name on their lines, as in `// error: E716`
//! or `// warning: W802`. A first line such as `// flags: --termination` adds flags. `PROGRAMS=loops` in the
//! environment picks the files whose paths contain that text.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::{env, fs, thread};

use walkdir::WalkDir;

use crate::Folder;

type Marks = BTreeSet<(u64, String)>;

fn in_repository(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name)
}

fn expected(text: &str) -> Marks {
    let is_code = |word: &&str| word.len() == 4 && word.starts_with(['E', 'W']) && word[1..].parse::<u16>().is_ok();
    let mut marks = Marks::new();
    for (line, number) in text.lines().zip(1..) {
        let comment = ["// error:", "// warning:"].iter().filter_map(|opening| line.find(opening)).min();
        let words = comment.map_or("", |start| &line[start..]).split([' ', ',']);
        marks.extend(words.filter(is_code).map(|code| (number, code.to_owned())));
    }
    marks
}

/// What is wrong with the verdict on one file.
fn complaint(file: &Path) -> Option<String> {
    let text = fs::read_to_string(file).expect("a readable program");
    let name = file.file_name()?.to_str()?;
    let flags = text.lines().next().and_then(|line| line.strip_prefix("// flags:")).unwrap_or_default();
    let arguments: Vec<&str> = ["verify", name].into_iter().chain(flags.split_whitespace()).collect();
    let report = Folder::with(&[(name, &text)]).json(&arguments);
    let entries = report["diagnostics"].as_array().expect("a report has diagnostics");
    let mark = |entry: &serde_json::Value| {
        (entry["line"].as_u64().unwrap_or(0), entry["code"].as_str().unwrap_or("no code").to_owned())
    };
    let (found, expected): (Marks, Marks) = (entries.iter().map(mark).collect(), expected(&text));
    let place = |line: &u64| format!("{}:{line}", file.display());
    let missing = expected.difference(&found).map(|(line, code)| format!("{}: missing {code}", place(line)));
    let surplus =
        entries.iter().map(|entry| (mark(entry), &entry["message"])).filter(|(mark, _)| !expected.contains(mark));
    let mut lines: Vec<String> = missing.collect();
    lines.extend(surplus.map(|((line, code), message)| format!("{}: unexpected {code} {message}", place(&line))));
    if (report["status"] == "verified") == expected.iter().any(|(_, code)| code.starts_with('E')) {
        lines.push(format!("{}: the status is {}", file.display(), report["status"]));
    }
    (!lines.is_empty()).then(|| lines.join("\n"))
}

#[test]
fn each_program_gets_exactly_its_marked_diagnostics() {
    let wanted = env::var("PROGRAMS").unwrap_or_default();
    let entries = WalkDir::new(in_repository("tests/programs")).sort_by_file_name().into_iter().flatten();
    let is_wanted =
        |path: &PathBuf| path.to_str().is_some_and(|path| path.ends_with(".whiley") && path.contains(&wanted));
    let files: Vec<PathBuf> = entries.map(walkdir::DirEntry::into_path).filter(is_wanted).collect();
    assert!(!files.is_empty(), "no program was found");
    let queue = Mutex::new(files.iter());
    let work =
        || std::iter::from_fn(|| queue.lock().unwrap().next()).filter_map(|file| complaint(file)).collect::<Vec<_>>();
    let complaints: Vec<String> = thread::scope(|scope| {
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let workers: Vec<_> = (0..cores).map(|_| scope.spawn(work)).collect();
        workers.into_iter().flat_map(|worker| worker.join().unwrap()).collect()
    });
    assert!(complaints.is_empty(), "{} of {} programs:\n{}", complaints.len(), files.len(), complaints.join("\n"));
}

#[test]
fn the_examples_verify() {
    let examples = in_repository("examples");
    Folder::with(&[]).run(&["verify", "--no-cache", examples.to_str().unwrap()]).expect(0, "verified: ");
}

#[test]
fn the_harness_notices_a_wrong_mark() {
    let folder =
        Folder::with(&[("wrong.whiley", "method m(int x):\n    assert x == x // error: E722\n    assert x > 0\n")]);
    let complaint = complaint(&folder.path("wrong.whiley")).unwrap();
    assert!(complaint.contains(":2: missing E722") && complaint.contains(":3: unexpected E722"), "{complaint}");
}
