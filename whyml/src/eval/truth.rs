//! Boolean expressions: connectives, which short-circuit, and quantifiers, which stop early.

use wy_why_core::program::{BinaryOp, Domain, Expr, ExprKind, LocalId, Quantifier, UnaryOp};
use wy_why_core::source::Span;
use wy_why_core::stack::with_room;

use super::{Binder, Check, Evaluator, Step, facts};
use crate::Reason;
use crate::analysis::conjuncts;
use crate::encode::{Kind, Operation, Shape, Value};
use crate::fault::Fault;
use crate::syntax::{Term, Var};

/// A range of numerals this short is offered whole as witnesses.
const MOST_WITNESSES: u32 = 12;

/// A boolean that has been evaluated. The three are the same unless it holds a quantifier.
#[derive(Clone, Debug)]
pub struct Truth {
    pub value: Term,
    /// What is known if it came out true: the value, and that the calls on the way returned.
    pub holds: Term,
    /// Enough to show that it did not come out false.
    pub suffices: Term,
}

impl Truth {
    pub fn plain(value: Term) -> Truth {
        Truth { holds: value.clone(), suffices: value.clone(), value }
    }

    pub fn negated(&self) -> Truth {
        Truth { value: self.value.negated(), holds: self.suffices.negated(), suffices: self.holds.negated() }
    }

    fn combine(&self, other: &Truth, connective: fn(&Term, &Term) -> Term) -> Truth {
        let (holds, suffices) = (connective(&self.holds, &other.holds), connective(&self.suffices, &other.suffices));
        Truth { value: connective(&self.value, &other.value), holds, suffices }
    }

    /// What the evaluation tells, whichever way it came out. `outcome` stands for the value.
    pub fn told(&self, outcome: &Term) -> Term {
        let if_true = (self.holds != self.value).then(|| outcome.implies(&self.holds));
        let if_false = (self.suffices != self.value).then(|| self.suffices.implies(outcome));
        Term::all(if_true.into_iter().chain(if_false))
    }
}

/// The items of a domain, or of one alternative of it.
pub struct Items {
    pub variables: Vec<Var>,
    pub guard: Term,
    /// Where the one variable runs over the integers.
    pub bounds: Option<(Term, Term)>,
    pub item: Value,
}

impl Items {
    pub fn range(variable: Var, start: Term, end: Term, item: Value) -> Items {
        Items {
            guard: variable.term().within(&start, &end),
            variables: vec![variable],
            bounds: Some((start, end)),
            item,
        }
    }

    pub fn binder(&self) -> Binder {
        Binder::Each { variables: self.variables.clone(), guard: self.guard.clone() }
    }

    /// Integers worth trying when one is wanted: provers try only terms that they see.
    fn witnesses(&self) -> Vec<Term> {
        let Some((start, end)) = &self.bounds else { return Vec::new() };
        let count = end.minus(start).as_int().and_then(|count| u32::try_from(count).ok());
        match count.filter(|count| *count <= MOST_WITNESSES) {
            Some(count) => (0..count).map(|offset| start.plus(&Term::int(offset))).collect(),
            None => vec![start.clone(), end.minus(&Term::int(1))],
        }
    }
}

impl<'p> Evaluator<'_, 'p> {
    pub fn truth(&mut self, expr: &'p Expr) -> Truth {
        with_room(|| self.truth_by_kind(expr))
    }

    fn truth_by_kind(&mut self, expr: &'p Expr) -> Truth {
        match &expr.kind {
            ExprKind::Unary(UnaryOp::Not, inner) => self.truth(inner).negated(),
            ExprKind::Binary(operator @ (BinaryOp::And | BinaryOp::Or | BinaryOp::Implies), left, right) => {
                if self.may_act && self.needs_statements(right) {
                    return self.connective_by_branch(*operator, left, right);
                }
                let left = self.truth(left);
                match operator {
                    BinaryOp::And => self.and(left, |this| this.truth(right)),
                    BinaryOp::Or => self.or(left, |this| this.truth(right)),
                    _ => self.implies(left, |this| this.truth(right)),
                }
            }
            ExprKind::Quantifier { kind, variable, domain, body } => self.quantifier(*kind, *variable, domain, body),
            ExprKind::Is(operand, ty) => self.type_test(operand, ty),
            _ => {
                let value = self.value(expr);
                Truth::plain(self.term_as(&value, Shape::BOOL))
            }
        }
    }

    /// The value of a boolean, with what its evaluation tells taken as a fact.
    pub fn settle(&mut self, truth: &Truth) -> Term {
        self.fact(Reason::Returned, truth.told(&truth.value));
        truth.value.clone()
    }

    pub fn condition(&mut self, expr: &'p Expr) -> Term {
        let truth = self.truth(expr);
        self.settle(&truth)
    }

    /// Evaluates `right` only where `left` came out true.
    fn only_if(&mut self, left: &Truth, right: impl FnOnce(&mut Self) -> Truth) -> Truth {
        if left.value.is(false) {
            return left.clone();
        }
        let (right, steps) = self.apart(false, right);
        if !steps.is_empty() {
            let guard = self.settle(left);
            self.steps.push(Step::Within(Binder::When(guard), steps));
        }
        right
    }

    pub fn and(&mut self, left: Truth, right: impl FnOnce(&mut Self) -> Truth) -> Truth {
        let right = self.only_if(&left, right);
        left.combine(&right, Term::and)
    }

    pub fn or(&mut self, left: Truth, right: impl FnOnce(&mut Self) -> Truth) -> Truth {
        let right = self.only_if(&left.negated(), right);
        left.combine(&right, Term::or)
    }

    pub fn implies(&mut self, left: Truth, right: impl FnOnce(&mut Self) -> Truth) -> Truth {
        let right = self.only_if(&left, right);
        let (holds, suffices) = (left.suffices.implies(&right.holds), left.holds.implies(&right.suffices));
        Truth { value: left.value.implies(&right.value), holds, suffices }
    }

    fn connective_by_branch(&mut self, operator: BinaryOp, left: &'p Expr, right: &'p Expr) -> Truth {
        let left = self.condition(left);
        let goes_on = if operator == BinaryOp::Or { left.negated() } else { left };
        let otherwise = |_: &mut Self| Value::bool(Term::bool(operator != BinaryOp::And));
        let value = self.branch(goes_on, Shape::BOOL, |this| this.value(right), otherwise);
        Truth::plain(self.term(&value))
    }

    fn quantifier(&mut self, kind: Quantifier, variable: LocalId, domain: &'p Domain, body: &'p Expr) -> Truth {
        let mut result = Truth::plain(Term::bool(kind == Quantifier::All));
        for items in self.domain(domain, variable) {
            self.frame.locals.insert(variable, items.item.clone());
            let truth = self.over(kind, &items, |this| this.truth(body));
            result = result.combine(&truth, if kind == Quantifier::All { Term::and } else { Term::or });
        }
        result
    }

    /// Whether `body` holds of all the items, or of some. It must be defined on them all.
    pub fn over(&mut self, kind: Quantifier, items: &Items, body: impl FnOnce(&mut Self) -> Truth) -> Truth {
        let (body, steps) = self.apart(false, body);
        let returned = facts(&steps);
        if !steps.is_empty() {
            self.steps.push(Step::Within(items.binder(), steps));
        }
        let (holds, suffices) = (returned.and(&body.holds), returned.implies(&body.suffices));
        if kind == Quantifier::All {
            let all = |formula: &Term| Term::forall(&items.variables, &items.guard.implies(formula));
            return Truth { value: all(&body.value), holds: all(&holds), suffices: all(&suffices) };
        }
        let some = |formula: &Term| Term::exists(&items.variables, &items.guard.and(formula));
        let witnesses = if suffices.has_quantifier() { Vec::new() } else { items.witnesses() };
        let offers =
            witnesses.iter().map(|witness| Term::bind(&items.variables[0], witness, &items.guard.and(&suffices)));
        Truth {
            value: some(&body.value),
            holds: some(&holds),
            suffices: Term::any([some(&suffices)].into_iter().chain(offers)),
        }
    }

    /// The bounds of a range, checked if they must be.
    pub fn bounds(&mut self, start: &'p Expr, end: &'p Expr, checked: bool) -> (Term, Term) {
        let (first, last) = self.pair(start, end);
        let (first, last) = (self.term_as(&first, Shape::INT), self.term_as(&last, Shape::INT));
        if checked {
            self.check(Fault::BackwardRange, start.span.to(end.span), first.at_most(&last));
        }
        (first, last)
    }

    pub fn domain(&mut self, domain: &'p Domain, variable: LocalId) -> Vec<Items> {
        let hint = self.frame.header[variable].name.clone();
        match domain {
            Domain::Range { start, end, checked } => {
                let (start, end) = self.bounds(start, end, *checked);
                let variable = Var::int(&hint);
                vec![Items::range(variable.clone(), start, end, Value::int(variable.term()))]
            }
            Domain::Collection(expr) => {
                let collection = self.value(expr);
                let views = self.collections(&collection, &expr.ty);
                let each = |(test, view): (Term, Value)| {
                    let items = self.items(&hint, &view);
                    if test.is(true) { items } else { Items { guard: test.and(&items.guard), bounds: None, ..items } }
                };
                views.into_iter().map(each).collect()
            }
        }
    }

    /// The items of an array, a string or a set, or the entries of a map.
    pub fn items(&mut self, hint: &str, collection: &Value) -> Items {
        let known = self.known_item(collection);
        let kind = self.tr.shapes().kind(collection.shape).clone();
        if matches!(kind, Kind::Array | Kind::String) {
            let index = Var::int("k");
            let item = self.encoder().get(collection, &index.term()).known_as(known);
            let length = self.length(collection);
            return Items::range(index, Term::int(0), length, item);
        }
        let key_shape = self.encoder().shapes.children(collection.shape)[0];
        let (variable, key) = self.encoder().variable(hint, key_shape);
        let whole = self.term(collection);
        let guard = self.encoder().operate(collection.shape, Operation::Has, [&whole, &variable.term()]);
        let item = if kind == Kind::Map {
            let item = self.encoder().get(collection, &variable.term()).known_as(known);
            self.encoder().compound(Kind::Tuple(2), vec![key, item])
        } else {
            key.known_as(known)
        };
        Items { variables: vec![variable], guard, bounds: None, item }
    }

    /// Proves a clause of the user's, which is then known.
    pub fn prove(&mut self, truth: &Truth, fault: Fault, span: Span, clause: Option<Span>) {
        self.steps.push(Step::Check(Check { clause, ..Check::new(fault, span, truth.suffices.clone()) }));
        if truth.holds != truth.suffices {
            self.fact(Reason::Checked, truth.holds.clone());
        }
    }

    /// What is known of a clause that holds: that it is defined, that it returned, and that it is true.
    pub fn granted(&mut self, clause: &'p Expr) -> Term {
        let each = |conjunct| {
            let (truth, steps) = self.apart(false, |this| this.truth(conjunct));
            super::all_of(&steps).and(&truth.holds)
        };
        Term::all(conjuncts(clause).into_iter().map(each).collect::<Vec<_>>())
    }
}
