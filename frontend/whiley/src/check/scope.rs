//! What is known inside one declaration: its variables, and what its code may do.

use std::collections::{HashMap, HashSet};

use super::Checker;
use super::flow::Flow;
use crate::rules::Rules;
use crate::syntax::ast::Ident;
use wy_why_core::diagnostic::Diagnostic;
use wy_why_core::program::{Expr, ExprKind, Header, LabelId, Local, LocalId};
use wy_why_core::source::{FileId, Span};
use wy_why_core::types::{Name, Type};
use wy_why_core::{codes, limits};

#[derive(Default)]
pub struct Scope {
    pub file: FileId,
    /// Where the declaration starts in its file.
    pub start: u32,
    pub rules: &'static Rules,
    pub is_unsafe: bool,
    pub type_parameters: Vec<Name>,
    pub locals: Vec<Local>,
    /// How many of the locals are parameters and results.
    pub signature_locals: usize,
    /// For each `final` local, the number of loops around its declaration.
    pub finals: HashMap<LocalId, usize>,
    /// Locals whose declared type may no longer grow: a store has been checked against it, or a handler catches by it.
    pub settled: HashSet<LocalId>,
    visible: HashMap<Name, Binding>,
    declared: Vec<(Name, Option<Binding>)>,
    pub flow: Flow,
    /// Whether the flow's facts may be false, so that each use of one must be checked.
    pub doubts_facts: bool,
    pub powers: Powers,
    /// Whether the lambda in hand has used the heap or a static.
    pub used_state: bool,
    /// Whether a loop's invariant may use `old`.
    pub is_method: bool,
    /// Absent if the callable returns nothing.
    pub result: Option<Type>,
    /// The loops and switches around the statement in hand, outermost first.
    pub targets: Vec<Target>,
    /// Where an exception may go, outermost first.
    pub catchers: Vec<Catcher>,
    pub labels: u32,
    /// Whether a variable takes the exact type of each value assigned to it, and not just the declared alternative.
    pub follows_values: bool,
    /// Counts the expressions whose meaning might have been different with an expected type.
    pub guesses: usize,
    /// The types, with no expected type, of such arguments in the statement in hand.
    pub flexible_types: HashMap<Span, Type>,
    /// Counts the expressions checked while `retrying`.
    pub retries: usize,
    pub retrying: bool,
}

#[derive(Clone)]
pub enum Binding {
    Local(LocalId),
    /// A named field or item of a type's subject or of a result.
    Part(Box<Expr>),
}

#[derive(Default)]
pub struct Target {
    pub is_loop: bool,
    /// The flow at each `break` and `continue` that goes here.
    pub breaks: Vec<Flow>,
    pub continues: Vec<Flow>,
    /// Where those go in a switch.
    pub labels: Option<(LabelId, LabelId)>,
}

pub struct Catcher {
    pub caught: Type,
    pub thrown: Vec<Type>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum State {
    /// Not even a function may be called.
    Constant,
    #[default]
    Untouched,
    /// Cells may be read, but no static that can change.
    HeapRead,
    Read,
    Changed,
}

/// What the code in hand may do.
#[derive(Clone, Copy, Default)]
pub struct Powers {
    pub state: State,
    /// Whether there is an earlier state for `old` to mean.
    pub two_states: bool,
    /// The kind of code, for messages.
    pub place: &'static str,
}

#[derive(Clone, Copy)]
pub enum Effect {
    Allocate,
    CallMethod,
    Dereference,
    UseStatic,
}

impl Scope {
    pub fn binding(&self, name: &str) -> Option<&Binding> {
        self.visible.get(name)
    }

    pub fn visible_names(&self) -> impl Iterator<Item = &str> {
        self.visible.keys().map(|name| &**name)
    }

    pub fn local(&self, id: LocalId) -> &Local {
        &self.locals[id.0 as usize]
    }

    /// A local that no name in the source means.
    pub fn temporary(&mut self, name: &str, ty: Type, span: Span) -> LocalId {
        self.locals.push(Local { name: name.into(), ty, span });
        LocalId(self.locals.len() as u32 - 1)
    }

    /// A read of a local at its declared type.
    pub fn read(&self, id: LocalId, span: Span) -> Expr {
        Expr { kind: ExprKind::Local(id), ty: self.local(id).ty.clone(), span }
    }

    pub fn label(&mut self) -> LabelId {
        self.labels += 1;
        LabelId(self.labels - 1)
    }

    pub fn loop_depth(&self) -> usize {
        self.targets.iter().filter(|target| target.is_loop).count()
    }
}

impl Checker<'_> {
    /// Runs `check` inside a declaration, and gives the locals that it then has.
    pub(super) fn within<T>(&mut self, header: &Header, check: impl FnOnce(&mut Self) -> T) -> (T, Vec<Local>) {
        let scope = Scope {
            file: header.file,
            start: header.span.start,
            rules: self.modules[&header.file].rules,
            is_unsafe: header.is_unsafe,
            type_parameters: header.type_parameters.clone(),
            catchers: vec![Catcher { caught: Type::Void, thrown: Vec::new() }],
            ..Scope::default()
        };
        let outer = std::mem::replace(&mut self.scope, scope);
        let (errors, had_given_up) = (self.errors.len(), self.program.has_given_up_on_types());
        let checked = check(self);
        let scope = std::mem::replace(&mut self.scope, outer);
        let past = if scope.retries > limits::RETRIES {
            Some(("the calls or loops here are nested too intricately to check", limits::RETRIES))
        } else {
            let gave_up = self.program.has_given_up_on_types() && !had_given_up;
            gave_up.then_some(("comparing the types here takes too many steps", limits::TYPE_STEPS))
        };
        if let Some((what, limit)) = past {
            self.errors.truncate(errors);
            self.errors.push(limits::exceeded(header.span, what, limit));
        }
        (checked, scope.locals)
    }

    /// Runs `check` with a block's worth of names.
    pub(super) fn in_block<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.scope.declared.len();
        let checked = check(self);
        for (name, hidden) in self.scope.declared.split_off(mark).into_iter().rev() {
            let gone = match hidden {
                Some(binding) => self.scope.visible.insert(name, binding),
                None => self.scope.visible.remove(&name),
            };
            if let Some(Binding::Local(id)) = gone {
                self.scope.flow.leave_scope(id);
            }
        }
        checked
    }

    pub(super) fn declare(&mut self, ident: &Ident, ty: Type) -> LocalId {
        let id = self.scope.temporary(&ident.name, ty, ident.span);
        self.bind(ident, Binding::Local(id));
        id
    }

    pub(super) fn bind(&mut self, ident: &Ident, binding: Binding) {
        let hidden = self.scope.visible.insert(ident.name.clone(), binding);
        if let Some(Binding::Local(earlier)) = hidden {
            self.already_declared(ident, self.scope.local(earlier).span);
        }
        self.scope.declared.push((ident.name.clone(), hidden));
    }

    pub(super) fn already_declared(&mut self, ident: &Ident, earlier: Span) {
        let error =
            Diagnostic::new(codes::ALREADY_DECLARED, ident.span, format!("`{}` is already declared", ident.name));
        self.report(error.with_related(earlier, "declared here first"));
    }

    pub(super) fn with_powers<T>(&mut self, powers: Powers, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.scope.powers, powers);
        let checked = check(self);
        self.scope.powers = outer;
        checked
    }

    /// The powers of a contract or an assertion in the code in hand: it may look, but not touch.
    pub(super) fn observing(&self, place: &'static str, two_states: bool) -> Powers {
        match self.scope.powers.state {
            State::Untouched => Powers { two_states, ..self.scope.powers },
            _ => Powers { state: State::Read, two_states, place },
        }
    }

    pub(super) fn perform(&mut self, effect: Effect, span: Span) {
        let (needed, code, action) = match effect {
            Effect::Allocate => (State::Changed, codes::IMPURE_ALLOCATION, "allocate with `new`"),
            Effect::CallMethod => (State::Changed, codes::IMPURE_CALL, "call a method"),
            Effect::Dereference => (State::HeapRead, codes::IMPURE_DEREFERENCE, "use what a reference points to"),
            Effect::UseStatic => (State::Read, codes::IMPURE_STATIC, "use a static that is not `final`"),
        };
        self.scope.used_state = true;
        if self.scope.powers.state < needed {
            self.error(code, span, format!("{} cannot {action}", self.scope.powers.place));
        }
    }

    /// Notes that a value of `ty` may be thrown here.
    pub(super) fn raise(&mut self, ty: &Type, span: Span) {
        if *ty == Type::Void || super::is_unknown(ty) {
            return;
        }
        let mut escaping = ty.clone();
        for (depth, catcher) in self.scope.catchers.iter_mut().enumerate().rev() {
            catcher.thrown.push(escaping.clone());
            if depth == 0 && (self.program.is_subtype(&escaping, &catcher.caught) || super::is_unknown(&catcher.caught))
            {
                return;
            }
            escaping = self.program.narrow_from(&escaping, &catcher.caught);
        }
        let message = format!("this may throw {}, which is neither caught nor declared", self.show(&escaping));
        let error = Diagnostic::new(codes::UNDECLARED_THROW, span, message);
        self.report(error.with_note("catch it with `try`, or add it to the `throws` clause"));
    }

    /// Under `--strict`, only `unsafe` code may use an `unsafe` declaration.
    pub(super) fn use_declaration(&mut self, name: &Name, is_unsafe: bool, span: Span) {
        let is_users = self.program.sources.file(self.scope.file).origin != wy_why_core::source::Origin::Library;
        if self.options.strict && is_unsafe && !self.scope.is_unsafe && is_users {
            self.error(
                codes::UNSAFE_USE,
                span,
                format!("`{name}` is unsafe, so under `--strict` safe code cannot use it"),
            );
        }
    }

    /// Checks something again, and gives its errors to the caller alone.
    pub(super) fn retry<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> (T, Vec<Diagnostic>) {
        let (mark, outer) = (self.errors.len(), std::mem::replace(&mut self.scope.retrying, true));
        let checked = check(self);
        self.scope.retrying = outer;
        (checked, self.errors.split_off(mark))
    }
}
