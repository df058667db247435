//! Exporting and replaying sessions.

mod coq;
mod errors;
mod released;

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::process::Command;

use crate::tools::{Bench, FALSE, TRUE, real};
use crate::{Folder, Outcome};

#[track_caller]
fn edit(folder: &Folder, file: &str, old: &str, new: &str) {
    let text = folder.read(file);
    assert!(text.contains(old), "{file} has no {old:?}:\n{text}");
    folder.write(file, text.replace(old, new));
}

#[test]
fn the_examples_replay_with_stock_why3_after_a_move() {
    let folder = Folder::with(&[]);
    let examples = format!("{}/examples", env!("CARGO_MANIFEST_DIR"));
    folder.run(&["session", "export", &examples, "-o", "first"]).expect(0, "coq 1");
    fs::rename(folder.path("first"), folder.path("it's moved")).unwrap();
    folder.run(&["session", "replay", "it's moved"]).expect(0, "verified");
    let readme = folder.read("it's moved/README.md");
    let command = readme.lines().find(|line| line.starts_with("why3 replay")).unwrap();
    let script = format!("PATH=\"$PATH:{}\" {command}", real("alt-ergo").parent().unwrap().display());
    let outcome = Outcome::of(Command::new("sh").args(["-c", &script]).current_dir(folder.path("it's moved")));
    outcome.expect(0, "replay OK");
    let mut fractions = outcome.stdout.split_whitespace().filter_map(|word| word.split_once('/'));
    let tally = fractions.find(|(proved, _)| proved.parse::<u32>().is_ok());
    assert!(tally.is_some_and(|(proved, all)| proved == all && all != "0"), "{outcome:?}");
}

#[test]
fn replay_fails_when_a_goal_is_unproved_or_no_longer_holds() {
    let folder = Folder::with(&[("good/main.whiley", TRUE), ("bad/main.whiley", FALSE)]);
    folder.run(&["session", "export", "bad", "-o", "session"]).expect(1, "wrote the session");
    folder.run(&["session", "replay", "session"]).expect(1, "0 of 1 goal");
    folder.run(&["session", "export", "good", "-o", "session"]).expect(0, "wrote the session");
    let before = folder.read("session/why3session.xml");
    folder.run(&["session", "replay", "session"]).expect(0, "1 of 1 goal");
    assert_eq!(folder.read("session/why3session.xml"), before);
    folder.write("session/program.mlw", folder.read("session/program.mlw").replace("+ 1", "- 1"));
    folder.run(&["session", "replay", "session"]).expect(1, "not verified");
    folder.run(&["session", "replay", "good"]).expect(2, "is not a session");
    folder.run(&["session", "export", "good", "-o", "bad"]).expect(2, "neither an empty folder nor a session");
}

#[test]
fn replay_notices_an_admitted_proof_and_a_missing_prover() {
    let bench = Bench::new(TRUE, &["why3", "coqc", "coqtop"]);
    bench.run(&["session", "export", "--provers", "coq", "main.whiley", "-o", "s"]).expect(0, "coq 1");
    bench.run(&["session", "replay", "s"]).expect(0, "verified");
    let mut files = fs::read_dir(bench.folder.path("s")).unwrap().flatten().map(|entry| entry.path());
    let proof = files.find(|file| file.extension().is_some_and(|extension| extension == "v")).unwrap();
    fs::write(&proof, fs::read_to_string(&proof).unwrap().replace("Qed.", "Admitted.")).unwrap();
    bench.run(&["session", "replay", "s"]).expect(1, "Admitted");
    fs::remove_file(bench.folder.path("bin/coqtop")).unwrap();
    bench.run(&["session", "replay", "s"]).expect(3, "coqtop is not installed");
}

#[test]
fn the_ide_is_opened_on_a_session() {
    let bench = Bench::new(FALSE, &["z3"]);
    let body =
        format!("[ \"$1\" = ide ] || exec '{}' \"$@\"\necho \"$@\" why3session.* > \"$LOG\"", real("why3").display());
    bench.script("why3", &body);
    bench.run(&["prove", "--ide", "main.whiley"]).expect(0, "E717");
    assert_eq!(bench.take_log(), ["ide -C why3.conf -L . . why3session.xml"]);
}

#[test]
fn the_report_filters_in_a_browser_and_keeps_source_as_text() {
    let hostile = "// <script>document.title = 'broken'</script> &amp;\nmethod m(int x):\n    assume x > 0\n";
    let folder = Folder::with(&[("main.whiley", &format!("{hostile}\n{}\n{TRUE}", FALSE.replace("next", "back")))]);
    folder.run(&["session", "export", ".", "-o", "s"]).expect(1, "wrote the session");
    let page = folder.read("s/report.html");
    assert!(!page.contains("<script") && !page.contains("http"));
    let probe = "<script>
        const shown = () => [...document.querySelectorAll('.source th')].filter(e => e.offsetHeight).map(e => e.innerText);
        const [all, text] = [shown().length, document.body.innerText];
        document.querySelector('label').click();
        const facts = [document.title, all, shown(), text.includes('&amp;'), text.includes('assume at main.whiley:3')];
        document.body.innerText = facts.join('|');
    </script>";
    folder.write("probe.html", format!("{page}{probe}"));
    let mut browser = Command::new("chromium");
    browser.args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync", "--dump-dom"]);
    browser.args(["--disable-background-networking", "--disable-component-update"]);
    // Chromium will not start its sandbox as root.
    browser.args((fs::metadata(folder.root()).unwrap().uid() == 0).then_some("--no-sandbox"));
    browser.arg(format!("--user-data-dir={}", folder.path("profile").display())).arg(folder.path("probe.html"));
    Outcome::of(&mut browser).expect(0, "Not verified: wy-why report|11|7|true|true");
}
