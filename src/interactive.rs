//! The goals that the automatic provers leave, and a person's work on them in Coq.

use std::path::{Path, PathBuf};

use frontend::stack::with_room;

use crate::base::disk::{self, Worth};
use crate::base::failure::Failure;
use crate::base::{text, tool};
use crate::coq::check::Coq;
use crate::coq::folder::refresh;
use crate::coq::stub::{Stub, render};
pub use crate::coq::toplevel::Toplevel;
use crate::coq::work::{Refusal, Work};
use crate::load::project::load;
use crate::prove::config::CoqConfig;
use crate::report::content::Report;
use crate::settings::Settings;
use crate::verify::examine::examine_projects;
use crate::verify::job::Purpose;
use crate::verify::progress::Observer;
use crate::verify::residual::Residual;

/// A part of a goal that the automatic provers left, whether or not the user has proved it since.
pub struct ResidualGoal {
    residual: Residual,
    config: CoqConfig,
}

/// Verifies without writing any stub, and gives the residual goals of each program.
pub fn residual_goals(
    settings: &Settings,
    observer: &dyn Observer,
) -> Result<(Vec<Vec<ResidualGoal>>, Report), Failure> {
    with_room(|| {
        let (report, programs) = examine_projects(load(&settings.input)?, settings, Purpose::Prove, observer)?;
        let goals = programs.into_iter().map(|examined| {
            let goal = |residual| ResidualGoal { residual, config: examined.plan.config.coq.clone() };
            examined.residuals.into_iter().map(goal).collect()
        });
        Ok((goals.collect(), report))
    })
}

impl ResidualGoal {
    /// As `main::abs/postcondition.1`. The parts of one goal share it.
    pub fn id(&self) -> &str {
        &self.residual.id
    }

    /// Its places in the source, with their lines quoted.
    pub fn description(&self) -> &str {
        &self.residual.heading.description
    }

    /// Where its proof is or would be.
    pub fn file(&self) -> &Path {
        &self.residual.file
    }

    pub fn is_proved(&self) -> bool {
        self.residual.is_proved
    }

    /// It fails if Coq is not installed.
    pub fn desk(&self) -> Result<Desk<'_>, Failure> {
        let coq = Coq::find(&self.config).ok_or_else(|| tool::missing(&self.config.executable))?;
        Ok(Desk { residual: &self.residual, config: &self.config, coq })
    }
}

/// One residual goal and its file.
pub struct Desk<'a> {
    residual: &'a Residual,
    config: &'a CoqConfig,
    coq: Coq,
}

/// A proof that goes one tactic at a time.
pub struct Steps<'a> {
    pub toplevel: Toplevel,
    work: Work,
    desk: &'a Desk<'a>,
}

impl Desk<'_> {
    pub fn file(&self) -> &Path {
        &self.residual.file
    }

    /// Makes the file state today's goal. If that undoes anything of the user's, gives where the old file is kept.
    pub fn prepare(&self) -> Result<Option<PathBuf>, Failure> {
        let Residual { file, heading, goal, .. } = self.residual;
        if file.exists() && self.read().is_err() {
            let work = text::read(file).ok().and_then(|text| Stub::parse(&text).ok()).map(|stub| stub.work);
            let copy = self.keep_copy()?;
            return self.save(&work.unwrap_or_default()).map(|()| Some(copy));
        }
        refresh(file, heading, goal, None).map(|()| None)
    }

    /// Copies the file to a name that is free, and gives that name.
    pub fn keep_copy(&self) -> Result<PathBuf, Failure> {
        disk::back_up(self.file())
    }

    fn read(&self) -> Result<(Work, Stub), Refusal> {
        let stub = Stub::parse(&text::read(&self.residual.file).map_err(|failure| Refusal::new(failure.message))?)?;
        Ok((stub.work_for(&self.residual.goal)?, stub))
    }

    fn save(&self, work: &Work) -> Result<(), Failure> {
        let Residual { file, heading, goal, .. } = self.residual;
        disk::replace(file, &render(heading, goal, work), Worth::Precious)
    }

    /// Nothing if the file proves the goal. Otherwise why it does not, with what is left to prove.
    pub fn complaint(&self) -> Result<Option<String>, Failure> {
        let goal = &self.residual.goal;
        let (work, stub) = match self.read() {
            Ok(read) => read,
            Err(refusal) => return Ok(Some(refusal.to_string())),
        };
        Ok(self.coq.check(goal, &work, &|| false)?.err().map(|refusal| {
            let left = self.coq.remaining_goals(goal, &work).map(|goals| format!("\n\n{goals}\n"));
            format!("{}{}", refusal.placed(stub.boundary_line), left.unwrap_or_default())
        }))
    }

    /// Starts `coqtop` on the goal, with the file's imports and lemmas and none of its tactics.
    pub fn steps(&self) -> Result<Steps<'_>, Failure> {
        let (work, _) = self.read().map_err(|refusal| Failure::invalid(refusal.reason))?;
        Ok(Steps { toplevel: Toplevel::start(self.config, &self.residual.goal, &work)?, work, desk: self })
    }
}

impl Steps<'_> {
    /// The tactics that the file had, if its script is nothing more.
    pub fn saved_tactics(&self) -> Option<&str> {
        self.work.tactics()
    }

    /// Makes the steps so far the file's script.
    pub fn save(&self, is_finished: bool) -> Result<(), Failure> {
        let script = format!("Proof.\n{}{}.\n", self.toplevel.tactics(), if is_finished { "Qed" } else { "Admitted" });
        self.desk.save(&Work { script, ..self.work.clone() })
    }
}
