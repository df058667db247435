//! What the translation of one program shares among its declarations.

use std::collections::{BTreeSet, HashMap, VecDeque};

use frontend::core::graph::Graph;
use frontend::core::{
    BinaryOp, Body, Callable, CallableId, CallableKind, Expr, ExprKind, Header, Node, Program, StaticId,
};
use frontend::diagnostic::Diagnostic;
use frontend::source::{Origin, Span};
use frontend::types::{Name, Type};

use crate::analysis::{Circles, Dependencies, Instances, Item, Recursion, StateReads, StateWrites};
use crate::encode::Encoder;
use crate::eval::Declared;
use crate::fault::UNSUPPORTED;
use crate::syntax::Symbol;
use crate::{Assumption, AssumptionKind, Guess, Hint, Options};

type Job<'p> = Box<dyn FnOnce(&mut Translator<'p>) + 'p>;

pub struct Translator<'p> {
    pub program: &'p Program,
    pub options: &'p Options,
    pub encoder: Encoder<'p>,
    pub dependencies: Dependencies,
    pub circles: Circles<'p>,
    pub reads: StateReads<'p>,
    pub writes: StateWrites<'p>,
    pub recursion: Recursion<'p>,
    pub declared: Declared,
    pub assumptions: BTreeSet<Assumption>,
    pub errors: Vec<Diagnostic>,
    /// For each function's symbol, the hint that its contract may be too weak.
    pub contract_hints: HashMap<Symbol, Hint>,
    instances: Instances,
    pending: VecDeque<Job<'p>>,
    subtypes: HashMap<(Type, Type), bool>,
    /// The declarations that have each name.
    namesakes: HashMap<&'p Name, Vec<&'p Header>>,
}

impl<'p> Translator<'p> {
    pub fn new(program: &'p Program, options: &'p Options) -> Self {
        let mut namesakes: HashMap<&Name, Vec<&Header>> = HashMap::new();
        let headers = program.callables.iter().map(|c| &c.header).chain(program.statics.iter().map(|s| &s.header));
        headers.for_each(|header| namesakes.entry(&header.name).or_default().push(header));
        let (mut encoder, graph) = (Encoder::new(program), Graph::new(program));
        let dependencies = Dependencies::new(program, &graph);
        let circles = Circles::new(program, graph, &dependencies);
        Translator {
            program,
            options,
            reads: StateReads::new(program),
            writes: StateWrites::new(program),
            recursion: Recursion::new(program, &circles, &mut encoder.shapes),
            dependencies,
            circles,
            encoder,
            declared: Declared::default(),
            assumptions: BTreeSet::new(),
            errors: Vec::new(),
            contract_hints: HashMap::new(),
            instances: Instances::default(),
            pending: VecDeque::new(),
            subtypes: HashMap::new(),
            namesakes,
        }
    }

    /// Puts off writing a definition whose symbols are declared, so that definitions can mention each other.
    pub fn later(&mut self, job: impl FnOnce(&mut Translator<'p>) + 'p) {
        self.pending.push_back(Box::new(job));
    }

    pub fn catch_up(&mut self) {
        while let Some(job) = self.pending.pop_front() {
            job(self);
        }
    }

    pub fn unsupported(&mut self, span: Span, what: &str) {
        let diagnostic = Diagnostic::new(UNSUPPORTED, span, format!("wy-why cannot translate {what}"));
        if !self.errors.contains(&diagnostic) {
            self.errors.push(diagnostic);
        }
    }

    pub fn stands(&self, guess: &Guess) -> bool {
        !self.options.dropped.contains(guess)
    }

    /// Whether every value of `narrow` is surely in `wide`, invariants included.
    pub fn is_subtype(&mut self, narrow: &Type, wide: &Type) -> bool {
        let program = self.program;
        *self.subtypes.entry((narrow.clone(), wide.clone())).or_insert_with(|| program.is_strict_subtype(narrow, wide))
    }

    /// The declaration's name in goals: as `main::sort`, or `main::max(int,int)` for one of several overloads.
    pub fn unit_name(&self, item: Item) -> String {
        let header = item.header(self.program);
        let overloads =
            self.namesakes.get(&header.name).into_iter().flatten().filter(|other| other.file == header.file);
        let name = self.program.qualified_name(header);
        match item {
            Item::Callable(id) if overloads.count() > 1 => {
                let types =
                    self.program[id].parameters.iter().map(|p| self.program.show_type(&header[*p].ty).replace(' ', ""));
                format!("{name}({})", types.collect::<Vec<_>>().join(","))
            }
            _ => name,
        }
    }

    /// The user's name for the declaration, with as much as tells it from its namesakes and its other instances.
    pub fn instance_name(&mut self, item: Item, type_arguments: &[Type]) -> String {
        let header = item.header(self.program);
        let mut name = match (item, self.namesakes.get(&header.name).map_or(&[][..], Vec::as_slice)) {
            (Item::Type(_), _) | (_, [] | [_]) => header.name.to_string(),
            (_, all) if all.iter().all(|other| other.file == header.file) => {
                self.unit_name(item)[self.program.module_name(header).len() + 2..].to_owned()
            }
            _ => self.unit_name(item),
        };
        for argument in type_arguments {
            name = format!("{name} {}", self.program.show_type(argument));
        }
        name.replace("[]", " array")
    }

    pub fn is_asked_for(&self, header: &Header) -> bool {
        let is_chosen =
            |only: &String| *only == self.program.module_name(header) || *only == self.program.qualified_name(header);
        self.program.origin(header) == Origin::User
            && (self.options.only.is_empty() || self.options.only.iter().any(is_chosen))
    }

    /// Whether this run proves the declaration.
    pub fn is_proved(&self, header: &Header) -> bool {
        self.is_asked_for(header) && !header.is_unsafe
    }

    pub fn assume(&mut self, kind: AssumptionKind, span: Span, message: String) {
        self.assumptions.insert(Assumption { span, kind, message });
    }

    /// Lists the declaration as an assumption if this run does not prove it.
    pub fn note_trust(&mut self, header: &Header, is_native: bool) {
        let (kind, reason) = match self.program.origin(header) {
            Origin::Library => (AssumptionKind::Library, "belongs to a library"),
            _ if is_native => (AssumptionKind::Native, "is native"),
            _ if header.is_unsafe => (AssumptionKind::Unsafe, "is unsafe"),
            _ if self.is_proved(header) => return,
            _ => (AssumptionKind::Library, "is not part of this run"),
        };
        let name = self.program.qualified_name(header);
        self.assume(kind, header.span, format!("`{name}` {reason}: its contract is trusted, not proved"));
    }

    /// Sees to it that the callable's contract holds at these type arguments: it is proved, listed or refused.
    pub fn note_use(&mut self, id: CallableId, type_arguments: &[Type], span: Span) {
        let callable = &self.program[id];
        // Of a property in this form each use proves all that there is to prove, unless it promises or recurs.
        let is_self_evident = matches!(callable.body, Body::Clauses(_))
            && callable.ensures.is_empty()
            && self.dependencies.cycle(Item::Callable(id)).is_none();
        if !is_self_evident {
            self.note_trust(&callable.header, matches!(callable.body, Body::Native));
        }
        if let Some(what) = self.instances.fault(self.program, (&mut self.reads, &mut self.writes), id, type_arguments)
        {
            self.unsupported(span, what);
        }
    }

    /// Every initialiser runs at the start, where it may fail, write or never end, even if its static is not used.
    pub fn note_initialisers(&mut self) {
        for id in self.program.static_ids() {
            let declaration = &self.program[id];
            if declaration
                .initialiser
                .as_ref()
                .is_some_and(|value| !is_function_value(value) && !has_no_check(self.program, value))
            {
                self.note_trust(&declaration.header, false);
            }
        }
    }

    /// Lists a static that is used, if this run does not prove that it starts in its type.
    pub fn note_static(&mut self, id: StaticId) {
        let program = self.program;
        let (mut pending, mut seen) = (vec![id], BTreeSet::from([id]));
        while let Some(declaration) = pending.pop().map(|id| &program[id]) {
            let plain = declaration.initialiser.as_ref().filter(|value| has_no_check(program, value));
            if plain.is_none() || program.has_invariants(&declaration.ty) {
                self.note_trust(&declaration.header, declaration.initialiser.is_none());
            } else if let Some(value) = plain {
                Node::Expr(value).walk(&mut |node| {
                    if let Node::Expr(Expr { kind: ExprKind::Static(other), .. }) = node {
                        pending.extend(seen.insert(*other).then_some(*other));
                    }
                });
            }
        }
    }

    pub fn note_contract(&mut self, symbol: &Symbol, callable: &Callable) {
        self.contract_hints.insert(symbol.clone(), self.contract_hint(callable));
    }

    pub fn contract_hint(&self, callable: &Callable) -> Hint {
        let name = &callable.header.name;
        let about =
            if callable.kind == CallableKind::Method { "its result and of what it changes" } else { "its result" };
        let message = if callable.ensures.is_empty() {
            format!("`{name}` has no `ensures` clause, so callers know only the types of {about}")
        } else {
            format!("callers know of `{name}` only what its `ensures` clauses say, which may be too little")
        };
        Hint { span: callable.header.span, message }
    }
}

fn is_function_value(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Lambda { .. } | ExprKind::CallableRef { .. })
}

/// Whether the expression is plain data, with nothing in it to prove.
fn has_no_check(program: &Program, expr: &Expr) -> bool {
    use ExprKind::*;
    let is_total = match &expr.kind {
        Literal(_) | Unary(..) | Array(_) | Record(_) | Tuple(_) | Set(_) | Map(_) | Range { .. } => true,
        Binary(operator, ..) => !matches!(operator, BinaryOp::Divide | BinaryOp::Remainder | BinaryOp::Power),
        Static(id) => program[*id].is_final,
        _ => false,
    };
    is_total && expr.operands().into_iter().all(|operand| has_no_check(program, operand))
}
