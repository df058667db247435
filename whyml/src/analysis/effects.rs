//! Which cells and statics a definition may read, and which a method or a loop may write.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::rc::Rc;

use frontend::core::{
    Body, CallableId, CallableKind, Expr, ExprKind, Header, Node, Place, PlaceKind, Program, StaticId, StmtKind,
};
use frontend::types::{Name, Type};

use super::dependencies::{Item, Mention, expr_mentions, type_mentions};
use crate::encode::{Shapes, alternatives};

/// Which parts of a cell.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fields {
    All,
    Only(BTreeSet<Name>),
}

impl Fields {
    pub fn of(field: Option<&Name>) -> Fields {
        field.map_or(Fields::All, |field| Fields::Only([field.clone()].into()))
    }

    pub fn add(&mut self, other: &Fields) {
        match (&mut *self, other) {
            (Fields::Only(own), Fields::Only(more)) => own.extend(more.iter().cloned()),
            _ => *self = Fields::All,
        }
    }

    pub fn contains(&self, field: &Name) -> bool {
        !matches!(self, Fields::Only(names) if !names.contains(field))
    }
}

type Cells = BTreeMap<Type, Fields>;

#[derive(Debug, Default)]
pub struct Reads {
    pub cells: Cells,
    /// Those that are not `final`.
    pub statics: BTreeSet<StaticId>,
    /// Whether it asks what is `fresh`.
    pub allocation: bool,
}

impl Reads {
    pub fn is_empty(&self) -> bool {
        self.cells.is_empty() && self.statics.is_empty() && !self.allocation
    }
}

#[derive(Clone, Debug, Default)]
pub struct Writes {
    pub cells: Cells,
    pub statics: BTreeSet<StaticId>,
    /// The statics that it mentions, through which it may come by references.
    pub roots: BTreeSet<StaticId>,
    /// Whether it may run code that we cannot see: a `native` method, or a method that is a value.
    pub unknown: bool,
}

/// The types of the cells that a reference of this type may name.
pub fn cell_types(program: &Program, reference: &Type) -> Vec<Type> {
    let cell = |alternative| if let Type::Reference(cell) = alternative { Some(Type::clone(&cell)) } else { None };
    alternatives(program, reference).into_iter().filter_map(cell).collect()
}

fn is_method_value(program: &Program, ty: &Type) -> bool {
    alternatives(program, ty).iter().any(|alternative| matches!(alternative, Type::Function(f) if f.is_method))
}

/// Whether evaluating the expression takes statements: it may change the state or throw, or it makes a method value.
pub fn acts(program: &Program, expr: &Expr) -> bool {
    let throws =
        |ty: &Type| alternatives(program, ty).iter().any(|a| matches!(a, Type::Function(f) if f.throws != Type::Void));
    let itself = match &expr.kind {
        ExprKind::New(_) => true,
        ExprKind::Call { callee, .. } => {
            program[*callee].kind == CallableKind::Method || program[*callee].throws != Type::Void
        }
        ExprKind::Apply { callee, .. } => is_method_value(program, &callee.ty) || throws(&callee.ty),
        ExprKind::Lambda { .. } => is_method_value(program, &expr.ty),
        ExprKind::CallableRef { callee, .. } => {
            program[*callee].kind == CallableKind::Method && !program[*callee].requires.is_empty()
        }
        _ => false,
    };
    itself || expr.operands().into_iter().any(|operand| acts(program, operand))
}

pub struct Effects<'p> {
    program: &'p Program,
    /// Whether any definition in the logic reads the state at all. In most programs none does.
    logic_reads: bool,
    /// Whether the program has any cell or any static that can change.
    has_state: bool,
    reads: HashMap<Mention, Rc<Reads>>,
    writes: HashMap<Mention, Rc<Writes>>,
}

impl<'p> Effects<'p> {
    pub fn new(program: &'p Program) -> Self {
        let mut logic_reads = false;
        let mut look = |node: Node| {
            node.walk(&mut |node| {
                logic_reads |= match node {
                    Node::Expr(Expr { kind: ExprKind::Static(id), .. }) => !program[*id].is_final,
                    Node::Expr(expr) => matches!(expr.kind, ExprKind::Deref(_) | ExprKind::Fresh(_)),
                    _ => false,
                }
            })
        };
        program.types.iter().flat_map(|decl| &decl.invariants).map(Node::Expr).for_each(&mut look);
        for callable in &program.callables {
            callable.requires.iter().map(Node::Expr).for_each(&mut look);
            if callable.kind != CallableKind::Method {
                callable.ensures.iter().map(Node::Expr).chain(callable.body.nodes()).for_each(&mut look);
            }
        }
        let mut has_state = logic_reads || program.statics.iter().any(|decl| !decl.is_final);
        for callable in &program.callables {
            has_state |= callable.modifies.is_some();
            for node in callable.body.nodes().into_iter().chain(callable.ensures.iter().map(Node::Expr)) {
                node.walk(&mut |node| {
                    has_state |= matches!(
                        node,
                        Node::Expr(Expr { kind: ExprKind::Deref(_), .. })
                            | Node::Place(Place { kind: PlaceKind::Cell(_), .. })
                    );
                });
            }
        }
        Effects { program, logic_reads, has_state, reads: HashMap::new(), writes: HashMap::new() }
    }

    /// What a test for the type reads. If anything, a value can leave the type without being assigned.
    pub fn type_reads(&mut self, ty: &Type) -> Rc<Reads> {
        let mut mentions = Vec::new();
        if self.logic_reads {
            type_mentions(ty, &mut mentions);
        }
        match &mentions[..] {
            [(item, arguments)] => self.reads(*item, arguments),
            _ => Rc::new(self.gather_reads(mentions)),
        }
    }

    /// What the item's definition reads; for a function, its contract and body too.
    pub fn reads(&mut self, item: Item, arguments: &[Type]) -> Rc<Reads> {
        if !self.logic_reads {
            return Rc::default();
        }
        let key = (item, arguments.to_vec());
        if !self.reads.contains_key(&key) {
            self.reads.insert(key.clone(), Rc::new(self.gather_reads(vec![key.clone()])));
        }
        self.reads[&key].clone()
    }

    /// What one expression reads.
    pub fn expr_reads(&self, header: &Header, arguments: &[Type], expr: &Expr) -> Reads {
        let (mut own, mut mentions) = (Reads::default(), Vec::new());
        self.note_reads(header, arguments, Node::Expr(expr), None, &mut own, &mut mentions);
        if !self.logic_reads {
            return own;
        }

        self.extend_reads(own, mentions.iter().map(|mention| instantiated(mention, header, arguments)).collect())
    }

    fn gather_reads(&self, roots: Vec<Mention>) -> Reads {
        self.extend_reads(Reads::default(), roots)
    }

    fn extend_reads(&self, mut reads: Reads, mut pending: Vec<Mention>) -> Reads {
        let mut seen = HashSet::new();
        while let Some((item, arguments)) = pending.pop() {
            if Shapes::are_too_large(&arguments) || !seen.insert((item, arguments.clone())) {
                continue;
            }
            let header = item.header(self.program);
            let (mut types, mut nodes) = item.definition(self.program);
            match item {
                Item::Callable(id) if self.program[id].kind == CallableKind::Function => {
                    types.extend(header.locals.iter().map(|local| &local.ty));
                    nodes.extend(self.program[id].ensures.iter().map(Node::Expr).chain(self.program[id].body.nodes()));
                }
                // A constant keeps the value that it had at the start.
                Item::Static(_) => nodes.clear(),
                _ => {}
            }
            let mut mentions = Vec::new();
            types.into_iter().for_each(|ty| type_mentions(ty, &mut mentions));
            nodes
                .into_iter()
                .for_each(|node| self.note_reads(header, &arguments, node, None, &mut reads, &mut mentions));
            pending.extend(mentions.iter().map(|mention| instantiated(mention, header, &arguments)));
        }
        reads
    }

    /// `field` is the one field that the parent takes of this node.
    fn note_reads(
        &self,
        header: &Header,
        arguments: &[Type],
        node: Node,
        field: Option<&Name>,
        reads: &mut Reads,
        mentions: &mut Vec<Mention>,
    ) {
        let mut taken = None;
        if let Node::Expr(expr) = node {
            expr_mentions(self.program, header, expr, mentions);
            match &expr.kind {
                ExprKind::Deref(reference) => self.note_cell(&mut reads.cells, header, arguments, reference, field),
                ExprKind::Static(id) if !self.program[*id].is_final => _ = reads.statics.insert(*id),
                ExprKind::Fresh(_) => reads.allocation = true,
                ExprKind::Field(_, name) => taken = Some(name),
                // What a method value reads, it reads when it is called.
                ExprKind::Lambda { .. } if is_method_value(self.program, &expr.ty) => return,
                _ => {}
            }
        }
        node.children().into_iter().for_each(|child| self.note_reads(header, arguments, child, taken, reads, mentions));
    }

    fn note_cell(
        &self,
        cells: &mut Cells,
        header: &Header,
        arguments: &[Type],
        reference: &Expr,
        field: Option<&Name>,
    ) {
        for cell in cell_types(self.program, &reference.ty.substitute(&header.type_parameters, arguments)) {
            cells.entry(cell).or_insert_with(|| Fields::of(field)).add(&Fields::of(field));
        }
    }

    /// What a call of the method may write.
    pub fn writes(&mut self, method: CallableId, arguments: &[Type]) -> Rc<Writes> {
        if !self.has_state {
            return Rc::default();
        }

        let key = (Item::Callable(method), arguments.to_vec());
        if !self.writes.contains_key(&key) {
            self.writes.insert(key.clone(), Rc::new(self.extend_writes(Writes::default(), vec![key.clone()])));
        }
        self.writes[&key].clone()
    }

    /// What a part of a body may write.
    pub fn node_writes(&self, header: &Header, node: Node) -> Writes {
        let (mut own, mut mentions) = (Writes::default(), Vec::new());
        let arguments: Vec<Type> = header.type_parameters.iter().cloned().map(Type::Variable).collect();
        self.note_writes(header, &arguments, node, &mut own, &mut mentions);
        self.extend_writes(own, mentions)
    }

    fn extend_writes(&self, mut writes: Writes, mut pending: Vec<Mention>) -> Writes {
        let mut seen = HashSet::new();
        while let Some((item, arguments)) = pending.pop() {
            let Item::Callable(id) = item else { continue };
            let callable = &self.program[id];
            if callable.kind == CallableKind::Function || !seen.insert((item, arguments.clone())) {
                continue;
            }
            if matches!(callable.body, Body::Native) || Shapes::are_too_large(&arguments) {
                writes.unknown = true;
                continue;
            }
            callable
                .body
                .nodes()
                .into_iter()
                .for_each(|node| self.note_writes(&callable.header, &arguments, node, &mut writes, &mut pending));
        }
        writes
    }

    fn note_writes(
        &self,
        header: &Header,
        arguments: &[Type],
        node: Node,
        writes: &mut Writes,
        callees: &mut Vec<Mention>,
    ) {
        node.walk(&mut |node| match node {
            Node::Stmt(stmt) => {
                if let StmtKind::Assign(pairs) = &stmt.kind {
                    pairs.iter().for_each(|(place, _)| self.note_place(header, arguments, place, None, writes));
                }
            }
            Node::Expr(expr) => match &expr.kind {
                ExprKind::Static(id) => _ = writes.roots.insert(*id),
                ExprKind::Apply { callee, .. } => writes.unknown |= is_method_value(self.program, &callee.ty),
                ExprKind::Call { callee, type_arguments, .. } => {
                    callees.push(instantiated(&(Item::Callable(*callee), type_arguments.clone()), header, arguments));
                }
                _ => {}
            },
            Node::Place(_) => {}
        });
    }

    fn note_place(
        &self,
        header: &Header,
        arguments: &[Type],
        place: &Place,
        field: Option<&Name>,
        writes: &mut Writes,
    ) {
        match &place.kind {
            PlaceKind::Local(_) => {}
            PlaceKind::Static(id) => _ = writes.statics.insert(*id),
            PlaceKind::Cell(reference) => self.note_cell(&mut writes.cells, header, arguments, reference, field),
            PlaceKind::Index(whole, _) => self.note_place(header, arguments, whole, None, writes),
            PlaceKind::Field(whole, name) => self.note_place(header, arguments, whole, Some(name), writes),
            PlaceKind::Tuple(places) => {
                places.iter().for_each(|place| self.note_place(header, arguments, place, None, writes))
            }
        }
    }
}

fn instantiated((item, types): &Mention, header: &Header, arguments: &[Type]) -> Mention {
    (*item, types.iter().map(|ty| ty.substitute(&header.type_parameters, arguments)).collect())
}
