//! Literals: held in parts until their shape is settled, then written out.

use std::rc::Rc;
use std::sync::Arc;

use num_rational::BigRational;
use num_traits::{One, Signed};
use wy_why_core::program::Literal;
use wy_why_core::types::{RecordType, Type};

use super::{Encoder, Form, Helper, Kind, Known, Operation, Shape, Value};
use crate::Reason;
use crate::syntax::{Signature, Term, TermKind, Var, fingerprint, terms};

/// A longer array without variables is a constant of its own, so that it is written once.
pub(super) const LONGEST_INLINE: usize = 8;

impl Encoder<'_> {
    pub fn scalar(&mut self, literal: &Literal) -> Value {
        let character = |c: char| Value::new(Shape::CHAR, Term::int(u32::from(c)));
        match literal {
            Literal::Null => Value::new(Shape::NULL, Term::unit()),
            Literal::Bool(value) => Value::bool(Term::bool(*value)),
            Literal::Int(value) => Value::int(Term::int(value.clone())),
            Literal::Char(value) => character(*value),
            Literal::Real(value) => Value::new(Shape::REAL, self.rational(value)),
            Literal::Byte(value) => Value::new(
                Shape::BYTE,
                self.known(Known::Byte).apply((0..8).map(|bit| Term::bool(value >> bit & 1 == 1))),
            ),
            Literal::String(text) => {
                Value { shape: Shape::STRING, form: Form::Parts(text.chars().map(character).collect()), known: None }
            }
        }
    }

    fn rational(&mut self, value: &BigRational) -> Term {
        let mut term: Term = TermKind::Real(value.numer().abs()).into();
        if !value.denom().is_one() {
            term = self.real_infix(&term, "/", &TermKind::Real(value.denom().clone()).into());
        }
        if value.is_negative() { self.real_infix(&TermKind::Real(0.into()).into(), "-", &term) } else { term }
    }

    /// An array, set, map, tuple or record of these parts; see [`Form::Parts`].
    pub fn compound(&mut self, kind: Kind, parts: Vec<Value>) -> Value {
        let arity = kind.arity();
        let column = |position: usize| parts.iter().skip(position).step_by(arity.max(1));
        let children: Vec<Shape> =
            (0..arity).map(|position| self.shapes.join(column(position).map(|part| part.shape))).collect();
        let types: Option<Vec<Type>> = (0..arity).map(|position| union_of(column(position))).collect();
        let known = types.and_then(|types| compound_type(&kind, types));
        Value { shape: self.shapes.compose(kind, &children), form: Form::Parts(parts.into()), known }
    }

    pub fn repeat(&mut self, item: Value, length: Term) -> Value {
        let known = item.sure_type().map(|item| Type::Array(Arc::new(item)));
        Value {
            shape: self.shapes.compose(Kind::Array, &[item.shape]),
            form: Form::Repeat(Rc::new(item), length),
            known,
        }
    }

    /// Writes a literal out in a shape of its own kind.
    pub(super) fn literal(&mut self, value: &Value, shape: Shape) -> Term {
        let container = self.container(shape);
        let children = self.shapes.children(container);
        let parts: Vec<Term> = match &value.form {
            Form::Term(term) => return term.clone(),
            Form::Repeat(item, length) => {
                let item = self.term_as(item, children[0]);
                return self.operate(shape, Operation::Repeat, [&item, length]);
            }
            Form::Parts(parts) => {
                parts.iter().zip(children.iter().cycle()).map(|(part, shape)| self.term_as(part, *shape)).collect()
            }
        };
        match self.shapes.kind(container) {
            Kind::Array => self.array(container, parts),
            Kind::Set => {
                let empty = self.operate(shape, Operation::Empty, []);
                parts.iter().fold(empty, |set, item| self.operate(shape, Operation::Add, [&set, item]))
            }
            Kind::Map => {
                let empty = self.operate(shape, Operation::Empty, []);
                parts
                    .chunks(2)
                    .fold(empty, |map, entry| self.operate(shape, Operation::Set, [&map, &entry[0], &entry[1]]))
            }
            _ => self.record(shape, parts),
        }
    }

    fn array(&mut self, shape: Shape, items: Vec<Term>) -> Term {
        let (name, sort) = (self.shapes.name(shape), Some(self.sort(shape)));
        if items.len() > LONGEST_INLINE && items.iter().all(Term::is_closed) {
            let describe = |_: &mut Self| (format!("{name}_{}", fingerprint(&items)), Vec::new(), sort);
            let key = Helper::Constant(shape, items.clone());
            return self.helper(key, describe, |this, signature| this.list_items(signature, shape, &items)).constant();
        }
        let describe = |this: &mut Self| {
            let item = this.item_shape(shape);
            let parameters = (0..items.len()).map(|index| this.variable(&format!("x{index}"), item).0).collect();
            (format!("{name}_of_{}", items.len()), parameters, sort)
        };
        let build =
            |this: &mut Self, signature: &Signature| this.list_items(signature, shape, &terms(&signature.parameters));
        self.helper(Helper::Literal(shape, items.len()), describe, build).apply(items)
    }

    fn list_items(&mut self, signature: &Signature, shape: Shape, items: &[Term]) {
        self.library.declare(signature);
        let (variable, array) = self.variable("a", shape);
        let mut facts = vec![self.length(&array).equals(&Term::int(items.len()))];
        for (index, item) in items.iter().enumerate() {
            facts.push(self.operate(shape, Operation::Get, [&variable.term(), &Term::int(index)]).equals(item));
        }
        // Without this, a claim about every item of a table takes a case for each.
        let numerals = items.iter().map(Term::as_int).collect::<Option<Vec<_>>>().unwrap_or_default();
        if let (Some(least), Some(most)) = (numerals.iter().copied().min(), numerals.iter().copied().max()) {
            let index = Var::int("i");
            let item = self.operate(shape, Operation::Get, [&variable.term(), &index.term()]);
            let is_between = Term::int(least.clone()).at_most(&item).and(&item.at_most(&Term::int(most.clone())));
            let bounded = index.term().within(&Term::int(0), &Term::int(items.len())).implies(&is_between);
            facts.push(Term::forall_on(&[index], vec![vec![item]], &bounded));
        }
        let facts = Term::bind(&variable, &signature.applied(), &Term::all(facts));
        self.library.axiom(&signature.name, "items", Reason::Contents, signature.always(&facts));
    }
}

fn union_of<'v>(values: impl Iterator<Item = &'v Value>) -> Option<Type> {
    let mut types = values.map(Value::sure_type).collect::<Option<Vec<Type>>>()?;
    types.sort();
    Some(Type::union(types))
}

fn compound_type(kind: &Kind, mut parts: Vec<Type>) -> Option<Type> {
    Some(match kind {
        Kind::Array => Type::Array(Arc::new(parts.pop()?)),
        Kind::Set => Type::Set(Arc::new(parts.pop()?)),
        Kind::Map => Type::Map(Arc::new(parts.first()?.clone()), Arc::new(parts.pop()?)),
        Kind::Record(names) => {
            Type::Record(Arc::new(RecordType { fields: names.iter().cloned().zip(parts).collect(), open: false }))
        }
        _ => Type::Tuple(parts.into()),
    })
}
