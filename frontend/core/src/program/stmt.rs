//! Statements of the core program.

use super::{Domain, Expr, LabelId, LocalId, Program, StaticId};
use crate::source::Span;
use crate::types::{Name, Type};

#[derive(Clone, Debug)]
pub struct Stmt {
    pub kind: StmtKind,
    /// For a statement that holds a block, its first line.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum StmtKind {
    /// Brings a local into scope for the rest of the block. No local is read before it is assigned.
    Declare(LocalId, Option<Expr>),
    /// Runs all the values; then resolves and stores each target, left to right; then checks that each variable,
    /// static and cell that was stored into belongs to its type.
    Assign(Vec<(Place, Expr)>),
    /// Runs an expression and drops its value.
    Evaluate(Expr),
    If {
        condition: Expr,
        then: Vec<Stmt>,
        otherwise: Vec<Stmt>,
    },
    Loop(Box<Loop>),
    /// Leaves the nearest loop.
    Break,
    /// Ends the nearest loop's pass.
    Continue,
    /// A block that [`StmtKind::Leave`] can leave early.
    Labelled(LabelId, Vec<Stmt>),
    Leave(LabelId),
    /// Several results are one tuple.
    Return(Option<Expr>),
    Assert(Expr),
    Assume(Expr),
    Fail,
    /// Prints a string, or an array of code points.
    Debug(Expr),
    Throw(Expr),
    /// The first handler whose variable's type holds the thrown value runs.
    Try {
        body: Vec<Stmt>,
        handlers: Vec<(LocalId, Vec<Stmt>)>,
    },
}

#[derive(Clone, Debug)]
pub struct Loop {
    pub kind: LoopKind,
    pub invariants: Vec<Expr>,
    /// The lexicographic measure of `//@ decreases`.
    pub decreases: Option<Vec<Expr>>,
    /// For locals that the loop assigns: narrower types that flow typing gives them at the start of each pass.
    pub narrowed: Vec<(LocalId, Type)>,
    pub body: Vec<Stmt>,
}

#[derive(Clone, Debug)]
pub enum LoopKind {
    /// The invariants hold each time just before the condition runs.
    While(Expr),
    /// The invariants hold after each pass, just before the condition runs.
    DoWhile(Expr),
    /// The domain runs once. Over a range, the invariants hold before each pass and, with the variable at the
    /// range's end, after the last. Over a collection they do not mention the variable. Assigning the variable does
    /// not change which passes run.
    For(LocalId, Domain),
}

/// Something to store into.
#[derive(Clone, Debug)]
pub struct Place {
    pub kind: PlaceKind,
    /// The narrowed type of what is there before the store.
    pub ty: Type,
    pub span: Span,
}

impl Place {
    /// The place that this is a field or an item of.
    pub fn container(&self) -> Option<&Place> {
        match &self.kind {
            PlaceKind::Field(whole, _) | PlaceKind::Index(whole, _) => Some(whole),
            _ => None,
        }
    }

    /// Whether a store here can break even a type without invariants. The checker holds the value only to the
    /// innermost part, which in a union may differ from one alternative to the next.
    pub fn may_change_form(&self, program: &Program) -> bool {
        let wholes = std::iter::successors(self.container(), |place| place.container());
        wholes.enumerate().any(|(height, whole)| match program.unfold_names(&whole.ty, true) {
            Type::Union(_) => height > 0,
            ty => matches!(ty, Type::Intersection(_)),
        })
    }
}

#[derive(Clone, Debug)]
pub enum PlaceKind {
    Local(LocalId),
    Static(StaticId),
    /// The cell that a reference names.
    Cell(Expr),
    /// An item of an array or a string, or a map's entry, which is added if it is missing.
    Index(Box<Place>, Expr),
    Field(Box<Place>, Name),
    /// Takes a tuple apart, left to right.
    Tuple(Vec<Place>),
}
