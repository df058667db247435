//! Sessions whose export failed, or that have lost something since.

use std::fs;
use std::process::Command;

use super::edit;
use crate::tools::{Bench, FALSE, TRUE};
use crate::{Folder, Outcome};

const XML: &str = "s/why3session.xml";
const ENDLESS: &str = "function spin(int n) -> int:\n    function(int)->(int) again = &spin\n    return again(n)\n";

fn replay(folder: &Folder) -> Outcome {
    folder.run(&["session", "replay", "s"])
}

fn packages(second: &str) -> Folder {
    let manifest = "[package]\nname = \"p\"\n\n[build.why3]\ntermination = true\n";
    let sources = [("a/src/main.whiley", TRUE), ("b/src/main.whiley", second)];
    Folder::with(&[sources, [("a/wy.toml", manifest), ("b/wy.toml", manifest)]].concat())
}

fn export(folder: &Folder) -> Outcome {
    folder.run(&["session", "export", "a", "b", "-o", "s"])
}

/// The session without its last element of this name.
fn without_last(xml: &str, name: &str) -> String {
    let [start, end] = [format!("<{name} "), format!("</{name}>")].map(|tag| xml.rfind(&tag).expect("such an element"));
    [&xml[..start], &xml[end + name.len() + 3..]].concat()
}

#[test]
fn an_error_with_no_goal_fails_the_replay_and_why3s_own() {
    let folder = packages(ENDLESS);
    export(&folder).expect(1, "E740");
    replay(&folder).expect(1, "E740 at b/src/main.whiley:3: recursion may not terminate");
    let xml = folder.read(XML);
    let mut why3 = Command::new("why3");
    why3.args(["replay", "-C", "why3.conf", "-L", ".", "."]).current_dir(folder.path("s"));
    Outcome::of(&mut why3).expect(0, "goal E740_at_b_src_main_whiley_3_recursion_may_not_terminate not proved");
    folder.write(XML, without_last(&xml, "file"));
    replay(&folder).expect(1, "E740");
    folder.write("b/src/main.whiley", TRUE);
    export(&folder).expect(0, "wrote the session");
    replay(&folder).expect(0, "2 of 2 goals");
    assert!(!folder.path("s/errors.mlw").exists());
}

#[test]
fn what_is_left_out_of_the_session_is_not_proved() {
    let folder = packages(FALSE);
    export(&folder).expect(1, "E717");
    replay(&folder).expect(1, "program_b.mlw: goal next_body'vc.0 (postcondition.1) is not proved");
    let xml = folder.read(XML);
    folder.write(XML, without_last(&xml, "theory"));
    replay(&folder).expect(1, "1 of 2 goals");
    folder.write(XML, without_last(&xml, "file"));
    replay(&folder).expect(1, "program_b.mlw: the goal of Next_body was left out");
    // The false part goes, and the split claims to be all that the goal needs.
    folder.write(
        XML,
        xml.replace("<goal name=\"next_body'vc.0\"></goal>", "").replace("<transf", "<transf proved=\"true\""),
    );
    replay(&folder).expect(1, "1 of 2 goals");
    let negated = xml.replace("split_goal_right", "smoke_detector_deep");
    folder.write(XML, negated.replace("vc.0\">", "vc.0\"><proof prover=\"0\"/>"));
    replay(&folder).expect(1, "1 of 2 goals");
    folder.write(XML, &xml);
    folder.write("s/program_b.mlw", "");
    replay(&folder).expect(1, "1 of 2 goals");
    folder.write(XML, without_last(&xml, "theory"));
    replay(&folder).expect(1, "was left out");
}

#[test]
fn a_goal_that_is_proved_after_the_export_counts() {
    let bench = Bench::new(TRUE, &["why3"]);
    bench.script("z3", "echo unknown");
    bench.run(&["session", "export", "main.whiley", "-o", "s"]).expect(1, "wrote the session");
    let folder = &bench.folder;
    replay(folder).expect(1, "0 of 1 goal");
    let proof = "<proof prover=\"0\"><result status=\"timeout\" time=\"1\"/></proof>";
    edit(folder, XML, "vc.0\">", &format!("vc.0\">{proof}"));
    // Why3's IDE saves this file without its comment.
    edit(folder, "s/why3.conf", "# wy-why session, format 2", "");
    replay(folder).expect(0, "1 of 1 goal");
    fs::remove_file(folder.path("bin/z3")).unwrap();
    bench.run(&["session", "replay", "s"]).expect(3, "z3 is not installed");
}

#[test]
fn a_result_that_why3_only_remembers_does_not_count() {
    let folder = Folder::with(&[("main.whiley", TRUE)]);
    folder.run(&["session", "export", "--provers", "z3", "main.whiley", "-o", "s"]).expect(0, "z3 1");
    let mut why3 = Command::new("why3");
    why3.args(["replay", "-C", "why3.conf", "-L", ".", "."]).current_dir(folder.path("s"));
    Outcome::of(&mut why3).expect(0, "1/1");
    replay(&folder).expect(0, "1 of 1 goal");
    edit(&folder, "s/why3.conf", "name = \"z3\"", "name = \"other\"");
    replay(&folder).expect(1, "z3: it is not in why3.conf");
}

#[test]
fn an_export_that_stops_half_way_leaves_no_session() {
    let folder = packages(TRUE);
    export(&folder).expect(0, "wrote the session");
    folder.write("b/src/main.whiley", "function");
    export(&folder).expect(2, "s still holds an earlier session");
    folder.write("b/src/main.whiley", ENDLESS);
    fs::create_dir(folder.path("s/errors.mlw")).unwrap();
    export(&folder).expect(3, "cannot write");
    replay(&folder).expect(2, "its export did not finish");
}

#[test]
fn a_damaged_or_later_session_is_refused() {
    let folder = packages(TRUE);
    export(&folder).expect(0, "wrote the session");
    let xml = folder.read(XML);
    for (text, cause) in [
        (xml.replace("</why3session>", ""), "it ends before </why3session>"),
        (xml.replace("</goal>", "</gaol>"), "gaol"),
        (xml.replace("<proof prover=\"", "<proof prover=\"9"), "no prover has the id"),
        ("<a>".repeat(100_000), "it nests too deeply"),
    ] {
        folder.write(XML, text);
        replay(&folder).expect(2, cause);
    }
    folder.write(XML, xml);
    folder.write("s/contents.json", "{\"format\": 3}");
    replay(&folder).expect(2, "format 3, which needs a later wy-why");
    folder.write("s/contents.json", "{");
    replay(&folder).expect(2, "cannot read s/contents.json");
    fs::remove_file(folder.path("s/contents.json")).unwrap();
    replay(&folder).expect(2, "it has no contents.json");
}
