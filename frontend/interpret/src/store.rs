//! Assignment, and the parts of values that it reaches.

use std::rc::Rc;

use super::heap::Time;
use super::kept::Kept;
use super::membership::Scope;
use super::{Breach, CellId, Fault, Frame, Machine, Outcome, Stop, Value};
use wy_why_core::program::{Expr, LocalId, Modified, Place, PlaceKind, StaticId};
use wy_why_core::source::Span;
use wy_why_core::types::{Name, Type};

/// From a value to one of its parts.
pub(super) enum Step<'p> {
    /// With the place of the index.
    Index(Value<'p>, Span),
    Field(&'p Name),
}

#[derive(Clone, Copy)]
enum Root {
    Local(LocalId),
    Cell(CellId),
}

/// A store whose root has yet to be checked against its type.
struct Stored<'p> {
    root: Root,
    path: Vec<Step<'p>>,
    place: Span,
    /// See [`Place::may_change_form`]. A generic store into a cell that hides fields may too.
    may_change_form: bool,
    /// The open record that the cell is seen as. The fields that it hides may have lapsed, and are not checked.
    view: Option<Type>,
}

/// What a call under way may write, apart from the cells that it allocates.
#[derive(Clone)]
pub(super) struct Permit {
    start: Time,
    parts: Vec<(CellId, Option<Name>)>,
}

impl<'p> Machine<'p> {
    #[inline(never)]
    pub(super) fn assign(&mut self, frame: &mut Frame<'p>, pairs: &'p [(Place, Expr)]) -> Outcome<'p, ()> {
        if let [(Place { kind: PlaceKind::Local(local), .. }, value)] = pairs {
            return self.declare(frame, *local, value);
        }
        let values: Vec<Value> = pairs.iter().map(|(_, value)| self.evaluate(frame, value)).collect::<Outcome<_>>()?;
        let mut stores = Vec::new();
        for ((target, source), value) in pairs.iter().zip(values) {
            match self.store(frame, target, value, source.span, &mut stores) {
                // A value that has left its type, by an earlier store or by lapsing, may have been narrowed wrongly.
                Err(Stop::IllTyped(place)) if !stores.is_empty() || self.constraints.may_any_lapse() => {
                    return Err(Fault::new(Breach::TypeInvariant, place).into());
                }
                outcome => outcome?,
            }
        }
        for Stored { root, path, place, may_change_form, view } in stores {
            let of_cell;
            let (value, ty, scope) = match root {
                Root::Local(local) => (frame.local(local), &frame.header[local].ty, frame.scope()),
                Root::Cell(cell) => {
                    of_cell =
                        (self.heap.read(cell, None).clone(), view.unwrap_or_else(|| self.heap.type_of(cell).clone()));
                    (&of_cell.0, &of_cell.1, Scope::CLOSED)
                }
            };
            match may_change_form {
                true => self.cast(value, ty, scope, place)?,
                false => self.admit(value, ty, scope, &path, place)?,
            }
        }
        Ok(())
    }

    fn store(
        &mut self,
        frame: &mut Frame<'p>,
        target: &'p Place,
        value: Value<'p>,
        place: Span,
        stores: &mut Vec<Stored<'p>>,
    ) -> Outcome<'p, ()> {
        if let (PlaceKind::Tuple(targets), Value::Tuple(items)) = (&target.kind, &value) {
            let mut pairs = targets.iter().zip(items.iter());
            return pairs.try_for_each(|(target, item)| self.store(frame, target, item.clone(), place, stores));
        }
        let mut path = Vec::new();
        let root = self.resolve(frame, target, &mut path)?;
        let whole = match root {
            Root::Local(local) => &mut frame.locals[local.0 as usize].0,
            Root::Cell(cell) => {
                self.check_permits(cell, path.first(), &value, target.span)?;
                self.heap.write(cell)
            }
        };
        whole.store(&path, value, target.span)?;
        let outermost = std::iter::successors(Some(target), |place| place.container()).last().unwrap_or(target);
        let is_view = self.constraints.may_any_lapse()
            && matches!(outermost.kind, PlaceKind::Cell(_))
            && self.program.may_hide_fields(&outermost.ty);
        let view = is_view.then(|| frame.scope().close(&outermost.ty));
        // The checker refuses to replace a cell that may hide fields, but it cannot see a type argument.
        let replaces_view = matches!(target.kind, PlaceKind::Cell(_))
            && target.ty.is_generic()
            && self.program.may_hide_fields(&frame.scope().close(&target.ty));
        let may_change_form = replaces_view || target.may_change_form(self.program);
        stores.push(Stored { root, path, place, may_change_form, view });
        Ok(())
    }

    fn resolve(&mut self, frame: &mut Frame<'p>, target: &'p Place, path: &mut Vec<Step<'p>>) -> Outcome<'p, Root> {
        match &target.kind {
            PlaceKind::Local(local) => Ok(Root::Local(*local)),
            PlaceKind::Static(id) => self.static_cell(*id).map(Root::Cell),
            PlaceKind::Cell(reference) => self.cell(frame, reference).map(Root::Cell),
            PlaceKind::Index(whole, index) => {
                let root = self.resolve(frame, whole, path)?;
                path.push(Step::Index(self.evaluate(frame, index)?, index.span));
                Ok(root)
            }
            PlaceKind::Field(whole, name) => self.resolve(frame, whole, path).inspect(|_| path.push(Step::Field(name))),
            PlaceKind::Tuple(_) => Err(Stop::IllTyped(target.span)),
        }
    }

    pub(super) fn cell(&mut self, frame: &mut Frame<'p>, reference: &'p Expr) -> Outcome<'p, CellId> {
        match self.evaluate(frame, reference)? {
            Value::Reference(cell) => Ok(cell),
            _ => Err(Stop::IllTyped(reference.span)),
        }
    }

    /// A static lives in a cell, so that `old` and `modifies` treat the two alike.
    pub(super) fn static_cell(&mut self, id: StaticId) -> Outcome<'p, CellId> {
        if let Some(cell) = self.statics[id.0 as usize] {
            return Ok(cell);
        }
        let declaration = &self.program[id];
        let initialiser = declaration.initialiser.as_ref().ok_or(Stop::Native(declaration.header.span))?;
        self.deeper(declaration.header.span, |machine| machine.initialise(id, initialiser))
    }

    fn initialise(&mut self, id: StaticId, initialiser: &'p Expr) -> Outcome<'p, CellId> {
        let declaration = &self.program[id];
        let value = self.evaluate(&mut Frame::new(&declaration.header, Vec::new(), 0), initialiser);
        let cell = value.and_then(|value| {
            // The static has its value before the check, since the invariant of an enumeration names its members.
            let cell = *self.statics[id.0 as usize].insert(self.heap.allocate(declaration.ty.clone(), value.clone()));
            self.admit(&value, &declaration.ty, Scope::CLOSED, &[], initialiser.span).map(|()| cell)
        });
        self.statics[id.0 as usize] = cell.as_ref().ok().copied();
        cell.map_err(Stop::sealed)
    }

    pub(super) fn permit(&mut self, frame: &mut Frame<'p>, clause: &'p [Modified]) -> Outcome<'p, Permit> {
        let mut parts = Vec::new();
        for item in clause {
            match item {
                Modified::Static(id) => parts.push((self.static_cell(*id)?, None)),
                Modified::Cell { reference, field } => {
                    if let Value::Reference(cell) = self.evaluate(frame, reference)? {
                        parts.push((cell, field.clone()));
                    }
                }
            }
        }
        Ok(Permit { start: frame.start, parts })
    }

    /// Replacing a record is writing each of the fields that it has, before and after.
    fn check_permits(&self, cell: CellId, step: Option<&Step>, value: &Value<'p>, place: Span) -> Outcome<'p, ()> {
        let covers = |permit: &Permit| {
            let lists = |wanted: Option<&Name>| {
                permit.parts.iter().any(|(allowed, field)| *allowed == cell && field.as_ref() == wanted)
            };
            lists(None)
                || match (step, self.heap.read(cell, None), value) {
                    (Some(Step::Field(name)), ..) => lists(Some(name)),
                    (None, Value::Record(old), Value::Record(new)) => {
                        old.iter().chain(new.iter()).all(|(name, _)| lists(Some(name)))
                    }
                    _ => false,
                }
        };
        let forbids = |permit: &Permit| !self.heap.is_allocated_since(cell, permit.start) && !covers(permit);
        if self.permits.iter().any(forbids) {
            return Err(Fault::new(Breach::ForbiddenWrite, place).into());
        }
        Ok(())
    }
}

impl<'p> Value<'p> {
    /// An item of an array or a string, or a map's value. `place` is the index's.
    pub(super) fn item(&self, key: &Value<'p>, place: Span) -> Outcome<'p, Value<'p>> {
        match self {
            Value::Array(items) => Ok(items[position(key, items.len(), place)?].clone()),
            Value::String(characters) => Ok(Value::Char(characters[position(key, characters.len(), place)?])),
            Value::Map(entries) => entries.get(key).cloned().ok_or_else(|| missing(key, place)),
            _ => Err(Stop::IllTyped(place)),
        }
    }

    pub(super) fn store(&mut self, path: &[Step<'p>], value: Value<'p>, place: Span) -> Outcome<'p, ()> {
        let Some((step, rest)) = path.split_first() else {
            drop(Kept(std::mem::replace(self, value)));
            return Ok(());
        };
        let part = match (self, step) {
            (Value::Array(items), Step::Index(key, place)) => {
                let index = position(key, items.len(), *place)?;
                &mut Rc::make_mut(items)[index]
            }
            (Value::String(characters), Step::Index(key, index_place)) => {
                let index = position(key, characters.len(), *index_place)?;
                Rc::make_mut(characters)[index] = value.as_char().ok_or(Stop::IllTyped(place))?;
                return Ok(());
            }
            (Value::Map(entries), Step::Index(key, _)) if rest.is_empty() => {
                Rc::make_mut(entries).entry(key.clone()).or_insert(Value::Null)
            }
            (Value::Map(entries), Step::Index(key, place)) => {
                Rc::make_mut(entries).get_mut(key).ok_or_else(|| missing(key, *place))?
            }
            (Value::Record(fields), Step::Field(name)) => {
                &mut Rc::make_mut(fields).iter_mut().find(|(field, _)| field == *name).ok_or(Stop::IllTyped(place))?.1
            }
            _ => return Err(Stop::IllTyped(place)),
        };
        part.store(rest, value, place)
    }
}

fn position<'p>(key: &Value<'p>, length: usize, place: Span) -> Outcome<'p, usize> {
    // A union of a list and a map takes the keys of either.
    let Value::Int(index) = key else { return Err(missing(key, place)) };
    let breach = match index.to_usize() {
        Some(position) if position < length => return Ok(position),
        _ if index.is_negative() => Breach::NegativeIndex(index.clone()),
        _ => Breach::IndexPastEnd { index: index.clone(), length },
    };
    Err(Fault::new(breach, place).into())
}

fn missing<'p>(key: &Value<'p>, place: Span) -> Stop<'p> {
    let mut fault = Fault::new(Breach::MissingKey, place);
    fault.values.push(("key".into(), key.clone()));
    fault.into()
}
