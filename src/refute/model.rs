//! Reads Whiley values out of a prover's model.
//!
//! This follows the translation's encoding by its names and shapes, and gives up on whatever it does not recognise.
//! A mistake here can cost a counterexample but never fake one, since every candidate is run.

mod term;

use frontend::core::{CallableKind, Header, Literal, Program};
use frontend::types::Type;
use num_traits::ToPrimitive;
use whyml::Declaration;

use frontend::input::{Sample, parameter_types};

use self::term::{Definition, Definitions, Term};

/// Provers are fond of lengths in the thousands where any would do. Longer arrays are left to the search.
const MAX_LENGTH: usize = 3_000;
const MAX_DEPTH: usize = 32;
const MAX_LITERALS: usize = 24;

pub struct Model(Definitions);

/// What a model says of a declaration's inputs.
pub struct Suggestion {
    pub arguments: Vec<Option<Sample>>,
    /// Its numbers, for the inputs that cannot be read by name: cells and statics.
    pub literals: Vec<Literal>,
}

impl Model {
    pub fn parse(text: &str) -> Model {
        Model(Definitions::parse(text))
    }

    pub fn suggestion(&self, program: &Program, declaration: Declaration) -> Suggestion {
        let Declaration::Callable(id) = declaration else {
            return Suggestion { arguments: Vec::new(), literals: Vec::new() };
        };
        let header = &program[id].header;
        let parameters = program[id].parameters.iter().zip(parameter_types(program, declaration));
        let arguments =
            parameters.map(|(&local, ty)| self.read(program, self.versions(header, &header[local].name).first()?, &ty));
        let mut literals = Vec::new();
        self.0.by_name.values().for_each(|definition| collect_integers(&definition.body, &mut literals));
        Suggestion { arguments: arguments.collect(), literals }
    }

    /// The last value that the model gives to each variable.
    pub fn variables(&self, program: &Program, declaration: Declaration) -> Vec<(String, Sample)> {
        let mut found: Vec<(String, Sample)> = Vec::new();
        let header = declaration.header(program);
        for local in &header.locals {
            if local.name.starts_with(|c: char| c.is_alphabetic() || c == '_')
                && found.iter().all(|(name, _)| **name != *local.name)
            {
                let value = self
                    .versions(header, &local.name)
                    .last()
                    .and_then(|version| self.read(program, version, &local.ty));
                found.extend(value.map(|value| (local.name.to_string(), value)));
            }
        }
        found
    }

    /// The functions that the model takes to give the same result at every call, with that result.
    pub fn results(&self, program: &Program) -> Vec<(String, Sample)> {
        let constant = self.0.by_name.iter().filter(|(_, it)| !it.parameters.is_empty() && !it.depends_on_parameters());
        let result = |(name, definition): (&String, &Definition)| {
            let functions = program.callables.iter().filter(|it| it.kind == CallableKind::Function);
            let (_, function) = functions
                .filter_map(|it| Some((version(name, &it.header.name)?, it)))
                .min_by_key(|(number, _)| *number)?;
            Some((format!("{}(...)", function.header.name), self.read(program, definition, &function.result_type)?))
        };
        constant.filter_map(result).collect()
    }

    /// The constants for a variable, earliest first.
    fn versions(&self, header: &Header, variable: &str) -> Vec<&Definition> {
        let is_anothers = |name: &str| name != variable && header.locals.iter().any(|local| *local.name == *name);
        let constants = self.0.by_name.iter().filter(|(name, it)| it.parameters.is_empty() && !is_anothers(name));
        let mut versions: Vec<_> = constants.filter_map(|(name, it)| Some((version(name, variable)?, it))).collect();
        versions.sort_by_key(|(number, _)| *number);
        versions.into_iter().map(|(_, definition)| definition).collect()
    }

    fn read(&self, program: &Program, constant: &Definition, ty: &Type) -> Option<Sample> {
        self.decode(program, &self.0.call(constant, Vec::new())?, ty, 0)
    }

    fn decode(&self, program: &Program, term: &Term, ty: &Type, depth: usize) -> Option<Sample> {
        if depth > MAX_DEPTH {
            return None;
        }
        let shapes = program.shapes(ty);
        let direct = shapes.iter().find_map(|shape| self.decode_as(program, term, shape, depth + 1));
        // A union's constructor, or the record that makes a variable mutable, has the value as its one argument.
        direct.or_else(|| match term.parts() {
            [inner] => self.decode(program, inner, ty, depth + 1),
            _ => None,
        })
    }

    fn decode_as(&self, program: &Program, term: &Term, shape: &Type, depth: usize) -> Option<Sample> {
        let integer = || term.as_number().filter(|number| number.is_integer()).map(|number| number.to_integer());
        let parts = |types: Vec<&Type>| {
            let pairs =
                (is_record(term) && types.len() == term.parts().len()).then(|| term.parts().iter().zip(types))?;
            pairs.map(|(part, ty)| self.decode(program, part, ty, depth)).collect::<Option<Vec<_>>>()
        };
        Some(match shape {
            Type::Null if term.head().ends_with("_null") => Sample::Literal(Literal::Null),
            Type::Bool => Sample::Literal(Literal::Bool(term.as_truth()?)),
            Type::Int | Type::Variable(_) | Type::Any => Sample::int(integer()?),
            Type::Real => Sample::Literal(Literal::Real(term.as_number()?.clone())),
            Type::Char => Sample::Literal(Literal::Char(char::from_u32(integer()?.to_u32()?)?)),
            Type::Byte if term.parts().len() == 8 => {
                let byte =
                    term.parts().iter().rev().try_fold(0, |byte, bit| Some(byte << 1 | u8::from(bit.as_truth()?)));
                Sample::Literal(Literal::Byte(byte?))
            }
            Type::Tuple(_) => Sample::Tuple(parts(shape.children())?),
            Type::Record(record) => {
                Sample::Record(record.fields.iter().map(|(name, _)| name.clone()).collect(), parts(shape.children())?)
            }
            Type::Array(item) => Sample::Array(self.decode_items(program, term, item, depth)?),
            _ => return None,
        })
    }

    /// An array is an element of an abstract sort, such as `int_array!val!0`, known by its `length` and `get`.
    fn decode_items(&self, program: &Program, array: &Term, item: &Type, depth: usize) -> Option<Vec<Sample>> {
        let (sort, _) = array.head().split_once('!')?;
        let operation = |verb: &str, arity: usize| {
            let takes_it = |it: &Definition| {
                it.parameters.len() == arity && it.parameters[0].parts().first().is_some_and(|s| s.head() == sort)
            };
            self.0
                .by_name
                .iter()
                .find(|(name, it)| name.contains(verb) && takes_it(it))
                .map(|(_, definition)| definition)
        };
        let length = self.0.call(operation("length", 1)?, vec![array.clone()])?;
        let length = length.as_number()?.to_integer().to_usize().filter(|&length| length <= MAX_LENGTH)?;
        let get = operation("get", 2);
        let item_at = |index: usize| match get {
            Some(get) => self.decode(
                program,
                &self.0.call(get, vec![array.clone(), Term::Number(num_bigint::BigInt::from(index).into())])?,
                item,
                depth,
            ),
            // The goal says nothing of the items.
            None => self.decode(program, &Term::Number(num_bigint::BigInt::ZERO.into()), item, depth),
        };
        (0..length).map(item_at).collect()
    }
}

/// Why3 calls a record's constructor `point'mk`, which it writes in SMT-LIB as `pointqtmk`.
fn is_record(term: &Term) -> bool {
    term.head().contains("qtmk") && !term.head().contains("_variableqtmk")
}

fn collect_integers(term: &Term, literals: &mut Vec<Literal>) {
    let number = match (term.head(), term.parts()) {
        ("-", [Term::Number(number)]) => -number,
        _ => match term.as_number() {
            Some(number) => number.clone(),
            None => return term.parts().iter().for_each(|part| collect_integers(part, literals)),
        },
    };
    let literal = Literal::Int(number.to_integer());
    if literals.len() < MAX_LITERALS && !literals.contains(&literal) {
        literals.push(literal);
    }
}

/// Which of the model's names for something of the user's this is, if it is one.
///
/// WhyML and SMT-LIB keep a name's letters and digits. Each stage that needs a new name adds a number to the old one.
fn version(name: &str, users: &str) -> Option<u32> {
    let letters =
        |name: &str| name.chars().filter(char::is_ascii_alphanumeric).collect::<String>().to_ascii_lowercase();
    format!("0{}", letters(name).strip_prefix(&letters(users))?).parse().ok()
}
