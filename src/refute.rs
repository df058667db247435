//! Inputs that were seen to break an obligation.
//!
//! Candidates come from a prover's model, from a seeded search, and from the program's own `test` and `main`. One
//! that fails is shrunk and written in the program's language. It counts only once that text has been compiled and
//! run, as `wy-why run --eval` would, and has failed in the same place.

mod blame;
pub(crate) mod finder;
mod generate;
mod model;
mod search;
mod shrink;
pub(crate) mod snippet;
mod stage;
mod vocabulary;
