//! Which definitions in the logic rest on which, and so which of them need a guard.
//!
//! A recursive property, or a type whose invariant leads back to itself, may have no meaning at all. Its equation is
//! stated only of evaluations that returned.

use std::collections::{HashMap, HashSet};

use frontend::core::{
    Body, CallableId, CallableKind, Expr, ExprKind, Header, Node, Program, Quantifier, StaticId, TypeId, UnaryOp,
};
use frontend::types::Type;
use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;

use crate::encode::alternatives;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Item {
    Type(TypeId),
    Callable(CallableId),
    Static(StaticId),
}

/// A use of a declaration, with its type arguments.
pub type Mention = (Item, Vec<Type>);

impl Item {
    pub fn header(self, program: &Program) -> &Header {
        match self {
            Item::Type(id) => &program[id].header,
            Item::Callable(id) => &program[id].header,
            Item::Static(id) => &program[id].header,
        }
    }

    /// The types and expressions that a use of the item unfolds to. For a function or a method, that is only what
    /// its callers must prove.
    pub fn definition(self, program: &Program) -> (Vec<&Type>, Vec<Node<'_>>) {
        match self {
            Item::Type(id) => (vec![&program[id].base], program[id].invariants.iter().map(Node::Expr).collect()),
            Item::Static(id) => {
                (Vec::new(), program[id].initialiser.iter().filter(|_| program[id].is_final).map(Node::Expr).collect())
            }
            Item::Callable(id) => {
                let callable = &program[id];
                let mut types: Vec<&Type> = callable.parameters.iter().map(|p| &callable.header[*p].ty).collect();
                let mut nodes: Vec<Node> = callable.requires.iter().map(Node::Expr).collect();
                if matches!(callable.kind, CallableKind::Property | CallableKind::Variant) {
                    types.push(&callable.result_type);
                    nodes.extend(callable.ensures.iter().map(Node::Expr).chain(callable.body.nodes()));
                }
                (types, nodes)
            }
        }
    }
}

/// The declared types that a test for `ty` may run. It looks neither into cells nor into function values.
pub fn type_mentions(ty: &Type, found: &mut Vec<Mention>) {
    match ty {
        Type::Reference(_) | Type::Function(_) => return,
        Type::Named(id, arguments) => found.push((Item::Type(*id), arguments.to_vec())),
        _ => {}
    }
    ty.children().into_iter().for_each(|child| type_mentions(child, found));
}

/// The types that evaluating this one node tests values against.
fn tested_types<'p>(header: &'p Header, expr: &'p Expr) -> Vec<&'p Type> {
    match &expr.kind {
        ExprKind::Is(_, ty) => vec![ty],
        ExprKind::Cast(_) => vec![&expr.ty],
        ExprKind::Let { local, .. } => vec![&header[*local].ty],
        ExprKind::Call { type_arguments, .. } => type_arguments.iter().collect(),
        _ => Vec::new(),
    }
}

/// The declarations that evaluating this one node uses.
pub fn expr_mentions(program: &Program, header: &Header, expr: &Expr, found: &mut Vec<Mention>) {
    tested_types(header, expr).into_iter().for_each(|ty| type_mentions(ty, found));
    let mut signature = |ty: &Type| {
        for alternative in alternatives(program, ty) {
            alternative.children().into_iter().for_each(|part| type_mentions(part, found));
        }
    };
    match &expr.kind {
        ExprKind::Apply { callee, .. } => signature(&callee.ty),
        ExprKind::Lambda { .. } => signature(&expr.ty),
        ExprKind::Static(id) => found.push((Item::Static(*id), Vec::new())),
        ExprKind::Call { callee, type_arguments, .. } | ExprKind::CallableRef { callee, type_arguments } => {
            found.push((Item::Callable(*callee), type_arguments.clone()));
        }
        _ => {}
    }
}

fn has_variable(ty: &Type) -> bool {
    ty.mentions(&|part| matches!(part, Type::Variable(_)))
}

pub struct Dependencies {
    /// For each item on a cycle that passes through an expression, the cycle's number.
    cycles: HashMap<Item, usize>,
    informative: HashSet<Item>,
}

impl Dependencies {
    pub fn new(program: &Program) -> Self {
        let types = (0..program.types.len() as u32).map(|id| Item::Type(TypeId(id)));
        let items =
            types.chain(program.callable_ids().map(Item::Callable)).chain(program.static_ids().map(Item::Static));
        // An edge's weight says whether it passes through an expression.
        let mut graph = DiGraphMap::<Item, bool>::new();
        let mut informative = HashSet::new();
        for item in items {
            graph.add_node(item);
            let (types, nodes) = item.definition(program);
            let (mut structural, mut evaluated) = (Vec::new(), Vec::new());
            types.into_iter().for_each(|ty| type_mentions(ty, &mut structural));
            let mut learns = is_informative_itself(program, item);
            for node in nodes {
                node.walk(&mut |node| {
                    let Node::Expr(expr) = node else { return };
                    expr_mentions(program, item.header(program), expr, &mut evaluated);
                    learns |= is_informative_expr(expr);
                    // The type argument may be a type that leads back here.
                    if matches!(item, Item::Type(_))
                        && tested_types(item.header(program), expr).into_iter().any(has_variable)
                    {
                        evaluated.push((item, Vec::new()));
                    }
                });
            }
            structural.iter().for_each(|(used, _)| _ = graph.add_edge(item, *used, !matches!(item, Item::Type(_))));
            evaluated.iter().for_each(|(used, _)| _ = graph.add_edge(item, *used, true));
            informative.extend(learns.then_some(item));
        }
        let mut cycles = HashMap::new();
        for (number, group) in kosaraju_scc(&graph).into_iter().enumerate() {
            let members: HashSet<Item> = group.iter().copied().collect();
            let edges: Vec<_> = group.iter().flat_map(|item| graph.edges(*item)).collect();
            let is_cycle = edges.iter().any(|(_, used, evaluated)| **evaluated && members.contains(used));
            if is_cycle {
                cycles.extend(group.iter().map(|item| (*item, number)));
            }
            if is_cycle || group.iter().chain(edges.iter().map(|(_, used, _)| used)).any(|i| informative.contains(i)) {
                informative.extend(group);
            }
        }
        Dependencies { cycles, informative }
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
        let mut mentions = Vec::new();
        type_mentions(ty, &mut mentions);
        mentions.iter().any(|(item, _)| self.is_informative(*item))
    }
}

fn is_informative_itself(program: &Program, item: Item) -> bool {
    match item {
        Item::Type(_) => false,
        Item::Static(id) => !program[id].is_final,
        Item::Callable(id) => {
            let callable = &program[id];
            let is_plain = matches!(callable.result_type, Type::Bool | Type::Int) && callable.ensures.is_empty();
            !is_plain || !matches!(callable.body, Body::Expression(_) | Body::Clauses(_))
        }
    }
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
