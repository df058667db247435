//! Checks that need the whole program: no static depends on itself, and no pure code reads state through a property.

use std::collections::HashSet;

use wy_why_core::codes;
use wy_why_core::diagnostic::Diagnostic;
use wy_why_core::program::graph::Graph;
use wy_why_core::program::*;
use wy_why_core::source::{Origin, Span};
use wy_why_core::types::Type;

pub fn check(program: &Program) -> Vec<Diagnostic> {
    let mut errors = cyclic_statics(program);
    let stateful = stateful_properties(program);
    if !stateful.is_empty() {
        let mut purity = Purity { program, stateful, errors: &mut errors };
        let invariants = program.types.iter().flat_map(|declaration| &declaration.invariants);
        invariants.for_each(|invariant| purity.visit(Node::Expr(invariant), false));
        for declaration in &program.statics {
            declaration.initialiser.iter().for_each(|value| purity.visit(Node::Expr(value), declaration.is_final));
        }
        for callable in &program.callables {
            nodes(callable).for_each(|node| purity.visit(node, callable.kind == CallableKind::Function));
        }
    }
    errors
}

/// Makes each of these statics `final`, or reports its use if it can change.
pub fn make_final(program: &mut Program, uses: &[(StaticId, Span)]) -> Vec<Diagnostic> {
    if uses.is_empty() {
        return Vec::new();
    }
    let mut assigned = HashSet::new();
    for root in program.callables.iter().flat_map(nodes) {
        root.walk(&mut |node| {
            if let Node::Place(Place { kind: PlaceKind::Static(id), .. }) = node {
                assigned.insert(*id);
            }
        });
    }
    let mut errors = Vec::new();
    for &(id, span) in uses {
        let declaration = &mut program.statics[id.0 as usize];
        let is_literal = matches!(declaration.initialiser, Some(Expr { kind: ExprKind::Literal(_), .. }));
        declaration.is_final = is_literal && !assigned.contains(&id);
        if !declaration.is_final {
            let message = format!("`{}` is not `final`, so pure code cannot use it", declaration.header.name);
            errors.push(Diagnostic::new(codes::IMPURE_STATIC, span, message));
        }
    }
    errors
}

fn nodes(callable: &Callable) -> impl Iterator<Item = Node<'_>> {
    callable.clauses().map(Node::Expr).chain(callable.body.nodes())
}

fn callee(node: Node<'_>) -> Option<CallableId> {
    match node {
        Node::Expr(Expr { kind: ExprKind::Call { callee, .. } | ExprKind::CallableRef { callee, .. }, .. }) => {
            Some(*callee)
        }
        _ => None,
    }
}

/// The user's callables, and all that those, invariants and initialisers lead to.
pub fn used_callables(program: &Program) -> HashSet<CallableId> {
    let is_users = |id: &CallableId| program.origin(&program[*id].header) != Origin::Library;
    let mut pending: Vec<CallableId> = program.callable_ids().filter(is_users).collect();
    let invariants = program.types.iter().flat_map(|declaration| &declaration.invariants);
    for root in invariants.chain(program.statics.iter().flat_map(|declaration| &declaration.initialiser)) {
        Node::Expr(root).walk(&mut |node| pending.extend(callee(node)));
    }
    let mut used = HashSet::new();
    while let Some(id) = pending.pop() {
        if used.insert(id) {
            nodes(&program[id]).for_each(|root| root.walk(&mut |node| pending.extend(callee(node))));
        }
    }
    used
}

fn cyclic_statics(program: &Program) -> Vec<Diagnostic> {
    if program.statics.is_empty() {
        return Vec::new();
    }
    let error = |id: StaticId| {
        let Header { name, span, .. } = &program[id].header;
        Diagnostic::new(codes::CYCLIC_STATIC, *span, format!("`{name}` depends on itself"))
    };
    Graph::new(program).cyclic_statics().into_iter().map(error).collect()
}

/// The properties that read the heap or a static that can change, themselves or through other properties.
fn stateful_properties(program: &Program) -> HashSet<CallableId> {
    let mut callers = vec![Vec::new(); program.callables.len()];
    let mut pending = Vec::new();
    for id in program.callable_ids().filter(|&id| program[id].kind == CallableKind::Property) {
        let mut note = |node: Node<'_>| match node {
            Node::Expr(Expr { kind: ExprKind::Deref(_), .. }) => pending.push(id),
            Node::Expr(Expr { kind: ExprKind::Static(used), .. }) if !program[*used].is_final => pending.push(id),
            _ => callee(node).into_iter().for_each(|used| callers[used.0 as usize].push(id)),
        };
        nodes(&program[id]).for_each(|root| root.walk(&mut note));
    }
    let mut stateful = HashSet::new();
    while let Some(id) = pending.pop() {
        if stateful.insert(id) {
            pending.append(&mut callers[id.0 as usize]);
        }
    }
    stateful
}

struct Purity<'a> {
    program: &'a Program,
    stateful: HashSet<CallableId>,
    errors: &'a mut Vec<Diagnostic>,
}

impl Purity<'_> {
    fn visit(&mut self, node: Node<'_>, mut is_pure: bool) {
        if let Node::Expr(expr) = node {
            if let (ExprKind::Lambda { .. } | ExprKind::CallableRef { .. }, Type::Function(ty)) = (&expr.kind, &expr.ty)
            {
                is_pure = !ty.is_method;
            }
            if let Some(id) = callee(node).filter(|id| is_pure && self.stateful.contains(id)) {
                let Header { name, span, .. } = &self.program[id].header;
                let message = format!("`{name}` reads the heap or a static, so pure code cannot use it");
                let error = Diagnostic::new(codes::IMPURE_DEREFERENCE, expr.span, message);
                self.errors.push(error.with_related(*span, "this property"));
            }
        }
        node.children().into_iter().for_each(|child| self.visit(child, is_pure));
    }
}
