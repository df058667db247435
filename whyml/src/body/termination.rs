//! Chooses the measure to try for a loop or a recursion, and says so when none is left.

use frontend::core::{CallableId, Expr, Loop, Stmt, StmtKind};
use frontend::diagnostic::Diagnostic;
use frontend::source::Span;

use super::BodyBuilder;
use crate::analysis::{Item, Measure, Quantity, each_stmt, falls_through, loop_measures};
use crate::encode::Value;
use crate::eval::{Check, Descent, Step, lower};
use crate::fault::{Fault, MAY_NOT_TERMINATE, STATE_A_MEASURE, TERMINATION_NOT_PROVED};
use crate::syntax::Term;
use crate::{Assumption, AssumptionKind, Guess, Inference};

/// A loop's measure at the start of a pass.
pub(super) struct LoopDescent<'p> {
    /// None if all guesses have failed: the loop then terminates only if it never goes round.
    measure: Option<(Measure<'p>, Vec<Term>)>,
    guess: Option<Guess>,
    clause: Option<Span>,
}

fn clause_span(stated: &Option<Vec<Expr>>) -> Option<Span> {
    stated.iter().flatten().map(|expr| expr.span).reduce(Span::to)
}

impl<'p> BodyBuilder<'_, 'p> {
    fn remember(&mut self, measure: &Measure<'p>, is_stated: bool) -> Vec<Term> {
        let terms = self.ev.measure(measure, is_stated);
        let each = |term| {
            let named = self.ev.pin("measure", Value::int(term));
            self.ev.term(&named)
        };
        terms.into_iter().map(each).collect()
    }

    fn note_measure(&mut self, measure: &Measure<'p>, span: Span) {
        let parts: Vec<String> =
            measure.iter().map(|part| part.show(self.ev.tr.program, self.ev.frame.header)).collect();
        if !parts.is_empty() {
            self.notes.inferences.push(Inference { span, clause: format!("//@ decreases {}", parts.join(", ")) });
        }
    }

    fn give_up(&mut self, span: Span, what: &str) {
        let warning =
            Diagnostic::new(TERMINATION_NOT_PROVED, span, format!("termination of this {what} is not proved"));
        self.notes.diagnostics.push(warning.with_note(STATE_A_MEASURE));
        let message = format!("this {what} is assumed to terminate");
        self.notes.assumptions.push(Assumption { span, kind: AssumptionKind::Termination, message });
    }

    pub(super) fn open_loop_descent(&mut self, the_loop: &'p Loop, span: Span) -> Option<LoopDescent<'p>> {
        let clause = clause_span(&the_loop.decreases);
        let (measure, guess) = if let Some(stated) = &the_loop.decreases {
            (stated.iter().map(Quantity::Of).collect(), None)
        } else {
            let guess = |attempt: usize| self.guess(&format!("loop.{}/measure.{attempt}", self.loop_numbers[&span]));
            let mut guesses = loop_measures(the_loop).into_iter().zip((1..).map(guess));
            match guesses.find(|(_, guess)| self.ev.tr.stands(guess)) {
                Some((measure, guess)) => (measure, Some(guess)),
                None if !goes_round(&the_loop.body) => return None,
                None if self.ev.tr.options.termination => {
                    return Some(LoopDescent { measure: None, guess: None, clause });
                }
                None => {
                    self.give_up(span, "loop");
                    return None;
                }
            }
        };
        if guess.is_some() {
            self.note_measure(&measure, span);
        }
        let before = self.remember(&measure, guess.is_none());
        Some(LoopDescent { measure: Some((measure, before)), guess, clause })
    }

    pub(super) fn close_loop_descent(&mut self, descent: Option<LoopDescent<'p>>, span: Span) {
        let Some(LoopDescent { measure, guess, clause }) = descent else { return };
        let formula = measure
            .map_or(Term::bool(false), |(measure, before)| lower(&self.ev.measure(&measure, false), &before, false));
        self.ev.steps.push(Step::Check(Check { guess, clause, ..Check::new(Fault::LoopMeasure, span, formula) }));
    }

    /// Sets the measure that this body's recursive calls must lower. All members of a cycle share each guess.
    pub(super) fn open_descent(&mut self, id: CallableId) {
        let (program, Some(cycle)) = (self.ev.tr.program, self.ev.tr.recursion.cycle(id)) else { return };
        let (span, is_required) =
            (cycle.first_calls.get(&id).copied().unwrap_or(program[id].header.span), self.ev.tr.options.termination);
        if cycle.is_indirect && (is_required || cycle.is_stated) {
            let error = Diagnostic::new(MAY_NOT_TERMINATE, span, "recursion may not terminate");
            return self
                .notes
                .diagnostics
                .push(error.with_note("it may pass through a function value, where no measure can be checked"));
        }
        let first =
            cycle.members.iter().map(|member| self.ev.tr.unit_name(Item::Callable(*member))).min().unwrap_or_default();
        let guess = |attempt: usize| Guess(format!("{first}/measure.{}", attempt + 1));
        let attempt = if cycle.is_stated {
            Some(0)
        } else {
            (0..cycle.attempts()).find(|attempt| self.ev.tr.stands(&guess(*attempt)))
        };
        if cycle.is_indirect || (attempt.is_none() && !is_required) {
            return self.give_up(span, "recursion");
        }
        let is_stated = program[id].decreases.is_some();
        let measure = attempt.and_then(|attempt| cycle.measure(id, attempt)).cloned().unwrap_or_default();
        if !is_stated {
            self.note_measure(&measure, program[id].header.span);
        }
        let (on_entry, guess) = (self.remember(&measure, is_stated), attempt.filter(|_| !cycle.is_stated).map(guess));
        self.unit().descent =
            Some(Descent { caller: id, attempt, on_entry, guess, clause: clause_span(&program[id].decreases) });
    }
}

/// Whether a pass may be followed by another.
fn goes_round(body: &[Stmt]) -> bool {
    let mut continues = false;
    each_stmt(body, &mut |stmt| continues |= matches!(stmt.kind, StmtKind::Continue));
    continues || falls_through(body)
}
