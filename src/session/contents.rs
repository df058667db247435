//! `contents.json`: what the export found, and so what a replay must cover. Why3 rewrites its own files, and not this.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::{CONFIGURATION, CONTENTS, first_format, not_a_session, read};
use crate::disk::{self, Worth};
use crate::project::shown;
use crate::report::Failure;

pub const FORMAT: u32 = 2;

#[derive(Debug, Serialize, Deserialize)]
pub struct Contents {
    pub format: u32,
    /// Whether the export got to its end.
    pub is_finished: bool,
    /// For each WhyML file, the modules that have a goal.
    pub modules: BTreeMap<String, BTreeSet<String>>,
    /// The errors that no proof can mend.
    pub errors: Vec<String>,
    /// For a session that does not list its modules, how many goals it had at least.
    #[serde(skip)]
    pub least_goals: usize,
}

/// What every format has.
#[derive(Deserialize)]
struct Version {
    format: u32,
}

impl Contents {
    pub fn unfinished() -> Contents {
        Contents { format: FORMAT, is_finished: false, modules: BTreeMap::new(), errors: Vec::new(), least_goals: 0 }
    }

    pub fn write(&self, folder: &Path) -> Result<(), Failure> {
        let text = serde_json::to_string_pretty(self).expect("it has only strings as keys");
        disk::replace(&folder.join(CONTENTS), &format!("{text}\n"), Worth::Derived)
    }

    pub fn read(folder: &Path) -> Result<Contents, Failure> {
        // Why3's IDE drops this comment when it saves its preferences.
        let heading = read(folder, CONFIGURATION).unwrap_or_default();
        let stated = heading.lines().next().and_then(|line| line.strip_prefix("# wy-why session, format "));
        let stated = stated.and_then(|number| number.trim().parse::<u32>().ok());
        match (stated, folder.join(CONTENTS).exists()) {
            (Some(format), _) if format > FORMAT => Err(too_new(folder, format)),
            (None | Some(1), false) => first_format::contents(folder),
            (_, false) => Err(not_a_session(folder, CONTENTS)),
            // An export in format 1 may have gone over a later one, whose list then says nothing about it.
            (Some(1), true) if Contents::parse(folder)?.is_finished => first_format::contents(folder),
            (_, true) => Contents::parse(folder),
        }
    }

    fn parse(folder: &Path) -> Result<Contents, Failure> {
        let text = read(folder, CONTENTS)?;
        let damaged = |error| Failure::invalid(format!("cannot read {}: {error}", shown(&folder.join(CONTENTS))));
        match serde_json::from_str::<Version>(&text).map_err(damaged)?.format {
            format if format > FORMAT => Err(too_new(folder, format)),
            _ => serde_json::from_str(&text).map_err(damaged),
        }
    }
}

fn too_new(folder: &Path, format: u32) -> Failure {
    Failure::invalid(format!("{} is a session in format {format}, which needs a later wy-why", shown(folder)))
}
