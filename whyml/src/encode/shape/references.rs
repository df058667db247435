//! The unions in which the type of a reference decides which invariants apply.
//!
//! All references have one shape, and the front end vouches that a value is in some member of a union, but not in which.

use std::collections::{BTreeSet, HashSet};

use wy_why_core::types::Type;

use super::alternatives::{is_too_deep, tried_alternatives};
use super::{Kind, Shapes};

impl Shapes<'_> {
    /// Every type that a test for `ty` may go into.
    fn tested_parts(&self, ty: &Type) -> HashSet<Type> {
        let (mut parts, mut pending) = (HashSet::new(), vec![ty.clone()]);
        while let Some(ty) = pending.pop() {
            ty.each_tested(&mut |part| match part {
                _ if !parts.insert(part.clone()) => {}
                Type::Named(..) if is_too_deep(part) => _ = parts.insert(Type::Any),
                Type::Named(id, arguments) => pending.push(self.program.unfold(*id, arguments)),
                _ => {}
            });
        }
        parts
    }

    /// Whether the union has invariants, and two members of one kind that only the type of a reference may tell apart.
    pub fn turns_on_references(&self, union: &Type) -> bool {
        let all = tried_alternatives(self.program, union);
        let meets = |a: &Type, b: &Type| a != b && (Kind::of(a).fits(b) || Kind::of(b).fits(a));
        let mut alike = all.iter().filter(|a| all.iter().any(|b| meets(a, b))).peekable();
        if alike.peek().is_none() {
            return false;
        }
        let may_be_reference = |part: &Type| {
            matches!(part, Type::Reference(_) | Type::Any | Type::Variable(_) | Type::Negation(_))
                || matches!(part, Type::Record(record) if record.open)
        };
        let leaves: BTreeSet<Type> = alike.flat_map(|ty| self.tested_parts(ty)).filter(may_be_reference).collect();
        let is_constrained = |part: &Type| match part {
            Type::Named(id, _) => !self.program[*id].invariants.is_empty(),
            _ => matches!(part, Type::Variable(_)),
        };
        leaves.len() > 1
            && leaves.iter().any(|leaf| matches!(leaf, Type::Reference(_)))
            && self.tested_parts(union).iter().any(is_constrained)
    }

    /// Whether the type has such a union in it.
    pub fn needs_reference_types(&self, ty: &Type) -> bool {
        let parts = self.tested_parts(ty);
        parts.iter().any(|part| matches!(part, Type::Reference(_)))
            && parts.iter().any(|part| matches!(part, Type::Union(_)) && self.turns_on_references(part))
    }
}
