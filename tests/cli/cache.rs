//! Proving again only what changed.

use std::collections::BTreeSet;
use std::fs;
use std::process::Stdio;

use crate::tools::{Bench, FALSE, TRUE, goals, real};

const PROGRAM: &str = "function inner(int x) -> (int r)
ensures r > x:
    return x + 1

function outer(int x) -> (int r)
ensures r > x:
    return inner(x)

function apart(int n) -> (int r)
ensures r >= 0:
    int i = 0
    while i < n:
        i = i + 1
    return i
";
const RESULTS: &str = ".wy-why/results";

fn watched(program: &str) -> Bench {
    let bench = Bench::new(program, &[]);
    ["why3", "z3", "cvc5"].iter().for_each(|tool| bench.watch(tool));
    bench
}

/// The declarations that have a goal that was not in the cache.
fn proved_afresh(bench: &Bench, program: &str) -> String {
    bench.folder.write("main.whiley", program);
    let report = bench.report(&[]);
    assert_eq!(report["status"], "verified", "{report}");
    let fresh = goals(&report).iter().filter(|goal| goal["cached"] == false);
    let names: BTreeSet<&str> = fresh.filter_map(|goal| goal["id"].as_str()?.split('/').next()).collect();
    names.into_iter().collect::<Vec<_>>().join(" ")
}

#[test]
fn an_edit_proves_again_only_what_it_affects() {
    let bench = watched(PROGRAM);
    assert_eq!(proved_afresh(&bench, PROGRAM), "main::apart main::inner main::outer");
    assert_eq!(bench.folder.read(".wy-why/.gitignore"), "*\n");
    bench.take_log();
    let (first, rest) = PROGRAM.split_once("\n\n").unwrap();
    assert_eq!(proved_afresh(&bench, &format!("// A comment.\n\n{rest}\n{first}\n")), "");
    assert_eq!(bench.take_log(), [""; 0]);
    let body = PROGRAM.replace("x + 1", "x + 2");
    assert_eq!(proved_afresh(&bench, &body), "main::inner");
    assert_eq!(proved_afresh(&bench, &body.replacen("r > x", "r > x + 1", 1)), "main::inner main::outer");
    bench.folder.write("main.whiley", PROGRAM.replacen("r > x", "r >= x", 1));
    bench.verify(&[]).expect(1, "E717");
}

#[test]
fn an_unchanged_failure_starts_no_process() {
    let bench = watched(FALSE);
    bench.verify(&[]).expect(1, "E717");
    assert!(!bench.take_log().is_empty());
    bench.verify(&[]).expect(1, "E717");
    assert_eq!(bench.take_log(), [""; 0]);
}

#[test]
fn no_cache_neither_reads_nor_writes() {
    let bench = watched(TRUE);
    bench.verify(&["--no-cache"]).expect(0, "verified");
    assert!(!bench.folder.path(".wy-why").exists());
    bench.verify(&[]).expect(0, "verified");
    assert!(goals(&bench.report(&["--no-cache"])).iter().all(|goal| goal["cached"] == false));
}

#[test]
fn a_new_version_of_a_tool_proves_again() {
    let bench = watched(TRUE);
    proved_afresh(&bench, TRUE);
    for tool in ["z3", "why3"] {
        bench.script(tool, &format!("exec '{}' \"$@\"", real(tool).display()));
        assert_eq!(proved_afresh(&bench, TRUE), "main::next");
    }
}

#[test]
fn a_time_out_is_no_failure_under_a_larger_limit() {
    let bench = Bench::new(TRUE, &["why3"]);
    bench.script("cvc5", &format!("sleep 0.3\nexec '{}' \"$@\"", real("cvc5").display()));
    bench.verify(&["--timeout", "0.04"]).expect(1, "timed out");
    bench.verify(&["--timeout", "20"]).expect(0, "verified");
}

#[test]
fn the_last_winner_is_asked_first() {
    let bench = Bench::new(TRUE, &["why3"]);
    bench.script("cvc5", "echo cvc5 >> \"$LOG\"\necho unknown");
    bench.watch("alt-ergo");
    bench.folder.write("own.yaml", "stages: [{seconds: 20, attempts: [cvc5, alt-ergo]}]");
    let asked = |program: &str| {
        bench.folder.write("main.whiley", program);
        bench.verify(&["--prover-config", "own.yaml", "--jobs", "1"]).expect(0, "(alt-ergo 1");
        bench.take_log().iter().filter(|name| *name == "cvc5").count()
    };
    assert_eq!(asked(TRUE), asked(&TRUE.replace("+ 1", "+ 2")) + 1);
}

#[test]
fn a_damaged_cache_changes_no_verdict() {
    let bench = watched(FALSE);
    bench.verify(&[]).expect(1, "E717");
    let sound = bench.folder.read(RESULTS);
    let forged = sound.replace("\"whole\":null", r#""whole":{"prover":"z3","mode":null,"seconds":0,"stamp":""}"#);
    assert_ne!(forged, sound);
    for damaged in [forged.as_bytes(), &sound.as_bytes()[..sound.len() / 2], b"", b"\xff\x00\n\xfe"] {
        bench.folder.write(RESULTS, damaged);
        // What a kill in the middle of a write leaves.
        bench.folder.write(".wy-why/.tmpAbCdEf", &sound[..40]);
        bench.take_log();
        bench.verify(&[]).expect(1, "E717");
        assert!(!bench.take_log().is_empty());
    }
}

#[test]
fn a_folder_that_cannot_be_written_changes_no_verdict() {
    let bench = watched(TRUE);
    bench.folder.write(".wy-why", "a file is in the way");
    bench.verify(&[]).expect(0, "verified");
    assert!(fs::metadata(bench.folder.path(".wy-why")).unwrap().is_file());
}

#[test]
fn runs_at_once_agree() {
    let bench = watched(PROGRAM);
    let start = |_| bench.command(&["verify", "main.whiley"]).stdout(Stdio::null()).spawn().unwrap();
    let running: Vec<_> = (0..3).map(start).collect();
    running.into_iter().for_each(|mut run| assert!(run.wait().unwrap().success()));
    assert_eq!(proved_afresh(&bench, PROGRAM), "");
}
