//! The value of each form of expression.

use wy_why_core::program::{BinaryOp, Expr, ExprKind, LocalId, UnaryOp};
use wy_why_core::stack::with_room;
use wy_why_core::types::{Name, Type};

use super::{Binder, Evaluator, Slot, Step};
use crate::encode::{Kind, Known, Operation, Shape, Value, alternatives};
use crate::fault::{Blame, Fault};
use crate::syntax::{Condition, Sort, Source, Term, Var};

impl<'p> Evaluator<'_, 'p> {
    pub fn value(&mut self, expr: &'p Expr) -> Value {
        let value = with_room(|| self.unnarrowed(expr));
        self.check_narrowed_read(&value, expr);
        self.narrow(value, &expr.ty)
    }

    /// Like [`Evaluator::value`], but a cast at the top shares the blame of the place that the value goes to.
    pub fn value_for(&mut self, expr: &'p Expr, blame: &Blame) -> Value {
        match &expr.kind {
            ExprKind::Cast(inner) => self.cast(inner, &expr.ty, blame),
            _ => self.value(expr),
        }
    }

    fn unnarrowed(&mut self, expr: &'p Expr) -> Value {
        use ExprKind::*;
        match &expr.kind {
            Literal(literal) => self.encoder().scalar(literal),
            Local(local) => self.local(*local),
            Static(id) => self.static_value(*id),
            Unary(UnaryOp::Not, _)
            | Binary(BinaryOp::And | BinaryOp::Or | BinaryOp::Implies, ..)
            | Quantifier { .. }
            | Is(..) => Value::bool(self.condition(expr)),
            Unary(operator, operand) => self.unary(*operator, operand),
            Binary(operator, left, right) => self.binary(*operator, left, right),
            Conditional { condition, then, otherwise } => self.conditional(condition, then, otherwise, &expr.ty),
            Let { local, value, body } => self.binding(*local, value, body),
            Cast(inner) => self.cast(inner, &expr.ty, &Blame::value(expr.span)),
            Convert(inner, conversion) => {
                let value = self.value(inner);
                self.coerce(&value, conversion, expr.span)
            }
            Array(items) => self.compound(Kind::Array, items),
            Tuple(items) => self.compound(Kind::Tuple(items.len()), items),
            Set(items) => self.compound(Kind::Set, items),
            Map(entries) => self.compound(Kind::Map, entries.iter().flat_map(|(key, item)| [key, item])),
            Record(fields) => self.record(fields),
            Repeat { item, length } => {
                let (item, count) = self.pair(item, length);
                let count = self.term_as(&count, Shape::INT);
                self.check(Fault::NegativeLength, length.span, Term::int(0).at_most(&count));
                self.encoder().repeat(item, count)
            }
            Range { start, end } => {
                let (start, end) = self.bounds(start, end, false);
                let shape = self.encoder().shapes.compose(Kind::Array, &[Shape::INT]);
                Value::new(shape, self.encoder().operate(shape, Operation::Interval, [&start, &end]))
            }
            Index { collection, index } => {
                let (whole, key) = self.pair(collection, index);
                self.item(&whole, &collection.ty, &key, index.span)
            }
            Slice { sequence, start, end } => self.slice(sequence, start, end),
            WithItem { collection, index, item } => {
                let values = self.operands([&**collection, index, item]);
                let item = self.tightened(&values[2], &item.ty);
                self.with_item(&values[0], &collection.ty, &values[1], index.span, &item)
            }
            Field(record, name) => {
                let whole = self.value(record);
                self.field(&whole, &record.ty, name)
            }
            WithField { record, field, value } => {
                let (whole, part) = self.pair(record, value);
                let part = self.tightened(&part, &value.ty);
                self.with_field(&whole, &record.ty, field, &part)
            }
            Component(tuple, position) => {
                let whole = self.value(tuple);
                self.component(&whole, &tuple.ty, *position)
            }
            Comprehension { item, sources, filter } => self.comprehension(expr, item, sources, filter.as_deref()),
            Call { callee, type_arguments, arguments } => self.call(*callee, type_arguments, arguments, expr.span),
            Apply { callee, arguments } => self.apply(callee, arguments, expr.span),
            CallableRef { callee, type_arguments } => self.reference_to(*callee, type_arguments, expr),
            Lambda { parameters, body } => self.lambda(expr, parameters, body),
            New(content) => self.allocate(content, expr),
            Deref(reference) => {
                let address = self.value(reference);
                self.dereference(&address, &reference.ty, expr.span)
            }
            Old(inner) => self.in_old_state(inner),
            Fresh(reference) => self.is_fresh(reference),
        }
    }

    fn local(&mut self, local: LocalId) -> Value {
        match self.frame.locals.get(&local).cloned() {
            Some(value) if self.unsettled => value.known_as(None),
            Some(value) => value,
            None => self.unsupported(self.frame.header[local].span, "a use of this variable where it has no value"),
        }
    }

    /// Takes a value out of its union, or a number out of its box, where flow typing has left it one kind.
    pub fn narrow(&mut self, value: Value, ty: &Type) -> Value {
        if !matches!(self.tr.shapes().kind(value.shape), Kind::Union | Kind::Value) {
            return value;
        }
        let mut kinds = self.kinds(&value, ty);
        let Some(kind) = kinds.pop().filter(|kind| kinds.is_empty() && *kind != Kind::Value) else { return value };
        if value.shape == Shape::VALUE && kind.arity() > 0 {
            return value;
        }
        self.encoder().select(&value, &kind).map_or(value, |(_, view)| view)
    }

    /// The kinds that a value may have, given its static type.
    pub fn kinds(&mut self, value: &Value, ty: &Type) -> Vec<Kind> {
        let possible = alternatives(self.tr.program(), &self.ty(ty));
        let shapes = &self.encoder().shapes;
        let mut kinds: Vec<Kind> = match shapes.kind(value.shape) {
            Kind::Value | Kind::Opaque(_) => possible.iter().map(Kind::of).collect(),
            Kind::Union => {
                let cases = shapes.children(value.shape);
                cases
                    .iter()
                    .map(|case| shapes.kind(*case).clone())
                    .filter(|kind| possible.iter().any(|a| kind.fits(a)))
                    .collect()
            }
            kind => vec![kind.clone()],
        };
        kinds.sort();
        kinds.dedup();
        kinds
    }

    /// A value in the shape of its static type, where that is the narrower.
    pub fn tightened(&mut self, value: &Value, ty: &Type) -> Value {
        let shape = self.shape(&self.ty(ty));
        let is_narrower =
            shape != value.shape && shape != Shape::VOID && self.encoder().shapes.includes(value.shape, shape);
        if is_narrower { self.encoder().convert(value, shape) } else { value.clone() }
    }

    fn compound(&mut self, kind: Kind, parts: impl IntoIterator<Item = &'p Expr>) -> Value {
        let exprs: Vec<&Expr> = parts.into_iter().collect();
        let values = self.operands(exprs.iter().copied());
        let parts = values.iter().zip(exprs).map(|(value, expr)| self.tightened(value, &expr.ty)).collect();
        self.encoder().compound(kind, parts)
    }

    fn record(&mut self, fields: &'p [(Name, Expr)]) -> Value {
        let values = self.operands(fields.iter().map(|(_, value)| value));
        let each = |((name, expr), value): (&(Name, Expr), Value)| (name.clone(), self.tightened(&value, &expr.ty));
        let mut sorted: Vec<(Name, Value)> = fields.iter().zip(values).map(each).collect();
        sorted.sort_by(|a, b| a.0.cmp(&b.0));
        let kind = Kind::Record(sorted.iter().map(|(name, _)| name.clone()).collect());
        self.encoder().compound(kind, sorted.into_iter().map(|(_, value)| value).collect())
    }

    fn conditional(&mut self, condition: &'p Expr, then: &'p Expr, otherwise: &'p Expr, ty: &Type) -> Value {
        let test = self.condition(condition);
        if self.may_act && (self.needs_statements(then) || self.needs_statements(otherwise)) {
            let shape = self.shape(&self.ty(ty));
            return self.branch(test, shape, |this| this.value(then), |this| this.value(otherwise));
        }
        let then = self.under(Binder::When(test.clone()), |this| this.value(then));
        let otherwise = self.under(Binder::When(test.negated()), |this| this.value(otherwise));
        let known = then.sure_type().zip(otherwise.sure_type()).map(|(a, b)| Type::union([a, b]));
        self.encoder().merge(vec![(test, then), (Term::bool(true), otherwise)]).known_as(known)
    }

    pub fn slot(&mut self, hint: &str, sort: &Sort) -> Slot {
        let mutable = self.encoder().mutable(sort);
        Slot { variable: Var::new(hint, mutable.sort.clone()), mutable }
    }

    pub fn holds(&mut self, formula: Term) -> Condition {
        Condition::Holds(self.encoder().known(Known::Holds), formula)
    }

    /// A choice between two values, as a statement.
    pub fn branch(
        &mut self,
        test: Term,
        shape: Shape,
        then: impl FnOnce(&mut Self) -> Value,
        otherwise: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        let sort = self.encoder().sort(shape);
        let slot = self.slot("chosen", &sort);
        self.act(slot.declare(Source::Any(sort)));
        let store = |this: &mut Self, value: Value| {
            let term = this.term_as(&value, shape);
            this.act(slot.store(Source::Term(term)));
        };
        let ((), then) = self.apart(true, |this| {
            let value = then(this);
            store(this, value);
        });
        let ((), otherwise) = self.apart(true, |this| {
            let value = otherwise(this);
            store(this, value);
        });
        let condition = self.holds(test);
        self.steps.push(Step::Branch(condition, then, otherwise));
        Value::new(shape, slot.read())
    }

    /// A property that assigns a local binds it again, for one branch only.
    fn with_local(&mut self, local: LocalId, value: Value, inner: impl FnOnce(&mut Self) -> Value) -> Value {
        let outer = self.frame.locals.insert(local, value);
        let result = inner(self);
        self.frame.locals.extend(outer.map(|outer| (local, outer)));
        result
    }

    fn binding(&mut self, local: LocalId, value: &'p Expr, body: &'p Expr) -> Value {
        let (hint, ty) = (&self.frame.header[local].name, self.local_type(local));
        let bound = self.value(value);
        let bound = self.arrive(bound, &ty, &Blame::value(value.span));
        if self.may_act {
            let named = self.name(hint, &bound);
            return self.with_local(local, named, |this| this.value(body));
        }
        let (variable, named) = self.encoder().variable(hint, bound.shape);
        let term = self.term(&bound);
        let binder = Binder::Let(variable.clone(), term.clone());
        let result = self.with_local(local, named.known_as(ty), |this| this.under(binder, |this| this.value(body)));
        Value::new(result.shape, Term::bind(&variable, &term, &self.term(&result))).known_as(result.known)
    }
}
