//! A proof under way in `coqtop`, one step at a time.

use std::time::Duration;

use regex_lite::Regex;

use super::goal::Goal;
use super::work::Work;
use crate::base::cleanup::Scratch;
use crate::base::failure::Failure;
use crate::base::process::{Child, Ending, Invocation};
use crate::base::tool::Tool;
use crate::base::{disk, tool};
use crate::prove::config::CoqConfig;

/// A query that changes nothing. Coq's answer has the name in it, and so marks the end of what came before.
const MARKER: &str = "wy_why_end_of_step";

/// A proof under way in `coqtop`.
pub struct Toplevel {
    child: Child,
    limit: Duration,
    /// Coq's number for the present state.
    state: u32,
    /// The text of each accepted step, and the state before it.
    steps: Vec<(String, u32)>,
    _scratch: Scratch,
}

impl Toplevel {
    pub(crate) fn start(config: &CoqConfig, goal: &Goal, work: &Work) -> Result<Toplevel, Failure> {
        let tool = Tool::find(&config.toplevel).ok_or_else(|| tool::missing(&config.toplevel))?;
        let scratch = Scratch::new()?;
        disk::write(&scratch.path().join("Preamble.v"), goal.preamble(work))?;
        let invocation =
            Invocation::new(&tool.path, ["-q", "-quiet", "-emacs", "-w", "none"]).in_folder(scratch.path());
        let child = Invocation { merges_streams: true, ..invocation }.start();
        let child = child.map_err(|error| Failure::error(format!("cannot start {}: {error}", config.toplevel)))?;
        let limit = Duration::from_secs_f64(config.seconds);
        let mut toplevel = Toplevel { child, limit, state: 0, steps: Vec::new(), _scratch: scratch };
        let said = toplevel.send(&format!("Load Preamble.\n{}\nProof.", goal.theorem()))?;
        match error_in(&said) {
            Some(error) => Err(Failure::invalid(format!("Coq rejects what stands above the theorem: {error}"))),
            None => Ok(toplevel),
        }
    }

    /// Takes a step and gives what Coq said, or leaves the proof as it was and gives Coq's error.
    pub fn step(&mut self, text: &str) -> Result<Result<String, String>, Failure> {
        if text.matches("(*").count() != text.matches("*)").count() || text.matches('"').count() % 2 == 1 {
            return Ok(Err("Error: a comment or a string is not closed.".to_owned()));
        }
        let before = self.state;
        let said = self.send(text)?;
        if let Some(error) = error_in(&said) {
            self.send(&format!("BackTo {before}."))?;
            return Ok(Err(error.to_owned()));
        }
        self.steps.push((text.to_owned(), before));
        Ok(Ok(said))
    }

    /// Tells whether there was a step to take back.
    pub fn undo(&mut self) -> Result<bool, Failure> {
        let last = self.steps.pop();
        last.map(|(_, before)| self.send(&format!("BackTo {before}."))).transpose().map(|said| said.is_some())
    }

    pub fn goals(&mut self) -> Result<String, Failure> {
        self.send("Show.")
    }

    pub fn tactics(&self) -> String {
        self.steps.iter().map(|(text, _)| format!("{text}\n")).collect()
    }

    fn send(&mut self, text: &str) -> Result<String, Failure> {
        self.child.send(format!("{text}\nLocate {MARKER}.\n"));
        let has_ended = |said: &[u8]| said.ends_with(b"</prompt>") && String::from_utf8_lossy(said).contains(MARKER);
        let output = self.child.read_until(has_ended, self.limit, &|| false);
        if output.ending != Ending::Paused {
            return Err(Failure::error(format!("coqtop {}", output.complaint())));
        }
        let prompt = output.stdout.rsplit("<prompt>").next().unwrap_or_default();
        self.state = prompt.split(' ').nth(2).and_then(|number| number.parse().ok()).unwrap_or(self.state);
        let markup =
            Regex::new(r"<prompt>.*?</prompt>|</?(infomsg|warning)>| ?\(ID \d+\)").expect("the pattern is valid");
        let said = markup.replace_all(&output.stdout, "");
        let lines: Vec<&str> = said.lines().filter(|line| !line.contains(MARKER)).map(str::trim_end).collect();
        Ok(lines.join("\n").trim().to_owned())
    }
}

fn error_in(said: &str) -> Option<&str> {
    let error = &said[said.find("Error:")?..];
    Some(error.split("\nToplevel input").next().unwrap_or(error).trim())
}
