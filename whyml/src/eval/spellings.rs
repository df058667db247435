//! Types that a run may have tested by another spelling, or not yet.
//!
//! A cell of `A|B` may be seen as one of `B|A`, and what is thrown as an `A` may be caught as a `B|A`. The value is in
//! both types, but the run need not have evaluated the invariant of `B`, so nothing shows that this returns.

use std::collections::HashSet;

use wy_why_core::program::{Item, Program};
use wy_why_core::types::Type;

use super::Evaluator;
use crate::encode::{Kind, Shapes, alternatives};

impl Evaluator<'_, '_> {
    /// Checks or assumes membership of `ty`, without the fact that a test which the run may have skipped returned.
    pub fn by_any_spelling<T>(&mut self, ty: &Type, build: impl FnOnce(&mut Self) -> T) -> T {
        self.untested_if(self.may_skip_an_endless_test(ty), build)
    }

    /// Checks membership of `ty` sooner than the run tests it. The run may fail first, so it shows nothing to return.
    pub fn ahead_of_the_run<T>(&mut self, ty: &Type, build: impl FnOnce(&mut Self) -> T) -> T {
        self.untested_if(self.test_may_not_end(ty), build)
    }

    fn untested_if<T>(&mut self, is_unsure: bool, build: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.is_untested;
        self.is_untested |= is_unsure;
        let built = build(self);
        self.is_untested = before;
        built
    }

    pub fn test_may_not_end(&self, ty: &Type) -> bool {
        let is_endless =
            |part: &Type| matches!(part, Type::Named(id, _) if !self.tr.circles().surely_returns(Item::Type(*id)));
        self.tr.dependencies().is_informative_type(ty) && self.tr.program().reaches(ty, &is_endless)
    }

    /// Whether a value can be in `ty` although its test for `ty` would not end.
    pub fn may_skip_an_endless_test(&self, ty: &Type) -> bool {
        if !self.test_may_not_end(ty) {
            return false;
        }
        let program = self.tr.program();
        let (mut pending, mut seen, mut found) = (vec![ty.clone()], HashSet::new(), false);
        while let Some(next) = pending.pop() {
            next.each_tested(&mut |part| match part {
                Type::Named(_, arguments) if Shapes::are_too_large(arguments) => found = true,
                Type::Named(id, arguments) if seen.insert(part.clone()) => pending.push(program.unfold(*id, arguments)),
                Type::Negation(inner) => found |= self.test_may_not_end(inner),
                Type::Union(members) => {
                    let has_rival =
                        |member: &Type| members.iter().any(|it| it != member && look_alike(program, member, it));
                    found |= members.iter().any(|member| has_rival(member) && self.test_may_not_end(member));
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
