//! Builds the shape of a union of types: a subset construction, then a search for equal shapes.

use std::collections::{BTreeMap, HashMap, HashSet};

use wy_why_core::stack::with_room;
use wy_why_core::types::Type;

use super::{Kind, Node, Shape, Shapes, alternatives};

/// A type that needs more nodes than this is represented as `Value`, which is always right and only slower.
const MOST_NODES: usize = 2000;

/// Only a type whose arguments grow as it recurs gets this large.
const MOST_TYPE_PARTS: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Part {
    Type(Type),
    Shape(Shape),
}

/// The nodes made for one question, at the end of the arena.
#[derive(Default)]
struct Draft {
    states: HashMap<Vec<Part>, Shape>,
}

impl Shapes<'_> {
    /// Whether type arguments are so large that they must come from a recursion in which they grow.
    pub fn are_too_large(types: &[Type]) -> bool {
        let mut pending: Vec<&Type> = types.iter().collect();
        for _ in 0..MOST_TYPE_PARTS {
            match pending.pop() {
                Some(ty) => pending.extend(ty.children()),
                None => return false,
            }
        }
        true
    }

    pub(super) fn build(&mut self, parts: Vec<Part>) -> Shape {
        let first = self.nodes.len();
        let mut draft = Draft::default();
        let root = self.draft(parts.clone(), &mut draft);
        if draft.states.len() > MOST_NODES {
            self.nodes.truncate(first);
            self.joined.insert(parts, Shape::VALUE);
            return Shape::VALUE;
        }
        self.cut_endless_nesting(first);
        let canonical = self.intern(first);
        let settle = |shape: Shape| canonical.get(&shape).copied().unwrap_or(shape);
        let mut states: Vec<_> = draft.states.into_iter().collect();
        states.sort_by_key(|(_, shape)| *shape);
        for (parts, shape) in states {
            if let [Part::Type(ty @ Type::Named(..))] = &parts[..] {
                self.namesakes.entry(settle(shape)).or_insert_with(|| ty.clone());
            }
            self.joined.insert(parts, settle(shape));
        }
        settle(root)
    }

    fn draft(&mut self, mut parts: Vec<Part>, draft: &mut Draft) -> Shape {
        parts.sort();
        parts.dedup();
        if let [Part::Shape(shape)] = parts[..] {
            return shape;
        }
        if let Some(shape) = self.joined.get(&parts).or(draft.states.get(&parts)) {
            return *shape;
        }
        if draft.states.len() > MOST_NODES {
            return Shape::VALUE;
        }
        let groups = self.by_outermost_kind(&parts);
        let shape = self.push(Kind::Void);
        draft.states.insert(parts, shape);
        let is_open = |kind: &Kind| *kind == Kind::Value || (groups.len() > 1 && matches!(kind, Kind::Opaque(_)));
        if groups.keys().any(is_open) {
            self.nodes[shape.0 as usize].kind = Kind::Value;
            return shape;
        }
        let single = groups.len() == 1;
        let mut cases = Vec::new();
        for (kind, columns) in groups {
            let case = if single { shape } else { self.push(Kind::Void) };
            let children = columns.into_iter().map(|column| with_room(|| self.draft(column, draft))).collect();
            self.nodes[case.0 as usize] = Node { kind, children };
            cases.push(case);
        }
        if cases.len() > 1 {
            self.nodes[shape.0 as usize] = Node { kind: Kind::Union, children: cases.into() };
        }
        shape
    }

    /// Values are finite, so a record that must hold another such record has none. Why3 refuses a type like that, so
    /// the part becomes `void`.
    fn cut_endless_nesting(&mut self, first: usize) {
        let mut endless: HashSet<Shape> = (first..self.nodes.len()).map(|id| Shape(id as u32)).collect();
        let mut has_shrunk = true;
        while std::mem::take(&mut has_shrunk) {
            for (id, node) in self.nodes.iter().enumerate().skip(first).rev() {
                let ends = |child: &Shape| !endless.contains(child);
                let can_end = match node.kind {
                    Kind::Record(_) | Kind::Tuple(_) => node.children.iter().all(ends),
                    Kind::Union => node.children.iter().any(ends),
                    _ => true,
                };
                has_shrunk |= can_end && endless.remove(&Shape(id as u32));
            }
        }
        let cut = |child: &Shape| if endless.contains(child) { Shape::VOID } else { *child };
        for node in self.nodes[first..].iter_mut().filter(|node| matches!(node.kind, Kind::Record(_) | Kind::Tuple(_)))
        {
            node.children = node.children.iter().map(cut).collect();
        }
    }

    fn push(&mut self, kind: Kind) -> Shape {
        self.nodes.push(Node { kind, children: [].into() });
        Shape(self.nodes.len() as u32 - 1)
    }

    /// For each kind among the parts, what may stand at each of its positions.
    fn by_outermost_kind(&self, parts: &[Part]) -> BTreeMap<Kind, Vec<Vec<Part>>> {
        let mut groups: BTreeMap<Kind, Vec<Vec<Part>>> = BTreeMap::new();
        let mut add = |kind: Kind, children: Vec<Part>| {
            let columns = groups.entry(kind.clone()).or_insert_with(|| vec![Vec::new(); kind.arity()]);
            columns.iter_mut().zip(children).for_each(|(column, child)| column.push(child));
        };
        for part in parts {
            match part {
                Part::Shape(Shape::VOID) => {}
                Part::Shape(shape) => self.cases(*shape).iter().for_each(|case| {
                    add(self.kind(*case).clone(), self.children(*case).iter().copied().map(Part::Shape).collect());
                }),
                Part::Type(ty) => alternatives(self.program, ty).iter().for_each(|alternative| {
                    add(Kind::of(alternative), alternative.children().into_iter().cloned().map(Part::Type).collect());
                }),
            }
        }
        groups
    }

    /// Finds, for each node from `first` on, the one shape that it is equal to.
    fn intern(&mut self, first: usize) -> HashMap<Shape, Shape> {
        let mut canonical = HashMap::new();
        for id in (first..self.nodes.len()).rev().map(|id| Shape(id as u32)) {
            let peers = self.by_kind.get(self.kind(id)).map_or(&[][..], Vec::as_slice);
            let equal = peers.iter().copied().find(|peer| self.unfold_alike(id, *peer, first, &canonical));
            if equal.is_none() {
                self.by_kind.entry(self.kind(id).clone()).or_default().push(id);
            }
            canonical.insert(id, equal.unwrap_or(id));
        }
        for node in &mut self.nodes[first..] {
            node.children = node.children.iter().map(|child| canonical.get(child).copied().unwrap_or(*child)).collect();
        }
        canonical
    }

    fn unfold_alike(&self, a: Shape, b: Shape, first: usize, canonical: &HashMap<Shape, Shape>) -> bool {
        let settled =
            |shape: Shape| if (shape.0 as usize) < first { Some(shape) } else { canonical.get(&shape).copied() };
        let (mut seen, mut pending) = (HashSet::new(), vec![(a, b)]);
        while let Some((a, b)) = pending.pop() {
            if let (Some(a), Some(b)) = (settled(a), settled(b)) {
                if a != b {
                    return false;
                }
            } else if seen.insert((a, b)) {
                let (left, right) = (self.children(a), self.children(b));
                if self.kind(a) != self.kind(b) || left.len() != right.len() {
                    return false;
                }
                pending.extend(left.iter().copied().zip(right.iter().copied()));
            }
        }
        true
    }
}
