//! Loops. Why3 forgets what a loop assigns; the user's invariants and the inferred ones say what is left.

use std::collections::{BTreeSet, HashMap};

use wy_why_core::program::{Domain, Expr, ExprKind, LocalId, Loop, LoopKind, StmtKind};
use wy_why_core::source::Span;

use super::BodyBuilder;
use super::render::stores_into;
use super::termination::LoopDescent;
use crate::Reason;
use crate::analysis::{assigned_locals, conjuncts, each_stmt};
use crate::encode::{Kind, Known, Value};
use crate::eval::{Check, Leaf, Location, Slot, State, Step, checks_given_facts, facts, leaves};
use crate::fault::Fault;
use crate::syntax::{Condition, Source, Stmt, Term, Var};
use crate::{Hint, Inference};

/// Each `do … while` doubles what is in it.
const MOST_UNROLLED: u32 = 8;

/// What decides whether there is another pass.
enum Control<'p> {
    Condition(&'p Expr),
    /// A counter that runs up to `end`.
    Counter {
        variable: LocalId,
        counter: Slot,
        start: Term,
        end: Term,
        supply: Supply,
    },
}

/// What the variable of a `for` loop is in each pass.
enum Supply {
    Counter,
    /// The item of this sequence at the counter.
    Item(Value),
    /// Any item of the collection whose test holds.
    Member(Vec<(Term, Value)>),
}

/// The values of all that a loop assigns, just before it.
pub(super) struct Entry<'p> {
    pub the_loop: &'p Loop,
    pub span: Span,
    pub locals: HashMap<LocalId, Value>,
    pub state: State,
    pub changing: BTreeSet<Location>,
    /// The source of a local's value on entry, where it is known.
    pub initial: HashMap<LocalId, &'p Expr>,
    /// For a `for` loop: how many passes are behind it, also as Whiley if that can say it.
    pub passes: Option<(Term, Option<String>)>,
}

/// An invariant that the user did not write.
pub(super) struct Candidate {
    pub formula: Term,
    /// As Whiley, or in words where Whiley cannot say it.
    pub text: Result<String, String>,
    /// Declarations that `text` needs before the loop.
    pub ghosts: Vec<String>,
}

impl<'p> BodyBuilder<'_, 'p> {
    pub(super) fn repeat(&mut self, the_loop: &'p Loop, span: Span) {
        let steps = self.nested(|this| match &the_loop.kind {
            LoopKind::While(condition) => this.passes(the_loop, &Control::Condition(condition), span),
            LoopKind::DoWhile(_) if this.unrolled >= MOST_UNROLLED => {
                _ = this.ev.unsupported(span, "`do … while` loops nested so deeply")
            }
            LoopKind::DoWhile(condition) => {
                this.unrolled += 1;
                this.one_pass(the_loop);
                this.passes(the_loop, &Control::Condition(condition), span);
                this.unrolled -= 1;
            }
            LoopKind::For(variable, domain) => {
                let control = this.over(*variable, domain);
                this.passes(the_loop, &control, span);
            }
        });
        let exception = self.ev.encoder().known(Known::Break);
        self.catching(steps, exception);
    }

    fn one_pass(&mut self, the_loop: &'p Loop) {
        let (steps, exception) =
            (self.nested(|this| this.block(&the_loop.body)), self.ev.encoder().known(Known::Continue));
        self.catching(steps, exception);
    }

    fn over(&mut self, variable: LocalId, domain: &'p Domain) -> Control<'p> {
        let (start, end, supply) = match domain {
            Domain::Range { start, end, checked } => {
                let (start, end) = self.ev.bounds(start, end, *checked);
                let end = if *checked { end } else { start.at_most(&end).choose(&end, &start) };
                let (start, end) = (self.ev.pin("first", Value::int(start)), self.ev.pin("limit", Value::int(end)));
                (self.ev.term(&start), self.ev.term(&end), Supply::Counter)
            }
            Domain::Collection(expr) => {
                let collection = self.ev.value(expr);
                let collection = self.ev.pin("items", collection);
                let collections = self.ev.collections(&collection, &expr.ty);
                let size = self.ev.count(&collections);
                let supply = match &collections[..] {
                    [(_, only)] if matches!(self.ev.tr.shapes().kind(only.shape), Kind::Array | Kind::String) => {
                        Supply::Item(only.clone())
                    }
                    _ => Supply::Member(collections),
                };
                (Term::int(0), size, supply)
            }
        };
        let name = if matches!(supply, Supply::Counter) { &self.ev.frame.header[variable].name } else { "position" };
        let counter = self.ev.slot(name, Var::int(name).sort());
        self.ev.act(counter.declare(Source::Term(start.clone())));
        Control::Counter { variable, counter, start, end, supply }
    }

    fn passes(&mut self, the_loop: &'p Loop, control: &Control<'p>, span: Span) {
        let initial = self.initial.clone();
        let assigned: Vec<LocalId> =
            assigned_locals(&the_loop.body).into_iter().filter(|l| self.is_outside(*l, the_loop)).collect();
        assigned.iter().for_each(|local| _ = self.initial.remove(local));
        let (mut test, mut descent) = (Term::bool(true), None);
        let guard = self.nested(|this| {
            // What the condition changes is part of the pass.
            if matches!(control, Control::Condition(condition) if this.ev.acts(condition)) {
                descent = this.open_loop_descent(the_loop, span);
            }
            test = this.has_another_pass(control);
        });
        let pass = self.nested(|this| this.pass(the_loop, control, descent, span));
        let slots = self.unit().heap.slots().clone();
        let is_written = |slot: &Slot| stores_into(&guard, &slot.variable) || stores_into(&pass, &slot.variable);
        let changing: BTreeSet<Location> =
            slots.iter().filter(|(_, slot)| is_written(slot)).map(|(location, _)| *location).collect();

        let first_name = self.ev.steps.len();
        let state = self.ev.snapshot(&changing);
        let remember = |local: &LocalId| {
            let value = self.ev.frame.locals[local].clone();
            (*local, self.ev.name(&format!("{}_before", self.ev.frame.header[*local].name), &value))
        };
        let locals = assigned.iter().map(remember).collect();
        let entry =
            Entry { the_loop, span, locals, state, changing, initial, passes: self.passes_so_far(the_loop, control) };
        let mut invariants = self.inferred(&entry);
        let mut head = self.nested(|this| {
            this.assume_types(&entry, &assigned);
            this.bind_counter(control);
            invariants.extend(this.stated(the_loop));
        });
        self.forget_unused_names(first_name, &invariants, &head);
        head.extend(guard);
        let doubts = self.doubts(&entry, &assigned);
        let (condition, mut body) = if head.is_empty() {
            (self.ev.holds(test), doubts)
        } else {
            let ends = self.ev.holds(test.negated());
            let leave = self.nested(|this| this.ev.raise(Known::Break));
            (Condition::Always, doubts.into_iter().chain(head).chain([Step::Branch(ends, leave, Vec::new())]).collect())
        };
        body.extend(pass);
        self.ev.steps.push(Step::Loop(condition, invariants, body));
    }

    fn passes_so_far(&self, the_loop: &Loop, control: &Control) -> Option<(Term, Option<String>)> {
        let Control::Counter { variable, counter, start, .. } = control else { return None };
        let LoopKind::For(_, Domain::Range { start: first, .. }) = &the_loop.kind else {
            return Some((counter.read(), None));
        };
        let (name, first) = (&self.ev.frame.header[*variable].name, self.ev.tr.program().sources.text(first.span));
        let text = if first == "0" { name.to_string() } else { format!("({name} - ({first}))") };
        Some((counter.read().minus(start), Some(text)))
    }

    /// Whether the local was declared before the loop.
    fn is_outside(&self, local: LocalId, the_loop: &Loop) -> bool {
        let mut is_inside = matches!(the_loop.kind, LoopKind::For(variable, _) if variable == local);
        each_stmt(&the_loop.body, &mut |stmt| {
            is_inside |= match &stmt.kind {
                StmtKind::Declare(own, _) => *own == local,
                StmtKind::Loop(inner) => matches!(inner.kind, LoopKind::For(own, _) if own == local),
                StmtKind::Try { handlers, .. } => handlers.iter().any(|(own, _)| *own == local),
                _ => false,
            };
        });
        !is_inside && self.variables.contains_key(&local)
    }

    fn forget_unused_names(&mut self, first: usize, invariants: &[Check], head: &[Step]) {
        // Not as one conjunction, which a single `false` would stand for.
        let in_head = leaves(head).into_iter().map(|leaf| match leaf {
            Leaf::Check(check) => check.formula,
            Leaf::Fact(_, fact) => fact,
        });
        let said: Vec<Term> = invariants.iter().map(|check| check.formula.clone()).chain(in_head).collect();
        let is_said = |name: &Var| said.iter().any(|formula| formula.mentions(name));
        let names = self.ev.steps.split_off(first);
        self.ev
            .steps
            .extend(names.into_iter().filter(|step| !matches!(step, Step::Do(Stmt::Let(name, _)) if !is_said(name))));
    }

    fn has_another_pass(&mut self, control: &Control<'p>) -> Term {
        match control {
            Control::Condition(condition) => self.ev.condition(condition),
            Control::Counter { counter, end, .. } => counter.read().less(end),
        }
    }

    fn pass(&mut self, the_loop: &'p Loop, control: &Control<'p>, opened: Option<LoopDescent<'p>>, span: Span) {
        match control {
            Control::Condition(_) => {
                let mut descent = opened.or_else(|| self.open_loop_descent(the_loop, span));
                descent.iter_mut().for_each(|descent| self.check_loop_measure(descent));
                self.one_pass(the_loop);
                self.close_loop_descent(descent, span);
            }
            Control::Counter { variable, counter, supply, .. } => {
                let item = match supply {
                    Supply::Counter => Value::int(counter.read()),
                    Supply::Item(items) => {
                        self.ev.encoder().get(items, &counter.read()).known_as(self.ev.known_item(items))
                    }
                    Supply::Member(collections) => self.any_member(collections),
                };
                self.receive(*variable, item, span);
                self.one_pass(the_loop);
                self.ev.act(counter.store(Source::Term(counter.read().plus(&Term::int(1)))));
            }
        }
    }

    fn any_member(&mut self, collections: &[(Term, Value)]) -> Value {
        let (mut cases, mut present) = (Vec::new(), Vec::new());
        for (test, collection) in collections {
            let items = self.ev.items("item", collection);
            items.variables.iter().for_each(|own| self.ev.act(Stmt::Let(own.clone(), Source::Any(own.sort().clone()))));
            present.push(test.implies(&items.guard));
            cases.push((test.clone(), items.item));
        }
        self.ev.fact(Reason::Counting, Term::all(present));
        self.ev.encoder().merge(cases)
    }

    /// Between passes, the variable of a loop over a range is the counter.
    fn bind_counter(&mut self, control: &Control<'p>) {
        if let Control::Counter { variable, counter, start, end, supply } = control {
            self.ev.fact(Reason::Counting, start.at_most(&counter.read()).and(&counter.read().at_most(end)));
            if matches!(supply, Supply::Counter) {
                self.ev.frame.locals.insert(*variable, Value::int(counter.read()));
            }
        }
    }

    /// Every assignment was checked against its variable's type, so the types hold at each pass.
    fn assume_types(&mut self, entry: &Entry, assigned: &[LocalId]) {
        if entry.changing.contains(&Location::Allocated) {
            let grown = self.ev.read_in(&entry.state, Location::Allocated).at_most(&self.ev.read(Location::Allocated));
            self.ev.fact(Reason::Allocation, grown);
        }
        self.ev
            .in_order(entry.changing.iter().copied())
            .into_iter()
            .for_each(|location| self.ev.assume_well_formed(location));
        for local in assigned {
            let (value, ty) = (self.ev.frame.locals[local].clone(), self.ev.local_type(*local));
            let ((), steps) = self.ev.apart(false, |ev| {
                ev.assume_still_member(&value, &ty);
                ev.assume_allocated(&value, &ty);
            });
            // A variable that had no value may still have none, and its type may be empty.
            let is_untouched =
                self.unset.contains(local).then(|| self.ev.term(&value).equals(&self.ev.term(&entry.locals[local])));
            self.ev.fact(Reason::Stored, facts(&steps).or(&is_untouched.unwrap_or(Term::bool(false))));
        }
    }

    /// The user's invariants, as formulas to prove. What their evaluation tells is taken as facts.
    fn stated(&mut self, the_loop: &'p Loop) -> Vec<Check> {
        let mut invariants = Vec::new();
        for clause in the_loop.invariants.iter().flat_map(conjuncts) {
            let (truth, mut steps) = self.ev.in_clause(|ev| ev.apart(false, |ev| ev.truth(clause)));
            let told = facts(&steps);
            self.ev.fact(Reason::Returned, if truth.holds == truth.suffices { told } else { told.and(&truth.holds) });
            steps.push(Step::Check(Check::new(Fault::InvariantAfterPass(None), clause.span, truth.suffices)));
            let as_invariant = |check: Check| match check.fault {
                Fault::InvariantAfterPass(_) => check,
                inner => Check { fault: Fault::InvariantAfterPass(Some(inner.into())), ..check },
            };
            invariants.extend(checks_given_facts(leaves(&steps)).into_iter().map(as_invariant));
        }
        invariants
    }

    fn inferred(&mut self, entry: &Entry<'p>) -> Vec<Check> {
        let mut candidates = self.kept(entry);
        candidates.extend(self.counter_bounds(entry));
        let (mut invariants, mut ghosts) = (Vec::new(), BTreeSet::new());
        for candidate in candidates.into_iter().filter(|candidate| !candidate.formula.is(true)) {
            let (Ok(text) | Err(text)) = candidate.text.clone();
            let guess = self.guess(&format!("loop.{}/{text}", self.loop_numbers[&entry.span]));
            if self.ev.tr.stands(&guess) {
                let declarations = candidate.ghosts.into_iter().filter(|ghost| ghosts.insert(ghost.clone()));
                let clause =
                    candidate.text.map_or_else(|words| format!("// {words}"), |clause| format!("where {clause}"));
                let lines = declarations.map(|ghost| format!("// before the loop: {ghost}")).chain([clause]);
                self.notes.inferences.extend(lines.map(|clause| Inference { span: entry.span, clause }));
                invariants.push(Check {
                    guess: Some(guess),
                    ..Check::new(Fault::Inferred(text), entry.span, candidate.formula)
                });
            }
        }
        invariants
    }

    /// A local's value on entry as Whiley, and the declaration that this needs, if any.
    pub(super) fn entry_text(&self, entry: &Entry, local: LocalId) -> (String, Vec<String>) {
        let (program, own) = (self.ev.tr.program(), &self.ev.frame.header[local]);
        match entry.initial.get(&local) {
            Some(expr) if matches!(expr.kind, ExprKind::Binary(..) | ExprKind::Cast(_)) => {
                (format!("({})", program.sources.text(expr.span)), Vec::new())
            }
            Some(expr) => (program.sources.text(expr.span).to_owned(), Vec::new()),
            None => (
                format!("{}_before", own.name),
                vec![format!("{} {1}_before = {1}", program.show_type(&own.ty), own.name)],
            ),
        }
    }

    fn doubts(&mut self, entry: &Entry, assigned: &[LocalId]) -> Vec<Step> {
        let mentioned: BTreeSet<LocalId> = entry.the_loop.invariants.iter().flat_map(Expr::free_locals).collect();
        let hint = |message| Hint { span: entry.span, message };
        let mut doubts = Vec::new();
        for local in assigned {
            let name = &self.ev.frame.header[*local].name;
            let message = if mentioned.contains(local) {
                format!("this loop changes `{name}`, and its `where` clauses may say too little of it")
            } else {
                format!("this loop changes `{name}`, and no `where` clause says what `{name}` then holds")
            };
            doubts.push(Step::Doubt(self.variables[local].variable.clone(), hint(message)));
        }
        for location in entry.changing.iter().filter(|location| **location != Location::Allocated) {
            let message =
                "this loop writes cells or statics, and its `where` clauses may say too little of them".to_owned();
            doubts.push(Step::Doubt(self.unit().heap.slots()[location].variable.clone(), hint(message)));
        }
        doubts
    }
}
