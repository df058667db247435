//! A Whiley value as the translation holds it.

use std::rc::Rc;

use wy_why_core::types::Type;

use super::Shape;
use super::literals::LONGEST_INLINE;
use crate::syntax::Term;

#[derive(Clone, Debug)]
pub struct Value {
    pub shape: Shape,
    pub form: Form,
    /// A type that the value was checked against, or was taken out of a value that was.
    pub known: Option<Type>,
}

/// A literal stays in parts until it is used, so that it is built in the shape that its user wants.
#[derive(Clone, Debug)]
pub enum Form {
    Term(Term),
    /// The items of an array or a set; the fields of a record or a tuple; a map's keys and items, by turns.
    Parts(Rc<[Value]>),
    /// An array of one item, with its length.
    Repeat(Rc<Value>, Term),
}

impl Value {
    pub fn new(shape: Shape, term: Term) -> Value {
        Value { shape, form: Form::Term(term), known: None }
    }

    pub fn int(term: Term) -> Value {
        Value::new(Shape::INT, term)
    }

    pub fn bool(term: Term) -> Value {
        Value::new(Shape::BOOL, term)
    }

    /// What a call without a result gives, and what code that cannot run computes.
    pub fn nothing() -> Value {
        Value::new(Shape::VOID, Term::unit())
    }

    pub fn known_as(self, known: impl Into<Option<Type>>) -> Value {
        Value { known: known.into(), ..self }
    }

    /// The parts of a literal that is short enough to be spelt out wherever it is used.
    pub fn few_parts(&self) -> Option<&[Value]> {
        if let Form::Parts(parts) = &self.form { (parts.len() <= LONGEST_INLINE).then_some(parts) } else { None }
    }

    /// A type that the value surely belongs to, from what is known or from its shape.
    pub fn sure_type(&self) -> Option<Type> {
        self.known.clone().or(match self.shape {
            Shape::NULL => Some(Type::Null),
            Shape::BOOL => Some(Type::Bool),
            Shape::BYTE => Some(Type::Byte),
            Shape::INT => Some(Type::Int),
            Shape::REAL => Some(Type::Real),
            Shape::CHAR => Some(Type::Char),
            Shape::STRING => Some(Type::String),
            _ => None,
        })
    }
}
