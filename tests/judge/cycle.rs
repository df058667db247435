//! Whether an endless recursion would end if no contract were checked. Termination does not cover contracts.

use std::collections::BTreeSet;

use crate::program::{Program, Role, declared_name, uses};

/// Whether a recursion that makes calls from these lines may need a clause, or the check of a declared type.
pub fn needs_a_contract(program: &Program, calls: &BTreeSet<usize>) -> bool {
    let is_type = |heading: usize| program.lines[heading].role == Role::Type;
    let is_contract = |line: usize| program.lines[line].role == Role::Clause && !is_type(program.ancestor(line, 0));
    if calls.iter().copied().any(is_contract) {
        return true;
    }
    let start: BTreeSet<usize> = calls.iter().map(|&line| program.ancestor(line, 0)).collect();
    let names = |user, used| mentions(program, user, used).next().is_some();
    let cycle = &closure(program, &start, names) & &closure(program, &start, |used, user| names(user, used));
    let is_checked_by =
        |user, used| mentions(program, user, used).any(|(line, before)| is_contract(line) || !before.ends_with(" is "));
    cycle.iter().any(|&used| is_type(used) && cycle.iter().any(|&user| is_checked_by(user, used)))
}

/// Each line on which one declaration names another, with the text before the name.
fn mentions(program: &Program, user: usize, used: usize) -> impl Iterator<Item = (usize, &str)> {
    let name = declared_name(&program.lines[used]);
    let in_line = move |line: usize| {
        name.into_iter().flat_map(move |name| uses(&program.lines[line].text, name)).map(move |it| (line, it))
    };
    program.extent(user).flat_map(in_line).skip(usize::from(user == used))
}

fn closure(program: &Program, start: &BTreeSet<usize>, leads: impl Fn(usize, usize) -> bool) -> BTreeSet<usize> {
    let (mut found, mut pending) = (start.clone(), Vec::from_iter(start.iter().copied()));
    while let Some(from) = pending.pop() {
        let headings = (0..program.entry()).filter(|&line| program.lines[line].depth == 0);
        pending.extend(headings.filter(|&to| leads(from, to) && found.insert(to)));
    }
    found
}
