//! From the paths that the user names to the source files of programs.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use frontend::source::{Origin, SourceFile, Sources};

use super::manifest::{Defaults, Manifest};
use super::walk::{MANIFEST, is_source, module_name, walk};
use super::{library, source};
use crate::base::failure::Failure;
use crate::base::paths::{absolute, shown};
use crate::base::text;
use crate::settings::Input;

/// One program: a package, or the files of a folder that belong to no package.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Project {
    /// The absolute path of the folder that holds `.wy-why/` and `proofs/`.
    pub root: PathBuf,
    pub sources: Sources,
    /// What `[build.why3]` says.
    pub(crate) defaults: Defaults,
    /// Whether the user named all of the root, and not just some files in it.
    pub(crate) is_whole: bool,
}

/// Whether the two have the same files, with the same text, and the same defaults.
impl PartialEq for Project {
    fn eq(&self, other: &Project) -> bool {
        let [ours, theirs] = [self, other].map(|it| it.sources.iter().map(|(_, file)| (&file.path, &file.text)));
        self.defaults == other.defaults && ours.eq(theirs)
    }
}

/// Text that an editor holds in place of what is on disk, by absolute path.
pub type Unsaved = BTreeMap<PathBuf, String>;

/// Reads what the input names. Each package is a program of its own; there is at least one program.
pub fn load(input: &Input) -> Result<Vec<Project>, Failure> {
    load_with(input, &Unsaved::new())
}

/// Like [`load`], for an editor.
pub fn load_with(input: &Input, unsaved: &Unsaved) -> Result<Vec<Project>, Failure> {
    let mut plans = Plans { plans: Vec::new(), unsaved };
    if input.paths.is_empty() {
        let here = absolute(Path::new("."));
        let root = enclosing_package(&here).ok_or_else(|| {
            Failure::invalid(format!("no PATH was given, and there is no {MANIFEST} in this folder or above it"))
                .with_note("name a file or a folder, such as `.`, or start a package with `wy-why init`")
        })?;
        plans.add_path(root)?;
    }
    for path in &input.paths {
        plans.add_path(&absolute(path))?;
    }
    let mut libraries = Vec::new();
    for path in &input.reading.libraries {
        libraries.extend(library::read(&absolute(path))?);
    }
    plans.plans.into_iter().filter(|plan| !plan.chosen.is_empty()).map(|plan| plan.read(&libraries, unsaved)).collect()
}

fn enclosing_package(path: &Path) -> Option<&Path> {
    path.ancestors().find(|folder| folder.join(MANIFEST).is_file())
}

/// The files of one project, before any is read.
struct Plan {
    root: PathBuf,
    package: Option<Manifest>,
    /// The files that the user named, each with the folder that its module's name starts from.
    chosen: BTreeMap<PathBuf, PathBuf>,
    is_whole: bool,
}

struct Plans<'a> {
    plans: Vec<Plan>,
    unsaved: &'a Unsaved,
}

impl Plans<'_> {
    fn add_path(&mut self, path: &Path) -> Result<(), Failure> {
        if self.unsaved.contains_key(path) {
            return self.add_file(path);
        }
        let metadata = fs::metadata(path).map_err(|e| Failure::invalid(format!("cannot read {}: {e}", shown(path))))?;
        if !metadata.is_dir() {
            return match path.parent() {
                _ if is_source(path) => self.add_file(path),
                Some(folder) if path.ends_with(MANIFEST) => self.add_path(folder),
                _ => Err(Failure::invalid(format!("{} is neither a .whiley file nor a folder", shown(path)))),
            };
        }
        match self.add_folder(path)? {
            0 => Err(Failure::invalid(format!("no Whiley file found in {}", shown(path)))),
            _ => Ok(()),
        }
    }

    fn add_file(&mut self, file: &Path) -> Result<(), Failure> {
        let folder = file.parent().unwrap_or(file);
        let plan = self.plan(enclosing_package(folder).unwrap_or(folder))?;
        let sources = plan.package.as_ref().map(|package| plan.root.join(&package.source));
        let base = sources.filter(|sources| file.starts_with(sources)).unwrap_or_else(|| folder.to_owned());
        plan.chosen.insert(file.to_owned(), base);
        Ok(())
    }

    /// Gives the number of files found.
    fn add_folder(&mut self, folder: &Path) -> Result<usize, Failure> {
        let found = walk(folder)?;
        let mut count = 0;
        for package in &found.packages {
            count += self.add_folder(package)?;
        }
        if let Some(root) = enclosing_package(folder) {
            let plan = self.plan(root)?;
            let base = plan.package.as_ref().map_or_else(PathBuf::new, |package| root.join(&package.source));
            if folder == root || base.starts_with(folder) || folder.starts_with(&base) {
                plan.is_whole |= !folder.starts_with(&base) || folder == base;
                let files = plan.package_files()?.into_iter().filter(|file| folder == root || file.starts_with(folder));
                let files: Vec<_> = files.map(|file| (file, base.clone())).collect();
                count += files.len();
                plan.chosen.extend(files);
                return Ok(count);
            }
        }
        count += found.files.len();
        let plan = self.plan(folder)?;
        plan.is_whole = true;
        plan.chosen.extend(found.files.into_iter().map(|file| (file, folder.to_owned())));
        Ok(count)
    }

    fn plan(&mut self, root: &Path) -> Result<&mut Plan, Failure> {
        let index = self.plans.iter().position(|plan| plan.root == root).unwrap_or(self.plans.len());
        if index == self.plans.len() {
            let package = Manifest::of_folder(root)?;
            self.plans.push(Plan { root: root.to_owned(), package, chosen: BTreeMap::new(), is_whole: false });
        }
        Ok(&mut self.plans[index])
    }
}

impl Plan {
    fn package_files(&self) -> Result<Vec<PathBuf>, Failure> {
        self.package.as_ref().map_or(Ok(Vec::new()), |package| package.files(&self.root))
    }

    fn read(self, libraries: &[SourceFile], unsaved: &Unsaved) -> Result<Project, Failure> {
        let mut modules = Modules { files: Vec::new(), names: BTreeMap::new(), unsaved };
        for (file, base) in &self.chosen {
            modules.read(file, base, Origin::User)?;
        }
        let mut loose_folders: BTreeSet<&PathBuf> = self.chosen.values().collect();
        if let Some(package) = &self.package {
            let base = self.root.join(&package.source);
            loose_folders.remove(&base);
            for file in self.package_files()? {
                modules.read(&file, &base, Origin::Imported)?;
            }
        }
        if self.package.is_some() || !self.is_whole {
            loose_folders.into_iter().try_for_each(|folder| modules.read_neighbours(folder))?;
        }
        libraries.iter().for_each(|file| modules.add_unless_hidden(file.clone()));
        for (name, version) in self.package.iter().flat_map(|package| &package.dependencies) {
            library::read_dependency(name, version)?.into_iter().for_each(|file| modules.add_unless_hidden(file));
        }
        let mut sources = Sources::default();
        for file in modules.files {
            sources.add(file);
        }
        let defaults = self.package.map(|package| package.defaults).unwrap_or_default();
        Ok(Project { root: self.root, sources, defaults, is_whole: self.is_whole })
    }
}

/// Source files, at most one for each module's name. The first to claim a name hides the others.
struct Modules<'a> {
    files: Vec<SourceFile>,
    names: BTreeMap<Vec<String>, usize>,
    unsaved: &'a Unsaved,
}

impl Modules<'_> {
    fn add_unless_hidden(&mut self, file: SourceFile) {
        if !self.names.contains_key(&file.module) {
            self.names.insert(file.module.clone(), self.files.len());
            self.files.push(file);
        }
    }

    fn read(&mut self, path: &Path, base: &Path, origin: Origin) -> Result<(), Failure> {
        let module = module_name(path.strip_prefix(base).unwrap_or(path));
        match self.names.get(&module) {
            Some(&other) if origin == Origin::User => {
                let (first, second, name) = (&self.files[other].path, shown(path), module.join("::"));
                return Err(Failure::invalid(format!("{first} and {second} are both the module `{name}`")));
            }
            Some(_) => {}
            None => {
                let text =
                    self.unsaved.get(path).map_or_else(|| source::read(path), |text| Ok(text::normalised(text)))?;
                self.add_unless_hidden(SourceFile::new(shown(path), module, text, origin));
            }
        }
        Ok(())
    }

    /// Reads what the files so far may import from a folder, which can be as large as a home folder.
    fn read_neighbours(&mut self, folder: &Path) -> Result<(), Failure> {
        let mut tried = BTreeSet::new();
        let mut next = 0;
        while let Some(file) = self.files.get(next) {
            next += 1;
            let language = frontend::language_of(file);
            let names: Vec<String> = language.module_prefixes(&file.text).into_iter().map(str::to_owned).collect();
            for name in names.into_iter().filter(|name| tried.insert(name.clone())) {
                let (file, below) = (folder.join(format!("{name}.{}", language.extension())), folder.join(name));
                let mut found = if below.is_dir() { walk(&below)?.files } else { Vec::new() };
                found.extend((file.is_file() || self.unsaved.contains_key(&file)).then_some(file));
                found.iter().try_for_each(|file| self.read(file, folder, Origin::Imported))?;
            }
        }
        Ok(())
    }
}
