//! Whether each tool is there, proves a true goal and fails a false one.

use std::fs;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use crate::base::failure::Failure;
use crate::base::tool::Tool;
use crate::coq::check::Coq;
use crate::coq::goal::Goal;
use crate::coq::work::Work;
use crate::prove::answer::Answer;
use crate::prove::config::Config;
use crate::prove::plan::COQ;
use crate::prove::prover::{Attempt, Limit, Prover};
use crate::prove::theories::Driver;
use crate::prove::why3::{Request, Why3};

const GOALS: &str = "module Sound use int.Int goal g: forall x y: int. x < y -> x + 1 <= y end
module Wrong use int.Int goal g: forall x y: int. x <= y -> x + 1 <= y end";
const LIMIT: Limit = Limit { seconds: 10.0, steps: None };
const WORKS: &str = "proves a true goal and fails a false one";

/// What was found out about one tool.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    pub name: String,
    /// Its version, if it tells it, and its path.
    pub installed: Option<(Option<String>, PathBuf)>,
    /// What it was seen to do, or what is wrong with it.
    pub health: Result<&'static str, String>,
}

/// Tests Why3, each prover and Coq.
pub fn examine() -> Result<Vec<Finding>, Failure> {
    let config = Config::load(None)?;
    let why3 = Why3::find().ok();
    let versioned = |tool: &Tool| (tool.version(&["--version"]), tool.path.clone());
    let mut findings = vec![Finding {
        name: "why3".to_owned(),
        installed: why3.as_ref().map(|why3| versioned(&why3.tool)),
        health: tasks(why3.as_ref(), &Driver::built_in("smt")).map(|_| "writes tasks"),
    }];
    for (name, prover) in &config.provers {
        let prover = Prover::find(name, prover, config.memory)?.map(Arc::new);
        findings.push(Finding {
            name: name.clone(),
            installed: prover.as_ref().map(|prover| (prover.version().map(str::to_owned), prover.tool.path.clone())),
            health: prover.map_or(Err(String::new()), |prover| test_prover(why3.as_ref(), prover)),
        });
    }
    let coq = Coq::find(&config.coq);
    findings.push(Finding {
        name: COQ.to_owned(),
        installed: coq.as_ref().map(|coq| versioned(&coq.tool)),
        health: coq.map_or(Err(String::new()), |coq| test_coq(why3.as_ref(), &coq)),
    });
    Ok(findings)
}

/// The true goal's task and the false one's.
fn tasks(why3: Option<&Why3>, driver: &Driver) -> Result<[PathBuf; 2], String> {
    let (modules, limit) = (&["Sound", "Wrong"], Duration::from_secs(30));
    let request = Request { whyml: GOALS, modules, driver, split: false, as_replayed: false, limit };
    let tasks = why3.ok_or("it cannot be tested without Why3")?.tasks(&request, &|| false);
    let tasks = tasks.map_err(|error| Failure::from(error).message)?.concat();
    tasks.try_into().map_err(|_| "Why3 wrote the wrong number of tasks".to_owned())
}

fn verdict(proves_true: bool, proves_false: bool) -> Result<&'static str, String> {
    match (proves_true, proves_false) {
        (_, true) => Err("it proves a false goal; do not trust it".to_owned()),
        (false, _) => Err("it does not prove a true goal".to_owned()),
        (true, false) => Ok(WORKS),
    }
}

fn test_prover(why3: Option<&Why3>, prover: Arc<Prover>) -> Result<&'static str, String> {
    let tasks = tasks(why3, &prover.driver)?;
    let attempt = Attempt { prover, mode: None };
    match tasks.map(|task| attempt.ask(&task, LIMIT, &|| false).answer) {
        [Answer::Broken(complaint), _] | [_, Answer::Broken(complaint)] => Err(format!("it {complaint}")),
        [sound, wrong] => verdict(sound == Answer::Valid, wrong == Answer::Valid),
    }
}

fn test_coq(why3: Option<&Why3>, coq: &Coq) -> Result<&'static str, String> {
    let work = Work::of_tactics(&["lia".to_owned()], 10);
    let [sound, wrong] = tasks(why3, &Driver::built_in("coq"))?.map(|task| {
        let goal = fs::read_to_string(task).ok().and_then(|task| Goal::of_task(&task));
        let goal = goal.ok_or("Why3's output has no theorem")?;
        coq.check(&goal, &work, &|| false).map(|checked| checked.is_ok()).map_err(|failure| failure.message)
    });
    verdict(sound?, wrong?)
}
