//! Running Why3's own `replay` on a copy of a session.
//!
//! The copy has no results, so each one that Why3 saves is new. Why3 would compile a Coq proof without comparing it with
//! its goal. So in the copy each such proof has a prover of its own, which only keeps the task that Why3 hands it: the
//! true statement of that goal, whichever transformations led to it.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::time::Duration;

use regex_lite::Regex;
use walkdir::WalkDir;

use super::configuration;
use super::configuration::{Prover, quoted};
use super::folder::{CONFIGURATION, SESSION, read, why3_on};
use super::scripts::Script;
use super::tree::{Attempt, Goal, Outcome, Tree};
use super::xml::Element;
use crate::base::cleanup::Scratch;
use crate::base::disk;
use crate::base::failure::Failure;
use crate::base::paths::shown;
use crate::base::process::{Ending, Output};

/// Each proof has its own limit in the session, so this only ends a Why3 that hangs.
const LIMIT: Duration = Duration::from_secs(24 * 60 * 60);
/// The name of the provers that keep tasks. The version of each is the index of its script.
const KEEPER: &str = "wy-why-keeper";
/// It takes the task's file and that index. `-p` finds `cat` whatever the user's `PATH`.
const KEEP: &str = r#"/bin/sh -c 'command -p cat "$0" > "$TMPDIR/task$1.v"'"#;

pub struct Rerun {
    pub tree: Tree,
    pub scripts: Vec<Script>,
    /// Why3's own count of the goals that are proved, and of all. It takes every script for a proof.
    pub tally: (usize, usize),
    /// Whether the session has goals or transformations that the WhyML no longer gives.
    pub has_detached: bool,
}

pub fn rerun(folder: &Path) -> Result<Rerun, Failure> {
    let damaged = |cause| Failure::invalid(format!("cannot read {}: {cause}", shown(&folder.join(SESSION))));
    let mut session = Element::parse(&read(folder, SESSION)?).map_err(damaged)?;
    let configuration = read(folder, CONFIGURATION)?;
    let provers = configuration::provers(&configuration);
    let mut scripts = prepare(&mut session, &provers).map_err(damaged)?;
    let scratch = Scratch::new()?;
    let copy = scratch.path().join("session");
    copy_folder(folder, &copy)?;
    let keepers: String = scripts.iter().enumerate().map(keeper).collect();
    disk::write(&copy.join(CONFIGURATION), configuration + &keepers)?;
    disk::write(&copy.join(SESSION), session.document())?;
    let mut invocation = why3_on(&copy, "replay")?;
    // Without these it would not save a replay that failed, and would print a line for each step.
    invocation.arguments.splice(1..1, ["--force".into(), "--quiet".into()]);
    invocation.environment.push(("TMPDIR", scratch.path().into()));
    let output = invocation.run(LIMIT, &|| false);
    let output = output.map_err(|error| Failure::error(format!("cannot start Why3: {error}")))?;
    let (tally, remark) = tally(&output).ok_or_else(|| Failure::error(format!("Why3 {}", output.complaint())))?;
    let saved = Element::parse(&read(&copy, SESSION)?);
    let saved = saved.map_err(|cause| Failure::error(format!("cannot read the session that Why3 saved: {cause}")))?;
    for (index, script) in scripts.iter_mut().enumerate() {
        script.task = fs::read_to_string(scratch.path().join(format!("task{index}.v"))).ok();
    }
    Ok(Rerun { tree: tree(&saved, &provers), scripts, tally, has_detached: remark.contains("merge miss") })
}

/// The numbers in a line such as `3/4 (replay OK)`, and the rest of it.
fn tally(output: &Output) -> Option<((usize, usize), &str)> {
    let line = Regex::new(r"(?m)^ *(\d+)/(\d+) \(replay(.*)").expect("the pattern is valid");
    let found = line.captures(&output.stdout).filter(|_| matches!(output.ending, Ending::Exited(_)))?;
    let (_, [proved, all, remark]) = found.extract();
    Some(((proved.parse().ok()?, all.parse().ok()?), remark))
}

fn copy_folder(folder: &Path, copy: &Path) -> Result<(), Failure> {
    // Why3 has no use for these here.
    let is_needed = |path: &Path| path.is_file() && path.extension().is_none_or(|it| it != "v" && it != "bak");
    for entry in WalkDir::new(folder).into_iter().flatten().filter(|entry| is_needed(entry.path())) {
        let path = entry.path();
        let contents =
            fs::read(path).map_err(|error| Failure::invalid(format!("cannot read {}: {error}", shown(path))))?;
        disk::write(&copy.join(path.strip_prefix(folder).unwrap_or(path)), contents)?;
    }
    Ok(())
}

/// Takes the results and the scripts out of the session, and gives the scripts.
///
/// It refuses whatever could give a keeper a second goal, which would share the verdict on the first.
fn prepare(session: &mut Element, provers: &[Prover]) -> Result<Vec<Script>, String> {
    let (mut by_id, mut first_id) = (BTreeMap::new(), 0);
    for declared in session.all("prover") {
        let id = declared.get("id").parse::<u16>().ok().filter(|_| declared.get("name") != KEEPER);
        let id = id.ok_or_else(|| format!("the prover `{}` has a bad id or name", declared.get("name")))?;
        first_id = first_id.max(usize::from(id) + 1);
        let interactive = provers.iter().find(|prover| prover.is(declared) && prover.is_interactive());
        by_id.insert(declared.get("id").to_owned(), (interactive, declared.get("timelimit").parse().ok()));
    }
    let mut scripts = Vec::new();
    clear(session, &mut |proof| {
        let id = proof.get("prover");
        let &(interactive, usual_limit) = by_id.get(id).ok_or_else(|| format!("no prover has the id `{id}`"))?;
        if let Some(prover) = interactive {
            let seconds = proof.get("timelimit").parse().ok().or(usual_limit);
            let id = (first_id + scripts.len()).to_string();
            scripts.push(Script { file: proof.path("edited"), prover: prover.clone(), seconds, task: None });
            *proof = Element::new("proof", &[("prover", &id)]);
        }
        // An automatic prover is asked about the task itself, even if the user has edited a copy.
        proof.remove("edited");
        proof.children = vec![Element::new("undone", &[])];
        Ok(())
    })?;
    let keepers = (0..scripts.len()).map(|index| {
        let (id, version) = ((first_id + index).to_string(), index.to_string());
        let limits = [("timelimit", "60"), ("steplimit", "0"), ("memlimit", "0")];
        Element::new("prover", &[[("id", &*id), ("name", KEEPER), ("version", &version)], limits].concat())
    });
    session.children.splice(0..0, keepers);
    Ok(scripts)
}

fn clear(
    element: &mut Element,
    clear_proof: &mut impl FnMut(&mut Element) -> Result<(), String>,
) -> Result<(), String> {
    element.remove("proved");
    if element.name == "proof" {
        clear_proof(element)?;
    }
    element.children.iter_mut().try_for_each(|child| clear(child, clear_proof))
}

fn keeper((index, script): (usize, &Script)) -> String {
    let (command, driver) = (quoted(&format!("{KEEP} %f {index}")), quoted(script.prover.get("driver")));
    format!("\n[prover]\nname = \"{KEEPER}\"\nversion = \"{index}\"\ncommand = {command}\ndriver = {driver}\n")
}

fn tree(saved: &Element, provers: &[Prover]) -> Tree {
    let declared: BTreeMap<&str, &Element> = saved.all("prover").map(|prover| (prover.get("id"), prover)).collect();
    let attempt = |proof: &Element| {
        let declared = declared.get(proof.get("prover"))?;
        let configured = provers.iter().find(|prover| prover.is(declared));
        let status = proof.all("result").next().filter(|_| proof.get("obsolete") != "true");
        let outcome = match status.map(|result| result.get("status")) {
            _ if declared.get("name") == KEEPER => Outcome::Script(declared.get("version").parse().ok()?),
            // Why3 may have put it in the place of a prover that the configuration lacks.
            Some(_) if configured.is_some_and(Prover::is_interactive) => Outcome::Failed("it has no file".to_owned()),
            Some("valid") => Outcome::Valid,
            _ if configured.is_none() => Outcome::Failed(format!("it is not in {CONFIGURATION}")),
            Some(status) => Outcome::Failed(format!("the answer is `{status}`")),
            None => Outcome::Failed("it was not run".to_owned()),
        };
        let executable = configured.map(|prover| prover.executable().to_owned());
        Some(Attempt { prover: declared.get("name").to_owned(), executable, outcome })
    };
    let mut tree = Tree::new();
    for file in saved.all("file") {
        for theory in file.all("theory") {
            let goals = theory.all("goal").map(|goal| Goal::new(goal, &attempt));
            tree.entry((file.path("name"), theory.get("name").to_owned())).or_default().extend(goals);
        }
    }
    tree
}
