//! What a client asks for. Each type starts from its `default()`, which is what the command does with no flag.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use frontend::source::Dialect;

/// The program to read.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Input {
    /// Source files, folders or packages. None stands for the package that holds the current folder.
    pub paths: Vec<PathBuf>,
    pub reading: Reading,
}

/// How to read it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Reading {
    pub dialect: Dialect,
    /// Safe code may not use `unsafe` declarations.
    pub strict: bool,
    /// Folders or zips of modules whose contracts are used and whose bodies are not proved.
    pub libraries: Vec<PathBuf>,
}

impl Reading {
    pub(crate) fn options(&self) -> frontend::Options {
        frontend::Options { dialect: self.dialect, strict: self.strict }
    }
}

/// Which provers to ask, and for how long. What is absent comes from the package's `wy.toml`, or from `provers.yaml`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Proving {
    /// `all`, or names from `provers.yaml`. If absent, the installed automatic provers.
    pub provers: Option<Vec<String>>,
    /// A `provers.yaml` to lay over the built-in one.
    pub prover_config: Option<PathBuf>,
    /// The seconds that one prover may spend on one goal. See [`is_time_limit`].
    pub timeout: Option<f64>,
    /// The steps that one prover may spend on one goal, for the same verdict on every machine.
    pub steps: Option<u64>,
    /// How many provers run at once. If absent, the number of cores.
    pub jobs: Option<NonZeroUsize>,
}

/// What to verify, and how.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    pub input: Input,
    pub proving: Proving,
    /// Modules or declarations to prove, as `main` or `main::sort`. None stands for all.
    pub only: Vec<String>,
    /// Ask every prover about every goal, and fail if they disagree.
    pub cross_check: bool,
    /// Unproved termination is an error, not a warning.
    pub termination: bool,
    /// Never run the program.
    pub no_counterexamples: bool,
    /// Neither read nor write stored results.
    pub no_cache: bool,
    /// An assumption in the user's own code is an error.
    pub deny_assumptions: bool,
    /// Add what was inferred to the report's details.
    pub explain_inference: bool,
    /// Add where the time went to the report's details.
    pub timings: bool,
}

/// Whether a number of seconds can be a time limit.
pub fn is_time_limit(seconds: f64) -> bool {
    seconds > 0.0 && seconds <= 1e6
}
