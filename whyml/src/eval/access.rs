//! Reads and replaces the parts of collections, records and tuples, also where the whole is one of a union.

use wy_why_core::program::Expr;
use wy_why_core::source::Span;
use wy_why_core::types::{Name, Type};

use super::{Binder, Evaluator};
use crate::encode::{Form, Kind, Operation, Shape, Value, alternatives};
use crate::fault::Fault;
use crate::syntax::Term;

const COLLECTIONS: [Kind; 4] = [Kind::Array, Kind::String, Kind::Set, Kind::Map];

impl<'p> Evaluator<'_, 'p> {
    /// The value at each of the kinds that its static type allows and that `wanted` picks, with when it is so.
    pub fn views(&mut self, value: &Value, ty: &Type, wanted: impl Fn(&Kind) -> bool) -> Vec<(Term, Value)> {
        let kinds = self.kinds(value, ty);
        let mut views: Vec<(Term, Value)> =
            kinds.iter().filter(|kind| wanted(kind)).filter_map(|kind| self.encoder().select(value, kind)).collect();
        // The front end has seen to it that the value is one of these.
        if let [(test, _)] = &mut views[..] {
            *test = Term::bool(true);
        }
        views
    }

    pub fn collections(&mut self, value: &Value, ty: &Type) -> Vec<(Term, Value)> {
        self.views(value, ty, |kind| COLLECTIONS.contains(kind))
    }

    /// The number of items in the one of [`Evaluator::collections`] whose test holds.
    pub fn count(&mut self, collections: &[(Term, Value)]) -> Term {
        let sizes = collections.iter().map(|(test, view)| (test.clone(), Value::int(self.length(view)))).collect();
        let size = self.encoder().merge_as(sizes, Shape::INT);
        self.term(&size)
    }

    /// The type of one part of a value, from the type that is known of the whole. `part` gives nothing for an
    /// alternative that has no such part.
    fn known_part(&self, whole: &Value, part: impl Fn(&Type) -> Option<Type>) -> Option<Type> {
        let mut types = Vec::new();
        for alternative in alternatives(self.tr.program(), whole.known.as_ref()?) {
            match part(&alternative) {
                Some(ty) => types.push(ty),
                None if matches!(Kind::of(&alternative), Kind::Value | Kind::Opaque(_)) => return None,
                None => {}
            }
        }
        (!types.is_empty()).then(|| Type::union(types))
    }

    pub fn known_item(&self, collection: &Value) -> Option<Type> {
        self.known_part(collection, |alternative| match alternative {
            Type::Array(item) | Type::Set(item) | Type::Map(_, item) => Some(Type::clone(item)),
            Type::String => Some(Type::Char),
            _ => None,
        })
    }

    pub fn length(&mut self, collection: &Value) -> Term {
        match (&collection.form, self.tr.shapes().kind(collection.shape)) {
            (Form::Parts(items), Kind::Array | Kind::String) => Term::int(items.len()),
            _ => self.encoder().length(collection),
        }
    }

    /// The key in the collection's own sort, checked to be one that it has.
    fn existing_key(&mut self, collection: &Value, key: &Value, span: Span) -> Term {
        if *self.tr.shapes().kind(collection.shape) == Kind::Map {
            let key_shape = self.encoder().key_shape(collection.shape);
            let (map, own) = (self.term(collection), self.encoder().convert(key, key_shape));
            let term = self.term(&own);
            let fits = if self.encoder().shapes.includes(key_shape, key.shape) {
                Term::bool(true)
            } else {
                self.encoder().equal(&own, key)
            };
            let has = self.encoder().operate(collection.shape, Operation::Has, [&map, &term]);
            self.check(Fault::MissingKey, span, fits.and(&has));
            return term;
        }
        // A union of a list and a map takes the keys of either.
        if !matches!(key.shape, Shape::INT | Shape::VOID) {
            let is_index = self.encoder().select(key, &Kind::Int).map_or(Term::bool(false), |(test, _)| test);
            self.check(Fault::MissingKey, span, is_index);
        }
        let (index, length) = (self.term_as(key, Shape::INT), self.length(collection));
        self.check(Fault::IndexBelowZero, span, Term::int(0).at_most(&index));
        self.check(Fault::IndexPastEnd, span, index.less(&length));
        index
    }

    /// Runs `each` on each view where it applies, and chooses among the results.
    pub fn by_cases(&mut self, views: Vec<(Term, Value)>, mut each: impl FnMut(&mut Self, &Value) -> Value) -> Value {
        let case =
            |(test, view): (Term, Value)| (test.clone(), self.under(Binder::When(test), |this| each(this, &view)));
        let cases = views.into_iter().map(case).collect();
        self.encoder().merge(cases)
    }

    pub fn item(&mut self, whole: &Value, ty: &Type, key: &Value, span: Span) -> Value {
        let views = self.collections(whole, ty);
        let item = self.by_cases(views, |this, collection| {
            let key = this.existing_key(collection, key, span);
            this.encoder().get(collection, &key)
        });
        item.known_as(self.known_item(whole))
    }

    pub fn with_item(&mut self, whole: &Value, ty: &Type, key: &Value, span: Span, item: &Value) -> Value {
        let views = self.collections(whole, ty);
        self.by_cases(views, |this, collection| {
            let shapes = &mut this.tr.encoder().shapes;
            let (is_map, own) = (*shapes.kind(collection.shape) == Kind::Map, collection.shape);
            let added = match shapes.kind(own) {
                Kind::Map => shapes.compose(Kind::Map, &[key.shape, item.shape]),
                Kind::Array => shapes.compose(Kind::Array, &[item.shape]),
                _ => own,
            };
            let shape = shapes.join([own, added]);
            let key = if is_map {
                let key_shape = this.encoder().key_shape(shape);
                this.term_as(key, key_shape)
            } else {
                this.existing_key(collection, key, span)
            };
            let item_shape = this.encoder().item_shape(shape);
            let (before, item) = (this.term_as(collection, shape), this.term_as(item, item_shape));
            Value::new(shape, this.encoder().operate(shape, Operation::Set, [&before, &key, &item]))
        })
    }

    pub fn slice(&mut self, sequence: &'p Expr, start: &'p Expr, end: &'p Expr) -> Value {
        let values = self.operands([sequence, start, end]);
        let (from, to) = (self.term_as(&values[1], Shape::INT), self.term_as(&values[2], Shape::INT));
        let views = self.collections(&values[0], &sequence.ty);
        self.by_cases(views, |this, view| {
            let (whole, length) = (this.term(view), this.length(view));
            this.check(Fault::IndexBelowZero, start.span, Term::int(0).at_most(&from));
            this.check(Fault::BackwardRange, start.span.to(end.span), from.at_most(&to));
            this.check(Fault::IndexPastEnd, end.span, to.at_most(&length));
            Value::new(view.shape, this.encoder().operate(view.shape, Operation::Slice, [&whole, &from, &to]))
        })
    }

    fn position(&self, record: &Value, name: &Name) -> usize {
        let Kind::Record(names) = self.tr.shapes().kind(record.shape) else { return 0 };
        names.iter().position(|field| field == name).unwrap_or(0)
    }

    fn records_with(&mut self, whole: &Value, ty: &Type, name: &Name) -> Vec<(Term, Value)> {
        self.views(whole, ty, |kind| matches!(kind, Kind::Record(names) if names.contains(name)))
    }

    fn is_boxed(&self, value: &Value) -> bool {
        self.tr.shapes().kind(value.shape).is_open()
    }

    pub fn field(&mut self, whole: &Value, ty: &Type, name: &Name) -> Value {
        let part = if self.is_boxed(whole) {
            let boxed = self.term_as(whole, Shape::VALUE);
            self.encoder().boxed_field(&boxed, name)
        } else {
            let views = self.records_with(whole, ty, name);
            self.by_cases(views, |this, record| {
                let position = this.position(record, name);
                this.encoder().part(record, position)
            })
        };
        let declared = self.known_part(whole, |alternative| match alternative {
            Type::Record(record) => record.fields.iter().find(|(field, _)| field == name).map(|(_, ty)| ty.clone()),
            _ => None,
        });
        let known = declared.or(part.known.clone());
        part.known_as(known)
    }

    pub fn with_field(&mut self, whole: &Value, ty: &Type, name: &Name, part: &Value) -> Value {
        if self.is_boxed(whole) {
            let boxed = self.term_as(whole, Shape::VALUE);
            return self.encoder().with_boxed_field(&boxed, name, part);
        }
        let views = self.records_with(whole, ty, name);
        self.by_cases(views, |this, record| {
            let Kind::Record(names) = this.tr.shapes().kind(record.shape).clone() else {
                return Value::nothing();
            };
            let each = |field: &Name| if field == name { part.clone() } else { this.field(record, ty, field) };
            let parts = names.iter().map(each).collect();
            this.encoder().compound(Kind::Record(names), parts)
        })
    }

    pub fn component(&mut self, whole: &Value, ty: &Type, position: usize) -> Value {
        let views = self.views(whole, ty, |kind| matches!(kind, Kind::Tuple(items) if position < *items));
        let part = self.by_cases(views, |this, tuple| this.encoder().part(tuple, position));
        let declared = self.known_part(whole, |alternative| match alternative {
            Type::Tuple(items) => items.get(position).cloned(),
            _ => None,
        });
        let known = declared.or(part.known.clone());
        part.known_as(known)
    }
}
