//! Fuzzes the lexer, the parser and the checker of both dialects, with mutants of the project's own programs.
//!
//! The front end must not panic, its errors must point into the file, and what it accepts must keep the core program's
//! promises and must translate to WhyML that Why3 type-checks. The tests make a short seeded run.
//! `FUZZ_SECONDS=1200 FUZZ_SEED=7 cargo test --test cli fuzz -- --nocapture` makes a long one.

use std::panic::AssertUnwindSafe;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};
use std::{env, fs, panic};

use fastrand::Rng;
use frontend::core::Program;
use frontend::source::{Dialect, Origin, SourceFile, Sources};
use frontend::{Options, Rejection};
use walkdir::WalkDir;

use crate::{Folder, Outcome};

const QUICK_MUTANTS: usize = 96;
/// One in this many accepted mutants goes on to Why3, which is far slower than the front end.
const WHY3_SHARE: usize = 16;

/// Texts that can often stand for one another.
const FAMILIES: [&[&str]; 8] = [
    &["int", "bool", "null", "byte", "int[]", "(int|null)", "real", "any", "string", "[int]", "{int}", "&int", "!null"],
    &["0", "1", "-1", "null", "true", "[]", "[0]", "{a: 1}", "(1, 2)", "\"a\"", "'a'", "1.5", "{}", "{1=>2}", "new 1"],
    &["+", "-", "*", "/", "%", "&", "|", "<<", "**", "++", ".."],
    &["<", ">", "==", "!=", "<=", "&&", "||", "==>", "<==>", "in", "is", "⊆"],
    &["function", "method", "property", "variant"],
    &["return", "assert", "assume", "throw", "debug", "break", "continue", "fail", "skip"],
    &["requires", "ensures", "where", "//@ decreases", "//@ modifies", "throws"],
    &["(", ")", "[", "]", "{", "}", "|", ",", ":", "\n", "\t", "\"", "/*", "//@ ", "\u{1}", "é", "old(", "->", "=>"],
];

fn corpus(dialect: Dialect) -> Vec<String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let walk = |folder: &str| WalkDir::new(root.join(folder)).sort_by_file_name().into_iter().flatten();
    let files = ["frontend/whiley/tests", "tests/programs", "examples"].into_iter().flat_map(walk);
    let programs = files.filter(|file| file.path().extension().is_some_and(|extension| extension == "whiley"));
    let texts = programs.map(|file| fs::read_to_string(file.path()).expect("a readable program"));
    let is_classic = |text: &str| text.contains(") => ");
    texts.filter(|text| is_classic(text) == (dialect == Dialect::Classic)).collect()
}

/// Cuts text into words, runs of operator characters, and single other characters.
fn pieces(text: &str) -> Vec<&str> {
    let class = |byte: u8| match byte {
        b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_' | 128.. => 1,
        b'<' | b'>' | b'=' | b'!' | b'&' | b'+' | b'-' | b'.' => 2,
        _ => 0,
    };
    let chunks = text.as_bytes().chunk_by(|&a, &b| class(a) == class(b) && class(a) != 0);
    chunks.map(|chunk| str::from_utf8(chunk).expect("cuts fall between characters")).collect()
}

fn mutate(text: &str, corpus: &[String], rng: &mut Rng) -> String {
    let by_lines = rng.usize(..4) == 0;
    let cut = |text| if by_lines { str::split_inclusive(text, '\n').collect() } else { pieces(text) };
    let mut parts: Vec<&str> = cut(text);
    let places: Vec<usize> = (0..parts.len()).filter(|&at| !parts[at].trim().is_empty()).collect();
    let Some(&at) = rng.choice(&places) else { return text.into() };
    let near = rng.usize(at.saturating_sub(40)..parts.len().min(at + 40));
    let family =
        FAMILIES.iter().find(|family| family.contains(&parts[at])).unwrap_or(&FAMILIES[rng.usize(..FAMILIES.len())]);
    match rng.usize(..10) {
        0 => drop(parts.remove(at)),
        1 => parts.insert(at, parts[near]),
        2 => parts.swap(at, near),
        3 => parts.insert(at, rng.choice(cut(&corpus[rng.clone().usize(..corpus.len())])).unwrap_or_default()),
        4 | 5 if !by_lines => {
            let words = parts[near..].iter().find(|part| part.starts_with(char::is_alphabetic));
            parts[at] = words.copied().unwrap_or_default();
        }
        _ if !by_lines => parts[at] = family[rng.usize(..family.len())],
        _ => parts[at] = parts[near],
    }
    parts.concat()
}

fn compile(text: &str, dialect: Dialect) -> Result<Program, Rejection> {
    let mut sources = Sources::default();
    sources.add(SourceFile::new("main.whiley".into(), vec!["main".into()], text.into(), Origin::User));
    let options = Options { dialect, strict: false };
    frontend::compile(sources.clone(), options).inspect_err(|rejection| {
        assert!(!rejection.diagnostics.is_empty(), "a rejection says why");
        for span in rejection.diagnostics.iter().map(|error| error.span) {
            let text = &rejection.sources.file(span.file).text;
            assert!(text.get(span.start as usize..span.end as usize).is_some(), "{span:?} is in its file");
        }
        // An editor looks at programs with errors too.
        frontend::analyse(sources, options);
    })
}

/// Drops lines with errors until the rest is accepted, since few mutants would be as they are.
fn repair(text: &mut String, dialect: Dialect) -> Option<Program> {
    for _ in 0..6 {
        let Rejection { sources, diagnostics } = match compile(text, dialect) {
            Ok(program) => return Some(program),
            Err(rejection) => rejection,
        };
        let wrong: Vec<u32> = diagnostics.iter().map(|error| sources.start(error.span).line).collect();
        let indentation = |line: &str| line.len() - line.trim_start().len();
        let mut dropped_block = None;
        let is_kept = |(line, number): &(&str, u32)| {
            let is_clause =
                ["requires", "ensures", "where", "//", ":"].iter().any(|word| line.trim_start().starts_with(word));
            dropped_block = dropped_block.filter(|&outer| is_clause || indentation(line) > outer);
            dropped_block = dropped_block.or(wrong.contains(number).then(|| indentation(line)));
            dropped_block.is_none()
        };
        *text = text.split_inclusive('\n').zip(1..).filter(is_kept).map(|(line, _)| line).collect();
    }
    None
}

fn type_check_in_why3(text: &str, dialect: Dialect) {
    let folder = Folder::with(&[("main.whiley", text)]);
    let dialect = format!("{dialect:?}").to_lowercase();
    let emitted = folder.run(&["emit", "main.whiley", "--dialect", &dialect, "-o", "out"]);
    // To refuse a construct, and say where it is, is allowed.
    if emitted.status == 3 && emitted.stderr.contains("E750") {
        return;
    }
    assert_eq!(emitted.status, 0, "{}", emitted.stderr);
    let files = fs::read_dir(folder.path("out")).expect("emit makes its folder").flatten().map(|entry| entry.path());
    let files = files.filter(|path| path.extension().is_some_and(|extension| extension == "mlw"));
    let checked =
        Outcome::of(Command::new("why3").args(["prove", "--type-only", "-L"]).arg(folder.path("out")).args(files));
    // The error comes last, after any warnings.
    assert_eq!(checked.status, 0, "File {}", checked.stderr.rsplit("File ").next().unwrap_or_default());
}

/// Tells whether some of the mutant was accepted. After a panic, `text` is what caused it.
fn try_mutant(text: &mut String, dialect: Dialect, with_why3: bool) -> bool {
    drop(compile(text, Dialect::Auto));
    let Some(program) = repair(text, dialect) else { return false };
    assert_eq!(frontend::validate::validate(&program), []);
    if with_why3 {
        type_check_in_why3(text, dialect);
    }
    true
}

fn fuzz(dialect: Dialect) {
    let setting = |name: &str| env::var(name).ok().map(|value| value.parse::<u64>().expect("a number"));
    let (seed, corpus) = (setting("FUZZ_SEED").unwrap_or(0), corpus(dialect));
    let deadline = setting("FUZZ_SECONDS").map(|seconds| Instant::now() + Duration::from_secs(seconds));
    let mut rng = Rng::with_seed(seed);
    let (mut tried, mut accepted, mut failures) = (0, 0, Vec::new());
    while deadline.map_or(tried < QUICK_MUTANTS, |deadline| Instant::now() < deadline) {
        let original = corpus[rng.usize(..corpus.len())].clone();
        let mut mutant = (0..rng.usize(1..12)).fold(original, |text, _| mutate(&text, &corpus, &mut rng));
        match panic::catch_unwind(AssertUnwindSafe(|| try_mutant(&mut mutant, dialect, tried % WHY3_SHARE == 0))) {
            Ok(was_accepted) => accepted += usize::from(was_accepted),
            Err(_) => {
                let kept =
                    Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("fuzz-{dialect:?}-{seed}-{tried}.whiley"));
                fs::write(&kept, mutant).expect("a writable folder");
                eprintln!("the mutant is {}", kept.display());
                failures.push(kept);
            }
        }
        tried += 1;
    }
    println!("{dialect:?}: {tried} mutants, {accepted} accepted after repair, {} failures", failures.len());
    assert!(failures.is_empty(), "these mutants fail: {failures:#?}");
    assert!(accepted * 10 > tried, "too few mutants get past the parser and the checker");
}

#[test]
fn mutants_of_current_programs() {
    fuzz(Dialect::Current);
}

#[test]
fn mutants_of_classic_programs() {
    fuzz(Dialect::Classic);
}
