//! What the provers have said about one unit. The cache stores it as it is.

use std::collections::{BTreeMap, HashMap};

use serde::{Deserialize, Serialize};
use whyml::{Obligation, Unit};

use super::job::{Address, Keyed};
use crate::coq::goal;
use crate::coq::work::Work;
use crate::prove::answer::{Answer, Reply};
use crate::prove::labels::Label;
use crate::prove::plan::Plan;
use crate::prove::prover::{Attempt, Limit};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Record {
    /// The proof of the goal in one piece.
    pub whole: Option<Proof>,
    /// Else every task of the split goal, in Why3's order. There is none if Why3 found nothing to prove.
    pub parts: Vec<Part>,
    /// The stamp of the plan that the failures are failures of.
    pub plan: String,
    /// Whether it was made in this run.
    #[serde(skip)]
    pub is_fresh: bool,
    /// Whether a broken prover had a hand in the quick pass.
    #[serde(skip)]
    pub is_tainted: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Proof {
    pub prover: String,
    pub mode: Option<String>,
    pub seconds: f64,
    /// The prover's.
    pub stamp: String,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Part {
    pub label: Option<Label>,
    /// By an automatic prover.
    pub proof: Option<Proof>,
    #[serde(skip_serializing_if = "Effort::is_none")]
    pub effort: Effort,
    /// SMT-LIB's `(get-model)` for a state in which the part seems to fail. It may be no real state.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub model: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub coq_goal: Option<goal::Goal>,
    /// Coq's verdict depends on the user's files, so it is stored apart.
    #[serde(skip)]
    pub coq_proof: Option<CoqProof>,
    /// Why the user's Coq proof does not count.
    #[serde(skip)]
    pub coq_refusal: Option<String>,
    /// Whether a run of the program broke the part's obligation.
    #[serde(skip)]
    pub is_refuted: bool,
    /// Whether a prover worked on it in this run.
    #[serde(skip)]
    pub is_fresh: bool,
    /// What a broken prover did with it.
    #[serde(skip)]
    pub fault: Option<String>,
}

#[derive(Clone, Debug)]
pub struct CoqProof {
    pub work: Work,
    pub seconds: f64,
}

/// Longer than any limit: an attempt that gave up is futile for this many seconds.
pub const FOR_EVER: f64 = 1e9;

/// What has been tried in vain.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Effort {
    /// How many stages are behind it.
    pub stages: usize,
    /// For each attempt, a time limit up to which it is no use asking again.
    pub futile: BTreeMap<String, f64>,
    pub seconds: f64,
    pub gave_up: bool,
    pub timed_out: bool,
    pub has_countermodel: bool,
}

impl Effort {
    fn is_none(&self) -> bool {
        *self == Effort::default()
    }

    /// Whether an attempt has run for all of this time.
    pub fn has_exhausted(&self, limit: Limit) -> bool {
        self.futile.values().any(|seconds| (limit.seconds..FOR_EVER).contains(seconds))
    }

    /// Whether a prover that works has had its say.
    pub fn was_answered(&self) -> bool {
        self.gave_up || self.timed_out || self.has_countermodel
    }
}

/// Tenths of a millisecond, which JSON gives back as they were.
pub fn rounded(seconds: f64) -> f64 {
    (seconds * 1e4).round() / 1e4
}

impl Proof {
    pub fn new(attempt: &Attempt, reply: &Reply) -> Proof {
        Proof {
            prover: attempt.prover.name.clone(),
            mode: attempt.mode.clone(),
            seconds: rounded(reply.elapsed.as_secs_f64()),
            stamp: attempt.prover.stamp.clone(),
        }
    }
}

impl Part {
    pub fn is_proved(&self) -> bool {
        self.proof.is_some() || self.coq_proof.is_some()
    }

    pub fn is_open(&self) -> bool {
        !self.is_proved() && !self.is_refuted
    }

    pub fn take(&mut self, attempt: &Attempt, reply: &Reply) {
        self.is_fresh = true;
        if self.proof.is_some() {
            return;
        }
        self.effort.seconds = rounded(self.effort.seconds + reply.elapsed.as_secs_f64());
        match &reply.answer {
            Answer::Valid => {
                let proof = Some(Proof::new(attempt, reply));
                *self = Part { label: self.label, proof, is_fresh: true, ..Part::default() };
            }
            Answer::Invalid => self.effort.has_countermodel = true,
            Answer::Unknown => self.effort.gave_up = true,
            Answer::Limit => self.effort.timed_out = true,
            Answer::Broken(complaint) => self.fault = Some(format!("{} {complaint}", attempt.prover.name)),
            Answer::Stopped => {}
        }
    }
}

impl Record {
    /// Whether a stored record can stand for a run of this plan.
    pub fn holds_under(&self, plan: &Plan) -> bool {
        let is_chosen = |proof: &Proof| plan.provers.get(&proof.prover).is_some_and(|it| it.stamp == proof.stamp);
        let proofs = || self.parts.iter().map(|part| part.proof.as_ref());
        self.plan == plan.stamp || (self.is_complete() && proofs().flatten().chain(&self.whole).all(is_chosen))
    }

    fn is_complete(&self) -> bool {
        self.whole.is_some() || (!self.parts.is_empty() && self.parts.iter().all(|part| part.proof.is_some()))
    }

    /// A failure that a broken tool had a hand in says nothing about the next run.
    pub fn is_worth_storing(&self) -> bool {
        self.is_complete() || (!self.is_tainted && self.parts.iter().all(|part| part.fault.is_none()))
    }

    /// For each part, the index of its obligation in the unit.
    pub fn obligation_indices(&self, unit: &Unit) -> Vec<Option<usize>> {
        if self.parts.is_empty() {
            return Vec::new();
        }
        let indices: HashMap<Label, usize> = unit.obligations.iter().map(Label::of_obligation).zip(0..).collect();
        self.parts.iter().map(|part| indices.get(&part.label?).copied()).collect()
    }
}

/// A part that is neither proved nor refuted.
pub struct Open<'a> {
    pub address: Address<'a>,
    /// The index of its unit.
    pub unit: usize,
    pub obligation: Option<&'a Obligation>,
    /// How many parts of the same obligation come before it.
    pub rank: usize,
    pub part: &'a mut Part,
}

pub fn open_parts<'a>(keyed: &'a Keyed, records: &'a mut [Record]) -> Vec<Open<'a>> {
    let mut open = Vec::new();
    for (number, (unit, record)) in keyed.translation.units.iter().zip(records).enumerate() {
        let (indices, parts) = (record.obligation_indices(unit), record.parts.len());
        for (index, part) in record.parts.iter_mut().enumerate().filter(|(_, part)| part.is_open()) {
            open.push(Open {
                address: Address { keyed, unit, index, parts },
                unit: number,
                obligation: indices[index].map(|obligation| &unit.obligations[obligation]),
                rank: indices[..index].iter().filter(|&&other| other == indices[index]).count(),
                part,
            });
        }
    }
    open
}
