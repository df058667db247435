//! Relations between types. Answers are remembered, so asking again is cheap.
//!
//! A `true` is always right. A type variable stands for any type, so `T` is neither inside `int` nor disjoint from it.

use std::collections::BTreeSet;

use super::Type;
use super::emptiness::{Invariants, Question, is_empty};
use crate::program::Program;

impl Program {
    /// Whether every value of `a` is in `b`, with each declared type taken as its base.
    ///
    /// Invariants still count inside references and function types: `&nat` is not a subtype of `&int`.
    pub fn is_subtype(&self, a: &Type, b: &Type) -> bool {
        self.is_within(Invariants::Ignored, a, b)
    }

    /// Whether every value of `a` is in `b`, invariants included. No invariant is known to imply another.
    pub fn is_strict_subtype(&self, a: &Type, b: &Type) -> bool {
        self.is_within(Invariants::Opaque, a, b)
    }

    /// Whether every value of `a` has the form of one in `b`. Subtyping asks less: it takes a negation that has
    /// invariants for `any`, and leaves the rest to a check.
    pub fn has_form_of(&self, a: &Type, b: &Type) -> bool {
        if self.reaches(b, &|part| matches!(part, Type::Negation(inner) if self.has_invariants(inner))) {
            return self.is_strict_subtype(a, b);
        }
        self.is_subtype(a, b)
    }

    /// Whether no value is in both, even with invariants ignored.
    pub fn are_disjoint(&self, a: &Type, b: &Type) -> bool {
        if is_scalar(a) && is_scalar(b) {
            return a != b;
        }
        is_empty(self, Invariants::Ignored, Question::new([a, b], []))
    }

    /// Whether the type has no value, even with invariants ignored.
    pub fn is_empty_type(&self, ty: &Type) -> bool {
        self.are_disjoint(ty, ty)
    }

    /// Whether an invariant applies to a value of the type or to any part of it.
    pub fn has_invariants(&self, ty: &Type) -> bool {
        self.reaches(ty, &|part| matches!(part, Type::Named(id, _) if !self[*id].invariants.is_empty()))
    }

    /// Whether `test` holds of any part of the type, or of the declarations that it names.
    pub fn reaches(&self, ty: &Type, test: &dyn Fn(&Type) -> bool) -> bool {
        let mut seen = BTreeSet::new();
        let mut pending = vec![ty];
        while let Some(next) = pending.pop() {
            if test(next) {
                return true;
            }
            pending.extend(next.children());
            if let Type::Named(id, _) = next
                && seen.insert(*id)
            {
                pending.push(&self[*id].base);
            }
        }
        false
    }

    fn is_within(&self, invariants: Invariants, a: &Type, b: &Type) -> bool {
        if is_scalar(a) && is_scalar(b) {
            return a == b;
        }
        a == b || is_empty(self, invariants, Question::new([a], [b]))
    }
}

fn is_scalar(ty: &Type) -> bool {
    matches!(ty, Type::Null | Type::Bool | Type::Byte | Type::Int | Type::Real | Type::Char | Type::String)
}
