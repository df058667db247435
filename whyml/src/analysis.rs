//! What can be read off the core program without a prover.

mod dependencies;
mod effects;
mod measures;
mod patterns;
mod recursion;

pub use dependencies::{Dependencies, Item};
pub use effects::{Effects, Fields, Reads, Writes, acts, cell_types};
pub use measures::{Measure, Quantity, Relation, loop_measures, relations};
pub use patterns::*;
pub use recursion::Recursion;
