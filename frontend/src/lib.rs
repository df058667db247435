//! From Whiley text to a checked core program, and an interpreter of that program.
//!
//! This crate does no input or output.

mod check;
pub mod codes;
pub mod core;
pub mod diagnostic;
pub mod interpret;
pub mod limits;
mod modules;
pub mod source;
mod syntax;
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
pub fn compile(sources: Sources, options: Options) -> Result<Program, Rejection> {
    let (program, diagnostics) = compile_leniently(sources, options, false);
    if diagnostics.is_empty() { Ok(program) } else { Err(Rejection { sources: program.sources, diagnostics }) }
}

/// As much of the program as could be understood, with its static errors, for an editor to look things up in.
///
/// If there are errors, the program keeps none of the promises of [`Program`]: it must not be run or proved.
pub fn analyse(sources: Sources, options: Options) -> (Program, Vec<Diagnostic>) {
    compile_leniently(sources, options, true)
}

fn compile_leniently(mut sources: Sources, options: Options, persevere: bool) -> (Program, Vec<Diagnostic>) {
    let (modules, syntax_errors) = modules::load(&mut sources, options.dialect);
    let mut program = Program { sources, ..Program::default() };
    let mut diagnostics = syntax_errors;
    if diagnostics.is_empty() || persevere {
        let errors = check::check(&mut program, &modules, options);
        // A declaration that could not be parsed would be reported again at each use.
        if diagnostics.is_empty() {
            diagnostics = errors;
        }
    }
    diagnostics.sort_by_key(|diagnostic| (diagnostic.span, diagnostic.code));
    diagnostics.dedup_by_key(|diagnostic| (diagnostic.span, diagnostic.code));
    if diagnostics.len() > limits::ERRORS {
        let further = diagnostics.drain(limits::ERRORS..).count();
        diagnostics[limits::ERRORS - 1].notes.push(format!("errors after this one are left out: there are {further}"));
    }
    (program, diagnostics)
}
