//! Tests of the crates as libraries, a module for each topic.

mod layout;
mod released;
mod verifying;
