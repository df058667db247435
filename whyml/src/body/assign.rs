//! Assignments: all the values, then each store from left to right, then the invariants.

use wy_why_core::program::{Expr, ExprKind, Node, Place, PlaceKind, StaticId};
use wy_why_core::source::Span;
use wy_why_core::types::{Name, Type};

use super::BodyBuilder;
use crate::Reason;
use crate::analysis::root;
use crate::encode::{Operation, Shape, Value};
use crate::eval::{Evaluator, Location, Mode, Slot};
use crate::fault::Blame;
use crate::syntax::{Source, Term};

/// What a place is part of.
#[derive(Clone)]
enum Root {
    Variable(Slot),
    Static(StaticId),
    Cell { heap: Shape, address: Term },
}

impl Root {
    fn may_be(&self, other: &Root) -> bool {
        match (self, other) {
            (Root::Variable(one), Root::Variable(other)) => one.read() == other.read(),
            (Root::Static(one), Root::Static(other)) => one == other,
            (Root::Cell { heap, .. }, Root::Cell { heap: other, .. }) => heap == other,
            _ => false,
        }
    }
}

/// A place whose references and indices have been evaluated.
struct Target<'p> {
    root: Root,
    /// The declared type of the root.
    ty: Type,
    /// From the root inwards: each step with the place that it starts from.
    path: Vec<(&'p Place, Selector)>,
}

enum Selector {
    Index(Value, Span),
    Field(Name),
}

impl<'p> BodyBuilder<'_, 'p> {
    pub(super) fn assign(&mut self, pairs: &'p [(Place, Expr)]) {
        let values = self.ev.operands(pairs.iter().map(|(_, value)| value));
        let mut stores = Vec::new();
        let is_single = matches!(pairs, [(place, _)] if self.is_checked_beforehand(place));
        let is_simple = is_single && !self.place_acts(&pairs[0].0);
        for ((place, expr), value) in pairs.iter().zip(values) {
            let value = self.ev.tightened(&value, &expr.ty);
            self.spread(place, value, expr, is_simple, &mut stores);
        }
        if let ([(place, value, span)], true) = (&stores[..], is_single) {
            let target = self.resolve(place, is_simple);
            let whole = self.updated(&target, place, value);
            let whole = self.at_root(&target, |ev| ev.arrive(whole, &target.ty, &Blame::value(*span)));
            return self.store(&target, &whole);
        }
        self.assign_several(&stores);
    }

    /// Checks or assumes the root's type. A run tests a cell by the type that it was made with.
    fn at_root<T>(&mut self, target: &Target, build: impl FnOnce(&mut Evaluator<'_, 'p>) -> T) -> T {
        match target.root {
            Root::Cell { .. } => self.ev.by_any_spelling(&target.ty, build),
            Root::Variable(_) | Root::Static(_) => build(&mut self.ev),
        }
    }

    /// Whether a store into the place can be checked before it is made: whether the invariant cannot see it.
    fn is_checked_beforehand(&mut self, place: &Place) -> bool {
        let program = self.ev.tr.program();
        match &root(place).kind {
            PlaceKind::Static(id) => self.ev.is_stable(&program[*id].ty),
            PlaceKind::Cell(reference) => self.ev.cell_types(&reference.ty).iter().all(|cell| self.ev.is_stable(cell)),
            kind => matches!(kind, PlaceKind::Local(_)),
        }
    }

    fn place_acts(&self, place: &Place) -> bool {
        self.ev.unit.as_ref().is_some_and(|unit| unit.has_actions)
            && super::node_acts(self.ev.tr.program(), Node::Place(place))
    }

    /// Pairs each simple place with its value, named so that the stores cannot change it.
    fn spread(
        &mut self,
        place: &'p Place,
        value: Value,
        expr: &Expr,
        is_simple: bool,
        stores: &mut Vec<(&'p Place, Value, Span)>,
    ) {
        let PlaceKind::Tuple(places) = &place.kind else {
            return stores.push((place, if is_simple { value } else { self.ev.pin("assigned", value) }, expr.span));
        };
        for (position, place) in places.iter().enumerate() {
            let part = self.ev.component(&value, &expr.ty, position);
            let expr = if let ExprKind::Tuple(items) = &expr.kind { &items[position] } else { expr };
            self.spread(place, part, expr, false, stores);
        }
    }

    fn assign_several(&mut self, stores: &[(&'p Place, Value, Span)]) {
        let mut unchecked: Vec<(Target, Span)> = Vec::new();
        for (place, value, span) in stores {
            let is_state = |(target, _): &(Target, Span)| !matches!(target.root, Root::Variable(_));
            self.ev.unsettled_state = unchecked.iter().any(is_state).then_some(place.span);
            let target = self.resolve(place, false);
            self.ev.unsettled_state = None;
            let whole = self.updated(&target, place, value);
            // The variable can hold only values of its shape, even for a moment.
            let shape = self.ev.shape(&target.ty);
            if !self.ev.encoder().shapes.includes(shape, whole.shape) {
                self.ev.check_member(&whole, &target.ty, Mode::Erased, &Blame::value(*span));
            }
            self.ev.tell_reference_types(&whole, &target.ty);
            self.ev.certify(&whole, &target.ty);
            // The run tests nothing before the last store.
            let is_tested = whole.known.as_ref() == Some(&target.ty) || !self.ev.may_skip_an_endless_test(&target.ty);
            let is_sure = is_tested && self.ev.is_surely(&whole, &target.ty)
                || self.ev.encoder().shapes.covers(&target.ty, shape);
            self.store(&target, &whole);
            if !is_sure {
                self.ev.unsettled = true;
                unchecked.push((target, *span));
            } else {
                let now = self.current(&target);
                self.at_root(&target, |ev| ev.assume_member(Reason::Typed, &now, &target.ty));
            }
        }
        self.ev.unsettled = false;
        self.check_roots(&unchecked);
    }

    /// A run tests the targets from left to right, each along its path. A proof checks each root whole, and the stable
    /// ones first, since an invariant that reads the state takes it that cells and statics are in their stable parts.
    fn check_roots(&mut self, targets: &[(Target, Span)]) {
        let (stable, unstable): (Vec<usize>, Vec<usize>) =
            (0..targets.len()).partition(|&at| self.ev.is_stable(&targets[at].0.ty));
        let is_early = |at: usize| {
            let (target, later) = (&targets[at].0, &targets[at + 1..]);
            stable.contains(&at) && unstable.iter().any(|&other| other < at)
                || !target.path.is_empty() && later.iter().any(|(other, _)| target.root.may_be(&other.root))
        };
        stable.iter().for_each(|&at| self.check_root(&targets[at], is_early(at)));
        let of_state = unstable.iter().map(|&at| &targets[at]).filter(|(it, _)| !matches!(it.root, Root::Variable(_)));
        for (target, span) in of_state {
            let (now, (part, _)) = (self.current(target), self.ev.tr.reads().stable_part(&target.ty));
            self.ev.ahead_of_the_run(&part, |ev| ev.check_part_of(&now, &part, &target.ty, &Blame::value(*span)));
        }
        unstable.iter().for_each(|&at| self.check_root(&targets[at], is_early(at)));
        for target in (0..targets.len()).filter(|&at| is_early(at)).map(|at| &targets[at].0) {
            if self.ev.test_may_not_end(&target.ty) {
                let now = self.current(target);
                self.at_root(target, |ev| ev.assume_member(Reason::Checked, &now, &target.ty));
            }
        }
    }

    fn check_root(&mut self, (target, span): &(Target, Span), is_early: bool) {
        let now = self.current(target);
        let check = |ev: &mut Evaluator| ev.check_member(&now, &target.ty, Mode::Belongs, &Blame::value(*span));
        self.at_root(target, |ev| if is_early { ev.ahead_of_the_run(&target.ty, check) } else { check(ev) });
    }

    fn resolve(&mut self, place: &'p Place, is_simple: bool) -> Target<'p> {
        let keep = |this: &mut Self, hint, value| if is_simple { value } else { this.ev.pin(hint, value) };
        let (root, ty) = match &place.kind {
            PlaceKind::Index(whole, index) => {
                let mut target = self.resolve(whole, is_simple);
                let key = self.ev.value(index);
                let key = self.ev.tightened(&key, &index.ty);
                target.path.push((whole, Selector::Index(keep(self, "index", key), index.span)));
                return target;
            }
            PlaceKind::Field(whole, name) => {
                let mut target = self.resolve(whole, is_simple);
                target.path.push((whole, Selector::Field(name.clone())));
                return target;
            }
            PlaceKind::Static(id) => {
                self.ev.tr.trust().note_static(*id);
                (Root::Static(*id), self.ev.tr.program()[*id].ty.clone())
            }
            PlaceKind::Cell(reference) => {
                let value = self.ev.value(reference);
                let (value, (cell, heap)) = (keep(self, "cell", value), self.ev.cell_of(&reference.ty, place.span));
                if self.ev.cell_types(&reference.ty).iter().any(|own| *own != cell) {
                    self.ev.unsupported(place.span, "a store through a reference that may name cells of several types");
                }
                (Root::Cell { heap, address: self.ev.term_as(&value, Shape::REFERENCE) }, cell)
            }
            PlaceKind::Local(local) if self.variables.contains_key(local) => {
                self.initial.remove(local);
                (Root::Variable(self.variables[local].clone()), self.ev.local_type(*local))
            }
            _ => {
                self.ev.unsupported(place.span, "a store into this place");
                (Root::Cell { heap: Shape::VOID, address: Term::int(0) }, Type::Void)
            }
        };
        Target { root, ty, path: Vec::new() }
    }

    fn current(&mut self, target: &Target) -> Value {
        let shape = self.ev.shape(&target.ty);
        match &target.root {
            Root::Variable(slot) => Value::new(shape, slot.read()),
            Root::Static(id) => Value::new(shape, self.ev.read(Location::Static(*id))),
            Root::Cell { heap, address } => self.ev.content(*heap, address, &target.ty),
        }
    }

    /// The root's new value.
    fn updated(&mut self, target: &Target<'p>, place: &Place, value: &Value) -> Value {
        let field = target
            .path
            .first()
            .and_then(|(_, selector)| if let Selector::Field(name) = selector { Some(name) } else { None });
        match &target.root {
            Root::Variable(_) => {}
            Root::Static(id) => self.ev.check_static_write(*id, place.span),
            Root::Cell { heap, address } => self.ev.check_cell_write(*heap, address, field, place.span),
        }
        if target.path.is_empty() {
            return value.clone();
        }
        let whole = self.current(target);
        if !self.ev.unsettled && !matches!(target.root, Root::Variable(_)) {
            self.at_root(target, |ev| ev.assume_still_member(&whole, &target.ty));
        }
        self.ev.tell_reference_types(value, &target.ty);
        self.ev.certify(value, &self.ev.ty(&place.ty));
        let updated = self.replaced(&whole, &target.ty, &target.path, value).known_as(None);
        if place.may_change_form(self.ev.tr.program()) {
            self.ev.check_reference_types((&whole, value), &updated, &target.ty, &Blame::value(place.span));
        }
        updated
    }

    fn replaced(&mut self, whole: &Value, declared: &Type, path: &[(&'p Place, Selector)], value: &Value) -> Value {
        let Some(((place, selector), rest)) = path.split_first() else { return value.clone() };
        if !matches!(place.kind, PlaceKind::Index(..)) {
            self.ev.check_narrowing(whole, declared, &place.ty, place.span);
        }
        match selector {
            Selector::Field(name) => {
                let inner = if rest.is_empty() { Value::nothing() } else { self.ev.field(whole, &place.ty, name) };
                let part = self.replaced(&inner, &self.ev.field_type(&place.ty, name), rest, value);
                self.ev.with_field(whole, &place.ty, name, &part)
            }
            Selector::Index(key, span) if rest.is_empty() => self.ev.with_item(whole, &place.ty, key, *span, value),
            Selector::Index(key, span) => {
                let inner = self.ev.item(whole, &place.ty, key, *span);
                let part = self.replaced(&inner, &Type::Any, rest, value);
                // The index has just been checked.
                self.ev.apart(false, |ev| ev.with_item(whole, &place.ty, key, *span, &part)).0
            }
        }
    }

    fn store(&mut self, target: &Target, whole: &Value) {
        let shape = self.ev.shape(&target.ty);
        let whole = self.ev.encoder().convert(whole, shape);
        let term = self.ev.term(&whole);
        match &target.root {
            Root::Variable(slot) => self.ev.act(slot.store(Source::Term(term))),
            Root::Static(id) => self.ev.write(Location::Static(*id), Source::Term(term)),
            Root::Cell { heap, address } => {
                let (cells, stored) = (self.ev.read(Location::Heap(*heap)), self.ev.term_as(&whole, *heap));
                let cells = self.ev.encoder().operate(*heap, Operation::Write, [&cells, address, &stored]);
                self.ev.write(Location::Heap(*heap), Source::Term(cells));
            }
        }
    }
}
