//! Conversions that change a value.

use num_rational::BigRational;

use super::membership::Scope;
use super::{Breach, Fault, Machine, Outcome, Stop, Value};
use wy_why_core::program::Conversion;
use wy_why_core::source::Span;

/// The [`Conversion::Recursive`]s that enclose the present one, outermost first.
type Enclosing<'p> = Vec<(u32, &'p Conversion)>;

impl<'p> Machine<'p> {
    pub(super) fn convert(
        &mut self,
        value: Value<'p>,
        conversion: &'p Conversion,
        enclosing: &mut Enclosing<'p>,
        scope: Scope,
        place: Span,
    ) -> Outcome<'p, Value<'p>> {
        self.spend(1, place)?;
        match conversion {
            Conversion::Identity => Ok(value),
            Conversion::Then(first, second) => {
                let between = self.convert(value, first, enclosing, scope, place)?;
                self.convert(between, second, enclosing, scope, place)
            }
            Conversion::Cases(cases) => {
                for (index, (ty, case)) in cases.iter().enumerate() {
                    if index + 1 == cases.len() || self.has_shape(&value, &scope.close(ty), place)? {
                        return self.convert(value, case, enclosing, scope, place);
                    }
                }
                Ok(value)
            }
            Conversion::Recursive(number, inner) => {
                enclosing.push((*number, inner));
                let converted = self.convert(value, inner, enclosing, scope, place);
                enclosing.pop();
                converted
            }
            Conversion::Again(number) => {
                let (_, inner) = *enclosing.iter().rfind(|(other, _)| other == number).ok_or(Stop::IllTyped(place))?;
                self.deeper(place, |machine| machine.convert(value, inner, enclosing, scope, place))
            }
            _ => by_kind(&value, conversion, place, &mut |part, inner| {
                self.convert(part.clone(), inner, enclosing, scope, place)
            }),
        }
    }
}

/// A conversion that applies to one kind of value. `part` converts what is inside it.
fn by_kind<'p>(
    value: &Value<'p>,
    conversion: &'p Conversion,
    place: Span,
    part: &mut dyn FnMut(&Value<'p>, &'p Conversion) -> Outcome<'p, Value<'p>>,
) -> Outcome<'p, Value<'p>> {
    Ok(match (conversion, value) {
        (Conversion::IntToReal, Value::Int(number)) => Value::real(BigRational::from(number.to_big())),
        (Conversion::CharToInt, Value::Char(character)) => Value::int(*character as usize),
        (Conversion::IntToChar, _) => Value::Char(value.as_char().ok_or_else(|| {
            let mut fault = Fault::new(Breach::TypeInvariant, place);
            fault.values.push(("code point".into(), value.clone()));
            fault
        })?),
        (Conversion::StringToArray, Value::String(text)) => {
            Value::array(text.iter().copied().map(Value::Char).collect())
        }
        (Conversion::ArrayToSet, Value::Array(items)) => Value::set(items.iter().cloned()),
        (Conversion::ArrayToMap, Value::Array(items)) => {
            Value::map((0usize..).map(Value::int).zip(items.iter().cloned()))
        }
        (Conversion::Items(inner), Value::Array(items)) => {
            Value::array(items.iter().map(|item| part(item, inner)).collect::<Outcome<_>>()?)
        }
        (Conversion::Items(inner), Value::Set(items)) => {
            Value::set(items.iter().map(|item| part(item, inner)).collect::<Outcome<Vec<_>>>()?)
        }
        (Conversion::Entries(keys, values), Value::Map(entries)) => {
            let entries = entries.iter().map(|(key, value)| Ok((part(key, keys)?, part(value, values)?)));
            Value::map(entries.collect::<Outcome<Vec<_>>>()?)
        }
        (Conversion::Components(inners), Value::Tuple(items)) => {
            Value::tuple(items.iter().zip(inners).map(|(item, inner)| part(item, inner)).collect::<Outcome<_>>()?)
        }
        (Conversion::Fields(fields), _) => {
            let fields = fields
                .iter()
                .map(|(name, inner)| Ok((name.clone(), part(value.field(name).ok_or(Stop::IllTyped(place))?, inner)?)));
            Value::record(fields.collect::<Outcome<_>>()?)
        }
        _ => return Err(Stop::IllTyped(place)),
    })
}
