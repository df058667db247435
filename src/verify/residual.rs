//! Coq's turn: the user's proofs, then tactics, then stubs for what is left.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;
use std::time::Instant;

use frontend::source::Origin;
use serde::{Deserialize, Serialize};
use whyml::Obligation;

use super::job::{Job, Keyed, Purpose};
use super::record::{CoqProof, Open, Record, open_parts};
use crate::base::digest::digest;
use crate::base::failure::Failure;
use crate::base::paths::shown;
use crate::base::process::Stop;
use crate::base::workers;
use crate::coq::check::Coq;
use crate::coq::folder::Folder;
use crate::coq::folder::refresh;
use crate::coq::goal;
use crate::coq::stub::commented;
use crate::coq::stub::source_name;
use crate::coq::stub::{Heading, Stub};
use crate::coq::work::{Refusal, Work};
use crate::prove::plan::CoqUse;
use crate::prove::theories::Driver;

const VERDICT: &str = "coq";

type Check = fn(&Coq, &goal::Goal, &Work, Stop) -> Result<Result<(), Refusal>, Failure>;

/// A part that the automatic provers left, whether or not the user has proved it since.
#[derive(Clone, Debug)]
pub struct Residual {
    /// The obligation's.
    pub id: String,
    pub unit: usize,
    pub part: usize,
    /// Where its proof is or would be.
    pub file: PathBuf,
    pub heading: Heading,
    pub goal: goal::Goal,
    pub is_proved: bool,
}

#[derive(Serialize, Deserialize)]
struct Verdict {
    refusal: Option<Refusal>,
    seconds: f64,
}

pub struct Residuals<'a> {
    job: &'a Job<'a>,
    coq: Option<Coq>,
    folder: Folder,
    /// Those that the user's proofs have closed.
    closed: Vec<Residual>,
}

/// The obligation of a part that is worth a proof by hand.
fn deserving<'a>(open: &Open<'a>) -> Option<&'a Obligation> {
    open.obligation.filter(|obligation| obligation.guess.is_none() && !obligation.diagnostic.code.is_warning())
}

impl<'a> Residuals<'a> {
    pub fn new(job: &'a Job) -> Self {
        let is_wanted = job.plan.coq_use != CoqUse::None || job.purpose == Purpose::Prove;
        let folder = if is_wanted { Folder::read(job.root) } else { Folder::empty(job.root) };
        Residuals { job, coq: Coq::find(&job.plan.config.coq), folder, closed: Vec::new() }
    }

    fn file(&self, open: &Open) -> Option<PathBuf> {
        Some(self.folder.path_for(&deserving(open)?.id, open.rank))
    }

    /// This comes before the long stages: that the user wrote a proof shows that they fail.
    pub fn check_users_proofs(&mut self, mut open: Vec<Open>) {
        open.retain(|open| self.file(open).is_some_and(|file| self.folder.edited(&file).is_some()));
        let closed = workers::map(self.job.plan.jobs, open, |mut open| self.check_users_proof(&mut open));
        self.closed = closed.into_iter().flatten().collect();
    }

    fn check_users_proof(&self, open: &mut Open) -> Option<Residual> {
        let file = self.file(open)?;
        let goal = self.goal(open)?;
        let checked = Stub::parse(self.folder.edited(&file)?).and_then(|stub| {
            self.accept(open, &goal, stub.work_for(&goal)?, Coq::check)
                .map_err(|refusal| refusal.placed(stub.boundary_line))
        });
        let Err(refusal) = checked else { return self.residual(open) };
        open.part.coq_refusal = Some(format!("the Coq proof in {} does not count: {refusal}", shown(&file)));
        None
    }

    /// Makes this work the part's proof, if Coq agrees.
    fn accept(&self, open: &mut Open, goal: &goal::Goal, work: Work, check: Check) -> Result<(), Refusal> {
        let job = self.job;
        let coq = self.coq.as_ref().ok_or_else(|| Refusal::new("Coq is not installed; `wy-why setup` installs it"))?;
        let Work { imports, lemmas, script } = &work;
        let question = digest([&coq.tool.stamp, &goal.context, &goal.theorem(), imports, lemmas, script]);
        let verdict = match job.cache.get(VERDICT, &question) {
            Some(verdict) => verdict,
            None => {
                open.part.is_fresh = true;
                let start = Instant::now();
                let checked = job.timings.measure("coq", || check(coq, goal, &work, &|| job.is_cancelled()));
                let refusal = checked.map_err(|failure| Refusal::new(failure.message))?.err();
                let verdict = Verdict { refusal, seconds: start.elapsed().as_secs_f64() };
                job.cache.put(VERDICT, &question, &verdict);
                verdict
            }
        };
        verdict.refusal.map_or(Ok(()), Err)?;
        open.part.coq_proof = Some(CoqProof { work, seconds: verdict.seconds });
        open.part.coq_refusal = None;
        Ok(())
    }

    fn goal(&self, open: &mut Open) -> Option<goal::Goal> {
        let job = self.job;
        if open.part.coq_goal.is_none() {
            let task = job.part_file(open.address, &Driver::built_in("coq"), &|| job.is_cancelled());
            let read = |file| fs::read_to_string(file).ok().and_then(|task| goal::Goal::of_task(&task));
            let unreadable = || Failure::error("Why3's output has no theorem");
            match task.map_err(Failure::from).and_then(|file| read(file).ok_or_else(unreadable)) {
                Ok(goal) => open.part.coq_goal = Some(goal),
                Err(failure) => job.warn(format!("no Coq goal for {}: {}", open.address.unit.name, failure.message)),
            }
        }
        open.part.coq_goal.clone()
    }

    fn residual(&self, open: &mut Open) -> Option<Residual> {
        let obligation = deserving(open)?;
        Some(Residual {
            id: obligation.id.clone(),
            unit: open.unit,
            part: open.address.index,
            file: self.file(open)?,
            heading: Heading::new(&self.job.program.sources, self.job.root, obligation),
            goal: self.goal(open)?,
            is_proved: open.part.is_proved(),
        })
    }

    /// Tries the user's proofs of the same statement under another name, as when a clause was added above theirs,
    /// and then the tactics of provers.yaml.
    pub fn try_tactics(&mut self, mut open: Vec<Open>) {
        let (plan, config) = (self.job.plan, &self.job.plan.config.coq);
        open.retain(|open| deserving(open).is_some() && !open.part.effort.has_countermodel);
        let (mut failures, has_work) = (0, self.folder.has_work());
        for mut open in open {
            let is_patient = failures < config.patience || plan.is_reproducible || plan.quick.is_none();
            let has_tactics = plan.coq_use == CoqUse::Full && !config.tactics.is_empty() && is_patient;
            let Some(goal) = (has_tactics || has_work).then(|| self.goal(&mut open)).flatten() else { continue };
            let others = if open.part.coq_refusal.is_none() { self.folder.work_on(&goal) } else { Vec::new() };
            if others.into_iter().any(|work| self.accept(&mut open, &goal, work, Coq::check).is_ok()) {
                self.closed.extend(self.residual(&mut open));
            } else if has_tactics {
                let work = Work::of_tactics(&config.tactics, config.tactic_seconds);
                failures += usize::from(self.accept(&mut open, &goal, work, Coq::try_out).is_err());
            }
        }
    }

    /// Brings proofs/ up to date, where that is asked for, and gives the residual goals.
    pub fn finish(mut self, keyed: &Keyed, records: &mut [Record], is_whole: bool) -> Vec<Residual> {
        let job = self.job;
        let writes = job.plan.coq_use == CoqUse::Full && job.purpose == Purpose::Verify;
        let mut open = open_parts(keyed, records);
        let has_file = |open: &Open| self.file(open).is_some_and(|file| self.folder.has(&file));
        open.retain(|open| writes || job.purpose == Purpose::Prove || has_file(open));
        let left = workers::map(job.plan.jobs, open, |mut open| self.residual(&mut open));
        let mut residuals = std::mem::take(&mut self.closed);
        residuals.extend(left.into_iter().flatten());
        residuals.sort_by_key(|residual| (residual.unit, residual.part));
        if job.is_cancelled() {
            return residuals;
        }
        for Residual { unit, part, file, heading, goal, .. } in residuals.iter().filter(|_| writes) {
            let proof = records[*unit].parts[*part].coq_proof.as_ref().map(|proof| &proof.work);
            if let Err(failure) = refresh(file, heading, goal, proof) {
                job.warn(failure.message);
            }
        }
        self.sweep(keyed, &residuals, is_whole, writes);
        residuals
    }

    /// Removes the stubs that nobody edited and nobody needs, and reports the proofs that have lost their goals.
    fn sweep(&self, keyed: &Keyed, residuals: &[Residual], is_whole: bool, may_remove: bool) {
        let job = self.job;
        let needed: BTreeSet<&PathBuf> = residuals.iter().map(|residual| &residual.file).collect();
        let stubs: Vec<_> = self.folder.stubs().filter(|(file, _)| !needed.contains(file)).collect();
        if stubs.is_empty() {
            return;
        }
        let obligations = keyed.translation.units.iter().flat_map(|unit| &unit.obligations);
        let ids: BTreeSet<String> = obligations.map(|obligation| commented(&obligation.id)).collect();
        let verified = job.program.sources.iter().filter(|(_, file)| file.origin == Origin::User);
        let verified: BTreeSet<String> = verified.map(|(_, file)| source_name(job.root, &file.path)).collect();
        for (file, stub) in stubs {
            // The folder also has proofs for the files that this run was not asked about.
            let is_ours = is_whole && (verified.contains(&stub.source) || !job.root.join(&stub.source).exists());
            let is_gone = is_ours && !ids.contains(&stub.id);
            if stub.is_untouched() && may_remove && (is_gone || ids.contains(&stub.id)) {
                self.folder.remove(file);
            } else if is_gone && !stub.is_untouched() {
                job.warn(format!("{} proves {}, a goal that is gone; the file is kept", shown(file), stub.id));
            }
        }
    }
}
