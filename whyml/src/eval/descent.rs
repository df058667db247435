//! Measures, and the check that a recursive call lowers one.

use frontend::core::CallableId;
use frontend::source::Span;

use super::{Check, Evaluator, Frame, Step};
use crate::analysis::{Measure, Quantity};
use crate::encode::{Kind, Shape, Value};
use crate::fault::Fault;
use crate::syntax::Term;

/// That `after` is lexicographically below `before`, at a place that was not negative; or, if `may_tie`, is equal.
pub fn lower(after: &[Term], before: &[Term], may_tie: bool) -> Term {
    let at = |measure: &[Term], position: usize| measure.get(position).cloned().unwrap_or_else(|| Term::int(0));
    (0..after.len().max(before.len())).rev().fold(Term::bool(may_tie), |rest, position| {
        let (new, old) = (at(after, position), at(before, position));
        new.less(&old).and(&Term::int(0).at_most(&old)).or(&new.equals(&old).and(&rest))
    })
}

impl<'p> Evaluator<'_, 'p> {
    /// Any function of the state will do as a measure, so a guess need not be defined. What the user states must be.
    pub fn measure(&mut self, measure: &Measure<'p>, is_checked: bool) -> Vec<Term> {
        let (terms, steps) = self.apart(false, |this| measure.iter().map(|quantity| this.quantity(quantity)).collect());
        if is_checked {
            self.steps.extend(steps);
        }
        terms
    }

    fn quantity(&mut self, quantity: &Quantity<'p>) -> Term {
        match quantity {
            Quantity::Of(expr) => {
                let value = self.value(expr);
                self.size(&value)
            }
            Quantity::Local(local) => {
                self.frame.locals.get(local).cloned().map_or(Term::int(0), |value| self.size(&value))
            }
            Quantity::Difference(a, b) => self.quantity(a).minus(&self.quantity(b)),
            Quantity::Sum(parts) => {
                parts.iter().map(|part| self.quantity(part)).reduce(|a, b| a.plus(&b)).unwrap_or(Term::int(0))
            }
        }
    }

    fn size(&mut self, value: &Value) -> Term {
        let shapes = &self.tr.encoder.shapes;
        match shapes.kind(value.shape) {
            Kind::Int | Kind::Char => self.term(value),
            _ if shapes.contains(value.shape, |inner, _| shapes.is_recursive(inner)) => self.encoder().height(value),
            Kind::Array | Kind::String | Kind::Set | Kind::Map => self.length(value),
            _ => self.term_as(value, Shape::INT),
        }
    }

    pub(super) fn check_descent(&mut self, callee: CallableId, frame: &mut Frame<'p>, span: Span) {
        let Some(descent) = self.unit.as_ref().and_then(|unit| unit.descent.clone()) else { return };
        let Some(cycle) =
            self.tr.recursion.cycle(callee).filter(|cycle| !self.frame.is_callee && cycle.contains(descent.caller))
        else {
            return;
        };
        let formula = match descent.attempt.and_then(|attempt| cycle.measure(callee, attempt)) {
            Some(measure) => {
                let unit = self.unit.as_mut().map(|unit| unit.descent.take());
                let after = self.inside(frame, |this| this.measure(measure, false));
                self.unit.iter_mut().for_each(|own| own.descent = unit.clone().flatten());
                lower(&after, &descent.on_entry, cycle.comes_before(callee, descent.caller))
            }
            None => Term::bool(false),
        };
        let check =
            Check { clause: descent.clause, guess: descent.guess, ..Check::new(Fault::CallMeasure, span, formula) };
        self.steps.push(Step::Check(check));
    }
}
