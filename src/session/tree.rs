//! The goals of a replayed session, and when one counts as proved.

use std::collections::BTreeMap;

use super::xml::Element;

/// The goals by their file and module.
pub type Tree = BTreeMap<(String, String), Vec<Goal>>;

/// Tells whether the script with this index proves its goal.
pub type Accepted<'a> = &'a dyn Fn(usize) -> bool;

pub struct Goal {
    pub name: String,
    pub explanation: String,
    pub attempts: Vec<Attempt>,
    transformations: Vec<Transformation>,
    /// Why3's view, in which every script is a proof. It is never so for a goal that the WhyML no longer has.
    is_proved_for_why3: bool,
}

pub struct Attempt {
    pub prover: String,
    pub executable: Option<String>,
    pub outcome: Outcome,
}

pub enum Outcome {
    Valid,
    Failed(String),
    /// It is up to the script with this index.
    Script(usize),
}

struct Transformation {
    /// Whether the goal follows from the parts, as far as Why3 has seen them proved.
    is_closing: bool,
    parts: Vec<Goal>,
}

impl Goal {
    pub fn new(element: &Element, attempt: &impl Fn(&Element) -> Option<Attempt>) -> Goal {
        let transformations = element.all("transf").map(|transformation| Transformation {
            // A smoke detector negates the goal.
            is_closing: transformation.get("proved") == "true"
                && !transformation.get("name").starts_with("smoke_detector"),
            parts: transformation.all("goal").map(|part| Goal::new(part, attempt)).collect(),
        });
        Goal {
            name: element.get("name").to_owned(),
            explanation: element.get("expl").to_owned(),
            attempts: element.all("proof").filter_map(attempt).collect(),
            transformations: transformations.collect(),
            is_proved_for_why3: element.get("proved") == "true",
        }
    }

    pub fn is_proved(&self, accepted: Accepted) -> bool {
        let proves = |attempt: &Attempt| match attempt.outcome {
            Outcome::Valid => true,
            Outcome::Failed(_) => false,
            Outcome::Script(index) => accepted(index),
        };
        let closes = |it: &Transformation| it.is_closing && it.parts.iter().all(|part| part.is_proved(accepted));
        self.is_proved_for_why3 && (self.attempts.iter().any(proves) || self.transformations.iter().any(closes))
    }

    /// The unproved goals that keep this one unproved, itself among them unless it was only split into others.
    pub fn open(&self, accepted: Accepted) -> Vec<&Goal> {
        if self.is_proved(accepted) {
            return Vec::new();
        }
        let parts = self.transformations.iter().flat_map(|transformation| &transformation.parts);
        let mut open: Vec<&Goal> = parts.flat_map(|part| part.open(accepted)).collect();
        if open.is_empty() || !self.attempts.is_empty() {
            open.insert(0, self);
        }
        open
    }
}
