//! The `wy-why` command: flags become the library's settings, and its reports go to the terminal or to an editor.

mod cli;
mod commands;
mod console;
mod lsp;
mod memory;
mod progress;
mod signals;
mod watch;

use std::panic::{self, AssertUnwindSafe};
use std::process::ExitCode;

use frontend::stack::with_room;
use wy_why::{Failure, Report, Status};

use crate::cli::Command;
use crate::console::{INTERNAL_FAULT, Stream};

fn main() -> ExitCode {
    memory::be_frugal();
    cli::parse().map_or_else(|status| status, carry_out).exit_code().into()
}

fn carry_out(command: Command) -> Status {
    let format = command.format();
    memory::report_exhaustion_as(format);
    if command.uses_tools() {
        signals::clean_up_on_signals();
    }
    let outcome = panic::catch_unwind(AssertUnwindSafe(|| with_room(|| commands::execute(command))));
    let outcome = outcome.unwrap_or_else(|_| Err(Failure::error(INTERNAL_FAULT)));
    console::settle(outcome.unwrap_or_else(|failure| Stream::Stderr.report(&Report::from(failure), format)))
}
