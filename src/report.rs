//! What a request found, in a form that no longer needs the program.

pub(crate) mod content;
mod forms;
mod human;
mod manual;
pub(crate) mod place;
mod sarif;

pub use content::{Assumption, Counterexample, Entry, Goal, GoalStatus, Remark, Report, Severity};
pub use manual::{Explanation, explanation, explanations};
pub use place::Place;
