//! The state: cells, statics and allocation.
//!
//! A reference is an address, and there is a heap for each shape of cell. Addresses are handed out in order. A heap
//! already holds, at each address that is not yet allocated, the value that the cell will be made with: so `new`
//! changes no heap, and disturbs no fact about one.

use std::collections::BTreeMap;
use std::rc::Rc;

use wy_why_core::program::{Expr, StaticId};
use wy_why_core::source::Span;
use wy_why_core::types::Type;

use super::Evaluator;
use crate::Reason;
use crate::analysis::{Instance, Item, Reads};
use crate::encode::{Kind, Operation, Shape, Value};
use crate::fault::Blame;
use crate::syntax::{Sort, Source, Term, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Location {
    /// The next address to be handed out.
    Allocated,
    Static(StaticId),
    Heap(Shape),
}

#[derive(Clone, Debug, Default)]
pub struct State(pub Rc<BTreeMap<Location, Term>>);

impl FromIterator<(Location, Term)> for State {
    fn from_iter<I: IntoIterator<Item = (Location, Term)>>(entries: I) -> State {
        State(Rc::new(entries.into_iter().collect()))
    }
}

/// The parts of the state that a symbol takes as its first arguments, and for each whether it is the earlier one.
pub type Footprint = Vec<(Location, bool)>;

impl<'p> Evaluator<'_, 'p> {
    /// The shape of the items in the heap that holds cells of this type.
    pub fn heap_of(&mut self, cell: &Type) -> Shape {
        let shape = self.shape(cell);
        self.unit.iter_mut().for_each(|unit| unit.heap.note_cell(shape, cell));
        if self.frame.boxed.contains(&shape) { Shape::VALUE } else { shape }
    }

    /// Notes that cells of these types are in play, in case they may be the same as others.
    pub(super) fn touch<'c>(&mut self, cells: impl Iterator<Item = &'c Type>) {
        cells.for_each(|cell| _ = self.heap_of(cell));
    }

    pub fn location_name(&mut self, location: Location) -> String {
        match location {
            Location::Allocated => "next_address".to_owned(),
            Location::Static(id) => self.tr.names().instance(Item::Static(id), &[]),
            Location::Heap(shape) => format!("{}_cells", self.encoder().shapes.name(shape)),
        }
    }

    pub fn location_sort(&mut self, location: Location) -> Sort {
        match location {
            Location::Allocated => self.encoder().sort(Shape::INT),
            Location::Heap(shape) => self.encoder().heap_sort(shape),
            Location::Static(id) => {
                let shape = self.shape(&self.tr.program()[id].ty);
                self.encoder().sort(shape)
            }
        }
    }

    /// In an order that does not depend on the rest of the program.
    pub fn in_order(&mut self, locations: impl IntoIterator<Item = Location>) -> Vec<Location> {
        let mut named: Vec<(String, Location)> = locations.into_iter().map(|l| (self.location_name(l), l)).collect();
        named.sort();
        named.dedup();
        named.into_iter().map(|(_, location)| location).collect()
    }

    pub fn read_in(&mut self, state: &State, location: Location) -> Term {
        if let Some(unit) = &mut self.unit {
            unit.heap.note_location(location);
        }
        state.0.get(&location).cloned().unwrap_or_else(|| {
            if self.unit.is_none() {
                self.unsupported(self.frame.header.span, "this declaration's use of the heap or of a static");
            }
            Var::new("missing", self.location_sort(location)).term()
        })
    }

    pub fn read(&mut self, location: Location) -> Term {
        self.read_in(&self.frame.now.clone(), location)
    }

    pub fn write(&mut self, location: Location, value: Source) {
        self.read(location);
        if let Some(slot) = self.unit.as_ref().and_then(|unit| unit.heap.slots().get(&location)).cloned() {
            self.act(slot.store(value));
        }
    }

    /// Makes the frame's state of new variables, to be a symbol's first parameters.
    pub(super) fn take_state(&mut self, reads: &Reads, two_states: bool) -> (Footprint, Vec<Var>) {
        let heaps: Vec<Location> = reads.cells.keys().map(|cell| Location::Heap(self.heap_of(cell))).collect();
        let locations = self.in_order(heaps.into_iter().chain(reads.statics.iter().copied().map(Location::Static)));
        let mut footprint: Footprint = locations.iter().map(|location| (*location, false)).collect();
        footprint.extend(locations.iter().filter(|_| two_states).map(|location| (*location, true)));
        footprint.extend(reads.allocation.then_some((Location::Allocated, true)));
        let each = |(location, is_old): &(Location, bool)| {
            let name = self.location_name(*location);
            Var::new(&if *is_old { format!("old_{name}") } else { name }, self.location_sort(*location))
        };
        let variables: Vec<Var> = footprint.iter().map(each).collect();
        let state = |old: bool| {
            footprint.iter().zip(&variables).filter(|(f, _)| f.1 == old).map(|(f, v)| (f.0, v.term())).collect()
        };
        (self.frame.now, self.frame.old) = (state(false), state(true));
        (footprint, variables)
    }

    pub(super) fn state_arguments(&mut self, footprint: &Footprint) -> Vec<Term> {
        let (now, old) = (self.frame.now.clone(), self.frame.old.clone());
        footprint.iter().map(|(location, is_old)| self.read_in(if *is_old { &old } else { &now }, *location)).collect()
    }

    pub fn static_value(&mut self, id: StaticId) -> Value {
        let declaration = &self.tr.program()[id];
        let (ty, shape) = (&declaration.ty, self.shape(&declaration.ty));
        self.tr.trust().note_static(id);
        let value = if declaration.is_final {
            self.constant_value(id)
        } else {
            Value::new(shape, self.read(Location::Static(id)))
        };
        // In a tangle, that the static has its type may be the very thing that is being proved.
        if self.unsettled || self.is_tangled_with(&declaration.header) {
            return value;
        }
        if self.unit.is_some() || !declaration.is_final {
            self.assume_still_member(&value, ty);
        }
        if let (true, Some(limit)) = (declaration.is_final, self.unit.as_ref().and_then(|unit| unit.heap.first_free()))
        {
            let allocated = self.encoder().allocated(&value, &limit);
            self.fact(Reason::Allocation, allocated);
        }
        value.known_as(self.known_of_state(ty))
    }

    pub fn cell_types(&self, reference: &Type) -> Vec<Type> {
        Instance { header: self.frame.header, arguments: &self.frame.type_arguments }
            .cell_types(self.tr.program(), reference)
    }

    /// The type of the cell that a reference names, and its heap.
    pub fn cell_of(&mut self, reference: &Type, span: Span) -> (Type, Shape) {
        let mut cells = self.cell_types(reference);
        cells.sort();
        cells.dedup();
        let heaps: Vec<Shape> = cells.iter().map(|cell| self.heap_of(cell)).collect();
        if heaps.iter().any(|heap| *heap != heaps[0]) {
            // The body is translated again, with these in one heap.
            let shapes: Vec<Shape> = cells.iter().map(|cell| self.shape(cell)).collect();
            match &mut self.unit {
                Some(unit) => unit.heap.note_confusion(shapes),
                None => _ = self.unsupported(span, "a reference that may name cells of several types"),
            }
        }
        let cell = if cells.len() > 1 { Type::Union(cells.into()) } else { cells.pop().unwrap_or(Type::Void) };
        (cell, heaps.first().copied().unwrap_or(Shape::VOID))
    }

    /// What is in a cell, with no fact about it.
    pub fn content(&mut self, heap: Shape, address: &Term, cell: &Type) -> Value {
        let (cells, shape) = (self.read(Location::Heap(heap)), self.shape(cell));
        let stored = Value::new(heap, self.encoder().operate(heap, Operation::Read, [&cells, address]));
        self.encoder().convert(&stored, shape)
    }

    pub fn dereference(&mut self, reference: &Value, ty: &Type, span: Span) -> Value {
        let (cell, heap) = self.cell_of(ty, span);
        let address = self.term_as(reference, Shape::REFERENCE);
        let value = self.content(heap, &address, &cell);
        if self.unsettled || cell == Type::Void {
            return value;
        }
        // A cell that did not exist in the earlier state holds there the value that it was made with.
        self.by_any_spelling(&cell, |this| this.assume_still_member(&value, &cell));
        value.known_as(self.known_of_state(&cell))
    }

    /// An invariant may read a cell or a static that has just been stored into. Only its stable part is checked by then.
    fn known_of_state(&mut self, ty: &Type) -> Type {
        let (stable, is_whole) = self.tr.reads().stable_part(ty);
        if is_whole { ty.clone() } else { stable }
    }

    pub(super) fn allocate(&mut self, content: &'p Expr, expr: &Expr) -> Value {
        if !self.may_act {
            return self.unsupported(expr.span, "`new` in a clause or under a quantifier");
        }
        let (cell, heap) = self.cell_of(&expr.ty, expr.span);
        let value = self.value(content);
        let value = self.arrive(value, &cell, &Blame::value(content.span));
        let (next, cells) = (self.read(Location::Allocated), self.read(Location::Heap(heap)));
        let reference = self.name("address", &Value::new(Shape::REFERENCE, next));
        let address = self.term(&reference);
        let stored = self.encoder().operate(heap, Operation::Read, [&cells, &address]);
        let holds_value = stored.equals(&self.term_as(&value, heap));
        self.fact(Reason::Allocation, holds_value);
        self.write(Location::Allocated, Source::Term(address.plus(&Term::int(1))));
        reference.known_as(self.ty(&expr.ty))
    }

    pub(super) fn in_old_state(&mut self, inner: &'p Expr) -> Value {
        let now = std::mem::replace(&mut self.frame.now, self.frame.old.clone());
        let may_act = std::mem::replace(&mut self.may_act, false);
        let value = self.value(inner);
        (self.frame.now, self.may_act) = (now, may_act);
        value
    }

    pub(super) fn is_fresh(&mut self, reference: &'p Expr) -> Value {
        let value = self.value(reference);
        let first = self.read_in(&self.frame.old.clone(), Location::Allocated);
        let Some((test, address)) = self.encoder().select(&value, &Kind::Reference) else {
            return Value::bool(Term::bool(false));
        };
        Value::bool(test.and(&first.at_most(&self.term(&address))))
    }

    /// That the references in a value, and all that they lead to, name cells that exist.
    pub fn assume_allocated(&mut self, value: &Value, ty: &Type) {
        let Some(limit) = self.frame.now.0.get(&Location::Allocated).cloned() else { return };
        let direct = self.encoder().allocated(value, &limit);
        self.fact(Reason::Allocation, direct);
        if self.unit.as_ref().is_some_and(|unit| unit.heap.frames_properties()) {
            let heaps: Vec<Location> = self.frame.now.0.keys().copied().collect();
            for heap in heaps.into_iter().filter_map(|l| if let Location::Heap(heap) = l { Some(heap) } else { None }) {
                let address = Var::int("a");
                let reaches = self.reaches(value, ty, heap, &address.term());
                if !reaches.is(true) {
                    self.fact(
                        Reason::Allocation,
                        Term::forall(std::slice::from_ref(&address), &reaches.implies(&address.term().less(&limit))),
                    );
                }
            }
        }
    }

    /// What holds of a part of the state whenever a statement starts.
    pub fn assume_well_formed(&mut self, location: Location) {
        match location {
            Location::Allocated => {}
            Location::Static(id) => {
                let ty = &self.tr.program()[id].ty;
                let value = Value::new(self.shape(ty), self.read(location));
                self.assume_allocated(&value, ty);
            }
            Location::Heap(heap) => {
                let (cells, limit, address) = (self.read(location), self.read(Location::Allocated), Var::int("a"));
                let stored = self.encoder().operate(heap, Operation::Read, [&cells, &address.term()]);
                let allocated = self.encoder().allocated(&Value::new(heap, stored.clone()), &limit);
                let is_closed = address.term().less(&limit).implies(&allocated);
                self.fact(Reason::Allocation, Term::forall_on(&[address], vec![vec![stored]], &is_closed));
            }
        }
    }
}
