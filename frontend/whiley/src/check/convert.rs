//! Finds the conversion that takes every value of one type into another.

use std::collections::HashMap;

use wy_why_core::program::{Conversion, Program};
use wy_why_core::stack::with_room;
use wy_why_core::types::{Name, Type};

/// Which conversions may be used.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Freedom {
    /// Those that the classic dialect makes unasked.
    Implicit,
    /// Those, `int` to `char`, and dropping fields.
    FullCast,
    DropFields,
}

pub struct Converter<'a> {
    program: &'a Program,
    freedom: Freedom,
    /// The pairs being worked on, each with its number and whether it has come up inside itself.
    open: HashMap<(Type, Type), (u32, bool)>,
    /// A conversion is a tree, so types that share their parts could make it huge.
    fuel: u32,
}

impl<'a> Converter<'a> {
    pub fn new(program: &'a Program, freedom: Freedom) -> Self {
        Converter { program, freedom, open: HashMap::new(), fuel: wy_why_core::limits::TYPE_SIZE as u32 }
    }

    pub fn between(&mut self, from: &Type, to: &Type) -> Option<Conversion> {
        if self.program.is_subtype(from, to) {
            return Some(Conversion::Identity);
        }
        let pair = (from.clone(), to.clone());
        if let Some((number, recurs)) = self.open.get_mut(&pair) {
            *recurs = true;
            return Some(Conversion::Again(*number));
        }
        self.fuel = self.fuel.checked_sub(1)?;
        self.open.insert(pair.clone(), (self.fuel, false));
        let shapes = self.program.shapes(from);
        let cases: Option<Vec<_>> =
            shapes.into_iter().map(|shape| Some((shape.clone(), with_room(|| self.choose(&shape, to))?))).collect();
        let (number, recurs) = self.open.remove(&pair)?;
        let mut cases = cases?;
        // The form of a type variable is `any`, so it comes after the cases that have a form of their own.
        cases.sort_by_key(|(shape, _)| (shape.is_generic(), self.program.form(shape) == Type::Any));
        let conversion = if cases.len() == 1 { cases.remove(0).1 } else { Conversion::Cases(cases) };
        Some(if recurs { Conversion::Recursive(number, Box::new(conversion)) } else { conversion })
    }

    /// Converts to the nearest alternative: the one that converts to every other that would do.
    fn choose(&mut self, shape: &Type, to: &Type) -> Option<Conversion> {
        if self.program.is_subtype(shape, to) {
            return Some(Conversion::Identity);
        }
        let targets = self.program.shapes(to).into_iter();
        let mut options: Vec<_> = targets.filter_map(|target| Some((self.reshape(shape, &target)?, target))).collect();
        let nearest = (0..options.len()).find(|&at| {
            options.iter().all(|(_, other)| *other == options[at].1 || self.reshape(&options[at].1, other).is_some())
        })?;
        Some(options.swap_remove(nearest).0)
    }

    fn reshape(&mut self, from: &Type, to: &Type) -> Option<Conversion> {
        use Conversion::*;
        Some(match (from, to) {
            (Type::Record(have), Type::Record(want)) => {
                let keeps_all = self.freedom == Freedom::Implicit || want.open;
                if keeps_all && (have.open || !want.open && have.fields.len() != want.fields.len())
                    || want.fields.iter().any(|(name, _)| have.field(name).is_none())
                {
                    return None;
                }
                let kept = have.fields.iter().filter(|(name, _)| keeps_all || want.field(name).is_some());
                let field =
                    |(name, ty): &(Name, Type)| Some((name.clone(), self.between(ty, want.field(name).unwrap_or(ty))?));
                Fields(kept.map(field).collect::<Option<_>>()?)
            }
            (Type::Tuple(have), Type::Tuple(want)) if have.len() == want.len() => {
                Components(have.iter().zip(want.iter()).map(|(a, b)| self.between(a, b)).collect::<Option<_>>()?)
            }
            (Type::Array(have), Type::Array(want)) | (Type::Set(have), Type::Set(want)) => {
                match self.between(have, want)? {
                    Identity => Identity,
                    item => Items(Box::new(item)),
                }
            }
            _ if self.freedom == Freedom::DropFields => return None,
            (Type::Int, Type::Real) => IntToReal,
            (Type::Char, Type::Int) => CharToInt,
            (Type::Char, Type::Real) => then(CharToInt, IntToReal),
            (Type::Int, Type::Char) if self.freedom == Freedom::FullCast => IntToChar,
            (Type::String, Type::Array(_) | Type::Set(_) | Type::Map(..)) => {
                then(StringToArray, self.reshape(&Type::array(Type::Char), to)?)
            }
            (Type::Array(item), Type::Set(_)) => then(ArrayToSet, self.reshape(&Type::Set(item.clone()), to)?),
            (Type::Array(item), Type::Map(..)) => {
                then(ArrayToMap, self.reshape(&Type::Map(Type::Int.into(), item.clone()), to)?)
            }
            (Type::Map(key, value), Type::Map(new_key, new_value)) => {
                match (self.between(key, new_key)?, self.between(value, new_value)?) {
                    (Identity, Identity) => Identity,
                    (key, value) => Entries(Box::new(key), Box::new(value)),
                }
            }
            _ => return None,
        })
    }
}

fn then(first: Conversion, second: Conversion) -> Conversion {
    if second == Conversion::Identity { first } else { Conversion::Then(Box::new(first), Box::new(second)) }
}
