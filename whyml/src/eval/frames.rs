//! What a call may change, what it leaves alone, and whether a `modifies` clause allows it.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use wy_why_core::program::{CallableId, Modified, StaticId};
use wy_why_core::source::Span;
use wy_why_core::types::{Name, Type};

use super::{Check, Evaluator, Frame, Location, State, Step};
use crate::Reason;
use crate::analysis::{Fields, Writes};
use crate::encode::{Kind, Operation, Shape, Value};
use crate::fault::Fault;
use crate::syntax::{Source, Stmt, Term, Var};

/// One item of a `modifies` clause, evaluated.
#[derive(Clone)]
pub enum Permit {
    /// The cell at an address, or one field of it, provided that the test holds.
    Cell {
        test: Term,
        address: Term,
        heaps: Vec<Shape>,
        field: Option<Name>,
    },
    Static(StaticId),
}

/// What one call may write, beyond the cells that it allocates.
pub struct CallFootprint {
    writes: Rc<Writes>,
    /// The arguments, with their types; none if the callee may have come by any reference.
    roots: Option<Vec<(Value, Type)>>,
    permits: Option<Vec<Permit>>,
}

impl CallFootprint {
    pub fn unknown() -> Self {
        CallFootprint { writes: Rc::new(Writes { unknown: true, ..Writes::default() }), roots: None, permits: None }
    }

    fn writes_static(&self, id: StaticId) -> bool {
        let is_listed =
            |permits: &Vec<Permit>| permits.iter().any(|permit| matches!(permit, Permit::Static(own) if *own == id));
        (self.writes.unknown || self.writes.statics.contains(&id)) && self.permits.as_ref().is_none_or(is_listed)
    }
}

/// That one of the permits covers this field of the cell, or all of it.
pub fn permitted(permits: &[Permit], heap: Shape, at: &Term, wanted: Option<&Name>) -> Term {
    Term::any(permits.iter().filter_map(|permit| match permit {
        Permit::Cell { test, address, heaps, field }
            if heaps.contains(&heap) && (field.is_none() || field.as_ref() == wanted) =>
        {
            Some(test.and(&at.equals(address)))
        }
        _ => None,
    }))
}

impl<'p> Evaluator<'_, 'p> {
    /// Evaluates a `modifies` clause in the present frame.
    pub fn permits(&mut self, clause: &'p [Modified]) -> Vec<Permit> {
        let mut permits = Vec::new();
        for item in clause {
            match item {
                Modified::Static(id) => permits.push(Permit::Static(*id)),
                Modified::Cell { reference, field } => {
                    let value = self.value(reference);
                    let value = self.pin("modified", value);
                    let heaps = self.cell_types(&reference.ty).iter().map(|cell| self.heap_of(cell)).collect();
                    if let Some((test, address)) = self.encoder().select(&value, &Kind::Reference) {
                        permits.push(Permit::Cell { test, address: self.term(&address), heaps, field: field.clone() });
                    }
                }
            }
        }
        permits
    }

    pub(super) fn method_footprint(&mut self, id: CallableId, frame: &mut Frame<'p>) -> CallFootprint {
        let callable = &self.tr.program()[id];
        let writes = self.tr.writes().of_method(id, &frame.type_arguments);
        self.touch(writes.cells.keys());
        self.inside(frame, |this| {
            let roots =
                callable.parameters.iter().map(|p| (this.frame.locals[p].clone(), this.local_type(*p))).collect();
            CallFootprint {
                writes,
                roots: Some(roots),
                permits: callable.modifies.as_ref().map(|clause| this.permits(clause)),
            }
        })
    }

    /// The heaps that these writes may change, with the fields. Unknown code may change any that the body uses.
    pub fn written_heaps(&mut self, writes: &Writes) -> BTreeMap<Shape, Fields> {
        let mut heaps: BTreeMap<Shape, Fields> = BTreeMap::new();
        for (cell, fields) in &writes.cells {
            heaps.entry(self.heap_of(cell)).or_insert_with(|| fields.clone()).add(fields);
        }
        for location in self.frame.now.0.keys().filter(|_| writes.unknown) {
            heaps.extend(if let Location::Heap(heap) = location { Some((*heap, Fields::All)) } else { None });
        }
        heaps
    }

    /// Whether the callee can reach the cell, in the present state.
    fn can_reach(&mut self, footprint: &CallFootprint, heap: Shape, address: &Term) -> Term {
        let Some(roots) = &footprint.roots else { return self.is_private(address).negated() };
        let mut ways: Vec<Term> = roots.iter().map(|(value, ty)| self.reaches(value, ty, heap, address)).collect();
        for id in self.tr.program().static_ids() {
            let ty = &self.tr.program()[id].ty;
            // A function that the callee calls may hand it what a constant holds.
            let may_be_used = footprint.writes.unknown
                || footprint.writes.roots.contains(&id)
                || footprint.writes.statics.contains(&id)
                || self.tr.program()[id].is_final;
            let shape = self.shape(ty);
            let may_lead_on = self
                .tr
                .encoder()
                .shapes
                .contains(shape, |_, kind| matches!(kind, Kind::Reference | Kind::Function | Kind::Value));
            if may_be_used && may_lead_on {
                let (value, _) = self.apart(false, |this| this.static_value(id));
                ways.push(self.reaches(&value, ty, heap, address));
            }
        }
        Term::any(ways).and(&self.is_private(address).negated())
    }

    /// Whether the cell is one that only a local of this body names.
    pub fn is_private(&mut self, address: &Term) -> Term {
        let locals = self.unit.as_ref().map_or(Vec::new(), |unit| unit.heap.private_cells().to_vec());
        Term::any(locals.iter().map(|own| address.equals(own)))
    }

    /// That the call leaves this field of the cell alone, or all of it; in the state before the call.
    fn spares(&mut self, footprint: &CallFootprint, heap: Shape, address: &Term, field: Option<&Name>) -> Term {
        let unreached = self.can_reach(footprint, heap, address).negated();
        let Some(permits) = &footprint.permits else { return unreached };
        let touches_any = |permit: &Permit| match permit {
            Permit::Cell { test, address, heaps, .. } => {
                Permit::Cell { test: test.clone(), address: address.clone(), heaps: heaps.clone(), field: None }
            }
            other => other.clone(),
        };
        let permits: Vec<Permit> =
            if field.is_some() { permits.clone() } else { permits.iter().map(touches_any).collect() };
        permitted(&permits, heap, address, field).negated()
    }

    /// Gives the present state names, which later writes leave alone.
    pub fn snapshot(&mut self, changing: &BTreeSet<Location>) -> State {
        let mut state = BTreeMap::clone(&self.frame.now.0);
        for location in self.in_order(changing.iter().copied()) {
            let variable = Var::new(&format!("{}_before", self.location_name(location)), self.location_sort(location));
            let value = self.read(location);
            self.act(Stmt::Let(variable.clone(), Source::Term(value)));
            state.insert(location, variable.term());
        }
        State(Rc::new(state))
    }

    /// Forgets what the call may change, and gives the state before it.
    pub(super) fn havoc(&mut self, footprint: &CallFootprint) -> State {
        let heaps = self.written_heaps(&footprint.writes);
        let changes = |location: &Location| match location {
            Location::Allocated => true,
            Location::Static(id) => footprint.writes_static(*id),
            Location::Heap(heap) => heaps.contains_key(heap),
        };
        let changing: BTreeSet<Location> = self.frame.now.0.keys().copied().filter(changes).collect();
        let before = self.snapshot(&changing);
        let changing = self.forget(changing, &before);
        for location in changing {
            if let Location::Heap(heap) = location {
                let cells = (self.read_in(&before, location), self.read(location));
                let now = std::mem::replace(&mut self.frame.now, before.clone());
                self.assume_frame(footprint, heap, &heaps[&heap], (&cells.0, &cells.1));
                self.frame.now = now;
            }
        }
        before
    }

    fn forget(&mut self, locations: BTreeSet<Location>, before: &State) -> Vec<Location> {
        let locations = self.in_order(locations);
        for location in &locations {
            let sort = self.location_sort(*location);
            self.write(*location, Source::Any(sort));
        }
        if let Some(earlier) = before.0.get(&Location::Allocated) {
            let grown = earlier.at_most(&self.read(Location::Allocated));
            self.fact(Reason::Allocation, grown);
        }
        locations.iter().for_each(|location| self.assume_well_formed(*location));
        locations
    }

    /// Moves to any later state.
    pub fn havoc_everything(&mut self) {
        let all: BTreeSet<Location> = self.frame.now.0.keys().copied().collect();
        let before = self.snapshot(&all);
        self.forget(all, &before);
    }

    fn assume_frame(&mut self, footprint: &CallFootprint, heap: Shape, written: &Fields, cells: (&Term, &Term)) {
        let variable = Var::int("a");
        let address = variable.term();
        let existed = address.less(&self.read(Location::Allocated));
        let spared = existed.and(&self.spares(footprint, heap, &address, None));
        let mut facts = vec![spared.implies(&self.same_cell(heap, cells, &address))];
        facts.extend(self.same_fields(heap, cells, &address, |name| !written.contains(name)));
        if let (Kind::Record(names), Some(_)) = (self.tr.shapes().kind(heap).clone(), &footprint.permits) {
            for name in names.iter().filter(|name| written.contains(name)) {
                let spared = existed.and(&self.spares(footprint, heap, &address, Some(name)));
                facts.extend(
                    self.same_fields(heap, cells, &address, |field| field == name).map(|same| spared.implies(&same)),
                );
            }
        }
        let trigger = self.encoder().operate(heap, Operation::Read, [cells.1, &address]);
        self.fact(Reason::Frame, Term::forall_on(&[variable], vec![vec![trigger]], &Term::all(facts)));
    }

    fn own_permits(&self) -> Option<(Vec<Permit>, Span)> {
        self.unit.as_ref()?.heap.permits()
    }

    fn check_permitted(&mut self, formula: Term, span: Span, clause: Span) {
        if !formula.is(true) {
            self.steps.push(Step::Check(Check { clause: Some(clause), ..Check::new(Fault::Modifies, span, formula) }));
        }
    }

    /// That the body may write this field of the cell, or all of it.
    pub fn may_write(&mut self, permits: &[Permit], heap: Shape, address: &Term, field: Option<&Name>) -> Term {
        let is_fresh = self.read_in(&self.frame.old.clone(), Location::Allocated).at_most(address);
        let by_field = match (self.tr.shapes().kind(heap), field) {
            (Kind::Record(names), None) if !names.is_empty() => {
                Term::all(names.iter().map(|name| permitted(permits, heap, address, Some(name))))
            }
            _ => permitted(permits, heap, address, field),
        };
        is_fresh.or(&by_field)
    }

    pub fn check_cell_write(&mut self, heap: Shape, address: &Term, field: Option<&Name>, span: Span) {
        if let Some((permits, clause)) = self.own_permits() {
            let allowed = self.may_write(&permits, heap, address, field);
            self.check_permitted(allowed, span, clause);
        }
    }

    pub fn check_static_write(&mut self, id: StaticId, span: Span) {
        if let Some((permits, clause)) = self.own_permits() {
            let is_listed = permits.iter().any(|permit| matches!(permit, Permit::Static(own) if *own == id));
            self.check_permitted(Term::bool(is_listed), span, clause);
        }
    }

    pub(super) fn check_call_is_permitted(&mut self, footprint: &CallFootprint, span: Span) {
        let Some((own, clause)) = self.own_permits() else { return };
        let program = self.tr.program();
        program
            .static_ids()
            .filter(|id| !program[*id].is_final && footprint.writes_static(*id))
            .for_each(|id| self.check_static_write(id, span));
        let mut conditions = Vec::new();
        if let Some(permits) = &footprint.permits {
            for permit in permits {
                let Permit::Cell { test, address, heaps, field } = permit else { continue };
                conditions.extend(
                    heaps.iter().map(|heap| test.implies(&self.may_write(&own, *heap, address, field.as_ref()))),
                );
            }
        } else if footprint.writes.unknown && !self.reaches_nothing(footprint) {
            conditions.push(Term::bool(false));
        } else {
            for (heap, fields) in self.written_heaps(&footprint.writes) {
                let variable = Var::int("a");
                let address = variable.term();
                let allowed = match &fields {
                    Fields::All => self.may_write(&own, heap, &address, None),
                    Fields::Only(names) => Term::all(
                        names.iter().map(|name| self.may_write(&own, heap, &address, Some(name))).collect::<Vec<_>>(),
                    ),
                };
                conditions
                    .push(Term::forall(&[variable], &self.can_reach(footprint, heap, &address).implies(&allowed)));
            }
        }
        self.check_permitted(Term::all(conditions), span, clause);
    }

    /// Whether neither an argument nor a static can lead the callee to a cell.
    fn reaches_nothing(&mut self, footprint: &CallFootprint) -> bool {
        let Some(roots) = &footprint.roots else { return false };
        let types: Vec<&Type> =
            roots.iter().map(|(_, ty)| ty).chain(self.tr.program().statics.iter().map(|s| &s.ty)).collect();
        types.into_iter().all(|ty| {
            let shape = self.shape(ty);
            !self.encoder().shapes.contains(shape, |_, kind| {
                matches!(kind, Kind::Reference | Kind::Function | Kind::Value | Kind::Opaque(_))
            })
        })
    }
}
