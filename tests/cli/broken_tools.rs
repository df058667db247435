//! A tool that misbehaves gives a message and never a proof, and nothing is left behind.

use std::fs;
use std::process::{Command, Stdio};

use crate::Outcome;
use crate::tools::{Bench, FALSE, TRUE, real, wait_until};

/// Starts a child of its own, notes its id, and hangs.
const HANGS: &str = "sleep 600 &\necho $! >> \"$LOG\"\nwait";

fn is_alive(process: &str) -> bool {
    fs::read_to_string(format!("/proc/{process}/stat")).is_ok_and(|stat| !stat.contains(") Z "))
}

#[test]
fn a_broken_prover_proves_nothing() {
    for (body, status, message) in [
        ("echo unsat; kill -SEGV $$", 3, "z3 failed"),
        ("echo unsat; exit 1", 3, "z3 failed"),
        ("echo 'I think so'; echo unsat", 3, "z3 gave no clear answer: I think so"),
        ("printf '\\377\\033[2J\\n'", 3, "z3 gave no clear answer"),
        ("exit 0", 3, "z3 gave no clear answer"),
        ("yes unsat", 3, "z3 printed without end"),
    ] {
        let bench = Bench::new(TRUE, &["why3"]);
        bench.script("z3", body);
        let outcome = bench.verify(&[]);
        outcome.expect(status, message);
        assert!(outcome.stdout.len() < 4000 && !outcome.stdout.contains('\x1b'), "{body}");
        assert_eq!(bench.temporary_files(), 0);
    }
}

#[test]
fn the_other_provers_stand_in_for_a_broken_one() {
    let bench = Bench::new(TRUE, &["why3", "cvc5"]);
    bench.script("z3", "exit 9");
    bench.verify(&[]).expect(0, "warning: z3 failed");
    bench.folder.write("main.whiley", FALSE);
    bench.verify(&[]).expect(1, "E717");
}

#[test]
fn a_prover_that_hangs_is_killed_with_its_children() {
    let bench = Bench::new(TRUE, &["why3"]);
    bench.script("z3", HANGS);
    bench.verify(&["--timeout", "0.1"]).expect(1, "timed out");
    let children = bench.take_log();
    assert!(!children.is_empty());
    wait_until("the children are gone", || !children.iter().any(|child| is_alive(child)));
}

#[test]
fn the_first_proof_stops_the_losers() {
    let bench = Bench::new(TRUE, &["why3", "alt-ergo"]);
    bench.script("cvc5", HANGS);
    bench.folder.write("own.yaml", "quick: {seconds: 0.05}\nstages: [{seconds: 600, attempts: [cvc5, alt-ergo]}]");
    bench.verify(&["--prover-config", "own.yaml", "--jobs", "2"]).expect(0, "(alt-ergo 1");
}

#[test]
fn a_signal_leaves_no_process_and_no_file() {
    for signal in ["-INT", "-TERM"] {
        let bench = Bench::new(TRUE, &["why3"]);
        bench.script("z3", HANGS);
        let mut running = bench.command(&["verify", "main.whiley"]).stdout(Stdio::null()).spawn().unwrap();
        wait_until("the prover runs", || !bench.folder.read("log").is_empty() && bench.temporary_files() > 0);
        Command::new("sh").args(["-c", &format!("kill {signal} {}", running.id())]).status().unwrap();
        assert_eq!(running.wait().unwrap().code(), None);
        assert_eq!(bench.temporary_files(), 0);
        let children = bench.take_log();
        wait_until("the children are gone", || !children.iter().any(|child| is_alive(child)));
    }
}

#[test]
fn provers_die_with_a_killed_wy_why() {
    let bench = Bench::new(TRUE, &["why3"]);
    bench.script("z3", "echo $$ >> \"$LOG\"\nexec sleep 600");
    let mut running = bench.command(&["verify", "main.whiley"]).stdout(Stdio::null()).spawn().unwrap();
    wait_until("the prover runs", || !bench.folder.read("log").is_empty());
    running.kill().and_then(|()| running.wait()).unwrap();
    let provers = bench.take_log();
    wait_until("the provers are gone", || !provers.iter().any(|prover| is_alive(prover)));
}

#[test]
fn provers_get_a_memory_limit() {
    let bench = Bench::new(TRUE, &["why3"]);
    bench.script("z3", &format!("ulimit -d >> \"$LOG\"\nexec '{}' \"$@\"", real("z3").display()));
    bench.verify(&[]).expect(0, "verified");
    assert_eq!(bench.take_log()[0], (2000 * 1024).to_string());
}

#[test]
fn a_broken_why3_proves_nothing() {
    for (body, message) in
        [("echo 'anomaly: oops' >&2; exit 1", "anomaly: oops"), ("exit 0", "without writing its tasks")]
    {
        let bench = Bench::new(FALSE, &["z3"]);
        bench.script("why3", body);
        bench.verify(&[]).expect(3, message);
        assert_eq!(bench.temporary_files(), 0);
    }
}

#[test]
fn a_disk_that_takes_no_more_is_an_error() {
    let bench = Bench::new(TRUE, &["why3", "z3"]);
    Outcome::of(bench.command(&["verify", "main.whiley"]).env("TMPDIR", "/nowhere")).expect(3, "temporary folder");
    // A limit on the size of files fails a write just as a full disk does.
    let script = "trap '' XFSZ; ulimit -f 1; exec \"$0\" verify main.whiley";
    let mut limited = Command::new("sh");
    limited.args(["-c", script, env!("CARGO_BIN_EXE_wy-why")]).current_dir(bench.folder.root());
    Outcome::of(&mut limited).expect(3, "cannot write");
    let full = fs::File::create("/dev/full").unwrap();
    Outcome::of(bench.command(&["verify", "main.whiley"]).stdout(full)).expect(3, "cannot write to standard output");
}

#[test]
fn a_closed_pipe_changes_no_verdict() {
    let bench = Bench::new(FALSE, &["why3", "z3"]);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let outcome = Outcome::of(bench.command(&["verify", "main.whiley"]).stdout(writer));
    assert_eq!((outcome.status, &*outcome.stderr), (1, ""));
}
