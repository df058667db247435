//! Bounds on a program, which keep the time, memory and stack of every later stage bounded.
//!
//! docs/language.md lists them for users.

use crate::codes;
use crate::diagnostic::Diagnostic;
use crate::source::Span;

/// Tokens in one file. A string counts by its length, since it may become an array.
pub const TOKENS: usize = 2_000_000;
/// Brackets in brackets, blocks in blocks, types in types.
pub const NESTING: usize = 256;
/// Operators on one path through an expression; branches of one `if`, `switch` or property.
pub const CHAIN: usize = 4096;
/// Characters in a number.
pub const DIGITS: usize = 20_000;
/// Parts of one type, counting a declared type as one part and its arguments.
pub const TYPE_SIZE: usize = 4096;
/// Different instances of generic types that one declared type leads to.
pub const TYPE_INSTANCES: usize = 4096;
/// Steps in one comparison of types.
pub const TYPE_STEPS: usize = 200_000;
/// Expressions checked again for overloads, type arguments and loops, in one declaration.
pub const RETRIES: usize = 100_000;
/// Expressions in a property once its statements are one expression.
pub const PROPERTY_SIZE: usize = 100_000;

/// Static errors reported in one run.
pub const ERRORS: usize = 200;

/// The error for input that is past a limit.
pub fn exceeded(span: Span, what: &str, limit: usize) -> Diagnostic {
    Diagnostic::new(codes::PAST_A_LIMIT, span, format!("{what} (the limit is {limit})"))
        .with_note("split it into smaller parts")
}
