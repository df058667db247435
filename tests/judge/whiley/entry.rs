//! The method that is run. It grows a statement at a time, with a run after each.
//!
//! A statement that passes joins the trunk. One that fails goes into a fork of its own, so that one program holds many
//! failing runs. The last fork denies the state that the trunk ends in.

use std::collections::BTreeSet;

use super::declarations::Declaration;
use super::features::Feature::*;
use super::types::Ty;
use super::{Context, Generator};
use crate::oracle;
use crate::program::{Line, Program, Role, expression, plain};
use crate::run::{self, BRIEF, Ending};
use crate::trial::{Counts, count};

const OPENING_ATTEMPTS: usize = 4;
const ATTEMPTS: usize = 11;
const OBSERVATIONS: usize = 4;
const MOST_FORKS: usize = 5;

#[derive(Default)]
struct Growth {
    trunk: Vec<Line>,
    /// The length of the trunk at each fork, and the fork's statements.
    forks: Vec<(usize, Vec<Line>)>,
    /// How and where runs have failed, which a second fork would only repeat.
    seen: Vec<(String, Option<Line>)>,
}

impl Generator {
    pub(super) fn grow_entry(&mut self, declarations: &[Declaration], counts: &mut Counts) -> Option<Program> {
        let horizon = self.horizon();
        self.context = Context { acts: true, reads_heap: true, reads_statics: true, horizon, ..Context::default() };
        (self.scope, self.focus, self.depth) = (Vec::new(), None, 1);
        self.bind_statics();
        let mut growth = Growth::default();
        let mut attempt = |this: &mut Self, build: &dyn Fn(&mut Self) -> Option<()>| {
            this.attempt_step(declarations, &mut growth, build, counts);
        };
        // A proof knows nothing of a static until it is assigned.
        for index in 0..self.statics.len() {
            if !self.statics[index].is_final && (self.features.is_exact || self.chance(60)) {
                attempt(self, &|this| this.reset_static(index));
            }
        }
        (0..OPENING_ATTEMPTS).for_each(|_| attempt(self, &Self::declaration));
        for _ in 0..self.rng.usize(ATTEMPTS / 2..=ATTEMPTS) {
            attempt(self, &|this| this.statement(1 + usize::from(this.features.is_exact)));
        }
        (0..OBSERVATIONS).for_each(|_| attempt(self, &Self::observation));
        if let Some(state) = self.final_state(declarations, &growth.trunk) {
            count(counts, "final states denied");
            let assertion = |text| Line { depth: 1, role: Role::Statement, text };
            growth.forks.push((growth.trunk.len(), vec![assertion(format!("assert !{state}"))]));
            growth.trunk.extend(self.features.is_exact.then(|| assertion(format!("assert {state}"))));
        }
        let body = with_forks(&growth);
        Some(with_absurdities(self.assemble(&needed(declarations, &body), "", &body)))
    }

    fn reset_static(&mut self, index: usize) -> Option<()> {
        let (name, ty) = (self.statics[index].name.clone(), self.statics[index].ty.clone());
        let scope = std::mem::take(&mut self.scope);
        let value = self.expression(&ty, 0);
        self.scope = scope;
        self.emit(format!("{name} = {}", value?))
    }

    fn attempt_step(
        &mut self,
        declarations: &[Declaration],
        growth: &mut Growth,
        build: &dyn Fn(&mut Self) -> Option<()>,
        counts: &mut Counts,
    ) {
        let in_scope = self.scope.len();
        self.lines.clear();
        if self.first_of(&[(1, build)]).is_none() {
            return;
        }
        let lines = std::mem::take(&mut self.lines);
        let body = [&growth.trunk[..], &lines].concat();
        let program = self.assemble(&needed(declarations, &body), "", &body);
        if std::env::var("DBG").is_ok()
            && let Err(r) = run::check(&program)
        {
            println!("S {} :: {}", r[0].message, plain(&program.lines[r[0].line].text));
        }
        match run::ending(&program, BRIEF) {
            Some(Ending::Passes(_)) => {
                growth.trunk = body;
                return count(counts, "statements that pass");
            }
            None => count(counts, "statements that are ill typed"),
            Some(Ending::Void) => {}
            Some(ending) => {
                count(counts, "statements that fail");
                self.add_fork(growth, lines, &ending, &program);
            }
        }
        self.scope.truncate(in_scope);
    }

    fn add_fork(&mut self, growth: &mut Growth, lines: Vec<Line>, ending: &Ending, program: &Program) {
        let place = match ending {
            Ending::Breaks { lines, .. } | Ending::Recurs { lines, .. } => lines.iter().max(),
            _ => None,
        };
        let failure = (ending.name().to_owned(), place.map(|&line| program.lines[line].clone()));
        if growth.seen.contains(&failure) {
            return;
        }
        growth.seen.push(failure);
        growth.forks.push((growth.trunk.len(), lines));
        // Late failures have more history, so an early one makes room.
        if growth.forks.len() > MOST_FORKS {
            growth.forks.remove(self.rng.usize(..MOST_FORKS / 2));
        }
    }

    /// Puts something in a variable that the final state would not show otherwise.
    fn observation(&mut self) -> Option<()> {
        let is_hidden = |this: &Self, ty: &Ty| this.scope.iter().any(|it| it.ty == *ty && !this.is_data(ty));
        let (ty, value) = self.first_of(&[
            (5, &|this| {
                let path = this.path(|this, it| {
                    let root = this.scope.iter().find(|variable| variable.text == it.root);
                    this.is_data(&it.ty) && root.is_some_and(|root| is_hidden(this, &root.ty))
                })?;
                Some((this.shape(&path.ty), this.read(&path)?))
            }),
            (self.with(TypeTest, 3), &|this| Some((Ty::Bool, this.test()?.text))),
            (1 + self.with(FunctionEquality, 5), &|this| Some((Ty::Bool, this.equality()?))),
            (1, &|this| Some((Ty::Bool, this.about_a_call()?))),
        ])?;
        self.declare(&ty, &value);
        Some(())
    }

    /// Whether its values can be written as literals.
    fn is_data(&self, ty: &Ty) -> bool {
        !self.holds(ty, |ty| {
            matches!(ty, Ty::Reference(_) | Ty::Function(_) | Ty::Any | Ty::Not(_) | Ty::Record { is_open: true, .. })
        })
    }

    /// A condition that gives the value of each variable at the end of the trunk.
    fn final_state(&mut self, declarations: &[Declaration], trunk: &[Line]) -> Option<String> {
        let variables = self.scope.iter().filter(|variable| self.is_data(&variable.ty));
        let (names, types): (Vec<&str>, Vec<String>) =
            variables.map(|it| (&*it.text, self.written(&self.wide(&it.ty)))).unzip();
        if names.is_empty() {
            return Some("true".to_owned());
        }
        // Only several results come back as a tuple.
        let last = Line { depth: 1, role: Role::Statement, text: format!("return {}, 0", names.join(", ")) };
        let result = format!(" {} ({}, int)", self.arrow(), types.join(", "));
        let program = self.assemble(declarations, &result, &[trunk, &[last]].concat());
        let Ending::Passes(values) = run::ending(&program, BRIEF)? else { return None };
        let facts =
            names.iter().zip(values).map(|(name, value)| expression(&format!("({name} == {value})"), &["true"]));
        let state = facts.reduce(|left, right| expression(&format!("{left} && {right}"), &[]))?;
        let claim = Line { depth: 1, role: Role::Statement, text: format!("assert {state}") };
        let ending = run::ending(&self.assemble(declarations, "", &[trunk, &[claim]].concat()), BRIEF);
        Some(if let Some(Ending::Passes(_)) = ending { format!("({state})") } else { "true".to_owned() })
    }

    /// Returning a variable at its own type would check an invariant that may have been broken from outside.
    fn wide(&self, ty: &Ty) -> Ty {
        match self.shape(ty) {
            shape if shape.mentions(ty) && shape != *ty => ty.clone(),
            shape => shape.map(&mut |part| self.wide(part)),
        }
    }
}

fn with_forks(growth: &Growth) -> Vec<Line> {
    let (mut body, mut done) = (Vec::new(), 0);
    for (index, (at, lines)) in growth.forks.iter().enumerate() {
        body.extend_from_slice(&growth.trunk[std::mem::replace(&mut done, *at)..*at]);
        body.push(Line { depth: 1, role: Role::Fork(index + 1), text: format!("if way == {}:", index + 1) });
        body.extend(lines.iter().map(|line| Line { depth: line.depth + 1, ..line.clone() }));
        body.push(Line { depth: 2, role: Role::Exit, text: "return".to_owned() });
    }
    [&body, &growth.trunk[done..]].concat()
}

/// The declarations that the body leads to.
fn needed(declarations: &[Declaration], body: &[Line]) -> Vec<Declaration> {
    let (mut used, mut pending) = (BTreeSet::new(), vec![body]);
    while let Some(lines) = pending.pop() {
        for (index, declaration) in declarations.iter().enumerate() {
            if !used.contains(&index) && lines.iter().any(|line| uses(&line.text, &declaration.name).next().is_some()) {
                used.insert(index);
                pending.push(&declaration.lines);
            }
        }
    }
    used.into_iter().map(|index| declarations[index].clone()).collect()
}

/// The text before each use of a name.
fn uses<'a>(text: &'a str, name: &'a str) -> impl Iterator<Item = &'a str> {
    let is_whole = |&(at, _): &(usize, &str)| !text[at + name.len()..].starts_with(|c: char| c.is_ascii_digit());
    text.match_indices(name).filter(is_whole).map(|(at, _)| &text[..at])
}

/// Follows each statement that never gets out of a contract with `assert false`.
fn with_absurdities(mut program: Program) -> Program {
    for index in 0..program.entry() {
        let heading = plain(&program.lines[index].text);
        let Some(name) = heading.strip_prefix("type ").and_then(|rest| rest.split([' ', '<']).next()) else { continue };
        let others = program.lines.iter().enumerate().filter(|(other, _)| *other != index);
        if others.flat_map(|(_, line)| uses(&line.text, name)).all(|before| before.ends_with(" is ")) {
            program.lines[index].role = Role::TestedType;
        }
    }
    for (way, ending) in oracle::endings(&program) {
        if let Ending::Recurs { through_contract: true, .. } = ending {
            let fork = program.forks().into_iter().find(|fork| fork.0 == way).expect("it was run").1;
            let exit = program.extent(fork).end - 1;
            program.lines.insert(exit, Line { depth: 2, role: Role::Absurdity, text: "assert false".to_owned() });
        }
    }
    program
}
