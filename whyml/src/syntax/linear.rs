//! Removes a quantifier over integers from a formula that only compares sums.
//!
//! "Every index in this range is in bounds" has no term that could trigger it, so a prover that is given it as a
//! hypothesis cannot use it. It is equivalent to a few comparisons of the range's ends.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::{Term, TermKind, Var};

/// Elimination squares the number of constraints, so it stops at this many.
const MOST_CONSTRAINTS: usize = 24;

/// A sum of multiples of terms and a numeral, which is said to be at least zero.
#[derive(Clone, PartialEq)]
struct Constraint {
    terms: Vec<(Term, BigInt)>,
    constant: BigInt,
}

impl Constraint {
    /// `low + gap <= high`.
    fn new(low: &Term, gap: i32, high: &Term) -> Constraint {
        let mut constraint = Constraint { terms: Vec::new(), constant: BigInt::from(-gap) };
        constraint.add(high, &BigInt::one());
        constraint.add(low, &-BigInt::one());
        constraint
    }

    /// Of a comparison of integers that comes out as `outcome`.
    fn of(formula: &Term, outcome: bool) -> Option<Constraint> {
        let (low, strict, high) = match formula.kind() {
            TermKind::Not(inner) => return Constraint::of(inner, !outcome),
            TermKind::Infix(operator, a, b) if matches!(&*operator.name, "<" | "<=") => (a, &*operator.name == "<", b),
            TermKind::Infix(operator, a, b) if matches!(&*operator.name, ">" | ">=") => (b, &*operator.name == ">", a),
            _ => return None,
        };
        Some(if outcome {
            Constraint::new(low, strict.into(), high)
        } else {
            Constraint::new(high, (!strict).into(), low)
        })
    }

    fn add(&mut self, term: &Term, factor: &BigInt) {
        match term.kind() {
            TermKind::Int(value) => self.constant += value * factor,
            TermKind::Negate(inner) => self.add(inner, &-factor),
            TermKind::Infix(operator, a, b) if matches!(&*operator.name, "+" | "-") => {
                self.add(a, factor);
                self.add(b, &if &*operator.name == "+" { factor.clone() } else { -factor });
            }
            _ => match self.terms.iter().position(|(own, _)| own == term) {
                Some(position) => self.terms[position].1 += factor,
                None => self.terms.push((term.clone(), factor.clone())),
            },
        }
        self.terms.retain(|(_, factor)| !factor.is_zero());
    }

    fn plus(&self, other: &Constraint) -> Constraint {
        let mut sum = Constraint { terms: self.terms.clone(), constant: &self.constant + &other.constant };
        other.terms.iter().for_each(|(term, factor)| sum.add(term, factor));
        sum
    }

    /// The variable's factor, if it is -1, 0 or 1 and the variable is in no other term.
    fn unit_factor(&self, variable: &Var) -> Option<i32> {
        let mut own = self.terms.iter().filter(|(term, _)| term.mentions(variable));
        match (own.next(), own.next()) {
            (None, _) => Some(0),
            (Some((term, factor)), None) if *term == variable.term() && factor.abs().is_one() => {
                i32::try_from(factor).ok()
            }
            _ => None,
        }
    }

    fn formula(&self) -> Term {
        if self.terms.is_empty() {
            return Term::bool(!self.constant.is_negative());
        }
        let side =
            |is_positive: bool| {
                let own = self.terms.iter().filter(|(_, factor)| factor.is_positive() == is_positive);
                let parts = own.map(|(term, factor)| {
                    if factor.abs().is_one() { term.clone() } else { Term::int(factor.abs()).infix("*", term) }
                });
                let constant = (!self.constant.is_zero() && self.constant.is_positive() == is_positive)
                    .then(|| Term::int(self.constant.abs()));
                parts.chain(constant).reduce(|a, b| a.plus(&b)).unwrap_or_else(|| Term::int(0))
            };
        side(false).at_most(&side(true))
    }
}

/// A formula equivalent to `forall variables. body`, without the quantifier, if this method finds one.
///
/// It is Fourier and Motzkin's, which is exact on integers where every factor of the variable is 1 or -1.
pub fn without_quantifier(variables: &[Var], body: &Term) -> Option<Term> {
    let (mut constraints, mut others) = (Vec::new(), Vec::new());
    // The formula fails just if all of these can have their outcomes at once.
    let mut pending = vec![(body, false)];
    while let Some((formula, outcome)) = pending.pop() {
        match (formula.kind(), outcome) {
            (TermKind::Not(inner), _) => pending.push((inner, !outcome)),
            (TermKind::Implies(a, b), false) => pending.extend([(b, false), (a, true)]),
            (TermKind::And(parts), true) | (TermKind::Or(parts), false) => {
                pending.extend(parts.iter().rev().map(|part| (part, outcome)))
            }
            _ => match Constraint::of(formula, outcome) {
                Some(constraint) => constraints.push(constraint),
                None if variables.iter().any(|variable| formula.mentions(variable)) => return None,
                None => others.push(formula.iff(&Term::bool(outcome))),
            },
        }
    }
    for variable in variables.iter().rev() {
        let factors =
            constraints.iter().map(|constraint| constraint.unit_factor(variable)).collect::<Option<Vec<i32>>>()?;
        let with = |wanted: i32| {
            constraints.iter().zip(&factors).filter(move |(_, factor)| **factor == wanted).map(|(own, _)| own)
        };
        let mut next: Vec<Constraint> = Vec::new();
        for constraint in with(0).cloned().chain(with(1).flat_map(|lower| with(-1).map(|upper| lower.plus(upper)))) {
            if !next.contains(&constraint) {
                next.push(constraint);
            }
        }
        constraints = Some(next).filter(|next| next.len() <= MOST_CONSTRAINTS)?;
    }
    Some(Term::all(others.into_iter().chain(constraints.iter().map(Constraint::formula))).negated())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

    use super::*;

    fn number(term: &Term, values: &[(&Var, i32)]) -> BigInt {
        match term.kind() {
            TermKind::Int(value) => value.clone(),
            TermKind::Var(variable) => values.iter().find(|(own, _)| *own == variable).unwrap().1.into(),
            TermKind::Infix(operator, a, b) if &*operator.name == "+" => number(a, values) + number(b, values),
            TermKind::Infix(operator, a, b) if &*operator.name == "-" => number(a, values) - number(b, values),
            TermKind::Infix(_, a, b) => number(a, values) * number(b, values),
            other => panic!("{other:?}"),
        }
    }

    fn truth(formula: &Term, values: &[(&Var, i32)]) -> bool {
        match formula.kind() {
            TermKind::Bool(value) => *value,
            TermKind::Not(inner) => !truth(inner, values),
            TermKind::And(parts) => parts.iter().all(|part| truth(part, values)),
            TermKind::Implies(a, b) => !truth(a, values) || truth(b, values),
            TermKind::Infix(operator, a, b) => match (&*operator.name, number(a, values).cmp(&number(b, values))) {
                ("<", order) => order.is_lt(),
                ("<=", order) => order.is_le(),
                (">", order) => order.is_gt(),
                (_, order) => order.is_ge(),
            },
            other => panic!("{other:?}"),
        }
    }

    #[test]
    fn agrees_with_trying_every_value() {
        let [i, j, n] = ["i", "j", "n"].map(Var::int);
        let atoms = [i.term(), j.term(), n.term(), i.term().plus(&j.term()), n.term().minus(&i.term()), Term::int(0)];
        let comparison = || (0..6usize, 0..4usize, 0..6usize, -2..3i32);
        let build = |(a, operator, b, offset): (usize, usize, usize, i32)| {
            atoms[a].infix(["<", "<=", ">", ">="][operator], &atoms[b].plus(&Term::int(offset)))
        };
        let eliminated = std::cell::Cell::new(0);
        let check = |(guard, goal)| {
            let ranges = i.term().within(&Term::int(0), &n.term()).and(&j.term().within(&i.term(), &n.term()));
            let body = ranges.implies(&build(guard).implies(&build(goal)));
            if let Some(plain) = without_quantifier(&[i.clone(), j.clone()], &body) {
                eliminated.set(eliminated.get() + 1);
                for size in -1..6 {
                    let everywhere = (0..6).all(|a| (0..6).all(|b| truth(&body, &[(&i, a), (&j, b), (&n, size)])));
                    prop_assert_eq!(truth(&plain, &[(&n, size)]), everywhere);
                }
            }
            Ok(())
        };
        let mut runner = TestRunner::new_with_rng(Config::default(), TestRng::deterministic_rng(RngAlgorithm::ChaCha));
        runner.run(&(comparison(), comparison()), check).unwrap();
        assert!(eliminated.get() > 100);
    }
}
