//! Verdicts that do not depend on names, order or the number of jobs.

use std::fs;
use std::path::Path;

use regex_lite::{Captures, Regex};
use walkdir::WalkDir;

use crate::Folder;

/// The examples by their paths, but for the one whose proof is in Coq.
fn examples() -> Vec<(String, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples");
    let files = WalkDir::new(&root).sort_by_file_name().into_iter().flatten().map(walkdir::DirEntry::into_path);
    let files = files.filter(|file| file.extension().is_some_and(|it| it == "whiley" || it == "toml"));
    let name = |file: &Path| file.strip_prefix(&root).expect("an example").display().to_string();
    let files = files.filter(|file| !file.ends_with("irrational.whiley"));
    files.map(|file| (name(&file), fs::read_to_string(&file).expect("an example is text"))).collect()
}

fn with_declarations_reversed(text: &str) -> String {
    let gap = Regex::new(r"\n\n\S").expect("a pattern");
    let starts = gap.find_iter(text).map(|found| found.start() + 2);
    let bounds: Vec<usize> = [0].into_iter().chain(starts).chain([text.len()]).collect();
    let blocks = bounds.windows(2).map(|pair| &text[pair[0]..pair[1]]);
    let is_head = |block: &&str| block.lines().any(|line| line.starts_with("import ") || line.starts_with("package "));
    let (head, declarations): (Vec<&str>, Vec<&str>) = blocks.partition(is_head);
    head.into_iter().chain(declarations.into_iter().rev()).collect::<Vec<_>>().join("\n")
}

/// Spells each declared name backwards, which also changes their alphabetical order.
fn renamed(text: &str, all: &str) -> String {
    let declaration = Regex::new(r"(?m)^(?:\w+ )*(?:function|method|property|variant|type) (\w+)").expect("a pattern");
    let names: Vec<&str> = declaration.captures_iter(all).filter_map(|found| Some(found.get(1)?.as_str())).collect();
    let rename = |word: &Captures| match &word[0] {
        name if names.contains(&name) => format!("{}_", name.chars().rev().collect::<String>()),
        other => other.to_owned(),
    };
    Regex::new(r"\w+").expect("a pattern").replace_all(text, rename).into_owned()
}

/// How many goals there are, once all of them are seen to be proved without a warning.
fn proved_goals(files: &[(String, String)], flags: &[&str]) -> usize {
    let folder = Folder::with(&files.iter().map(|(name, text)| (&**name, &**text)).collect::<Vec<_>>());
    let report = folder.json(&[&["verify", "--no-cache", "."], flags].concat());
    assert_eq!((&report["status"], &report["diagnostics"]), (&"verified".into(), &serde_json::json!([])));
    report["goals"].as_array().expect("a list of goals").len()
}

#[test]
fn renaming_and_reordering_declarations_changes_no_verdict() {
    let examples = examples();
    let all: String = examples.iter().map(|(_, text)| format!("{text}\n")).collect();
    let change = |(name, text): &(String, String)| {
        let is_source = name.ends_with(".whiley");
        (name.clone(), if is_source { renamed(&with_declarations_reversed(text), &all) } else { text.clone() })
    };
    let changed: Vec<_> = examples.iter().map(change).collect();
    assert!(changed.iter().any(|(_, text)| text.contains("function hcraes_(")));
    assert_eq!(proved_goals(&changed, &[]), proved_goals(&examples, &["--steps", "2000000", "--jobs", "5"]));
}
