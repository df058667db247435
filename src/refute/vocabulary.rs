//! The constants and statics that are worth trying on a declaration.

use std::collections::BTreeSet;

use frontend::core::{Expr, ExprKind, Literal, Node, Place, PlaceKind, Program, StaticId, TypeId};
use frontend::types::Type;
use whyml::Declaration;

const MAX_DECLARATIONS_READ: usize = 50;

/// What a declaration, its callees and their types mention, and so what is likely to matter to it.
#[derive(Default)]
pub struct Vocabulary {
    pub literals: Vec<Literal>,
    pub statics: BTreeSet<StaticId>,
}

#[derive(Clone, Copy, PartialEq)]
enum Mentioned {
    Declaration(Declaration),
    Type(TypeId),
}

impl Vocabulary {
    pub fn of(program: &Program, declaration: Declaration) -> Self {
        let mut words = Vocabulary::default();
        let mut found = vec![Mentioned::Declaration(declaration)];
        for index in 0..MAX_DECLARATIONS_READ {
            let Some(&next) = found.get(index) else { break };
            let (mut types, nodes): (Vec<&Type>, Vec<Node>) = match next {
                Mentioned::Type(id) => {
                    (vec![&program[id].base], program[id].invariants.iter().map(Node::Expr).collect())
                }
                Mentioned::Declaration(Declaration::Static(id)) => {
                    (vec![&program[id].ty], program[id].initialiser.iter().map(Node::Expr).collect())
                }
                Mentioned::Declaration(Declaration::Callable(id)) => (
                    program[id].header.locals.iter().map(|local| &local.ty).collect(),
                    program[id].clauses().map(Node::Expr).chain(program[id].body.nodes()).collect(),
                ),
            };
            let mut mention = |item: Mentioned| {
                if found.len() < MAX_DECLARATIONS_READ && !found.contains(&item) {
                    found.push(item);
                }
            };
            for root in nodes {
                root.walk(&mut |node| words.read(program, node, &mut types, &mut mention));
            }
            while let Some(ty) = types.pop() {
                types.extend(ty.children());
                if let Type::Named(id, _) = ty {
                    mention(Mentioned::Type(*id));
                }
            }
        }
        words
    }

    fn read<'a>(
        &mut self,
        program: &Program,
        node: Node<'a>,
        types: &mut Vec<&'a Type>,
        mention: &mut dyn FnMut(Mentioned),
    ) {
        match node {
            Node::Expr(Expr { kind: ExprKind::Literal(literal), .. }) => self.literals.push(literal.clone()),
            Node::Expr(Expr { kind: ExprKind::Call { callee, .. } | ExprKind::CallableRef { callee, .. }, .. }) => {
                mention(Mentioned::Declaration(Declaration::Callable(*callee)));
            }
            Node::Expr(Expr { kind: ExprKind::Static(id), .. })
            | Node::Place(Place { kind: PlaceKind::Static(id), .. }) => {
                self.statics.extend((!program[*id].is_final).then_some(*id));
                mention(Mentioned::Declaration(Declaration::Static(*id)));
            }
            Node::Expr(Expr { kind: ExprKind::Is(_, ty), .. } | Expr { kind: ExprKind::Cast(_), ty, .. }) => {
                types.push(ty)
            }
            _ => {}
        }
    }
}
