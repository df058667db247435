//! What `verify` may refuse with E750.

/// A part of each message that "What cannot be translated", in docs/proving.md, allows.
const DOCUMENTED: &[&str] = &[
    "a call that may change the state or throw, in a clause or under a quantifier",
    "a method value, or a function value whose type reads the state, in a clause or under a quantifier",
    "`new` in a clause or under a quantifier",
    "a recursion in which type arguments keep growing",
    "a function value that depends on the heap",
    "a comprehension that uses the heap",
    "a reference that may name cells of several types",
    "a function value that may have any of several types",
    "a cast whose alternatives only a type argument tells apart",
    "a conversion of a recursive value that may fail",
    "a call in a later target of a multiple assignment that stores into constrained state",
    "a call that may throw, in a later target of a multiple assignment",
    "an invariant that reads the state, in a later target of a multiple assignment",
    "a type argument whose invariant reads the state",
    "`void` as a type argument that is the result of a function value",
    "a call that may replace the whole of a cell whose type is an open record",
    "`do … while` loops nested so deeply",
];

pub fn is_documented(message: &str) -> bool {
    DOCUMENTED.iter().any(|part| message.contains(part))
}
