//! From a project to verdicts. `rounds` has the order of the stages.

mod cache;
mod cross_check;
mod escalate;
mod findings;
mod job;
mod progress;
mod quick;
mod record;
mod refute;
mod residual;
mod rounds;
mod summary;
mod timings;
mod workers;

use std::path::PathBuf;
use std::sync::atomic::AtomicBool;

use cache::Cache;
use frontend::core::Program;
use job::Job;
pub use record::{Part, Proof, Record};
use refute::Refuter;
pub use residual::Residual;
use rounds::{Halt, Outcome};
use timings::Timings;
use whyml::Translation;

use crate::cli::VerifyArgs;
use crate::project::Project;
use crate::provers::Plan;
use crate::report::{Failure, Report, Status};
use crate::why3::Why3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Verify,
    /// Finds the residual goals and their Coq statements, and writes no stub.
    Prove,
    /// Finds only proofs that `why3 replay` will find again, and writes no stub.
    Session,
}

/// What is known of a program after its verification.
pub struct Examined {
    pub root: PathBuf,
    pub program: Program,
    pub translation: Translation,
    /// One for each unit.
    pub records: Vec<Record>,
    pub residuals: Vec<Residual>,
    pub plan: Plan,
}

/// Verifies each project. It prints no report, and gives up soon after `cancel` is set.
pub fn verify_projects(projects: Vec<Project>, args: &VerifyArgs, cancel: &AtomicBool) -> Result<Report, Failure> {
    Ok(examine_projects(projects, args, Purpose::Verify, cancel)?.0)
}

/// Like [`verify_projects`], but also keeps each program that got as far as the provers.
pub fn examine_projects(
    projects: Vec<Project>,
    args: &VerifyArgs,
    purpose: Purpose,
    cancel: &AtomicBool,
) -> Result<(Report, Vec<Examined>), Failure> {
    let mut run = Run { args, purpose, cancel, timings: Timings::start(), report: Report::new(Status::Verified) };
    let mut unmatched: Vec<&String> = args.only.iter().collect();
    let mut examined = Vec::new();
    for mut project in projects {
        let sources = std::mem::take(&mut project.sources);
        match run.timings.measure("checking", || frontend::compile(sources, args.input.reading.options())) {
            Ok(program) => {
                unmatched.retain(|name| !declares(&program, name));
                examined.extend(run.examine(&project, program)?);
            }
            Err(rejection) => run.report.reject(&rejection),
        }
    }
    if let (Some(name), false) = (unmatched.first(), run.report.status == Status::Invalid) {
        let failure = Failure::invalid(format!("`--only {name}` names no module or declaration of the program"));
        return Err(failure.with_note("write a module as `main` and a declaration as `main::sort`"));
    }
    let Run { mut report, timings, .. } = run;
    if args.timings {
        report.details.push(timings.table(&report.goals));
    }
    report.summary = Some(summary::last_line(&report, timings.total()));
    Ok((report, examined))
}

struct Run<'a> {
    args: &'a VerifyArgs,
    purpose: Purpose,
    cancel: &'a AtomicBool,
    timings: Timings,
    report: Report,
}

impl Run<'_> {
    fn examine(&mut self, project: &Project, program: Program) -> Result<Option<Examined>, Failure> {
        let Run { args, purpose, cancel, timings, report } = self;
        let why3 = Why3::find()?;
        let plan = Plan::new(&args.proving, &project.defaults)?;
        let only: Vec<String> = args.only.iter().filter(|name| declares(&program, name)).cloned().collect();
        if only.is_empty() && !args.only.is_empty() {
            return Ok(None);
        }
        let termination = args.termination || project.defaults.termination;
        let options = whyml::Options { only, termination, ..whyml::Options::default() };
        let uses_cache = !args.no_cache && !args.cross_check && *purpose != Purpose::Session;
        let cache = timings.measure("the cache", || Cache::open(uses_cache.then_some(&project.root), &why3));
        let job = Job::new(job::Setting {
            program: &program,
            root: &project.root,
            args,
            wants_termination: termination,
            purpose: *purpose,
            plan: &plan,
            why3: &why3,
            cache: &cache,
            cancel,
            timings,
        });
        let mut refuter = Refuter::new(&job);
        let outcome = rounds::prove(&job, &mut refuter, options);
        timings.measure("the cache", || cache.save());
        job.progress.finish();
        if let Ok(outcome) = &outcome {
            timings.measure("reporting", || findings::add_to(report, &job, &refuter, outcome));
        }
        drop((refuter, job));
        match outcome {
            Ok(Outcome { translation, records, residuals, .. }) => {
                Ok(Some(Examined { root: project.root.clone(), program, translation, records, residuals, plan }))
            }
            Err(Halt::Untranslatable(diagnostics)) => {
                add_untranslatable(report, &program, &diagnostics);
                Ok(None)
            }
            Err(Halt::Failed(failure)) => Err(failure),
        }
    }
}

/// Reports the constructs that the translation turned down.
pub fn add_untranslatable(report: &mut Report, program: &Program, diagnostics: &[frontend::diagnostic::Diagnostic]) {
    report.worsen(Status::Error);
    for diagnostic in diagnostics {
        report.add(&program.sources, diagnostic);
    }
}

/// Whether `--only NAME` means something in this program.
fn declares(program: &Program, name: &str) -> bool {
    let module_of = |file| program.sources.file(file).module.join("::");
    let callables = program.callables.iter().map(|callable| &callable.header);
    let others = program.statics.iter().map(|item| &item.header).chain(program.types.iter().map(|item| &item.header));
    program.sources.iter().any(|(file, _)| module_of(file) == name)
        || callables.chain(others).any(|header| format!("{}::{}", module_of(header.file), header.name) == name)
}
