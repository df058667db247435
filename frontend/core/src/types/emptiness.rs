//! Decides whether any value is in all of some types and in none of some others.
//!
//! Every relation between types is such a question. Unions are split until one constructor is left, and its parts
//! give smaller questions. Values are finite, so a question that comes up again inside itself is taken to be empty.
//! Where the answer is not known (type variables, invariants) it is "perhaps inhabited", which is the safe side.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::mem::discriminant;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::{FunctionType, Name, RecordType, Type};
use crate::limits;
use crate::program::Program;
use crate::stack::with_room;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Invariants {
    Ignored,
    /// An invariant is an unknown condition, which only its own type is known to meet.
    Opaque,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Question {
    inside: BTreeSet<Type>,
    outside: BTreeSet<Type>,
}

impl Question {
    pub fn new<'a>(inside: impl IntoIterator<Item = &'a Type>, outside: impl IntoIterator<Item = &'a Type>) -> Self {
        Question { inside: inside.into_iter().cloned().collect(), outside: outside.into_iter().cloned().collect() }
    }

    fn and(mut self, ty: &Type) -> Self {
        self.inside.insert(ty.clone());
        self
    }

    fn without(mut self, ty: &Type) -> Self {
        self.outside.insert(ty.clone());
        self
    }
}

#[derive(Debug, Default)]
pub(crate) struct Memo(Mutex<Answers>);

#[derive(Debug, Default)]
struct Answers {
    known: HashMap<(Invariants, Question), bool>,
    gave_up: bool,
    shapes: HashMap<Type, Vec<Type>>,
}

impl Clone for Memo {
    fn clone(&self) -> Self {
        Memo::default()
    }
}

impl Memo {
    fn lock(&self) -> MutexGuard<'_, Answers> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The shapes of an intersection, which `find` works out the first time.
    pub(super) fn shapes(&self, ty: &Type, find: impl FnOnce() -> Vec<Type>) -> Vec<Type> {
        let known = self.lock().shapes.get(ty).cloned();
        known.unwrap_or_else(|| {
            let shapes = find();
            self.lock().shapes.insert(ty.clone(), shapes.clone());
            shapes
        })
    }

    /// Drops the answers, since a declared type has changed.
    pub fn forget(&self) {
        let mut answers = self.lock();
        *answers = Answers { gave_up: answers.gave_up, ..Answers::default() };
    }

    /// Whether a question has run past its limit.
    pub fn gave_up(&self) -> bool {
        self.lock().gave_up
    }
}

pub(super) fn is_empty(program: &Program, invariants: Invariants, question: Question) -> bool {
    decide(program, |solver| solver.is_empty(invariants, question))
}

/// Whether other cells may be seen as cells of this type.
pub(super) fn is_view(program: &Program, cell: &Type) -> bool {
    decide(program, |solver| solver.is_open(cell))
}

fn decide(program: &Program, ask: impl FnOnce(&mut Solver) -> bool) -> bool {
    let mut answers = program.memo.lock();
    // The checker reports the first time that this happens, so later questions need not take as long to fail.
    let steps = if answers.gave_up { limits::TYPE_STEPS / 1000 } else { limits::TYPE_STEPS };
    let mut solver = Solver { program, known: &mut answers.known, assumed: Vec::new(), steps, depth: 0 };
    let answer = ask(&mut solver);
    let exhausted = solver.steps == 0;
    answers.gave_up |= exhausted;
    answer && !exhausted
}

struct Solver<'a> {
    program: &'a Program,
    known: &'a mut HashMap<(Invariants, Question), bool>,
    /// Questions recorded as empty in this run, in order. Each may rest on those before it.
    assumed: Vec<(Invariants, Question)>,
    steps: usize,
    depth: usize,
}

/// A question part of the way to constructors.
#[derive(Clone, Default)]
struct Clause {
    pending: Vec<(Type, bool)>,
    /// Lists of alternatives, one of which must hold in each.
    choices: Vec<Vec<(Type, bool)>>,
    seen: Question,
    atoms: Vec<Type>,
    excluded: Vec<Type>,
}

impl Solver<'_> {
    fn is_empty(&mut self, invariants: Invariants, question: Question) -> bool {
        let key = (invariants, question);
        if let Some(&answer) = self.known.get(&key) {
            return answer;
        }
        let (inside, outside) = (key.1.inside.iter().cloned(), key.1.outside.iter().cloned());
        let pending = inside.map(|ty| (ty, true)).chain(outside.map(|ty| (ty, false))).collect();
        let mark = self.assumed.len();
        self.known.insert(key.clone(), true);
        self.assumed.push(key.clone());
        let empty = self.deeper(|solver| solver.clause(invariants, Clause { pending, ..Clause::default() }));
        if !empty {
            for refuted in self.assumed.drain(mark..) {
                self.known.remove(&refuted);
            }
            if self.steps > 0 {
                self.known.insert(key, false);
            }
        }
        empty
    }

    /// Takes a step, unless a limit has been reached.
    fn deeper(&mut self, step: impl FnOnce(&mut Self) -> bool) -> bool {
        self.steps = if self.depth < limits::TYPE_SIZE { self.steps.saturating_sub(1) } else { 0 };
        self.depth += 1;
        let empty = self.steps > 0 && with_room(|| step(self));
        self.depth -= 1;
        empty && self.steps > 0
    }

    fn clause(&mut self, invariants: Invariants, mut clause: Clause) -> bool {
        if self.simplify(invariants, &mut clause) {
            return true;
        }
        if let Some(alternatives) = clause.choices.pop() {
            return alternatives.into_iter().all(|(ty, inside)| {
                inside && clause.seen.outside.contains(&ty)
                    || self.deeper(|solver| {
                        solver.clause(invariants, Clause { pending: vec![(ty, inside)], ..clause.clone() })
                    })
            });
        }
        // There are tuples of every length, so no list of exclusions covers all values.
        let Some(first) = clause.atoms.first() else { return false };
        let same_kind = |ty: &Type| discriminant(ty) == discriminant(first);
        if !clause.atoms.iter().all(same_kind) {
            return true;
        }
        let excluded: Vec<&Type> = clause.excluded.iter().filter(|ty| same_kind(ty)).collect();
        match first {
            Type::Array(_) | Type::Set(_) | Type::Map(..) => self.collections(invariants, &clause.atoms, &excluded),
            Type::Tuple(items) => self.tuples(invariants, items.len(), &clause.atoms, &excluded),
            Type::Record(_) => self.records(invariants, &clause.atoms, &excluded),
            Type::Reference(_) => self.references(&clause.atoms, &excluded),
            Type::Function(_) => self.functions(&clause.atoms, &excluded),
            _ => false,
        }
    }

    /// Sorts the pending types into the rest of the clause. Tells whether that alone shows it to be empty.
    fn simplify(&self, invariants: Invariants, clause: &mut Clause) -> bool {
        while let Some((ty, inside)) = clause.pending.pop() {
            let Question { inside: ins, outside: outs } = &mut clause.seen;
            let (same, opposite) = if inside { (ins, outs) } else { (outs, ins) };
            if opposite.contains(&ty) {
                return true;
            }
            if !same.insert(ty.clone()) {
                continue;
            }
            match (&ty, inside) {
                (Type::Void, true) | (Type::Any, false) => return true,
                (Type::Void | Type::Any | Type::Variable(_), _) => {}
                (Type::Named(id, _), false)
                    if invariants == Invariants::Opaque && !self.program[*id].invariants.is_empty() => {}
                (Type::Named(id, arguments), _) => clause.pending.push((self.program.unfold(*id, arguments), inside)),
                // Ignoring invariants must only ever widen a type, and `!nat` has more values than `!int`.
                (Type::Negation(inner), _)
                    if invariants == Invariants::Ignored && self.program.has_invariants(inner) =>
                {
                    let plain =
                        self.program.flatten(inner, false).into_iter().filter(|it| !self.program.has_invariants(it));
                    clause.pending.push((Type::union(plain), !inside));
                }
                (Type::Negation(inner), _) => clause.pending.push(((**inner).clone(), !inside)),
                (Type::Intersection(parts), true) | (Type::Union(parts), false) => {
                    clause.pending.extend(parts.iter().map(|part| (part.clone(), inside)));
                }
                (Type::Union(_), true) => {
                    clause.choices.push(self.program.flatten(&ty, false).into_iter().map(|it| (it, true)).collect());
                }
                (Type::Intersection(parts), false) => {
                    clause.choices.push(parts.iter().map(|part| (part.clone(), false)).collect());
                }
                (_, true) => clause.atoms.push(ty),
                (_, false) => clause.excluded.push(ty),
            }
        }
        false
    }

    /// A collection type is inside another just when its items are, since one collection can hold a witness against
    /// each of several.
    fn collections(&mut self, invariants: Invariants, atoms: &[Type], excluded: &[&Type]) -> bool {
        let item = |ty: &Type| Type::tuple(ty.children().into_iter().cloned().collect());
        let items = Question { inside: atoms.iter().map(item).collect(), outside: BTreeSet::new() };
        excluded.iter().any(|other| self.is_empty(invariants, items.clone().without(&item(other))))
    }

    fn tuples(&mut self, invariants: Invariants, length: usize, atoms: &[Type], excluded: &[&Type]) -> bool {
        let rows: Vec<Vec<&Type>> = atoms.iter().map(Type::children).collect();
        if rows.iter().any(|row| row.len() != length) {
            return true;
        }
        let columns = (0..length).map(|at| Question::new(rows.iter().map(|row| row[at]), [])).collect();
        let excluded: Vec<_> = excluded.iter().map(|ty| ty.children()).filter(|row| row.len() == length).collect();
        self.product(invariants, columns, &excluded)
    }

    fn records(&mut self, invariants: Invariants, atoms: &[Type], excluded: &[&Type]) -> bool {
        let mut fields: BTreeMap<&Name, Question> = BTreeMap::new();
        for (name, ty) in atoms.iter().filter_map(record).flat_map(|record| &record.fields) {
            fields.entry(name).or_default().inside.insert(ty.clone());
        }
        let closed: Vec<_> = atoms.iter().filter_map(record).filter(|record| !record.open).collect();
        if closed.iter().any(|record| record.fields.len() != fields.len()) {
            return true;
        }
        // If all are open, the best witness has one more field, which nothing names.
        let may_hold_witness = |other: &&RecordType| {
            (other.open || !closed.is_empty() && other.fields.len() == fields.len())
                && other.fields.iter().all(|(name, _)| fields.contains_key(name))
        };
        let rows: Vec<Vec<&Type>> = (excluded.iter().filter_map(|ty| record(ty)).filter(may_hold_witness))
            .map(|other| fields.keys().map(|name| other.field(name).unwrap_or(&Type::Any)).collect())
            .collect();
        self.product(invariants, fields.into_values().collect(), &rows)
    }

    fn product(&mut self, invariants: Invariants, columns: Vec<Question>, excluded: &[Vec<&Type>]) -> bool {
        if columns.iter().any(|column| self.is_empty(invariants, column.clone())) {
            return true;
        }
        // Most questions end here, without the search below.
        let covers = |solver: &mut Self, row: &Vec<&Type>| {
            columns.iter().zip(row).all(|(column, ty)| solver.is_empty(invariants, column.clone().without(ty)))
        };
        excluded.iter().any(|row| covers(self, row))
            || excluded.len() > 1 && self.covered(invariants, columns, excluded)
    }

    /// Whether the rows together cover a product of inhabited columns. To escape a row, a value leaves it in one column.
    fn covered(&mut self, invariants: Invariants, mut columns: Vec<Question>, rows: &[Vec<&Type>]) -> bool {
        let Some((row, rest)) = rows.split_first() else { return false };
        if columns.iter().zip(row).any(|(column, ty)| self.is_empty(invariants, column.clone().and(ty))) {
            return self.deeper(|solver| solver.covered(invariants, columns, rest));
        }
        for (at, ty) in row.iter().enumerate() {
            let escaping = columns[at].clone().without(ty);
            if !self.is_empty(invariants, escaping.clone()) {
                let mut escaped = columns.clone();
                escaped[at] = escaping;
                if !self.deeper(|solver| solver.covered(invariants, escaped, rest)) {
                    return false;
                }
                columns[at].inside.insert((*ty).clone());
            }
        }
        true
    }

    /// Types inside references and functions always keep their invariants: no check could restore them later.
    fn is_within(&mut self, a: &Type, b: &Type) -> bool {
        a == b || self.is_empty(Invariants::Opaque, Question::new([a], [b]))
    }

    fn references(&mut self, atoms: &[Type], excluded: &[&Type]) -> bool {
        let cells: Vec<&Type> = atoms.iter().flat_map(Type::children).collect();
        let others: Vec<&Type> = excluded.iter().flat_map(|ty| ty.children()).collect();
        cells.iter().any(|cell| {
            others.iter().any(|other| self.can_be_seen_as(cell, other))
                || cells.iter().any(|other| self.never_one_cell(cell, other))
        })
    }

    fn are_same(&mut self, a: &Type, b: &Type) -> bool {
        self.is_within(a, b) && self.is_within(b, a)
    }

    /// The record type that has the same values, however this one is spelt.
    fn as_record(&mut self, ty: &Type) -> Option<Type> {
        let program = self.program;
        if let plain @ Type::Record(_) = program.unalias(ty) {
            return Some(plain);
        }
        let mut members = program.members(ty);
        members.retain(|member| !self.is_within(member, &Type::Void));
        let members: Vec<Type> = members.iter().map(|member| self.merged(program.unfold_names(member, true))).collect();
        let records: Vec<&RecordType> = members.iter().map(record).collect::<Option<_>>()?;
        let in_all = |(name, _): &(Name, Type)| {
            let types: Option<Vec<Type>> = records.iter().map(|it| it.field(name).cloned()).collect();
            Some((name.clone(), Type::union(types?)))
        };
        let shared = records.first()?.fields.iter().filter_map(in_all).collect();
        let hull = Type::record(shared, records.iter().any(|it| it.open));
        self.are_same(&hull, ty).then_some(hull)
    }

    /// An intersection as the record that has the fields of all its records.
    fn merged(&mut self, ty: Type) -> Type {
        let Type::Intersection(parts) = &ty else { return ty };
        let parts = Vec::from_iter(parts.iter().filter_map(|part| self.as_record(part)));
        let mut fields: BTreeMap<Name, Type> = BTreeMap::new();
        for (name, ty) in parts.iter().filter_map(record).flat_map(|it| &it.fields) {
            let both = fields.remove(name).map_or(ty.clone(), |other| Type::Intersection([other, ty.clone()].into()));
            fields.insert(name.clone(), both);
        }
        let is_open = parts.iter().filter_map(record).all(|it| it.open);
        if parts.is_empty() { ty } else { Type::record(fields.into_iter().collect(), is_open) }
    }

    /// A cell keeps one type for ever. An open record may hide further fields of it, but no invariant.
    fn can_be_seen_as(&mut self, cell: &Type, view: &Type) -> bool {
        if self.are_same(cell, view) {
            // A record that is spelt past recognition has no views, so it cannot stand for one that has.
            return cell == view || self.as_record(cell).is_some() == self.as_record(view).is_some();
        }
        let Some(Type::Record(view)) = self.as_record(view) else { return false };
        view.open
            && matches!(self.as_record(cell), Some(Type::Record(cell))
                if view.fields.iter().all(|(name, seen)| cell.field(name).is_some_and(|kept| self.are_same(kept, seen))))
    }

    fn is_open(&mut self, ty: &Type) -> bool {
        matches!(self.as_record(ty), Some(Type::Record(record)) if record.open)
    }

    fn never_one_cell(&mut self, a: &Type, b: &Type) -> bool {
        let may_agree = a == b || a.is_generic() || b.is_generic() || self.is_open(a) && self.is_open(b);
        !(may_agree || self.can_be_seen_as(a, b) || self.can_be_seen_as(b, a))
    }

    fn functions(&mut self, atoms: &[Type], excluded: &[&Type]) -> bool {
        atoms.iter().filter_map(function).any(|have| {
            atoms.iter().filter_map(function).any(|other| other.parameters.len() != have.parameters.len())
                || excluded.iter().filter_map(|ty| function(ty)).any(|wanted| self.can_stand_for(have, wanted))
        })
    }

    fn can_stand_for(&mut self, have: &FunctionType, wanted: &FunctionType) -> bool {
        (wanted.is_method || !have.is_method)
            && have.parameters.len() == wanted.parameters.len()
            && (have.result == Type::Void) == (wanted.result == Type::Void)
            && wanted.parameters.iter().zip(&have.parameters).all(|(given, taken)| self.is_within(given, taken))
            && self.is_within(&have.result, &wanted.result)
            && self.is_within(&have.throws, &wanted.throws)
    }
}

fn record(ty: &Type) -> Option<&RecordType> {
    if let Type::Record(record) = ty { Some(record) } else { None }
}

fn function(ty: &Type) -> Option<&FunctionType> {
    if let Type::Function(function) = ty { Some(function) } else { None }
}
