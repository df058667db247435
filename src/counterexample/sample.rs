//! Inputs as trees that can be run, made smaller and written as Whiley.

use frontend::core::{Literal, Program, StaticId};
use frontend::interpret::{CellId, Function, Machine, Stop, Value};
use frontend::source::Span;
use frontend::types::{Name, Type};
use whyml::Declaration;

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

/// A machine that is being given its inputs.
pub struct Stage<'p> {
    program: &'p Program,
    pub machine: Machine<'p>,
    cells: Vec<CellId>,
    place: Span,
}

impl<'p> Stage<'p> {
    pub fn new(program: &'p Program, machine: Machine<'p>, place: Span) -> Self {
        Stage { program, machine, cells: Vec::new(), place }
    }

    /// The sample's value, if it belongs to the type.
    pub fn value_of(&mut self, sample: &Sample, ty: &Type) -> Option<Value<'p>> {
        let value = self.build(sample)?;
        self.machine.is(&value, ty, self.place).ok()?.then_some(value)
    }

    pub fn add_cell(&mut self, ty: &Type, content: &Sample) -> Option<()> {
        let value = self.value_of(content, ty)?;
        self.cells.push(self.machine.allocate(ty.clone(), value));
        Some(())
    }

    fn build(&mut self, sample: &Sample) -> Option<Value<'p>> {
        let parts: Vec<Value> = sample.parts().iter().map(|part| self.build(part)).collect::<Option<_>>()?;
        Some(match sample {
            Sample::Literal(literal) => Value::literal(literal),
            Sample::Array(_) => Value::array(parts),
            Sample::Set(_) => Value::set(parts),
            Sample::Tuple(_) => Value::tuple(parts),
            Sample::Map(_) => Value::map(parts.iter().map(pair).collect::<Option<Vec<_>>>()?),
            Sample::Record(names, _) => Value::record(names.iter().cloned().zip(parts).collect()),
            Sample::Reference(cell) => Value::Reference(*self.cells.get(*cell)?),
            Sample::Constant(ty, result) => {
                let Type::Function(signature) = ty else { return None };
                Function::constant(ty.clone(), self.value_of(result, &signature.result)?)
            }
            Sample::Projection(ty, position) => Function::projection(ty.clone(), *position),
            Sample::Console(ty) => Value::from_outside(self.program, ty)?,
        })
    }

    /// Runs a candidate, unless one of its inputs is outside its type.
    pub fn run(&mut self, candidate: &Candidate) -> Option<Result<Value<'p>, Stop<'p>>> {
        let program = self.program;
        candidate.cells.iter().try_for_each(|(ty, content)| self.add_cell(ty, content))?;
        for (id, sample) in &candidate.statics {
            let value = self.value_of(sample, &program[*id].ty)?;
            self.machine.write_static(*id, value);
        }
        let types = parameter_types(program, candidate.declaration);
        let arguments = candidate.arguments.iter().zip(&types).map(|(sample, ty)| self.value_of(sample, ty));
        let arguments = arguments.collect::<Option<_>>()?;
        Some(match candidate.declaration {
            Declaration::Callable(id) => {
                self.machine.call(id, type_arguments(&program[id].header.type_parameters), arguments)
            }
            Declaration::Static(id) => self.machine.read_static(id),
        })
    }
}

fn pair<'p>(entry: &Value<'p>) -> Option<(Value<'p>, Value<'p>)> {
    match entry {
        Value::Tuple(items) if items.len() == 2 => Some((items[0].clone(), items[1].clone())),
        _ => None,
    }
}
