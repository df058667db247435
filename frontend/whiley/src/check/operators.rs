//! Checks arithmetic, comparisons, and the operators on bytes, lists and sets.

use super::conditions::boolean;
use super::{Checker, is_unknown, literal, spoilt};
use crate::syntax::ast::{self, Prefix};
use wy_why_core::codes;
use wy_why_core::program::{BinaryOp, Expr, ExprKind, Literal, UnaryOp};
use wy_why_core::source::Span;
use wy_why_core::types::Type;

fn binary(operator: BinaryOp, left: Expr, right: Expr, ty: Type, span: Span) -> Expr {
    Expr { kind: ExprKind::Binary(operator, Box::new(left), Box::new(right)), ty, span }
}

impl Checker<'_> {
    pub(super) fn unary(&mut self, prefix: &Prefix, operand: &ast::Expr, span: Span) -> Expr {
        if let Prefix::Complement = prefix {
            let operand = self.check(operand, &Type::Byte);
            return Expr { kind: ExprKind::Unary(UnaryOp::Complement, Box::new(operand)), ty: Type::Byte, span };
        }
        let operand = self.value(operand, None);
        let ty = self.number_type(&[&operand]);
        let operand = self.coerce(operand, &ty);
        match operand.kind {
            ExprKind::Literal(Literal::Int(value)) => literal(Literal::Int(-value), span),
            ExprKind::Literal(Literal::Real(value)) => literal(Literal::Real(-value), span),
            _ => Expr { kind: ExprKind::Unary(UnaryOp::Negate, Box::new(operand)), ty, span },
        }
    }

    /// `int`, unless an operand may be a real.
    fn number_type(&self, operands: &[&Expr]) -> Type {
        let is_real = |operand: &&Expr| self.program.shapes(&operand.ty).contains(&Type::Real);
        if self.scope.rules.has_reals && operands.iter().any(is_real) { Type::Real } else { Type::Int }
    }

    pub(super) fn binary(&mut self, operator: BinaryOp, left: &ast::Expr, right: &ast::Expr, span: Span) -> Expr {
        use BinaryOp::*;
        let hint = (!self.scope.rules.has_reals && !matches!(operator, Equal | NotEqual)).then_some(&Type::Int);
        let left = self.value(left, hint);
        let right = self.value(right, if matches!(operator, Equal | NotEqual) { Some(&left.ty) } else { hint });
        let on_sets = self.scope.rules.has_sets && (self.is_all(&left, is_set) || self.is_all(&right, is_set));
        let (left_type, right_type, ty) = match operator {
            Equal | NotEqual => return self.equality(operator, left, right, span),
            Append => return self.append(left, right, span),
            Member => return self.member(left, right, span),
            Add if on_sets => return self.on_sets(Union, left, right, span),
            Subtract if on_sets => return self.on_sets(Difference, left, right, span),
            BitAnd if on_sets => return self.on_sets(Intersection, left, right, span),
            Union | Difference | Intersection | Subset | ProperSubset => {
                return self.on_sets(operator, left, right, span);
            }
            And | Or | Implies | Iff => (Type::Bool, Type::Bool, Type::Bool),
            BitAnd | BitOr | BitXor => (Type::Byte, Type::Byte, Type::Byte),
            ShiftLeft | ShiftRight => (Type::Byte, Type::Int, Type::Byte),
            Remainder | Power => (Type::Int, Type::Int, Type::Int),
            Less | LessEqual | Greater | GreaterEqual | Add | Subtract | Multiply | Divide => {
                let number = self.number_type(&[&left, &right]);
                let is_arithmetic = matches!(operator, Add | Subtract | Multiply | Divide);
                (number.clone(), number.clone(), if is_arithmetic { number } else { Type::Bool })
            }
        };
        let (left, right) = (self.coerce(left, &left_type), self.coerce(right, &right_type));
        let is_spoilt = is_unknown(&left.ty) || is_unknown(&right.ty);
        binary(operator, left, right, if is_spoilt { super::unknown() } else { ty }, span)
    }

    fn is_all(&self, operand: &Expr, test: fn(&Type) -> bool) -> bool {
        let shapes = self.program.shapes(&operand.ty);
        !shapes.is_empty() && shapes.iter().all(test)
    }

    fn equality(&mut self, operator: BinaryOp, mut left: Expr, mut right: Expr, span: Span) -> Expr {
        let related = |a: &Expr, b: &Expr| self.program.is_subtype(&a.ty, &b.ty);
        if self.scope.rules.converts_implicitly && !related(&left, &right) && !related(&right, &left) {
            // Invariants of one side say nothing about the other.
            if self.fit(&right, &left.ty).is_some() {
                right = self.coerce(right, &left.ty);
            } else if self.fit(&left, &right.ty).is_some() {
                left = self.coerce(left, &right.ty);
            }
        }
        self.check_comparable(&left, &left.ty, &right, &right.ty, span);
        binary(operator, left, right, Type::Bool, span)
    }

    pub(super) fn check_comparable(&mut self, left: &Expr, a: &Type, right: &Expr, b: &Type, span: Span) {
        let is_excused = |operand: &Expr, ty: &Type| {
            is_unknown(ty) || self.program.is_empty_type(ty) || self.is_incidentally_narrowed(operand)
        };
        if self.program.are_disjoint(a, b) && !is_excused(left, a) && !is_excused(right, b) {
            self.error(
                codes::INCOMPARABLE,
                span,
                format!("{} and {} have no value in common", self.show(a), self.show(b)),
            );
        }
    }

    fn member(&mut self, mut item: Expr, collection: Expr, span: Span) -> Expr {
        let items = self.item_type(&collection);
        // A map is looked in as the set of its entries.
        if self.program.shapes(&collection.ty).iter().any(|shape| matches!(shape, Type::Map(..))) {
            let variable = self.scope.temporary("entry", items.clone(), span);
            let sought = self.scope.temporary("sought", item.ty.clone(), item.span);
            let same = self.equality(
                BinaryOp::Equal,
                self.scope.read(sought, item.span),
                self.scope.read(variable, span),
                span,
            );
            let (domain, body) = (Box::new(wy_why_core::program::Domain::Collection(collection)), Box::new(same));
            let search = boolean(
                ExprKind::Quantifier { kind: wy_why_core::program::Quantifier::Some, variable, domain, body },
                span,
            );
            return boolean(ExprKind::Let { local: sought, value: Box::new(item), body: Box::new(search) }, span);
        }
        if self.fit(&item, &items).is_some() {
            item = self.coerce(item, &items);
        }
        self.check_comparable(&item, &item.ty, &collection, &items, span);
        binary(BinaryOp::Member, item, collection, Type::Bool, span)
    }

    fn append(&mut self, left: Expr, right: Expr, span: Span) -> Expr {
        let is_string = |shape: &Type| *shape == Type::String;
        if self.is_all(&left, is_string) || self.is_all(&right, is_string) {
            return binary(BinaryOp::Append, self.as_text(left), self.as_text(right), Type::String, span);
        }
        let is_list = |shape: &Type| matches!(shape, Type::Array(_) | Type::String);
        let lists = [self.is_all(&left, is_list), self.is_all(&right, is_list)];
        if lists == [false; 2] {
            return self.expected(codes::NOT_A_SUBTYPE, "a list or a string", &left.ty, left.span);
        }
        let [(left, a), (right, b)] = [(left, lists[0]), (right, lists[1])].map(|(operand, is_list)| {
            if is_list {
                let item = self.item_type(&operand);
                (self.coerce(operand, &Type::array(item.clone())), item)
            } else {
                let (item, span) = (operand.ty.clone(), operand.span);
                (Expr { kind: ExprKind::Array(vec![operand]), ty: Type::array(item.clone()), span }, item)
            }
        });
        binary(BinaryOp::Append, left, right, Type::array(self.program.join([a, b])), span)
    }

    /// Anything may be appended to a string. A string or a character then stands for itself, without quotes.
    fn as_text(&mut self, operand: Expr) -> Expr {
        let span = operand.span;
        let kind = match (&self.program.shapes(&operand.ty)[..], &operand.kind) {
            ([Type::String], _) => return operand,
            (_, ExprKind::Literal(Literal::Char(character))) => {
                ExprKind::Literal(Literal::String(character.to_string()))
            }
            ([Type::Char], _) => ExprKind::WithItem {
                collection: Box::new(literal(Literal::String(" ".into()), span)),
                index: Box::new(literal(Literal::Int(0.into()), span)),
                item: Box::new(operand),
            },
            _ => ExprKind::Unary(UnaryOp::Show, Box::new(operand)),
        };
        Expr { kind, ty: Type::String, span }
    }

    fn on_sets(&mut self, operator: BinaryOp, left: Expr, right: Expr, span: Span) -> Expr {
        let [(left, a), (right, b)] = [left, right].map(|operand| {
            let item = self.item_type(&operand);
            (self.coerce(operand, &Type::Set(item.clone().into())), item)
        });
        if is_unknown(&a) || is_unknown(&b) {
            return spoilt(span);
        }
        let item = match operator {
            BinaryOp::Union => self.program.join([a, b]),
            BinaryOp::Intersection if !self.program.is_subtype(&a, &b) && self.program.is_subtype(&b, &a) => b,
            BinaryOp::Intersection | BinaryOp::Difference => a,
            _ => {
                self.check_comparable(&left, &a, &right, &b, span);
                return binary(operator, left, right, Type::Bool, span);
            }
        };
        binary(operator, left, right, Type::Set(item.into()), span)
    }
}

fn is_set(shape: &Type) -> bool {
    matches!(shape, Type::Set(_))
}
