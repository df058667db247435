//! Types: how they are written, and roughly how they relate.

use std::rc::Rc;

use super::features::Feature;
use super::{Generator, Horizon};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ty {
    Int,
    Bool,
    Null,
    Byte,
    Real,
    Char,
    Text,
    Any,
    /// The one type variable, `T`.
    Variable,
    Array(Rc<Ty>),
    Set(Rc<Ty>),
    Map(Rc<Ty>, Rc<Ty>),
    Reference(Rc<Ty>),
    Not(Rc<Ty>),
    Tuple(Rc<[Ty]>),
    Union(Rc<[Ty]>),
    /// The fields are named by [`field`].
    Record {
        fields: Rc<[Ty]>,
        is_open: bool,
    },
    Function(Rc<Signature>),
    /// Indexes the generator's types.
    Named(usize, Option<Rc<Ty>>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    pub is_method: bool,
    pub parameters: Vec<Ty>,
    pub result: Option<Ty>,
}

pub struct TypeDeclaration {
    pub name: String,
    pub base: Ty,
    pub is_generic: bool,
    /// The feature that its invariant shows.
    pub invariant: Option<Feature>,
    pub horizon: Horizon,
}

/// How far comparisons follow recursive types.
const UNFOLDINGS: usize = 6;

pub fn field(index: usize) -> char {
    char::from(b'a' + index as u8)
}

impl Ty {
    pub fn record(fields: &[Ty]) -> Ty {
        Ty::Record { fields: fields.into(), is_open: false }
    }

    pub fn function(is_method: bool, parameters: Vec<Ty>, result: Option<Ty>) -> Ty {
        Ty::Function(Rc::new(Signature { is_method, parameters, result }))
    }

    pub fn union(alternatives: &[Ty]) -> Ty {
        let mut distinct: Vec<Ty> = Vec::new();
        for alternative in alternatives {
            let parts = if let Ty::Union(parts) = alternative { parts } else { std::slice::from_ref(alternative) };
            distinct.extend(Vec::from_iter(parts.iter().filter(|part| !distinct.contains(part)).cloned()));
        }
        if let [only] = &distinct[..] { only.clone() } else { Ty::Union(distinct.into()) }
    }

    /// The same form, with each of its direct parts changed.
    pub fn map(&self, change: &mut dyn FnMut(&Ty) -> Ty) -> Ty {
        match self {
            Ty::Array(item) => Ty::Array(change(item).into()),
            Ty::Set(item) => Ty::Set(change(item).into()),
            Ty::Map(key, value) => Ty::Map(change(key).into(), change(value).into()),
            Ty::Reference(cell) => Ty::Reference(change(cell).into()),
            Ty::Not(other) => Ty::Not(change(other).into()),
            Ty::Tuple(items) => Ty::Tuple(items.iter().map(change).collect()),
            Ty::Union(alternatives) => Ty::union(&Vec::from_iter(alternatives.iter().map(change))),
            Ty::Record { fields, is_open } => {
                Ty::Record { fields: fields.iter().map(change).collect(), is_open: *is_open }
            }
            Ty::Function(it) => {
                let parameters = it.parameters.iter().map(&mut *change).collect();
                Ty::function(it.is_method, parameters, it.result.as_ref().map(change))
            }
            Ty::Named(id, Some(argument)) => Ty::Named(*id, Some(change(argument).into())),
            _ => self.clone(),
        }
    }

    pub fn parts(&self) -> Vec<Ty> {
        let mut parts = Vec::new();
        self.map(&mut |part| {
            parts.push(part.clone());
            part.clone()
        });
        parts
    }

    pub fn replace(&self, old: &Ty, new: &Ty) -> Ty {
        if self == old { new.clone() } else { self.map(&mut |part| part.replace(old, new)) }
    }

    pub fn mentions(&self, other: &Ty) -> bool {
        self == other || self.parts().iter().any(|part| part.mentions(other))
    }

    pub fn size(&self) -> usize {
        1 + self.parts().iter().map(Ty::size).sum::<usize>()
    }
}

impl Generator {
    /// A type without the names at its top.
    pub(super) fn shape(&self, ty: &Ty) -> Ty {
        match ty {
            Ty::Named(id, None) => self.shape(&self.types[*id].base),
            Ty::Named(id, Some(argument)) => self.shape(&self.types[*id].base.replace(&Ty::Variable, argument)),
            _ => ty.clone(),
        }
    }

    pub(super) fn alternatives(&self, ty: &Ty) -> Vec<Ty> {
        match self.shape(ty) {
            Ty::Union(alternatives) => alternatives.to_vec(),
            _ => vec![ty.clone()],
        }
    }

    /// Whether any part of a type is as `test` says, looking through names.
    pub(super) fn holds(&self, ty: &Ty, test: fn(&Ty) -> bool) -> bool {
        let (mut pending, mut seen) = (vec![ty.clone()], Vec::new());
        while let Some(next) = pending.pop() {
            if test(&next) {
                return true;
            } else if let Ty::Named(id, _) = next
                && !seen.contains(&id)
            {
                seen.push(id);
                pending.push(self.types[id].base.clone());
            }
            pending.extend(next.parts());
        }
        false
    }

    /// Whether a store elsewhere can make a value stop being of this type.
    pub(super) fn can_be_spoiled(&self, ty: &Ty) -> bool {
        let reads_state = |it| matches!(it, Some(Feature::HeapInvariant | Feature::StaticInvariant));
        let mut declared = self.types.iter().enumerate().filter(|(_, it)| reads_state(it.invariant));
        declared.any(|(id, _)| [ty, &self.shape(ty)].iter().any(|ty| ty.mentions(&Ty::Named(id, None))))
    }

    /// Whether a value of one type may go where the other is wanted, invariants aside.
    pub(super) fn fits(&self, from: &Ty, to: &Ty) -> bool {
        self.relates(from, to, false, UNFOLDINGS)
    }

    /// Whether a test or a cast from one type to the other makes sense.
    pub(super) fn overlaps(&self, from: &Ty, to: &Ty) -> bool {
        self.relates(from, to, true, UNFOLDINGS) || self.relates(to, from, true, UNFOLDINGS)
    }

    pub(super) fn can_be_cast(&self, from: &Ty, to: &Ty) -> bool {
        self.overlaps(from, to) && from.mentions(&Ty::Variable) == to.mentions(&Ty::Variable)
    }

    fn relates(&self, from: &Ty, to: &Ty, partly: bool, fuel: usize) -> bool {
        let relates = |from: &Ty, to: &Ty| self.relates(from, to, partly, fuel);
        let each = |from: &[Ty], to: &[Ty]| from.iter().zip(to).all(|(from, to)| relates(from, to));
        match (from, to) {
            _ if from == to || fuel == 0 => true,
            (Ty::Named(..), _) | (_, Ty::Named(..)) => {
                self.relates(&self.shape(from), &self.shape(to), partly, fuel - 1)
            }
            (Ty::Union(alternatives), _) if partly => alternatives.iter().any(|from| relates(from, to)),
            (Ty::Union(alternatives), _) => alternatives.iter().all(|from| relates(from, to)),
            (_, Ty::Union(alternatives)) => alternatives.iter().any(|to| relates(from, to)),
            (_, Ty::Any) => true,
            (_, Ty::Variable) => partly,
            (_, Ty::Not(other)) => partly || !self.relates(from, other, true, fuel - 1),
            (Ty::Int | Ty::Char, Ty::Real) | (Ty::Char, Ty::Int) => !partly,
            (Ty::Array(from), Ty::Array(to)) | (Ty::Set(from), Ty::Set(to)) => relates(from, to),
            (Ty::Array(from), Ty::Set(to)) => !partly && relates(from, to),
            (Ty::Map(key, value), Ty::Map(to_key, to_value)) => relates(key, to_key) && relates(value, to_value),
            (Ty::Tuple(from), Ty::Tuple(to)) => from.len() == to.len() && each(from, to),
            (Ty::Record { fields: from, is_open: was_open }, Ty::Record { fields: to, is_open }) => {
                let has_room = if *is_open { from.len() >= to.len() } else { from.len() == to.len() && !was_open };
                has_room && each(from, to)
            }
            (Ty::Reference(from), Ty::Reference(to)) => {
                let is_open = |ty: &Ty| matches!(self.shape(ty), Ty::Record { is_open: true, .. });
                relates(from, to) && (self.alternatives(to).iter().any(is_open) || self.shape(from) == **to && partly)
            }
            (Ty::Function(from), Ty::Function(to)) => {
                let results = from.result.as_ref().zip(to.result.as_ref());
                (to.is_method || !from.is_method)
                    && from.parameters.len() == to.parameters.len()
                    && each(&to.parameters, &from.parameters)
                    && results.map_or(from.result == to.result, |(from, to)| relates(from, to))
            }
            _ => false,
        }
    }

    /// A type as it is written where it may be followed or preceded by anything.
    pub(super) fn written(&self, ty: &Ty) -> String {
        match ty {
            Ty::Reference(_) | Ty::Not(_) | Ty::Union(_) | Ty::Function(_) => format!("({})", self.bare(ty)),
            _ => self.bare(ty),
        }
    }

    pub(super) fn bare(&self, ty: &Ty) -> String {
        let list = |types: &[Ty], between| Vec::from_iter(types.iter().map(|ty| self.written(ty))).join(between);
        match ty {
            Ty::Int => "int".to_owned(),
            Ty::Bool => "bool".to_owned(),
            Ty::Null => "null".to_owned(),
            Ty::Variable => "T".to_owned(),
            Ty::Byte => format!("{}byte", Feature::Byte),
            Ty::Real => format!("{}real", Feature::Real),
            Ty::Char => format!("{}char", Feature::Text),
            Ty::Text => format!("{}string", Feature::Text),
            Ty::Any => format!("{}any", Feature::Negation),
            Ty::Array(item) if self.is_classic() => format!("{}[{}]", Feature::Array, self.bare(item)),
            Ty::Array(item) => format!("{}{}[]", Feature::Array, self.written(item)),
            Ty::Set(item) => format!("{}{{{}}}", Feature::Set, self.written(item)),
            Ty::Map(key, value) => format!("{}{{{}=>{}}}", Feature::Map, self.written(key), self.written(value)),
            Ty::Reference(cell) => format!("{}&{}", Feature::Reference, self.enclosed(cell)),
            Ty::Not(other) => format!("{}!{}", Feature::Negation, self.written(other)),
            Ty::Tuple(items) => format!("{}({})", Feature::Tuple, list(items, ", ")),
            Ty::Union(alternatives) => format!("{}{}", Feature::Union, list(alternatives, "|")),
            Ty::Record { fields, is_open } => {
                let named =
                    fields.iter().enumerate().map(|(index, ty)| format!("{} {}", self.written(ty), field(index)));
                let rest = is_open.then(|| format!("{}...", Feature::OpenRecord));
                format!("{}{{{}}}", Feature::Record, Vec::from_iter(named.chain(rest)).join(", "))
            }
            Ty::Function(it) => {
                let (mark, keyword) =
                    if it.is_method { (Feature::MethodValue, "method") } else { (Feature::FunctionValue, "function") };
                format!("{mark}{keyword}({}){}", list(&it.parameters, ", "), self.result(it.result.as_ref(), ""))
            }
            Ty::Named(id, None) => self.types[*id].name.clone(),
            Ty::Named(id, Some(argument)) => format!("{}<{}>", self.types[*id].name, self.written(argument)),
        }
    }

    /// `&int[]` would be an array of references.
    fn enclosed(&self, ty: &Ty) -> String {
        if let Ty::Array(_) = ty { format!("({})", self.bare(ty)) } else { self.written(ty) }
    }

    /// What follows the parameters in a heading or a function type.
    pub(super) fn result(&self, ty: Option<&Ty>, name: &str) -> String {
        match ty {
            Some(ty) => format!(" {} ({}{name})", self.arrow(), self.written(ty)),
            None if self.is_classic() => " => void".to_owned(),
            None => String::new(),
        }
    }

    pub(super) fn arrow(&self) -> &'static str {
        if self.is_classic() { "=>" } else { "->" }
    }
}
