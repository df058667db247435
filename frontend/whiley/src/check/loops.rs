//! Checks loops, `break` and `continue`.

use std::collections::BTreeSet;

use super::conditions::{Condition, Purpose};
use super::flow::{Access, Fact, Flow, Root};
use super::scope::{Binding, Target};
use super::{Checker, literal, unknown};
use crate::syntax::ast::{self, ClauseKind, ExprKind as Syntax, Ident};
use wy_why_core::codes;
use wy_why_core::program::{Domain, Expr, ExprKind, Literal, LocalId, Loop, LoopKind, Stmt, StmtKind, UnaryOp};
use wy_why_core::source::Span;
use wy_why_core::types::Type;

/// A `for` loop's variable and domain, and what gives the user's variables their values on each pass.
#[derive(Clone)]
struct Iteration {
    variable: LocalId,
    domain: Domain,
    unpacked: Vec<(Ident, Expr)>,
}

/// One check of a loop, from a guess at the flow at its head.
struct Pass {
    lowered: Loop,
    back: Flow,
    exit: Flow,
}

impl Checker<'_> {
    pub(super) fn leave(&mut self, is_break: bool, span: Span) -> Vec<StmtKind> {
        let (flow, targets) = (self.jump(), &mut self.scope.targets);
        let nearest_loop = targets.iter().rposition(|target| target.is_loop);
        let nearest = targets.len().checked_sub(1);
        let found = match (is_break, self.scope.rules.switch_takes_continue) {
            (true, false) => nearest_loop.or(nearest),
            (false, true) => nearest,
            _ => nearest_loop,
        };
        let Some(target) = found.map(|at| &mut targets[at]) else {
            let (code, word) =
                if is_break { (codes::STRAY_BREAK, "break") } else { (codes::STRAY_CONTINUE, "continue") };
            self.error(code, span, format!("`{word}` is not inside a loop"));
            return Vec::new();
        };
        if is_break { &mut target.breaks } else { &mut target.continues }.push(flow);
        vec![match (target.labels, is_break) {
            (Some((end, _)), true) => StmtKind::Leave(end),
            (Some((_, next_case)), false) => StmtKind::Leave(next_case),
            (None, true) => StmtKind::Break,
            (None, false) => StmtKind::Continue,
        }]
    }

    /// What a block stores into, as far as fields go, and whether that is replaced as a whole.
    pub(super) fn writes(&self, block: &[ast::Stmt]) -> BTreeSet<(Access, bool)> {
        let mut found = BTreeSet::new();
        let mut pending = vec![block];
        while let Some(block) = pending.pop() {
            for statement in block {
                pending.extend(statement.blocks());
                if let ast::StmtKind::Assign(targets, _) = &statement.kind {
                    self.written_by(targets, &mut found);
                }
            }
        }
        found
    }

    fn written_by(&self, target: &ast::Expr, found: &mut BTreeSet<(Access, bool)>) {
        match &target.kind {
            Syntax::Tuple(parts) => parts.iter().for_each(|part| self.written_by(part, found)),
            Syntax::Binary(_, left, right) => [left, right].into_iter().for_each(|part| self.written_by(part, found)),
            _ => found.extend(self.written_access(target)),
        }
    }

    fn written_access(&self, target: &ast::Expr) -> Option<(Access, bool)> {
        match &target.kind {
            Syntax::Index(whole, _) => Some((self.written_access(whole)?.0, false)),
            Syntax::Field(whole, field) => match self.written_access(whole)? {
                (access, true) => Some((access.field(&field.name), true)),
                inside_an_item => Some(inside_an_item),
            },
            _ => match self.scope.binding(&target.ident()?.name)? {
                Binding::Local(id) => Some((Access::local(*id), true)),
                Binding::Part(_) => None,
            },
        }
    }

    pub(super) fn any_loop(&mut self, the_loop: &ast::Loop, span: Span) -> Vec<StmtKind> {
        self.in_block(|checker| {
            let mut lowered = Vec::new();
            let iteration = match &the_loop.kind {
                ast::LoopKind::For(names, source) => Some(checker.iteration(names, source, &mut lowered, span)),
                _ => None,
            };
            let writes =
                if checker.scope.flow.facts.is_empty() { BTreeSet::new() } else { checker.writes(&the_loop.body) };
            let written: BTreeSet<Root> = writes.iter().map(|(access, _)| access.root).collect();
            let head = checker.head(&writes, &written);
            let (head, mut pass) = checker.settle(head, &written, |checker| checker.pass(the_loop, iteration.clone()));
            for (access, fact) in head.facts.iter().filter(|(access, _)| written.contains(&access.root)) {
                if let (Root::Local(id), []) = (access.root, &access.fields[..]) {
                    pass.lowered.narrowed.push((id, fact.ty.clone()));
                }
            }
            pass.lowered.narrowed.retain(|(id, ty)| !checker.program.is_subtype(&checker.scope.local(*id).ty, ty));
            checker.scope.flow = pass.exit;
            lowered.push(StmtKind::Loop(Box::new(pass.lowered)));
            lowered
        })
    }

    /// What stays known at the head of a loop that makes these stores.
    fn head(&self, writes: &BTreeSet<(Access, bool)>, written: &BTreeSet<Root>) -> Flow {
        let mut head = self.scope.flow.clone();
        // The core program has no way to say what a loop keeps true of a field.
        head.facts.retain(|access, _| access.fields.is_empty() || !written.contains(&access.root));
        for (access, is_whole) in writes {
            let Root::Local(id) = access.root else { continue };
            let variable = Access::local(id);
            if *is_whole && *access == variable && !self.scope.follows_values {
                head.forget(&variable);
            } else if let Some(fact) = head.facts.get_mut(&variable) {
                let ty = self.after_store(&self.scope.local(id).ty, &fact.ty, &Type::Void);
                *fact = Fact { ty, from_branches: false };
            }
        }
        head
    }

    /// Widens the types at the head until a pass keeps them. That takes one pass unless variables follow their values.
    fn settle(
        &mut self,
        mut head: Flow,
        written: &BTreeSet<Root>,
        mut pass: impl FnMut(&mut Self) -> Pass,
    ) -> (Flow, Pass) {
        const PATIENCE: usize = 2;
        let mut rounds = 0;
        loop {
            self.scope.flow = head.clone();
            let (errors, outer) = (self.errors.len(), self.scope.retrying);
            self.scope.retrying |= rounds > 0;
            let checked = pass(self);
            self.scope.retrying = outer;
            let is_kept = |access: &Access, fact: &Fact| {
                let now = checked.back.facts.get(access).map(|now| &now.ty);
                let declared = if let Root::Local(id) = access.root { Some(&self.scope.local(id).ty) } else { None };
                now.or(declared.filter(|_| access.fields.is_empty()))
                    .is_some_and(|now| self.program.is_strict_subtype(now, &fact.ty))
            };
            let broken: Vec<Access> = head
                .facts
                .iter()
                .filter(|(access, fact)| written.contains(&access.root) && !is_kept(access, fact))
                .map(|it| it.0.clone())
                .collect();
            if broken.is_empty() || checked.back.unreachable {
                return (head, checked);
            }
            self.errors.truncate(errors);
            for access in broken {
                let pair =
                    head.facts.remove(&access).zip(checked.back.facts.get(&access)).filter(|_| rounds < PATIENCE);
                if let Some((before, after)) = pair {
                    head.facts.insert(
                        access,
                        Fact { ty: self.program.join([before.ty, after.ty.clone()]), from_branches: false },
                    );
                }
            }
            rounds += 1;
        }
    }

    fn pass(&mut self, the_loop: &ast::Loop, iteration: Option<Iteration>) -> Pass {
        let (mut invariants, mut decreases) = (Vec::new(), None);
        let mut clauses = |checker: &mut Self| checker.loop_clauses(&the_loop.clauses, &mut invariants, &mut decreases);
        let (kind, body, exit, breaks) = match (&the_loop.kind, iteration) {
            (_, Some(Iteration { variable, domain, unpacked })) => {
                let exit = self.scope.flow.clone();
                clauses(self);
                let (body, breaks) = self.loop_body(&the_loop.body, unpacked);
                (LoopKind::For(variable, domain), body, exit, breaks)
            }
            (ast::LoopKind::DoWhile(condition), _) => {
                let (body, breaks) = self.loop_body(&the_loop.body, Vec::new());
                clauses(self);
                let (condition, exit) = self.guard(condition);
                (LoopKind::DoWhile(condition), body, exit, breaks)
            }
            (ast::LoopKind::While(condition) | ast::LoopKind::For(_, condition), _) => {
                clauses(self);
                let (condition, exit) = self.guard(condition);
                let (body, breaks) = self.loop_body(&the_loop.body, Vec::new());
                (LoopKind::While(condition), body, exit, breaks)
            }
        };
        let back = std::mem::replace(&mut self.scope.flow, exit);
        self.join_flows(breaks);
        let mut exit = self.scope.flow.clone();
        exit.blank_finals.retain(|id| back.blank_finals.contains(id));
        Pass { lowered: Loop { kind, invariants, decreases, narrowed: Vec::new(), body }, back, exit }
    }

    /// Goes on where the condition holds, and gives the flow where it does not.
    fn guard(&mut self, condition: &ast::Expr) -> (Expr, Flow) {
        let Condition { expr, when_true, when_false } = self.condition(condition, Purpose::Branch);
        self.scope.flow = when_true;
        (expr, when_false)
    }

    fn loop_clauses(&mut self, clauses: &[ast::Clause], invariants: &mut Vec<Expr>, decreases: &mut Option<Vec<Expr>>) {
        let powers = self.observing("a loop's clause", self.scope.is_method);
        for clause in clauses {
            self.with_powers(powers, |checker| match &clause.kind {
                ClauseKind::Where(condition) => invariants.push(checker.established(condition)),
                ClauseKind::Decreases(items) => checker.measure(clause, items, decreases),
                _ => drop(checker.misplaced(clause, "a loop")),
            });
        }
    }

    /// The lowered body and the flow at each `break`. Leaves the flow of going round again.
    fn loop_body(&mut self, body: &[ast::Stmt], unpacked: Vec<(Ident, Expr)>) -> (Vec<Stmt>, Vec<Flow>) {
        self.scope.targets.push(Target { is_loop: true, ..Target::default() });
        let body = self.in_block(|checker| {
            let declare = |(name, value): (Ident, Expr)| Stmt {
                kind: StmtKind::Declare(checker.declare(&name, value.ty.clone()), Some(value)),
                span: name.span,
            };
            let mut lowered: Vec<Stmt> = unpacked.into_iter().map(declare).collect();
            lowered.extend(checker.block(body));
            lowered
        });
        let target = self.scope.targets.pop().unwrap_or_default();
        self.join_flows(target.continues);
        (body, target.breaks)
    }

    /// Brings into scope the variable that invariants may mention, if there is one.
    fn iteration(&mut self, names: &[Ident], source: &ast::Expr, before: &mut Vec<StmtKind>, span: Span) -> Iteration {
        let (domain, item) = self.domain(source);
        let component = |at: usize| {
            let of_tuple = |shape: &Type| match shape {
                Type::Tuple(items) if items.len() == names.len() => Some(items[at].clone()),
                _ => None,
            };
            self.program.part_of(&item, of_tuple)
        };
        let components: Option<Vec<Type>> = (0..names.len()).map(component).collect();
        match (names, domain, components) {
            ([name], domain @ Domain::Range { .. }, _) => {
                Iteration { variable: self.declare(name, item), domain, unpacked: Vec::new() }
            }
            ([name], domain, _) => {
                let variable = self.scope.temporary("item", item, name.span);
                Iteration { variable, domain, unpacked: vec![(name.clone(), self.scope.read(variable, name.span))] }
            }
            (_, domain, Some(components)) => {
                let variable = self.scope.temporary("entry", item, span);
                let unpack = |(at, (name, ty)): (usize, (&Ident, Type))| {
                    let kind = ExprKind::Component(Box::new(self.scope.read(variable, name.span)), at);
                    (name.clone(), Expr { kind, ty, span: name.span })
                };
                Iteration { variable, domain, unpacked: names.iter().zip(components).enumerate().map(unpack).collect() }
            }
            ([index, name], Domain::Collection(list), _) if self.is_list(&list.ty) => {
                let items = self.scope.temporary("items", list.ty.clone(), list.span);
                let (collection, variable) =
                    (Box::new(self.scope.read(items, list.span)), self.declare(index, Type::Int));
                let end = Expr { kind: ExprKind::Unary(UnaryOp::Length, collection.clone()), ty: Type::Int, span };
                let kind = ExprKind::Index { collection, index: Box::new(self.scope.read(variable, index.span)) };
                before.push(StmtKind::Declare(items, Some(list)));
                let domain = Domain::Range { start: literal(Literal::Int(0.into()), span), end, checked: false };
                Iteration { variable, domain, unpacked: vec![(name.clone(), Expr { kind, ty: item, span: name.span })] }
            }
            (_, domain, _) => {
                self.expected(codes::NOT_A_SUBTYPE, &format!("items of {} parts", names.len()), &item, source.span);
                let unpacked = names.iter().map(|name| (name.clone(), super::spoilt(name.span))).collect();
                Iteration { variable: self.scope.temporary("entry", unknown(), span), domain, unpacked }
            }
        }
    }

    fn is_list(&self, ty: &Type) -> bool {
        self.program.shapes(ty).iter().all(|shape| matches!(shape, Type::Array(_) | Type::String))
    }
}
