//! Runs the core program with every contract checked.
//!
//! This crate does no input or output: what a program prints goes to a sink.

mod call;
mod constraints;
mod convert;
mod expr;
mod fault;
mod heap;
mod integer;
mod kept;
mod membership;
mod natives;
mod operators;
mod order;
mod show;
mod stmt;
mod store;
mod value;

use std::rc::Rc;

use constraints::Constraints;
pub use fault::{Breach, Call, Fault, Site, Stop};
pub use heap::CellId;
use heap::{Heap, Time};
pub use integer::Integer;
use kept::Kept;
use membership::Scope;
pub use value::{Function, Value};

use wy_why_core::program::graph::Graph;
use wy_why_core::program::{CallableId, Header, LocalId, Program, StaticId};
use wy_why_core::source::Span;
use wy_why_core::stack;
use wy_why_core::types::Type;

/// The most items in one collection, and the most bytes in one integer.
const MAX_SIZE: usize = 1 << 26;

/// No limit on steps.
pub const UNLIMITED: u64 = u64::MAX;

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Roughly, the expressions that one call from outside may evaluate.
    pub steps: u64,
    /// How deep calls may nest.
    pub calls: usize,
    /// How much stack a run may use. It is added as needed, so the calling thread need not have it.
    pub stack_bytes: usize,
}

type Outcome<'p, T> = Result<T, Stop<'p>>;

/// The state of one run. A clone goes on from the same state, and shares the sink.
#[derive(Clone)]
pub struct Machine<'p> {
    program: &'p Program,
    limits: Limits,
    sink: Rc<dyn Fn(&str) + 'p>,
    constraints: Rc<Constraints>,
    /// For each callable, once it has been called: whether it looks back at the state in which it started.
    looks_back: Vec<Option<bool>>,
    heap: Heap<'p>,
    statics: Vec<Option<CellId>>,
    /// Set while the operand of an `old` runs.
    past: Option<Time>,
    /// The `modifies` clauses of the calls under way.
    permits: Vec<store::Permit>,
    steps_left: u64,
    calls: usize,
    /// Where the run came onto the present piece of stack, and how much it had used of earlier ones.
    stack_base: usize,
    stack_spent: usize,
}

/// The variables of one declaration while it runs.
struct Frame<'p> {
    header: &'p Header,
    type_arguments: Vec<Type>,
    locals: Vec<Kept<'p>>,
    /// The moment that `old` and `fresh` speak of.
    start: Time,
    /// In a type's invariant a quantifier must be defined on its whole range, so it may not stop early.
    is_invariant: bool,
}

impl<'p> Frame<'p> {
    fn new(header: &'p Header, type_arguments: Vec<Type>, start: Time) -> Self {
        Frame {
            header,
            type_arguments,
            locals: vec![Kept(Value::Null); header.locals.len()],
            start,
            is_invariant: false,
        }
    }

    fn scope(&self) -> Scope<'_> {
        Scope { parameters: &self.header.type_parameters, arguments: &self.type_arguments }
    }

    fn local(&self, local: LocalId) -> &Value<'p> {
        &self.locals[local.0 as usize].0
    }

    #[inline]
    fn set(&mut self, local: LocalId, value: Value<'p>) {
        self.locals[local.0 as usize] = Kept(value);
    }
}

impl<'p> Machine<'p> {
    /// Initialises the statics. What the program prints goes to `sink`.
    pub fn new(program: &'p Program, limits: Limits, sink: impl Fn(&str) + 'p) -> Self {
        stack::with_room(|| Machine::initialised(program, limits, Rc::new(sink)))
    }

    fn initialised(program: &'p Program, limits: Limits, sink: Rc<dyn Fn(&str) + 'p>) -> Self {
        let mut machine = Machine {
            program,
            limits,
            sink,
            constraints: Rc::new(Constraints::new(program)),
            looks_back: vec![None; program.callables.len()],
            heap: Heap::default(),
            statics: vec![None; program.statics.len()],
            past: None,
            permits: Vec::new(),
            steps_left: 0,
            calls: 0,
            stack_base: 0,
            stack_spent: 0,
        };
        // No initialiser starts in the midst of another, whose proof knows nothing of its effects.
        let order = if program.statics.len() > 1 {
            Graph::new(program).statics_in_order()
        } else {
            program.static_ids().collect()
        };
        for id in order {
            // An initialiser that fails will fail again, and be reported, if the static is ever used.
            drop(machine.read_static(id));
        }
        machine
    }

    /// Calls a declaration from outside the program. A procedure gives `null`.
    pub fn call(
        &mut self,
        id: CallableId,
        type_arguments: Vec<Type>,
        arguments: Vec<Value<'p>>,
    ) -> Outcome<'p, Value<'p>> {
        self.enter();
        self.invoke(id, type_arguments, arguments, call::Caller::outside(self.program[id].header.span))
    }

    pub fn read_static(&mut self, id: StaticId) -> Outcome<'p, Value<'p>> {
        self.enter();
        let cell = self.static_cell(id)?;
        Ok(self.heap.read(cell, None).clone())
    }

    /// The caller sees to it that the value belongs to the static's type.
    pub fn write_static(&mut self, id: StaticId, value: Value<'p>) {
        self.statics[id.0 as usize] = Some(self.heap.allocate(self.program[id].ty.clone(), value));
    }

    /// The caller sees to it that the value belongs to the cell's type.
    pub fn allocate(&mut self, ty: Type, value: Value<'p>) -> CellId {
        self.heap.allocate(ty, value)
    }

    /// Whether a value belongs to a type without variables, invariants included. `place` is blamed for a limit.
    pub fn is(&mut self, value: &Value<'p>, ty: &Type, place: Span) -> Outcome<'p, bool> {
        self.enter();
        self.belongs(value, ty, Scope::CLOSED, place)
    }

    pub fn set_step_limit(&mut self, steps: u64) {
        (self.limits.steps, self.steps_left) = (steps, steps);
    }

    /// The steps that the last call from outside took.
    pub fn steps_taken(&self) -> u64 {
        self.limits.steps - self.steps_left
    }

    fn enter(&mut self) {
        self.steps_left = self.limits.steps;
        self.stack_base = stack_position();
    }

    fn spend(&mut self, steps: usize, place: Span) -> Outcome<'p, ()> {
        let left = self.steps_left.checked_sub(steps as u64);
        self.steps_left = left.unwrap_or(0);
        left.map(drop).ok_or(Stop::OutOfSteps(place))
    }

    /// Pays for a value of this many items, before it is built.
    fn reserve(&mut self, size: Option<usize>, place: Span) -> Outcome<'p, usize> {
        let size = size.filter(|&size| size <= MAX_SIZE).ok_or(Stop::TooLarge(place))?;
        self.spend(size, place).map(|()| size)
    }

    /// Pays for visiting all of a value. Shared parts can make that exponential in the steps that built it.
    fn pay_to_visit(&mut self, value: &Value<'p>, place: Span) -> Outcome<'p, ()> {
        if self.limits.steps == UNLIMITED {
            return Ok(());
        }
        let mut visit =
            |part: &Value<'p>| self.spend(1, place).and_then(|()| stack::with_room(|| self.pay_to_visit(part, place)));
        match value {
            Value::Array(items) | Value::Tuple(items) => items.iter().try_for_each(visit),
            Value::Set(items) => items.iter().try_for_each(visit),
            Value::Map(entries) => entries.iter().flat_map(|(key, value)| [key, value]).try_for_each(visit),
            Value::Record(fields) => fields.iter().try_for_each(|(_, value)| visit(value)),
            _ => Ok(()),
        }
    }

    /// Takes one step of a recursion that only the limits bound.
    #[inline(always)]
    fn deeper<T>(&mut self, place: Span, work: impl FnOnce(&mut Self) -> Outcome<'p, T>) -> Outcome<'p, T> {
        let used = self.stack_spent + self.stack_base.abs_diff(stack_position());
        if self.calls >= self.limits.calls || used > self.limits.stack_bytes {
            return Err(Fault::new(Breach::StackLimit, place).into());
        }
        if stack::has_room() { work(self) } else { self.on_more_stack(used, work) }
    }

    #[cold]
    #[inline(never)]
    fn on_more_stack<T>(&mut self, used: usize, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (self.stack_base, self.stack_spent);
        let result = stack::with_room(|| {
            (self.stack_base, self.stack_spent) = (stack_position(), used);
            work(self)
        });
        (self.stack_base, self.stack_spent) = outer;
        result
    }
}

fn stack_position() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(std::hint::black_box(&marker)).addr()
}
