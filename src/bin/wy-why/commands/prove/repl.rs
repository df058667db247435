//! `--repl`: one tactic at a time. The file is saved after each, so that nothing typed is lost.

use wy_why::Failure;
use wy_why::interactive::{Desk, Toplevel};

use super::desk::{announce_copy, ask, check};
use crate::console::Stream;

const HELP: &str = "Type one tactic a line, or: undo, goals, script, quit.";
/// Commands that only print, and do not belong in the script.
const QUERIES: [&str; 7] = ["Search", "Check", "Print", "About", "Locate", "Compute", "Show"];
/// The proof is closed for the user, once no goal is left.
const ENDINGS: [&str; 4] = ["Qed", "Admitted", "Defined", "Abort"];

/// Tells whether the goal ends up proved.
pub fn run(desk: &Desk) -> Result<bool, Failure> {
    let mut steps = desk.steps()?;
    let saved = steps.saved_tactics().map(str::to_owned);
    let mut needs_copy = !saved.map_or(Ok(false), |tactics| resume(&mut steps.toplevel, &tactics))?;
    Stream::Stdout.line(HELP);
    let mut goals = steps.toplevel.goals()?;
    if goals.contains("No more goals") && check(desk)? {
        return Ok(true);
    }
    Stream::Stdout.line(&format!("\n{goals}\n"));
    while let Some(line) = ask("coq> ").filter(|line| line.trim_end_matches('.') != "quit") {
        if !obey(&mut steps.toplevel, &line)? {
            continue;
        }
        if std::mem::take(&mut needs_copy) {
            announce_copy(&desk.keep_copy()?);
        }
        goals = steps.toplevel.goals()?;
        let is_finished = goals.starts_with("No more goals") && !goals.contains("gave up");
        steps.save(is_finished)?;
        Stream::Stdout.line(&format!("\n{goals}\n"));
        if is_finished && check(desk)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Takes the steps that the file has already, as far as they work. Tells whether all of them did.
fn resume(toplevel: &mut Toplevel, tactics: &str) -> Result<bool, Failure> {
    let mut step = String::new();
    for line in tactics.trim_start_matches('\n').split_inclusive('\n') {
        step += line;
        if is_complete(step.trim_end()) && step.matches("(*").count() == step.matches("*)").count() {
            if let Err(error) = toplevel.step(step.trim_end())? {
                Stream::Stdout.line(&format!("the saved script stops at `{}`:\n{error}", step.trim()));
                return Ok(false);
            }
            step.clear();
        }
    }
    Ok(step.trim().is_empty())
}

/// Whether Coq needs no more to act on this: it is a sentence, or only bullets and braces.
fn is_complete(text: &str) -> bool {
    text.ends_with(['.', '{', '}']) || (!text.is_empty() && text.chars().all(|letter| "-+* ".contains(letter)))
}

/// Tells whether the proof has changed.
fn obey(toplevel: &mut Toplevel, line: &str) -> Result<bool, Failure> {
    let first_word = line.split([' ', '.']).next().unwrap_or_default();
    let sentence = if is_complete(line) { line.to_owned() } else { format!("{line}.") };
    let reply = match first_word {
        "" | "help" | "?" => HELP.to_owned(),
        "undo" | "Undo" if toplevel.undo()? => return Ok(true),
        "undo" | "Undo" => "there is nothing to undo".to_owned(),
        "goals" => toplevel.goals()?,
        "script" => toplevel.tactics(),
        _ if ENDINGS.contains(&first_word) => "goals are left; `quit` keeps the steps so far".to_owned(),
        _ => match toplevel.step(&sentence)? {
            Ok(said) if QUERIES.contains(&first_word) => toplevel.undo().map(|_| said)?,
            Ok(_) => return Ok(true),
            Err(error) => error,
        },
    };
    Stream::Stdout.line(reply.trim_end());
    Ok(false)
}
