//! Tests of the `wy-why` command, a module for each topic. They share one binary because each binary links slowly.

mod folder;
mod stability;
mod terminal;
mod tools;

mod broken_tools;
mod cache;
mod classic_library;
mod coq;
mod counterexamples;
mod editor;
mod explain;
mod fuzz;
mod memory;
mod packages;
mod programs;
mod provers;
mod reports;
mod run;
mod sessions;
mod theories;
mod tutorial;
mod watch;

use folder::{Folder, Outcome};
