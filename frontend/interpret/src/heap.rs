//! Cells, with as much of their past as `old` can still ask for.

use super::Value;
use super::kept::Kept;
use wy_why_core::types::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct CellId(pub(super) usize);

/// A moment of a run. It comes after every write stamped with an earlier time, and before all the others.
pub(super) type Time = u64;

#[derive(Clone, Default)]
pub(super) struct Heap<'p> {
    cells: Vec<Cell<'p>>,
    now: Time,
    /// The starts of the calls under way that may look back, oldest first.
    watched: Vec<Time>,
}

#[derive(Clone)]
struct Cell<'p> {
    ty: Type,
    current: Version<'p>,
    /// Oldest first. Once the cell has been written, the first is the value that it was allocated with.
    earlier: Vec<Version<'p>>,
}

#[derive(Clone)]
struct Version<'p> {
    since: Time,
    value: Kept<'p>,
}

impl<'p> Heap<'p> {
    pub fn allocate(&mut self, ty: Type, value: Value<'p>) -> CellId {
        self.cells.push(Cell { ty, current: Version { since: self.now, value: Kept(value) }, earlier: Vec::new() });
        CellId(self.cells.len() - 1)
    }

    pub fn type_of(&self, id: CellId) -> &Type {
        &self.cells[id.0].ty
    }

    pub fn is_allocated_since(&self, id: CellId, moment: Time) -> bool {
        let cell = &self.cells[id.0];
        cell.earlier.first().unwrap_or(&cell.current).since >= moment
    }

    /// The value now, or at a moment that is being watched.
    pub fn read(&self, id: CellId, moment: Option<Time>) -> &Value<'p> {
        let cell = &self.cells[id.0];
        let version = moment
            .filter(|&moment| cell.current.since >= moment)
            .and_then(|moment| cell.earlier.iter().rfind(|version| version.since < moment).or(cell.earlier.first()));
        &version.unwrap_or(&cell.current).value.0
    }

    pub fn write(&mut self, id: CellId) -> &mut Value<'p> {
        let Cell { current, earlier, .. } = &mut self.cells[id.0];
        let latest = self.watched.last().copied().unwrap_or(0);
        while earlier.len() > 1 && earlier.last().is_some_and(|version| version.since >= latest) {
            earlier.pop();
        }
        if earlier.is_empty() || current.since < latest {
            if let [_, .., last] = &earlier[..]
                && !self.watched.iter().any(|&moment| last.since < moment && moment <= current.since)
            {
                earlier.pop();
            }
            earlier.push(current.clone());
        }
        current.since = self.now;
        &mut current.value.0
    }

    /// Marks the present moment.
    pub fn tick(&mut self) -> Time {
        self.now += 1;
        self.now
    }

    /// Keeps the present state readable until [`Heap::unwatch`].
    pub fn watch(&mut self) {
        self.watched.push(self.now);
    }

    pub fn unwatch(&mut self) {
        self.watched.pop();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_watcher_sees_its_own_past_and_history_stays_short() {
        let mut heap = Heap::default();
        let cell = heap.allocate(Type::Int, Value::int(-2i64));
        *heap.write(cell) = Value::int(-1i64);
        let outer = heap.tick();
        heap.watch();
        for round in 0..100i64 {
            let inner = heap.tick();
            heap.watch();
            *heap.write(cell) = Value::int(1000i64);
            *heap.write(cell) = Value::int(round);
            assert_eq!(*heap.read(cell, Some(inner)), Value::int(round - 1));
            assert_eq!(*heap.read(cell, Some(outer)), Value::int(-1i64));
            heap.unwatch();
        }
        assert!(heap.cells[0].earlier.len() <= 3);
    }
}
