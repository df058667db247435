//! Checking a session with Why3's own `replay`.

use std::fs;
use std::path::Path;
use std::time::Duration;

use regex_lite::Regex;
use walkdir::WalkDir;

use super::{CONFIGURATION, SESSION, why3_on};
use crate::console::Stream;
use crate::process::{Ending, Scratch};
use crate::project::shown;
use crate::report::{Failure, Status, count};
use crate::tool::{self, Tool};
use crate::{disk, text};

/// Each proof has its own limit in the session, so this only ends a Why3 that hangs.
const LIMIT: Duration = Duration::from_secs(24 * 60 * 60);

pub fn replay(folder: &Path) -> Result<Status, Failure> {
    if let Some(name) = [SESSION, CONFIGURATION].iter().find(|name| !folder.join(name).is_file()) {
        return Err(Failure::invalid(format!("{} is not a session: it has no {name}", shown(folder))));
    }
    // Why3 rewrites the session that it replays.
    let scratch = Scratch::new()?;
    let copy = scratch.path().join("session");
    let admitting = copy_session(folder, &copy)?;
    let mut invocation = why3_on(&copy, "replay")?;
    invocation.environment.push(("TMPDIR", scratch.path().into()));
    let output = invocation.run(LIMIT, &|| false);
    let output = output.map_err(|error| Failure::error(format!("cannot start Why3: {error}")))?;
    let tally = Regex::new(r"(?m)^ *(\d+)/(\d+) \(replay").expect("the pattern is valid").captures(&output.stdout);
    let numbers = tally.and_then(|tally| Some((tally[1].parse::<usize>().ok()?, tally[2].parse::<usize>().ok()?)));
    let (Some((proved, all)), Ending::Exited(status)) = (numbers, output.ending) else {
        return Err(Failure::error(format!("Why3 {}", output.complaint())));
    };
    if !status.success() {
        check_provers(folder)?;
    }
    let is_verified = status.success() && proved == all && admitting.is_empty();
    if !is_verified {
        // What comes before the tally is warnings about the WhyML.
        let lines = output.stdout.lines().skip_while(|line| !line.contains(" (replay"));
        lines.for_each(|line| Stream::Stdout.line(line));
        admitting.iter().for_each(|file| Stream::Stdout.line(&format!("{file} has a proof that ends in `Admitted`")));
    }
    let verdict = if is_verified { "verified" } else { "not verified" };
    Stream::Stdout.line(&format!("{verdict}: Why3 replayed the proofs of {proved} of {}", count(all, "goal")));
    Ok(if is_verified { Status::Verified } else { Status::NotVerified })
}

/// Gives the Coq files that admit something, which Why3 would let pass.
fn copy_session(folder: &Path, copy: &Path) -> Result<Vec<String>, Failure> {
    let admission = Regex::new(r"(^|\s)Admitted\s*\.").expect("the pattern is valid");
    let mut admitting = Vec::new();
    for entry in WalkDir::new(folder).into_iter().flatten().filter(|entry| entry.path().is_file()) {
        let path = entry.path();
        let contents =
            fs::read(path).map_err(|error| Failure::invalid(format!("cannot read {}: {error}", shown(path))))?;
        if path.extension().is_some_and(|it| it == "v") && admission.is_match(&String::from_utf8_lossy(&contents)) {
            admitting.push(shown(path));
        }
        disk::write(&copy.join(path.strip_prefix(folder).unwrap_or(path)), contents)?;
    }
    Ok(admitting)
}

/// A proof that fails because its prover is missing says nothing about the program.
fn check_provers(folder: &Path) -> Result<(), Failure> {
    let (session, configuration) = (text::read(&folder.join(SESSION))?, text::read(&folder.join(CONFIGURATION))?);
    let declared = Regex::new(r#"<prover id="(\d+)" name="([^"]*)""#).expect("the pattern is valid");
    for prover in
        declared.captures_iter(&session).filter(|it| session.contains(&format!("<proof prover=\"{}\"", &it[1])))
    {
        let section = configuration.split("[prover]").find(|it| it.contains(&format!("name = \"{}\"", &prover[2])));
        let executable = section.and_then(|section| section.split_once("command = \"")?.1.split([' ', '"']).next());
        if let Some(executable) = executable.filter(|executable| Tool::find(executable).is_none()) {
            return Err(tool::missing(executable));
        }
    }
    Ok(())
}
