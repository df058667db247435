//! Which definitions in the logic rest on which, and so which of them need a guard.
//!
//! A recursive property, or a type whose invariant leads back to itself, may have no meaning at all. Its equation is
//! stated only of evaluations that returned.

use std::collections::{HashMap, HashSet};

use wy_why_core::program::graph::{Edge, Graph, Vertex, Way};
use wy_why_core::program::{
    Body, CallableKind, Expr, ExprKind, Item, Node, Part, Program, Quantifier, TypeId, UnaryOp, Use,
};
use wy_why_core::types::Type;

/// Whether a use of the item unfolds to this part of it. For a function or a method, that is only what its callers
/// must prove.
pub fn is_unfolded(program: &Program, item: Item, part: Part) -> bool {
    match item {
        Item::Type(_) => true,
        Item::Static(id) => part == Part::Body && program[id].is_final,
        Item::Callable(id) => match program[id].kind {
            CallableKind::Property | CallableKind::Variant => part != Part::Annotation,
            CallableKind::Function | CallableKind::Method => part == Part::Entry,
        },
    }
}

/// A function value's calls, and a type variable's types, are not looked into.
fn is_in_definition(program: &Program, edge: &Edge) -> bool {
    match edge.from {
        Vertex::Item(item) => is_unfolded(program, item, edge.part),
        Vertex::Value(_) => true,
        Vertex::Application { .. } | Vertex::Variable(_) => false,
    }
}

fn each_unfolded_node<'p>(program: &'p Program, item: Item, visit: &mut dyn FnMut(Node<'p>)) {
    let nodes = item.nodes(program).into_iter().filter(|(part, _)| is_unfolded(program, item, *part));
    nodes.for_each(|(_, root)| root.walk(visit));
}

pub struct Dependencies {
    /// For each item on a cycle that passes through an expression, the cycle's number.
    cycles: HashMap<Item, usize>,
    informative: HashSet<Item>,
    making_values: HashSet<TypeId>,
}

impl Dependencies {
    pub fn new(program: &Program, graph: &Graph) -> Self {
        let counts = |edge: &Edge| is_in_definition(program, edge);
        let mut circles = graph.circles(counts);
        circles.retain(|circle| circle.edges.iter().any(|edge| edge.way != Way::Structure));
        let mut groups: Vec<Vec<Vertex>> = circles.into_iter().map(|circle| circle.vertices).collect();
        for vertex in program.items().filter(|item| tests_own_variable(program, *item)).map(Vertex::Item) {
            if !groups.iter().any(|group| group.contains(&vertex)) {
                let leads_back = graph.leading_to([vertex], counts);
                groups.push(graph.reached([vertex], counts).into_iter().filter(|it| leads_back.contains(it)).collect());
            }
        }
        let item = |vertex: &Vertex| if let Vertex::Item(item) = vertex { Some(*item) } else { None };
        let numbered = groups.iter().enumerate();
        let cycles: HashMap<Item, usize> =
            numbered.flat_map(|(number, group)| group.iter().filter_map(item).map(move |it| (it, number))).collect();
        let learning =
            program.items().filter(|item| cycles.contains_key(item) || is_informative_itself(program, *item));
        let informative = graph.leading_to(learning.map(Vertex::Item), counts).iter().filter_map(item).collect();
        let making = program.items().filter_map(|item| if let Item::Type(id) = item { Some(id) } else { None });
        Dependencies {
            cycles,
            informative,
            making_values: making.filter(|id| makes_values(program, graph, *id)).collect(),
        }
    }

    pub fn has_cycles(&self) -> bool {
        !self.cycles.is_empty()
    }

    pub fn cycle(&self, item: Item) -> Option<usize> {
        self.cycles.get(&item).copied()
    }

    /// Whether the return of its evaluation may tell something that its value does not.
    pub fn is_informative(&self, item: Item) -> bool {
        self.informative.contains(&item)
    }

    pub fn is_informative_type(&self, ty: &Type) -> bool {
        let mut is_informative = false;
        ty.each_tested(&mut |part| {
            is_informative |= matches!(part, Type::Named(id, _) if self.is_informative(Item::Type(*id)))
        });
        is_informative
    }

    /// Whether the safety of a function value is among the checks in the type's invariant.
    pub fn makes_values(&self, id: TypeId) -> bool {
        self.making_values.contains(&id)
    }
}

/// The type argument may be a type that leads back here.
fn tests_own_variable(program: &Program, item: Item) -> bool {
    let has_variable = |ty: &Type| ty.mentions(&|part| matches!(part, Type::Variable(_)));
    let (header, mut found) = (item.header(program), false);
    if matches!(item, Item::Type(_)) && !header.type_parameters.is_empty() {
        each_unfolded_node(program, item, &mut |node| {
            program.each_use(header, node, &mut |used| match used {
                Use::Type(_, ty, _) => found |= has_variable(&ty),
                Use::Call { type_arguments, .. } => found |= type_arguments.iter().any(has_variable),
                _ => {}
            })
        });
    }
    found
}

/// The checks of an invariant are its own, and those that the callables in it leave to their users.
fn makes_values(program: &Program, graph: &Graph, id: TypeId) -> bool {
    let root = Vertex::Item(Item::Type(id));
    let is_checked = |edge: &Edge| match edge.from {
        Vertex::Item(Item::Callable(callee)) => {
            edge.part == Part::Entry || edge.part == Part::Body && matches!(program[callee].body, Body::Clauses(_))
        }
        from => from == root,
    };
    graph.reached([root], is_checked).iter().any(|vertex| matches!(vertex, Vertex::Value(_)))
}

fn is_informative_itself(program: &Program, item: Item) -> bool {
    let mut learns = match item {
        Item::Type(_) => false,
        Item::Static(id) => !program[id].is_final,
        Item::Callable(id) => {
            let callable = &program[id];
            let is_plain = matches!(callable.result_type, Type::Bool | Type::Int) && callable.ensures.is_empty();
            !is_plain || !matches!(callable.body, Body::Expression(_) | Body::Clauses(_))
        }
    };
    if !learns {
        each_unfolded_node(program, item, &mut |node| {
            learns |= matches!(node, Node::Expr(expr) if is_informative_expr(expr))
        });
    }
    learns
}

fn is_informative_expr(expr: &Expr) -> bool {
    use ExprKind::*;
    matches!(
        expr.kind,
        Apply { .. }
            | Deref(_)
            | Quantifier { kind: self::Quantifier::Some, .. }
            | Comprehension { .. }
            | Unary(UnaryOp::Numerator | UnaryOp::Denominator, _)
    )
}
