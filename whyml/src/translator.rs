//! What the translation of one program knows before it evaluates anything, and what it owes the user at the end.

mod names;
mod trust;

use std::collections::HashMap;

use names::Names;
use trust::Trust;
use wy_why_core::diagnostic::Diagnostic;
use wy_why_core::program::graph::Graph;
use wy_why_core::program::{Body, CallableId, Expr, Header, Node, Program};
use wy_why_core::source::Span;
use wy_why_core::types::Type;

use crate::analysis::{
    Circles, Dependencies, Instance, Instances, Item, Reads, Recursion, StateReads, StateWrites, Writes,
};
use crate::encode::{Encoder, Shapes};
use crate::fault::UNSUPPORTED;
use crate::syntax::Library;
use crate::{Assumption, Guess, Options};

pub struct Translator<'p> {
    program: &'p Program,
    options: &'p Options,
    encoder: Encoder<'p>,
    names: Names<'p>,
    trust: Trust<'p>,
    dependencies: Dependencies,
    circles: Circles<'p>,
    recursion: Recursion<'p>,
    reads: StateReads<'p>,
    writes: StateWrites<'p>,
    instances: Instances,
    subtypes: HashMap<(Type, Type), bool>,
    refusals: Vec<Diagnostic>,
}

impl<'p> Translator<'p> {
    pub fn new(program: &'p Program, options: &'p Options) -> Self {
        let (mut encoder, graph) = (Encoder::new(program), Graph::new(program));
        let dependencies = Dependencies::new(program, &graph);
        let circles = Circles::new(program, graph, &dependencies);
        Translator {
            program,
            options,
            names: Names::new(program),
            trust: Trust::new(program, &options.only),
            reads: StateReads::new(program),
            writes: StateWrites::new(program),
            recursion: Recursion::new(program, &circles, &mut encoder.shapes),
            dependencies,
            circles,
            encoder,
            instances: Instances::default(),
            subtypes: HashMap::new(),
            refusals: Vec::new(),
        }
    }

    /// All that was declared and all that was trusted, unless a construct was refused.
    pub fn finish(self) -> Result<(Library, Vec<Assumption>), Vec<Diagnostic>> {
        if self.refusals.is_empty() {
            Ok((self.encoder.library, self.trust.into_assumptions()))
        } else {
            Err(self.refusals)
        }
    }

    pub fn program(&self) -> &'p Program {
        self.program
    }

    pub fn encoder(&mut self) -> &mut Encoder<'p> {
        &mut self.encoder
    }

    pub fn names(&self) -> &Names<'p> {
        &self.names
    }

    pub fn trust(&mut self) -> &mut Trust<'p> {
        &mut self.trust
    }

    pub fn dependencies(&self) -> &Dependencies {
        &self.dependencies
    }

    pub fn circles(&self) -> &Circles<'p> {
        &self.circles
    }

    pub fn recursion(&self) -> &Recursion<'p> {
        &self.recursion
    }

    pub fn reads(&mut self) -> &mut StateReads<'p> {
        &mut self.reads
    }

    pub fn writes(&mut self) -> &mut StateWrites<'p> {
        &mut self.writes
    }

    pub fn shapes(&self) -> &Shapes<'p> {
        &self.encoder.shapes
    }

    /// What evaluating the expression reads.
    pub fn reads_of(&self, instance: Instance, expr: &Expr) -> Reads {
        self.reads.of_expr(instance, expr)
    }

    /// What evaluating a node of the declaration writes.
    pub fn writes_of(&self, header: &Header, node: Node) -> Writes {
        self.writes.of_node(header, node)
    }

    /// Whether this run proves the declaration.
    pub fn is_proved(&self, header: &Header) -> bool {
        self.trust.is_proved(header)
    }

    pub fn wants_termination(&self) -> bool {
        self.options.termination
    }

    pub fn unsupported(&mut self, span: Span, what: &str) {
        let diagnostic = Diagnostic::new(UNSUPPORTED, span, format!("wy-why cannot translate {what}"));
        if !self.refusals.contains(&diagnostic) {
            self.refusals.push(diagnostic);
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

    /// Sees to it that the callable's contract holds at these type arguments: it is proved, listed or refused.
    pub fn note_use(&mut self, id: CallableId, type_arguments: &[Type], span: Span) {
        let callable = &self.program[id];
        // Of a property in this form each use proves all that there is to prove, unless it promises or recurs.
        let is_self_evident = matches!(callable.body, Body::Clauses(_))
            && callable.ensures.is_empty()
            && self.dependencies.cycle(Item::Callable(id)).is_none();
        if !is_self_evident {
            self.trust.note(&callable.header, matches!(callable.body, Body::Native));
        }
        if let Some(what) = self.instances.fault(self.program, (&mut self.reads, &mut self.writes), id, type_arguments)
        {
            self.unsupported(span, what);
        }
    }
}
