//! The folder proofs/, where nothing of the user's is ever lost.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use super::goal::Goal;
use super::stub::{Heading, Stub, render};
use super::work::Work;
use crate::base::digest::digest;
use crate::base::disk::Worth;
use crate::base::failure::Failure;
use crate::base::{disk, text};

pub struct Folder {
    path: PathBuf,
    files: BTreeMap<PathBuf, File>,
}

struct File {
    text: String,
    stub: Option<Stub>,
}

impl File {
    fn read(path: &Path) -> Option<File> {
        let text = text::read(path).ok()?;
        Some(File { stub: Stub::parse(&text).ok(), text })
    }

    fn is_edited(&self) -> bool {
        !self.stub.as_ref().is_some_and(Stub::is_untouched)
    }
}

impl Folder {
    pub fn empty(root: &Path) -> Folder {
        Folder { path: root.join("proofs"), files: BTreeMap::new() }
    }

    pub fn read(root: &Path) -> Folder {
        let mut folder = Folder::empty(root);
        let paths = fs::read_dir(&folder.path).into_iter().flatten().flatten().map(|entry| entry.path());
        let scripts = paths.filter(|path| path.extension().is_some_and(|extension| extension == "v"));
        folder.files = scripts.filter_map(|path| Some((path.clone(), File::read(&path)?))).collect();
        folder
    }

    /// The file for a part of an obligation. Coq wants its name to be an identifier.
    pub fn path_for(&self, id: &str, rank: usize) -> PathBuf {
        let plain = id.replace("::", "__").replace('/', "__").replace(['.', '-'], "_");
        let mut name: String = plain.chars().filter(|&c| c.is_ascii_alphanumeric() || c == '_').take(120).collect();
        if name != plain || !name.starts_with(|first: char| first.is_ascii_alphabetic()) {
            name = format!("goal_{name}_{}", &digest([id])[..8]);
        }
        self.path.join(if rank == 0 { format!("{name}.v") } else { format!("{name}_part{}.v", rank + 1) })
    }

    pub fn has(&self, path: &Path) -> bool {
        self.files.contains_key(path)
    }

    pub fn has_work(&self) -> bool {
        self.files.values().any(File::is_edited)
    }

    /// The text of a file that is more than an untouched stub.
    pub fn edited(&self, path: &Path) -> Option<&str> {
        self.files.get(path).filter(|file| file.is_edited()).map(|file| &*file.text)
    }

    pub fn stubs(&self) -> impl Iterator<Item = (&PathBuf, &Stub)> {
        self.files.iter().filter_map(|(path, file)| Some((path, file.stub.as_ref()?)))
    }

    /// The user's work on this statement, in any file.
    pub fn work_on(&self, goal: &Goal) -> Vec<Work> {
        let stubs = self.stubs().filter(|(_, stub)| !stub.is_untouched() && stub.has_statement_of(goal));
        stubs.map(|(_, stub)| stub.work.clone()).collect()
    }

    /// Removes a stub, unless it has been edited since the folder was read.
    pub fn remove(&self, path: &Path) {
        if File::read(path).is_some_and(|file| !file.is_edited()) {
            drop(fs::remove_file(path));
            // This fails, as it should, unless the folder is empty.
            drop(fs::remove_dir(&self.path));
        }
    }
}

/// Makes the file state today's goal around the user's work. A file that cannot be taken apart is left as it is.
///
/// Where nobody has worked on the file, it gets `proof`, which the user wrote for the same statement elsewhere.
pub fn refresh(path: &Path, heading: &Heading, goal: &Goal, proof: Option<&Work>) -> Result<(), Failure> {
    let file = File::read(path);
    let work = match &file {
        None if path.symlink_metadata().is_ok() => return Ok(()),
        Some(edited) if edited.is_edited() => {
            // Moved lines alone are no reason to touch a file that is under version control.
            let outdated = edited.stub.as_ref().filter(|stub| !stub.states(goal));
            let Some(work) = outdated.and_then(|stub| stub.work_for(goal).ok()) else { return Ok(()) };
            work
        }
        _ => proof.cloned().unwrap_or_default(),
    };
    let text = render(heading, goal, &work);
    if file.is_some_and(|file| file.text == text) { Ok(()) } else { disk::replace(path, &text, Worth::Precious) }
}
