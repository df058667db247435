//! The order of the stages.
//!
//! A round translates the program and gives what is new a quick attempt. If that turns down a guess, another round
//! follows. Only the goals of the last round get runs of the program, Coq and the long limits.

use std::collections::{BTreeSet, HashMap};

use frontend::diagnostic::Diagnostic;
use whyml::{Finding, Guess, Obligation, Options, Translation};

use super::job::{Job, Keyed, TERMINATION};
use super::quick::Subject;
use super::record::{Record, open_parts};
use super::refute::Refuter;
use super::residual::{Residual, Residuals};
use super::{cross_check, escalate, quick};
use crate::base::failure::Failure;

const RECORD: &str = "record";

pub enum Halt {
    Untranslatable(Vec<Diagnostic>),
    Failed(Failure),
}

impl From<Failure> for Halt {
    fn from(failure: Failure) -> Self {
        Halt::Failed(failure)
    }
}

pub struct Outcome {
    pub translation: Translation,
    /// One for each unit.
    pub records: Vec<Record>,
    pub residuals: Vec<Residual>,
    /// What the probes found.
    pub warnings: Vec<Diagnostic>,
    pub disagreements: Vec<Diagnostic>,
}

pub fn prove(job: &Job, refuter: &mut Refuter, options: Options) -> Result<Outcome, Halt> {
    let is_whole = options.only.is_empty();
    let Round { keyed, mut records, warnings } = settle_guesses(job, options)?;
    let disagreements = if job.settings.cross_check { cross_check::run(job, &keyed, &mut records) } else { Vec::new() };
    job.timings.measure("counterexamples", || refuter.refute(job, &keyed.translation, &mut records));
    let mut coq = Residuals::new(job);
    coq.check_users_proofs(open_parts(&keyed, &mut records));
    let open = open_parts(&keyed, &mut records);
    if !open.is_empty() {
        // The stages may take long enough for the user to interrupt them.
        job.cache.save();
        escalate::run(job, open);
        coq.try_tactics(open_parts(&keyed, &mut records));
    }
    job.go_on()?;
    let residuals = coq.finish(&keyed, &mut records, is_whole);
    job.go_on()?;
    store(job, &keyed, &records);
    Ok(Outcome { translation: keyed.translation, records, residuals, warnings, disagreements })
}

struct Round {
    keyed: Keyed,
    records: Vec<Record>,
    warnings: Vec<Diagnostic>,
}

/// Translates again and again, until every guess that is left is proved.
fn settle_guesses(job: &Job, mut options: Options) -> Result<Round, Halt> {
    let mut known: HashMap<String, Record> = HashMap::new();
    loop {
        let translate = || whyml::translate(job.program, &options).map(Keyed::new);
        let keyed = job.timings.measure("translating", translate).map_err(Halt::Untranslatable)?;
        complete(job, &keyed, &mut known)?;
        let (mut dropped, warnings) = probe_findings(&keyed, &known);
        let units = &keyed.translation.units;
        let mut records: Vec<Record> = units.iter().map(|unit| known[&keyed.keys[unit.module]].clone()).collect();
        dropped.extend(failed_guesses(job, &keyed, &mut records)?);
        dropped.extend(open_parts(&keyed, &mut records).iter().filter_map(|open| open.obligation?.doubt.clone()));
        let before = options.dropped.len();
        options.dropped.extend(dropped);
        if options.dropped.len() == before {
            return Ok(Round { keyed, records, warnings });
        }
        known.extend(units.iter().map(|unit| keyed.keys[unit.module].clone()).zip(records));
    }
}

/// Makes sure that `known` has a record for each unit and probe.
fn complete(job: &Job, keyed: &Keyed, known: &mut HashMap<String, Record>) -> Result<(), Failure> {
    let units = keyed.translation.units.iter().map(|unit| Subject { module: unit.module, unit: Some(unit) });
    let probes = keyed.translation.probes.iter().map(|probe| Subject { module: probe.module, unit: None });
    let mut pending = Vec::new();
    for subject in units.chain(probes) {
        let key = &keyed.keys[subject.module];
        if known.contains_key(key) {
            continue;
        }
        match job.cache.get::<Record>(RECORD, key).filter(|record| record.holds_under(job.plan)) {
            Some(record) => drop(known.insert(key.clone(), record)),
            None => pending.push(subject),
        }
    }
    // This keeps a probe in the batch of its unit, with which it shares most of what it uses.
    pending.sort_by_key(|subject| subject.module);
    pending.dedup_by_key(|subject| subject.module);
    let records = quick::run(job, keyed, &pending);
    job.go_on()?;
    for (subject, record) in pending.iter().zip(records?) {
        let key = &keyed.keys[subject.module];
        if record.is_worth_storing() {
            job.cache.put(RECORD, key, &record);
        }
        known.insert(key.clone(), record);
    }
    Ok(())
}

fn probe_findings(keyed: &Keyed, known: &HashMap<String, Record>) -> (BTreeSet<Guess>, Vec<Diagnostic>) {
    let (mut dropped, mut warnings) = (BTreeSet::new(), Vec::new());
    for probe in keyed.translation.probes.iter().filter(|probe| known[&keyed.keys[probe.module]].whole.is_some()) {
        match &probe.if_proved {
            Finding::Warn(diagnostic) => warnings.push(diagnostic.clone()),
            Finding::Drop(guess) => drop(dropped.insert(guess.clone())),
        }
    }
    (dropped, warnings)
}

/// The guesses to give up. Where termination must be proved, a measure is given up only after every stage. So is any
/// guess that a broken prover was asked about.
fn failed_guesses(job: &Job, keyed: &Keyed, records: &mut [Record]) -> Result<Vec<Guess>, Failure> {
    let is_needed = |it: &Obligation| job.wants_termination && TERMINATION.contains(&it.diagnostic.code);
    let mut open = open_parts(keyed, records);
    open.retain(|open| open.obligation.is_some_and(|obligation| obligation.guess.is_some()));
    let (deserving, cheap): (Vec<_>, Vec<_>) =
        open.into_iter().partition(|open| open.obligation.is_some_and(is_needed) || open.part.fault.is_some());
    if deserving.is_empty() || !cheap.is_empty() {
        return Ok(cheap.iter().filter_map(|open| open.obligation?.guess.clone()).collect());
    }
    escalate::run(job, deserving);
    job.go_on()?;
    store(job, keyed, records);
    Ok(open_parts(keyed, records).iter().filter_map(|open| open.obligation?.guess.clone()).collect())
}

fn store(job: &Job, keyed: &Keyed, records: &[Record]) {
    for (unit, record) in keyed.translation.units.iter().zip(records) {
        if !record.parts.is_empty() && record.is_worth_storing() {
            job.cache.put(RECORD, &keyed.keys[unit.module], record);
        }
    }
}
