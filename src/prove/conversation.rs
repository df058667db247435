//! Many tasks through one prover process, since starting one takes longer than most proofs do.

use std::collections::HashMap;
use std::fs;
use std::path::Path;

use super::answer::{Answer, Reply};
use super::config::ConversationConfig;
use super::prover::{Attempt, Limit};
use super::smt;
use crate::base::process::{Child, Ending, Output, Stop};

/// What the prover is told to print after each reply.
const END: &str = "wy-why: end of reply";
const LARGEST_MODEL: usize = 1 << 16;

/// Asks one prover about one task after another. A prover that cannot converse gets a process for each.
pub struct Conversation<'a> {
    attempt: &'a Attempt,
    config: Option<&'a ConversationConfig>,
    child: Option<Child>,
    /// The declaration of each datatype that the process has seen. Z3 does not forget one on `pop`, and may crash or
    /// reason from the old constructors when a name comes back with new ones.
    datatypes: HashMap<String, String>,
}

impl<'a> Conversation<'a> {
    /// Starts the process at once, so that it gets ready while the caller waits for Why3.
    pub fn start(attempt: &'a Attempt) -> Self {
        let config = attempt.prover.config.conversation.as_ref();
        let mut conversation = Conversation { config, ..Conversation::of_strangers(attempt) };
        conversation.child = config.and_then(|config| conversation.spawn(config).ok());
        conversation
    }

    /// Uses a new process for each task, as `why3 replay` does.
    pub fn of_strangers(attempt: &'a Attempt) -> Self {
        Conversation { attempt, config: None, child: None, datatypes: HashMap::new() }
    }

    fn spawn(&self, config: &ConversationConfig) -> Result<Child, String> {
        let arguments = [self.attempt.mode_arguments(), config.arguments.clone()].concat();
        let child = self.attempt.prover.invocation(arguments).start();
        let child = child.map_err(|error| format!("could not be started: {error}"))?;
        child.send("(set-logic ALL)\n(push 1)\n".to_owned());
        Ok(child)
    }

    pub fn ask(&mut self, task: &Path, limit: Limit, stop: Stop) -> Reply {
        let Some(config) = self.config else { return self.attempt.ask(task, limit, stop) };
        let text = fs::read_to_string(task).map_err(|error| format!("could not be given its task: {error}"));
        let output = text.and_then(|text| self.check(config, &premises(&text), "", limit, stop));
        let reply = output.map_or_else(Reply::broken, |output| self.attempt.prover.reader.read(&output));
        if !matches!(reply.answer, Answer::Valid | Answer::Invalid | Answer::Unknown) {
            self.child = None;
        }
        reply
    }

    /// The prover's own words for a state in which it thinks that the task fails.
    pub fn model(&mut self, task: &Path, limit: Limit, stop: Stop) -> Option<String> {
        let config = self.config?;
        let text = fs::read_to_string(task).ok()?;
        let mut commands = premises(&text);
        let goal = smt::with_constants(commands.pop()?)?;
        commands.push(&goal);
        let output = self.check(config, &commands, "(get-model)", limit, stop).ok()?;
        let (_verdict, model) = output.stdout.split_once('\n')?;
        let is_model = model.starts_with('(') && !model.starts_with("(error") && model.len() <= LARGEST_MODEL;
        // A comment would swallow the rest of the one line that is kept.
        let words = model.lines().filter(|line| !line.trim_start().starts_with(';')).flat_map(str::split_whitespace);
        (is_model && output.ending == Ending::Paused).then(|| words.collect::<Vec<_>>().join(" "))
    }

    fn check(
        &mut self,
        config: &ConversationConfig,
        commands: &[&str],
        question: &str,
        limit: Limit,
        stop: Stop,
    ) -> Result<Output, String> {
        self.avoid_clashes(commands);
        let mut child = self.child.take().map_or_else(|| self.spawn(config), Ok)?;
        let scaled = limit.steps.zip(self.attempt.prover.config.steps.as_ref()).map(|(steps, own)| own.scaled(steps));
        let [bound, lift] = [scaled.as_deref().unwrap_or("0"), "0"].map(|steps| config.steps.replace("{steps}", steps));
        let commands = commands.join("\n");
        child
            .send(format!("{commands}\n{bound}\n(check-sat)\n{lift}\n{question}(echo \"{END}\")\n(pop 1)\n(push 1)\n"));
        let has_ended = |stdout: &[u8]| {
            stdout
                .strip_suffix(b"\n")
                .is_some_and(|line| line.strip_suffix(b"\"").unwrap_or(line).ends_with(END.as_bytes()))
        };
        let mut output = child.read_until(has_ended, limit.time(), stop);
        if output.ending == Ending::Paused {
            output.stdout.truncate(output.stdout.trim_end().rfind('\n').unwrap_or(0));
            self.child = Some(child);
        }
        Ok(output)
    }

    fn avoid_clashes(&mut self, commands: &[&str]) {
        let mut declared = Vec::new();
        for command in commands.iter().filter(|command| command.starts_with("(declare-datatypes")) {
            let sorts = smt::inside(command).get(1).map_or_else(Vec::new, |sorts| smt::inside(sorts));
            declared.extend(sorts.into_iter().map(|sort| (sort, *command)));
        }
        if declared.iter().any(|(sort, command)| self.datatypes.get(*sort).is_some_and(|old| old != command)) {
            self.child = None;
        }
        if self.child.is_none() {
            self.datatypes.clear();
        }
        self.datatypes.extend(declared.into_iter().map(|(sort, command)| (sort.to_owned(), command.to_owned())));
    }
}

/// The commands of a task that declare and assert. The negated goal is the last.
fn premises(task: &str) -> Vec<&str> {
    let commands = smt::items(task).take_while(|&command| command != "(check-sat)");
    commands.filter(|command| !command.starts_with("(set-logic") && !command.starts_with("(set-info")).collect()
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::prove::config::Config;
    use crate::prove::prover::Prover;

    #[test]
    fn a_datatype_that_comes_back_with_more_constructors_proves_nothing_false() {
        let config = Config::load(None).unwrap();
        let prover = Arc::new(Prover::find("z3", &config.provers["z3"], config.memory).unwrap().unwrap());
        let attempt = Attempt { prover, mode: None };
        let (mut conversation, task) = (Conversation::start(&attempt), tempfile::NamedTempFile::new().unwrap());
        let answers = ["(A)", "(A) (B)"].map(|constructors| {
            let goal = "(assert (not (forall ((x t) (y t)) (= x y))))";
            fs::write(&task, format!("(declare-datatypes ((t 0)) (({constructors})))\n{goal}")).unwrap();
            conversation.ask(task.path(), Limit { seconds: 30.0, steps: None }, &|| false).answer
        });
        assert_eq!(answers, [Answer::Valid, Answer::Invalid]);
    }
}
