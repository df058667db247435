//! Proofs in Coq: the statement of a goal, the user's file for it, and checking the one against the other.

pub(crate) mod check;
pub(crate) mod folder;
pub(crate) mod goal;
mod standalone;
pub(crate) mod stub;
pub(crate) mod toplevel;
pub(crate) mod work;
