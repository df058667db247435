//! Why3 sessions: folders that someone with only Why3 and the provers can audit.

mod export;
mod markup;
mod page;
mod replay;

use std::env;
use std::path::Path;

pub use export::{claim, export};
pub use replay::replay;

use crate::process::Invocation;
use crate::report::Failure;
use crate::tool;
use crate::why3::Why3;

const SESSION: &str = "why3session.xml";
const CONFIGURATION: &str = "why3.conf";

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
