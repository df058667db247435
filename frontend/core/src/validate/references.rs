//! Every id and span names something, and every type is well formed.

use std::collections::BTreeSet;

use super::Audit;
use crate::program::{Expr, ExprKind, Item, LocalId, LoopKind, Modified, Node, PlaceKind, Stmt, StmtKind};
use crate::source::Span;
use crate::types::Type;

pub(super) fn check(audit: &mut Audit, item: Item) {
    let (program, header) = (audit.program, audit.header);
    audit.span(header.span);
    audit.require(header.file == header.span.file, header.span, "a declaration's name is in its file");
    header.locals.iter().for_each(|local| audit.ty(&local.ty, local.span));
    match item {
        Item::Type(id) => {
            audit.ty(&program[id].base, header.span);
            audit.locals([&program[id].subject], header.span);
        }
        Item::Static(id) => audit.ty(&program[id].ty, header.span),
        Item::Callable(id) => {
            let callable = &program[id];
            [&callable.result_type, &callable.throws].into_iter().for_each(|ty| audit.ty(ty, header.span));
            audit.locals(callable.parameters.iter().chain(&callable.results), header.span);
            for modified in callable.modifies.iter().flatten() {
                if let Modified::Static(id) = modified {
                    audit.id(id.0, &program.statics, header.span);
                }
            }
        }
    }
    item.nodes(program).into_iter().for_each(|(_, root)| root.walk(&mut |node| audit.node(node)));
}

/// A declared type comes back to itself only inside a constructor.
pub(super) fn check_recursion(audit: &mut Audit, item: Item) {
    let Item::Type(own) = item else { return };
    let (mut pending, mut seen) = (vec![audit.program[own].base.clone()], BTreeSet::new());
    while let Some(ty) = pending.pop() {
        match &ty {
            Type::Named(id, _) if *id == own => {
                return audit.require(false, audit.header.span, "a type recurs only through a constructor");
            }
            Type::Named(id, arguments) if !ty.is_larger_than(crate::limits::TYPE_SIZE) && seen.insert(ty.clone()) => {
                pending.push(audit.program.unfold(*id, arguments));
            }
            Type::Union(_) | Type::Intersection(_) | Type::Negation(_) => {
                pending.extend(ty.children().into_iter().cloned())
            }
            _ => {}
        }
    }
}

impl Audit<'_> {
    fn id<T>(&mut self, index: u32, table: &[T], span: Span) {
        self.require((index as usize) < table.len(), span, "an id names something");
    }

    fn locals<'l>(&mut self, locals: impl IntoIterator<Item = &'l LocalId>, span: Span) {
        locals.into_iter().for_each(|local| self.id(local.0, &self.header.locals, span));
    }

    fn span(&mut self, span: Span) {
        let file = self.program.sources.iter().nth(span.file.0 as usize);
        let text = file.and_then(|(_, file)| file.text.get(span.start as usize..span.end as usize));
        self.require(text.is_some(), span, "a span is a piece of a file");
    }

    fn ty(&mut self, ty: &Type, span: Span) {
        let (is_kept, promise) = match ty {
            Type::Named(id, arguments) => {
                let declared = self.program.types.get(id.0 as usize);
                let fits = declared.is_some_and(|it| it.header.type_parameters.len() == arguments.len());
                (fits, "a named type is declared, with as many parameters as it has arguments")
            }
            Type::Variable(name) => {
                (self.header.type_parameters.contains(name), "a type variable is the declaration's own")
            }
            Type::Tuple(items) => (items.len() > 1, "a tuple has two or more items"),
            Type::Record(record) => {
                (record.fields.is_sorted_by(|a, b| a.0 < b.0), "a record's fields are sorted and differ")
            }
            _ => (true, ""),
        };
        self.require(is_kept, span, promise);
        ty.children().into_iter().for_each(|part| self.ty(part, span));
    }

    fn node(&mut self, node: Node) {
        self.span(node.span());
        match node {
            Node::Expr(expr) => self.in_expr(expr),
            Node::Stmt(stmt) => self.in_stmt(stmt),
            Node::Place(place) => {
                self.ty(&place.ty, place.span);
                match &place.kind {
                    PlaceKind::Local(local) => self.locals([local], place.span),
                    PlaceKind::Static(id) => self.id(id.0, &self.program.statics, place.span),
                    _ => {}
                }
            }
        }
    }

    fn in_expr(&mut self, &Expr { ref kind, ref ty, span }: &Expr) {
        self.ty(ty, span);
        match kind {
            ExprKind::Local(local) | ExprKind::Let { local, .. } | ExprKind::Quantifier { variable: local, .. } => {
                self.locals([local], span);
            }
            ExprKind::Lambda { parameters, .. } => self.locals(parameters, span),
            ExprKind::Comprehension { sources, .. } => self.locals(sources.iter().map(|(local, _)| local), span),
            ExprKind::Static(id) => self.id(id.0, &self.program.statics, span),
            ExprKind::Is(_, tested) => self.ty(tested, span),
            ExprKind::Call { callee, type_arguments, .. } | ExprKind::CallableRef { callee, type_arguments } => {
                let declared = self.program.callables.get(callee.0 as usize);
                let fits = declared.is_some_and(|it| it.header.type_parameters.len() == type_arguments.len());
                self.require(fits, span, "a callee is declared, with a parameter for each type argument");
                type_arguments.iter().for_each(|ty| self.ty(ty, span));
            }
            _ => {}
        }
    }

    fn in_stmt(&mut self, &Stmt { ref kind, span }: &Stmt) {
        match kind {
            StmtKind::Declare(local, _) => self.locals([local], span),
            StmtKind::Try { handlers, .. } => self.locals(handlers.iter().map(|(local, _)| local), span),
            StmtKind::Loop(the_loop) => {
                if let LoopKind::For(local, _) = &the_loop.kind {
                    self.locals([local], span);
                }
                self.locals(the_loop.narrowed.iter().map(|(local, _)| local), span);
                the_loop.narrowed.iter().for_each(|(_, ty)| self.ty(ty, span));
            }
            _ => {}
        }
    }
}
