//! Giving a machine its inputs, and running it on them.

use frontend::core::Program;
use frontend::input::{Candidate, Sample, parameter_types, type_arguments};
use frontend::interpret::{CellId, Function, Machine, Stop, Value};
use frontend::source::Span;
use frontend::types::Type;
use whyml::Declaration;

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
