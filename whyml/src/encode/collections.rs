//! Arrays, strings, sets, maps and heaps: each operation is a clone of a small theory.

use super::theories::instance;
use super::{Encoder, Helper, Kind, Shape, Value};
use crate::syntax::{Decl, Instance, Signature, Sort, Symbol, Term, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Length,
    Get,
    Has,
    Set,
    Equal,
    Repeat,
    Append,
    Slice,
    Interval,
    Empty,
    Add,
    Union,
    Intersection,
    Difference,
    Subset,
    /// Of the heap whose cells have the shape.
    Read,
    Write,
}

/// What stands at one position of an operation.
#[derive(Clone, Copy)]
enum Slot {
    Whole,
    /// An index, a key or an address.
    Key,
    Item,
    Int,
    Truth,
}

impl Operation {
    /// Its name in the theories; the theory with its axioms, unless it is part of every signature; and its
    /// parameters, then its result.
    fn specification(self, kind: &Kind) -> (&'static str, Option<&'static str>, &'static [Slot]) {
        use Slot::*;
        match (self, kind) {
            (Operation::Length, Kind::Array) => ("length", Some("Length"), &[Whole, Int]),
            (Operation::Length, _) => ("size", Some("Size"), &[Whole, Int]),
            (Operation::Get | Operation::Read, _) => ("get", None, &[Whole, Key, Item]),
            (Operation::Has, Kind::Set) => ("has", None, &[Whole, Item, Truth]),
            (Operation::Has, _) => ("has", None, &[Whole, Key, Truth]),
            (Operation::Set | Operation::Write, _) => ("set", Some("Set"), &[Whole, Key, Item, Whole]),
            (Operation::Equal, _) => ("equal", Some("Equal"), &[Whole, Whole, Truth]),
            (Operation::Repeat, _) => ("repeat", Some("Repeat"), &[Item, Int, Whole]),
            (Operation::Append, _) => ("append", Some("Append"), &[Whole, Whole, Whole]),
            (Operation::Slice, _) => ("slice", Some("Slice"), &[Whole, Int, Int, Whole]),
            (Operation::Interval, _) => ("interval", Some("Interval"), &[Int, Int, Whole]),
            (Operation::Empty, _) => ("empty", Some("Empty"), &[Whole]),
            (Operation::Add, _) => ("add", Some("Add"), &[Whole, Item, Whole]),
            (Operation::Union, _) => ("union", Some("Union"), &[Whole, Whole, Whole]),
            (Operation::Intersection, _) => ("intersection", Some("Intersection"), &[Whole, Whole, Whole]),
            (Operation::Difference, _) => ("difference", Some("Difference"), &[Whole, Whole, Whole]),
            (Operation::Subset, _) => ("subset", Some("Subset"), &[Whole, Whole, Truth]),
        }
    }
}

/// One family of theories, at one shape.
struct Family {
    /// The theories' file, and their name for the collection's type.
    file: &'static str,
    kind: Kind,
    whole: Sort,
    key: Shape,
    item: Shape,
    /// The operations that every theory of the family mentions.
    signature: &'static [Operation],
}

impl Encoder<'_> {
    /// A string is stored as an array of characters.
    pub(super) fn container(&mut self, shape: Shape) -> Shape {
        if shape == Shape::STRING { self.shapes.compose(Kind::Array, &[Shape::CHAR]) } else { shape }
    }

    /// The shape of a collection's items.
    pub fn item_shape(&mut self, collection: Shape) -> Shape {
        let container = self.container(collection);
        self.shapes.children(container).last().copied().unwrap_or(Shape::VOID)
    }

    /// The shape of a map's keys, or of an array's indices.
    pub fn key_shape(&self, collection: Shape) -> Shape {
        if *self.shapes.kind(collection) == Kind::Map { self.shapes.children(collection)[0] } else { Shape::INT }
    }

    pub fn heap_sort(&mut self, cell: Shape) -> Sort {
        let describe = |this: &mut Self| (format!("{}_heap", this.shapes.name(cell)), Vec::new(), None);
        self.helper(Helper::Heap(cell), describe, |this, heap| {
            this.library.add_beside(&heap.name, Decl::AbstractType(heap.name.clone()))
        })
    }

    pub fn operate<const N: usize>(&mut self, shape: Shape, operation: Operation, arguments: [&Term; N]) -> Term {
        self.operation(shape, operation).apply(arguments.map(Term::clone))
    }

    pub fn length(&mut self, collection: &Value) -> Term {
        let term = self.term(collection);
        self.operate(collection.shape, Operation::Length, [&term])
    }

    pub fn get(&mut self, collection: &Value, key: &Term) -> Value {
        let term = self.term(collection);
        Value::new(self.item_shape(collection.shape), self.operate(collection.shape, Operation::Get, [&term, key]))
    }

    fn family(&mut self, shape: Shape, operation: Operation) -> Family {
        use Operation::{Get, Has, Length, Read, Write};
        if matches!(operation, Read | Write) {
            let whole = self.heap_sort(shape);
            return Family {
                file: "heap",
                kind: Kind::Reference,
                whole,
                key: Shape::INT,
                item: shape,
                signature: &[Read],
            };
        }
        let kind = self.shapes.kind(shape).clone();
        let (file, signature): (_, &[Operation]) = match kind {
            Kind::Set => ("set", &[Length, Has]),
            Kind::Map => ("map", &[Length, Has, Get]),
            _ => ("array", &[Length, Get]),
        };
        Family {
            file,
            kind,
            whole: self.sort(shape),
            key: self.key_shape(shape),
            item: self.item_shape(shape),
            signature,
        }
    }

    pub(super) fn operation(&mut self, shape: Shape, operation: Operation) -> Symbol {
        let is_heap = matches!(operation, Operation::Read | Operation::Write);
        let shape = if is_heap { shape } else { self.container(shape) };
        if let Some(symbol) = self.helpers.get(&Helper::Operation(shape, operation)) {
            return symbol.clone();
        }
        let family = self.family(shape, operation);
        let (name, theory, slots) = operation.specification(&family.kind);
        let mut sorts: Vec<Option<Sort>> = slots.iter().map(|slot| self.slot_sort(&family, *slot)).collect();
        let result = sorts.pop().flatten();
        let parameters =
            slots.iter().zip(sorts.into_iter().flatten()).map(|(slot, sort)| Var::new(slot.hint(), sort)).collect();
        // The signature's operations share a module with the sort; any other has its own.
        let full_name = format!("{}_{name}", family.whole.name);
        let home = family.whole.home.filter(|_| family.signature.contains(&operation));
        let home = home.unwrap_or_else(|| self.library.chunk(&full_name));
        let symbol = self.library.symbol(home, &full_name);
        self.helpers.insert(Helper::Operation(shape, operation), symbol.clone());
        let signature = Signature { name: symbol.clone(), parameters, result };
        self.library.declare(&signature);
        // The sort's module is the same whichever of its operations was wanted.
        let mut instances = self.signature_instances(shape, &family, &symbol, operation);
        if let Some(theory) = theory {
            if !family.signature.contains(&operation) {
                instances.push(instance(slots[slots.len() - 1].keyword(), name, &symbol));
            }
            if operation == Operation::Equal && family.kind != Kind::Set {
                instances.push(instance("predicate", "same", &self.same(family.item)));
            }
            self.clone_theory(&symbol, &format!("{}.{theory}", family.file), instances);
        }
        match (operation, &family.kind) {
            (Operation::Add, _) => self.compare_keys(shape, family.item, &signature),
            (Operation::Set, Kind::Map) => self.compare_keys(shape, family.key, &signature),
            _ => {}
        }
        symbol
    }

    fn slot_sort(&mut self, family: &Family, slot: Slot) -> Option<Sort> {
        match slot {
            Slot::Whole => Some(family.whole.clone()),
            Slot::Key => Some(self.sort(family.key)),
            Slot::Item => Some(self.sort(family.item)),
            Slot::Int => Some(self.sort(Shape::INT)),
            Slot::Truth => None,
        }
    }

    fn signature_instances(
        &mut self,
        shape: Shape,
        family: &Family,
        about: &Symbol,
        wanted: Operation,
    ) -> Vec<Instance> {
        let mut instances = vec![instance("type", family.file, &family.whole)];
        if wanted.specification(&family.kind).1.is_some() {
            if family.kind == Kind::Map {
                instances.push(instance("type", "key", &self.clonable_sort(family.key, about)));
            }
            if wanted != Operation::Interval {
                instances.push(instance("type", "item", &self.clonable_sort(family.item, about)));
            }
        }
        for operation in family.signature {
            let (name, _, slots) = operation.specification(&family.kind);
            instances.push(instance(slots[slots.len() - 1].keyword(), name, &self.operation(shape, *operation)));
        }
        instances
    }

    /// Why3 instantiates a theory's type with a mutually recursive datatype only through an alias.
    pub(super) fn clonable_sort(&mut self, shape: Shape, beside: &Symbol) -> Sort {
        let sort = self.sort(shape);
        let is_recursive = self.shapes.contains(shape, |inner, _| self.shapes.is_recursive(inner));
        let Some(home) = beside.home.filter(|_| is_recursive) else { return sort };
        let alias = self.library.symbol(home, &format!("{}_item", beside.name));
        self.library.add(home, Decl::Alias(alias.clone(), sort));
        alias
    }
}

impl Slot {
    fn hint(self) -> &'static str {
        match self {
            Slot::Whole => "a",
            Slot::Key => "i",
            Slot::Item => "x",
            Slot::Int | Slot::Truth => "n",
        }
    }

    /// How a clone names an operation with this result.
    fn keyword(self) -> &'static str {
        if matches!(self, Slot::Truth) { "predicate" } else { "function" }
    }
}
