//! Unary and binary operators.

use std::rc::Rc;

use num_rational::BigRational;
use num_traits::Zero;

use super::kept::Kept;
use super::{Breach, Fault, Frame, Integer, Machine, Outcome, Stop, Value};
use wy_why_core::program::{BinaryOp, Expr, UnaryOp};
use wy_why_core::source::Span;

impl<'p> Machine<'p> {
    pub(super) fn unary(&mut self, op: UnaryOp, operand: Value<'p>, place: Span) -> Outcome<'p, Value<'p>> {
        Ok(match (op, operand) {
            (UnaryOp::Not, Value::Bool(truth)) => Value::Bool(!truth),
            (UnaryOp::Negate, Value::Int(number)) => Value::Int(-&number),
            (UnaryOp::Negate, Value::Real(number)) => Value::real(-&*number),
            (UnaryOp::Complement, Value::Byte(byte)) => Value::Byte(!byte),
            (UnaryOp::Length, collection) => Value::int(Kept(collection).0.length().ok_or(Stop::IllTyped(place))?),
            (UnaryOp::Numerator, Value::Real(number)) => Value::int(number.numer()),
            (UnaryOp::Denominator, Value::Real(number)) => Value::int(number.denom()),
            (UnaryOp::Show, value) => {
                self.pay_to_visit(&value, place)?;
                let text = value.to_string();
                self.reserve(Some(text.len()), place)?;
                Value::string(&text)
            }
            _ => return Err(Stop::IllTyped(place)),
        })
    }

    pub(super) fn binary(
        &mut self,
        frame: &mut Frame<'p>,
        op: BinaryOp,
        [left, right]: [&'p Expr; 2],
        place: Span,
    ) -> Outcome<'p, Value<'p>> {
        let first = self.evaluate(frame, left)?;
        match (op, &first) {
            (BinaryOp::And, Value::Bool(false)) | (BinaryOp::Or, Value::Bool(true)) => Ok(first),
            (BinaryOp::Implies, Value::Bool(false)) => Ok(Value::Bool(true)),
            (BinaryOp::And | BinaryOp::Or | BinaryOp::Implies, _) => self.evaluate(frame, right),
            _ => {
                let second = self.evaluate(frame, right)?;
                self.combine(op, first, second, right.span)?.ok_or(Stop::IllTyped(place))
            }
        }
    }

    /// Gives nothing if the operator does not apply to such values. `place` is the right operand's.
    #[inline(never)]
    fn combine(&mut self, op: BinaryOp, a: Value<'p>, b: Value<'p>, place: Span) -> Outcome<'p, Option<Value<'p>>> {
        use BinaryOp::*;
        self.pay_to_visit(&b, place)?;
        let truth = match (op, &a, &b) {
            (Equal | Iff, ..) => Kept(a).0 == Kept(b).0,
            (NotEqual, ..) => Kept(a).0 != Kept(b).0,
            (Less, ..) => a < b,
            (LessEqual, ..) => a <= b,
            (Greater, ..) => a > b,
            (GreaterEqual, ..) => a >= b,
            (_, Value::Int(a), Value::Int(b)) => return Ok(self.integers(op, a, b, place)?.map(Value::Int)),
            (_, Value::Real(a), Value::Real(b)) => return Ok(self.reals(op, a, b, place)?.map(Value::real)),
            (BitAnd | BitOr | BitXor | ShiftLeft | ShiftRight, Value::Byte(a), _) => return Ok(bytes(op, *a, &b)),
            _ => {
                self.reserve(Some(a.length().unwrap_or(0) + b.length().unwrap_or(0)), place)?;
                return Ok(collections(op, a, b));
            }
        };
        Ok(Some(Value::Bool(truth)))
    }

    fn integers(&mut self, op: BinaryOp, a: &Integer, b: &Integer, place: Span) -> Outcome<'p, Option<Integer>> {
        self.pay_for_arithmetic(op, a.bits(), b.bits(), place)?;
        Ok(Some(match op {
            BinaryOp::Add => a + b,
            BinaryOp::Subtract => a - b,
            BinaryOp::Multiply => a * b,
            BinaryOp::Divide | BinaryOp::Remainder if *b == Integer::ZERO => {
                return Err(Fault::new(Breach::DivisionByZero, place).into());
            }
            BinaryOp::Divide => a / b,
            BinaryOp::Remainder => a % b,
            BinaryOp::Power => self.power(a, b, place)?,
            _ => return Ok(None),
        }))
    }

    fn pay_for_arithmetic(&mut self, op: BinaryOp, a_bits: usize, b_bits: usize, place: Span) -> Outcome<'p, ()> {
        if a_bits.max(b_bits) <= 64 {
            return Ok(());
        }
        self.reserve(Some((a_bits + b_bits) / 8), place)?;
        let is_linear = matches!(op, BinaryOp::Add | BinaryOp::Subtract);
        self.spend(if is_linear { 0 } else { (a_bits / 256).saturating_mul(b_bits / 256) }, place)
    }

    fn power(&mut self, base: &Integer, exponent: &Integer, place: Span) -> Outcome<'p, Integer> {
        if exponent.is_negative() {
            return Err(Fault::new(Breach::NegativeExponent(exponent.clone()), place).into());
        }
        if base.bits() <= 1 && *exponent != Integer::ZERO {
            let is_even = exponent % &Integer::from(2i64) == Integer::ZERO;
            return Ok(if is_even { base * base } else { base.clone() });
        }
        let exponent = exponent.to_usize().and_then(|size| u32::try_from(size).ok()).ok_or(Stop::TooLarge(place))?;
        let half = base.bits().saturating_mul(exponent as usize) / 2;
        self.pay_for_arithmetic(BinaryOp::Multiply, half, half, place)?;
        Ok(base.to_big().pow(exponent).into())
    }

    fn reals(
        &mut self,
        op: BinaryOp,
        a: &BigRational,
        b: &BigRational,
        place: Span,
    ) -> Outcome<'p, Option<BigRational>> {
        let bits = |number: &BigRational| (number.numer().bits() + number.denom().bits()) as usize;
        self.pay_for_arithmetic(BinaryOp::Divide, bits(a), bits(b), place)?;
        Ok(Some(match op {
            BinaryOp::Add => a + b,
            BinaryOp::Subtract => a - b,
            BinaryOp::Multiply => a * b,
            BinaryOp::Divide if b.is_zero() => return Err(Fault::new(Breach::DivisionByZero, place).into()),
            BinaryOp::Divide => a / b,
            _ => return Ok(None),
        }))
    }
}

fn bytes<'p>(op: BinaryOp, a: u8, b: &Value<'p>) -> Option<Value<'p>> {
    let count = |count: &Integer| count.to_usize().filter(|&count| count < 8);
    Some(Value::Byte(match (op, b) {
        (BinaryOp::BitAnd, Value::Byte(b)) => a & b,
        (BinaryOp::BitOr, Value::Byte(b)) => a | b,
        (BinaryOp::BitXor, Value::Byte(b)) => a ^ b,
        (BinaryOp::ShiftLeft, Value::Int(b)) => count(b).map_or(0, |count| a << count),
        (BinaryOp::ShiftRight, Value::Int(b)) => count(b).map_or(0, |count| a >> count),
        _ => return None,
    }))
}

fn collections<'p>(op: BinaryOp, a: Value<'p>, b: Value<'p>) -> Option<Value<'p>> {
    Some(match (op, a, b) {
        (BinaryOp::Append, Value::Array(a), Value::Array(b)) => Value::array([&a[..], &b[..]].concat()),
        (BinaryOp::Append, Value::String(a), Value::String(b)) => Value::String(Rc::new([&a[..], &b[..]].concat())),
        (BinaryOp::Member, item, Value::Array(items)) => Value::Bool(items.contains(&item)),
        (BinaryOp::Member, item, Value::Set(items)) => Value::Bool(items.contains(&item)),
        (BinaryOp::Member, item, Value::String(text)) => Value::Bool(text.iter().any(|&c| Value::Char(c) == item)),
        (BinaryOp::Union, Value::Set(a), Value::Set(b)) => Value::set(a.union(&b).cloned()),
        (BinaryOp::Intersection, Value::Set(a), Value::Set(b)) => Value::set(a.intersection(&b).cloned()),
        (BinaryOp::Difference, Value::Set(a), Value::Set(b)) => Value::set(a.difference(&b).cloned()),
        (BinaryOp::Subset, Value::Set(a), Value::Set(b)) => Value::Bool(a.is_subset(&b)),
        (BinaryOp::ProperSubset, Value::Set(a), Value::Set(b)) => Value::Bool(a.len() < b.len() && a.is_subset(&b)),
        _ => return None,
    })
}
