//! `--cross-check`: every prover is asked about every part.

use frontend::diagnostic::{Code, Diagnostic};

use super::job::{Address, Job, Keyed};
use super::progress::Event;
use super::record::Record;
use crate::base::workers;
use crate::prove::answer::Answer;
use crate::prove::prover::Attempt;

const DISAGREEMENT: Code = Code(744);

/// Finds the parts that one prover proves and another has a countermodel for. Giving up is no disagreement.
pub fn run(job: &Job, keyed: &Keyed, records: &mut [Record]) -> Vec<Diagnostic> {
    let stage = if job.plan.is_limited() { job.plan.stages.last() } else { job.plan.stages.first() };
    let limit = stage.map_or(job.plan.quick_limit, |stage| stage.limit);
    let mut questions = Vec::new();
    for (unit, record) in keyed.translation.units.iter().zip(records) {
        let (obligations, parts) = (record.obligation_indices(unit), record.parts.len());
        for (index, part) in record.parts.iter_mut().enumerate() {
            questions.push((Address { keyed, unit, index, parts }, obligations[index], part));
        }
    }
    job.observer.hear(Event::Planned(questions.len()));
    let attempts = job.plan.attempts();
    let found = workers::map(job.plan.jobs, questions, |(address, obligation, part)| {
        let ask = |attempt: &Attempt| job.ask(address, attempt, limit, &|| job.is_cancelled());
        let replies: Vec<_> = attempts.iter().map(|attempt| (attempt, ask(attempt))).collect();
        job.observer.hear(Event::Stepped);
        replies.iter().for_each(|(attempt, reply)| part.take(attempt, reply));
        let who_said = |answer| replies.iter().find(|(_, reply)| reply.answer == answer).map(|(who, _)| who.name());
        let (prover, doubter) = (who_said(Answer::Valid)?, who_said(Answer::Invalid)?);
        part.proof = None;
        part.effort.has_countermodel = true;
        let unit = address.unit;
        let obligation = obligation.map(|index| &unit.obligations[index]);
        let (name, span) = obligation.map_or((&unit.name, unit.span), |it| (&it.id, it.diagnostic.span));
        let diagnostic = Diagnostic::new(DISAGREEMENT, span, format!("the provers disagree about {name}"));
        Some(diagnostic.with_note(format!("{prover} proves it and {doubter} has a countermodel, so one is faulty")))
    });
    found.into_iter().flatten().collect()
}
