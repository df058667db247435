//! Which provers a run asks, in what order and for how long.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::sync::Arc;

use super::config::{Config, StageConfig, split_attempt};
use super::prover::{Attempt, Limit, Prover};
use crate::base::digest::digest;
use crate::base::failure::Failure;
use crate::base::tool;
use crate::base::tool::Tool;
use crate::load::manifest::Defaults;
use crate::settings::{Proving, is_time_limit};

pub const COQ: &str = "coq";

/// Under `--steps` alone, this only ends a prover that does not count its steps.
const BACKSTOP_SECONDS: f64 = 60.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum CoqUse {
    None,
    /// Checks the proofs that exist.
    Check,
    /// Also tries tactics and writes stubs.
    Full,
}

pub struct Stage {
    pub attempts: Vec<Attempt>,
    pub limit: Limit,
    /// How many goals may come out of the stage unproved before it takes no more.
    pub patience: usize,
}

pub struct Plan {
    pub config: Config,
    pub provers: BTreeMap<String, Arc<Prover>>,
    /// Absent when only Coq is chosen.
    pub quick: Option<Attempt>,
    pub quick_limit: Limit,
    pub probe_limit: Limit,
    pub stages: Vec<Stage>,
    pub coq_use: CoqUse,
    pub jobs: usize,
    /// The user's limits, which hold for every goal, however large.
    timeout: Option<f64>,
    steps: Option<u64>,
    /// Whether verdicts must not depend on the machine or on `jobs`.
    pub is_reproducible: bool,
    /// Those that `all` asked for in vain.
    pub missing: Vec<String>,
    /// Changes with anything that could turn a failure of the automatic provers into a proof.
    pub stamp: String,
}

impl Plan {
    pub fn new(proving: &Proving, defaults: &Defaults) -> Result<Plan, Failure> {
        if !proving.timeout.is_none_or(is_time_limit) || proving.steps == Some(0) {
            return Err(Failure::invalid("`timeout` must be above 0, up to 1000000, and `steps` above 0"));
        }
        let config = Config::load(proving.prover_config.as_deref())?;
        let choice = Choice::new(&config, proving.provers.as_deref().or(defaults.provers.as_deref()))?;
        let (timeout, steps) = (proving.timeout.or(defaults.timeout), proving.steps.or(defaults.steps.map(u64::from)));
        let short = |own_steps: u64| Limit {
            seconds: timeout.map_or(steps.map_or(config.quick.seconds, |_| BACKSTOP_SECONDS), |timeout| {
                timeout.min(config.quick.seconds)
            }),
            steps: Some(steps.map_or(own_steps, |steps| steps.min(own_steps))),
        };
        let stages = choice.stages(&config, timeout, steps);
        let quick = choice.attempts(&config.quick.attempts).into_iter().chain(choice.unlisted(&config)).next();
        let prover_stamps = choice.provers.values().map(|prover| prover.stamp.clone());
        let limits = format!("{timeout:?} {steps:?} {} {:?} {:?}", config.memory, config.quick, config.stages);
        Ok(Plan {
            quick: quick.or_else(|| stages.iter().flat_map(|stage| &stage.attempts).next().cloned()),
            quick_limit: short(config.quick.steps),
            probe_limit: short(config.quick.probe_steps),
            stages,
            coq_use: choice.coq_use,
            jobs: proving.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get),
            timeout,
            steps,
            is_reproducible: steps.is_some(),
            stamp: digest(prover_stamps.chain([limits])),
            missing: choice.missing,
            provers: choice.provers,
            config,
        })
    }

    pub fn is_limited(&self) -> bool {
        self.timeout.is_some() || self.steps.is_some()
    }

    /// The limit for a goal that stands for several.
    pub fn quick_limit_times(&self, factor: u64) -> Limit {
        let Limit { seconds, steps } = self.quick_limit;
        Limit {
            seconds: (seconds * factor as f64).min(self.timeout.unwrap_or(f64::MAX)),
            steps: steps.map(|steps| steps.saturating_mul(factor).min(self.steps.unwrap_or(u64::MAX))),
        }
    }

    /// Each attempt once, the quick one first.
    pub fn attempts(&self) -> Vec<Attempt> {
        distinct(self.quick.iter().chain(self.stages.iter().flat_map(|stage| &stage.attempts)))
    }
}

fn distinct<'a>(attempts: impl Iterator<Item = &'a Attempt>) -> Vec<Attempt> {
    let mut found: Vec<Attempt> = Vec::new();
    for attempt in attempts {
        if found.iter().all(|other| other.name() != attempt.name()) {
            found.push(attempt.clone());
        }
    }
    found
}

/// What `--provers` comes to on this machine.
struct Choice {
    provers: BTreeMap<String, Arc<Prover>>,
    coq_use: CoqUse,
    missing: Vec<String>,
}

impl Choice {
    fn new(config: &Config, names: Option<&[String]>) -> Result<Choice, Failure> {
        let known = || config.provers.keys().map(String::as_str).chain([COQ]);
        let is_named = |name: &str| names.is_some_and(|names| names.iter().any(|named| named == name));
        if let Some(name) = names.into_iter().flatten().find(|&name| name != "all" && !known().any(|k| k == name)) {
            let note =
                format!("the provers are {}; `all` is every one installed", known().collect::<Vec<_>>().join(", "));
            return Err(Failure::invalid(format!("there is no prover called `{name}`")).with_note(note));
        }
        let coq_use = if names.is_none() { CoqUse::Check } else { CoqUse::None };
        let mut choice = Choice { provers: BTreeMap::new(), coq_use, missing: Vec::new() };
        for name in known().filter(|&name| is_named(name) || is_named("all") || (names.is_none() && name != COQ)) {
            if choice.add(config, name)? {
                continue;
            } else if is_named(name) {
                return Err(tool::missing(name));
            } else if is_named("all") {
                choice.missing.push(name.to_owned());
            }
        }
        if choice.provers.is_empty() && !is_named(COQ) {
            let failure = Failure::error("no automatic prover is installed").with_note(tool::RUN_SETUP);
            return Err(Failure { lacks_tool: true, ..failure });
        }
        Ok(choice)
    }

    /// Tells whether the prover is installed.
    fn add(&mut self, config: &Config, name: &str) -> Result<bool, Failure> {
        match config.provers.get(name) {
            Some(prover) => {
                let found = Prover::find(name, prover, config.memory)?;
                self.provers.extend(found.map(|prover| (name.to_owned(), Arc::new(prover))));
            }
            None if Tool::find(&config.coq.executable).is_some() => self.coq_use = CoqUse::Full,
            None => {}
        }
        Ok(self.provers.contains_key(name) || (name == COQ && self.coq_use == CoqUse::Full))
    }

    fn attempts(&self, names: &[String]) -> Vec<Attempt> {
        let attempt = |(name, mode): (&str, Option<&str>)| {
            Some(Attempt { prover: self.provers.get(name)?.clone(), mode: mode.map(str::to_owned) })
        };
        names.iter().map(|name| split_attempt(name)).filter_map(attempt).collect()
    }

    /// A prover that no stage names takes part in all of them.
    fn unlisted(&self, config: &Config) -> Vec<Attempt> {
        let listed = || config.stages.iter().flat_map(|stage| &stage.attempts).map(|name| split_attempt(name).0);
        let unlisted = self.provers.values().filter(|prover| listed().all(|name| name != prover.name));
        unlisted.map(|prover| Attempt { prover: prover.clone(), mode: None }).collect()
    }

    fn stages(&self, config: &Config, timeout: Option<f64>, steps: Option<u64>) -> Vec<Stage> {
        let stage = |own: &StageConfig| Stage {
            attempts: [self.attempts(&own.attempts), self.unlisted(config)].concat(),
            limit: Limit { seconds: own.seconds, steps: None },
            patience: own.patience.filter(|_| timeout.is_none()).unwrap_or(usize::MAX),
        };
        let mut stages: Vec<Stage> = config.stages.iter().map(stage).collect();
        if timeout.is_some() || steps.is_some() {
            // The user's limit takes the place of the last stage. Stages that go by the clock cannot be reproduced.
            let attempts = distinct(stages.iter().flat_map(|stage| &stage.attempts));
            let limit = Limit { seconds: timeout.unwrap_or(BACKSTOP_SECONDS), steps };
            stages.pop();
            stages.retain(|stage| steps.is_none() && stage.limit.seconds * 4.0 <= limit.seconds);
            stages.push(Stage { attempts, limit, patience: usize::MAX });
        }
        stages
    }
}
