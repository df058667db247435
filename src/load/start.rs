//! A new package with one verified function.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use super::walk::MANIFEST;
use crate::base::failure::Failure;
use crate::base::paths::{absolute, shown};

const MAIN: &str = "\
// The larger of two integers.
public function max(int x, int y) -> (int r)
ensures r >= x && r >= y
ensures r == x || r == y:
    if x > y:
        return x
    else:
        return y

public export method test():
    assert max(1, 2) == 2
";

/// Makes the folder a package, and gives the package's name.
pub fn start_package(folder: &Path) -> Result<String, Failure> {
    let root = absolute(folder);
    let (manifest, main) = (root.join(MANIFEST), root.join("src/main.whiley"));
    if manifest.exists() {
        return Err(Failure::invalid(format!("{} is already a package: it has a {MANIFEST}", shown(&root))));
    }
    if !main.exists() {
        create(&main, MAIN)?;
    }
    let name = package_name(&root);
    let settings = format!(
        "[package]\nname = \"{name}\"\nauthors = []\nversion = \"0.1.0\"\n\n[build]\nplatforms = [\"whiley\"]\n"
    );
    create(&manifest, &settings)?;
    Ok(name)
}

/// The folder's name, in the letters that Whiley's tools accept.
fn package_name(root: &Path) -> String {
    let name = root.file_name().map_or("main".into(), |name| name.to_string_lossy());
    name.chars().map(|c| if c.is_ascii_alphanumeric() || c == '-' { c } else { '_' }).collect()
}

/// Never replaces a file, and leaves no half of one.
fn create(path: &Path, text: &str) -> Result<(), Failure> {
    let write = || -> io::Result<()> {
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        File::create_new(path)?.write_all(text.as_bytes()).inspect_err(|_| drop(fs::remove_file(path)))
    };
    write().map_err(|error| Failure::error(format!("cannot write {}: {error}", shown(path))))
}
