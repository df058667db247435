//! Arithmetic, bytes, comparisons, and the operators on collections.

use num_bigint::BigInt;
use wy_why_core::program::{BinaryOp, Expr, Quantifier, UnaryOp};

use super::declared::Helper;
use super::{Evaluator, Truth};
use crate::Reason;
use crate::encode::{Kind, Known, Operation, Shape, Value};
use crate::fault::Fault;
use crate::syntax::{Term, TermKind};

/// A power of numerals is worked out if it has no more bits than this.
const MOST_POWER_BITS: u64 = 4096;

impl<'p> Evaluator<'_, 'p> {
    pub fn unary(&mut self, operator: UnaryOp, operand: &'p Expr) -> Value {
        let value = self.value(operand);
        match operator {
            UnaryOp::Not => Value::bool(self.term_as(&value, Shape::BOOL).negated()),
            UnaryOp::Negate if value.shape == Shape::REAL => {
                let term = self.term(&value);
                Value::new(Shape::REAL, self.encoder().real_infix(&TermKind::Real(0.into()).into(), "-", &term))
            }
            UnaryOp::Negate => {
                let term = self.number(&value, operand);
                Value::int(
                    term.as_int().map_or_else(|| TermKind::Negate(term.clone()).into(), |value| Term::int(-value)),
                )
            }
            UnaryOp::Complement => {
                let byte = self.term_as(&value, Shape::BYTE);
                Value::new(Shape::BYTE, self.encoder().apply_known(Known::ByteNot, [&byte]))
            }
            UnaryOp::Length => {
                let views = self.collections(&value, &operand.ty);
                Value::int(self.count(&views))
            }
            UnaryOp::Numerator | UnaryOp::Denominator => {
                let real = self.term_as(&value, Shape::REAL);
                let is_rational = self.encoder().apply_known(Known::IsRational, [&real]);
                self.fact(Reason::Typed, is_rational);
                let part = if operator == UnaryOp::Numerator { Known::Numerator } else { Known::Denominator };
                Value::int(self.encoder().apply_known(part, [&real]))
            }
            UnaryOp::Show => self.show(&value),
        }
    }

    /// An integer operand. Any other kind here would be the front end's mistake, and must not pass as an integer.
    fn number(&mut self, value: &Value, expr: &Expr) -> Term {
        if self.kinds(value, &expr.ty).iter().any(|kind| matches!(kind, Kind::Real | Kind::Char)) {
            self.unsupported(expr.span, "arithmetic on a value that may be of several kinds");
        }
        self.term_as(value, Shape::INT)
    }

    /// Nothing is known of the text but that equal values have the same.
    fn show(&mut self, value: &Value) -> Value {
        let name = format!("show_{}", self.encoder().shapes.name(value.shape));
        let parameters = vec![self.encoder().variable("v", value.shape).0];
        let (signature, is_new) = self.helper_symbol(Helper::Show(value.shape), &name, parameters, Shape::STRING);
        if is_new {
            self.encoder().library.declare(&signature);
        }
        Value::new(Shape::STRING, signature.name.apply([self.term(value)]))
    }

    pub fn binary(&mut self, operator: BinaryOp, left: &'p Expr, right: &'p Expr) -> Value {
        use BinaryOp::*;
        let (a, b) = self.pair(left, right);
        match operator {
            Equal => Value::bool(self.encoder().equal(&a, &b)),
            NotEqual => Value::bool(self.encoder().equal(&a, &b).negated()),
            And | Or | Implies | Iff => {
                let connective = match operator {
                    And => Term::and,
                    Or => Term::or,
                    Implies => Term::implies,
                    _ => Term::iff,
                };
                Value::bool(connective(&self.term_as(&a, Shape::BOOL), &self.term_as(&b, Shape::BOOL)))
            }
            BitAnd => self.on_bytes(Known::ByteAnd, &a, &b, Shape::BYTE),
            BitOr => self.on_bytes(Known::ByteOr, &a, &b, Shape::BYTE),
            BitXor => self.on_bytes(Known::ByteXor, &a, &b, Shape::BYTE),
            ShiftLeft => self.on_bytes(Known::ByteLeft, &a, &b, Shape::INT),
            ShiftRight => self.on_bytes(Known::ByteRight, &a, &b, Shape::INT),
            Member => self.has_item(&b, right, &a),
            Append | Union | Intersection | Difference | Subset | ProperSubset => {
                self.on_collections(operator, (&a, left), (&b, right))
            }
            _ => self.on_numbers(operator, (a, left), (b, right)),
        }
    }

    fn on_numbers(&mut self, operator: BinaryOp, left: (Value, &Expr), right: (Value, &Expr)) -> Value {
        // An item of a list that must be empty is of no kind, whatever its shape.
        let is_mixed = (left.0.shape == Shape::REAL) != (right.0.shape == Shape::REAL);
        let [a, b] = [&left, &right].map(|(value, expr)| {
            if is_mixed && self.tr.program().is_empty_type(&self.ty(&expr.ty)) {
                Value::nothing()
            } else {
                value.clone()
            }
        });
        match (a.shape, b.shape) {
            (Shape::REAL, Shape::REAL | Shape::VOID) | (Shape::VOID, Shape::REAL) => {
                self.on_reals(operator, &a, &b, right.1)
            }
            _ => {
                let (a, b) = (self.number(&a, left.1), self.number(&b, right.1));
                self.on_integers(operator, &a, &b, right.1)
            }
        }
    }

    fn on_bytes(&mut self, operation: Known, a: &Value, b: &Value, second: Shape) -> Value {
        let (a, b) = (self.term_as(a, Shape::BYTE), self.term_as(b, second));
        Value::new(Shape::BYTE, self.encoder().apply_known(operation, [&a, &b]))
    }

    fn on_reals(&mut self, operator: BinaryOp, a: &Value, b: &Value, right: &Expr) -> Value {
        let (a, b) = (self.term_as(a, Shape::REAL), self.term_as(b, Shape::REAL));
        if let Some(symbol) = comparison(operator) {
            return Value::bool(self.encoder().real_infix(&a, symbol, &b));
        }
        let symbol = match operator {
            BinaryOp::Add => "+",
            BinaryOp::Subtract => "-",
            BinaryOp::Multiply => "*",
            BinaryOp::Divide => {
                self.check(Fault::DivisionByZero, right.span, b.infix("<>", &TermKind::Real(0.into()).into()));
                "/"
            }
            _ => return self.unsupported(right.span, "this operator on reals"),
        };
        Value::new(Shape::REAL, self.encoder().real_infix(&a, symbol, &b))
    }

    fn on_integers(&mut self, operator: BinaryOp, a: &Term, b: &Term, right: &Expr) -> Value {
        if let Some(symbol) = comparison(operator) {
            return Value::bool(a.infix(symbol, b));
        }
        Value::int(match operator {
            BinaryOp::Add => a.plus(b),
            BinaryOp::Subtract => a.minus(b),
            BinaryOp::Multiply => self.product(a, b),
            BinaryOp::Power => {
                self.check(Fault::NegativeExponent, right.span, Term::int(0).at_most(b));
                self.power(a, b)
            }
            _ => {
                self.check(Fault::DivisionByZero, right.span, b.infix("<>", &Term::int(0)));
                let operation = match (operator == BinaryOp::Divide, b.as_int().is_some()) {
                    (true, true) => Known::Quotient,
                    (false, true) => Known::Remainder,
                    (true, false) => Known::Divided,
                    (false, false) => Known::Modulo,
                };
                self.encoder().apply_known(operation, [a, b])
            }
        })
    }

    fn product(&mut self, a: &Term, b: &Term) -> Term {
        match (a.as_int(), b.as_int()) {
            (Some(a), Some(b)) => Term::int(a * b),
            (None, None) => self.encoder().apply_known(Known::Times, [a, b]),
            _ => a.infix("*", b),
        }
    }

    fn power(&mut self, base: &Term, exponent: &Term) -> Term {
        let small = exponent.as_int().and_then(|exponent| u32::try_from(exponent).ok());
        match (base.as_int(), small) {
            (Some(base), Some(exponent)) if base.bits() * u64::from(exponent) <= MOST_POWER_BITS => {
                Term::int(BigInt::pow(base, exponent))
            }
            (None, Some(exponent @ 1..=8)) => (1..exponent).fold(base.clone(), |power, _| self.product(&power, base)),
            _ => self.encoder().apply_known(Known::Power, [base, exponent]),
        }
    }

    fn has_item(&mut self, collection: &Value, expr: &Expr, item: &Value) -> Value {
        let mut cases = Vec::new();
        for (test, view) in self.collections(collection, &expr.ty) {
            let items = self.items("x", &view);
            let is_set = *self.tr.shapes().kind(view.shape) == Kind::Set;
            let found = if is_set && self.encoder().shapes.includes(items.item.shape, item.shape) {
                let (set, item) = (self.term(&view), self.term_as(item, items.item.shape));
                self.encoder().operate(view.shape, Operation::Has, [&set, &item])
            } else {
                let is_it = self.encoder().equal(&items.item, item);
                let truth = self.over(Quantifier::Some, &items, |_| Truth::plain(is_it));
                self.settle(&truth)
            };
            cases.push((test, Value::bool(found)));
        }
        self.encoder().merge_as(cases, Shape::BOOL)
    }

    fn on_collections(&mut self, operator: BinaryOp, left: (&Value, &Expr), right: (&Value, &Expr)) -> Value {
        let (mut lefts, mut rights) = (self.collections(left.0, &left.1.ty), self.collections(right.0, &right.1.ty));
        let (Some((_, a)), Some((_, b))) = (lefts.pop(), rights.pop()) else { return Value::nothing() };
        let shape = self.encoder().shapes.join([a.shape, b.shape]);
        if !lefts.is_empty() || !rights.is_empty() || *self.tr.shapes().kind(shape) == Kind::Union {
            return self.unsupported(left.1.span.to(right.1.span), "this operator on collections of several kinds");
        }
        let (x, y) = (self.term_as(&a, shape), self.term_as(&b, shape));
        let mut operate = |operation| self.encoder().operate(shape, operation, [&x, &y]);
        match operator {
            BinaryOp::Append => Value::new(shape, operate(Operation::Append)),
            BinaryOp::Union => Value::new(shape, operate(Operation::Union)),
            BinaryOp::Intersection => Value::new(shape, operate(Operation::Intersection)),
            BinaryOp::Difference => Value::new(shape, operate(Operation::Difference)),
            BinaryOp::Subset => Value::bool(operate(Operation::Subset)),
            _ => Value::bool(operate(Operation::Subset).and(&operate(Operation::Equal).negated())),
        }
    }
}

fn comparison(operator: BinaryOp) -> Option<&'static str> {
    match operator {
        BinaryOp::Less => Some("<"),
        BinaryOp::LessEqual => Some("<="),
        BinaryOp::Greater => Some(">"),
        BinaryOp::GreaterEqual => Some(">="),
        _ => None,
    }
}
