//! Each command: its flags go to the library, and what comes back goes to the terminal.

mod completions;
mod doctor;
mod emit;
mod explain;
mod init;
mod prove;
mod run;
mod session;
mod setup;

use wy_why::{Failure, Status};

use crate::cli::{Command, VerifyArgs};
use crate::console::Stream;
use crate::progress::Progress;
use crate::{lsp, watch};

/// Carries out a command. A command prints its own report; the caller prints a failure.
pub fn execute(command: Command) -> Result<Status, Failure> {
    match command {
        Command::Verify(args) => verify(&args),
        Command::Emit(args) => emit::emit(&args),
        Command::Prove(args) => prove::prove(&args),
        Command::Session(args) => session::session(&args),
        Command::Setup(args) => setup::setup(&args),
        Command::Doctor => doctor::doctor(),
        Command::Check(args) => Ok(Stream::Stdout.report(&wy_why::check(&args.input.input())?, args.format)),
        Command::Run(args) => run::run(&args),
        Command::Explain { code } => explain::explain(code.as_deref()),
        Command::Init { dir } => init::init(dir.as_deref()),
        Command::Completions { shell } => Ok(completions::completions(shell)),
        Command::Lsp(args) => lsp::serve(args.reading.reading(), args.proving.proving()),
    }
}

fn verify(args: &VerifyArgs) -> Result<Status, Failure> {
    let settings = args.settings();
    let projects = wy_why::load::load(&settings.input)?;
    if args.install {
        setup::install_missing()?;
    }
    if args.watch {
        return watch::watch(projects, &settings, args.format);
    }
    Ok(Stream::Stdout.report(&wy_why::verify_projects(projects, &settings, &Progress::default())?, args.format))
}
