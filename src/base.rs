//! What every stage stands on: failures, files and child processes.

pub(crate) mod cleanup;
pub(crate) mod digest;
pub(crate) mod disk;
pub(crate) mod failure;
pub(crate) mod paths;
pub(crate) mod process;
pub mod shell;
pub(crate) mod text;
pub(crate) mod tool;
pub(crate) mod workers;
