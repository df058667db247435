//! Groups a flat chain of operators by precedence.

use std::iter::Peekable;
use std::vec::IntoIter;

use super::Context;
use super::ast::{Expr, ExprKind, Prefix, TypeExpr};
use wy_why_core::codes;
use wy_why_core::diagnostic::Diagnostic;
use wy_why_core::program::BinaryOp;
use wy_why_core::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Infix {
    Plain(BinaryOp),
    /// `a ⊃ b` is `b ⊂ a`.
    Mirrored(BinaryOp),
    Range,
}

/// From the loosest to the tightest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Implication,
    Or,
    And,
    Comparison,
    Append,
    Range,
    BitOr,
    BitXor,
    BitAnd,
    Shift,
    Sum,
    Product,
    Power,
    Prefix,
}

impl Infix {
    pub fn from_text(text: &str, classic: bool) -> Option<Infix> {
        use BinaryOp::*;
        Some(Infix::Plain(match text {
            "<==>" => Iff,
            "==>" => Implies,
            "||" => Or,
            "&&" => And,
            "==" => Equal,
            "!=" => NotEqual,
            "<" => Less,
            "<=" => LessEqual,
            ">" => Greater,
            ">=" => GreaterEqual,
            "|" => BitOr,
            "^" => BitXor,
            "&" => BitAnd,
            "<<" => ShiftLeft,
            ">>" => ShiftRight,
            "+" => Add,
            "-" => Subtract,
            "*" => Multiply,
            "/" => Divide,
            "%" => Remainder,
            ".." => return Some(Infix::Range),
            "**" if !classic => Power,
            _ if !classic => return None,
            "++" => Append,
            "∪" => Union,
            "∩" => Intersection,
            "⊂" => ProperSubset,
            "⊆" => Subset,
            "⊃" => return Some(Infix::Mirrored(ProperSubset)),
            "⊇" => return Some(Infix::Mirrored(Subset)),
            _ => return None,
        }))
    }

    fn level(self) -> Level {
        use BinaryOp::*;
        let (Infix::Plain(operator) | Infix::Mirrored(operator)) = self else { return Level::Range };
        match operator {
            Iff | Implies => Level::Implication,
            Or => Level::Or,
            And => Level::And,
            Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual | Member | Subset | ProperSubset => {
                Level::Comparison
            }
            Append => Level::Append,
            BitOr => Level::BitOr,
            BitXor => Level::BitXor,
            BitAnd => Level::BitAnd,
            ShiftLeft | ShiftRight => Level::Shift,
            Add | Subtract | Union | Difference => Level::Sum,
            Multiply | Divide | Remainder | Intersection => Level::Product,
            Power => Level::Power,
        }
    }

    /// The current dialect gives no precedence to different operators of one family.
    fn clashes_with(self, other: Infix) -> bool {
        let family = |infix: Infix| match infix.level() {
            Level::Or | Level::And => Some(Level::Or),
            Level::BitOr | Level::BitXor | Level::BitAnd => Some(Level::BitOr),
            Level::Sum | Level::Product => Some(Level::Sum),
            _ => None,
        };
        self != other && family(self).is_some() && family(self) == family(other)
    }
}

pub struct Operand {
    pub prefixes: Vec<(Prefix, Span)>,
    pub term: Expr,
}

pub enum Link {
    Infix(Infix, Span, Operand),
    Test(Box<TypeExpr>),
}

pub(super) fn group(context: &Context, first: Operand, links: Vec<Link>) -> Expr {
    let mut grouper = Grouper { context, links: links.into_iter().peekable(), reported: false };
    grouper.climb(first.prefixes.into_iter(), first.term, None).0
}

struct Grouper<'a> {
    context: &'a Context,
    links: Peekable<IntoIter<Link>>,
    reported: bool,
}

impl Grouper<'_> {
    /// Takes every operator tighter than `floor`. Also gives the operator at the root.
    fn climb(
        &mut self,
        mut prefixes: IntoIter<(Prefix, Span)>,
        term: Expr,
        floor: Option<Level>,
    ) -> (Expr, Option<Infix>) {
        let mut left = match prefixes.next() {
            None => term,
            Some((prefix, span)) => {
                let operand = self.climb(prefixes, term, Some(reach(&prefix)).max(floor_under(&prefix, floor))).0;
                Expr { span: span.to(operand.span), kind: ExprKind::Prefix(prefix, Box::new(operand)) }
            }
        };
        let mut root = None;
        while let Some(link) = self.links.next_if(|link| Some(level_of(link)) > floor) {
            (left, root) = match link {
                Link::Test(ty) => (Expr { span: left.span.to(ty.span), kind: ExprKind::Is(Box::new(left), ty) }, None),
                Link::Infix(infix, at, operand) => {
                    let right_floor = match infix.level() {
                        Level::Implication => None,
                        Level::Power => Some(Level::Product),
                        level => Some(level),
                    };
                    let (right, right_root) = self.climb(operand.prefixes.into_iter(), operand.term, right_floor);
                    let is_excused = self.context.is_in_package && matches!(infix.level(), Level::Sum | Level::Product);
                    if !is_excused && [root, right_root].into_iter().flatten().any(|other| infix.clashes_with(other)) {
                        self.report_mixture(at);
                    }
                    (join(infix, left, right), Some(infix))
                }
            };
        }
        (left, root)
    }

    fn report_mixture(&mut self, span: Span) {
        if self.context.demands_parentheses && !std::mem::replace(&mut self.reported, true) {
            let error = Diagnostic::new(codes::MIXED_OPERATORS, span, "different operators need parentheses");
            self.context.report(error.with_note("write `a + (b * c)` or `(a && b) || c` to say which comes first"));
        }
    }
}

fn level_of(link: &Link) -> Level {
    match link {
        Link::Infix(infix, ..) => infix.level(),
        Link::Test(_) => Level::Comparison,
    }
}

/// A prefix covers the operators tighter than this: `!x is T` negates the test, and `(T) a + b` casts the sum.
fn reach(prefix: &Prefix) -> Level {
    match prefix {
        Prefix::Not => Level::And,
        Prefix::New | Prefix::Cast(_) => Level::Range,
        Prefix::Negate | Prefix::Complement | Prefix::Deref => Level::Prefix,
    }
}

/// `a == !b == c` stays a chain of comparisons, whereas a cast reaches as far wherever it stands.
fn floor_under(prefix: &Prefix, floor: Option<Level>) -> Option<Level> {
    floor.filter(|_| matches!(prefix, Prefix::Not))
}

fn join(infix: Infix, left: Expr, right: Expr) -> Expr {
    let span = left.span.to(right.span);
    let (left, right) = (Box::new(left), Box::new(right));
    let kind = match infix {
        Infix::Plain(operator) => ExprKind::Binary(operator, left, right),
        Infix::Mirrored(operator) => ExprKind::Binary(operator, right, left),
        Infix::Range => ExprKind::Range(left, right),
    };
    Expr { kind, span }
}
