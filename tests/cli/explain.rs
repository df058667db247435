//! Runs the wrong and the mended program of each entry in docs/errors.md.

use crate::Folder;

const ERRORS: &str = include_str!("../../docs/errors.md");

/// Numbers of the Whiley compiler's, and those that wy-why reports in their place.
const ALIASES: [(&str, &str); 4] = [("E603", "E400"), ("E605", "E606"), ("E610", "E306"), ("E612", "E611")];

fn check_entries(is_chosen: fn(&str) -> bool, command: &[&str]) {
    let mut checked = 0;
    for entry in ERRORS.split("\n## ").skip(1) {
        let programs: Vec<&str> =
            entry.split("```whiley\n").skip(1).filter_map(|rest| rest.split("```").next()).collect();
        let [wrong, mended] = programs[..] else { continue };
        let codes = entry.split(':').next().unwrap_or_default().split(", ");
        for code in codes.filter(|code| is_chosen(code)) {
            let code = ALIASES.iter().find(|alias| alias.0 == code).map_or(code, |alias| alias.1);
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
