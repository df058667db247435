//! The text and the tables that a translation gives. What they prove is tested in the root crate, with provers.

use wy_why_core::language::Language;
use wy_why_core::program::Program;
use wy_why_core::source::{Origin, SourceFile, Sources};
use wy_why_whiley::Whiley;
use wy_why_whyml::{self as whyml, Options, Translation};

fn compile(text: &str) -> Program {
    let mut sources = Sources::default();
    sources.add(SourceFile::new("main.whiley".into(), vec!["main".into()], text.into(), Origin::User));
    Whiley.compile(sources, Default::default()).unwrap_or_else(|no| panic!("{:?}", no.diagnostics))
}

fn translate(text: &str) -> Translation {
    whyml::translate(&compile(text), &Options::default()).expect("a program that can be translated")
}

fn proofs(translation: &Translation) -> String {
    translation.file(translation.units.iter().map(|unit| unit.module))
}

/// All the WhyML that the proof of one declaration sees.
fn proof_of(text: &str, name: &str) -> String {
    let translation = translate(text);
    let unit = translation.units.iter().find(|unit| unit.name == name).expect("a unit of that name");
    let mut modules: Vec<&str> =
        translation.closure([unit.module]).into_iter().map(|i| &*translation.modules[i].text).collect();
    modules.sort_unstable();
    modules.concat()
}

const LARGEST: &str = "
function largest(int[] xs) -> (int r)
requires |xs| > 0
ensures all { k in 0..|xs| | xs[k] <= r }:
    int best = xs[0]
    int i = 1
    while i < |xs| where all { k in 0..i | xs[k] <= best }:
        if xs[i] > best:
            best = xs[i]
        i = i + 1
    return best

function caller():
    assert largest([3, 9]) >= 9
";

const LIST: &str = "
type nat is (int n) where n >= 0
type Link is {nat head, List tail}
type List is null | Link

property total(List l) -> (int r):
    if l is null:
        return 0
    return l.head + total(l.tail)

function push(List l, nat x) -> (List r)
ensures total(r) == total(l) + x:
    return {head: x, tail: l}
";

const COUNTER: &str = "
type Counter is {int count, int limit}

method tick(&Counter c)
ensures c->count == old(c->count) + 1:
    c->count = c->count + 1

method test():
    &Counter c = new {count: 0, limit: 5}
    tick(c)
    assert c->count < c->limit
";

#[test]
fn loops_and_contracts() {
    insta::assert_snapshot!(proofs(&translate(LARGEST)));
}

#[test]
fn types_are_datatypes_and_recursion_is_guarded() {
    insta::assert_snapshot!(proofs(&translate(LIST)));
}

#[test]
fn cells_and_frames() {
    insta::assert_snapshot!(proofs(&translate(COUNTER)));
}

#[test]
fn inferences_are_whiley_that_can_be_pasted() {
    let clauses: Vec<String> = translate(LARGEST).inferences.into_iter().map(|inference| inference.clause).collect();
    assert_eq!(clauses, ["//@ decreases |xs| - i", "where i >= 1", "where i <= |xs| || i == 1"]);
    compile(&LARGEST.replace("xs[k] <= best }:", &format!("xs[k] <= best }}\n    {}:", clauses.join("\n    "))));
}

#[test]
fn a_proof_does_not_change_with_unrelated_declarations() {
    let all = [COUNTER, LIST, LARGEST];
    for (own, name) in
        [(LARGEST, "main::largest"), (LARGEST, "main::caller"), (LIST, "main::push"), (COUNTER, "main::test")]
    {
        assert_eq!(proof_of(own, name), proof_of(&all.concat(), name));
        assert_eq!(proof_of(own, name), proof_of(&all.iter().rev().copied().collect::<String>(), name));
    }
}

#[test]
fn a_caller_sees_the_contract_and_not_the_body() {
    let caller = |text: &str| proof_of(text, "main::caller");
    assert_eq!(caller(LARGEST), caller(&LARGEST.replace("int i = 1", "int i = 0")));
    assert_ne!(caller(LARGEST), caller(&LARGEST.replace("<= r", "< r")));
}

#[test]
fn dropping_a_guess_keeps_the_ids_of_the_users_goals() {
    let (program, mut options) = (compile(LARGEST), Options::default());
    let ids = |options: &Options, guessed: bool| -> Vec<_> {
        let obligations =
            whyml::translate(&program, options).unwrap().units.into_iter().flat_map(|unit| unit.obligations);
        obligations.filter(|own| own.guess.is_some() == guessed).map(|own| (own.id, own.guess)).collect()
    };
    let before = ids(&options, false);
    options.dropped = ids(&options, true).into_iter().filter_map(|(_, guess)| guess).collect();
    assert!(!options.dropped.is_empty() && ids(&options, true).is_empty());
    assert_eq!(ids(&options, false), before);
}

#[test]
fn what_cannot_be_translated_is_refused_at_its_place() {
    let text = "property deep<T>(T x, int n) -> (bool r):\n    return n == 0 || deep<T[]>([x], n - 1)\n\
                function f():\n    assert deep(1, 2)\n";
    let program = compile(text);
    let errors = whyml::translate(&program, &Options::default()).expect_err("type arguments that grow for ever");
    assert!(errors.iter().all(|error| error.code.0 == 750 && error.message.contains("keep growing")));
    assert!(errors.iter().any(|error| program.sources.start(error.span).line == 2));
}

#[test]
fn types_that_each_mention_the_last_twice_stay_small() {
    let mut text = "type T0 is (int n) where n > 0\n".to_owned();
    (1..=60).for_each(|n| text += &format!("type T{n} is {{T{0} a, T{0} b}}\n", n - 1));
    text += "function f(T60 x, T59 y) -> (T60 r)\nensures r != x || x.a == y:\n    x.a = y\n    return x\n";
    assert!(proofs(&translate(&text)).len() < 100_000);
}

#[test]
fn the_manual_argues_each_reason() {
    let manual = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/soundness.md")).unwrap();
    let table = manual.lines().skip_while(|line| !line.starts_with("| Reason |")).skip(2);
    let cells = |row: &str| row.split('|').skip(1).take(3).map(|cell| cell.trim().to_owned()).collect::<Vec<_>>();
    let written: Vec<_> = table.take_while(|line| line.starts_with('|')).map(cells).collect();
    let row = |reason: &whyml::Reason| {
        let payment = reason.payment();
        let codes = Vec::from_iter(payment.obligations.iter().map(|code| code.to_string()));
        let kinds = Vec::from_iter(payment.assumptions.iter().map(|kind| format!("{kind:?}").to_lowercase()));
        vec![format!("`{}`", reason.word()), codes.join(", "), kinds.join(", ")]
    };
    assert_eq!(written, Vec::from_iter(whyml::Reason::ALL.iter().map(row)));
}
