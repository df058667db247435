//! Proposes type arguments for a generic declaration. The caller tries them in order, so a poor one costs only time.

use std::collections::BTreeSet;
use std::mem::discriminant;

use super::Checker;
use wy_why_core::program::{Program, TypeId};
use wy_why_core::types::{Name, Type};

/// How a type that was found for a variable constrains it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Bound {
    Lower,
    Upper,
    /// The type of a cell.
    Exact,
    /// The items of an array, or the argument of the same declared type.
    Contained,
    /// From the type that the context wants.
    Wanted,
}

impl Bound {
    fn in_container(self) -> Bound {
        if self == Bound::Lower { Bound::Contained } else { self }
    }
}

pub struct Inference<'a> {
    program: &'a Program,
    variables: &'a [Name],
    found: Vec<Vec<(Bound, Type)>>,
    seen: BTreeSet<(Type, Type, Bound)>,
}

impl<'a> Inference<'a> {
    pub fn new(program: &'a Program, variables: &'a [Name]) -> Self {
        Inference { program, variables, found: vec![Vec::new(); variables.len()], seen: BTreeSet::new() }
    }

    pub fn argument(&mut self, parameter: &Type, argument: &Type) {
        self.relate(parameter, argument, Bound::Lower);
    }

    pub fn result(&mut self, result: &Type, wanted: &Type) {
        self.relate(result, wanted, Bound::Wanted);
    }

    /// Only `pattern` holds the variables: the caller's own may have the same names.
    fn relate(&mut self, pattern: &Type, actual: &Type, bound: Bound) {
        if *actual == Type::Void || !is_generic(pattern) || !self.seen.insert((pattern.clone(), actual.clone(), bound))
        {
            return;
        }
        match (pattern, actual) {
            (Type::Variable(name), _) => self.note(name, actual, bound),
            (Type::Named(a, patterns), Type::Named(b, actuals)) if a == b => {
                let bound = bound.in_container();
                patterns.iter().zip(actuals.iter()).for_each(|(pattern, actual)| self.relate(pattern, actual, bound));
            }
            _ => self.relate_alternatives(pattern, actual, bound),
        }
    }

    fn note(&mut self, name: &Name, ty: &Type, bound: Bound) {
        if let Some(at) = self.variables.iter().position(|variable| variable == name) {
            self.found[at].push((bound, ty.clone()));
        }
    }

    fn relate_alternatives(&mut self, pattern: &Type, actual: &Type, bound: Bound) {
        let (options, members) = (self.program.members(pattern), self.program.members(actual));
        let (generic, fixed): (Vec<&Type>, Vec<&Type>) = options.iter().partition(|option| is_generic(option));
        let mut unmatched = Vec::new();
        for member in members
            .iter()
            .filter(|it| !fixed.iter().any(|option| self.program.is_subtype(it, option)))
            .collect::<Vec<_>>()
        {
            let mut matched = false;
            for &option in &generic {
                if matches!((option, member), (Type::Named(a, _), Type::Named(b, _)) if a == b) {
                    self.relate(option, member, bound);
                    matched = true;
                } else if let ([option], [member]) =
                    (&self.program.shapes(option)[..], &self.program.shapes(member)[..])
                {
                    matched |= self.relate_shapes(option, member, bound);
                }
            }
            unmatched.extend((!matched).then(|| member.clone()));
        }
        let rest = if unmatched.len() == members.len() { actual.clone() } else { Type::union(unmatched) };
        for option in generic {
            if let [Type::Variable(name)] = &self.program.shapes(option)[..] {
                self.note(name, &rest, bound);
            }
        }
    }

    /// Tells whether the two have one constructor.
    fn relate_shapes(&mut self, pattern: &Type, actual: &Type, bound: Bound) -> bool {
        let unless_wanted = |other: Bound| if matches!(bound, Bound::Wanted | Bound::Exact) { bound } else { other };
        match (pattern, actual) {
            (Type::Variable(_), _) => return false,
            (Type::Record(patterns), Type::Record(actuals)) => {
                let pairs = patterns.fields.iter().map(|(name, ty)| Some((ty, actuals.field(name)?)));
                let Some(pairs) = pairs.collect::<Option<Vec<_>>>() else { return false };
                pairs.into_iter().for_each(|(pattern, actual)| self.relate(pattern, actual, bound));
            }
            (Type::Reference(pattern), Type::Reference(actual)) => {
                self.relate(pattern, actual, unless_wanted(Bound::Exact))
            }
            (Type::Function(pattern), Type::Function(actual)) => {
                let flipped = unless_wanted(if bound == Bound::Upper { Bound::Lower } else { Bound::Upper });
                pattern.parameters.iter().zip(&actual.parameters).for_each(|(a, b)| self.relate(a, b, flipped));
                self.relate(&pattern.result, &actual.result, bound);
            }
            (Type::Array(pattern), Type::Array(actual)) => self.relate(pattern, actual, bound.in_container()),
            _ if discriminant(pattern) == discriminant(actual) => {
                pattern.children().into_iter().zip(actual.children()).for_each(|(a, b)| self.relate(a, b, bound));
            }
            _ => return false,
        }
        true
    }

    /// Lists of type arguments, the most natural first. A variable that nothing constrains is `void`.
    pub fn proposals(&self) -> Vec<Vec<Type>> {
        const ENOUGH: usize = 64;
        let mut proposals = vec![Vec::new()];
        for found in &self.found {
            let choices = self.choices(found);
            let extended = proposals
                .iter()
                .flat_map(|start| choices.iter().map(move |ty| [start, std::slice::from_ref(ty)].concat()));
            proposals = extended.take(ENOUGH).collect();
        }
        proposals
    }

    fn choices(&self, found: &[(Bound, Type)]) -> Vec<Type> {
        let with = |bound: Bound| found.iter().filter(move |(other, _)| *other == bound).map(|(_, ty)| ty.clone());
        let least = self.program.join(with(Bound::Contained).chain(with(Bound::Lower)));
        let is_vague = least.mentions(&|part| *part == Type::Void);
        // `v = push(v, 1)` on a `Vector<nat>` should check the one new item, not all the old ones again.
        let kept = with(Bound::Wanted).filter(|wanted| is_vague || with(Bound::Contained).any(|item| item == *wanted));
        let mut choices: Vec<Type> = (with(Bound::Exact).chain(kept).chain([least]))
            .chain([Bound::Contained, Bound::Wanted, Bound::Upper, Bound::Lower].into_iter().flat_map(with))
            .collect();
        let mut seen = BTreeSet::from([Type::Void]);
        choices.retain(|choice| seen.insert(choice.clone()));
        if choices.is_empty() || found.contains(&(Bound::Wanted, Type::Void)) {
            choices.push(Type::Void);
        }
        choices
    }
}

fn is_generic(ty: &Type) -> bool {
    ty.mentions(&|part| matches!(part, Type::Variable(_)))
}

impl Checker<'_> {
    /// The instance of a generic type that suits a value.
    pub(super) fn instance_for(&self, id: TypeId, value: &Type) -> Type {
        let declaration = &self.program[id];
        let mut inference = Inference::new(self.program, &declaration.header.type_parameters);
        inference.argument(&declaration.base, value);
        let instances: Vec<Type> = inference.proposals().into_iter().map(|it| Type::Named(id, it.into())).collect();
        instances.iter().find(|instance| self.program.is_subtype(value, instance)).unwrap_or(&instances[0]).clone()
    }
}
