//! What callers see of a callable: a predicate for each part of its precondition and, for a function, a symbol with
//! its postcondition as an axiom about the calls that returned.

use std::collections::HashMap;
use std::rc::Rc;

use wy_why_core::program::{Callable, CallableId, CallableKind, LocalId};
use wy_why_core::source::Span;
use wy_why_core::types::Type;

use super::heap::Footprint;
use super::{Boxed, Evaluator, Frame, demand};
use crate::analysis::{Item, conjuncts};
use crate::encode::{Shape, Value};
use crate::syntax::{Signature, Symbol, Term, Var, terms};
use crate::{Hint, Reason};

type Key = (CallableId, Rc<[Type]>, Boxed);

#[derive(Default)]
pub struct Contracts {
    stated: HashMap<Key, Rc<Contract>>,
    /// By the symbol of a function's value.
    hints: HashMap<Symbol, Hint>,
}

impl Contracts {
    /// For a function's symbol, the hint that its contract may be too weak.
    pub fn hint(&self, symbol: &Symbol) -> Option<&Hint> {
        self.hints.get(symbol)
    }
}

pub(super) fn weakness_hint(callable: &Callable) -> Hint {
    let name = &callable.header.name;
    let about = if callable.kind == CallableKind::Method { "its result and of what it changes" } else { "its result" };
    let message = if callable.ensures.is_empty() {
        format!("`{name}` has no `ensures` clause, so callers know only the types of {about}")
    } else {
        format!("callers know of `{name}` only what its `ensures` clauses say, which may be too little")
    };
    Hint { span: callable.header.span, message }
}

pub struct Contract {
    pub footprint: Footprint,
    /// With the place of each conjunct.
    pub requires: Vec<(Symbol, Span)>,
    /// For a function that has a result.
    pub value: Option<Symbol>,
    /// For a function whose return tells something.
    pub returned: Option<Symbol>,
}

impl<'p> Evaluator<'_, 'p> {
    /// Binds each parameter to a new variable.
    pub fn take_parameters(&mut self, parameters: &[LocalId]) -> Vec<Var> {
        let each = |parameter: &LocalId| {
            let ty = self.local_type(*parameter);
            let shape = self.shape(&ty);
            let (variable, value) = self.tr.encoder().variable(&self.frame.header[*parameter].name, shape);
            self.frame.locals.insert(*parameter, value.known_as(ty));
            variable
        };
        parameters.iter().map(each).collect()
    }

    /// Binds the variables that stand for the results.
    pub fn bind_results(&mut self, callable: &Callable, result: &Value) {
        let result = result.clone().known_as(self.ty(&callable.result_type));
        for (position, local) in callable.results.iter().enumerate() {
            let part = if callable.results.len() == 1 {
                result.clone()
            } else {
                self.component(&result, &callable.result_type, position)
            };
            self.frame.locals.insert(*local, part);
        }
    }

    /// What the frame's callable promises of a result.
    pub fn promised(&mut self, callable: &'p Callable, result: &Value) -> Term {
        let mut facts = Vec::new();
        if callable.result_type != Type::Void {
            facts.push(self.belongs(result, &self.ty(&callable.result_type)));
        }
        self.bind_results(callable, result);
        facts.extend(callable.ensures.iter().map(|clause| self.granted(clause)));
        Term::all(facts)
    }

    pub(super) fn contract(&mut self, id: CallableId, type_arguments: &Rc<[Type]>) -> Rc<Contract> {
        let (callable, item) = (&self.tr.program()[id], Item::Callable(id));
        let reads = self.tr.reads().of_item(item, type_arguments);
        self.touch(reads.cells.keys());
        let key =
            (id, type_arguments.clone(), if reads.is_empty() { Boxed::default() } else { self.frame.boxed.clone() });
        if let Some(contract) = self.declared.contracts.stated.get(&key) {
            return contract.clone();
        }
        let mut frame = Frame::new(&callable.header, type_arguments.clone(), key.2.clone());
        let (footprint, mut parameters) =
            self.inside(&mut frame, |this| this.take_state(&reads, callable.kind == CallableKind::Variant));
        parameters.extend(self.inside(&mut frame, |this| this.take_parameters(&callable.parameters)));
        let result_type = callable.result_type.substitute(&callable.header.type_parameters, type_arguments);
        let shape = self.shape(&result_type);
        let (is_function, has_result) = (callable.kind == CallableKind::Function, callable.result_type != Type::Void);
        let promises =
            !callable.ensures.is_empty() || (has_result && !self.encoder().shapes.covers(&result_type, shape));
        let name = self.tr.names().instance(item, type_arguments);
        let library = &mut self.encoder().library;
        let chunk = library.chunk(&format!("{name}_contract"));
        let clauses = callable.requires.iter().flat_map(conjuncts).zip(1..);
        let contract = Rc::new(Contract {
            footprint,
            requires: clauses
                .map(|(clause, n)| (library.symbol(chunk, &format!("{name}_requires_{n}")), clause.span))
                .collect(),
            value: (is_function && has_result).then(|| library.symbol(chunk, &name)),
            returned: (is_function && promises).then(|| library.symbol(chunk, &format!("{name}_returned"))),
        });
        self.declared.contracts.stated.insert(key, contract.clone());
        if let Some(symbol) = &contract.value {
            self.declared.contracts.hints.insert(symbol.clone(), weakness_hint(callable));
        }
        let built = contract.clone();
        self.declared.later(frame, move |ev| ev.state_contract(callable, &built, parameters, shape));
        contract
    }

    fn state_contract(&mut self, callable: &'p Callable, contract: &Contract, parameters: Vec<Var>, shape: Shape) {
        let predicate = |name: &Symbol| Signature { name: name.clone(), parameters: parameters.clone(), result: None };
        for (clause, (name, _)) in callable.requires.iter().flat_map(conjuncts).zip(&contract.requires) {
            let (truth, steps) = self.apart(false, |this| this.truth(clause));
            self.encoder().library.define_recursively(
                &predicate(name),
                Reason::Monotone,
                demand(&steps, truth.suffices),
            );
        }
        let mut result = Value::nothing();
        if let Some(name) = &contract.value {
            let signature = Signature { result: self.encoder().result_sort(shape), ..predicate(name) };
            self.encoder().library.declare(&signature);
            self.equal_arguments(&signature, &callable.parameters);
            result = Value::new(shape, signature.applied());
        }
        if let Some(returned) = contract.returned.as_ref().map(predicate) {
            let promise = self.promised(callable, &result);
            let promise = returned.applied().implies(&self.once_settled(promise));
            let library = &mut self.encoder().library;
            library.declare(&returned);
            library.axiom(&returned.name, "ensures", Reason::Promise, returned.always(&promise));
        }
    }

    /// Equal arrays are the same argument. That is already so, but provers compare arrays only when they are told to.
    pub(super) fn equal_arguments(&mut self, signature: &Signature, parameters: &[LocalId]) {
        let (mut variables, mut others, mut alike) =
            (signature.parameters.clone(), terms(&signature.parameters), Vec::new());
        let first = others.len() - parameters.len();
        for (position, parameter) in (first..).zip(parameters) {
            let own = self.frame.locals[parameter].clone();
            if self.encoder().needs_extensionality(own.shape) {
                let (variable, other) = self.encoder().variable("other", own.shape);
                alike.push(self.encoder().equal(&own, &other));
                others[position] = variable.term();
                variables.push(variable);
            }
        }
        if !alike.is_empty() {
            let other = signature.name.apply(others);
            let congruence = Term::all(alike).implies(&signature.is(&other));
            self.encoder().library.axiom(
                &signature.name,
                "by_content",
                Reason::Extensionality,
                Term::forall_on(&variables, vec![vec![signature.applied(), other]], &congruence),
            );
        }
    }
}
