//! Whether the user's work proves a goal and rests on nothing new.
//!
//! Three files are compiled one after another: the goal, the user's work, and a judge that only loads the other two.
//! So nothing that the user writes can change what the goal means, or what Coq says that the proof rests on.

use std::path::Path;
use std::time::Duration;

use super::goal::Goal;
use super::standalone;
use super::work::{Refusal, Work};
use crate::base::cleanup::Scratch;
use crate::base::disk;
use crate::base::failure::Failure;
use crate::base::process::{Ending, Invocation, Output, Stop, excerpt};
use crate::base::tool::Tool;
use crate::prove::config::CoqConfig;

const MEGABYTES: u64 = 8000;

/// Axioms of Coq's library that Why3's logic has too: it is classical and extensional, and has the reals.
const CLASSICAL: [&str; 4] = [
    "Classical_Prop.classic",
    "FunctionalExtensionality.functional_extensionality_dep",
    "ClassicalDedekindReals.sig_forall_dec",
    "ClassicalDedekindReals.sig_not_dec",
];

pub struct Coq {
    pub tool: Tool,
    limit: Duration,
}

impl Coq {
    pub fn find(config: &CoqConfig) -> Option<Coq> {
        Some(Coq { tool: Tool::find(&config.executable)?, limit: Duration::from_secs_f64(config.seconds) })
    }

    /// The outer error is a fault of the tools, which says nothing about the proof.
    pub fn check(&self, goal: &Goal, work: &Work, stop: Stop) -> Result<Result<(), Refusal>, Failure> {
        let libraries =
            goal.context.lines().filter(|line| line.starts_with("Require ") || line.starts_with("Open Scope "));
        let head = format!("{}\n{}\nRequire Import WyGoal.\n", work.imports, libraries.collect::<Vec<_>>().join("\n"));
        let proof = format!("{head}{}{}\n{}", work.lemmas, goal.theorem(), work.script);
        Ok(self.judge(goal, &proof, stop)?.map_err(|refusal| {
            let line = refusal.line.and_then(|line| line.checked_sub(head.lines().count()));
            Refusal { line, ..refusal }
        }))
    }

    /// Like [`Coq::check`], for a file that has its own copy of the goal's definitions and theorem, as in a session.
    pub fn check_standalone(&self, goal: &Goal, file: &str, stop: Stop) -> Result<Result<(), Refusal>, Failure> {
        match standalone::with_context_replaced(file, &goal.context, "Import WyGoal.") {
            Ok(proof) => self.judge(goal, &format!("Require WyGoal. {proof}"), stop),
            Err(refusal) => Ok(Err(refusal)),
        }
    }

    /// Whether this text, which may be anything and can load `WyGoal`, has a proof of the goal under the goal's name.
    fn judge(&self, goal: &Goal, proof: &str, stop: Stop) -> Result<Result<(), Refusal>, Failure> {
        let scratch = Scratch::new()?;
        let compile = |name: &str, text: &str| self.compile(scratch.path(), name, text, stop);
        let stated = format!("{}\nDefinition wy_why'statement : Prop :=\n  {}.\n", goal.context, goal.statement);
        if let Err(refusal) = compile("WyGoal", &stated)? {
            return Err(Failure::error(format!("the generated definitions do not compile: {refusal}")));
        }
        if let Err(refusal) = compile("WyProof", proof)? {
            return Ok(Err(refusal));
        }
        let judge = format!(
            "Require WyGoal WyProof.\nDefinition judged : WyGoal.wy_why'statement := WyProof.{}.\nPrint Assumptions judged.\n",
            goal.name
        );
        Ok(match compile("WyJudge", &judge)? {
            Ok(output) => judge_assumptions(&output.stdout, &goal.name),
            Err(_) => {
                Err(Refusal::new("it does not prove the goal's statement, or has given a name in it a new meaning"))
            }
        })
    }

    /// Like [`Coq::check`], and twice as fast for work that is likely to fail.
    pub fn try_out(&self, goal: &Goal, work: &Work, stop: Stop) -> Result<Result<(), Refusal>, Failure> {
        let text = format!("{}{}\n{}", goal.preamble(work), goal.theorem(), work.script);
        match self.compile(Scratch::new()?.path(), "WyProof", &text, stop)? {
            Ok(_) => self.check(goal, work, stop),
            Err(refusal) => Ok(Err(Refusal::new(refusal.reason))),
        }
    }

    /// What is left to prove at the end of a script that has no error.
    pub fn remaining_goals(&self, goal: &Goal, work: &Work) -> Option<String> {
        let text = format!("{}{}\nProof.{}\nShow.\nAdmitted.\n", goal.preamble(work), goal.theorem(), work.tactics()?);
        let output = self.compile(Scratch::new().ok()?.path(), "WyProof", &text, &|| false).ok()?.ok()?;
        Some(output.stdout.trim_end().to_owned()).filter(|goals| goals.contains("====="))
    }

    fn compile(&self, folder: &Path, name: &str, text: &str, stop: Stop) -> Result<Result<Output, Refusal>, Failure> {
        let file = format!("{name}.v");
        disk::write(&folder.join(&file), text)?;
        let invocation = Invocation::new(&self.tool.path, ["-q", "-noglob", "-w", "none", &file]).in_folder(folder);
        let output = Invocation { megabytes: Some(MEGABYTES), ..invocation }.run(self.limit, stop);
        let output = output.map_err(|error| Failure::error(format!("cannot start Coq: {error}")))?;
        if output.succeeded() && folder.join(format!("{name}.vo")).exists() {
            return Ok(Ok(output));
        }
        match (output.ending, output.stderr.split_once("Error:")) {
            (Ending::Exited(_), Some((place, message))) => {
                let line = place.rsplit_once(", line ").and_then(|(_, rest)| rest.split(',').next()?.parse().ok());
                Ok(Err(Refusal { reason: format!("Coq says: {}", last_words(message)), line }))
            }
            _ => Err(Failure::error(format!("Coq {}", output.complaint()))),
        }
    }
}

/// An error's message without the list of hypotheses that may come first.
fn last_words(message: &str) -> String {
    let lines: Vec<&str> = message.trim().lines().collect();
    let is_sentence = |line: &&str| line.starts_with(char::is_uppercase) && !line.contains(" : ");
    let start =
        if lines.first() == Some(&"In environment") { lines.iter().skip(1).position(is_sentence) } else { None };
    excerpt(&lines[start.map_or(0, |start| start + 1)..].join(" "))
}

/// Reads the output of `Print Assumptions`. Neither file is imported, so each name starts with that of its file.
fn judge_assumptions(printed: &str, theorem: &str) -> Result<(), Refusal> {
    let mut lines = printed.lines().filter(|line| line.starts_with(|first: char| !first.is_whitespace()));
    match lines.next() {
        Some("Closed under the global context") if lines.clone().next().is_none() => return Ok(()),
        Some("Axioms:") => {}
        _ => return Err(Refusal::new(format!("Coq says that it rests on: {}", excerpt(printed)))),
    }
    let mut names = lines.filter_map(|line| line.split(' ').next());
    match names.find(|name| !name.starts_with("WyGoal.") && !CLASSICAL.contains(name)) {
        None => Ok(()),
        Some(name) => Err(Refusal::new(match name.strip_prefix("WyProof.") {
            Some(name) if name == theorem => "it ends in `Admitted`".to_owned(),
            own => format!("it rests on `{}`, which is an added axiom or is admitted", own.unwrap_or(name)),
        })),
    }
}
