//! The one answer to "does this depend on the state?", for types, declarations, expressions and function values.
//!
//! What reads nothing is *timeless*: it may be stated once, for every state. A type that reads something is unstable:
//! a value can leave it without being assigned. Type arguments are put in before anything is asked, and in a generic
//! declaration's own proof a type variable is stable, which [`super::instances`] makes good.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::rc::Rc;

use wy_why_core::program::{
    CallableKind, Expr, ExprKind, Header, Item, Node, Occasion, Part, Program, StaticId, TypeId, Use,
};
use wy_why_core::types::{Name, Type};

use super::dependencies::is_unfolded;
use crate::encode::Shapes;

/// A use of a declaration, with its type arguments.
pub type Mention = (Item, Vec<Type>);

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

pub type Cells = BTreeMap<Type, Fields>;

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

/// A declaration's code, at some type arguments.
#[derive(Clone, Copy)]
pub struct Instance<'a> {
    pub header: &'a Header,
    pub arguments: &'a [Type],
}

impl Instance<'_> {
    pub fn ty(self, ty: &Type) -> Type {
        ty.substitute(&self.header.type_parameters, self.arguments)
    }

    /// The declarations that evaluating this one node brings in.
    pub fn add_mentions(self, program: &Program, node: Node, found: &mut Vec<Mention>) {
        let mut add_callable = Vec::new();
        program.each_use(self.header, node, &mut |used| match used {
            Use::Type(_, ty, _) => add_type_mentions(&self.ty(&ty), found),
            Use::Call { callee, type_arguments, .. } => add_callable.push((callee, type_arguments)),
            Use::Make(Expr { kind: ExprKind::CallableRef { callee, type_arguments }, .. }) => {
                add_callable.push((*callee, type_arguments))
            }
            Use::Make(lambda) => program.signatures(&self.ty(&lambda.ty)).iter().for_each(|signature| {
                signature.types().for_each(|ty| add_type_mentions(ty, found));
            }),
            Use::Static(_) | Use::Apply(_) => {}
        });
        let mention = |(id, types): (_, &[Type])| (Item::Callable(id), types.iter().map(|ty| self.ty(ty)).collect());
        found.extend(add_callable.into_iter().map(mention));
    }

    /// The type arguments go in last, so that they cannot change which member of an intersection is chosen.
    pub fn cell_types(self, program: &Program, reference: &Type) -> Vec<Type> {
        cell_types(program, reference).iter().map(|cell| self.ty(cell)).collect()
    }

    /// Notes the cells that a reference may name.
    pub fn add_cells(self, program: &Program, cells: &mut Cells, reference: &Expr, field: Option<&Name>) {
        for cell in self.cell_types(program, &reference.ty) {
            cells.entry(cell).or_insert_with(|| Fields::of(field)).add(&Fields::of(field));
        }
    }
}

/// The declared types that a test for `ty` may run.
pub fn add_type_mentions(ty: &Type, found: &mut Vec<Mention>) {
    ty.each_tested(&mut |part| {
        if let Type::Named(id, arguments) = part {
            found.push((Item::Type(*id), arguments.to_vec()));
        }
    });
}

/// The types of the cells that a reference of this type may name. Of an intersection, the one that the checker chose.
pub fn cell_types(program: &Program, reference: &Type) -> Vec<Type> {
    let cell = |alternative| if let Type::Reference(cell) = alternative { Some(Type::clone(&cell)) } else { None };
    program.shapes(reference).into_iter().filter_map(cell).collect()
}

pub fn is_method_value(program: &Program, ty: &Type) -> bool {
    program.signatures(ty).iter().any(|signature| signature.is_method)
}

/// Whether the part bears on what a use of the item gives. A function's body is not unfolded, but gives its result.
/// A constant keeps the value that it had at the start.
fn is_read(program: &Program, item: Item, part: Part) -> bool {
    match item {
        Item::Callable(id) if program[id].kind == CallableKind::Function => true,
        Item::Static(_) => false,
        _ => is_unfolded(program, item, part),
    }
}

pub struct StateReads<'p> {
    program: &'p Program,
    /// Whether any definition in the logic reads the state at all. In most programs none does.
    logic_reads: bool,
    of_items: HashMap<Mention, Rc<Reads>>,
    /// The declarations that test for an unstable type.
    testing: HashSet<*const Header>,
}

impl<'p> StateReads<'p> {
    pub fn new(program: &'p Program) -> Self {
        let mut logic_reads = false;
        for item in program.items() {
            for (_, root) in item.nodes(program).into_iter().filter(|(part, _)| is_read(program, item, *part)) {
                root.walk(&mut |node| {
                    logic_reads |= match node {
                        Node::Expr(Expr { kind: ExprKind::Static(id), .. }) => !program[*id].is_final,
                        Node::Expr(expr) => matches!(expr.kind, ExprKind::Deref(_) | ExprKind::Fresh(_)),
                        _ => false,
                    }
                });
            }
        }
        let mut this = StateReads { program, logic_reads, of_items: HashMap::new(), testing: HashSet::new() };
        program.items().filter(|_| logic_reads).for_each(|item| this.note_tests(item));
        this
    }

    fn note_tests(&mut self, item: Item) {
        let (program, header) = (self.program, item.header(self.program));
        for (_, root) in item.nodes(program) {
            root.walk(&mut |node| {
                program.each_use(header, node, &mut |used| {
                    if matches!(used, Use::Type(Occasion::Test, ty, _) if !self.is_stable(&ty)) {
                        self.testing.insert(header);
                    }
                })
            });
        }
    }

    /// Whether flow typing in the declaration may rest on a test that fails although the value once had the type.
    pub fn tests_unstable_type(&self, header: &Header) -> bool {
        self.testing.contains(&std::ptr::from_ref(header))
    }

    /// Whether a value stays in the type until it is assigned.
    pub fn is_stable(&mut self, ty: &Type) -> bool {
        let mut mentions = Vec::new();
        if self.logic_reads {
            add_type_mentions(ty, &mut mentions);
        }
        mentions.iter().all(|(item, arguments)| self.of_item(*item, arguments).is_empty())
    }

    /// The type without the invariants that read the state, and whether that has all its other parts. Where an unstable
    /// type recurs, it does not.
    pub fn stable_part(&mut self, ty: &Type) -> (Type, bool) {
        let mut is_whole = true;
        (self.stable_part_within(ty, &mut Vec::new(), &mut is_whole), is_whole)
    }

    fn stable_part_within(&mut self, ty: &Type, open: &mut Vec<TypeId>, is_whole: &mut bool) -> Type {
        match ty {
            _ if self.is_stable(ty) => ty.clone(),
            Type::Named(id, arguments) if !open.contains(id) => {
                open.push(*id);
                let part = self.stable_part_within(&self.program.unfold(*id, arguments), open, is_whole);
                open.pop();
                part
            }
            Type::Named(..) | Type::Negation(_) => {
                *is_whole = false;
                Type::Any
            }
            _ => ty.map_children(&mut |part| self.stable_part_within(part, open, is_whole)),
        }
    }

    /// What a use of the item reads. For a method, that is what its callers must check.
    pub fn of_item(&mut self, item: Item, arguments: &[Type]) -> Rc<Reads> {
        if !self.logic_reads {
            return Rc::default();
        }
        let key = (item, arguments.to_vec());
        if !self.of_items.contains_key(&key) {
            self.of_items.insert(key.clone(), Rc::new(self.extend(Reads::default(), vec![key.clone()])));
        }
        self.of_items[&key].clone()
    }

    pub fn of_expr(&self, instance: Instance, expr: &Expr) -> Reads {
        let (mut own, mut mentions) = (Reads::default(), Vec::new());
        self.note(instance, Node::Expr(expr), None, &mut own, &mut mentions);
        if self.logic_reads { self.extend(own, mentions) } else { own }
    }

    fn extend(&self, mut reads: Reads, mut pending: Vec<Mention>) -> Reads {
        let (program, mut seen) = (self.program, HashSet::new());
        while let Some((item, arguments)) = pending.pop() {
            if Shapes::are_too_large(&arguments) || !seen.insert((item, arguments.clone())) {
                continue;
            }
            let instance = Instance { header: item.header(program), arguments: &arguments };
            for (_, ty, _) in item.types(program).into_iter().filter(|(part, ..)| is_read(program, item, *part)) {
                add_type_mentions(&instance.ty(ty), &mut pending);
            }
            for (_, node) in item.nodes(program).into_iter().filter(|(part, _)| is_read(program, item, *part)) {
                self.note(instance, node, None, &mut reads, &mut pending);
            }
        }
        reads
    }

    /// `field` is the one field that the parent takes of this node.
    fn note(
        &self,
        instance: Instance,
        node: Node,
        field: Option<&Name>,
        reads: &mut Reads,
        mentions: &mut Vec<Mention>,
    ) {
        instance.add_mentions(self.program, node, mentions);
        let mut taken = None;
        if let Node::Expr(expr) = node {
            match &expr.kind {
                ExprKind::Deref(reference) => instance.add_cells(self.program, &mut reads.cells, reference, field),
                ExprKind::Static(id) if !self.program[*id].is_final => _ = reads.statics.insert(*id),
                ExprKind::Fresh(_) => reads.allocation = true,
                ExprKind::Field(_, name) => taken = Some(name),
                // What a method value reads, it reads when it is called.
                ExprKind::Lambda { .. } if is_method_value(self.program, &expr.ty) => return,
                _ => {}
            }
        }
        node.children().into_iter().for_each(|child| self.note(instance, child, taken, reads, mentions));
    }
}
