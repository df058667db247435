//! What holds after an `if`, whichever way it went.
//!
//! A prover tries the ways through a row of `if`s one by one. Told how far a counter can move in each, it need not.

use num_bigint::BigInt;
use wy_why_core::program;

use super::BodyBuilder;
use super::render::stores_into;
use crate::Reason;
use crate::analysis::assigned_locals;
use crate::encode::Value;
use crate::eval::{Slot, Step};
use crate::syntax::{Source, Stmt, Term, TermKind};

/// In a body with no more `if`s than this, the bounds would only clutter the goals.
const FEW_BRANCHES: usize = 8;

/// The least and the most that a variable can have risen by.
type Shift = (BigInt, BigInt);

impl BodyBuilder<'_, '_> {
    /// Takes a [`Step::Branch`], then the bounds of each variable to which it only adds numerals.
    pub(super) fn branch(&mut self, stmt: &program::Stmt, branch: Step) {
        if self.branches <= FEW_BRANCHES {
            return self.ev.steps.push(branch);
        }
        let mut bounds = Vec::new();
        for local in assigned_locals(std::slice::from_ref(stmt)) {
            let Some(slot) = self.variables.get(&local) else { continue };
            let Some((least, most)) = shift(std::slice::from_ref(&branch), slot).filter(|(a, b)| a != b) else {
                continue;
            };
            let before = self.ev.name(&format!("{}_before", slot.variable.hint()), &Value::int(slot.read()));
            let before = self.ev.term(&before);
            bounds.push(before.plus(&Term::int(least)).at_most(&slot.read()));
            bounds.push(slot.read().at_most(&before.plus(&Term::int(most))));
        }
        self.ev.steps.push(branch);
        self.ev.fact(Reason::Counting, Term::all(bounds));
    }
}

/// For every run that gets to the end of the steps. None if they declare the variable, or store anything else into it.
fn shift(steps: &[Step], slot: &Slot) -> Option<Shift> {
    steps.iter().try_fold(Shift::default(), |so_far, step| {
        let (least, most) = match step {
            Step::Do(Stmt::Store(variable, _, Source::Term(value))) if *variable == slot.variable => {
                added(value, &slot.read()).map(|amount| (amount.clone(), amount))?
            }
            Step::Do(Stmt::LetMutable(variable, ..)) if *variable == slot.variable => return None,
            Step::Branch(_, then, otherwise) => {
                let (then, otherwise) = (shift(then, slot)?, shift(otherwise, slot)?);
                (then.0.min(otherwise.0), then.1.max(otherwise.1))
            }
            _ if stores_into(std::slice::from_ref(step), &slot.variable) => return None,
            _ => Shift::default(),
        };
        Some((so_far.0 + least, so_far.1 + most))
    })
}

/// The numeral that `value` adds to `read`.
fn added(value: &Term, read: &Term) -> Option<BigInt> {
    let TermKind::Infix(operator, left, right) = value.kind() else { return None };
    match &*operator.name {
        "+" if left == read => right.as_int().cloned(),
        "+" if right == read => left.as_int().cloned(),
        "-" if left == read => right.as_int().map(|amount| -amount),
        _ => None,
    }
}
