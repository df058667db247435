//! The terms of an SMT-LIB model, and their evaluation.

use std::cell::Cell;
use std::collections::BTreeMap;

use frontend::stack::with_room;
use num_rational::BigRational;
use num_traits::Zero;

use crate::prove::smt;

/// A model's definitions may be nested without bound, or refer to each other in a circle.
const STEPS: usize = 100_000;
const MAX_DEPTH: usize = 2_000;

#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Number(BigRational),
    /// A name, with its arguments if it has any.
    Apply(String, Vec<Term>),
    /// A list that starts with no name, such as that of a `let`'s bindings.
    List(Vec<Term>),
}

impl Term {
    fn parse(text: &str, depth: usize) -> Term {
        if !text.starts_with('(') {
            return number(text).map_or_else(|| Term::name(text.trim_matches('|')), Term::Number);
        }
        let items = if depth < MAX_DEPTH { smt::inside(text) } else { Vec::new() };
        let mut items: Vec<Term> = items.into_iter().map(|item| with_room(|| Term::parse(item, depth + 1))).collect();
        match items.first() {
            Some(Term::Apply(name, arguments)) if arguments.is_empty() => Term::Apply(name.clone(), items.split_off(1)),
            _ => Term::List(items),
        }
    }

    fn name(name: &str) -> Term {
        Term::Apply(name.to_owned(), Vec::new())
    }

    fn truth(truth: bool) -> Term {
        Term::name(if truth { "true" } else { "false" })
    }

    pub fn head(&self) -> &str {
        if let Term::Apply(name, _) = self { name } else { "" }
    }

    pub fn parts(&self) -> &[Term] {
        match self {
            Term::Apply(_, parts) | Term::List(parts) => parts,
            Term::Number(_) => &[],
        }
    }

    fn mentions(&self, name: &str) -> bool {
        self.head() == name || self.parts().iter().any(|part| part.mentions(name))
    }

    pub fn as_truth(&self) -> Option<bool> {
        self.head().parse().ok()
    }

    pub fn as_number(&self) -> Option<&BigRational> {
        if let Term::Number(number) = self { Some(number) } else { None }
    }
}

fn number(text: &str) -> Option<BigRational> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let fraction_text = format!("{whole}{fraction}/1{}", "0".repeat(fraction.len()));
    text.starts_with(|first: char| first.is_ascii_digit()).then(|| fraction_text.parse().ok())?
}

pub struct Definition {
    /// Each is a name applied to its sort.
    pub parameters: Vec<Term>,
    pub body: Term,
}

impl Definition {
    pub fn depends_on_parameters(&self) -> bool {
        self.parameters.iter().any(|parameter| self.body.mentions(parameter.head()))
    }
}

pub struct Definitions {
    pub by_name: BTreeMap<String, Definition>,
    steps_left: Cell<usize>,
}

type Bindings<'a> = Vec<(&'a str, Term)>;

impl Definitions {
    pub fn parse(model: &str) -> Definitions {
        let definition = |item: &str| {
            let ["define-fun", name, parameters, _sort, body] = smt::inside(item)[..] else { return None };
            let parameters = smt::inside(parameters).into_iter().map(|parameter| Term::parse(parameter, 0)).collect();
            Some((name.trim_matches('|').to_owned(), Definition { parameters, body: Term::parse(body, 0) }))
        };
        Definitions {
            by_name: smt::inside(model.trim()).into_iter().filter_map(definition).collect(),
            steps_left: Cell::new(STEPS),
        }
    }

    pub fn call(&self, definition: &Definition, arguments: Vec<Term>) -> Option<Term> {
        let mut bindings = definition.parameters.iter().map(Term::head).zip(arguments).collect();
        with_room(|| self.evaluate(&definition.body, &mut bindings))
    }

    fn evaluate<'a>(&self, term: &'a Term, bindings: &mut Bindings<'a>) -> Option<Term> {
        self.steps_left.set(self.steps_left.get().checked_sub(1)?);
        let Term::Apply(name, parts) = term else { return Some(term.clone()) };
        match (&**name, &parts[..]) {
            ("ite", [condition, then, otherwise]) => {
                let branch = if self.evaluate(condition, bindings)?.as_truth()? { then } else { otherwise };
                return self.evaluate(branch, bindings);
            }
            ("let", [Term::List(pairs), body]) => {
                let values =
                    pairs.iter().map(|pair| Some((pair.head(), self.evaluate(pair.parts().first()?, bindings)?)));
                let (values, outer): (Bindings, _) = (values.collect::<Option<_>>()?, bindings.len());
                bindings.extend(values);
                let value = self.evaluate(body, bindings);
                bindings.truncate(outer);
                return value;
            }
            _ => {}
        }
        if let Some((_, value)) = bindings.iter().rfind(|(bound, _)| bound == name) {
            return Some(value.clone());
        }
        let arguments: Vec<Term> = parts.iter().map(|part| self.evaluate(part, bindings)).collect::<Option<_>>()?;
        match self.by_name.get(name) {
            Some(definition) => self.call(definition, arguments),
            // Any other name is a constructor, or an element of an abstract sort.
            None => Some(operator(name, &arguments).unwrap_or_else(|| Term::Apply(name.clone(), arguments))),
        }
    }
}

fn operator(name: &str, arguments: &[Term]) -> Option<Term> {
    let truths = || arguments.iter().map(Term::as_truth).collect::<Option<Vec<bool>>>();
    let numbers: Vec<&BigRational> = arguments.iter().map_while(Term::as_number).collect();
    Some(match (name, &numbers[..]) {
        ("=", _) => Term::truth(arguments.windows(2).all(|pair| pair[0] == pair[1])),
        ("and", _) => Term::truth(!truths()?.contains(&false)),
        ("or", _) => Term::truth(truths()?.contains(&true)),
        ("not", _) => Term::truth(!truths()?.contains(&true)),
        ("<=", [a, b]) | (">=", [b, a]) => Term::truth(a <= b),
        ("<", [a, b]) | (">", [b, a]) => Term::truth(a < b),
        ("-", [a]) => Term::Number(-*a),
        ("-", [a, b]) => Term::Number(*a - *b),
        ("+", [_, ..]) => Term::Number(numbers.into_iter().sum()),
        ("*", [_, ..]) => Term::Number(numbers.into_iter().product()),
        ("/", [a, b]) if !b.is_zero() => Term::Number(*a / *b),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn definitions_call_each_other_and_a_circle_gives_nothing() {
        let model = "((define-fun f ((x!0 Int)) Int (let ((a!1 (g x!0))) (ite (<= a!1 (- 2)) 1.5 a!1)))
            (declare-fun e () S) (define-fun g ((x!0 Int)) Int (* x!0 (- 1))) (define-fun c () Int (g c)))";
        let definitions = Definitions::parse(model);
        let call =
            |name: &str, argument: &str| definitions.call(&definitions.by_name[name], vec![Term::parse(argument, 0)]);
        assert_eq!(call("f", "2"), Some(Term::parse("1.50", 0)));
        assert_eq!(call("f", "0"), Some(Term::parse("0", 0)));
        assert_eq!(call("c", "0"), None);
    }
}
