//! Dropping values without recursion. A loop can nest one deeper than any stack.

use std::rc::Rc;

use crate::Value;

/// A value in a variable or a cell, or an operand that is only looked at. `Value` itself can have no `Drop`, since
/// clients take it apart.
#[derive(Clone)]
pub struct Kept<'p>(pub Value<'p>);

impl Drop for Kept<'_> {
    #[inline]
    fn drop(&mut self) {
        if is_last_holder(&self.0) {
            take_apart(std::mem::replace(&mut self.0, Value::Null));
        }
    }
}

/// Whether dropping the value would drop parts of it.
#[inline]
fn is_last_holder(value: &Value) -> bool {
    1 == match value {
        Value::Array(items) | Value::Tuple(items) => Rc::strong_count(items),
        Value::Set(items) => Rc::strong_count(items),
        Value::Map(entries) => Rc::strong_count(entries),
        Value::Record(fields) => Rc::strong_count(fields),
        Value::Function(function) => Rc::strong_count(function),
        _ => 0,
    }
}

fn take_apart(value: Value) {
    let (mut next, mut pending) = (Some(value), Vec::new());
    while let Some(value) = next {
        let mut put_off = |part| pending.extend(Some(part).filter(is_last_holder));
        match value {
            Value::Array(items) | Value::Tuple(items) => Rc::into_inner(items).into_iter().flatten().for_each(put_off),
            Value::Set(items) => Rc::into_inner(items).into_iter().flatten().for_each(put_off),
            Value::Map(entries) => {
                Rc::into_inner(entries).into_iter().flatten().flat_map(<[_; 2]>::from).for_each(put_off)
            }
            Value::Record(fields) => Rc::into_inner(fields).into_iter().flatten().for_each(|(_, part)| put_off(part)),
            Value::Function(it) => {
                Rc::into_inner(it).into_iter().flat_map(|it| it.captured).for_each(|(_, part)| put_off(part))
            }
            _ => {}
        }
        next = pending.pop();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_deeper_than_the_stack_is_dropped() {
        let wrap = |inner: Value<'static>, level: u32| match level % 3 {
            0 => Value::tuple(vec![inner.clone(), inner]),
            1 => Value::record(vec![("next".into(), inner)]),
            _ => Value::map([(Value::Null, inner)]),
        };
        let core = Rc::new(vec!['a']);
        drop(Kept((0..300_000).fold(Value::String(core.clone()), wrap)));
        assert_eq!(Rc::strong_count(&core), 1);
    }
}
