//! Snapshots of what the errors of the test programs say.

use std::fmt::Write;

use crate::compile;

fn messages(text: &str) -> String {
    let rejection = compile(text).expect_err("the program has errors");
    let mut shown = String::new();
    for error in &rejection.diagnostics {
        let quoted = |span| rejection.sources.text(span).lines().next().unwrap_or_default();
        writeln!(shown, "{} at `{}`: {}", error.code, quoted(error.span), error.message).expect("a string takes text");
        for related in &error.related {
            writeln!(shown, "    `{}`: {}", quoted(related.span), related.message).expect("a string takes text");
        }
        error.notes.iter().for_each(|note| writeln!(shown, "    = {note}").expect("a string takes text"));
    }
    shown
}

macro_rules! snapshots {
    ($($name:ident: $file:literal,)*) => {$(
        #[test]
        fn $name() {
            insta::assert_snapshot!(messages(include_str!($file)));
        }
    )*};
}

snapshots! {
    syntax: "programs/current/syntax_errors.whiley",
    declarations: "programs/current/declarations.whiley",
    narrowing: "programs/current/narrowing.whiley",
    flow: "programs/current/flow.whiley",
    purity: "programs/current/purity.whiley",
    references: "programs/current/references.whiley",
    calls: "programs/current/calls.whiley",
    classic: "programs/classic/errors.whiley",
}

#[test]
fn tabs_are_refused_only_where_their_width_matters() {
    assert!(compile("method m(bool b):\n\tif b:\n\t  skip\n").is_ok());
    assert!(messages("method m(bool b):\n    skip\n\tskip\n").contains("tabs and spaces are mixed"));
}

#[test]
fn an_invisible_character_is_named() {
    assert!(messages("final int A =\u{a0}1\n").contains("U+00A0"));
}
