//! Drops the statements of the entry that have nothing to do with its last one.
//!
//! They cost time, and one that cannot be proved would hide from the screen that the last one can.

use std::collections::BTreeSet;

use crate::program::{Program, is_global, is_variable, words};
use crate::run::{self, BRIEF, Ending};

/// The smallest slice whose run still ends as given, with its own ending. The last `kept` lines are in every slice.
pub fn slice(program: Program, kept: usize, ending: &Ending) -> (Program, Ending) {
    let mut tried = program.lines.len();
    for follows_aliases in [false, true] {
        let sliced = connected(&program, kept, follows_aliases);
        if sliced.lines.len() == program.lines.len() {
            break;
        } else if std::mem::replace(&mut tried, sliced.lines.len()) != sliced.lines.len()
            && let Some(same) = run::ending(&sliced, BRIEF).filter(|it| it.name() == ending.name())
        {
            return (sliced, same);
        }
    }
    let ending = run::ending(&program, BRIEF).unwrap_or(Ending::Void);
    (program, ending)
}

/// Going backwards, keeps each statement that shares a variable with a later one that is kept.
///
/// A store through an alias shares a variable only with an earlier one, so it takes several passes to follow those.
pub fn connected(program: &Program, kept: usize, follows_aliases: bool) -> Program {
    let end = program.lines.len() - kept;
    let variables = |lines: std::ops::Range<usize>| {
        program.lines[lines].iter().flat_map(|line| words(&line.text)).filter(|word| is_variable(word))
    };
    let mut wanted: BTreeSet<&str> = variables(end..program.lines.len()).collect();
    let mut dropped: Vec<usize> =
        (program.entry() + 1..end).filter(|&line| program.lines[line].depth == 1).rev().collect();
    loop {
        let before = dropped.len();
        dropped.retain(|&line| {
            let is_wanted = variables(program.extent(line)).any(|word| wanted.contains(word))
                || words(&program.lines[line].text).next().is_some_and(is_global);
            wanted.extend(variables(program.extent(line)).filter(|_| is_wanted));
            !is_wanted
        });
        if !follows_aliases || dropped.len() == before {
            break;
        }
    }
    let mut sliced = program.clone();
    dropped.into_iter().for_each(|line| _ = sliced.lines.drain(program.extent(line)));
    sliced
}
