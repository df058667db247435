//! What evaluating each thing may evaluate, in a run that checks every contract and invariant.
//!
//! Every question about cycles is asked of this one graph: whether a static depends on itself, whether a recursion
//! ends, and whether a proof could rest on its own conclusion. An edge too many costs a warning; one too few, a
//! wrong verdict.

mod build;
mod sizes;
mod statics;

use std::collections::{HashMap, HashSet};

use petgraph::Incoming;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{EdgeFiltered, EdgeRef};

use super::{Item, Part, Program};
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Vertex {
    /// A call of a callable, a test against a type, or the first use of a static.
    Item(Item),
    /// A call of the function value that is made at one place.
    Value(u32),
    /// A call of any function value at one type.
    Application { number: u32, is_method: bool },
    /// A test against any type that a type variable of this declaration stands for.
    Variable(Item),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    Call,
    /// From a declared type to one that its base is made of.
    Structure,
    /// A type test by whose outcome the program goes.
    Test,
    /// A check against a type, which a correct program always passes.
    Check,
    Static,
    /// To a function value that is made here, and may be called anywhere.
    Make,
    Apply,
    /// A lambda's call of a function value that it captured, and that is therefore older than itself.
    ApplyCaptured,
    /// From an application to a value that it may call.
    Dispatch,
}

#[derive(Clone, Copy, Debug)]
pub struct Edge<'p> {
    pub from: Vertex,
    pub to: Vertex,
    pub way: Way,
    pub part: Part,
    pub span: Span,
    passes: sizes::Passed<'p>,
}

impl Edge<'_> {
    /// Whether a run follows the edge even if it checks nothing. Statics have their values before it starts.
    pub fn is_run(&self) -> bool {
        self.part == Part::Body && !matches!(self.way, Way::Check | Way::Static | Way::Make)
    }

    /// Whether the edge is followed only to check something.
    pub fn is_check(&self) -> bool {
        self.part != Part::Body || self.way == Way::Check
    }
}

/// Vertices that all lead to each other, with the edges among them.
pub struct Circle<'p> {
    pub vertices: Vec<Vertex>,
    pub edges: Vec<Edge<'p>>,
}

pub struct Graph<'p> {
    program: &'p Program,
    graph: DiGraph<Vertex, Edge<'p>>,
    indices: HashMap<Vertex, NodeIndex>,
}

impl<'p> Graph<'p> {
    pub fn new(program: &'p Program) -> Self {
        let mut graph = Graph { program, graph: DiGraph::new(), indices: HashMap::new() };
        program.items().for_each(|item| _ = graph.index(Vertex::Item(item)));
        for edge in build::edges(program) {
            let (from, to) = (graph.index(edge.from), graph.index(edge.to));
            graph.graph.add_edge(from, to, edge);
        }
        graph
    }

    fn index(&mut self, vertex: Vertex) -> NodeIndex {
        *self.indices.entry(vertex).or_insert_with(|| self.graph.add_node(vertex))
    }

    /// In the order written.
    pub fn edges_from(&self, vertex: Vertex) -> Vec<Edge<'p>> {
        let edges = self.indices.get(&vertex).into_iter().flat_map(|index| self.graph.edges(*index));
        let mut edges: Vec<Edge> = edges.map(|edge| *edge.weight()).collect();
        edges.reverse();
        edges
    }

    /// The cycles among the edges that `counts` picks.
    pub fn circles(&self, counts: impl Fn(&Edge<'p>) -> bool) -> Vec<Circle<'p>> {
        let mut circles = Vec::new();
        for group in kosaraju_scc(&EdgeFiltered::from_fn(&self.graph, |edge| counts(edge.weight()))) {
            if group.len() == 1 && !self.graph.contains_edge(group[0], group[0]) {
                continue;
            }
            let members: HashSet<NodeIndex> = group.iter().copied().collect();
            let edges = group.iter().flat_map(|index| self.graph.edges(*index));
            let inner = edges.filter(|edge| members.contains(&edge.target()) && counts(edge.weight()));
            let mut edges: Vec<Edge> = inner.map(|edge| *edge.weight()).collect();
            edges.sort_by_key(|edge| edge.span);
            if !edges.is_empty() {
                circles.push(Circle { vertices: group.iter().map(|index| self.graph[*index]).collect(), edges });
            }
        }
        circles
    }

    /// The roots and all that they lead to by the edges that `counts` picks. Off cycles, each comes after those that
    /// it leads to.
    pub fn reached(&self, roots: impl IntoIterator<Item = Vertex>, counts: impl Fn(&Edge<'p>) -> bool) -> Vec<Vertex> {
        let (mut order, mut seen) = (Vec::new(), HashSet::new());
        let mut pending: Vec<(Vertex, bool)> = roots.into_iter().map(|root| (root, false)).collect();
        pending.reverse();
        while let Some((vertex, is_done)) = pending.pop() {
            if is_done {
                order.push(vertex);
            } else if seen.insert(vertex) {
                pending.push((vertex, true));
                pending.extend(self.edges_from(vertex).iter().rev().filter(|it| counts(it)).map(|it| (it.to, false)));
            }
        }
        order
    }

    /// The targets, and all that leads to them by the edges that `counts` picks.
    pub fn leading_to(
        &self,
        targets: impl IntoIterator<Item = Vertex>,
        counts: impl Fn(&Edge<'p>) -> bool,
    ) -> HashSet<Vertex> {
        let (mut found, mut pending) = (HashSet::new(), Vec::from_iter(targets));
        while let Some(vertex) = pending.pop() {
            if let (true, Some(index)) = (found.insert(vertex), self.indices.get(&vertex)) {
                let edges = self.graph.edges_directed(*index, Incoming).map(|edge| edge.weight());
                pending.extend(edges.filter(|edge| counts(edge)).map(|edge| edge.from));
            }
        }
        found
    }
}
