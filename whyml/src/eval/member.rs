//! Whether a value belongs to a type: as a formula, as a check where a value arrives, and as a fact.

use wy_why_core::program::Quantifier;
use wy_why_core::source::Span;
use wy_why_core::stack::with_room;
use wy_why_core::types::{RecordType, Type};

use super::declared::Helper;
use super::{Evaluator, Truth, facts};
use crate::Reason;
use crate::encode::{Form, Kind, Shape, Value, alternatives};
use crate::fault::Blame;
use crate::syntax::Term;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    /// The front end vouches for the types of references.
    Belongs,
    /// As `is` decides, knowing nothing of where the value came from.
    Tested,
    /// As `Tested`, and passing every value that belongs to the type if its invariants allow.
    Erased,
    /// As `Tested`, and passing only values that belong to the type whatever its invariants say.
    Assured,
}

impl Mode {
    fn under_negation(self) -> Mode {
        match self {
            Mode::Belongs | Mode::Tested => Mode::Tested,
            Mode::Erased => Mode::Assured,
            Mode::Assured => Mode::Erased,
        }
    }
}

impl<'p> Evaluator<'_, 'p> {
    pub fn member(&mut self, value: &Value, ty: &Type, mode: Mode) -> Truth {
        let has_pointers = self.encoder().shapes.contains(value.shape, |_, kind| {
            matches!(kind, Kind::Reference | Kind::Function | Kind::Value | Kind::Opaque(_))
        });
        let mode =
            if mode == Mode::Tested && !(has_pointers && self.mentions_pointers(ty)) { Mode::Belongs } else { mode };
        if (mode == Mode::Belongs || !has_pointers) && self.encoder().shapes.covers(ty, value.shape) {
            return Truth::plain(Term::bool(true));
        }
        match ty {
            Type::Void | Type::Any => Truth::plain(Term::bool(*ty == Type::Any)),
            Type::Named(id, _) if mode == Mode::Assured && !self.tr.program()[*id].invariants.is_empty() => {
                Truth::plain(Term::bool(false))
            }
            Type::Named(..) => with_room(|| self.named_member(value, ty, mode)),
            Type::Negation(inner) => self.member(value, inner, mode.under_negation()).negated(),
            Type::Union(members) => {
                let references =
                    alternatives(self.tr.program(), ty).iter().filter(|a| matches!(a, Type::Reference(_))).count();
                let needs_types = references > 1 || self.encoder().shapes.turns_on_references(ty);
                let mode = if mode == Mode::Belongs && needs_types { Mode::Tested } else { mode };
                let none = Truth::plain(Term::bool(false));
                members.iter().fold(none, |so_far, member| self.or(so_far, |this| this.member(value, member, mode)))
            }
            Type::Intersection(members) => {
                let all = Truth::plain(Term::bool(true));
                members.iter().fold(all, |so_far, member| self.and(so_far, |this| this.member(value, member, mode)))
            }
            Type::Record(record) if record.open => self.open_member(value, record, mode),
            Type::Variable(_) => {
                let boxed = self.encoder().convert(value, Shape::VALUE);
                Truth::plain(self.encoder().select(&boxed, &Kind::of(ty)).map_or(Term::bool(false), |(test, _)| test))
            }
            _ => match self.encoder().select(value, &Kind::of(ty)) {
                Some((test, view)) => self.and(Truth::plain(test), |this| this.parts_member(&view, ty, mode)),
                None => Truth::plain(Term::bool(false)),
            },
        }
    }

    fn mentions_pointers(&mut self, ty: &Type) -> bool {
        let shape = self.shape(ty);
        self.encoder().shapes.contains(shape, |_, kind| matches!(kind, Kind::Reference | Kind::Function | Kind::Value))
    }

    /// Through the type's predicate, at the type's own shape if the value can be brought to it cheaply.
    fn named_member(&mut self, value: &Value, ty: &Type, mode: Mode) -> Truth {
        let own = self.shape(ty);
        if self.encoder().shapes.includes(own, value.shape) && own != Shape::VALUE {
            let value = self.encoder().convert(value, own);
            return self.type_predicate(&value, ty, mode);
        }
        let kind = self.tr.shapes().kind(own).clone();
        if matches!(kind, Kind::Union | Kind::Value | Kind::Opaque(_)) || *self.tr.shapes().kind(value.shape) == kind {
            return self.type_predicate(value, ty, mode);
        }
        match self.encoder().select(value, &kind) {
            Some((test, view)) => self.and(Truth::plain(test), |this| this.member(&view, ty, mode)),
            None => Truth::plain(Term::bool(false)),
        }
    }

    /// For a value of the type's own kind.
    fn parts_member(&mut self, value: &Value, ty: &Type, mode: Mode) -> Truth {
        let all = Truth::plain(Term::bool(true));
        if let (Type::Array(item), Some(items)) = (ty, value.few_parts()) {
            return items.iter().fold(all, |so_far, own| self.and(so_far, |this| this.member(own, item, mode)));
        }
        match ty {
            Type::Array(item) | Type::Set(item) => {
                let items = self.items("x", value);
                self.over(Quantifier::All, &items, |this| this.member(&items.item, item, mode))
            }
            Type::Map(key, item) => {
                let (items, entry) =
                    (self.items("k", value), Type::Tuple([Type::clone(key), Type::clone(item)].into()));
                self.over(Quantifier::All, &items, |this| this.member(&items.item, &entry, mode))
            }
            Type::Tuple(_) | Type::Record(_) => {
                let parts = self.encoder().parts(value);
                parts
                    .iter()
                    .zip(ty.children())
                    .fold(all, |so_far, (part, ty)| self.and(so_far, |this| this.member(part, ty, mode)))
            }
            Type::Reference(_) if mode != Mode::Belongs => Truth::plain(self.has_type(value, ty)),
            Type::Function(_) => Truth::plain(self.has_type(value, ty)),
            _ => all,
        }
    }

    fn open_member(&mut self, value: &Value, record: &RecordType, mode: Mode) -> Truth {
        let ty = Type::Record(record.clone().into());
        let views = if self.tr.shapes().kind(value.shape).is_open() {
            let boxed = self.term_as(value, Shape::VALUE);
            vec![(self.encoder().has_fields(&boxed, record.fields.iter().map(|(name, _)| name)), value.clone())]
        } else {
            let cases = self.encoder().cases(value);
            cases.into_iter().filter(|(_, view)| self.tr.shapes().kind(view.shape).fits(&ty)).collect()
        };
        let has_fields = |this: &mut Self, (test, view): (Term, Value)| {
            record.fields.iter().fold(Truth::plain(test), |so_far, (name, field_type)| {
                this.and(so_far, |this| {
                    let field = this.field(&view, &Type::Any, name);
                    this.member(&field, field_type, mode)
                })
            })
        };
        views
            .into_iter()
            .fold(Truth::plain(Term::bool(false)), |so_far, view| self.or(so_far, |this| has_fields(this, view)))
    }

    /// That a reference or a function value was made at this type or a subtype, which is how a run decides. It is known
    /// only from where the value came from.
    fn has_type(&mut self, value: &Value, ty: &Type) -> Term {
        let name = format!("is {}", self.tr.program().show_type(ty));
        let parameters = vec![self.encoder().variable("v", value.shape).0];
        let key = Helper::Typed(self.without_aliases(ty));
        let (signature, is_new) = self.helper_symbol(key, &name, parameters, Shape::BOOL);
        if is_new {
            self.encoder().library.declare(&signature);
        }
        signature.name.apply([self.term(value)])
    }

    /// With names that only stand for simple types spelt out, so that two spellings of a type share a symbol.
    fn without_aliases(&self, ty: &Type) -> Type {
        match ty {
            Type::Named(id, _)
                if self.tr.program()[*id].invariants.is_empty()
                    && self.tr.program()[*id].base.children().is_empty() =>
            {
                let base = &self.tr.program()[*id].base;
                if matches!(base, Type::Variable(_)) { ty.clone() } else { self.without_aliases(base) }
            }
            // With an invariant, two spellings of a type argument give two types.
            Type::Named(..) => ty.clone(),
            _ => ty.map_children(&mut |child| self.without_aliases(child)),
        }
    }

    /// Whether a value stays in the type until it is assigned: whether no invariant reads the state.
    pub fn is_stable(&mut self, ty: &Type) -> bool {
        self.tr.reads().is_stable(ty)
    }

    pub fn is_surely(&mut self, value: &Value, ty: &Type) -> bool {
        let Some(known) = value.sure_type() else { return false };
        (known == *ty || self.tr.is_subtype(&known, ty)) && self.is_stable(ty)
    }

    /// What is known of a value that belongs to the type.
    pub fn belongs(&mut self, value: &Value, ty: &Type) -> Term {
        let (truth, steps) = self.apart(false, |this| this.member(value, ty, Mode::Belongs));
        facts(&steps).and(&truth.holds)
    }

    pub fn assume_member(&mut self, reason: Reason, value: &Value, ty: &Type) {
        let fact = self.belongs(value, ty);
        self.fact(reason, fact);
    }

    /// For a value that was checked some time ago.
    pub fn assume_still_member(&mut self, value: &Value, ty: &Type) {
        if self.is_stable(ty) {
            self.assume_member(Reason::Stored, value, ty);
        }
    }

    pub fn check_member(&mut self, value: &Value, ty: &Type, mode: Mode, blame: &Blame) {
        let truth = self.member(value, ty, mode);
        self.prove_member(&truth, ty, blame);
    }

    /// Checks a value against a wider type than `whole`, which is the one to blame.
    pub fn check_part_of(&mut self, value: &Value, part: &Type, whole: &Type, blame: &Blame) {
        if self.tr.program().has_invariants(part) {
            let truth = self.member(value, part, Mode::Belongs);
            self.prove_member(&truth, whole, blame);
        }
    }

    fn prove_member(&mut self, truth: &Truth, ty: &Type, blame: &Blame) {
        if !truth.suffices.is(true) {
            self.prove(truth, blame.fault(self.tr.program().show_type(ty)), blame.span, self.declaration_of(ty));
        }
    }

    fn declaration_of(&self, ty: &Type) -> Option<Span> {
        match ty {
            Type::Named(id, _) => {
                let decl = &self.tr.program()[*id];
                Some(
                    decl.invariants.iter().map(|clause| clause.span).reduce(|a, b| a.to(b)).unwrap_or(decl.header.span),
                )
            }
            _ => ty.children().into_iter().find_map(|child| self.declaration_of(child)),
        }
    }

    /// Checks a value against the type of the place that it goes to, and gives it in that type's shape.
    pub fn arrive(&mut self, value: Value, ty: &Type, blame: &Blame) -> Value {
        self.arrive_by(value, ty, Mode::Belongs, blame)
    }

    pub(super) fn arrive_by(&mut self, value: Value, ty: &Type, mode: Mode, blame: &Blame) -> Value {
        let shape = self.shape(ty);
        let converted = self.encoder().convert(&value, shape).known_as(ty.clone());
        if self.is_surely(&value, ty) {
            if self.may_act
                && (value.known.as_ref() != Some(ty)
                    || value.shape == Shape::FUNCTION
                    || !matches!(value.form, Form::Term(_)))
            {
                self.assume_member(Reason::Typed, &converted, ty);
            }
            return converted;
        }
        self.tell_reference_types(&value, ty);
        self.certify(&value, ty);
        let is_short_list = matches!(ty, Type::Array(_)) && value.few_parts().is_some();
        if !is_short_list && self.encoder().shapes.includes(shape, value.shape) {
            self.check_member(&converted, ty, mode, blame);
        } else {
            self.check_member(&value, ty, mode, blame);
            self.assume_member(Reason::Checked, &converted, ty);
        }
        converted
    }

    /// Whether each type that a function value is known to be of is within `wanted`.
    fn stands_for(&mut self, function: &Value, wanted: &Type) -> bool {
        let Some(known) = &function.known else { return false };
        let own = alternatives(self.tr.program(), known);
        own.iter().filter(|own| Kind::Function.fits(own)).all(|own| self.tr.is_subtype(own, wanted))
    }

    /// Says what types the references in a value have, if `wanted` cannot be decided without.
    pub fn tell_reference_types(&mut self, value: &Value, wanted: &Type) {
        if self.encoder().shapes.needs_reference_types(wanted) {
            self.tell_outline(value);
        }
    }

    fn tell_outline(&mut self, value: &Value) {
        match (&value.known, &value.form) {
            (Some(known), _) => self.assume_outline(value, known),
            (_, Form::Parts(parts)) => parts.iter().for_each(|part| self.tell_outline(part)),
            (_, Form::Repeat(item, _)) => self.tell_outline(item),
            (_, Form::Term(_)) => {}
        }
    }

    /// Checks the types of the references in a value whose `part` has been replaced, where the front end has not.
    pub fn check_reference_types(&mut self, (old, part): (&Value, &Value), new: &Value, ty: &Type, blame: &Blame) {
        if self.tr.program().reaches(ty, &|part| matches!(part, Type::Reference(_))) {
            self.assume_outline(old, ty);
            self.tell_outline(part);
            let truth = self.member(new, ty, Mode::Erased);
            self.prove_member(&truth, ty, blame);
        }
    }

    /// What a value that once had the type keeps for ever: all but the invariants.
    pub(super) fn assume_outline(&mut self, value: &Value, ty: &Type) {
        let (truth, steps) = self.apart(false, |this| this.member(value, ty, Mode::Erased));
        self.fact(Reason::Typed, facts(&steps).and(&truth.holds));
    }

    /// Says of each function value and reference in a literal that it has the type wanted at its position.
    pub fn certify(&mut self, value: &Value, ty: &Type) {
        if !self.encoder().shapes.contains(value.shape, |_, kind| matches!(kind, Kind::Function | Kind::Reference)) {
            return;
        }
        let kind = self.tr.shapes().kind(value.shape).clone();
        let candidates: Vec<Type> = alternatives(self.tr.program(), ty).into_iter().filter(|a| kind.fits(a)).collect();
        for candidate in &candidates {
            if self.is_surely(value, candidate) && (kind != Kind::Reference || candidates.len() > 1) {
                let mode = if kind == Kind::Reference { Mode::Tested } else { Mode::Belongs };
                let (truth, _) = self.apart(false, |this| this.member(value, candidate, mode));
                self.fact(Reason::Typed, truth.value);
                continue;
            }
            match (&value.form, candidate, &kind) {
                (_, Type::Function(_), Kind::Function) if self.stands_for(value, candidate) => {
                    let has_type = self.has_type(value, candidate);
                    self.fact(Reason::Typed, has_type);
                }
                (Form::Parts(parts), Type::Record(record), Kind::Record(names)) => {
                    for (name, part) in names.iter().zip(parts.iter()) {
                        record
                            .fields
                            .iter()
                            .filter(|(field, _)| field == name)
                            .for_each(|(_, ty)| self.certify(part, ty));
                    }
                }
                (Form::Parts(parts), ..) => {
                    parts
                        .iter()
                        .zip(candidate.children().into_iter().cycle())
                        .for_each(|(part, ty)| self.certify(part, ty));
                }
                (Form::Repeat(item, _), Type::Array(ty), _) => self.certify(item, ty),
                _ => {}
            }
        }
    }
}
