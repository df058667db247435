//! An expression of a given type.

use super::features::Feature::*;
use super::paths::Access;
use super::signatures::{Instance, Kind};
use super::types::{Signature, Ty, field};
use super::{Context, Generator};
use crate::program::expression;

const DEEPEST: usize = 9;

impl Generator {
    /// `depth` bounds the operators and calls, but not what it takes to build a value of the type.
    pub(super) fn expression(&mut self, ty: &Ty, depth: usize) -> Option<String> {
        if self.nesting > DEEPEST {
            return None;
        }
        let (shape, deep) = (self.shape(ty), u32::from(depth > 0));
        let (as_path, as_new) = match shape {
            Ty::Bool if depth > 0 => (1, 12),
            Ty::Int if self.focus.is_none() => (5, 8),
            _ if self.focus.is_some() => (10, 5),
            _ => (7, 6),
        };
        let as_call = if self.has(Recursion) || self.context.may_throw { 9 } else { 5 };
        self.nesting += 1;
        let text = self.first_of(&[
            (as_path, &|this| this.path(|this, path| this.fits(&path.ty, ty)).and_then(|path| this.read(&path))),
            (as_call * deep, &|this| this.call_giving(ty, depth - 1)),
            (self.with(Cast, 2), &|this| this.cast(ty)),
            (u32::from(self.context.has_old) * 3, &|this| this.old(ty)),
            (as_new, &|this| this.construct(&shape, depth)),
        ]);
        self.nesting -= 1;
        let fillers: &[&str] = match shape {
            Ty::Int => &["1", "0"],
            Ty::Bool => &["true", "false"],
            _ => &[],
        };
        Some(expression(&text?, fillers))
    }

    pub(super) fn expressions(&mut self, types: &[Ty], depth: usize) -> Option<Vec<String>> {
        types.iter().map(|ty| self.expression(ty, depth)).collect()
    }

    /// Mostly one that invariants such as `x > 0` allow.
    pub(super) fn numeral(&mut self) -> String {
        self.word(&["1", "1", "1", "1", "2", "2", "2", "3", "0", "0", "-1"]).to_owned()
    }

    fn old(&mut self, ty: &Ty) -> Option<String> {
        let path = self.path(|this, path| path.reads_state() && &*path.root != "r" && this.fits(&path.ty, ty))?;
        let text = self.scoped(|this| {
            this.context.has_old = false;
            this.read(&path)
        });
        Some(format!("{Old}old({})", text?))
    }

    pub(super) fn cast(&mut self, ty: &Ty) -> Option<String> {
        let path = self.path(|this, path| path.ty != *ty && this.can_be_cast(&path.ty, ty))?;
        Some(format!("{Cast}(({}) {})", self.bare(ty), self.read(&path)?))
    }

    fn call_giving(&mut self, ty: &Ty, depth: usize) -> Option<String> {
        let instance =
            self.callee(|this, it| it.signature.result.as_ref().is_some_and(|result| this.fits(result, ty)))?;
        self.call(&instance, depth)
    }

    pub(super) fn callee(&mut self, test: impl Fn(&Self, &Instance) -> bool) -> Option<Instance> {
        let mut instances = self.instances();
        instances.retain(|instance| self.may_call(instance) && test(self, instance));
        self.pick(&instances)
    }

    pub(super) fn call(&mut self, instance: &Instance, depth: usize) -> Option<String> {
        let arguments = self.expressions(&instance.signature.parameters, depth)?;
        Some(self.call_with(instance, arguments))
    }

    pub(super) fn call_with(&mut self, instance: &Instance, mut arguments: Vec<String>) -> String {
        let general = self.callables[instance.index].signature.parameters.clone();
        let percent = if self.has(EmptyArray) { 80 } else { 30 };
        let is_inferred = general.iter().any(|ty| ty.mentions(&Ty::Variable)) && self.chance(percent);
        for (argument, ty) in arguments.iter_mut().zip(&general) {
            if instance.argument.is_some() && matches!(ty, Ty::Array(_)) && self.wants(EmptyArray, 75) {
                *argument = format!("{EmptyArray}[]");
            }
        }
        format!("{}({})", self.name_of(instance, is_inferred), arguments.join(", "))
    }

    fn name_of(&self, instance: &Instance, is_inferred: bool) -> String {
        let argument = instance.argument.as_ref().filter(|_| !is_inferred);
        let argument = argument.map_or(String::new(), |ty| format!("<{}>", self.written(ty)));
        let is_backward = self.context.owner.is_some_and(|owner| instance.index >= owner);
        let mark = if is_backward { Recursion.to_string() } else { String::new() };
        format!("{mark}{}{argument}", self.callables[instance.index].name)
    }

    pub(super) fn construct(&mut self, shape: &Ty, depth: usize) -> Option<String> {
        let less = depth.saturating_sub(1);
        Some(match shape {
            Ty::Int => return self.integer(depth),
            Ty::Bool if depth == 0 => self.word(&["true", "true", "false"]).to_owned(),
            Ty::Bool => return self.condition(less),
            Ty::Null => "null".to_owned(),
            Ty::Byte | Ty::Real | Ty::Char | Ty::Text => return self.scalar(shape, depth),
            Ty::Array(_) | Ty::Set(_) | Ty::Map(..) => return self.collection(shape, depth),
            Ty::Tuple(items) => format!("({})", self.expressions(items, less)?.join(", ")),
            Ty::Record { fields, is_open } => {
                let mut values = self.expressions(fields, less)?;
                values.extend((*is_open && self.chance(60)).then(|| self.numeral()));
                let named = values.iter().enumerate().map(|(index, value)| format!("{}: {value}", field(index)));
                format!("{{{}}}", Vec::from_iter(named).join(", "))
            }
            Ty::Reference(cell) if self.context.acts => format!("(new {})", self.expression(cell, less)?),
            Ty::Union(alternatives) => {
                let ends = alternatives.contains(&Ty::Null) && self.nesting > 3 && self.chance(70);
                let alternative = if ends { Ty::Null } else { self.pick(alternatives)? };
                return self.expression(&alternative, depth);
            }
            Ty::Any | Ty::Not(_) => {
                let options: Vec<Ty> = [Ty::Null, Ty::Bool].iter().chain(&self.palette).cloned().collect();
                let ty = self.pick(&options).filter(|ty| ty != shape && self.fits(ty, shape))?;
                return self.expression(&ty, less);
            }
            Ty::Function(signature) => {
                let as_lambda = if self.has(Lambda) { 6 } else { 1 };
                return self.first_of(&[(5, &|this| this.address(shape)), (as_lambda, &|this| this.lambda(signature))]);
            }
            Ty::Reference(_) | Ty::Variable | Ty::Named(..) => return None,
        })
    }

    fn integer(&mut self, depth: usize) -> Option<String> {
        if depth == 0 {
            return Some(self.numeral());
        }
        let operand = |this: &mut Self| this.expression(&Ty::Int, depth - 1);
        let is_about = self.focus.is_some();
        self.first_of(&[
            (if is_about { 1 } else { 6 }, &|this| Some(this.numeral())),
            (3, &|this| Some(format!("({} {} {})", operand(this)?, this.word(&["+", "-"]), operand(this)?))),
            (1, &|this| Some(format!("({} * {})", this.numeral(), operand(this)?))),
            (self.with(Division, 6) * u32::from(!self.context.is_total), &|this| {
                let left = if this.chance(50) { this.word(&["6", "-7"]).to_owned() } else { operand(this)? };
                Some(format!("{Division}({left} {} {})", this.word(&["/", "/", "%"]), operand(this)?))
            }),
            (2, &|this| {
                let is_sized = |ty| matches!(ty, Ty::Array(_) | Ty::Set(_) | Ty::Map(..) | Ty::Text);
                let path = this.path(|this, path| is_sized(this.shape(&path.ty)))?;
                Some(format!("|{}|", this.read(&path)?))
            }),
            // The length of a literal evaluates anything where an integer is wanted.
            (self.with(Array, 1) * (1 + self.with(MultipleAssignment, 3)), &|this| {
                let ty = if this.chance(70) { Ty::Bool } else { this.some_type() };
                Some(format!("|[{}]|", this.expression(&ty, depth)?))
            }),
        ])
    }

    /// An integer that is more than a name: it depends on a function in scope, or it may fail.
    fn computation(&mut self) -> Option<String> {
        let operand = |this: &mut Self, calls: bool| {
            let path = this.path(|this, path| path.calls() == calls && this.fits(&path.ty, &Ty::Int))?;
            Some(expression(&this.read(&path)?, &["1", "0"]))
        };
        self.first_of(&[
            (6, &|this| Some(format!("({} {} {})", operand(this, true)?, this.word(&["+", "-"]), this.numeral()))),
            (self.with(Division, 4) * u32::from(!self.context.is_total), &|this| {
                Some(format!("{Division}(6 {} {})", this.word(&["/", "/", "%"]), operand(this, false)?))
            }),
            (1, &|this| this.integer(1)),
        ])
    }

    fn scalar(&mut self, ty: &Ty, depth: usize) -> Option<String> {
        let (literals, operators): (&[&str], &[&str]) = match ty {
            Ty::Byte if self.is_classic() => (&["0b", "1b", "10000001b", "11110000b"], &["&", "|", "^"]),
            Ty::Byte => (&["0b0", "0b1", "0b10000001", "0b11110000"], &["&", "|", "^"]),
            Ty::Real => (&["0.0", "0.5", "1.0", "-1.25", "2"], &["+", "-", "*", "/"]),
            Ty::Char => (&["'a'", "'b'", "'0'"], &[]),
            _ => (&["\"\"", "\"a\"", "\"ab\"", "\"ba\""], &["++"]),
        };
        if depth == 0 || operators.is_empty() || self.chance(40) {
            return Some(self.word(literals).to_owned());
        }
        let left = self.expression(ty, depth - 1)?;
        Some(match self.rng.u8(..4) {
            0 if *ty == Ty::Byte => format!("(~{left})"),
            1 if *ty == Ty::Byte => format!("({left} {} {})", self.word(&["<<", ">>"]), self.rng.u8(..10)),
            0 => format!("({left} {} {})", self.word(operators), self.expression(&Ty::Int, 0)?),
            _ => format!("({left} {} {})", self.word(operators), self.expression(ty, depth - 1)?),
        })
    }

    fn collection(&mut self, ty: &Ty, depth: usize) -> Option<String> {
        let (less, deep, classic) = (depth.saturating_sub(1), u32::from(depth > 0), u32::from(self.is_classic()));
        let items = |this: &mut Self| {
            let entry = |this: &mut Self| Some(this.expressions(&ty.parts(), less)?.join(" => "));
            (0..this.rng.usize(1..=2)).map(|_| entry(this)).collect::<Option<Vec<_>>>().map(|items| items.join(", "))
        };
        let variable =
            |this: &mut Self| this.path(|this, path| this.shape(&path.ty) == *ty).and_then(|it| this.read(&it));
        let binary = |this: &mut Self, operators| {
            Some(format!("({} {} {})", this.expression(ty, less)?, this.word(operators), this.expression(ty, less)?))
        };
        match ty {
            Ty::Array(item) => self.first_of(&[
                (10, &|this| Some(format!("[{}]", items(this)?))),
                (self.with(EmptyArray, 1) + u32::from(self.nesting > 4) * 20, &|_| Some(format!("{EmptyArray}[]"))),
                (1 - classic, &|this| Some(format!("[{}; {}]", this.expression(item, less)?, this.numeral()))),
                (2 * deep * (1 - classic), &|this| {
                    Some(format!("{}[{} := {}]", variable(this)?, this.rng.u8(..2), this.expression(item, less)?))
                }),
                (2 * deep * classic, &|this| binary(this, &["++"])),
                (deep * classic, &|this| {
                    Some(format!("{}[{} .. {}]", variable(this)?, this.rng.u8(..2), this.numeral()))
                }),
            ]),
            Ty::Set(item) => self.first_of(&[
                (6, &|this| Some(format!("{{{}}}", items(this)?))),
                (4 * deep, &|this| binary(this, &["+", "-", "&"])),
                (3 * deep, &|this| {
                    this.quantified(|this, binding| {
                        let (item, filter) = (this.expression(item, less)?, this.condition(0)?);
                        Some(format!("{{ {item} | {binding}, {filter} }}"))
                    })
                }),
            ]),
            _ => Some(format!("{{{}}}", items(self)?)),
        }
    }

    /// A declared callable as a value.
    fn address(&mut self, ty: &Ty) -> Option<String> {
        let mut instances = self.instances();
        instances.retain(|instance| {
            let callable = &self.callables[instance.index];
            matches!(callable.kind, Kind::Function | Kind::Method)
                && !callable.throws
                && self.fits(&Ty::Function(instance.signature.clone().into()), ty)
        });
        let instance = self.pick(&instances)?;
        Some(format!("&{}", self.name_of(&instance, false)))
    }

    pub(super) fn lambda(&mut self, signature: &Signature) -> Option<String> {
        self.scoped(|this| {
            let acts = signature.is_method;
            let rest = Context { has_old: false, may_throw: false, ..this.context };
            this.context = Context { acts, reads_heap: acts, reads_statics: acts, ..rest };
            let mut parameters = Vec::new();
            for wanted in &signature.parameters {
                // A parameter whose type differs in an invariant makes the checker wrap the lambda.
                let mut others = this.palette[..this.context.horizon.palette].to_vec();
                others.push(this.relative(wanted));
                others.retain(|other| other != wanted && this.fits(wanted, other));
                if matches!(wanted, Ty::Named(..)) && this.chance(75) {
                    others.retain(|other| matches!(other, Ty::Named(..)));
                }
                let percent = if matches!(wanted, Ty::Named(..)) { 55 } else { 20 };
                let ty = &this.pick(&others).filter(|_| this.chance(percent)).unwrap_or(wanted.clone());
                let name = this.fresh("y");
                parameters.push(format!("{} {name}", this.written(ty)));
                this.bind(&name, ty, Access::Fixed);
                this.focus = Some(name);
            }
            let depth = usize::from(this.chance(65));
            let body = match &signature.result {
                Some(result) if this.fits(&Ty::Int, result) && this.chance(60) => this.computation()?,
                Some(result) => this.expression(result, depth)?,
                None => this.callee(|_, it| it.signature.result.is_none()).and_then(|it| this.call(&it, 0))?,
            };
            Some(format!("{Lambda}&({} {} {body})", parameters.join(", "), this.arrow()))
        })
    }
}
