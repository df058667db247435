//! Lowers `switch` to a chain of `if` statements.

use std::collections::HashMap;

use super::Checker;
use super::conditions::boolean;
use super::scope::Target;
use super::statements::chain;
use crate::syntax::ast::{self, Case};
use wy_why_core::codes;
use wy_why_core::diagnostic::Diagnostic;
use wy_why_core::program::{BinaryOp, Expr, ExprKind, LabelId, Literal, LocalId, Stmt, StmtKind};
use wy_why_core::source::Span;

struct Arm {
    /// Absent for `default`.
    test: Option<Expr>,
    body: Vec<Stmt>,
    span: Span,
    /// Left by a classic `continue`, to go on with the next case.
    label: LabelId,
}

impl Checker<'_> {
    pub(super) fn switch(&mut self, subject: &ast::Expr, cases: &[Case], span: Span) -> Vec<StmtKind> {
        if !self.has_few_branches(cases.iter().map(|case| case.values.len()).sum(), span) {
            return Vec::new();
        }
        let subject = self.value(subject, None);
        let local = self.scope.temporary("subject", subject.ty.clone(), subject.span);
        let (entry, end) = (self.scope.flow.clone(), self.scope.label());
        let (mut arms, mut ends, mut breaks, mut falling) = (Vec::<Arm>::new(), Vec::new(), Vec::new(), Vec::new());
        let mut falls_through = false;
        let mut seen = HashMap::new();
        for case in cases {
            self.check_after_default(case, &arms);
            self.scope.flow = entry.clone();
            let test = self.case_test(local, &subject, case, &mut seen);
            self.join_flows(falling);
            let label = self.scope.label();
            self.scope.targets.push(Target { labels: Some((end, label)), ..Target::default() });
            arms.push(Arm { test, body: self.block(&case.body), span: case.span, label });
            let target = self.scope.targets.pop().unwrap_or_default();
            breaks.extend(target.breaks);
            falling = target.continues;
            falls_through |= !falling.is_empty();
            ends.push(self.scope.flow.clone());
        }
        let has_default = arms.iter().any(|arm| arm.test.is_none());
        self.scope.flow = if has_default { ends.pop().unwrap_or(entry) } else { entry };
        let is_left = falls_through || !breaks.is_empty();
        self.join_flows(ends.into_iter().chain(breaks).chain(falling));
        let block = if falls_through { with_fall_through(arms, end) } else { dispatch(arms, Vec::new()) };
        let block =
            if is_left { vec![StmtKind::Labelled(end, block)] } else { block.into_iter().map(|it| it.kind).collect() };
        std::iter::once(StmtKind::Declare(local, Some(subject))).chain(block).collect()
    }

    fn check_after_default(&mut self, case: &Case, earlier: &[Arm]) {
        if let Some(default) = earlier.iter().find(|arm| arm.test.is_none()) {
            let (code, message) = match case.values[..] {
                [] => (codes::REPEATED_DEFAULT, "this switch has a `default` already"),
                _ => (codes::UNREACHABLE, "a case after `default` can never be chosen"),
            };
            self.report(Diagnostic::new(code, case.span, message).with_related(default.span, "the default"));
        }
    }

    fn case_test(
        &mut self,
        local: LocalId,
        subject: &Expr,
        case: &Case,
        seen: &mut HashMap<String, Span>,
    ) -> Option<Expr> {
        let test = |value: &ast::Expr| {
            let powers = self.observing("a case", false);
            let mut value = self.with_powers(powers, |checker| checker.value(value, Some(&subject.ty)));
            if self.needs_adapting(&value, &subject.ty) {
                value = self.coerce(value, &subject.ty);
            }
            let span = value.span;
            self.check_comparable(subject, &subject.ty, &value, &value.ty, span);
            if let Some(first) = self.constant_key(&value, 0).and_then(|key| seen.insert(key, span)) {
                let error = Diagnostic::new(codes::REPEATED_CASE, span, "this value has a case already");
                self.report(error.with_related(first, "the first case"));
            }
            boolean(ExprKind::Binary(BinaryOp::Equal, Box::new(self.scope.read(local, span)), Box::new(value)), span)
        };
        let either = |a: Expr, b: Expr| boolean(ExprKind::Binary(BinaryOp::Or, Box::new(a), Box::new(b)), case.span);
        case.values.iter().map(test).reduce(either)
    }

    /// A text that is the same for plainly equal constants.
    fn constant_key(&self, value: &Expr, depth: usize) -> Option<String> {
        const DEEPEST: usize = 4;
        match &value.kind {
            ExprKind::Literal(Literal::Int(number)) => Some(number.to_string()),
            ExprKind::Literal(other) if !super::is_unknown(&value.ty) => Some(format!("{other:?}")),
            // Two constants of the current dialect may share a value, as they may for its compiler.
            ExprKind::Static(id) => match &self.program[*id].initialiser {
                Some(constant) if self.scope.rules.compares_cases_by_value && depth < DEEPEST => {
                    self.constant_key(constant, depth + 1)
                }
                _ => Some(format!("{id:?}")),
            },
            ExprKind::Array(items) => Some(format!(
                "[{}]",
                items.iter().map(|item| self.constant_key(item, DEEPEST)).collect::<Option<Vec<_>>>()?.join(",")
            )),
            _ => None,
        }
    }
}

fn dispatch(arms: Vec<Arm>, mut otherwise: Vec<Stmt>) -> Vec<Stmt> {
    let mut tested = Vec::new();
    for Arm { test, body, span, .. } in arms {
        match test {
            Some(test) => tested.push((test, body, span)),
            None => otherwise = body,
        }
    }
    chain(tested, otherwise)
}

/// Each case's body follows a block that holds everything before it, so leaving that block starts the case.
fn with_fall_through(mut arms: Vec<Arm>, end: LabelId) -> Vec<Stmt> {
    let leave = |label, span| Stmt { kind: StmtKind::Leave(label), span };
    let Some(first) = arms.first().map(|arm| arm.span) else { return Vec::new() };
    let mut bodies = Vec::new();
    let mut start = None;
    for arm in &mut arms {
        let jump = start.map(|label| leave(label, arm.span)).into_iter().collect();
        bodies.push((std::mem::replace(&mut arm.body, jump), arm.label, arm.span));
        start = Some(arm.label);
    }
    bodies.into_iter().fold(dispatch(arms, vec![leave(end, first)]), |mut block, (body, label, span)| {
        block.extend(body);
        block.push(leave(end, span));
        vec![Stmt { kind: StmtKind::Labelled(label, block), span }]
    })
}
