//! The library in theories/whiley is proved, not trusted: each lemma has a proof, and no prover gets `false` from
//! the axioms.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::tools::real;
use crate::{Folder, Outcome};

fn theories() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("theories")
}

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let mut files: Vec<PathBuf> =
        fs::read_dir(folder).expect("a folder").map(|entry| entry.expect("an entry").path()).collect();
    files.sort();
    files
}

/// One task for each goal and lemma in the files, with Why3's own standard library.
fn tasks(folder: &Folder, driver: &str, files: &[PathBuf]) -> Vec<PathBuf> {
    let output = folder.path(driver);
    fs::create_dir(&output).expect("a new folder");
    let mut why3 = Command::new(real("why3"));
    why3.args(["-C", "/dev/null", "prove", "-L"]).arg(theories());
    why3.arg("-D").arg(theories().join(format!("drivers/{driver}.drv"))).arg("-o").arg(&output);
    why3.args(["-a", "split_goal_right"]).args(files);
    let outcome = Outcome::of(&mut why3);
    assert_eq!(outcome.status, 0, "{outcome:?}");
    files_in(&output)
}

/// Whether the prover proves the task. Its limit is in steps, so that a busy machine gives the same answer.
fn proves(prover: &str, task: &Path, effort: u32) -> bool {
    let limit = match prover {
        "z3" => vec![format!("rlimit={}", 100_000 * effort)],
        "cvc5" => vec![format!("--rlimit={}", 10_000 * effort), "--full-saturate-quant".into()],
        _ => vec!["-steps-bound".into(), (200 * effort).to_string()],
    };
    let output = Command::new(real(prover)).args(limit).arg(task).output().expect("the prover starts");
    let answer = String::from_utf8_lossy(&output.stdout);
    assert!(!answer.contains("(error") || answer.contains("canceled"), "{prover} on {}: {answer}", task.display());
    answer.lines().any(|line| line == "unsat" || line.contains(":Valid") || line.contains(": Valid"))
}

#[test]
fn every_lemma_is_proved() {
    let (folder, files) = (Folder::with(&[]), files_in(&theories().join("whiley")));
    let stated = |file: &PathBuf| fs::read_to_string(file).unwrap().matches("\n  lemma ").count();
    let (smt, alt_ergo) = (tasks(&folder, "smt", &files), tasks(&folder, "alt-ergo", &files));
    assert!(smt.len() >= files.iter().map(stated).sum() && !smt.is_empty());
    for (smt, alt_ergo) in smt.iter().zip(&alt_ergo) {
        let is_proved = proves("z3", smt, 30) || proves("alt-ergo", alt_ergo, 30) || proves("cvc5", smt, 30);
        assert!(is_proved, "no prover proves {}", smt.display());
    }
}

const AT_THE_EDGES: &str = include_str!("theories/edges.mlw");

fn derives_false(modules: &str) -> Vec<String> {
    let folder = Folder::with(&[("all.mlw", modules)]);
    let mut found = Vec::new();
    for (driver, provers) in [("smt", &["z3", "cvc5"][..]), ("alt-ergo", &["alt-ergo"])] {
        let tasks = tasks(&folder, driver, &[folder.path("all.mlw")]);
        assert_eq!(tasks.len(), modules.matches("goal contradiction").count());
        for (task, prover) in tasks.iter().flat_map(|task| provers.iter().map(move |prover| (task, prover))) {
            found.extend(proves(prover, task, 5).then(|| format!("{prover} on {}", task.display())));
        }
    }
    found
}

#[test]
fn no_prover_derives_false_from_the_axioms() {
    for file in files_in(&theories().join("whiley")) {
        let (name, text) = (file.file_stem().unwrap().to_str().unwrap(), fs::read_to_string(&file).unwrap());
        for module in text.split("\nmodule ").skip(1).filter(|module| module.contains("\n  axiom ")) {
            let theory = format!("whiley.{name}.{}", module.lines().next().unwrap());
            assert!(AT_THE_EDGES.split_whitespace().any(|word| word == theory), "edges.mlw leaves out {theory}");
        }
    }
    assert_eq!(derives_false(AT_THE_EDGES), Vec::<String>::new());
}

#[test]
fn an_axiom_without_its_guard_would_be_found() {
    let arrays = &AT_THE_EDGES[..AT_THE_EDGES.find("module Sets").unwrap()];
    for unguarded in ["forall x n. length (repeat x n) = n", "forall a i x. get (set a i x) i = x"] {
        let found = derives_false(
            &arrays.replace("goal contradiction", &format!("axiom bad: {unguarded}\ngoal contradiction")),
        );
        assert!(!found.is_empty(), "{unguarded}");
    }
}
