//! The user's share of a proof, and why one may not count.

use std::fmt;

use serde::{Deserialize, Serialize};

pub(super) const UNFINISHED: &str = "Proof.\nAdmitted.\n";

/// The user's share of a proof file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Work {
    /// What stands before the generated definitions.
    pub imports: String,
    /// What stands between them and the theorem.
    pub lemmas: String,
    /// From `Proof.` to the end.
    pub script: String,
}

impl Default for Work {
    fn default() -> Self {
        Work { imports: String::new(), lemmas: "\n".to_owned(), script: UNFINISHED.to_owned() }
    }
}

impl Work {
    /// A proof by the first of these tactics that closes the goal in time.
    pub fn of_tactics(tactics: &[String], seconds: u16) -> Work {
        let limited: Vec<String> =
            tactics.iter().map(|tactic| format!("timeout {seconds} (solve [{tactic}])")).collect();
        Work { script: format!("Proof.\nintros; first [{}].\nQed.\n", limited.join(" | ")), ..Work::default() }
    }

    /// The tactics between `Proof.` and a last `Qed.` or `Admitted.`, if the script has that plain shape.
    pub fn tactics(&self) -> Option<&str> {
        let body = self.script.trim().strip_prefix("Proof.")?;
        ["Qed.", "Admitted.", "Defined."].iter().find_map(|end| body.strip_suffix(end))
    }
}

/// Why a proof does not count.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Refusal {
    pub reason: String,
    /// In a stub, counted from the line that ends the generated definitions, until [`Refusal::placed`] makes it the
    /// file's.
    pub(super) line: Option<usize>,
}

impl Refusal {
    pub fn new(reason: impl Into<String>) -> Refusal {
        Refusal { reason: reason.into(), line: None }
    }

    pub fn placed(self, boundary_line: usize) -> Refusal {
        Refusal { line: self.line.map(|line| line + boundary_line), ..self }
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "at line {line}, {}", self.reason),
            None => f.write_str(&self.reason),
        }
    }
}
