//! Loops. Each counts towards a limit, though its body or its condition may spoil that.

use super::Generator;
use super::features::Feature::*;
use super::paths::Access;
use super::signatures::Kind;
use super::types::Ty;
use crate::program::Role;

struct Counter {
    /// The variable that it is part of.
    root: String,
    condition: String,
    step: String,
    measure: String,
}

impl Generator {
    pub(super) fn repetition(&mut self, depth: usize) -> Option<()> {
        self.first_of(&[
            (self.with(While, 1), &|this| this.while_loop(depth)),
            (self.with(DoWhile, 1), &|this| this.do_while_loop(depth)),
            (self.with(For, 1), &|this| this.for_loop(depth)),
        ])
    }

    fn while_loop(&mut self, depth: usize) -> Option<()> {
        let counter = self.counter()?;
        self.emit(format!("{While}while {}", counter.condition));
        self.nested(|this| {
            this.loop_clauses(Some(&counter))?;
            this.line(Role::Joint, ":".to_owned());
            this.loop_body(Some(&counter), depth)
        })
    }

    fn do_while_loop(&mut self, depth: usize) -> Option<()> {
        let counter = self.counter()?;
        self.emit(format!("{DoWhile}do:"));
        self.nested(|this| {
            this.loop_body(Some(&counter), depth)?;
            this.line(Role::Joint, format!("while {}", counter.condition));
            this.loop_clauses(Some(&counter))
        })
    }

    fn for_loop(&mut self, depth: usize) -> Option<()> {
        let (name, (source, ty)) = (self.fresh("k"), self.source()?);
        self.emit(format!("{For}for {name} in {source}"));
        self.nested(|this| {
            this.loop_clauses(None)?;
            this.line(Role::Joint, ":".to_owned());
            this.bind(&name, &ty, Access::Fixed);
            this.loop_body(None, depth)
        })
    }

    fn counter(&mut self) -> Option<Counter> {
        let is_shared = self.wants(ActingCondition, 85);
        let place = self.place(|this, it| this.fits(&it.ty, &Ty::Int) && (it.reads_state() || !is_shared));
        let (root, text) = match place {
            Some(place) if is_shared || self.chance(40) => (place.root.to_string(), self.read(&place)?),
            _ => {
                let start = self.numeral();
                let name = self.declare(&Ty::Int, &start);
                (name.clone(), name)
            }
        };
        let (mut condition, step, measure) = match self.rng.bool() {
            true => (format!("({text} > 0)"), format!("{text} = {text} - 1"), text),
            false => (format!("({text} < 3)"), format!("{text} = {text} + 1"), format!("3 - {text}")),
        };
        if let Some(effect) = self.has(ActingCondition).then(|| self.about(&root, Self::effect)).flatten() {
            let (left, right) = if self.chance(70) { (&effect, &condition) } else { (&condition, &effect) };
            condition = format!("{ActingCondition}{left} && {right}");
        } else if self.chance(20) {
            condition = format!("{condition} && {}", self.condition(0)?);
        }
        Some(Counter { root, condition, step, measure })
    }

    /// A condition that calls a method, and is true whatever that gives.
    fn effect(&mut self) -> Option<String> {
        let gives = |this: &Self, index: usize| this.callables[index].kind == Kind::Method;
        let instance = self.callee(|this, it| gives(this, it.index) && it.signature.result.is_some())?;
        Some(format!("(|[{}]| == 1)", self.call(&instance, 0)?))
    }

    fn loop_clauses(&mut self, counter: Option<&Counter>) -> Option<()> {
        if self.wants(LoopInvariant, 80) {
            let invariant = self.in_contract(|this| {
                let is_in_method = this.context.owner.is_some_and(|it| this.callables[it].kind == Kind::Method);
                this.context.has_old = is_in_method && this.has(Old);
                this.focus = counter.filter(|_| this.chance(50)).map(|counter| counter.root.clone());
                this.first_of(&[(2, &|this| this.condition(1)), (this.with(Recursion, 1), &|this| this.about_itself())])
            })?;
            self.line(Role::Clause, format!("{LoopInvariant}where {invariant}"));
        }
        if let Some(counter) = counter.filter(|_| self.wants(Decreases, 80)) {
            let measure = self.measure(&counter.measure)?;
            self.line(Role::Clause, measure);
        }
        Some(())
    }

    /// A `decreases` clause: as a rule the right one, at times any integer.
    pub(super) fn measure(&mut self, right: &str) -> Option<String> {
        let other = self.in_contract(|this| this.expression(&Ty::Int, 1))?;
        let parts = match self.rng.u8(..4) {
            0 => other,
            1 => format!("{right}, {other}"),
            _ => right.to_owned(),
        };
        Some(format!("{Decreases}//@ decreases {parts}"))
    }

    /// The step comes first, so that `continue` does not skip it.
    fn loop_body(&mut self, counter: Option<&Counter>, depth: usize) -> Option<()> {
        self.scoped(|this| {
            this.context.is_in_loop = true;
            counter.and_then(|counter| this.emit(counter.step.clone()));
            let least = usize::from(counter.is_none() || this.has(Jump));
            (0..this.rng.usize(least..=least + 1)).try_for_each(|_| this.statement(depth))
        })
    }
}
