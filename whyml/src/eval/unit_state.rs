//! What evaluation must know, and what it finds out, about the body that it is in.

use wy_why_core::program::{CallableId, LocalId};
use wy_why_core::source::Span;

use super::Level;
use super::closures::Inlined;
use super::heap_use::HeapUse;
use crate::Guess;
use crate::encode::Mutable;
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
    pub heap: HeapUse,
    pub inlined: Inlined<'p>,
    pub descent: Option<Descent>,
    /// The integers that a function was given, if its own clauses may use its promise on smaller ones.
    pub integer_arguments: Vec<(LocalId, Term)>,
    /// The exception on its way to a handler, boxed.
    pub thrown: Option<Slot>,
}
