//! What every language of wy-why lowers to, and all that the later stages may know of a program.
//!
//! This crate does no input or output.

pub mod codes;
pub mod diagnostic;
pub mod input;
pub mod language;
pub mod limits;
pub mod numerals;
pub mod program;
pub mod source;
pub mod stack;
pub mod types;
pub mod validate;
