//! Guesses at what falls in a recursion.

use std::collections::HashSet;

use wy_why_core::program::{BinaryOp, Callable, CallableId, Expr, ExprKind, Literal, LocalId, Node, Program, StmtKind};
use wy_why_core::types::Type;

use crate::analysis::measures::MOST_GUESSES;
use crate::analysis::{Measure, Quantity, Relation, as_local, relations};
use crate::encode::{Kind, Shapes, alternatives};

/// A call from one member of a cycle to another.
pub struct Call<'p> {
    pub callee: CallableId,
    pub arguments: &'p [Expr],
}

/// Every comparison that the callable makes or requires.
fn comparisons(callable: &Callable) -> Vec<(&Expr, &Expr)> {
    let mut found = Vec::new();
    let mut note = |condition| [true, false].into_iter().for_each(|outcome| relations(condition, outcome, &mut found));
    for node in callable.body.nodes() {
        node.walk(&mut |node| match node {
            Node::Stmt(stmt) => {
                if let StmtKind::If { condition, .. } = &stmt.kind {
                    note(condition)
                }
            }
            Node::Expr(expr) => match &expr.kind {
                ExprKind::Conditional { condition, .. }
                | ExprKind::Binary(BinaryOp::And | BinaryOp::Or | BinaryOp::Implies, condition, _) => note(condition),
                _ => {}
            },
            Node::Place(_) => {}
        });
    }
    callable.requires.iter().for_each(note);
    let sides = |relation| match relation {
        Relation::Below { low: a, high: b, .. } | Relation::Differs(a, b) => vec![(a, b), (b, a)],
        Relation::Tested(_) => Vec::new(),
    };
    let is_of_parameters = |side: &Expr| side.free_locals().iter().all(|local| callable.parameters.contains(local));
    found
        .into_iter()
        .flat_map(sides)
        .filter(|(a, b)| is_of_parameters(a) && is_of_parameters(b) && !is_unfit(a) && !is_unfit(b))
        .collect()
}

fn is_unfit(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Index { .. } | ExprKind::Call { .. } | ExprKind::Apply { .. } | ExprKind::New(_))
        || expr.operands().into_iter().any(is_unfit)
}

pub fn guesses<'p>(program: &'p Program, shapes: &mut Shapes, id: CallableId, calls: &[Call<'p>]) -> Vec<Measure<'p>> {
    let callable = &program[id];
    let comparisons = comparisons(callable);
    // Each quantity, with whether every call seems to lower it.
    let mut quantities: Vec<(Quantity, bool)> = Vec::new();
    for (position, parameter) in callable.parameters.iter().enumerate() {
        let passed: Vec<Option<&Expr>> =
            calls.iter().map(|call| call.arguments.get(position).filter(|_| call.callee == id)).collect();
        let moves = |argument: &Option<&Expr>| argument.is_none_or(|argument| is_progress(argument, callable));
        if !passed.iter().any(moves) {
            continue;
        }
        let (ty, always) = (&callable.header[*parameter].ty, passed.iter().all(moves));
        let shape = shapes.of(ty);
        if shapes.contains(shape, |inner, _| shapes.is_recursive(inner)) {
            quantities.insert(0, (Quantity::Local(*parameter), always));
        } else if alternatives(program, ty).contains(&Type::Int) {
            let rises =
                passed.iter().flatten().any(|argument| matches!(argument.kind, ExprKind::Binary(BinaryOp::Add, ..)));
            quantities.extend(
                counter(*parameter, rises, &comparisons, callable)
                    .map(|(quantity, is_gap)| (quantity, always || is_gap)),
            );
        } else if matches!(shapes.kind(shape), Kind::Array | Kind::String | Kind::Set) {
            quantities.push((Quantity::Local(*parameter), false));
        }
    }
    let all: Measure = quantities.iter().map(|(quantity, _)| quantity.clone()).collect();
    let combined = (all.len() > 1).then(|| [all.clone(), vec![Quantity::Sum(all)]]).into_iter().flatten();
    let singles = |wanted: bool| {
        quantities.iter().filter(move |(_, always)| *always == wanted).map(|(quantity, _)| vec![quantity.clone()])
    };
    let mut seen = HashSet::new();
    let is_new =
        |measure: &Measure| seen.insert(measure.iter().map(|q| q.show(program, &callable.header)).collect::<Vec<_>>());
    singles(true).chain(combined).chain(singles(false)).filter(is_new).take(MOST_GUESSES).collect()
}

/// Whether an argument looks like a step, and not like a fresh start or another parameter handed on.
fn is_progress(argument: &Expr, callable: &Callable) -> bool {
    match &argument.kind {
        ExprKind::Literal(_) | ExprKind::Call { .. } => false,
        ExprKind::Local(local) => !callable.parameters.contains(local),
        ExprKind::Cast(inner) => is_progress(inner, callable),
        _ => true,
    }
}

/// How far an integer parameter has to go, and whether that is to another parameter.
fn counter<'p>(
    parameter: LocalId,
    rises: bool,
    comparisons: &[(&'p Expr, &'p Expr)],
    callable: &Callable,
) -> Option<(Quantity<'p>, bool)> {
    let mut own = comparisons
        .iter()
        .filter(|(side, other)| side.free_locals().contains(&parameter) && !other.free_locals().contains(&parameter));
    let is_zero = |expr: &Expr| matches!(&expr.kind, ExprKind::Literal(Literal::Int(n)) if n.bits() == 0);
    let is_parameter = |expr: &Expr| as_local(expr).is_some_and(|local| callable.parameters.contains(&local));
    if rises {
        return own
            .find(|(_, other)| !is_zero(other))
            .map(|(side, other)| (Quantity::gap(other, side), is_parameter(other)));
    }
    Some(match own.next() {
        Some((side, other)) if is_parameter(other) => (Quantity::gap(side, other), true),
        _ => (Quantity::Local(parameter), false),
    })
}
