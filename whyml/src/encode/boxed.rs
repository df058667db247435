//! The universal sort `value`, with an injection for each kind that a goal mentions.

use num_bigint::{BigInt, Sign};
use wy_why_core::types::Name;

use super::theories::instance;
use super::{Encoder, Helper, Kind, Known, Shape, Value};
use crate::Reason;
use crate::syntax::{Signature, Symbol, Term, Var};

/// Distinct texts have distinct numbers, whatever else the program holds.
fn number_of(text: &str) -> Term {
    Term::int(BigInt::from_bytes_be(Sign::Plus, text.as_bytes()))
}

impl Encoder<'_> {
    /// A named constant, for readers' sake.
    fn number(&mut self, key: Helper, prefix: &str, text: &str) -> Symbol {
        let describe = |_: &mut Self| (format!("{prefix} {text}"), Vec::new(), Some(Symbol::built_in("int")));
        self.helper(key, describe, |this, signature| this.library.define(signature, number_of(text)))
    }

    fn field_number(&mut self, name: &Name) -> Term {
        self.number(Helper::FieldName(name.clone()), "field", name).constant()
    }

    /// The injection and the projection of a type variable's shape, or of the widest shape of a kind.
    fn boxing(&mut self, shape: Shape) -> (Symbol, Symbol) {
        let describe = |this: &mut Self| {
            (
                format!("box_{}", this.shapes.name(shape)),
                vec![this.variable("x", shape).0],
                Some(this.sort(Shape::VALUE)),
            )
        };
        let inject = self.helper(Helper::Box(shape), describe, |this, signature| this.declare_boxing(shape, signature));
        (inject, self.helpers[&Helper::Unbox(shape)].clone())
    }

    fn declare_boxing(&mut self, shape: Shape, inject: &Signature) {
        let Some(home) = inject.name.home else { return };
        let project = self.library.symbol(home, &format!("un{}", inject.name.name));
        self.helpers.insert(Helper::Unbox(shape), project.clone());
        let (parameters, result) = (vec![self.variable("v", Shape::VALUE).0], Some(self.sort(shape)));
        self.library.declare(inject);
        self.library.declare(&Signature { name: project.clone(), parameters, result });
        let item = instance("type", "item", &self.sort(shape));
        let mut instances =
            vec![item, instance("function", "box", &inject.name), instance("function", "unbox", &project)];
        let kind = self.shapes.kind(shape).clone();
        if matches!(kind, Kind::Opaque(_)) {
            return self.clone_theory(&inject.name, "value.Variable", instances);
        }
        let code = self.number(Helper::Code(kind.clone()), "kind", &kind.describe());
        instances.push(instance("function", "code", &code));
        self.clone_theory(&inject.name, "value.Kind", instances);
        self.describe_fields(shape, inject, &code.constant());
        if kind.arity() > 0 || kind == Kind::String {
            self.compare_boxes(shape, inject);
        }
    }

    /// Says which fields values of this kind have, and what they hold.
    fn describe_fields(&mut self, shape: Shape, inject: &Signature, code: &Term) {
        let is_record = self.apply_known(Known::IsRecordKind, [code]);
        let Kind::Record(names) = self.shapes.kind(shape).clone() else {
            return self.library.axiom(&inject.name, "is_no_record", Reason::Contents, is_record.negated());
        };
        let numbers: Vec<Term> = names.iter().map(|name| self.field_number(name)).collect();
        let name = Var::int("name");
        let has = self.apply_known(Known::KindHasField, [code, &name.term()]);
        let listed = Term::any(numbers.iter().map(|number| name.term().equals(number)));
        let only_these = Term::forall_on(&[name], vec![vec![has.clone()]], &has.iff(&listed));
        self.library.axiom(&inject.name, "has_fields", Reason::Contents, is_record.and(&only_these));
        let parts = self.parts(&Value::new(shape, inject.parameters[0].term()));
        let mut equations = Vec::new();
        for (number, part) in numbers.iter().zip(&parts) {
            equations.push(self.apply_known(Known::Field, [&inject.applied(), number]).equals(&self.term(part)));
        }
        let fields = inject.always(&Term::all(equations));
        self.library.axiom(&inject.name, "fields", Reason::Contents, fields);
    }

    /// Makes a comparison of two boxed values look at what is in them.
    fn compare_boxes(&mut self, shape: Shape, inject: &Signature) {
        let ((a, left), (b, right)) = (self.variable("a", shape), self.variable("b", shape));
        let boxes = [inject.name.apply([a.term()]), inject.name.apply([b.term()])];
        let trigger = self.apply_known(Known::SameValue, [&boxes[0], &boxes[1]]);
        let hint = self.equal(&left, &right).implies(&a.term().equals(&b.term()));
        self.library.axiom(
            &inject.name,
            "compared",
            Reason::Extensionality,
            Term::forall_on(&[a, b], vec![vec![trigger]], &hint),
        );
    }

    /// For a value whose shape is no union.
    pub(super) fn boxed(&mut self, value: &Value) -> Term {
        let widest = self.shapes.widest(&self.shapes.kind(value.shape).clone());
        let term = self.term_as(value, widest);
        self.boxing(widest).0.apply([term])
    }

    /// When a boxed value is of this kind, and what it is then.
    pub(super) fn unboxed(&mut self, boxed: &Term, kind: &Kind) -> (Term, Value) {
        let widest = self.shapes.widest(kind);
        let (inject, project) = self.boxing(widest);
        let inside = project.apply([boxed.clone()]);
        let test = match self.helpers.get(&Helper::Code(kind.clone())).cloned() {
            Some(code) => self.apply_known(Known::Kind, [boxed]).equals(&code.constant()),
            None => inject.apply([inside.clone()]).equals(boxed),
        };
        (test, Value::new(widest, inside))
    }

    /// Whether a boxed value is a record with all these fields.
    pub fn has_fields<'n>(&mut self, boxed: &Term, names: impl Iterator<Item = &'n Name>) -> Term {
        let kind = self.apply_known(Known::Kind, [boxed]);
        let mut tests = vec![self.apply_known(Known::IsRecordKind, [&kind])];
        for name in names {
            let number = self.field_number(name);
            tests.push(self.apply_known(Known::KindHasField, [&kind, &number]));
        }
        Term::all(tests)
    }

    pub fn boxed_field(&mut self, boxed: &Term, name: &Name) -> Value {
        let number = self.field_number(name);
        Value::new(Shape::VALUE, self.apply_known(Known::Field, [boxed, &number]))
    }

    pub fn with_boxed_field(&mut self, boxed: &Term, name: &Name, value: &Value) -> Value {
        let (number, value) = (self.field_number(name), self.term_as(value, Shape::VALUE));
        Value::new(Shape::VALUE, self.apply_known(Known::WithField, [boxed, &number, &value]))
    }
}
