//! From WhyML to answers: having Why3 write tasks, asking the automatic provers, and keeping what they said.

pub(crate) mod answer;
pub(crate) mod cache;
pub(crate) mod config;
pub(crate) mod conversation;
pub(crate) mod labels;
pub(crate) mod plan;
pub(crate) mod prover;
pub(crate) mod smt;
pub(crate) mod theories;
pub(crate) mod why3;
