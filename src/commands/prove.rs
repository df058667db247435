//! `wy-why prove`: lists the residual goals, or helps to prove one in Coq.

mod editor;
mod repl;

use std::io;
use std::path::Path;
use std::sync::atomic::AtomicBool;

use super::session::verify_and_export;
use crate::cli::{Format, ProveArgs, VerifyArgs};
use crate::console::Stream;
use crate::coq::{self, Coq, Refusal, Stub, Work};
use crate::disk::{self, Worth};
use crate::project::{self, shown};
use crate::report::{Failure, GoalStatus, Report, Status, count};
use crate::verify::{Examined, Purpose, Residual, examine_projects};
use crate::{session, shell, text, tool};

pub fn prove(args: &ProveArgs) -> Result<Status, Failure> {
    let mut verifying =
        VerifyArgs { input: args.input.clone(), proving: args.proving.clone(), ..VerifyArgs::default() };
    // In `wy-why prove src`, the first word is no goal.
    let path = args.goal.as_ref().filter(|word| !word.contains("::") && Path::new(word).exists());
    verifying.input.paths.splice(0..0, path.map(Into::into));
    let id = args.goal.as_deref().filter(|_| path.is_none());
    if args.ide {
        return open_ide(&verifying);
    }
    let projects = project::load(&verifying.input)?;
    let (report, programs) = examine_projects(projects, &verifying, Purpose::Prove, &AtomicBool::new(false))?;
    match id {
        _ if report.status > Status::NotVerified => Ok(report.print(Format::Human)),
        Some(id) => prove_goal(id, &programs, &report, args.repl),
        None if args.repl => Err(Failure::invalid("--repl needs a goal").with_note("`wy-why prove` lists them")),
        None => Ok(list(&programs, &report, &verifying)),
    }
}

fn open_ide(args: &VerifyArgs) -> Result<Status, Failure> {
    let root = project::load(&args.input)?.first().map(|project| project.root.clone()).unwrap_or_default();
    let folder = disk::own_folder(&root)?.join("session");
    let status = verify_and_export(args, &folder)?.print(Format::Human);
    if status > Status::NotVerified {
        return Ok(status);
    }
    session::open_in_ide(&folder).map(|()| Status::Ok)
}

fn list(programs: &[Examined], report: &Report, args: &VerifyArgs) -> Status {
    let mut residuals: Vec<&Residual> = programs.iter().flat_map(|examined| &examined.residuals).collect();
    residuals.sort_by_key(|residual| residual.is_proved);
    for residual in &residuals {
        let state = match (residual.is_proved, residual.file.exists()) {
            (true, _) => format!("proved in {}", shown(&residual.file)),
            (false, true) => format!("unfinished in {}", shown(&residual.file)),
            (false, false) => "no proof yet".to_owned(),
        };
        let place = residual.heading.description.lines().next().unwrap_or_default();
        Stream::Stdout.line(&format!("{}\n    {place}\n    {state}", residual.id));
    }
    let refuted = report.goals.iter().filter(|goal| goal.status == GoalStatus::Refuted).count();
    if refuted > 0 {
        Stream::Stdout
            .line(&format!("left out: {} that a run shows false; see `wy-why verify`", count(refuted, "goal")));
    }
    let open: Vec<_> = residuals.iter().filter(|residual| !residual.is_proved).collect();
    let paths = shell::paths(&args.input.paths);
    Stream::Stdout.line(&open.first().map_or("no residual goal is left".to_owned(), |first| {
        format!(
            "{} left; start with: wy-why prove {}{paths}",
            count(open.len(), "residual goal"),
            shell::quote(&first.id)
        )
    }));
    Status::Ok
}

fn prove_goal(id: &str, programs: &[Examined], report: &Report, uses_repl: bool) -> Result<Status, Failure> {
    let Some(examined) = programs.iter().find(|examined| examined.residuals.iter().any(|it| it.id == id)) else {
        return nothing_to_prove(id, report);
    };
    let config = &examined.plan.config.coq;
    let coq = Coq::find(config).ok_or_else(|| tool::missing(&config.executable))?;
    let parts: Vec<&Residual> = examined.residuals.iter().filter(|residual| residual.id == id).collect();
    let is_finished = parts.iter().all(|part| part.is_proved);
    // A finished proof is opened too, if that is all there is: the user may want to tidy it.
    for residual in parts.into_iter().filter(|part| is_finished || !part.is_proved) {
        Stream::Stdout.line(&format!("{id}\n{}\n", residual.heading.description));
        let desk = Desk { residual, coq: &coq };
        desk.prepare()?;
        if !(if uses_repl { repl::run(&desk, config)? } else { editor::run(&desk)? }) {
            Stream::Stdout.line(&format!("not proved yet; your work is in {}", shown(&residual.file)));
            return Ok(Status::NotVerified);
        }
        Stream::Stdout.line(&format!("proved; commit {}", shown(&residual.file)));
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

/// One residual goal and its file.
struct Desk<'a> {
    residual: &'a Residual,
    coq: &'a Coq,
}

impl Desk<'_> {
    /// Makes the file state today's goal. If that undoes anything of the user's, the old file is kept beside it.
    fn prepare(&self) -> Result<(), Failure> {
        let Residual { file, heading, goal, .. } = self.residual;
        if file.exists() && self.read().is_err() {
            let work = text::read(file).ok().and_then(|text| Stub::parse(&text).ok()).map(|stub| stub.work);
            self.keep_copy()?;
            return self.save(&work.unwrap_or_default());
        }
        coq::refresh(file, heading, goal, None)
    }

    fn keep_copy(&self) -> Result<(), Failure> {
        let copy = disk::back_up(&self.residual.file)?;
        Stream::Stdout.line(&format!("the file as it was is now {}", shown(&copy)));
        Ok(())
    }

    fn read(&self) -> Result<(Work, Stub), Refusal> {
        let stub = Stub::parse(&text::read(&self.residual.file).map_err(|failure| Refusal::new(failure.message))?)?;
        Ok((stub.work_for(&self.residual.goal)?, stub))
    }

    fn save(&self, work: &Work) -> Result<(), Failure> {
        let Residual { file, heading, goal, .. } = self.residual;
        disk::replace(file, &coq::render(heading, goal, work), Worth::Precious)
    }

    /// Whether the file proves the goal. If not, says why, with what is left to prove.
    fn check(&self) -> Result<bool, Failure> {
        let goal = &self.residual.goal;
        let complaint = match self.read() {
            Err(refusal) => refusal.to_string(),
            Ok((work, stub)) => match self.coq.check(goal, &work, &|| false)? {
                Ok(()) => return Ok(true),
                Err(refusal) => {
                    let left = self.coq.remaining_goals(goal, &work).map(|goals| format!("\n\n{goals}\n"));
                    format!("{}{}", refusal.placed(&stub), left.unwrap_or_default())
                }
            },
        };
        Stream::Stdout.line(&format!("the proof does not count: {complaint}"));
        Ok(false)
    }
}

/// The user's next line, or `None` at the end of input.
fn ask(prompt: &str) -> Option<String> {
    Stream::Stdout.write(prompt);
    let mut line = String::new();
    io::stdin().read_line(&mut line).is_ok_and(|length| length > 0).then(|| line.trim().to_owned())
}
