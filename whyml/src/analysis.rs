//! What can be read off the core program without a prover.

mod circles;
mod dependencies;
mod instances;
mod measures;
mod patterns;
mod recursion;
mod state;
mod writes;

pub use circles::Circles;
pub use dependencies::Dependencies;
pub use instances::Instances;
pub use measures::{Measure, Quantity, Relation, loop_measures, relations};
pub use patterns::*;
pub use recursion::Recursion;
pub use state::{Fields, Instance, Reads, StateReads};
pub use writes::{StateWrites, Writes, acts};
pub use wy_why_core::program::Item;
