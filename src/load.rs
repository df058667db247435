//! From paths to the source files of programs: packages, dependencies and encodings.

mod library;
pub(crate) mod manifest;
pub(crate) mod project;
mod source;
mod start;
pub(crate) mod walk;
mod watched;

pub use project::{Project, Unsaved, load, load_with};
pub use start::start_package;
pub use watched::{Stamps, Watched};
