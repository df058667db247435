//! What evaluation must know, and what it finds out, about the body that it is in.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use frontend::core::{CallableId, Expr, LocalId};
use frontend::source::Span;
use frontend::types::Type;

use super::{Level, Location, Permit};
use crate::Guess;
use crate::encode::{Mutable, Shape, Value};
use crate::syntax::{Source, Stmt, Term, Var};

/// A variable that the WhyML program can assign.
#[derive(Clone, Debug)]
pub struct Slot {
    pub variable: Var,
    pub mutable: Mutable,
}

impl Slot {
    pub fn read(&self) -> Term {
        self.variable.term().field(&self.mutable.field)
    }

    pub fn declare(&self, value: Source) -> Stmt {
        Stmt::LetMutable(self.variable.clone(), self.mutable.field.clone(), value)
    }

    pub fn store(&self, value: Source) -> Stmt {
        Stmt::Store(self.variable.clone(), self.mutable.field.clone(), value)
    }
}

/// The measure that recursive calls from this body must lower.
#[derive(Clone)]
pub struct Descent {
    pub caller: CallableId,
    /// Which of the cycle's candidates is on trial; none if they have all failed.
    pub attempt: Option<usize>,
    pub on_entry: Level,
    pub guess: Option<Guess>,
    pub clause: Option<Span>,
}

#[derive(Default)]
pub struct UnitState<'p> {
    /// Whether any expression in the body takes statements.
    pub has_actions: bool,
    /// See [`super::Evaluator::in_clause`].
    pub in_clause: bool,
    pub slots: BTreeMap<Location, Slot>,
    /// Every part of the state that was asked for. If `slots` lacks one, the body is translated again.
    pub wanted: BTreeSet<Location>,
    /// The shapes of all cells that the body or its callees touch.
    pub cells: BTreeSet<(Shape, Type)>,
    /// Shapes of cells that one reference may name by turns.
    pub confused: BTreeSet<Shape>,
    /// Whether a recursive property of the heap was used, and whether that was known from the start.
    pub has_linked_property: bool,
    pub frames_properties: bool,
    /// The first address that was free on entry.
    pub first_free: Option<Term>,
    /// Locals that are only ever called, each with its lambda or declaration and with what that captured.
    pub inlined: HashMap<LocalId, (&'p Expr, HashMap<LocalId, Value>)>,
    /// The addresses of the cells that only a local in scope names.
    pub private_cells: Vec<Term>,
    /// What the `modifies` clause allows, with the place of the declaration.
    pub permits: Option<(Vec<Permit>, Span)>,
    pub descent: Option<Descent>,
    /// The integers that a function was given, if its own clauses may use its promise on smaller ones.
    pub integer_arguments: Vec<(LocalId, Term)>,
    /// The exception on its way to a handler, boxed.
    pub thrown: Option<Slot>,
}
