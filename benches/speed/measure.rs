//! What one command costs.

use std::fmt;
use std::process::{Command, Stdio};
use std::time::Instant;

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    /// The peak of the command or of any one process that it started.
    pub megabytes: f64,
    pub succeeded: bool,
}

impl Cost {
    /// The time of a failure would measure nothing.
    #[track_caller]
    pub fn ok(self) -> Cost {
        assert!(self.succeeded, "a measured command failed");
        self
    }
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.2} s, {:.0} MB", self.seconds, self.megabytes)
    }
}

#[allow(unsafe_code)]
pub fn measure(command: &mut Command) -> Cost {
    let start = Instant::now();
    let started = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().map(|child| child.id());
    let process = started.unwrap_or_else(|error| panic!("cannot start {command:?}: {error}"));
    let mut status = -1;
    // SAFETY: all zeroes is a valid `rusage`, and both pointers outlive the call.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::wait4(process as libc::pid_t, &mut status, 0, &mut usage);
        usage
    };
    Cost { seconds: start.elapsed().as_secs_f64(), megabytes: usage.ru_maxrss as f64 / 1024.0, succeeded: status == 0 }
}

#[track_caller]
pub fn best_of(runs: usize, mut command: impl FnMut() -> Command) -> Cost {
    fastest((0..runs).map(|_| measure(&mut command()).ok()))
}

/// The run that the rest of the machine disturbed least.
pub fn fastest(costs: impl Iterator<Item = Cost>) -> Cost {
    costs.min_by(|one, other| one.seconds.total_cmp(&other.seconds)).expect("at least one run")
}
