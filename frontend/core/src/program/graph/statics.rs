//! The order in which statics get their first values.

use std::collections::{BTreeSet, HashSet};

use super::{Edge, Graph, Vertex, Way};
use crate::program::{CallableKind, Item, StaticId};

fn statics_among(vertices: impl IntoIterator<Item = Vertex>) -> impl Iterator<Item = StaticId> {
    vertices.into_iter().filter_map(|vertex| if let Vertex::Item(Item::Static(id)) = vertex { Some(id) } else { None })
}

fn vertex(id: StaticId) -> Vertex {
    Vertex::Item(Item::Static(id))
}

impl<'p> Graph<'p> {
    /// Picks the edges that an initialiser may follow. The only function values by then are those that initialisers make.
    fn while_initialising(&self) -> impl Fn(&Edge<'p>) -> bool + use<'p> {
        let reached = self.reached(self.program.static_ids().map(vertex), |edge| edge.way != Way::Dispatch);
        let made: HashSet<Vertex> = reached.into_iter().collect();
        move |edge| edge.way != Way::Dispatch || made.contains(&edge.to)
    }

    /// The statics whose values may depend on themselves. A check gives no value, so an enumeration's invariant may
    /// name its members.
    pub fn cyclic_statics(&self) -> BTreeSet<StaticId> {
        let on_circles = |counts: &dyn Fn(&Edge<'p>) -> bool| {
            let circles = self.circles(|edge| edge.way != Way::Check && counts(edge));
            statics_among(circles.into_iter().flat_map(|circle| circle.vertices))
        };
        // A constant reads no state, so it can call only the values that it leads to itself.
        let through_state = on_circles(&self.while_initialising()).filter(|id| !self.program[*id].is_final);
        on_circles(&|edge| edge.way != Way::Dispatch).chain(through_state).chain(self.interrupting()).collect()
    }

    /// The statics whose initialisers call a method, and which a check may start in the midst of another's.
    fn interrupting(&self) -> Vec<StaticId> {
        let is_method = |vertex: Vertex| match vertex {
            Vertex::Item(Item::Callable(id)) => self.program[id].kind == CallableKind::Method,
            Vertex::Application { is_method, .. } => is_method,
            _ => false,
        };
        let acts =
            |id: &StaticId| self.edges_from(vertex(*id)).iter().any(|edge| edge.way != Way::Make && is_method(edge.to));
        let is_possible = self.while_initialising();
        let circles = self.circles(|edge| edge.way != Way::Make && is_possible(edge));
        let members = circles.into_iter().map(|circle| Vec::from_iter(statics_among(circle.vertices)));
        members.filter(|members| members.len() > 1).flatten().filter(acts).collect()
    }

    /// Every static, after those that its initialiser may use, and otherwise in the order written.
    pub fn statics_in_order(&self) -> Vec<StaticId> {
        let is_possible = self.while_initialising();
        let runs = |edge: &Edge<'p>| edge.way != Way::Make && is_possible(edge);
        let with_checks = statics_among(self.reached(self.program.static_ids().map(vertex), runs));
        statics_among(self.reached(with_checks.map(vertex), |edge| edge.way != Way::Check && runs(edge))).collect()
    }
}
