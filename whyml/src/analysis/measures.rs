//! Guesses at what falls in a loop.

use num_bigint::Sign;
use wy_why_core::program::{
    BinaryOp, Expr, ExprKind, Header, Literal, LocalId, Loop, LoopKind, Node, PlaceKind, Program, Stmt, StmtKind,
    UnaryOp,
};
use wy_why_core::types::Type;

use super::{as_local, assigned_locals, each_expr, falls_through, reads_place, root, stores};

/// Each wrong guess costs a round of proof.
pub const MOST_GUESSES: usize = 3;

/// An integer: the value of an integer, the length of a collection, or the height of a recursive value.
#[derive(Clone, Debug)]
pub enum Quantity<'p> {
    Of(&'p Expr),
    Local(LocalId),
    Difference(Box<Quantity<'p>>, Box<Quantity<'p>>),
    Sum(Vec<Quantity<'p>>),
}

/// Lexicographic.
pub type Measure<'p> = Vec<Quantity<'p>>;

impl<'p> Quantity<'p> {
    pub fn gap(high: &'p Expr, low: &'p Expr) -> Quantity<'p> {
        match &low.kind {
            ExprKind::Literal(Literal::Int(value)) if value.sign() != Sign::Minus => Quantity::Of(high),
            _ => Quantity::Difference(Quantity::Of(high).into(), Quantity::Of(low).into()),
        }
    }

    /// In Whiley.
    pub fn show(&self, program: &Program, header: &Header) -> String {
        let operand = |quantity: &Quantity| match quantity {
            Quantity::Of(Expr { kind: ExprKind::Binary(..), .. }) | Quantity::Difference(..) | Quantity::Sum(_) => {
                format!("({})", quantity.show(program, header))
            }
            _ => quantity.show(program, header),
        };
        match self {
            Quantity::Of(expr) => program.sources.text(expr.span).to_owned(),
            Quantity::Local(local) => header[*local].name.to_string(),
            Quantity::Difference(a, b) => format!("{} - {}", operand(a), operand(b)),
            Quantity::Sum(parts) => parts.iter().map(operand).collect::<Vec<_>>().join(" + "),
        }
    }
}

/// A comparison that holds while a loop goes on.
#[derive(Clone, Copy)]
pub enum Relation<'p> {
    /// `low < high` or, if not strict, `low <= high`.
    Below {
        low: &'p Expr,
        high: &'p Expr,
        strict: bool,
    },
    Differs(&'p Expr, &'p Expr),
    /// A test of the value's type.
    Tested(&'p Expr),
}

/// The comparisons in a condition that has come out as `outcome`.
pub fn relations<'p>(condition: &'p Expr, outcome: bool, found: &mut Vec<Relation<'p>>) {
    use BinaryOp::*;
    match &condition.kind {
        ExprKind::Unary(UnaryOp::Not, inner) => relations(inner, !outcome, found),
        ExprKind::Is(operand, _) => found.push(Relation::Tested(operand)),
        ExprKind::Binary(And | Or, a, b) => [a, b].into_iter().for_each(|side| relations(side, outcome, found)),
        ExprKind::Binary(operator @ (Less | LessEqual | Greater | GreaterEqual), a, b) => {
            let (low, high) = if matches!(operator, Less | LessEqual) == outcome { (a, b) } else { (b, a) };
            found.push(Relation::Below { low, high, strict: matches!(operator, Less | Greater) == outcome });
        }
        ExprKind::Binary(operator @ (Equal | NotEqual), a, b) if (*operator == NotEqual) == outcome => {
            found.push(if b.ty == Type::Null { Relation::Tested(a) } else { Relation::Differs(a, b) });
        }
        _ => {}
    }
}

/// The comparisons of the loop's condition, and then of the tests that leave it.
fn continuing_relations(the_loop: &Loop) -> Vec<Relation<'_>> {
    let mut found = Vec::new();
    if let LoopKind::While(condition) | LoopKind::DoWhile(condition) = &the_loop.kind {
        relations(condition, true, &mut found);
    }
    let leaves =
        |block: &[Stmt]| !falls_through(block) && !matches!(block.last().map(|s| &s.kind), Some(StmtKind::Continue));
    for stmt in &the_loop.body {
        match &stmt.kind {
            StmtKind::If { condition, then, .. } if leaves(then) => relations(condition, false, &mut found),
            StmtKind::If { condition, otherwise, .. } if leaves(otherwise) => relations(condition, true, &mut found),
            _ => {}
        }
    }
    found
}

pub fn loop_measures(the_loop: &Loop) -> Vec<Measure<'_>> {
    let (assigned, stores) = (assigned_locals(&the_loop.body), stores(&the_loop.body));
    let mut declared = Vec::new();
    super::each_stmt(&the_loop.body, &mut |stmt| {
        declared.extend(if let StmtKind::Declare(local, _) = stmt.kind { Some(local) } else { None })
    });
    let test = |sides: &[&Expr], holds: &dyn Fn(&Expr) -> bool| {
        let mut found = false;
        each_expr(sides.iter().map(|side| Node::Expr(side)), &mut |expr| found |= holds(expr));
        found
    };
    let moves = |sides: &[&Expr]| {
        let changes = |e: &Expr| {
            as_local(e).is_some_and(|l| assigned.contains(&l))
                || matches!(e.kind, ExprKind::Deref(_) | ExprKind::Static(_))
        };
        let is_unfit = |e: &Expr| {
            as_local(e).is_some_and(|l| declared.contains(&l))
                || matches!(
                    e.kind,
                    ExprKind::Index { .. } | ExprKind::Call { .. } | ExprKind::Apply { .. } | ExprKind::New(_)
                )
        };
        test(sides, &changes) && !test(sides, &is_unfit)
    };
    let rises = |side: &Expr| {
        stores.iter().any(|(place, value)| {
            reads_place(side, place) && matches!(value, Some(Expr { kind: ExprKind::Binary(BinaryOp::Add, ..), .. }))
        })
    };
    let is_stored = |side: &Expr| stores.iter().any(|(place, _)| reads_place(side, place));
    let mut quantities = Vec::new();
    for relation in continuing_relations(the_loop) {
        quantities.extend(match relation {
            Relation::Below { low, high, .. } if moves(&[low, high]) => Some(Quantity::gap(high, low)),
            Relation::Differs(a, b) if moves(&[a, b]) => {
                let a_is_low = rises(a) || (is_stored(b) && !rises(b) && !is_stored(a));
                Some(if a_is_low { Quantity::gap(b, a) } else { Quantity::gap(a, b) })
            }
            Relation::Tested(value) if moves(&[value]) => Some(Quantity::Of(value)),
            _ => None,
        });
    }
    // What every pass assigns is the likeliest to fall in every pass.
    let always: Vec<LocalId> = the_loop
        .body
        .iter()
        .filter(|stmt| matches!(stmt.kind, StmtKind::Assign(_)))
        .flat_map(|stmt| {
            super::stores(std::slice::from_ref(stmt))
                .into_iter()
                .filter_map(|(place, _)| if let PlaceKind::Local(l) = root(place).kind { Some(l) } else { None })
        })
        .collect();
    let (sure, unsure): (Vec<Quantity>, Vec<Quantity>) =
        quantities.iter().cloned().partition(|q| mentions_any(q, &always));
    let sum = (quantities.len() > 1).then_some(Quantity::Sum(quantities));
    sure.into_iter().chain(sum).chain(unsure).take(MOST_GUESSES).map(|quantity| vec![quantity]).collect()
}

fn mentions_any(quantity: &Quantity, locals: &[LocalId]) -> bool {
    match quantity {
        Quantity::Of(expr) => expr.free_locals().iter().any(|local| locals.contains(local)),
        Quantity::Local(local) => locals.contains(local),
        Quantity::Difference(a, b) => mentions_any(a, locals) || mentions_any(b, locals),
        Quantity::Sum(parts) => parts.iter().any(|part| mentions_any(part, locals)),
    }
}
