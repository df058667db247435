//! What is printed, in each format.

use std::fs::File;

use serde_json::json;

use crate::{Folder, Outcome};

const ABS: &str = "function abs(int x) -> (int r)\nensures r >= 0:\n    return x\n";

#[test]
fn bad_usage_is_a_json_object_too() {
    let report = Folder::with(&[]).json(&["verify", "--no-such-flag"]);
    assert_eq!(report["status"], "invalid");
    assert!(report["diagnostics"][0]["message"].as_str().unwrap().contains("--no-such-flag"));
}

#[test]
fn sarif_places_each_finding_and_describes_its_rule() {
    let outcome = Folder::with(&[("my src/abs.whiley", ABS)]).run(&["verify", "--format", "sarif", "my src"]);
    let log: serde_json::Value = serde_json::from_str(&outcome.stdout).unwrap();
    let (run, result) = (&log["runs"][0], &log["runs"][0]["results"][0]);
    assert_eq!((outcome.status, &log["version"], &result["ruleId"]), (1, &json!("2.1.0"), &json!("E717")));
    assert_eq!(run["tool"]["driver"]["rules"][0]["shortDescription"]["text"], "Postcondition");
    let location = &result["locations"][0]["physicalLocation"];
    assert_eq!(location["artifactLocation"]["uri"], "my%20src/abs.whiley");
    assert_eq!(location["region"], json!({"startLine": 3, "startColumn": 5, "endLine": 3, "endColumn": 13}));
    assert!(result["message"]["text"].as_str().unwrap().contains("x = -1"));
}

#[test]
fn a_sarif_result_without_a_code_names_no_rule() {
    let folder = Folder::with(&[("main.whiley", "native method outside()\n\nmethod main():\n    outside()\n")]);
    let outcome = folder.run(&["run", "--format", "sarif", "."]);
    let log: serde_json::Value = serde_json::from_str(&outcome.stdout).unwrap();
    let result = log["runs"][0]["results"][0].as_object().unwrap();
    assert!(outcome.status == 3 && !result.contains_key("ruleId"), "{outcome:?}");
}

#[test]
fn the_last_of_a_repeated_flag_counts() {
    let folder = Folder::with(&[("abs.whiley", ABS)]);
    assert_eq!(folder.json(&["check", ".", "--strict", "--strict", "--format", "human"])["status"], "ok");
}

#[test]
fn a_closed_pipe_keeps_the_status_and_a_full_disk_is_an_error() {
    let folder = Folder::with(&[("abs.whiley", ABS)]);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let closed = Outcome::of(folder.command(&["check", "."]).stdout(writer));
    assert_eq!((closed.status, &*closed.stderr), (0, ""));
    folder.write("abs.whiley", "method main():\n    while true:\n        debug \"y\"\n");
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    Outcome::of(folder.command(&["run", "."]).stdout(writer)).expect(3, "the run was stopped");
    if let Ok(full) = File::options().write(true).open("/dev/full") {
        Outcome::of(folder.command(&["check", "."]).stdout(full)).expect(3, "cannot write to standard output");
    }
}

#[test]
fn completions_know_the_flags() {
    let folder = Folder::with(&[]);
    for shell in ["bash", "zsh", "fish"] {
        folder.run(&["completions", shell]).expect(0, "deny-assumptions");
    }
}

#[test]
fn a_new_package_verifies_and_is_never_overwritten() {
    let folder = Folder::with(&[("kept/src/main.whiley", ABS)]);
    folder.run(&["init", "my \"app\""]).expect(0, "wy-why verify 'my \"app\"'");
    assert_eq!(folder.json(&["verify", "my \"app\""])["status"], "verified");
    folder.run(&["init", "my \"app\""]).expect(2, "already a package");
    folder.run(&["init", "kept"]).expect(0, "created");
    assert_eq!(folder.read("kept/src/main.whiley"), ABS);
}
