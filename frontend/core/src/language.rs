//! What a language gives to the rest of the verifier.

use std::ops::Range;

use crate::diagnostic::Diagnostic;
use crate::input::{Candidate, Sample};
use crate::program::Program;
use crate::source::{Dialect, FileId, SourceFile, Sources};
use crate::types::Type;
use crate::{limits, stack};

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

/// How much of a written call is left to the checker to infer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// Just the call, where that is possible.
    Short,
    /// Every type is written out, which settles overloads and the types of cells.
    Typed,
}

/// A [`Candidate`] as source text.
#[derive(Clone, Debug)]
pub struct Written {
    /// The parameters, and the statics that are assigned, with their values.
    pub values: Vec<(String, String)>,
    pub code: String,
}

/// Text that adds a method to the end of a file.
#[derive(Clone, Debug)]
pub struct Appendix {
    pub heading: String,
    pub body: String,
}

/// One source language: how it is read, and how values and calls are spelt in it.
pub trait Language: Sync {
    /// The ending of its files, without the dot.
    fn extension(&self) -> &'static str;

    /// Fills in a program that has only its sources, and gives the static errors in any order. If there is none, the
    /// program passes [`crate::validate::validate`]. It goes on past a syntax error only if it is to `persevere`.
    fn lower(&self, program: &mut Program, options: Options, persevere: bool) -> Vec<Diagnostic>;

    /// The bytes of each comment, in order.
    fn comments(&self, text: &str) -> Vec<Range<usize>>;

    /// Words that may start the name of a module that the text uses.
    fn module_prefixes<'a>(&self, text: &'a str) -> Vec<&'a str>;

    /// A type as it is written in this file.
    fn write_type(&self, program: &Program, file: FileId, ty: &Type) -> String;

    /// A value that holds no reference, as it is written in this file.
    fn write_value(&self, program: &Program, file: FileId, sample: &Sample) -> String;

    /// Statements that start the candidate's declaration, in the scope of its module.
    fn write_call(&self, program: &Program, candidate: &Candidate, style: Style) -> Written;

    /// A method called `name` whose body is `code`, with no parameter that cannot come from outside.
    fn write_method(&self, host: &SourceFile, name: &str, code: &str) -> Appendix;

    /// Checks every `User` file, and the other files that they import, and lowers them to one core program.
    fn compile(&self, sources: Sources, options: Options) -> Result<Program, Rejection> {
        let (program, diagnostics) = lowered(self, sources, options, false);
        if diagnostics.is_empty() { Ok(program) } else { Err(Rejection { sources: program.sources, diagnostics }) }
    }

    /// As much of the program as could be understood, with its static errors.
    fn analyse(&self, sources: Sources, options: Options) -> (Program, Vec<Diagnostic>) {
        lowered(self, sources, options, true)
    }
}

fn lowered(
    language: &(impl Language + ?Sized),
    sources: Sources,
    options: Options,
    persevere: bool,
) -> (Program, Vec<Diagnostic>) {
    let mut program = Program { sources, ..Program::default() };
    let mut diagnostics = stack::with_room(|| language.lower(&mut program, options, persevere));
    diagnostics.sort_by_key(|diagnostic| (diagnostic.span, diagnostic.code));
    diagnostics.dedup_by_key(|diagnostic| (diagnostic.span, diagnostic.code));
    if diagnostics.len() > limits::ERRORS {
        let further = diagnostics.drain(limits::ERRORS..).count();
        diagnostics[limits::ERRORS - 1].notes.push(format!("errors after this one are left out: there are {further}"));
    }
    (program, diagnostics)
}
