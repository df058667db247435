//! Values as text.

use std::fmt::{self, Display, Formatter, Write};

use num_traits::Signed;
use wy_why_core::numerals::{decimal, exact_places};
use wy_why_core::stack::with_room;

use super::Value;

const ABRIDGED_BYTES: usize = 120;

/// What `Any.toString` gives. The alternate form, `{:#}`, is for messages.
impl Display for Value<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Value::Null => f.write_str("null"),
            Value::Bool(truth) => write!(f, "{truth}"),
            Value::Byte(byte) if f.alternate() => write!(f, "0b{byte:08b}"),
            Value::Byte(byte) => write!(f, "{byte:08b}b"),
            Value::Char(character) => write!(f, "'{character}'"),
            Value::Int(number) => number.fmt(f),
            Value::Real(number) => match exact_places(number) {
                // The classic runtime writes a negative number as a fraction, even where a decimal would be exact.
                Some(places) if f.alternate() || number.is_integer() || number.is_positive() => {
                    f.write_str(&decimal(number, places))
                }
                _ => write!(f, "({number})"),
            },
            Value::String(characters) => write!(f, "\"{}\"", characters.iter().collect::<String>()),
            Value::Array(items) => list(f, ["[", ", ", "]"], items.iter(), Value::fmt),
            Value::Set(items) => list(f, ["{", ", ", "}"], items.iter(), Value::fmt),
            Value::Tuple(items) => list(f, ["(", ",", ")"], items.iter(), Value::fmt),
            Value::Map(entries) => list(f, ["{", ", ", "}"], entries.iter(), |(key, value), f| {
                key.fmt(f)?;
                f.write_str("=>")?;
                value.fmt(f)
            }),
            Value::Record(fields) => list(f, ["{", ",", "}"], fields.iter(), |(name, value), f| {
                write!(f, "{name}:")?;
                value.fmt(f)
            }),
            Value::Reference(cell) => write!(f, "&cell{}", cell.0),
            Value::Function(_) => f.write_str("&(...)"),
        }
    }
}

fn list<T>(
    f: &mut Formatter<'_>,
    [open, separator, close]: [&str; 3],
    items: impl Iterator<Item = T>,
    show: impl Fn(T, &mut Formatter<'_>) -> fmt::Result,
) -> fmt::Result {
    f.write_str(open)?;
    for (index, item) in items.enumerate() {
        f.write_str(if index == 0 { "" } else { separator })?;
        with_room(|| show(item, f))?;
    }
    f.write_str(close)
}

/// Stops a value from being written once it is long enough.
struct Bounded(String);

impl Write for Bounded {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        text.chars()
            .try_for_each(|c| if self.0.len() < ABRIDGED_BYTES { self.0.write_char(c) } else { Err(fmt::Error) })
    }
}

impl Value<'_> {
    /// For a message: at most about a line, however large the value is.
    pub fn abridged(&self) -> String {
        let mut text = Bounded(String::new());
        let is_whole = write!(text, "{self:#}").is_ok();
        text.0 + if is_whole { "" } else { "..." }
    }

    /// What printing the value writes: a string stands without its quotes.
    pub(super) fn printed(&self) -> String {
        match self {
            Value::String(characters) => characters.iter().collect(),
            _ => self.to_string(),
        }
    }
}
