//! Unbounded integers that allocate only when they must.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Rem, Sub};
use std::rc::Rc;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Integer(Form);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Form {
    Small(i64),
    /// Never fits in `Small`.
    Big(Rc<BigInt>),
}

impl Integer {
    pub const ZERO: Integer = Integer(Form::Small(0));
    pub const ONE: Integer = Integer(Form::Small(1));

    pub fn to_big(&self) -> BigInt {
        match &self.0 {
            Form::Small(small) => BigInt::from(*small),
            Form::Big(big) => (**big).clone(),
        }
    }

    pub fn to_usize(&self) -> Option<usize> {
        match self.0 {
            Form::Small(small) => usize::try_from(small).ok(),
            Form::Big(_) => None,
        }
    }

    pub fn is_negative(&self) -> bool {
        *self < Integer::ZERO
    }

    /// The number of bits in the magnitude.
    pub fn bits(&self) -> usize {
        match &self.0 {
            Form::Small(small) => (64 - small.unsigned_abs().leading_zeros()) as usize,
            Form::Big(big) => big.bits() as usize,
        }
    }
}

impl From<i64> for Integer {
    fn from(small: i64) -> Self {
        Integer(Form::Small(small))
    }
}

impl From<usize> for Integer {
    fn from(size: usize) -> Self {
        i64::try_from(size).map_or_else(|_| BigInt::from(size).into(), Integer::from)
    }
}

impl From<BigInt> for Integer {
    fn from(big: BigInt) -> Self {
        big.to_i64().map_or_else(|| Integer(Form::Big(Rc::new(big))), Integer::from)
    }
}

impl From<&BigInt> for Integer {
    fn from(big: &BigInt) -> Self {
        big.to_i64().map_or_else(|| big.clone().into(), Integer::from)
    }
}

impl Ord for Integer {
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Form::Small(a), Form::Small(b)) => a.cmp(b),
            _ => self.to_big().cmp(&other.to_big()),
        }
    }
}

impl PartialOrd for Integer {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident $checked:ident),*) => {$(
        impl $operator for &Integer {
            type Output = Integer;
            fn $method(self, other: &Integer) -> Integer {
                if let (Form::Small(a), Form::Small(b)) = (&self.0, &other.0)
                    && let Some(small) = a.$checked(*b)
                {
                    return small.into();
                }
                self.to_big().$method(other.to_big()).into()
            }
        }
    )*};
}

// Division rounds towards zero in both forms. The divisor must not be zero.
operators!(Add add checked_add, Sub sub checked_sub, Mul mul checked_mul, Div div checked_div, Rem rem checked_rem);

impl Neg for &Integer {
    type Output = Integer;
    fn neg(self) -> Integer {
        &Integer::ZERO - self
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Form::Small(small) => small.fmt(f),
            Form::Big(big) => big.fmt(f),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_forms_agree_with_big_integers_at_the_edges() {
        let edges = [i64::MIN, -7, -1, 0, 2, i64::MAX].map(BigInt::from);
        let numbers: Vec<BigInt> = edges.iter().flat_map(|edge| [edge - 1, edge.clone(), edge + 1]).collect();
        for (a, b) in numbers.iter().flat_map(|a| numbers.iter().map(move |b| (a, b))) {
            let (x, y) = (&Integer::from(a), &Integer::from(b));
            assert_eq!([x + y, x - y, x * y, -x], [a + b, a - b, a * b, -a].map(Integer::from));
            assert_eq!(x.cmp(y), a.cmp(b));
            if *y != Integer::ZERO {
                assert_eq!([x / y, x % y], [a / b, a % b].map(Integer::from));
            }
        }
    }
}
