//! WhyML as data, and its printer. Nothing here knows of Whiley.

mod decl;
mod library;
mod names;
mod print;
mod term;

pub use decl::*;
pub use library::{ChunkId, Library};
pub use names::{fingerprint, identifier};
pub use term::*;
