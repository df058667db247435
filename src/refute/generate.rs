//! Seeded random inputs, small ones first.

use fastrand::Rng;
use frontend::core::{Literal, Program};
use frontend::interpret::Value;
use frontend::types::{FunctionType, Name, RecordType, Type};
use num_bigint::BigInt;
use num_rational::BigRational;
use whyml::Declaration;

use frontend::input::{Candidate, Sample, parameter_types};

use super::stage::Stage;
use super::vocabulary::Vocabulary;

/// How often a value is drawn again because an invariant refused it.
const REDRAWS: usize = 12;
/// The most parts drawn for one candidate, redrawn ones included.
const MAX_DRAWS: usize = 1500;
/// Past this depth, recursive types take a way out.
const SHALLOW: usize = 5;
const MAX_DEPTH: usize = 16;

/// Draws the inputs of one candidate.
pub struct Generator<'a, 'p> {
    program: &'p Program,
    /// Judges invariants as parts are drawn.
    stage: Stage<'p>,
    words: &'a Vocabulary,
    rng: &'a mut Rng,
    /// Bounds lengths and most integers.
    size: usize,
    cells: Vec<(Type, Sample)>,
    /// Integers and lengths drawn so far, since contracts often want two inputs to agree.
    echoes: Vec<BigInt>,
    draws: usize,
}

impl<'a, 'p> Generator<'a, 'p> {
    pub fn new(program: &'p Program, stage: Stage<'p>, words: &'a Vocabulary, rng: &'a mut Rng, size: usize) -> Self {
        Generator { program, stage, words, rng, size, cells: Vec::new(), echoes: Vec::new(), draws: 0 }
    }

    /// Draws each argument that is not `given`. Also says how much work that took.
    pub fn candidate(mut self, declaration: Declaration, given: &[Option<Sample>]) -> (Option<Candidate>, usize) {
        let types = parameter_types(self.program, declaration);
        let arguments = types
            .iter()
            .enumerate()
            .map(|(index, ty)| given.get(index).cloned().flatten().or_else(|| self.draw(ty, 0)));
        let Some(arguments) = arguments.collect() else { return (None, self.draws) };
        let mut statics = Vec::new();
        if matches!(declaration, Declaration::Callable(_)) && self.size > 0 && self.rng.bool() {
            let (program, words) = (self.program, self.words);
            statics.extend(words.statics.iter().filter_map(|&id| Some((id, self.draw(&program[id].ty, 0)?))));
        }
        (Some(Candidate { declaration, arguments, statics, cells: self.cells }), self.draws)
    }

    fn draw(&mut self, ty: &Type, depth: usize) -> Option<Sample> {
        self.draws += 1;
        if depth > MAX_DEPTH || self.draws > MAX_DRAWS {
            return None;
        }
        match ty {
            Type::Void => None,
            Type::Array(item) => self.draw_items(item, depth).map(Sample::Array),
            Type::Set(item) => self.draw_items(item, depth).map(Sample::Set),
            Type::Map(key, value) => {
                self.draw_items(&Type::Tuple([(**key).clone(), (**value).clone()].into()), depth).map(Sample::Map)
            }
            Type::Tuple(items) => {
                items.iter().map(|ty| self.draw(ty, depth + 1)).collect::<Option<_>>().map(Sample::Tuple)
            }
            Type::Record(record) => self.draw_record(record, depth),
            Type::Reference(cell) => self.draw_reference(cell, depth),
            Type::Function(signature) => self.draw_function(ty, signature, depth),
            Type::Union(members) => self.draw_member(members, depth),
            Type::Named(id, _)
                if self.program.qualified_name(&self.program[*id].header).ends_with("lang::System::Console") =>
            {
                Value::from_outside(self.program, ty).map(|_| Sample::Console(ty.clone()))
            }
            Type::Named(id, arguments) if self.program[*id].invariants.is_empty() => {
                self.draw(&self.program.unfold(*id, arguments), depth)
            }
            Type::Named(id, arguments) => self.draw_within(ty, &self.program.unfold(*id, arguments), depth),
            Type::Intersection(members) => {
                let member =
                    self.rng.choice(members.iter().filter(|ty| !matches!(ty, Type::Negation(_))).collect::<Vec<_>>());
                self.draw_within(ty, member.unwrap_or(&Type::Any), depth)
            }
            Type::Negation(_) => self.draw_within(ty, &Type::Any, depth),
            Type::Any => {
                let list = Type::Array(Type::Int.into());
                self.draw_member(&[Type::Null, Type::Bool, Type::Int, Type::Int, Type::Real, Type::String, list], depth)
            }
            _ => Some(Sample::Literal(self.draw_literal(ty))),
        }
    }

    /// Draws from `wider` until the value is in `ty`.
    fn draw_within(&mut self, ty: &Type, wider: &Type, depth: usize) -> Option<Sample> {
        let size = self.size;
        let found = (0..REDRAWS).find_map(|attempt| {
            self.size = size + attempt / 3;
            self.draw(wider, depth).filter(|sample| self.stage.value_of(sample, ty).is_some())
        });
        self.size = size;
        found
    }

    fn draw_member(&mut self, members: &[Type], depth: usize) -> Option<Sample> {
        let mut members: Vec<&Type> = members.iter().collect();
        self.rng.shuffle(&mut members);
        if depth >= SHALLOW.min(self.size + 1) {
            members.sort_by_key(|ty| matches!(ty, Type::Named(..)) || !ty.children().is_empty());
        }
        members.into_iter().find_map(|ty| self.draw(ty, depth))
    }

    fn draw_items(&mut self, item: &Type, depth: usize) -> Option<Vec<Sample>> {
        let suggested = (self.rng.u8(..4) == 0).then(|| self.suggested_int()).flatten();
        let suggested =
            suggested.and_then(|number| usize::try_from(number).ok()).filter(|&length| length <= 300 >> (2 * depth));
        let length = suggested.unwrap_or_else(|| self.rng.usize(..=self.size.min(SHALLOW.saturating_sub(depth))));
        let mut items: Vec<Sample> = (0..length).map_while(|_| self.draw(item, depth + 1)).collect();
        self.echoes.push(items.len().into());
        // Many contracts ask for a sorted array, which chance seldom gives.
        if self.rng.u8(..3) == 0 {
            items.sort_by_key(|item| {
                if let Sample::Literal(Literal::Int(number)) = item { Some(number.clone()) } else { None }
            });
        }
        Some(items)
    }

    fn draw_record(&mut self, record: &RecordType, depth: usize) -> Option<Sample> {
        let mut names: Vec<Name> = record.fields.iter().map(|(name, _)| name.clone()).collect();
        let mut values: Vec<Sample> =
            record.fields.iter().map(|(_, ty)| self.draw(ty, depth + 1)).collect::<Option<_>>()?;
        if record.open && !names.contains(&"other".into()) && (names.is_empty() || self.rng.u8(..4) == 0) {
            names.push("other".into());
            values.push(self.draw(&Type::Int, depth + 1)?);
        }
        Some(Sample::Record(names, values))
    }

    fn draw_reference(&mut self, ty: &Type, depth: usize) -> Option<Sample> {
        let alike: Vec<usize> = (0..self.cells.len()).filter(|&cell| self.cells[cell].0 == *ty).collect();
        if let Some(alias) = self.rng.choice(alike).filter(|_| self.rng.u8(..3) == 0) {
            return Some(Sample::Reference(alias));
        }
        let content = self.draw(ty, depth + 1)?;
        self.stage.add_cell(ty, &content)?;
        self.cells.push((ty.clone(), content));
        Some(Sample::Reference(self.cells.len() - 1))
    }

    fn draw_function(&mut self, ty: &Type, signature: &FunctionType, depth: usize) -> Option<Sample> {
        let fitting: Vec<usize> =
            (0..signature.parameters.len()).filter(|&at| signature.parameters[at] == signature.result).collect();
        match self.rng.choice(fitting).filter(|_| self.rng.bool()) {
            Some(position) => Some(Sample::Projection(ty.clone(), position)),
            None => Some(Sample::Constant(ty.clone(), Box::new(self.draw(&signature.result, depth + 1)?))),
        }
    }

    fn draw_literal(&mut self, ty: &Type) -> Literal {
        let mentioned = self.rng.choice(&self.words.literals).filter(|_| self.rng.bool());
        match (ty, mentioned) {
            (Type::Byte, Some(literal @ Literal::Byte(_)))
            | (Type::Real, Some(literal @ Literal::Real(_)))
            | (Type::Char, Some(literal @ Literal::Char(_)))
            | (Type::String, Some(literal @ Literal::String(_))) => literal.clone(),
            (Type::Null, _) => Literal::Null,
            (Type::Bool, _) => Literal::Bool(self.rng.bool()),
            (Type::Byte, _) => {
                Literal::Byte([0, 1, 128, 255].get(self.rng.usize(..8)).copied().unwrap_or_else(|| self.rng.u8(..)))
            }
            (Type::Real, _) => {
                Literal::Real(BigRational::new(self.draw_int(), [1, 1, 2, 10][self.rng.usize(..4)].into()))
            }
            (Type::Char, _) => Literal::Char(self.rng.alphanumeric()),
            (Type::String, _) => {
                Literal::String((0..self.rng.usize(..=self.size)).map(|_| self.rng.alphanumeric()).collect())
            }
            _ => Literal::Int(self.draw_int()),
        }
    }

    fn draw_int(&mut self) -> BigInt {
        let size = self.size as i64;
        let number = match self.rng.u8(..10) {
            _ if size == 0 => None,
            0..=1 => self.suggested_int(),
            2 => self.suggested_int().map(|number| number + self.rng.i8(-1..=1)),
            3 => {
                self.suggested_int().map(|number| if self.rng.bool() { -number } else { number } + self.rng.i8(-1..=1))
            }
            4 if size > 2 => Some((self.rng.i16(..) >> self.rng.u8(..12)).into()),
            5..=6 => Some(self.rng.i64(-size..=size).into()),
            _ => None,
        };
        let number = number.unwrap_or_else(|| self.rng.i64(0..=size).into());
        self.echoes.push(number.clone());
        number
    }

    fn suggested_int(&mut self) -> Option<BigInt> {
        match self.rng.choice(&self.words.literals) {
            Some(Literal::Int(number)) if self.echoes.is_empty() || self.rng.u8(..3) > 0 => Some(number.clone()),
            _ => self.rng.choice(&self.echoes).cloned(),
        }
    }
}
