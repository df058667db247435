//! WhyML as data, and its printer. Nothing here knows of Whiley.

mod decl;
mod library;
mod linear;
mod names;
mod print;
mod term;

pub use decl::*;
pub use library::{ChunkId, Library};
pub use linear::without_quantifier;
pub use names::{fingerprint, identifier};
pub use term::*;
