//! The sort of each shape, and how to build and take apart records and unions.

use std::rc::Rc;

use wy_why_core::stack::with_room;

use super::{Encoder, Form, Helper, Kind, Known, Shape, Value};
use crate::syntax::{Decl, Signature, Sort, Symbol, Term, TermKind, Var};

pub(super) struct Declared {
    pub sort: Sort,
    /// The fields of a record or a tuple, or the constructors of a union.
    pub parts: Vec<Symbol>,
}

/// The type of a program's variable, with its one field.
#[derive(Clone, Debug)]
pub struct Mutable {
    pub sort: Sort,
    pub field: Symbol,
}

impl Encoder<'_> {
    pub fn sort(&mut self, shape: Shape) -> Sort {
        match shape {
            Shape::VOID | Shape::NULL => Symbol::built_in("unit"),
            Shape::BOOL => Symbol::built_in("bool"),
            Shape::INT | Shape::CHAR | Shape::REFERENCE => Symbol::built_in("int"),
            Shape::REAL => Symbol::built_in("real"),
            Shape::BYTE => self.known(Known::ByteSort),
            Shape::FUNCTION => self.known(Known::Closure),
            Shape::VALUE => self.known(Known::Value),
            _ => self.declared(shape).sort.clone(),
        }
    }

    pub(super) fn declared(&mut self, shape: Shape) -> Rc<Declared> {
        let shape = self.container(shape);
        if let Some(declared) = self.sorts.get(&shape) {
            return declared.clone();
        }
        with_room(|| self.declare_sort(shape))
    }

    fn declare_sort(&mut self, shape: Shape) -> Rc<Declared> {
        let name = self.shapes.name(shape);
        let chunk = self.library.chunk(&name);
        let sort = self.library.symbol(chunk, &name);
        let (kind, children) = (self.shapes.kind(shape).clone(), self.shapes.children(shape));
        let parts: Vec<Symbol> = match &kind {
            Kind::Record(fields) => fields.iter().map(|f| self.library.symbol(chunk, &format!("{name}_{f}"))).collect(),
            Kind::Tuple(items) => (0..*items).map(|i| self.library.symbol(chunk, &format!("{name}_{i}"))).collect(),
            Kind::Union => children
                .iter()
                .map(|case| {
                    let case = self.shapes.name(*case);
                    self.library.capital_symbol(chunk, &format!("{name}_{case}"))
                })
                .collect(),
            _ => Vec::new(),
        };
        let declared = Rc::new(Declared { sort: sort.clone(), parts: parts.clone() });
        self.sorts.insert(shape, declared.clone());
        let parts = parts.into_iter().zip(children.iter().copied());
        let declaration = match kind {
            Kind::Record(_) | Kind::Tuple(_) if !children.is_empty() => {
                Decl::Record(sort, parts.map(|(field, child)| (field, self.sort(child))).collect())
            }
            Kind::Record(_) => Decl::Alias(sort, self.sort(Shape::NULL)),
            Kind::Union => Decl::Variant(
                sort,
                parts.map(|(c, case)| (c, (case != Shape::NULL).then(|| self.sort(case)))).collect(),
            ),
            _ => Decl::AbstractType(sort),
        };
        self.library.add(chunk, declaration);
        declared
    }

    pub fn mutable(&mut self, sort: &Sort) -> Mutable {
        if let Some(mutable) = self.mutables.get(sort) {
            return mutable.clone();
        }
        let name = format!("{}_variable", sort.name);
        let chunk = self.library.chunk(&name);
        let field = self.library.symbol(chunk, &format!("{}_value", sort.name));
        let mutable = Mutable { sort: self.library.symbol(chunk, &name), field };
        self.library.add(chunk, Decl::Mutable(mutable.sort.clone(), mutable.field.clone(), sort.clone()));
        self.mutables.insert(sort.clone(), mutable.clone());
        mutable
    }

    /// Some value of the shape, of which nothing is known.
    pub fn junk(&mut self, shape: Shape) -> Term {
        let describe =
            |this: &mut Self| (format!("some_{}", this.shapes.name(shape)), Vec::new(), Some(this.sort(shape)));
        self.helper(Helper::Junk(shape), describe, |this, signature| this.library.declare(signature)).constant()
    }

    /// A field of a record, or an item of a tuple, by its position.
    pub fn part(&mut self, whole: &Value, position: usize) -> Value {
        let shape = self.shapes.children(whole.shape)[position];
        if let Form::Parts(parts) = &whole.form {
            return parts[position].clone();
        }
        let term = self.term(whole);
        Value::new(
            shape,
            match term.kind() {
                TermKind::Record(fields) => fields[position].1.clone(),
                _ => term.field(&self.declared(whole.shape).parts[position]),
            },
        )
    }

    pub fn parts(&mut self, whole: &Value) -> Vec<Value> {
        (0..self.shapes.children(whole.shape).len()).map(|position| self.part(whole, position)).collect()
    }

    pub(super) fn record(&mut self, shape: Shape, fields: Vec<Term>) -> Term {
        if fields.is_empty() {
            return Term::unit();
        }
        TermKind::Record(self.declared(shape).parts.iter().cloned().zip(fields).collect()).into()
    }

    pub(super) fn inject(&mut self, union: Shape, position: usize, term: Term) -> Term {
        let carries = self.shapes.children(union)[position] != Shape::NULL;
        self.declared(union).parts[position].apply(carries.then_some(term))
    }

    /// When the value is of this kind, and what it is then. None if it never is.
    pub fn select(&mut self, value: &Value, kind: &Kind) -> Option<(Term, Value)> {
        let (test, view) = match self.shapes.kind(value.shape) {
            own if own == kind => return Some((Term::bool(true), value.clone())),
            Kind::Union => {
                let position =
                    self.shapes.children(value.shape).iter().position(|case| self.shapes.kind(*case) == kind)?;
                self.case(value, position)
            }
            Kind::Value | Kind::Opaque(_) => {
                let boxed = self.term_as(value, Shape::VALUE);
                self.unboxed(&boxed, kind)
            }
            _ => return None,
        };
        Some((test, view.known_as(value.known.clone())))
    }

    /// Each alternative of a union, with its test; for any other shape, the value itself.
    pub fn cases(&mut self, value: &Value) -> Vec<(Term, Value)> {
        if *self.shapes.kind(value.shape) != Kind::Union {
            return vec![(Term::bool(true), value.clone())];
        }
        let cases = (0..self.shapes.children(value.shape).len()).map(|position| self.case(value, position));
        cases.map(|(test, view)| (test, view.known_as(value.known.clone()))).collect()
    }

    fn case(&mut self, value: &Value, position: usize) -> (Term, Value) {
        let (union, term) = (value.shape, self.term(value));
        let case = self.shapes.children(union)[position];
        let constructors = self.declared(union).parts.clone();
        if let TermKind::Apply(constructor, payload) = term.kind()
            && *constructor == constructors[position]
        {
            return (Term::bool(true), Value::new(case, payload.first().cloned().unwrap_or_else(Term::unit)));
        }
        let payload = (case != Shape::NULL).then(|| self.variable("x", case).0);
        let on_case = |signature: &Signature, then: Term, otherwise: Term| -> Term {
            let (subject, constructor) = (signature.parameters[0].term(), constructors[position].clone());
            TermKind::Match { subject, constructor, variable: payload.clone(), then, otherwise }.into()
        };
        let describe = |this: &mut Self, verb: &str, result: Option<Sort>| {
            let name = format!("{}_{verb}_{}", this.shapes.name(union), this.shapes.name(case));
            (name, vec![this.variable("v", union).0], result)
        };
        let is = self.helper(
            Helper::Is(union, position),
            |this| describe(this, "is", None),
            |this, signature| this.library.define(signature, on_case(signature, Term::bool(true), Term::bool(false))),
        );
        let Some(inner) = payload.as_ref().map(Var::term) else {
            return (is.apply([term]), Value::new(case, Term::unit()));
        };
        let sort = self.sort(case);
        let project = self.helper(
            Helper::As(union, position),
            |this| describe(this, "as", Some(sort)),
            |this, signature| {
                let otherwise = this.junk(case);
                this.library.define(signature, on_case(signature, inner, otherwise));
            },
        );
        (is.apply([term.clone()]), Value::new(case, project.apply([term])))
    }

    /// The value of the first case whose test holds, or else of the last.
    pub fn merge(&mut self, mut cases: Vec<(Term, Value)>) -> Value {
        if cases.len() <= 1 {
            return cases.pop().map_or_else(Value::nothing, |(_, value)| value);
        }
        let shape = self.shapes.join(cases.iter().map(|(_, value)| value.shape));
        self.merge_as(cases, shape)
    }

    pub fn merge_as(&mut self, cases: Vec<(Term, Value)>, shape: Shape) -> Value {
        let terms: Vec<(Term, Term)> =
            cases.into_iter().map(|(test, value)| (test, self.term_as(&value, shape))).collect();
        let merged =
            terms.into_iter().rev().reduce(|(_, rest), (test, term)| (Term::unit(), test.choose(&term, &rest)));
        Value::new(shape, merged.map_or_else(|| self.junk(shape), |(_, term)| term))
    }
}
