//! Programs at and past the limits. A fault here shows as a test that overflows its stack or never ends.

use crate::errors;
use wy_why_core::{codes, limits};

fn returning(expression: &str) -> String {
    format!("function id<T>(T x) -> T:\n return x\nfunction f(int x) -> int|int[]:\n return {expression}\n")
}

fn nested(open: &str, inner: &str, close: &str, times: usize) -> String {
    format!("{}{inner}{}", open.repeat(times), close.repeat(times))
}

/// Sixty types, each made of the one before it by `pattern`, in which `#` stands for that one.
fn tower(name: &str, first: &str, pattern: &str) -> String {
    let storey =
        |level: usize| format!("type {name}{} is {}\n", level + 1, pattern.replace('#', &format!("{name}{level}")));
    format!("type {name}0 is {first}\n{}", (0..60).map(storey).collect::<String>())
}

fn assert_accepted(text: &str) {
    assert_eq!(errors(text), []);
}

fn assert_past_a_limit(text: &str) {
    let errors = errors(text);
    assert_eq!(errors.iter().map(|error| error.code).collect::<Vec<_>>(), [codes::PAST_A_LIMIT], "{errors:?}");
}

#[test]
fn brackets_and_blocks_nest_up_to_the_limit() {
    let blocks = |depth: usize| {
        let headings: String = (1..depth).map(|level| format!("{}if b:\n", " ".repeat(level))).collect();
        format!("method m(bool b):\n{headings}{}skip\n", " ".repeat(depth))
    };
    assert_accepted(&returning(&nested("(", "x", ")", limits::NESTING)));
    assert_past_a_limit(&returning(&nested("(", "x", ")", limits::NESTING + 1)));
    assert_accepted(&blocks(limits::NESTING));
    assert_past_a_limit(&blocks(limits::NESTING + 1));
}

#[test]
fn chains_of_operators_are_bounded() {
    assert_accepted(&returning(&nested("", "x", " + x", limits::CHAIN)));
    for (open, close) in [("", " + x"), ("- ", ""), ("", "[0]"), ("(int) ", ""), ("", ".f")] {
        assert_past_a_limit(&returning(&nested(open, "x", close, limits::CHAIN + 1)));
    }
    assert_past_a_limit(&returning(&nested("(", "x", &format!("{})", " + x".repeat(100)), 100)));
}

#[test]
fn written_types_are_bounded() {
    for (open, close) in [("", "[]"), ("&", ""), ("(", ")"), ("{", " f}")] {
        assert_past_a_limit(&format!("type T is {}\n", nested(open, "int", close, 1000)));
    }
}

#[test]
fn types_that_mention_the_last_twice_take_no_exponential_time() {
    for pattern in ["{# a, # b}", "#|#", "{# a}|{# b}", "(#, #)", "function(#)->(#)"] {
        let towers = tower("A", "int", pattern) + &tower("B", "int", pattern);
        assert_accepted(&format!(
            "{towers}function f(A60|null x) -> B60|null:\n if x is B60:\n  return x\n return null\n"
        ));
    }
}

#[test]
fn types_that_grow_as_they_unfold_are_refused() {
    assert_past_a_limit("type T<X> is null | {T<X[]> next}\n");
    let storeys: String = (0..60).map(|level| format!("type T{}<X> is T{level}<(X, X)>\n", level + 1)).collect();
    assert_past_a_limit(&format!("type T0<X> is X\n{storeys}"));
    assert_past_a_limit(&format!(
        "native function two<T>(T x) -> (T, T)\nmethod m():\n {}\n",
        nested("two(", "1", ")", 60)
    ));
}

#[test]
fn nested_generic_calls_take_no_exponential_time() {
    assert_accepted(&returning(&nested("id(", "[]", ")", 60)));
}

#[test]
fn a_property_with_too_many_paths_is_refused() {
    assert_past_a_limit(&format!("property p(int x) -> bool:\n{} return true\n", " if x > 0:\n  x = 1\n".repeat(60)));
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    let errors = errors(&format!("method m():\n{}", " x = 1\n".repeat(1000)));
    assert_eq!(errors.len(), limits::ERRORS);
    assert!(errors[limits::ERRORS - 1].notes.iter().any(|note| note.contains("800")));
}

#[test]
fn a_file_of_too_many_tokens_is_refused() {
    assert_past_a_limit(&returning(&format!("\"{}\"", "a".repeat(limits::TOKENS))));
}
