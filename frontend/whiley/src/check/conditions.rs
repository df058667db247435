//! Checks conditions, and works out what is known when each is true and when it is false.

use super::flow::{Access, Fact, Flow};
use super::{Checker, is_unknown};
use crate::syntax::ast::{self, ExprKind as Syntax, Ident, Prefix};
use wy_why_core::codes;
use wy_why_core::diagnostic::Diagnostic;
use wy_why_core::program::{BinaryOp, Domain, Expr, ExprKind, Literal, Quantifier, UnaryOp};
use wy_why_core::source::Span;
use wy_why_core::types::Type;

pub struct Condition {
    pub expr: Expr,
    pub when_true: Flow,
    pub when_false: Flow,
}

/// Why a condition is checked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// To choose a branch, where a test that cannot fail is a mistake.
    Branch,
    Other,
}

pub fn boolean(kind: ExprKind, span: Span) -> Expr {
    Expr { kind, ty: Type::Bool, span }
}

impl Checker<'_> {
    /// Whether an expression can narrow a type.
    pub(super) fn is_test(&self, expr: &ast::Expr) -> bool {
        matches!(
            expr.kind,
            Syntax::Binary(BinaryOp::And | BinaryOp::Or | BinaryOp::Implies, ..)
                | Syntax::Prefix(Prefix::Not, _)
                | Syntax::Is(..)
        )
    }

    pub(super) fn test_as_value(&mut self, expr: &ast::Expr) -> Expr {
        self.condition(expr, Purpose::Other).expr
    }

    /// A condition that holds for the code after it.
    pub(super) fn established(&mut self, expr: &ast::Expr) -> Expr {
        let Condition { expr, when_true, .. } = self.condition(expr, Purpose::Other);
        self.scope.flow = when_true;
        expr
    }

    /// Leaves the flow as it found it.
    pub(super) fn condition(&mut self, expr: &ast::Expr, purpose: Purpose) -> Condition {
        let span = expr.span;
        match &expr.kind {
            Syntax::Prefix(Prefix::Not, operand) => {
                let Condition { expr, when_true, when_false } = self.condition(operand, purpose);
                let expr = boolean(ExprKind::Unary(UnaryOp::Not, Box::new(expr)), span);
                Condition { expr, when_true: when_false, when_false: when_true }
            }
            Syntax::Binary(operator @ (BinaryOp::And | BinaryOp::Or | BinaryOp::Implies), left, right) => {
                self.short_circuit(*operator, [left, right], purpose, span)
            }
            Syntax::Is(operand, tested) => {
                let (operand, tested) = (self.value(operand, None), self.resolve(tested));
                self.check_test(&operand, &tested, purpose, span);
                let (when_true, when_false) = self.split(&operand, &tested, purpose);
                Condition { expr: boolean(ExprKind::Is(Box::new(operand), tested), span), when_true, when_false }
            }
            _ => {
                let expr = self.check(expr, &Type::Bool);
                let (when_true, when_false) = self.split_on_null(&expr);
                Condition { expr, when_true, when_false }
            }
        }
    }

    fn short_circuit(
        &mut self,
        operator: BinaryOp,
        [left, right]: [&ast::Expr; 2],
        purpose: Purpose,
        span: Span,
    ) -> Condition {
        let left = self.condition(left, purpose);
        let (goes_on, decided) = if operator == BinaryOp::Or {
            (left.when_false, left.when_true)
        } else {
            (left.when_true, left.when_false)
        };
        let before = std::mem::replace(&mut self.scope.flow, goes_on);
        let Condition { expr, mut when_true, mut when_false } = self.condition(right, purpose);
        self.scope.flow = before;
        if operator == BinaryOp::And {
            when_false = decided.join(when_false, self.program);
        } else {
            when_true = decided.join(when_true, self.program);
        }
        Condition {
            expr: boolean(ExprKind::Binary(operator, Box::new(left.expr), Box::new(expr)), span),
            when_true,
            when_false,
        }
    }

    /// The compiler types the right side of `<==>` as if the left were true. Since it runs either way, each read that
    /// relies on that is a checked cast.
    pub(super) fn equivalence(&mut self, left: &ast::Expr, right: &ast::Expr, span: Span) -> Expr {
        let (left, errors) = (self.condition(left, Purpose::Other), self.errors.len());
        let mut value = self.check(right, &Type::Bool);
        if self.errors.len() > errors {
            let known = std::mem::replace(&mut self.scope.flow, left.when_true);
            let outer = std::mem::replace(&mut self.scope.doubts_facts, true);
            self.scope.flexible_types.clear();
            let (second, second_errors) = self.retry(|checker| checker.check(right, &Type::Bool));
            (self.scope.flow, self.scope.doubts_facts) = (known, outer);
            if second_errors.is_empty() {
                self.errors.truncate(errors);
                value = second;
            }
        }
        boolean(ExprKind::Binary(BinaryOp::Iff, Box::new(left.expr), Box::new(value)), span)
    }

    /// Reports a test whose outcome the types settle.
    fn check_test(&mut self, operand: &Expr, tested: &Type, purpose: Purpose, span: Span) {
        let ty = &operand.ty;
        if is_unknown(ty) || is_unknown(tested) || self.is_incidentally_narrowed(operand) || self.is_library() {
            return;
        }
        if self.program.are_disjoint(ty, tested) {
            let message = format!("a value of {} is never {}", self.show(ty), self.show(tested));
            self.error(codes::NOT_A_SUBTYPE, span, message);
        } else if purpose == Purpose::Branch && self.always_passes(ty, tested) {
            let message = format!("this test cannot fail: the value is already known to be {}", self.show(ty));
            self.report(Diagnostic::new(codes::ALWAYS_TAKEN, span, message).with_note("remove the test"));
        }
    }

    /// As for the compilers, a test that picks one of a union's alternatives is never needless, and nor is a classic
    /// test of a recursive type.
    fn always_passes(&self, ty: &Type, tested: &Type) -> bool {
        let (members, options) = (self.program.members(ty), self.program.members(tested));
        let is_recursive = |part: &Type| match part {
            Type::Named(id, _) => self.program.reaches(&self.program[*id].base, &|inner| inner == part),
            _ => false,
        };
        self.program.is_strict_subtype(ty, tested)
            && !(self.scope.rules.allows_needless_recursive_tests && self.program.reaches(ty, &is_recursive))
            && (members.len() == 1 || members.iter().all(|member| options.contains(member)))
    }

    /// In the classic dialect, `x == null` is a type test.
    fn split_on_null(&mut self, expr: &Expr) -> (Flow, Flow) {
        if let ExprKind::Binary(operator @ (BinaryOp::Equal | BinaryOp::NotEqual), left, right) = &expr.kind
            && self.scope.rules.null_comparison_narrows
            && let Some(at) = [right, left].iter().position(|it| matches!(it.kind, ExprKind::Literal(Literal::Null)))
        {
            let (is_null, is_not) = self.split([left, right][at], &Type::Null, Purpose::Other);
            return if *operator == BinaryOp::Equal { (is_null, is_not) } else { (is_not, is_null) };
        }
        (self.scope.flow.clone(), self.scope.flow.clone())
    }

    fn split(&self, operand: &Expr, tested: &Type, purpose: Purpose) -> (Flow, Flow) {
        let (mut when_true, mut when_false) = (self.scope.flow.clone(), self.scope.flow.clone());
        if !is_unknown(&operand.ty) && !is_unknown(tested) {
            let from_branches = purpose == Purpose::Branch && !self.is_incidentally_narrowed(operand);
            // A branch that cannot run is still checked and translated, so it gets the types that its author expects.
            let passed = match self.program.narrow_to(&operand.ty, tested) {
                Type::Void => Fact { ty: tested.clone(), from_branches: false },
                ty => Fact { ty, from_branches },
            };
            let failed = match self.program.narrow_from(&operand.ty, tested) {
                Type::Void => Fact { ty: self.otherwise(operand, tested), from_branches: false },
                ty => Fact { from_branches: from_branches && self.only_tested_went(&operand.ty, tested, &ty), ty },
            };
            self.learn(&mut when_true, operand, passed);
            self.learn(&mut when_false, operand, failed);
        }
        (when_true, when_false)
    }

    /// The compiler keeps apart alternatives that hold the same values, so programs may test for each in turn.
    fn only_tested_went(&self, before: &Type, tested: &Type, after: &Type) -> bool {
        let (tested, after) = (self.program.members(tested), self.program.members(after));
        self.program.members(before).iter().all(|member| tested.contains(member) || after.contains(member))
    }

    /// What a variable would be after failing a test, had it not been narrowed before.
    fn otherwise(&self, operand: &Expr, tested: &Type) -> Type {
        let ExprKind::Local(id) = operand.kind else { return operand.ty.clone() };
        Some(self.program.narrow_from(&self.scope.local(id).ty, tested))
            .filter(|ty| *ty != Type::Void)
            .unwrap_or(operand.ty.clone())
    }

    fn learn(&self, flow: &mut Flow, operand: &Expr, fact: Fact) {
        let Some(access) = Access::of(self.program, operand) else { return };
        // A field's type can tell which of several records holds it.
        if let ExprKind::Field(whole, name) = &operand.kind {
            let possible =
                self.program.change_members(&whole.ty, |member| match self.program.field_type(member, name) {
                    Some(field) if self.program.are_disjoint(&field, &fact.ty) => Type::Void,
                    _ => member.clone(),
                });
            if possible != whole.ty && possible != Type::Void {
                self.learn(flow, whole, Fact { ty: possible, from_branches: false });
            }
        }
        flow.facts.insert(access, fact);
    }

    pub(super) fn quantifier(
        &mut self,
        kind: ast::Quantifier,
        bindings: &[(Ident, ast::Expr)],
        body: &ast::Expr,
        span: Span,
    ) -> Expr {
        let (sources, body) = self.in_block(|checker| {
            let source = |(name, domain): &(Ident, ast::Expr)| {
                let (domain, item) = checker.domain(domain);
                (checker.declare(name, item), domain)
            };
            (bindings.iter().map(source).collect::<Vec<_>>(), checker.check(body, &Type::Bool))
        });
        let (kind, body) = match kind {
            ast::Quantifier::All => (Quantifier::All, body),
            ast::Quantifier::Some => (Quantifier::Some, body),
            ast::Quantifier::No => (Quantifier::All, boolean(ExprKind::Unary(UnaryOp::Not, Box::new(body)), span)),
        };
        sources.into_iter().rev().fold(body, |body, (variable, domain)| {
            boolean(ExprKind::Quantifier { kind, variable, domain: Box::new(domain), body: Box::new(body) }, span)
        })
    }

    /// What to go over, and the type of its items.
    pub(super) fn domain(&mut self, expr: &ast::Expr) -> (Domain, Type) {
        if let Syntax::Range(start, end) = &expr.kind {
            let (start, end) = (self.check(start, &Type::Int), self.check(end, &Type::Int));
            return (Domain::Range { start, end, checked: self.scope.rules.checks_ranges }, Type::Int);
        }
        let collection = self.value(expr, None);
        let item = self.item_type(&collection);
        (Domain::Collection(collection), item)
    }
}
