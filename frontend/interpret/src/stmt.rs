//! Statements.

use super::expr::Items;
use super::kept::Kept;
use super::{Breach, Fault, Frame, Machine, Outcome, Stop, Value};
use wy_why_core::program::{Domain, Expr, LabelId, LocalId, Loop, LoopKind, Stmt, StmtKind};
use wy_why_core::source::Span;

/// Where control goes after a statement.
pub(super) enum Flow<'p> {
    Next,
    Break,
    Continue,
    Leave(LabelId),
    /// With the `return` statement.
    Return(Value<'p>, &'p Stmt),
}

impl<'p> Machine<'p> {
    pub(super) fn run_block(&mut self, frame: &mut Frame<'p>, block: &'p [Stmt]) -> Outcome<'p, Flow<'p>> {
        for stmt in block {
            match self.run(frame, stmt)? {
                Flow::Next => {}
                jump => return Ok(jump),
            }
        }
        Ok(Flow::Next)
    }

    fn run(&mut self, frame: &mut Frame<'p>, stmt: &'p Stmt) -> Outcome<'p, Flow<'p>> {
        let done = match &stmt.kind {
            StmtKind::If { condition, then, otherwise } => {
                let branch = if self.test(frame, condition)? { then } else { otherwise };
                return self.run_block(frame, branch);
            }
            StmtKind::Loop(the_loop) => return self.run_loop(frame, the_loop, stmt.span),
            StmtKind::Labelled(label, body) => {
                let is_caught = |flow: &Flow| matches!(flow, Flow::Leave(left) if left == label);
                return self.run_block(frame, body).map(|flow| if is_caught(&flow) { Flow::Next } else { flow });
            }
            StmtKind::Try { body, handlers } => return self.run_try(frame, body, handlers),
            StmtKind::Break => return Ok(Flow::Break),
            StmtKind::Continue => return Ok(Flow::Continue),
            StmtKind::Leave(label) => return Ok(Flow::Leave(*label)),
            StmtKind::Return(None) => return Ok(Flow::Return(Value::Null, stmt)),
            StmtKind::Return(Some(value)) => return self.evaluate(frame, value).map(|value| Flow::Return(value, stmt)),
            StmtKind::Declare(_, None) => Ok(()),
            StmtKind::Declare(local, Some(value)) => self.declare(frame, *local, value),
            StmtKind::Assign(pairs) => self.assign(frame, pairs),
            StmtKind::Evaluate(expr) => self.evaluate(frame, expr).map(Kept).map(drop),
            StmtKind::Assert(condition) => self.check(frame, condition, &Breach::Assertion, condition.span),
            StmtKind::Assume(condition) => self.check(frame, condition, &Breach::Assumption, condition.span),
            StmtKind::Fail => Err(Fault::new(Breach::Fail, stmt.span).into()),
            StmtKind::Debug(text) => self.debug(frame, text),
            StmtKind::Throw(value) => {
                self.evaluate(frame, value).and_then(|v| Err(Stop::Throw(Box::new((v, stmt.span)))))
            }
        };
        done.map(|()| Flow::Next)
    }

    fn debug(&mut self, frame: &mut Frame<'p>, text: &'p Expr) -> Outcome<'p, ()> {
        let text = match self.evaluate(frame, text)? {
            Value::Array(codes) => {
                codes.iter().map(|code| code.as_char().unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
            }
            other => other.printed(),
        };
        (self.sink)(&text);
        Ok(())
    }

    #[inline(never)]
    fn run_try(
        &mut self,
        frame: &mut Frame<'p>,
        body: &'p [Stmt],
        handlers: &'p [(LocalId, Vec<Stmt>)],
    ) -> Outcome<'p, Flow<'p>> {
        let thrown = match self.run_block(frame, body) {
            Err(Stop::Throw(thrown)) => thrown,
            other => return other,
        };
        for (local, handler) in handlers {
            if self.belongs(&thrown.0, &frame.header[*local].ty, frame.scope(), thrown.1)? {
                frame.set(*local, thrown.0);
                return self.run_block(frame, handler);
            }
        }
        Err(Stop::Throw(thrown))
    }

    #[inline(never)]
    fn run_loop(&mut self, frame: &mut Frame<'p>, the_loop: &'p Loop, place: Span) -> Outcome<'p, Flow<'p>> {
        let mut items = match &the_loop.kind {
            LoopKind::For(_, domain) => self.domain(frame, domain)?,
            _ => Items::Listed(Vec::new().into_iter()),
        };
        let mut skips_head = matches!(the_loop.kind, LoopKind::DoWhile(_));
        let mut breach = Breach::LoopEntry;
        loop {
            self.spend(1, place)?;
            if !std::mem::take(&mut skips_head) {
                let breach = std::mem::replace(&mut breach, Breach::LoopPass);
                if !self.run_head(frame, the_loop, &mut items, &breach)? {
                    return Ok(Flow::Next);
                }
            }
            match self.run_block(frame, &the_loop.body)? {
                Flow::Next | Flow::Continue => {}
                Flow::Break => return Ok(Flow::Next),
                jump => return Ok(jump),
            }
        }
    }

    /// Checks the invariants, and says whether there is another pass.
    fn run_head(
        &mut self,
        frame: &mut Frame<'p>,
        the_loop: &'p Loop,
        items: &mut Items<'p>,
        breach: &Breach,
    ) -> Outcome<'p, bool> {
        if let (LoopKind::For(variable, Domain::Range { .. }), Items::Range { next, .. }) = (&the_loop.kind, &*items) {
            frame.set(*variable, Value::Int(next.clone()));
        }
        for invariant in &the_loop.invariants {
            self.check(frame, invariant, breach, invariant.span)?;
        }
        match &the_loop.kind {
            LoopKind::While(condition) | LoopKind::DoWhile(condition) => self.test(frame, condition),
            LoopKind::For(variable, _) => {
                let Some(item) = items.next() else { return Ok(false) };
                let local = &frame.header[*variable];
                self.admit(&item, &local.ty, frame.scope(), &[], local.span)?;
                frame.set(*variable, item);
                Ok(true)
            }
        }
    }
}
