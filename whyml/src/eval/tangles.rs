//! Keeps the promises of a tangle from the proofs inside it.
//!
//! Each promise of a member is stated under one predicate, which only proofs outside the tangle assume. A proof inside
//! gets a promise from a call in its own body. A function that is a tangle by itself, and whose body does not recur,
//! also gets it on smaller integers, by induction.

use std::collections::BTreeMap;

use wy_why_core::program::{Callable, CallableId, CallableKind, Header};

use super::{Evaluator, Frame};
use crate::Reason;
use crate::encode::{Shape, Value};
use crate::syntax::{Signature, Symbol, Term};

/// For each tangle in use, the predicate that unlocks its promises.
#[derive(Default)]
pub struct Tangles(BTreeMap<usize, Symbol>);

impl Tangles {
    /// The predicates that a proof may assume, if it is in this tangle or in none.
    pub fn settled_for(&self, own: Option<usize>) -> impl Iterator<Item = &Symbol> {
        self.0.iter().filter(move |(tangle, _)| Some(**tangle) != own).map(|(_, holds)| holds)
    }
}

impl<'p> Evaluator<'_, 'p> {
    /// What the frame's declaration promises, as it may be stated for all to see.
    pub(super) fn once_settled(&mut self, promise: Term) -> Term {
        let Some(tangle) = self.tr.circles().tangle(self.frame.header) else { return promise };
        if !self.declared.tangles.0.contains_key(&tangle) {
            let members = self.tr.circles().members(tangle).to_vec();
            let first = members.into_iter().map(|item| self.tr.names().instance(item, &[])).min().unwrap_or_default();
            let (name, library) = (format!("{first}_circle_holds"), &mut self.encoder().library);
            let chunk = library.chunk(&name);
            let name = library.symbol(chunk, &name);
            library.declare(&Signature { name: name.clone(), parameters: Vec::new(), result: None });
            self.declared.tangles.0.insert(tangle, name);
        }
        self.declared.tangles.0[&tangle].constant().implies(&promise)
    }

    /// Whether the other declaration's proof may rest on the frame's, through more than calls in bodies.
    pub fn is_tangled_with(&self, other: &Header) -> bool {
        let tangle = self.tr.circles().tangle(other);
        tangle.is_some() && tangle == self.tr.circles().tangle(self.frame.header)
    }

    /// The result of a call of a function or a property, with as much of its promise as may be known here.
    pub(super) fn with_promise(&mut self, callable: &'p Callable, frame: &mut Frame<'p>, result: Value) -> Value {
        if self.is_tangled_with(&callable.header) {
            if !self.is_in_body() {
                self.promise_if_smaller(callable, frame, &result);
                return result;
            }
            let promise = self.inside(frame, |this| this.promised(callable, &result));
            self.fact(Reason::Promise, promise);
        }
        result.known_as(callable.result_type.substitute(&callable.header.type_parameters, &frame.type_arguments))
    }

    /// Notes the arguments on entry, if induction on them is the only one that the function's proof needs.
    pub fn open_induction(&mut self, id: CallableId) {
        let callable = &self.tr.program()[id];
        if callable.kind != CallableKind::Function || !self.tr.circles().recurs_only_in_own_clauses(id) {
            return;
        }
        for parameter in &callable.parameters {
            let value = self.frame.locals[parameter].clone();
            if value.shape == Shape::INT {
                let term = self.term(&value);
                self.unit.iter_mut().for_each(|unit| unit.integer_arguments.push((*parameter, term.clone())));
            }
        }
    }

    /// Arguments are smaller if each integer is kept or falls to a natural number, and one falls.
    fn promise_if_smaller(&mut self, callable: &'p Callable, frame: &mut Frame<'p>, result: &Value) {
        let Some(unit) = self.unit.as_ref().filter(|_| !self.frame.is_callee) else { return };
        let (mut none_rises, mut falls) = (Vec::new(), Vec::new());
        for (parameter, before) in unit.integer_arguments.clone() {
            let after = self.term(&frame.locals[&parameter]);
            let is_lower = Term::int(0).at_most(&after).and(&after.less(&before));
            none_rises.push(is_lower.or(&after.equals(&before)));
            falls.push(is_lower);
        }
        if !falls.is_empty() {
            let promise = self.inside(frame, |this| this.promised(callable, result));
            self.fact(Reason::Induction, Term::all(none_rises).and(&Term::any(falls)).implies(&promise));
        }
    }
}
