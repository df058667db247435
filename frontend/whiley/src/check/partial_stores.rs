//! What is still known of a narrowed variable once a part of it has been stored into.
//!
//! The store is checked against the variable's declared type, and against nothing else. So of a narrower type only the
//! form is kept, and only if it holds every value that the store can make.

use std::collections::BTreeSet;

use super::flow::{Access, Fact};
use super::places::access_of;
use super::{Checker, is_unknown};
use wy_why_core::program::{Expr, Place, PlaceKind};
use wy_why_core::types::Type;

impl Checker<'_> {
    pub(super) fn stored_into_part(&mut self, target: &Place, value: &Type) {
        let mut path: Vec<&Place> = std::iter::successors(Some(target), |place| place.container()).collect();
        path.reverse();
        if let PlaceKind::Local(id) = path[0].kind {
            self.scope.settled.insert(id);
        }
        access_of(target).into_iter().for_each(|access| self.scope.flow.forget(&access));
        for (depth, whole) in path[..path.len() - 1].iter().enumerate() {
            let Some(access) = access_of(whole).filter(|it| self.scope.flow.facts.contains_key(it)) else { continue };
            let made = if is_unknown(value) { Type::Void } else { self.with_stored(&whole.ty, &path[depth..], value) };
            let ty = self.after_store(&self.declared_type(whole), &whole.ty, &made);
            if self.program.is_subtype(&made, &ty) {
                self.scope.flow.facts.insert(access, Fact { ty, from_branches: false });
            } else {
                self.scope.flow.facts.remove(&access);
            }
        }
    }

    /// A variable is checked only after the last target, so a part that a later one kept may never have met its type.
    pub(super) fn doubt_stored_twice(&mut self, pairs: &[(Place, Expr)]) {
        let mut seen = BTreeSet::new();
        for (place, _) in pairs {
            let root = std::iter::successors(Some(place), |place| place.container()).last();
            if let Some(&Place { kind: PlaceKind::Local(id), .. }) = root
                && !seen.insert(id)
                && let Some(known) = self.scope.flow.facts.get(&Access::local(id)).map(|fact| fact.ty.clone())
            {
                let ty = self.after_store(&self.scope.local(id).ty, &known, &known);
                self.scope.flow.facts.insert(Access::local(id), Fact { ty, from_branches: false });
            }
        }
    }

    /// What the variable's declared type says of a place that is the variable or a field of it.
    fn declared_type(&self, place: &Place) -> Type {
        match &place.kind {
            PlaceKind::Local(id) => self.scope.local(*id).ty.clone(),
            PlaceKind::Field(whole, name) => {
                let field = |shape: Type| match shape {
                    Type::Record(record) => record.field(name).cloned().or(record.open.then_some(Type::Any)),
                    _ => matches!(shape, Type::Any | Type::Variable(_)).then_some(Type::Any),
                };
                self.program.join(self.program.shapes(&self.declared_type(whole)).into_iter().filter_map(field))
            }
            _ => Type::Any,
        }
    }

    /// The values that the first place of the path may hold after the store, if it held one of `ty`.
    fn with_stored(&self, ty: &Type, path: &[&Place], value: &Type) -> Type {
        let [whole, part, ..] = path else { return value.clone() };
        let stored = |old: &Type| self.with_stored(old, &path[1..], value);
        let some_stored = |old: &Type| Type::union([old.clone(), stored(old)]);
        let replaced = |shape: &Type| match (&part.kind, shape) {
            (PlaceKind::Field(_, name), Type::Record(record)) => {
                Some(record.with_field(name, stored(record.field(name)?)))
            }
            (PlaceKind::Index(..), Type::Array(item)) => Some(Type::array(some_stored(item))),
            (PlaceKind::Index(_, index), Type::Map(key, item)) => {
                Some(Type::Map(Type::union([Type::clone(key), index.ty.clone()]).into(), some_stored(item).into()))
            }
            (PlaceKind::Index(..), Type::String) => Some(Type::String),
            _ => None,
        };
        // Where `ty` does not show the part, the place's own narrowing does.
        let by_place =
            || Type::union(self.program.shapes(&whole.ty).iter().map(|shape| replaced(shape).unwrap_or(Type::Any)));
        let possible = self.program.shapes(ty).into_iter().filter(|shape| !self.program.are_disjoint(shape, &whole.ty));
        Type::union(possible.map(|shape| replaced(&shape).unwrap_or_else(by_place)))
    }

    /// `known` without what a store may break, but with the names that `declared` vouches for.
    pub(super) fn after_store(&self, declared: &Type, known: &Type, made: &Type) -> Type {
        let program = &*self.program;
        if !program.is_left_by_stores(known) {
            return known.clone();
        }
        let is_out = |member: &Type| program.are_disjoint(member, known) && program.are_disjoint(member, made);
        let alternatives =
            program.change_members(declared, |member| if is_out(member) { Type::Void } else { member.clone() });
        if program.is_subtype(&alternatives, known) {
            alternatives
        } else {
            program.erase(known).unwrap_or(alternatives)
        }
    }
}
