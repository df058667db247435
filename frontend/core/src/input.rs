//! Inputs of a declaration, as trees that can be run, made smaller and written in the program's language.

use crate::program::{Declaration, Literal, Program, StaticId};
use crate::types::{Name, Type};

#[derive(Clone, Debug, PartialEq)]
pub enum Sample {
    Literal(Literal),
    Array(Vec<Sample>),
    Set(Vec<Sample>),
    /// Each entry is a tuple of a key and a value.
    Map(Vec<Sample>),
    Tuple(Vec<Sample>),
    Record(Vec<Name>, Vec<Sample>),
    /// Indexes [`Candidate::cells`].
    Reference(usize),
    /// The function of this type that always gives one value.
    Constant(Type, Box<Sample>),
    /// The function of this type that gives back its argument at a position.
    Projection(Type, usize),
    /// The console of this type that `run` passes to an entry point.
    Console(Type),
}

/// One way to start a declaration.
#[derive(Clone, Debug, PartialEq)]
pub struct Candidate {
    pub declaration: Declaration,
    pub arguments: Vec<Sample>,
    /// Statics to assign first. The others keep their initial values.
    pub statics: Vec<(StaticId, Sample)>,
    /// Types and contents. A cell refers only to earlier ones.
    pub cells: Vec<(Type, Sample)>,
}

/// What each type parameter of a generic declaration is tried at.
pub fn type_arguments(parameters: &[Name]) -> Vec<Type> {
    vec![Type::Int; parameters.len()]
}

/// The types of a declaration's parameters, at [`type_arguments`].
pub fn parameter_types(program: &Program, declaration: Declaration) -> Vec<Type> {
    let Declaration::Callable(id) = declaration else { return Vec::new() };
    let header = &program[id].header;
    let arguments = type_arguments(&header.type_parameters);
    program[id]
        .parameters
        .iter()
        .map(|&local| header[local].ty.substitute(&header.type_parameters, &arguments))
        .collect()
}

impl Sample {
    pub fn int(number: impl Into<num_bigint::BigInt>) -> Sample {
        Sample::Literal(Literal::Int(number.into()))
    }

    pub fn parts(&self) -> &[Sample] {
        match self {
            Sample::Array(all) | Sample::Set(all) | Sample::Map(all) | Sample::Tuple(all) | Sample::Record(_, all) => {
                all
            }
            Sample::Constant(_, result) => std::slice::from_ref(result),
            _ => &[],
        }
    }

    pub fn parts_mut(&mut self) -> &mut [Sample] {
        match self {
            Sample::Array(all) | Sample::Set(all) | Sample::Map(all) | Sample::Tuple(all) | Sample::Record(_, all) => {
                all
            }
            Sample::Constant(_, result) => std::slice::from_mut(result),
            _ => &mut [],
        }
    }
}
