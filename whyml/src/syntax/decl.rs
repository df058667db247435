//! Declarations, and the statements of a program's body.

use super::{Sort, Symbol, Term, Var};
use crate::Reason;

#[derive(Clone, Debug)]
pub enum Decl {
    AbstractType(Sort),
    Alias(Sort, Sort),
    Record(Sort, Vec<(Symbol, Sort)>),
    Variant(Sort, Vec<(Symbol, Option<Sort>)>),
    /// A record with one mutable field: a variable of the logic's sort that a program can assign.
    Mutable(Sort, Symbol, Sort),
    /// With no body, uninterpreted.
    Function(Signature, Option<Term>),
    /// A function whose equation may lead back to itself, with why it has a solution.
    Recursive(Signature, Reason, Term),
    Axiom(String, Reason, Term),
    /// A theory's axioms, about our own symbols.
    Clone {
        theory: String,
        name: String,
        instances: Vec<Instance>,
    },
    Exception(Symbol),
    Program(Program),
}

#[derive(Clone, Debug)]
pub struct Signature {
    pub name: Symbol,
    pub parameters: Vec<Var>,
    /// None for a predicate.
    pub result: Option<Sort>,
}

/// As `function length = ints_length`.
#[derive(Clone, Debug)]
pub struct Instance {
    pub keyword: &'static str,
    pub name: &'static str,
    pub symbol: Symbol,
}

/// A function that exists only for its obligations: it returns nothing and need not terminate.
#[derive(Clone, Debug)]
pub struct Program {
    pub name: Symbol,
    pub parameters: Vec<Var>,
    pub raises: Vec<Symbol>,
    pub body: Vec<Stmt>,
}

/// A formula with attributes.
#[derive(Clone, Debug)]
pub struct Labelled {
    pub attributes: Vec<String>,
    pub formula: Term,
}

#[derive(Clone, Debug)]
pub enum Source {
    Term(Term),
    /// Any value of a sort.
    Any(Sort),
}

#[derive(Clone, Debug)]
pub enum Condition {
    /// A formula, and the program function that turns it into a branch.
    Holds(Symbol, Term),
    Always,
    Either,
}

#[derive(Clone, Debug)]
pub enum Stmt {
    /// Binds for the rest of the block.
    Let(Var, Source),
    /// Binds a [`Decl::Mutable`], given its field, for the rest of the block.
    LetMutable(Var, Symbol, Source),
    Store(Var, Symbol, Source),
    /// Proved, then known.
    Assert(Labelled),
    /// Proved, then forgotten.
    Check(Labelled),
    Assume(Reason, Term),
    If(Condition, Vec<Stmt>, Vec<Stmt>),
    While(Condition, Vec<Labelled>, Vec<Stmt>),
    Try(Vec<Stmt>, Symbol, Vec<Stmt>),
    Raise(Symbol),
}

impl Signature {
    fn each_symbol(&self, visit: &mut dyn FnMut(&Symbol)) {
        visit(&self.name);
        self.parameters.iter().map(Var::sort).chain(&self.result).for_each(visit);
    }

    /// The function applied to its own parameters.
    pub fn applied(&self) -> Term {
        self.name.apply(super::terms(&self.parameters))
    }

    /// A formula about the parameters, for all their values. Provers apply it to each use of the function.
    pub fn always(&self, formula: &Term) -> Term {
        Term::forall_on(&self.parameters, vec![vec![self.applied()]], formula)
    }

    /// That the function, on its own parameters, has this value.
    pub fn is(&self, value: &Term) -> Term {
        if self.result.is_some() { self.applied().equals(value) } else { self.applied().iff(value) }
    }
}

impl Decl {
    /// Visits each symbol that the declaration declares or uses.
    pub fn each_symbol(&self, visit: &mut dyn FnMut(&Symbol)) {
        match self {
            Decl::AbstractType(symbol) | Decl::Exception(symbol) => visit(symbol),
            Decl::Alias(name, sort) | Decl::Mutable(name, _, sort) => [name, sort].into_iter().for_each(visit),
            Decl::Record(_, fields) => fields.iter().for_each(|(_, sort)| visit(sort)),
            Decl::Variant(_, cases) => cases.iter().filter_map(|(_, sort)| sort.as_ref()).for_each(visit),
            Decl::Function(signature, None) => signature.each_symbol(visit),
            Decl::Function(signature, Some(body)) | Decl::Recursive(signature, _, body) => {
                signature.each_symbol(visit);
                body.each_symbol(visit);
            }
            Decl::Axiom(_, _, formula) => formula.each_symbol(visit),
            Decl::Clone { instances, .. } => instances.iter().for_each(|instance| visit(&instance.symbol)),
            Decl::Program(program) => program.each_symbol(visit),
        }
    }
}

impl Program {
    pub fn each_symbol(&self, visit: &mut dyn FnMut(&Symbol)) {
        self.parameters.iter().map(Var::sort).chain(&self.raises).for_each(&mut *visit);
        self.body.iter().for_each(|stmt| stmt.each_symbol(visit));
    }
}

impl Stmt {
    pub fn loops(&self) -> bool {
        match self {
            Stmt::While(..) => true,
            Stmt::If(_, a, b) | Stmt::Try(a, _, b) => a.iter().chain(b).any(Stmt::loops),
            _ => false,
        }
    }

    fn each_symbol(&self, visit: &mut dyn FnMut(&Symbol)) {
        let source = |source: &Source, visit: &mut dyn FnMut(&Symbol)| match source {
            Source::Term(term) => term.each_symbol(visit),
            Source::Any(sort) => visit(sort),
        };
        let condition = |condition: &Condition, visit: &mut dyn FnMut(&Symbol)| {
            if let Condition::Holds(function, formula) = condition {
                visit(function);
                formula.each_symbol(visit);
            }
        };
        match self {
            Stmt::Let(_, value) => source(value, visit),
            Stmt::LetMutable(_, field, value) | Stmt::Store(_, field, value) => {
                visit(field);
                source(value, visit);
            }
            Stmt::Assert(Labelled { formula, .. })
            | Stmt::Check(Labelled { formula, .. })
            | Stmt::Assume(_, formula) => {
                formula.each_symbol(visit);
            }
            Stmt::If(test, then, otherwise) => {
                condition(test, visit);
                then.iter().chain(otherwise).for_each(|stmt| stmt.each_symbol(visit));
            }
            Stmt::While(test, invariants, body) => {
                condition(test, visit);
                invariants.iter().for_each(|invariant| invariant.formula.each_symbol(visit));
                body.iter().for_each(|stmt| stmt.each_symbol(visit));
            }
            Stmt::Try(body, exception, handler) => {
                visit(exception);
                body.iter().chain(handler).for_each(|stmt| stmt.each_symbol(visit));
            }
            Stmt::Raise(exception) => visit(exception),
        }
    }
}
