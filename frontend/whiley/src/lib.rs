//! Whiley, in its current and its classic dialect: from text to the core program, and from values back to text.
//!
//! This crate does no input or output.

mod check;
mod modules;
mod rules;
mod skim;
mod syntax;
mod write;

use std::ops::Range;

use wy_why_core::diagnostic::Diagnostic;
use wy_why_core::input::{Candidate, Sample};
use wy_why_core::language::{Appendix, Language, Options, Style, Written};
use wy_why_core::program::Program;
use wy_why_core::source::{FileId, SourceFile};
use wy_why_core::types::Type;

#[derive(Clone, Copy, Debug)]
pub struct Whiley;

impl Language for Whiley {
    fn extension(&self) -> &'static str {
        "whiley"
    }

    fn lower(&self, program: &mut Program, options: Options, persevere: bool) -> Vec<Diagnostic> {
        let (modules, syntax_errors) = modules::load(&mut program.sources, options.dialect);
        if !syntax_errors.is_empty() && !persevere {
            return syntax_errors;
        }
        let errors = check::check(program, &modules, options);
        // A declaration that could not be parsed would be reported again at each use.
        if syntax_errors.is_empty() { errors } else { syntax_errors }
    }

    fn comments(&self, text: &str) -> Vec<Range<usize>> {
        skim::comments(text.as_bytes())
    }

    fn module_prefixes<'a>(&self, text: &'a str) -> Vec<&'a str> {
        skim::module_prefixes(text).collect()
    }

    fn write_type(&self, program: &Program, file: FileId, ty: &Type) -> String {
        program.show_type_in(ty, program.sources.file(file).dialect)
    }

    fn write_value(&self, program: &Program, file: FileId, sample: &Sample) -> String {
        write::value(program, file, sample)
    }

    fn write_call(&self, program: &Program, candidate: &Candidate, style: Style) -> Written {
        write::call(program, candidate, style)
    }

    fn write_method(&self, host: &SourceFile, name: &str, code: &str) -> Appendix {
        write::method(host, name, code)
    }
}
