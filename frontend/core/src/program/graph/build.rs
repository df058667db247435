//! Finds the edges.

use std::collections::{BTreeMap, BTreeSet};

use super::sizes::Passed;
use super::{Edge, Vertex, Way};
use crate::program::{
    CallableId, Expr, ExprKind, Item, LocalId, Node, Occasion, Part, Program, StmtKind, Subject, Use,
};
use crate::source::Span;
use crate::types::{FunctionType, Type};

struct Builder<'p> {
    program: &'p Program,
    edges: Vec<Edge<'p>>,
    values: u32,
    /// The values of each type, with where they are made.
    made: BTreeMap<FunctionType, Vec<(Vertex, Span)>>,
    applications: BTreeMap<FunctionType, Vertex>,
}

/// Where edges start.
#[derive(Clone, Copy)]
struct Origin<'a> {
    item: Item,
    vertex: Vertex,
    part: Part,
    span: Span,
    /// Inside a lambda, the locals that it captures.
    captured: &'a BTreeSet<LocalId>,
}

pub fn edges(program: &Program) -> Vec<Edge<'_>> {
    let mut builder =
        Builder { program, edges: Vec::new(), values: 0, made: BTreeMap::new(), applications: BTreeMap::new() };
    for item in program.items() {
        let span = item.header(program).span;
        let origin =
            |part| Origin { item, vertex: Vertex::Item(item), part, span, captured: const { &BTreeSet::new() } };
        let way = if matches!(item, Item::Type(_)) { Way::Structure } else { Way::Check };
        for (part, ty, subject) in item.types(program) {
            builder.add_type(origin(part), way, ty, Passed::Whole(subject));
        }
        item.nodes(program).into_iter().for_each(|(part, node)| builder.add_node(origin(part), node));
    }
    builder.add_dispatches();
    builder.edges
}

impl<'p> Builder<'p> {
    fn add(&mut self, origin: Origin, way: Way, to: Vertex, passes: Passed<'p>) {
        self.edges.push(Edge { from: origin.vertex, to, way, part: origin.part, span: origin.span, passes });
    }

    fn add_node(&mut self, origin: Origin, node: Node<'p>) {
        let (program, origin) = (self.program, Origin { span: node.span(), ..origin });
        program.each_use(origin.item.header(program), node, &mut |used| self.add_use(origin, used));
        let annotations: Vec<&Expr> = match node {
            Node::Expr(Expr { kind: ExprKind::Lambda { .. }, .. }) => return,
            Node::Stmt(stmt) => match &stmt.kind {
                StmtKind::Loop(the_loop) => the_loop.annotations().collect(),
                _ => Vec::new(),
            },
            _ => Vec::new(),
        };
        for child in node.children() {
            let is_annotation =
                matches!(child, Node::Expr(expr) if annotations.iter().any(|it| std::ptr::eq(*it, expr)));
            self.add_node(if is_annotation { Origin { part: Part::Annotation, ..origin } } else { origin }, child);
        }
    }

    fn add_use(&mut self, origin: Origin, used: Use<'p>) {
        match used {
            Use::Type(occasion, ty, subject) => {
                let way = if occasion == Occasion::Test { Way::Test } else { Way::Check };
                self.add_type(origin, way, &ty, Passed::Whole(subject));
                // A value that only arrives at a type variable was given to the declaration, whose user has the edge.
                if occasion != Occasion::Arrival {
                    self.add_variables(origin, way, &ty);
                }
            }
            Use::Call { callee, type_arguments, arguments } => {
                self.add_call(origin, callee, type_arguments, Passed::Arguments(arguments))
            }
            Use::Static(id) => self.add(origin, Way::Static, Vertex::Item(Item::Static(id)), Passed::Arguments(&[])),
            Use::Make(expr) => self.add_value(origin, expr),
            Use::Apply(callee) => {
                let is_captured = matches!(callee.kind, ExprKind::Local(local) if origin.captured.contains(&local));
                for signature in self.program.signatures(&callee.ty) {
                    let next =
                        Vertex::Application { number: self.applications.len() as u32, is_method: signature.is_method };
                    let to = *self.applications.entry(signature).or_insert(next);
                    self.add(origin, if is_captured { Way::ApplyCaptured } else { Way::Apply }, to, Passed::UNKNOWN);
                }
            }
        }
    }

    fn add_call(&mut self, origin: Origin, callee: CallableId, type_arguments: &[Type], passes: Passed<'p>) {
        self.add(origin, Way::Call, Vertex::Item(Item::Callable(callee)), passes);
        type_arguments.iter().for_each(|ty| self.add_type(origin, Way::Check, ty, Passed::UNKNOWN));
        self.add_instance(origin, Item::Callable(callee), type_arguments);
    }

    /// Notes that the type variables of `generic` may stand for these types.
    fn add_instance(&mut self, origin: Origin, generic: Item, type_arguments: &[Type]) {
        let origin = Origin { vertex: Vertex::Variable(generic), part: Part::Body, ..origin };
        for ty in type_arguments {
            ty.each_tested(&mut |part| {
                if let Type::Named(id, _) = part {
                    self.add(origin, Way::Test, Vertex::Item(Item::Type(*id)), Passed::UNKNOWN);
                }
            });
            self.add_variables(origin, Way::Test, ty);
        }
    }

    fn add_variables(&mut self, origin: Origin, way: Way, ty: &Type) {
        let mut has_variable = false;
        ty.each_tested(&mut |part| has_variable |= matches!(part, Type::Variable(_)));
        if has_variable {
            self.add(origin, way, Vertex::Variable(origin.item), Passed::UNKNOWN);
        }
    }

    /// A test looks neither into cells nor into function values.
    fn add_type(&mut self, origin: Origin, way: Way, ty: &Type, passes: Passed<'p>) {
        match ty {
            Type::Reference(_) | Type::Function(_) => {}
            Type::Named(id, arguments) => {
                self.add(origin, way, Vertex::Item(Item::Type(*id)), passes);
                self.add_instance(origin, Item::Type(*id), arguments);
                for (name, argument) in self.program[*id].header.type_parameters.iter().zip(arguments.iter()) {
                    let is_at_top = self.program.has_at_top(&self.program[*id].base, name);
                    self.add_type(origin, way, argument, if is_at_top { passes } else { passes.inner() });
                }
            }
            Type::Union(_) | Type::Intersection(_) | Type::Negation(_) => {
                ty.children().into_iter().for_each(|member| self.add_type(origin, way, member, passes))
            }
            _ => ty.children().into_iter().for_each(|part| self.add_type(origin, way, part, passes.inner())),
        }
    }

    fn add_value(&mut self, origin: Origin, expr: &'p Expr) {
        let (vertex, captured) = (Vertex::Value(self.values), &expr.free_locals());
        self.values += 1;
        self.add(origin, Way::Make, vertex, Passed::UNKNOWN);
        let inside = Origin { vertex, part: Part::Body, captured, ..origin };
        for signature in self.program.signatures(&expr.ty) {
            signature.types().for_each(|ty| self.add_type(inside, Way::Check, ty, Passed::Whole(Subject::Other)));
            self.made.entry(signature).or_default().push((vertex, expr.span));
        }
        match &expr.kind {
            ExprKind::Lambda { body, .. } => self.add_node(inside, Node::Expr(body)),
            ExprKind::CallableRef { callee, type_arguments } => {
                self.add_call(inside, *callee, type_arguments, Passed::UNKNOWN)
            }
            _ => {}
        }
    }

    fn add_dispatches(&mut self) {
        for (wanted, from) in &self.applications {
            // The results say nothing: a value that never returns has every result type.
            let may_be_called = |own: &FunctionType| {
                (wanted.is_method || !own.is_method)
                    && own.parameters.len() == wanted.parameters.len()
                    && !own.parameters.iter().zip(&wanted.parameters).any(|(a, b)| self.program.are_disjoint(a, b))
            };
            let values = self.made.iter().filter(|(own, _)| may_be_called(own)).flat_map(|(_, values)| values);
            self.edges.extend(values.map(|&(to, span)| Edge {
                from: *from,
                to,
                way: Way::Dispatch,
                part: Part::Body,
                span,
                passes: Passed::UNKNOWN,
            }));
        }
    }
}

impl Program {
    /// Whether a value of `ty` may itself, and not only by its parts, be held against the type variable.
    fn has_at_top(&self, ty: &Type, variable: &str) -> bool {
        match ty {
            Type::Variable(name) => **name == *variable,
            Type::Named(id, arguments) => {
                !arguments.is_empty() && self.has_at_top(&self.unfold(*id, arguments), variable)
            }
            Type::Union(_) | Type::Intersection(_) | Type::Negation(_) => {
                ty.children().into_iter().any(|member| self.has_at_top(member, variable))
            }
            _ => false,
        }
    }
}
