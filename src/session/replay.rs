//! The verdict on a session: all that was exported is there, and each goal is proved again.

use std::collections::BTreeMap;
use std::path::Path;

use frontend::stack::with_room;

use super::contents::Contents;
use super::folder::{CONFIGURATION, SESSION, not_a_session};
use super::formats;
use super::rerun::{Rerun, rerun};
use super::scripts::Fault;
use super::tree::{Goal, Outcome, Tree};
use super::{errors, scripts};
use crate::base::failure::{Failure, Status};
use crate::base::paths::{absolute, shown};
use crate::base::text::count;
use crate::base::tool;
use crate::base::tool::Tool;
use crate::report::content::Report;

type Verdicts = BTreeMap<usize, Result<(), Fault>>;

/// Checks an exported session again with Why3's own `replay`. Each of the report's details is something unproved.
pub fn replay(folder: &Path) -> Result<Report, Failure> {
    with_room(|| replay_at(&absolute(folder)))
}

fn replay_at(folder: &Path) -> Result<Report, Failure> {
    if let Some(name) = [SESSION, CONFIGURATION].iter().find(|name| !folder.join(name).is_file()) {
        return Err(not_a_session(folder, name));
    }
    let contents = formats::contents(folder)?;
    if !contents.is_finished {
        return Err(Failure::invalid(format!("{} is not a session: its export did not finish", shown(folder))));
    }
    let Rerun { tree, scripts, tally, has_detached } = rerun(folder)?;
    let goals = || tree.values().flatten();
    let verdicts = scripts::judge(folder, &scripts, &needed_scripts(&tree));
    let accepted = |index| matches!(verdicts.get(&index), Some(Ok(())));
    let mut complaints = Vec::new();
    // The errors are told in full below.
    for ((file, _), goals) in tree.iter().filter(|((file, _), _)| file != errors::FILE || contents.errors.is_empty()) {
        for goal in goals.iter().flat_map(|goal| goal.open(&accepted)) {
            complaints.push(unproved(file, goal, &verdicts)?);
        }
    }
    complaints.extend(contents.errors.iter().map(|error| format!("the export found an error with no goal: {error}")));
    complaints.extend(omissions(&contents, &tree));
    // Why3 marks a transformation that no longer applies as proved, if it has no parts.
    if has_detached {
        complaints.push(format!("{SESSION} has goals or transformations that the WhyML does not give"));
    }
    let (proved, all) = (goals().filter(|goal| goal.is_proved(&accepted)).count(), goals().count());
    let is_verified = complaints.is_empty() && proved == all && tally.0 == tally.1 && tally.1 <= all;
    let (status, verdict) =
        if is_verified { (Status::Verified, "verified") } else { (Status::NotVerified, "not verified") };
    let mut report = Report::new(status);
    report.details = complaints;
    report.summary = Some(format!("{verdict}: Why3 replayed the proofs of {proved} of {}", count(all, "goal")));
    Ok(report)
}

/// A script that the user gave up, for a goal that an automatic prover has proved, is of no account.
fn needed_scripts(tree: &Tree) -> Vec<usize> {
    let open = tree.values().flatten().flat_map(|goal| goal.open(&|_| false));
    let outcomes = open.flat_map(|goal| &goal.attempts).map(|attempt| &attempt.outcome);
    outcomes.filter_map(|outcome| if let Outcome::Script(index) = outcome { Some(*index) } else { None }).collect()
}

/// Says why a goal is not proved. It fails if a prover is missing, which says nothing about the program.
fn unproved(file: &str, goal: &Goal, verdicts: &Verdicts) -> Result<String, Failure> {
    let explanation = if goal.explanation.is_empty() { String::new() } else { format!(" ({})", goal.explanation) };
    let mut text = format!("{file}: goal {}{explanation} is not proved", goal.name);
    for attempt in &goal.attempts {
        match (&attempt.outcome, &attempt.executable) {
            (Outcome::Failed(_), Some(name)) if Tool::find(name).is_none() => return Err(tool::missing(name)),
            (Outcome::Failed(reason), _) => text += &format!("\n    {}: {reason}", attempt.prover),
            (Outcome::Script(index), _) => match verdicts.get(index) {
                Some(Err(Fault::Missing(name))) => return Err(tool::missing(name)),
                Some(Err(Fault::Refused(reason))) => text += &format!("\n    {reason}"),
                Some(Ok(())) | None => {}
            },
            (Outcome::Valid, _) => {}
        }
    }
    Ok(text)
}

/// What was exported and was not replayed. Why3 itself notices only the goals of the files that the session names.
fn omissions(contents: &Contents, tree: &Tree) -> Vec<String> {
    let mut omissions = Vec::new();
    for (file, modules) in &contents.modules {
        let is_replayed =
            |module: &&String| tree.get(&(file.clone(), (*module).clone())).is_some_and(|it| !it.is_empty());
        let absent = modules.iter().filter(|module| !is_replayed(module));
        omissions.extend(absent.map(|module| format!("{file}: the goal of {module} was left out of the session")));
    }
    let (least, replayed) = (contents.least_goals, tree.values().flatten().count());
    if replayed < least {
        omissions.push(format!("goals were left out of the session: it has {replayed}, and had at least {least}"));
    }
    omissions
}
