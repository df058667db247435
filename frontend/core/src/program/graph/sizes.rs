//! Cycles that end because each round is about a part of the last round's values.
//!
//! A tree's invariant calls a property of its subtrees, whose parameter is a tree again. No measure can be stated for
//! a type, so this is read off the text: the measure is the height of the tallest argument.

use std::collections::HashMap;

use petgraph::algo::toposort;
use petgraph::graphmap::DiGraphMap;

use super::{Circle, Edge, Graph, Vertex};
use crate::program::{
    Domain, Expr, ExprKind, Item, LocalId, LoopKind, Node, Place, PlaceKind, Program, StmtKind, Subject,
};
use crate::types::Type;

/// The values that go along an edge.
#[derive(Clone, Copy, Debug)]
pub(super) enum Passed<'p> {
    Whole(Subject<'p>),
    PartOf(Subject<'p>),
    Arguments(&'p [Expr]),
}

impl Passed<'_> {
    pub const UNKNOWN: Passed<'static> = Passed::Whole(Subject::Other);

    pub fn inner(self) -> Self {
        if let Passed::Whole(subject) = self { Passed::PartOf(subject) } else { self }
    }
}

/// A value's height, against that of the tallest argument of the declaration that it is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Size {
    Lower,
    NoHigher,
    Unknown,
}

impl Size {
    fn of_part(self) -> Size {
        if self == Size::Unknown { self } else { Size::Lower }
    }
}

/// For each local of a declaration, the greatest size of any value that it is given.
struct Sizes<'p> {
    program: &'p Program,
    locals: HashMap<LocalId, Size>,
}

impl<'p> Sizes<'p> {
    fn new(program: &'p Program, item: Item) -> Self {
        let given = match item {
            Item::Type(id) => std::slice::from_ref(&program[id].subject),
            Item::Callable(id) => &program[id].parameters,
            Item::Static(_) => &[],
        };
        let mut bindings = Vec::new();
        item.nodes(program).into_iter().for_each(|(_, root)| root.walk(&mut |node| add_bindings(node, &mut bindings)));
        let mut locals: HashMap<LocalId, Size> = bindings.iter().map(|(local, _)| (*local, Size::Lower)).collect();
        locals.extend(given.iter().map(|local| (*local, Size::NoHigher)));
        if let Item::Callable(id) = item {
            locals.extend(program[id].results.iter().map(|local| (*local, Size::Unknown)));
        }
        let mut sizes = Sizes { program, locals };
        while bindings.iter().fold(false, |has_grown, (local, value)| {
            let size = sizes.of(*value).max(sizes.locals[local]);
            (sizes.locals.insert(*local, size) != Some(size)) | has_grown
        }) {}
        sizes
    }

    fn of(&self, passed: Passed) -> Size {
        match passed {
            Passed::Whole(Subject::Other) => Size::Unknown,
            Passed::Whole(Subject::Local(local)) => self.locals.get(&local).copied().unwrap_or(Size::Unknown),
            Passed::Whole(Subject::Expr(expr)) => self.of_expr(expr),
            Passed::PartOf(subject) => self.of(Passed::Whole(subject)).of_part(),
            Passed::Arguments(arguments) => {
                // A number has no height, so it is lower than the tallest argument if anything is.
                let sizes = arguments.iter().map(|argument| (self.of_expr(argument), self.is_flat(&argument.ty)));
                sizes
                    .filter(|(size, is_flat)| !is_flat || *size == Size::Lower)
                    .map(|(size, _)| size)
                    .max()
                    .unwrap_or(Size::NoHigher)
            }
        }
    }

    fn of_expr(&self, expr: &Expr) -> Size {
        match &expr.kind {
            ExprKind::Local(local) => self.of(Passed::Whole(Subject::Local(*local))),
            ExprKind::Cast(same) => self.of_expr(same),
            ExprKind::Field(whole, _) | ExprKind::Component(whole, _) | ExprKind::Index { collection: whole, .. } => {
                self.of_expr(whole).of_part()
            }
            _ if self.is_flat(&expr.ty) => Size::NoHigher,
            _ => Size::Unknown,
        }
    }

    fn is_flat(&self, ty: &Type) -> bool {
        use Type::*;
        self.program.shapes(ty).iter().all(|shape| matches!(shape, Null | Bool | Byte | Int | Real | Char))
    }
}

fn add_bindings<'p>(node: Node<'p>, bindings: &mut Vec<(LocalId, Passed<'p>)>) {
    let whole = |expr| Passed::Whole(Subject::Expr(expr));
    // A map's entry is a new pair, which may be as tall as the map.
    let item_of = |domain: &'p Domain| match domain {
        Domain::Collection(items) if matches!(items.ty, Type::Array(_) | Type::Set(_)) => whole(items).inner(),
        Domain::Collection(items) => whole(items),
        Domain::Range { start, .. } => whole(start),
    };
    match node {
        Node::Expr(expr) => match &expr.kind {
            ExprKind::Let { local, value, .. } => bindings.push((*local, whole(value))),
            ExprKind::Quantifier { variable, domain, .. } => bindings.push((*variable, item_of(domain))),
            _ => {}
        },
        Node::Stmt(stmt) => match &stmt.kind {
            StmtKind::Declare(local, Some(value)) => bindings.push((*local, whole(value))),
            StmtKind::Loop(the_loop) => {
                if let LoopKind::For(variable, domain) = &the_loop.kind {
                    bindings.push((*variable, item_of(domain)));
                }
            }
            StmtKind::Assign(pairs) => {
                for (place, value) in pairs {
                    let given = if matches!(place.kind, PlaceKind::Local(_)) { whole(value) } else { Passed::UNKNOWN };
                    Node::Place(place).walk(&mut |node| {
                        if let Node::Place(Place { kind: PlaceKind::Local(local), .. }) = node {
                            bindings.push((*local, given));
                        }
                    });
                }
            }
            StmtKind::Try { handlers, .. } => bindings.extend(handlers.iter().map(|(id, _)| (*id, Passed::UNKNOWN))),
            _ => {}
        },
        Node::Place(_) => {}
    }
}

impl<'p> Graph<'p> {
    /// Whether no edge of the circle passes on a taller value, and every way round it passes on only lower ones somewhere.
    pub fn is_structural(&self, circle: &Circle<'p>) -> bool {
        let (mut known, mut level) = (HashMap::new(), DiGraphMap::<Vertex, ()>::new());
        let falls = |edge: &Edge<'p>| {
            let Vertex::Item(item) = edge.from else { return false };
            let size = known.entry(item).or_insert_with(|| Sizes::new(self.program, item)).of(edge.passes);
            if size == Size::NoHigher {
                level.add_edge(edge.from, edge.to, ());
            }
            size != Size::Unknown
        };
        circle.edges.iter().all(falls) && toposort(&level, None).is_ok()
    }
}
