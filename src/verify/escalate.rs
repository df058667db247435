//! The stages after the quick pass: the provers race for each part, with growing limits.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock};

use super::job::Job;
use super::progress::Event;
use super::record::{FOR_EVER, Open};
use crate::base::workers;
use crate::base::workers::locked;
use crate::prove::answer::Answer;
use crate::prove::plan::Stage;
use crate::prove::prover::{Attempt, Limit};

/// Under this kind the cache has the attempt that last proved an obligation, by the obligation's id.
const WINNER: &str = "winner";

pub fn run(job: &Job, mut open: Vec<Open>) {
    // What ends in a warning does not deserve a long wait.
    let is_minor =
        |open: &Open| open.obligation.is_some_and(|it| it.guess.is_none() && it.diagnostic.code.is_warning());
    for (number, stage) in job.plan.stages.iter().enumerate() {
        open.retain(|open| {
            open.part.is_open() && !open.part.effort.has_countermodel && (number == 0 || !is_minor(open))
        });
        // Failures of earlier runs count too, or an unchanged program would get further with each run.
        let failed_before = open.iter().filter(|open| open.part.effort.has_exhausted(stage.limit));
        let failures = AtomicUsize::new(failed_before.count());
        let entrants = open.iter_mut().filter(|open| open.part.effort.stages == number);
        let races: Vec<Race> = entrants.map(|open| Race::new(job, stage, open)).collect();
        job.observer.hear(Event::Planned(races.iter().filter(|race| !race.runners.is_empty()).count()));
        let runners = races.iter().flat_map(|race| race.runners.iter().map(move |runner| (race, runner)));
        workers::map(job.plan.jobs, runners.collect(), |(race, (attempt, limit))| {
            let is_admitted = *race.is_admitted.get_or_init(|| failures.load(Ordering::SeqCst) < stage.patience);
            if is_admitted {
                race.run(job, attempt, *limit);
            }
            if race.unfinished.fetch_sub(1, Ordering::SeqCst) == 1 {
                failures.fetch_add(usize::from(is_admitted && race.finish(stage)), Ordering::SeqCst);
                job.observer.hear(Event::Stepped);
            }
        });
    }
}

/// One part in one stage.
struct Race<'a, 'b> {
    open: Mutex<&'a mut Open<'b>>,
    runners: Vec<(Attempt, Limit)>,
    is_admitted: OnceLock<bool>,
    is_decided: AtomicBool,
    unfinished: AtomicUsize,
}

impl<'a, 'b> Race<'a, 'b> {
    fn new(job: &Job, stage: &Stage, open: &'a mut Open<'b>) -> Self {
        let winner: Option<String> = open.obligation.and_then(|obligation| job.cache.get(WINNER, &obligation.id));
        let is_winner = |attempt: &Attempt| Some(attempt.name()) == winner;
        // The last winner starts first, and is not cut off just to start again in the next stage.
        let longest = job.plan.stages.last().unwrap_or(stage).limit;
        let head = job.plan.attempts().into_iter().filter(is_winner).map(|attempt| (attempt, longest));
        let rest = stage.attempts.iter().filter(|attempt| !is_winner(attempt));
        let mut runners: Vec<_> = head.chain(rest.map(|attempt| (attempt.clone(), stage.limit))).collect();
        let futile = &open.part.effort.futile;
        runners.retain(|(attempt, limit)| futile.get(&attempt.name()).is_none_or(|&seconds| seconds < limit.seconds));
        open.part.effort.stages += usize::from(runners.is_empty());
        Race {
            unfinished: AtomicUsize::new(runners.len()),
            open: Mutex::new(open),
            runners,
            is_admitted: OnceLock::new(),
            is_decided: AtomicBool::new(false),
        }
    }

    fn run(&self, job: &Job, attempt: &Attempt, limit: Limit) {
        let stop = || self.is_decided.load(Ordering::SeqCst) || job.is_cancelled();
        if stop() {
            return;
        }
        let address = locked(&self.open).address;
        let reply = job.ask(address, attempt, limit, &stop);
        let mut open = locked(&self.open);
        open.part.take(attempt, &reply);
        match reply.answer {
            Answer::Valid | Answer::Invalid => self.is_decided.store(true, Ordering::SeqCst),
            _ if open.part.is_proved() => {}
            Answer::Limit => drop(open.part.effort.futile.insert(attempt.name(), limit.seconds)),
            Answer::Unknown | Answer::Broken(_) => drop(open.part.effort.futile.insert(attempt.name(), FOR_EVER)),
            Answer::Stopped => {}
        }
        if let (Answer::Valid, Some(obligation)) = (reply.answer, open.obligation) {
            job.cache.put(WINNER, &obligation.id, &attempt.name());
        }
    }

    /// Tells whether the part has tried the stage's patience.
    fn finish(&self, stage: &Stage) -> bool {
        let part = &mut locked(&self.open).part;
        part.effort.stages += usize::from(!part.is_proved());
        !part.is_proved() && part.effort.has_exhausted(stage.limit) && !part.effort.has_countermodel
    }
}
