//! Rounds of editing a proof file and checking it.

use std::env;
use std::ffi::OsString;

use super::{Desk, ask};
use crate::process::Invocation;
use crate::project::shown;
use crate::report::Failure;
use crate::tool::Tool;

/// Tells whether the goal ends up proved.
pub fn run(desk: &Desk) -> Result<bool, Failure> {
    loop {
        edit(desk)?;
        if desk.check()? {
            return Ok(true);
        }
        if !ask("Edit again? [Y/n] ").is_some_and(|answer| ["", "y", "yes"].contains(&&*answer.to_lowercase())) {
            return Ok(false);
        }
        desk.prepare()?;
    }
}

fn edit(desk: &Desk) -> Result<(), Failure> {
    let file = &desk.residual.file;
    let advice = format!("set EDITOR, or edit {} yourself and run `wy-why verify`", shown(file));
    let chosen = ["VISUAL", "EDITOR"].iter().filter_map(|name| env::var(name).ok()).find(|it| !it.trim().is_empty());
    let usual =
        || ["editor", "nano", "vi"].iter().find(|name| Tool::find(name).is_some()).map(|name| (*name).to_owned());
    let editor = chosen.or_else(usual).ok_or_else(|| Failure::error("no editor is installed").with_note(&advice))?;
    // As for git, the variable is a shell command, so that it can have arguments. The file stays one word.
    let arguments: [OsString; 4] = ["-c".into(), format!("{editor} \"$@\"").into(), "editor".into(), file.into()];
    match Invocation::new("/bin/sh", arguments).run_attached() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(Failure::error(format!("the editor `{editor}` failed ({status})")).with_note(advice)),
        Err(error) => Err(Failure::error(format!("cannot start the editor `{editor}`: {error}")).with_note(advice)),
    }
}
