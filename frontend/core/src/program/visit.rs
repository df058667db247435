//! Walks over the core program.

use std::collections::BTreeSet;

use super::{
    Body, Callable, Domain, Expr, ExprKind, LocalId, Loop, LoopKind, Modified, Place, PlaceKind, Stmt, StmtKind,
};
use crate::source::Span;

/// Any part of a body.
#[derive(Clone, Copy, Debug)]
pub enum Node<'a> {
    Stmt(&'a Stmt),
    Expr(&'a Expr),
    Place(&'a Place),
}

impl<'a> Node<'a> {
    /// Calls `visit` on this node and on everything in it, parents first.
    pub fn walk(self, visit: &mut dyn FnMut(Node<'a>)) {
        visit(self);
        for child in self.children() {
            child.walk(visit);
        }
    }

    pub fn span(self) -> Span {
        match self {
            Node::Stmt(stmt) => stmt.span,
            Node::Expr(expr) => expr.span,
            Node::Place(place) => place.span,
        }
    }

    /// The direct parts of this node, in the order written.
    pub fn children(self) -> Vec<Node<'a>> {
        match self {
            Node::Expr(expr) => expr.operands().into_iter().map(Node::Expr).collect(),
            Node::Stmt(stmt) => stmt.parts(),
            Node::Place(place) => match &place.kind {
                PlaceKind::Local(_) | PlaceKind::Static(_) => Vec::new(),
                PlaceKind::Cell(reference) => vec![Node::Expr(reference)],
                PlaceKind::Index(whole, index) => vec![Node::Place(whole), Node::Expr(index)],
                PlaceKind::Field(whole, _) => vec![Node::Place(whole)],
                PlaceKind::Tuple(places) => places.iter().map(Node::Place).collect(),
            },
        }
    }
}

impl Callable {
    /// The expressions of the contract.
    pub fn clauses(&self) -> impl Iterator<Item = &Expr> {
        self.requires.iter().chain(&self.ensures).chain(self.annotations())
    }

    /// The expressions of the measure and of the `modifies` clause.
    pub fn annotations(&self) -> impl Iterator<Item = &Expr> {
        let cells = self.modifies.iter().flatten().filter_map(|item| match item {
            Modified::Cell { reference, .. } => Some(reference),
            Modified::Static(_) => None,
        });
        self.decreases.iter().flatten().chain(cells)
    }
}

impl Loop {
    /// The invariants and the measure.
    pub fn annotations(&self) -> impl Iterator<Item = &Expr> {
        self.invariants.iter().chain(self.decreases.iter().flatten())
    }
}

impl Body {
    pub fn nodes(&self) -> Vec<Node<'_>> {
        match self {
            Body::Native => Vec::new(),
            Body::Block(block) => block.iter().map(Node::Stmt).collect(),
            Body::Expression(expr) => vec![Node::Expr(expr)],
            Body::Clauses(clauses) => clauses.iter().map(Node::Expr).collect(),
        }
    }
}

impl Domain {
    pub fn operands(&self) -> Vec<&Expr> {
        match self {
            Domain::Range { start, end, .. } => vec![start, end],
            Domain::Collection(collection) => vec![collection],
        }
    }
}

impl Expr {
    /// The locals that this expression mentions and does not bind.
    pub fn free_locals(&self) -> BTreeSet<LocalId> {
        let (mut mentioned, mut bound) = (BTreeSet::new(), BTreeSet::new());
        Node::Expr(self).walk(&mut |node| {
            let Node::Expr(expr) = node else { return };
            match &expr.kind {
                ExprKind::Local(local) => _ = mentioned.insert(*local),
                ExprKind::Let { local, .. } | ExprKind::Quantifier { variable: local, .. } => _ = bound.insert(*local),
                ExprKind::Lambda { parameters, .. } => bound.extend(parameters),
                ExprKind::Comprehension { sources, .. } => bound.extend(sources.iter().map(|(local, _)| local)),
                _ => {}
            }
        });
        &mentioned - &bound
    }

    /// The direct parts of this expression, in the order in which they run.
    pub fn operands(&self) -> Vec<&Expr> {
        use ExprKind::*;
        match &self.kind {
            Literal(_) | Local(_) | Static(_) | CallableRef { .. } => Vec::new(),
            Unary(_, a) | Is(a, _) | Cast(a) | Convert(a, _) | Field(a, _) | Component(a, _) => vec![a],
            New(a) | Deref(a) | Old(a) | Fresh(a) | Lambda { body: a, .. } => vec![a],
            Binary(_, a, b)
            | Let { value: a, body: b, .. }
            | Repeat { item: a, length: b }
            | Range { start: a, end: b }
            | Index { collection: a, index: b }
            | WithField { record: a, value: b, .. } => vec![a, b],
            Conditional { condition: a, then: b, otherwise: c }
            | Slice { sequence: a, start: b, end: c }
            | WithItem { collection: a, index: b, item: c } => vec![a, b, c],
            Quantifier { domain, body, .. } => domain.operands().into_iter().chain([&**body]).collect(),
            Array(items) | Tuple(items) | Set(items) | Call { arguments: items, .. } => items.iter().collect(),
            Record(fields) => fields.iter().map(|(_, value)| value).collect(),
            Map(entries) => entries.iter().flat_map(|(key, value)| [key, value]).collect(),
            Comprehension { item, sources, filter } => {
                let domains = sources.iter().flat_map(|(_, domain)| domain.operands());
                domains.chain(filter.as_deref()).chain([&**item]).collect()
            }
            Apply { callee, arguments } => std::iter::once(&**callee).chain(arguments).collect(),
        }
    }
}

impl Stmt {
    fn parts(&self) -> Vec<Node<'_>> {
        use StmtKind::*;
        fn block(block: &[Stmt]) -> impl Iterator<Item = Node<'_>> {
            block.iter().map(Node::Stmt)
        }
        match &self.kind {
            Break | Continue | Leave(_) | Fail => Vec::new(),
            Declare(_, value) | Return(value) => value.iter().map(Node::Expr).collect(),
            Evaluate(expr) | Assert(expr) | Assume(expr) | Debug(expr) | Throw(expr) => vec![Node::Expr(expr)],
            Assign(pairs) => pairs.iter().flat_map(|(place, value)| [Node::Place(place), Node::Expr(value)]).collect(),
            If { condition, then, otherwise } => {
                std::iter::once(Node::Expr(condition)).chain(block(then)).chain(block(otherwise)).collect()
            }
            Labelled(_, body) => block(body).collect(),
            Try { body, handlers } => block(body).chain(handlers.iter().flat_map(|(_, body)| block(body))).collect(),
            Loop(the_loop) => {
                let head = match &the_loop.kind {
                    LoopKind::While(condition) | LoopKind::DoWhile(condition) => vec![condition],
                    LoopKind::For(_, domain) => domain.operands(),
                };
                head.into_iter().chain(the_loop.annotations()).map(Node::Expr).chain(block(&the_loop.body)).collect()
            }
        }
    }
}
