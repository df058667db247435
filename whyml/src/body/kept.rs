//! Guesses at what a loop leaves as it was: lengths, fields, cells, and the types that flow typing found.

use std::collections::BTreeMap;

use wy_why_core::program::{Expr, ExprKind, LocalId, LoopKind, Node, Place, PlaceKind, StaticId, StmtKind};
use wy_why_core::types::{Name, Type};

use super::BodyBuilder;
use super::loops::{Candidate, Entry};
use crate::analysis::{Fields, Writes, as_local, each_expr, each_stmt, lasting_stores, root, stores};
use crate::encode::{Kind, Operation, Shape, Value};
use crate::eval::{Location, Mode};
use crate::syntax::{Term, Var};

/// The parts of a value that are stored into.
#[derive(Default)]
struct Changes {
    whole: bool,
    fields: BTreeMap<Name, Changes>,
    items: Option<Box<Changes>>,
}

impl Changes {
    fn at(&mut self, place: &Place) -> &mut Changes {
        match &place.kind {
            PlaceKind::Index(whole, _) => self.at(whole).items.get_or_insert_default(),
            PlaceKind::Field(whole, name) => self.at(whole).fields.entry(name.clone()).or_default(),
            _ => self,
        }
    }

    fn add_fields(&mut self, fields: &Fields) {
        match fields {
            Fields::All => self.whole = true,
            Fields::Only(names) => {
                names.iter().for_each(|name| self.fields.entry(name.clone()).or_default().whole = true)
            }
        }
    }
}

/// One value now and before the loop, each also as Whiley.
struct Pair {
    now: (Value, String),
    before: (Value, String),
}

impl<'p> BodyBuilder<'_, 'p> {
    pub(super) fn kept(&mut self, entry: &Entry<'p>) -> Vec<Candidate> {
        let mut candidates = Vec::new();
        let stores = lasting_stores(&entry.the_loop.body);
        let changes = |is_root: &mut dyn FnMut(&PlaceKind) -> bool| {
            let mut changes = Changes::default();
            stores
                .iter()
                .filter(|(place, _)| is_root(&root(place).kind))
                .for_each(|(place, _)| changes.at(place).whole = true);
            changes
        };
        let locals: BTreeMap<&LocalId, &Value> = entry.locals.iter().collect();
        for (local, before) in locals {
            let changes = changes(&mut |kind| matches!(kind, PlaceKind::Local(own) if own == local));
            let (text, ghosts) = self.entry_text(entry, *local);
            let now = (self.ev.frame.locals[local].clone(), self.ev.frame.header[*local].name.to_string());
            let kept = self.unchanged_parts(&changes, &Pair { now, before: (before.clone(), text) }, 0);
            candidates.extend(kept.into_iter().map(|(formula, text)| Candidate {
                formula,
                text: Ok(text),
                ghosts: ghosts.clone(),
            }));
        }
        candidates
            .extend(entry.the_loop.narrowed.iter().filter_map(|(local, ty)| self.still_narrowed(entry, *local, ty)));
        let calls = self.calls_in(entry);
        for location in self.ev.in_order(entry.changing.iter().copied()) {
            match location {
                Location::Allocated => {}
                Location::Static(id) => {
                    let mut changes = changes(&mut |kind| matches!(kind, PlaceKind::Static(own) if *own == id));
                    changes.whole |= calls.iter().any(|(_, writes)| writes.unknown || writes.statics.contains(&id));
                    candidates.extend(self.kept_of_static(entry, id, &changes));
                }
                Location::Heap(heap) => {
                    let mut changes = changes(
                        &mut |kind| matches!(kind, PlaceKind::Cell(reference) if self.is_in_heap(reference, heap)),
                    );
                    calls
                        .iter()
                        .filter_map(|(_, writes)| self.ev.written_heaps(writes).remove(&heap))
                        .for_each(|fields| changes.add_fields(&fields));
                    candidates.extend(self.kept_of_each_cell(entry, heap, &changes));
                    candidates.extend(self.untouched_cells(entry, heap, &calls));
                }
            }
        }
        candidates
    }

    fn still_narrowed(&mut self, entry: &Entry, local: LocalId, ty: &Type) -> Option<Candidate> {
        let value = entry.locals.get(&local).and(self.ev.frame.locals.get(&local))?.clone();
        let ty = self.ev.ty(ty);
        let (truth, _) = self.ev.apart(false, |ev| ev.member(&value, &ty, Mode::Belongs));
        let text = format!("{} is {}", self.ev.frame.header[local].name, self.ev.tr.program().show_type(&ty));
        Some(Candidate { formula: truth.value, text: Ok(text), ghosts: Vec::new() })
    }

    fn is_in_heap(&mut self, reference: &Expr, heap: Shape) -> bool {
        self.ev.cell_types(&reference.ty).iter().any(|cell| self.ev.heap_of(cell) == heap)
    }

    /// Each call in the loop, with what it and its arguments may write.
    fn calls_in(&self, entry: &Entry<'p>) -> Vec<(&'p Expr, Writes)> {
        let condition = match &entry.the_loop.kind {
            LoopKind::While(condition) | LoopKind::DoWhile(condition) => Some(Node::Expr(condition)),
            LoopKind::For(..) => None,
        };
        let mut calls = Vec::new();
        each_expr(entry.the_loop.body.iter().map(Node::Stmt).chain(condition), &mut |expr| {
            if !entry.changing.is_empty() && matches!(expr.kind, ExprKind::Call { .. } | ExprKind::Apply { .. }) {
                calls.push((expr, self.ev.tr.writes_of(self.ev.frame.header, Node::Expr(expr))));
            }
        });
        calls
    }

    /// What a value keeps if only these parts of it are stored into.
    fn unchanged_parts(&mut self, changes: &Changes, pair: &Pair, depth: usize) -> Vec<(Term, String)> {
        let Pair { now: (now, now_text), before: (before, before_text) } = pair;
        let mut kept = Vec::new();
        match self.ev.tr.shapes().kind(now.shape).clone() {
            _ if changes.whole => {}
            _ if changes.fields.is_empty() && changes.items.is_none() => {
                kept.push((self.ev.term(now).equals(&self.ev.term(before)), format!("{now_text} == {before_text}")));
            }
            Kind::Record(names) => {
                for (position, name) in names.iter().enumerate() {
                    let mut part =
                        |value, text: &str| (self.ev.encoder().part(value, position), format!("{text}.{name}"));
                    let parts = Pair { now: part(now, now_text), before: part(before, before_text) };
                    kept.extend(self.unchanged_parts(
                        changes.fields.get(name).unwrap_or(&Changes::default()),
                        &parts,
                        depth,
                    ));
                }
            }
            Kind::Array | Kind::String => {
                let (length, name) = (self.ev.length(now), format!("k{}", depth + 1));
                kept.push((length.equals(&self.ev.length(before)), format!("|{now_text}| == |{before_text}|")));
                let index = Var::int(&name);
                let mut item =
                    |value, text: &str| (self.ev.encoder().get(value, &index.term()), format!("{text}[{name}]"));
                let items = Pair { now: item(now, now_text), before: item(before, before_text) };
                let trigger = self.ev.term(&items.now.0);
                for (formula, text) in changes
                    .items
                    .iter()
                    .flat_map(|inner| self.unchanged_parts(inner, &items, depth + 1))
                    .collect::<Vec<_>>()
                {
                    let in_bounds = index.term().within(&Term::int(0), &length).implies(&formula);
                    let formula =
                        Term::forall_on(std::slice::from_ref(&index), vec![vec![trigger.clone()]], &in_bounds);
                    kept.push((formula, format!("all {{ {name} in 0..|{now_text}| | {text} }}")));
                }
            }
            Kind::Union => {
                let cases = self.ev.encoder().cases(now).into_iter().zip(self.ev.encoder().cases(before));
                for ((is_now, now), (was, before)) in cases {
                    let inner = self.unchanged_parts(
                        changes,
                        &Pair { now: (now, now_text.clone()), before: (before, before_text.clone()) },
                        depth,
                    );
                    kept.extend(inner.into_iter().map(|(formula, text)| (was.implies(&is_now.and(&formula)), text)));
                }
            }
            _ => {}
        }
        kept
    }

    fn kept_of_static(&mut self, entry: &Entry, id: StaticId, changes: &Changes) -> Vec<Candidate> {
        let (program, location) = (self.ev.tr.program(), Location::Static(id));
        let (name, shape) = (&program[id].header.name, self.ev.shape(&program[id].ty));
        let now = (Value::new(shape, self.ev.read(location)), name.to_string());
        let before = (Value::new(shape, self.ev.read_in(&entry.state, location)), format!("{name}_before"));
        let ghosts = vec![format!("{} {name}_before = {name}", program.show_type(&program[id].ty))];
        let kept = self.unchanged_parts(changes, &Pair { now, before }, 0);
        kept.into_iter().map(|(formula, text)| Candidate { formula, text: Ok(text), ghosts: ghosts.clone() }).collect()
    }

    /// A fact about the cell at any address, as it is now and as it was in an earlier heap.
    fn of_each_cell(&mut self, heap: Shape, address: &Var, formula: &Term, words: String) -> Candidate {
        let cells = self.ev.read(Location::Heap(heap));
        let trigger = self.ev.encoder().operate(heap, Operation::Read, [&cells, &address.term()]);
        let formula = Term::forall_on(std::slice::from_ref(address), vec![vec![trigger]], formula);
        Candidate {
            formula,
            text: Err(format!("in cells of {}: {words}", self.ev.encoder().shapes.name(heap))),
            ghosts: Vec::new(),
        }
    }

    fn kept_of_each_cell(&mut self, entry: &Entry, heap: Shape, changes: &Changes) -> Vec<Candidate> {
        let (address, location) = (Var::int("a"), Location::Heap(heap));
        let heaps = [self.ev.read(location), self.ev.read_in(&entry.state, location)];
        let [now, before] = heaps
            .map(|cells| Value::new(heap, self.ev.encoder().operate(heap, Operation::Read, [&cells, &address.term()])));
        let kept = self.unchanged_parts(
            changes,
            &Pair { now: (now, "(*p)".into()), before: (before, "before(*p)".into()) },
            0,
        );
        kept.into_iter().map(|(formula, text)| self.of_each_cell(heap, &address, &formula, text)).collect()
    }

    /// The locals that name every older cell of the heap that the loop writes, if there are such.
    fn written_cells(&mut self, entry: &Entry<'p>, heap: Shape, calls: &[(&'p Expr, Writes)]) -> Option<Vec<LocalId>> {
        let mut references: Vec<&Expr> = Vec::new();
        for (place, _) in stores(&entry.the_loop.body) {
            references.extend(if let PlaceKind::Cell(reference) = &root(place).kind { Some(reference) } else { None });
        }
        for (call, writes) in calls {
            match &call.kind {
                _ if !self.ev.written_heaps(writes).contains_key(&heap) => {}
                ExprKind::Call { arguments, .. } => references.extend(arguments),
                _ => return None,
            }
        }
        let mut inner = BTreeMap::new();
        each_stmt(&entry.the_loop.body, &mut |stmt| {
            if let StmtKind::Declare(local, value) = &stmt.kind {
                inner.insert(
                    *local,
                    matches!(value, Some(Expr { kind: ExprKind::New(_), .. })) && !self.assigned.contains(local),
                );
            }
        });
        references.retain(|reference| self.is_in_heap(reference, heap) && !matches!(reference.kind, ExprKind::New(_)));
        let mut locals = references.into_iter().map(as_local).collect::<Option<Vec<LocalId>>>()?;
        locals.retain(|local| inner.get(local) != Some(&true));
        locals.sort();
        locals.dedup();
        let is_loop_variable = |local: &LocalId| matches!(entry.the_loop.kind, LoopKind::For(own, _) if own == *local);
        let is_fixed = |local: &LocalId| {
            !inner.contains_key(local) && !entry.locals.contains_key(local) && !is_loop_variable(local)
        };
        (locals.iter().all(is_fixed) && locals.iter().all(|local| self.is_declared_before(*local, entry)))
            .then_some(locals)
    }

    pub(super) fn is_declared_before(&self, local: LocalId, entry: &Entry) -> bool {
        self.ev.frame.header[local].span.start < entry.span.start && self.ev.frame.locals.contains_key(&local)
    }

    fn untouched_cells(&mut self, entry: &Entry<'p>, heap: Shape, calls: &[(&'p Expr, Writes)]) -> Vec<Candidate> {
        let (variable, location) = (Var::int("a"), Location::Heap(heap));
        let (address, now, before) = (variable.term(), self.ev.read(location), self.ev.read_in(&entry.state, location));
        let same = self.ev.same_cell(heap, (&before, &now), &address);
        let mut candidates = Vec::new();
        if let Some(locals) = self.written_cells(entry, heap, calls) {
            let mut spared = vec![address.less(&self.ev.read_in(&entry.state, Location::Allocated))];
            spared.extend(
                locals
                    .iter()
                    .filter_map(|local| self.names_cell(*local, &address))
                    .map(|is_it| is_it.negated())
                    .collect::<Vec<_>>(),
            );
            let names: Vec<String> =
                locals.iter().map(|local| format!(" *{}", self.ev.frame.header[*local].name)).collect();
            let words =
                format!("none changes but new ones{}{}", if names.is_empty() { "" } else { " and" }, names.join(","));
            candidates.push(self.of_each_cell(heap, &variable, &Term::all(spared).implies(&same), words));
        }
        let written: Vec<LocalId> = stores(&entry.the_loop.body)
            .iter()
            .filter_map(|(place, _)| match &root(place).kind {
                PlaceKind::Cell(reference) => as_local(reference),
                _ => None,
            })
            .collect();
        let private: Vec<LocalId> = self.confined.cells.iter().copied().filter(|l| !written.contains(l)).collect();
        for local in private {
            let Some(own) = self
                .ev
                .frame
                .locals
                .get(&local)
                .cloned()
                .and_then(|value| self.ev.encoder().select(&value, &Kind::Reference))
            else {
                continue;
            };
            let own = self.ev.term(&own.1);
            if self.unit().heap.private_cells().contains(&own) {
                let text = Err(format!("*{} does not change", self.ev.frame.header[local].name));
                candidates.push(Candidate {
                    formula: self.ev.same_cell(heap, (&before, &now), &own),
                    text,
                    ghosts: Vec::new(),
                });
            }
        }
        candidates.extend(self.kept_by_modifies(heap, &variable, (&before, &now)));
        candidates
    }

    fn names_cell(&mut self, local: LocalId, address: &Term) -> Option<Term> {
        let value = self.ev.frame.locals.get(&local)?.clone();
        let (test, own) = self.ev.encoder().select(&value, &Kind::Reference)?;
        Some(test.and(&address.equals(&self.ev.term(&own))))
    }

    fn kept_by_modifies(&mut self, heap: Shape, variable: &Var, heaps: (&Term, &Term)) -> Option<Candidate> {
        let ((permits, _), address) = (self.unit().heap.permits()?, variable.term());
        let fields: Vec<Option<Name>> = match self.ev.tr.shapes().kind(heap) {
            Kind::Record(names) => names.iter().cloned().map(Some).collect(),
            _ => vec![None],
        };
        let mut facts = Vec::new();
        for field in fields {
            let same = self.ev.same_fields(heap, heaps, &address, |name| Some(name) == field.as_ref());
            let same = same.unwrap_or_else(|| self.ev.same_cell(heap, heaps, &address));
            facts.push(self.ev.may_write(&permits, heap, &address, field.as_ref()).or(&same));
        }
        Some(self.of_each_cell(
            heap,
            variable,
            &Term::all(facts),
            "nothing changes that `modifies` does not allow".into(),
        ))
    }
}
