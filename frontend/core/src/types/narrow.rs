//! What a type test or an assignment says about a value's type.
//!
//! Each result holds every value that is possible. It keeps the user's names where it can, even at some cost in
//! precision, since they read better and translate better than intersections and negations.

use super::{Name, Type};
use crate::program::Program;

impl Program {
    /// A value of `ty` that passed the test `is tested`.
    pub fn narrow_to(&self, ty: &Type, tested: &Type) -> Type {
        if self.is_strict_subtype(ty, tested) {
            return ty.clone();
        }
        let options = self.members(tested);
        let narrowed = self.join(self.members(ty).iter().flat_map(|member| {
            if self.is_strict_subtype(member, tested) {
                return vec![member.clone()];
            }
            let overlapping = options.iter().filter(|option| !self.are_disjoint(member, option));
            overlapping.map(|option| self.meet(member, option)).collect()
        }));
        if self.is_subtype(tested, &narrowed) { tested.clone() } else { narrowed }
    }

    fn meet(&self, member: &Type, tested: &Type) -> Type {
        if self.is_subtype(tested, member) {
            return tested.clone();
        }
        if self.is_subtype(member, tested) {
            return member.clone();
        }
        match (&self.shapes(member)[..], &self.shapes(tested)[..]) {
            ([a @ (Type::Record(_) | Type::Array(_) | Type::Set(_) | Type::Tuple(_))], [b]) if *b != Type::Any => {
                self.meet_shapes(a, b).unwrap_or(Type::Void)
            }
            _ => Type::Intersection([member.clone(), tested.clone()].into()),
        }
    }

    /// A value of `ty` that failed the test `is tested`.
    pub fn narrow_from(&self, ty: &Type, tested: &Type) -> Type {
        if self.is_strict_subtype(ty, tested) {
            return Type::Void;
        }
        self.change_members(ty, |member| {
            if self.is_strict_subtype(member, tested) {
                Type::Void
            } else if self.are_disjoint(member, tested) {
                member.clone()
            } else {
                self.subtract(member, tested).unwrap_or_else(|| member.clone())
            }
        })
    }

    fn subtract(&self, member: &Type, tested: &Type) -> Option<Type> {
        match (self.unalias(member), self.unalias(tested)) {
            (Type::Record(have), Type::Record(test)) if test.open || !have.open => {
                let is_covered = |(name, ty): &&(Name, Type)| {
                    have.field(name).is_some_and(|field| self.is_strict_subtype(field, ty))
                };
                let [(name, ty)] = test.fields.iter().filter(|field| !is_covered(field)).collect::<Vec<_>>()[..] else {
                    return None;
                };
                let field = have.field(name)?;
                let rest = Type::union(self.members(field).into_iter().filter(|m| !self.is_strict_subtype(m, ty)));
                (!self.is_subtype(field, &rest)).then(|| have.with_field(name, rest))
            }
            _ if self.has_invariants(tested) => None,
            (Type::Any, _) => Some(Type::Negation(tested.clone().into())),
            (Type::Negation(inner), _) => Some(Type::Negation(Type::union([(*inner).clone(), tested.clone()]).into())),
            _ => None,
        }
    }

    /// A value of `declared` that is known to be in `value`, invariants aside: the alternatives that it can be in.
    pub fn select(&self, declared: &Type, value: &Type) -> Type {
        let members = self.members(declared);
        let holds_all = |member: &Type| self.is_subtype(value, member);
        // `[]` is in every array type, but an alternative adds nothing if one that surely holds the value is there.
        if members.len() > 1
            && let Some(sure) = members.iter().find(|member| *member == value).or_else(|| {
                let mut sure = members.iter().filter(|member| self.is_strict_subtype(value, member));
                sure.next().filter(|_| sure.next().is_none())
            })
            && holds_all(sure)
            && *sure != Type::Any
        {
            return sure.clone();
        }
        self.change_members(declared, |member| match self.unalias(member) {
            _ if self.are_disjoint(member, value) => Type::Void,
            Type::Any | Type::Negation(_) if holds_all(member) => value.clone(),
            _ => member.clone(),
        })
    }

    /// Whether a value can leave the type when a part is replaced by another of that part's type.
    pub fn is_left_by_stores(&self, ty: &Type) -> bool {
        self.reaches(ty, &|part| match part {
            Type::Named(id, _) => !self[*id].invariants.is_empty(),
            Type::Intersection(members) => members.iter().any(|member| self.is_opaque(member)),
            _ => false,
        })
    }

    /// Whether the type may say something of a value that the types of the value's parts do not.
    fn is_opaque(&self, ty: &Type) -> bool {
        self.members(ty).iter().any(|member| matches!(self.unalias(member), Type::Variable(_) | Type::Negation(_)))
    }

    /// A type that has the values of `ty`, whatever the type arguments are.
    pub fn form(&self, ty: &Type) -> Type {
        match ty {
            _ if !ty.is_generic() => ty.clone(),
            Type::Variable(_) | Type::Reference(_) | Type::Function(_) | Type::Negation(_) => Type::Any,
            _ => ty.map_children(&mut |child| self.form(child)),
        }
    }

    /// The same type without what a store may break, unless it is too deep to write out.
    pub fn erase(&self, ty: &Type) -> Option<Type> {
        let mut fuel = 100;
        let erased = self.erase_within(ty, &mut fuel);
        (fuel > 0).then_some(erased)
    }

    fn erase_within(&self, ty: &Type, fuel: &mut usize) -> Type {
        *fuel = fuel.saturating_sub(1);
        match ty {
            Type::Reference(_) | Type::Function(_) => ty.clone(),
            _ if *fuel == 0 || !self.is_left_by_stores(ty) => ty.clone(),
            Type::Intersection(members) => {
                let kept = members.iter().filter(|member| !self.is_opaque(member));
                match Vec::from_iter(kept.map(|member| self.erase_within(member, fuel))) {
                    kept if kept.len() > 1 => Type::Intersection(kept.into()),
                    mut kept => kept.pop().unwrap_or(Type::Any),
                }
            }
            Type::Negation(_) => Type::Any,
            Type::Named(id, arguments) => self.erase_within(&self.unfold(*id, arguments), fuel),
            _ => ty.map_children(&mut |child| self.erase_within(child, fuel)),
        }
    }

    /// The union of the changed members; the type itself if none changes.
    pub fn change_members(&self, ty: &Type, change: impl Fn(&Type) -> Type) -> Type {
        let members = self.members(ty);
        let changed: Vec<Type> = members.iter().map(change).collect();
        if changed == members { ty.clone() } else { Type::union(changed) }
    }
}
