//! Decides whether a value may go where a type is wanted, and makes it fit.

use super::convert::{Converter, Freedom};
use super::expressions::Hint;
use super::{Checker, is_unknown, literal};
use crate::syntax::ast::{self, TypeExpr};
use wy_why_core::codes;
use wy_why_core::diagnostic::Diagnostic;
use wy_why_core::program::{Conversion, Expr, ExprKind, Literal};
use wy_why_core::source::Span;
use wy_why_core::types::Type;

/// How well a value fits, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    Surely,
    /// If an invariant can be proved.
    Checked,
    /// After a classic conversion.
    Converted,
    /// A function value, inside a lambda that checks or converts its arguments and result.
    Wrapped,
}

impl Checker<'_> {
    pub(super) fn fit(&self, value: &Expr, wanted: &Type) -> Option<Fit> {
        self.fit_type(&self.refined_for(value, Some(wanted)), wanted)
    }

    pub(super) fn fit_type(&self, ty: &Type, wanted: &Type) -> Option<Fit> {
        if self.program.is_strict_subtype(ty, wanted) || is_unknown(ty) || is_unknown(wanted) {
            Some(Fit::Surely)
        } else if self.program.is_subtype(ty, wanted) {
            Some(Fit::Checked)
        } else if self.implicit_conversion(ty, wanted).is_some() {
            Some(Fit::Converted)
        } else {
            self.wrapper_type(ty, wanted).map(|_| Fit::Wrapped)
        }
    }

    pub(super) fn needs_adapting(&self, value: &Expr, wanted: &Type) -> bool {
        !self.program.is_subtype(&value.ty, wanted) && self.fit(value, wanted) >= Some(Fit::Converted)
    }

    /// The value's type, with what is known of its fields if only that makes it fit.
    pub(super) fn refined_for(&self, value: &Expr, wanted: Hint<'_>) -> Type {
        match wanted {
            Some(wanted) if !self.program.is_subtype(&value.ty, wanted) => self.refined(value),
            _ => value.ty.clone(),
        }
    }

    pub(super) fn implicit_conversion(&self, from: &Type, to: &Type) -> Option<Conversion> {
        self.scope
            .rules
            .converts_implicitly
            .then(|| Converter::new(self.program, Freedom::Implicit).between(from, to))?
    }

    pub(super) fn coerce(&mut self, mut value: Expr, wanted: &Type) -> Expr {
        if value.ty == *wanted || is_unknown(&value.ty) || is_unknown(wanted) {
            return value;
        }
        value.ty = self.refined_for(&value, Some(wanted));
        self.check_hiding(&value, wanted);
        if self.program.is_subtype(&value.ty, wanted) {
            if self.scope.rules.refuses_ambiguous_unions && !self.is_library() {
                self.check_choice(&value.ty, wanted, value.span);
            }
            return value;
        }
        if let Some(conversion) = self.implicit_conversion(&value.ty, wanted) {
            return self.converted(value, conversion, wanted);
        }
        if let Some(ty) = self.wrapper_type(&value.ty, wanted) {
            return self.wrap(value, ty);
        }
        self.mismatch(&value, wanted)
    }

    /// A `protected` type of another module is neither taken for its base nor made from it.
    fn check_hiding(&mut self, value: &Expr, wanted: &Type) {
        match (self.hidden_member(&value.ty), self.hidden_member(wanted)) {
            (Some(_), None) if self.program.shapes(wanted) != [Type::Any] => self.look_inside(&value.ty, value.span),
            (None, Some(hidden)) if !self.program.are_disjoint(&value.ty, &hidden) => {
                self.look_inside(wanted, value.span)
            }
            _ => {}
        }
    }

    fn converted(&self, value: Expr, conversion: Conversion, wanted: &Type) -> Expr {
        let span = value.span;
        match (&value.kind, &conversion) {
            (ExprKind::Literal(Literal::Int(n)), Conversion::IntToReal) => {
                literal(Literal::Real(n.clone().into()), span)
            }
            (ExprKind::Literal(Literal::Char(c)), Conversion::CharToInt) => {
                literal(Literal::Int(u32::from(*c).into()), span)
            }
            _ => {
                let plain = match conversion {
                    Conversion::IntToReal => Some(Type::Real),
                    Conversion::CharToInt => Some(Type::Int),
                    _ => self.program.erase(wanted),
                };
                let kind = ExprKind::Convert(Box::new(value), conversion);
                match plain {
                    Some(ty) => Expr { kind, ty, span },
                    // The type cannot be written without its invariants, so they are checked at once.
                    None => {
                        let converted = Expr { kind, ty: wanted.clone(), span };
                        Expr { kind: ExprKind::Cast(Box::new(converted)), ty: wanted.clone(), span }
                    }
                }
            }
        }
    }

    fn mismatch(&mut self, value: &Expr, wanted: &Type) -> Expr {
        let (ty, found, expected) = (&value.ty, self.show(&value.ty), self.show(wanted));
        let members = self.program.members(wanted);
        if members.iter().filter(|it| self.implicit_conversion(ty, it).is_some()).count() > 1 {
            let message = format!("{found} can be converted to several alternatives of {expected}");
            return self.report(
                Diagnostic::new(codes::AMBIGUOUS_COERCION, value.span, message).with_note("choose one with a cast"),
            );
        }
        let mut error =
            Diagnostic::new(codes::NOT_A_SUBTYPE, value.span, format!("expected {expected}, found {found}"));
        let (fitting, others): (Vec<_>, Vec<_>) =
            self.program.members(ty).into_iter().partition(|member| self.program.is_subtype(member, wanted));
        error.notes.extend(match (&self.program.shapes(ty)[..], &self.program.shapes(wanted)[..]) {
            _ if !fitting.is_empty() => {
                Some(format!("it may be {}: test with `is` first", self.show(&Type::union(others))))
            }
            ([Type::Reference(_)], [Type::Reference(_)]) => {
                Some("a cell keeps one type, invariants included, for every reference to it".into())
            }
            ([Type::Function(have)], [Type::Function(want)]) if have.is_method && !want.is_method => {
                Some("what uses the heap, a static or a method is a method, not a function".into())
            }
            ([Type::Record(have)], [Type::Record(want)]) => {
                want.fields.iter().find_map(|(name, ty)| match have.field(name) {
                    None => Some(format!("the field `{name}` is missing")),
                    Some(field) if self.fit_type(field, ty).is_none() => {
                        Some(format!("the field `{name}` should be {}, not {}", self.show(ty), self.show(field)))
                    }
                    Some(_) => None,
                })
            }
            _ => None,
        });
        self.report(error)
    }

    /// The Whiley compiler tags unions, so it needs each value to go to one alternative that is known statically.
    fn check_choice(&mut self, from: &Type, to: &Type, span: Span) {
        let mut pending = vec![(from.clone(), to.clone())];
        let mut visited = Vec::new();
        while let Some(pair) = pending.pop() {
            if pair.0 == pair.1 || !self.unambiguous.insert(pair.clone()) {
                continue;
            }
            let targets = self.program.members(&pair.1);
            for member in self.program.members(&pair.0).into_iter().filter(|member| !targets.contains(member)) {
                if let Some(target) = self.chosen(&member, &targets) {
                    pending.extend(self.corresponding_parts(&member, target));
                } else if !member.mentions(&|part| matches!(part, Type::Void | Type::Intersection(_))) {
                    let message = format!(
                        "it is unclear which alternative of {} is meant for {}",
                        self.show(&pair.1),
                        self.show(&member)
                    );
                    self.report(
                        Diagnostic::new(codes::NOT_A_SUBTYPE, span, message)
                            .with_note("choose one with a cast or a test"),
                    );
                    visited.iter().chain([&pair]).for_each(|pair| _ = self.unambiguous.remove(pair));
                    return;
                }
            }
            visited.push(pair);
        }
    }

    fn chosen<'t>(&self, member: &Type, targets: &'t [Type]) -> Option<&'t Type> {
        let program = &*self.program;
        let possible: Vec<&Type> = targets.iter().filter(|target| program.is_subtype(member, target)).collect();
        if let [only] = possible[..] {
            return Some(only);
        }
        let sure: Vec<&Type> =
            possible.into_iter().filter(|target| program.is_strict_subtype(member, target)).collect();
        let has_rival =
            |target: &Type| sure.iter().any(|&other| other != target && program.is_strict_subtype(other, target));
        sure.iter().copied().find(|target| !has_rival(target))
    }

    fn corresponding_parts(&self, from: &Type, to: &Type) -> Vec<(Type, Type)> {
        match (&self.program.shapes(from)[..], &self.program.shapes(to)[..]) {
            ([Type::Array(a)], [Type::Array(b)]) => vec![((**a).clone(), (**b).clone())],
            ([Type::Tuple(a)], [Type::Tuple(b)]) => a.iter().cloned().zip(b.iter().cloned()).collect(),
            ([Type::Record(a)], [Type::Record(b)]) => {
                b.fields.iter().filter_map(|(name, ty)| Some((a.field(name)?.clone(), ty.clone()))).collect()
            }
            _ => Vec::new(),
        }
    }

    pub(super) fn cast(&mut self, written: &TypeExpr, operand: &ast::Expr, span: Span) -> Expr {
        let ty = self.resolve(written);
        let mut value = self.value(operand, Some(&ty));
        let freedom = if self.scope.rules.casts_convert { Freedom::FullCast } else { Freedom::DropFields };
        if self.fit(&value, &ty).is_some() {
            if !self.program.is_subtype(&value.ty, &ty) {
                value = self.coerce(value, &ty);
            }
        } else if let Some(conversion) = Converter::new(self.program, freedom).between(&value.ty, &ty) {
            value = self.converted(value, conversion, &ty);
        } else if !self.program.members(&ty).iter().any(|member| self.program.is_subtype(member, &value.ty)) {
            let message = format!("{} cannot be cast to {}", self.show(&value.ty), self.show(&ty));
            self.error(codes::NOT_A_SUBTYPE, value.span, message);
        }
        Expr { kind: ExprKind::Cast(Box::new(value)), ty, span }
    }
}
