//! Rounds of editing a proof file and checking it.

use std::env;
use std::process::Command;

use wy_why::interactive::Desk;
use wy_why::{Failure, shown, tools};

use super::desk::{ask, check, prepare};
use crate::signals::run_attached;

/// Tells whether the goal ends up proved.
pub fn run(desk: &Desk) -> Result<bool, Failure> {
    loop {
        edit(desk)?;
        if check(desk)? {
            return Ok(true);
        }
        if !ask("Edit again? [Y/n] ").is_some_and(|answer| ["", "y", "yes"].contains(&&*answer.to_lowercase())) {
            return Ok(false);
        }
        prepare(desk)?;
    }
}

fn edit(desk: &Desk) -> Result<(), Failure> {
    let file = desk.file();
    let advice = format!("set EDITOR, or edit {} yourself and run `wy-why verify`", shown(file));
    let chosen = ["VISUAL", "EDITOR"].iter().filter_map(|name| env::var(name).ok()).find(|it| !it.trim().is_empty());
    let usual =
        || ["editor", "nano", "vi"].iter().find(|name| tools::is_installed(name)).map(|name| (*name).to_owned());
    let editor = chosen.or_else(usual).ok_or_else(|| Failure::error("no editor is installed").with_note(&advice))?;
    // As for git, the variable is a shell command, so that it can have arguments. The file stays one word.
    match run_attached(Command::new("/bin/sh").args(["-c", &format!("{editor} \"$@\""), "editor"]).arg(file)) {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(Failure::error(format!("the editor `{editor}` failed ({status})")).with_note(advice)),
        Err(error) => Err(Failure::error(format!("cannot start the editor `{editor}`: {error}")).with_note(advice)),
    }
}
