//! What a translation gives to whoever runs Why3.

use std::collections::BTreeSet;

use wy_why_core::diagnostic::Diagnostic;
pub use wy_why_core::program::Declaration;
use wy_why_core::source::Span;

/// The start of the attribute that marks an obligation in WhyML: `[@wy:3]` is its unit's label 3.
pub const LABEL_PREFIX: &str = "wy:";

#[derive(Clone, Debug, Default)]
pub struct Translation {
    /// Each after those that it uses, so that their texts in this order are a WhyML file.
    pub modules: Vec<Module>,
    pub units: Vec<Unit>,
    pub probes: Vec<Probe>,
    pub assumptions: Vec<Assumption>,
    /// Findings that need no prover, such as a loop for which no guess at a measure is left.
    pub diagnostics: Vec<Diagnostic>,
    /// What the guesses that still stand say, for the user to read.
    pub inferences: Vec<Inference>,
}

/// One WhyML module. Its text names no line or path, and does not change with unrelated declarations.
#[derive(Clone, Debug)]
pub struct Module {
    pub name: String,
    pub text: String,
    /// The modules that it uses directly, as indices into [`Translation::modules`].
    pub uses: Vec<usize>,
}

/// The proof of one declaration: a module with one goal, which is the conjunction of the obligations.
///
/// `split_goal_right` takes the goal apart into tasks, each of which concludes with one labelled formula. An
/// obligation may have several tasks, or none if Why3 finds it trivial; it holds when they all do.
#[derive(Clone, Debug)]
pub struct Unit {
    /// As `main::sort`; overloads are told apart by their parameter types.
    pub name: String,
    pub declaration: Declaration,
    pub span: Span,
    /// Indexes [`Translation::modules`].
    pub module: usize,
    /// The goal's name in Why3, such as `sort'vc`.
    pub goal: String,
    pub obligations: Vec<Obligation>,
}

#[derive(Clone, Debug)]
pub struct Obligation {
    /// As `main::abs/postcondition.1`.
    pub id: String,
    /// The number in its formula's attribute.
    pub label: u32,
    pub phase: Phase,
    /// What to report if it is not proved. Its `related` are the clauses that it comes from.
    pub diagnostic: Diagnostic,
    /// The likely gaps in the user's contracts, should it be unproved although no run fails.
    pub hints: Vec<Hint>,
    /// If set, a failure is not reported: the guess is dropped, the program is translated again, and the unit's
    /// other results count for nothing.
    pub guess: Option<Guess>,
    /// If set, a failure is reported, and this guess is dropped too: the obligation may be hiding others.
    pub doubt: Option<Guess>,
}

/// Tells apart the two obligations that share the label of a loop's invariant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// The label has one obligation.
    Only,
    /// Why3 explains it as "loop invariant init".
    LoopEntry,
    /// Why3 explains it as "loop invariant preservation".
    LoopPass,
}

#[derive(Clone, Debug)]
pub struct Hint {
    pub span: Span,
    pub message: String,
}

/// Names something that the translation guessed, such as an invariant or a measure. It has no line number in it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Guess(pub String);

/// A module with one goal that is provable only if the user's assumptions contradict each other.
///
/// It deserves one short attempt. Failing to prove it is the good case, and no verdict rests on it.
#[derive(Clone, Debug)]
pub struct Probe {
    /// Indexes [`Translation::modules`].
    pub module: usize,
    pub goal: String,
    pub if_proved: Finding,
}

#[derive(Clone, Debug)]
pub enum Finding {
    Warn(Diagnostic),
    /// Translating again without this guess gives probes that find the place.
    Drop(Guess),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum AssumptionKind {
    Assume,
    Native,
    Unsafe,
    Library,
    Termination,
}

/// Something that the proofs use and do not prove.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Assumption {
    pub span: Span,
    pub kind: AssumptionKind,
    pub message: String,
}

#[derive(Clone, Debug)]
pub struct Inference {
    /// The loop or the declaration.
    pub span: Span,
    /// A clause in Whiley, such as `where 0 <= i`.
    pub clause: String,
}

impl Translation {
    /// These modules and all that they use, in an order that Why3 accepts.
    pub fn closure(&self, roots: impl IntoIterator<Item = usize>) -> BTreeSet<usize> {
        let mut found = BTreeSet::new();
        let mut pending: Vec<usize> = roots.into_iter().collect();
        while let Some(index) = pending.pop() {
            if found.insert(index) {
                pending.extend(&self.modules[index].uses);
            }
        }
        found
    }

    /// A WhyML file of these modules and all that they use.
    pub fn file(&self, roots: impl IntoIterator<Item = usize>) -> String {
        let texts: Vec<&str> = self.closure(roots).into_iter().map(|index| &*self.modules[index].text).collect();
        texts.join("\n")
    }
}
