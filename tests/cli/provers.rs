//! Choosing provers, limiting them, and setting them up.

use std::process::Command;

use crate::tools::{Bench, FALSE, TRUE, goals};
use crate::{Folder, Outcome};

const ALL: [&str; 5] = ["why3", "z3", "cvc5", "alt-ergo", "coqc"];

#[test]
fn each_prover_alone_proves_a_true_contract_and_refuses_a_false_one() {
    let (sound, wrong) = (Bench::new(TRUE, &ALL), Bench::new(FALSE, &ALL));
    for prover in ["alt-ergo", "cvc5", "z3"] {
        // The cache is on: one prover's proof must not count for another.
        let report = sound.report(&["--provers", prover]);
        assert_eq!(report["status"], "verified", "{report}");
        assert!(goals(&report).iter().any(|goal| goal["prover"] == prover && goal["cached"] == false), "{report}");
        wrong.verify(&["--provers", prover]).expect(1, "E717");
    }
}

#[test]
fn a_name_may_be_a_keyword_of_a_prover() {
    let declare = |word: &str| {
        format!(
            "function {word}(int x) -> (int r)\nensures r > x:\n    return x + 1\n\
            method uses_{word}(int x):\n    assert {word}(x) > x\n"
        )
    };
    let words = "update tuple bag include eqrange bvuaddo select store push distinct logic prop cut";
    let bench = Bench::new(&words.split(' ').map(declare).collect::<String>(), &ALL);
    let report = bench.report(&["--cross-check"]);
    assert_eq!((&report["status"], &report["diagnostics"]), (&"verified".into(), &serde_json::json!([])));
}

#[test]
fn coq_alone_proves_what_its_tactics_can() {
    let bench = Bench::new(TRUE, &["why3", "coqc"]);
    bench.verify(&["--provers", "coq"]).expect(0, "coq 1");
    assert!(!bench.folder.path("proofs").exists());
}

#[test]
fn a_missing_tool_names_the_fix() {
    let bench = Bench::new(TRUE, &["why3", "cvc5"]);
    bench.verify(&["--provers", "z3"]).expect(3, "wy-why setup");
    bench.verify(&["--provers", "all"]).expect(0, "z3 is not installed");
    bench.verify(&["--provers", "z4"]).expect(2, "no prover called `z4`");
    Bench::new(TRUE, &["why3"]).verify(&[]).expect(3, "no automatic prover");
    Bench::new(TRUE, &["z3"]).verify(&[]).expect(3, "why3 is not installed");
}

#[test]
fn a_new_prover_needs_only_configuration() {
    let bench = Bench::new(TRUE, &["why3", "z3"]);
    let prover = "{executable: bin/z3, driver: z3_471, arguments: ['{file}'], answers: {valid: ^unsat$}}";
    bench.folder.write("own.yaml", format!("\u{feff}provers:\r\n  mine: {prover}\r\n"));
    bench.verify(&["--prover-config", "own.yaml", "--provers", "mine"]).expect(0, "(mine ");
    bench.folder.write("own.yaml", format!("provers: {{mine: {}}}", prover.replace("bin/z3", "absent")));
    bench.verify(&["--prover-config", "own.yaml", "--provers", "mine"]).expect(3, "put it on your `PATH`");
    bench.folder.write("own.yaml", "provers: {mine: {executable: z3}}");
    bench.verify(&["--prover-config", "own.yaml"]).expect(2, "own.yaml: provers.mine: missing field");
}

#[test]
fn steps_decide_the_verdict_whatever_the_jobs() {
    let program = "function f(int[] xs) -> (int r)\nrequires |xs| > 3 && all { k in 0..|xs| | xs[k] > k }\n\
        ensures r > 5:\n    return xs[2] + xs[3]\n";
    let bench = Bench::new(program, &ALL);
    for jobs in ["1", "3"] {
        bench.verify(&["--no-cache", "--provers", "z3", "--jobs", jobs, "--steps", "1"]).expect(1, "E717");
        bench.verify(&["--no-cache", "--provers", "z3", "--jobs", jobs, "--steps", "100000"]).expect(0, "verified");
    }
    bench.verify(&["--provers", "alt-ergo", "--steps", "100000"]).expect(0, "(alt-ergo ");
}

#[test]
fn only_proves_what_it_names() {
    let bench = Bench::new(&format!("{TRUE}\n{}", FALSE.replace("next", "back")), &ALL);
    bench.verify(&["--only", "main::next"]).expect(0, "verified");
    bench.verify(&["--only", "main"]).expect(1, "E717");
    bench.verify(&["--only", "main::nest"]).expect(2, "names no module or declaration");
}

#[test]
fn cross_check_catches_a_prover_that_lies() {
    let bench = Bench::new(FALSE, &ALL);
    bench.verify(&["--cross-check"]).expect(1, "E717");
    bench.script("cvc5", "echo unsat");
    bench.verify(&["--cross-check"]).expect(3, "the provers disagree");
    bench.run(&["doctor"]).expect(3, "it proves a false goal");
}

#[test]
fn assumptions_can_be_denied() {
    let bench = Bench::new("method m(int x):\n    assume x > 0\n    assert x >= 0\n", &ALL);
    bench.verify(&[]).expect(0, "1 assumption");
    bench.verify(&["--deny-assumptions"]).expect(1, "E743");
}

#[test]
fn timings_and_inferences_are_shown_on_request() {
    let program = "method m(int n):\n    int i = 0\n    while i < n:\n        i = i + 1\n    assert i >= 0\n";
    let outcome = Bench::new(program, &ALL).verify(&["--timings", "--explain-inference"]);
    for text in ["inferred at main.whiley:3", "slowest goals", "why3 ("] {
        outcome.expect(0, text);
    }
}

#[test]
fn why3_reads_what_emit_wrote() {
    let folder =
        Folder::with(&[("main.whiley", "function f(int[] xs) -> int\nrequires |xs| > 0:\n    return xs[0]\n")]);
    folder.run(&["emit", ".", "-o", "out"]).expect(0, "out/program.mlw");
    assert_eq!(folder.run(&["emit", "."]).stdout, folder.read("out/program.mlw"));
    let arguments = ["-C", "/dev/null", "prove", "-L", "out", "out/program.mlw"];
    Outcome::of(Command::new("why3").args(arguments).current_dir(folder.root())).expect(0, "goal");
}

#[test]
fn doctor_lists_every_tool() {
    let outcome = Bench::new(TRUE, &ALL).run(&["doctor"]);
    assert_eq!((outcome.status, outcome.stdout.matches(" ok: ").count()), (0, 5), "{outcome:?}");
    Bench::new(TRUE, &["why3", "z3"]).run(&["doctor"]).expect(3, "cvc5      missing");
}

#[test]
fn setup_asks_first_and_says_what_to_do_elsewhere() {
    Bench::new(TRUE, &ALL).run(&["setup"]).expect(0, "are installed");
    let bench = Bench::new(TRUE, &["why3", "cvc5", "alt-ergo", "coqc"]);
    bench.run(&["setup", "--yes"]).expect(3, "opam install");
    bench.script("apt-get", "echo \"$@\" >> \"$LOG\"");
    bench.run(&["setup"]).expect(3, "--no-install-recommends z3\n");
    assert!(bench.take_log().is_empty());
}
