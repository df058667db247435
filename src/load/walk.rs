//! Finding source files, and naming their modules.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::base::failure::Failure;
use crate::base::paths::shown;

pub const MANIFEST: &str = "wy.toml";

pub fn is_source(path: &Path) -> bool {
    frontend::language_for(path).is_some()
}

/// The module that a relative path stands for.
pub fn module_name(relative: &Path) -> Vec<String> {
    relative.with_extension("").iter().map(|part| part.to_string_lossy().into_owned()).collect()
}

#[derive(Default)]
pub struct Found {
    pub files: Vec<PathBuf>,
    /// Packages below the folder. Their files are not among `files`.
    pub packages: Vec<PathBuf>,
}

/// The Whiley files below a folder, in order of name, but for those with a hidden name on their path.
///
/// Symbolic links are followed, but only to a folder that is not reached without them, and to each only once.
pub fn walk(folder: &Path) -> Result<Found, Failure> {
    let mut found = Found::default();
    let real_folder = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
    let mut linked = HashSet::new();
    let mut is_new = |link: &Path| {
        link.canonicalize().is_ok_and(|target| {
            !target.starts_with(&real_folder) && !real_folder.starts_with(&target) && linked.insert(target)
        })
    };
    let mut entries = WalkDir::new(folder).min_depth(1).follow_links(true).sort_by_file_name().into_iter();
    while let Some(entry) = entries.next() {
        let entry = match entry {
            Ok(entry) => entry,
            Err(error) => {
                let path = error.path().unwrap_or(folder);
                let cause = error.io_error().filter(|_| !is_hidden(path) && (is_source(path) || !path.is_symlink()));
                match cause {
                    Some(cause) => return Err(Failure::invalid(format!("cannot read {}: {cause}", shown(path)))),
                    None => continue,
                }
            }
        };
        let path = entry.path();
        if !entry.file_type().is_dir() {
            found.files.extend((is_source(path) && !is_hidden(path)).then(|| path.to_owned()));
        } else if is_hidden(path) || (entry.path_is_symlink() && !is_new(path)) {
            entries.skip_current_dir();
        } else if path.join(MANIFEST).is_file() {
            found.packages.push(path.to_owned());
            entries.skip_current_dir();
        }
    }
    Ok(found)
}

pub fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}
