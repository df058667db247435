//! Which checks of types a run can leave out.

use std::collections::HashSet;

use super::Frame;
use super::membership::Scope;
use wy_why_core::program::{CallableKind, Expr, ExprKind, Header, Item, LocalId, Node, Program, TypeDecl};
use wy_why_core::types::Type;

/// A set of declared types, with all that are made of them.
struct Marked(Vec<bool>);

impl Marked {
    fn new(program: &Program, is_marked: impl Fn(&TypeDecl) -> bool) -> Self {
        let mut found = Marked(program.types.iter().map(is_marked).collect());
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (index, decl) in program.types.iter().enumerate() {
                if !found.0[index] && found.are_in(&decl.base, Scope::CLOSED) {
                    (found.0[index], has_grown) = (true, true);
                }
            }
        }
        found
    }

    fn are_in(&self, ty: &Type, scope: Scope) -> bool {
        match ty {
            Type::Named(id, arguments) => self.0[id.0 as usize] || arguments.iter().any(|ty| self.are_in(ty, scope)),
            Type::Variable(name) => scope.argument(name).is_some_and(|ty| self.are_in(ty, Scope::CLOSED)),
            Type::Array(item) => self.are_in(item, scope),
            Type::Reference(_) | Type::Function(_) => false,
            // These tie the parts of a value together as an invariant does, or turn on one behind a reference.
            Type::Intersection(_) | Type::Negation(_) => true,
            _ => ty.children().into_iter().any(|part| self.are_in(part, scope)),
        }
    }
}

pub(super) struct Constraints {
    constrained: Marked,
    /// None if no invariant and no property reads the state.
    lapsing: Option<Marked>,
    /// The addresses of the declarations that test for a type which may lapse.
    testing: HashSet<usize>,
    /// See [`Constraints::is_untested`].
    untested: HashSet<(usize, LocalId)>,
}

fn has_expr(root: Node, is_wanted: impl Fn(&Expr) -> bool) -> bool {
    let mut found = false;
    root.walk(&mut |node| found |= matches!(node, Node::Expr(expr) if is_wanted(expr)));
    found
}

fn address(header: &Header) -> usize {
    std::ptr::from_ref(header).addr()
}

fn untested_variables(program: &Program) -> HashSet<(usize, LocalId)> {
    let is_choice = |part: &Type| match part {
        Type::Union(all) => all.iter().filter(|it| **it != Type::Null).count() > 1,
        _ => matches!(part, Type::Variable(_) | Type::Negation(_)),
    };
    let mut found = HashSet::new();
    for item in program.items() {
        let (header, mut bound) = (item.header(program), Vec::new());
        for (_, root) in item.nodes(program) {
            root.walk(&mut |node| match node {
                Node::Expr(Expr { kind: ExprKind::Quantifier { variable, .. }, .. }) => bound.push(*variable),
                Node::Expr(Expr { kind: ExprKind::Comprehension { sources, .. }, .. }) => {
                    bound.extend(sources.iter().map(|(variable, _)| *variable))
                }
                _ => {}
            });
        }
        bound.retain(|local| program.reaches(&header[*local].ty, &is_choice));
        found.extend(bound.into_iter().map(|local| (address(header), local)));
    }
    found
}

impl Constraints {
    pub fn new(program: &Program) -> Self {
        let reads = |expr: &Expr| match expr.kind {
            ExprKind::Static(id) => !program[id].is_final,
            _ => matches!(expr.kind, ExprKind::Deref(_)),
        };
        let is_logic = |item: &Item| match *item {
            Item::Callable(id) => program[id].kind == CallableKind::Property,
            _ => matches!(item, Item::Type(_)),
        };
        let mut logic = program.items().filter(is_logic).flat_map(|item| item.nodes(program));
        let may_read = |expr: &Expr| {
            reads(expr) || matches!(expr.kind, ExprKind::Call { .. } | ExprKind::Is(..) | ExprKind::Cast(_))
        };
        let may_lapse = |decl: &TypeDecl| decl.invariants.iter().any(|clause| has_expr(Node::Expr(clause), may_read));
        let lapsing = logic.any(|(_, root)| has_expr(root, reads)).then(|| Marked::new(program, may_lapse));
        let testing = lapsing.iter().flat_map(|lapsing| {
            let is_test = |expr: &Expr| matches!(&expr.kind, ExprKind::Is(_, ty) if lapsing.are_in(ty, Scope::CLOSED));
            program.items().filter(move |item| item.nodes(program).iter().any(|(_, root)| has_expr(*root, is_test)))
        });
        let testing = testing.map(|item| address(item.header(program))).collect();
        let constrained = Marked::new(program, |decl| !decl.invariants.is_empty());
        Constraints { constrained, lapsing, testing, untested: untested_variables(program) }
    }

    /// Whether the variable is bound to items without a test, which may have passed its alternatives in another order.
    pub fn is_untested(&self, header: &Header, local: LocalId) -> bool {
        !self.untested.is_empty() && self.untested.contains(&(address(header), local))
    }

    /// Whether the type has an invariant somewhere in it. The checker has seen to it that values belong to the others.
    pub fn are_in(&self, ty: &Type, scope: Scope) -> bool {
        self.constrained.are_in(ty, scope)
    }

    pub fn may_any_lapse(&self) -> bool {
        self.lapsing.is_some()
    }

    /// Whether a value may leave the type without being assigned. If in doubt, it may.
    pub fn may_lapse(&self, ty: &Type, scope: Scope) -> bool {
        self.lapsing.as_ref().is_some_and(|lapsing| lapsing.are_in(ty, scope))
    }

    /// Whether flow typing may be wrong about a value that comes from a place of this type.
    pub fn may_narrow_wrongly(&self, source: &Type, frame: &Frame) -> bool {
        let scope = frame.scope();
        self.may_lapse(source, scope)
            || self.testing.contains(&address(frame.header))
            || scope.arguments.iter().any(|ty| self.may_lapse(ty, Scope::CLOSED))
    }
}
