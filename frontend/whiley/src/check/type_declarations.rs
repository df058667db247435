//! Gives each declared type its base, and makes sure that unfolding types always comes to an end.

use std::collections::{BTreeSet, HashSet};

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::{Checker, is_unknown, literal};
use crate::syntax::ast::DeclarationKind;
use wy_why_core::program::*;
use wy_why_core::types::Type;
use wy_why_core::{codes, limits};

impl Checker<'_> {
    /// Resolves all types outside bodies. Tells whether they are sound enough to check bodies against.
    pub(super) fn resolve_declared_types(&mut self) -> bool {
        for (index, declaration) in self.type_syntax.clone().into_iter().enumerate() {
            if let DeclarationKind::Type(pattern) = &declaration.kind {
                let (base, _) = self.within(&self.program.types[index].header.clone(), |checker| {
                    let base = checker.pattern_type(pattern);
                    checker.check_exposure(declaration, &base, pattern);
                    base
                });
                self.program.types[index].base = base;
            }
        }
        let mark = self.errors.len();
        if self.instances_are_few() {
            self.remove_unguarded_recursion();
        }
        if self.errors.len() > mark {
            // Whoever looks at the program despite its errors must still be able to unfold its types.
            self.program.types.iter_mut().for_each(|declaration| declaration.base = Type::Any);
        }
        let are_sound = self.errors.len() == mark && !self.program.types.iter().any(|it| is_unknown(&it.base));
        self.resolve_signatures();
        if are_sound {
            self.types_are_ready = true;
            for (constant, id) in self.constant_types.clone() {
                self.define_constant_type(constant, id);
            }
            self.check_inhabited();
            self.check_overloads();
        }
        are_sound
    }

    /// Refuses `type T<X> is null | {T<X[]> next}`, which stands for infinitely many types.
    fn instances_are_few(&mut self) -> bool {
        let mut seen = HashSet::new();
        for declaration in &self.program.types {
            let (mut pending, before) = (vec![declaration.base.clone()], seen.len());
            while let Some(ty) = pending.pop() {
                pending.extend(ty.children().into_iter().cloned());
                let Type::Named(id, arguments) = &ty else { continue };
                if arguments.is_empty() || !seen.insert(ty.clone()) {
                    continue;
                }
                let unfolded = self.program.unfold(*id, arguments);
                let (what, limit) = if arguments.iter().any(|argument| is_deep(argument, limits::NESTING)) {
                    ("this type's arguments grow too deep as it unfolds", limits::NESTING)
                } else if unfolded.is_larger_than(limits::TYPE_SIZE) {
                    ("this type grows too large as it unfolds", limits::TYPE_SIZE)
                } else if seen.len() - before > limits::TYPE_INSTANCES {
                    ("this type unfolds to too many different types", limits::TYPE_INSTANCES)
                } else {
                    pending.push(unfolded);
                    continue;
                };
                self.errors.push(limits::exceeded(declaration.header.span, what, limit));
                return false;
            }
        }
        true
    }

    /// `type T is T | int` is just `int`. Any other recursion that passes no constructor is an error.
    fn remove_unguarded_recursion(&mut self) {
        let mut graph = DiGraph::<(), ()>::new();
        self.program.types.iter().for_each(|_| _ = graph.add_node(()));
        for (index, declaration) in self.program.types.iter().enumerate() {
            for id in self.unguarded(&declaration.base) {
                graph.add_edge(NodeIndex::new(index), NodeIndex::new(id.0 as usize), ());
            }
        }
        // Groups come after those that they are made of.
        let mut depths = vec![0; graph.node_count()];
        for group in kosaraju_scc(&graph) {
            let below = group.iter().flat_map(|&node| graph.neighbors(node)).map(|node| depths[node.index()]).max();
            let depth = below.unwrap_or(0) + 1;
            group.iter().for_each(|node| depths[node.index()] = depth);
            if depth > limits::NESTING {
                let span = self.program.types[group[0].index()].header.span;
                return drop(self.report(limits::exceeded(
                    span,
                    "this type is named through too many others",
                    limits::NESTING,
                )));
            }
            if group.len() > 1 || graph.contains_edge(group[0], group[0]) {
                self.break_cycle(&group.iter().map(|node| TypeId(node.index() as u32)).collect());
            }
        }
    }

    /// The declared types that `ty` is made of directly, not inside a constructor.
    fn unguarded(&self, ty: &Type) -> BTreeSet<TypeId> {
        let (mut found, mut seen) = (BTreeSet::new(), BTreeSet::new());
        let mut pending = vec![ty.clone()];
        while let Some(next) = pending.pop() {
            match &next {
                Type::Named(id, arguments) => {
                    found.insert(*id);
                    // An argument may come to the top.
                    if !arguments.is_empty() && seen.insert(next.clone()) {
                        pending.push(self.program.unfold(*id, arguments));
                    }
                }
                Type::Union(_) | Type::Intersection(_) | Type::Negation(_) => {
                    pending.extend(next.children().into_iter().cloned());
                }
                _ => {}
            }
        }
        found
    }

    fn break_cycle(&mut self, cycle: &BTreeSet<TypeId>) {
        let in_cycle = |ty: &Type| matches!(ty, Type::Named(id, _) if cycle.contains(id));
        let members = Type::union(cycle.iter().map(|&id| self.program[id].base.clone()));
        let members = if let Type::Union(members) = members { members.to_vec() } else { vec![members] };
        let rest = Type::union(members.into_iter().filter(|member| !in_cycle(member)));
        let is_plain = |id: &TypeId| {
            self.program[*id].header.type_parameters.is_empty() && self.program[*id].invariants.is_empty()
        };
        let can_mend = rest != Type::Void && cycle.iter().all(is_plain) && self.unguarded(&rest).is_disjoint(cycle);
        for id in cycle {
            let declaration = &mut self.program.types[id.0 as usize];
            if can_mend {
                declaration.base = rest.clone();
            } else {
                let (name, span) = (declaration.header.name.clone(), declaration.header.span);
                self.error(codes::EMPTY_TYPE, span, format!("`{name}` is defined only in terms of itself"));
            }
        }
    }

    fn check_inhabited(&mut self) {
        for index in 0..self.type_syntax.len() {
            let TypeDecl { header, base, .. } = self.program.types[index].clone();
            self.within(&header, |checker| {
                if !checker.program.has_given_up_on_types() && checker.program.is_empty_type(&base) {
                    checker.error(codes::EMPTY_TYPE, header.span, format!("no value has the type `{}`", header.name));
                }
            });
        }
    }

    /// In the classic dialect, a constant set is also the type of its items.
    pub(super) fn constant_as_type(&mut self, constant: StaticId) -> Type {
        let known = self.constant_types.iter().find(|(other, _)| *other == constant).map(|(_, id)| *id);
        let id = known.unwrap_or_else(|| {
            let header = Header { locals: Vec::new(), ..self.program[constant].header.clone() };
            let id = TypeId(self.program.types.len() as u32);
            let invariants = vec![literal(Literal::Bool(true), header.span)];
            self.program.types.push(TypeDecl { header, base: Type::Any, subject: LocalId(0), invariants });
            self.constant_types.push((constant, id));
            if self.types_are_ready {
                self.define_constant_type(constant, id);
            }
            id
        });
        Type::Named(id, [].into())
    }

    fn define_constant_type(&mut self, constant: StaticId, id: TypeId) {
        let ty = self.static_type(constant);
        let Header { span, ref name, .. } = self.program[constant].header;
        let base = match &ty {
            Type::Set(item)
                if self.program.reaches(item, &|part| matches!(part, Type::Named(other, _) if *other == id)) =>
            {
                return drop(self.error(codes::CYCLIC_STATIC, span, format!("`{name}` depends on itself")));
            }
            Type::Set(item) => (**item).clone(),
            _ => {
                return drop(self.expected(
                    codes::NOT_A_SUBTYPE,
                    "a set, since this constant is used as a type",
                    &ty,
                    span,
                ));
            }
        };
        let subject = Expr { kind: ExprKind::Local(LocalId(0)), ty: base.clone(), span };
        let test =
            |operator, a, b| Expr { kind: ExprKind::Binary(operator, Box::new(a), Box::new(b)), ty: Type::Bool, span };
        // Provers do better on a few equalities than on membership.
        const FEW: usize = 64;
        let listed = match &self.program[constant] {
            Static { initialiser: Some(Expr { kind: ExprKind::Set(items), .. }), header, .. }
                if header.locals.is_empty() && items.len() <= FEW =>
            {
                let cases = items.iter().map(|item| test(BinaryOp::Equal, subject.clone(), item.clone()));
                cases.reduce(|a, b| test(BinaryOp::Or, a, b))
            }
            _ => None,
        };
        let set = Expr { kind: ExprKind::Static(constant), ty, span };
        let declaration = &mut self.program.types[id.0 as usize];
        declaration.invariants = vec![listed.unwrap_or_else(|| test(BinaryOp::Member, subject, set))];
        declaration.header.locals = vec![Local { name: "value".into(), ty: base.clone(), span }];
        declaration.base = base;
        self.program.forget_comparisons();
    }
}

fn is_deep(ty: &Type, limit: usize) -> bool {
    limit == 0 || ty.children().into_iter().any(|child| is_deep(child, limit - 1))
}
