//! Other people's modules: dependencies and `--lib`. Zips are read in memory.

use std::fs::File;
use std::io::BufReader;
use std::path::{Path, PathBuf};

use frontend::source::{Origin, SourceFile};
use zip::ZipArchive;

use super::manifest::Manifest;
use super::source;
use super::walk::{MANIFEST, is_hidden, is_source, module_name, walk};
use crate::base::failure::Failure;
use crate::base::paths::shown;
use crate::base::text;
use crate::base::text::Decoded;

const MAX_ZIP_ENTRIES: usize = 100_000;
/// Bounds the zip itself, and its sources once unpacked.
const MAX_ZIP_MEGABYTES: usize = 128;

pub fn read_dependency(name: &str, version: &str) -> Result<Vec<SourceFile>, Failure> {
    let file = format!("{name}-v{version}.zip");
    if file.contains(['/', '\\']) {
        return Err(Failure::invalid(format!(
            "{MANIFEST}: the dependency `{name}` has a slash in its name or version"
        )));
    }
    let home = std::env::var_os("WHILEYHOME").filter(|home| !home.is_empty()).map(PathBuf::from);
    let home = home.unwrap_or_else(|| std::env::home_dir().unwrap_or_default().join(".whiley"));
    let path = home.join("repository").join(file);
    if !path.exists() {
        let message = format!("the dependency {name} {version} is missing: looked for {}", path.display());
        let fix = "build the package once with Whiley's own `wy build`, which fetches it, or set WHILEYHOME";
        return Err(Failure::invalid(message).with_note(fix));
    }
    read(&path)
}

/// The modules of a folder, a package, a single file or a zip.
pub fn read(path: &Path) -> Result<Vec<SourceFile>, Failure> {
    let (base, files) = if path.is_dir() {
        match Manifest::of_folder(path)? {
            Some(package) => (path.join(&package.source), package.files(path)?),
            None => (path.to_owned(), walk(path)?.files),
        }
    } else if is_source(path) {
        (path.parent().unwrap_or(path).to_owned(), vec![path.to_owned()])
    } else {
        return Zip::open(path)?.modules();
    };
    let read = |file: &PathBuf| {
        let module = module_name(file.strip_prefix(&base).unwrap_or(file));
        Ok(SourceFile::new(shown(file), module, source::read(file)?, Origin::Library))
    };
    files.iter().map(read).collect()
}

struct Zip {
    archive: ZipArchive<BufReader<File>>,
    name: String,
}

impl Zip {
    fn open(path: &Path) -> Result<Zip, Failure> {
        let name = shown(path);
        let refuse = |cause: String| Failure::invalid(format!("cannot read the library {name}: {cause}"));
        let metadata = path.metadata().map_err(|error| refuse(error.to_string()))?;
        if !metadata.is_file() {
            return Err(refuse("it is not a regular file".to_owned()));
        }
        if metadata.len() > (MAX_ZIP_MEGABYTES as u64) << 20 {
            return Err(refuse(format!("it is larger than the limit of {MAX_ZIP_MEGABYTES} MB")));
        }
        let file = File::open(path).map_err(|error| refuse(error.to_string()))?;
        let archive = ZipArchive::new(BufReader::new(file)).map_err(|error| refuse(error.to_string()))?;
        if archive.len() > MAX_ZIP_ENTRIES {
            return Err(refuse(format!("it has more entries than the limit of {MAX_ZIP_ENTRIES}")));
        }
        Ok(Zip { archive, name })
    }

    fn entry(&mut self, index: usize, name: &str) -> Result<Decoded, Failure> {
        let entry = self.archive.by_index(index);
        text::read_from(entry.map_err(|error| Failure::invalid(format!("cannot read {name}: {error}")))?, name)
    }

    fn manifest(&mut self) -> Result<Option<Manifest>, Failure> {
        let name = format!("{}/{MANIFEST}", self.name);
        let index = self.archive.index_for_name(MANIFEST);
        index.map(|index| Manifest::parse(&self.entry(index, &name)?.text, &name)).transpose()
    }

    fn modules(mut self) -> Result<Vec<SourceFile>, Failure> {
        let package = self.manifest()?;
        let (mut files, mut size) = (Vec::new(), 0);
        for index in 0..self.archive.len() {
            let Some(Ok(entry)) = self.archive.name_for_index(index) else { continue };
            let path = PathBuf::from(entry.replace('\\', "/").trim_start_matches("./").trim_start_matches('/'));
            let relative = match &package {
                Some(package) => path.strip_prefix(&package.source).ok().filter(|path| package.includes(path)),
                None => Some(&*path),
            };
            let Some(relative) = relative.filter(|path| is_source(path) && !is_hidden(path)) else { continue };
            let name = format!("{}/{}", self.name, path.display());
            let text = source::unambiguous(self.entry(index, &name)?, &name)?;
            size += text.len();
            if size > MAX_ZIP_MEGABYTES << 20 {
                let message = format!("{} unpacks to more than the limit of {MAX_ZIP_MEGABYTES} MB", self.name);
                return Err(Failure::invalid(message));
            }
            files.push(SourceFile::new(name, module_name(relative), text, Origin::Library));
        }
        Ok(files)
    }
}
