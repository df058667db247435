//! Tests of the `wy-why` command, a module for each topic. They share one binary because each binary links slowly.

mod folder;

mod packages;

use folder::{Folder, Outcome};
