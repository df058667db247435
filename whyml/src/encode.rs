//! How Whiley's values are written in WhyML: a sort for each shape, and the operations on it.
//!
//! Everything is declared the first time that it is asked for, and nothing is polymorphic.

mod boxed;
mod collections;
mod convert;
mod equality;
mod inside;
mod literals;
mod shape;
mod sorts;
mod theories;
mod value;

use std::collections::HashMap;
use std::rc::Rc;

pub use collections::Operation;
pub use shape::{Kind, Shape, Shapes, alternatives};
pub use sorts::Mutable;
pub use theories::Known;
pub use value::{Form, Value};
use wy_why_core::program::Program;
use wy_why_core::stack::with_room;
use wy_why_core::types::Name;

use crate::syntax::{Library, Signature, Sort, Symbol, Term, Var};

pub struct Encoder<'p> {
    pub library: Library,
    pub shapes: Shapes<'p>,
    sorts: HashMap<Shape, Rc<sorts::Declared>>,
    mutables: HashMap<Sort, Mutable>,
    helpers: HashMap<Helper, Symbol>,
}

/// Names a symbol that is declared once.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Helper {
    Operation(Shape, Operation),
    Heap(Shape),
    Is(Shape, usize),
    As(Shape, usize),
    Junk(Shape),
    Convert(Shape, Shape),
    Equal(Shape),
    Same(Shape),
    Code(Kind),
    Box(Shape),
    Unbox(Shape),
    FieldName(Name),
    Literal(Shape, usize),
    Constant(Shape, Vec<Term>),
    Rank(Shape),
    Allocated(Shape),
}

impl<'p> Encoder<'p> {
    pub fn new(program: &'p Program) -> Self {
        let mut library = Library::default();
        theories::reserve_names(&mut library);
        let shapes = Shapes::new(program);
        Encoder { library, shapes, sorts: HashMap::new(), mutables: HashMap::new(), helpers: HashMap::new() }
    }

    /// The symbol for `key`. The first time, `describe` gives its name, parameters and result, and `build` declares
    /// it; `build` may ask for the same key again.
    pub fn helper(
        &mut self,
        key: Helper,
        describe: impl FnOnce(&mut Self) -> (String, Vec<Var>, Option<Sort>),
        build: impl FnOnce(&mut Self, &Signature),
    ) -> Symbol {
        if let Some(symbol) = self.helpers.get(&key) {
            return symbol.clone();
        }
        let (name, parameters, result) = describe(self);
        if let Some(symbol) = self.helpers.get(&key) {
            return symbol.clone();
        }
        let chunk = self.library.chunk(&name);
        let signature = Signature { name: self.library.symbol(chunk, &name), parameters, result };
        self.helpers.insert(key, signature.name.clone());
        with_room(|| build(self, &signature));
        signature.name
    }

    /// A new variable for values of a shape.
    pub fn variable(&mut self, hint: &str, shape: Shape) -> (Var, Value) {
        let variable = Var::new(hint, self.sort(shape));
        let value = Value::new(shape, variable.term());
        (variable, value)
    }

    /// The result sort of a function that gives a shape; none, for a predicate, if it is `bool`.
    pub fn result_sort(&mut self, shape: Shape) -> Option<Sort> {
        (shape != Shape::BOOL).then(|| self.sort(shape))
    }
}
