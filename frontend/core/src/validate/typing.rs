//! Every operand is of a type that its operation takes, and every value fits where it arrives, invariants aside.

use super::Audit;
use crate::program::{
    BinaryOp, Body, Callable, CallableKind, Domain, Expr, ExprKind, Item, LoopKind, Node, Part, PlaceKind, Stmt,
    StmtKind, UnaryOp,
};
use crate::types::Type;

pub(super) fn check(audit: &mut Audit, item: Item) {
    let (program, header) = (audit.program, audit.header);
    let mut result = &Type::Void;
    match item {
        Item::Type(id) => {
            audit.require(
                header[program[id].subject].ty == program[id].base,
                header.span,
                "a type's subject has its base",
            );
            audit.conditions(&program[id].invariants);
        }
        Item::Static(id) => program[id].initialiser.iter().for_each(|value| audit.arrives(value, &program[id].ty)),
        Item::Callable(id) => {
            result = &program[id].result_type;
            audit.callable(&program[id]);
        }
    }
    for (part, root) in item.nodes(program) {
        root.walk(&mut |node| match node {
            Node::Expr(expr) => audit.operation(expr),
            Node::Stmt(stmt) => audit.statement(stmt, result),
            Node::Place(_) => {}
        });
        if part == Part::Body && matches!(item, Item::Callable(id) if program[id].kind == CallableKind::Function) {
            audit.pure(root);
        }
    }
}

impl Audit<'_> {
    fn is(&self, expr: &Expr, ty: &Type) -> bool {
        self.program.is_subtype(&expr.ty, ty)
    }

    /// A conversion gives one of the type's shapes. That it is in an intersection or a negation is checked on arrival.
    fn fits(&self, value: &Expr, ty: &Type) -> bool {
        let is_checked = |part: &Type| matches!(part, Type::Intersection(_) | Type::Negation(_));
        self.is(value, ty) || self.program.reaches(ty, &is_checked) && !self.program.are_disjoint(&value.ty, ty)
    }

    fn has_shapes(&self, ty: &Type, test: impl Fn(&Type) -> bool) -> bool {
        self.program.shapes(ty).iter().all(test)
    }

    fn arrives(&mut self, value: &Expr, ty: &Type) {
        self.require(self.fits(value, ty), value.span, "a value fits the type of where it arrives");
    }

    fn conditions<'e>(&mut self, conditions: impl IntoIterator<Item = &'e Expr>) {
        conditions
            .into_iter()
            .for_each(|it| self.require(self.is(it, &Type::Bool), it.span, "a condition is a `bool`"));
    }

    fn callable(&mut self, callable: &Callable) {
        let header = self.header;
        let results = Type::tuple(callable.results.iter().map(|result| header[*result].ty.clone()).collect());
        self.require(results == callable.result_type, header.span, "the result's type is that of the results");
        self.conditions(callable.requires.iter().chain(&callable.ensures));
        let is_property = matches!(callable.kind, CallableKind::Property | CallableKind::Variant);
        let has_statements = matches!(callable.body, Body::Block(_));
        let suits = matches!(callable.body, Body::Native) || is_property != has_statements;
        self.require(suits, header.span, "functions and methods have statements, and properties have none");
        match &callable.body {
            Body::Expression(body) => self.arrives(body, &callable.result_type),
            Body::Clauses(clauses) => self.conditions(clauses),
            Body::Native | Body::Block(_) => {}
        }
    }

    /// A lambda's code does not run where it is made.
    fn pure(&mut self, node: Node) {
        let acts = match node {
            Node::Expr(Expr { kind: ExprKind::Lambda { .. }, .. }) => return,
            Node::Expr(expr) => match &expr.kind {
                ExprKind::Call { callee, .. } => self.program[*callee].kind == CallableKind::Method,
                ExprKind::Apply { callee, .. } => self.program.signatures(&callee.ty).iter().any(|it| it.is_method),
                kind => matches!(kind, ExprKind::New(_)),
            },
            Node::Place(place) => matches!(place.kind, PlaceKind::Static(_) | PlaceKind::Cell(_)),
            Node::Stmt(_) => false,
        };
        self.require(!acts, node.span(), "a function changes no state");
        node.children().into_iter().for_each(|child| self.pure(child));
    }

    fn statement(&mut self, stmt: &Stmt, result: &Type) {
        let header = self.header;
        match &stmt.kind {
            StmtKind::Declare(local, Some(value)) => self.arrives(value, &header[*local].ty),
            StmtKind::Assign(pairs) => {
                for (place, value) in pairs {
                    match place.kind {
                        PlaceKind::Local(local) => self.arrives(value, &header[local].ty),
                        PlaceKind::Static(id) => {
                            self.require(!self.program[id].is_final, place.span, "a constant is never assigned");
                            self.arrives(value, &self.program[id].ty);
                        }
                        _ => {}
                    }
                }
            }
            StmtKind::If { condition, .. } | StmtKind::Assert(condition) | StmtKind::Assume(condition) => {
                self.conditions([condition]);
            }
            StmtKind::Loop(the_loop) => {
                self.conditions(&the_loop.invariants);
                match &the_loop.kind {
                    LoopKind::While(condition) | LoopKind::DoWhile(condition) => self.conditions([condition]),
                    LoopKind::For(_, domain) => self.require(self.is_domain(domain), stmt.span, OPERANDS),
                }
            }
            StmtKind::Return(Some(value)) => self.arrives(value, result),
            StmtKind::Return(None) => self.require(*result == Type::Void, stmt.span, "a `return` gives the results"),
            _ => {}
        }
    }

    fn is_domain(&self, domain: &Domain) -> bool {
        match domain {
            Domain::Range { start, end, .. } => self.is(start, &Type::Int) && self.is(end, &Type::Int),
            Domain::Collection(collection) => self.has_shapes(&collection.ty, is_collection),
        }
    }

    fn take(&self, arguments: &[Expr], parameters: &[Type]) -> bool {
        arguments.len() == parameters.len() && arguments.iter().zip(parameters).all(|(it, ty)| self.fits(it, ty))
    }

    fn operation(&mut self, expr: &Expr) {
        use ExprKind::*;
        let program = self.program;
        let all_are = |ty: Type| expr.operands().iter().all(|operand| self.is(operand, &ty));
        let is_kept = match &expr.kind {
            Unary(UnaryOp::Not, _) => all_are(Type::Bool),
            Unary(UnaryOp::Negate, _) => all_are(Type::Int) || all_are(Type::Real),
            Unary(UnaryOp::Complement, _) => all_are(Type::Byte),
            Unary(UnaryOp::Numerator | UnaryOp::Denominator, _) => all_are(Type::Real),
            Unary(UnaryOp::Length, whole) | Index { collection: whole, .. } | WithItem { collection: whole, .. } => {
                self.has_shapes(&whole.ty, is_collection)
            }
            Binary(operator, left, right) => self.suits(*operator, left, right),
            Conditional { condition, .. } => self.is(condition, &Type::Bool),
            Let { local, value, .. } => self.fits(value, &self.header[*local].ty),
            Quantifier { domain, body, .. } => self.is_domain(domain) && self.is(body, &Type::Bool),
            Comprehension { sources, filter, .. } => {
                sources.iter().all(|(_, it)| self.is_domain(it)) && filter.iter().all(|it| self.is(it, &Type::Bool))
            }
            Repeat { length, .. } => self.is(length, &Type::Int),
            Range { .. } => all_are(Type::Int),
            Slice { sequence, start, end } => {
                self.has_shapes(&sequence.ty, is_sequence) && self.is(start, &Type::Int) && self.is(end, &Type::Int)
            }
            Field(record, field) | WithField { record, field, .. } => program.field_type(&record.ty, field).is_some(),
            Component(tuple, at) => {
                self.has_shapes(&tuple.ty, |it| matches!(it, Type::Tuple(items) if *at < items.len()))
            }
            Call { callee, type_arguments, arguments } => {
                let Callable { header, parameters, .. } = &program[*callee];
                let types =
                    parameters.iter().map(|it| header[*it].ty.substitute(&header.type_parameters, type_arguments));
                self.take(arguments, &types.collect::<Vec<_>>())
            }
            Apply { callee, arguments } => self
                .has_shapes(&callee.ty, |it| matches!(it, Type::Function(it) if self.take(arguments, &it.parameters))),
            Lambda { parameters, .. } => {
                matches!(&expr.ty, Type::Function(it) if it.parameters.len() == parameters.len())
            }
            CallableRef { .. } => matches!(expr.ty, Type::Function(_)),
            New(value) => matches!(&expr.ty, Type::Reference(cell) if self.fits(value, cell)),
            Deref(reference) => self.has_shapes(&reference.ty, |it| matches!(it, Type::Reference(_))),
            Literal(_) | Local(_) | Static(_) | Unary(UnaryOp::Show, _) | Is(..) | Cast(_) | Convert(..) | Array(_) => {
                true
            }
            Record(_) | Tuple(_) | Set(_) | Map(_) | Old(_) | Fresh(_) => true,
        };
        self.require(is_kept, expr.span, OPERANDS);
    }

    fn suits(&self, operator: BinaryOp, left: &Expr, right: &Expr) -> bool {
        use BinaryOp::*;
        let are = |ty: Type| self.is(left, &ty) && self.is(right, &ty);
        let both = |test: fn(&Type) -> bool| self.has_shapes(&left.ty, test) && self.has_shapes(&right.ty, test);
        match operator {
            And | Or | Implies | Iff => are(Type::Bool),
            Equal | NotEqual => true,
            Less | LessEqual | Greater | GreaterEqual | Add | Subtract | Multiply | Divide => {
                are(Type::Int) || are(Type::Real)
            }
            Remainder | Power => are(Type::Int),
            BitAnd | BitOr | BitXor => are(Type::Byte),
            ShiftLeft | ShiftRight => self.is(left, &Type::Byte) && self.is(right, &Type::Int),
            Append => both(|it| matches!(it, Type::Array(_))) || are(Type::String),
            Member => self.has_shapes(&right.ty, is_collection),
            Union | Intersection | Difference | Subset | ProperSubset => both(|it| matches!(it, Type::Set(_))),
        }
    }
}

const OPERANDS: &str = "an operation has operands of the types that it takes";

fn is_sequence(shape: &Type) -> bool {
    matches!(shape, Type::Array(_) | Type::String)
}

fn is_collection(shape: &Type) -> bool {
    is_sequence(shape) || matches!(shape, Type::Set(_) | Type::Map(..))
}
