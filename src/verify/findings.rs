//! From what the provers said to the report.

use std::collections::HashSet;

use frontend::diagnostic::{Code, Diagnostic};
use frontend::source::{Origin, Sources, Span};
use whyml::{Assumption, AssumptionKind, Inference, Unit};

use super::job::Job;
use super::record::{Part, Record, rounded};
use super::refute::Refuter;
use super::rounds::Outcome;
use crate::base::failure::{Failure, Status};
use crate::base::paths::shown;
use crate::base::shell;
use crate::prove::plan::COQ;
use crate::report::content::{Entry, Goal, GoalStatus, Report};
use crate::report::place::Place;

const UNNAMED_PART: Code = Code(742);
const DENIED_ASSUMPTION: Code = Code(743);

pub fn add_to(report: &mut Report, job: &Job, refuter: &Refuter, outcome: &Outcome) {
    let first = report.diagnostics.len();
    let assumptions = outcome.translation.assumptions.clone();
    let mut findings = Findings { report, job, refuter, outcome, assumptions, reported: HashSet::new() };
    for (index, (unit, record)) in outcome.translation.units.iter().zip(&outcome.records).enumerate() {
        findings.add_unit(index, unit, record);
    }
    for diagnostic in outcome.translation.diagnostics.iter().chain(&outcome.warnings).chain(&outcome.disagreements) {
        findings.add(diagnostic);
    }
    findings.add_assumptions();
    if !outcome.disagreements.is_empty() {
        report.worsen(Status::Error);
    }
    let position = |entry: &Entry| entry.place.clone().map(|place| (place.file, place.line, place.column));
    report.diagnostics[first..].sort_by_cached_key(position);
    for warning in job.warnings() {
        if report.diagnostics.iter().all(|entry| entry.message != warning) {
            report.warn(warning);
        }
    }
    if job.settings.explain_inference {
        report.details.push(inferences(&job.program.sources, &outcome.translation.inferences));
    }
}

struct Findings<'a> {
    report: &'a mut Report,
    job: &'a Job<'a>,
    refuter: &'a Refuter<'a>,
    outcome: &'a Outcome,
    assumptions: Vec<Assumption>,
    /// Several obligations may come from one check, which is reported once.
    reported: HashSet<(Code, Span, Vec<Span>)>,
}

impl Findings<'_> {
    fn add(&mut self, diagnostic: &Diagnostic) -> &mut Entry {
        if !diagnostic.code.is_warning() {
            self.report.worsen(Status::NotVerified);
        }
        self.report.add(&self.job.program.sources, diagnostic)
    }

    fn add_unit(&mut self, number: usize, unit: &Unit, record: &Record) {
        let mut parts: Vec<Vec<&Part>> = vec![Vec::new(); unit.obligations.len()];
        let mut is_accounted_for = true;
        for (part, index) in record.parts.iter().zip(record.obligation_indices(unit)) {
            match index.filter(|&index| unit.obligations[index].guess.is_none()) {
                Some(index) => parts[index].push(part),
                None => is_accounted_for &= part.is_proved(),
            }
        }
        let mut failures = Vec::new();
        for (index, obligation) in unit.obligations.iter().enumerate().filter(|(_, it)| it.guess.is_none()) {
            let residuals = self.outcome.residuals.iter().filter(|it| it.unit == number && it.id == obligation.id);
            let files: Vec<String> = residuals.filter(|it| it.file.is_file()).map(|it| shown(&it.file)).collect();
            let goal = Goal { proof_file: files.first().cloned(), ..self.goal(unit, index, record, &parts[index]) };
            if goal.status != GoalStatus::Proved {
                failures.push((index, goal.clone(), files));
            }
            self.report.goals.push(goal);
        }
        // Of two failures of one check, the one with a counterexample says more.
        failures.sort_by_key(|(_, goal, _)| goal.status != GoalStatus::Refuted);
        for (index, goal, files) in failures {
            self.add_failure(unit, index, &parts[index], &goal, &files);
        }
        if !is_accounted_for {
            let diagnostic = Diagnostic::new(UNNAMED_PART, unit.span, format!("{} could not be proved", unit.name));
            self.add(&diagnostic.with_note("the part that fails belongs to no clause or check; please report this"));
        }
    }

    fn goal(&self, unit: &Unit, index: usize, record: &Record, parts: &[&Part]) -> Goal {
        let obligation = &unit.obligations[index];
        let status = match parts.iter().all(|part| part.is_proved()) {
            true => GoalStatus::Proved,
            false if parts.iter().any(|part| part.is_refuted) => GoalStatus::Refuted,
            false => GoalStatus::Unproved,
        };
        let (prover, seconds) = match &record.whole {
            Some(proof) => (&*proof.prover, proof.seconds / unit.obligations.len() as f64),
            None => (main_prover(parts), parts.iter().fold(0.0, |sum, part| sum + seconds(part))),
        };
        Goal {
            id: obligation.id.clone(),
            place: Place::new(&self.job.program.sources, obligation.diagnostic.span),
            status,
            prover: (status == GoalStatus::Proved).then(|| prover.to_owned()),
            seconds: rounded(seconds),
            cached: !record.is_fresh && parts.iter().all(|part| !part.is_fresh),
            proof_file: None,
        }
    }

    fn add_failure(&mut self, unit: &Unit, index: usize, parts: &[&Part], goal: &Goal, files: &[String]) {
        let diagnostic = &unit.obligations[index].diagnostic;
        let clauses = diagnostic.related.iter().map(|related| related.span).collect();
        if !self.reported.insert((diagnostic.code, diagnostic.span, clauses)) {
            return;
        }
        let failed: Vec<&Part> = parts.iter().copied().filter(|part| !part.is_proved()).collect();
        self.add(diagnostic).goal = Some(goal.id.clone());
        self.refuter.explain(self.report, unit, index, &failed);
        if diagnostic.code.is_warning() {
            let message = "assumed to terminate".to_owned();
            self.assumptions.push(Assumption { span: diagnostic.span, kind: AssumptionKind::Termination, message });
        } else if goal.status == GoalStatus::Unproved {
            let notes = self.next_steps(&failed, goal, files);
            if let Some(entry) = self.report.diagnostics.last_mut() {
                entry.notes.extend(notes);
            }
            let fault = failed.iter().filter(|part| !part.effort.was_answered()).find_map(|part| part.fault.as_ref());
            if let (Some(fault), false) = (fault, self.report.status == Status::Error) {
                let failure = Failure::error(format!("no prover gave an answer: {fault}"));
                self.report.fail(failure.with_note("`wy-why doctor` tests the tools"));
            }
        }
    }

    fn next_steps(&self, failed: &[&Part], goal: &Goal, files: &[String]) -> Vec<String> {
        let mut notes = Vec::new();
        let efforts = || failed.iter().map(|part| &part.effort).filter(|effort| !effort.has_countermodel);
        if efforts().any(|effort| effort.stages < self.job.plan.stages.len()) {
            notes.push("other goals had failed, so this one got little time; --timeout gives each the same".to_owned());
        } else if efforts().any(|effort| effort.timed_out) && failed.iter().all(|part| part.model.is_none()) {
            notes.push("the search for a proof timed out; --timeout or --steps gives it more".to_owned());
        }
        let refusals: Vec<String> = failed.iter().filter_map(|part| part.coq_refusal.clone()).collect();
        if refusals.is_empty() && !files.is_empty() {
            let (files, id) = (files.join(" and "), shell::quote(&goal.id));
            let paths = shell::paths(&self.job.settings.input.paths);
            notes.push(format!("if it is true, prove it in Coq: edit {files}, or run `wy-why prove {id}{paths}`"));
        }
        notes.extend(refusals);
        notes
    }

    fn add_assumptions(&mut self) {
        let sources = &self.job.program.sources;
        let mut assumptions = std::mem::take(&mut self.assumptions);
        assumptions.sort();
        assumptions.dedup();
        for assumption in &assumptions {
            self.report.assume(sources, assumption);
            let is_foreign = assumption.kind == AssumptionKind::Library
                || sources.file(assumption.span.file).origin == Origin::Library;
            if self.job.settings.deny_assumptions && !is_foreign {
                let denial = Diagnostic::new(DENIED_ASSUMPTION, assumption.span, "the proof rests on an assumption");
                self.add(&denial.with_label(&assumption.message).with_note("--deny-assumptions makes this an error"));
            }
        }
    }
}

fn seconds(part: &Part) -> f64 {
    let proof = part.proof.as_ref().map(|proof| proof.seconds).or(part.coq_proof.as_ref().map(|proof| proof.seconds));
    proof.unwrap_or(part.effort.seconds)
}

/// Who had the hardest of an obligation's parts. Why3 itself discharges one that has none.
fn main_prover<'a>(parts: &[&'a Part]) -> &'a str {
    if parts.iter().any(|part| part.coq_proof.is_some()) {
        return COQ;
    }
    let slowest = parts.iter().filter_map(|part| part.proof.as_ref()).max_by(|a, b| a.seconds.total_cmp(&b.seconds));
    slowest.map_or("why3", |proof| &proof.prover)
}

fn inferences(sources: &Sources, inferences: &[Inference]) -> String {
    let mut sorted: Vec<&Inference> = inferences.iter().collect();
    sorted.sort_by_key(|inference| inference.span);
    let mut lines = Vec::new();
    for group in sorted.chunk_by(|one, other| one.span == other.span) {
        lines.push(format!("inferred at {}:", Place::new(sources, group[0].span)));
        lines.extend(group.iter().map(|inference| format!("    {}", inference.clause)));
    }
    if lines.is_empty() { "nothing was inferred".to_owned() } else { lines.join("\n") }
}
