//! Work that must end in a report, even if it panics.

use std::panic::{self, AssertUnwindSafe};

use wy_why::Failure;

/// The panic has printed its own message.
pub fn catching<T>(work: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    let fault = |_| Err(Failure::error("wy-why stopped on an internal fault; please report it with the program"));
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(fault)
}
