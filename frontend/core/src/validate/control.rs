//! Every jump has somewhere to go, and every local is in scope and has a value where it is read.

use std::collections::BTreeSet;

use super::Audit;
use crate::program::{
    Body, Expr, ExprKind, Item, LabelId, Literal, LocalId, Loop, LoopKind, Node, Part, Place, PlaceKind, Stmt, StmtKind,
};
use crate::source::Span;
use crate::stack;

/// The locals in scope that may have no value yet, or nothing where control cannot get to.
type Unset = Option<BTreeSet<LocalId>>;

fn either(a: Unset, b: Unset) -> Unset {
    a.into_iter().chain(b).reduce(|a, b| &a | &b)
}

#[derive(Clone, Copy, PartialEq)]
enum Target {
    Break,
    Continue,
    Leave(LabelId),
}

struct Walk<'w, 'a> {
    audit: &'w mut Audit<'a>,
    in_scope: Vec<bool>,
    unset: Unset,
    /// Where a jump can go, innermost last, each with what the jumps to it have left unset.
    targets: Vec<(Target, Unset)>,
}

pub(super) fn check(audit: &mut Audit, item: Item) {
    let program = audit.program;
    let in_scope = vec![false; audit.header.locals.len()];
    let mut walk = Walk { audit, in_scope, unset: Some(BTreeSet::new()), targets: Vec::new() };
    let (given, results): (&[LocalId], &[LocalId]) = match item {
        Item::Type(id) => (std::slice::from_ref(&program[id].subject), &[]),
        Item::Static(_) => (&[], &[]),
        Item::Callable(id) => (&program[id].parameters, &program[id].results),
    };
    given.iter().chain(results).for_each(|local| walk.in_scope[local.0 as usize] = true);
    for (part, node) in item.nodes(program) {
        walk.unset = Some(if part == Part::Exit { BTreeSet::new() } else { results.iter().copied().collect() });
        if let Node::Expr(expr) = node {
            walk.read(expr);
        }
    }
    if let Item::Callable(id) = item
        && let Body::Block(block) = &program[id].body
    {
        walk.block(block);
    }
}

impl Walk<'_, '_> {
    fn mention(&mut self, local: LocalId, span: Span) {
        self.audit.require(self.in_scope[local.0 as usize], span, "a local is used only in its scope");
    }

    fn read_local(&mut self, local: LocalId, span: Span) {
        self.mention(local, span);
        let is_set = self.unset.as_ref().is_none_or(|unset| !unset.contains(&local));
        self.audit.require(is_set, span, "no local is read before it is assigned");
    }

    fn read(&mut self, expr: &Expr) {
        expr.free_locals().into_iter().for_each(|local| self.read_local(local, expr.span));
    }

    fn store(&mut self, place: &Place, is_whole: bool) {
        match &place.kind {
            PlaceKind::Local(local) if is_whole => {
                self.mention(*local, place.span);
                self.unset.iter_mut().for_each(|unset| _ = unset.remove(local));
            }
            PlaceKind::Local(local) => self.read_local(*local, place.span),
            PlaceKind::Static(_) => {}
            PlaceKind::Cell(reference) => self.read(reference),
            PlaceKind::Index(whole, index) => {
                self.store(whole, false);
                self.read(index);
            }
            PlaceKind::Field(whole, _) => self.store(whole, false),
            PlaceKind::Tuple(places) => places.iter().for_each(|place| self.store(place, true)),
        }
    }

    fn with_local(&mut self, local: LocalId, inner: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.in_scope[local.0 as usize], true);
        inner(self);
        self.in_scope[local.0 as usize] = outer;
    }

    /// Walks `inner`, and gives what the jumps from it to the target leave unset.
    fn catching(&mut self, target: Target, inner: impl FnOnce(&mut Self)) -> Unset {
        self.targets.push((target, None));
        inner(self);
        self.targets.pop().and_then(|(_, unset)| unset)
    }

    fn jump(&mut self, target: Target, span: Span) {
        let unset = self.unset.take();
        match self.targets.iter_mut().rfind(|(other, _)| *other == target) {
            Some((_, arrived)) => *arrived = either(arrived.take(), unset),
            None => self.audit.require(false, span, "a jump stands inside what it leaves"),
        }
    }

    fn merge(&mut self, other: Unset) {
        self.unset = either(self.unset.take(), other);
    }

    fn block(&mut self, block: &[Stmt]) {
        stack::with_room(|| block.iter().for_each(|stmt| self.statement(stmt)));
        for stmt in block {
            if let StmtKind::Declare(local, _) = stmt.kind {
                self.in_scope[local.0 as usize] = false;
                self.unset.iter_mut().for_each(|unset| _ = unset.remove(&local));
            }
        }
    }

    fn statement(&mut self, stmt: &Stmt) {
        match &stmt.kind {
            StmtKind::Declare(local, value) => {
                value.iter().for_each(|value| self.read(value));
                self.in_scope[local.0 as usize] = true;
                self.unset.iter_mut().for_each(|unset| unset.extend(value.is_none().then_some(*local)));
            }
            StmtKind::Assign(pairs) => {
                pairs.iter().for_each(|(_, value)| self.read(value));
                pairs.iter().for_each(|(place, _)| self.store(place, true));
            }
            StmtKind::Evaluate(expr) | StmtKind::Assert(expr) | StmtKind::Assume(expr) | StmtKind::Debug(expr) => {
                self.read(expr)
            }
            StmtKind::If { condition, then, otherwise } => {
                self.read(condition);
                let before = self.unset.clone();
                self.block(then);
                let after_then = std::mem::replace(&mut self.unset, before);
                self.block(otherwise);
                self.merge(after_then);
            }
            StmtKind::Loop(the_loop) => {
                let broken = self.catching(Target::Break, |walk| walk.passes(the_loop));
                self.merge(broken);
            }
            StmtKind::Labelled(label, body) => {
                let left = self.catching(Target::Leave(*label), |walk| walk.block(body));
                self.merge(left);
            }
            StmtKind::Break => self.jump(Target::Break, stmt.span),
            StmtKind::Continue => self.jump(Target::Continue, stmt.span),
            StmtKind::Leave(label) => self.jump(Target::Leave(*label), stmt.span),
            StmtKind::Return(Some(value)) | StmtKind::Throw(value) => {
                self.read(value);
                self.unset = None;
            }
            StmtKind::Return(None) | StmtKind::Fail => self.unset = None,
            StmtKind::Try { body, handlers } => {
                let before = self.unset.clone();
                self.block(body);
                for (local, handler) in handlers {
                    let after = std::mem::replace(&mut self.unset, before.clone());
                    self.with_local(*local, |walk| walk.block(handler));
                    self.merge(after);
                }
            }
        }
    }

    /// Ends in the state in which the loop ends of itself.
    fn passes(&mut self, the_loop: &Loop) {
        let pass = |walk: &mut Self| {
            let continued = walk.catching(Target::Continue, |walk| walk.block(&the_loop.body));
            walk.merge(continued);
        };
        let annotations = |walk: &mut Self| the_loop.annotations().for_each(|clause| walk.read(clause));
        let before = self.unset.clone();
        match &the_loop.kind {
            LoopKind::While(condition) => {
                annotations(self);
                self.read(condition);
                pass(self);
                self.unset = before.filter(|_| !is_true(condition));
            }
            LoopKind::DoWhile(condition) => {
                pass(self);
                annotations(self);
                self.read(condition);
                self.unset.take_if(|_| is_true(condition));
            }
            LoopKind::For(local, domain) => {
                domain.operands().into_iter().for_each(|operand| self.read(operand));
                self.with_local(*local, |walk| {
                    annotations(walk);
                    pass(walk);
                });
                self.unset = before;
            }
        }
    }
}

fn is_true(condition: &Expr) -> bool {
    matches!(condition.kind, ExprKind::Literal(Literal::Bool(true)))
}
