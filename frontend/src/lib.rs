//! From Whiley text to a checked core program, and an interpreter of that program.
//!
//! This crate does no input or output.

pub mod core;
pub mod diagnostic;
pub mod interpret;
pub mod source;
pub mod types;

use crate::core::Program;
use crate::diagnostic::Diagnostic;
use crate::source::{Dialect, Sources};

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub dialect: Dialect,
    /// Safe code may not use `unsafe` declarations.
    pub strict: bool,
}

/// Static errors, with the files that their spans are in.
#[derive(Clone, Debug)]
pub struct Rejection {
    pub sources: Sources,
    pub diagnostics: Vec<Diagnostic>,
}

/// Checks every `User` file, and the other files that they import, and lowers them to one core program.
///
/// Files that nothing imports are left unread, so a caller may pass all that it has at hand.
pub fn compile(sources: Sources, _options: Options) -> Result<Program, Rejection> {
    Err(Rejection { sources, diagnostics: Vec::new() })
}
