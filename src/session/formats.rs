//! Reading what a session must cover, in whichever format it is.

use std::path::Path;

use serde::Deserialize;

use super::contents::{Contents, FORMAT};
use super::first_format;
use super::folder::{CONFIGURATION, CONTENTS, not_a_session, read};
use crate::base::failure::Failure;
use crate::base::paths::shown;

/// What every format has.
#[derive(Deserialize)]
struct Version {
    format: u32,
}

pub fn contents(folder: &Path) -> Result<Contents, Failure> {
    // Why3's IDE drops this comment when it saves its preferences.
    let heading = read(folder, CONFIGURATION).unwrap_or_default();
    let stated = heading.lines().next().and_then(|line| line.strip_prefix("# wy-why session, format "));
    let stated = stated.and_then(|number| number.trim().parse::<u32>().ok());
    match (stated, folder.join(CONTENTS).exists()) {
        (Some(format), _) if format > FORMAT => Err(too_new(folder, format)),
        (None | Some(1), false) => first_format::contents(folder),
        (_, false) => Err(not_a_session(folder, CONTENTS)),
        // An export in format 1 may have gone over a later one, whose list then says nothing about it.
        (Some(1), true) if parse(folder)?.is_finished => first_format::contents(folder),
        (_, true) => parse(folder),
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

fn too_new(folder: &Path, format: u32) -> Failure {
    Failure::invalid(format!("{} is a session in format {format}, which needs a later wy-why", shown(folder)))
}
