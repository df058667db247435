//! Statements other than loops.

use std::mem::discriminant;
use std::rc::Rc;

use super::features::Feature::*;
use super::paths::{Access, Path};
use super::signatures::Kind;
use super::types::Ty;
use super::{Context, Generator};
use crate::program::{Role, expression};

impl Generator {
    pub(super) fn emit(&mut self, text: String) -> Option<()> {
        self.line(Role::Statement, text);
        Some(())
    }

    /// `depth` bounds the nesting of blocks.
    pub(super) fn statement(&mut self, depth: usize) -> Option<()> {
        let deep = u32::from(depth > 0);
        let has_state = self.context.acts && (self.has(Reference) || self.has(Static));
        let loops = self.with(While, 1) + self.with(DoWhile, 1) + self.with(For, 1);
        self.first_of(&[
            (4, &|this| this.declaration()),
            (4 + self.with(Cast, 6) + self.with(OpenRecord, 6), &|this| this.view()),
            (self.with(Cast, 6), &|this| this.downcast()),
            (if has_state { 9 } else { 5 }, &|this| this.store(|_| true)),
            (7, &|this| this.call_statement()),
            (self.with(FunctionValue, 4) + self.with(MethodValue, 4), &|this| this.value_call()),
            (self.with(Lambda, 6), &|this| this.derived_function()),
            (self.with(MultipleAssignment, 9), &|this| this.multiple_assignment()),
            (self.with(TypeTest, 2), &|this| this.test_statement()),
            (1, &|this| this.assertion()),
            (deep * (1 + self.with(TypeTest, 4)), &|this| this.branch(|this| this.block(depth - 1))),
            (deep * loops.min(1) * 8, &|this| this.repetition(depth - 1)),
            (deep * self.with(Switch, 4), &|this| this.switch(depth - 1)),
            (deep * self.with(Exception, 12), &|this| this.attempt(depth - 1)),
            (self.with(Jump, 8) * u32::from(self.context.is_in_loop), &|this| {
                let keyword = this.word(&["break", "continue"]);
                this.escape(format!("{Jump}{keyword}"))
            }),
        ])
    }

    pub(super) fn block(&mut self, depth: usize) -> Option<()> {
        (0..self.rng.usize(1..=2)).try_for_each(|_| self.statement(depth))
    }

    /// Leaves a block, on a condition so that what follows can be reached.
    pub(super) fn escape(&mut self, statement: String) -> Option<()> {
        let condition = self.expression(&Ty::Bool, 1)?;
        self.emit(format!("if {condition}:"));
        self.nested(|this| this.emit(statement))
    }

    pub(super) fn declare(&mut self, ty: &Ty, value: &str) -> String {
        let name = self.fresh("v");
        self.emit(format!("{} {name} = {value}", self.written(ty)));
        self.bind(&name, ty, Access::Local);
        name
    }

    pub(super) fn declaration(&mut self) -> Option<()> {
        let ty = self.some_type();
        let value = self.expression(&ty, 1)?;
        self.declare(&ty, &value);
        Some(())
    }

    /// Another name for a value or for a part of one, often at another type.
    pub(super) fn view(&mut self) -> Option<()> {
        let is_plain = self.chance(20);
        let path = self.path(|_, path| is_plain || !matches!(path.ty, Ty::Int | Ty::Bool))?;
        if let (Ty::Tuple(items), true) = (self.shape(&path.ty), self.chance(70)) {
            let (names, value) = (Vec::from_iter(items.iter().map(|_| self.fresh("v"))), self.read(&path)?);
            let pattern = items.iter().zip(&names).map(|(ty, name)| format!("{} {name}", self.written(ty)));
            self.emit(format!("{Tuple}({}) = {value}", Vec::from_iter(pattern).join(", ")));
            items.iter().zip(&names).for_each(|(ty, name)| self.bind(name, ty, Access::Local));
            return Some(());
        }
        let mut types = self.palette[..self.context.horizon.palette].to_vec();
        types.extend([self.relative(&path.ty), self.relative(&path.ty)]);
        types.retain(|ty| {
            *ty != path.ty && (self.fits(&path.ty, ty) || self.has(Cast) && self.can_be_cast(&path.ty, ty))
        });
        let is_other = self.chance(70);
        let ty = self.pick(&types).filter(|_| is_other).unwrap_or(path.ty.clone());
        let mut value = self.read(&path)?;
        if !self.fits(&path.ty, &ty) || self.wants(Cast, 30) {
            value = format!("{Cast}({}) {value}", self.bare(&ty));
        }
        self.declare(&ty, &value);
        Some(())
    }

    /// Makes a value at a wider type than the one that it is then cast to.
    fn downcast(&mut self) -> Option<()> {
        let types = [self.some_type(), self.some_type(), self.some_type()];
        let ty = types.into_iter().max_by_key(|ty| matches!(ty, Ty::Function(_)))?;
        // A value of the same form, which differs only inside, is the hardest to cast.
        let mut relatives = Vec::from_iter((0..4).map(|_| self.relative(&ty)));
        relatives.retain(|wide| !self.fits(wide, &ty) && self.can_be_cast(wide, &ty));
        let wide = relatives.into_iter().max_by_key(|wide| discriminant(wide) == discriminant(&ty))?;
        let value = self.expression(&wide, 0)?;
        let name = self.declare(&wide, &value);
        self.declare(&ty, &format!("{Cast}({}) {name}", self.bare(&ty)));
        Some(())
    }

    pub(super) fn store(&mut self, test: impl Fn(&Path) -> bool) -> Option<()> {
        let place = self.first_of(&[
            (3, &|this| this.place(|_, path| path.reads_state() && test(path))),
            (2, &|this| this.place(|_, path| test(path))),
        ])?;
        let target = self.read(&place)?;
        self.stores += usize::from(place.reads_state());
        let is_step = self.chance(if self.has(ActingCondition) { 65 } else { 25 });
        let value = match self.fits(&place.ty, &Ty::Int) && is_step {
            true => format!("{target} {} 1", self.word(&["+", "+", "-"])),
            false => self.value_for(&place)?,
        };
        self.emit(format!("{target} = {value}"))
    }

    /// Often one that an invariant would not allow.
    fn value_for(&mut self, place: &Path) -> Option<String> {
        if self.fits(&place.ty, &Ty::Int) && self.chance(55) {
            return Some(expression(self.word(&["-1", "-1", "-1", "0", "0", "3", "1"]), &["1", "0"]));
        }
        // A reference that is stored where it leads makes a cycle.
        let is_link =
            |this: &Self, it: &Path| it.root == place.root && it.ty != place.ty && this.fits(&it.ty, &place.ty);
        match self.path(is_link).filter(|_| place.reads_heap() && self.chance(70)) {
            Some(link) => self.read(&link),
            None => self.expression(&place.ty, 1),
        }
    }

    /// Each later target is likely to look at an earlier one.
    fn multiple_assignment(&mut self) -> Option<()> {
        let focus = self.focus.clone().map(|focus| focus.split('.').take(1).collect::<String>());
        let first = self.scoped(|this| {
            this.focus = focus;
            this.first_of(&[
                (2, &|this| {
                    this.place(|this, it| matches!(it.ty, Ty::Named(..)) || this.alternatives(&it.ty).len() > 1)
                }),
                (1, &|this| this.place(|_, _| true)),
            ])
        })?;
        let second = self.first_of(&[
            (4, &|this| this.place(|_, path| path.is_indexed())),
            (3, &|this| {
                let name = this.declare(&Ty::Array(Ty::Int.into()), "[0, 0]");
                this.place(|_, path| *path.root == name && path.is_indexed())
            }),
            (2, &|this| this.place(|_, _| true)),
        ])?;
        let mut places: Vec<Rc<Path>> = vec![first.clone(), second];
        places.extend(self.chance(35).then(|| first.clone()));
        let mut targets = vec![self.read(&first)?];
        for place in &places[1..] {
            targets.push(self.about(&first.root, |this| this.read(place))?);
        }
        let mut values = places.iter().map(|place| self.value_for(place)).collect::<Option<Vec<_>>>()?.join(", ");
        if self.chance(30) {
            let types =
                places.iter().map(|place| if place.ty.size() > 1 { place.ty.clone() } else { self.shape(&place.ty) });
            values = self.declare(&Ty::Tuple(types.collect()), &format!("({values})"));
        }
        self.emit(format!("{MultipleAssignment}{} = {values}", targets.join(", ")))
    }

    pub(super) fn call_statement(&mut self) -> Option<()> {
        let instance = self.callee(|this, it| this.callables[it.index].kind != Kind::Variant)?;
        let mut arguments = self.expressions(&instance.signature.parameters, 0)?;
        // A later store can reach only a cell that has a name.
        for (argument, ty) in arguments.iter_mut().zip(&instance.signature.parameters) {
            if argument.contains("new ") && self.chance(70) {
                *argument = self.declare(ty, argument);
            }
        }
        let call = self.call_with(&instance, arguments);
        self.keep(instance.signature.result.as_ref(), call)
    }

    pub(super) fn value_call(&mut self) -> Option<()> {
        let path = self.path(|this, path| {
            matches!(this.shape(&path.ty), Ty::Function(signature) if this.context.acts || !signature.is_method)
        })?;
        let Ty::Function(signature) = self.shape(&path.ty) else { return None };
        let call = format!("{}({})", self.read(&path)?, self.expressions(&signature.parameters, 0)?.join(", "));
        self.keep(signature.result.as_ref(), call)
    }

    /// A second function of a type that one in scope has, which it may call, and a call of it.
    fn derived_function(&mut self) -> Option<()> {
        let path = self.path(|_, path| !path.calls() && matches!(path.ty, Ty::Function(_)))?;
        let Ty::Function(signature) = &path.ty else { return None };
        let value = self.lambda(signature)?;
        let name = self.declare(&path.ty, &value);
        self.about(&name, Self::value_call)
    }

    /// Keeps the outcome of a type test.
    pub(super) fn test_statement(&mut self) -> Option<()> {
        let test = self.test()?;
        self.keep(Some(&Ty::Bool), test.text)
    }

    fn keep(&mut self, result: Option<&Ty>, call: String) -> Option<()> {
        let Some(ty) = result else { return self.emit(call) };
        if self.context.owner.is_none() && self.depth == 1 {
            self.evaluated.push((ty.clone(), call.clone()));
        }
        self.declare(ty, &call);
        Some(())
    }

    /// Makes the context that of a clause or an assertion.
    pub(super) fn in_contract<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> T {
        self.scoped(|this| {
            this.context = Context { acts: false, may_throw: false, ..this.context };
            build(this)
        })
    }

    fn assertion(&mut self) -> Option<()> {
        let condition = self.in_contract(|this| this.expression(&Ty::Bool, 2))?;
        match self.rng.u8(..8) {
            0 if !self.is_classic() => self.escape("fail".to_owned()),
            1 => self.emit(format!("assume {condition}")),
            _ => self.emit(format!("assert {condition}")),
        }
    }

    /// An `if`, whose branches may see a variable at a narrower type.
    pub(super) fn branch(&mut self, body: impl Fn(&mut Self) -> Option<()>) -> Option<()> {
        let test = if self.wants(TypeTest, 80) { self.test() } else { None };
        let (condition, subject, if_true, if_false) = match test {
            Some(test) => (test.text, test.subject, test.if_true, test.if_false),
            None => (self.expression(&Ty::Bool, 2)?, String::new(), None, None),
        };
        self.emit(format!("if {condition}:"));
        self.nested(|this| {
            this.narrowed(&subject, if_true.as_ref(), &body)?;
            if this.chance(if if_false.is_some() { 70 } else { 30 }) {
                this.line(Role::Joint, "else:".to_owned());
                this.narrowed(&subject, if_false.as_ref(), &body)?;
            }
            Some(())
        })
    }

    fn switch(&mut self, depth: usize) -> Option<()> {
        let subject = self.expression(&Ty::Int, 1)?;
        self.emit(format!("{Switch}switch {subject}:"));
        self.nested(|this| {
            for label in [this.word(&["case 1", "case 0, 1"]), this.word(&["case 2", "case -1, 3", "default"])] {
                this.emit(format!("{label}:"));
                this.nested(|this| this.statement(depth))?;
            }
            Some(())
        })
    }

    fn attempt(&mut self, depth: usize) -> Option<()> {
        self.emit(format!("{Exception}try:"));
        self.nested(|this| {
            let start = this.lines.len();
            // The handler looks at what the block was working on.
            let subject = this.place(|_, path| matches!(path.ty, Ty::Named(..)));
            this.focus = subject.map(|it| it.root.to_string()).or(this.focus.take());
            this.scoped(|this| {
                this.context.may_throw = true;
                this.first_of(&[
                    (this.with(MultipleAssignment, 2), &|this| this.multiple_assignment()),
                    (1, &|this| this.block(depth)),
                ])?;
                // A handler for what nothing throws is an error.
                let calls = |name: &str| this.lines[start..].iter().any(|line| line.text.contains(&format!("{name}(")));
                if this.callables.iter().any(|callable| callable.throws && calls(&callable.name)) {
                    return Some(());
                }
                let statement = this.throw()?;
                this.escape(statement)
            })?;
            let name = this.fresh("e");
            this.line(Role::Joint, format!("catch(int {name}):"));
            this.bind(&name, &Ty::Int, Access::Fixed);
            this.first_of(&[
                (3, &|this| this.in_contract(Self::integrity).and_then(|it| this.emit(format!("assert {it}")))),
                (1, &|this| this.emit("skip".to_owned())),
                (1, &|this| this.statement(0)),
            ])
        })
    }

    /// The one type that a program throws.
    pub(super) fn thrown(&self) -> Ty {
        self.palette
            .iter()
            .find(|ty| matches!(ty, Ty::Named(..)) && self.shape(ty) == Ty::Int)
            .cloned()
            .unwrap_or(Ty::Int)
    }

    pub(super) fn throw(&mut self) -> Option<String> {
        Some(format!("{Exception}throw {}", self.word(&["1", "1", "1", "2", "0"])))
    }
}
