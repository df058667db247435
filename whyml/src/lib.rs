//! From the core program to WhyML text, with a table of what each obligation means in Whiley.
//!
//! This crate does no input or output.

mod output;

use std::collections::BTreeSet;

use frontend::core::Program;
use frontend::diagnostic::Diagnostic;
pub use output::*;

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Modules or declarations to prove, as `main` or `main::sort`. Empty for all of the user's.
    pub only: Vec<String>,
    /// Unproved termination is an error, not a warning.
    pub termination: bool,
    /// Guesses that the provers have turned down.
    pub dropped: BTreeSet<Guess>,
}

/// Translates the user's declarations, or names each construct that cannot be translated.
pub fn translate(_program: &Program, _options: &Options) -> Result<Translation, Vec<Diagnostic>> {
    Err(Vec::new())
}
