//! Calls, and the contracts around them.

use std::rc::Rc;

use super::heap::Time;
use super::membership::Scope;
use super::stmt::Flow;
use super::value::Code;
use super::{Breach, Call, Frame, Function, Machine, Outcome, Site, Stop, Value};
use wy_why_core::program::{Body, Callable, CallableId, CallableKind, Expr, ExprKind, LocalId, Node, StmtKind};
use wy_why_core::source::Span;
use wy_why_core::types::Type;

/// What a callee must know of the place that calls it.
#[derive(Clone, Copy)]
pub(super) struct Caller<'a, 'p> {
    place: Span,
    /// The calling frame and the arguments as written; absent for a call from outside the program.
    inside: Option<(&'a Frame<'p>, &'p [Expr])>,
}

impl Caller<'_, '_> {
    pub fn outside(place: Span) -> Self {
        Caller { place, inside: None }
    }

    fn start(&self) -> Time {
        self.inside.map_or(0, |(frame, _)| frame.start)
    }
}

/// What a body gave, and where.
struct Returned<'p> {
    value: Value<'p>,
    place: Span,
    source: Option<&'p Expr>,
}

impl<'p> Machine<'p> {
    pub(super) fn call_by_name(
        &mut self,
        frame: &mut Frame<'p>,
        callee: CallableId,
        type_arguments: &[Type],
        arguments: &'p [Expr],
        place: Span,
    ) -> Outcome<'p, Value<'p>> {
        let values = self.evaluate_all(frame, arguments)?;
        let type_arguments = frame.scope().close_all(type_arguments);
        self.invoke(callee, type_arguments, values, Caller { place, inside: Some((frame, arguments)) })
    }

    pub(super) fn invoke(
        &mut self,
        id: CallableId,
        type_arguments: Vec<Type>,
        arguments: Vec<Value<'p>>,
        caller: Caller<'_, 'p>,
    ) -> Outcome<'p, Value<'p>> {
        self.deeper(caller.place, |machine| machine.run_call(id, type_arguments, arguments, caller))
    }

    fn run_call(
        &mut self,
        id: CallableId,
        type_arguments: Vec<Type>,
        arguments: Vec<Value<'p>>,
        caller: Caller<'_, 'p>,
    ) -> Outcome<'p, Value<'p>> {
        let callable = &self.program[id];
        let is_method = callable.kind == CallableKind::Method;
        let start = if is_method { self.heap.tick() } else { caller.start() };
        let mut frame = Frame::new(&callable.header, type_arguments, start);
        frame.is_invariant = caller.inside.is_some_and(|(frame, _)| frame.is_invariant);
        let is_watched = is_method && self.looks_back(id);
        if is_watched {
            self.heap.watch();
        }
        let permits = self.permits.len();
        self.calls += 1;
        let result = self.check_entry(&mut frame, callable, arguments, caller).and_then(|()| {
            // The callee answers for its own body, unless that is `where` clauses.
            frame.is_invariant &= matches!(callable.body, Body::Clauses(_));
            self.run_callable(&mut frame, callable).map_err(|stop| {
                let stop = if matches!(callable.body, Body::Clauses(_)) { stop } else { stop.sealed() };
                stop.leaving(Call { callee: Some(id), from: caller.inside.map(|_| caller.place) })
            })
        });
        self.calls -= 1;
        self.permits.truncate(permits);
        if is_watched {
            self.heap.unwatch();
        }
        result
    }

    fn looks_back(&mut self, id: CallableId) -> bool {
        let program = self.program;
        *self.looks_back[id.0 as usize].get_or_insert_with(|| {
            let mut found = false;
            for root in program[id].clauses().map(Node::Expr).chain(program[id].body.nodes()) {
                root.walk(&mut |node| match node {
                    Node::Expr(Expr { kind: ExprKind::Old(_), .. }) => found = true,
                    Node::Expr(Expr { kind: ExprKind::Call { callee, .. }, .. }) => {
                        found |= program[*callee].kind == CallableKind::Variant;
                    }
                    _ => {}
                });
            }
            found
        })
    }

    #[inline(never)]
    fn check_entry(
        &mut self,
        frame: &mut Frame<'p>,
        callable: &'p Callable,
        arguments: Vec<Value<'p>>,
        caller: Caller<'_, 'p>,
    ) -> Outcome<'p, ()> {
        self.bind(frame, &callable.parameters, arguments, caller)?;
        for clause in &callable.requires {
            self.check(frame, clause, &Breach::Precondition, caller.place)?;
        }
        if let Some(clause) = &callable.modifies {
            let permit = self.permit(frame, clause)?;
            self.permits.push(permit);
        }
        Ok(())
    }

    fn bind(
        &mut self,
        frame: &mut Frame<'p>,
        parameters: &[LocalId],
        arguments: Vec<Value<'p>>,
        caller: Caller<'_, 'p>,
    ) -> Outcome<'p, ()> {
        for (index, (&parameter, value)) in parameters.iter().zip(arguments).enumerate() {
            let ty = &frame.header[parameter].ty;
            let written = caller.inside.and_then(|(frame, arguments)| Some((frame, arguments.get(index)?)));
            let is_known =
                written.is_some_and(|(from, expr)| frame.type_arguments.is_empty() && self.vouches_for(from, expr, ty));
            if !is_known {
                self.admit(&value, ty, frame.scope(), &[], written.map_or(caller.place, |(_, expr)| expr.span))?;
            }
            frame.set(parameter, value);
        }
        Ok(())
    }

    fn run_callable(&mut self, frame: &mut Frame<'p>, callable: &'p Callable) -> Outcome<'p, Value<'p>> {
        let kept = if callable.ensures.is_empty() { &[] } else { &callable.parameters[..] };
        let arguments: Vec<Value> = kept.iter().map(|&parameter| frame.local(parameter).clone()).collect();
        match self.run_body(frame, callable) {
            Ok(returned) => self.check_exit(frame, callable, arguments, returned),
            Err(Stop::Throw(thrown)) => {
                self.admit(&thrown.0, &callable.throws, frame.scope(), &[], thrown.1)?;
                Err(Stop::Throw(thrown))
            }
            Err(stop) => Err(stop),
        }
    }

    fn run_body(&mut self, frame: &mut Frame<'p>, callable: &'p Callable) -> Outcome<'p, Returned<'p>> {
        let at_end = |value| Returned { value, place: callable.header.span, source: None };
        match &callable.body {
            Body::Block(block) => Ok(match self.run_block(frame, block)? {
                Flow::Return(value, stmt) => {
                    let source = if let StmtKind::Return(source) = &stmt.kind { source.as_ref() } else { None };
                    Returned { value, place: stmt.span, source }
                }
                _ => at_end(Value::Null),
            }),
            Body::Expression(expr) => {
                self.evaluate(frame, expr).map(|value| Returned { value, place: expr.span, source: Some(expr) })
            }
            Body::Clauses(clauses) => {
                for clause in clauses {
                    if !self.test(frame, clause)? {
                        return Ok(at_end(Value::Bool(false)));
                    }
                }
                Ok(at_end(Value::Bool(true)))
            }
            Body::Native => self.run_native(frame, callable).map(at_end),
        }
    }

    #[inline(never)]
    fn check_exit(
        &mut self,
        frame: &mut Frame<'p>,
        callable: &'p Callable,
        arguments: Vec<Value<'p>>,
        Returned { value, place, source }: Returned<'p>,
    ) -> Outcome<'p, Value<'p>> {
        if !source.is_some_and(|source| self.vouches_for(frame, source, &callable.result_type)) {
            let checked =
                self.admit(&value, &callable.result_type, frame.scope(), &[], source.map_or(place, |s| s.span));
            checked.map_err(|stop| stop.during(Site { breach: Breach::Postcondition, span: place, clause: None }))?;
        }
        if callable.ensures.is_empty() {
            return Ok(value);
        }
        frame.is_invariant = false;
        callable.parameters.iter().zip(arguments).for_each(|(&parameter, argument)| frame.set(parameter, argument));
        match (&callable.results[..], &value) {
            ([result], _) => frame.set(*result, value.clone()),
            (results, Value::Tuple(items)) => {
                results.iter().zip(&**items).for_each(|(&r, item)| frame.set(r, item.clone()))
            }
            _ => {}
        }
        for clause in &callable.ensures {
            self.check(frame, clause, &Breach::Postcondition, place)?;
        }
        Ok(value)
    }

    /// Calls a function value. Arguments and result must suit the type that it is called at, as well as its own.
    #[inline(never)]
    pub(super) fn call_value(
        &mut self,
        frame: &mut Frame<'p>,
        callee: &'p Expr,
        arguments: &'p [Expr],
        call: &'p Expr,
    ) -> Outcome<'p, Value<'p>> {
        let Value::Function(function) = self.evaluate(frame, callee)? else { return Err(Stop::IllTyped(callee.span)) };
        let values = self.evaluate_all(frame, arguments)?;
        let mut shapes = match self.unfolded(callee.ty.clone()) {
            plain @ Type::Function(_) => vec![plain],
            other => self.program.shapes(&other),
        };
        let signature = match shapes.pop().filter(|_| shapes.is_empty()).map(|shape| frame.scope().close(&shape)) {
            Some(Type::Function(signature)) => Some(signature),
            _ => None,
        };
        let parameters = signature.iter().flat_map(|signature| &signature.parameters);
        for ((value, ty), written) in values.iter().zip(parameters).zip(arguments) {
            self.admit(value, ty, Scope::CLOSED, &[], written.span)?;
        }
        let result = self.apply(&function, values, Caller { place: call.span, inside: Some((frame, arguments)) })?;
        signature
            .iter()
            .try_for_each(|signature| self.admit(&result, &signature.result, Scope::CLOSED, &[], call.span))?;
        Ok(result)
    }

    fn apply(
        &mut self,
        function: &Function<'p>,
        arguments: Vec<Value<'p>>,
        caller: Caller<'_, 'p>,
    ) -> Outcome<'p, Value<'p>> {
        match &function.code {
            Code::Declared(id, origin) => {
                let result = self.invoke(*id, function.type_arguments.clone(), arguments, caller);
                result.map_err(|stop| stop.during(Site { breach: Breach::Precondition, span: *origin, clause: None }))
            }
            Code::Lambda { header, parameters, body } => self.deeper(caller.place, |machine| {
                let mut frame = Frame::new(header, function.type_arguments.clone(), caller.start());
                function.captured.iter().for_each(|(local, value)| frame.set(*local, value.clone()));
                machine.bind(&mut frame, parameters, arguments, caller)?;
                let Type::Function(signature) = &function.ty else { return Err(Stop::IllTyped(body.span)) };
                machine.calls += 1;
                let result = machine.evaluate_into(&mut frame, body, &signature.result);
                machine.calls -= 1;
                result.map_err(|stop| stop.sealed().leaving(Call { callee: None, from: Some(caller.place) }))
            }),
            Code::Constant(result) => Ok(result.clone()),
            Code::Projection(position) => arguments.into_iter().nth(*position).ok_or(Stop::IllTyped(caller.place)),
            Code::Print { ends_line } => {
                let text: String = arguments.iter().map(Value::printed).collect();
                (self.sink)(&(text + if *ends_line { "\n" } else { "" }));
                Ok(Value::Null)
            }
        }
    }
}

impl<'p> Frame<'p> {
    /// The value of a lambda, or of a reference to a declaration.
    pub(super) fn closure(&self, expr: &'p Expr) -> Option<Value<'p>> {
        let (code, type_arguments) = match &expr.kind {
            ExprKind::CallableRef { callee, type_arguments } => {
                (Code::Declared(*callee, expr.span), self.scope().close_all(type_arguments))
            }
            ExprKind::Lambda { parameters, body } => {
                (Code::Lambda { header: self.header, parameters, body }, self.type_arguments.clone())
            }
            _ => return None,
        };
        let captured = expr.free_locals().into_iter().map(|local| (local, self.local(local).clone())).collect();
        Some(Value::Function(Rc::new(Function { ty: self.scope().close(&expr.ty), code, type_arguments, captured })))
    }
}
