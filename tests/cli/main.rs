//! Tests of the `wy-why` command, a module for each topic. They share one binary because each binary links slowly.

mod folder;
mod tools;

mod broken_tools;
mod cache;
mod packages;
mod programs;
mod provers;

use folder::{Folder, Outcome};
