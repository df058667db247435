//! Checks expressions. A hint is the type that the context would like: it steers choices, and is never enforced.

use super::names::{Category, nearest};
use super::scope::{Binding, Effect, State};
use super::{Checker, is_unknown, literal, spoilt};
use crate::syntax::ast::{self, ExprKind as Syntax, Ident, Path, Prefix};
use wy_why_core::diagnostic::{Code, Diagnostic};
use wy_why_core::program::{BinaryOp, Expr, ExprKind, Literal, LocalId, StaticId};
use wy_why_core::source::Span;
use wy_why_core::types::Type;
use wy_why_core::{codes, limits, stack};

pub type Hint<'a> = Option<&'a Type>;

impl Checker<'_> {
    /// An expression whose value must fit `wanted`.
    pub(super) fn check(&mut self, expr: &ast::Expr, wanted: &Type) -> Expr {
        let value = self.value(expr, Some(wanted));
        self.coerce(value, wanted)
    }

    /// An expression that must have a value.
    pub(super) fn value(&mut self, expr: &ast::Expr, hint: Hint<'_>) -> Expr {
        let checked = self.expression(expr, hint);
        if self.returns_nothing(&checked) {
            return self.error(codes::NOT_A_SUBTYPE, expr.span, "expected a value, but this call returns nothing");
        }
        checked
    }

    pub(super) fn returns_nothing(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Call { callee, .. } => self.program[*callee].results.is_empty(),
            ExprKind::Apply { .. } => expr.ty == Type::Void,
            _ => false,
        }
    }

    pub(super) fn expression(&mut self, expr: &ast::Expr, hint: Hint<'_>) -> Expr {
        let span = expr.span;
        self.scope.retries += usize::from(self.scope.retrying);
        if self.scope.retries > limits::RETRIES {
            return spoilt(span);
        }
        // The parser bounds each expression, but a classic constant is checked inside the first that needs it.
        if self.depth > 2 * limits::CHAIN {
            return self.report(limits::exceeded(span, "constants depend on later ones too deeply", 2 * limits::CHAIN));
        }
        self.depth += 1;
        let checked = stack::with_room(|| self.by_kind(expr, hint));
        self.depth -= 1;
        Expr { span, ..checked }
    }

    fn by_kind(&mut self, expr: &ast::Expr, hint: Hint<'_>) -> Expr {
        let span = expr.span;
        match &expr.kind {
            Syntax::Literal(value) => self.literal(value, span),
            Syntax::Name(path) => self.variable(path),
            Syntax::Field(whole, field) => match self.qualified_name(expr) {
                Some(path) => self.variable(&path),
                None => {
                    let whole = self.value(whole, None);
                    self.field(whole, field, [codes::NOT_A_SUBTYPE; 2])
                }
            },
            _ if self.is_test(expr) => self.test_as_value(expr),
            Syntax::Prefix(Prefix::Deref, reference) => self.dereference(reference, span),
            Syntax::Prefix(Prefix::New, value) => self.allocate(value, hint, span),
            Syntax::Prefix(Prefix::Cast(ty), operand) => self.cast(ty, operand, span),
            Syntax::Prefix(prefix, operand) => self.unary(prefix, operand, span),
            Syntax::Binary(BinaryOp::Iff, left, right) => self.equivalence(left, right, span),
            Syntax::Binary(operator, left, right) => self.binary(*operator, left, right, span),
            Syntax::Quantifier(kind, bindings, body) => self.quantifier(*kind, bindings, body, span),
            Syntax::Call(call) => self.call(call, hint, span),
            Syntax::Address(address) => self.address(address, hint, span),
            Syntax::Lambda(parameters, body) => self.lambda(parameters, body, hint, span),
            Syntax::Fresh(operand) => self.fresh(operand, span),
            _ => self.collection(expr, hint),
        }
    }

    fn literal(&self, value: &Literal, span: Span) -> Expr {
        let code_point = |character: char| literal(Literal::Int(u32::from(character).into()), span);
        match value {
            Literal::Char(character) if !self.scope.rules.has_text => code_point(*character),
            Literal::String(text) if !self.scope.rules.has_text => {
                Expr { kind: ExprKind::Array(text.chars().map(code_point).collect()), ty: Type::array(Type::Int), span }
            }
            _ => literal(value.clone(), span),
        }
    }

    /// The declaration that an expression names, if it is a name and no variable hides it.
    pub(super) fn qualified_name(&self, expr: &ast::Expr) -> Option<Path> {
        let path = match &expr.kind {
            Syntax::Name(path) => path.clone(),
            Syntax::Field(..) if self.scope.rules.dots_qualify => expr.dotted_path()?,
            _ => return None,
        };
        let Some(first) = path.qualifier.first().filter(|_| self.scope.rules.dots_qualify) else {
            return path.simple().is_none_or(|ident| self.scope.binding(&ident.name).is_none()).then_some(path);
        };
        let is_value = self.scope.binding(&first.name).is_some() || self.find_static(&first.clone().into()).is_some();
        let qualifier: Vec<_> = path.qualifier.iter().map(|ident| ident.name.clone()).collect();
        (!is_value && self.modules[&self.scope.file].qualified.contains_key(&qualifier)).then_some(path)
    }

    fn variable(&mut self, path: &Path) -> Expr {
        let span = path.span();
        let value = match path.simple().and_then(|ident| self.scope.binding(&ident.name)).cloned() {
            Some(Binding::Local(id)) => {
                self.require_assigned(id, span);
                self.scope.read(id, span)
            }
            Some(Binding::Part(part)) => *part,
            None => match self.find_static(path) {
                Some(id) => Expr { kind: ExprKind::Static(id), ty: self.use_static(id, span), span },
                None => {
                    self.unresolved(path, Category::Value);
                    spoilt(span)
                }
            },
        };
        self.narrowed(value)
    }

    pub(super) fn require_assigned(&mut self, id: LocalId, span: Span) {
        if self.scope.flow.unassigned.contains(&id) && !self.scope.flow.unreachable {
            let local = self.scope.local(id);
            let error =
                Diagnostic::new(codes::UNINITIALISED, span, format!("`{}` may not have a value yet", local.name));
            self.errors.push(error.with_related(local.span, "declared here without one"));
        }
    }

    pub(super) fn use_static(&mut self, id: StaticId, span: Span) -> Type {
        // Older libraries declare constants without `final`, and use them in pure code.
        let is_shared = self.static_syntax[id.0 as usize].has("public") && self.scope.powers.state == State::HeapRead;
        match (self.program[id].is_final, self.scope.powers.state < State::Read && (is_shared || self.is_library())) {
            (true, _) => {}
            (false, true) => self.presumed_final.push((id, span)),
            (false, false) => self.perform(Effect::UseStatic, span),
        }
        let header = &self.program[id].header;
        self.use_declaration(&header.name.clone(), header.is_unsafe, span);
        self.static_type(id)
    }

    /// The compiler's codes for a value that is no record, and for a missing field, depend on what is done with it.
    pub(super) fn field(&mut self, whole: Expr, field: &Ident, codes: [Code; 2]) -> Expr {
        let span = whole.span.to(field.span);
        self.look_inside(&whole.ty, whole.span);
        match self.program.field_type(&whole.ty, &field.name) {
            Some(ty) => self.narrowed(Expr { kind: ExprKind::Field(Box::new(whole), field.name.clone()), ty, span }),
            None => self.missing_field(&whole.ty, whole.span, field, codes),
        }
    }

    pub(super) fn missing_field(&mut self, ty: &Type, span: Span, field: &Ident, codes: [Code; 2]) -> Expr {
        if is_unknown(ty) {
            return spoilt(span);
        }
        let shapes = self.program.shapes(ty);
        let records: Vec<_> =
            shapes.iter().filter_map(|it| if let Type::Record(it) = it { Some(it) } else { None }).collect();
        let mut error = if records.len() == shapes.len() {
            Diagnostic::new(codes[1], field.span, format!("{} has no field `{}`", self.show(ty), field.name))
        } else {
            Diagnostic::new(codes[0], span, format!("expected a record, found {}", self.show(ty)))
        };
        error.notes.extend(if records.iter().any(|record| record.field(&field.name).is_some()) {
            Some("only some of its alternatives have that field: test with `is` first".into())
        } else if shapes.iter().all(|shape| matches!(shape, Type::Reference(_))) {
            Some(format!("write `->{}` to reach a field through a reference", field.name))
        } else {
            nearest(&field.name, records.iter().flat_map(|record| &record.fields).map(|(name, _)| &**name))
        });
        self.report(error)
    }

    fn dereference(&mut self, reference: &ast::Expr, span: Span) -> Expr {
        if let Some(regrouped) = self.dereference_first(reference, span) {
            return self.expression(&regrouped, None);
        }
        let reference = self.value(reference, None);
        let cell = |shape: &Type| if let Type::Reference(cell) = shape { Some((**cell).clone()) } else { None };
        let Some(ty) = self.program.part_of(&reference.ty, cell) else {
            return self.expected(codes::NOT_A_SUBTYPE, "a reference", &reference.ty, reference.span);
        };
        self.perform(Effect::Dereference, span);
        Expr { kind: ExprKind::Deref(Box::new(reference)), ty, span }
    }

    /// Reads `*p[i]` and `*p.f` as `(*p)[i]` and `(*p).f` where `p` is a reference, since nothing else makes sense.
    pub(super) fn dereference_first(&self, operand: &ast::Expr, span: Span) -> Option<ast::Expr> {
        let inner = |whole: &ast::Expr| {
            let Some(Binding::Local(id)) = whole.ident().and_then(|ident| self.scope.binding(&ident.name)) else {
                return self.dereference_first(whole, span).map(Box::new);
            };
            let shapes = self.program.shapes(&self.narrowed(self.scope.read(*id, span)).ty);
            let kind = Syntax::Prefix(Prefix::Deref, Box::new(whole.clone()));
            matches!(shapes[..], [Type::Reference(_)]).then(|| Box::new(ast::Expr { kind, span: whole.span }))
        };
        let kind = match &operand.kind {
            Syntax::Field(whole, field) => Syntax::Field(inner(whole)?, field.clone()),
            Syntax::Index(whole, index) => Syntax::Index(inner(whole)?, index.clone()),
            _ => return None,
        };
        Some(ast::Expr { kind, span })
    }

    fn allocate(&mut self, value: &ast::Expr, hint: Hint<'_>, span: Span) -> Expr {
        self.perform(Effect::Allocate, span);
        self.scope.guesses += 1;
        let cells =
            self.hinted(hint, |shape| if let Type::Reference(cell) = shape { Some((**cell).clone()) } else { None });
        let value = self.value(value, Some(&Type::union(cells.clone())).filter(|_| !cells.is_empty()));
        let best = cells.iter().filter_map(|cell| Some((self.fit(&value, cell)?, *cell != value.ty, cell))).min();
        let cell = best.map_or_else(|| value.ty.clone(), |(.., cell)| cell.clone());
        let value = self.coerce(value, &cell);
        Expr { kind: ExprKind::New(Box::new(value)), ty: Type::Reference(cell.into()), span }
    }

    /// One part of each alternative of the hint that has it.
    pub(super) fn hinted<T>(&self, hint: Hint<'_>, part: impl Fn(&Type) -> Option<T>) -> Vec<T> {
        hint.map_or_else(Vec::new, |hint| self.program.shapes(hint).iter().filter_map(part).collect())
    }

    pub(super) fn old(&mut self, operand: &ast::Expr, hint: Hint<'_>, span: Span) -> Expr {
        if !self.has_two_states("old", span) {
            return spoilt(span);
        }
        let operand = self.value(operand, hint);
        Expr { ty: operand.ty.clone(), kind: ExprKind::Old(Box::new(operand)), span }
    }

    fn fresh(&mut self, operand: &ast::Expr, span: Span) -> Expr {
        self.has_two_states("fresh", span);
        let operand = self.value(operand, None);
        let may_be_reference = |shape: &Type| matches!(shape, Type::Reference(_) | Type::Any | Type::Variable(_));
        if !self.program.shapes(&operand.ty).iter().any(may_be_reference) {
            self.expected(codes::EXPECTED_REFERENCE, "a reference", &operand.ty, operand.span);
        }
        Expr { kind: ExprKind::Fresh(Box::new(operand)), ty: Type::Bool, span }
    }

    fn has_two_states(&mut self, word: &str, span: Span) -> bool {
        if !self.scope.powers.two_states {
            let error = Diagnostic::new(codes::OLD_IN_ONE_STATE, span, format!("`{word}` needs an earlier state"));
            self.report(error.with_note("only a variant, and a method's `ensures` and loop invariants, have one"));
        }
        self.scope.powers.two_states
    }
}
