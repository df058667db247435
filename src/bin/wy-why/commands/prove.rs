//! `wy-why prove`: lists the residual goals, or helps to prove one in Coq.

mod desk;
mod editor;
mod repl;

use std::path::Path;

use desk::prepare;
use wy_why::interactive::{ResidualGoal, residual_goals};
use wy_why::report::{GoalStatus, Report};
use wy_why::{Failure, Settings, Status, count, session, shell, shown};

use crate::cli::{ProveArgs, settings};
use crate::console::{Format, Stream};
use crate::progress::Progress;
use crate::signals::run_attached;

pub fn prove(args: &ProveArgs) -> Result<Status, Failure> {
    let mut verifying = settings(&args.input, &args.proving);
    // In `wy-why prove src`, the first word is no goal.
    let path = args.goal.as_ref().filter(|word| !word.contains("::") && Path::new(word).exists());
    verifying.input.paths.splice(0..0, path.map(Into::into));
    let id = args.goal.as_deref().filter(|_| path.is_none());
    if args.ide {
        return open_ide(&verifying);
    }
    let (programs, report) = residual_goals(&verifying, &Progress::default())?;
    match id {
        _ if report.status > Status::NotVerified => Ok(Stream::Stdout.report(&report, Format::Human)),
        Some(id) => prove_goal(id, &programs, &report, args.repl),
        None if args.repl => Err(Failure::invalid("--repl needs a goal").with_note("`wy-why prove` lists them")),
        None => Ok(list(&programs, &report, &verifying)),
    }
}

fn open_ide(settings: &Settings) -> Result<Status, Failure> {
    let folder = session::own_folder(&settings.input)?;
    let status = Stream::Stdout.report(&session::export(settings, &folder, &Progress::default())?, Format::Human);
    if status > Status::NotVerified {
        return Ok(status);
    }
    match run_attached(&mut session::ide(&folder)?) {
        Ok(status) if status.success() => Ok(Status::Ok),
        outcome => {
            let cause = outcome.map_or_else(|error| error.to_string(), |status| status.to_string());
            let failure = Failure::error(format!("Why3's IDE failed: {cause}"));
            Err(failure.with_note("it needs a display, and from opam the package why3-ide; `--repl` needs neither"))
        }
    }
}

fn list(programs: &[Vec<ResidualGoal>], report: &Report, settings: &Settings) -> Status {
    let mut residuals: Vec<&ResidualGoal> = programs.iter().flatten().collect();
    residuals.sort_by_key(|residual| residual.is_proved());
    for residual in &residuals {
        let state = match (residual.is_proved(), residual.file().exists()) {
            (true, _) => format!("proved in {}", shown(residual.file())),
            (false, true) => format!("unfinished in {}", shown(residual.file())),
            (false, false) => "no proof yet".to_owned(),
        };
        let place = residual.description().lines().next().unwrap_or_default();
        Stream::Stdout.line(&format!("{}\n    {place}\n    {state}", residual.id()));
    }
    let refuted = report.goals.iter().filter(|goal| goal.status == GoalStatus::Refuted).count();
    if refuted > 0 {
        Stream::Stdout
            .line(&format!("left out: {} that a run shows false; see `wy-why verify`", count(refuted, "goal")));
    }
    let open: Vec<_> = residuals.iter().filter(|residual| !residual.is_proved()).collect();
    let paths = shell::paths(&settings.input.paths);
    Stream::Stdout.line(&open.first().map_or("no residual goal is left".to_owned(), |first| {
        format!(
            "{} left; start with: wy-why prove {}{paths}",
            count(open.len(), "residual goal"),
            shell::quote(first.id())
        )
    }));
    Status::Ok
}

fn prove_goal(id: &str, programs: &[Vec<ResidualGoal>], report: &Report, uses_repl: bool) -> Result<Status, Failure> {
    let Some(examined) = programs.iter().find(|examined| examined.iter().any(|it| it.id() == id)) else {
        return nothing_to_prove(id, report);
    };
    let parts: Vec<&ResidualGoal> = examined.iter().filter(|residual| residual.id() == id).collect();
    let is_finished = parts.iter().all(|part| part.is_proved());
    // A finished proof is opened too, if that is all there is: the user may want to tidy it.
    for residual in parts.into_iter().filter(|part| is_finished || !part.is_proved()) {
        let desk = residual.desk()?;
        Stream::Stdout.line(&format!("{id}\n{}\n", residual.description()));
        prepare(&desk)?;
        if !(if uses_repl { repl::run(&desk)? } else { editor::run(&desk)? }) {
            Stream::Stdout.line(&format!("not proved yet; your work is in {}", shown(residual.file())));
            return Ok(Status::NotVerified);
        }
        Stream::Stdout.line(&format!("proved; commit {}", shown(residual.file())));
    }
    Ok(Status::Verified)
}

fn nothing_to_prove(id: &str, report: &Report) -> Result<Status, Failure> {
    let Some(goal) = report.goals.iter().find(|goal| goal.id == id) else {
        return Err(
            Failure::invalid(format!("there is no goal `{id}`")).with_note("`wy-why prove` lists the residual goals")
        );
    };
    let (status, reason) = match (goal.status, &goal.prover) {
        (GoalStatus::Proved, Some(prover)) => (Status::Verified, format!("is proved already, by {prover}")),
        (GoalStatus::Refuted, _) => {
            (Status::NotVerified, "is false: `wy-why verify` shows a run that breaks it".to_owned())
        }
        _ => (Status::NotVerified, "has no Coq statement: `wy-why verify --provers all` says why".to_owned()),
    };
    Stream::Stdout.line(&format!("{id} {reason}"));
    Ok(status)
}
