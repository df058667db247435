//! The languages of wy-why, told apart by the endings of their files, with the core program and its interpreter.
//!
//! This crate does no input or output.

use std::path::Path;

pub use wy_why_core::language::{Options, Rejection};
pub use wy_why_core::{codes, diagnostic, input, language, limits, program as core, source, stack, types, validate};
pub use wy_why_interpret as interpret;
use wy_why_whiley::Whiley;

use crate::core::Program;
use crate::diagnostic::Diagnostic;
use crate::language::Language;
use crate::source::{Origin, SourceFile, Sources};

const LANGUAGES: [&dyn Language; 1] = [&Whiley];

/// The language whose files have this path's ending, in either case.
pub fn language_for(path: &Path) -> Option<&'static dyn Language> {
    let extension = path.extension()?;
    LANGUAGES.into_iter().find(|language| extension.eq_ignore_ascii_case(language.extension()))
}

/// The language of a file. Whiley, unless its path says otherwise.
pub fn language_of(file: &SourceFile) -> &'static dyn Language {
    language_for(Path::new(&file.path)).unwrap_or(&Whiley)
}

/// A program is in the language of the user's first file.
fn language_among(sources: &Sources) -> &'static dyn Language {
    sources.iter().find(|(_, file)| file.origin == Origin::User).map_or(&Whiley, |(_, file)| language_of(file))
}

/// Checks every `User` file, and the other files that they import, and lowers them to one core program.
///
/// Files that nothing imports are left unread, so a caller may pass all that it has at hand.
pub fn compile(sources: Sources, options: Options) -> Result<Program, Rejection> {
    language_among(&sources).compile(sources, options)
}

/// As much of the program as could be understood, with its static errors, for an editor to look things up in.
///
/// If there are errors, the program keeps none of the promises of [`Program`]: it must not be run or proved.
pub fn analyse(sources: Sources, options: Options) -> (Program, Vec<Diagnostic>) {
    language_among(&sources).analyse(sources, options)
}
