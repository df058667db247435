//! Guesses at the bounds of a loop's counters: where each started, and where the condition stops it.

use num_bigint::BigInt;
use num_traits::{One, Signed};
use wy_why_core::program::{
    BinaryOp, Expr, ExprKind, Literal, LocalId, LoopKind, Node, Place, PlaceKind, Stmt, StmtKind, UnaryOp,
};
use wy_why_core::types::Type;

use super::BodyBuilder;
use super::loops::{Candidate, Entry};
use crate::analysis::{
    Relation, as_local, conjuncts, each_expr, each_stmt, falls_through, lasting_stores, reads_place, relations, root,
    stores,
};
use crate::encode::Shape;
use crate::syntax::{Term, identifier};

/// What one assignment does to a counter.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Move {
    /// By exactly one, if the flag is set.
    Up(bool),
    Down(bool),
    /// Divided by a positive numeral.
    Shrinks,
    /// Multiplied by a positive numeral.
    Grows,
    Other,
}

/// An integer place that a loop assigns and reads.
struct Counter<'p> {
    read: &'p Expr,
    moves: Vec<Move>,
    now: Term,
    before: Term,
    text: String,
    before_text: String,
    ghosts: Vec<String>,
}

fn numeral(expr: &Expr) -> Option<&BigInt> {
    if let ExprKind::Literal(Literal::Int(value)) = &expr.kind { Some(value) } else { None }
}

fn classify(place: &Place, value: Option<&Expr>) -> Move {
    let (operator, a, b) = match value.map(|value| &value.kind) {
        Some(ExprKind::Cast(inner)) => return classify(place, Some(inner)),
        Some(ExprKind::Binary(operator, a, b)) => (*operator, a, b),
        _ => return Move::Other,
    };
    let commutes = matches!(operator, BinaryOp::Add | BinaryOp::Multiply);
    let step = if reads_place(a, place) {
        b
    } else if commutes && reads_place(b, place) {
        a
    } else {
        return Move::Other;
    };
    let is_one = numeral(step).is_some_and(BigInt::is_one);
    let is_natural =
        numeral(step).is_some_and(|n| !n.is_negative()) || matches!(step.kind, ExprKind::Unary(UnaryOp::Length, _));
    // A step that is a variable is often positive by the precondition; an item of an array seldom is.
    let is_likely = is_natural || as_local(step).is_some() || matches!(step.ty, Type::Named(..));
    match operator {
        BinaryOp::Add if is_likely => Move::Up(is_one),
        BinaryOp::Subtract if is_likely => Move::Down(is_one),
        BinaryOp::Divide if numeral(step).is_some_and(Signed::is_positive) => Move::Shrinks,
        BinaryOp::Multiply if numeral(step).is_some_and(Signed::is_positive) => Move::Grows,
        _ => Move::Other,
    }
}

/// The most times that one run of the block assigns what `read` reads; an inner loop counts as twice.
fn most_stores(block: &[Stmt], read: &Expr) -> usize {
    let each = |stmt: &Stmt| match &stmt.kind {
        StmtKind::If { then, otherwise, .. } => most_stores(then, read).max(most_stores(otherwise, read)),
        StmtKind::Loop(inner) => 2 * most_stores(&inner.body, read),
        _ => stores(std::slice::from_ref(stmt)).iter().filter(|(place, _)| reads_place(read, place)).count(),
    };
    let stays = |stmt: &&Stmt| !matches!(&stmt.kind, StmtKind::If { then, otherwise, .. } if otherwise.is_empty() && !falls_through(then));
    block.iter().filter(stays).map(each).sum()
}

impl<'p> BodyBuilder<'_, 'p> {
    pub(super) fn counter_bounds(&mut self, entry: &Entry<'p>) -> Vec<Candidate> {
        let mut stops = Vec::new();
        if let LoopKind::While(condition) | LoopKind::DoWhile(condition) = &entry.the_loop.kind {
            let is_simple = |conjunct: &&Expr| !matches!(conjunct.kind, ExprKind::Binary(BinaryOp::Or, ..));
            conjuncts(condition)
                .into_iter()
                .filter(is_simple)
                .for_each(|conjunct| relations(conjunct, true, &mut stops));
        }
        let counters = self.counters(entry);
        let mut candidates = Vec::new();
        for counter in &counters {
            candidates.extend(start_bound(counter));
            candidates.extend(stops.iter().filter_map(|stop| self.stop_bound(entry, counter, *stop)));
        }
        for stop in &stops {
            candidates.extend(closing_bounds(&counters, *stop));
        }
        candidates.extend(pace_bounds(entry, &counters));
        candidates
    }

    fn counters(&mut self, entry: &Entry<'p>) -> Vec<Counter<'p>> {
        let stores = lasting_stores(&entry.the_loop.body);
        let condition = match &entry.the_loop.kind {
            LoopKind::While(condition) | LoopKind::DoWhile(condition) => Some(Node::Expr(condition)),
            LoopKind::For(..) => None,
        };
        let mut reads: Vec<&Expr> = Vec::new();
        each_expr(condition.into_iter().chain(entry.the_loop.body.iter().map(Node::Stmt)), &mut |expr| {
            let is_new = |place: &Place| !reads.iter().any(|read| reads_place(read, place));
            if stores.iter().any(|(place, _)| reads_place(expr, place) && is_new(place)) {
                reads.push(expr);
            }
        });
        reads.retain(|read| self.is_fixed_place(entry, read));
        let each = |read: &'p Expr| {
            let own = stores.iter().filter(|(place, _)| reads_place(read, place));
            let moves = own.map(|(place, value)| classify(place, *value)).collect();
            let (now, before) = (self.integer(read, None)?, self.integer(read, Some(entry))?);
            let text = self.ev.tr.program().sources.text(read.span).to_owned();
            let (before_text, ghosts) = match as_local(read) {
                Some(local) => self.entry_text(entry, local),
                None => {
                    let name = format!("{}_before", identifier(&text));
                    (name.clone(), vec![format!("int {name} = {text}")])
                }
            };
            Some(Counter { read, moves, now, before, text, before_text, ghosts })
        };
        reads.into_iter().filter_map(each).collect()
    }

    /// Whether the expression means something before the loop, and is the same place in every pass.
    fn is_fixed_place(&self, entry: &Entry, read: &Expr) -> bool {
        match &read.kind {
            ExprKind::Field(record, _) => self.is_fixed_place(entry, record),
            ExprKind::Local(local) => entry.locals.contains_key(local),
            ExprKind::Deref(reference) => as_local(reference)
                .is_some_and(|local| self.is_declared_before(local, entry) && !entry.locals.contains_key(&local)),
            _ => true,
        }
    }

    /// An integer's value, now or on entry.
    fn integer(&mut self, expr: &'p Expr, entry: Option<&Entry>) -> Option<Term> {
        let mut frame = self.ev.frame.clone();
        if let Some(entry) = entry {
            frame.locals.extend(entry.locals.clone());
            frame.now = entry.state.clone();
        }
        let (value, _) = self.ev.inside(&mut frame, |ev| ev.apart(false, |ev| ev.value(expr)));
        (value.shape == Shape::INT).then(|| self.ev.term(&value))
    }

    /// Whether the loop seems to leave a limit alone.
    fn is_steady(&self, entry: &Entry, limit: &Expr) -> bool {
        let stores = stores(&entry.the_loop.body);
        let mut is_steady = true;
        each_expr([Node::Expr(limit)], &mut |expr| {
            let is_call = matches!(expr.kind, ExprKind::Apply { .. } | ExprKind::New(_)) || self.ev.acts(expr);
            is_steady &= !is_call && !stores.iter().any(|(place, _)| reads_place(expr, place));
        });
        let is_item_stored = |local: &LocalId| {
            stores.iter().any(|(place, _)| matches!(root(place).kind, PlaceKind::Local(own) if own == *local))
        };
        is_steady
            && !(matches!(limit.kind, ExprKind::Index { .. } | ExprKind::Call { .. })
                && limit.free_locals().iter().any(is_item_stored))
    }

    /// A counter that moves by one, once a pass, does not get past what stops it.
    fn stop_bound(&mut self, entry: &Entry<'p>, counter: &Counter<'p>, stop: Relation<'p>) -> Option<Candidate> {
        let is_counter = |side: &Expr| self.ev.tr.program().sources.text(side.span) == counter.text;
        let rises = counter.moves.iter().all(|step| *step == Move::Up(true));
        if !(rises || counter.moves.iter().all(|step| *step == Move::Down(true)))
            || most_stores(&entry.the_loop.body, counter.read) > 1
        {
            return None;
        }
        let (limit, overshoots, is_ordered) = match stop {
            Relation::Below { low, high, strict } if is_counter(if rises { low } else { high }) => {
                (if rises { high } else { low }, !strict, true)
            }
            Relation::Differs(a, b) if is_counter(a) || is_counter(b) => {
                (if is_counter(a) { b } else { a }, false, false)
            }
            _ => return None,
        };
        let mut bound = self.integer(limit, None).filter(|_| self.is_steady(entry, limit))?;
        let mut text = self.ev.tr.program().sources.text(limit.span).to_owned();
        if overshoots {
            bound = bound.plus(&Term::int(if rises { 1 } else { -1 }));
            text = format!("({text}) {} 1", if rises { '+' } else { '-' });
        }
        let within = |value: &Term| if rises { value.at_most(&bound) } else { bound.at_most(value) };
        let (name, start, sign) = (&counter.text, &counter.before_text, if rises { "<=" } else { ">=" });
        let (formula, text) = if is_ordered {
            (
                within(&counter.now).or(&counter.now.equals(&counter.before)),
                format!("{name} {sign} {text} || {name} == {start}"),
            )
        } else {
            (
                within(&counter.before).implies(&within(&counter.now)),
                format!("{start} {sign} {text} ==> {name} {sign} {text}"),
            )
        };
        Some(Candidate { formula, text: Ok(text), ghosts: counter.ghosts.clone() })
    }
}

fn start_bound(counter: &Counter) -> Option<Candidate> {
    let Counter { now, before, text, before_text: start, .. } = counter;
    let (all, zero) = (|test: fn(&Move) -> bool| counter.moves.iter().all(test), Term::int(0));
    let (formula, text) = if all(|step| matches!(step, Move::Up(_))) {
        (before.at_most(now), format!("{text} >= {start}"))
    } else if all(|step| matches!(step, Move::Down(_))) {
        (now.at_most(before), format!("{text} <= {start}"))
    } else if all(|step| *step == Move::Shrinks) {
        let between = zero.at_most(now).and(&now.at_most(before));
        (zero.at_most(before).implies(&between), format!("{start} >= 0 ==> (0 <= {text} && {text} <= {start})"))
    } else if all(|step| matches!(step, Move::Grows | Move::Up(_))) {
        (zero.at_most(before).implies(&before.at_most(now)), format!("{start} >= 0 ==> {text} >= {start}"))
    } else {
        return None;
    };
    Some(Candidate { formula, text: Ok(text), ghosts: counter.ghosts.clone() })
}

/// Two counters that jump towards each other, as in a binary search, stay between where they started.
fn closing_bounds(counters: &[Counter], stop: Relation) -> Vec<Candidate> {
    let Relation::Below { low, high, .. } = stop else { return Vec::new() };
    let find = |side: &Expr| {
        counters.iter().find(|counter| as_local(side).is_some() && as_local(counter.read) == as_local(side))
    };
    let (Some(low), Some(high)) = (find(low), find(high)) else { return Vec::new() };
    let bound = |counter: &Counter, formula: Term, sign: &str| {
        let text = Ok(format!("{} {sign} {}", counter.text, counter.before_text));
        counter.moves.contains(&Move::Other).then(|| Candidate { formula, text, ghosts: counter.ghosts.clone() })
    };
    bound(low, low.before.at_most(&low.now), ">=")
        .into_iter()
        .chain(bound(high, high.now.at_most(&high.before), "<="))
        .collect()
}

/// A counter that rises by one at most once a pass rises no faster than one that does so in every pass.
fn pace_bounds(entry: &Entry, counters: &[Counter]) -> Vec<Candidate> {
    let body = &entry.the_loop.body;
    let mut skips = false;
    each_stmt(body, &mut |stmt| skips |= matches!(stmt.kind, StmtKind::Continue));
    let is_in_every_pass = |counter: &Counter| {
        let assigns = |stmt: &Stmt| {
            matches!(stmt.kind, StmtKind::Assign(_)) && most_stores(std::slice::from_ref(stmt), counter.read) == 1
        };
        !skips && body.iter().any(assigns)
    };
    let is_tally = |counter: &&Counter| {
        counter.moves.iter().all(|step| *step == Move::Up(true)) && most_stores(body, counter.read) == 1
    };
    let mut tallies: Vec<&Counter> = counters.iter().filter(is_tally).collect();
    let (mut ghosts, mut passes) = (Vec::new(), entry.passes.clone());
    if let (None, Some(position)) = (&passes, tallies.iter().position(|counter| is_in_every_pass(counter))) {
        let clock = tallies.remove(position);
        passes = Some((clock.now.minus(&clock.before), Some(format!("({} - {})", clock.text, clock.before_text))));
        ghosts.clone_from(&clock.ghosts);
    }
    let Some((passes, passes_text)) = passes else { return Vec::new() };
    let bound = |tally: &Counter| {
        let (operator, written) = if is_in_every_pass(tally) { ("=", "==") } else { ("<=", "<=") };
        let say = |passes: &str| format!("{} {written} {} + {passes}", tally.text, tally.before_text);
        let text = passes_text.as_deref().map(say).ok_or_else(|| say("the number of passes so far"));
        Candidate {
            formula: tally.now.infix(operator, &tally.before.plus(&passes)),
            text,
            ghosts: [&ghosts[..], &tally.ghosts].concat(),
        }
    };
    tallies.into_iter().map(bound).collect()
}
