//! Equality and order of values. A run can nest a value without bound, so each level makes room on the stack.

use std::cmp::Ordering;

use wy_why_core::stack::with_room;

use crate::Value::{self, *};

impl Value<'_> {
    /// Orders values of different kinds.
    fn rank(&self) -> u8 {
        match self {
            Null => 0,
            Bool(_) => 1,
            Byte(_) => 2,
            Char(_) => 3,
            Int(_) => 4,
            Real(_) => 5,
            String(_) => 6,
            Set(_) => 7,
            Array(_) => 8,
            Map(_) => 9,
            Tuple(_) => 10,
            Record(_) => 11,
            Reference(_) => 12,
            Function(_) => 13,
        }
    }
}

/// Applies `$method` to the contents of two values of one kind.
macro_rules! by_content {
    ($left:expr, $right:expr, $method:ident) => {
        match ($left, $right) {
            (Bool(a), Bool(b)) => a.$method(b),
            (Byte(a), Byte(b)) => a.$method(b),
            (Char(a), Char(b)) => a.$method(b),
            (Int(a), Int(b)) => a.$method(b),
            (Real(a), Real(b)) => a.$method(b),
            (String(a), String(b)) => a.$method(b),
            (Reference(a), Reference(b)) => a.$method(b),
            (Array(a), Array(b)) | (Tuple(a), Tuple(b)) => with_room(|| a.$method(b)),
            (Set(a), Set(b)) => with_room(|| a.$method(b)),
            (Map(a), Map(b)) => with_room(|| a.$method(b)),
            (Record(a), Record(b)) => with_room(|| a.$method(b)),
            (Function(a), Function(b)) => with_room(|| a.$method(b)),
            (a @ (Null | Bool(_) | Byte(_) | Char(_) | Int(_) | Real(_) | String(_) | Reference(_)), b)
            | (a @ (Array(_) | Tuple(_) | Set(_) | Map(_) | Record(_) | Function(_)), b) => a.rank().$method(&b.rank()),
        }
    };
}

impl PartialEq for Value<'_> {
    fn eq(&self, other: &Self) -> bool {
        by_content!(self, other, eq)
    }
}

impl Eq for Value<'_> {}

impl Ord for Value<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        by_content!(self, other, cmp)
    }
}

impl PartialOrd for Value<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
