//! What one body does with the heap and the statics.

use std::collections::{BTreeMap, BTreeSet};

use wy_why_core::source::Span;
use wy_why_core::types::Type;

use super::{Boxed, Location, Permit, Slot};
use crate::encode::Shape;
use crate::syntax::Term;
use crate::translator::Translator;

/// What must be known before a body is translated, and is found out by translating it.
#[derive(Clone, Default, PartialEq)]
pub struct Layout {
    pub locations: BTreeSet<Location>,
    pub boxed: Boxed,
    /// Whether the body uses a recursive property of the heap.
    frames_properties: bool,
}

/// What a `modifies` clause allows, with the place of the declaration.
pub type Permits = (Vec<Permit>, Span);

#[derive(Default)]
pub struct HeapUse {
    slots: BTreeMap<Location, Slot>,
    /// The first address that was free on entry.
    first_free: Option<Term>,
    frames_properties: bool,
    /// Every part of the state that was asked for. If `slots` lacks one, the body is translated again.
    wanted: BTreeSet<Location>,
    /// The shapes of all cells that the body or its callees touch.
    cells: BTreeSet<(Shape, Type)>,
    /// Shapes of cells that one reference may name by turns.
    confused: BTreeSet<Shape>,
    has_linked_property: bool,
    /// The addresses of the cells that only a local in scope names.
    private_cells: Vec<Term>,
    permits: Option<Permits>,
}

impl HeapUse {
    /// Starts the body with a variable for each location of its layout.
    pub fn open(&mut self, layout: &Layout, slots: BTreeMap<Location, Slot>, first_free: Option<Term>) {
        (self.slots, self.first_free, self.frames_properties) = (slots, first_free, layout.frames_properties);
    }

    pub fn slots(&self) -> &BTreeMap<Location, Slot> {
        &self.slots
    }

    pub(super) fn first_free(&self) -> Option<Term> {
        self.first_free.clone()
    }

    pub(super) fn frames_properties(&self) -> bool {
        self.frames_properties
    }

    pub(super) fn note_location(&mut self, location: Location) {
        self.wanted.insert(location);
        self.wanted.extend(matches!(location, Location::Heap(_)).then_some(Location::Allocated));
    }

    pub(super) fn note_cell(&mut self, shape: Shape, cell: &Type) {
        self.cells.insert((shape, cell.clone()));
    }

    pub(super) fn note_confusion(&mut self, shapes: Vec<Shape>) {
        self.confused.extend(shapes);
    }

    pub(super) fn note_linked_property(&mut self) {
        self.has_linked_property = true;
    }

    pub fn private_cells(&self) -> &[Term] {
        &self.private_cells
    }

    pub fn add_private_cell(&mut self, address: Term) {
        self.private_cells.push(address);
    }

    /// At the end of a block, keeps as many private cells as there were at its start.
    pub fn keep_private_cells(&mut self, count: usize) {
        self.private_cells.truncate(count);
    }

    pub fn permits(&self) -> Option<Permits> {
        self.permits.clone()
    }

    /// Gives the permits that were in force.
    pub fn set_permits(&mut self, permits: Option<Permits>) -> Option<Permits> {
        std::mem::replace(&mut self.permits, permits)
    }

    /// The layout that the body needs, now that it has been translated with this one.
    pub fn needed_layout(&self, tr: &Translator, layout: &Layout) -> Layout {
        let (program, shapes) = (tr.program(), tr.shapes());
        // Equal types may have shapes that are apart, in parts that can hold no value.
        let are_equal = |a: &Type, b: &Type| program.is_subtype(a, b) && program.is_subtype(b, a);
        let may_be_another = |(cell, ty): &&(Shape, Type)| {
            self.cells
                .iter()
                .any(|(other, its)| other != cell && (shapes.may_overlap(*cell, *other) || are_equal(ty, its)))
        };
        let mut boxed: BTreeSet<Shape> = self.cells.iter().filter(may_be_another).map(|(cell, _)| *cell).collect();
        boxed.extend(self.confused.iter().chain(layout.boxed.iter()));
        let is_current = |location: &Location| !matches!(location, Location::Heap(cell) if *cell != Shape::VALUE && boxed.contains(cell));
        let locations = self.wanted.iter().chain(&layout.locations).copied().filter(is_current).collect();
        Layout {
            locations,
            boxed: boxed.into(),
            frames_properties: self.has_linked_property || layout.frames_properties,
        }
    }
}
