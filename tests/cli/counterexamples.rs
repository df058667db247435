//! Counterexamples, and what is said when there is none.

use std::process::Command;

use serde_json::{Value, json};

use crate::{Folder, Outcome};

fn first_error(folder: &Folder, flags: &[&str]) -> Value {
    let mut report = folder.json(&[&["verify", "--timeout", "1", "."], flags].concat());
    assert_eq!(report["status"], "not-verified", "{report}");
    let errors = report["diagnostics"].as_array_mut().expect("a list");
    errors.iter_mut().find(|entry| entry["severity"] == "error").expect("an error").take()
}

/// The code of the first counterexample, once the printed command is seen to fail in a shell.
#[track_caller]
fn witness_in(files: &[(&str, &str)]) -> String {
    let folder = Folder::with(files);
    let error = first_error(&folder, &[]);
    let example = &error["counterexample"];
    assert_eq!(example["confirmed"], true, "{error}");
    let command = example["command"].as_str().expect("a command").replacen("wy-why", "\"$0\"", 1);
    Outcome::of(Command::new("sh").args(["-c", &command, env!("CARGO_BIN_EXE_wy-why")]).current_dir(folder.root()))
        .expect(1, "error[E7");
    example["code"].as_str().expect("code").to_owned()
}

#[track_caller]
fn witness(program: &str) -> String {
    witness_in(&[("main.whiley", program)])
}

#[test]
fn a_counterexample_is_shrunk_and_refutes_its_goal() {
    let folder = Folder::with(&[("main.whiley", "function abs(int x) -> (int r)\nensures r >= 0:\n    return x\n")]);
    let report = folder.json(&["verify", "--provers", "all", "."]);
    let error = report["diagnostics"].as_array().unwrap().iter().find(|entry| entry["code"] == "E717").unwrap();
    assert_eq!(
        (&error["counterexample"]["values"], &error["counterexample"]["code"]),
        (&json!({"x": "-1"}), &json!("abs(-1)"))
    );
    assert_eq!(report["goals"][0]["status"], "refuted");
    assert!(!folder.path("proofs").exists());
    assert_ne!(first_error(&folder, &["--no-counterexamples"])["counterexample"]["confirmed"], true);
}

#[test]
fn every_copy_of_a_refuted_check_is_refuted() {
    let program = "method f(int[] xs, int i):\n    do:\n        i = xs[i]\n    while i > 0\n";
    let report = Folder::with(&[("main.whiley", program)]).json(&["verify", "."]);
    let goals = report["goals"].as_array().unwrap().iter().filter(|goal| goal["line"] == 3);
    assert!(goals.clone().any(|goal| goal["status"] == "refuted"));
    assert!(goals.clone().all(|goal| goal["status"] != "unproved"), "{report}");
}

#[test]
fn a_model_gives_what_no_search_would_find() {
    assert_eq!(witness("method f(int x):\n    assert (3 * x) + 7 != 145840\n"), "f(48611)");
    let record = "type Box is {bool open, int|null size}\nmethod f(Box b):\n    if b.open && b.size is int:\n        assert 3 * b.size != 145833\n";
    assert_eq!(witness(record), "f({open: true, size: 48611})");
    let array = "method f(int[] xs)\nrequires |xs| == 3:\n    assert 3 * xs[0] != 145833 || xs[2] != 2 * xs[0]\n";
    assert_eq!(witness(array), "f([48611, 0, 97222])");
    assert_eq!(witness("method f(&int p):\n    assert 3 * (*p) != 145833\n"), "f(new 48611)");
    assert_eq!(witness("method f(int end):\n    end = end * 3\n    assert end != 145833\n"), "f(48611)");
}

#[test]
fn references_may_alias() {
    let program = "method set(&int p, &int q)\nensures *p == 1:\n    *p = 1\n    *q = 2\n";
    assert_eq!(witness(program), "&int p = new 0; set(p, p)");
}

#[test]
fn inputs_may_be_functions_statics_and_recursive_values() {
    let function = "function twice(function(int) -> (int) f, int x) -> (int r)\nensures r >= x:\n    return f(f(x))\n";
    assert!(witness(function).starts_with("twice(&(int arg1 -> "));
    assert_eq!(witness("int count = 0\nmethod f():\n    assert count < 5\n"), "count = 5; f()");
    let list =
        "type List is null | {List next}\nmethod f(List l):\n    if !(l is null):\n        assert l.next is null\n";
    assert_eq!(witness(list), "f({next: {next: null}})");
    assert_eq!(witness("function first<T>(T[] xs) -> T:\n    return xs[0]\n"), "first<int>([])");
}

#[test]
fn the_code_calls_the_overload_that_fails() {
    let program = "method f(int x):\n    skip\nmethod f(int|null x):\n    assert x is null\n";
    assert_eq!(witness(program), "f((int|null) (0))");
}

#[test]
fn an_input_that_the_contract_rules_out_is_no_counterexample() {
    let program = "function f(int x, int y) -> int\nrequires x > 3:\n    assume y > 7\n    return 1 / (y - (2 * x))\n";
    assert_eq!(witness(program), "f(4, 8)");
}

#[test]
fn the_programs_own_test_is_tried() {
    let program = "function key(int n) -> int:\n    return (n * 7919) + 1\nmethod open(int n)\nrequires key(n) % 1000003 == 5:\n    assert n < 0\n";
    let secret = (0i64..).find(|n| (n * 7919 + 1) % 1_000_003 == 5).unwrap();
    let test = format!("unsafe method test():\n    open({secret})\n");
    assert_eq!(witness(&(program.to_owned() + &test)), "test()");
}

#[test]
fn the_command_works_for_modules_in_folders_with_odd_names() {
    let types = "public type Count is (int n) where n >= 0\n";
    let program = "import types\nmethod f(&(types::Count) p, &(types::Count) q):\n    assert p != q\n";
    witness_in(&[
        ("it's here/wy.toml", ""),
        ("it's here/src/types.whiley", types),
        ("it's here/src/deep/app.whiley", program),
    ]);
    witness_in(&[("deep/app.whiley", "method f(byte b):\n    assert b != 0b1010\n")]);
}

#[test]
fn classic_programs_have_counterexamples_and_print_nothing() {
    let sets = "function f({int} xs, {string=>real} m) => (int r)\nensures r > 0:\n    return |xs| + |m|\n";
    assert_eq!(witness(sets), "f({}, {=>})");
    let console = "import whiley.lang.System\nmethod main(System.Console sys) => void:\n    sys.out.println(\"noise\")\n    assert 1.0 / 3.0 > 0.5\n";
    assert_eq!(witness(console), "main(sys)");
}

#[test]
fn a_weak_invariant_gets_a_hint_and_no_confirmed_counterexample() {
    let program = "function total(int n) -> (int r)\nrequires n >= 0\nensures r % 2 == 0:\n    int sum = 0\n    for i in 0..n:\n        sum = sum + (2 * i)\n    return sum\n";
    let error = first_error(&Folder::with(&[("main.whiley", program)]), &[]);
    assert_eq!(error["counterexample"]["confirmed"], false, "{error}");
    assert!(error["counterexample"]["values"]["sum"].as_str().unwrap().parse::<i64>().unwrap() % 2 != 0);
    let hints = error["related"].as_array().unwrap();
    assert!(hints.iter().any(|hint| hint["line"] == 5 && hint["message"].as_str().unwrap().contains("sum")), "{error}");
}

#[test]
fn a_weak_contract_gets_a_hint_and_the_result_that_it_allows() {
    let program = "function one(int x) -> (int r)\nensures r > 0:\n    return 1\nmethod f():\n    assert one(3) > 0 && one(3) < 2\n";
    let error = first_error(&Folder::with(&[("main.whiley", program)]), &[]);
    assert_eq!((&error["column"], &error["related"][0]["line"]), (&json!(26), &json!(1)), "{error}");
    assert!(error["counterexample"]["values"]["one(...)"].as_str().unwrap().parse::<i64>().unwrap() >= 2);
}

#[test]
fn a_native_or_endless_run_confirms_nothing() {
    let native = "native method clock() -> int\nmethod f():\n    int now = clock()\n    assert now > 0\n";
    let endless = "function grow(int x) -> int:\n    while x > 0:\n        x = (x * x) + 2\n    return x\nmethod f():\n    assert grow(1) > 0\n";
    let shared = "type Tree is null | {Tree l, Tree r}\nfunction full(int n) -> Tree:\n    if n <= 0:\n        return null\n    Tree t = full(n - 1)\n    return {l: t, r: t}\nmethod f():\n    assert full(99) != full(98 + 1)\n";
    for program in [native, endless, shared] {
        assert_ne!(first_error(&Folder::with(&[("main.whiley", program)]), &[])["counterexample"]["confirmed"], true);
    }
}
