//! Which declarations a run proves, and what it trusts without proof.

use std::collections::BTreeSet;

use wy_why_core::program::{BinaryOp, Expr, ExprKind, Header, Node, Program, StaticId};
use wy_why_core::source::Origin;

use crate::{Assumption, AssumptionKind};

pub struct Trust<'p> {
    program: &'p Program,
    /// See [`crate::Options::only`].
    only: &'p [String],
    assumptions: BTreeSet<Assumption>,
}

impl<'p> Trust<'p> {
    pub fn new(program: &'p Program, only: &'p [String]) -> Self {
        Trust { program, only, assumptions: BTreeSet::new() }
    }

    pub fn is_asked_for(&self, header: &Header) -> bool {
        let is_chosen =
            |only: &String| *only == self.program.module_name(header) || *only == self.program.qualified_name(header);
        self.program.origin(header) == Origin::User && (self.only.is_empty() || self.only.iter().any(is_chosen))
    }

    pub fn is_proved(&self, header: &Header) -> bool {
        self.is_asked_for(header) && !header.is_unsafe
    }

    pub fn add(&mut self, assumptions: impl IntoIterator<Item = Assumption>) {
        self.assumptions.extend(assumptions);
    }

    pub fn into_assumptions(self) -> Vec<Assumption> {
        self.assumptions.into_iter().collect()
    }

    /// Lists the declaration as an assumption if this run does not prove it.
    pub fn note(&mut self, header: &Header, is_native: bool) {
        let (kind, reason) = match self.program.origin(header) {
            Origin::Library => (AssumptionKind::Library, "belongs to a library"),
            _ if is_native => (AssumptionKind::Native, "is native"),
            _ if header.is_unsafe => (AssumptionKind::Unsafe, "is unsafe"),
            _ if self.is_proved(header) => return,
            _ => (AssumptionKind::Library, "is not part of this run"),
        };
        let name = self.program.qualified_name(header);
        let message = format!("`{name}` {reason}: its contract is trusted, not proved");
        self.add([Assumption { span: header.span, kind, message }]);
    }

    /// Every initialiser runs at the start, where it may fail, write or never end, even if its static is not used.
    pub fn note_initialisers(&mut self) {
        for id in self.program.static_ids() {
            let declaration = &self.program[id];
            if declaration
                .initialiser
                .as_ref()
                .is_some_and(|value| !is_function_value(value) && !has_no_check(self.program, value))
            {
                self.note(&declaration.header, false);
            }
        }
    }

    /// Lists a static that is used, if this run does not prove that it starts in its type.
    pub fn note_static(&mut self, id: StaticId) {
        let program = self.program;
        let (mut pending, mut seen) = (vec![id], BTreeSet::from([id]));
        while let Some(declaration) = pending.pop().map(|id| &program[id]) {
            let plain = declaration.initialiser.as_ref().filter(|value| has_no_check(program, value));
            if plain.is_none() || program.has_invariants(&declaration.ty) {
                self.note(&declaration.header, declaration.initialiser.is_none());
            } else if let Some(value) = plain {
                Node::Expr(value).walk(&mut |node| {
                    if let Node::Expr(Expr { kind: ExprKind::Static(other), .. }) = node {
                        pending.extend(seen.insert(*other).then_some(*other));
                    }
                });
            }
        }
    }
}

fn is_function_value(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Lambda { .. } | ExprKind::CallableRef { .. })
}

/// Whether the expression is plain data, with nothing in it to prove.
fn has_no_check(program: &Program, expr: &Expr) -> bool {
    use ExprKind::*;
    let is_total = match &expr.kind {
        Literal(_) | Unary(..) | Array(_) | Record(_) | Tuple(_) | Set(_) | Map(_) | Range { .. } => true,
        Binary(operator, ..) => !matches!(operator, BinaryOp::Divide | BinaryOp::Remainder | BinaryOp::Power),
        Static(id) => program[*id].is_final,
        _ => false,
    };
    is_total && expr.operands().into_iter().all(|operand| has_no_check(program, operand))
}
