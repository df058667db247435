//! The cycles of calls, and guesses at what falls along them.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use frontend::core::{
    BinaryOp, Callable, CallableId, CallableKind, Expr, ExprKind, Literal, LocalId, Node, Program, StmtKind,
};
use frontend::source::Span;
use frontend::types::Type;
use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;

use super::measures::{MOST_GUESSES, Relation, relations};
use super::{Measure, Quantity, as_local, each_expr, free_locals};
use crate::encode::{Kind, Shapes, alternatives};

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
                    let (own, captured) = (Target::Value(parameters.len()), free_locals(expr));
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

/// A call from one member of a cycle to another.
struct Call<'p> {
    callee: CallableId,
    arguments: &'p [Expr],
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
    let is_of_parameters = |side: &Expr| free_locals(side).iter().all(|local| callable.parameters.contains(local));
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

fn guesses<'p>(program: &'p Program, shapes: &mut Shapes, id: CallableId, calls: &[Call<'p>]) -> Vec<Measure<'p>> {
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
        .filter(|(side, other)| free_locals(side).contains(&parameter) && !free_locals(other).contains(&parameter));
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
