//! `wy-why init`: a new package with one verified function.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use crate::console::Stream;
use crate::project::{MANIFEST, absolute, shown};
use crate::report::{Failure, Status};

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

pub fn init(folder: Option<&Path>) -> Result<Status, Failure> {
    let root = absolute(folder.unwrap_or(Path::new(".")));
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
    let path = folder.map(|_| format!(" {}", crate::shell::quote(&shown(&root)))).unwrap_or_default();
    Stream::Stdout.line(&format!("created the package {name}; prove it with: wy-why verify{path}"));
    Ok(Status::Ok)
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
