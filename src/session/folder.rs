//! The files of a session's folder.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::base::disk;
use crate::base::failure::Failure;
use crate::base::paths::shown;
use crate::base::process::Invocation;
use crate::base::tool;
use crate::load::project::load;
use crate::prove::why3::Why3;
use crate::settings::Input;

pub const SESSION: &str = "why3session.xml";
pub const CONFIGURATION: &str = "why3.conf";
pub const CONTENTS: &str = "contents.json";
pub const PAGE: &str = "report.html";

pub fn not_a_session(folder: &Path, missing: &str) -> Failure {
    Failure::invalid(format!("{} is not a session: it has no {missing}", shown(folder)))
}

/// With no limit on its size, since wy-why or Why3 wrote it.
pub fn read(folder: &Path, name: &str) -> Result<String, Failure> {
    let path = folder.join(name);
    if !path.is_file() {
        return Err(not_a_session(folder, name));
    }
    let bytes = fs::read(&path).map_err(|error| Failure::invalid(format!("cannot read {}: {error}", shown(&path))))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// `why3 COMMAND` on the session in this folder, as its README has it.
pub fn why3_on(folder: &Path, command: &str) -> Result<Invocation, Failure> {
    let invocation = Invocation::new(Why3::find()?.tool.path, [command, "-C", CONFIGURATION, "-L", ".", "."]);
    let path = env::join_paths(tool::search_path()).map(|path| ("PATH", path));
    Ok(Invocation { environment: path.into_iter().collect(), ..invocation.in_folder(folder) })
}

/// The command that opens Why3's IDE on the session in this folder.
pub fn ide(folder: &Path) -> Result<Command, Failure> {
    Ok(why3_on(folder, "ide")?.attached())
}

/// A place for a session of this input that the user has not asked to keep.
pub fn own_folder(input: &Input) -> Result<PathBuf, Failure> {
    let root = load(input)?.first().map(|project| project.root.clone()).unwrap_or_default();
    Ok(disk::own_folder(&root)?.join("session"))
}
