//! `wy-why run`.

use wy_why::{Failure, Sink, Start, Status};

use crate::cli::RunArgs;
use crate::console::{self, Format, Stream};

pub fn run(args: &RunArgs) -> Result<Status, Failure> {
    let start = match &args.eval {
        Some(code) => Start::Statements { code, module: args.module.as_deref() },
        None => Start::Entry(args.entry.as_deref()),
    };
    // A report for machines is all that may be on standard output, so it carries what the program printed.
    let sink = (args.format == Format::Human).then_some(&print_or_quit as Sink);
    Ok(Stream::Stderr.report(&wy_why::run(&args.input.input(), start, sink)?, args.format))
}

/// A program that prints for ever must end when its reader does. A run that was cut short has not succeeded.
fn print_or_quit(text: &str) {
    Stream::Stdout.write(text);
    if console::is_stdout_lost() {
        Stream::Stderr.line("error: the run was stopped, because its output cannot be written");
        std::process::exit(Status::Error.exit_code().into());
    }
}
