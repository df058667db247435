//! Finding an installed program without running it.

use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{env, fs};

use regex_lite::Regex;

use super::digest::digest;
use super::failure::Failure;
use super::paths::absolute;
use super::process::Invocation;

#[derive(Clone, Debug)]
pub struct Tool {
    pub path: PathBuf,
    /// Changes when the file does. It stands for the version, which would take a process to learn.
    pub stamp: String,
}

/// Where `setup` puts a program for a user who is not root.
pub fn user_folder() -> Option<PathBuf> {
    env::home_dir().map(|home| home.join(".local/bin"))
}

/// The folders of `PATH`, then [`user_folder`].
pub fn search_path() -> Vec<PathBuf> {
    let path = env::var_os("PATH").unwrap_or_default();
    env::split_paths(&path).filter(|folder| !folder.as_os_str().is_empty()).chain(user_folder()).collect()
}

pub const RUN_SETUP: &str = "`wy-why setup` installs it, and so does `--install`";

/// What to do about a tool that is not installed.
pub fn remedy(name: &str) -> &'static str {
    let is_ours = ["why3", "z3", "cvc5", "alt-ergo", "coq", "coqc", "coqtop"].contains(&name);
    if is_ours { RUN_SETUP } else { "put it on your `PATH`, or give its path as its `executable`" }
}

pub fn missing(name: &str) -> Failure {
    Failure { lacks_tool: true, ..Failure::error(format!("{name} is not installed")).with_note(remedy(name)) }
}

impl Tool {
    /// Takes a name with a `/` for a path, and looks any other up on [`search_path`].
    pub fn find(name: &str) -> Option<Tool> {
        if name.contains('/') {
            return Tool::at(Path::new(name));
        }
        search_path().iter().find_map(|folder| Tool::at(&folder.join(name)))
    }

    fn at(path: &Path) -> Option<Tool> {
        let file = fs::metadata(path).ok().filter(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)?;
        let stamp = digest([format!("{} {} {}", file.len(), file.mtime(), file.mtime_nsec())]);
        Some(Tool { path: absolute(path), stamp })
    }

    /// The first dotted number that the tool prints for these arguments.
    pub fn version(&self, arguments: &[impl AsRef<str>]) -> Option<String> {
        let invocation = Invocation::new(&self.path, arguments.iter().map(AsRef::as_ref));
        let output = invocation.run(Duration::from_secs(5), &|| false).ok().filter(|output| output.succeeded())?;
        let number = Regex::new(r"\d+(\.\d+)+").ok()?;
        Some(number.find(&output.stdout)?.as_str().to_owned())
    }
}

/// A dotted version in a form that compares as versions do.
pub fn version_order(version: &str) -> Vec<u32> {
    version.split('.').map(|number| number.parse().unwrap_or(0)).collect()
}
