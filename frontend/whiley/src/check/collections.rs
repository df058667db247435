//! Checks expressions that build arrays, records, tuples, sets and maps, or take them apart.

use super::expressions::Hint;
use super::{Checker, is_unknown, literal, spoilt};
use crate::syntax::ast::{self, ExprKind as Syntax, Ident, TypeExpr};
use wy_why_core::codes;
use wy_why_core::program::{BinaryOp, Expr, ExprKind, Literal, UnaryOp};
use wy_why_core::source::Span;
use wy_why_core::types::Type;

/// The type of what going over a collection gives.
fn item_of(shape: &Type) -> Option<Type> {
    match shape {
        Type::Array(item) | Type::Set(item) => Some((**item).clone()),
        Type::Map(key, value) => Some(Type::tuple(vec![(**key).clone(), (**value).clone()])),
        Type::String => Some(Type::Char),
        _ => None,
    }
}

/// The types of an index and of what is found there.
pub fn entry_of(shape: &Type) -> Option<(Type, Type)> {
    match shape {
        Type::Array(_) | Type::String => Some((Type::Int, item_of(shape)?)),
        Type::Map(key, value) => Some(((**key).clone(), (**value).clone())),
        _ => None,
    }
}

impl Checker<'_> {
    pub(super) fn collection(&mut self, expr: &ast::Expr, hint: Hint<'_>) -> Expr {
        let span = expr.span;
        let (kind, ty) = match &expr.kind {
            Syntax::Array(items) => {
                let (items, item) = self.items(items.iter(), self.part_hint(hint, item_of));
                (ExprKind::Array(items), Type::array(item))
            }
            Syntax::Set(items) => {
                let (items, item) = self.items(items.iter(), self.part_hint(hint, item_of));
                (ExprKind::Set(items), Type::Set(item.into()))
            }
            Syntax::Map(entries) => {
                let key_hint = self.part_hint(hint, |shape| Some(entry_of(shape)?.0));
                let (keys, key) = self.items(entries.iter().map(|entry| &entry.0), key_hint);
                let value_hint = self.part_hint(hint, |shape| Some(entry_of(shape)?.1));
                let (values, value) = self.items(entries.iter().map(|entry| &entry.1), value_hint);
                (ExprKind::Map(keys.into_iter().zip(values).collect()), Type::Map(key.into(), value.into()))
            }
            Syntax::Repeat(item, length) => {
                let item = Box::new(self.part(item, self.part_hint(hint, item_of).as_ref()));
                let ty = Type::array(item.ty.clone());
                (ExprKind::Repeat { item, length: Box::new(self.check(length, &Type::Int)) }, ty)
            }
            Syntax::Range(..) if !self.scope.rules.has_range_values => {
                return self.error(codes::EXPECTED_TERM, span, "a range stands only after `in`");
            }
            Syntax::Range(start, end) => {
                let [start, end] = [start, end].map(|bound| Box::new(self.check(bound, &Type::Int)));
                (ExprKind::Range { start, end }, Type::array(Type::Int))
            }
            Syntax::Tuple(items) => self.tuple(items, hint),
            Syntax::Record(None, fields) => return self.record(fields, hint, span),
            Syntax::Record(Some(name), fields) => return self.named_record(name, fields, hint, span),
            Syntax::Length(operand) => {
                let operand = self.value(operand, None);
                self.item_type(&operand);
                (ExprKind::Unary(UnaryOp::Length, Box::new(operand)), Type::Int)
            }
            Syntax::Index(collection, index) => {
                let collection = Box::new(self.value(collection, None));
                let (key, item) = self.entry_type(&collection);
                (ExprKind::Index { collection, index: Box::new(self.check(index, &key)) }, item)
            }
            Syntax::Slice(sequence, start, end) => return self.slice(sequence, start.as_deref(), end.as_deref(), span),
            Syntax::WithItem(collection, index, item) => return self.with_item(collection, index, item, hint, span),
            Syntax::WithField(record, field, value) => return self.with_field(record, field, value, hint, span),
            Syntax::Comprehension(item, clauses) => self.comprehension(item, clauses),
            _ => return spoilt(span),
        };
        Expr { kind, ty: self.bounded(ty, span), span }
    }

    fn part_hint(&self, hint: Hint<'_>, part: impl Fn(&Type) -> Option<Type>) -> Option<Type> {
        Some(Type::union(self.hinted(hint, part))).filter(|ty| *ty != Type::Void)
    }

    /// A part of a literal. Converting it here spares converting the whole later.
    fn part(&mut self, expr: &ast::Expr, hint: Hint<'_>) -> Expr {
        let value = self.value(expr, hint);
        match hint {
            Some(hint) if self.needs_adapting(&value, hint) => self.coerce(value, hint),
            _ => Expr { ty: self.refined_for(&value, hint), ..value },
        }
    }

    fn items<'e>(&mut self, items: impl Iterator<Item = &'e ast::Expr>, hint: Option<Type>) -> (Vec<Expr>, Type) {
        let items: Vec<Expr> = items.map(|item| self.part(item, hint.as_ref())).collect();
        let ty = self.program.join(items.iter().map(|item| item.ty.clone()));
        (items, ty)
    }

    fn tuple(&mut self, items: &[ast::Expr], hint: Hint<'_>) -> (ExprKind, Type) {
        let component = |(at, item)| {
            let hint = self.part_hint(hint, |shape| match shape {
                Type::Tuple(types) if types.len() == items.len() => types.get(at).cloned(),
                _ => None,
            });
            self.part(item, hint.as_ref())
        };
        let items: Vec<Expr> = items.iter().enumerate().map(component).collect();
        let ty = Type::tuple(items.iter().map(|item| item.ty.clone()).collect());
        (ExprKind::Tuple(items), ty)
    }

    fn record(&mut self, fields: &[(Ident, ast::Expr)], hint: Hint<'_>, span: Span) -> Expr {
        if !self.are_distinct(fields.iter().map(|(name, _)| name)) {
            return spoilt(span);
        }
        let hints = self.hinted(hint, |shape| match shape {
            Type::Record(record) if record.open || record.fields.len() == fields.len() => Some(record.clone()),
            _ => None,
        });
        let field = |(name, value): &(Ident, ast::Expr)| {
            let hint = Type::union(hints.iter().filter_map(|record| record.field(&name.name).cloned()));
            (name.name.clone(), self.part(value, Some(&hint).filter(|ty| **ty != Type::Void)))
        };
        let fields: Vec<_> = fields.iter().map(field).collect();
        let ty = Type::record(fields.iter().map(|(name, value)| (name.clone(), value.ty.clone())).collect(), false);
        Expr { kind: ExprKind::Record(fields), ty: self.bounded(ty, span), span }
    }

    /// `Point{x: 1}` is a cast. A generic type's arguments may be left to the context.
    fn named_record(&mut self, name: &TypeExpr, fields: &[(Ident, ast::Expr)], hint: Hint<'_>, span: Span) -> Expr {
        if let ast::TypeKind::Named(path, arguments) = &name.kind
            && let Some(id) = self.find_type(path)
            && arguments.len() < self.program[id].header.type_parameters.len()
            && arguments.is_empty()
        {
            self.scope.guesses += 1;
            let members = hint.map(|hint| self.program.members(hint)).unwrap_or_default();
            let instance = members.into_iter().find(|member| matches!(member, Type::Named(other, _) if *other == id));
            let record = self.record(fields, instance.as_ref().or(hint), span);
            let ty = instance.unwrap_or_else(|| self.instance_for(id, &record.ty));
            return Expr { kind: ExprKind::Cast(Box::new(self.coerce(record, &ty))), ty, span };
        }
        let named = self.resolve(name);
        // In `new Node{..}`, the name may be that of the reference.
        let ty = match &self.program.shapes(&named)[..] {
            [Type::Reference(cell)] => (**cell).clone(),
            _ => named,
        };
        let record = self.record(fields, Some(&ty), span);
        Expr { kind: ExprKind::Cast(Box::new(self.coerce(record, &ty))), ty, span }
    }

    pub(super) fn item_type(&mut self, collection: &Expr) -> Type {
        self.look_inside(&collection.ty, collection.span);
        let wanted = self.scope.rules.iterable;
        let item = self.program.part_of(&collection.ty, item_of);
        item.unwrap_or_else(|| self.expected(codes::NOT_A_SUBTYPE, wanted, &collection.ty, collection.span).ty)
    }

    fn entry_type(&mut self, collection: &Expr) -> (Type, Type) {
        self.look_inside(&collection.ty, collection.span);
        let key = self.program.part_of(&collection.ty, |shape| Some(entry_of(shape)?.0));
        let item = self.program.part_of(&collection.ty, |shape| Some(entry_of(shape)?.1));
        let entry = key.map(|key| if key == Type::Void { Type::Any } else { key }).zip(item);
        entry.unwrap_or_else(|| {
            let wanted = self.scope.rules.indexable;
            let unknown = self.expected(codes::NOT_A_SUBTYPE, wanted, &collection.ty, collection.span).ty;
            (unknown.clone(), unknown)
        })
    }

    fn slice(&mut self, sequence: &ast::Expr, start: Option<&ast::Expr>, end: Option<&ast::Expr>, span: Span) -> Expr {
        let sequence = self.value(sequence, None);
        let shape = |shape: &Type| matches!(shape, Type::Array(_) | Type::String).then(|| shape.clone());
        let Some(ty) = self.program.part_of(&sequence.ty, shape) else {
            return self.expected(codes::NOT_A_SUBTYPE, "a list or a string", &sequence.ty, sequence.span);
        };
        let start =
            Box::new(start.map_or(literal(Literal::Int(0.into()), span), |start| self.check(start, &Type::Int)));
        if let Some(end) = end {
            let end = Box::new(self.check(end, &Type::Int));
            return Expr { kind: ExprKind::Slice { sequence: Box::new(sequence), start, end }, ty, span };
        }
        let local = self.scope.temporary("sequence", ty.clone(), sequence.span);
        let whole = Box::new(self.scope.read(local, sequence.span));
        let end = Box::new(Expr { kind: ExprKind::Unary(UnaryOp::Length, whole.clone()), ty: Type::Int, span });
        let body = Box::new(Expr { kind: ExprKind::Slice { sequence: whole, start, end }, ty: ty.clone(), span });
        Expr { kind: ExprKind::Let { local, value: Box::new(sequence), body }, ty, span }
    }

    fn with_item(
        &mut self,
        collection: &ast::Expr,
        index: &ast::Expr,
        item: &ast::Expr,
        hint: Hint<'_>,
        span: Span,
    ) -> Expr {
        let collection = self.value(collection, hint);
        let array_item = |shape: &Type| if let Type::Array(item) = shape { Some((**item).clone()) } else { None };
        let Some(old) = self.program.part_of(&collection.ty, array_item) else {
            return self.expected(codes::NOT_A_SUBTYPE, "an array", &collection.ty, collection.span);
        };
        let (index, item) =
            (self.check(index, &Type::Int), self.replacement(item, &old, self.part_hint(hint, item_of)));
        let ty = Type::array(self.program.join([old, item.ty.clone()]));
        let kind =
            ExprKind::WithItem { collection: Box::new(collection), index: Box::new(index), item: Box::new(item) };
        Expr { kind, ty, span }
    }

    /// A new part must fit the old part's type, or the type that the context allows there.
    fn replacement(&mut self, value: &ast::Expr, old: &Type, hint: Option<Type>) -> Expr {
        let wanted = hint.filter(|hint| self.program.is_subtype(old, hint)).unwrap_or_else(|| old.clone());
        self.check(value, &wanted)
    }

    fn with_field(&mut self, record: &ast::Expr, field: &Ident, value: &ast::Expr, hint: Hint<'_>, span: Span) -> Expr {
        let record = self.value(record, hint);
        let Some(old) = self.program.field_type(&record.ty, &field.name) else {
            let codes =
                if hint.is_some() { [codes::NOT_A_SUBTYPE; 2] } else { [codes::EXPECTED_RECORD, codes::NO_SUCH_FIELD] };
            return self.missing_field(&record.ty, record.span, field, codes);
        };
        let hint = self.part_hint(hint, |shape| self.program.field_type(shape, &field.name));
        let value = self.replacement(value, &old, hint);
        let updated = |shape: &Type| {
            let Type::Record(record) = shape else { return None };
            Some(
                record
                    .with_field(&field.name, self.program.join([record.field(&field.name)?.clone(), value.ty.clone()])),
            )
        };
        let ty = self.program.part_of(&record.ty, updated).filter(|ty| !is_unknown(ty)).unwrap_or_else(super::unknown);
        Expr {
            kind: ExprKind::WithField { record: Box::new(record), field: field.name.clone(), value: Box::new(value) },
            ty,
            span,
        }
    }

    /// `x in xs` is a source where `x` is a new name, and otherwise a filter.
    fn comprehension(&mut self, item: &ast::Expr, clauses: &[ast::Expr]) -> (ExprKind, Type) {
        let before = self.scope.flow.clone();
        let comprehension = self.in_block(|checker| {
            let (mut sources, mut filters) = (Vec::new(), Vec::new());
            for clause in clauses {
                if let Syntax::Binary(BinaryOp::Member, name, collection) = &clause.kind
                    && let Some(name) = name.ident()
                    && (sources.is_empty() || checker.scope.binding(&name.name).is_none())
                {
                    let (domain, item) = checker.domain(collection);
                    sources.push((checker.declare(name, item), domain));
                } else {
                    filters.push(clause);
                }
            }
            let filters: Vec<Expr> = filters.into_iter().map(|filter| checker.established(filter)).collect();
            let filter = filters.into_iter().reduce(|a, b| Expr {
                span: a.span.to(b.span),
                kind: ExprKind::Binary(BinaryOp::And, Box::new(a), Box::new(b)),
                ty: Type::Bool,
            });
            let item = Box::new(checker.value(item, None));
            let ty = Type::Set(item.ty.clone().into());
            (ExprKind::Comprehension { item, sources, filter: filter.map(Box::new) }, ty)
        });
        self.scope.flow = before;
        comprehension
    }
}
