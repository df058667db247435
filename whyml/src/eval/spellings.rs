//! Types that a run may have tested by another spelling.
//!
//! A cell of `A|B` may be seen as one of `B|A`, and what is thrown as an `A` may be caught as a `B|A`. The value is in
//! both types, but the run need not have evaluated the invariant of `B`, so nothing shows that this returns.

use std::collections::HashSet;

use frontend::core::{Item, Program};
use frontend::types::Type;

use super::Evaluator;
use crate::encode::{Kind, Shapes, alternatives};

impl Evaluator<'_, '_> {
    /// Checks or assumes membership of `ty`, without the fact that a test which the run may have skipped returned.
    pub fn by_any_spelling<T>(&mut self, ty: &Type, build: impl FnOnce(&mut Self) -> T) -> T {
        let is_unsure = self.tr.dependencies.is_informative_type(ty) && self.may_skip_an_endless_test(ty);
        let before = std::mem::replace(&mut self.is_untested, is_unsure);
        let built = build(self);
        self.is_untested = before;
        built
    }

    fn may_skip_an_endless_test(&self, ty: &Type) -> bool {
        let (program, circles) = (self.tr.program, &self.tr.circles);
        let may_not_end = |ty: &Type| {
            program.reaches(ty, &|part| matches!(part, Type::Named(id, _) if !circles.surely_returns(Item::Type(*id))))
        };
        let (mut pending, mut seen, mut found) = (vec![ty.clone()], HashSet::new(), false);
        while let Some(next) = pending.pop() {
            next.each_tested(&mut |part| match part {
                Type::Named(_, arguments) if Shapes::are_too_large(arguments) => found = true,
                Type::Named(id, arguments) if seen.insert(part.clone()) => pending.push(program.unfold(*id, arguments)),
                Type::Negation(inner) => found |= may_not_end(inner),
                Type::Union(members) => {
                    let has_rival =
                        |member: &Type| members.iter().any(|it| it != member && look_alike(program, member, it));
                    found |= members.iter().any(|member| has_rival(member) && may_not_end(member));
                }
                _ => {}
            });
        }
        found
    }
}

/// Whether a test for one type may look inside a value of the other.
fn look_alike(program: &Program, one: &Type, other: &Type) -> bool {
    let others = alternatives(program, other);
    alternatives(program, one).iter().any(|a| others.iter().any(|b| Kind::of(a).fits(b) || Kind::of(b).fits(a)))
}
