//! Checks assignments and the places that they store into.

use super::collections::entry_of;
use super::flow::Access;
use super::names::Category;
use super::scope::{Binding, Effect};
use super::{Checker, is_unknown, unknown};
use crate::syntax::ast::{self, ExprKind as Syntax, Path, Prefix};
use wy_why_core::codes;
use wy_why_core::diagnostic::{Code, Diagnostic};
use wy_why_core::program::{BinaryOp, Expr, ExprKind, LocalId, Place, PlaceKind, StmtKind, UnaryOp};
use wy_why_core::source::Span;
use wy_why_core::types::Type;

/// A place, with the type that a value must have to go there.
pub struct Target {
    pub place: Place,
    pub slot: Type,
}

impl Target {
    fn new(kind: PlaceKind, slot: Type, span: Span) -> Target {
        Target { place: Place { kind, ty: slot.clone(), span }, slot }
    }

    fn spoilt(span: Span) -> Target {
        Target::new(PlaceKind::Tuple(Vec::new()), unknown(), span)
    }

    pub fn tuple(parts: Vec<Target>, span: Span) -> Target {
        let (places, slots): (Vec<_>, Vec<_>) = parts.into_iter().map(|part| (part.place, part.slot)).unzip();
        Target::new(PlaceKind::Tuple(places), Type::tuple(slots), span)
    }
}

/// The variable and fields that a place is, if it is just that.
pub(super) fn access_of(place: &Place) -> Option<Access> {
    match &place.kind {
        PlaceKind::Local(id) => Some(Access::local(*id)),
        PlaceKind::Field(whole, name) => Some(access_of(whole)?.field(name)),
        _ => None,
    }
}

impl Checker<'_> {
    pub(super) fn assignment(&mut self, targets: &ast::Expr, values: &ast::Expr) -> Vec<StmtKind> {
        match (&targets.kind, &values.kind) {
            (Syntax::Tuple(targets), Syntax::Tuple(values)) if targets.len() == values.len() => {
                vec![StmtKind::Assign(self.simultaneous(targets, values))]
            }
            (Syntax::Binary(BinaryOp::Divide, numerator, denominator), _) if self.scope.rules.has_reals => {
                let value = self.check(values, &Type::Real);
                self.split_rational([numerator, denominator], value, |checker, part| checker.target(part))
            }
            _ => {
                let target = self.target(targets);
                let value = self.value(values, Some(&target.slot));
                vec![StmtKind::Assign(vec![self.store(target, value)])]
            }
        }
    }

    /// All the values are read before any store, and each target is found after the stores to its left.
    fn simultaneous(&mut self, targets: &[ast::Expr], values: &[ast::Expr]) -> Vec<(Place, Expr)> {
        let value = |(target, value)| {
            let (target, _) = self.retry(|checker| checker.target(target));
            let value = self.value(value, Some(&target.slot));
            Expr { ty: self.refined_for(&value, Some(&target.slot)), ..value }
        };
        let values: Vec<Expr> = targets.iter().zip(values).map(value).collect();
        let store = |(target, value): (&ast::Expr, Expr)| {
            let target = self.target(target);
            // Facts about the value's variables may be of stores that have happened since it was read.
            let flow = std::mem::take(&mut self.scope.flow);
            let value = self.fitted(&target, value);
            self.scope.flow = flow;
            self.store(target, value)
        };
        let pairs: Vec<(Place, Expr)> = targets.iter().zip(values).map(store).collect();
        self.doubt_stored_twice(&pairs);
        pairs
    }

    /// The denominator's target is found after the numerator is stored, since that may change the type of a variable.
    pub(super) fn split_rational<T>(
        &mut self,
        targets: impl IntoIterator<Item = T>,
        value: Expr,
        find: impl Fn(&mut Self, T) -> Target,
    ) -> Vec<StmtKind> {
        let (local, span) = (self.scope.temporary("rational", Type::Real, value.span), value.span);
        let store = |(target, operator)| {
            let target = find(self, target);
            let part = ExprKind::Unary(operator, Box::new(self.scope.read(local, span)));
            self.store(target, Expr { kind: part, ty: Type::Int, span })
        };
        let stores: Vec<_> = targets.into_iter().zip([UnaryOp::Numerator, UnaryOp::Denominator]).map(store).collect();
        self.doubt_stored_twice(&stores);
        vec![StmtKind::Declare(local, Some(value)), StmtKind::Assign(stores)]
    }

    pub(super) fn store(&mut self, target: Target, value: Expr) -> (Place, Expr) {
        let value = self.fitted(&target, value);
        match self.retyped(&target, &value) {
            Some((local, ty)) => {
                let declared = &mut self.scope.locals[local.0 as usize].ty;
                if !self.program.is_subtype(&ty, declared) {
                    *declared = self.program.join([declared.clone(), ty.clone()]);
                }
                self.assigned(local, &ty);
            }
            None => self.stored(&target.place, &value.ty),
        }
        (target.place, value)
    }

    fn fitted(&mut self, target: &Target, value: Expr) -> Expr {
        if self.retyped(target, &value).is_some() {
            return value;
        }
        if target.slot == Type::Void && target.place.container().is_some() && !is_unknown(&value.ty) {
            let message =
                format!("not every alternative of this variable's type can take {} here", self.show(&value.ty));
            return self.error(codes::NOT_A_SUBTYPE, value.span, message);
        }
        self.coerce(value, &target.slot)
    }

    /// In the classic dialect a store into a part changes the variable's type, within its declared type.
    fn retyped(&self, target: &Target, value: &Expr) -> Option<(LocalId, Type)> {
        if !self.scope.follows_values {
            return None;
        }
        let (mut place, mut ty) = (&target.place, value.ty.clone());
        place.container()?;
        while let Some(whole) = place.container() {
            let with_part = |shape: &Type| match (&place.kind, shape) {
                (PlaceKind::Field(_, name), Type::Record(record)) => Some(record.with_field(name, ty.clone())),
                (PlaceKind::Index(..), Type::Array(item)) => {
                    Some(Type::array(self.program.join([(**item).clone(), ty.clone()])))
                }
                (PlaceKind::Index(_, index), Type::Map(key, item)) => Some(Type::Map(
                    self.program.join([(**key).clone(), index.ty.clone()]).into(),
                    self.program.join([(**item).clone(), ty.clone()]).into(),
                )),
                (PlaceKind::Index(..), Type::String) if self.program.is_subtype(&ty, &Type::Char) => Some(Type::String),
                _ => None,
            };
            (place, ty) = (whole, self.program.part_of(&whole.ty, with_part)?);
        }
        let PlaceKind::Local(id) = place.kind else { return None };
        let declared = &self.scope.local(id).ty;
        // A union of collections takes any item that one of them takes, and may then be none of them. The local's type
        // can grow for that if it promises nothing else, and no earlier code can run again.
        let can_grow = || {
            self.program.is_subtype(&value.ty, &target.place.ty)
                && self.program.shapes(declared).len() > 1
                && !self.program.is_left_by_stores(declared)
                && !self.scope.settled.contains(&id)
                && self.scope.loop_depth() == 0
                && id.0 as usize >= self.scope.signature_locals
        };
        (self.program.is_subtype(&ty, declared) || can_grow()).then_some((id, ty))
    }

    /// Updates the flow after a store.
    fn stored(&mut self, place: &Place, value: &Type) {
        match &place.kind {
            PlaceKind::Local(id) => {
                self.check_final(*id, place.span);
                self.assigned(*id, value);
            }
            PlaceKind::Tuple(places) => {
                for (at, place) in places.iter().enumerate() {
                    let item =
                        |shape: &Type| if let Type::Tuple(items) = shape { items.get(at).cloned() } else { None };
                    self.stored(place, &self.program.part_of(value, item).unwrap_or_else(unknown));
                }
            }
            _ => self.stored_into_part(place, value),
        }
    }

    fn check_final(&mut self, id: LocalId, span: Span) {
        let Some(&depth) = self.scope.finals.get(&id) else { return };
        if !self.scope.flow.blank_finals.contains(&id) || depth < self.scope.loop_depth() {
            let local = self.scope.local(id);
            self.final_reassigned(&local.name.clone(), local.span, span);
        }
    }

    fn final_reassigned(&mut self, name: &str, declared: Span, span: Span) {
        let error =
            Diagnostic::new(codes::FINAL_REASSIGNED, span, format!("`{name}` is final, and may have a value already"));
        self.report(error.with_related(declared, "declared here"));
    }

    pub(super) fn local_target(&self, id: LocalId, span: Span) -> Target {
        let current = self.narrowed(self.scope.read(id, span)).ty;
        Target { place: Place { kind: PlaceKind::Local(id), ty: current, span }, slot: self.scope.local(id).ty.clone() }
    }

    fn target(&mut self, expr: &ast::Expr) -> Target {
        let Syntax::Tuple(parts) = &expr.kind else {
            let target = self.place(expr);
            if let PlaceKind::Cell(_) = target.place.kind {
                self.check_whole_cell(&target.slot, expr.span);
            }
            return target;
        };
        let parts = self.in_turn(parts);
        let wholes: Vec<Access> = parts.iter().filter_map(|part| access_of(&part.place)).collect();
        for part in &parts {
            let outers = std::iter::successors(part.place.container(), |place| place.container()).filter_map(access_of);
            if outers.into_iter().any(|outer| wholes.contains(&outer) && self.scope.flow.below(&outer).next().is_some())
            {
                self.error(codes::BAD_TARGET, part.place.span, "this is part of another target of the same assignment");
            }
        }
        Target::tuple(parts, expr.span)
    }

    /// Targets that share one value. Each is found after the stores to its left, which the value does not see.
    fn in_turn(&mut self, parts: &[ast::Expr]) -> Vec<Target> {
        let before = self.scope.flow.clone();
        let find = |part| {
            let target = self.target(part);
            self.stored(&target.place, &target.slot);
            target
        };
        let targets = parts.iter().map(find).collect();
        self.scope.flow = before;
        targets
    }

    fn check_whole_cell(&mut self, cell: &Type, span: Span) {
        let reason = match &self.program.shapes(cell)[..] {
            _ if self.program.may_hide_fields(cell) => "an open record may have further fields: store into each field",
            [Type::Array(_)] if !self.scope.rules.replaces_arrays_in_cells => {
                "an array's size is not fixed: store into its items, or keep it in a record"
            }
            _ => return,
        };
        let message = format!("a cell of {} cannot be replaced as a whole", self.show(cell));
        self.report(Diagnostic::new(codes::DYNAMICALLY_SIZED, span, message).with_note(reason));
    }

    fn place(&mut self, expr: &ast::Expr) -> Target {
        let span = expr.span;
        if let Some(path) = self.qualified_name(expr) {
            return self.static_target(&path);
        }
        match &expr.kind {
            Syntax::Name(path) => match self.scope.binding(&path.last.name) {
                Some(Binding::Local(id)) => self.local_target(*id, span),
                _ => self.wrong_target(codes::BAD_TARGET, span, "this name cannot be assigned"),
            },
            Syntax::Prefix(Prefix::Deref, reference) => match self.dereference_first(reference, span) {
                Some(regrouped) => self.place(&regrouped),
                None => self.cell_target(reference, span),
            },
            Syntax::Field(whole, field) => self.field_target(whole, field, span),
            Syntax::Index(whole, index) => self.item_target(whole, index, span),
            _ => self.wrong_target(
                codes::NOT_A_TARGET,
                span,
                "only a variable, a cell, or a field or item of one can be assigned",
            ),
        }
    }

    fn wrong_target(&mut self, code: Code, span: Span, message: &str) -> Target {
        self.error(code, span, message);
        Target::spoilt(span)
    }

    fn wrong_kind(&mut self, code: Code, wanted: &str, ty: &Type, span: Span) -> Target {
        self.expected(code, &format!("one {wanted} type to store into"), ty, span);
        Target::spoilt(span)
    }

    fn static_target(&mut self, path: &Path) -> Target {
        let span = path.span();
        let Some(id) = self.find_static(path) else {
            self.unresolved(path, Category::Value);
            return Target::spoilt(span);
        };
        if self.program[id].is_final {
            self.final_reassigned(&path.last.name, self.program[id].header.span, span);
        }
        Target::new(PlaceKind::Static(id), self.use_static(id, span), span)
    }

    fn cell_target(&mut self, reference: &ast::Expr, span: Span) -> Target {
        let reference = self.value(reference, None);
        let Some(Type::Reference(cell)) = self.single_shape(&reference.ty) else {
            return self.wrong_kind(codes::EXPECTED_REFERENCE, "reference", &reference.ty, reference.span);
        };
        self.perform(Effect::Dereference, span);
        Target::new(PlaceKind::Cell(reference), (*cell).clone(), span)
    }

    /// The shape of a type whose alternatives are all the same but for their names.
    fn single_shape(&self, ty: &Type) -> Option<Type> {
        let shapes = self.program.shapes(ty);
        let same = |a: &Type, b: &Type| self.program.is_subtype(a, b) && self.program.is_subtype(b, a);
        shapes.first().filter(|first| shapes.iter().all(|other| same(first, other))).cloned()
    }

    /// A place of which only a part is stored into, so that the rest must be there already.
    fn whole(&mut self, expr: &ast::Expr) -> Place {
        let place = self.place(expr).place;
        self.look_inside(&place.ty, place.span);
        if let PlaceKind::Local(id) = place.kind {
            self.require_assigned(id, place.span);
            if self.scope.finals.contains_key(&id) {
                let local = self.scope.local(id);
                self.final_reassigned(&local.name.clone(), local.span, place.span);
            }
        }
        place
    }

    /// What every alternative of `whole` can take as a part.
    fn slot(&self, whole: &Type, part: impl Fn(&Type) -> Option<Type>) -> Option<Type> {
        if !self.scope.rules.stores_into_unions {
            self.single_shape(whole)?;
        }
        let parts: Vec<Type> = self.program.shapes(whole).iter().map(part).collect::<Option<_>>()?;
        let narrowest = parts.iter().find(|part| parts.iter().all(|other| self.program.is_subtype(part, other)));
        Some(narrowest.cloned().unwrap_or(Type::Void))
    }

    fn field_target(&mut self, whole: &ast::Expr, field: &ast::Ident, span: Span) -> Target {
        let whole = self.whole(whole);
        let Some(mut current) = self.program.field_type(&whole.ty, &field.name) else {
            self.missing_field(&whole.ty, whole.span, field, [codes::EXPECTED_RECORD, codes::NO_SUCH_FIELD]);
            return Target::spoilt(span);
        };
        let Some(slot) = self.slot(&whole.ty, |shape| self.program.field_type(shape, &field.name)) else {
            return self.wrong_kind(codes::EXPECTED_RECORD, "record", &whole.ty, whole.span);
        };
        if let Some(fact) = access_of(&whole).and_then(|access| self.scope.flow.facts.get(&access.field(&field.name))) {
            current = self.sharper(current, &fact.ty);
        }
        Target { place: Place { kind: PlaceKind::Field(Box::new(whole), field.name.clone()), ty: current, span }, slot }
    }

    fn item_target(&mut self, whole: &ast::Expr, index: &ast::Expr, span: Span) -> Target {
        let whole = self.whole(whole);
        let key = self.slot(&whole.ty, |shape| Some(entry_of(shape)?.0));
        let slot = self.slot(&whole.ty, |shape| Some(entry_of(shape)?.1));
        let current = self.program.part_of(&whole.ty, |shape| Some(entry_of(shape)?.1));
        let (Some(key), Some(slot), Some(ty)) = (key, slot, current) else {
            self.value(index, None);
            return self.wrong_kind(codes::EXPECTED_ARRAY, self.scope.rules.assignable, &whole.ty, whole.span);
        };
        let index = self.value(index, Some(&key));
        let is_new_kind_of_key = self.fit(&index, &key).is_none() && self.scope.follows_values && !is_unknown(&key);
        let is_map = self.program.shapes(&whole.ty).iter().all(|shape| matches!(shape, Type::Map(..)));
        // Then the store is possible only by changing the variable's type.
        let (index, slot) =
            if is_new_kind_of_key && is_map { (index, Type::Void) } else { (self.coerce(index, &key), slot) };
        Target { place: Place { kind: PlaceKind::Index(Box::new(whole), index), ty, span }, slot }
    }
}
