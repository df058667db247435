//! Small questions about the syntax of a body.

use std::collections::{BTreeMap, BTreeSet};

use wy_why_core::program::{BinaryOp, Expr, ExprKind, LocalId, Node, Place, PlaceKind, Stmt, StmtKind};

/// The operands of a chain of `&&`.
pub fn conjuncts(expr: &Expr) -> Vec<&Expr> {
    let (mut found, mut pending) = (Vec::new(), vec![expr]);
    while let Some(expr) = pending.pop() {
        match &expr.kind {
            ExprKind::Binary(BinaryOp::And, left, right) => pending.extend([&**right, &**left]),
            _ => found.push(expr),
        }
    }
    found
}

pub fn each_expr<'p>(nodes: impl IntoIterator<Item = Node<'p>>, visit: &mut dyn FnMut(&'p Expr)) {
    for node in nodes {
        node.walk(&mut |node| {
            if let Node::Expr(expr) = node {
                visit(expr);
            }
        });
    }
}

pub fn each_stmt<'p>(block: &'p [Stmt], visit: &mut dyn FnMut(&'p Stmt)) {
    for stmt in block {
        Node::Stmt(stmt).walk(&mut |node| {
            if let Node::Stmt(stmt) = node {
                visit(stmt);
            }
        });
    }
}

/// Each store in the block, with its value unless that is only part of a tuple.
pub fn stores(block: &[Stmt]) -> Vec<(&Place, Option<&Expr>)> {
    fn spread<'p>(place: &'p Place, value: Option<&'p Expr>, found: &mut Vec<(&'p Place, Option<&'p Expr>)>) {
        let PlaceKind::Tuple(places) = &place.kind else { return found.push((place, value)) };
        for (position, place) in places.iter().enumerate() {
            let item = value
                .and_then(|value| if let ExprKind::Tuple(items) = &value.kind { items.get(position) } else { None });
            spread(place, item, found);
        }
    }
    let mut found = Vec::new();
    each_stmt(block, &mut |stmt| {
        if let StmtKind::Assign(pairs) = &stmt.kind {
            pairs.iter().for_each(|(place, value)| spread(place, Some(value), &mut found));
        }
    });
    found
}

/// The stores in a loop's body after which there may be another pass.
pub fn lasting_stores(body: &[Stmt]) -> Vec<(&Place, Option<&Expr>)> {
    /// Whether the loop may go round from each way out of a block.
    #[derive(Clone, Copy)]
    struct Exits {
        at_end: bool,
        by_break: bool,
        by_continue: bool,
    }
    /// Tells whether it may go round from the block's start.
    fn gather<'p>(block: &'p [Stmt], exits: Exits, found: &mut Vec<(&'p Place, Option<&'p Expr>)>) -> bool {
        block.iter().rev().fold(exits.at_end, |after, stmt| match &stmt.kind {
            StmtKind::Return(_) | StmtKind::Fail => false,
            StmtKind::Break => exits.by_break,
            StmtKind::Continue => exits.by_continue,
            StmtKind::If { then, otherwise, .. } => {
                let exits = Exits { at_end: after, ..exits };
                gather(then, exits, found) | gather(otherwise, exits, found)
            }
            StmtKind::Loop(inner) => {
                gather(&inner.body, Exits { at_end: after, by_break: after, by_continue: after }, found) || after
            }
            _ => {
                let may_jump = matches!(stmt.kind, StmtKind::Labelled(..) | StmtKind::Leave(_) | StmtKind::Try { .. });
                found.extend(stores(std::slice::from_ref(stmt)).into_iter().filter(|_| after || may_jump));
                after || may_jump
            }
        })
    }
    let mut found = Vec::new();
    gather(body, Exits { at_end: true, by_break: false, by_continue: true }, &mut found);
    found
}

/// The variable, static or cell that a place is part of.
pub fn root(place: &Place) -> &Place {
    match &place.kind {
        PlaceKind::Index(whole, _) | PlaceKind::Field(whole, _) => root(whole),
        _ => place,
    }
}

pub fn assigned_locals(block: &[Stmt]) -> BTreeSet<LocalId> {
    let local = |(place, _)| if let PlaceKind::Local(local) = root(place).kind { Some(local) } else { None };
    stores(block).into_iter().filter_map(local).collect()
}

pub fn as_local(expr: &Expr) -> Option<LocalId> {
    if let ExprKind::Local(local) = expr.kind { Some(local) } else { None }
}

/// Whether the expression reads just this place.
pub fn reads_place(expr: &Expr, place: &Place) -> bool {
    match (&expr.kind, &place.kind) {
        (ExprKind::Local(a), PlaceKind::Local(b)) => a == b,
        (ExprKind::Static(a), PlaceKind::Static(b)) => a == b,
        (ExprKind::Deref(a), PlaceKind::Cell(b)) => as_local(a).is_some() && as_local(a) == as_local(b),
        (ExprKind::Field(record, a), PlaceKind::Field(whole, b)) => a == b && reads_place(record, whole),
        _ => false,
    }
}

/// Locals whose value goes nowhere else, because they are never assigned again and are used in one way only.
#[derive(Default)]
pub struct Confined {
    /// A lambda or a declaration, which is only called.
    pub called: BTreeSet<LocalId>,
    /// A new cell, which is only read, written and compared.
    pub cells: BTreeSet<LocalId>,
}

impl Confined {
    pub fn new(block: &[Stmt], assigned: &BTreeSet<LocalId>) -> Confined {
        let mut confined = Confined::default();
        // For each local, its uses less those of the harmless kind.
        let mut other_uses: BTreeMap<LocalId, i64> = BTreeMap::new();
        let mut count = |local: Option<LocalId>, change: i64| {
            local.into_iter().for_each(|l| *other_uses.entry(l).or_default() += change)
        };
        for stmt in block {
            Node::Stmt(stmt).walk(&mut |node| match node {
                Node::Stmt(Stmt { kind: StmtKind::Declare(local, Some(value)), .. }) if !assigned.contains(local) => {
                    match value.kind {
                        ExprKind::Lambda { .. } | ExprKind::CallableRef { .. } => _ = confined.called.insert(*local),
                        ExprKind::New(_) => _ = confined.cells.insert(*local),
                        _ => {}
                    }
                }
                Node::Place(Place { kind: PlaceKind::Cell(reference), .. }) => count(as_local(reference), -1),
                Node::Expr(expr) => match &expr.kind {
                    ExprKind::Local(local) => count(Some(*local), 1),
                    ExprKind::Apply { callee: operand, .. } | ExprKind::Deref(operand) => count(as_local(operand), -1),
                    ExprKind::Binary(BinaryOp::Equal | BinaryOp::NotEqual, a, b) => {
                        [a, b]
                            .into_iter()
                            .for_each(|side| count(as_local(side).filter(|l| confined.cells.contains(l)), -1));
                    }
                    ExprKind::Lambda { .. } | ExprKind::Comprehension { .. } => {
                        expr.free_locals().into_iter().for_each(|l| count(Some(l), 1))
                    }
                    _ => {}
                },
                _ => {}
            });
        }
        let is_confined = |local: &LocalId| other_uses.get(local).is_none_or(|uses| *uses == 0);
        confined.called.retain(is_confined);
        confined.cells.retain(is_confined);
        confined
    }
}

/// Whether control may come out at the block's end. A loop is taken to end.
pub fn falls_through(block: &[Stmt]) -> bool {
    block.iter().all(|stmt| match &stmt.kind {
        StmtKind::Return(_)
        | StmtKind::Fail
        | StmtKind::Throw(_)
        | StmtKind::Break
        | StmtKind::Continue
        | StmtKind::Leave(_) => false,
        StmtKind::If { then, otherwise, .. } => falls_through(then) || falls_through(otherwise),
        StmtKind::Try { body, handlers } => {
            falls_through(body) || handlers.iter().any(|(_, handler)| falls_through(handler))
        }
        _ => true,
    })
}
