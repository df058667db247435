//! One module for each command.

mod check;
mod completions;
mod doctor;
mod emit;
mod explain;
mod init;
mod prove;
mod run;
mod session;
mod setup;
mod verify;

use crate::cli::Command;
use crate::report::{Failure, Status};

/// Carries out a command. A command prints its own report; the caller prints a failure.
pub fn execute(command: Command) -> Result<Status, Failure> {
    match command {
        Command::Verify(args) => verify::verify(&args),
        Command::Emit(args) => emit::emit(&args),
        Command::Prove(args) => prove::prove(&args),
        Command::Session(args) => session::session(&args),
        Command::Setup(args) => setup::setup(&args),
        Command::Doctor => doctor::doctor(),
        Command::Check(args) => check::check(&args),
        Command::Run(args) => run::run(&args),
        Command::Explain { code } => explain::explain(code.as_deref()),
        Command::Init { dir } => init::init(dir.as_deref()),
        Command::Completions { shell } => Ok(completions::completions(shell)),
        Command::Lsp(args) => crate::lsp::serve(&args),
    }
}
