//! The `native` declarations of `whiley.lang`. They compute a value and do nothing else.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

use super::{Frame, Function, Machine, Outcome, Stop, Value};
use wy_why_core::numerals::decimal;
use wy_why_core::program::{Callable, Program};
use wy_why_core::source::Origin;
use wy_why_core::types::Type;

const DEFAULT_PLACES: u32 = 10;

impl<'p> Machine<'p> {
    #[inline(never)]
    pub(super) fn run_native(&mut self, frame: &Frame<'p>, callable: &Callable) -> Outcome<'p, Value<'p>> {
        let header = &callable.header;
        let name = self.program.qualified_name(header);
        let name = name.strip_prefix("whiley::lang::").filter(|_| self.program.origin(header) == Origin::Library);
        let arguments: Vec<&Value> = callable.parameters.iter().map(|&parameter| frame.local(parameter)).collect();
        let thrown = |text: &[char]| Stop::Throw(Box::new((syntax_error(text), header.span)));
        match (name.unwrap_or_default(), &arguments[..]) {
            ("Int::parse", [Value::String(text)]) => {
                parse_int(&String::from_iter(&**text)).map(Value::int).ok_or_else(|| thrown(text))
            }
            ("Real::parse", [Value::String(text)]) => {
                parse_real(&String::from_iter(&**text)).map(Value::real).ok_or_else(|| thrown(text))
            }
            (name, arguments) => total(name, arguments).ok_or(Stop::Native(header.span)),
        }
    }
}

fn total<'p>(name: &str, arguments: &[&Value<'p>]) -> Option<Value<'p>> {
    let low_byte = |number: BigInt| (number & BigInt::from(0xFF)).to_u8().map(Value::Byte);
    Some(match (name, arguments) {
        ("Any::toString" | "Int::toString" | "Real::toString" | "Byte::toString", [value]) => {
            Value::string(&value.to_string())
        }
        ("Int::toHexString", [Value::Int(number)]) => Value::string(&number.to_big().to_str_radix(16)),
        ("Int::toUnsignedByte" | "Int::toSignedByte", [Value::Int(number)]) => low_byte(number.to_big())?,
        ("Real::toDecimal", [Value::Real(number)]) => Value::string(&decimal(number, DEFAULT_PLACES)),
        ("Real::toDecimal", [Value::Real(number), Value::Int(places)]) => {
            Value::string(&decimal(number, u16::try_from(places.to_usize()?).ok()?.into()))
        }
        ("Math::floor", [Value::Real(number)]) => Value::int(number.floor().to_integer()),
        ("Math::ceil", [Value::Real(number)]) => Value::int(number.ceil().to_integer()),
        ("Math::round", [Value::Real(number)]) => Value::int(number.round().to_integer()),
        ("Math::isqrt", [Value::Int(number)]) if !number.is_negative() => Value::int(number.to_big().sqrt()),
        ("Byte::toUnsignedInt", [Value::Byte(byte)]) => Value::int(i64::from(*byte)),
        ("Byte::toInt", [Value::Byte(byte)]) => Value::int(i64::from(byte.cast_signed())),
        ("Byte::toChar", [Value::Byte(byte)]) => Value::Char(char::from(*byte)),
        ("String::toUTF8", [text @ Value::String(_)]) => {
            Value::array(text.printed().bytes().map(Value::Byte).collect())
        }
        _ => return None,
    })
}

fn parse_int(text: &str) -> Option<BigInt> {
    let digits = text.strip_prefix('-').unwrap_or(text);
    digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.parse().ok())?
}

fn parse_real(text: &str) -> Option<BigRational> {
    if let Some((numerator, denominator)) = text.split_once('/') {
        return Some(BigRational::new(parse_int(numerator)?, parse_int(denominator).filter(BigInt::is_positive)?));
    }
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let scale = BigInt::from(10).pow(u32::try_from(fraction.len()).ok()?);
    Some(BigRational::new(parse_int(&format!("{whole}{fraction}"))?, scale))
}

fn syntax_error<'p>(text: &[char]) -> Value<'p> {
    Value::record(vec![
        ("msg".into(), Value::string("invalid number")),
        ("start".into(), Value::int(0usize)),
        ("end".into(), Value::int(text.len())),
    ])
}

impl<'p> Value<'p> {
    /// What an entry point receives for a parameter of this type: a console that prints to the sink, or an empty
    /// list of command-line arguments.
    pub fn from_outside(program: &Program, ty: &Type) -> Option<Value<'p>> {
        Value::surroundings(program, ty, "args", 0)
    }

    fn surroundings(program: &Program, ty: &Type, name: &str, depth: usize) -> Option<Value<'p>> {
        match (ty, name) {
            (Type::Named(id, arguments), _) => {
                Value::surroundings(program, &program.unfold(*id, arguments), name, depth)
            }
            (Type::Array(_), "args") => Some(Value::array(Vec::new())),
            (Type::Function(_), "print" | "println") => Some(Function::printer(ty.clone(), name == "println")),
            (Type::Record(record), "args" | "out") if depth < 2 => {
                let fields = record
                    .fields
                    .iter()
                    .map(|(name, ty)| Some((name.clone(), Value::surroundings(program, ty, name, depth + 1)?)));
                fields.collect::<Option<_>>().map(Value::record)
            }
            _ => None,
        }
    }
}
