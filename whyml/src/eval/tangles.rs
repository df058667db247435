//! Keeps the promises of a tangle from the proofs inside it.
//!
//! Each promise of a member is stated under one predicate, which only proofs outside the tangle assume. A proof inside
//! gets a promise from a call in its own body, and from nothing else.

use frontend::core::{Callable, Header};

use super::{Evaluator, Frame};
use crate::Reason;
use crate::encode::Value;
use crate::syntax::{Signature, Term};

impl<'p> Evaluator<'_, 'p> {
    /// What the frame's declaration promises, as it may be stated for all to see.
    pub(super) fn once_settled(&mut self, promise: Term) -> Term {
        let Some(tangle) = self.tr.circles.tangle(self.frame.header) else { return promise };
        if !self.tr.declared.tangles.contains_key(&tangle) {
            let members = self.tr.circles.members(tangle).to_vec();
            let first = members.into_iter().map(|item| self.tr.instance_name(item, &[])).min().unwrap_or_default();
            let (name, library) = (format!("{first}_circle_holds"), &mut self.tr.encoder.library);
            let chunk = library.chunk(&name);
            let name = library.symbol(chunk, &name);
            library.declare(&Signature { name: name.clone(), parameters: Vec::new(), result: None });
            self.tr.declared.tangles.insert(tangle, name);
        }
        self.tr.declared.tangles[&tangle].constant().implies(&promise)
    }

    /// Whether the other declaration's proof may rest on the frame's, through more than calls in bodies.
    pub fn is_tangled_with(&self, other: &Header) -> bool {
        let tangle = self.tr.circles.tangle(other);
        tangle.is_some() && tangle == self.tr.circles.tangle(self.frame.header)
    }

    /// The result of a call of a function or a property, with as much of its promise as may be known here.
    pub(super) fn with_promise(&mut self, callable: &'p Callable, frame: &mut Frame<'p>, result: Value) -> Value {
        if self.is_tangled_with(&callable.header) {
            if !self.is_in_body() {
                return result;
            }
            let promise = self.inside(frame, |this| this.promised(callable, &result));
            self.fact(Reason::Promise, promise);
        }
        result.known_as(callable.result_type.substitute(&callable.header.type_parameters, &frame.type_arguments))
    }
}
