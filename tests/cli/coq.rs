//! Stubs, the user's proofs, and `wy-why prove`.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::terminal::Terminal;
use crate::tools::{Bench, goals};
use crate::{Folder, Outcome};

/// True, and easy in Coq. The tests' only automatic prover gives up on everything, so it is residual at no cost.
const PROGRAM: &str = "function next(int x) -> (int r)\nrequires x > 0\nensures r > 1:\n    return x + 1\n";
const GOAL: &str = "main::next/postcondition.1";
const FILE: &str = "proofs/main__next__postcondition_1.v";
const OWN: [&str; 4] = ["--prover-config", "own.yaml", "--provers", "cvc5,coq"];

fn with_idle_prover(program: &str) -> Bench {
    let bench = Bench::new(program, &["why3"]);
    bench.script("cvc5", "echo unknown");
    bench.watch("coqc");
    bench.folder.write("own.yaml", "coq: {tactics: []}\nprovers: {cvc5: {executable: bin/cvc5}}");
    bench
}

fn with_stub() -> (Bench, String) {
    let bench = with_idle_prover(PROGRAM);
    bench.verify(&OWN).expect(1, &format!("wy-why prove {GOAL} main.whiley"));
    let stub = bench.folder.read(FILE);
    (bench, stub)
}

fn finished(stub: &str) -> String {
    let lemma = "Lemma mine : forall n, 0 < n -> 1 < n + 1.\nProof. lia. Qed.\n\nTheorem";
    stub.replace("Theorem", lemma).replace("Admitted.", "intros. pose proof (mine 1). lia.\nQed.")
}

#[test]
fn a_stub_is_readable_compiles_alone_and_goes_when_unneeded() {
    let (bench, stub) = with_stub();
    assert!(
        stub.contains("main.whiley:3") && stub.contains("ensures r > 1") && stub.contains("forall (x:Z)"),
        "{stub}"
    );
    assert!(stub.ends_with("\nProof.\nAdmitted.\n") && !stub.contains("Axiom"), "{stub}");
    let elsewhere = Folder::with(&[("stub.v", &stub)]);
    Outcome::of(Command::new("coqc").arg("stub.v").current_dir(elsewhere.root())).expect(0, "");
    assert!(goals(&bench.report(&OWN)).iter().any(|goal| goal["id"] == GOAL && goal["proof_file"] == FILE));
    bench.run(&[&["prove", "main.whiley"], &OWN[..]].concat()).expect(0, &format!("{GOAL}\n    main.whiley:4"));
    bench.watch("cvc5");
    bench.verify(&[]).expect(0, "verified");
    assert!(bench.folder.path(FILE).exists(), "only a run that writes stubs removes them");
    bench.verify(&OWN).expect(0, "verified");
    assert!(!bench.folder.path("proofs").exists());
}

#[test]
fn hostile_text_stays_inside_the_comment() {
    let (bench, _) = with_stub();
    bench.folder.write("main.whiley", PROGRAM.replace("x + 1", "x + 1 // *) Axiom a: False. (* (* \""));
    bench.verify(&OWN).expect(1, "E717");
    let stub = bench.folder.read(FILE);
    let elsewhere = Folder::with(&[("stub.v", &format!("{stub}Fail Check a.\n"))]);
    assert!(stub.contains("Axiom a"));
    Outcome::of(Command::new("coqc").arg("stub.v").current_dir(elsewhere.root())).expect(0, "");
}

#[test]
fn a_proof_that_rests_on_something_new_is_refused_and_kept() {
    let (bench, stub) = with_stub();
    let by =
        |extra: &str, tactic: &str| stub.replace("Theorem", &format!("{extra}\nTheorem")).replace("Admitted.", tactic);
    let (before, _) = stub.split_once("forall").unwrap();
    let library = "Module Classical_Prop. Axiom classic : False. End Classical_Prop.";
    let unguarded = "Unset Guard Checking. Fixpoint spin (n : nat) : False := spin n.";
    for (text, reason) in [
        (by("", "intros.\nAdmitted."), "it ends in `Admitted`"),
        (by("Axiom cheat : False.", "destruct cheat. Qed."), "it rests on `cheat`"),
        (by(library, "destruct Classical_Prop.classic. Qed."), "an added axiom"),
        (by(unguarded, "destruct (spin O). Qed."), "it rests on"),
        (
            by("Notation \"a < b\" := (a = a) (at level 70).", "reflexivity. Qed."),
            "does not prove the goal's statement",
        ),
        (by("", "exact tt. Qed."), &format!("at line {}, Coq says", stub.lines().count() + 1)),
        (format!("{before}True.\nProof. exact I. Qed.\n"), "the statement was altered"),
        (String::new(), "the file is empty"),
    ] {
        bench.folder.write(FILE, &text);
        bench.verify(&OWN).expect(1, reason);
        assert_eq!(bench.folder.read(FILE), text);
    }
}

#[test]
fn a_proof_outlives_changes_to_the_program() {
    let (bench, stub) = with_stub();
    let proof = finished(&stub);
    bench.folder.write(FILE, &proof);
    bench.verify(&[]).expect(0, "(coq 1");

    bench.take_log();
    bench.folder.write("main.whiley", format!("// Moved.\nfunction other() -> int:\n    return 1\n\n{PROGRAM}"));
    bench.verify(&OWN).expect(0, "(coq 1");
    assert_eq!((bench.take_log().len(), bench.folder.read(FILE)), (0, proof.clone()));

    bench.folder.write("moved/main.whiley", PROGRAM.replace("x + 1", "x + 7"));
    bench.folder.write(&format!("moved/{FILE}"), proof.replace('\n', "\r\n"));
    bench.run(&[&["verify", "moved"], &OWN[..]].concat()).expect(0, "(coq 1");
    let regenerated = bench.folder.read(&format!("moved/{FILE}"));
    assert!(regenerated.contains("x + 7)") && regenerated.contains("Lemma mine"), "{regenerated}");

    bench.folder.write("main.whiley", PROGRAM.replace("x + 1", "x"));
    bench.verify(&OWN).expect(1, "Coq says");
    assert!(bench.folder.read(FILE).contains("pose proof (mine 1)"));

    bench.folder.write("main.whiley", "function other() -> int:\n    return 1\n");
    bench.verify(&OWN).expect(0, "a goal that is gone");
    assert!(bench.folder.read(FILE).contains("Lemma mine"));
}

#[test]
fn proofs_from_the_first_release_count_unchanged() {
    let stored = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/proofs/format-1");
    let read = |name: &str| fs::read_to_string(stored.join(name)).unwrap();
    let files = ["bump", "deposit", "nothing"].map(|name| format!("proofs/main__{name}__postcondition_1.v"));
    let bench = with_idle_prover(&read("main.whiley"));
    files.iter().for_each(|file| bench.folder.write(file, read(file)));
    bench.verify(&OWN).expect(1, "3 of 8 goals proved (coq 3)");
    files.iter().for_each(|file| assert_eq!(bench.folder.read(file), read(file)));
}

#[test]
fn a_proof_follows_its_goal_to_a_new_name() {
    let (bench, stub) = with_stub();
    bench.folder.write(FILE, finished(&stub));
    bench.folder.write("main.whiley", PROGRAM.replace("next", "after"));
    bench.verify(&OWN).expect(0, "(coq 1");
    assert!(bench.folder.read(&FILE.replace("next", "after")).contains("Lemma mine"));
    assert!(bench.folder.path(FILE).exists());
}

#[test]
fn the_editor_is_offered_until_the_proof_counts() {
    let (bench, _) = with_stub();
    bench.folder.write(FILE, "(* All that is left. *)");
    bench.script(
        "edit me",
        "grep -q intros \"$2\" && s='lia.\\nQed.' || s='intros.\\nAdmitted.'\nsed -i \"s/^Admitted./$s/\" \"$2\"",
    );
    let command = format!("VISUAL=\"'bin/edit me' --wait\" wy prove {GOAL} main.whiley {}", OWN.join(" "));
    let terminal = Terminal::start(&bench.folder, &command);
    terminal.wait_for("Edit again?", 1);
    let screen = terminal.screen();
    assert!(screen.contains("ensures r > 1") && screen.contains("=====") && screen.contains("1 < x + 1"), "{screen}");
    terminal.type_line("");
    terminal.wait_for("exit 0", 1);
    assert_eq!(bench.folder.read(&format!("{FILE}.1.bak")), "(* All that is left. *)");
    bench.verify(&[]).expect(0, "(coq 1");
}

#[test]
fn the_repl_takes_tactics_undoes_them_and_resumes() {
    let (bench, _) = with_stub();
    let command = format!("wy prove --repl {GOAL} main.whiley {}", OWN.join(" "));
    let session = |lines: &[&str], ending: &str| {
        let terminal = Terminal::start(&bench.folder, &command);
        for (count, line) in lines.iter().enumerate() {
            terminal.wait_for("coq>", count + 1);
            terminal.type_line(line);
        }
        terminal.wait_for(ending, 1);
        terminal.screen()
    };
    let screen =
        session(&["intros", "exfalso. nonsense.", "(* open", "exfalso.", "undo", "Check Z.add.", "quit"], "exit 1");
    assert!(screen.contains("nonsense was not found") && screen.contains("Z -> Z -> Z"), "{screen}");
    assert!(bench.folder.read(FILE).ends_with("Proof.\nintros.\nAdmitted.\n"));
    session(&["admit.", "undo", "lia."], "exit 0");
    assert!(bench.folder.read(FILE).ends_with("Proof.\nintros.\nlia.\nQed.\n"));
}

#[test]
fn a_long_run_shows_its_progress_on_a_terminal() {
    let (bench, _) = with_stub();
    bench.script("cvc5", "sleep 600");
    let terminal = Terminal::start(&bench.folder, "wy verify main.whiley --prover-config own.yaml --provers cvc5");
    terminal.wait_for("proving [", 1);
}

/// Follows docs/interactive-proof.md, whose Coq is pasted into the stub as a reader would.
#[test]
fn the_walk_through_the_example_works() {
    let read = |name: &str| fs::read_to_string(format!("{}/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let manual = read("docs/interactive-proof.md");
    let blocks: Vec<&str> = manual.split("```coq\n").skip(1).filter_map(|block| block.split("```").next()).collect();
    let [theorem, lemma, script] = blocks[..] else { panic!("the manual has {} Coq blocks", blocks.len()) };
    let folder = Folder::with(&[("irrational.whiley", &read("examples/irrational.whiley"))]);
    let file = "proofs/irrational__gap__postcondition_1.v";
    folder.run(&["verify", "--provers", "all", "--timeout", "0.3", "irrational.whiley"]).expect(1, file);
    let stub = folder.read(file);
    assert!(stub.ends_with(theorem), "{stub}");
    folder.write(file, stub.replace("Theorem", &format!("{lemma}\nTheorem")).replace("Proof.\nAdmitted.\n", script));
    assert_eq!(folder.read(file), read(&format!("examples/{file}")));
    folder.run(&["verify", "irrational.whiley"]).expect(0, "(coq 1");
}
