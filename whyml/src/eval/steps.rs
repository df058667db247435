//! What an evaluation does besides giving a value, and how that reads as formulas.

use std::collections::HashSet;

use wy_why_core::source::Span;

use crate::Reason;
use crate::fault::Fault;
use crate::syntax::{Condition, Stmt, Symbol, Term, TermKind, Var, without_quantifier};
use crate::{Guess, Hint};

#[derive(Clone, Debug)]
pub enum Step {
    Check(Check),
    /// True whenever evaluation gets here.
    Fact(Reason, Term),
    /// Checks and facts only.
    Within(Binder, Vec<Step>),
    /// A statement that holds no block.
    Do(Stmt),
    Branch(Condition, Vec<Step>, Vec<Step>),
    /// The checks are the loop's invariants.
    Loop(Condition, Vec<Check>, Vec<Step>),
    Catch(Vec<Step>, Symbol, Vec<Step>),
    /// Marks a point at which the user's assumptions may be tested for a contradiction.
    Assumed(Assumed, Span),
    /// From here on, a goal that depends on the variable may fail for this reason.
    Doubt(Var, Hint),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Assumed {
    Precondition,
    BeforeStatement,
    Statement,
    /// A type invariant that has failed.
    Invariant,
}

#[derive(Clone, Debug)]
pub struct Check {
    pub fault: Fault,
    pub span: Span,
    /// The clause that asks for it, if that is elsewhere.
    pub clause: Option<Span>,
    pub formula: Term,
    pub guess: Option<Guess>,
    /// See [`crate::Obligation::doubt`].
    pub doubt: Option<Guess>,
    /// Whether it is known never to pass.
    pub is_hopeless: bool,
}

impl Check {
    pub fn new(fault: Fault, span: Span, formula: Term) -> Check {
        Check { fault, span, clause: None, formula, guess: None, doubt: None, is_hopeless: false }
    }
}

#[derive(Clone, Debug)]
pub enum Binder {
    When(Term),
    Let(Var, Term),
    /// For each choice that meets the guard. Evaluation may stop early, so the facts inside stay inside.
    Each {
        variables: Vec<Var>,
        guard: Term,
    },
}

/// A step with its binders folded in.
#[derive(Clone, Debug)]
pub enum Leaf {
    Check(Check),
    Fact(Reason, Term),
}

/// The checks and facts among the steps, in order.
pub fn leaves(steps: &[Step]) -> Vec<Leaf> {
    let mut found = Vec::new();
    for step in steps {
        match step {
            Step::Check(check) => found.push(Leaf::Check(check.clone())),
            Step::Fact(reason, fact) => found.push(Leaf::Fact(*reason, fact.clone())),
            Step::Within(binder, inner) => found.extend(binder.close(leaves(inner))),
            _ => {}
        }
    }
    found
}

impl Binder {
    fn close(&self, inner: Vec<Leaf>) -> Vec<Leaf> {
        let wrap = |wrap: &dyn Fn(&Term) -> Term| {
            let each = |leaf: &Leaf| match leaf {
                Leaf::Check(check) => Leaf::Check(Check { formula: wrap(&check.formula), ..check.clone() }),
                Leaf::Fact(reason, fact) => Leaf::Fact(*reason, wrap(fact)),
            };
            inner.iter().map(each).collect()
        };
        match self {
            Binder::When(guard) => wrap(&|formula| guard.implies(formula)),
            Binder::Let(variable, value) => wrap(&|formula| Term::bind(variable, value, formula)),
            Binder::Each { variables, guard } => {
                let mut seen = HashSet::new();
                let close = |check: Check| {
                    let formula = Term::forall(variables, &guard.implies(&check.formula));
                    let formula = match formula.kind() {
                        TermKind::Quantified { variables, body, .. } => {
                            without_quantifier(variables, body).unwrap_or(formula)
                        }
                        _ => formula,
                    };
                    (!formula.is(true) && seen.insert(formula.clone()))
                        .then_some(Leaf::Check(Check { formula, ..check }))
                };
                checks_given_facts(inner).into_iter().filter_map(close).collect()
            }
        }
    }
}

/// Each check, with the facts before it as hypotheses.
pub fn checks_given_facts(leaves: Vec<Leaf>) -> Vec<Check> {
    let (mut facts, mut checks) = (Vec::new(), Vec::new());
    for leaf in leaves {
        match leaf {
            Leaf::Fact(_, fact) => facts.push(fact),
            Leaf::Check(check) => {
                checks.push(Check { formula: Term::all(facts.clone()).implies(&check.formula), ..check })
            }
        }
    }
    checks
}

/// Whether the formula is `true`, or a true comparison of two numerals.
pub fn is_evident(formula: &Term) -> bool {
    match formula.kind() {
        TermKind::Infix(operator, a, b) => match (&*operator.name, a.as_int(), b.as_int()) {
            ("<", Some(a), Some(b)) => a < b,
            ("<=", Some(a), Some(b)) => a <= b,
            ("<>", Some(a), Some(b)) => a != b,
            _ => false,
        },
        _ => formula.is(true),
    }
}

/// That every check passes and, if the evaluation returns, that `goal` holds.
pub fn demand(steps: &[Step], goal: Term) -> Term {
    leaves(steps).into_iter().rev().fold(goal, |rest, leaf| match leaf {
        Leaf::Check(check) => check.formula.and(&rest),
        Leaf::Fact(_, fact) => fact.implies(&rest),
    })
}

/// What is known once the evaluation has returned.
pub fn facts(steps: &[Step]) -> Term {
    Term::all(
        leaves(steps).into_iter().filter_map(|leaf| if let Leaf::Fact(_, fact) = leaf { Some(fact) } else { None }),
    )
}

/// What is known of an evaluation that somebody has proved to be defined, and that has returned.
pub fn all_of(steps: &[Step]) -> Term {
    Term::all(leaves(steps).into_iter().map(|leaf| match leaf {
        Leaf::Check(check) => check.formula,
        Leaf::Fact(_, fact) => fact,
    }))
}
