//! The `wy-why` command: flags become the library's settings, and its reports go to the terminal or to an editor.

mod cli;
mod commands;
mod console;
mod faults;
mod lsp;
mod memory;
mod progress;
mod signals;
mod watch;

use std::process::ExitCode;

use frontend::stack::with_room;
use wy_why::{Report, Status};

use crate::cli::Command;
use crate::console::Stream;

fn main() -> ExitCode {
    cli::parse().map_or_else(|status| status, carry_out).exit_code().into()
}

fn carry_out(command: Command) -> Status {
    let format = command.format();
    memory::report_exhaustion_as(format);
    if command.uses_tools() {
        signals::clean_up_on_signals();
    }
    let outcome = faults::catching(|| with_room(|| commands::execute(command)));
    console::settle(outcome.unwrap_or_else(|failure| Stream::Stderr.report(&Report::from(failure), format)))
}
