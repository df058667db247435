//! Turns expressions into terms, and into the steps that go with them: checks to prove, and facts that hold once
//! the expression has returned.
//!
//! The same walk serves bodies, where the steps become statements, and contracts, where they become formulas. A
//! function's contract, or a recursive property's equation, is never a fact by itself: it follows from the fact
//! that one call returned, which is known only where that call is evaluated.

mod access;
mod calls;
mod closures;
mod coercions;
mod contracts;
mod declared;
mod definitions;
mod descent;
mod expr;
mod frames;
mod heap;
mod heap_use;
mod member;
mod narrowing;
mod operators;
mod reach;
mod spellings;
mod steps;
mod tangles;
mod truth;
mod type_tests;
mod unit_state;

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

pub use contracts::Contracts;
pub use declared::Declared;
pub use descent::Level;
pub use frames::Permit;
pub use heap::{Location, State};
pub use heap_use::Layout;
pub use member::Mode;
pub use steps::*;
pub use truth::Truth;
pub use unit_state::{Descent, Slot, UnitState};
use wy_why_core::program::{Expr, ExprKind, Header, LocalId, Node};
use wy_why_core::source::Span;
use wy_why_core::types::Type;

use crate::Reason;
use crate::analysis::{Instance, acts};
use crate::encode::{Encoder, Shape, Value};
use crate::fault::Fault;
use crate::syntax::{Source, Stmt, Term, Var};
use crate::translator::Translator;

/// The shapes of cells that may be seen at another shape too. They all live in the heap of `value`s.
pub type Boxed = Rc<BTreeSet<Shape>>;

/// What the names in one declaration's expressions stand for.
#[derive(Clone)]
pub struct Frame<'p> {
    pub header: &'p Header,
    pub type_arguments: Rc<[Type]>,
    pub locals: HashMap<LocalId, Value>,
    pub now: State,
    pub old: State,
    pub boxed: Boxed,
    /// Inside the equation of a recursive definition: its cycle, and the fuel that is left.
    fuel: Option<(usize, Term)>,
    /// Whether this is a callee's contract, read at a call.
    is_callee: bool,
}

impl<'p> Frame<'p> {
    pub fn new(header: &'p Header, type_arguments: Rc<[Type]>, boxed: Boxed) -> Self {
        let (now, old) = (State::default(), State::default());
        Frame { header, type_arguments, locals: HashMap::new(), now, old, boxed, fuel: None, is_callee: false }
    }
}

pub struct Evaluator<'t, 'p> {
    pub tr: &'t mut Translator<'p>,
    declared: &'t mut Declared<'p>,
    pub frame: Frame<'p>,
    pub steps: Vec<Step>,
    /// Present in a body.
    pub unit: Option<UnitState<'p>>,
    /// Whether the steps will be statements, so that they may bind names and change the state.
    pub may_act: bool,
    /// In the midst of a multiple assignment, where something that it stored into may be outside its type.
    pub unsettled: bool,
    /// The present target, if that something may be a cell or a static, which a callee or an invariant could see.
    pub unsettled_state: Option<Span>,
    /// See [`Evaluator::by_any_spelling`].
    is_untested: bool,
}

impl<'t, 'p> Evaluator<'t, 'p> {
    pub fn new(tr: &'t mut Translator<'p>, declared: &'t mut Declared<'p>, frame: Frame<'p>) -> Self {
        Evaluator {
            tr,
            declared,
            frame,
            steps: Vec::new(),
            unit: None,
            may_act: false,
            unsettled: false,
            unsettled_state: None,
            is_untested: false,
        }
    }

    pub fn encoder(&mut self) -> &mut Encoder<'p> {
        self.tr.encoder()
    }

    /// An evaluator for a definition, which knows nothing of the present body.
    fn detached(&mut self, frame: Frame<'p>) -> Evaluator<'_, 'p> {
        Evaluator::new(self.tr, self.declared, frame)
    }

    /// A type of the frame's declaration, with the frame's type arguments put in.
    pub fn ty(&self, ty: &Type) -> Type {
        ty.substitute(&self.frame.header.type_parameters, &self.frame.type_arguments)
    }

    pub fn local_type(&self, local: LocalId) -> Type {
        self.ty(&self.frame.header[local].ty)
    }

    pub fn shape(&mut self, ty: &Type) -> Shape {
        self.encoder().shapes.of(ty)
    }

    pub fn term(&mut self, value: &Value) -> Term {
        self.encoder().term(value)
    }

    pub fn term_as(&mut self, value: &Value, shape: Shape) -> Term {
        self.encoder().term_as(value, shape)
    }

    pub fn fact(&mut self, reason: Reason, fact: Term) {
        if !fact.is(true) {
            self.steps.push(Step::Fact(reason, fact));
        }
    }

    /// A check that the language makes; left out where it compares two numerals and holds.
    pub fn check(&mut self, fault: Fault, span: Span, formula: Term) {
        if !is_evident(&formula) {
            self.steps.push(Step::Check(Check::new(fault, span, formula)));
        }
    }

    pub fn act(&mut self, stmt: Stmt) {
        self.steps.push(Step::Do(stmt));
    }

    /// Runs `inner` and gives its steps instead of taking them.
    pub fn apart<T>(&mut self, may_act: bool, inner: impl FnOnce(&mut Self) -> T) -> (T, Vec<Step>) {
        let outer = (std::mem::take(&mut self.steps), std::mem::replace(&mut self.may_act, may_act));
        let result = inner(self);
        self.may_act = outer.1;
        (result, std::mem::replace(&mut self.steps, outer.0))
    }

    pub fn under<T>(&mut self, binder: Binder, inner: impl FnOnce(&mut Self) -> T) -> T {
        let (result, steps) = self.apart(false, inner);
        if !steps.is_empty() {
            self.steps.push(Step::Within(binder, steps));
        }
        result
    }

    /// Runs `inner` on a contract or an annotation, whose calls are not the body's own.
    pub fn in_clause<T>(&mut self, inner: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.unit.as_mut().is_some_and(|unit| std::mem::replace(&mut unit.in_clause, true));
        let result = inner(self);
        self.unit.iter_mut().for_each(|unit| unit.in_clause = outer);
        result
    }

    /// Whether a run that checks nothing evaluates this too, and before the body ends.
    fn is_in_body(&self) -> bool {
        !self.frame.is_callee && self.unit.as_ref().is_some_and(|unit| !unit.in_clause)
    }

    /// Runs `inner` with the names of another declaration.
    pub fn inside<T>(&mut self, frame: &mut Frame<'p>, inner: impl FnOnce(&mut Self) -> T) -> T {
        std::mem::swap(&mut self.frame, frame);
        let result = inner(self);
        std::mem::swap(&mut self.frame, frame);
        result
    }

    /// A frame for another declaration, in the present state.
    pub fn frame_of(&self, header: &'p Header, type_arguments: Rc<[Type]>) -> Frame<'p> {
        let (now, old, boxed) = (self.frame.now.clone(), self.frame.old.clone(), self.frame.boxed.clone());
        Frame {
            header,
            type_arguments,
            locals: HashMap::new(),
            now,
            old,
            boxed,
            fuel: self.frame.fuel.clone(),
            is_callee: true,
        }
    }

    /// Gives the value a name, so that later changes of state leave it alone.
    pub fn pin(&mut self, hint: &str, value: Value) -> Value {
        let term = self.term(&value);
        if term.is_atom() { value } else { self.name(hint, &value) }
    }

    pub fn name(&mut self, hint: &str, value: &Value) -> Value {
        let term = self.term(value);
        let (variable, named) = self.encoder().variable(hint, value.shape);
        self.act(Stmt::Let(variable, Source::Term(term)));
        named.known_as(value.known.clone())
    }

    /// A new name for any value of the shape.
    pub fn arbitrary(&mut self, hint: &str, shape: Shape) -> (Var, Value) {
        let (variable, value) = self.encoder().variable(hint, shape);
        self.act(Stmt::Let(variable.clone(), Source::Any(variable.sort().clone())));
        (variable, value)
    }

    pub fn acts(&self, expr: &Expr) -> bool {
        self.unit.as_ref().is_some_and(|unit| unit.has_actions) && acts(self.tr.program(), expr)
    }

    /// Whether the expression acts, or makes a function value that may have to be proved safe in every later state.
    pub fn needs_statements(&self, expr: &Expr) -> bool {
        let mut makes = false;
        Node::Expr(expr).walk(&mut |node| {
            if let Node::Expr(made @ Expr { kind: ExprKind::Lambda { .. } | ExprKind::CallableRef { .. }, .. }) = node {
                makes |= self.reads_state(made);
            }
        });
        makes || self.acts(expr)
    }

    fn reads_state(&self, expr: &Expr) -> bool {
        !self
            .tr
            .reads_of(Instance { header: self.frame.header, arguments: &self.frame.type_arguments }, expr)
            .is_empty()
    }

    pub fn is_timeless(&self, expr: &Expr) -> bool {
        !acts(self.tr.program(), expr) && !self.reads_state(expr)
    }

    /// Evaluates left to right. WhyML's terms read the state where they stand, so each is named before a later one
    /// can change it.
    pub fn operands(&mut self, operands: impl IntoIterator<Item = &'p Expr>) -> Vec<Value> {
        self.in_turn(operands, "operand", Self::value)
    }

    fn in_turn(
        &mut self,
        operands: impl IntoIterator<Item = &'p Expr>,
        hint: &str,
        evaluate: impl Fn(&mut Self, &'p Expr) -> Value,
    ) -> Vec<Value> {
        let operands: Vec<&Expr> = operands.into_iter().collect();
        let last_action =
            if self.may_act { operands.iter().skip(1).rposition(|operand| self.acts(operand)) } else { None };
        let each = |(position, operand)| {
            let value = evaluate(self, operand);
            if last_action.is_some_and(|last| position <= last) { self.pin(hint, value) } else { value }
        };
        operands.into_iter().enumerate().map(each).collect()
    }

    pub fn pair(&mut self, left: &'p Expr, right: &'p Expr) -> (Value, Value) {
        let mut values = self.operands([left, right]);
        let right = values.remove(1);
        (values.remove(0), right)
    }

    /// Reports a construct that cannot be translated. The translation then gives no WhyML at all.
    pub fn unsupported(&mut self, span: Span, what: &str) -> Value {
        self.tr.unsupported(span, what);
        Value::nothing()
    }
}
