//! Which cells and statics a method or a loop may write.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::rc::Rc;

use wy_why_core::program::{
    Body, CallableId, CallableKind, Expr, ExprKind, Header, Item, Node, Place, PlaceKind, Program, StaticId, StmtKind,
};
use wy_why_core::types::{Name, Type};

use super::state::{Cells, Instance, Mention, is_method_value};
use crate::encode::Shapes;

#[derive(Clone, Debug, Default)]
pub struct Writes {
    pub cells: Cells,
    pub statics: BTreeSet<StaticId>,
    /// The statics that it mentions, through which it may come by references.
    pub roots: BTreeSet<StaticId>,
    /// Whether it may run code that we cannot see: a `native` method, or a method that is a value.
    pub unknown: bool,
}

impl Writes {
    pub fn is_empty(&self) -> bool {
        !self.unknown && self.cells.is_empty() && self.statics.is_empty()
    }

    /// Notes a store into the place, or into that field of it.
    pub(super) fn add_place(&mut self, program: &Program, instance: Instance, place: &Place, field: Option<&Name>) {
        match &place.kind {
            PlaceKind::Local(_) => {}
            PlaceKind::Static(id) => _ = self.statics.insert(*id),
            PlaceKind::Cell(reference) => instance.add_cells(program, &mut self.cells, reference, field),
            PlaceKind::Index(whole, _) => self.add_place(program, instance, whole, None),
            PlaceKind::Field(whole, name) => self.add_place(program, instance, whole, Some(name)),
            PlaceKind::Tuple(places) => places.iter().for_each(|place| self.add_place(program, instance, place, None)),
        }
    }
}

/// Whether evaluating the expression takes statements: it may change the state or throw, or it makes a method value.
pub fn acts(program: &Program, expr: &Expr) -> bool {
    let throws = |ty: &Type| program.signatures(ty).iter().any(|signature| signature.throws != Type::Void);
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

pub struct StateWrites<'p> {
    program: &'p Program,
    /// Whether the program has any cell or any static that can change.
    has_state: bool,
    of_methods: HashMap<Mention, Rc<Writes>>,
}

impl<'p> StateWrites<'p> {
    pub fn new(program: &'p Program) -> Self {
        let mut has_state = program.statics.iter().any(|decl| !decl.is_final)
            || program.callables.iter().any(|callable| callable.modifies.is_some());
        for (_, root) in program.items().flat_map(|item| item.nodes(program)) {
            root.walk(&mut |node| {
                has_state |= matches!(
                    node,
                    Node::Expr(Expr { kind: ExprKind::Deref(_) | ExprKind::Fresh(_), .. })
                        | Node::Place(Place { kind: PlaceKind::Cell(_), .. })
                );
            });
        }
        StateWrites { program, has_state, of_methods: HashMap::new() }
    }

    /// What a call of the method may write.
    pub fn of_method(&mut self, method: CallableId, arguments: &[Type]) -> Rc<Writes> {
        if !self.has_state {
            return Rc::default();
        }
        let key = (Item::Callable(method), arguments.to_vec());
        if !self.of_methods.contains_key(&key) {
            self.of_methods.insert(key.clone(), Rc::new(self.extend(Writes::default(), vec![key.clone()])));
        }
        self.of_methods[&key].clone()
    }

    /// What a part of a body may write.
    pub fn of_node(&self, header: &Header, node: Node) -> Writes {
        let (mut own, mut mentions) = (Writes::default(), Vec::new());
        self.note(Instance { header, arguments: &[] }, node, &mut own, &mut mentions);
        self.extend(own, mentions)
    }

    fn extend(&self, mut writes: Writes, mut pending: Vec<Mention>) -> Writes {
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
            let instance = Instance { header: &callable.header, arguments: &arguments };
            callable.body.nodes().into_iter().for_each(|node| self.note(instance, node, &mut writes, &mut pending));
        }
        writes
    }

    fn note(&self, instance: Instance, node: Node, writes: &mut Writes, callees: &mut Vec<Mention>) {
        node.walk(&mut |node| match node {
            Node::Stmt(stmt) => {
                if let StmtKind::Assign(pairs) = &stmt.kind {
                    pairs.iter().for_each(|(place, _)| writes.add_place(self.program, instance, place, None));
                }
            }
            Node::Expr(expr) => match &expr.kind {
                ExprKind::Static(id) => _ = writes.roots.insert(*id),
                ExprKind::Apply { callee, .. } => writes.unknown |= is_method_value(self.program, &callee.ty),
                ExprKind::Call { callee, type_arguments, .. } => {
                    callees.push((Item::Callable(*callee), type_arguments.iter().map(|ty| instance.ty(ty)).collect()));
                }
                _ => {}
            },
            Node::Place(_) => {}
        });
    }
}
