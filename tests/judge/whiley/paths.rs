//! What can be reached from a variable: its fields, items and cells, and the results of calling it.

use std::rc::Rc;

use super::Generator;
use super::features::Feature::{Division, MethodValue};
use super::types::{Signature, Ty, field};

const LONGEST: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    /// It may be stored into only through a reference.
    Fixed,
    Local,
    Static,
}

pub struct Variable {
    /// Its name, or the text of a field that a test has narrowed.
    pub text: Rc<str>,
    pub ty: Ty,
    pub paths: Vec<Rc<Path>>,
}

#[derive(Clone)]
enum Step {
    Field(usize),
    /// A field that every alternative of a union has. It can be read without a test, but not stored into.
    Shared(usize),
    Cell,
    Item,
    Key(Ty),
    Call(Rc<Signature>),
}

#[derive(Clone)]
pub struct Path {
    pub root: Rc<str>,
    pub ty: Ty,
    access: Access,
    steps: Vec<Step>,
}

impl Path {
    fn has(&self, test: fn(&Step) -> bool) -> bool {
        self.steps.iter().any(test)
    }

    pub fn is_variable(&self) -> bool {
        self.steps.is_empty()
    }

    pub fn reads_heap(&self) -> bool {
        self.has(|step| matches!(step, Step::Cell))
    }

    pub fn reads_state(&self) -> bool {
        self.reads_heap() || self.access == Access::Static
    }

    pub fn calls(&self) -> bool {
        self.has(|step| matches!(step, Step::Call(_)))
    }

    pub fn is_indexed(&self) -> bool {
        self.has(|step| matches!(step, Step::Item | Step::Key(_)))
    }

    pub fn can_be_narrowed(&self) -> bool {
        self.access != Access::Static && !self.has(|step| !matches!(step, Step::Field(_)))
    }
}

impl Generator {
    pub(super) fn bind(&mut self, text: &str, ty: &Ty, access: Access) {
        let mut paths = vec![Path { root: text.into(), ty: ty.clone(), access, steps: Vec::new() }];
        let mut next = 0;
        while let Some(path) = paths.get(next).cloned() {
            let further = if path.steps.len() < LONGEST { self.steps_from(&path.ty) } else { Vec::new() };
            let extend = |(step, ty)| Path { ty, steps: [&path.steps[..], &[step]].concat(), ..path.clone() };
            paths.extend(further.into_iter().map(extend));
            next += 1;
        }
        let paths = paths.into_iter().map(Rc::new).collect();
        self.scope.push(Rc::new(Variable { text: text.into(), ty: ty.clone(), paths }));
    }

    fn steps_from(&self, ty: &Ty) -> Vec<(Step, Ty)> {
        match self.shape(ty) {
            Ty::Record { fields, .. } => {
                fields.iter().cloned().enumerate().map(|(i, ty)| (Step::Field(i), ty)).collect()
            }
            Ty::Reference(cell) => vec![(Step::Cell, (*cell).clone())],
            Ty::Array(item) => vec![(Step::Item, (*item).clone())],
            Ty::Text => vec![(Step::Item, Ty::Char)],
            Ty::Map(key, value) => vec![(Step::Key((*key).clone()), (*value).clone())],
            Ty::Function(it) => Vec::from_iter(it.result.clone().map(|result| (Step::Call(it), result))),
            Ty::Union(alternatives) => {
                let field_of = |index: usize, ty: &Ty| match self.shape(ty) {
                    Ty::Record { fields, .. } => fields.get(index).cloned(),
                    _ => None,
                };
                let shared = |index| alternatives.iter().map(|ty| field_of(index, ty)).collect::<Option<Vec<_>>>();
                (0..2).filter_map(|index| Some((Step::Shared(index), Ty::union(&shared(index)?)))).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Puts the statics within the horizon in scope.
    pub(super) fn bind_statics(&mut self) {
        for index in 0..self.context.horizon.statics {
            let (name, ty) = (self.statics[index].name.clone(), self.statics[index].ty.clone());
            self.bind(&name, &ty, if self.statics[index].is_final { Access::Fixed } else { Access::Static });
        }
    }

    fn may_read(&self, path: &Path) -> bool {
        let context = &self.context;
        (context.reads_statics || path.access != Access::Static)
            && path.steps.iter().all(|step| match step {
                Step::Cell => context.reads_heap,
                Step::Call(signature) => self.nesting < 3 && (context.acts || !signature.is_method),
                Step::Item | Step::Key(_) => !context.is_total,
                Step::Field(_) | Step::Shared(_) => true,
            })
    }

    /// A path that passes the test. One from the focus is the likeliest, then one from a late variable.
    pub(super) fn path(&mut self, test: impl Fn(&Self, &Path) -> bool) -> Option<Rc<Path>> {
        let all = self.scope.iter().flat_map(|variable| &variable.paths);
        let mut paths: Vec<Rc<Path>> = all.filter(|path| self.may_read(path) && test(self, path)).cloned().collect();
        let is_focused = |path: &Rc<Path>, focus: &Option<String>| focus.as_deref() == Some(&*path.root);
        if paths.iter().any(|path| is_focused(path, &self.focus)) && self.chance(85) {
            paths.retain(|path| is_focused(path, &self.focus));
        }
        let index = self.rng.choice(0..paths.len())?;
        let index = if self.chance(50) { self.rng.usize(index..paths.len()) } else { index };
        Some(paths[index].clone())
    }

    /// A path that may be stored into.
    pub(super) fn place(&mut self, test: impl Fn(&Self, &Path) -> bool) -> Option<Rc<Path>> {
        self.path(|this, path| {
            let may_store = if path.reads_state() { this.context.acts } else { path.access == Access::Local };
            let is_open_cell = || {
                matches!(path.steps.last(), Some(Step::Cell))
                    && matches!(this.shape(&path.ty), Ty::Record { is_open: true, .. })
            };
            let mut inside = path.steps.iter().rev().take_while(|step| !matches!(step, Step::Cell));
            may_store
                && !inside.any(|step| matches!(step, Step::Shared(_)))
                && !path.calls()
                && !is_open_cell()
                && test(this, path)
        })
    }

    pub(super) fn read(&mut self, path: &Path) -> Option<String> {
        let mut text = path.root.to_string();
        for step in &path.steps {
            text = match step {
                Step::Field(index) | Step::Shared(index) => {
                    match text.strip_prefix("(*").and_then(|rest| rest.strip_suffix(')')) {
                        Some(name) if name.chars().all(char::is_alphanumeric) => format!("{name}->{}", field(*index)),
                        _ => format!("{text}.{}", field(*index)),
                    }
                }
                Step::Cell => format!("(*{text})"),
                Step::Item => format!("{text}[{}]", self.index(&text)?),
                Step::Key(ty) => format!("{text}[{}]", self.expression(ty, 0)?),
                Step::Call(signature) => {
                    let mark = if signature.is_method { MethodValue.to_string() } else { String::new() };
                    format!("{mark}{text}({})", self.expressions(&signature.parameters, 0)?.join(", "))
                }
            };
        }
        Some(text)
    }

    /// Mostly in bounds, however much it evaluates.
    fn index(&mut self, array: &str) -> Option<String> {
        let is_eager = self.focus.is_some() && self.context.acts && self.nesting == 0;
        let is_shallow = u32::from(self.nesting < 3);
        self.first_of(&[
            (if is_eager { 2 } else { 12 }, &|_| Some("0".to_owned())),
            (is_shallow * u32::from(self.context.may_throw) * 12, &|this| {
                let instance = this.callee(|this, it| this.callables[it.index].throws)?;
                instance.signature.result.as_ref()?;
                this.nesting += 1;
                let call = this.call(&instance, 0);
                this.nesting -= 1;
                Some(format!("|[{}]| - 1", call?))
            }),
            (is_shallow, &|_| (!array.contains('(')).then(|| format!("|{array}| - 1"))),
            (is_shallow * (1 + self.with(Division, 2)), &|this| this.expression(&Ty::Int, 0)),
            (is_shallow * if is_eager { 8 } else { 1 }, &|this| Some(format!("{} * 0", this.expression(&Ty::Int, 1)?))),
        ])
    }
}
