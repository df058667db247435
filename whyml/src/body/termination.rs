//! Chooses the measure to try for a loop or a recursion, and says so when none is left.

use wy_why_core::diagnostic::Diagnostic;
use wy_why_core::program::{CallableId, Expr, Loop, Stmt, StmtKind};
use wy_why_core::source::Span;

use super::BodyBuilder;
use crate::analysis::{Item, Measure, Quantity, each_stmt, falls_through, loop_measures};
use crate::eval::{Check, Descent, Level, Step};
use crate::fault::{Fault, MAY_NOT_TERMINATE, STATE_A_MEASURE, TERMINATION_NOT_PROVED};
use crate::syntax::Term;
use crate::{Assumption, AssumptionKind, Guess, Inference};

const THROUGH_VALUES_OR_TESTS: &str =
    "it may pass through a function value or a type test, where no measure can be checked";
const THROUGH_CONTRACTS: &str = "it passes through a contract or an invariant, where no measure can be checked";

/// A loop's measure at the start of a pass.
pub(super) struct LoopDescent<'p> {
    /// None if all guesses have failed: the loop then terminates only if it never goes round.
    measure: Option<(Measure<'p>, Level)>,
    guess: Option<Guess>,
    clause: Option<Span>,
}

fn clause_span(stated: &Option<Vec<Expr>>) -> Option<Span> {
    stated.iter().flatten().map(|expr| expr.span).reduce(Span::to)
}

impl<'p> BodyBuilder<'_, 'p> {
    fn note_measure(&mut self, measure: &Measure<'p>, span: Span) {
        let parts: Vec<String> =
            measure.iter().map(|part| part.show(self.ev.tr.program(), self.ev.frame.header)).collect();
        if !parts.is_empty() {
            self.notes.inferences.push(Inference { span, clause: format!("//@ decreases {}", parts.join(", ")) });
        }
    }

    fn give_up(&mut self, span: Span, what: &str, note: &str) {
        let warning =
            Diagnostic::new(TERMINATION_NOT_PROVED, span, format!("termination of this {what} is not proved"));
        self.notes.diagnostics.push(warning.with_note(note));
        let message = format!("this {what} is assumed to terminate");
        self.notes.assumptions.push(Assumption { span, kind: AssumptionKind::Termination, message });
    }

    fn cannot_measure(&mut self, span: Span, is_stated: bool, why: &str) {
        if is_stated || self.ev.tr.wants_termination() {
            let error = Diagnostic::new(MAY_NOT_TERMINATE, span, "recursion may not terminate");
            self.notes.diagnostics.push(error.with_note(why));
        } else {
            self.give_up(span, "recursion", why);
        }
    }

    /// Reports each circle that the declaration leads to, if no member's own proof does.
    pub(super) fn report_unmeasured(&mut self, item: Item) {
        let tr = &*self.ev.tr;
        let mut circles = tr.circles().unmeasured_from(item);
        circles.retain(|(circle, _)| {
            !circle.is_run || !circle.callables().any(|id| tr.is_proved(&tr.program()[id].header))
        });
        let found: Vec<(bool, Span)> = circles.into_iter().map(|(circle, span)| (circle.is_run, span)).collect();
        for (is_run, span) in found {
            self.cannot_measure(span, false, if is_run { THROUGH_VALUES_OR_TESTS } else { THROUGH_CONTRACTS });
        }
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
                None if self.ev.tr.wants_termination() => {
                    return Some(LoopDescent { measure: None, guess: None, clause });
                }
                None => {
                    self.give_up(span, "loop", STATE_A_MEASURE);
                    return None;
                }
            }
        };
        if guess.is_some() {
            self.note_measure(&measure, span);
        }
        let before = self.ev.level(&measure);
        Some(LoopDescent { measure: Some((measure, before)), guess, clause })
    }

    pub(super) fn check_loop_measure(&mut self, descent: &mut LoopDescent<'p>) {
        if let (Some((measure, before)), None) = (&mut descent.measure, &descent.guess) {
            self.ev.check_measure(measure, before);
        }
    }

    pub(super) fn close_loop_descent(&mut self, descent: Option<LoopDescent<'p>>, span: Span) {
        let Some(LoopDescent { measure, guess, clause }) = descent else { return };
        let formula =
            measure.map_or(Term::bool(false), |(measure, before)| before.falls_to(&self.ev.measure(&measure), false));
        self.ev.steps.push(Step::Check(Check { guess, clause, ..Check::new(Fault::LoopMeasure, span, formula) }));
    }

    /// Sets the measure that this body's recursive calls must lower. All members of a cycle share each guess.
    pub(super) fn open_descent(&mut self, id: CallableId) {
        let (program, cycle) = (self.ev.tr.program(), self.ev.tr.recursion().cycle(id));
        if let Some(span) = self.ev.tr.circles().indirect_recursion(id) {
            let is_stated = program[id].decreases.is_some() || cycle.is_some_and(|cycle| cycle.is_stated);
            return self.cannot_measure(span, is_stated, THROUGH_VALUES_OR_TESTS);
        }
        let Some(cycle) = cycle else { return };
        let (span, is_required) =
            (cycle.first_calls.get(&id).copied().unwrap_or(program[id].header.span), self.ev.tr.wants_termination());
        let first = cycle
            .members
            .iter()
            .map(|member| self.ev.tr.names().unit(Item::Callable(*member)))
            .min()
            .unwrap_or_default();
        let guess = |attempt: usize| Guess(format!("{first}/measure.{}", attempt + 1));
        let attempt = if cycle.is_stated {
            Some(0)
        } else {
            (0..cycle.attempts()).find(|attempt| self.ev.tr.stands(&guess(*attempt)))
        };
        if attempt.is_none() && !is_required {
            return self.give_up(span, "recursion", STATE_A_MEASURE);
        }
        let is_stated = program[id].decreases.is_some();
        let measure = attempt.and_then(|attempt| cycle.measure(id, attempt)).cloned().unwrap_or_default();
        if !is_stated {
            self.note_measure(&measure, program[id].header.span);
        }
        let (mut on_entry, guess) = (self.ev.level(&measure), attempt.filter(|_| !cycle.is_stated).map(guess));
        if is_stated {
            self.ev.check_measure(&measure, &mut on_entry);
        }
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
