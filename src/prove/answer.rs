//! What a prover's output means. Only an unmistakable answer is a proof.

use std::time::Duration;

use regex_lite::Regex;

use super::config::Answers;
use crate::base::process::{Ending, Output};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    Valid,
    /// The task has a countermodel, so no prover can prove it. The program may still be right.
    Invalid,
    /// More time would not help.
    Unknown,
    /// Out of time, steps or memory.
    Limit,
    /// The rest of a sentence that starts with the prover's name.
    Broken(String),
    /// We no longer wanted the answer.
    Stopped,
}

#[derive(Clone, Debug)]
pub struct Reply {
    pub answer: Answer,
    pub elapsed: Duration,
}

impl Reply {
    pub fn instant(answer: Answer) -> Reply {
        Reply { answer, elapsed: Duration::ZERO }
    }

    pub fn broken(complaint: String) -> Reply {
        Reply::instant(Answer::Broken(complaint))
    }
}

pub(super) struct Reader {
    verdicts: Vec<(Regex, Answer)>,
    limit: Option<Regex>,
    ignore: Option<Regex>,
}

impl Reader {
    pub fn new(answers: &Answers) -> Result<Reader, regex_lite::Error> {
        let compile = |pattern: &Option<String>| pattern.as_deref().map(Regex::new).transpose();
        let mut verdicts = Vec::new();
        verdicts.extend(compile(&answers.invalid)?.map(|pattern| (pattern, Answer::Invalid)));
        verdicts.extend(compile(&answers.unknown)?.map(|pattern| (pattern, Answer::Unknown)));
        verdicts.push((Regex::new(&answers.valid)?, Answer::Valid));
        Ok(Reader { verdicts, limit: compile(&answers.limit)?, ignore: compile(&answers.ignore)? })
    }

    pub fn read(&self, output: &Output) -> Reply {
        let is_limit = |text: &str| {
            let mut lines = text.lines().take(50).filter(|line| line.len() < 1000);
            self.limit.as_ref().is_some_and(|limit| lines.any(|line| limit.is_match(line)))
        };
        let is_sane = output.succeeded() || output.ending == Ending::Paused;
        let answer = match (output.ending, is_sane.then(|| self.verdict(&output.stdout)).flatten()) {
            (Ending::Stopped, _) => Answer::Stopped,
            (Ending::TimedOut, _) => Answer::Limit,
            (_, Some(verdict)) => verdict,
            _ if is_limit(&output.stdout) || is_limit(&output.stderr) => Answer::Limit,
            _ => Answer::Broken(output.complaint()),
        };
        Reply { answer, elapsed: output.elapsed }
    }

    /// The verdict, if that is the one thing that the prover said.
    fn verdict(&self, stdout: &str) -> Option<Answer> {
        let is_noise = |line: &str| line.is_empty() || self.ignore.as_ref().is_some_and(|noise| noise.is_match(line));
        let mut lines = stdout.lines().map(str::trim_end).filter(|line| !is_noise(line));
        let (Some(line), None) = (lines.next(), lines.next()) else { return None };
        self.verdicts.iter().find(|(pattern, _)| pattern.is_match(line)).map(|(_, answer)| answer.clone())
    }
}

#[cfg(test)]
mod tests {
    use std::os::unix::process::ExitStatusExt;
    use std::process::ExitStatus;

    use super::*;
    use crate::prove::config::Config;

    fn answer(prover: &str, stdout: &str, wait_status: i32) -> Answer {
        let reader = Reader::new(&Config::load(None).unwrap().provers[prover].answers).unwrap();
        let ending = Ending::Exited(ExitStatus::from_raw(wait_status));
        reader.read(&Output { ending, stdout: stdout.into(), stderr: String::new(), elapsed: Duration::ZERO }).answer
    }

    #[test]
    fn a_lone_verdict_counts() {
        assert_eq!(answer("z3", "unsat\n", 0), Answer::Valid);
        assert_eq!(answer("cvc5", "sat\n", 0), Answer::Invalid);
        let valid = "Inconsistent assumption\nFile \"a.why\", line 3, characters 1-9:Valid (0.1) (2 steps)\n";
        assert_eq!(answer("alt-ergo", valid, 0), Answer::Valid);
        assert_eq!(answer("alt-ergo", "Steps limit reached: 2\n", 1 << 8), Answer::Limit);
    }

    #[test]
    fn anything_doubtful_is_no_proof() {
        for stdout in
            ["", "unsat\nsat\n", "unsat\nunsat\n", "(error \"line 3\")\nunsat\n", "not unsat\n", "unsatisfied"]
        {
            assert!(matches!(answer("z3", stdout, 0), Answer::Broken(_)), "{stdout}");
        }
        assert!(matches!(answer("z3", "unsat\n", libc::SIGSEGV), Answer::Broken(_)));
        assert!(matches!(answer("alt-ergo", "Inconsistent assumption\n", 0), Answer::Broken(_)));
    }
}
