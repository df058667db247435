//! Type invariants that no value at their place can meet.
//!
//! What follows a check may assume that it passed, so one that never passes would hide every later mistake. Once a
//! type invariant has failed, a probe asks whether it can pass at all. If not, it is still checked but not assumed.

use super::vacuity::up_to;
use super::{Proof, Rendered};
use crate::Reason;
use crate::eval::{Assumed, Declared, Step};
use crate::fault::Fault;
use crate::syntax::Term;
use crate::translator::Translator;
use crate::{Finding, Guess};

/// Calls `visit` with each block that checks a type invariant, the check's position in it, and its number in the body.
fn each_invariant(steps: &mut Vec<Step>, count: &mut usize, visit: &mut dyn FnMut(&mut Vec<Step>, usize, usize)) {
    for position in 0..steps.len() {
        match &mut steps[position] {
            Step::Check(check) if matches!(check.fault, Fault::TypeInvariant(_)) => {
                *count += 1;
                visit(steps, position, *count);
            }
            Step::Branch(_, a, b) | Step::Catch(a, _, b) => {
                [a, b].into_iter().for_each(|inner| each_invariant(inner, count, visit))
            }
            Step::Loop(_, _, body) => each_invariant(body, count, visit),
            _ => {}
        }
    }
}

impl Proof {
    /// Marks each check of a type invariant with what is known of it, and gives the probes for those in doubt.
    pub fn weigh_invariants<'p>(
        &mut self,
        tr: &mut Translator<'p>,
        declared: &mut Declared<'p>,
    ) -> Vec<(Rendered, Finding)> {
        let guess = |number: usize, what: &str| Guess(format!("{}/invariant.{number}/{what}", self.name));
        let mut in_doubt = Vec::new();
        each_invariant(&mut self.steps, &mut 0, &mut |block, position, number| {
            let Step::Check(check) = &mut block[position] else { return };
            let (holds, may_hold) = (guess(number, "holds"), guess(number, "may hold"));
            if tr.stands(&holds) {
                check.doubt = Some(holds);
            } else if tr.stands(&may_hold) {
                in_doubt.push((number, Finding::Drop(may_hold)));
            } else {
                check.is_hopeless = true;
                // The facts that come next say again that the value has the type.
                let facts = block[position + 1..].iter_mut().take_while(|step| matches!(step, Step::Fact(..)));
                facts.for_each(|fact| *fact = Step::Fact(Reason::Checked, Term::bool(true)));
            }
        });
        in_doubt.into_iter().map(|(number, finding)| (self.probe_past(tr, declared, number), finding)).collect()
    }

    /// A module that is provable if no run gets past this check.
    fn probe_past<'p>(&self, tr: &mut Translator<'p>, declared: &mut Declared<'p>, wanted: usize) -> Rendered {
        let mut steps = self.steps.clone();
        each_invariant(&mut steps, &mut 0, &mut |block, position, number| {
            if let (Step::Check(check), true) = (&block[position], number == wanted) {
                let passed =
                    [Step::Fact(Reason::Probe, check.formula.clone()), Step::Assumed(Assumed::Invariant, check.span)];
                block.splice(position..=position, passed);
            }
        });
        let body = up_to(&steps, &mut Some(0), &|kind| kind == Assumed::Invariant);
        self.module(tr, declared, &format!("probe past {wanted}"), body)
    }
}
