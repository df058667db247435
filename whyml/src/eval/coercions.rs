//! Values that are built item by item from others: conversions and comprehensions.

use num_bigint::Sign;
use wy_why_core::program::{Conversion, Domain, Expr, LocalId, UnaryOp};
use wy_why_core::source::Span;
use wy_why_core::types::{Name, Type};

use super::declared::Helper;
use super::member::Mode;
use super::truth::Items;
use super::{Binder, Evaluator, Step, facts};
use crate::Reason;
use crate::encode::{Form, Kind, Known, Operation, Shape, Value};
use crate::fault::Fault;
use crate::syntax::{Signature, Term, TermKind, Var};

/// One choice of a comprehension's variables.
struct Choice {
    variables: Vec<Var>,
    guard: Term,
    item: Value,
}

impl<'p> Evaluator<'_, 'p> {
    pub(super) fn coerce(&mut self, value: &Value, conversion: &Conversion, span: Span) -> Value {
        use Conversion::*;
        match conversion {
            Identity => value.clone(),
            IntToReal => {
                let integer = self.term_as(value, Shape::INT);
                let natural =
                    integer.as_int().filter(|n| n.sign() != Sign::Minus).map(|n| TermKind::Real(n.clone()).into());
                Value::new(
                    Shape::REAL,
                    natural.unwrap_or_else(|| self.encoder().apply_known(Known::FromInt, [&integer])),
                )
            }
            CharToInt => {
                let code = self.term_as(value, Shape::CHAR);
                if code.as_int().is_none() {
                    self.fact(Reason::Typed, is_code_point(&code));
                }
                Value::int(code)
            }
            IntToChar => {
                let code = self.term_as(value, Shape::INT);
                self.check(Fault::TypeInvariant("char".to_owned()), span, is_code_point(&code));
                Value::new(Shape::CHAR, code)
            }
            StringToArray => Value::new(
                self.encoder().shapes.compose(Kind::Array, &[Shape::CHAR]),
                self.term_as(value, Shape::STRING),
            ),
            Then(first, second) => {
                let between = self.coerce(value, first, span);
                self.coerce(&between, second, span)
            }
            Cases(cases) => self.coerce_by_cases(value, cases, span),
            Components(each) => {
                let Some((_, tuple)) = self.encoder().select(value, &Kind::Tuple(each.len())) else {
                    return Value::nothing();
                };
                let parts = self
                    .encoder()
                    .parts(&tuple)
                    .iter()
                    .zip(each)
                    .map(|(part, conversion)| self.coerce(part, conversion, span))
                    .collect();
                self.encoder().compound(Kind::Tuple(each.len()), parts)
            }
            Fields(each) => {
                let convert = |(name, conversion): &(Name, Conversion)| {
                    let field = self.field(value, &Type::Any, name);
                    self.coerce(&field, conversion, span)
                };
                let parts = each.iter().map(convert).collect();
                self.encoder().compound(Kind::Record(each.iter().map(|(name, _)| name.clone()).collect()), parts)
            }
            Recursive(number, body) => {
                self.coerce_recursively(value, conversion, &unrolled(body, *number, conversion), span)
            }
            Again(_) => self.unsupported(span, "this conversion"),
            Items(_) | Entries(..) | ArrayToSet | ArrayToMap => {
                let kinds: &[Kind] = match conversion {
                    Items(_) => &[Kind::Array, Kind::Set],
                    Entries(..) => &[Kind::Map],
                    _ => &[Kind::Array],
                };
                let views = kinds.iter().filter_map(|kind| self.encoder().select(value, kind)).collect();
                self.by_cases(views, |this, collection| this.coerce_collection(collection, conversion, span))
            }
        }
    }

    fn coerce_by_cases(&mut self, value: &Value, cases: &[(Type, Conversion)], span: Span) -> Value {
        // A case is chosen by its form, so that the choice does not depend on the type arguments.
        let program = self.tr.program();
        let captures_later = |(position, (ty, own)): (usize, &(Type, Conversion))| {
            let mut later = cases[position + 1..].iter();
            ty.is_generic() && later.any(|(other, its)| its != own && !program.are_disjoint(&program.form(ty), other))
        };
        if cases.iter().enumerate().any(captures_later) {
            return self.unsupported(span, "a cast whose alternatives only a type argument tells apart");
        }
        let (mut results, mut untaken) = (Vec::new(), Term::bool(true));
        for (position, (ty, conversion)) in cases.iter().enumerate() {
            let form = program.form(ty);
            let test = if position + 1 == cases.len() {
                Term::bool(true)
            } else {
                self.member(value, &form, Mode::Erased).value
            };
            if !test.is(false) && !untaken.is(false) {
                let narrowed = self.narrow(value.clone(), &form);
                results.push((
                    test.clone(),
                    self.under(Binder::When(untaken.and(&test)), |this| this.coerce(&narrowed, conversion, span)),
                ));
                untaken = untaken.and(&test.negated());
            }
        }
        self.encoder().merge(results)
    }

    /// The symbol for a conversion of values of a shape, with the value that stands for its parameter.
    fn coercion_symbol(
        &mut self,
        conversion: &Conversion,
        argument: &Var,
        from: Shape,
        to: Shape,
    ) -> (Signature, bool) {
        let name = format!("{}_as_{}", self.encoder().shapes.name(from), self.encoder().shapes.name(to));
        self.helper_symbol(Helper::Coercion(conversion.clone(), from), &name, vec![argument.clone()], to)
    }

    fn coerce_recursively(&mut self, value: &Value, whole: &Conversion, once: &Conversion, span: Span) -> Value {
        let (variable, argument) = self.encoder().variable("v", value.shape);
        let (signature, is_new) = self.coercion_symbol(whole, &variable, value.shape, Shape::VALUE);
        if is_new {
            let (result, steps) = self.apart(false, |this| this.coerce(&argument, once, span));
            if super::leaves(&steps).iter().any(|leaf| matches!(leaf, super::Leaf::Check(_))) {
                self.unsupported(span, "a conversion of a recursive value that may fail");
            }
            let body = self.term_as(&result, Shape::VALUE);
            self.encoder().library.define_recursively(&signature, Reason::Finite, body);
        }
        Value::new(Shape::VALUE, signature.name.apply([self.term(value)]))
    }

    /// What one item or entry becomes.
    fn coerce_item(&mut self, item: &Value, conversion: &Conversion, span: Span) -> Vec<Value> {
        match conversion {
            Conversion::Items(each) => vec![self.coerce(item, each, span)],
            Conversion::Entries(key, value) => {
                let entry = self.encoder().parts(item);
                vec![self.coerce(&entry[0], key, span), self.coerce(&entry[1], value, span)]
            }
            _ => vec![item.clone()],
        }
    }

    fn coerce_collection(&mut self, collection: &Value, conversion: &Conversion, span: Span) -> Value {
        let source = self.tr.shapes().kind(collection.shape).clone();
        let kind = match conversion {
            Conversion::ArrayToSet => Kind::Set,
            Conversion::ArrayToMap => Kind::Map,
            _ => source.clone(),
        };
        if let (Form::Parts(items), Conversion::Items(_) | Conversion::ArrayToSet) = (&collection.form, conversion) {
            let items = items.iter().flat_map(|item| self.coerce_item(item, conversion, span)).collect();
            return self.encoder().compound(kind, items);
        }
        let items = self.items("x", collection);
        self.under(items.binder(), |this| this.coerce_item(&items.item, conversion, span));
        let (variable, argument) = self.encoder().variable("v", collection.shape);
        let items = self.items("x", &argument);
        let (mut parts, _) = self.apart(false, |this| this.coerce_item(&items.item, conversion, span));
        if source == Kind::Array && kind != Kind::Set {
            parts.insert(0, Value::int(items.variables[0].term()));
        }
        let children: Vec<Shape> = parts[parts.len() - kind.arity()..].iter().map(|part| part.shape).collect();
        let shape = self.encoder().shapes.compose(kind, &children);
        let (signature, is_new) = self.coercion_symbol(conversion, &variable, collection.shape, shape);
        if is_new {
            self.encoder().library.declare(&signature);
            self.describe_image(&signature, &argument, shape, &items, &parts);
        }
        Value::new(shape, signature.name.apply([self.term(collection)]))
    }

    /// `parts` is what each item becomes: a member of a set, or a key and what stands at it.
    fn describe_image(
        &mut self,
        signature: &Signature,
        argument: &Value,
        shape: Shape,
        items: &Items,
        parts: &[Value],
    ) {
        let (result, source) = (Value::new(shape, signature.applied()), self.tr.shapes().kind(argument.shape).clone());
        let (size, own_size, kind) =
            (self.length(&result), self.length(argument), self.tr.shapes().kind(shape).clone());
        let keeps_size = source == Kind::Array && kind != Kind::Set;
        let mut told = vec![if keeps_size { size.equals(&own_size) } else { size.at_most(&own_size) }];
        if kind != Kind::Array {
            told.push(self.members(
                &result,
                &[Choice { variables: items.variables.clone(), guard: items.guard.clone(), item: parts[0].clone() }],
            ));
        }
        // Two keys that become one leave it open which item stays.
        let keeps_keys = keeps_size || items.variables.iter().any(|key| key.term() == self.encoder().term(&parts[0]));
        if let ([key, item], true) = (parts, keeps_keys) {
            let key = self.term(key);
            let stored = self.encoder().get(&result, &key);
            let is_converted = self.term(&stored).equals(&self.term(item));
            told.push(Term::forall(&items.variables, &items.guard.implies(&is_converted)));
        }
        self.encoder().library.axiom(&signature.name, "items", Reason::Contents, signature.always(&Term::all(told)));
    }

    /// That a set's members, or a map's keys, are just the choices' items.
    fn members(&mut self, collection: &Value, choices: &[Choice]) -> Term {
        let (whole, key_shape) = (self.term(collection), self.encoder().shapes.children(collection.shape)[0]);
        let (member, _) = self.encoder().variable("x", key_shape);
        let (mut each_is_in, mut origins) = (Vec::new(), Vec::new());
        for choice in choices {
            let item = self.term_as(&choice.item, key_shape);
            let has = self.encoder().operate(collection.shape, Operation::Has, [&whole, &item]);
            each_is_in.push(Term::forall(&choice.variables, &choice.guard.implies(&has)));
            origins.push(Term::exists(&choice.variables, &choice.guard.and(&member.term().equals(&item))));
        }
        let has = self.encoder().operate(collection.shape, Operation::Has, [&whole, &member.term()]);
        Term::all(each_is_in).and(&Term::forall_on(
            &[member],
            vec![vec![has.clone()]],
            &has.implies(&Term::any(origins)),
        ))
    }

    pub(super) fn comprehension(
        &mut self,
        expr: &'p Expr,
        item: &'p Expr,
        sources: &'p [(LocalId, Domain)],
        filter: Option<&'p Expr>,
    ) -> Value {
        if !self.is_timeless(expr) {
            return self.unsupported(expr.span, "a comprehension that uses the heap");
        }
        let choices = self.choices(item, sources, filter);
        let item_shape = self.encoder().shapes.join(choices.iter().map(|choice| choice.item.shape));
        let shape = self.encoder().shapes.compose(Kind::Set, &[item_shape]);
        self.closed_term(expr, "comprehension", shape, |this, signature| {
            let choices = this.choices(item, sources, filter);
            let result = Value::new(shape, signature.applied());
            let mut told = this.members(&result, &choices);
            if let [(_, Domain::Collection(source))] = sources {
                let most = this.unary(UnaryOp::Length, source);
                told = told.and(&this.length(&result).at_most(&this.term_as(&most, Shape::INT)));
            }
            let axiom = signature.always(&told);
            this.encoder().library.axiom(&signature.name, "members", Reason::Contents, axiom);
        })
    }

    fn choices(&mut self, item: &'p Expr, sources: &'p [(LocalId, Domain)], filter: Option<&'p Expr>) -> Vec<Choice> {
        let Some(((variable, domain), rest)) = sources.split_first() else {
            let guard = filter.map_or(Term::bool(true), |filter| self.condition(filter));
            let item = self.under(Binder::When(guard.clone()), |this| this.value(item));
            return vec![Choice { variables: Vec::new(), guard, item }];
        };
        let mut choices = Vec::new();
        for items in self.domain(domain, *variable) {
            self.frame.locals.insert(*variable, items.item.clone());
            let (inner, steps) = self.apart(false, |this| this.choices(item, rest, filter));
            let returned = facts(&steps);
            self.steps.push(Step::Within(items.binder(), steps));
            // Unlike a quantifier, a comprehension runs on every item.
            self.fact(Reason::Returned, Term::forall(&items.variables, &items.guard.implies(&returned)));
            let widen = |choice: Choice| Choice {
                variables: [&items.variables[..], &choice.variables].concat(),
                guard: items.guard.and(&choice.guard),
                ..choice
            };
            choices.extend(inner.into_iter().map(widen));
        }
        choices
    }
}

fn is_code_point(code: &Term) -> Term {
    code.within(&Term::int(0), &Term::int(0xD800)).or(&code.within(&Term::int(0xE000), &Term::int(0x11_0000)))
}

/// `conversion` with each `Again(number)` replaced by `whole`.
fn unrolled(conversion: &Conversion, number: u32, whole: &Conversion) -> Conversion {
    use Conversion::*;
    let go = |inner: &Conversion| unrolled(inner, number, whole);
    match conversion {
        Again(own) if *own == number => whole.clone(),
        Recursive(own, body) if *own != number => Recursive(*own, go(body).into()),
        Items(each) => Items(go(each).into()),
        Entries(key, item) => Entries(go(key).into(), go(item).into()),
        Then(first, second) => Then(go(first).into(), go(second).into()),
        Components(each) => Components(each.iter().map(go).collect()),
        Fields(each) => Fields(each.iter().map(|(name, inner)| (name.clone(), go(inner))).collect()),
        Cases(each) => Cases(each.iter().map(|(ty, inner)| (ty.clone(), go(inner))).collect()),
        _ => conversion.clone(),
    }
}
