//! Induction for lemmas: functions without a result, whose postcondition is a statement about their parameters.
//!
//! While the statement is proved for one value of a parameter, it is taken as known for the next smaller ones.

use wy_why_core::program::{Body, Callable, CallableId, CallableKind, Expr, ExprKind, LocalId, Node};
use wy_why_core::types::Type;

use super::BodyBuilder;
use crate::Reason;
use crate::analysis::{Item, conjuncts, each_expr};
use crate::encode::{Known, Shape, Value};
use crate::eval::{Mode, demand, facts};
use crate::syntax::{Term, Var};

/// A value one step below a parameter's, where there is one.
struct Smaller {
    variables: Vec<Var>,
    guard: Term,
    value: Value,
}

impl<'p> BodyBuilder<'_, 'p> {
    /// The hypothesis speaks of all smaller arguments, and a proof only of the runs that return. So the body must
    /// return on every argument, and assume nothing.
    fn is_plain_lemma(&self, id: CallableId) -> bool {
        let callable = &self.ev.tr.program()[id];
        let Body::Block(block) = &callable.body else { return false };
        let mut is_plain = callable.kind == CallableKind::Function
            && callable.result_type == Type::Void
            && callable.throws == Type::Void;
        each_expr(block.iter().map(Node::Stmt), &mut |expr| {
            is_plain &= !matches!(expr.kind, ExprKind::Call { .. } | ExprKind::Apply { .. })
        });
        is_plain && !self.ev.is_tangled_with(&callable.header) && self.ev.tr.circles().body_surely_returns(id)
    }

    /// The parameters that a recursive property in the postcondition is given.
    fn subjects(&self, callable: &Callable) -> Vec<LocalId> {
        let mut subjects = Vec::new();
        each_expr(callable.ensures.iter().map(Node::Expr), &mut |expr| {
            if let ExprKind::Call { callee, arguments, .. } = &expr.kind
                && self.ev.tr.dependencies().cycle(Item::Callable(*callee)).is_some()
            {
                subjects.extend(arguments.iter().flat_map(Expr::free_locals));
            }
        });
        callable.parameters.iter().copied().filter(|parameter| subjects.contains(parameter)).collect()
    }

    pub(super) fn assume_smaller_cases(&mut self, id: CallableId) {
        let callable = &self.ev.tr.program()[id];
        if callable.ensures.is_empty() || !self.is_plain_lemma(id) {
            return;
        }
        // Lowering one parameter and keeping the rest is well-founded, whichever it is.
        for subject in self.subjects(callable) {
            let own = self.arguments[&subject].clone();
            for Smaller { variables, guard, value } in self.smaller(&own) {
                self.ev.frame.locals.insert(subject, value.clone().known_as(self.ev.local_type(subject)));
                let statement = self.statement_for(callable, subject, &value);
                self.ev.fact(Reason::Induction, Term::forall(&variables, &guard.implies(&statement)));
            }
            self.ev.frame.locals.insert(subject, own);
        }
    }

    /// That the precondition, once evaluated and true, gives a postcondition that does not come out false.
    fn statement_for(&mut self, callable: &'p Callable, subject: LocalId, value: &Value) -> Term {
        let ty = self.ev.local_type(subject);
        let (in_type, steps) = self.ev.apart(false, |ev| ev.member(value, &ty, Mode::Belongs));
        let mut premises = vec![facts(&steps), in_type.holds];
        premises.extend(callable.requires.iter().map(|clause| self.ev.granted(clause)));
        let conclude = |rest: Term, clause| {
            let (truth, steps) = self.ev.apart(false, |ev| ev.truth(clause));
            demand(&steps, truth.suffices.and(&truth.holds.implies(&rest)))
        };
        let conclusion = callable.ensures.iter().flat_map(conjuncts).rev().fold(Term::bool(true), conclude);
        let (depth, empty) =
            (self.ev.encoder().known(Known::Depth).constant(), self.ev.encoder().known(Known::Empty).constant());
        Term::all(premises).implies(&conclusion).rewrite(&|term| (*term == depth).then(|| empty.clone()))
    }

    fn smaller(&mut self, own: &Value) -> Vec<Smaller> {
        if own.shape == Shape::INT {
            let term = self.ev.term(own);
            return vec![Smaller {
                variables: Vec::new(),
                guard: Term::int(0).less(&term),
                value: Value::int(term.minus(&Term::int(1))),
            }];
        }
        let mut found = Vec::new();
        let mut pending =
            vec![(Smaller { variables: Vec::new(), guard: Term::bool(true), value: own.clone() }, vec![own.shape])];
        while let Some((outer, path)) = pending.pop() {
            for inside in self.ev.encoder().inside(&outer.value) {
                let shape = inside.value.shape;
                let inner = Smaller {
                    variables: [&outer.variables[..], &inside.variables].concat(),
                    guard: outer.guard.and(&inside.guard),
                    value: inside.value,
                };
                if shape == own.shape {
                    found.push(inner);
                } else if !path.contains(&shape) && path.len() < 4 {
                    pending.push((inner, [&path[..], &[shape]].concat()));
                }
            }
        }
        found
    }
}
