//! The files of theories/, which the binary carries with it, and the names of the programs put beside them.

use std::collections::BTreeSet;
use std::path::Path;

use include_dir::{Dir, File, include_dir};

use crate::base::digest::digest;
use crate::base::failure::Failure;
use crate::base::{disk, text};

static THEORIES: Dir = include_dir!("$CARGO_MANIFEST_DIR/theories");

/// Tells Why3 how to write tasks for a prover.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Driver {
    /// One of theories/drivers/.
    BuiltIn(String),
    /// One of Why3's own.
    Stock(String),
    File {
        path: String,
        text: String,
    },
}

impl Driver {
    pub fn named(name: &str) -> Result<Driver, Failure> {
        if name.contains('/') {
            return Ok(Driver::File { path: name.to_owned(), text: text::read(Path::new(name))? });
        }
        Ok(Some(Driver::built_in(name)).filter(|own| own.text().is_some()).unwrap_or(Driver::Stock(name.to_owned())))
    }

    pub fn built_in(name: &str) -> Driver {
        Driver::BuiltIn(name.to_owned())
    }

    pub fn text(&self) -> Option<&str> {
        match self {
            Driver::BuiltIn(name) => THEORIES.get_file(format!("drivers/{name}.drv"))?.contents_utf8(),
            Driver::Stock(_) => None,
            Driver::File { text, .. } => Some(text),
        }
    }

    /// What Why3 calls it, given the folder that the library was written to.
    pub fn argument(&self, library: &str) -> String {
        match self {
            Driver::BuiltIn(name) => format!("{library}/drivers/{name}.drv"),
            Driver::Stock(name) | Driver::File { path: name, .. } => name.clone(),
        }
    }

    /// Whether its tasks mean the same with theories/signatures/ as with Why3's standard library.
    ///
    /// A Coq proof needs more: the very names that it will see when a session is replayed.
    pub(super) fn suits_signatures(&self) -> bool {
        matches!(self, Driver::BuiltIn(name) if name != "coq")
    }
}

fn files_in(folder: &'static Dir) -> Vec<&'static File<'static>> {
    folder.files().chain(folder.dirs().flat_map(files_in)).collect()
}

fn write(folder: &'static Dir, target: &Path) -> Result<(), Failure> {
    files_in(folder).iter().try_for_each(|file| disk::write(&target.join(file.path()), file.contents()))
}

pub(super) fn write_all(target: &Path) -> Result<(), Failure> {
    write(&THEORIES, target)
}

/// Writes the theories that programs use to `target`/whiley, and the drivers to `target`/drivers.
pub fn write_for_users(target: &Path) -> Result<(), Failure> {
    ["whiley", "drivers"].iter().filter_map(|name| THEORIES.get_dir(name)).try_for_each(|folder| write(folder, target))
}

/// Changes with any theory or driver.
pub fn stamp() -> String {
    digest(files_in(&THEORIES).iter().map(|file| file.contents()))
}

/// Gives each program of a run a name for its WhyML file: `program`, and the name of its folder for any other.
#[derive(Default)]
pub struct FileNames(BTreeSet<String>);

impl FileNames {
    pub fn next(&mut self, root: &Path) -> String {
        let folder = root.file_name().unwrap_or_default().to_string_lossy();
        let folder = folder.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_");
        let numbered = (2_u32..).map(|number| format!("program_{folder}_{number}"));
        let mut names = ["program".to_owned(), format!("program_{folder}")].into_iter().chain(numbered);
        names.find(|name| self.0.insert(name.clone())).unwrap_or_default()
    }
}
