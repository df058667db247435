//! The last line of a report.

use std::collections::BTreeMap;
use std::time::Duration;

use crate::base::failure::Status;
use crate::base::text::count;
use crate::report::content::{GoalStatus, Report};

pub fn last_line(report: &Report, elapsed: Duration) -> String {
    let errors = count(report.errors(), "error");
    let verdict = match report.status {
        Status::Invalid | Status::Error if report.goals.is_empty() => return format!("not verified: {errors}"),
        Status::Verified => "verified".to_owned(),
        _ => format!("not verified, {errors}"),
    };
    let with = |status| report.goals.iter().filter(|goal| goal.status == status).count();
    let goals = count(report.goals.len(), "goal");
    let mut facts = vec![format!("{} of {goals} proved{}", with(GoalStatus::Proved), shares(report))];
    let cached = report.goals.iter().filter(|goal| goal.cached).count();
    let others = [(with(GoalStatus::Refuted), "refuted"), (with(GoalStatus::Unproved), "unproved"), (cached, "cached")];
    facts.extend(others.iter().filter(|(number, _)| *number > 0).map(|(number, what)| format!("{number} {what}")));
    if !report.assumptions.is_empty() {
        facts.push(count(report.assumptions.len(), "assumption"));
    }
    format!("{verdict}: {}, in {:.2} s", facts.join(", "), elapsed.as_secs_f64())
}

/// As ` (z3 10, cvc5 1)`.
fn shares(report: &Report) -> String {
    let mut tally: BTreeMap<&str, usize> = BTreeMap::new();
    for prover in report.goals.iter().filter_map(|goal| goal.prover.as_deref()) {
        *tally.entry(prover).or_default() += 1;
    }
    let mut tally: Vec<_> = tally.into_iter().collect();
    tally.sort_by_key(|&(_, goals)| std::cmp::Reverse(goals));
    let shares: Vec<String> = tally.iter().map(|(prover, goals)| format!("{prover} {goals}")).collect();
    if shares.is_empty() { String::new() } else { format!(" ({})", shares.join(", ")) }
}
