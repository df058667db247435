//! Shapes: types without their invariants, made deterministic, so that each is one WhyML sort.
//!
//! A union's alternatives have distinct outermost kinds: `int[] | bool[]` has the shape `(int | bool)[]`, and a
//! predicate tells the rest. So a value has one representation in each shape, as untagged unions require. Shapes are
//! interned up to unfolding: equal shapes have equal ids.

mod alternatives;
mod build;
mod references;

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

pub use alternatives::alternatives;
use build::Part;
use wy_why_core::program::{Program, TypeId};
use wy_why_core::source::Origin;
use wy_why_core::types::{Name, Type};

use crate::syntax::{fingerprint, identifier};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Shape(u32);

/// The outermost form of a shape.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Kind {
    Void,
    Null,
    Bool,
    Byte,
    Int,
    Real,
    Char,
    String,
    Reference,
    Function,
    /// Every value.
    Value,
    Array,
    Set,
    Map,
    Tuple(usize),
    Record(Rc<[Name]>),
    /// The values of a type variable.
    Opaque(Name),
    Union,
}

/// In the order of their shapes' ids.
const SIMPLE: [Kind; 11] = [
    Kind::Void,
    Kind::Null,
    Kind::Bool,
    Kind::Byte,
    Kind::Int,
    Kind::Real,
    Kind::Char,
    Kind::String,
    Kind::Reference,
    Kind::Function,
    Kind::Value,
];

impl Shape {
    pub const VOID: Shape = Shape(0);
    pub const NULL: Shape = Shape(1);
    pub const BOOL: Shape = Shape(2);
    pub const BYTE: Shape = Shape(3);
    pub const INT: Shape = Shape(4);
    pub const REAL: Shape = Shape(5);
    pub const CHAR: Shape = Shape(6);
    pub const STRING: Shape = Shape(7);
    pub const REFERENCE: Shape = Shape(8);
    pub const FUNCTION: Shape = Shape(9);
    pub const VALUE: Shape = Shape(10);
}

impl Kind {
    /// The kind of one of a type's [`alternatives`]; `Value` if its values are of many kinds.
    pub fn of(alternative: &Type) -> Kind {
        match alternative {
            Type::Void => Kind::Void,
            Type::Null => Kind::Null,
            Type::Bool => Kind::Bool,
            Type::Byte => Kind::Byte,
            Type::Int => Kind::Int,
            Type::Real => Kind::Real,
            Type::Char => Kind::Char,
            Type::String => Kind::String,
            Type::Reference(_) => Kind::Reference,
            Type::Function(_) => Kind::Function,
            Type::Array(_) => Kind::Array,
            Type::Set(_) => Kind::Set,
            Type::Map(..) => Kind::Map,
            Type::Tuple(items) => Kind::Tuple(items.len()),
            Type::Record(record) if !record.open => Kind::Record(record.fields.iter().map(|f| f.0.clone()).collect()),
            Type::Variable(name) => Kind::Opaque(name.clone()),
            _ => Kind::Value,
        }
    }

    /// Whether a value of this kind may belong to the alternative.
    pub fn fits(&self, alternative: &Type) -> bool {
        match (self, alternative) {
            (Kind::Value | Kind::Opaque(_), _) | (_, Type::Any | Type::Variable(_)) => true,
            (Kind::Record(names), Type::Record(record)) if record.open => {
                record.fields.iter().all(|f| names.contains(&f.0))
            }
            _ => *self == Kind::of(alternative),
        }
    }

    /// Whether its values may be of any form.
    pub fn is_open(&self) -> bool {
        matches!(self, Kind::Value | Kind::Opaque(_))
    }

    pub fn arity(&self) -> usize {
        match self {
            Kind::Array | Kind::Set => 1,
            Kind::Map => 2,
            Kind::Tuple(items) => *items,
            Kind::Record(names) => names.len(),
            _ => 0,
        }
    }

    pub fn describe(&self) -> String {
        match self {
            Kind::Tuple(items) => format!("tuple{items}"),
            Kind::Record(names) => format!("record {}", names.join(" ")),
            Kind::Opaque(name) => name.to_string(),
            other => format!("{other:?}").to_lowercase(),
        }
    }
}

#[derive(Clone, Debug)]
struct Node {
    kind: Kind,
    children: Rc<[Shape]>,
}

pub struct Shapes<'p> {
    program: &'p Program,
    nodes: Vec<Node>,
    by_kind: HashMap<Kind, Vec<Shape>>,
    joined: HashMap<Vec<Part>, Shape>,
    /// The first declared type that was seen to have each shape.
    namesakes: HashMap<Shape, Type>,
    names: HashMap<Shape, String>,
    covered: HashMap<(Type, Shape), bool>,
}

impl<'p> Shapes<'p> {
    pub fn new(program: &'p Program) -> Self {
        let mut shapes = Shapes {
            program,
            nodes: SIMPLE.iter().map(|kind| Node { kind: kind.clone(), children: Rc::new([]) }).collect(),
            by_kind: SIMPLE.iter().zip(0..).map(|(kind, id)| (kind.clone(), vec![Shape(id)])).collect(),
            joined: HashMap::new(),
            namesakes: HashMap::new(),
            names: HashMap::new(),
            covered: HashMap::new(),
        };
        // Names are settled first, so that they depend neither on which declarations are proved nor on their order.
        let mut declared: Vec<_> =
            program.types.iter().zip(0..).filter(|(d, _)| d.header.type_parameters.is_empty()).collect();
        declared.sort_by_key(|(d, _)| {
            (program.origin(&d.header) == Origin::Library, !d.invariants.is_empty(), &d.header.name)
        });
        for (_, id) in declared.into_iter().rev() {
            let ty = Type::Named(TypeId(id), [].into());
            let shape = shapes.of(&ty);
            shapes.namesakes.insert(shape, ty);
        }
        shapes
    }

    pub fn kind(&self, shape: Shape) -> &Kind {
        &self.nodes[shape.0 as usize].kind
    }

    pub fn children(&self, shape: Shape) -> Rc<[Shape]> {
        self.nodes[shape.0 as usize].children.clone()
    }

    /// A union's alternatives, or else the shape itself.
    pub fn cases(&self, shape: Shape) -> Rc<[Shape]> {
        if *self.kind(shape) == Kind::Union { self.children(shape) } else { Rc::new([shape]) }
    }

    pub fn of(&mut self, ty: &Type) -> Shape {
        match ty {
            Type::Int => Shape::INT,
            Type::Bool => Shape::BOOL,
            _ => self.build(vec![Part::Type(ty.clone())]),
        }
    }

    /// The least shape that holds the values of all these.
    pub fn join(&mut self, shapes: impl IntoIterator<Item = Shape>) -> Shape {
        let mut parts: Vec<Part> = shapes.into_iter().map(Part::Shape).collect();
        parts.sort();
        parts.dedup();
        self.build(parts)
    }

    pub fn includes(&mut self, wide: Shape, narrow: Shape) -> bool {
        wide == narrow || self.join([wide, narrow]) == wide
    }

    /// The shape of this kind with these parts.
    pub fn compose(&mut self, kind: Kind, children: &[Shape]) -> Shape {
        let peers = self.by_kind.entry(kind.clone()).or_default();
        if let Some(shape) = peers.iter().find(|shape| *self.nodes[shape.0 as usize].children == *children) {
            return *shape;
        }
        let shape = Shape(self.nodes.len() as u32);
        peers.push(shape);
        self.nodes.push(Node { kind, children: children.into() });
        shape
    }

    /// The shape of all values of a kind.
    pub fn widest(&mut self, kind: &Kind) -> Shape {
        self.compose(kind.clone(), &vec![Shape::VALUE; kind.arity()])
    }

    /// Whether `test` holds of the shape or of any in it.
    pub fn contains(&self, shape: Shape, test: impl Fn(Shape, &Kind) -> bool) -> bool {
        self.reachable(&[shape]).into_iter().any(|inner| test(inner, self.kind(inner)))
    }

    pub fn is_recursive(&self, shape: Shape) -> bool {
        self.reachable(&self.children(shape)).contains(&shape)
    }

    fn reachable(&self, roots: &[Shape]) -> Vec<Shape> {
        let (mut order, mut seen, mut pending) = (Vec::new(), HashSet::new(), roots.to_vec());
        while let Some(shape) = pending.pop() {
            if seen.insert(shape) {
                order.push(shape);
                pending.extend(self.children(shape).iter());
            }
        }
        order
    }

    /// Whether one cell could be seen at both shapes. A doubt counts as yes.
    pub fn may_overlap(&self, a: Shape, b: Shape) -> bool {
        self.overlap(a, b, &mut HashSet::new())
    }

    fn overlap(&self, a: Shape, b: Shape, seen: &mut HashSet<(Shape, Shape)>) -> bool {
        if !seen.insert((a, b)) {
            return true;
        }
        let pairs = self
            .cases(a)
            .iter()
            .flat_map(|a| self.cases(b).iter().map(|b| (*a, *b)).collect::<Vec<_>>())
            .collect::<Vec<_>>();
        pairs.into_iter().any(|(a, b)| match (self.kind(a), self.kind(b)) {
            (Kind::Value | Kind::Opaque(_) | Kind::Void, _) | (_, Kind::Value | Kind::Opaque(_) | Kind::Void) => true,
            (x, y) => {
                x == y && self.children(a).iter().zip(&*self.children(b)).all(|(a, b)| self.overlap(*a, *b, seen))
            }
        })
    }

    /// Whether every value of the shape belongs to the type, so that there is nothing to test.
    pub fn covers(&mut self, ty: &Type, shape: Shape) -> bool {
        let mut assumed = Vec::new();
        let covers = self.covers_assuming(ty, shape, &mut assumed);
        if covers {
            self.covered.extend(assumed.into_iter().map(|key| (key, true)));
        }
        covers
    }

    fn covers_assuming(&mut self, ty: &Type, shape: Shape, assumed: &mut Vec<(Type, Shape)>) -> bool {
        let kind = self.kind(shape).clone();
        match ty {
            Type::Any => true,
            Type::Void => false,
            _ if kind == Kind::Void => true,
            Type::Named(id, arguments) => {
                let key = (ty.clone(), shape);
                if let Some(known) = self.covered.get(&key).copied().or(assumed.contains(&key).then_some(true)) {
                    return known;
                }
                if !self.program[*id].invariants.is_empty() || alternatives::is_too_deep(ty) {
                    return false;
                }
                let mark = assumed.len();
                assumed.push(key.clone());
                let covers = self.covers_assuming(&self.program.unfold(*id, arguments), shape, assumed);
                if !covers {
                    assumed.truncate(mark);
                    self.covered.insert(key, false);
                }
                covers
            }
            _ if kind == Kind::Union => {
                self.children(shape).iter().all(|case| self.covers_assuming(ty, *case, assumed))
            }
            Type::Union(_)
                if self.turns_on_references(ty) && self.contains(shape, |inner, _| inner == Shape::REFERENCE) =>
            {
                false
            }
            Type::Union(members) => members.iter().any(|member| {
                let mark = assumed.len();
                let covers = self.covers_assuming(member, shape, assumed);
                assumed.truncate(if covers { assumed.len() } else { mark });
                covers
            }),
            Type::Intersection(members) => members.iter().all(|member| self.covers_assuming(member, shape, assumed)),
            // The front end vouches for the type of a reference.
            Type::Function(_) | Type::Negation(_) => false,
            Type::Reference(_) => kind == Kind::Reference,
            _ if kind == Kind::Value || Kind::of(ty) != kind => false,
            _ => {
                ty.children().into_iter().zip(&*self.children(shape)).all(|(t, s)| self.covers_assuming(t, *s, assumed))
            }
        }
    }

    /// A word for the shape, which is the user's own where a declared type has it.
    pub fn name(&mut self, shape: Shape) -> String {
        if let Some(name) = self.names.get(&shape) {
            return name.clone();
        }
        let fallback = format!("{} {}", self.kind(shape).describe(), self.fingerprint(shape));
        self.names.insert(shape, identifier(&fallback));
        let words = |this: &mut Self, shapes: &[Shape]| shapes.iter().map(|s| this.name(*s)).collect::<Vec<_>>();
        let children = self.children(shape);
        let name = match (self.kind(shape).clone(), self.namesakes.get(&shape).cloned()) {
            (Kind::Array | Kind::Set | Kind::Map, _) => {
                format!("{} {}", words(self, &children).join(" "), self.kind(shape).describe())
            }
            (Kind::Union | Kind::Record(_) | Kind::Tuple(_), Some(Type::Named(id, arguments))) => {
                let arguments: Vec<Shape> = arguments.iter().map(|argument| self.of(argument)).collect();
                format!("{} {}", self.program[id].header.name, words(self, &arguments).join(" "))
            }
            (Kind::Union, _) => words(self, &children).join(" or "),
            (Kind::Tuple(_), _) => words(self, &children).join(" and "),
            (Kind::Record(_), _) => fallback,
            (Kind::Opaque(name), _) => format!("type {name}"),
            (kind, _) => kind.describe(),
        };
        self.names.insert(shape, identifier(&name));
        identifier(&name)
    }

    fn fingerprint(&self, shape: Shape) -> String {
        let order = self.reachable(&[shape]);
        let number: HashMap<Shape, u32> = order.iter().copied().zip(0..).collect();
        let describe = |s: &Shape| (self.kind(*s).describe(), self.children(*s).iter().map(|c| number[c]).collect());
        fingerprint(&order.iter().map(describe).collect::<Vec<(String, Vec<u32>)>>())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
    use wy_why_core::source::{SourceFile, Sources};

    use super::*;

    const TYPES: &str = "type List is null | {int item, List next}\n\
        type Unrolled is null | {int item, null | {int item, Unrolled next} next}\n\
        type Rose is int | Rose[]\n\
        type nat is (int n) where n >= 0\n";

    fn program() -> Program {
        let mut sources = Sources::default();
        sources.add(SourceFile::new("main.whiley".into(), vec!["main".into()], TYPES.into(), Origin::User));
        wy_why_core::language::Language::compile(&wy_why_whiley::Whiley, sources, Default::default()).unwrap()
    }

    fn named(id: u32) -> Type {
        Type::Named(TypeId(id), [].into())
    }

    fn any_type() -> impl Strategy<Value = Type> {
        let leaf = prop_oneof![Just(Type::Null), Just(Type::Int), Just(Type::Bool), (0..4u32).prop_map(named)];
        leaf.prop_recursive(3, 12, 2, |inner| {
            prop_oneof![
                inner.clone().prop_map(Type::array),
                (inner.clone(), inner.clone()).prop_map(|(a, b)| Type::union([a, b])),
                (inner.clone(), inner)
                    .prop_map(|(a, b)| Type::record(vec![("item".into(), a), ("next".into(), b)], false)),
            ]
        })
    }

    #[test]
    fn a_type_and_its_unrolling_have_one_shape() {
        let program = program();
        let mut shapes = Shapes::new(&program);
        assert_eq!(shapes.of(&named(0)), shapes.of(&named(1)));
        assert_ne!(shapes.of(&named(0)), shapes.of(&named(2)));
    }

    #[test]
    fn shapes_agree_with_subtyping() {
        let program = program();
        let mut runner = TestRunner::new_with_rng(Config::default(), TestRng::deterministic_rng(RngAlgorithm::ChaCha));
        let check = |(a, b): (Type, Type)| {
            let mut shapes = Shapes::new(&program);
            let (of_a, of_b) = (shapes.of(&a), shapes.of(&b));
            prop_assert_eq!(shapes.of(&Type::union([a.clone(), b.clone()])), shapes.join([of_b, of_a]));
            prop_assert!(!program.is_subtype(&a, &b) || shapes.includes(of_b, of_a));
            prop_assert!(!shapes.covers(&b, of_a) || program.is_subtype(&a, &b));
            prop_assert!(
                !shapes.covers(&b, of_a)
                    || !shapes.includes(of_a, Shape::INT)
                    || program.is_strict_subtype(&Type::Int, &b)
            );
            Ok(())
        };
        runner.run(&(any_type(), any_type()), check).unwrap();
    }
}
