//! The cycles of calls, each with its measures.

mod guesses;

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use frontend::core::{CallableId, CallableKind, Expr, ExprKind, Node, Program};
use frontend::source::Span;
use guesses::{Call, guesses};
use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;

use super::{Measure, Quantity, as_local, each_expr};
use crate::encode::Shapes;

/// Callables that call each other.
pub struct Cycle<'p> {
    /// In the order that breaks ties: a call to an earlier member need not lower the measure.
    pub members: Vec<CallableId>,
    /// Whether the cycle may close through a function value, where no measure can be checked.
    pub is_indirect: bool,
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

/// A node of the call graph.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Target {
    Declaration(CallableId),
    /// Any function value with so many parameters.
    Value(usize),
}

pub struct Recursion<'p> {
    cycles: HashMap<CallableId, Rc<Cycle<'p>>>,
    /// Numbers the cycles that pass through a postcondition.
    promise_cycles: HashMap<CallableId, usize>,
}

impl<'p> Recursion<'p> {
    pub fn new(program: &'p Program, shapes: &mut Shapes) -> Self {
        let graph = call_graph(program);
        let mut cycles = HashMap::new();
        for group in
            kosaraju_scc(&graph).into_iter().filter(|group| group.len() > 1 || graph.contains_edge(group[0], group[0]))
        {
            let cycle = Rc::new(cycle(program, shapes, &group));
            cycles.extend(cycle.members.iter().map(|id| (*id, cycle.clone())));
        }
        Recursion { cycles, promise_cycles: promise_cycles(program) }
    }

    pub fn cycle(&self, id: CallableId) -> Option<Rc<Cycle<'p>>> {
        self.cycles.get(&id).cloned()
    }

    /// Whether evaluating the clause may bring in the postcondition of `own`.
    pub fn leads_back(&self, clause: &Expr, own: CallableId) -> bool {
        let Some(cycle) = self.promise_cycles.get(&own) else { return false };
        callees([Node::Expr(clause)]).iter().any(|callee| self.promise_cycles.get(callee) == Some(cycle))
    }
}

fn callees<'p>(nodes: impl IntoIterator<Item = Node<'p>>) -> Vec<CallableId> {
    let mut found = Vec::new();
    each_expr(nodes, &mut |expr| {
        if let ExprKind::Call { callee, .. } | ExprKind::CallableRef { callee, .. } = expr.kind {
            found.push(callee);
        }
    });
    found
}

fn promise_cycles(program: &Program) -> HashMap<CallableId, usize> {
    let mut graph = DiGraphMap::<CallableId, ()>::new();
    for id in program.callable_ids() {
        let callable = &program[id];
        let is_visible = matches!(callable.kind, CallableKind::Property | CallableKind::Variant);
        let nodes =
            callable.ensures.iter().map(Node::Expr).chain(callable.body.nodes().into_iter().filter(|_| is_visible));
        callees(nodes).into_iter().for_each(|callee| _ = graph.add_edge(id, callee, ()));
    }
    let groups =
        kosaraju_scc(&graph).into_iter().filter(|group| group.len() > 1 || graph.contains_edge(group[0], group[0]));
    groups.enumerate().flat_map(|(number, group)| group.into_iter().map(move |id| (id, number))).collect()
}

fn call_graph(program: &Program) -> DiGraphMap<Target, ()> {
    let mut graph = DiGraphMap::new();
    let mut add = |from: Option<Target>, nodes: Vec<Node>| {
        each_expr(nodes, &mut |expr| {
            match (&expr.kind, from) {
                (ExprKind::Call { callee, .. }, Some(from)) => {
                    _ = graph.add_edge(from, Target::Declaration(*callee), ())
                }
                (ExprKind::Apply { arguments, .. }, Some(from)) => {
                    _ = graph.add_edge(from, Target::Value(arguments.len()), ())
                }
                (ExprKind::CallableRef { callee, .. }, _) => {
                    graph.add_edge(Target::Value(program[*callee].parameters.len()), Target::Declaration(*callee), ());
                }
                (ExprKind::Lambda { parameters, body }, _) => {
                    let (own, captured) = (Target::Value(parameters.len()), expr.free_locals());
                    each_expr([Node::Expr(body)], &mut |inner| match &inner.kind {
                        ExprKind::Call { callee, .. } => _ = graph.add_edge(own, Target::Declaration(*callee), ()),
                        // A captured function value is older than the lambda, and so cannot be it.
                        ExprKind::Apply { callee, arguments }
                            if arguments.len() != parameters.len()
                                || !as_local(callee).is_some_and(|l| captured.contains(&l)) =>
                        {
                            graph.add_edge(own, Target::Value(arguments.len()), ());
                            from.into_iter().for_each(|from| _ = graph.add_edge(own, from, ()));
                        }
                        _ => {}
                    });
                }
                _ => {}
            }
        });
    };
    program.callable_ids().for_each(|id| add(Some(Target::Declaration(id)), program[id].body.nodes()));
    program.statics.iter().for_each(|decl| add(None, decl.initialiser.iter().map(Node::Expr).collect()));
    graph
}

fn cycle<'p>(program: &'p Program, shapes: &mut Shapes, group: &[Target]) -> Cycle<'p> {
    let mut ids: Vec<CallableId> =
        group.iter().filter_map(|t| if let Target::Declaration(id) = t { Some(*id) } else { None }).collect();
    ids.sort_by_key(|id| (program.qualified_name(&program[*id].header), *id));
    let members: HashSet<CallableId> = ids.iter().copied().collect();
    let (mut measures, mut first_calls, mut level_calls) =
        (HashMap::new(), HashMap::new(), DiGraphMap::<CallableId, ()>::new());
    for id in &ids {
        let mut calls = Vec::new();
        level_calls.add_node(*id);
        each_expr(program[*id].body.nodes(), &mut |expr| match &expr.kind {
            ExprKind::Call { callee, arguments, .. } if members.contains(callee) => {
                first_calls.entry(*id).or_insert(expr.span);
                calls.push(Call { callee: *callee, arguments });
                if arguments
                    .iter()
                    .all(|argument| as_local(argument).is_some_and(|l| program[*id].parameters.contains(&l)))
                {
                    level_calls.add_edge(*id, *callee, ());
                }
            }
            ExprKind::Apply { arguments, .. } if group.contains(&Target::Value(arguments.len())) => {
                _ = first_calls.entry(*id).or_insert(expr.span)
            }
            _ => {}
        });
        let stated = program[*id].decreases.as_ref().map(|stated| vec![stated.iter().map(Quantity::Of).collect()]);
        measures.insert(*id, stated.unwrap_or_else(|| guesses(program, shapes, *id, &calls)));
    }
    Cycle {
        members: kosaraju_scc(&level_calls).concat(),
        is_indirect: ids.len() < group.len(),
        is_stated: ids.iter().any(|id| program[*id].decreases.is_some()),
        measures,
        first_calls,
    }
}
