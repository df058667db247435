//! Declared types, properties and constants, as definitions in the logic.
//!
//! Each is a symbol for its value. If its evaluation tells more than that, a second symbol, `…_returned`, stands for
//! what it tells. A recursive one has only that: its equation is among the things told, and unfolds on fuel.

use std::collections::HashMap;
use std::rc::Rc;

use wy_why_core::program::{Body, CallableId, CallableKind, Expr, StaticId};
use wy_why_core::source::Span;
use wy_why_core::types::Type;

use super::heap::Footprint;
use super::member::Mode;
use super::{Boxed, Evaluator, Frame, Step, Truth, demand, facts};
use crate::Reason;
use crate::analysis::{Item, Reads};
use crate::encode::{Known, Shape, Shapes, Value};
use crate::fault::Fault;
use crate::syntax::{Signature, Symbol, Term, TermKind, Var, terms};

#[derive(Default)]
pub struct Definitions(HashMap<Key, Rc<Definition>>);

#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    item: Item,
    type_arguments: Rc<[Type]>,
    /// For a type: the shape of the values that it is asked about, and how.
    subject: Option<(Shape, Mode)>,
    boxed: Boxed,
}

struct Definition {
    value: Signature,
    shape: Shape,
    returned: Option<Symbol>,
    /// For a property whose definedness belongs to its uses.
    defined: Option<Symbol>,
    footprint: Footprint,
    cycle: Option<usize>,
}

/// The outcome of evaluating a definition's body on its parameters.
struct Meaning {
    value: Term,
    told: Term,
    defined: Term,
}

impl<'p> Evaluator<'_, 'p> {
    pub(super) fn type_predicate(&mut self, value: &Value, ty: &Type, mode: Mode) -> Truth {
        let Type::Named(id, arguments) = ty else { return self.member(value, ty, mode) };
        let term = self.term(value);
        let result = self.use_definition(
            Item::Type(*id),
            arguments.to_vec().into(),
            Some((value.shape, mode)),
            vec![term],
            None,
        );
        Truth::plain(self.term_as(&result, Shape::BOOL))
    }

    pub(super) fn property_value(
        &mut self,
        id: CallableId,
        type_arguments: Rc<[Type]>,
        arguments: Vec<Term>,
        span: Span,
    ) -> Value {
        self.use_definition(Item::Callable(id), type_arguments, None, arguments, Some(span))
    }

    pub(super) fn constant_value(&mut self, id: StaticId) -> Value {
        self.use_definition(Item::Static(id), Rc::new([]), None, Vec::new(), None)
    }

    fn use_definition(
        &mut self,
        item: Item,
        type_arguments: Rc<[Type]>,
        subject: Option<(Shape, Mode)>,
        arguments: Vec<Term>,
        span: Option<Span>,
    ) -> Value {
        if Shapes::are_too_large(&type_arguments) {
            return self
                .unsupported(item.header(self.tr.program()).span, "a recursion in which type arguments keep growing");
        }
        let is_erased = matches!(subject, Some((_, Mode::Erased | Mode::Assured)));
        let reads = if is_erased { Rc::default() } else { self.tr.reads().of_item(item, &type_arguments) };
        if let (Some(target), false) = (self.unsettled_state, reads.is_empty()) {
            let what = "an invariant that reads the state, in a later target of a multiple assignment that stores into \
                constrained state";
            return self.unsupported(target, what);
        }
        let boxed = if reads.is_empty() { Boxed::default() } else { self.frame.boxed.clone() };
        self.touch(reads.cells.keys());
        let definition = self.definition(Key { item, type_arguments, subject, boxed }, &reads);
        if let Some(unit) = self.unit.as_mut().filter(|_| definition.cycle.is_some() && !reads.cells.is_empty()) {
            unit.heap.note_linked_property();
        }
        let are_numerals = arguments.iter().all(Term::is_closed);
        let arguments: Vec<Term> = self.state_arguments(&definition.footprint).into_iter().chain(arguments).collect();
        if let (Some(defined), Some(span)) = (&definition.defined, span) {
            let name = item.header(self.tr.program()).name.to_string();
            self.check(Fault::UndefinedProperty(name), span, defined.apply(arguments.clone()));
        }
        if let Some(returned) = definition.returned.as_ref().filter(|_| !self.is_untested) {
            let fuel = definition.cycle.map(|cycle| self.fuel(cycle, are_numerals));
            self.fact(Reason::Returned, returned.apply(fuel.into_iter().chain(arguments.clone())));
        }
        Value::new(definition.shape, definition.value.name.apply(arguments))
    }

    /// On arguments without variables, unfolding is computation, and gets enough fuel to finish.
    fn fuel(&mut self, cycle: usize, are_numerals: bool) -> Term {
        match &self.frame.fuel {
            Some((own, fuel)) if *own == cycle => fuel.clone(),
            _ => {
                let (depth, more) =
                    (self.encoder().known(Known::Depth).constant(), self.encoder().known(Known::More16));
                (0..if are_numerals { 4 } else { 0 }).fold(depth, |fuel, _| more.apply([fuel]))
            }
        }
    }

    fn definition(&mut self, key: Key, reads: &Rc<Reads>) -> Rc<Definition> {
        if let Some(definition) = self.declared.definitions.0.get(&key) {
            return definition.clone();
        }
        let program = self.tr.program();
        let mut frame = Frame::new(key.item.header(program), key.type_arguments.clone(), key.boxed.clone());
        let two_states = matches!(key.item, Item::Callable(id) if program[id].kind == CallableKind::Variant);
        let (footprint, mut parameters) = self.inside(&mut frame, |this| this.take_state(reads, two_states));
        let (own, shape) = self.inside(&mut frame, |this| this.take_arguments(&key));
        parameters.extend(own);
        let name = self.definition_name(&key);
        let chunk = self.encoder().library.chunk(&name);
        let (result, dependencies) = (self.encoder().result_sort(shape), self.tr.dependencies());
        let is_informative = dependencies.is_informative(key.item)
            || key.type_arguments.iter().any(|ty| dependencies.is_informative_type(ty));
        let cycle = dependencies.cycle(key.item);
        let is_partial = matches!(key.item, Item::Callable(id) if matches!(program[id].body, Body::Clauses(_)));
        let library = &mut self.encoder().library;
        let definition = Rc::new(Definition {
            value: Signature { name: library.symbol(chunk, &name), parameters, result },
            shape,
            returned: is_informative.then(|| library.symbol(chunk, &format!("{name}_returned"))),
            defined: is_partial.then(|| library.symbol(chunk, &format!("{name}_defined"))),
            footprint,
            cycle,
        });
        self.declared.definitions.0.insert(key.clone(), definition.clone());
        let (built, reads) = (definition.clone(), reads.clone());
        self.declared.later(frame, move |ev| ev.define(&key, &built, &reads));
        definition
    }

    fn definition_name(&mut self, key: &Key) -> String {
        let name = self.tr.names().instance(key.item, &key.type_arguments);
        let (Item::Type(id), Some((shape, mode))) = (key.item, key.subject) else { return name };
        let own = self.shape(&Type::Named(id, key.type_arguments.to_vec().into()));
        let prefix = if shape == own { String::new() } else { self.encoder().shapes.name(shape) };
        let verb = match mode {
            Mode::Belongs => "is",
            Mode::Tested => "passes for",
            Mode::Erased => "looks like",
            Mode::Assured => "is surely",
        };
        format!("{prefix} {verb} {name}")
    }

    /// Binds the definition's own parameters, and gives them with the shape of its value.
    fn take_arguments(&mut self, key: &Key) -> (Vec<Var>, Shape) {
        let program = self.tr.program();
        match key.item {
            Item::Type(id) => {
                let subject = program[id].subject;
                let shape = key.subject.map_or(Shape::VALUE, |(shape, _)| shape);
                let (variable, value) = self.tr.encoder().variable(&self.frame.header[subject].name, shape);
                self.frame.locals.insert(subject, value);
                (vec![variable], Shape::BOOL)
            }
            Item::Callable(id) => {
                (self.take_parameters(&program[id].parameters), self.shape(&self.ty(&program[id].result_type)))
            }
            Item::Static(id) => (Vec::new(), self.shape(&program[id].ty)),
        }
    }

    fn define(&mut self, key: &Key, definition: &Definition, reads: &Reads) {
        let signature = &definition.value;
        let fuel = Var::new("fuel", self.encoder().known(Known::Fuel));
        self.frame.fuel = definition.cycle.map(|cycle| (cycle, fuel.term()));
        let meaning = self.meaning(key, definition);
        // A type without invariants only passes through a cycle, and only to smaller values.
        let is_structural = matches!(key.item, Item::Type(id) if self.tr.program()[id].invariants.is_empty());
        let is_guarded = definition.cycle.is_some() && !is_structural;
        let depth = self.encoder().known(Known::Depth).constant();
        match &meaning {
            Some(meaning) if !is_guarded => {
                self.define_directly(key.item, signature, meaning.value.substitute(&fuel, &depth))
            }
            _ => self.encoder().library.declare(signature),
        }
        let equation =
            meaning.as_ref().filter(|_| is_guarded).map_or(Term::bool(true), |meaning| signature.is(&meaning.value));
        if let Some(name) = definition.returned.clone() {
            let parameters =
                definition.cycle.map(|_| fuel.clone()).into_iter().chain(signature.parameters.clone()).collect();
            let returned = Signature { name, parameters, result: None };
            let told = equation.and(&meaning.as_ref().map_or(Term::bool(true), |meaning| meaning.told.clone()));
            if is_guarded {
                self.unfold_on_fuel(&returned, &told);
            } else {
                self.define_directly(key.item, &returned, told);
            }
            if let (Some(meaning), true) = (&meaning, is_guarded && !reads.cells.is_empty()) {
                self.frame_property(key.item, signature, &definition.footprint, reads);
                self.induction_on_evaluation(definition, &returned, meaning);
            }
        }
        if let (Some(name), Some(meaning)) = (definition.defined.clone(), meaning) {
            let defined = Signature { name, parameters: signature.parameters.clone(), result: None };
            self.define_definedness(&defined, meaning.defined.substitute(&fuel, &depth));
        }
    }

    /// Without a guard, only a type can lead back to itself, and only by the parts of a value.
    fn define_directly(&mut self, item: Item, signature: &Signature, body: Term) {
        match item {
            Item::Type(_) => self.encoder().library.define_recursively(signature, Reason::Finite, body),
            Item::Callable(_) | Item::Static(_) => self.encoder().library.define(signature, body),
        }
    }

    fn unfold_on_fuel(&mut self, returned: &Signature, told: &Term) {
        let mut arguments = terms(&returned.parameters);
        arguments[0] = self.encoder().apply_known(Known::More, [&arguments[0]]);
        let premise = returned.name.apply(arguments.clone());
        // Whoever needs to know only that it returned asks with no fuel.
        arguments[0] = self.encoder().known(Known::Empty).constant();
        let told = &returned.name.apply(arguments).and(told);
        let library = &mut self.encoder().library;
        library.declare(returned);
        library.axiom(
            &returned.name,
            "unfolds",
            Reason::Unfolding,
            Term::forall_on(&returned.parameters, vec![vec![premise.clone()]], &premise.implies(told)),
        );
    }

    /// "No fault, however deep the recursion goes": so if no single step can fault, nothing can.
    fn define_definedness(&mut self, defined: &Signature, body: Term) {
        let one_step = body.rewrite(&|term| {
            matches!(term.kind(), TermKind::Apply(name, _) if *name == defined.name).then(|| Term::bool(true))
        });
        let library = &mut self.encoder().library;
        if one_step.is(true) || one_step == body {
            return library.define_recursively(defined, Reason::Monotone, one_step);
        }
        let everywhere = defined.always(&defined.applied());
        library.axiom(
            &defined.name,
            "everywhere",
            Reason::Unfolding,
            Term::forall(&defined.parameters, &one_step).implies(&everywhere),
        );
        library.define_recursively(defined, Reason::Monotone, body);
    }

    /// If in some state the body is true wherever its recursive calls are, every evaluation that returns is true.
    fn induction_on_evaluation(&mut self, definition: &Definition, returned: &Signature, meaning: &Meaning) {
        let signature = &definition.value;
        let (state, own) = signature.parameters.split_at(definition.footprint.len());
        let is_same_state = |arguments: &[Term]| arguments[..state.len()] == terms(state);
        let step = meaning.value.rewrite(&|term| {
            matches!(term.kind(), TermKind::Apply(name, arguments) if *name == signature.name && is_same_state(arguments)).then(|| Term::bool(true))
        });
        if definition.shape == Shape::BOOL && !step.mentions(&returned.parameters[0]) {
            let rule = returned.applied().and(&Term::forall(own, &step)).implies(&signature.applied());
            self.encoder().library.axiom(&signature.name, "by_induction", Reason::Unfolding, returned.always(&rule));
        }
    }

    /// None for what has no body in the logic.
    fn meaning(&mut self, key: &Key, definition: &Definition) -> Option<Meaning> {
        let program = self.tr.program();
        let outcome = Value::new(definition.shape, definition.value.applied());
        match key.item {
            Item::Type(id) => {
                let (decl, mode) = (&program[id], key.subject?.1);
                let (subject, base) = (self.frame.locals.get(&decl.subject)?.clone(), self.ty(&decl.base));
                let (truth, steps) = self.apart(false, |this| {
                    let in_base = this.member(&subject, &base, mode);
                    let subject = this.comparable_with(subject, &base);
                    this.frame.locals.insert(decl.subject, subject.known_as(base.clone()));
                    this.clauses(in_base, if mode == Mode::Erased { &[] } else { &decl.invariants })
                });
                let defined = demand(&steps, Term::bool(true));
                let told = defined.implies(&facts(&steps).and(&truth.told(&definition.value.applied())));
                // An invariant that is undefined refuses the value. But a run minds an unsafe function value only if it
                // makes the call that fails.
                let value = if self.tr.dependencies().makes_values(id) && !defined.is(true) {
                    defined.choose(&truth.value, &self.left_open(&definition.value))
                } else {
                    defined.and(&truth.value)
                };
                Some(Meaning { value, told, defined })
            }
            Item::Callable(id) => {
                let mut meaning = match &program[id].body {
                    Body::Expression(body) => self.expression_meaning(body, &outcome),
                    Body::Clauses(clauses) => {
                        let (truth, steps) =
                            self.apart(false, |this| this.clauses(Truth::plain(Term::bool(true)), clauses));
                        truth_meaning(&truth, &steps, &definition.value.applied())
                    }
                    _ => return None,
                };
                let promise = self.promised(&program[id], &outcome);
                meaning.told = self.once_settled(meaning.told.and(&promise));
                Some(meaning)
            }
            Item::Static(id) => {
                let initialiser = program[id].initialiser.as_ref().filter(|value| self.is_timeless(value))?;
                let meaning = self.expression_meaning(initialiser, &outcome);
                Some(Meaning { told: self.once_settled(meaning.told), ..meaning })
            }
        }
    }

    /// A value of the type, in a shape that has the kinds which the type gives its parts. The empty list is the one
    /// `[int]` in `[real]`, and an invariant of that type must not find integers where it computes with reals.
    fn comparable_with(&mut self, value: Value, ty: &Type) -> Value {
        let (own, encoder) = (self.shape(ty), self.encoder());
        let is_comparable = encoder.shapes.includes(own, value.shape) || encoder.shapes.includes(value.shape, own);
        if is_comparable { value } else { encoder.convert(&value, own) }
    }

    /// A value of which nothing is known, for each choice of the function's parameters.
    fn left_open(&mut self, signature: &Signature) -> Term {
        let (name, library) = (format!("{}_undecided", signature.name.name), &mut self.encoder().library);
        let chunk = library.chunk(&name);
        let open = Signature { name: library.symbol(chunk, &name), ..signature.clone() };
        library.declare(&open);
        open.applied()
    }

    pub fn clauses(&mut self, first: Truth, clauses: &'p [Expr]) -> Truth {
        clauses.iter().fold(first, |so_far, clause| self.and(so_far, |this| this.truth(clause)))
    }

    fn expression_meaning(&mut self, body: &'p Expr, outcome: &Value) -> Meaning {
        if outcome.shape == Shape::BOOL {
            let (truth, steps) = self.apart(false, |this| this.truth(body));
            return truth_meaning(&truth, &steps, &self.term(outcome));
        }
        let (value, steps) = self.apart(false, |this| this.value(body));
        Meaning { value: self.term_as(&value, outcome.shape), told: facts(&steps), defined: Term::bool(true) }
    }
}

fn truth_meaning(truth: &Truth, steps: &[Step], outcome: &Term) -> Meaning {
    Meaning {
        value: truth.value.clone(),
        told: facts(steps).and(&truth.told(outcome)),
        defined: demand(steps, Term::bool(true)),
    }
}
