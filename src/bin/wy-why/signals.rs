//! Ending on a signal with nothing left behind, and lending the terminal to another program.

use std::process::{Command, ExitStatus};
use std::sync::atomic::{AtomicBool, Ordering};
use std::{io, thread};

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use signal_hook::iterator::Signals;

/// Whether another program has the terminal, so that Ctrl-C is meant for it.
static IS_LENT: AtomicBool = AtomicBool::new(false);

pub fn clean_up_on_signals() {
    // A handler with no thread behind it would swallow the signal.
    let (sender, handlers) = std::sync::mpsc::channel();
    if thread::Builder::new().spawn(move || handlers.recv().map(clean_up_on)).is_ok() {
        drop(Signals::new([SIGINT, SIGQUIT, SIGTERM].into_iter().chain(hang_up())).map(|signals| sender.send(signals)));
    }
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
    wy_why::abandon_all();
    drop(signal_hook::low_level::emulate_default_handler(signal));
    std::process::exit(128 + signal);
}

/// Runs a program on the user's terminal, with no limits, and leaves Ctrl-C to it.
pub fn run_attached(command: &mut Command) -> io::Result<ExitStatus> {
    IS_LENT.store(true, Ordering::SeqCst);
    let status = command.status();
    IS_LENT.store(false, Ordering::SeqCst);
    status
}
