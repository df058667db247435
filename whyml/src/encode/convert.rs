//! The same value in another shape. Where the other shape cannot hold it, the result is some value of that shape.

use super::{Encoder, Form, Helper, Kind, Operation, Shape, Value};
use crate::Reason;
use crate::syntax::{Signature, Term, Var};

impl Encoder<'_> {
    pub fn term(&mut self, value: &Value) -> Term {
        self.term_as(value, value.shape)
    }

    pub fn convert(&mut self, value: &Value, shape: Shape) -> Value {
        Value::new(shape, self.term_as(value, shape)).known_as(value.known.clone())
    }

    pub fn term_as(&mut self, value: &Value, to: Shape) -> Term {
        let from = value.shape;
        if let (Form::Term(term), true) = (&value.form, from == to) {
            return term.clone();
        }
        let (source, target) = (self.shapes.kind(from).clone(), self.shapes.kind(to).clone());
        match (&source, &target) {
            (_, Kind::Void | Kind::Null) => Term::unit(),
            (Kind::Void, _) => self.junk(to),
            _ if source == target && !matches!(value.form, Form::Term(_)) => self.literal(value, to),
            (Kind::Union | Kind::Value | Kind::Opaque(_), Kind::Union) | (Kind::Union, Kind::Value) => {
                self.converted(value, to)
            }
            _ if source == target => self.converted(value, to),
            (_, Kind::Value) => self.boxed(value),
            (_, Kind::Opaque(_)) => {
                let boxed = self.term_as(value, Shape::VALUE);
                let (_, inside) = self.unboxed(&boxed, &target);
                self.term(&inside)
            }
            (_, Kind::Union) => {
                let cases = self.shapes.children(to);
                let Some(position) = cases.iter().position(|case| *self.shapes.kind(*case) == source) else {
                    return self.junk(to);
                };
                let payload = self.term_as(value, cases[position]);
                self.inject(to, position, payload)
            }
            _ => match self.select(value, &target) {
                Some((_, view)) => self.term_as(&view, to),
                None => self.junk(to),
            },
        }
    }

    /// Through a function of its own, since the conversion looks at the value more than once.
    fn converted(&mut self, value: &Value, to: Shape) -> Term {
        let from = value.shape;
        let wide = self.shapes.join([from, to]);
        if wide != from && wide != to && matches!(self.shapes.kind(to), Kind::Set | Kind::Map) {
            let widened = self.convert(value, wide);
            return self.converted(&widened, to);
        }
        let describe = |this: &mut Self| {
            let name = format!("{}_to_{}", this.shapes.name(from), this.shapes.name(to));
            (name, vec![this.variable("v", from).0], Some(this.sort(to)))
        };
        let function = self.helper(Helper::Convert(from, to), describe, |this, signature| {
            let argument = Value::new(from, signature.parameters[0].term());
            match this.shapes.kind(to) {
                Kind::Array => this.convert_array(signature, &argument, to),
                Kind::Set | Kind::Map => this.convert_keys(signature, &argument, to),
                _ => this.convert_datatype(signature, &argument, to),
            }
            if wide == from {
                this.undo_widening(signature, from, to);
            }
        });
        function.apply([self.term(value)])
    }

    fn convert_datatype(&mut self, signature: &Signature, argument: &Value, to: Shape) {
        let body = if matches!(self.shapes.kind(to), Kind::Record(_) | Kind::Tuple(_)) {
            let parts = Value { form: Form::Parts(self.parts(argument).into()), ..argument.clone() };
            self.literal(&parts, to)
        } else {
            let kinds: Vec<Kind> = self.shapes.cases(to).iter().map(|case| self.shapes.kind(*case).clone()).collect();
            let cases = match to {
                Shape::VALUE => self.cases(argument),
                _ => kinds.iter().filter_map(|kind| self.select(argument, kind)).collect(),
            };
            let merged = self.merge_as(cases, to);
            self.term(&merged)
        };
        self.library.define_recursively(signature, Reason::Finite, body);
    }

    fn convert_array(&mut self, signature: &Signature, argument: &Value, to: Shape) {
        self.library.declare(signature);
        let result = Value::new(to, signature.applied());
        let length = self.length(argument);
        let same_length = self.length(&result).equals(&length);
        let lengths = signature.always(&same_length);
        self.library.axiom(&signature.name, "length", Reason::Contents, lengths);
        let index = Var::int("i");
        let (before, after) = (self.get(argument, &index.term()), self.get(&result, &index.term()));
        let (old, new) = (self.term(&before), self.term(&after));
        let converted = new.equals(&self.term_as(&before, after.shape));
        let items = index.term().within(&Term::int(0), &length).implies(&converted);
        let triggers = vec![vec![new], vec![signature.applied(), old]];
        self.library.axiom(
            &signature.name,
            "items",
            Reason::Contents,
            Term::forall_on(&[signature.parameters[0].clone(), index], triggers, &items),
        );
    }

    /// One of the two shapes includes the other. Keys that the result cannot hold are left out.
    fn convert_keys(&mut self, signature: &Signature, argument: &Value, to: Shape) {
        self.library.declare(signature);
        let from = argument.shape;
        let widens = self.shapes.includes(to, from);
        let (source, result) = (signature.parameters[0].term(), signature.applied());
        let (old_key, new_key) = (self.shapes.children(from)[0], self.shapes.children(to)[0]);
        let (key, new) = self.variable("k", new_key);
        let old = self.convert(&new, old_key);
        let old_term = self.term(&old);
        let fits = if widens && old_key != new_key {
            self.term_as(&old, new_key).equals(&key.term())
        } else {
            Term::bool(true)
        };
        let has = self.operate(to, Operation::Has, [&result, &key.term()]);
        let mut fact = has.iff(&fits.and(&self.operate(from, Operation::Has, [&source, &old_term])));
        let mut triggers = vec![vec![has.clone()]];
        if *self.shapes.kind(to) == Kind::Map {
            let (before, after) =
                (self.get(argument, &old_term), self.get(&Value::new(to, result.clone()), &key.term()));
            triggers.push(vec![self.term(&after)]);
            fact = fact.and(&has.implies(&self.term(&after).equals(&self.term_as(&before, after.shape))));
        }
        self.library.axiom(
            &signature.name,
            "keys",
            Reason::Contents,
            Term::forall_on(&[signature.parameters[0].clone(), key], triggers, &fact),
        );
        if widens && old_key != Shape::VOID {
            let (key, old) = self.variable("k", old_key);
            let had = self.operate(from, Operation::Has, [&source, &key.term()]);
            let new = self.term_as(&old, new_key);
            let kept = had.implies(&self.operate(to, Operation::Has, [&result, &new]));
            let variables = [signature.parameters[0].clone(), key];
            self.library.axiom(
                &signature.name,
                "keeps",
                Reason::Contents,
                Term::forall_on(&variables, vec![vec![result.clone(), had]], &kept),
            );
            let sizes = self.operate(to, Operation::Length, [&result]).equals(&self.length(argument));
            self.library.axiom(&signature.name, "size", Reason::Contents, signature.always(&sizes));
        }
    }

    /// Narrowing undoes widening. For collections and recursive shapes a prover would need induction to see it.
    fn undo_widening(&mut self, narrowing: &Signature, wide: Shape, narrow: Shape) {
        let is_collection = matches!(self.shapes.kind(narrow), Kind::Array | Kind::Set | Kind::Map);
        let has_void = self.shapes.contains(narrow, |inner, _| inner == Shape::VOID);
        if has_void || !(is_collection || self.shapes.is_recursive(narrow)) {
            return;
        }
        let (variable, value) = self.variable("v", narrow);
        let widened = self.term_as(&value, wide);
        let there_and_back = narrowing.name.apply([widened]);
        let undone = there_and_back.equals(&variable.term());
        self.library.axiom(
            &narrowing.name,
            "undoes",
            Reason::Contents,
            Term::forall_on(&[variable], vec![vec![there_and_back]], &undone),
        );
    }
}
