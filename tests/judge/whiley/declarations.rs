//! The text of each declaration. Contracts lean towards the true, since a false one that is caught shows nothing.

use super::features::Feature::*;
use super::paths::Access;
use super::signatures::{Callable, Instance, Kind};
use super::types::Ty;
use super::{Context, Generator, Horizon};
use crate::program::{ENTRY, Line, NAME, Program, Role, WAY_END, WAY_START, plain};
use crate::run;
use crate::trial::{Counts, count};

/// How often a declaration that the checker refuses is written again.
const DRAFTS: usize = 5;

#[derive(Clone, Copy)]
enum Item {
    Type(usize),
    Callable(usize),
    Static(usize),
}

#[derive(Clone)]
pub struct Declaration {
    pub name: String,
    pub lines: Vec<Line>,
    is_in_library: bool,
}

impl Generator {
    pub(super) fn define_all(&mut self, counts: &mut Counts) -> Option<Vec<Declaration>> {
        let items = (0..self.types.len()).map(Item::Type).chain((0..self.statics.len()).map(Item::Static));
        let items: Vec<Item> = items.chain((0..self.callables.len()).map(Item::Callable)).collect();
        let mut declarations = items.iter().map(|&item| self.define(item)).collect::<Option<Vec<_>>>()?;
        for _ in 0..DRAFTS {
            let program = self.assemble(&declarations, "", &[]);
            let Err(refusals) = run::check(&program) else { return Some(declarations) };
            for (index, &item) in items.iter().enumerate() {
                let is_here = |line| program.lines[program.ancestor(line, 0)] == declarations[index].lines[0];
                if refusals.iter().any(|&line| is_here(line)) {
                    count(counts, "declarations that are ill typed");
                    declarations[index] = self.define(item)?;
                }
            }
        }
        None
    }

    /// The files of a program whose entry has this result and body.
    pub(super) fn assemble(&self, declarations: &[Declaration], result: &str, body: &[Line]) -> Program {
        let has_library = declarations.iter().any(|it| it.is_in_library);
        let (main, library) = (NAME.to_string(), format!("{NAME}_library"));
        let mut lines = Vec::new();
        for (is_library, name, other) in [(true, &library, &main), (false, &main, &library)] {
            let mut top = |role, text| lines.push(Line { depth: 0, role, text });
            if is_library && !has_library {
                continue;
            }
            top(Role::File, format!("{name}.whiley"));
            self.is_classic().then(|| top(Role::Declaration, format!("{Classic}import whiley.lang.System")));
            has_library.then(|| top(Role::Declaration, format!("{Modules}import * from {other}")));
            let own = declarations.iter().filter(|it| it.is_in_library == is_library);
            lines.extend(own.flat_map(|it| it.lines.iter().cloned()));
        }
        let result = if result.is_empty() { self.result(None, "") } else { result.to_owned() };
        let text = format!("method {ENTRY}({WAY_START}int way{WAY_END}){result}:");
        lines.push(Line { depth: 0, role: Role::Entry, text });
        lines.extend_from_slice(body);
        Program { lines, is_exact: self.features.is_exact }
    }

    fn define(&mut self, item: Item) -> Option<Declaration> {
        (0..DRAFTS).find_map(|_| {
            (self.lines, self.scope, self.focus, self.depth) = (Vec::new(), Vec::new(), None, 0);
            let name = match item {
                Item::Type(index) => self.define_type(index)?,
                Item::Static(index) => self.define_static(index)?,
                Item::Callable(index) => self.define_callable(index)?,
            };
            Some(Declaration { name, lines: std::mem::take(&mut self.lines), is_in_library: self.wants(Modules, 50) })
        })
    }

    /// Starts a declaration. With recursion it may see all the others, and itself.
    fn enter(&mut self, horizon: Horizon, context: Context) {
        let horizon =
            if self.wants(Recursion, 85) { Horizon { statics: horizon.statics, ..self.horizon() } } else { horizon };
        let statics =
            if context.owner.is_some() && horizon.callables > 0 { self.statics.len() } else { horizon.statics };
        self.context = Context { horizon: Horizon { statics, ..horizon }, ..context };
        self.bind_statics();
    }

    fn define_type(&mut self, index: usize) -> Option<String> {
        let declared = &self.types[index];
        let (name, base, invariant) = (declared.name.clone(), declared.base.clone(), declared.invariant);
        let (horizon, is_generic) = (declared.horizon, declared.is_generic);
        let reads_heap = matches!(invariant, Some(HeapInvariant | StaticInvariant));
        self.enter(horizon, Context { reads_heap, is_generic, ..Context::default() });
        let this_type = Ty::Named(index, None);
        let marks = match &base {
            Ty::Record { .. } if base.mentions(&Ty::Reference(this_type.clone().into())) => LinkedCells.to_string(),
            _ if base.mentions(&this_type) => RecursiveType.to_string(),
            _ if is_generic => format!("{GenericType}<T>"),
            _ => String::new(),
        };
        self.line(Role::Type, format!("type {name}{marks} is ({} x)", self.written(&base)));
        let Some(invariant) = invariant else { return Some(name) };
        self.bind("x", &base, Access::Fixed);
        self.focus = Some("x".to_owned());
        let bound = |this: &mut Self| this.bound(|path| path.root.starts_with('x') && path.reads_heap() == reads_heap);
        let either = |this: &mut Self| this.first_of(&[(4, &bound), (1, &|this| this.guarded(bound))]);
        let shown = match invariant {
            StaticInvariant => {
                let index = (0..horizon.callables).rfind(|&it| self.callables[it].kind == Kind::Property)?;
                let instance = Instance { index, argument: None, signature: self.callables[index].signature.clone() };
                self.call(&instance, 0)
            }
            CallInvariant => self.about_a_call(),
            _ if self.chance(if self.has(Quantifier) { 50 } else { 90 }) => either(self),
            _ => None,
        };
        let clause = match shown {
            Some(clause) => format!("{invariant}{clause}"),
            None => self.condition(1).unwrap_or("true".to_owned()),
        };
        self.nested(|this| this.line(Role::Clause, format!("{Constrained}where {clause}")));
        Some(name)
    }

    fn define_static(&mut self, index: usize) -> Option<String> {
        let declared = &self.statics[index];
        let (name, ty, is_final) = (declared.name.clone(), declared.ty.clone(), declared.is_final);
        let acts = !is_final;
        self.enter(
            Horizon { statics: index, ..declared.horizon },
            Context { acts, reads_heap: acts, reads_statics: acts, ..Context::default() },
        );
        if self.is_classic() {
            self.context.horizon.callables = 0;
        }
        let depth = usize::from(index > 0 || is_final);
        let text = match (self.expression(&ty, depth), self.written(&ty)) {
            (Some(value), _) if self.is_classic() => format!("{Constant}constant {name} is {value}"),
            (Some(value), ty) if is_final => format!("{Constant}final {ty} {name} = {value}"),
            (Some(value), ty) => format!("{Static}{ty} {name} = {value}"),
            // Only a cell would do, and a constant cannot make one.
            (None, _) => {
                self.statics[index].ty = Ty::Int;
                return None;
            }
        };
        self.line(Role::Declaration, text);
        Some(name)
    }

    fn define_callable(&mut self, index: usize) -> Option<String> {
        let callable = self.callables[index].clone();
        let Callable { kind, reads_state, is_generic, throws: may_throw, .. } = callable;
        let (acts, has_old) = (kind == Kind::Method, kind == Kind::Variant);
        let (reads_heap, reads_statics, owner) = (reads_state, reads_state, Some(index));
        let context =
            Context { reads_heap, reads_statics, acts, has_old, may_throw, owner, is_generic, ..Context::default() };
        self.enter(callable.horizon, context);
        let names: Vec<String> = callable.signature.parameters.iter().map(|_| self.fresh("p")).collect();
        for (name, ty) in names.iter().zip(&callable.signature.parameters) {
            self.bind(name, ty, if acts || kind == Kind::Function { Access::Local } else { Access::Fixed });
        }
        let typed = names.iter().zip(&callable.signature.parameters);
        let unions = Vec::from_iter(typed.filter(|(_, ty)| self.alternatives(ty).len() > 1).map(|it| it.0.clone()));
        self.focus = self.pick(&unions).or(self.pick(&names));
        self.line(Role::Declaration, self.heading(&callable, &names));
        self.parameters.clone_from(&names);
        self.depth = 1;
        if kind == Kind::Given {
            let value = self.rng.i8(-9..=9);
            self.line(Role::Clause, format!("ensures r == {value}:"));
            self.emit(format!("return {value}"));
            return Some(callable.name);
        }
        let promise = self.scoped(|this| this.body(&callable))?;
        let body = self.lines.split_off(1);
        self.clauses(&callable, &names, promise)?;
        if kind != Kind::WhereProperty {
            self.line(Role::Joint, ":".to_owned());
        }
        self.lines.extend(body);
        Some(callable.name)
    }

    fn heading(&self, callable: &Callable, names: &[String]) -> String {
        let keyword = match callable.kind {
            Kind::Function if callable.signature.result.is_none() => format!("{Lemma}function"),
            Kind::Function => format!("{Function}function"),
            Kind::Given => "function".to_owned(),
            Kind::Method => format!("{Method}method"),
            Kind::Property => format!("{Property}property"),
            Kind::WhereProperty => format!("{WhereProperty}property"),
            Kind::Variant => format!("{Variant}variant"),
        };
        let typed = names.iter().zip(&callable.signature.parameters);
        let parameters = Vec::from_iter(typed.map(|(name, ty)| format!("{} {name}", self.written(ty)))).join(", ");
        let generic = if callable.is_generic { format!("{Generic}<T>") } else { String::new() };
        let result =
            self.result(callable.signature.result.as_ref().filter(|_| callable.kind != Kind::WhereProperty), " r");
        let throws = if callable.throws { format!(" throws {}", self.written(&self.thrown())) } else { String::new() };
        format!("{keyword} {}{generic}({parameters}){result}{throws}", callable.name)
    }

    /// Writes a body, and gives a postcondition that it is likely to meet, if there is one.
    fn body(&mut self, callable: &Callable) -> Option<Option<String>> {
        let result = callable.signature.result.as_ref();
        if !matches!(callable.kind, Kind::Function | Kind::Method) {
            let value = self.property_value(callable)?;
            let (role, keyword) = match callable.kind {
                Kind::WhereProperty => (Role::Clause, "where"),
                _ => (Role::Statement, "return"),
            };
            if role == Role::Statement && self.wants(Recursion, 50) {
                self.recursive_case(callable);
            }
            self.line(role, format!("{keyword} {value}"));
            return Some(None);
        }
        let in_scope = self.scope.len();
        if callable.throws {
            let statement = self.throw()?;
            if self.chance(50) {
                self.emit(statement);
                return Some(Some("false".to_owned()));
            }
            self.escape(statement)?;
        }
        if self.wants(Recursion, 45) {
            self.recursive_case(callable);
        }
        let mut promise = None;
        let stores = callable.kind == Kind::Method && self.chance(if callable.is_generic { 35 } else { 85 });
        if stores && self.store(|path| path.reads_state()).is_some() {
            let store = self.lines.last().and_then(|line| line.text.split_once(" = "));
            promise = store.map(|(place, value)| format!("{place} == {}", value.replace(place, &self.earlier(place))));
        }
        let has_loop = self.has(LoopInvariant) || self.has(ActingCondition);
        if self.chance(if has_loop { 60 } else { 25 }) {
            self.first_of(&[(u32::from(has_loop) * 2, &|this| this.repetition(0)), (1, &|this| this.statement(1))])?;
        }
        let Some(result) = result else {
            return self.emit("skip".to_owned()).map(|()| promise);
        };
        let give = |this: &mut Self| {
            let depth = usize::from(*result == Ty::Bool || this.chance(60));
            this.expression(result, depth)
        };
        if self.wants(TypeTest, if self.has(CallInvariant) { 60 } else { 25 }) {
            self.branch(|this| give(this).and_then(|value| this.emit(format!("return {value}"))))?;
            if self.lines.iter().rev().nth(1).is_some_and(|line| line.text == "else:") {
                return Some(promise);
            }
        }
        if self.chance(70) {
            self.scope.truncate(in_scope);
        }
        let value = give(self)?;
        self.emit(format!("return {value}"));
        let is_visible = self.scope.len() == in_scope && self.is_pure(&value);
        Some(promise.filter(|it| self.is_pure(it)).or(is_visible.then(|| format!("r == {value}"))))
    }

    fn earlier(&self, place: &str) -> String {
        if self.is_classic() { place.to_owned() } else { format!("{Old}old({place})") }
    }

    /// Whether an expression may be repeated in a clause.
    fn is_pure(&self, text: &str) -> bool {
        let (acts, text) = (text.contains(&MethodValue.to_string()), plain(text));
        let calls = |it: &Callable| (it.kind == Kind::Method || it.throws) && text.contains(&it.name);
        !acts && !text.contains("new ") && !text.contains("&(") && !self.callables.iter().any(calls)
    }

    fn property_value(&mut self, callable: &Callable) -> Option<String> {
        let result = callable.signature.result.as_ref()?;
        let is_about_statics = callable.reads_state && callable.kind != Kind::Variant && *result == Ty::Bool;
        self.first_of(&[
            (u32::from(callable.kind == Kind::Variant) * 3, &|this| this.change()),
            (u32::from(*result == Ty::Bool) * self.with(TypeTest, 4), &|this| Some(this.test()?.text)),
            (u32::from(is_about_statics) * 8, &|this| {
                let level = this.path(|this, it| it.reads_state() && this.fits(&it.ty, &Ty::Int))?;
                let value = this.path(|this, it| !it.reads_state() && this.fits(&it.ty, &Ty::Int))?;
                Some(format!("({} {} {})", this.read(&value)?, this.word(&[">", ">=", ">=", "!="]), this.read(&level)?))
            }),
            (1, &|this| {
                let depth = this.rng.usize(1..=2);
                this.expression(result, depth)
            }),
        ])
    }

    fn recursive_case(&mut self, callable: &Callable) {
        let Some((guard, call)) = self.own_call() else { return };
        self.emit(format!("if {guard}:"));
        let keyword = if callable.signature.result.is_some() { "return " } else { "" };
        self.nested(|this| this.emit(format!("{keyword}{call}")));
    }

    /// A condition, and under it a call of the callable at hand. As a rule one integer is smaller, and stays positive.
    pub(super) fn own_call(&mut self) -> Option<(String, String)> {
        let index = self.context.owner?;
        let Callable { signature, is_generic, .. } = self.callables[index].clone();
        let at = signature.parameters.iter().position(|ty| self.fits(ty, &Ty::Int))?;
        let mut arguments = self.parameters.clone();
        let guard = format!("{} {}", arguments[at], self.word(&["> 0", "> 0", "> 1", "!= 0"]));
        arguments[at] += self.word(&[" - 1", " - 1", " - 1", " - 2", "", " + 1"]);
        let instance = Instance { index, argument: is_generic.then_some(Ty::Variable), signature };
        Some((guard, self.call_with(&instance, arguments)))
    }

    fn clauses(&mut self, callable: &Callable, names: &[String], promise: Option<String>) -> Option<()> {
        if self.wants(Requires, 60) {
            let condition = self.in_contract(|this| this.condition(0))?;
            self.line(Role::Clause, format!("{Requires}requires {condition}"));
        }
        if callable.kind == Kind::Method && self.wants(Modifies, 85) {
            let frame = self.frame()?;
            self.line(Role::Clause, format!("{Modifies}//@ modifies {frame}"));
        }
        let is_property = !matches!(callable.kind, Kind::Function | Kind::Method);
        if self.wants(Ensures, if is_property && callable.kind != Kind::Variant { 55 } else { 90 })
            || promise.is_some() && self.chance(if callable.throws { 85 } else { 35 })
        {
            let condition = self.in_contract(|this| this.postcondition(callable, promise))?;
            self.line(Role::Clause, format!("{Ensures}ensures {condition}"));
        }
        let makes_cell = callable.signature.result.as_ref().is_some_and(|ty| matches!(ty, Ty::Reference(_)));
        if callable.kind == Kind::Method && makes_cell && self.wants(Modifies, 50) {
            self.line(Role::Clause, "//@ ensures fresh(r)".to_owned());
        }
        let counter = names.iter().zip(&callable.signature.parameters).find(|(_, ty)| self.fits(ty, &Ty::Int));
        if let Some((name, _)) = counter.filter(|_| self.has(Recursion) && self.wants(Decreases, 80)) {
            let measure = self.measure(name)?;
            self.line(Role::Clause, measure);
        }
        Some(())
    }

    fn postcondition(&mut self, callable: &Callable, promise: Option<String>) -> Option<String> {
        let result = callable.signature.result.as_ref().filter(|_| callable.kind != Kind::WhereProperty);
        self.context.has_old |= callable.kind == Kind::Method && self.has(Old);
        if let Some(ty) = result {
            self.bind("r", ty, Access::Fixed);
            self.focus = Some("r".to_owned());
        }
        let is_claim = result == Some(&Ty::Bool) && !matches!(callable.kind, Kind::Function | Kind::Method);
        self.first_of(&[
            (if self.has(Recursion) { 4 } else { 10 }, &|_| promise.clone()),
            (u32::from(is_claim) * 8, &|_| Some("r".to_owned())),
            (self.with(Variant, 30), &|this| {
                this.focus = None;
                this.callee(|this, it| this.callables[it.index].kind == Kind::Variant).and_then(|it| this.call(&it, 0))
            }),
            // It holds of a call that never returns, and so shows any proof that rests on such a call.
            (self.with(Recursion, 6), &|_| Some("false".to_owned())),
            (self.with(Recursion, 4), &|this| this.about_itself()),
            (3, &|this| this.condition(0)),
            (1, &|this| this.condition(1)),
        ])
    }

    fn frame(&mut self) -> Option<String> {
        let mut items = Vec::new();
        for _ in 0..self.rng.usize(..3) {
            let is_item = |this: &Self, it: &super::paths::Path| match it.is_variable() && it.reads_state() {
                true => true,
                false => !it.is_indexed() && !it.calls() && matches!(this.shape(&it.ty), Ty::Reference(_)),
            };
            let Some(path) = self.path(is_item) else { break };
            let is_record = matches!(self.shape(&path.ty).parts()[..], [Ty::Record { .. }]);
            items.push(self.read(&path)? + if is_record && self.chance(50) { "->a" } else { "" });
        }
        Some(if items.is_empty() { "nothing".to_owned() } else { items.join(", ") })
    }
}
