//! Tests of the parser and the checker. They need no prover.

mod limits;
mod lowering;
mod messages;
mod programs;
mod subtyping;
mod validator;

use wy_why_core::diagnostic::Diagnostic;
use wy_why_core::language::{Language, Options, Rejection};
use wy_why_core::program::Program;
use wy_why_core::source::{Origin, SourceFile, Sources};
use wy_why_core::validate::validate;
use wy_why_whiley::Whiley;

/// Compiles files given as paths and texts, and validates what is accepted. lib.whiley is a library.
fn compile_files(files: &[(&str, &str)], options: Options) -> Result<Program, Rejection> {
    let mut sources = Sources::default();
    for (path, text) in files {
        let module = path.trim_end_matches(".whiley").split('/').map(String::from).collect();
        let origin = if *path == "lib.whiley" { Origin::Library } else { Origin::User };
        sources.add(SourceFile::new(path.to_string(), module, text.to_string(), origin));
    }
    Whiley.compile(sources, options).inspect(|program| assert_eq!(validate(program), []))
}

fn compile(text: &str) -> Result<Program, Rejection> {
    compile_files(&[("main.whiley", text)], Options::default())
}

fn accepted(text: &str) -> Program {
    compile(text).unwrap_or_else(|rejection| panic!("rejected: {:#?}", rejection.diagnostics))
}

fn errors(text: &str) -> Vec<Diagnostic> {
    compile(text).err().map(|rejection| rejection.diagnostics).unwrap_or_default()
}
