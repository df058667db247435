//! `is` and casts.

use wy_why_core::program::Expr;
use wy_why_core::types::Type;

use super::{Evaluator, Mode, Truth};
use crate::encode::{Kind, Value, alternatives};
use crate::fault::Blame;
use crate::syntax::Term;

impl<'p> Evaluator<'_, 'p> {
    pub fn cast(&mut self, inner: &'p Expr, ty: &Type, blame: &Blame) -> Value {
        let (value, ty) = (self.value(inner), self.ty(ty));
        let mode = if self.tr.program().is_subtype(&self.ty(&inner.ty), &ty) {
            Mode::Belongs
        } else {
            self.test_mode(&inner.ty, &ty)
        };
        self.arrive_by(value, &ty, mode, blame)
    }

    pub fn type_test(&mut self, operand: &'p Expr, ty: &Type) -> Truth {
        let (value, ty) = (self.value(operand), self.ty(ty));
        if let Some(test) = self.test_by_kind(&value, &ty) {
            return Truth::plain(test);
        }
        let mode = self.test_mode(&operand.ty, &ty);
        self.tell_reference_types(&value, &ty);
        self.member(&value, &ty, mode)
    }

    /// A test need not look at the types of references if the operand's type settles them.
    fn test_mode(&mut self, operand: &Type, ty: &Type) -> Mode {
        let (sources, targets) =
            (alternatives(self.tr.program(), &self.ty(operand)), alternatives(self.tr.program(), ty));
        let is_settled = |source: &Type| {
            let kind = Kind::of(source);
            kind == Kind::Function
                || !targets.iter().any(|target| kind.fits(target))
                || self.tr.program().is_subtype(source, ty)
        };
        if sources.iter().all(is_settled) { Mode::Belongs } else { Mode::Tested }
    }

    /// Where each member of the union that the value is known to be in is inside the type or of another kind, the
    /// value's kind decides the test.
    fn test_by_kind(&mut self, value: &Value, ty: &Type) -> Option<Term> {
        let mut members = Vec::new();
        self.union_members(value.known.as_ref()?, &mut members);
        let targets = alternatives(self.tr.program(), ty);
        let (mut passing, mut failing) = (Vec::new(), Vec::new());
        for member in &members {
            let kinds: Vec<Kind> = alternatives(self.tr.program(), member).iter().map(Kind::of).collect();
            if kinds.iter().any(|kind| kind.is_open()) {
                return None;
            } else if self.tr.is_subtype(member, ty) && self.is_stable(ty) {
                passing.extend(kinds);
            } else if kinds.iter().any(|kind| targets.iter().any(|target| kind.fits(target))) {
                return None;
            } else {
                failing.extend(kinds);
            }
        }
        // A member that has no values is inside every type, whatever its kind.
        if passing.iter().any(|kind| failing.contains(kind)) {
            return None;
        }
        passing.sort();
        passing.dedup();
        let tests: Vec<Term> =
            passing.iter().filter_map(|kind| self.encoder().select(value, kind)).map(|(test, _)| test).collect();
        Some(Term::any(tests))
    }

    fn union_members(&self, ty: &Type, found: &mut Vec<Type>) {
        match ty {
            Type::Union(members) => members.iter().for_each(|member| self.union_members(member, found)),
            Type::Named(id, arguments) if alternatives(self.tr.program(), ty).len() > 1 && found.len() < 64 => {
                self.union_members(&self.tr.program().unfold(*id, arguments), found);
            }
            _ => found.push(ty.clone()),
        }
    }
}
