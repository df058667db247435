//! Turns a suspicion into a finding, and makes that small.
//!
//! A run costs a hundredth of a verification, so edits are first tried on the run alone, and verified many at a time.

use crate::oracle::{Charge, Suspicion, is_reported};
use crate::program::{Line, Program, Role, expression, expressions, plain};
use crate::run::{self, BRIEF};
use crate::verifier::{Remark, Verdict, Verifier};

/// How often errors in other parts are edited away before a suspicion is given up.
const CLEARING_ROUNDS: usize = 3;
/// How far the removal of a line is followed through the lines that use what it declared.
const CASCADE: usize = 4;

/// A change to a line, which is known by its text: an index would not survive the other edits of a set.
#[derive(Clone)]
struct Edit {
    line: Line,
    /// Tells apart equal lines: how many come before this one.
    twins: usize,
    change: Change,
}

#[derive(Clone)]
enum Change {
    Remove,
    /// Puts a statement's children in its place.
    Unwrap,
    Replace {
        old: String,
        new: String,
    },
}

pub struct Shrinker<'a> {
    verifier: &'a Verifier,
    charge: Charge,
    pub program: Program,
    /// The verifications that may still be spent.
    budget: usize,
}

impl<'a> Shrinker<'a> {
    /// Gives up unless the suspicion leads to a whole program on which the charge holds.
    pub fn confirm(suspicion: Suspicion, verifier: &'a Verifier) -> Option<Self> {
        let mut this = Shrinker { verifier, charge: suspicion.charge, program: suspicion.program, budget: 0 };
        let ending = run::ending(&this.program, BRIEF)?;
        let holds = this.charge.fits_run(&this.program, &ending)
            && match this.charge {
                Charge::Unsound(_) | Charge::Endless(_) => this.clear_other_errors().is_some(),
                _ => this.charge.fits_binary(&this.program, verifier),
            };
        holds.then_some(this)
    }

    fn clear_other_errors(&mut self) -> Option<()> {
        let unused = (0..self.program.entry()).rev().filter(|&index| self.program.lines[index].depth == 0);
        for edit in Vec::from_iter(unused.map(|index| self.edit(index, Change::Remove))) {
            if let Some(smaller) = self.apply(&self.program, &edit, 0) {
                self.program = smaller;
            }
        }
        for _ in 0..=CLEARING_ROUNDS {
            let Verdict::Judged(remarks) = self.verifier.verify(&self.program, self.charge.mode()) else { return None };
            let errors: Vec<&Remark> = remarks.iter().filter(|remark| remark.is_error).collect();
            if errors.is_empty() {
                return self.charge.stands(&self.program, self.verifier).then_some(());
            } else if is_reported(&self.program, None, &run::ending(&self.program, BRIEF)?, &remarks) {
                return None;
            }
            let cures: Vec<Vec<Edit>> = errors.iter().map(|error| self.cures(error)).collect();
            let before = self.program.clone();
            for edits in cures {
                if let Some(smaller) = edits.iter().find_map(|edit| self.apply(&self.program, edit, CASCADE)) {
                    self.program = smaller;
                }
            }
            if self.program == before {
                return None;
            }
        }
        None
    }

    /// The edits that might remove an error, the likeliest first.
    fn cures(&self, error: &Remark) -> Vec<Edit> {
        let is_own_clause = |&&line: &&usize| {
            self.program.lines[line].role == Role::Clause && self.program.part(line) == self.program.part(error.line)
        };
        let clauses = error.related.iter().filter(is_own_clause);
        let removal = |&line: &usize| self.edit(line, Change::Remove);
        let first = clauses.chain([&error.line]).map(removal);
        let last = error.related.iter().map(removal).chain([removal(&self.program.part(error.line))]);
        first.chain(self.simplifications(error.line)).chain(last).collect()
    }

    /// Removes what it can, with at most this many verifications.
    pub fn shrink(&mut self, budget: usize) {
        self.budget = budget;
        loop {
            let before = self.program.clone();
            self.try_each(|this, line| Vec::from_iter(this.is_at_top(line).then(|| this.edit(line, Change::Remove))));
            self.try_each(|this, line| vec![this.edit(line, Change::Remove), this.edit(line, Change::Unwrap)]);
            self.try_each(Self::simplifications);
            if self.program == before || self.budget == 0 {
                return;
            }
        }
    }

    fn is_at_top(&self, line: usize) -> bool {
        self.program.part(line) == line
    }

    fn try_each(&mut self, edits: impl Fn(&Self, usize) -> Vec<Edit>) {
        let edits: Vec<Edit> = (0..self.program.lines.len()).rev().flat_map(|line| edits(self, line)).collect();
        self.try_all(&edits);
    }

    /// Makes all the edits that the run allows. If the binary does not allow them too, it tries each half.
    fn try_all(&mut self, edits: &[Edit]) {
        if self.budget == 0 {
            return;
        }
        let (mut smaller, mut made) = (self.program.clone(), Vec::new());
        for edit in edits {
            if let Some(next) = self.apply(&smaller, edit, 0) {
                smaller = next;
                made.push(edit.clone());
            }
        }
        if made.is_empty() {
            return;
        }
        self.budget -= 1;
        if self.charge.fits_binary(&smaller, self.verifier) {
            self.program = smaller;
        } else if made.len() > 1 {
            let (left, right) = made.split_at(made.len() / 2);
            self.try_all(left);
            self.try_all(right);
        }
    }

    fn edit(&self, index: usize, change: Change) -> Edit {
        let line = self.program.lines[index].clone();
        let twins = self.program.lines[..index].iter().filter(|other| **other == line).count();
        Edit { line, twins, change }
    }

    /// Replacements of each expression of a line, from the outside in, by a filler or by one of its operands.
    fn simplifications(&self, index: usize) -> Vec<Edit> {
        let (mut edits, mut pending) = (Vec::new(), expressions(&self.program.lines[index].text));
        while let Some(outer) = pending.pop() {
            let operands = expressions(outer.inside);
            if !outer.fillers.contains(&&*plain(outer.inside)) {
                let fillers = outer.fillers.iter().map(|filler| expression(filler, &outer.fillers));
                let news = fillers.chain(operands.iter().map(|operand| operand.whole.to_owned()));
                edits.extend(news.map(|new| self.edit(index, Change::Replace { old: outer.whole.to_owned(), new })));
            }
            pending.extend(operands);
        }
        edits
    }

    /// The edited program, if its run still fits the charge.
    fn apply(&self, program: &Program, edit: &Edit, cascade: usize) -> Option<Program> {
        let mut edited = edit.made_in(program)?;
        for _ in 0..=cascade {
            let refused = match run::check(&edited) {
                Ok(checked) => return self.charge.fits_run(&edited, &checked.run(0, BRIEF)).then(|| edited.clone()),
                Err(refusals) => *refusals.last()?,
            };
            edited = is_removable(&edited.lines[refused]).then(|| edited.without(refused))?;
        }
        None
    }
}

fn is_removable(line: &Line) -> bool {
    !matches!(line.role, Role::File | Role::Entry | Role::Joint)
}

impl Edit {
    fn made_in(&self, program: &Program) -> Option<Program> {
        let lines = program.lines.iter().enumerate();
        let (index, line) = match &self.change {
            // An earlier replacement may have changed the line.
            Change::Replace { old, .. } => {
                let alike = |line: &Line| (line.depth, line.role) == (self.line.depth, self.line.role);
                let start = |line: &Line| line.text.chars().take_while(char::is_ascii).collect::<String>();
                lines
                    .rev()
                    .find(|(_, line)| alike(line) && line.text.contains(old) && start(line) == start(&self.line))?
            }
            _ => lines.filter(|(_, line)| **line == self.line).nth(self.twins)?,
        };
        let mut edited = program.clone();
        match &self.change {
            Change::Remove => return is_removable(line).then(|| program.without(index)),
            Change::Unwrap => {
                let extent = program.extent(index);
                if line.role != Role::Statement || extent.len() == 1 {
                    return None;
                }
                let is_kept = |it: &&Line| it.depth > line.depth + 1 || it.role == Role::Statement;
                let children = program.lines[index + 1..extent.end].iter().filter(is_kept);
                edited.lines.splice(extent, children.map(|it| Line { depth: it.depth - 1, ..it.clone() }));
            }
            Change::Replace { old, new } => edited.lines[index].text = line.text.replacen(old, new, 1),
        }
        Some(edited)
    }
}
