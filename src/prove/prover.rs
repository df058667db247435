//! An installed automatic prover, and asking it about one task.

use std::path::Path;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use super::answer::{Reader, Reply};
use super::config::ProverConfig;
use super::theories::Driver;
use crate::base::digest::digest;
use crate::base::failure::Failure;
use crate::base::process::{Invocation, Stop};
use crate::base::tool::{Tool, version_order};

/// An installed prover.
pub struct Prover {
    pub name: String,
    pub tool: Tool,
    pub driver: Driver,
    /// Changes with anything that could change what a proof by this prover means.
    pub stamp: String,
    pub(super) config: ProverConfig,
    megabytes: u64,
    pub(super) reader: Reader,
    version: OnceLock<Option<String>>,
}

/// A prover with one set of options.
#[derive(Clone)]
pub struct Attempt {
    pub prover: Arc<Prover>,
    pub mode: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Limit {
    pub seconds: f64,
    pub steps: Option<u64>,
}

impl Limit {
    pub fn time(self) -> Duration {
        Duration::from_secs_f64(self.seconds)
    }
}

impl Prover {
    /// `None` if it is not installed.
    pub fn find(name: &str, config: &ProverConfig, megabytes: u64) -> Result<Option<Prover>, Failure> {
        let reader = Reader::new(&config.answers)
            .map_err(|error| Failure::invalid(format!("bad pattern among the answers of prover `{name}`: {error}")))?;
        let Some(tool) = Tool::find(&config.executable) else { return Ok(None) };
        let driver = Driver::named(&config.driver)?;
        let stamp = digest([&*tool.stamp, &format!("{config:?}"), driver.text().unwrap_or_default()]);
        let (name, config) = (name.to_owned(), config.clone());
        Ok(Some(Prover { name, tool, driver, stamp, config, megabytes, reader, version: OnceLock::new() }))
    }

    /// As the configuration names it, which unlike its path holds on other machines.
    pub fn executable(&self) -> &str {
        &self.config.executable
    }

    /// Starts a process the first time.
    pub fn version(&self) -> Option<&str> {
        let ask = || self.config.version_arguments.iter().find_map(|arguments| self.tool.version(arguments));
        self.version.get_or_init(ask).as_deref()
    }

    /// The arguments that limit the steps, as the installed version spells them.
    fn step_arguments(&self, steps: u64) -> Vec<String> {
        let is_before = |bound: &str| self.version().is_some_and(|ours| version_order(ours) < version_order(bound));
        let older = self.config.before.iter().filter(|(bound, _)| is_before(bound));
        let older = older.min_by_key(|(bound, _)| version_order(bound)).map(|(_, older)| &older.steps);
        let Some(config) = older.or(self.config.steps.as_ref()) else { return Vec::new() };
        config.arguments.iter().map(|argument| argument.replace("{steps}", &config.scaled(steps))).collect()
    }

    pub(super) fn invocation(&self, arguments: Vec<String>) -> Invocation {
        Invocation { megabytes: Some(self.megabytes), ..Invocation::new(&self.tool.path, arguments) }
    }
}

impl Attempt {
    /// As `z3` or `z3/matching`.
    pub fn name(&self) -> String {
        self.mode.as_ref().map_or_else(|| self.prover.name.clone(), |mode| format!("{}/{mode}", self.prover.name))
    }

    pub(super) fn mode_arguments(&self) -> Vec<String> {
        self.mode.as_ref().and_then(|mode| self.prover.config.modes.get(mode)).cloned().unwrap_or_default()
    }

    /// The arguments for one task in a file.
    pub fn arguments(&self, file: &str, steps: Option<u64>) -> Vec<String> {
        let steps = steps.map(|steps| self.prover.step_arguments(steps)).unwrap_or_default();
        let rest = self.prover.config.arguments.iter().map(|argument| argument.replace("{file}", file));
        self.mode_arguments().into_iter().chain(steps).chain(rest).collect()
    }

    /// Asks a new process about one task.
    pub fn ask(&self, task: &Path, limit: Limit, stop: Stop) -> Reply {
        // The task's own name is plain, whatever the folders above it are called.
        let name = task.file_name().unwrap_or_default().to_string_lossy();
        let invocation = self.prover.invocation(self.arguments(&name, limit.steps));
        match invocation.in_folder(task.parent().unwrap_or(task)).run(limit.time(), stop) {
            Ok(output) => self.prover.reader.read(&output),
            Err(error) => Reply::broken(format!("could not be started: {error}")),
        }
    }
}
