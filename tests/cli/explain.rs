//! Runs the wrong and the mended program of each entry in docs/errors.md.

use crate::Folder;

const ERRORS: &str = include_str!("../../docs/errors.md");

/// Numbers of the Whiley compiler's that wy-why reports under their neighbour in the same entry.
const ALIASES: [&str; 2] = ["E605", "E612"];

fn check_entries(is_chosen: fn(&str) -> bool, command: &[&str]) {
    let mut checked = 0;
    for entry in ERRORS.split("\n## ").skip(1) {
        let programs: Vec<&str> =
            entry.split("```whiley\n").skip(1).filter_map(|rest| rest.split("```").next()).collect();
        let [wrong, mended] = programs[..] else { continue };
        let codes = entry.split(':').next().unwrap_or_default().split(", ");
        for code in codes.filter(|code| is_chosen(code) && !ALIASES.contains(code)) {
            let flag = wrong.strip_prefix("// with ").and_then(|rest| rest.lines().next());
            let diagnostics = |text| {
                Folder::with(&[("main.whiley", text)]).json(&[command, flag.as_slice(), &["."]].concat())["diagnostics"]
                    .take()
            };
            let found = diagnostics(wrong);
            assert!(
                found.as_array().is_some_and(|all| all.iter().any(|one| one["code"] == code)),
                "{code}, wrong: {found}"
            );
            assert_eq!(diagnostics(mended).to_string(), "[]", "{code}, mended");
            checked += 1;
        }
    }
    assert!(checked >= 14);
}

fn is_static(code: &str) -> bool {
    code < "E700" || code.starts_with("E76")
}

#[test]
fn static_errors() {
    check_entries(is_static, &["check"]);
}

#[test]
fn errors_of_runs() {
    check_entries(|code| ("E700"..="E715").contains(&code), &["run"]);
}

#[test]
fn errors_of_proofs() {
    check_entries(|code| code > "E715" && !is_static(code), &["verify", "--timeout", "1"]);
}

#[test]
fn a_code_is_found_however_it_is_spelt() {
    let folder = Folder::with(&[]);
    for code in ["E717", "e701", "717"] {
        folder.run(&["explain", code]).expect(0, "    ensures r >= 0:");
    }
    folder.run(&["explain"]).expect(0, "W802");
    folder.run(&["explain", "E1"]).expect(2, "no code `E1`");
}
