//! The `wy-why` command: everything that touches files, processes or JSON.

mod cli;
mod commands;
mod console;
mod coq;
mod counterexample;
mod digest;
mod disk;
mod lsp;
mod manual;
mod process;
mod project;
mod provers;
mod report;
mod session;
mod shell;
mod snippet;
mod text;
mod tool;
mod uri;
mod verify;
mod watch;
mod why3;

use std::process::ExitCode;
use std::thread;

use crate::report::{Failure, Report};

/// Checking and translating make many small objects, and spend a third of their time in the system's allocator.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Every stage recurses over the program. The limits on nesting and on Whiley's call depth fit in this much stack,
/// of which only the part in use takes memory.
const STACK_BYTES: usize = 1 << 30;

/// Starts a thread that may compile, translate or run a program.
fn spawn_worker<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> std::io::Result<thread::JoinHandle<T>> {
    thread::Builder::new().stack_size(STACK_BYTES).spawn(work)
}

fn main() -> ExitCode {
    let command = match cli::parse() {
        Ok(command) => command,
        Err(status) => return status.into(),
    };
    let format = command.format();
    let outcome = match spawn_worker(move || commands::execute(command)).map(thread::JoinHandle::join) {
        Ok(Ok(outcome)) => outcome,
        Ok(Err(_)) => Err(Failure::error("wy-why stopped on an internal fault; please report it with the program")),
        Err(error) => Err(Failure::error(format!("cannot start a thread: {error}"))),
    };
    console::settle(outcome.unwrap_or_else(|failure| Report::from(failure).print_to_stderr(format))).into()
}
