//! The method that is run. It grows a statement at a time, with a run after each.
//!
//! A statement that passes joins the trunk. One that fails goes into a fork of its own, so that one program holds many
//! failing runs. Other forks deny what a statement of the trunk gave, and the last denies the state that it ends in.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::rc::Rc;

use super::declarations::Declaration;
use super::features::Feature::*;
use super::paths::Variable;
use super::types::Ty;
use super::{Context, Generator};
use crate::oracle;
use crate::program::{Line, Program, Role, expression, is_global, uses};
use crate::run::{self, BRIEF, Ending};
use crate::slice::connected;
use crate::trial::{Counts, count};

const OPENING_ATTEMPTS: usize = 4;
const ATTEMPTS: usize = 18;
/// The attempts to see what a store has spoiled.
const AUDITS: usize = 2;
const LAST_SPOILS: usize = 2;
const OBSERVATIONS: usize = 4;
const MOST_FORKS: usize = 5;
/// The statements of the trunk whose outcome is denied on its own.
const DENIALS: usize = 2;

struct Fork {
    /// The length of the trunk where it leaves.
    at: usize,
    lines: Vec<Line>,
    /// How much has to come together for its run to fail.
    interest: usize,
}

/// A statement of the trunk.
struct Step {
    /// The length of the trunk after it.
    end: usize,
    /// Those that it names, and that outlive it.
    variables: Vec<Rc<Variable>>,
    interest: usize,
}

#[derive(Default)]
struct Growth {
    trunk: Vec<Line>,
    steps: Vec<Step>,
    forks: Vec<Fork>,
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
            this.attempt_step(declarations, &mut growth, build, counts)
        };
        // A proof knows nothing of a static until it is assigned.
        for index in 0..self.statics.len() {
            if !self.statics[index].is_final && (self.features.is_exact || self.chance(60)) {
                self.features.is_exact &= attempt(self, &|this| this.reset_static(index));
            }
        }
        (0..OPENING_ATTEMPTS).for_each(|_| _ = attempt(self, &Self::declaration));
        let attempts = if self.features.is_exact { ATTEMPTS / 2 } else { ATTEMPTS };
        for _ in 0..self.rng.usize(attempts / 2..=attempts) {
            self.choose_subject();
            let (stores, evaluated) = (self.stores, self.evaluated.len());
            if !attempt(self, &|this| this.statement(1 + usize::from(this.features.is_exact))) {
                continue;
            }
            if self.stores > stores {
                (0..AUDITS).for_each(|_| _ = attempt(self, &Self::audit));
            } else if self.evaluated.len() > evaluated && self.chance(60) {
                self.focus = self.scope.last().map(|result| result.text.to_string());
                _ = attempt(self, &Self::spoil) && attempt(self, &|this| this.repeat(evaluated));
            }
        }
        // What the program has made is used once more, after its invariants have been attacked.
        for _ in 0..LAST_SPOILS {
            self.focus = None;
            if attempt(self, &Self::spoil) {
                (0..AUDITS).for_each(|_| _ = attempt(self, &Self::audit));
            }
        }
        self.focus = None;
        (0..OBSERVATIONS).for_each(|_| _ = attempt(self, &Self::observation));
        self.deny_steps(declarations, &mut growth);
        let data: Vec<Rc<Variable>> = self.scope.iter().filter(|it| self.is_data(&it.ty)).cloned().collect();
        if let Some(state) = self.state(declarations, &growth.trunk, &data) {
            count(counts, "final states denied");
            growth.forks.push(denial(growth.trunk.len(), &state));
            growth.trunk.extend(self.features.is_exact.then(|| assertion(&state)));
        }
        self.features.is_exact &= !self.palette.iter().any(|ty| self.has_rival_references(ty));
        let body = with_forks(&growth);
        Some(with_absurdities(self.assemble(&needed(declarations, &body), "", &body)))
    }

    /// One statement that cannot be proved hides a wrong final state, and a short slice is less likely to have one.
    fn deny_steps(&mut self, declarations: &[Declaration], growth: &mut Growth) {
        growth.steps.sort_by_key(|step| Reverse(step.interest));
        for step in growth.steps.iter().take(DENIALS) {
            let state = self.state(declarations, &growth.trunk[..step.end], &step.variables);
            growth.forks.extend(state.map(|state| denial(step.end, &state)));
        }
        growth.forks.sort_by_key(|fork| fork.at);
    }

    /// Statements come in runs about one variable, as a fault often takes several steps on one value.
    fn choose_subject(&mut self) {
        let compound = self.scope.iter().filter(|variable| !matches!(variable.ty, Ty::Int | Ty::Bool));
        let names: Vec<String> = compound.map(|variable| variable.text.to_string()).collect();
        match self.rng.u8(..10) {
            0..2 => self.focus = None,
            2..4 => self.focus = self.pick(&names),
            4..6 => self.focus = names.last().cloned(),
            _ => {}
        }
    }

    /// Looks again, after a store, at what was known before it.
    fn audit(&mut self) -> Option<()> {
        self.first_of(&[
            (3, &|this| {
                let index = this.rng.choice(0..this.evaluated.len())?;
                this.repeat(index)
            }),
            (2, &|this| {
                let path = this.scoped(|this| {
                    this.focus = None;
                    this.path(|_, path| path.reads_state() && path.ty != Ty::Bool)
                })?;
                let value = this.read(&path)?;
                this.declare(&path.ty, &value);
                Some(())
            }),
            (2, &|this| this.call_statement()),
            (self.with(TypeTest, 4), &|this| this.branch(Self::view)),
            (self.with(FunctionValue, 3) + self.with(MethodValue, 3), &|this| this.value_call()),
        ])
    }

    fn repeat(&mut self, index: usize) -> Option<()> {
        let (ty, value) = self.evaluated[index].clone();
        self.declare(&ty, &value);
        Some(())
    }

    /// A store that may break an invariant from outside, which no check notices until the value is used.
    fn spoil(&mut self) -> Option<()> {
        let is_exposed = |this: &Self, root: &str| {
            this.scope.iter().any(|it| *it.text == *root && this.can_be_spoiled(&it.ty))
                || is_global(root) && this.has(StaticInvariant)
        };
        let place = self.place(|this, it| it.reads_state() && it.ty == Ty::Int && is_exposed(this, &it.root))?;
        self.focus = Some(place.root.to_string());
        let (target, value) = (self.read(&place)?, self.word(&["-1", "-1", "-1", "0", "3"]));
        self.emit(format!("{target} = {}", expression(value, &["1", "0"])))
    }

    fn reset_static(&mut self, index: usize) -> Option<()> {
        let (name, ty) = (self.statics[index].name.clone(), self.statics[index].ty.clone());
        let scope = std::mem::take(&mut self.scope);
        let value = self.expression(&ty, 0);
        self.scope = scope;
        self.emit(format!("{name} = {}", value?))
    }

    /// Whether the statement joined the trunk.
    fn attempt_step(
        &mut self,
        declarations: &[Declaration],
        growth: &mut Growth,
        build: &dyn Fn(&mut Self) -> Option<()>,
        counts: &mut Counts,
    ) -> bool {
        let (in_scope, evaluated) = (self.scope.len(), self.evaluated.len());
        self.lines.clear();
        if self.first_of(&[(1, build)]).is_none() {
            self.evaluated.truncate(evaluated);
            return false;
        }
        let lines = std::mem::take(&mut self.lines);
        let body = [&growth.trunk[..], &lines].concat();
        let program = self.assemble(&needed(declarations, &body), "", &body);
        match run::ending(&program, BRIEF) {
            Some(Ending::Passes(_)) => {
                let is_named =
                    |it: &&Rc<Variable>| lines.iter().any(|line| uses(&line.text, &it.text).next().is_some());
                let variables = self.scope.iter().filter(is_named).cloned().collect();
                let features = self.assemble(&needed(declarations, &lines), "", &lines).features().len();
                let length = connected(&program, lines.len(), false).lines.len() - program.entry() - lines.len();
                let interest = (3 * features + self.rng.usize(..6)).saturating_sub(length);
                growth.steps.push(Step { end: body.len(), variables, interest });
                growth.trunk = body;
                count(counts, "statements that pass");
                return true;
            }
            None => count(counts, "statements that are ill typed"),
            Some(Ending::Void) => {}
            Some(ending) => {
                count(counts, "statements that fail");
                self.add_fork(declarations, growth, lines, &ending, &program);
            }
        }
        self.scope.truncate(in_scope);
        self.evaluated.truncate(evaluated);
        false
    }

    fn add_fork(
        &mut self,
        declarations: &[Declaration],
        growth: &mut Growth,
        lines: Vec<Line>,
        ending: &Ending,
        program: &Program,
    ) {
        let place = match ending {
            Ending::Breaks { lines, .. } | Ending::Recurs { lines, .. } => lines.iter().max(),
            _ => None,
        };
        let failure = (ending.name().to_owned(), place.map(|&line| program.lines[line].clone()));
        if growth.seen.contains(&failure) {
            return;
        }
        growth.seen.push(failure);
        let sliced = connected(program, lines.len(), false);
        let body = &sliced.lines[sliced.entry() + 1..];
        let features = self.assemble(&needed(declarations, body), "", body).features().len();
        let interest = features + body.len().min(4) + self.rng.usize(..4);
        growth.forks.push(Fork { at: growth.trunk.len(), lines, interest });
        if growth.forks.len() > MOST_FORKS {
            let dullest = (0..growth.forks.len()).min_by_key(|&index| growth.forks[index].interest);
            growth.forks.remove(dullest.expect("there are forks"));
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

    /// A proof knows which types a reference has from where it came, but never which it does not have.
    fn has_rival_references(&self, ty: &Ty) -> bool {
        let has_reference = |ty: &&Ty| self.holds(ty, |part| matches!(part, Ty::Reference(_)));
        matches!(ty, Ty::Union(alternatives) if alternatives.iter().filter(has_reference).count() > 1)
            || ty.parts().iter().any(|part| self.has_rival_references(part))
            || matches!(ty, Ty::Named(..)) && !self.shape(ty).mentions(ty) && self.has_rival_references(&self.shape(ty))
    }

    /// Whether its values can be written as literals.
    fn is_data(&self, ty: &Ty) -> bool {
        !self.holds(ty, |ty| {
            matches!(ty, Ty::Reference(_) | Ty::Function(_) | Ty::Any | Ty::Not(_) | Ty::Record { is_open: true, .. })
        })
    }

    /// A condition that holds at the end of a trunk. It gives the value of each variable that is data, and names the rest.
    fn state(&self, declarations: &[Declaration], trunk: &[Line], variables: &[Rc<Variable>]) -> Option<String> {
        let (data, others): (Vec<_>, Vec<_>) = variables.iter().partition(|it| self.is_data(&it.ty));
        let (names, types): (Vec<&str>, Vec<String>) =
            data.iter().map(|it| (&*it.text, self.written(&self.wide(&it.ty)))).unzip();
        let mut facts = Vec::from_iter(others.iter().map(|it| format!("({0} == {0})", it.text)));
        if !names.is_empty() {
            // Only several results come back as a tuple.
            let last = Line { depth: 1, role: Role::Statement, text: format!("return {}, 0", names.join(", ")) };
            let result = format!(" {} ({}, int)", self.arrow(), types.join(", "));
            let program = self.assemble(declarations, &result, &[trunk, &[last]].concat());
            let Ending::Passes(values) = run::ending(&program, BRIEF)? else { return None };
            facts.extend(names.iter().zip(values).map(|(name, value)| format!("({name} == {value})")));
        }
        let facts = facts.iter().map(|fact| expression(fact, &["true"]));
        let state = facts.reduce(|left, right| expression(&format!("{left} && {right}"), &[]));
        let state = state.unwrap_or("true".to_owned());
        let ending = run::ending(&self.assemble(declarations, "", &[trunk, &[assertion(&state)]].concat()), BRIEF);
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

fn assertion(condition: &str) -> Line {
    Line { depth: 1, role: Role::Statement, text: format!("assert {condition}") }
}

fn denial(at: usize, state: &str) -> Fork {
    Fork { at, lines: vec![assertion(&format!("!{state}"))], interest: 0 }
}

fn with_forks(growth: &Growth) -> Vec<Line> {
    let (mut body, mut done) = (Vec::new(), 0);
    for (index, Fork { at, lines, .. }) in growth.forks.iter().enumerate() {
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

/// Follows each statement that never gets out of a contract with `assert false`.
fn with_absurdities(mut program: Program) -> Program {
    for (way, ending) in oracle::endings(&program) {
        if let Ending::Recurs { through_contract: true, .. } = ending {
            let fork = program.forks().into_iter().find(|fork| fork.0 == way).expect("it was run").1;
            let exit = program.extent(fork).end - 1;
            program.lines.insert(exit, Line { depth: 2, role: Role::Absurdity, text: "assert false".to_owned() });
        }
    }
    program
}
