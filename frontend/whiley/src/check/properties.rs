//! Turns the statements of a property into one expression.

use super::{Checker, spoilt};
use wy_why_core::diagnostic::Diagnostic;
use wy_why_core::program::*;
use wy_why_core::source::Span;
use wy_why_core::types::Type;
use wy_why_core::{codes, limits};

/// The statements that are still to run: those of a block, then those after it.
#[derive(Clone, Copy)]
struct Rest<'a> {
    block: &'a [Stmt],
    after: Option<&'a Rest<'a>>,
}

struct Folder<'a> {
    result: &'a Type,
    heading: Span,
    /// A branch that does not return gets its own copy of what follows, so the result can be much larger.
    size: usize,
}

impl Checker<'_> {
    pub(super) fn property_value(&mut self, block: &[Stmt], property: &Callable) -> Expr {
        let mut folder = Folder { result: &property.result_type, heading: property.header.span, size: 0 };
        folder.fold(Rest { block, after: None }, 0).unwrap_or_else(|error| self.report(*error))
    }
}

impl Folder<'_> {
    fn fold(&mut self, rest: Rest<'_>, depth: usize) -> Result<Expr, Box<Diagnostic>> {
        if depth > limits::CHAIN {
            return Err(Box::new(limits::exceeded(
                self.heading,
                "this property has too many statements",
                limits::CHAIN,
            )));
        }
        if self.size > limits::PROPERTY_SIZE {
            return Err(Box::new(limits::exceeded(
                self.heading,
                "this property has too many paths",
                limits::PROPERTY_SIZE,
            )));
        }
        let Some((first, block)) = rest.block.split_first() else {
            // With nothing after it, the missing `return` has been reported.
            return rest.after.map_or(Ok(spoilt(self.heading)), |after| self.fold(*after, depth));
        };
        let rest = Rest { block, ..rest };
        let kind = match &first.kind {
            StmtKind::Return(value) => return Ok(value.as_ref().map_or(spoilt(first.span), |value| self.copy(value))),
            StmtKind::Declare(_, None) => return self.fold(rest, depth + 1),
            StmtKind::Declare(local, Some(value)) => self.bind(*local, value, rest, depth)?,
            StmtKind::Assign(pairs) => match &pairs[..] {
                [(Place { kind: PlaceKind::Local(local), .. }, value)] => self.bind(*local, value, rest, depth)?,
                _ => return Err(unsupported(first)),
            },
            StmtKind::If { condition, then, otherwise } => ExprKind::Conditional {
                condition: Box::new(self.copy(condition)),
                then: Box::new(self.fold(Rest { block: then, after: Some(&rest) }, depth + 1)?),
                otherwise: Box::new(self.fold(Rest { block: otherwise, after: Some(&rest) }, depth + 1)?),
            },
            _ => return Err(unsupported(first)),
        };
        let branches = match &kind {
            ExprKind::Conditional { then, otherwise, .. } => vec![then.ty.clone(), otherwise.ty.clone()],
            ExprKind::Let { body, .. } => vec![body.ty.clone()],
            _ => Vec::new(),
        };
        let ty = Some(Type::union(branches)).filter(|ty| !matches!(ty, Type::Union(_)));
        Ok(Expr { kind, ty: ty.unwrap_or_else(|| self.result.clone()), span: first.span })
    }

    fn bind(
        &mut self,
        local: LocalId,
        value: &Expr,
        rest: Rest<'_>,
        depth: usize,
    ) -> Result<ExprKind, Box<Diagnostic>> {
        Ok(ExprKind::Let { local, value: Box::new(self.copy(value)), body: Box::new(self.fold(rest, depth + 1)?) })
    }

    fn copy(&mut self, expr: &Expr) -> Expr {
        Node::Expr(expr).walk(&mut |_| self.size += 1);
        expr.clone()
    }
}

fn unsupported(statement: &Stmt) -> Box<Diagnostic> {
    let message = "a property can only set single variables, branch and return";
    Box::new(Diagnostic::new(codes::EXPECTED_TERM, statement.span, message))
}
