//! Runs of one declaration, in search of those that fail.

use fastrand::Rng;
use frontend::core::{CallableId, Program};
use frontend::interpret::{Limits, Machine, Site, Stop};
use frontend::source::Span;
use whyml::Declaration;

use frontend::input::{Candidate, Sample, parameter_types};

use super::generate::Generator;
use super::model::Suggestion;
use super::shrink::shrink;
use super::stage::Stage;
use super::vocabulary::Vocabulary;

/// Every bound is in steps, never in time, so that every machine finds the same counterexamples.
const STEPS_PER_RUN: u64 = 20_000;
/// For a run that is more than a guess: it has no inputs, or a prover chose them.
const STEPS_PER_LONG_RUN: u64 = 2_000_000;
const STEPS_PER_SEARCH: u64 = 300_000;
const STEPS_PER_SHRINKING: u64 = 300_000;
/// What setting up a run counts as.
const STEPS_TO_START: u64 = 100;
const TRIALS: usize = 600;
const MAX_SIZE: usize = 6;

pub const LONG_RUN: Limits = Limits { steps: STEPS_PER_LONG_RUN, calls: 2_000, stack_bytes: 512 << 20 };

/// Enough to drop, by recursion, a value that nests once for each step of a long run.
pub const STACK_FOR_VALUES: usize = 80 * STEPS_PER_LONG_RUN as usize;

/// A run that met its entry's contract and then broke a check.
#[derive(Clone, Debug)]
pub struct FailedRun {
    pub candidate: Candidate,
    /// The cause first.
    pub sites: Vec<Site>,
}

impl FailedRun {
    pub fn fails_like(&self, site: &Site) -> bool {
        let cause = &self.sites[0];
        (cause.breach.codes(), cause.span, cause.clause) == (site.breach.codes(), site.span, site.clause)
    }
}

pub struct Search<'p> {
    program: &'p Program,
    /// With the statics initialised, and deaf to what the program prints.
    start: Machine<'p>,
    steps: u64,
}

impl<'p> Search<'p> {
    pub fn new(program: &'p Program) -> Self {
        Search { program, start: Machine::new(program, LONG_RUN, |_| ()), steps: 0 }
    }

    fn stage(&self, declaration: Declaration, steps: u64) -> Stage<'p> {
        let mut machine = self.start.clone();
        machine.set_step_limit(steps);
        Stage::new(self.program, machine, self.place(declaration))
    }

    fn place(&self, declaration: Declaration) -> Span {
        declaration.header(self.program).span
    }

    fn run(&mut self, candidate: Candidate, steps: u64) -> Option<FailedRun> {
        let mut stage = self.stage(candidate.declaration, steps);
        let outcome = stage.run(&candidate);
        self.steps += STEPS_TO_START + stage.machine.steps_taken();
        let Some(Err(Stop::Fault(fault))) = outcome else { return None };
        let is_static = matches!(candidate.declaration, Declaration::Static(_));
        let got_in = is_static || fault.trace.last().is_some_and(|call| call.from.is_none());
        // A false `assume` rules a run out, and the stack limit says nothing of it.
        let has_obligation = fault.cause().breach.codes().1.is_some();
        (got_in && has_obligation).then_some(FailedRun { candidate, sites: fault.sites })
    }

    /// Runs a method as `wy-why run` would.
    pub fn run_entry(&mut self, id: CallableId) -> Option<FailedRun> {
        let declaration = Declaration::Callable(id);
        let arguments = parameter_types(self.program, declaration).into_iter().map(Sample::Console).collect();
        self.run(Candidate { declaration, arguments, statics: Vec::new(), cells: Vec::new() }, STEPS_PER_LONG_RUN)
    }

    /// Tries inputs until `is_enough` says so of a failing run, or the budget is spent.
    ///
    /// Each suggestion is tried first as it is, and now and then again with its gaps filled differently.
    pub fn explore(
        &mut self,
        declaration: Declaration,
        suggestions: &[Suggestion],
        is_enough: &mut dyn FnMut(FailedRun) -> bool,
    ) {
        let mut words = Vocabulary::of(self.program, declaration);
        words.literals.extend(suggestions.iter().flat_map(|suggestion| suggestion.literals.iter().cloned()));
        let has_inputs = !parameter_types(self.program, declaration).is_empty() || !words.statics.is_empty();
        let mut rng = Rng::with_seed(0);
        let mut tried: Vec<Candidate> = Vec::new();
        self.steps = 0;
        for trial in 0..if has_inputs { TRIALS } else { 1 } {
            let is_first = trial < suggestions.len().max(1);
            let given = suggestions.get(if is_first { trial } else { rng.usize(..=suggestions.len() * 8) });
            let size = if is_first { 0 } else { 1 + trial * MAX_SIZE / TRIALS };
            let generator =
                Generator::new(self.program, self.stage(declaration, STEPS_PER_RUN), &words, &mut rng, size);
            let (candidate, draws) = generator.candidate(declaration, given.map_or(&[], |given| &given.arguments));
            self.steps += 5 * draws as u64;
            if let Some(candidate) = candidate.filter(|candidate| !tried.contains(candidate)) {
                tried.push(candidate.clone());
                let before = self.steps;
                let is_long = is_first && (given.is_some() || candidate.arguments.is_empty());
                if self
                    .run(candidate, if is_long { STEPS_PER_LONG_RUN } else { STEPS_PER_RUN })
                    .is_some_and(&mut *is_enough)
                {
                    return;
                }
                self.steps = self.steps.min(before + STEPS_PER_RUN);
            }
            if self.steps > STEPS_PER_SEARCH {
                return;
            }
        }
    }

    /// The smallest run that can be found which fails in the same way.
    pub fn shrink(&mut self, run: &FailedRun) -> Candidate {
        self.steps = 0;
        shrink(run.candidate.clone(), &mut |candidate| {
            let has_budget = self.steps < STEPS_PER_SHRINKING;
            has_budget.then(|| {
                self.run(candidate.clone(), STEPS_PER_SHRINKING).is_some_and(|other| other.fails_like(&run.sites[0]))
            })
        })
    }
}
