//! The files whose change may change a program.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::project::Project;
use super::walk::{MANIFEST, walk};
use crate::base::paths::absolute;
use crate::settings::Input;

/// The date and size of each file, if it is there.
pub type Stamps = BTreeMap<PathBuf, Option<(SystemTime, u64)>>;

/// All that has ever been part of the program, so that a file which goes and comes back is seen.
#[derive(Default)]
pub struct Watched {
    /// Each path, and whether every source file below it counts.
    paths: BTreeMap<PathBuf, bool>,
}

impl Watched {
    /// Adds what the input names, and the projects that were loaded from it.
    pub fn follow(&mut self, input: &Input, projects: &[Project]) {
        let mut add = |path: &Path, is_deep: bool| *self.paths.entry(absolute(path)).or_default() |= is_deep;
        input.paths.iter().chain(&input.reading.libraries).for_each(|path| add(path, true));
        for project in projects {
            let manifest = project.root.join(MANIFEST);
            add(&project.root, project.is_whole || manifest.exists());
            add(&manifest, false);
            project.sources.iter().for_each(|(_, file)| add(Path::new(&file.path), false));
        }
    }

    pub fn stamps(&self) -> Stamps {
        let folders = self.paths.iter().filter(|(path, is_deep)| **is_deep && path.is_dir());
        let found = folders.filter_map(|(folder, _)| walk(folder).ok()).flat_map(|found| [found.files, found.packages]);
        let stamp = |path: &Path| path.metadata().and_then(|metadata| Ok((metadata.modified()?, metadata.len()))).ok();
        found.flatten().chain(self.paths.keys().cloned()).map(|path| (path.clone(), stamp(&path))).collect()
    }

    /// The folders in which a change may happen, each with whether it may happen further down too.
    pub fn folders(&self) -> BTreeMap<PathBuf, bool> {
        let mut folders: BTreeMap<PathBuf, bool> = BTreeMap::new();
        for (path, is_deep) in &self.paths {
            let is_folder = path.is_dir();
            let folder = if is_folder { path } else { path.parent().unwrap_or(path) };
            *folders.entry(folder.to_owned()).or_default() |= is_folder && *is_deep;
        }
        folders
    }
}
