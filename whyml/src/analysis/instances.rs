//! The type arguments for which a generic declaration's proof does not hold.
//!
//! That proof takes it that a `T` stays a `T`, that a cell of `T` holds one and may be replaced by another, and that a
//! function which gives a `T` has a result.

use std::collections::{HashMap, HashSet};

use wy_why_core::program::{CallableId, CallableKind, ExprKind, Item, Node, Program, StmtKind};
use wy_why_core::types::Type;

use super::state::{Fields, Instance, Mention, StateReads, add_type_mentions, cell_types};
use super::writes::{StateWrites, Writes};
use crate::encode::Shapes;

const OUTLIVES_THE_STATE: &str = "a type argument whose invariant reads the state, for a declaration that writes, \
    reads a cell of that type, makes a function value or is a variant";
const REPLACES_A_VIEW: &str = "a call that may replace the whole of a cell whose type is an open record";
const LOSES_A_RESULT: &str = "`void` as a type argument that is the result of a function value";

#[derive(Default)]
pub struct Instances(HashMap<(CallableId, Vec<Type>), Option<&'static str>>);

impl Instances {
    /// What cannot be translated about this use of a callable, if anything.
    pub fn fault(
        &mut self,
        program: &Program,
        (reads, writes): (&mut StateReads, &mut StateWrites),
        id: CallableId,
        arguments: &[Type],
    ) -> Option<&'static str> {
        if arguments.is_empty() {
            return None;
        }
        *self.0.entry((id, arguments.to_vec())).or_insert_with(|| {
            let (mut pending, mut seen) = (vec![(Item::Callable(id), arguments.to_vec())], HashSet::new());
            while let Some((item, arguments)) = pending.pop() {
                // What has no type arguments answers for its own uses.
                if arguments.is_empty() || Shapes::are_too_large(&arguments) || !seen.insert((item, arguments.clone()))
                {
                    continue;
                }
                let beliefs = Beliefs::of(program, item, &arguments, &mut pending);
                let changes_state = matches!(item, Item::Callable(id) if program[id].kind == CallableKind::Variant
                    || program[id].kind == CallableKind::Method && !writes.of_method(id, &arguments).is_empty());
                if (changes_state || beliefs.keeps_values) && !arguments.iter().all(|ty| reads.is_stable(ty)) {
                    return Some(OUTLIVES_THE_STATE);
                } else if beliefs.replaced.iter().any(|cell| program.may_hide_fields(cell)) {
                    return Some(REPLACES_A_VIEW);
                } else if arguments.contains(&Type::Void) && loses_a_result(program, item, &arguments) {
                    return Some(LOSES_A_RESULT);
                }
            }
            None
        })
    }
}

/// Whether a function type in the declaration gives a value, and with these arguments gives none. It is then no longer
/// a subtype of what it was, even if nothing calls it.
fn loses_a_result(program: &Program, item: Item, arguments: &[Type]) -> bool {
    let instance = Instance { header: item.header(program), arguments };
    let vanishes = |ty: &Type| ty.is_generic() && instance.ty(ty) == Type::Void;
    let gives_variable = |ty: &Type| matches!(ty, Type::Function(function) if function.result.is_generic());
    let loses = |ty: &Type| {
        ty.mentions(&|part| match part {
            Type::Function(function) => vanishes(&function.result),
            Type::Named(id, own) => own.iter().any(vanishes) && program.reaches(&program[*id].base, &gives_variable),
            _ => false,
        })
    };
    let mut found = instance.header.locals.iter().any(|local| loses(&local.ty))
        || item.types(program).into_iter().any(|(_, ty, _)| loses(ty));
    for (_, root) in item.nodes(program) {
        root.walk(&mut |node| {
            if let Node::Expr(expr) = node {
                found |= loses(&expr.ty)
                    || match &expr.kind {
                        ExprKind::Is(_, tested) => loses(tested),
                        ExprKind::Call { type_arguments, .. } | ExprKind::CallableRef { type_arguments, .. } => {
                            type_arguments.iter().any(loses)
                        }
                        _ => false,
                    };
            }
        });
    }
    found
}

/// What one declaration's own text relies on.
#[derive(Default)]
struct Beliefs {
    /// Whether a value of a type variable may come from another state, or go on to one.
    keeps_values: bool,
    /// The types of the cells that it replaces as a whole.
    replaced: Vec<Type>,
}

impl Beliefs {
    fn of(program: &Program, item: Item, arguments: &[Type], mentions: &mut Vec<Mention>) -> Beliefs {
        let (instance, mut beliefs) = (Instance { header: item.header(program), arguments }, Beliefs::default());
        let mut writes = Writes::default();
        item.types(program).into_iter().for_each(|(_, ty, _)| add_type_mentions(&instance.ty(ty), mentions));
        let mut note = |node: Node| {
            instance.add_mentions(program, node, mentions);
            match node {
                Node::Expr(expr) => match &expr.kind {
                    ExprKind::Lambda { .. } | ExprKind::CallableRef { .. } => beliefs.keeps_values = true,
                    ExprKind::Deref(reference) => {
                        beliefs.keeps_values |= cell_types(program, &reference.ty).iter().any(Type::is_generic)
                    }
                    _ => {}
                },
                Node::Stmt(stmt) => {
                    if let StmtKind::Assign(pairs) = &stmt.kind {
                        pairs.iter().for_each(|(place, _)| writes.add_place(program, instance, place, None));
                    }
                }
                Node::Place(_) => {}
            }
        };
        item.nodes(program).into_iter().for_each(|(_, root)| root.walk(&mut note));
        beliefs
            .replaced
            .extend(writes.cells.into_iter().filter(|(_, fields)| *fields == Fields::All).map(|(cell, _)| cell));
        beliefs
    }
}
