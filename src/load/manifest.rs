//! `wy.toml`.

use std::collections::BTreeMap;
use std::num::NonZeroU64;
use std::path::{Component, Path, PathBuf};

use glob::{MatchOptions, Pattern};
use serde::Deserialize;

use super::walk::MANIFEST;
use super::walk::walk;
use crate::base::failure::Failure;
use crate::base::paths::shown;
use crate::base::text;
use crate::settings::is_time_limit;

#[derive(Debug)]
pub struct Manifest {
    /// The folder of the sources, relative to the package's.
    pub source: PathBuf,
    includes: Vec<Pattern>,
    /// Names and exact versions.
    pub dependencies: BTreeMap<String, String>,
    pub defaults: Defaults,
}

/// A package's defaults for the flags of the same names.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Defaults {
    #[serde(default, deserialize_with = "names")]
    pub provers: Option<Vec<String>>,
    pub timeout: Option<f64>,
    pub steps: Option<NonZeroU64>,
    #[serde(default)]
    pub termination: bool,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct File {
    build: Build,
    dependencies: BTreeMap<String, String>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Build {
    whiley: Layout,
    why3: Defaults,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Layout {
    source: Option<String>,
    #[serde(deserialize_with = "names")]
    includes: Option<Vec<String>>,
}

/// Reads `["a", "b"]` or `"a,b"`.
fn names<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<Option<Vec<String>>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "expected a string or a list of strings")]
    enum Names {
        Joined(String),
        Listed(Vec<String>),
    }
    Ok(Some(match Names::deserialize(deserializer)? {
        Names::Joined(names) => names.split(',').map(|name| name.trim().to_owned()).collect(),
        Names::Listed(names) => names,
    }))
}

impl Manifest {
    /// The manifest of a folder, if it is a package.
    pub fn of_folder(folder: &Path) -> Result<Option<Manifest>, Failure> {
        let path = folder.join(MANIFEST);
        path.is_file().then(|| Manifest::parse(&text::read(&path)?, &shown(&path))).transpose()
    }

    pub fn parse(text: &str, name: &str) -> Result<Manifest, Failure> {
        let File { build, dependencies } = toml::from_str(text).map_err(|error| {
            let line = error.span().map_or(1, |span| text::line_of(text, span.start));
            Failure::invalid(format!("{name}:{line}: {}", error.message()))
        })?;
        if !build.why3.timeout.is_none_or(is_time_limit) {
            return Err(Failure::invalid(format!("{name}: `timeout` must be above 0, up to 1000000")));
        }
        let source = build.whiley.source.unwrap_or_else(|| "src".to_owned()).replace('\\', "/");
        // A leading `/` means the package's own folder.
        let is_step = |part: &Component| !matches!(part, Component::RootDir | Component::CurDir);
        let source = Path::new(&source).components().filter(is_step).collect();
        let includes = build.whiley.includes.unwrap_or_else(|| vec!["**/*.whiley".to_owned()]);
        let pattern = |text: &String| {
            Pattern::new(text).map_err(|error| Failure::invalid(format!("{name}: bad `includes`: {}", error.msg)))
        };
        let includes = includes.iter().map(pattern).collect::<Result<_, _>>()?;
        Ok(Manifest { source, includes, dependencies, defaults: build.why3 })
    }

    /// Whether a path below the folder of the sources is one of them.
    pub fn includes(&self, relative: &Path) -> bool {
        let options = MatchOptions { require_literal_separator: true, ..MatchOptions::new() };
        let spellings = [relative.to_owned(), relative.with_extension("")];
        self.includes.iter().any(|pattern| spellings.iter().any(|path| pattern.matches_path_with(path, options)))
    }

    /// The sources of the package in this folder.
    pub fn files(&self, root: &Path) -> Result<Vec<PathBuf>, Failure> {
        let base = root.join(&self.source);
        if !base.is_dir() {
            let message = format!("no Whiley file found: the package's source folder {} is missing", shown(&base));
            return Err(
                Failure::invalid(message).with_note(format!("`source` under [build.whiley] in {MANIFEST} names it"))
            );
        }
        let mut files = walk(&base)?.files;
        files.retain(|file| file.strip_prefix(&base).is_ok_and(|relative| self.includes(relative)));
        Ok(files)
    }
}
