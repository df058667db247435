//! Judging a session's Coq proofs as `verify` judges those in `proofs/`.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::Path;
use std::thread;

use super::configuration::Prover;
use crate::base::paths::shown;
use crate::base::text;
use crate::base::tool::Tool;
use crate::coq::check::Coq;
use crate::coq::goal::Goal;
use crate::prove::config::{Config, CoqConfig};
use crate::settings::is_time_limit;

/// A file that the session gives as the proof of one goal.
pub struct Script {
    /// Relative to the session. It is empty if the user chose the prover and never opened the file.
    pub file: String,
    pub prover: Prover,
    pub seconds: Option<f64>,
    /// The goal, as Why3 has just printed it.
    pub task: Option<String>,
}

pub enum Fault {
    Refused(String),
    /// This program is not installed.
    Missing(String),
}

/// The verdicts on the scripts with these indices.
pub fn judge(folder: &Path, scripts: &[Script], indices: &[usize]) -> BTreeMap<usize, Result<(), Fault>> {
    let jobs = thread::available_parallelism().map_or(1, NonZeroUsize::get);
    let judge_one = |&index: &usize| Some((index, scripts.get(index)?.judge(folder)));
    let judge_all = |share: &[usize]| share.iter().filter_map(judge_one).collect::<Vec<_>>();
    thread::scope(|scope| {
        let shares = indices.chunks(indices.len().div_ceil(jobs).max(1));
        let start = |share| (share, thread::Builder::new().spawn_scoped(scope, move || judge_all(share)));
        let workers: Vec<_> = shares.map(start).collect();
        let verdicts = workers.into_iter().flat_map(|(share, worker)| match worker {
            Ok(worker) => worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => judge_all(share),
        });
        verdicts.collect()
    })
}

impl Script {
    fn judge(&self, folder: &Path) -> Result<(), Fault> {
        let name = self.prover.get("name");
        if self.file.is_empty() {
            return Err(Fault::Refused(format!("{name}: it has no file")));
        }
        let path = folder.join(&self.file);
        let refused = |reason: &str| Fault::Refused(format!("the proof in {} does not count: {reason}", shown(&path)));
        let goal = self.task.as_deref().and_then(Goal::of_whole_task);
        let goal = goal.ok_or_else(|| refused("Why3 gave no Coq statement of its goal"))?;
        let file = text::read(&path).map_err(|failure| refused(&failure.message))?;
        let verdict = self.coq()?.check_standalone(&goal, &file, &|| false);
        verdict.map_err(|failure| refused(&failure.message))?.map_err(|refusal| refused(&refusal.to_string()))
    }

    /// The compiler of the installation whose toplevel the session names.
    fn coq(&self) -> Result<Coq, Fault> {
        let usual = Config::load(None).map_err(|failure| Fault::Refused(failure.message))?.coq;
        let toplevel = self.prover.executable();
        Tool::find(toplevel).ok_or_else(|| Fault::Missing(toplevel.to_owned()))?;
        let beside = toplevel.rsplit_once(&usual.toplevel).map(|(start, end)| [start, &usual.executable, end].concat());
        let executable = beside.filter(|name| Tool::find(name).is_some()).unwrap_or_else(|| usual.executable.clone());
        let seconds = self.seconds.filter(|&seconds| is_time_limit(seconds)).unwrap_or(0.0).max(usual.seconds);
        let config = CoqConfig { executable, seconds, ..usual };
        Coq::find(&config).ok_or(Fault::Missing(config.executable))
    }
}
