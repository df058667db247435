//! Which cells can be reached from a value, and that a property depends on no others.

use std::collections::{BTreeSet, HashSet};

use wy_why_core::types::{Name, Type};

use super::declared::Helper;
use super::heap::Footprint;
use super::{Evaluator, Frame, Location, State};
use crate::Reason;
use crate::analysis::{Fields, Item, Reads};
use crate::encode::{Kind, Operation, Shape, Shapes, Value, alternatives};
use crate::syntax::{Signature, Term, Var, terms};

/// What lies behind a value of some type.
#[derive(Default)]
struct Behind {
    cells: BTreeSet<Type>,
    /// Whether there may be references that the type does not show.
    hidden: bool,
}

impl<'p> Evaluator<'_, 'p> {
    fn behind(&self, ty: &Type) -> Behind {
        let (mut behind, mut seen, mut pending) = (Behind::default(), HashSet::new(), vec![ty.clone()]);
        while let Some(ty) = pending.pop() {
            if !seen.insert(ty.clone()) {
                continue;
            }
            for alternative in alternatives(self.tr.program(), &ty) {
                match &alternative {
                    Type::Reference(cell) => _ = behind.cells.insert(Type::clone(cell)),
                    // A function can hand out what it captured, but only through its result.
                    Type::Function(function) if !function.is_method => {
                        let is_inert = |ty: &Type| {
                            alternatives(self.tr.program(), ty).iter().all(|a| a.children().is_empty() && !is_open(a))
                        };
                        behind.hidden |= !is_inert(&function.result) || !is_inert(&function.throws);
                        continue;
                    }
                    _ => {
                        behind.hidden |=
                            is_open(&alternative) || Shapes::are_too_large(std::slice::from_ref(&alternative))
                    }
                }
                if !behind.hidden {
                    pending.extend(alternative.children().into_iter().cloned());
                }
            }
        }
        behind
    }

    /// Whether what is in a cell of this type may lead on to the heap.
    fn is_link(&mut self, cell: &Type, heap: Shape) -> bool {
        self.behind(cell).cells.iter().any(|further| self.heap_of(further) == heap)
    }

    /// Whether the frame has every heap through which a value of the type may reach this one.
    fn sees_links(&mut self, ty: &Type, heap: Shape) -> bool {
        self.behind(ty).cells.iter().all(|cell| {
            let own = Location::Heap(self.heap_of(cell));
            !self.is_link(cell, heap) || self.frame.now.0.contains_key(&own)
        })
    }

    /// True if the cell at `address` in `heap` can be reached from the value; perhaps true otherwise too.
    pub fn reaches(&mut self, value: &Value, ty: &Type, heap: Shape, address: &Term) -> Term {
        let behind = self.behind(ty);
        if behind.hidden {
            return Term::bool(true);
        }
        let heaps: Vec<Shape> = behind.cells.iter().map(|cell| self.heap_of(cell)).collect();
        if !heaps.contains(&heap) {
            return Term::bool(false);
        }
        let shape = self.shape(ty);
        let value = self.encoder().convert(value, shape);
        let is_recursive = self.tr.shapes().is_recursive(shape)
            || behind.cells.iter().any(|cell| self.behind(cell).cells.contains(cell));
        if matches!(ty, Type::Named(..) | Type::Union(_) | Type::Intersection(_)) && is_recursive {
            return self.reach_predicate(&value, ty, &behind, heap, address);
        }
        self.reaches_by_cases(&value, ty, heap, address)
    }

    fn reaches_by_cases(&mut self, value: &Value, ty: &Type, heap: Shape, address: &Term) -> Term {
        let mut ways = Vec::new();
        for alternative in alternatives(self.tr.program(), ty) {
            let Some((test, view)) = self.encoder().select(value, &Kind::of(&alternative)) else { continue };
            if let Type::Reference(cell) = &alternative {
                let (own_heap, own) = (self.heap_of(cell), self.term(&view));
                ways.extend((own_heap == heap).then(|| test.and(&own.equals(address))));
                if self.is_link(cell, heap) {
                    let content = self.content(own_heap, &own, cell);
                    ways.push(test.and(&self.reaches(&content, cell, heap, address)));
                }
            } else if !matches!(alternative, Type::Function(_)) {
                for (inside, ty) in self.encoder().inside(&view).into_iter().zip(alternative.children()) {
                    let reaches = self.reaches(&inside.value, ty, heap, address);
                    ways.push(test.and(&Term::exists(&inside.variables, &inside.guard.and(&reaches))));
                }
            }
        }
        Term::any(ways)
    }

    /// The equation has a solution even where cells form a cycle: reachability itself is the least.
    fn reach_predicate(&mut self, value: &Value, ty: &Type, behind: &Behind, heap: Shape, address: &Term) -> Term {
        let linking = behind.cells.iter().filter(|cell| self.is_link(cell, heap));
        let reads = Reads { cells: linking.map(|cell| (cell.clone(), Fields::All)).collect(), ..Reads::default() };
        let mut frame = Frame::new(self.frame.header, self.frame.type_arguments.clone(), self.frame.boxed.clone());
        let (footprint, mut parameters) = self.inside(&mut frame, |this| this.take_state(&reads, false));
        let ((variable, subject), target) = (self.encoder().variable("v", value.shape), Var::int("a"));
        parameters.extend([variable, target.clone()]);
        let name = format!("{} reaches {}", self.tr.program().show_type(ty), self.encoder().shapes.name(heap));
        let (signature, is_new) =
            self.helper_symbol(Helper::Reach(ty.clone(), heap, frame.boxed.clone()), &name, parameters, Shape::BOOL);
        if is_new {
            let body = self.detached(frame).reaches_by_cases(&subject, ty, heap, &target.term());
            self.encoder().library.define_recursively(&signature, Reason::Monotone, body);
        }
        let own = [self.term(value), address.clone()];
        signature.name.apply(self.state_arguments(&footprint).into_iter().chain(own))
    }

    /// That the cell at `address` has the same `fields` in both heaps.
    pub fn same_fields(
        &mut self,
        heap: Shape,
        (before, after): (&Term, &Term),
        address: &Term,
        compared: impl Fn(&Name) -> bool,
    ) -> Option<Term> {
        let Kind::Record(names) = self.tr.shapes().kind(heap).clone() else { return None };
        let [before, after] = [before, after]
            .map(|cells| Value::new(heap, self.encoder().operate(heap, Operation::Read, [cells, address])));
        let mut equations = Vec::new();
        for position in (0..names.len()).filter(|position| compared(&names[*position])) {
            let (a, b) = (self.encoder().part(&after, position), self.encoder().part(&before, position));
            equations.push(self.term(&a).equals(&self.term(&b)));
        }
        Some(Term::all(equations))
    }

    pub fn same_cell(&mut self, heap: Shape, (before, after): (&Term, &Term), address: &Term) -> Term {
        let [before, after] =
            [before, after].map(|cells| self.encoder().operate(heap, Operation::Read, [cells, address]));
        after.equals(&before)
    }

    /// A recursive property has the same value in two states that agree on what it reads of the cells that its
    /// arguments reach: both evaluations take the same steps.
    pub(super) fn frame_property(&mut self, item: Item, signature: &Signature, footprint: &Footprint, reads: &Reads) {
        let program = self.tr.program();
        let Item::Callable(id) = item else { return };
        if footprint.iter().any(|(_, is_old)| *is_old) {
            return;
        }
        // A static may lead to cells that no argument does.
        let has_other_roots = program.statics.iter().any(|s| {
            let behind = self.behind(&s.ty);
            behind.hidden || !behind.cells.is_empty()
        });
        let (mut variables, mut others, mut agree) =
            (signature.parameters.clone(), terms(&signature.parameters), Vec::new());
        let state: State = self.frame.now.clone();
        for (position, (location, _)) in footprint.iter().enumerate() {
            let Location::Heap(heap) = *location else { continue };
            let (own, other, address) =
                (self.read_in(&state, *location), Var::new("other", self.location_sort(*location)), Var::int("a"));
            let mut fields = Fields::Only(BTreeSet::new());
            reads.cells.iter().filter(|(cell, _)| self.heap_of(cell) == heap).for_each(|(_, read)| fields.add(read));
            let mut reached = vec![Term::bool(has_other_roots)];
            for parameter in &program[id].parameters {
                let (value, ty) = (self.frame.locals[parameter].clone(), self.local_type(*parameter));
                let is_seen = self.sees_links(&ty, heap);
                reached.push(if is_seen { self.reaches(&value, &ty, heap, &address.term()) } else { Term::bool(true) });
            }
            let heaps = (&own, &other.term());
            let same = self.same_fields(heap, heaps, &address.term(), |name| fields.contains(name));
            let same = same.unwrap_or_else(|| self.same_cell(heap, heaps, &address.term()));
            agree.push(Term::forall(&[address], &Term::any(reached).implies(&same)));
            others[position] = other.term();
            variables.push(other);
        }
        let other = signature.name.apply(others);
        let framed = Term::all(agree).implies(&signature.is(&other));
        self.encoder().library.axiom(
            &signature.name,
            "frame",
            Reason::Determinism,
            Term::forall_on(&variables, vec![vec![signature.applied(), other]], &framed),
        );
    }
}

/// Whether values of the alternative may hold anything at all.
fn is_open(alternative: &Type) -> bool {
    matches!(Kind::of(alternative), Kind::Value | Kind::Opaque(_) | Kind::Function)
}
