//! The values of both dialects. Copies share their parts until one is written.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use num_rational::BigRational;

use super::{CellId, Integer};
use wy_why_core::program::{CallableId, Expr, Header, Literal, LocalId};
use wy_why_core::source::Span;
use wy_why_core::types::{Name, Type};

/// Equality is by content. The order is that in which sets and maps are printed and visited.
#[derive(Clone, Debug)]
pub enum Value<'p> {
    Null,
    Bool(bool),
    Byte(u8),
    Char(char),
    Int(Integer),
    Real(Rc<BigRational>),
    String(Rc<Vec<char>>),
    Set(Rc<BTreeSet<Value<'p>>>),
    Array(Rc<Vec<Value<'p>>>),
    Map(Rc<BTreeMap<Value<'p>, Value<'p>>>),
    Tuple(Rc<Vec<Value<'p>>>),
    /// Sorted by name.
    Record(Rc<Vec<(Name, Value<'p>)>>),
    Reference(CellId),
    Function(Rc<Function<'p>>),
}

/// A function or a method as a value.
#[derive(Clone, Debug)]
pub struct Function<'p> {
    /// Its signature, without type variables.
    pub(super) ty: Type,
    pub(super) code: Code<'p>,
    pub(super) type_arguments: Vec<Type>,
    pub(super) captured: Vec<(LocalId, Value<'p>)>,
}

#[derive(Clone, Debug)]
pub(super) enum Code<'p> {
    /// With the place where it became a value.
    Declared(CallableId, Span),
    Lambda {
        header: &'p Header,
        parameters: &'p [LocalId],
        body: &'p Expr,
    },
    Constant(Value<'p>),
    /// Gives back its argument at this position.
    Projection(usize),
    Print {
        ends_line: bool,
    },
}

impl<'p> Function<'p> {
    fn value(ty: Type, code: Code<'p>) -> Value<'p> {
        Value::Function(Rc::new(Function { ty, code, type_arguments: Vec::new(), captured: Vec::new() }))
    }

    /// The function of this type that always gives `result`.
    pub fn constant(ty: Type, result: Value<'p>) -> Value<'p> {
        Function::value(ty, Code::Constant(result))
    }

    /// The function of this type that gives back one of its arguments.
    pub fn projection(ty: Type, position: usize) -> Value<'p> {
        Function::value(ty, Code::Projection(position))
    }

    /// The method of this type that prints its argument.
    pub fn printer(ty: Type, ends_line: bool) -> Value<'p> {
        Function::value(ty, Code::Print { ends_line })
    }

    fn identity(&self) -> impl Ord {
        let code = match &self.code {
            Code::Declared(id, _) => (0, id.0 as usize, None, None),
            // A wrapper has the place of what it wraps.
            Code::Lambda { body, .. } => (1, 0, Some((body.span, &self.ty)), None),
            Code::Constant(result) => (2, 0, None, Some(result)),
            Code::Projection(position) => (3, *position, None, None),
            Code::Print { ends_line } => (4, usize::from(*ends_line), None, None),
        };
        (code, &self.type_arguments, &self.captured)
    }
}

/// Two function values are the same when they have the same code and type arguments, and captured the same values.
impl Ord for Function<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.identity().cmp(&other.identity())
    }
}

impl PartialOrd for Function<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Function<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Function<'_> {}

impl<'p> Value<'p> {
    pub fn int(number: impl Into<Integer>) -> Self {
        Value::Int(number.into())
    }

    pub fn real(number: BigRational) -> Self {
        Value::Real(Rc::new(number))
    }

    pub fn string(text: &str) -> Self {
        Value::String(Rc::new(text.chars().collect()))
    }

    pub fn array(items: Vec<Value<'p>>) -> Self {
        Value::Array(Rc::new(items))
    }

    pub fn tuple(items: Vec<Value<'p>>) -> Self {
        Value::Tuple(Rc::new(items))
    }

    pub fn set(items: impl IntoIterator<Item = Value<'p>>) -> Self {
        Value::Set(Rc::new(items.into_iter().collect()))
    }

    pub fn map(entries: impl IntoIterator<Item = (Value<'p>, Value<'p>)>) -> Self {
        Value::Map(Rc::new(entries.into_iter().collect()))
    }

    pub fn record(mut fields: Vec<(Name, Value<'p>)>) -> Self {
        fields.sort_by(|a, b| a.0.cmp(&b.0));
        Value::Record(Rc::new(fields))
    }

    pub fn literal(literal: &Literal) -> Self {
        match literal {
            Literal::Null => Value::Null,
            Literal::Bool(truth) => Value::Bool(*truth),
            Literal::Byte(byte) => Value::Byte(*byte),
            Literal::Int(number) => Value::int(number),
            Literal::Real(number) => Value::real(number.clone()),
            Literal::Char(character) => Value::Char(*character),
            Literal::String(text) => Value::string(text),
        }
    }

    pub fn field(&self, name: &str) -> Option<&Value<'p>> {
        let Value::Record(fields) = self else { return None };
        fields.iter().find(|(field, _)| **field == *name).map(|(_, value)| value)
    }

    /// The number of items in a collection.
    pub(super) fn length(&self) -> Option<usize> {
        match self {
            Value::String(characters) => Some(characters.len()),
            Value::Array(items) => Some(items.len()),
            Value::Set(items) => Some(items.len()),
            Value::Map(entries) => Some(entries.len()),
            _ => None,
        }
    }

    /// The items of a collection; a map's are pairs.
    pub(super) fn items(&self) -> Option<Vec<Value<'p>>> {
        match self {
            Value::String(characters) => Some(characters.iter().copied().map(Value::Char).collect()),
            Value::Array(items) => Some(items.to_vec()),
            Value::Set(items) => Some(items.iter().cloned().collect()),
            Value::Map(entries) => {
                Some(entries.iter().map(|(k, v)| Value::tuple(vec![k.clone(), v.clone()])).collect())
            }
            _ => None,
        }
    }

    pub(super) fn as_char(&self) -> Option<char> {
        match self {
            Value::Char(character) => Some(*character),
            Value::Int(code) => char::from_u32(u32::try_from(code.to_usize()?).ok()?),
            _ => None,
        }
    }
}
