//! What the stages of one program's verification share.

use std::collections::{BTreeSet, HashMap};
use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use frontend::core::Program;
use frontend::diagnostic::Code;
use whyml::{Translation, Unit};

use super::progress::Observer;
use super::timings::Timings;
use crate::base::digest::digest;
use crate::base::failure::Failure;
use crate::base::process::Stop;
use crate::base::tool;
use crate::base::workers::locked;
use crate::prove::answer::{Answer, Reply};
use crate::prove::cache::Cache;
use crate::prove::plan::Plan;
use crate::prove::prover::{Attempt, Limit};
use crate::prove::theories::Driver;
use crate::prove::why3;
use crate::prove::why3::{Request, Why3};
use crate::settings::Settings;

/// The codes of an obligation about a measure.
pub const TERMINATION: [Code; 2] = [Code(740), Code(802)];
/// For tasks without which there is no verdict.
pub const WHY3_NEEDED: Duration = Duration::from_secs(150);
/// For tasks that only give one more prover a chance. Some drivers' encodings grow exponentially.
const WHY3_OPTIONAL: Duration = Duration::from_secs(10);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Verify,
    /// Finds the residual goals and their Coq statements, and writes no stub.
    Prove,
    /// Finds only proofs that `why3 replay` will find again, and writes no stub.
    Session,
}

pub struct Means<'a> {
    pub program: &'a Program,
    pub root: &'a Path,
    pub settings: &'a Settings,
    pub wants_termination: bool,
    pub purpose: Purpose,
    pub plan: &'a Plan,
    pub why3: &'a Why3,
    pub cache: &'a Cache,
    pub observer: &'a dyn Observer,
    pub timings: &'a Timings,
}

/// The files of one unit's parts for one driver, once Why3 has been asked.
type Slot = Arc<Mutex<Option<Result<Vec<PathBuf>, why3::Error>>>>;

pub struct Job<'a> {
    means: Means<'a>,
    parts: Mutex<HashMap<(String, Driver), Slot>>,
    warnings: Mutex<Vec<String>>,
    broken_provers: Mutex<BTreeSet<String>>,
}

impl<'a> Deref for Job<'a> {
    type Target = Means<'a>;

    fn deref(&self) -> &Means<'a> {
        &self.means
    }
}

/// A translation with a key for each module, which stands for its text and that of all that it uses.
pub struct Keyed {
    pub translation: Translation,
    pub keys: Vec<String>,
}

impl Keyed {
    pub fn new(translation: Translation) -> Keyed {
        let mut keys: Vec<String> = Vec::new();
        for module in &translation.modules {
            keys.push(digest(module.uses.iter().map(|&used| &keys[used]).chain([&module.text])));
        }
        Keyed { translation, keys }
    }
}

/// One of the tasks that a unit's goal splits into.
#[derive(Clone, Copy)]
pub struct Address<'a> {
    pub keyed: &'a Keyed,
    pub unit: &'a Unit,
    pub index: usize,
    pub parts: usize,
}

pub fn split_in_two_ways(unit: &Unit) -> Failure {
    Failure::error(format!("Why3 split the goal of {} in two different ways", unit.name))
}

impl<'a> Job<'a> {
    pub fn new(means: Means<'a>) -> Self {
        let missing = means.plan.missing.iter();
        let warnings = missing.map(|name| format!("{name} is not installed; {}", tool::remedy(name)));
        Job {
            warnings: Mutex::new(warnings.collect()),
            parts: Mutex::default(),
            broken_provers: Mutex::default(),
            means,
        }
    }

    pub fn is_cancelled(&self) -> bool {
        self.observer.is_cancelled()
    }

    /// What a stage found after a cancellation is incomplete, and must be neither stored nor reported.
    pub fn go_on(&self) -> Result<(), Failure> {
        if self.is_cancelled() { Err(Failure::error("verification was cancelled")) } else { Ok(()) }
    }

    pub fn warn(&self, message: String) {
        locked(&self.warnings).push(message);
    }

    pub fn warnings(&self) -> Vec<String> {
        locked(&self.warnings).clone()
    }

    /// Accounts for a prover's reply, and warns of its first fault.
    pub fn note(&self, attempt: &Attempt, reply: &Reply) {
        self.timings.add(&attempt.name(), reply.elapsed);
        if let Answer::Broken(complaint) = &reply.answer
            && locked(&self.broken_provers).insert(attempt.prover.name.clone())
        {
            self.warn(format!("{} {complaint}", attempt.prover.name));
        }
    }

    /// One call of Why3, for the tasks of each of these modules.
    pub fn tasks(
        &self,
        translation: &Translation,
        modules: &[usize],
        (driver, split): (&Driver, bool),
        limit: Duration,
        stop: Stop,
    ) -> Result<Vec<Vec<PathBuf>>, why3::Error> {
        let names: Vec<&str> = modules.iter().map(|&module| &*translation.modules[module].name).collect();
        let whyml = translation.file(modules.iter().copied());
        let as_replayed = self.purpose == Purpose::Session;
        let request = Request { whyml: &whyml, modules: &names, driver, split, as_replayed, limit };
        self.timings.measure("why3", || self.why3.tasks(&request, stop))
    }

    fn slot(&self, key: &str, driver: &Driver) -> Slot {
        locked(&self.parts).entry((key.to_owned(), driver.clone())).or_default().clone()
    }

    pub fn remember_parts(&self, key: &str, driver: &Driver, files: Vec<PathBuf>) {
        *locked(&self.slot(key, driver)) = Some(Ok(files));
    }

    /// The file of one part for one driver. The first to ask has Why3 write all of the unit's parts.
    pub fn part_file(&self, address: Address, driver: &Driver, stop: Stop) -> Result<PathBuf, why3::Error> {
        let Address { keyed, unit, index, parts } = address;
        let slot = self.slot(&keyed.keys[unit.module], driver);
        let mut slot = locked(&slot);
        if slot.is_none() {
            let limit = if self.plan.is_reproducible { WHY3_NEEDED } else { WHY3_OPTIONAL };
            let made = self.tasks(&keyed.translation, &[unit.module], (driver, true), limit, stop);
            *slot = (made.is_ok() || !stop()).then(|| made.map(|mut modules| modules.remove(0)));
        }
        match &*slot {
            Some(Ok(files)) if files.len() == parts => Ok(files[index].clone()),
            Some(Ok(_)) => Err(split_in_two_ways(unit).into()),
            Some(Err(error)) => Err(error.clone()),
            None => Err(why3::Error::Unfinished),
        }
    }

    /// Asks a new process of a prover about one part.
    pub fn ask(&self, address: Address, attempt: &Attempt, limit: Limit, stop: Stop) -> Reply {
        let reply = match self.part_file(address, &attempt.prover.driver, stop) {
            Ok(file) => attempt.ask(&file, limit, stop),
            Err(why3::Error::Unfinished) => Reply::instant(if stop() { Answer::Stopped } else { Answer::Limit }),
            Err(why3::Error::Failed(failure)) => Reply::broken(format!("got no task: {}", failure.message)),
        };
        self.note(attempt, &reply);
        reply
    }
}
