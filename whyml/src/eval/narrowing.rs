//! Checks flow typing where it may be wrong.
//!
//! It takes it that a value is still in every type that it has had. Where an invariant reads the state, or in the
//! midst of a multiple assignment, it may not be, and a test that fails then says nothing of the value's form.

use wy_why_core::program::{Expr, ExprKind};
use wy_why_core::source::Span;
use wy_why_core::types::{Name, Type};

use super::{Evaluator, Mode};
use crate::encode::{Kind, Value, alternatives};
use crate::fault::Fault;
use crate::syntax::Term;

impl Evaluator<'_, '_> {
    fn may_narrow_wrongly(&mut self) -> bool {
        let reads = self.tr.reads();
        self.unsettled
            || reads.tests_unstable_type(self.frame.header)
            || !self.frame.type_arguments.iter().all(|ty| reads.is_stable(ty))
    }

    pub(super) fn check_narrowed_read(&mut self, value: &Value, expr: &Expr) {
        if !self.may_narrow_wrongly() {
            return;
        }
        let declared = match &expr.kind {
            ExprKind::Local(local) => self.local_type(*local),
            ExprKind::Static(id) => self.tr.program()[*id].ty.clone(),
            ExprKind::Field(record, name) => self.field_type(&record.ty, name),
            ExprKind::Component(tuple, position) => self.part_type(&tuple.ty, |whole| match whole {
                Type::Tuple(items) => items.get(*position),
                _ => None,
            }),
            _ => return,
        };
        self.check_narrowing(value, &declared, &expr.ty, expr.span);
    }

    pub fn field_type(&self, record: &Type, name: &Name) -> Type {
        self.part_type(record, |whole| match whole {
            Type::Record(record) => record.fields.iter().find(|(field, _)| field == name).map(|(_, ty)| ty),
            _ => None,
        })
    }

    fn part_type(&self, whole: &Type, part: impl Fn(&Type) -> Option<&Type>) -> Type {
        let wholes = alternatives(self.tr.program(), &self.ty(whole));
        Type::union(wholes.iter().map(|whole| part(whole).cloned().unwrap_or(Type::Any)))
    }

    /// `narrowed` is as the front end wrote it, without the frame's type arguments.
    pub fn check_narrowing(&mut self, value: &Value, declared: &Type, narrowed: &Type, span: Span) {
        let (program, narrowed) = (self.tr.program(), self.ty(narrowed));
        if !self.may_narrow_wrongly() || program.has_form_of(declared, &narrowed) {
            return;
        }
        let (kept, mut lost) = (alternatives(program, &narrowed), alternatives(program, declared));
        lost.retain(|alternative| !program.has_form_of(alternative, &narrowed));
        let lost: Vec<Kind> = lost.iter().map(Kind::of).collect();
        let fault = Fault::TypeInvariant(program.show_type(declared));
        if lost.iter().any(|kind| kind.is_open() || kept.iter().any(|alternative| kind.fits(alternative))) {
            if !self.unsettled {
                self.assume_outline(value, declared);
            }
            let truth = self.member(value, &narrowed, Mode::Erased);
            return self.prove(&truth, fault, span, None);
        }
        let tests = lost.iter().filter_map(|kind| self.encoder().select(value, kind));
        let is_lost = Term::any(tests.map(|(test, _)| test).collect::<Vec<_>>());
        self.check(fault, span, is_lost.negated());
    }
}
