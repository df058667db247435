//! `provers.yaml`. This is the one module that knows YAML.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Deserialize;
use serde_yaml::Value;

use crate::base::failure::Failure;
use crate::base::paths::{absolute, shown};
use crate::base::text;
use crate::settings::is_time_limit;

const BUILT_IN: &str = include_str!("../../provers.yaml");
const VERSION: u32 = 1;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Config {
    version: u32,
    pub memory: u64,
    pub provers: BTreeMap<String, ProverConfig>,
    pub quick: Quick,
    pub stages: Vec<StageConfig>,
    pub coq: CoqConfig,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ProverConfig {
    pub executable: String,
    pub driver: String,
    #[serde(default = "usual_version_arguments")]
    pub version_arguments: Vec<Vec<String>>,
    pub arguments: Vec<String>,
    #[serde(default)]
    pub modes: BTreeMap<String, Vec<String>>,
    pub steps: Option<Steps>,
    /// What differs before each of these versions.
    #[serde(default)]
    pub before: BTreeMap<String, Older>,
    pub conversation: Option<ConversationConfig>,
    pub answers: Answers,
}

fn usual_version_arguments() -> Vec<Vec<String>> {
    vec![vec!["--version".to_owned()]]
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Steps {
    pub arguments: Vec<String>,
    /// How many of the prover's own steps one of wy-why's is worth.
    scale: Option<f64>,
}

impl Steps {
    /// Never zero, which means no limit to most provers, and never more than they can read.
    pub fn scaled(&self, steps: u64) -> String {
        ((steps as f64 * self.scale.unwrap_or(1.0)) as i32).max(1).to_string()
    }
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Older {
    pub steps: Steps,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ConversationConfig {
    pub arguments: Vec<String>,
    /// The command that limits the steps of the next check; 0 lifts the limit.
    pub steps: String,
}

/// Regular expressions for one line of output.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Answers {
    pub valid: String,
    pub invalid: Option<String>,
    pub unknown: Option<String>,
    pub limit: Option<String>,
    pub ignore: Option<String>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Quick {
    pub attempts: Vec<String>,
    pub seconds: f64,
    pub steps: u64,
    pub probe_steps: u64,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StageConfig {
    pub seconds: f64,
    pub patience: Option<usize>,
    pub attempts: Vec<String>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CoqConfig {
    pub executable: String,
    pub toplevel: String,
    pub seconds: f64,
    pub tactics: Vec<String>,
    pub tactic_seconds: u16,
    pub patience: usize,
}

impl Config {
    /// The built-in configuration, with the user's file laid over it.
    pub fn load(overlay: Option<&Path>) -> Result<Config, Failure> {
        let Some(path) = overlay else {
            return Ok(serde_yaml::from_str(BUILT_IN).expect("a test reads the built-in provers.yaml"));
        };
        let mut config = Config::overlaid(&text::read(path)?)
            .map_err(|cause| Failure::invalid(format!("{}: {cause}", shown(path))))?;
        config.resolve_paths(absolute(path).parent().unwrap_or(path));
        Ok(config)
    }

    fn overlaid(text: &str) -> Result<Config, String> {
        let parse = |text: &str| serde_yaml::from_str::<Value>(text).map_err(|error| error.to_string());
        let mut merged = parse(BUILT_IN)?;
        match parse(text)? {
            Value::Null => {}
            overlay @ Value::Mapping(_) => merge(&mut merged, overlay),
            _ => return Err("expected keys such as `provers:` and `stages:`".to_owned()),
        }
        // Only the reader of text names the key of a bad value. Its line numbers would be those of the merged text.
        let merged = serde_yaml::to_string(&merged).map_err(|error| error.to_string())?;
        let config: Config = serde_yaml::from_str(&merged)
            .map_err(|error| error.to_string().split(" at line ").next().unwrap_or_default().to_owned())?;
        config.check()?;
        Ok(config)
    }

    fn check(&self) -> Result<(), String> {
        if self.version != VERSION {
            return Err(format!("it has version {}, and this wy-why reads version {VERSION}", self.version));
        }
        let mut seconds = self.stages.iter().map(|stage| stage.seconds).chain([self.quick.seconds, self.coq.seconds]);
        if !seconds.all(is_time_limit) {
            return Err("`seconds` must be above 0, up to 1000000".to_owned());
        }
        if let Some(name) = ["all", "coq"].iter().find(|name| self.provers.contains_key(**name)) {
            return Err(format!("no entry of `provers` may be called `{name}`"));
        }
        for attempt in self.stages.iter().flat_map(|stage| &stage.attempts).chain(&self.quick.attempts) {
            let (name, mode) = split_attempt(attempt);
            if !self.provers.get(name).is_some_and(|prover| mode.is_none_or(|mode| prover.modes.contains_key(mode))) {
                return Err(format!("the attempt `{attempt}` names no prover or no mode of one"));
            }
        }
        Ok(())
    }

    /// Paths in a file are relative to its folder.
    fn resolve_paths(&mut self, folder: &Path) {
        let provers = self.provers.values_mut().flat_map(|prover| [&mut prover.executable, &mut prover.driver]);
        for name in provers.chain([&mut self.coq.executable, &mut self.coq.toplevel]) {
            if name.contains('/') || name.ends_with(".drv") {
                *name = folder.join(&*name).to_string_lossy().into_owned();
            }
        }
    }
}

/// The prover and the mode in a name such as `z3/matching`.
pub fn split_attempt(attempt: &str) -> (&str, Option<&str>) {
    attempt.split_once('/').map_or((attempt, None), |(name, mode)| (name, Some(mode)))
}

/// Mappings merge key by key. Anything else replaces what was there.
fn merge(base: &mut Value, overlay: Value) {
    match (base, overlay) {
        (Value::Mapping(base), Value::Mapping(overlay)) => {
            for (key, value) in overlay {
                merge(base.entry(key).or_insert(Value::Null), value);
            }
        }
        (base, overlay) => *base = overlay,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_overlay_changes_only_what_it_names() {
        let config = Config::overlaid("provers:\n  z3: {executable: z3-new}\n").unwrap();
        assert_eq!(config.provers["z3"].executable, "z3-new");
        assert_eq!(config.provers["z3"].driver, "smt");
        assert_eq!(config.provers.len(), 3);
    }

    #[test]
    fn a_mistake_is_named() {
        for (text, cause) in [
            ("provers: {z3: {exe: x}}", "provers.z3: unknown field `exe`"),
            ("quick: {attempts: [z4]}", "`z4`"),
            ("quick: {seconds: -1}", "`seconds`"),
            ("version: 2", "version 2"),
            ("a: [\n", "line 2"),
            ("- z3", "expected keys"),
        ] {
            let error = Config::overlaid(text).unwrap_err();
            assert!(error.contains(cause), "{error}");
        }
    }
}
