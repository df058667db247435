//! `wy-why setup`.

use std::io::{self, IsTerminal};

use wy_why::tools::Missing;
use wy_why::{Failure, Status};

use crate::cli::SetupArgs;
use crate::console::Stream;

pub fn setup(args: &SetupArgs) -> Result<Status, Failure> {
    let missing = Missing::find();
    if !missing.is_empty() {
        announce(&missing)?;
        if !args.yes && !is_confirmed()? {
            return Err(Failure::error("nothing was installed"));
        }
        install(&missing)?;
    }
    Stream::Stdout.line("Why3, Alt-Ergo, CVC5, Z3 and Coq are installed; `wy-why doctor` tests them");
    Ok(Status::Ok)
}

/// Like `setup --yes`, but silent when nothing is missing, and with nothing on standard output.
pub fn install_missing() -> Result<(), Failure> {
    let missing = Missing::find();
    if missing.is_empty() { Ok(()) } else { announce(&missing).and_then(|()| install(&missing)) }
}

fn announce(missing: &Missing) -> Result<(), Failure> {
    let steps: String = missing.plan()?.iter().map(|step| format!("\n  {step}")).collect();
    Stream::Stderr.line(&format!("missing: {}\nwy-why will{steps}", missing.names()));
    Ok(())
}

/// Standard output is the report's alone.
fn install(missing: &Missing) -> Result<(), Failure> {
    missing.install(&|command| command.stdout(io::stderr()).status())
}

fn is_confirmed() -> Result<bool, Failure> {
    if !io::stdin().is_terminal() {
        return Err(Failure::error("there is no terminal to ask on").with_note("`wy-why setup --yes` does not ask"));
    }
    Stream::Stderr.write("Go on? [y/N] ");
    let mut answer = String::new();
    Ok(io::stdin().read_line(&mut answer).is_ok() && ["y", "yes"].contains(&&*answer.trim().to_lowercase()))
}
