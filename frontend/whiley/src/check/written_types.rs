//! Gives the meaning of types as they are written.

use std::cmp::Ordering;
use std::collections::HashMap;

use super::names::Category;
use super::scope::Binding;
use super::{Checker, unknown};
use crate::syntax::ast::{Ident, Path, Pattern, PatternKind, TypeExpr, TypeKind};
use wy_why_core::codes;
use wy_why_core::diagnostic::Diagnostic;
use wy_why_core::program::{Expr, ExprKind, UnaryOp};
use wy_why_core::source::Span;
use wy_why_core::types::{FunctionType, Type};

impl Checker<'_> {
    pub(super) fn resolve(&mut self, written: &TypeExpr) -> Type {
        let ty = self.resolve_part(written);
        self.bounded(ty, written.span)
    }

    pub(super) fn resolve_all(&mut self, written: &[TypeExpr]) -> Vec<Type> {
        written.iter().map(|ty| self.resolve(ty)).collect()
    }

    fn resolve_parts(&mut self, written: &[TypeExpr]) -> Vec<Type> {
        written.iter().map(|ty| self.resolve_part(ty)).collect()
    }

    fn resolve_part(&mut self, written: &TypeExpr) -> Type {
        match &written.kind {
            TypeKind::Primitive(ty) => ty.clone(),
            TypeKind::Named(path, arguments) => self.named_type(path, arguments, written.span),
            TypeKind::Array(item) => Type::array(self.resolve_part(item)),
            TypeKind::Set(item) => Type::Set(self.resolve_part(item).into()),
            TypeKind::Map(key, value) => Type::Map(self.resolve_part(key).into(), self.resolve_part(value).into()),
            TypeKind::Tuple(items) => Type::tuple(self.resolve_parts(items)),
            TypeKind::Reference(cell) => Type::Reference(self.resolve_part(cell).into()),
            TypeKind::Union(members) => Type::union(self.resolve_parts(members)),
            TypeKind::Intersection(members) => Type::Intersection(self.resolve_parts(members).into()),
            TypeKind::Negation(inner) => Type::Negation(self.resolve_part(inner).into()),
            TypeKind::Record { fields, open } => {
                if !self.are_distinct(fields.iter().map(|(name, _)| name)) {
                    return unknown();
                }
                Type::record(
                    fields.iter().map(|(name, ty)| (name.name.clone(), self.resolve_part(ty))).collect(),
                    *open,
                )
            }
            TypeKind::Function { is_method, parameters, results, throws } => {
                let (parameters, result) = (self.resolve_parts(parameters), Type::tuple(self.resolve_parts(results)));
                let throws = throws.as_ref().map_or(Type::Void, |ty| self.resolve_part(ty));
                Type::Function(FunctionType { is_method: *is_method, parameters, result, throws }.into())
            }
        }
    }

    /// Reports each field that is named twice.
    pub(super) fn are_distinct<'i>(&mut self, fields: impl Iterator<Item = &'i Ident>) -> bool {
        let (errors, mut seen) = (self.errors.len(), HashMap::new());
        for field in fields {
            if let Some(first) = seen.insert(&field.name, field.span) {
                let message = format!("the field `{}` is given twice", field.name);
                self.report(
                    Diagnostic::new(codes::REPEATED_FIELD, field.span, message).with_related(first, "given here first"),
                );
            }
        }
        errors == self.errors.len()
    }

    fn named_type(&mut self, path: &Path, arguments: &[TypeExpr], span: Span) -> Type {
        let arguments = self.resolve_parts(arguments);
        let (ty, wanted) = if path.simple().is_some_and(|ident| self.scope.type_parameters.contains(&ident.name)) {
            (Type::Variable(path.last.name.clone()), 0)
        } else if let Some(id) = self.find_type(path) {
            (Type::Named(id, arguments.as_slice().into()), self.program[id].header.type_parameters.len())
        } else if let Some(id) = self.find_static(path).filter(|_| self.scope.rules.constants_are_types) {
            (self.constant_as_type(id), 0)
        } else {
            self.unresolved(path, Category::Type);
            return unknown();
        };
        if self.count_type_arguments(&path.last.name, arguments.len(), wanted, span) { ty } else { unknown() }
    }

    pub(super) fn count_type_arguments(&mut self, name: &str, given: usize, wanted: usize, span: Span) -> bool {
        let code = match given.cmp(&wanted) {
            Ordering::Equal => return true,
            Ordering::Less => codes::TOO_FEW_TYPE_ARGUMENTS,
            Ordering::Greater => codes::TOO_MANY_TYPE_ARGUMENTS,
        };
        self.error(code, span, format!("`{name}` takes {}, not {given}", counted(wanted, "type argument")));
        false
    }

    pub(super) fn pattern_type(&mut self, pattern: &Pattern) -> Type {
        match &pattern.kind {
            PatternKind::Whole(ty) => self.resolve(ty),
            PatternKind::Tuple(parts) => Type::tuple(parts.iter().map(|part| self.pattern_type(part)).collect()),
            PatternKind::Rational(_) => Type::Real,
        }
    }

    /// Lets the names inside a pattern stand for the parts of `whole`.
    pub(super) fn bind_parts(&mut self, pattern: &Pattern, whole: &Expr) {
        for (at, part) in pattern.parts().iter().enumerate() {
            let (kind, ty) = match &whole.ty {
                Type::Tuple(items) => (ExprKind::Component(Box::new(whole.clone()), at), items[at].clone()),
                _ => (
                    ExprKind::Unary([UnaryOp::Numerator, UnaryOp::Denominator][at], Box::new(whole.clone())),
                    Type::Int,
                ),
            };
            let value = Expr { kind, ty, span: part.span };
            self.bind_parts(part, &value);
            if let Some(name) = &part.name {
                self.bind(name, Binding::Part(Box::new(value)));
            }
        }
        if let (Some(fields), Type::Record(record)) = (pattern.fields(), &whole.ty)
            && (pattern.name.is_none() || self.scope.rules.named_patterns_bind_fields)
        {
            for (field, _) in fields {
                if let (Some(ty), None) = (record.field(&field.name), self.scope.binding(&field.name)) {
                    let kind = ExprKind::Field(Box::new(whole.clone()), field.name.clone());
                    self.bind(field, Binding::Part(Box::new(Expr { kind, ty: ty.clone(), span: field.span })));
                }
            }
        }
    }
}

/// As "1 argument" or "2 arguments".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
