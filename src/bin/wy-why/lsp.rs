//! The language server: static errors as the user types, and proofs on open and save.

mod position;
mod problems;
mod proofs;
mod server;
mod symbols;
mod uri;

pub use server::serve;
