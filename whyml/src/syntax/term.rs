//! Terms and formulas, which WhyML lets stand for each other.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use num_bigint::BigInt;

use super::ChunkId;

/// A name declared at the top of a module: of a type, function, field, constructor or exception.
#[derive(Clone, Debug)]
pub struct Symbol {
    pub name: Rc<str>,
    /// Where it is declared; nowhere for what every module sees.
    pub home: Option<ChunkId>,
}

pub type Sort = Symbol;

impl Symbol {
    pub fn built_in(name: &str) -> Symbol {
        Symbol { name: name.into(), home: None }
    }

    pub fn apply(&self, arguments: impl IntoIterator<Item = Term>) -> Term {
        TermKind::Apply(self.clone(), arguments.into_iter().collect()).into()
    }

    pub fn constant(&self) -> Term {
        self.apply([])
    }
}

impl PartialEq for Symbol {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Symbol {}

impl Hash for Symbol {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

/// A bound variable. Each is distinct from all others; the printer finds it a name near its hint.
#[derive(Clone, Debug)]
pub struct Var(Rc<(String, Sort)>);

impl Var {
    pub fn new(hint: &str, sort: Sort) -> Var {
        Var(Rc::new((hint.to_owned(), sort)))
    }

    pub fn int(hint: &str) -> Var {
        Var::new(hint, Symbol::built_in("int"))
    }

    pub fn hint(&self) -> &str {
        &self.0.0
    }

    pub fn sort(&self) -> &Sort {
        &self.0.1
    }

    pub fn term(&self) -> Term {
        TermKind::Var(self.clone()).into()
    }
}

impl PartialEq for Var {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Var {}

impl Hash for Var {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Rc::as_ptr(&self.0).hash(state);
    }
}

pub fn terms(variables: &[Var]) -> Vec<Term> {
    variables.iter().map(Var::term).collect()
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Term(Rc<TermKind>);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TermKind {
    Bool(bool),
    Int(BigInt),
    /// A natural number as a real.
    Real(BigInt),
    Unit,
    Var(Var),
    Apply(Symbol, Vec<Term>),
    Infix(Symbol, Term, Term),
    Negate(Term),
    Not(Term),
    And(Vec<Term>),
    Or(Vec<Term>),
    Implies(Term, Term),
    Iff(Term, Term),
    If(Term, Term, Term),
    Let(Var, Term, Term),
    Quantified {
        universal: bool,
        variables: Vec<Var>,
        triggers: Vec<Vec<Term>>,
        body: Term,
    },
    Record(Vec<(Symbol, Term)>),
    Field(Term, Symbol),
    /// `match subject with Constructor variable -> then | _ -> otherwise end`.
    Match {
        subject: Term,
        constructor: Symbol,
        variable: Option<Var>,
        then: Term,
        otherwise: Term,
    },
}

impl From<TermKind> for Term {
    fn from(kind: TermKind) -> Term {
        Term(Rc::new(kind))
    }
}

impl Term {
    pub fn kind(&self) -> &TermKind {
        &self.0
    }

    pub fn bool(value: bool) -> Term {
        TermKind::Bool(value).into()
    }

    pub fn int(value: impl Into<BigInt>) -> Term {
        TermKind::Int(value.into()).into()
    }

    pub fn unit() -> Term {
        TermKind::Unit.into()
    }

    pub fn is(&self, value: bool) -> bool {
        matches!(self.kind(), TermKind::Bool(b) if *b == value)
    }

    pub fn as_int(&self) -> Option<&BigInt> {
        match self.kind() {
            TermKind::Int(value) => Some(value),
            _ => None,
        }
    }

    /// Whether repeating the term costs nothing.
    pub fn is_atom(&self) -> bool {
        match self.kind() {
            TermKind::Apply(_, arguments) => arguments.is_empty(),
            _ => self.children().is_empty(),
        }
    }

    pub fn infix(&self, operator: &str, right: &Term) -> Term {
        TermKind::Infix(Symbol::built_in(operator), self.clone(), right.clone()).into()
    }

    pub fn equals(&self, right: &Term) -> Term {
        self.infix("=", right)
    }

    pub fn less(&self, right: &Term) -> Term {
        self.infix("<", right)
    }

    pub fn at_most(&self, right: &Term) -> Term {
        self.infix("<=", right)
    }

    pub fn plus(&self, right: &Term) -> Term {
        match (self.as_int(), right.as_int()) {
            (Some(a), Some(b)) => Term::int(a + b),
            _ => self.infix("+", right),
        }
    }

    pub fn minus(&self, right: &Term) -> Term {
        match (self.as_int(), right.as_int()) {
            (Some(a), Some(b)) => Term::int(a - b),
            _ => self.infix("-", right),
        }
    }

    /// `start <= self < end`.
    pub fn within(&self, start: &Term, end: &Term) -> Term {
        start.at_most(self).and(&self.less(end))
    }

    pub fn all(parts: impl IntoIterator<Item = Term>) -> Term {
        Term::connect(parts, true)
    }

    pub fn any(parts: impl IntoIterator<Item = Term>) -> Term {
        Term::connect(parts, false)
    }

    fn connect(parts: impl IntoIterator<Item = Term>, conjunction: bool) -> Term {
        let mut flat = Vec::new();
        for part in parts {
            match part.kind() {
                TermKind::Bool(value) if *value == conjunction => {}
                TermKind::Bool(_) => return part,
                TermKind::And(inner) if conjunction => flat.extend_from_slice(inner),
                TermKind::Or(inner) if !conjunction => flat.extend_from_slice(inner),
                _ => flat.push(part),
            }
        }
        match flat.len() {
            0 => Term::bool(conjunction),
            1 => flat.remove(0),
            _ if conjunction => TermKind::And(flat).into(),
            _ => TermKind::Or(flat).into(),
        }
    }

    pub fn and(&self, right: &Term) -> Term {
        Term::all([self.clone(), right.clone()])
    }

    pub fn or(&self, right: &Term) -> Term {
        Term::any([self.clone(), right.clone()])
    }

    pub fn implies(&self, right: &Term) -> Term {
        match (self.kind(), right.kind()) {
            (TermKind::Bool(true), _) | (_, TermKind::Bool(true)) => right.clone(),
            (TermKind::Bool(false), _) => Term::bool(true),
            (_, TermKind::Bool(false)) => self.negated(),
            _ => TermKind::Implies(self.clone(), right.clone()).into(),
        }
    }

    pub fn iff(&self, right: &Term) -> Term {
        match right.kind() {
            TermKind::Bool(true) => self.clone(),
            TermKind::Bool(false) => self.negated(),
            _ => TermKind::Iff(self.clone(), right.clone()).into(),
        }
    }

    pub fn negated(&self) -> Term {
        match self.kind() {
            TermKind::Bool(value) => Term::bool(!value),
            TermKind::Not(inner) => inner.clone(),
            _ => TermKind::Not(self.clone()).into(),
        }
    }

    pub fn choose(&self, then: &Term, otherwise: &Term) -> Term {
        match self.kind() {
            TermKind::Bool(true) => then.clone(),
            TermKind::Bool(false) => otherwise.clone(),
            _ => TermKind::If(self.clone(), then.clone(), otherwise.clone()).into(),
        }
    }

    pub fn field(&self, field: &Symbol) -> Term {
        TermKind::Field(self.clone(), field.clone()).into()
    }

    pub fn bind(variable: &Var, value: &Term, body: &Term) -> Term {
        if body.mentions(variable) {
            TermKind::Let(variable.clone(), value.clone(), body.clone()).into()
        } else {
            body.clone()
        }
    }

    /// Nested quantifiers become one, since the outer may have no trigger without the inner's variables.
    pub fn forall(variables: &[Var], body: &Term) -> Term {
        if let TermKind::Implies(guard, inner) = body.kind()
            && let Some((more, body)) = inner.as_untriggered(true).filter(|_| !variables.is_empty())
        {
            return Term::quantified(true, &[variables, more].concat(), Vec::new(), &guard.implies(body));
        }
        Term::quantified(true, variables, Vec::new(), body)
    }

    pub fn exists(variables: &[Var], body: &Term) -> Term {
        if let TermKind::And(parts) = body.kind()
            && let Some((inner, guards)) = parts.split_last()
            && let Some((more, body)) = inner.as_untriggered(false).filter(|_| !variables.is_empty())
        {
            return Term::quantified(
                false,
                &[variables, more].concat(),
                Vec::new(),
                &Term::all(guards.to_vec()).and(body),
            );
        }
        Term::quantified(false, variables, Vec::new(), body)
    }

    fn as_untriggered(&self, wanted: bool) -> Option<(&[Var], &Term)> {
        match self.kind() {
            TermKind::Quantified { universal, variables, triggers, body }
                if *universal == wanted && triggers.is_empty() =>
            {
                Some((variables, body))
            }
            _ => None,
        }
    }

    /// A universal formula that provers instantiate for terms that match all of one trigger.
    pub fn forall_on(variables: &[Var], triggers: Vec<Vec<Term>>, body: &Term) -> Term {
        Term::quantified(true, variables, triggers, body)
    }

    fn quantified(universal: bool, variables: &[Var], triggers: Vec<Vec<Term>>, body: &Term) -> Term {
        if variables.is_empty() || matches!(body.kind(), TermKind::Bool(_)) {
            return body.clone();
        }
        TermKind::Quantified { universal, variables: variables.to_vec(), triggers, body: body.clone() }.into()
    }

    pub fn children(&self) -> Vec<&Term> {
        use TermKind::*;
        match self.kind() {
            Bool(_) | Int(_) | Real(_) | Unit | Var(_) => Vec::new(),
            Apply(_, parts) | And(parts) | Or(parts) => parts.iter().collect(),
            Negate(a) | Not(a) | Field(a, _) => vec![a],
            Infix(_, a, b) | Implies(a, b) | Iff(a, b) | Let(_, a, b) => vec![a, b],
            If(a, b, c) | Match { subject: a, then: b, otherwise: c, .. } => vec![a, b, c],
            Quantified { triggers, body, .. } => triggers.iter().flatten().chain([body]).collect(),
            Record(fields) => fields.iter().map(|(_, value)| value).collect(),
        }
    }

    /// Whether `test` holds of this term or of any in it.
    pub fn contains(&self, test: &mut dyn FnMut(&Term) -> bool) -> bool {
        test(self) || self.children().into_iter().any(|child| child.contains(test))
    }

    pub fn mentions(&self, variable: &Var) -> bool {
        self.contains(&mut |term| matches!(term.kind(), TermKind::Var(other) if other == variable))
    }

    pub fn is_closed(&self) -> bool {
        !self.contains(&mut |term| matches!(term.kind(), TermKind::Var(_)))
    }

    pub fn has_quantifier(&self) -> bool {
        self.contains(&mut |term| matches!(term.kind(), TermKind::Quantified { .. }))
    }

    /// Replaces the outermost parts for which `replacement` has an answer.
    pub fn rewrite(&self, replacement: &dyn Fn(&Term) -> Option<Term>) -> Term {
        use TermKind::*;
        if let Some(term) = replacement(self) {
            return term;
        }
        let go = |term: &Term| term.rewrite(replacement);
        let each = |parts: &[Term]| parts.iter().map(go).collect::<Vec<_>>();
        match self.kind() {
            Bool(_) | Int(_) | Real(_) | Unit | Var(_) => self.clone(),
            Apply(symbol, parts) => symbol.apply(each(parts)),
            Infix(operator, a, b) => Infix(operator.clone(), go(a), go(b)).into(),
            Negate(a) => Negate(go(a)).into(),
            Not(a) => go(a).negated(),
            And(parts) => Term::all(each(parts)),
            Or(parts) => Term::any(each(parts)),
            Implies(a, b) => go(a).implies(&go(b)),
            Iff(a, b) => go(a).iff(&go(b)),
            If(a, b, c) => go(a).choose(&go(b), &go(c)),
            Let(variable, a, b) => Term::bind(variable, &go(a), &go(b)),
            Quantified { universal, variables, triggers, body } => {
                Term::quantified(*universal, variables, triggers.iter().map(|t| each(t)).collect(), &go(body))
            }
            Record(fields) => Record(fields.iter().map(|(field, value)| (field.clone(), go(value))).collect()).into(),
            Field(a, field) => go(a).field(field),
            Match { subject, constructor, variable, then, otherwise } => Match {
                subject: go(subject),
                constructor: constructor.clone(),
                variable: variable.clone(),
                then: go(then),
                otherwise: go(otherwise),
            }
            .into(),
        }
    }

    pub fn substitute(&self, variable: &Var, value: &Term) -> Term {
        self.rewrite(&|term| matches!(term.kind(), TermKind::Var(other) if other == variable).then(|| value.clone()))
    }

    pub fn each_symbol(&self, visit: &mut dyn FnMut(&Symbol)) {
        self.contains(&mut |term| {
            match term.kind() {
                TermKind::Apply(symbol, _) | TermKind::Infix(symbol, ..) | TermKind::Field(_, symbol) => visit(symbol),
                TermKind::Match { constructor, .. } => visit(constructor),
                TermKind::Record(fields) => fields.iter().for_each(|(field, _)| visit(field)),
                TermKind::Quantified { variables, .. } => variables.iter().for_each(|v| visit(v.sort())),
                _ => {}
            }
            false
        });
    }
}
