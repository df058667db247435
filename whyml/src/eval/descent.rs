//! Measures, and the check that a recursive call lowers one.

use wy_why_core::program::CallableId;
use wy_why_core::source::Span;
use wy_why_core::types::Type;

use super::{Check, Evaluator, Frame, Step, checks_given_facts, facts, leaves};
use crate::analysis::{Measure, Quantity};
use crate::encode::{Kind, Shape, Value};
use crate::fault::Fault;
use crate::syntax::Term;

/// A measure's value at one moment.
#[derive(Clone)]
pub struct Level {
    parts: Vec<Term>,
    /// What its evaluation tells. No run evaluates a measure, so this serves only to show that it falls.
    told: Term,
}

impl Level {
    /// That `after` is lexicographically lower, at a place that was not negative; or, if `may_tie`, is equal.
    pub fn falls_to(&self, after: &[Term], may_tie: bool) -> Term {
        let at = |measure: &[Term], position: usize| measure.get(position).cloned().unwrap_or_else(|| Term::int(0));
        let falls = (0..after.len().max(self.parts.len())).rev().fold(Term::bool(may_tie), |rest, position| {
            let (new, old) = (at(after, position), at(&self.parts, position));
            new.less(&old).and(&Term::int(0).at_most(&old)).or(&new.equals(&old).and(&rest))
        });
        self.told.implies(&falls)
    }
}

impl<'p> Evaluator<'_, 'p> {
    fn evaluate_measure(&mut self, measure: &Measure<'p>) -> (Vec<Term>, Vec<Step>) {
        self.in_clause(|this| {
            this.apart(false, |this| measure.iter().map(|quantity| this.quantity(quantity)).collect())
        })
    }

    /// Any function of the state will do as a measure, so this does not ask that it be defined.
    pub fn measure(&mut self, measure: &Measure<'p>) -> Vec<Term> {
        self.evaluate_measure(measure).0
    }

    /// The present value, under names that later changes leave alone.
    pub fn level(&mut self, measure: &Measure<'p>) -> Level {
        let parts = self.measure(measure).into_iter().map(|term| self.pinned("measure", Value::int(term))).collect();
        Level { parts, told: Term::bool(true) }
    }

    /// What the user states must be defined, and in return its calls tell something.
    pub fn check_measure(&mut self, measure: &Measure<'p>, level: &mut Level) {
        let (_, steps) = self.evaluate_measure(measure);
        self.steps.extend(checks_given_facts(leaves(&steps)).into_iter().map(Step::Check));
        level.told = self.pinned("measured", Value::bool(facts(&steps)));
    }

    fn pinned(&mut self, hint: &str, value: Value) -> Term {
        let named = self.pin(hint, value);
        self.term(&named)
    }

    fn quantity(&mut self, quantity: &Quantity<'p>) -> Term {
        match quantity {
            Quantity::Of(expr) => {
                let value = self.value(expr);
                self.size(&value, &expr.ty)
            }
            Quantity::Local(local) => {
                let declared = &self.frame.header[*local].ty;
                self.frame.locals.get(local).cloned().map_or(Term::int(0), |value| self.size(&value, declared))
            }
            Quantity::Difference(a, b) => self.quantity(a).minus(&self.quantity(b)),
            Quantity::Sum(parts) => {
                parts.iter().map(|part| self.quantity(part)).reduce(|a, b| a.plus(&b)).unwrap_or(Term::int(0))
            }
        }
    }

    /// Goes by the type as it is written, so that caller and callee agree whatever the type arguments are.
    fn size(&mut self, value: &Value, written: &Type) -> Term {
        let written = self.shape(written);
        let shapes = &self.encoder().shapes;
        let is_tree = |shape| shapes.contains(shape, |inner, _| shapes.is_recursive(inner));
        match shapes.kind(value.shape) {
            _ if matches!(shapes.kind(written), Kind::Opaque(_)) => Term::int(0),
            Kind::Int | Kind::Char => self.term(value),
            _ if is_tree(written) && is_tree(value.shape) => self.encoder().height(value),
            Kind::Array | Kind::String | Kind::Set | Kind::Map if written != Shape::VALUE => self.length(value),
            _ => self.term_as(value, Shape::INT),
        }
    }

    pub(super) fn check_descent(&mut self, callee: CallableId, frame: &mut Frame<'p>, span: Span) {
        let Some(descent) = self.unit.as_ref().and_then(|unit| unit.descent.clone()) else { return };
        let Some(cycle) =
            self.tr.recursion().cycle(callee).filter(|cycle| self.is_in_body() && cycle.contains(descent.caller))
        else {
            return;
        };
        let formula = match descent.attempt.and_then(|attempt| cycle.measure(callee, attempt)) {
            Some(measure) => {
                let after = self.inside(frame, |this| this.measure(measure));
                descent.on_entry.falls_to(&after, cycle.comes_before(callee, descent.caller))
            }
            None => Term::bool(false),
        };
        let check =
            Check { clause: descent.clause, guess: descent.guess, ..Check::new(Fault::CallMeasure, span, formula) };
        self.steps.push(Step::Check(check));
    }
}
