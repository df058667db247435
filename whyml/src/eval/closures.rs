//! Function values.
//!
//! A function value is safe on every argument of its parameters' types: that is proved where it is made, so it cannot
//! shed a precondition. A local that is only ever called is the exception, and is checked call by call.

use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

use wy_why_core::program::{CallableId, CallableKind, Expr, ExprKind, LocalId};
use wy_why_core::source::Span;
use wy_why_core::types::{FunctionType, Type};

use super::declared::symbol_in;
use super::frames::CallFootprint;
use super::{Binder, Evaluator, Frame, Step, facts};
use crate::Reason;
use crate::analysis::Item;
use crate::encode::{Kind, Known, Shape, Value};
use crate::fault::Blame;
use crate::syntax::{Condition, Signature, Source, Stmt, Symbol, Term, Var};

/// Any call of a function value: the boxed argument and result, and the arguments one by one.
struct AnyCall {
    argument: Var,
    outcome: Var,
    parameters: Vec<Value>,
}

/// The symbols of function values and comprehensions.
#[derive(Default)]
pub struct Closures {
    symbols: HashMap<Key, Symbol>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    /// A lambda or a comprehension, with its declaration's type arguments and what is known of the locals in it.
    Closed(*const Expr, Rc<[Type]>, Vec<(Shape, Option<Type>)>),
    Reference(CallableId, Vec<Type>),
}

/// The locals of one body that are only ever called, each with its lambda or declaration and with what that captured.
#[derive(Default)]
pub struct Inlined<'p>(HashMap<LocalId, (&'p Expr, HashMap<LocalId, Value>)>);

impl<'p> Inlined<'p> {
    pub fn add(&mut self, local: LocalId, source: &'p Expr, captured: HashMap<LocalId, Value>) {
        self.0.insert(local, (source, captured));
    }
}

impl<'p> Evaluator<'_, 'p> {
    fn signature_of(&mut self, ty: &Type, span: Span) -> Option<Arc<FunctionType>> {
        let mut functions = Vec::from_iter(self.tr.program().shapes(ty).iter().map(|shape| self.ty(shape)));
        functions.retain(|shape| matches!(shape, Type::Function(_)));
        functions.dedup();
        match &functions[..] {
            [Type::Function(signature)] => Some(signature.clone()),
            _ => {
                self.unsupported(span, "a function value that may have any of several types");
                None
            }
        }
    }

    /// Several arguments as one value.
    fn packed(&mut self, mut arguments: Vec<Value>) -> Term {
        let packed = match arguments.len() {
            0 => Value::new(Shape::NULL, Term::unit()),
            1 => arguments.remove(0),
            count => self.encoder().compound(Kind::Tuple(count), arguments),
        };
        self.term_as(&packed, Shape::VALUE)
    }

    fn any_call(&mut self, signature: &FunctionType) -> AnyCall {
        let ((argument, boxed), (outcome, _)) =
            (self.encoder().variable("argument", Shape::VALUE), self.encoder().variable("outcome", Shape::VALUE));
        let parts = match signature.parameters.len() {
            count @ 2.. => self
                .encoder()
                .select(&boxed, &Kind::Tuple(count))
                .map_or(Vec::new(), |(_, tuple)| self.encoder().parts(&tuple)),
            count => vec![boxed; count],
        };
        let each = |(part, ty): (&Value, &Type)| {
            let shape = self.shape(ty);
            self.encoder().convert(part, shape).known_as(ty.clone())
        };
        AnyCall { argument, outcome, parameters: parts.iter().zip(&signature.parameters).map(each).collect() }
    }

    /// States what each call of a function value that returns tells of its result.
    fn describe_calls(&mut self, closure: &Signature, call: &AnyCall, told: &Term) {
        let yields = self
            .encoder()
            .apply_known(Known::Yields, [&closure.applied(), &call.argument.term(), &call.outcome.term()]);
        let variables = [&closure.parameters[..], &[call.argument.clone(), call.outcome.clone()]].concat();
        self.encoder().library.axiom(
            &closure.name,
            "yields",
            Reason::Promise,
            Term::forall_on(&variables, vec![vec![yields.clone()]], &yields.implies(told)),
        );
    }

    /// Runs `body` on any arguments of these types, for its checks alone. If it is `timeless` it depends on no
    /// state; otherwise it runs in any later state.
    fn on_any_arguments(
        &mut self,
        parameters: &[(&str, Type)],
        timeless: bool,
        span: Span,
        body: impl FnOnce(&mut Self, Vec<Value>),
    ) {
        let each = |(name, ty): &(&str, Type)| {
            let shape = self.shape(ty);
            let (variable, value) = self.encoder().variable(name, shape);
            (variable, value.known_as(ty.clone()))
        };
        let (variables, values): (Vec<Var>, Vec<Value>) = parameters.iter().map(each).unzip();
        let run = |this: &mut Self| {
            values
                .iter()
                .zip(parameters)
                .for_each(|(value, (_, ty))| this.assume_member(Reason::Precondition, value, ty));
            body(this, values.clone());
        };
        if timeless {
            return self.under(Binder::Each { variables, guard: Term::bool(true) }, run);
        } else if !self.may_act {
            // Outside a body only the value is wanted: the checks are made where the definition is proved.
            let is_constant = self.unit.is_none()
                && self.tr.program().statics.iter().any(|s| std::ptr::eq(&s.header, self.frame.header));
            if !is_constant {
                self.unsupported(
                    span,
                    "a method value, or a function value whose type reads the state, in a clause or under a quantifier",
                );
            }
            return;
        }
        let permits = self.unit.as_mut().and_then(|unit| unit.heap.set_permits(None));
        let ((), steps) = self.apart(true, |this| {
            this.havoc_everything();
            for (variable, value) in variables.iter().zip(&values) {
                this.act(Stmt::Let(variable.clone(), Source::Any(variable.sort().clone())));
                this.assume_allocated(value, value.known.as_ref().unwrap_or(&Type::Any));
            }
            let throw = this.encoder().known(Known::Throw);
            let ((), steps) = this.apart(true, run);
            this.steps.push(Step::Catch(steps, throw, Vec::new()));
            this.raise(Known::Return);
        });
        self.unit.iter_mut().for_each(|unit| _ = unit.heap.set_permits(permits.clone()));
        self.steps.push(Step::Branch(Condition::Either, steps, Vec::new()));
    }

    /// A symbol for a lambda or a comprehension, applied to the locals that it captures. The first time, `describe`
    /// states its meaning, in a frame where the symbol's parameters stand for those locals.
    pub(super) fn closed_term(
        &mut self,
        expr: &Expr,
        word: &str,
        shape: Shape,
        describe: impl FnOnce(&mut Evaluator<'_, 'p>, &Signature),
    ) -> Value {
        let captured: Vec<(LocalId, Value)> = expr
            .free_locals()
            .into_iter()
            .filter_map(|local| Some((local, self.frame.locals.get(&local)?.clone())))
            .map(|(local, value)| (local, if self.unsettled { value.known_as(None) } else { value }))
            .collect();
        let mut frame = Frame::new(self.frame.header, self.frame.type_arguments.clone(), self.frame.boxed.clone());
        let mut parameters = Vec::new();
        for (local, value) in &captured {
            let (variable, stand_in) = self.encoder().variable(&frame.header[*local].name, value.shape);
            frame.locals.insert(*local, stand_in.known_as(value.known.clone()));
            parameters.push(variable);
        }
        let key = Key::Closed(
            expr,
            frame.type_arguments.clone(),
            captured.iter().map(|(_, value)| (value.shape, value.known.clone())).collect(),
        );
        let (signature, is_new) = symbol_in(
            (self.tr, &mut self.declared.closures.symbols),
            key,
            &format!("{}_{word}", frame.header.name),
            parameters,
            shape,
        );
        if is_new {
            self.encoder().library.declare(&signature);
            describe(&mut self.detached(frame), &signature);
        }
        let arguments: Vec<Term> = captured.iter().map(|(_, value)| self.term(value)).collect();
        Value::new(shape, signature.name.apply(arguments))
    }

    pub(super) fn lambda(&mut self, expr: &'p Expr, parameters: &'p [LocalId], body: &'p Expr) -> Value {
        let Some(signature) = self.signature_of(&expr.ty, expr.span) else { return Value::nothing() };
        let (timeless, may_throw) = (self.is_timeless(body), signature.throws != Type::Void);
        if !signature.is_method && (self.reads_state(body) || !timeless && !may_throw) {
            return self.unsupported(expr.span, "a function value that depends on the heap");
        }
        let typed: Vec<(&str, Type)> =
            parameters.iter().map(|p| (&*self.frame.header[*p].name, self.local_type(*p))).collect();
        let has_stable_type = signature.types().chain(typed.iter().map(|(_, ty)| ty)).all(|ty| self.is_stable(ty));
        self.on_any_arguments(&typed, timeless && has_stable_type, expr.span, |this, values| {
            _ = this.lambda_body(parameters, values, body, &signature.result)
        });
        let closure = self.closed_term(expr, "lambda", Shape::FUNCTION, |this, closure| {
            if timeless && signature.result != Type::Void && this.is_stable(&signature.result) {
                let call = this.any_call(&signature);
                let (result, steps) = this.apart(false, |this| {
                    this.lambda_body(parameters, call.parameters.clone(), body, &signature.result)
                });
                let told = facts(&steps).and(&call.outcome.term().equals(&this.term_as(&result, Shape::VALUE)));
                this.describe_calls(closure, &call, &told);
            }
        });
        closure.known_as(Type::Function(signature))
    }

    fn lambda_body(&mut self, parameters: &[LocalId], arguments: Vec<Value>, body: &'p Expr, result: &Type) -> Value {
        self.frame.locals.extend(parameters.iter().copied().zip(arguments));
        let value = self.value(body);
        if *result == Type::Void { Value::nothing() } else { self.arrive(value, result, &Blame::result(body.span)) }
    }

    pub(super) fn reference_to(&mut self, id: CallableId, type_arguments: &[Type], expr: &Expr) -> Value {
        let Some(signature) = self.signature_of(&expr.ty, expr.span) else { return Value::nothing() };
        let callable = &self.tr.program()[id];
        let type_arguments: Rc<[Type]> = type_arguments.iter().map(|ty| self.ty(ty)).collect();
        let timeless = self.tr.reads().of_item(Item::Callable(id), &type_arguments).is_empty();
        let is_pure = callable.kind != CallableKind::Method;
        if is_pure && !timeless {
            return self.unsupported(expr.span, "a function value that depends on the heap");
        }
        self.tr.note_use(id, &type_arguments, expr.span);
        let typed: Vec<(&str, Type)> =
            callable.parameters.iter().map(|p| &*callable.header[*p].name).zip(signature.parameters.clone()).collect();
        self.on_any_arguments(&typed, timeless, expr.span, |this, values| match callable.kind {
            CallableKind::Property => _ = this.invoke(id, type_arguments.clone(), values, expr.span),
            _ => _ = this.enter(id, type_arguments.clone(), values, expr.span),
        });
        let name = format!("{}_as_value", self.tr.names().instance(Item::Callable(id), &type_arguments));
        let (closure, is_new) = symbol_in(
            (self.tr, &mut self.declared.closures.symbols),
            Key::Reference(id, type_arguments.to_vec()),
            &name,
            Vec::new(),
            Shape::FUNCTION,
        );
        if is_new {
            self.encoder().library.declare(&closure);
            let frame = Frame::new(&callable.header, type_arguments, self.frame.boxed.clone());
            self.detached(frame).describe_declaration(id, &closure, &signature, expr.span);
        }
        Value::new(Shape::FUNCTION, closure.applied()).known_as(Type::Function(signature))
    }

    /// A function's value keeps its contract; a method's keeps the postcondition if that says nothing of the state.
    fn describe_declaration(&mut self, id: CallableId, closure: &Signature, signature: &FunctionType, span: Span) {
        let callable = &self.tr.program()[id];
        let call = self.any_call(signature);
        let told = if callable.kind != CallableKind::Method && callable.throws == Type::Void {
            let type_arguments = self.frame.type_arguments.clone();
            let (result, steps) =
                self.apart(false, |this| this.invoke(id, type_arguments, call.parameters.clone(), span));
            let is_result = (signature.result != Type::Void)
                .then(|| call.outcome.term().equals(&self.term_as(&result, Shape::VALUE)));
            Term::all([facts(&steps)].into_iter().chain(is_result))
        } else if callable.ensures.iter().all(|clause| self.is_timeless(clause)) && self.is_stable(&signature.result) {
            self.frame.locals.extend(callable.parameters.iter().copied().zip(call.parameters.clone()));
            let shape = self.shape(&signature.result);
            let result = self.encoder().convert(&Value::new(Shape::VALUE, call.outcome.term()), shape);
            let promise = self.promised(callable, &result);
            self.once_settled(promise)
        } else {
            return;
        };
        self.describe_calls(closure, &call, &told);
    }

    /// The result of a call that returned `outcome`.
    fn yielded(&mut self, closure: &Term, argument: &Term, outcome: &Term, ty: &Type) -> Value {
        let yields = self.encoder().apply_known(Known::Yields, [closure, argument, outcome]);
        self.fact(Reason::Returned, yields);
        if *ty == Type::Void {
            return Value::nothing();
        }
        let (boxed, shape) = (Value::new(Shape::VALUE, outcome.clone()), self.shape(ty));
        let result = self.encoder().convert(&boxed, shape);
        let unboxed_whole = self.term_as(&result, Shape::VALUE).equals(outcome);
        self.fact(Reason::Typed, unboxed_whole);
        self.assume_member(Reason::Promise, &result, ty);
        result.known_as(ty.clone())
    }

    pub(super) fn apply(&mut self, callee: &'p Expr, arguments: &'p [Expr], span: Span) -> Value {
        let Some(signature) = self.signature_of(&callee.ty, span) else { return Value::nothing() };
        if let Some(what) = self.bar_to_call(signature.is_method, &signature.throws) {
            return self.unsupported(span, what);
        }
        if let ExprKind::Local(local) = callee.kind
            && let Some((source, captured)) = self
                .unit
                .as_ref()
                .filter(|_| !self.frame.is_callee)
                .and_then(|unit| unit.inlined.0.get(&local).cloned())
        {
            let arguments = self.arguments(arguments, span);
            return self.apply_known_value(source, captured, arguments, &signature, span);
        }
        let mut function = self.value(callee);
        if self.may_act && (signature.is_method || arguments.iter().any(|argument| self.acts(argument))) {
            function = self.pin("callee", function);
        }
        let function = self.arrive(function, &Type::Function(signature.clone()), &Blame::value(callee.span));
        let arguments = self.arguments(arguments, span);
        let each = |(value, ty)| self.arrive(value, ty, &Blame::argument(span));
        let arguments: Vec<Value> = arguments.into_iter().zip(&signature.parameters).map(each).collect();
        let (closure, mut argument) = (self.term(&function), self.packed(arguments));
        if !signature.is_method {
            self.may_throw(&signature.throws);
            let outcome = self.encoder().apply_known(Known::Apply, [&closure, &argument]);
            return self.yielded(&closure, &argument, &outcome, &signature.result);
        }
        let has_result = signature.result != Type::Void;
        if has_result {
            let pinned = self.pin("argument", Value::new(Shape::VALUE, argument));
            argument = self.term(&pinned);
        }
        let footprint = CallFootprint::unknown();
        self.check_call_is_permitted(&footprint, span);
        self.havoc(&footprint);
        self.may_throw(&signature.throws);
        if !has_result {
            return Value::nothing();
        }
        let (outcome, _) = self.arbitrary("outcome", Shape::VALUE);
        let result = self.yielded(&closure, &argument, &outcome.term(), &signature.result);
        self.assume_allocated(&result, &signature.result);
        result
    }

    fn apply_known_value(
        &mut self,
        source: &'p Expr,
        captured: HashMap<LocalId, Value>,
        arguments: Vec<Value>,
        declared: &FunctionType,
        span: Span,
    ) -> Value {
        let each = |(value, ty)| self.arrive(value, ty, &Blame::argument(span));
        let arguments: Vec<Value> = arguments.into_iter().zip(&declared.parameters).map(each).collect();
        let result = match &source.kind {
            ExprKind::CallableRef { callee, type_arguments } => {
                self.invoke(*callee, type_arguments.iter().map(|ty| self.ty(ty)).collect(), arguments, span)
            }
            ExprKind::Lambda { parameters, body } => {
                let Some(own) = self.signature_of(&source.ty, source.span) else { return Value::nothing() };
                let mut frame = Frame { locals: captured, ..self.frame.clone() };
                self.inside(&mut frame, |this| {
                    let each = |(value, parameter): (Value, &LocalId)| {
                        let value = this.arrive(value, &this.local_type(*parameter), &Blame::argument(span));
                        if this.may_act { this.pin("argument", value) } else { value }
                    };
                    let arguments = arguments.into_iter().zip(parameters).map(each).collect();
                    this.lambda_body(parameters, arguments, body, &own.result)
                })
            }
            _ => self.unsupported(span, "this call"),
        };
        if declared.result == Type::Void { result } else { self.arrive(result, &declared.result, &Blame::value(span)) }
    }
}
