//! Boolean expressions: comparisons, type tests, quantifiers, and the connectives that narrow.

use std::rc::Rc;

use super::features::Feature::*;
use super::paths::{Access, Path};
use super::signatures::{Callable, Kind};
use super::types::Ty;
use super::{Context, Generator};
use crate::program::expression;

/// A type test, and what it tells of its subject on each side.
pub struct Test {
    pub text: String,
    pub subject: String,
    pub if_true: Option<Ty>,
    pub if_false: Option<Ty>,
}

impl Generator {
    pub(super) fn condition(&mut self, depth: usize) -> Option<String> {
        let deep = u32::from(depth > 0);
        let operand = |this: &mut Self| this.condition(depth - 1);
        let text = self.first_of(&[
            (6, &|this| this.bound(|_| true)),
            (2, &|this| {
                let (left, right) = (this.expression(&Ty::Int, depth)?, this.expression(&Ty::Int, depth)?);
                Some(format!("({left} {} {right})", this.word(&["<", "<=", "==", "!=", ">="])))
            }),
            (u32::from(self.context.has_old) * 12, &|this| this.change()),
            (self.with(TypeTest, 8), &|this| this.test().map(|test| test.text)),
            (1 + self.with(FunctionEquality, 6), &|this| this.equality()),
            (if self.has(Recursion) { 9 } else { 4 }, &|this| this.about_a_call()),
            (self.with(Set, 4) + self.with(Classic, 1), &|this| this.membership()),
            (self.with(TypeTest, 3) * deep, &|this| this.guarded(|this| operand(this))),
            (self.with(Quantifier, 5) * deep, &|this| {
                let quantifier = this.word(&["all", "some", "no"][..2 + usize::from(this.is_classic())]);
                this.quantified(|this, it| Some(format!("{Quantifier}({quantifier} {{ {it} | {} }})", operand(this)?)))
            }),
            (2 * deep, &|this| {
                Some(format!("({} {} {})", operand(this)?, this.word(&["&&", "||", "==>", "<==>"]), operand(this)?))
            }),
            (deep, &|this| Some(format!("(!{})", operand(this)?))),
        ]);
        Some(expression(&text?, &["true", "false"]))
    }

    /// An integer that a path reaches, against a bound that most numerals meet.
    pub(super) fn bound(&mut self, test: impl Fn(&Path) -> bool) -> Option<String> {
        let path = self.path(|this, path| this.fits(&path.ty, &Ty::Int) && test(path))?;
        let bound = self.word(&["> 0", "> 0", "> 0", ">= 0", ">= 0", "!= 0", "< 3"]);
        Some(format!("({} {bound})", self.read(&path)?))
    }

    /// How some of the state compares with what it was.
    pub(super) fn change(&mut self) -> Option<String> {
        let path = self.path(|this, it| it.reads_state() && &*it.root != "r" && this.fits(&it.ty, &Ty::Int))?;
        let text = self.scoped(|this| {
            this.context.has_old = false;
            this.read(&path)
        })?;
        let (operator, step) = (self.word(&["==", "==", ">=", "<=", "!="]), self.word(&["", "", "", " + 1"]));
        Some(format!("({text} {operator} {Old}old({text}){step})"))
    }

    pub(super) fn about_a_call(&mut self) -> Option<String> {
        let is = |this: &Self, result: &Option<Ty>, ty| result.as_ref().is_some_and(|result| this.fits(result, ty));
        let instance = self
            .callee(|this, it| is(this, &it.signature.result, &Ty::Bool) || is(this, &it.signature.result, &Ty::Int))?;
        self.nesting += 1;
        let call = self.call(&instance, 0);
        self.nesting -= 1;
        Some(match is(self, &instance.signature.result, &Ty::Bool) {
            true => call?,
            false => format!("({} {} {})", call?, self.word(&["==", ">=", ">=", "!="]), self.expression(&Ty::Int, 0)?),
        })
    }

    /// A claim of the callable at hand about its own result on other arguments, as a proof by induction would use.
    pub(super) fn about_itself(&mut self) -> Option<String> {
        let Callable { kind, signature, .. } = &self.callables[self.context.owner?];
        let result = signature.result.clone().filter(|_| *kind != Kind::Method)?;
        let (guard, call) = self.own_call()?;
        let operators: &[&str] = if self.fits(&result, &Ty::Int) { &["==", "!=", "<", ">="] } else { &["==", "!="] };
        Some(format!("({guard} ==> {call} {} {})", self.word(operators), self.expression(&result, 0)?))
    }

    pub(super) fn equality(&mut self) -> Option<String> {
        let is_function = |this: &Self, ty: &Ty| this.holds(ty, |ty| matches!(ty, Ty::Function(_)));
        let wants_function = self.wants(FunctionEquality, 80);
        let left = self.path(|this, it| !this.fits(&it.ty, &Ty::Int) && is_function(this, &it.ty) == wants_function)?;
        let other = self.path(|this, it| it.root != left.root && this.fits(&it.ty, &left.ty));
        let right = match other {
            Some(other) if self.chance(75) => self.read(&other)?,
            _ => self.expression(&left.ty, 0)?,
        };
        let mark = if wants_function { FunctionEquality.to_string() } else { String::new() };
        Some(format!("{mark}({} {} {right})", self.read(&left)?, self.word(&["==", "==", "!="])))
    }

    fn membership(&mut self) -> Option<String> {
        let path = self.path(|this, path| matches!(this.shape(&path.ty), Ty::Set(_) | Ty::Array(_)))?;
        let (collection, shape) = (self.read(&path)?, self.shape(&path.ty));
        Some(match shape {
            Ty::Set(_) if self.chance(30) => {
                format!("({collection} {} {})", self.word(&["⊆", "⊂", "⊇"]), self.expression(&shape, 0)?)
            }
            _ => format!("({} in {collection})", self.expression(&shape.parts()[0], 0)?),
        })
    }

    pub(super) fn test(&mut self) -> Option<Test> {
        let is_union = |this: &Self, path: &Path| this.alternatives(&path.ty).len() > 1;
        let path = self.first_of(&[
            (3, &|this| this.path(|this, path| is_union(this, path) && path.can_be_narrowed())),
            (2, &|this| this.path(|this, path| !this.testable(&path.ty).is_empty())),
        ])?;
        self.test_of(&path)
    }

    /// That a value is still of the type that it was declared with.
    pub(super) fn integrity(&mut self) -> Option<String> {
        let path = self.path(|_, path| matches!(path.ty, Ty::Named(..)) && !path.calls())?;
        Some(format!("{TypeTest}({} is {})", self.read(&path)?, self.written(&path.ty)))
    }

    /// The types that a value of this type may or may not have.
    fn testable(&self, ty: &Ty) -> Vec<Ty> {
        let alternatives = Some(self.alternatives(ty)).filter(|all| all.len() > 1).unwrap_or_default();
        let visible = self.palette[..self.context.horizon.palette].iter();
        let may_fail = |it: &&Ty| matches!(it, Ty::Named(..)) && !self.features.is_exact || !self.fits(ty, it);
        let others = visible.filter(|it| *it != ty && self.overlaps(ty, it)).filter(may_fail);
        let variable = (self.context.is_generic && *ty != Ty::Variable).then_some(&Ty::Variable);
        alternatives.iter().chain(&alternatives).chain(others).chain(variable).chain(variable).cloned().collect()
    }

    fn test_of(&mut self, path: &Rc<Path>) -> Option<Test> {
        let is_for_null = self.alternatives(&path.ty).contains(&Ty::Null) && self.chance(40);
        let ty = if is_for_null { Ty::Null } else { self.pick(&self.testable(&path.ty))? };
        let subject = self.read(path)?;
        let (alternatives, narrows) = (self.alternatives(&path.ty), path.can_be_narrowed());
        let rest: Vec<Ty> = alternatives.iter().filter(|&it| *it != ty).cloned().collect();
        Some(Test {
            text: format!("{TypeTest}({subject} is {})", self.written(&ty)),
            subject,
            if_false: (narrows && !rest.is_empty() && rest.len() < alternatives.len()).then(|| Ty::union(&rest)),
            if_true: narrows.then_some(ty),
        })
    }

    /// Builds something about the subject of a test, which it sees at the narrower type.
    pub(super) fn narrowed<T>(&mut self, subject: &str, ty: Option<&Ty>, build: impl FnOnce(&mut Self) -> T) -> T {
        self.scoped(|this| {
            if let Some(ty) = ty {
                this.bind(subject, ty, Access::Fixed);
                this.focus = Some(subject.to_owned());
            }
            build(this)
        })
    }

    /// A condition on a value that a test has narrowed.
    pub(super) fn guarded(&mut self, condition: impl Fn(&mut Self) -> Option<String>) -> Option<String> {
        let test = self.test()?;
        let (operator, ty) = match test.if_true {
            Some(Ty::Null) | None => ("||", test.if_false),
            ty => (self.word(&["==>", "==>", "==>", "&&"]), ty),
        };
        Some(format!("({} {operator} {})", test.text, self.narrowed(&test.subject, Some(&ty?), condition)?))
    }

    /// Builds something from the text that binds a new variable, as in `k in 0..2`.
    pub(super) fn quantified(&mut self, build: impl FnOnce(&mut Self, String) -> Option<String>) -> Option<String> {
        let (source, ty) = self.source()?;
        self.scoped(|this| {
            let (name, is_total) = (this.fresh("k"), this.features.is_exact);
            this.context = Context { acts: false, may_throw: false, is_total, ..this.context };
            this.bind(&name, &ty, Access::Fixed);
            this.focus = Some(name.clone());
            build(this, format!("{name} in {source}"))
        })
    }

    /// What a quantifier or a `for` goes over, and the type of its items.
    pub(super) fn source(&mut self) -> Option<(String, Ty)> {
        let is_collection = |this: &Self, path: &Path| matches!(this.shape(&path.ty), Ty::Array(_) | Ty::Set(_));
        match self.path(is_collection).filter(|_| !self.features.is_exact && self.chance(60)) {
            Some(path) if self.is_classic() => Some((self.read(&path)?, self.shape(&path.ty).parts().pop()?)),
            Some(path) => Some((format!("0 .. |{}|", self.read(&path)?), Ty::Int)),
            None => Some((format!("{} .. {}", self.word(&["0", "0", "1", "-1"]), self.numeral()), Ty::Int)),
        }
    }
}
