//! Calls of declarations.

use std::rc::Rc;

use wy_why_core::program::{Callable, CallableId, CallableKind, Expr};
use wy_why_core::source::Span;
use wy_why_core::types::Type;

use super::contracts::Contract;
use super::contracts::weakness_hint;
use super::{Check, Evaluator, Frame, Step};
use crate::Reason;
use crate::encode::{Known, Shape, Shapes, Value};
use crate::fault::{Blame, Fault};
use crate::syntax::{Condition, Source, Stmt, Term};

impl<'p> Evaluator<'_, 'p> {
    pub(super) fn call(
        &mut self,
        callee: CallableId,
        type_arguments: &[Type],
        arguments: &'p [Expr],
        span: Span,
    ) -> Value {
        let type_arguments = type_arguments.iter().map(|ty| self.ty(ty)).collect();
        let arguments = self.arguments(arguments, span);
        self.invoke(callee, type_arguments, arguments, span)
    }

    pub(super) fn arguments(&mut self, arguments: &'p [Expr], call: Span) -> Vec<Value> {
        self.in_turn(arguments, "argument", |this, argument| this.value_for(argument, &Blame::argument(call)))
    }

    pub(super) fn invoke(
        &mut self,
        id: CallableId,
        type_arguments: Rc<[Type]>,
        arguments: Vec<Value>,
        span: Span,
    ) -> Value {
        let callable = &self.tr.program()[id];
        if Shapes::are_too_large(&type_arguments) {
            return self.unsupported(span, "a recursion in which type arguments keep growing");
        } else if let Some(what) = self.bar_to_call(callable.kind == CallableKind::Method, &callable.throws) {
            return self.unsupported(span, what);
        }
        self.tr.note_use(id, &type_arguments, span);
        let (mut frame, contract, terms) = self.enter(id, type_arguments.clone(), arguments, span);
        self.check_descent(id, &mut frame, span);
        let result = match callable.kind {
            CallableKind::Method => return self.method_effects(id, &mut frame, span),
            CallableKind::Function => self.function_result(callable, &mut frame, &contract, terms),
            CallableKind::Property | CallableKind::Variant => {
                self.property_value(id, type_arguments, terms[contract.footprint.len()..].to_vec(), span)
            }
        };
        self.with_promise(callable, &mut frame, result)
    }

    /// Why such a call cannot be translated here, if it cannot.
    pub(super) fn bar_to_call(&self, is_method: bool, throws: &Type) -> Option<&'static str> {
        if (is_method || *throws != Type::Void) && !self.may_act {
            Some("a call that may change the state or throw, in a clause or under a quantifier")
        } else if self.unsettled_state.is_some() {
            Some("a call in a later target of a multiple assignment that stores into constrained state")
        } else if self.unsettled && *throws != Type::Void {
            Some(
                "a call that may throw, in a later target of a multiple assignment that stores into a constrained variable",
            )
        } else {
            None
        }
    }

    /// Checks the arguments and the precondition. Gives the callee's frame, its contract, and the arguments of the
    /// contract's symbols.
    pub(super) fn enter(
        &mut self,
        id: CallableId,
        type_arguments: Rc<[Type]>,
        arguments: Vec<Value>,
        span: Span,
    ) -> (Frame<'p>, Rc<Contract>, Vec<Term>) {
        let callable = &self.tr.program()[id];
        let contract = self.contract(id, &type_arguments);
        let mut frame = self.frame_of(&callable.header, type_arguments);
        let mut terms = self.state_arguments(&contract.footprint);
        for (parameter, argument) in callable.parameters.iter().zip(arguments) {
            let local = &callable.header[*parameter];
            let ty = local.ty.substitute(&callable.header.type_parameters, &frame.type_arguments);
            // The Whiley compiler counts a property's parameter types as type invariants, and not as its precondition.
            let is_property = matches!(callable.kind, CallableKind::Property | CallableKind::Variant);
            let mut value =
                self.arrive(argument, &ty, &if is_property { Blame::value(span) } else { Blame::argument(span) });
            if self.may_act && (callable.kind == CallableKind::Method || callable.throws != Type::Void) {
                value = self.pin(&local.name, value);
            }
            terms.push(self.term(&value));
            frame.locals.insert(*parameter, value);
        }
        for (predicate, clause) in &contract.requires {
            let check =
                Check::new(Fault::Precondition(callable.header.name.to_string()), span, predicate.apply(terms.clone()));
            self.steps.push(Step::Check(Check { clause: Some(*clause), ..check }));
        }
        (frame, contract, terms)
    }

    fn function_result(
        &mut self,
        callable: &Callable,
        frame: &mut Frame<'p>,
        contract: &Contract,
        terms: Vec<Term>,
    ) -> Value {
        let (result_type, throws) =
            self.inside(frame, |this| (this.ty(&callable.result_type), this.ty(&callable.throws)));
        self.may_throw(&throws);
        if let Some(returned) = &contract.returned {
            self.fact(Reason::Returned, returned.apply(terms.clone()));
        }
        contract
            .value
            .as_ref()
            .map_or_else(Value::nothing, |symbol| Value::new(self.shape(&result_type), symbol.apply(terms)))
    }

    /// In a function's own body: that a call on the same arguments has this same result.
    pub fn assume_own_result(&mut self, id: CallableId, result: &Value) {
        let contract = self.contract(id, &self.frame.type_arguments.clone());
        let Some(symbol) = &contract.value else { return };
        let mut terms = self.state_arguments(&contract.footprint);
        for parameter in &self.tr.program()[id].parameters {
            terms.push(self.term(&self.frame.locals[parameter].clone()));
        }
        let is_result = symbol.apply(terms).equals(&self.term(result));
        self.fact(Reason::Determinism, is_result);
    }

    fn method_effects(&mut self, id: CallableId, frame: &mut Frame<'p>, span: Span) -> Value {
        let callable = &self.tr.program()[id];
        let footprint = self.method_footprint(id, frame);
        self.check_call_is_permitted(&footprint, span);
        frame.old = self.havoc(&footprint);
        let (result_type, throws) =
            self.inside(frame, |this| (this.ty(&callable.result_type), this.ty(&callable.throws)));
        self.may_throw(&throws);
        let mut result = Value::nothing();
        if result_type != Type::Void {
            let shape = self.shape(&result_type);
            let (variable, value) = self.arbitrary(&format!("{}_result", callable.header.name), shape);
            self.steps.push(Step::Doubt(variable, weakness_hint(callable)));
            self.assume_allocated(&value, &result_type);
            result = value;
        }
        for slot in self.unit.iter().flat_map(|unit| unit.heap.slots().values()).cloned().collect::<Vec<_>>() {
            self.steps.push(Step::Doubt(slot.variable, weakness_hint(callable)));
        }
        let promise = self.inside(frame, |this| this.promised(callable, &result));
        self.fact(Reason::Promise, promise);
        result.known_as(result_type)
    }

    /// Lets control go to the nearest handler instead, with any value of the type.
    pub(super) fn may_throw(&mut self, throws: &Type) {
        if *throws == Type::Void {
            return;
        }
        let ((), throwing) = self.apart(true, |this| {
            let shape = this.shape(throws);
            let (_, exception) = this.arbitrary("exception", shape);
            this.by_any_spelling(throws, |this| this.assume_member(Reason::Promise, &exception, throws));
            this.throw(&exception);
        });
        self.steps.push(Step::Branch(Condition::Either, throwing, Vec::new()));
    }

    pub fn throw(&mut self, exception: &Value) {
        let boxed = self.term_as(exception, Shape::VALUE);
        if let Some(slot) = self.unit.as_ref().and_then(|unit| unit.thrown.clone()) {
            self.act(slot.store(Source::Term(boxed)));
        }
        self.raise(Known::Throw);
    }

    pub fn raise(&mut self, exception: Known) {
        let exception = self.encoder().known(exception);
        self.act(Stmt::Raise(exception));
    }
}
