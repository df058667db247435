//! Looks for assumptions that contradict each other, after which a proof says nothing.
//!
//! A probe is the body up to one point, without its checks, and with `false` as its goal. At first only the last
//! point of each block is probed, since a contradiction there covers all before it. If one is found, every point is.

use wy_why_core::diagnostic::Diagnostic;
use wy_why_core::source::Span;

use super::{Proof, Rendered};
use crate::Reason;
use crate::eval::{Assumed, Declared, Step, facts};
use crate::fault::CONTRADICTION;
use crate::syntax::{Labelled, Stmt, Term};
use crate::translator::Translator;
use crate::{Finding, Guess};

struct Point {
    kind: Assumed,
    span: Span,
    /// Whether no later point is in the same block, or in one around it.
    is_last: bool,
}

fn gather(steps: &[Step], points: &mut Vec<Point>) {
    let mut last: Option<usize> = None;
    for step in steps {
        match step {
            Step::Assumed(kind, span) => {
                last.into_iter().for_each(|earlier| points[earlier].is_last = false);
                last = Some(points.len());
                points.push(Point { kind: *kind, span: *span, is_last: true });
            }
            Step::Branch(_, a, b) | Step::Catch(a, _, b) => [a, b].into_iter().for_each(|inner| gather(inner, points)),
            Step::Loop(_, _, body) => gather(body, points),
            _ => {}
        }
    }
}

/// The statements up to the point that `remaining` counts down to, among those of the kinds that count.
pub(super) fn up_to(steps: &[Step], remaining: &mut Option<usize>, counts: &dyn Fn(Assumed) -> bool) -> Vec<Stmt> {
    let mut block = Vec::new();
    for step in steps {
        let Some(count) = *remaining else { break };
        match step {
            Step::Assumed(kind, _) if counts(*kind) => {
                *remaining = count.checked_sub(1);
                let reached = Labelled { attributes: vec!["expl:contradiction".into()], formula: Term::bool(false) };
                block.extend((count == 0).then_some(Stmt::Check(reached)));
            }
            Step::Do(stmt) => block.push(stmt.clone()),
            Step::Branch(condition, a, b) => {
                block.push(Stmt::If(condition.clone(), up_to(a, remaining, counts), up_to(b, remaining, counts)))
            }
            Step::Catch(a, exception, b) => {
                block.push(Stmt::Try(up_to(a, remaining, counts), exception.clone(), up_to(b, remaining, counts)))
            }
            Step::Loop(condition, _, body) => {
                block.push(Stmt::While(condition.clone(), Vec::new(), up_to(body, remaining, counts)))
            }
            _ => block.extend(
                Some(facts(std::slice::from_ref(step)))
                    .filter(|fact| !fact.is(true))
                    .map(|fact| Stmt::Assume(Reason::Probe, fact)),
            ),
        }
    }
    block
}

impl Proof {
    /// The probes that are still open, and the warnings that closed ones have earned.
    pub fn probes<'p>(
        &self,
        tr: &mut Translator<'p>,
        declared: &mut Declared<'p>,
    ) -> (Vec<(Rendered, Finding)>, Vec<Diagnostic>) {
        let mut points = Vec::new();
        gather(&self.steps, &mut points);
        let (overall, each) =
            (Guess(format!("{}/consistent", self.name)), |n: usize| Guess(format!("{}/consistent.{n}", self.name)));
        let mut wanted = Vec::new();
        let mut warnings = Vec::new();
        for (number, point) in points.iter().enumerate() {
            if let [Point { kind: Assumed::Precondition, .. }] = points[..] {
                wanted.push((number, Finding::Warn(warning(point))));
            } else if tr.stands(&overall) {
                wanted.extend(point.is_last.then(|| (number, Finding::Drop(overall.clone()))));
            } else if tr.stands(&each(number)) {
                wanted.push((number, Finding::Drop(each(number))));
            } else if point.kind == Assumed::Precondition
                || (point.kind == Assumed::Statement && self.is_live_before(tr, &points, number, each))
            {
                warnings.push(warning(point));
            }
        }
        let probe = |(number, finding)| {
            (
                self.module(tr, declared, &format!("probe {number}"), up_to(&self.steps, &mut Some(number), &|_| true)),
                finding,
            )
        };
        (wanted.into_iter().map(probe).collect(), warnings)
    }

    /// Whether control can reach the statement whose end is this point.
    fn is_live_before(&self, tr: &Translator, points: &[Point], number: usize, each: impl Fn(usize) -> Guess) -> bool {
        let start = points[..number].iter().rposition(|point| point.kind == Assumed::BeforeStatement);
        start.is_some_and(|start| tr.stands(&each(start)))
    }
}

fn warning(point: &Point) -> Diagnostic {
    let (message, note) = match point.kind {
        Assumed::Precondition => (
            "no arguments meet this precondition and the parameters' types",
            "nothing can call it, so its proof says nothing",
        ),
        _ => (
            "this assumption contradicts what is known here",
            "every run fails here, so the proof of what follows says nothing",
        ),
    };
    Diagnostic::new(CONTRADICTION, point.span, message).with_note(note)
}
