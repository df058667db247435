//! How a client follows a verification, and stops it.

use std::sync::atomic::{AtomicBool, Ordering};

/// Each program of a request gives one `Started`, then any number of `Planned` and `Stepped`, then one `Finished`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// A program without static errors goes to the provers.
    Started,
    /// This many more steps lie ahead.
    Planned(usize),
    /// One step is done.
    Stepped,
    Finished,
}

/// Its methods are called from any of the threads that work. `()` hears nothing and never cancels.
pub trait Observer: Sync {
    fn hear(&self, _event: Event) {}

    /// Soon after this is true, the request ends in a failure, and no prover is left running.
    fn is_cancelled(&self) -> bool {
        false
    }
}

impl Observer for () {}

/// Cancels once it is set.
impl Observer for AtomicBool {
    fn is_cancelled(&self) -> bool {
        self.load(Ordering::Relaxed)
    }
}

impl<F: Fn(Event) + Sync> Observer for F {
    fn hear(&self, event: Event) {
        self(event);
    }
}
