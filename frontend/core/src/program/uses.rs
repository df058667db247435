//! What evaluating one node sets going, beyond its own operands.

use super::{
    Callable, CallableId, Expr, ExprKind, Header, LocalId, LoopKind, Node, PlaceKind, Program, StaticId, StmtKind,
    TypeId,
};
use crate::types::{FunctionType, Type};

/// Any declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Item {
    Type(TypeId),
    Callable(CallableId),
    Static(StaticId),
}

/// A share of a declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// The parameters' types and the precondition.
    Entry,
    /// What gives the value: a body, an initialiser, or a type's base and invariants.
    Body,
    /// The postcondition, and the types of what is returned, thrown or kept in a static.
    Exit,
    /// Loop invariants, measures and `modifies` clauses.
    Annotation,
}

/// The value that is held against a type.
#[derive(Clone, Copy, Debug)]
pub enum Subject<'p> {
    Local(LocalId),
    Expr(&'p Expr),
    Other,
}

/// Why a value is held against a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Occasion {
    /// The program goes by the outcome: `is`, or a handler.
    Test,
    Cast,
    /// The value arrives where the type is declared.
    Arrival,
}

#[derive(Clone, Debug)]
pub enum Use<'p> {
    Type(Occasion, Type, Subject<'p>),
    Call {
        callee: CallableId,
        type_arguments: &'p [Type],
        arguments: &'p [Expr],
    },
    /// A static is read or assigned.
    Static(StaticId),
    /// A lambda or a reference to a declaration is made into a value. Its code does not run yet.
    Make(&'p Expr),
    /// The function value that this expression gives is called.
    Apply(&'p Expr),
}

impl Item {
    pub fn header(self, program: &Program) -> &Header {
        match self {
            Item::Type(id) => &program[id].header,
            Item::Callable(id) => &program[id].header,
            Item::Static(id) => &program[id].header,
        }
    }

    /// The types that the declaration itself holds values against.
    pub fn types(self, program: &Program) -> Vec<(Part, &Type, Subject<'_>)> {
        match self {
            Item::Type(id) => vec![(Part::Body, &program[id].base, Subject::Local(program[id].subject))],
            Item::Static(id) => vec![(Part::Exit, &program[id].ty, Subject::Other)],
            Item::Callable(id) => {
                let Callable { header, parameters, result_type, throws, .. } = &program[id];
                let parameters = parameters.iter().map(|id| (Part::Entry, &header[*id].ty, Subject::Local(*id)));
                parameters.chain([result_type, throws].map(|ty| (Part::Exit, ty, Subject::Other))).collect()
            }
        }
    }

    /// The declaration's outermost statements and expressions.
    pub fn nodes(self, program: &Program) -> Vec<(Part, Node<'_>)> {
        fn all<'p>(part: Part, exprs: impl IntoIterator<Item = &'p Expr>) -> impl Iterator<Item = (Part, Node<'p>)> {
            exprs.into_iter().map(move |expr| (part, Node::Expr(expr)))
        }
        match self {
            Item::Type(id) => all(Part::Body, &program[id].invariants).collect(),
            Item::Static(id) => all(Part::Body, &program[id].initialiser).collect(),
            Item::Callable(id) => {
                let callable = &program[id];
                let body = callable.body.nodes().into_iter().map(|node| (Part::Body, node));
                let contract = all(Part::Entry, &callable.requires).chain(all(Part::Exit, &callable.ensures));
                contract.chain(all(Part::Annotation, callable.annotations())).chain(body).collect()
            }
        }
    }
}

impl Program {
    pub fn items(&self) -> impl Iterator<Item = Item> + use<> {
        let types = (0..self.types.len() as u32).map(|id| Item::Type(TypeId(id)));
        types.chain(self.callable_ids().map(Item::Callable)).chain(self.static_ids().map(Item::Static))
    }

    /// The function types among a type's alternatives.
    pub fn signatures(&self, ty: &Type) -> Vec<FunctionType> {
        let signature = |shape| if let Type::Function(it) = shape { Some(FunctionType::clone(&it)) } else { None };
        self.shapes(ty).into_iter().filter_map(signature).collect()
    }

    /// Visits what this one node of the declaration uses. Its children are for the caller to walk.
    pub fn each_use<'p>(&'p self, header: &'p Header, node: Node<'p>, visit: &mut dyn FnMut(Use<'p>)) {
        let local = |occasion, id: LocalId| Use::Type(occasion, header[id].ty.clone(), Subject::Local(id));
        let arrival = |ty: &Type| Use::Type(Occasion::Arrival, ty.clone(), Subject::Other);
        let cells = |reference: &Type| {
            let shapes = self.shapes(reference).into_iter().filter(|shape| matches!(shape, Type::Reference(_)));
            shapes.flat_map(|shape| shape.children().into_iter().map(arrival).collect::<Vec<_>>())
        };
        match node {
            Node::Stmt(stmt) => match &stmt.kind {
                StmtKind::Declare(id, Some(_)) => visit(local(Occasion::Arrival, *id)),
                StmtKind::Loop(the_loop) => {
                    if let LoopKind::For(id, _) = the_loop.kind {
                        visit(local(Occasion::Arrival, id));
                    }
                }
                StmtKind::Try { handlers, .. } => handlers.iter().for_each(|(id, _)| visit(local(Occasion::Test, *id))),
                _ => {}
            },
            Node::Place(place) => match &place.kind {
                PlaceKind::Local(id) => visit(local(Occasion::Arrival, *id)),
                PlaceKind::Static(id) => [Use::Static(*id), arrival(&self[*id].ty)].into_iter().for_each(visit),
                PlaceKind::Cell(reference) => cells(&reference.ty).for_each(visit),
                PlaceKind::Index(..) | PlaceKind::Field(..) | PlaceKind::Tuple(_) => {}
            },
            Node::Expr(expr) => match &expr.kind {
                ExprKind::Is(operand, ty) => visit(Use::Type(Occasion::Test, ty.clone(), Subject::Expr(operand))),
                ExprKind::Cast(operand) => visit(Use::Type(Occasion::Cast, expr.ty.clone(), Subject::Expr(operand))),
                ExprKind::Let { local: id, .. } => visit(local(Occasion::Arrival, *id)),
                ExprKind::New(_) => cells(&expr.ty).for_each(visit),
                ExprKind::Static(id) => visit(Use::Static(*id)),
                ExprKind::Call { callee, type_arguments, arguments } => {
                    visit(Use::Call { callee: *callee, type_arguments, arguments })
                }
                ExprKind::Lambda { .. } | ExprKind::CallableRef { .. } => visit(Use::Make(expr)),
                ExprKind::Apply { callee, .. } => {
                    visit(Use::Apply(callee));
                    self.signatures(&callee.ty).iter().flat_map(FunctionType::types).map(arrival).for_each(visit);
                }
                _ => {}
            },
        }
    }
}
