//! Checks and runs a program in this process, where a run can have a limit on its steps.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};

use frontend::core;
use frontend::interpret::{Breach, Fault, Limits, Machine, Stop, Value};
use frontend::source::{Origin, SourceFile, Sources, Span};

use crate::cycle::needs_a_contract;
use crate::program::{ENTRY, File, Program};

/// Enough for nearly every generated program that ends.
pub const BRIEF: Limits = Limits { steps: 5_000, calls: 40, stack_bytes: 512 << 20 };
/// What a run gets before it is reported as endless. A cycle of invariants makes no call, so it must run out of stack
/// before it runs out of steps, or it would pass for a loop.
pub const PATIENT: Limits = Limits { steps: 2_000_000, calls: 2_000, stack_bytes: 32 << 20 };

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    /// With the entry's results, as source text.
    Passes(Vec<String>),
    /// A check failed. `verify` may report it at any of these lines, of which the first is the cause.
    Breaks { code: String, lines: Vec<usize> },
    /// The steps ran out.
    Loops,
    /// The stack ran out, with calls from these lines on it.
    Recurs { lines: Vec<usize>, through_contract: bool },
    /// The interpreter met what the checker should have ruled out, or one of them panicked.
    Crashes(String),
    /// The run says nothing, as when an assumption is false.
    Void,
}

impl Ending {
    /// What stays the same while a program shrinks.
    pub fn name(&self) -> &str {
        match self {
            Ending::Passes(_) => "passes",
            Ending::Breaks { code, .. } => code,
            Ending::Loops => "endless loop",
            Ending::Recurs { through_contract: false, .. } => "endless recursion",
            Ending::Recurs { through_contract: true, .. } => "endless contract",
            Ending::Crashes(why) => why,
            Ending::Void => "void",
        }
    }
}

pub struct Checked<'a> {
    program: &'a Program,
    files: Vec<File>,
    /// Absent if the checker panicked, or broke a promise of the core program.
    core: Option<core::Program>,
}

fn assert_valid(core: &core::Program) {
    assert_eq!(frontend::validate::validate(core), []);
}

/// Fails with the line of each static error.
pub fn check(program: &Program) -> Result<Checked<'_>, Vec<usize>> {
    let (files, mut sources) = (program.files("p"), Sources::default());
    for file in &files {
        let module = file.name.split('.').take(1).map(str::to_owned).collect();
        sources.add(SourceFile::new(file.name.clone(), module, file.text.clone(), Origin::User));
    }
    match catch_unwind(AssertUnwindSafe(|| frontend::compile(sources, Default::default()).inspect(assert_valid))) {
        Ok(Ok(core)) => Ok(Checked { program, files, core: Some(core) }),
        Ok(Err(rejection)) => {
            let lines = rejection.diagnostics.iter().map(|error| line_of(&files, &rejection.sources, error.span));
            Err(lines.map(|line| line.unwrap_or(0)).collect())
        }
        Err(_) => Ok(Checked { program, files, core: None }),
    }
}

/// The ending of a program without forks, if it is well typed.
pub fn ending(program: &Program, limits: Limits) -> Option<Ending> {
    check(program).ok().map(|checked| checked.run(0, limits))
}

fn line_of(files: &[File], sources: &Sources, span: Span) -> Option<usize> {
    files.get(span.file.0 as usize).map(|file| file.origin(sources.start(span).line as usize))
}

impl Checked<'_> {
    pub fn run(&self, way: usize, limits: Limits) -> Ending {
        let Some(core) = &self.core else { return Ending::Crashes("the checker panics".to_owned()) };
        let Some(entry) = core.callable_ids().find(|&id| &*core[id].header.name == ENTRY) else { return Ending::Void };
        let run = || {
            let arguments = core[entry].parameters.iter().map(|_| Value::Int((way as i64).into())).collect();
            match Machine::new(core, limits, |_| ()).call(entry, Vec::new(), arguments) {
                Ok(Value::Tuple(values)) => Ending::Passes(values.iter().map(|value| format!("{value:#}")).collect()),
                Ok(_) => Ending::Passes(Vec::new()),
                Err(Stop::Fault(fault)) => self.fault(core, &fault),
                Err(Stop::OutOfSteps(_)) => Ending::Loops,
                Err(Stop::IllTyped(_)) => Ending::Crashes("a value is not of its type".to_owned()),
                Err(Stop::Throw(_)) => Ending::Crashes("an undeclared exception".to_owned()),
                Err(_) => Ending::Void,
            }
        };
        catch_unwind(AssertUnwindSafe(run)).unwrap_or_else(|_| Ending::Crashes("the interpreter panics".to_owned()))
    }

    fn fault(&self, core: &core::Program, fault: &Fault) -> Ending {
        let line = |span| line_of(&self.files, &core.sources, span);
        match &fault.cause().breach {
            Breach::Assumption => Ending::Void,
            // With so few calls under way, it is checks that nest.
            Breach::StackLimit if fault.trace.len() < BRIEF.calls / 2 => {
                Ending::Recurs { lines: Vec::from_iter(line(fault.cause().span)), through_contract: true }
            }
            Breach::StackLimit => {
                // The outer half of the stack has the way into the cycle, which may pass through anything.
                let cycle = fault.trace[..fault.trace.len() / 2].iter().filter_map(|call| call.from);
                let lines: BTreeSet<usize> = cycle.filter_map(line).collect();
                Ending::Recurs {
                    through_contract: needs_a_contract(self.program, &lines),
                    lines: Vec::from_iter(lines),
                }
            }
            breach => {
                // The body of a lambda that is only ever called is checked at each call.
                let calls = fault.trace.iter().take_while(|call| call.callee.is_none()).filter_map(|call| call.from);
                let lines = fault.sites.iter().map(|site| site.span).chain(calls).filter_map(line).collect();
                Ending::Breaks { code: breach.codes().0.to_string(), lines }
            }
        }
    }
}
