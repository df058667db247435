//! The cycles of calls, each with its measures.

mod guesses;

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use guesses::{Call, guesses};
use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use wy_why_core::program::graph::Circle;
use wy_why_core::program::{CallableId, ExprKind, Program};
use wy_why_core::source::Span;

use super::circles::as_callable;
use super::{Circles, Measure, Quantity, as_local, each_expr};
use crate::encode::Shapes;

/// Callables that call each other.
pub struct Cycle<'p> {
    /// In the order that breaks ties: a call to an earlier member need not lower the measure.
    pub members: Vec<CallableId>,
    /// Whether the user gave any member a measure.
    pub is_stated: bool,
    measures: HashMap<CallableId, Vec<Measure<'p>>>,
    /// For each member, its first call that continues the cycle.
    pub first_calls: HashMap<CallableId, Span>,
}

impl<'p> Cycle<'p> {
    pub fn contains(&self, id: CallableId) -> bool {
        self.measures.contains_key(&id)
    }

    pub fn attempts(&self) -> usize {
        self.measures.values().map(Vec::len).max().unwrap_or(0)
    }

    pub fn measure(&self, id: CallableId, attempt: usize) -> Option<&Measure<'p>> {
        static NOTHING: Measure<'static> = Vec::new();
        self.measures.get(&id).map(|all| all.get(attempt).or(all.first()).unwrap_or(&NOTHING))
    }

    pub fn comes_before(&self, a: CallableId, b: CallableId) -> bool {
        self.members.iter().position(|id| *id == a) < self.members.iter().position(|id| *id == b)
    }
}

pub struct Recursion<'p> {
    cycles: HashMap<CallableId, Rc<Cycle<'p>>>,
}

impl<'p> Recursion<'p> {
    pub fn new(program: &'p Program, circles: &Circles, shapes: &mut Shapes) -> Self {
        let mut cycles = HashMap::new();
        for circle in circles.recursions() {
            let cycle = Rc::new(cycle(program, shapes, &circle));
            cycles.extend(cycle.members.iter().map(|id| (*id, cycle.clone())));
        }
        Recursion { cycles }
    }

    pub fn cycle(&self, id: CallableId) -> Option<Rc<Cycle<'p>>> {
        self.cycles.get(&id).cloned()
    }
}

fn cycle<'p>(program: &'p Program, shapes: &mut Shapes, circle: &Circle) -> Cycle<'p> {
    let mut ids: Vec<CallableId> = circle.vertices.iter().copied().filter_map(as_callable).collect();
    ids.sort_by_key(|id| (program.qualified_name(&program[*id].header), *id));
    let members: HashSet<CallableId> = ids.iter().copied().collect();
    let (mut measures, mut level_calls) = (HashMap::new(), DiGraphMap::<CallableId, ()>::new());
    for id in &ids {
        let mut calls = Vec::new();
        level_calls.add_node(*id);
        each_expr(program[*id].body.nodes(), &mut |expr| {
            if let ExprKind::Call { callee, arguments, .. } = &expr.kind
                && members.contains(callee)
            {
                calls.push(Call { callee: *callee, arguments });
                if arguments
                    .iter()
                    .all(|argument| as_local(argument).is_some_and(|l| program[*id].parameters.contains(&l)))
                {
                    level_calls.add_edge(*id, *callee, ());
                }
            }
        });
        let stated = program[*id].decreases.as_ref().map(|stated| vec![stated.iter().map(Quantity::Of).collect()]);
        measures.insert(*id, stated.unwrap_or_else(|| guesses(program, shapes, *id, &calls)));
    }
    Cycle {
        members: kosaraju_scc(&level_calls).concat(),
        is_stated: ids.iter().any(|id| program[*id].decreases.is_some()),
        measures,
        first_calls: circle.edges.iter().rev().filter_map(|edge| Some((as_callable(edge.from)?, edge.span))).collect(),
    }
}
