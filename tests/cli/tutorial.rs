//! Follows docs/tutorial.md.

use std::process::Command;

use crate::{Folder, Outcome};

const TUTORIAL: &str = include_str!("../../docs/tutorial.md");
const PROOF: &str = "shop/proofs/crates__spare__postcondition_1.v";

/// Runs one command, and looks for each piece of what the page shows, in order.
fn follow(folder: &Folder, place: &str, command: &str, shown: &str) {
    let script = format!("\"$0\" {} 2>&1", command.strip_prefix("wy-why ").expect("a command of wy-why"));
    let outcome = Outcome::of(
        Command::new("sh").args(["-c", &script, env!("CARGO_BIN_EXE_wy-why")]).current_dir(folder.path(place)),
    );
    assert_eq!(outcome.status, i32::from(shown.starts_with("error")), "{command}\n{}", outcome.stdout);
    let mut rest = &*outcome.stdout;
    for piece in shown.lines().flat_map(|line| line.split("...")).map(str::trim) {
        rest = rest
            .split_once(piece)
            .unwrap_or_else(|| panic!("{command} does not print {piece:?}:\n{}", outcome.stdout))
            .1;
    }
}

#[test]
fn every_command_prints_what_the_tutorial_shows() {
    let (folder, mut place) = (Folder::with(&[]), ".");
    for block in TUTORIAL.split("```").skip(1).step_by(2) {
        match block.split_once('\n').unwrap() {
            ("whiley", text) => folder.write(&format!("{place}/{}", &text.lines().next().unwrap()[3..]), text),
            ("coq", script) => folder.write(PROOF, folder.read(PROOF).replace("Proof.\nAdmitted.", script)),
            (_, session) => {
                for (command, shown) in session.split("$ ").filter_map(|step| step.split_once('\n')) {
                    match command.strip_prefix("cd ") {
                        Some(inner) => place = inner,
                        None => follow(&folder, place, command, shown),
                    }
                }
            }
        }
    }
    assert!(folder.read(PROOF).contains("Qed."));
}
