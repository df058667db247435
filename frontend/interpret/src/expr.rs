//! Expressions.

use std::rc::Rc;

use super::kept::Kept;
use super::store::Step;
use super::{Breach, Fault, Frame, Integer, Machine, Outcome, Site, Stop, Value};
use wy_why_core::program::{BinaryOp, Domain, Expr, ExprKind, LocalId, Quantifier};
use wy_why_core::source::Span;
use wy_why_core::types::{Name, Type};

/// What is left of a [`Domain`].
pub(super) enum Items<'p> {
    Range { next: Integer, end: Integer },
    Listed(std::vec::IntoIter<Value<'p>>),
}

impl<'p> Iterator for Items<'p> {
    type Item = Value<'p>;

    fn next(&mut self) -> Option<Value<'p>> {
        match self {
            Items::Range { next, end } => {
                (next < end).then(|| Value::Int(std::mem::replace(next, &*next + &Integer::ONE)))
            }
            Items::Listed(items) => items.next(),
        }
    }
}

impl<'p> Machine<'p> {
    /// The common kinds of expression. The others are apart, to keep this function's share of the stack small.
    pub(super) fn evaluate(&mut self, frame: &mut Frame<'p>, expr: &'p Expr) -> Outcome<'p, Value<'p>> {
        self.spend(1, expr.span)?;
        match &expr.kind {
            ExprKind::Literal(literal) => Ok(Value::literal(literal)),
            ExprKind::Local(_) | ExprKind::Static(_) | ExprKind::Field(..) | ExprKind::Component(..)
                if self.constraints.may_any_lapse() =>
            {
                self.read_narrowed(frame, expr)
            }
            ExprKind::Local(local) => Ok(frame.local(*local).clone()),
            ExprKind::Binary(op, left, right) => self.binary(frame, *op, [left, right], expr.span),
            ExprKind::Conditional { condition, then, otherwise } => {
                let branch = if self.test(frame, condition)? { then } else { otherwise };
                self.evaluate(frame, branch)
            }
            ExprKind::Call { callee, type_arguments, arguments } => {
                self.call_by_name(frame, *callee, type_arguments, arguments, expr.span)
            }
            ExprKind::Apply { callee, arguments } => self.call_value(frame, callee, arguments, expr),
            ExprKind::Quantifier { kind, variable, domain, body } => {
                self.quantify(frame, *kind, *variable, domain, body)
            }
            ExprKind::Static(_) | ExprKind::New(_) | ExprKind::Deref(_) | ExprKind::Old(_) | ExprKind::Fresh(_) => {
                self.evaluate_in_heap(frame, expr)
            }
            _ => self.evaluate_data(frame, expr),
        }
    }

    /// Flow typing takes it that a value is still in each type that it has had. If not, a test may narrow it wrongly.
    #[inline(never)]
    fn read_narrowed(&mut self, frame: &mut Frame<'p>, expr: &'p Expr) -> Outcome<'p, Value<'p>> {
        let (value, source) = match &expr.kind {
            ExprKind::Local(local) => (frame.local(*local).clone(), &frame.header[*local].ty),
            ExprKind::Static(id) => (self.evaluate_in_heap(frame, expr)?, &self.program[*id].ty),
            ExprKind::Field(whole, _) | ExprKind::Component(whole, _) => (self.evaluate_data(frame, expr)?, &whole.ty),
            _ => return Err(Stop::IllTyped(expr.span)),
        };
        if *source != expr.ty
            && self.constraints.may_narrow_wrongly(source, frame)
            && !self.has_shape(&value, &frame.scope().close(&expr.ty), expr.span)?
        {
            let mut fault = Fault::new(Breach::TypeInvariant, expr.span);
            fault.values.push(("value".into(), value));
            return Err(fault.into());
        }
        Ok(value)
    }

    #[inline(never)]
    fn evaluate_data(&mut self, frame: &mut Frame<'p>, expr: &'p Expr) -> Outcome<'p, Value<'p>> {
        let ill_typed = Stop::IllTyped(expr.span);
        match &expr.kind {
            ExprKind::Unary(op, operand) => self.evaluate(frame, operand).and_then(|v| self.unary(*op, v, expr.span)),
            ExprKind::Let { local, value, body } => {
                self.declare(frame, *local, value)?;
                self.evaluate(frame, body)
            }
            ExprKind::Is(operand, ty) => {
                let value = Kept(self.evaluate(frame, operand)?);
                self.belongs(&value.0, ty, frame.scope(), expr.span).map(Value::Bool)
            }
            ExprKind::Cast(operand) => {
                let value = self.evaluate(frame, operand)?;
                self.cast(&value, &expr.ty, frame.scope(), expr.span).map(|()| value)
            }
            ExprKind::Convert(operand, conversion) => {
                let value = self.evaluate(frame, operand)?;
                self.convert(value, conversion, &mut Vec::new(), frame.scope(), expr.span)
            }
            ExprKind::Index { collection, index } => {
                let (collection, key) = (Kept(self.evaluate(frame, collection)?), self.evaluate(frame, index)?);
                collection.0.item(&key, index.span)
            }
            ExprKind::Field(record, name) => {
                Kept(self.evaluate(frame, record)?).0.field(name).cloned().ok_or(ill_typed)
            }
            ExprKind::Component(tuple, position) => match &Kept(self.evaluate(frame, tuple)?).0 {
                Value::Tuple(items) => items.get(*position).cloned().ok_or(ill_typed),
                _ => Err(ill_typed),
            },
            ExprKind::CallableRef { .. } | ExprKind::Lambda { .. } => frame.closure(expr).ok_or(ill_typed),
            _ => self.construct(frame, expr),
        }
    }

    #[inline(never)]
    fn construct(&mut self, frame: &mut Frame<'p>, expr: &'p Expr) -> Outcome<'p, Value<'p>> {
        match &expr.kind {
            ExprKind::Array(items) => self.evaluate_all(frame, items).map(Value::array),
            ExprKind::Tuple(items) => self.evaluate_all(frame, items).map(Value::tuple),
            ExprKind::Set(items) => self.evaluate_all(frame, items).map(Value::set),
            ExprKind::Record(fields) => {
                let fields = fields.iter().map(|(name, value)| Ok((name.clone(), self.evaluate(frame, value)?)));
                fields.collect::<Outcome<_>>().map(Value::record)
            }
            ExprKind::Map(entries) => {
                let entries = entries.iter().map(|(k, v)| Ok((self.evaluate(frame, k)?, self.evaluate(frame, v)?)));
                entries.collect::<Outcome<Vec<_>>>().map(Value::map)
            }
            ExprKind::Repeat { item, length } => {
                let (item, count) = (self.evaluate(frame, item)?, self.integer(frame, length)?);
                if count.is_negative() {
                    return Err(Fault::new(Breach::NegativeLength(count), length.span).into());
                }
                Ok(Value::array(vec![item; self.reserve(count.to_usize(), expr.span)?]))
            }
            ExprKind::Range { start, end } => {
                let (next, end) = (self.integer(frame, start)?, self.integer(frame, end)?);
                self.reserve((&end - &next).max(Integer::ZERO).to_usize(), expr.span)?;
                Ok(Value::array(Items::Range { next, end }.collect()))
            }
            ExprKind::Slice { sequence, start, end } => self.slice(frame, sequence, start, end),
            ExprKind::WithItem { collection, index, item } => {
                let (mut whole, key) = (self.evaluate(frame, collection)?, self.evaluate(frame, index)?);
                let item = self.evaluate(frame, item)?;
                self.spend(whole.length().unwrap_or(0) / 8, expr.span)?;
                whole.store(&[Step::Index(key, index.span)], item, expr.span).map(|()| whole)
            }
            ExprKind::WithField { record, field, value } => {
                let (mut whole, value) = (self.evaluate(frame, record)?, self.evaluate(frame, value)?);
                whole.store(&[Step::Field(field)], value, expr.span).map(|()| whole)
            }
            ExprKind::Comprehension { item, sources, filter } => {
                let mut items = Vec::new();
                self.comprehend(frame, item, sources, filter.as_deref(), &mut items)?;
                Ok(Value::set(items))
            }
            _ => Err(Stop::IllTyped(expr.span)),
        }
    }

    #[inline(never)]
    fn evaluate_in_heap(&mut self, frame: &mut Frame<'p>, expr: &'p Expr) -> Outcome<'p, Value<'p>> {
        match &expr.kind {
            ExprKind::Static(id) => self.static_cell(*id).map(|cell| self.heap.read(cell, self.past).clone()),
            ExprKind::Deref(reference) => {
                self.cell(frame, reference).map(|cell| self.heap.read(cell, self.past).clone())
            }
            ExprKind::New(first) => {
                let Type::Reference(ty) = self.unfolded(frame.scope().close(&expr.ty)) else {
                    return Err(Stop::IllTyped(expr.span));
                };
                let value = self.evaluate_into(frame, first, &ty)?;
                Ok(Value::Reference(self.heap.allocate((*ty).clone(), value)))
            }
            ExprKind::Old(operand) => {
                let present = self.past.replace(frame.start);
                let value = self.evaluate(frame, operand);
                self.past = present;
                value
            }
            ExprKind::Fresh(operand) => Ok(Value::Bool(match self.evaluate(frame, operand)? {
                Value::Reference(cell) => self.heap.is_allocated_since(cell, frame.start),
                _ => false,
            })),
            _ => Err(Stop::IllTyped(expr.span)),
        }
    }

    pub(super) fn evaluate_all(&mut self, frame: &mut Frame<'p>, exprs: &'p [Expr]) -> Outcome<'p, Vec<Value<'p>>> {
        let mut values = Vec::with_capacity(exprs.len());
        for expr in exprs {
            values.push(self.evaluate(frame, expr)?);
        }
        Ok(values)
    }

    /// Evaluates something whose value arrives where `ty` is declared.
    pub(super) fn evaluate_into(&mut self, frame: &mut Frame<'p>, expr: &'p Expr, ty: &Type) -> Outcome<'p, Value<'p>> {
        let value = self.evaluate(frame, expr)?;
        if !self.vouches_for(frame, expr, ty) {
            self.admit(&value, ty, frame.scope(), &[], expr.span)?;
        }
        Ok(value)
    }

    pub(super) fn declare(&mut self, frame: &mut Frame<'p>, local: LocalId, value: &'p Expr) -> Outcome<'p, ()> {
        let value = self.evaluate_into(frame, value, &frame.header[local].ty)?;
        frame.set(local, value);
        Ok(())
    }

    pub(super) fn test(&mut self, frame: &mut Frame<'p>, condition: &'p Expr) -> Outcome<'p, bool> {
        match self.evaluate(frame, condition)? {
            Value::Bool(truth) => Ok(truth),
            _ => Err(Stop::IllTyped(condition.span)),
        }
    }

    fn integer(&mut self, frame: &mut Frame<'p>, expr: &'p Expr) -> Outcome<'p, Integer> {
        match self.evaluate(frame, expr)? {
            Value::Int(number) => Ok(number),
            _ => Err(Stop::IllTyped(expr.span)),
        }
    }

    /// Checks a clause. A breach is put at `place`, and names the first conjunct that is false.
    pub(super) fn check(
        &mut self,
        frame: &mut Frame<'p>,
        clause: &'p Expr,
        breach: &Breach,
        place: Span,
    ) -> Outcome<'p, ()> {
        if let ExprKind::Binary(BinaryOp::And, left, right) = &clause.kind {
            self.check(frame, left, breach, place)?;
            return self.check(frame, right, breach, place);
        }
        let site = || Site { breach: breach.clone(), span: place, clause: Some(clause.span) };
        if self.test(frame, clause).map_err(|stop| stop.during(site()))? {
            return Ok(());
        }
        let mut fault = Fault::new(breach.clone(), place);
        fault.sites[0] = site();
        fault.values = frame.values_in(clause);
        Err(fault.into())
    }

    pub(super) fn domain(&mut self, frame: &mut Frame<'p>, domain: &'p Domain) -> Outcome<'p, Items<'p>> {
        match domain {
            Domain::Range { start, end, checked } => {
                let place = start.span.to(end.span);
                let (next, end) = (self.integer(frame, start)?, self.integer(frame, end)?);
                if *checked && end < next {
                    return Err(Fault::new(Breach::BackwardRange(next, end), place).into());
                }
                Ok(Items::Range { next, end })
            }
            Domain::Collection(collection) => {
                let items = self.evaluate(frame, collection)?.items().ok_or(Stop::IllTyped(collection.span))?;
                self.spend(items.len() / 8, collection.span)?;
                Ok(Items::Listed(items.into_iter()))
            }
        }
    }

    #[inline(never)]
    fn quantify(
        &mut self,
        frame: &mut Frame<'p>,
        kind: Quantifier,
        variable: LocalId,
        domain: &'p Domain,
        body: &'p Expr,
    ) -> Outcome<'p, Value<'p>> {
        let decisive = kind == Quantifier::Some;
        let mut is_decided = false;
        for item in self.domain(frame, domain)? {
            frame.set(variable, item);
            is_decided |= self.test(frame, body)? == decisive;
            if is_decided && !frame.is_invariant {
                break;
            }
        }
        Ok(Value::Bool(is_decided == decisive))
    }

    fn comprehend(
        &mut self,
        frame: &mut Frame<'p>,
        item: &'p Expr,
        sources: &'p [(LocalId, Domain)],
        filter: Option<&'p Expr>,
        items: &mut Vec<Value<'p>>,
    ) -> Outcome<'p, ()> {
        let Some(((variable, domain), rest)) = sources.split_first() else {
            if filter.map_or(Ok(true), |filter| self.test(frame, filter))? {
                items.push(self.evaluate(frame, item)?);
            }
            return Ok(());
        };
        for value in self.domain(frame, domain)? {
            frame.set(*variable, value);
            self.comprehend(frame, item, rest, filter, items)?;
        }
        Ok(())
    }

    fn slice(
        &mut self,
        frame: &mut Frame<'p>,
        sequence: &'p Expr,
        start: &'p Expr,
        end: &'p Expr,
    ) -> Outcome<'p, Value<'p>> {
        let whole = self.evaluate(frame, sequence)?;
        let (first, last) = (self.integer(frame, start)?, self.integer(frame, end)?);
        let length = whole.length().unwrap_or(0);
        let (breach, place) = match (first.to_usize(), last.to_usize()) {
            (Some(first), Some(last)) if first <= last && last <= length => {
                self.spend(last - first, sequence.span)?;
                return match whole {
                    Value::Array(items) => Ok(Value::array(items[first..last].to_vec())),
                    Value::String(characters) => Ok(Value::String(Rc::new(characters[first..last].to_vec()))),
                    _ => Err(Stop::IllTyped(sequence.span)),
                };
            }
            _ if first.is_negative() => (Breach::NegativeIndex(first), start.span),
            _ if last < first => (Breach::BackwardRange(first, last), start.span.to(end.span)),
            _ => (Breach::IndexPastEnd { index: last, length }, end.span),
        };
        Err(Fault::new(breach, place).into())
    }
}

impl<'p> Frame<'p> {
    fn values_in(&self, expr: &Expr) -> Vec<(Name, Value<'p>)> {
        let named =
            expr.free_locals().into_iter().map(|local| (self.header[local].name.clone(), self.local(local).clone()));
        named.filter(|(name, _)| !name.is_empty()).collect()
    }
}
