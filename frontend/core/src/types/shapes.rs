//! Looks through names and unions to see what a type's values are made of.

use std::collections::BTreeSet;
use std::mem::discriminant;

use super::Type;
use super::emptiness::is_view;
use crate::program::Program;

impl Program {
    /// The alternatives of a type, each once. A name is unfolded only if it stands for a union.
    pub fn members(&self, ty: &Type) -> Vec<Type> {
        self.flatten(ty, true)
    }

    pub(super) fn flatten(&self, ty: &Type, through_invariants: bool) -> Vec<Type> {
        if !matches!(ty, Type::Named(..) | Type::Union(_) | Type::Void) {
            return vec![ty.clone()];
        }
        let (mut members, mut seen) = (Vec::new(), BTreeSet::new());
        let mut pending = vec![ty.clone()];
        while let Some(next) = pending.pop() {
            if seen.insert(next.clone()) {
                match self.unfold_names(&next, through_invariants) {
                    Type::Union(parts) => pending.extend(parts.iter().rev().cloned()),
                    Type::Void => {}
                    _ => members.push(next),
                }
            }
        }
        members
    }

    /// Unfolds names until an invariant or a constructor is at the top.
    pub fn unalias(&self, ty: &Type) -> Type {
        self.unfold_names(ty, false)
    }

    pub fn unfold_names(&self, ty: &Type, through_invariants: bool) -> Type {
        let mut ty = ty.clone();
        while let Type::Named(id, arguments) = &ty
            && (through_invariants || self[*id].invariants.is_empty())
        {
            ty = self.unfold(*id, arguments);
        }
        ty
    }

    /// Types with no name, union or intersection at the top, which together hold every value of `ty`.
    pub fn shapes(&self, ty: &Type) -> Vec<Type> {
        let mut shapes = Vec::new();
        for member in self.members(ty) {
            match self.unfold_names(&member, true) {
                Type::Intersection(parts) => {
                    shapes.extend(self.memo.shapes(&member, || self.shapes_of_intersection(&member, &parts)))
                }
                Type::Negation(inner) => match self.unalias(&inner) {
                    Type::Negation(twice) => shapes.extend(self.shapes(&twice)),
                    _ => shapes.push(Type::Any),
                },
                shape => shapes.push(shape),
            }
        }
        let mut seen = BTreeSet::new();
        shapes.retain(|shape| seen.insert(shape.clone()));
        shapes
    }

    fn shapes_of_intersection(&self, whole: &Type, parts: &[Type]) -> Vec<Type> {
        const ENOUGH: usize = 64;
        let mut shapes = vec![Type::Any];
        // Leaving a part out only gives a wider answer.
        for part in parts.iter().collect::<BTreeSet<_>>() {
            let others = self.shapes(part);
            if shapes.len() == 1 || shapes.len() * others.len() <= ENOUGH {
                shapes = shapes.iter().flat_map(|a| others.iter().filter_map(|b| self.meet_shapes(a, b))).collect();
            }
        }
        shapes.retain(|shape| !self.are_disjoint(shape, whole));
        shapes
    }

    /// A shape that holds the values in both; none if they are of different kinds.
    pub(super) fn meet_shapes(&self, a: &Type, b: &Type) -> Option<Type> {
        let both = |a: &Type, b: &Type| match (self.is_subtype(a, b), self.is_subtype(b, a)) {
            (true, _) => a.clone(),
            (_, true) => b.clone(),
            _ => {
                let common = self.members(a).into_iter().filter(|member| !self.are_disjoint(member, b));
                let common = Type::union(common);
                if self.is_subtype(&common, b) { common } else { Type::Intersection([common, b.clone()].into()) }
            }
        };
        Some(match (a, b) {
            (Type::Any | Type::Variable(_), other) | (other, Type::Any | Type::Variable(_)) => other.clone(),
            (Type::Array(a), Type::Array(b)) => Type::array(both(a, b)),
            (Type::Set(a), Type::Set(b)) => Type::Set(both(a, b).into()),
            (Type::Map(a, x), Type::Map(b, y)) => Type::Map(both(a, b).into(), both(x, y).into()),
            (Type::Tuple(a), Type::Tuple(b)) if a.len() == b.len() => {
                Type::Tuple(a.iter().zip(b.iter()).map(|(a, b)| both(a, b)).collect())
            }
            (Type::Record(a), Type::Record(b)) => {
                let shared = a.fields.iter().map(|(name, ty)| {
                    (name.clone(), b.field(name).map_or_else(|| ty.clone(), |other| both(ty, other)))
                });
                let further = b.fields.iter().filter(|(name, _)| a.field(name).is_none()).cloned();
                Type::record(shared.chain(further).collect(), a.open && b.open)
            }
            _ if discriminant(a) == discriminant(b) => a.clone(),
            _ => return None,
        })
    }

    /// The union of one part of each shape, if every shape has it.
    pub fn part_of(&self, ty: &Type, part: impl Fn(&Type) -> Option<Type>) -> Option<Type> {
        Some(self.join(self.shapes(ty).iter().map(part).collect::<Option<Vec<_>>>()?))
    }

    /// The type of a field that every value of `ty` has.
    pub fn field_type(&self, ty: &Type, name: &str) -> Option<Type> {
        self.part_of(ty, |shape| if let Type::Record(record) = shape { record.field(name).cloned() } else { None })
    }

    /// Whether the type is an open record, however it is spelt. A cell that is seen at such a type may really be of a
    /// narrower one, so it cannot be replaced as a whole.
    pub fn may_hide_fields(&self, cell: &Type) -> bool {
        if is_view(self, cell) {
            return true;
        }
        let shapes: Vec<Type> = self.shapes(cell).into_iter().filter(|shape| !self.is_empty_type(shape)).collect();
        let Some(Type::Record(open)) = shapes.iter().find(|shape| matches!(shape, Type::Record(it) if it.open)) else {
            return false;
        };
        let whole = Type::union(shapes.clone());
        let shared = open.fields.iter().filter_map(|(name, _)| Some((name.clone(), self.field_type(&whole, name)?)));
        let hull = Type::record(shared.collect(), true);
        self.is_subtype(&hull, &whole) && self.is_subtype(&whole, &hull)
    }

    /// The union of the types, less the members that another member holds.
    pub fn join(&self, types: impl IntoIterator<Item = Type>) -> Type {
        const WORTH_COMPARING: usize = 32;
        let union = Type::union(types);
        let Type::Union(members) = &union else { return union };
        if members.len() > WORTH_COMPARING {
            return union;
        }
        let mut kept: Vec<Type> = Vec::new();
        for member in members.iter() {
            if !kept.iter().any(|other| self.is_strict_subtype(member, other)) {
                kept.retain(|other| !self.is_strict_subtype(other, member));
                kept.push(member.clone());
            }
        }
        Type::union(kept)
    }
}
