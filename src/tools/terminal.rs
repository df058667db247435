//! Commands that change the system. The client runs them, where sudo can ask for a password.

use std::io;
use std::process::{Command, ExitStatus};

use crate::base::failure::Failure;

/// Runs a command to its end, such as [`Command::status`] does.
pub type Runner<'a> = &'a dyn Fn(&mut Command) -> io::Result<ExitStatus>;

#[allow(unsafe_code)]
pub fn is_root() -> bool {
    // SAFETY: the call has no argument and cannot fail.
    unsafe { libc::geteuid() == 0 }
}

pub fn run(runner: Runner, command: &[&str]) -> Result<(), Failure> {
    let cause = match runner(Command::new(command[0]).args(&command[1..])) {
        Ok(status) if status.success() => return Ok(()),
        Ok(status) => status.to_string(),
        Err(error) => error.to_string(),
    };
    Err(Failure::error(format!("`{}` failed: {cause}", command.join(" "))))
}
