//! The proof of one declaration: its body as a WhyML program whose assertions are the obligations.

mod assign;
mod counters;
mod hopeless;
mod joins;
mod kept;
mod lemmas;
mod loops;
mod render;
mod stmt;
mod termination;
mod vacuity;

use std::collections::{BTreeMap, BTreeSet, HashMap};

pub use render::Rendered;
use wy_why_core::diagnostic::Diagnostic;
use wy_why_core::program::{
    Body, Callable, CallableId, CallableKind, Expr, ExprKind, LabelId, LocalId, Node, Program, StaticId, Stmt, StmtKind,
};
use wy_why_core::source::Span;
use wy_why_core::types::Type;

use crate::Reason;
use crate::analysis::{Confined, Item, acts, assigned_locals, conjuncts, each_stmt, falls_through};
use crate::encode::{Known, Shape, Value};
use crate::eval::{
    Assumed, Check, Declared, Evaluator, Frame, Layout, Leaf, Location, Slot, Step, Truth, UnitState, all_of, leaves,
};
use crate::fault::{Blame, Fault};
use crate::syntax::{Decl, Source, Symbol, Term, Var};
use crate::translator::Translator;
use crate::{Assumption, Guess, Inference};

/// A translated body.
pub struct Proof {
    pub name: String,
    pub item: Item,
    pub parameters: Vec<Var>,
    pub steps: Vec<Step>,
    pub notes: Notes,
}

/// What the user is told of a body, apart from its goals.
#[derive(Default)]
pub struct Notes {
    pub diagnostics: Vec<Diagnostic>,
    pub assumptions: Vec<Assumption>,
    pub inferences: Vec<Inference>,
}

struct BodyBuilder<'t, 'p> {
    ev: Evaluator<'t, 'p>,
    name: String,
    callable: Option<(CallableId, &'p Callable)>,
    /// The parameters, as the contract sees them.
    arguments: HashMap<LocalId, Value>,
    variables: HashMap<LocalId, Slot>,
    assigned: BTreeSet<LocalId>,
    /// Declared without a value.
    unset: BTreeSet<LocalId>,
    /// Locals that still hold their first value, with its source if that means the same everywhere.
    initial: HashMap<LocalId, &'p Expr>,
    confined: Confined,
    labels: HashMap<LabelId, Symbol>,
    /// Numbers each loop by its place in the body.
    loop_numbers: HashMap<Span, usize>,
    /// How many `if`s the body has.
    branches: usize,
    /// How many `do … while` loops have copied the present statement.
    unrolled: u32,
    notes: Notes,
}

/// Translates the declaration, as often as it takes to learn which parts of the state it needs.
pub fn prove<'p>(tr: &mut Translator<'p>, declared: &mut Declared<'p>, item: Item) -> Proof {
    let mut layout = Layout::default();
    loop {
        let mut builder = BodyBuilder::new(tr, declared, item, &layout);
        let mut parameters = builder.open_state(&layout);
        match item {
            Item::Callable(id) => parameters.extend(builder.callable_body(id)),
            Item::Static(id) => builder.static_body(id),
            Item::Type(_) => {}
        }
        builder.report_unmeasured(item);
        let needed = std::mem::take(builder.unit()).heap.needed_layout(builder.ev.tr, &layout);
        if needed == layout {
            return Proof { name: builder.name, item, parameters, steps: builder.ev.steps, notes: builder.notes };
        }
        layout = needed;
    }
}

impl<'t, 'p> BodyBuilder<'t, 'p> {
    fn new(tr: &'t mut Translator<'p>, declared: &'t mut Declared<'p>, item: Item, layout: &Layout) -> Self {
        let (program, name) = (tr.program(), tr.names().unit(item));
        let header = item.header(program);
        let callable = if let Item::Callable(id) = item { Some((id, &program[id])) } else { None };
        let block: &[Stmt] =
            if let Some((_, Callable { body: Body::Block(block), .. })) = callable { block } else { &[] };
        let mut has_actions = block.is_empty();
        let (mut loop_numbers, mut branches) = (HashMap::new(), 0);
        each_stmt(block, &mut |stmt| {
            let operands = Node::Stmt(stmt).children();
            has_actions =
                has_actions || operands.iter().any(|node| !matches!(node, Node::Stmt(_)) && node_acts(program, *node));
            branches += usize::from(matches!(stmt.kind, StmtKind::If { .. }));
            if matches!(stmt.kind, StmtKind::Loop(_)) {
                loop_numbers.insert(stmt.span, loop_numbers.len() + 1);
            }
        });
        let type_arguments = header.type_parameters.iter().cloned().map(Type::Variable).collect();
        let mut ev = Evaluator::new(tr, declared, Frame::new(header, type_arguments, layout.boxed.clone()));
        ev.unit = Some(UnitState { has_actions, ..UnitState::default() });
        ev.may_act = true;
        let assigned = assigned_locals(block);
        BodyBuilder {
            ev,
            name,
            callable,
            arguments: HashMap::new(),
            variables: HashMap::new(),
            confined: Confined::new(block, &assigned),
            assigned,
            unset: BTreeSet::new(),
            initial: HashMap::new(),
            labels: HashMap::new(),
            loop_numbers,
            branches,
            unrolled: 0,
            notes: Notes::default(),
        }
    }

    fn unit(&mut self) -> &mut UnitState<'p> {
        self.ev.unit.get_or_insert_default()
    }

    fn guess(&self, about: &str) -> Guess {
        Guess(format!("{}/{about}", self.name))
    }

    /// Takes each part of the state as a parameter, and copies it into a variable.
    fn open_state(&mut self, layout: &Layout) -> Vec<Var> {
        let (mut parameters, mut old, mut slots) = (Vec::new(), BTreeMap::new(), BTreeMap::new());
        let locations = self.ev.in_order(layout.locations.iter().copied());
        for location in &locations {
            let (name, sort) = (self.ev.location_name(*location), self.ev.location_sort(*location));
            let (parameter, slot) = (Var::new(&format!("old_{name}"), sort.clone()), self.ev.slot(&name, &sort));
            self.ev.act(slot.declare(Source::Term(parameter.term())));
            old.insert(*location, parameter.term());
            slots.insert(*location, slot);
            parameters.push(parameter);
        }
        let first_free = old.get(&Location::Allocated).cloned();
        self.ev.frame.now = slots.iter().map(|(location, slot)| (*location, slot.read())).collect();
        self.ev.frame.old = old.into_iter().collect();
        self.unit().heap.open(layout, slots, first_free);
        locations.into_iter().for_each(|location| self.ev.assume_well_formed(location));
        parameters
    }

    fn static_body(&mut self, id: StaticId) {
        let declaration = &self.ev.tr.program()[id];
        if let Some(initialiser) = &declaration.initialiser {
            self.with_exceptions(&Type::Void, initialiser.span, |this| {
                let value = this.ev.value(initialiser);
                this.ev.arrive(value, &declaration.ty, &Blame::value(initialiser.span));
            });
        }
    }

    fn callable_body(&mut self, id: CallableId) -> Vec<Var> {
        let callable = &self.ev.tr.program()[id];
        let parameters = self.ev.take_parameters(&callable.parameters);
        self.arguments = self.ev.frame.locals.clone();
        if self.looks_back(id) {
            self.ev.havoc_everything();
        }
        self.assume_precondition(callable);
        if let Some(clause) = &callable.modifies {
            let permits = self.ev.in_clause(|ev| ev.permits(clause));
            self.unit().heap.set_permits(Some((permits, callable.header.span)));
        }
        self.assume_smaller_cases(id);
        self.ev.open_induction(id);
        self.open_descent(id);
        self.with_exceptions(&callable.throws, callable.header.span, |this| match &callable.body {
            Body::Block(block) => this.block_body(callable, block),
            Body::Expression(body) => {
                let value = this.ev.value(body);
                this.leave(Some(value), body.span);
            }
            Body::Clauses(clauses) => this.clauses_body(callable, clauses),
            Body::Native => {}
        });
        parameters
    }

    /// Whether the callable sees the state in which its caller started, which may be any earlier one.
    fn looks_back(&mut self, id: CallableId) -> bool {
        match self.ev.tr.program()[id].kind {
            CallableKind::Variant => true,
            CallableKind::Method => false,
            _ => self.ev.tr.reads().of_item(Item::Callable(id), &self.ev.frame.type_arguments).allocation,
        }
    }

    /// That the clauses are defined is for each use to prove. What is left is termination, and the postcondition.
    fn clauses_body(&mut self, callable: &'p Callable, clauses: &'p [Expr]) {
        let ((), steps) = self.ev.apart(false, |ev| clauses.iter().for_each(|clause| _ = ev.condition(clause)));
        self.ev.steps.extend(leaves(&steps).into_iter().filter_map(|leaf| match leaf {
            Leaf::Check(check) if matches!(check.fault, Fault::CallMeasure) => Some(Step::Check(check)),
            _ => None,
        }));
        if !callable.ensures.is_empty() {
            let all = |ev: &mut Evaluator<'_, 'p>| ev.clauses(Truth::plain(Term::bool(true)), clauses);
            let (truth, steps) = self.ev.in_clause(|ev| ev.apart(false, all));
            self.ev.fact(Reason::DefinedAtUse, all_of(&steps));
            let value = self.ev.settle(&truth);
            self.leave(Some(Value::bool(value)), callable.header.span);
        }
    }

    fn assume_precondition(&mut self, callable: &'p Callable) {
        let start = self.ev.steps.len();
        for parameter in &callable.parameters {
            let (value, ty) = (self.arguments[parameter].clone(), self.ev.local_type(*parameter));
            self.ev.assume_member(Reason::Precondition, &value, &ty);
        }
        for clause in &callable.requires {
            let granted = self.ev.in_clause(|ev| ev.granted(clause));
            self.ev.fact(Reason::Precondition, granted);
        }
        if self.ev.steps.len() > start {
            let span = callable.requires.iter().map(|clause| clause.span).reduce(Span::to);
            self.ev.steps.push(Step::Assumed(Assumed::Precondition, span.unwrap_or(callable.header.span)));
        }
        for parameter in &callable.parameters {
            self.ev.assume_allocated(&self.arguments[parameter], &self.ev.local_type(*parameter));
        }
    }

    fn block_body(&mut self, callable: &'p Callable, block: &'p [Stmt]) {
        for parameter in
            callable.parameters.iter().filter(|parameter| self.assigned.contains(parameter)).collect::<Vec<_>>()
        {
            self.declare(*parameter, Some(self.arguments[parameter].clone()));
        }
        // Code that cannot be reached may read a result that nothing assigns.
        let mut used = self.assigned.clone();
        for stmt in block {
            Node::Stmt(stmt).walk(&mut |node| {
                if let Node::Expr(Expr { kind: ExprKind::Local(local), .. }) = node {
                    used.insert(*local);
                }
            });
        }
        for result in callable.results.iter().filter(|result| used.contains(result)) {
            self.declare(*result, None);
        }
        self.block(block);
        if falls_through(block) && callable.result_type == Type::Void {
            self.leave(None, callable.header.span);
        } else if falls_through(block) {
            self.ev.steps.push(Step::Check(Check::new(Fault::MissingReturn, callable.header.span, Term::bool(false))));
        }
    }

    /// Gives the body a variable for exceptions, if it needs one, and checks those that get out.
    fn with_exceptions(&mut self, throws: &Type, span: Span, body: impl FnOnce(&mut Self)) {
        let sort = self.ev.encoder().sort(Shape::VALUE);
        let slot = self.ev.slot("thrown", &sort);
        self.unit().thrown = Some(slot.clone());
        let steps = self.nested(body);
        if !render::stores_into(&steps, &slot.variable) {
            return self.ev.steps.extend(steps);
        }
        self.ev.act(slot.declare(Source::Any(sort)));
        let escaped =
            self.nested(|this| _ = this.ev.arrive(Value::new(Shape::VALUE, slot.read()), throws, &Blame::value(span)));
        let throw = self.ev.encoder().known(Known::Throw);
        self.ev.steps.push(Step::Catch(steps, throw, escaped));
    }

    /// The steps of a block of its own.
    fn nested(&mut self, inner: impl FnOnce(&mut Self)) -> Vec<Step> {
        let (outer, private) = (std::mem::take(&mut self.ev.steps), self.unit().heap.private_cells().len());
        inner(self);
        self.unit().heap.keep_private_cells(private);
        std::mem::replace(&mut self.ev.steps, outer)
    }

    /// Checks the result and the postcondition at one exit.
    fn leave(&mut self, result: Option<Value>, span: Span) {
        let Some((id, callable)) = self.callable else { return };
        let mut result = result.unwrap_or_else(Value::nothing);
        if callable.result_type != Type::Void {
            result = self.ev.arrive(result, &self.ev.ty(&callable.result_type), &Blame::result(span));
        }
        if callable.ensures.is_empty() {
            return;
        }
        if let [only] = callable.results[..] {
            result = self.ev.pin(&callable.header[only].name, result);
        }
        let locals = std::mem::replace(&mut self.ev.frame.locals, self.arguments.clone());
        self.ev.bind_results(callable, &result);
        if self.ev.is_tangled_with(&callable.header) {
            self.ev.assume_own_result(id, &result);
        }
        for clause in callable.ensures.iter().flat_map(conjuncts) {
            let truth = self.ev.in_clause(|ev| ev.truth(clause));
            self.ev.prove(&truth, Fault::Postcondition, span, Some(clause.span));
        }
        self.ev.frame.locals = locals;
    }

    /// The exception that leaves a labelled block.
    fn label(&mut self, label: LabelId) -> Symbol {
        let library = &mut self.ev.encoder().library;
        let declare = || {
            let name = format!("leave {} {}", self.name, label.0);
            let chunk = library.chunk(&name);
            let symbol = library.capital_symbol(chunk, &name);
            library.add(chunk, Decl::Exception(symbol.clone()));
            symbol
        };
        self.labels.entry(label).or_insert_with(declare).clone()
    }
}

fn node_acts(program: &Program, node: Node) -> bool {
    match node {
        Node::Expr(expr) => acts(program, expr),
        _ => node.children().into_iter().any(|child| node_acts(program, child)),
    }
}
