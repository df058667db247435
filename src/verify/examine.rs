//! From projects to a report.

use std::path::PathBuf;

use frontend::core::Program;
use frontend::stack::with_room;
use whyml::Translation;

use super::job::{Job, Means, Purpose};
use super::progress::{Event, Observer};
use super::record::Record;
use super::refute::Refuter;
use super::residual::Residual;
use super::rounds::{Halt, Outcome};
use super::timings::Timings;
use super::{findings, rounds, summary};
use crate::base::failure::{Failure, Status};
use crate::load::project::{Project, load};
use crate::prove::cache::Cache;
use crate::prove::plan::Plan;
use crate::prove::why3::Why3;
use crate::report::content::Report;
use crate::settings::Settings;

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

/// Reads the program and proves that it keeps its contracts.
///
/// A wrong program, or one with static errors, gives a report. A failure is a file that cannot be read, a bad setting,
/// a missing tool or a cancellation.
pub fn verify(settings: &Settings, observer: &dyn Observer) -> Result<Report, Failure> {
    verify_projects(load(&settings.input)?, settings, observer)
}

/// Like [`verify`], for what is loaded already.
pub fn verify_projects(
    projects: Vec<Project>,
    settings: &Settings,
    observer: &dyn Observer,
) -> Result<Report, Failure> {
    with_room(|| Ok(examine_projects(projects, settings, Purpose::Verify, observer)?.0))
}

/// Like [`verify_projects`], but also keeps each program that got as far as the provers.
pub fn examine_projects(
    projects: Vec<Project>,
    settings: &Settings,
    purpose: Purpose,
    observer: &dyn Observer,
) -> Result<(Report, Vec<Examined>), Failure> {
    let mut run = Run { settings, purpose, observer, timings: Timings::start(), report: Report::new(Status::Verified) };
    let mut unmatched: Vec<&String> = settings.only.iter().collect();
    let mut examined = Vec::new();
    for mut project in projects {
        let sources = std::mem::take(&mut project.sources);
        match run.timings.measure("checking", || frontend::compile(sources, settings.input.reading.options())) {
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
    if settings.timings {
        report.details.push(timings.table(&report.goals));
    }
    report.summary = Some(summary::last_line(&report, timings.total()));
    Ok((report, examined))
}

struct Run<'a> {
    settings: &'a Settings,
    purpose: Purpose,
    observer: &'a dyn Observer,
    timings: Timings,
    report: Report,
}

impl Run<'_> {
    fn examine(&mut self, project: &Project, program: Program) -> Result<Option<Examined>, Failure> {
        let Run { settings, purpose, observer, timings, report } = self;
        let why3 = Why3::find()?;
        let plan = Plan::new(&settings.proving, &project.defaults)?;
        let only: Vec<String> = settings.only.iter().filter(|name| declares(&program, name)).cloned().collect();
        if only.is_empty() && !settings.only.is_empty() {
            return Ok(None);
        }
        let termination = settings.termination || project.defaults.termination;
        let options = whyml::Options { only, termination, ..whyml::Options::default() };
        let uses_cache = !settings.no_cache && !settings.cross_check && *purpose != Purpose::Session;
        let cache = timings.measure("the cache", || Cache::open(uses_cache.then_some(&project.root), &why3));
        let job = Job::new(Means {
            program: &program,
            root: &project.root,
            settings,
            wants_termination: termination,
            purpose: *purpose,
            plan: &plan,
            why3: &why3,
            cache: &cache,
            observer: *observer,
            timings,
        });
        let mut refuter = Refuter::new(&job);
        observer.hear(Event::Started);
        let outcome = rounds::prove(&job, &mut refuter, options);
        timings.measure("the cache", || cache.save());
        job.observer.hear(Event::Finished);
        if let Ok(outcome) = &outcome {
            timings.measure("reporting", || findings::add_to(report, &job, &refuter, outcome));
        }
        drop((refuter, job));
        match outcome {
            Ok(Outcome { translation, records, residuals, .. }) => {
                Ok(Some(Examined { root: project.root.clone(), program, translation, records, residuals, plan }))
            }
            Err(Halt::Untranslatable(diagnostics)) => {
                report.add_untranslatable(&program.sources, &diagnostics);
                Ok(None)
            }
            Err(Halt::Failed(failure)) => Err(failure),
        }
    }
}

/// Whether `--only NAME` means something in this program.
fn declares(program: &Program, name: &str) -> bool {
    program.sources.iter().any(|(_, file)| file.module.join("::") == name)
        || program.items().any(|item| program.qualified_name(item.header(program)) == name)
}
