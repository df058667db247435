//! Which callables and statics a program has, and their types.

use super::features::Feature::*;
use super::types::{Signature, Ty};
use super::{Generator, Horizon};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Function,
    Method,
    Property,
    WhereProperty,
    Variant,
    /// A function that gives one number, which a proof knows by its contract and so cannot compute with.
    Given,
}

#[derive(Clone)]
pub struct Callable {
    pub name: String,
    pub kind: Kind,
    pub signature: Signature,
    pub is_generic: bool,
    pub reads_state: bool,
    pub throws: bool,
    pub horizon: Horizon,
}

/// A callable, with its type argument put in.
#[derive(Clone)]
pub struct Instance {
    pub index: usize,
    pub argument: Option<Ty>,
    pub signature: Signature,
}

impl Generator {
    pub(super) fn declare_callable(&mut self, kind: Kind, parameters: Vec<Ty>, result: Option<Ty>) -> &mut Callable {
        let name = self.fresh(match kind {
            Kind::Function | Kind::Given => "f",
            Kind::Method => "m",
            _ => "is",
        });
        let is_generic = parameters.iter().chain(&result).any(|ty| ty.mentions(&Ty::Variable));
        let signature = Signature { is_method: kind == Kind::Method, parameters, result };
        let reads_state = matches!(kind, Kind::Method | Kind::Variant);
        let horizon = self.horizon();
        self.callables.push(Callable { name, kind, signature, is_generic, reads_state, throws: false, horizon });
        self.callables.last_mut().expect("it was pushed")
    }

    pub(super) fn declare_callables(&mut self) {
        if self.features.is_exact {
            (0..2).for_each(|_| _ = self.declare_callable(Kind::Given, Vec::new(), Some(Ty::Int)));
        }
        if self.has(Generic) {
            let constrained: Vec<Ty> = self.palette.iter().filter(|ty| matches!(ty, Ty::Named(..))).cloned().collect();
            let changing: Vec<Ty> = constrained.iter().filter(|ty| self.can_be_spoiled(ty)).cloned().collect();
            let first = self.first_of(&[
                (8, &|this| this.pick(&changing)),
                (4, &|this| this.pick(&constrained)),
                (1, &|this| Some(this.recent_type())),
            ]);
            let first = first.unwrap_or(Ty::Int);
            let first =
                if let (Ty::Reference(cell), true) = (&first, self.chance(60)) { (**cell).clone() } else { first };
            self.type_arguments = vec![first.clone(), if self.chance(50) { self.variant_of(&first) } else { first }];
        }
        let properties = [(Property, Kind::Property), (WhereProperty, Kind::WhereProperty), (Variant, Kind::Variant)];
        for (feature, kind) in properties.into_iter().chain([(Function, Kind::Function), (Method, Kind::Method)]) {
            let count = if self.has(feature) { 1 + usize::from(self.chance(40)) } else { 0 };
            (0..count).for_each(|_| self.declare_one(kind));
        }
        if self.has(Lemma) {
            let parameter = if self.chance(60) { Ty::Int } else { self.recent_type() };
            self.declare_callable(Kind::Function, vec![parameter], None);
        }
        for (feature, is_final) in [(Static, false), (Constant, true)] {
            for _ in 0..self.with(feature, 1) * self.rng.u32(u32::from(is_final)..=2) {
                let ty = self.recent_type();
                self.declare_static(ty, is_final);
            }
        }
        // Variables of the types that the calls take let time pass between making a value and using it.
        self.context.horizon = self.horizon();
        for instance in self.instances() {
            instance.signature.parameters.into_iter().chain(instance.signature.result).for_each(|ty| self.offer(ty));
        }
    }

    fn variant_of(&mut self, ty: &Ty) -> Ty {
        if self.chance(50) { self.relative(ty) } else { self.pick(&[Ty::Int, Ty::Bool]).unwrap_or(Ty::Int) }
    }

    fn declare_one(&mut self, kind: Kind) {
        let is_generic = self.wants(Generic, 85);
        let Signature { mut parameters, mut result, .. } = match self.signature_of_a_value(kind) {
            Some(signature) if is_generic && self.chance(60) => self.generalised(signature),
            Some(signature) => signature,
            None if is_generic => self.generic_signature(kind),
            None => self.plain_signature(kind),
        };
        if matches!(kind, Kind::WhereProperty | Kind::Variant) {
            result = Some(Ty::Bool);
        }
        let is_reference = |ty: &Ty| matches!(ty, Ty::Reference(_));
        let has_cell = parameters.iter().any(|ty| self.holds(ty, is_reference));
        if matches!(kind, Kind::Method | Kind::Variant) && !has_cell && !is_generic && self.chance(85) {
            let cells: Vec<Ty> = self.palette.iter().filter(|ty| self.holds(ty, is_reference)).cloned().collect();
            parameters.extend(self.pick(&cells));
        }
        let variant = self.callables.iter().find(|it| it.kind == Kind::Variant && it.is_generic == is_generic);
        if let Some(shared) = variant.map(|it| it.signature.parameters.clone()).filter(|_| self.chance(70)) {
            parameters = shared;
        }
        let is_property = matches!(kind, Kind::Property | Kind::WhereProperty);
        let reads_state = is_property && (has_cell || self.wants(Static, 50));
        let throws = self.wants(Exception, 70);
        let callable = self.declare_callable(kind, parameters, result);
        callable.is_generic |= is_generic;
        callable.reads_state |= reads_state;
        callable.throws = throws;
    }

    /// The signature of a function type of the palette, so that the callable can be a value.
    fn signature_of_a_value(&mut self, kind: Kind) -> Option<Signature> {
        let signature = |ty: &Ty| match self.shape(ty) {
            Ty::Function(it) if kind == if it.is_method { Kind::Method } else { Kind::Function } => Some((*it).clone()),
            _ => None,
        };
        let signatures: Vec<Signature> = self.palette.iter().filter_map(signature).collect();
        let percent = if self.has(Lambda) && !self.has(FunctionEquality) { 35 } else { 80 };
        self.pick(&signatures).filter(|_| self.chance(percent))
    }

    fn generalised(&self, signature: Signature) -> Signature {
        let general = |ty: &Ty| ty.replace(&self.type_arguments[0], &Ty::Variable);
        let parameters = signature.parameters.iter().map(general).collect();
        Signature { parameters, result: signature.result.as_ref().map(general), ..signature }
    }

    fn plain_signature(&mut self, kind: Kind) -> Signature {
        let percent = if self.has(Recursion) || self.has(MultipleAssignment) { 60 } else { 25 };
        let draw = |this: &mut Self| if this.chance(percent) { Ty::Int } else { this.recent_type() };
        let parameters = (0..1 + usize::from(self.chance(25))).map(|_| draw(self)).collect();
        let result = match self.rng.u8(..10) {
            0..4 if kind == Kind::Method && !self.has(ActingCondition) => None,
            0..7 if kind == Kind::Property => Some(Ty::Bool),
            0..2 => Some(Ty::Bool),
            2..6 if self.has(ActingCondition) => Some(Ty::Int),
            _ => Some(draw(self)),
        };
        Signature { is_method: kind == Kind::Method, parameters, result }
    }

    fn generic_signature(&mut self, kind: Kind) -> Signature {
        let argument = self.type_arguments[0].clone();
        let general = self.palette.iter().filter(|ty| ty.mentions(&argument));
        let general: Vec<Ty> = general.map(|ty| ty.replace(&argument, &Ty::Variable)).collect();
        let draw = |this: &mut Self| match this.pick(&general) {
            Some(ty) if this.chance(25) => ty,
            _ => this.wrapped_or_not(Ty::Variable),
        };
        let mut parameters = vec![match self.rng.u8(..10) {
            0..8 if self.has(EmptyArray) => Ty::Array(Ty::Variable.into()),
            0..6 if kind != Kind::Function && self.has(Reference) => Ty::Reference(Ty::Variable.into()),
            0..2 if self.has(TypeTest) => self.shape(&argument),
            _ => draw(self),
        }];
        if self.chance(40) || self.wants(EmptyArray, 90) {
            let is_union = self.wants(Union, 75);
            parameters.push(if is_union { self.wrap_in(Union, Ty::Variable) } else { draw(self) });
        }
        let result = match self.rng.u8(..10) {
            0..6 if matches!(parameters[0], Ty::Reference(_) | Ty::Function(_)) => Some(Ty::Variable),
            0..2 if kind == Kind::Method => None,
            0..8 if kind == Kind::Property => Some(Ty::Bool),
            2..5 if self.has(TypeTest) => Some(Ty::Bool),
            0..6 => Some(Ty::Variable),
            _ => Some(draw(self)),
        };
        Signature { is_method: kind == Kind::Method, parameters, result }
    }

    /// The callables within the horizon, at each type argument.
    pub(super) fn instances(&self) -> Vec<Instance> {
        let mut found = Vec::new();
        for (index, callable) in self.callables.iter().enumerate().take(self.context.horizon.callables) {
            if !callable.is_generic {
                found.push(Instance { index, argument: None, signature: callable.signature.clone() });
                continue;
            }
            for argument in self.type_arguments.iter().chain(self.context.is_generic.then_some(&Ty::Variable)) {
                let at = |ty: &Ty| ty.replace(&Ty::Variable, argument);
                let Signature { is_method, parameters, result } = &callable.signature;
                let (parameters, result) = (parameters.iter().map(at).collect(), result.as_ref().map(at));
                let signature = Signature { is_method: *is_method, parameters, result };
                found.push(Instance { index, argument: Some(argument.clone()), signature });
            }
        }
        found
    }

    pub(super) fn may_call(&self, instance: &Instance) -> bool {
        let (callable, context) = (&self.callables[instance.index], self.context);
        (context.may_throw || !callable.throws)
            && match callable.kind {
                Kind::Method => context.acts,
                Kind::Variant => context.has_old,
                _ => context.reads_heap || !callable.reads_state,
            }
    }
}
