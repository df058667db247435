//! Statements, but for assignments and loops.

use wy_why_core::program::{Expr, LocalId, Stmt, StmtKind};
use wy_why_core::source::Span;
use wy_why_core::stack::with_room;
use wy_why_core::types::Type;

use super::BodyBuilder;
use super::render::raises;
use crate::Reason;
use crate::analysis::conjuncts;
use crate::encode::{Kind, Known, Shape, Value};
use crate::eval::{Assumed, Check, Mode, Step};
use crate::fault::{Blame, Fault};
use crate::syntax::{self, Source, Term};
use crate::{Assumption, AssumptionKind};

impl<'p> BodyBuilder<'_, 'p> {
    pub(super) fn block(&mut self, block: &'p [Stmt]) {
        with_room(|| block.iter().for_each(|stmt| self.statement(stmt)));
    }

    fn statement(&mut self, stmt: &'p Stmt) {
        match &stmt.kind {
            StmtKind::Declare(local, Some(value)) => self.initialise(*local, value),
            StmtKind::Declare(local, None) => self.declare(*local, None),
            StmtKind::Assign(pairs) => self.assign(pairs),
            StmtKind::Evaluate(expr) | StmtKind::Debug(expr) => _ = self.ev.value(expr),
            StmtKind::If { condition, then, otherwise } => {
                let test = self.ev.condition(condition);
                let (then, otherwise) =
                    (self.nested(|this| this.block(then)), self.nested(|this| this.block(otherwise)));
                let branch = Step::Branch(self.ev.holds(test), then, otherwise);
                self.branch(stmt, branch);
            }
            StmtKind::Loop(the_loop) => self.repeat(the_loop, stmt.span),
            StmtKind::Break => self.ev.raise(Known::Break),
            StmtKind::Continue => self.ev.raise(Known::Continue),
            StmtKind::Labelled(label, block) => {
                let (exception, steps) = (self.label(*label), self.nested(|this| this.block(block)));
                self.catching(steps, exception);
            }
            StmtKind::Leave(label) => {
                let exception = self.label(*label);
                self.ev.act(syntax::Stmt::Raise(exception));
            }
            StmtKind::Return(value) => self.return_(value.as_ref(), stmt.span),
            StmtKind::Assert(condition) => {
                for conjunct in conjuncts(condition) {
                    let truth = self.ev.truth(conjunct);
                    self.ev.prove(&truth, Fault::Assertion, conjunct.span, None);
                }
            }
            StmtKind::Assume(condition) => self.assume(condition, stmt.span),
            StmtKind::Fail => self.ev.steps.push(Step::Check(Check::new(Fault::Fail, stmt.span, Term::bool(false)))),
            StmtKind::Throw(exception) => {
                let value = self.ev.value(exception);
                self.ev.throw(&value);
            }
            StmtKind::Try { body, handlers } => self.try_(body, handlers),
        }
    }

    /// Takes steps that may leave early by the exception.
    pub(super) fn catching(&mut self, steps: Vec<Step>, exception: syntax::Symbol) {
        if raises(&steps, &exception) {
            self.ev.steps.push(Step::Catch(steps, exception, Vec::new()));
        } else {
            self.ev.steps.extend(steps);
        }
    }

    fn initialise(&mut self, local: LocalId, expr: &'p Expr) {
        // A type's invariant asks for the value itself.
        if self.confined.called.contains(&local)
            && self.ev.tr.is_subtype(&self.ev.ty(&expr.ty), &self.ev.local_type(local))
        {
            let mut captured = self.ev.frame.locals.clone();
            for free in expr.free_locals() {
                if let Some(value) = captured.get_mut(&free) {
                    *value = self.ev.pin(&self.ev.frame.header[free].name, value.clone());
                }
            }
            self.unit().inlined.add(local, expr, captured);
            return;
        }
        let value = self.ev.value(expr);
        self.receive(local, value, expr.span);
        if expr.free_locals().is_disjoint(&self.assigned) && self.ev.is_timeless(expr) {
            self.initial.insert(local, expr);
        }
        if self.confined.cells.contains(&local) {
            let value = self.ev.frame.locals[&local].clone();
            let address = self.ev.encoder().select(&value, &Kind::Reference).map(|(_, address)| self.ev.term(&address));
            address.into_iter().for_each(|address| self.unit().heap.add_private_cell(address));
        }
    }

    /// Declares a local with a value that has yet to be checked against its type.
    pub(super) fn receive(&mut self, local: LocalId, value: Value, span: Span) {
        let value = self.ev.arrive(value, &self.ev.local_type(local), &Blame::value(span));
        self.declare(local, Some(value));
    }

    /// A local that is never assigned is a plain name.
    pub(super) fn declare(&mut self, local: LocalId, value: Option<Value>) {
        let (name, ty) = (&self.ev.frame.header[local].name, self.ev.local_type(local));
        let shape = self.ev.shape(&ty);
        let bound = match value {
            Some(value) if !self.assigned.contains(&local) => self.ev.name(name, &value),
            _ => {
                let sort = self.ev.encoder().sort(shape);
                let slot = self.ev.slot(name, &sort);
                self.unset.extend(value.is_none().then_some(local));
                let first = value.map_or(Source::Any(sort), |value| Source::Term(self.ev.term(&value)));
                self.ev.act(slot.declare(first));
                self.variables.insert(local, slot.clone());
                Value::new(shape, slot.read())
            }
        };
        self.ev.frame.locals.insert(local, bound.known_as(ty));
    }

    fn return_(&mut self, value: Option<&'p Expr>, span: Span) {
        let result = value.map(|value| self.ev.value_for(value, &Blame::result(span)));
        if result.is_none() && self.callable.is_some_and(|(_, callable)| callable.result_type != Type::Void) {
            self.ev.steps.push(Step::Check(Check::new(Fault::MissingReturn, span, Term::bool(false))));
        }
        self.leave(result, span);
        self.ev.raise(Known::Return);
    }

    fn assume(&mut self, condition: &'p Expr, span: Span) {
        self.ev.steps.push(Step::Assumed(Assumed::BeforeStatement, span));
        for conjunct in conjuncts(condition) {
            let truth = self.ev.truth(conjunct);
            self.ev.fact(Reason::Assumed, truth.holds);
        }
        self.ev.steps.push(Step::Assumed(Assumed::Statement, span));
        self.notes.assumptions.push(Assumption {
            span,
            kind: AssumptionKind::Assume,
            message: "assumed, not proved".into(),
        });
    }

    fn try_(&mut self, body: &'p [Stmt], handlers: &'p [(LocalId, Vec<Stmt>)]) {
        let steps = self.nested(|this| this.block(body));
        let throw = self.ev.encoder().known(Known::Throw);
        if !raises(&steps, &throw) {
            return self.ev.steps.extend(steps);
        }
        let handling = self.nested(|this| this.handle(handlers));
        self.ev.steps.push(Step::Catch(steps, throw, handling));
    }

    fn handle(&mut self, handlers: &'p [(LocalId, Vec<Stmt>)]) {
        let (Some(((local, block), rest)), Some(slot)) = (handlers.split_first(), self.unit().thrown.clone()) else {
            return self.ev.raise(Known::Throw);
        };
        let exception = Value::new(Shape::VALUE, slot.read());
        let matches = self.ev.member(&exception, &self.ev.local_type(*local), Mode::Tested);
        let test = self.ev.settle(&matches);
        let caught = self.nested(|this| {
            this.receive(*local, exception, this.ev.frame.header[*local].span);
            this.block(block);
        });
        let (passed_on, condition) = (self.nested(|this| this.handle(rest)), self.ev.holds(test));
        self.ev.steps.push(Step::Branch(condition, caught, passed_on));
    }
}
