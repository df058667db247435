//! Checks statements, and lowers each to core statements.

use super::conditions::{Condition, Purpose};
use super::places::Target;
use super::scope::Catcher;
use super::written_types::counted;
use super::{Checker, is_unknown};
use crate::syntax::ast::{self, Branch, ExprKind, Ident, Pattern, PatternKind, StmtKind as Syntax, TypeExpr};
use wy_why_core::diagnostic::Diagnostic;
use wy_why_core::program::{Expr, LocalId, Stmt, StmtKind};
use wy_why_core::source::Span;
use wy_why_core::types::Type;
use wy_why_core::{codes, limits};

impl Checker<'_> {
    pub(super) fn block(&mut self, block: &[ast::Stmt]) -> Vec<Stmt> {
        self.in_block(|checker| {
            let mut lowered = Vec::new();
            let mut previous = None;
            for statement in block {
                if let Some(ending) = previous.take() {
                    let error = Diagnostic::new(codes::UNREACHABLE, statement.span, "this statement can never run");
                    checker.report(error.with_related(ending, "control does not get past this"));
                }
                let was_reachable = !checker.scope.flow.unreachable;
                let span = statement.span;
                lowered.extend(checker.statement(statement).into_iter().map(|kind| Stmt { kind, span }));
                let is_loop = matches!(statement.kind, Syntax::Loop(_));
                previous = (was_reachable && checker.scope.flow.unreachable && !is_loop).then_some(span);
            }
            lowered
        })
    }

    fn statement(&mut self, statement: &ast::Stmt) -> Vec<StmtKind> {
        let span = statement.span;
        self.scope.flexible_types.clear();
        let lowered = match &statement.kind {
            Syntax::Skip => return Vec::new(),
            Syntax::Declare(pattern, value) => return self.declaration(pattern, value.as_ref()),
            Syntax::Assign(targets, values) => return self.assignment(targets, values),
            Syntax::Switch(subject, cases) => return self.switch(subject, cases, span),
            Syntax::Loop(the_loop) => return self.any_loop(the_loop, span),
            Syntax::If { branches, otherwise } => return self.branches(branches, otherwise, span),
            Syntax::Try(body, handlers) => self.try_catch(body, handlers),
            Syntax::Evaluate(call) => {
                if !matches!(call.kind, ExprKind::Call(_)) {
                    self.error(codes::EXPECTED_TOKEN, span, "expected a call or an assignment, found only a value");
                }
                StmtKind::Evaluate(self.expression(call, None))
            }
            Syntax::Assert(condition) => StmtKind::Assert(self.assertion(condition)),
            Syntax::Assume(condition) => StmtKind::Assume(self.assertion(condition)),
            Syntax::Debug(text) if self.scope.rules.has_text => StmtKind::Debug(self.check(text, &Type::String)),
            Syntax::Debug(text) => StmtKind::Debug(self.check(text, &Type::array(Type::Int))),
            Syntax::Return(value) => StmtKind::Return(self.returned(value.as_ref(), span)),
            Syntax::Throw(value) => {
                let value = self.value(value, None);
                self.raise(&value.ty, span);
                StmtKind::Throw(value)
            }
            Syntax::Fail => StmtKind::Fail,
            Syntax::Break => return self.leave(true, span),
            Syntax::Continue => return self.leave(false, span),
        };
        if matches!(lowered, StmtKind::Return(_) | StmtKind::Throw(_) | StmtKind::Fail) {
            self.scope.flow.unreachable = true;
        }
        vec![lowered]
    }

    fn assertion(&mut self, condition: &ast::Expr) -> Expr {
        self.with_powers(self.observing("an assertion", false), |checker| checker.established(condition))
    }

    fn returned(&mut self, value: Option<&ast::Expr>, span: Span) -> Option<Expr> {
        match (value, self.scope.result.clone()) {
            (None, None) => None,
            (None, Some(ty)) => {
                Some(self.error(codes::TOO_FEW_RESULTS, span, format!("expected {} after `return`", self.show(&ty))))
            }
            (Some(value), None) => {
                let found = self.value(value, None);
                Some(self.expected(codes::NOT_A_SUBTYPE, "nothing to be returned", &found.ty, value.span))
            }
            (Some(ast::Expr { kind: ExprKind::Tuple(given), .. }), Some(Type::Tuple(wanted)))
                if given.len() != wanted.len() =>
            {
                let code = if given.len() > wanted.len() { codes::TOO_MANY_RESULTS } else { codes::TOO_FEW_RESULTS };
                Some(self.error(
                    code,
                    span,
                    format!("expected {}, found {}", counted(wanted.len(), "result"), given.len()),
                ))
            }
            (Some(value), Some(ty)) => Some(self.check(value, &ty)),
        }
    }

    fn declaration(&mut self, pattern: &Pattern, value: Option<&ast::Expr>) -> Vec<StmtKind> {
        let ty = self.pattern_type(pattern);
        let value = value.map(|value| self.check(value, &ty));
        if pattern.name.is_some() {
            let local = self.declare_variable(pattern, ty);
            value.iter().for_each(|value| self.assigned(local, &value.ty));
            return vec![StmtKind::Declare(local, value)];
        }
        if let Some(fields) = pattern.fields() {
            return self.declare_fields(fields, ty, value, pattern.span);
        }
        let mut lowered = Vec::new();
        let parts: Vec<Target> = pattern.parts().iter().map(|part| self.declare_parts(part, &mut lowered)).collect();
        match (value, &pattern.kind) {
            (None, _) => {}
            (Some(value), PatternKind::Rational(_)) => {
                lowered.extend(self.split_rational(parts, value, |_, part| part));
            }
            (Some(value), _) => {
                lowered.push(StmtKind::Assign(vec![self.store(Target::tuple(parts, pattern.span), value)]))
            }
        }
        lowered
    }

    /// The classic `{int x, int y} = point`.
    fn declare_fields(
        &mut self,
        fields: &[(Ident, TypeExpr)],
        ty: Type,
        value: Option<Expr>,
        span: Span,
    ) -> Vec<StmtKind> {
        let value =
            value.unwrap_or_else(|| self.error(codes::EXPECTED_TOKEN, span, "expected a name or `=` after this"));
        let record = self.scope.temporary("record", ty, span);
        let declare = |(name, _): &(Ident, TypeExpr)| {
            let field = self.field(self.scope.read(record, name.span), name, [codes::NOT_A_SUBTYPE; 2]);
            StmtKind::Declare(self.declare(name, field.ty.clone()), Some(field))
        };
        std::iter::once(StmtKind::Declare(record, Some(value))).chain(fields.iter().map(declare)).collect()
    }

    fn declare_parts(&mut self, pattern: &Pattern, lowered: &mut Vec<StmtKind>) -> Target {
        if pattern.name.is_none() {
            let parts = pattern.parts().iter().map(|part| self.declare_parts(part, lowered)).collect();
            return Target::tuple(parts, pattern.span);
        }
        let ty = self.pattern_type(pattern);
        let local = self.declare_variable(pattern, ty);
        lowered.push(StmtKind::Declare(local, None));
        self.local_target(local, pattern.span)
    }

    /// Declares a pattern's name, as yet without a value.
    fn declare_variable(&mut self, pattern: &Pattern, ty: Type) -> LocalId {
        if ty == Type::Void {
            self.error(codes::EMPTY_TYPE, pattern.span, "a variable cannot be `void`");
        }
        let local = match &pattern.name {
            Some(name) => self.declare(name, ty),
            None => self.scope.temporary("unnamed", ty, pattern.span),
        };
        self.scope.flow.unassigned.insert(local);
        if pattern.is_final {
            self.scope.finals.insert(local, self.scope.loop_depth());
            self.scope.flow.blank_finals.insert(local);
        }
        local
    }

    fn branches(&mut self, branches: &[Branch], otherwise: &[ast::Stmt], span: Span) -> Vec<StmtKind> {
        if !self.has_few_branches(branches.len(), span) {
            return Vec::new();
        }
        let (mut ends, mut arms) = (Vec::new(), Vec::new());
        for branch in branches {
            let Condition { expr, when_true, when_false } = self.condition(&branch.condition, Purpose::Branch);
            self.scope.flow = when_true;
            arms.push((expr, self.block(&branch.body), branch.span));
            ends.push(std::mem::replace(&mut self.scope.flow, when_false));
        }
        let otherwise = self.block(otherwise);
        self.join_flows(ends);
        chain(arms, otherwise).into_iter().map(|statement| statement.kind).collect()
    }

    pub(super) fn has_few_branches(&mut self, count: usize, span: Span) -> bool {
        if count > limits::CHAIN {
            self.report(limits::exceeded(span, "this statement has too many branches", limits::CHAIN));
        }
        count <= limits::CHAIN
    }

    fn try_catch(&mut self, body: &[ast::Stmt], handlers: &[(Pattern, Vec<ast::Stmt>)]) -> StmtKind {
        let types: Vec<Type> = handlers.iter().map(|(pattern, _)| self.pattern_type(pattern)).collect();
        let mut interrupted = self.scope.flow.clone();
        for (access, _) in self.writes(body) {
            interrupted.forget(&super::flow::Access { fields: Vec::new(), ..access });
        }
        self.scope.catchers.push(Catcher { caught: Type::union(types.clone()), thrown: Vec::new() });
        let errors = self.errors.len();
        let body = self.block(body);
        let thrown = self
            .scope
            .catchers
            .pop()
            .map(|catcher| Type::union(catcher.thrown))
            .filter(|_| errors == self.errors.len());
        let mut ends = Vec::new();
        let handler = |((pattern, block), ty): (&(Pattern, Vec<ast::Stmt>), Type)| {
            if thrown.as_ref().is_some_and(|thrown| self.program.are_disjoint(thrown, &ty)) && !is_unknown(&ty) {
                self.error(
                    codes::UNREACHABLE,
                    pattern.span,
                    format!("nothing in the `try` block throws {}", self.show(&ty)),
                );
            }
            ends.push(std::mem::replace(&mut self.scope.flow, interrupted.clone()));
            self.in_block(|checker| {
                let local = checker.declare_variable(pattern, ty.clone());
                checker.scope.settled.insert(local);
                checker.assigned(local, &ty);
                (local, checker.block(block))
            })
        };
        let handlers = handlers.iter().zip(types).map(handler).collect();
        self.join_flows(ends);
        StmtKind::Try { body, handlers }
    }
}

/// Conditions with their blocks as nested `if` statements.
pub fn chain(arms: Vec<(Expr, Vec<Stmt>, Span)>, otherwise: Vec<Stmt>) -> Vec<Stmt> {
    let nest =
        |otherwise, (condition, then, span)| vec![Stmt { kind: StmtKind::If { condition, then, otherwise }, span }];
    arms.into_iter().rev().fold(otherwise, nest)
}
