//! `contents.json`: what the export found, and so what a replay must cover. Why3 rewrites its own files, and not this.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::folder::CONTENTS;
use crate::base::disk;
use crate::base::disk::Worth;
use crate::base::failure::Failure;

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

impl Contents {
    pub fn unfinished() -> Contents {
        Contents { format: FORMAT, is_finished: false, modules: BTreeMap::new(), errors: Vec::new(), least_goals: 0 }
    }

    pub fn write(&self, folder: &Path) -> Result<(), Failure> {
        let text = serde_json::to_string_pretty(self).expect("it has only strings as keys");
        disk::replace(&folder.join(CONTENTS), &format!("{text}\n"), Worth::Derived)
    }
}
