//! From a project to verdicts. `rounds` has the order of the stages.

mod cross_check;
mod escalate;
pub(crate) mod examine;
mod findings;
pub(crate) mod job;
pub(crate) mod progress;
mod quick;
pub(crate) mod record;
mod refute;
pub(crate) mod residual;
mod rounds;
mod summary;
mod timings;
