//! Why3 sessions: folders that someone with only Why3 and the provers can audit.

mod configuration;
mod contents;
mod errors;
mod export;
mod first_format;
mod markup;
mod page;
mod replay;
mod rerun;
mod scripts;
mod tree;
mod xml;

use std::path::Path;
use std::{env, fs};

pub use export::{claim, export, is_session};
pub use replay::replay;

use crate::process::Invocation;
use crate::project::shown;
use crate::report::Failure;
use crate::tool;
use crate::why3::Why3;

const SESSION: &str = "why3session.xml";
const CONFIGURATION: &str = "why3.conf";
const CONTENTS: &str = "contents.json";
const PAGE: &str = "report.html";

fn not_a_session(folder: &Path, missing: &str) -> Failure {
    Failure::invalid(format!("{} is not a session: it has no {missing}", shown(folder)))
}

/// With no limit on its size, since wy-why or Why3 wrote it.
fn read(folder: &Path, name: &str) -> Result<String, Failure> {
    let path = folder.join(name);
    if !path.is_file() {
        return Err(not_a_session(folder, name));
    }
    let bytes = fs::read(&path).map_err(|error| Failure::invalid(format!("cannot read {}: {error}", shown(&path))))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// `why3 COMMAND` on the session in this folder, as its README has it.
fn why3_on(folder: &Path, command: &str) -> Result<Invocation, Failure> {
    let invocation = Invocation::new(Why3::find()?.tool.path, [command, "-C", CONFIGURATION, "-L", ".", "."]);
    let path = env::join_paths(tool::search_path()).map(|path| ("PATH", path));
    Ok(Invocation { environment: path.into_iter().collect(), ..invocation.in_folder(folder) })
}

pub fn open_in_ide(folder: &Path) -> Result<(), Failure> {
    match why3_on(folder, "ide")?.run_attached() {
        Ok(status) if status.success() => Ok(()),
        outcome => {
            let cause = outcome.map_or_else(|error| error.to_string(), |status| status.to_string());
            let failure = Failure::error(format!("Why3's IDE failed: {cause}"));
            Err(failure.with_note("it needs a display, and from opam the package why3-ide; `--repl` needs neither"))
        }
    }
}
