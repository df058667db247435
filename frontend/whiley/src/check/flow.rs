//! What is known at one point of a body: narrowed types, and which variables have been assigned.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Deref, DerefMut};
use std::rc::Rc;

use super::Checker;
use wy_why_core::program::{Expr, ExprKind, LocalId, Program, StaticId};
use wy_why_core::types::{Name, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Root {
    Local(LocalId),
    Constant(StaticId),
}

/// A variable, or fields of one. Nothing behind a reference is narrowed, since an alias could change it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Access {
    pub root: Root,
    pub fields: Vec<Name>,
}

impl Access {
    pub fn local(id: LocalId) -> Access {
        Access { root: Root::Local(id), fields: Vec::new() }
    }

    pub fn field(mut self, name: &Name) -> Access {
        self.fields.push(name.clone());
        self
    }

    pub fn is_prefix_of(&self, other: &Access) -> bool {
        self.root == other.root && other.fields.starts_with(&self.fields)
    }

    pub fn of(program: &Program, expr: &Expr) -> Option<Access> {
        match &expr.kind {
            ExprKind::Local(id) => Some(Access::local(*id)),
            ExprKind::Static(id) if program[*id].is_final => Some(Access { root: Root::Constant(*id), fields: vec![] }),
            ExprKind::Cast(same) => Access::of(program, same),
            ExprKind::Field(whole, name) => Some(Access::of(program, whole)?.field(name)),
            ExprKind::Component(whole, at) => Some(Access::of(program, whole)?.field(&at.to_string().into())),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fact {
    pub ty: Type,
    /// Whether it comes from branching on tests alone. Only then is it an error to test what it settles.
    pub from_branches: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Flow {
    pub unreachable: bool,
    pub facts: Shared<BTreeMap<Access, Fact>>,
    /// Locals that some path has not assigned.
    pub unassigned: Shared<BTreeSet<LocalId>>,
    /// `final` locals that every path has yet to assign.
    pub blank_finals: BTreeSet<LocalId>,
}

/// Copied only when it is changed, since every condition copies the flow and few change it.
#[derive(Clone, Debug, Default)]
pub struct Shared<T>(Rc<T>);

impl<T> Deref for Shared<T> {
    type Target = T;
    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T: Clone> DerefMut for Shared<T> {
    fn deref_mut(&mut self) -> &mut T {
        Rc::make_mut(&mut self.0)
    }
}

impl Flow {
    /// The facts about an access and about its fields.
    pub fn below<'a>(&'a self, access: &'a Access) -> impl Iterator<Item = (&'a Access, &'a Fact)> {
        self.facts.range(access..).take_while(|(other, _)| access.is_prefix_of(other))
    }

    pub fn forget(&mut self, access: &Access) {
        for stale in self.below(access).map(|(other, _)| other.clone()).collect::<Vec<_>>() {
            self.facts.remove(&stale);
        }
    }

    pub fn leave_scope(&mut self, id: LocalId) {
        self.forget(&Access::local(id));
        if self.unassigned.contains(&id) {
            self.unassigned.remove(&id);
        }
        self.blank_finals.remove(&id);
    }

    /// What is known where two paths meet.
    pub fn join(mut self, other: Flow, program: &Program) -> Flow {
        if self.unreachable != other.unreachable {
            return if self.unreachable { other } else { self };
        }
        if !Rc::ptr_eq(&self.facts.0, &other.facts.0) {
            self.facts.retain(|access, fact| {
                let Some(theirs) = other.facts.get(access) else { return false };
                if fact.ty != theirs.ty {
                    fact.ty = program.join([fact.ty.clone(), theirs.ty.clone()]);
                }
                fact.from_branches &= theirs.from_branches;
                true
            });
        }
        if !Rc::ptr_eq(&self.unassigned.0, &other.unassigned.0) {
            self.unassigned.extend(other.unassigned.iter());
        }
        self.blank_finals.retain(|id| other.blank_finals.contains(id));
        self
    }
}

impl Checker<'_> {
    /// Gives an expression the narrowed type of what it reads.
    pub(super) fn narrowed(&self, mut expr: Expr) -> Expr {
        if !self.scope.flow.facts.is_empty()
            && let Some(access) = Access::of(self.program, &expr)
            && let Some(fact) = self.scope.flow.facts.get(&access)
        {
            let ty = self.sharper(expr.ty.clone(), &fact.ty);
            if self.scope.doubts_facts && ty != expr.ty {
                return Expr { span: expr.span, kind: ExprKind::Cast(Box::new(expr)), ty };
            }
            expr.ty = ty;
        }
        expr
    }

    /// One of two types that a value is in. Where the paths that met cover a declared union, that gives it its name back.
    pub(super) fn sharper(&self, declared: Type, known: &Type) -> Type {
        if self.program.is_strict_subtype(&declared, known) {
            declared
        } else if self.program.is_subtype(known, &declared) {
            known.clone()
        } else {
            // A field's record has been narrowed since the field was.
            Some(self.program.narrow_to(&declared, known)).filter(|both| *both != Type::Void).unwrap_or(declared)
        }
    }

    /// An expression's type with what is known about its fields written into it.
    pub(super) fn refined(&self, expr: &Expr) -> Type {
        let Some(access) = Access::of(self.program, expr).filter(|_| !self.scope.doubts_facts) else {
            return expr.ty.clone();
        };
        let deeper = self.scope.flow.below(&access).filter(|(other, _)| **other != access);
        deeper
            .fold(expr.ty.clone(), |ty, (other, fact)| self.refine(&ty, &other.fields[access.fields.len()..], &fact.ty))
    }

    fn refine(&self, ty: &Type, fields: &[Name], known: &Type) -> Type {
        let Some((name, rest)) = fields.split_first() else { return self.sharper(ty.clone(), known) };
        Type::union(self.program.shapes(ty).into_iter().map(|shape| match &shape {
            Type::Record(record) => match record.field(name) {
                Some(field) => record.with_field(name, self.refine(field, rest, known)),
                None => shape,
            },
            _ => shape,
        }))
    }

    /// Whether an expression's type owes something to an assignment or an assertion.
    pub(super) fn is_incidentally_narrowed(&self, expr: &Expr) -> bool {
        let Some(Access { root, .. }) = Access::of(self.program, expr) else {
            return matches!(&expr.kind, ExprKind::Index { collection, .. } if self.is_incidentally_narrowed(collection));
        };
        self.scope.flow.below(&Access { root, fields: Vec::new() }).any(|(_, fact)| !fact.from_branches)
    }

    /// Notes that a local now holds a value of `value`.
    pub(super) fn assigned(&mut self, id: LocalId, value: &Type) {
        self.scope.flow.leave_scope(id);
        let declared = &self.scope.local(id).ty;
        if value == declared || super::is_unknown(value) || super::is_unknown(declared) {
            return;
        }
        let mut ty = self.program.select(declared, value);
        if self.scope.follows_values && !self.program.is_subtype(&ty, value) {
            ty = value.clone();
        }
        if ty != *declared && ty != Type::Void {
            self.scope.flow.facts.insert(Access::local(id), Fact { ty, from_branches: false });
        }
    }

    pub(super) fn join_flows(&mut self, others: impl IntoIterator<Item = Flow>) {
        let flow = std::mem::take(&mut self.scope.flow);
        self.scope.flow = others.into_iter().fold(flow, |flow, other| flow.join(other, self.program));
    }

    /// Ends this path, and gives what was known on it.
    pub(super) fn jump(&mut self) -> Flow {
        let flow = self.scope.flow.clone();
        self.scope.flow.unreachable = true;
        flow
    }
}
