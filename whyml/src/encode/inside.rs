//! Facts about all that is inside a value: its height, for termination, and that its references are allocated.

use super::{Encoder, Helper, Kind, Operation, Shape, Value};
use crate::Reason;
use crate::syntax::{Signature, Term, Var};

/// Something directly inside a value.
pub struct Inside {
    /// The index or key that picks it, if any.
    pub variables: Vec<Var>,
    /// When it is there.
    pub guard: Term,
    pub value: Value,
}

impl Encoder<'_> {
    /// The fields, alternatives, items and keys of a value.
    pub fn inside(&mut self, value: &Value) -> Vec<Inside> {
        let plain = |(guard, value)| Inside { variables: Vec::new(), guard, value };
        match self.shapes.kind(value.shape).clone() {
            Kind::Union => self.cases(value).into_iter().map(plain).collect(),
            Kind::Record(_) | Kind::Tuple(_) => {
                self.parts(value).into_iter().map(|part| plain((Term::bool(true), part))).collect()
            }
            Kind::Array | Kind::String => {
                let index = Var::int("i");
                let guard = index.term().within(&Term::int(0), &self.length(value));
                vec![Inside { guard, value: self.get(value, &index.term()), variables: vec![index] }]
            }
            kind @ (Kind::Set | Kind::Map) => {
                let (variable, key) = self.variable("k", self.shapes.children(value.shape)[0]);
                let whole = self.term(value);
                let guard = self.operate(value.shape, Operation::Has, [&whole, &variable.term()]);
                let item = (kind == Kind::Map).then(|| self.get(value, &variable.term()));
                let each = |value| Inside { variables: vec![variable.clone()], guard: guard.clone(), value };
                [key].into_iter().chain(item).map(each).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The number of records and collections on the longest path into the value.
    pub fn height(&mut self, value: &Value) -> Term {
        let shape = value.shape;
        let describe = |this: &mut Self| {
            (
                format!("{}_height", this.shapes.name(shape)),
                vec![this.variable("v", shape).0],
                Some(this.sort(Shape::INT)),
            )
        };
        let height = self.helper(Helper::Rank(shape), describe, |this, signature| this.bound_heights(signature, shape));
        height.apply([self.term(value)])
    }

    fn bound_heights(&mut self, signature: &Signature, shape: Shape) {
        self.library.declare(signature);
        let (whole, is_union) = (signature.applied(), *self.shapes.kind(shape) == Kind::Union);
        let mut facts = vec![Term::int(0).at_most(&whole)];
        for inside in self.inside(&Value::new(shape, signature.parameters[0].term())) {
            if is_union || self.shapes.contains(inside.value.shape, |inner, _| self.shapes.is_recursive(inner)) {
                let part = self.height(&inside.value);
                let bound = if is_union { part.equals(&whole) } else { part.less(&whole) };
                facts.push(Term::forall(&inside.variables, &inside.guard.implies(&bound)));
            }
        }
        self.library.axiom(
            &signature.name,
            "bounds",
            Reason::Finite,
            Term::forall_on(&signature.parameters, vec![vec![whole]], &Term::all(facts)),
        );
    }

    /// That every reference in the value, but for boxed and captured ones, is below `limit`.
    pub fn allocated(&mut self, value: &Value, limit: &Term) -> Term {
        let shape = value.shape;
        if shape == Shape::REFERENCE {
            return self.term(value).less(limit);
        }
        if !self.shapes.contains(shape, |inner, _| inner == Shape::REFERENCE) {
            return Term::bool(true);
        }
        let describe = |this: &mut Self| {
            (
                format!("{}_allocated", this.shapes.name(shape)),
                vec![this.variable("v", shape).0, Var::int("limit")],
                None,
            )
        };
        let allocated = self.helper(Helper::Allocated(shape), describe, |this, signature| {
            let mut facts = Vec::new();
            for inside in this.inside(&Value::new(shape, signature.parameters[0].term())) {
                let fact = this.allocated(&inside.value, &signature.parameters[1].term());
                facts.push(Term::forall(&inside.variables, &inside.guard.implies(&fact)));
            }
            this.library.define_recursively(signature, Reason::Finite, Term::all(facts));
        });
        allocated.apply([self.term(value), limit.clone()])
    }
}
