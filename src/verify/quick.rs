//! The first pass: each unit as one goal, then the parts of those that fail, on one prover for a moment.

use std::path::{Path, PathBuf};
use std::{fs, thread};

use whyml::Unit;

use super::job::{Job, Keyed, Purpose, WHY3_NEEDED, split_in_two_ways};
use super::progress::Event;
use super::record::{Part, Proof, Record};
use crate::base::failure::Failure;
use crate::base::workers;
use crate::prove::answer::{Answer, Reply};
use crate::prove::conversation::Conversation;
use crate::prove::labels::Label;
use crate::prove::prover::{Attempt, Limit};
use crate::prove::theories::Driver;

/// Bytes of WhyML that are worth a call of Why3 and a prover process of their own.
const SMALLEST_BATCH: usize = 5_000;
/// Why3's memory grows with its input.
const LARGEST_BATCH: usize = 150_000;
/// A whole goal gets the quick limit once more for each this many bytes, since splitting a large one costs far more.
const BYTES_PER_LIMIT: usize = 8_000;

/// For each of some modules, the files of its tasks.
type Tasks = Vec<Vec<PathBuf>>;

/// A unit, or else a probe.
pub struct Subject<'a> {
    pub module: usize,
    pub unit: Option<&'a Unit>,
}

/// One record for each subject.
pub fn run(job: &Job, keyed: &Keyed, subjects: &[Subject]) -> Result<Vec<Record>, Failure> {
    job.observer.hear(Event::Planned(subjects.len()));
    // What a prover has seen before can sway it, so reproducible verdicts need the same batches everywhere.
    let jobs = if job.plan.is_reproducible { 2 } else { job.plan.jobs };
    let size = |subject: &Subject| keyed.translation.modules[subject.module].text.len();
    let records = workers::map(job.plan.jobs, batches(subjects, size, jobs), |batch| Batch::new(job, keyed).run(batch));
    Ok(records.into_iter().collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect())
}

/// Runs of about the same size, as many as keeps every job busy to the end.
fn batches<T>(items: &[T], size: impl Fn(&T) -> usize, jobs: usize) -> Vec<&[T]> {
    let total: usize = items.iter().map(&size).sum();
    let count = total.div_ceil(LARGEST_BATCH).next_multiple_of(jobs).min(total / SMALLEST_BATCH).max(1);
    let (mut found, mut start, mut sum) = (Vec::new(), 0, 0);
    for (index, item) in items.iter().enumerate() {
        sum += size(item);
        if sum * count >= total * (found.len() + 1) || index + 1 == items.len() {
            found.push(&items[start..=index]);
            start = index + 1;
        }
    }
    found
}

fn tasks(job: &Job, keyed: &Keyed, modules: &[usize], how: (&Driver, bool)) -> Result<Tasks, Failure> {
    Ok(job.tasks(&keyed.translation, modules, how, WHY3_NEEDED, &|| job.is_cancelled())?)
}

struct Batch<'a> {
    job: &'a Job<'a>,
    keyed: &'a Keyed,
    prover: Option<(&'a Attempt, Conversation<'a>)>,
}

impl<'a> Batch<'a> {
    fn new(job: &'a Job, keyed: &'a Keyed) -> Self {
        let start = if job.purpose == Purpose::Session { Conversation::of_strangers } else { Conversation::start };
        Batch { job, keyed, prover: job.plan.quick.as_ref().map(|attempt| (attempt, start(attempt))) }
    }

    fn run(mut self, subjects: &[Subject]) -> Result<Vec<Record>, Failure> {
        self.job.go_on()?;
        let blank = Record { plan: self.job.plan.stamp.clone(), is_fresh: true, ..Record::default() };
        let mut records = vec![blank; subjects.len()];
        let modules: Vec<usize> = subjects.iter().map(|subject| subject.module).collect();
        let wholes = self.prover_tasks(&modules, false)?;
        let mut failed = Vec::new();
        for (index, (subject, record)) in subjects.iter().zip(&mut records).enumerate() {
            let tasks = wholes.as_ref().map(|wholes| &*wholes[index]);
            if let Some([task]) = tasks {
                self.prove_whole(subject, task, record);
                // Left to the end of the run, thousands of files would be removed on one core.
                drop(fs::remove_file(task));
            }
            match subject.unit {
                Some(unit) if record.whole.is_none() && tasks.is_none_or(|tasks| !tasks.is_empty()) => {
                    failed.push((unit, record));
                }
                _ => self.job.observer.hear(Event::Stepped),
            }
        }
        if !failed.is_empty() {
            self.split(failed)?;
        }
        Ok(records)
    }

    fn prover_tasks(&self, modules: &[usize], split: bool) -> Result<Option<Tasks>, Failure> {
        let driver = self.job.plan.quick.as_ref().map(|attempt| &attempt.prover.driver);
        driver.map(|driver| tasks(self.job, self.keyed, modules, (driver, split))).transpose()
    }

    fn ask(&mut self, task: &Path, limit: Limit) -> Option<(&'a Attempt, Reply)> {
        let job = self.job;
        let (attempt, conversation) = self.prover.as_mut().filter(|_| !job.is_cancelled())?;
        let reply = conversation.ask(task, limit, &|| job.is_cancelled());
        job.note(attempt, &reply);
        Some((*attempt, reply))
    }

    fn prove_whole(&mut self, subject: &Subject, task: &Path, record: &mut Record) {
        let plan = self.job.plan;
        let size = self.keyed.translation.modules[subject.module].text.len();
        let limit = match subject.unit {
            None => plan.probe_limit,
            Some(_) if self.job.settings.cross_check => return,
            Some(_) => plan.quick_limit_times(1 + (size / BYTES_PER_LIMIT) as u64),
        };
        if let Some((attempt, reply)) = self.ask(task, limit) {
            record.whole = (reply.answer == Answer::Valid).then(|| Proof::new(attempt, &reply));
            record.is_tainted = matches!(reply.answer, Answer::Broken(_));
        }
    }

    fn split(&mut self, failed: Vec<(&Unit, &mut Record)>) -> Result<(), Failure> {
        let (job, keyed) = (self.job, self.keyed);
        let modules: Vec<usize> = failed.iter().map(|(unit, _)| unit.module).collect();
        let (labelled, tasks) = thread::scope(|scope| {
            let labelled = scope.spawn(|| tasks(job, keyed, &modules, (&Driver::built_in("labels"), true)));
            let tasks = self.prover_tasks(&modules, true);
            (labelled.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)), tasks)
        });
        let (labelled, tasks) = (labelled?, tasks?);
        for (index, (unit, record)) in failed.into_iter().enumerate() {
            let label = |file| Label::of_task(&fs::read_to_string(file).ok()?);
            record.parts = labelled[index].iter().map(|file| Part { label: label(file), ..Part::default() }).collect();
            if let (Some(tasks), Some(attempt)) = (&tasks, &job.plan.quick) {
                if tasks[index].len() != record.parts.len() {
                    return Err(split_in_two_ways(unit));
                }
                job.remember_parts(&keyed.keys[unit.module], &attempt.prover.driver, tasks[index].clone());
                self.prove_parts(unit, record, &tasks[index]);
            }
            job.observer.hear(Event::Stepped);
        }
        Ok(())
    }

    /// The guesses come first: if one fails, the unit will be translated again and its other parts are moot.
    fn prove_parts(&mut self, unit: &Unit, record: &mut Record, tasks: &[PathBuf]) {
        let (job, indices) = (self.job, record.obligation_indices(unit));
        let is_guess = |part: &usize| indices[*part].is_some_and(|index| unit.obligations[index].guess.is_some());
        let (guesses, others): (Vec<usize>, Vec<usize>) = (0..tasks.len()).partition(is_guess);
        for &index in &guesses {
            self.prove_part(&mut record.parts[index], &tasks[index]);
        }
        if guesses.iter().any(|&index| !record.parts[index].is_proved()) && !job.wants_termination {
            return;
        }
        for index in others {
            let part = &mut record.parts[index];
            self.prove_part(part, &tasks[index]);
            if let (Some((_, conversation)), true) =
                (&mut self.prover, part.effort.gave_up || part.effort.has_countermodel)
            {
                let ask = || conversation.model(&tasks[index], job.plan.quick_limit, &|| job.is_cancelled());
                part.model = job.timings.measure("models", ask);
            }
        }
    }

    fn prove_part(&mut self, part: &mut Part, task: &Path) {
        if let Some((attempt, reply)) = self.ask(task, self.job.plan.quick_limit) {
            part.take(attempt, &reply);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn batches_cover_everything_once() {
        let cases = [(0, 1, 2, 0), (3, 100, 2, 1), (40, 500, 2, 2), (2000, 200, 2, 4), (1, 1 << 20, 8, 1)];
        for (items, size, jobs, expected) in cases {
            let items: Vec<usize> = (0..items).collect();
            let found = batches(&items, |_| size, jobs);
            assert_eq!(found.len(), expected);
            assert_eq!(found.concat(), items);
        }
    }
}
