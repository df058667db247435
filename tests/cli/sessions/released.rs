//! Sessions that released versions exported.

use std::fs;
use std::path::Path;

use walkdir::WalkDir;

use super::edit;
use crate::Folder;
use crate::tools::TRUE;

/// Puts one of tests/sessions/format-1 in the folder's `s`.
pub fn unpack(name: &str, folder: &Folder) {
    let stored = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/sessions/format-1");
    for root in [stored.join("common"), stored.join(name)] {
        for file in WalkDir::new(&root).into_iter().flatten().filter(|entry| entry.path().is_file()) {
            let name = file.path().strip_prefix(&root).expect("a file below the root");
            folder.write(&format!("s/{}", name.display()), fs::read(file.path()).expect("a readable file"));
        }
    }
}

pub fn session(name: &str) -> Folder {
    let folder = Folder::with(&[]);
    unpack(name, &folder);
    folder
}

#[test]
fn format_1_replays_with_its_coq_proof() {
    session("coq").run(&["session", "replay", "s"]).expect(0, "verified: Why3 replayed the proofs of 1 of 1 goal");
}

#[test]
fn format_1_tells_an_error_with_no_goal() {
    let folder = session("endless");
    let replay = || folder.run(&["session", "replay", "s"]);
    replay().expect(1, "E740 at main.whiley:5: recursion may not terminate");
    // As the page is when the export left a goal unproved too, which the user has since proved.
    edit(&folder, "s/report.html", "unproved goals (0)", "unproved goals (1)");
    replay().expect(1, "E740 at main.whiley:5");
    folder.write("s/report.html", "");
    replay().expect(2, "report.html is damaged");
    fs::remove_file(folder.path("s/report.html")).unwrap();
    replay().expect(2, "it has no report.html");
}

#[test]
fn format_1_tells_a_package_that_is_left_out_from_a_stale_file() {
    let folder = session("packages");
    folder.run(&["session", "replay", "s"]).expect(0, "2 of 2 goals");
    let xml = folder.read("s/why3session.xml");
    folder.write("s/why3session.xml", format!("{}</why3session>", xml.rsplit_once("<file ").unwrap().0));
    folder.run(&["session", "replay", "s"]).expect(1, "goals were left out");
}

#[test]
fn an_export_over_format_1_replaces_it() {
    let folder = session("endless");
    folder.write("main.whiley", TRUE);
    folder.run(&["session", "export", "main.whiley", "-o", "s"]).expect(0, "wrote the session");
    folder.run(&["session", "replay", "s"]).expect(0, "1 of 1 goal");
}
