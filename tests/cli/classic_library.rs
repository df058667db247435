//! Programs trust the contracts of the built-in classic modules, so those with bodies are proved here.

use crate::Folder;

#[test]
fn the_built_in_modules_verify() {
    let library = concat!(env!("CARGO_MANIFEST_DIR"), "/frontend/whiley/library");
    Folder::with(&[]).run(&["verify", "--no-cache", "--dialect", "classic", library]).expect(0, "verified");
}
