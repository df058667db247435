//! Why3 sessions: folders that someone with only Why3 and the provers can audit.

mod configuration;
mod contents;
mod errors;
mod export;
mod first_format;
mod folder;
mod formats;
mod page;
mod replay;
mod rerun;
mod scripts;
mod tree;
mod xml;

pub use export::export;
pub use folder::{ide, own_folder};
pub use replay::replay;
