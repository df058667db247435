//! The types of both dialects. A type denotes a set of values; unions are untagged.

mod display;
mod emptiness;
mod narrow;
mod relations;
mod shapes;

use std::sync::Arc;

pub(crate) use emptiness::Memo;

use crate::program::TypeId;

/// A name of a field, variable or declaration.
pub type Name = Arc<str>;

/// A finite tree: recursion goes through [`Type::Named`], and so do invariants.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Type {
    /// No value; also the result of a callable that returns nothing.
    Void,
    Any,
    Null,
    Bool,
    Byte,
    Int,
    /// Exact rationals. Disjoint from `Int`.
    Real,
    /// A code point. Disjoint from `Int`.
    Char,
    /// A sequence of `Char`. Disjoint from every array type.
    String,
    Array(Arc<Type>),
    Set(Arc<Type>),
    Map(Arc<Type>, Arc<Type>),
    /// Two or more items.
    Tuple(Arc<[Type]>),
    Record(Arc<RecordType>),
    Reference(Arc<Type>),
    Function(Arc<FunctionType>),
    /// A declared type, with its type arguments.
    Named(TypeId, Arc<[Type]>),
    /// A type parameter of the declaration in which the type stands.
    Variable(Name),
    Union(Arc<[Type]>),
    Intersection(Arc<[Type]>),
    Negation(Arc<Type>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RecordType {
    /// Sorted by name.
    pub fields: Vec<(Name, Type)>,
    /// Whether values may have further fields.
    pub open: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FunctionType {
    /// Whether a call may read and write the heap.
    pub is_method: bool,
    pub parameters: Vec<Type>,
    /// `Void` for no result, a tuple for several.
    pub result: Type,
    /// What a call may throw; `Void` for nothing.
    pub throws: Type,
}

impl FunctionType {
    /// The types of the parameters, of the result and of what may be thrown.
    pub fn types(&self) -> impl Iterator<Item = &Type> {
        self.parameters.iter().chain([&self.result, &self.throws])
    }
}

impl RecordType {
    pub fn field(&self, name: &str) -> Option<&Type> {
        self.fields.binary_search_by(|(field, _)| (**field).cmp(name)).ok().map(|at| &self.fields[at].1)
    }

    /// The same record with one field's type replaced, or with that field added.
    pub fn with_field(&self, name: &Name, ty: Type) -> Type {
        let others = self.fields.iter().filter(|(field, _)| field != name).cloned();
        Type::record(others.chain([(name.clone(), ty)]).collect(), self.open)
    }
}

impl Type {
    pub fn array(item: Type) -> Type {
        Type::Array(Arc::new(item))
    }

    pub fn record(mut fields: Vec<(Name, Type)>, open: bool) -> Type {
        fields.sort_by(|a, b| a.0.cmp(&b.0));
        Type::Record(Arc::new(RecordType { fields, open }))
    }

    /// `Void` for no types, the one type, or the tuple of several.
    pub fn tuple(mut items: Vec<Type>) -> Type {
        if items.len() > 1 { Type::Tuple(items.into()) } else { items.pop().unwrap_or(Type::Void) }
    }

    /// A flat union without repeats or `Void`, in the order given.
    pub fn union(types: impl IntoIterator<Item = Type>) -> Type {
        let mut seen = std::collections::BTreeSet::from([Type::Void]);
        let mut members = Vec::new();
        for ty in types {
            let parts = if let Type::Union(parts) = &ty { parts } else { std::slice::from_ref(&ty) };
            members.extend(parts.iter().filter(|part| seen.insert((*part).clone())).cloned());
        }
        if members.len() > 1 { Type::Union(members.into()) } else { members.pop().unwrap_or(Type::Void) }
    }

    /// Whether `test` holds of this type or of a part of it. Declared types are not unfolded.
    pub fn mentions(&self, test: &dyn Fn(&Type) -> bool) -> bool {
        test(self) || self.children().into_iter().any(|child| child.mentions(test))
    }

    /// Visits the parts that a test for the type goes into, which are all but those in cells and in function types.
    /// Declared types are not unfolded.
    pub fn each_tested(&self, visit: &mut dyn FnMut(&Type)) {
        visit(self);
        if !matches!(self, Type::Reference(_) | Type::Function(_)) {
            self.children().into_iter().for_each(|child| child.each_tested(visit));
        }
    }

    /// Whether it mentions a type variable.
    pub fn is_generic(&self) -> bool {
        self.mentions(&|part| matches!(part, Type::Variable(_)))
    }

    /// Takes time in proportion to `limit`, however much of the tree is shared.
    pub fn is_larger_than(&self, limit: usize) -> bool {
        let mut pending = vec![self];
        for _ in 0..limit {
            let Some(next) = pending.pop() else { break };
            pending.extend(next.children());
        }
        !pending.is_empty()
    }

    /// Replaces each of `parameters` by the argument at its position, all at once.
    pub fn substitute(&self, parameters: &[Name], arguments: &[Type]) -> Type {
        if parameters.is_empty() {
            return self.clone();
        }
        match self {
            Type::Variable(name) => {
                parameters.iter().zip(arguments).find(|(p, _)| *p == name).map_or(self, |(_, a)| a).clone()
            }
            _ => self.map_children(&mut |child| child.substitute(parameters, arguments)),
        }
    }

    /// The same constructor over changed parts. The parts of a named type are its arguments.
    pub fn map_children(&self, change: &mut dyn FnMut(&Type) -> Type) -> Type {
        match self {
            Type::Array(item) => Type::Array(Arc::new(change(item))),
            Type::Set(item) => Type::Set(Arc::new(change(item))),
            Type::Map(key, value) => Type::Map(Arc::new(change(key)), Arc::new(change(value))),
            Type::Tuple(items) => Type::Tuple(items.iter().map(change).collect()),
            Type::Record(record) => Type::Record(Arc::new(RecordType {
                fields: record.fields.iter().map(|(name, ty)| (name.clone(), change(ty))).collect(),
                open: record.open,
            })),
            Type::Reference(cell) => Type::Reference(Arc::new(change(cell))),
            Type::Function(function) => Type::Function(Arc::new(FunctionType {
                is_method: function.is_method,
                parameters: function.parameters.iter().map(&mut *change).collect(),
                result: change(&function.result),
                throws: change(&function.throws),
            })),
            Type::Named(id, arguments) => Type::Named(*id, arguments.iter().map(change).collect()),
            Type::Union(members) => Type::Union(members.iter().map(change).collect()),
            Type::Intersection(members) => Type::Intersection(members.iter().map(change).collect()),
            Type::Negation(inner) => Type::Negation(Arc::new(change(inner))),
            _ => self.clone(),
        }
    }

    /// The direct parts of the type. The parts of a named type are its arguments.
    pub fn children(&self) -> Vec<&Type> {
        match self {
            Type::Array(inner) | Type::Set(inner) | Type::Reference(inner) | Type::Negation(inner) => vec![inner],
            Type::Map(key, value) => vec![key, value],
            Type::Tuple(all) | Type::Named(_, all) | Type::Union(all) | Type::Intersection(all) => all.iter().collect(),
            Type::Record(record) => record.fields.iter().map(|(_, ty)| ty).collect(),
            Type::Function(f) => f.types().collect(),
            _ => Vec::new(),
        }
    }
}
