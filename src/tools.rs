//! Why3, the provers and Coq: testing them, and installing them.

mod alt_ergo;
mod doctor;
mod install;
mod terminal;

pub use doctor::{Finding, examine};
pub use install::{Missing, is_installed};
pub use terminal::Runner;
