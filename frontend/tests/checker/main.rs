//! Tests of the parser and the checker. They need no prover.

mod limits;
mod lowering;
mod messages;
mod programs;
mod subtyping;

use frontend::core::Program;
use frontend::diagnostic::Diagnostic;
use frontend::source::{Origin, SourceFile, Sources};
use frontend::{Options, Rejection};
use wy_why_frontend as frontend;

/// Compiles files given as paths and texts, on a stack as large as the command's. lib.whiley is a library.
fn compile_files(files: &[(&str, &str)], options: Options) -> Result<Program, Rejection> {
    let mut sources = Sources::default();
    for (path, text) in files {
        let module = path.trim_end_matches(".whiley").split('/').map(String::from).collect();
        let origin = if *path == "lib.whiley" { Origin::Library } else { Origin::User };
        sources.add(SourceFile::new(path.to_string(), module, text.to_string(), origin));
    }
    let thread = std::thread::Builder::new().stack_size(1 << 30).spawn(move || frontend::compile(sources, options));
    thread.expect("a thread starts").join().expect("the front end does not panic")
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
