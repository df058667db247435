//! What must go when wy-why does, even on a signal: process groups and temporary folders.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{fs, io};

use tempfile::TempDir;

use super::failure::Failure;

struct Leftovers {
    groups: BTreeSet<u32>,
    folders: BTreeSet<PathBuf>,
}

static LEFTOVERS: Mutex<Leftovers> = Mutex::new(Leftovers { groups: BTreeSet::new(), folders: BTreeSet::new() });

fn leftovers() -> MutexGuard<'static, Leftovers> {
    LEFTOVERS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Kills every process and removes every temporary folder that wy-why has made, for a client that is about to end, as
/// on a signal. From then on, whatever would start or end one waits for ever, so no killed prover is reported on.
pub fn abandon_all() {
    let leftovers = leftovers();
    leftovers.groups.iter().copied().for_each(signal_group);
    for folder in &leftovers.folders {
        // A dying process, or one of our threads, may still add a file.
        let _ = (0..20).find(|_| fs::remove_dir_all(folder).is_ok());
    }
    std::mem::forget(leftovers);
}

/// Starts a process that leads a group of its own, and gives the group's id.
pub(super) fn register_group(start: impl FnOnce() -> io::Result<duct::Handle>) -> io::Result<(duct::Handle, u32)> {
    let mut leftovers = leftovers();
    let handle = start()?;
    let group = handle.pids()[0];
    leftovers.groups.insert(group);
    Ok((handle, group))
}

pub(super) fn kill_group(group: u32) {
    leftovers().groups.remove(&group);
    signal_group(group);
}

#[allow(unsafe_code)]
fn signal_group(group: u32) {
    // SAFETY: the call takes no pointer, and the group is one that we made.
    unsafe { libc::killpg(group as libc::pid_t, libc::SIGKILL) };
}

/// A temporary folder.
pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Result<Scratch, Failure> {
        let mut leftovers = leftovers();
        let folder = tempfile::Builder::new().prefix("wy-why-").tempdir().map_err(|error| {
            Failure::error(format!("cannot make a temporary folder: {error}")).with_note("TMPDIR says where they go")
        })?;
        leftovers.folders.insert(folder.path().to_owned());
        Ok(Scratch(folder))
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let mut leftovers = leftovers();
        drop(fs::remove_dir_all(self.path()));
        leftovers.folders.remove(self.path());
    }
}
