//! Equality by content.
//!
//! It is always WhyML's `=`. Where a collection is inside, it goes by another name, which tells provers to try
//! extensionality there.

use super::{Encoder, Helper, Kind, Known, Operation, Shape, Value};
use crate::Reason;
use crate::syntax::{Signature, Sort, Symbol, Term, Var};

impl Encoder<'_> {
    pub fn needs_extensionality(&self, shape: Shape) -> bool {
        self.shapes
            .contains(shape, |_, kind| matches!(kind, Kind::Array | Kind::Set | Kind::Map | Kind::String | Kind::Value))
    }

    pub fn equal(&mut self, left: &Value, right: &Value) -> Term {
        if left.shape == Shape::NULL || right.shape == Shape::NULL {
            let other = if left.shape == Shape::NULL { right } else { left };
            return self.select(other, &Kind::Null).map_or(Term::bool(false), |(test, _)| test);
        }
        let shape = self.shapes.join([left.shape, right.shape]);
        let (left, right) = (self.term_as(left, shape), self.term_as(right, shape));
        match self.shapes.kind(shape) {
            Kind::Bool => left.iff(&right),
            Kind::Array | Kind::Set | Kind::Map | Kind::String => {
                self.operate(shape, Operation::Equal, [&left, &right])
            }
            Kind::Value => self.apply_known(Known::SameValue, [&left, &right]),
            _ if self.needs_extensionality(shape) => self.datatype_equality(shape).apply([left, right]),
            _ => left.equals(&right),
        }
    }

    fn relation(&mut self, verb: &str, shape: Shape) -> (String, Vec<Var>, Option<Sort>) {
        let name = format!("{}_{verb}", self.shapes.name(shape));
        (name, vec![self.variable("a", shape).0, self.variable("b", shape).0], None)
    }

    /// [`Encoder::equal`] as a symbol.
    pub(super) fn same(&mut self, shape: Shape) -> Symbol {
        self.helper(
            Helper::Same(shape),
            |this| this.relation("same", shape),
            |this, signature| {
                let [a, b] = [0, 1].map(|position| Value::new(shape, signature.parameters[position].term()));
                let body = this.equal(&a, &b);
                this.library.define(signature, body);
            },
        )
    }

    /// Makes a search in a set or a map look at the content of what was put in. `insert` takes that second.
    ///
    /// The hint names every variable of its trigger, since Why3 drops an unused one, and the trigger with it.
    pub(super) fn compare_keys(&mut self, collection: Shape, key: Shape, insert: &Signature) {
        if !self.needs_extensionality(key) {
            return;
        }
        let (inserted, (variable, sought)) = (insert.parameters[1].term(), self.variable("sought", key));
        let search = self.operate(collection, Operation::Has, [&insert.applied(), &variable.term()]);
        let hint = self.equal(&Value::new(key, inserted), &sought).implies(&search);
        let variables = [&insert.parameters[..], &[variable]].concat();
        self.library.axiom(
            &insert.name,
            "compared",
            Reason::Extensionality,
            Term::forall_on(&variables, vec![vec![search]], &hint),
        );
    }

    fn datatype_equality(&mut self, shape: Shape) -> Symbol {
        self.helper(
            Helper::Equal(shape),
            |this| this.relation("equal", shape),
            |this, signature| this.compare_parts(shape, signature),
        )
    }

    fn compare_parts(&mut self, shape: Shape, signature: &Signature) {
        self.library.declare(signature);
        let [a, b] = [0, 1].map(|position| Value::new(shape, signature.parameters[position].term()));
        let alike = if *self.shapes.kind(shape) == Kind::Union {
            let mut alike = Vec::new();
            for ((is_a, a), (is_b, b)) in self.cases(&a).into_iter().zip(self.cases(&b)) {
                if self.needs_extensionality(a.shape) {
                    alike.push(Term::all([is_a, is_b, self.equal(&a, &b)]));
                }
            }
            Term::any(alike)
        } else {
            let pairs = self.parts(&a).into_iter().zip(self.parts(&b));
            Term::all(pairs.map(|(a, b)| self.equal(&a, &b)).collect::<Vec<_>>())
        };
        let identical = self.term(&a).equals(&self.term(&b));
        let meaning = signature.is(&identical).and(&alike.implies(&identical));
        self.library.axiom(&signature.name, "is_equality", Reason::Extensionality, signature.always(&meaning));
    }
}
