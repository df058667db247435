//! What must go when wy-why does, even on a signal: process groups and temporary folders.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::{fs, io, thread};

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use signal_hook::iterator::Signals;
use tempfile::TempDir;

use crate::report::Failure;

struct Leftovers {
    groups: BTreeSet<u32>,
    folders: BTreeSet<PathBuf>,
}

static LEFTOVERS: Mutex<Leftovers> = Mutex::new(Leftovers { groups: BTreeSet::new(), folders: BTreeSet::new() });
/// Whether another program has the terminal, so that Ctrl-C is meant for it.
static IS_LENT: AtomicBool = AtomicBool::new(false);

fn leftovers() -> MutexGuard<'static, Leftovers> {
    static WATCH: Once = Once::new();
    WATCH.call_once(|| {
        if let Ok(signals) = Signals::new([SIGINT, SIGQUIT, SIGTERM].into_iter().chain(hang_up())) {
            thread::spawn(move || clean_up_on(signals));
        }
    });
    LEFTOVERS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The signal of a lost terminal, unless `nohup` has had it ignored.
#[allow(unsafe_code)]
fn hang_up() -> Option<i32> {
    // SAFETY: all zeroes is a valid `sigaction`, and with no new action the call only reads the present one.
    let present = unsafe {
        let mut present: libc::sigaction = std::mem::zeroed();
        libc::sigaction(SIGHUP, std::ptr::null(), &mut present);
        present
    };
    (present.sa_sigaction != libc::SIG_IGN).then_some(SIGHUP)
}

fn clean_up_on(mut signals: Signals) {
    let is_ours = |&signal: &i32| signal != SIGINT || !IS_LENT.load(Ordering::SeqCst);
    let Some(signal) = signals.forever().find(is_ours) else { return };
    // The lock is never given back, so no thread starts anything more or reports on a killed prover.
    let leftovers = leftovers();
    leftovers.groups.iter().copied().for_each(signal_group);
    for folder in &leftovers.folders {
        // A dying process, or one of our threads, may still add a file.
        let _ = (0..20).find(|_| fs::remove_dir_all(folder).is_ok());
    }
    drop(signal_hook::low_level::emulate_default_handler(signal));
    std::process::exit(128 + signal);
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

/// Leaves Ctrl-C to the program that `work` runs on the terminal.
pub fn in_foreground<T>(work: impl FnOnce() -> T) -> T {
    IS_LENT.store(true, Ordering::SeqCst);
    let result = work();
    IS_LENT.store(false, Ordering::SeqCst);
    result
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
