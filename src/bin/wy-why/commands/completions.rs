//! `wy-why completions`: a script that teaches a shell the command line.

use clap::CommandFactory;
use clap_complete::Shell;
use wy_why::Status;

use crate::cli::Cli;
use crate::console::Stream;

pub fn completions(shell: Shell) -> Status {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "wy-why", &mut script);
    Stream::Stdout.write(&String::from_utf8_lossy(&script));
    Status::Ok
}
