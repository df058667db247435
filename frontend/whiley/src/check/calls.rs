//! Checks calls: chooses among overloads, and chooses type arguments.

use super::coerce::Fit;
use super::expressions::Hint;
use super::infer::Inference;
use super::names::Category;
use super::scope::{Effect, State};
use super::written_types::counted;
use super::{Checker, is_unknown, spoilt};
use crate::syntax::ast::{self, Call, ExprKind as Syntax, Path};
use wy_why_core::codes;
use wy_why_core::diagnostic::{Code, Diagnostic};
use wy_why_core::program::{CallableId, CallableKind, Expr, ExprKind};
use wy_why_core::source::Span;
use wy_why_core::types::{FunctionType, Type};

/// A declaration with its type arguments.
#[derive(Clone)]
pub struct Instance {
    pub callee: CallableId,
    pub type_arguments: Vec<Type>,
    pub signature: FunctionType,
}

/// An argument as it looks with no expected type.
struct Argument<'a> {
    syntax: &'a ast::Expr,
    value: Expr,
    /// Whether an expected type could change it, as for `new 1` or `empty()`.
    is_flexible: bool,
}

/// An instance that takes the arguments.
struct Attempt {
    instance: Instance,
    /// The flexible arguments, checked against its parameters.
    rechecked: Vec<Option<Expr>>,
    fit: Fit,
    gives_wanted: bool,
}

impl Checker<'_> {
    pub(super) fn call(&mut self, call: &Call, hint: Hint<'_>, span: Span) -> Expr {
        let path = self.qualified_name(&call.callee).or_else(|| self.hidden_by_plain_variable(&call.callee));
        let Some(path) = path else { return self.apply(call, span) };
        let candidates = self.find_callables(&path);
        if !candidates.is_empty() {
            return self.call_declared(&path, &candidates, call, hint, span);
        }
        if let (Some("old"), [operand]) = (path.simple().map(|ident| &*ident.name), &call.arguments[..]) {
            return self.old(operand, hint, span);
        }
        let holds_function =
            |ty: Type| is_unknown(&ty) || ty.mentions(&|part| matches!(part, Type::Function(_) | Type::Named(..)));
        if self.find_static(&path).map(|id| self.static_type(id)).is_some_and(holds_function)
            || self.qualified_name(&call.callee).is_none()
        {
            return self.apply(call, span);
        }
        self.unresolved(&path, Category::Callable);
        self.skip_arguments(call, span)
    }

    /// A variable hides a declaration from calls only if it may hold a function.
    fn hidden_by_plain_variable(&mut self, callee: &ast::Expr) -> Option<Path> {
        let ident = callee.ident()?;
        let (variable, _) = self.retry(|checker| checker.expression(callee, None));
        let may_be_function = self.program.shapes(&variable.ty).iter().any(|it| matches!(it, Type::Function(_)));
        (!may_be_function).then(|| ident.clone().into())
    }

    /// Looks for errors in the arguments of a call that is wrong itself.
    fn skip_arguments(&mut self, call: &Call, span: Span) -> Expr {
        call.arguments.iter().for_each(|argument| drop(self.value(argument, Some(&super::unknown()))));
        spoilt(span)
    }

    fn apply(&mut self, call: &Call, span: Span) -> Expr {
        let (callee, code) = match &call.callee.kind {
            Syntax::Field(whole, field) if self.qualified_name(&call.callee).is_none() => {
                let whole = self.value(whole, None);
                (self.field(whole, field, [codes::EXPECTED_RECORD, codes::NO_SUCH_FIELD]), codes::EXPECTED_LAMBDA)
            }
            _ => (self.value(&call.callee, None), codes::NOT_A_SUBTYPE),
        };
        let Some(signature) = self.called_type(&callee.ty) else {
            self.expected(code, "a function or a method", &callee.ty, callee.span);
            return self.skip_arguments(call, span);
        };
        let given = call.type_arguments.as_ref().map_or(0, Vec::len);
        self.count_type_arguments("a function value", given, 0, span);
        if signature.parameters.len() != call.arguments.len() {
            let wanted = counted(signature.parameters.len(), "argument");
            self.error(codes::NOT_A_SUBTYPE, span, format!("expected {wanted}, found {}", call.arguments.len()));
            return self.skip_arguments(call, span);
        }
        let arguments = call.arguments.iter().zip(&signature.parameters).map(|(it, ty)| self.check(it, ty)).collect();
        self.note_call(&signature, span);
        let callee = match self.program.shapes(&callee.ty).len() {
            1 => callee,
            _ => Expr { ty: Type::Function(signature.clone().into()), ..callee },
        };
        Expr { kind: ExprKind::Apply { callee: Box::new(callee), arguments }, ty: signature.result, span }
    }

    /// The one function type among a type's alternatives that holds all of them.
    pub(super) fn called_type(&self, ty: &Type) -> Option<FunctionType> {
        self.program.shapes(ty).into_iter().find_map(|shape| match &shape {
            Type::Function(function) if self.program.is_subtype(ty, &shape) => Some((**function).clone()),
            _ => None,
        })
    }

    fn note_call(&mut self, signature: &FunctionType, span: Span) {
        if self.scope.powers.state == State::Constant {
            self.error(codes::IMPURE_CALL, span, "a constant cannot call anything");
        } else if signature.is_method {
            self.perform(Effect::CallMethod, span);
        }
        self.raise(&signature.throws, span);
    }

    pub(super) fn instance(&self, callee: CallableId, mut type_arguments: Vec<Type>) -> Instance {
        let callable = &self.program[callee];
        let FunctionType { is_method, parameters, result, throws } = callable.signature();
        // As the result of a function type, `void` would let in a function that returns nothing, where the callee
        // expects a value. Any other type does as well for a variable that nothing constrains.
        let gives_variable = |ty: &Type| matches!(ty, Type::Function(it) if matches!(it.result, Type::Variable(_)));
        if type_arguments.contains(&Type::Void) && parameters.iter().any(|ty| self.program.reaches(ty, &gives_variable))
        {
            type_arguments.iter_mut().filter(|ty| **ty == Type::Void).for_each(|ty| *ty = Type::Null);
        }
        let fill = |ty: &Type| ty.substitute(&callable.header.type_parameters, &type_arguments);
        let (parameters, result, throws) = (parameters.iter().map(fill).collect(), fill(&result), fill(&throws));
        Instance { callee, type_arguments, signature: FunctionType { is_method, parameters, result, throws } }
    }

    /// The overloads that take this many type arguments. Reports it if there is none.
    pub(super) fn with_type_arity(
        &mut self,
        candidates: &[CallableId],
        given: Option<&Vec<Type>>,
        span: Span,
    ) -> Vec<CallableId> {
        let Some(given) = given.map(Vec::len) else { return candidates.to_vec() };
        let matching: Vec<_> =
            candidates.iter().copied().filter(|&id| self.program[id].header.type_parameters.len() == given).collect();
        if let ([], [first, ..]) = (&matching[..], candidates) {
            let header = &self.program[*first].header;
            self.count_type_arguments(&header.name.clone(), given, header.type_parameters.len(), span);
        }
        matching
    }

    fn call_declared(&mut self, path: &Path, all: &[CallableId], call: &Call, hint: Hint<'_>, span: Span) -> Expr {
        let count = call.arguments.len();
        let candidates: Vec<_> = all.iter().copied().filter(|&id| self.program[id].parameters.len() == count).collect();
        if candidates.is_empty() {
            let message = format!("no `{}` takes {}", path.last.name, counted(count, "argument"));
            self.report_candidates(codes::AMBIGUOUS_CALL, span, message, all);
            return self.skip_arguments(call, span);
        }
        let written = call.type_arguments.as_ref().map(|types| self.resolve_all(types));
        let candidates = self.with_type_arity(&candidates, written.as_ref(), span);
        let (instance, arguments) = match candidates[..] {
            [] => return self.skip_arguments(call, span),
            [only] if written.is_some() || self.program[only].header.type_parameters.is_empty() => {
                let instance = self.instance(only, written.unwrap_or_default());
                let pairs = call.arguments.iter().zip(&instance.signature.parameters);
                let arguments = pairs.map(|(argument, ty)| self.check(argument, ty)).collect();
                (instance, arguments)
            }
            _ => match self.resolve_call(&candidates, written.as_ref(), call, hint, span) {
                Some(resolved) => resolved,
                None => return spoilt(span),
            },
        };
        self.note_call(&instance.signature, span);
        let Instance { callee, type_arguments, signature } = instance;
        let callable = &self.program[callee];
        let (name, is_unsafe) = (callable.header.name.clone(), callable.header.is_unsafe);
        if callable.kind == CallableKind::Variant && !self.scope.powers.two_states {
            let message = format!("`{name}` is a variant, which compares two states, but there is only one here");
            self.error(codes::VARIANT_IN_ONE_STATE, span, message);
        }
        self.use_declaration(&name, is_unsafe, span);
        Expr {
            kind: ExprKind::Call { callee, type_arguments, arguments },
            ty: self.bounded(signature.result, span),
            span,
        }
    }

    fn resolve_call(
        &mut self,
        candidates: &[CallableId],
        written: Option<&Vec<Type>>,
        call: &Call,
        hint: Hint<'_>,
        span: Span,
    ) -> Option<(Instance, Vec<Expr>)> {
        let arguments: Vec<Argument<'_>> = call.arguments.iter().map(|syntax| self.first_look(syntax)).collect();
        if arguments.iter().any(|argument| !argument.is_flexible && is_unknown(&argument.value.ty)) {
            return None;
        }
        let attempts: Vec<Attempt> =
            candidates.iter().filter_map(|&id| self.best_attempt(id, written, &arguments, hint)).collect();
        let (instance, rechecked) = if attempts.is_empty() {
            let [only] = candidates else {
                self.no_overload(candidates, &arguments, span);
                return None;
            };
            // Checking against the likeliest instance shows which argument is wrong.
            (self.instances(*only, written, &arguments, hint).swap_remove(0), vec![None; arguments.len()])
        } else {
            let chosen = self.most_specific(attempts, hint, span)?;
            (chosen.instance, chosen.rechecked)
        };
        let is_open = |ty: &Type| matches!(ty, Type::Reference(_) | Type::Function(_));
        if instance.type_arguments.iter().any(|ty| ty.mentions(&|part| *part == Type::Void))
            || written.is_none()
                && !instance.type_arguments.is_empty()
                && self.program.reaches(&instance.signature.result, &is_open)
        {
            self.scope.guesses += 1;
        }
        let finish = |((argument, rechecked), ty): ((Argument<'_>, Option<Expr>), &Type)| match rechecked {
            Some(value) => self.coerce(value, ty),
            None if argument.is_flexible => self.check(argument.syntax, ty),
            None => self.coerce(argument.value, ty),
        };
        let arguments = arguments.into_iter().zip(rechecked).zip(&instance.signature.parameters).map(finish).collect();
        Some((instance, arguments))
    }

    fn first_look<'e>(&mut self, syntax: &'e ast::Expr) -> Argument<'e> {
        // Without this, each level of nested calls would double the work.
        if let Some(ty) = self.scope.flexible_types.get(&syntax.span) {
            self.scope.guesses += 1;
            return Argument { syntax, value: Expr { ty: ty.clone(), ..spoilt(syntax.span) }, is_flexible: true };
        }
        let (guesses, errors) = (self.scope.guesses, self.errors.len());
        let value = self.value(syntax, None);
        let is_flexible = self.scope.guesses > guesses;
        if is_flexible {
            self.errors.truncate(errors);
            self.scope.flexible_types.insert(syntax.span, value.ty.clone());
        }
        Argument { syntax, value, is_flexible }
    }

    /// Never empty.
    fn instances(
        &self,
        id: CallableId,
        written: Option<&Vec<Type>>,
        arguments: &[Argument<'_>],
        hint: Hint<'_>,
    ) -> Vec<Instance> {
        if let Some(written) = written {
            return vec![self.instance(id, written.clone())];
        }
        let (variables, signature) = (&self.program[id].header.type_parameters, self.program[id].signature());
        let mut inference = Inference::new(self.program, variables);
        for (parameter, argument) in signature.parameters.iter().zip(arguments) {
            if !is_unknown(&argument.value.ty) {
                inference.argument(parameter, &argument.value.ty);
            }
        }
        hint.into_iter().for_each(|wanted| inference.result(&signature.result, wanted));
        inference.proposals().into_iter().map(|type_arguments| self.instance(id, type_arguments)).collect()
    }

    fn best_attempt(
        &mut self,
        id: CallableId,
        written: Option<&Vec<Type>>,
        arguments: &[Argument<'_>],
        hint: Hint<'_>,
    ) -> Option<Attempt> {
        let flaws = |attempt: &Attempt| (!attempt.gives_wanted, attempt.fit == Fit::Wrapped);
        let mut best: Option<Attempt> = None;
        for instance in self.instances(id, written, arguments, hint) {
            let Some(attempt) = self.attempt(instance, arguments, hint) else { continue };
            if flaws(&attempt) == (false, false) {
                return Some(attempt);
            }
            best = best.into_iter().chain([attempt]).min_by_key(flaws);
        }
        best
    }

    fn attempt(&mut self, instance: Instance, arguments: &[Argument<'_>], hint: Hint<'_>) -> Option<Attempt> {
        let pairs = || arguments.iter().zip(&instance.signature.parameters);
        let mut fit = Fit::Surely;
        for (argument, ty) in pairs().filter(|(argument, _)| !argument.is_flexible) {
            fit = fit.max(self.fit(&argument.value, ty)?);
        }
        let mut rechecked = vec![None; arguments.len()];
        for (at, (argument, ty)) in pairs().enumerate().filter(|(_, (argument, _))| argument.is_flexible) {
            let (value, errors) = self.retry(|checker| checker.value(argument.syntax, Some(ty)));
            fit = fit.max(self.fit(&value, ty).filter(|_| errors.is_empty())?);
            rechecked[at] = Some(value);
        }
        let gives_wanted = hint.is_none_or(|wanted| self.fit_type(&instance.signature.result, wanted).is_some());
        Some(Attempt { instance, rechecked, fit, gives_wanted })
    }

    fn most_specific(&mut self, mut attempts: Vec<Attempt>, hint: Hint<'_>, span: Span) -> Option<Attempt> {
        if attempts.len() > 1 && self.scope.rules.overloads_by_whole_signature {
            let parameters = |attempt: &Attempt| attempt.instance.signature.parameters.clone();
            let only_results_differ = attempts[1..].iter().any(|other| parameters(other) == parameters(&attempts[0]));
            self.scope.guesses += usize::from(only_results_differ);
            keep_least(&mut attempts, |attempt| !attempt.gives_wanted);
        }
        keep_least(&mut attempts, |attempt| attempt.fit.max(Fit::Checked));
        self.keep_narrowest(&mut attempts, |a, b| self.fit_type(a, b).is_some());
        keep_least(&mut attempts, |attempt| attempt.fit);
        self.keep_narrowest(&mut attempts, |a, b| self.program.is_strict_subtype(a, b));
        keep_least(&mut attempts, |attempt| attempt.instance.type_arguments.len());
        keep_least(&mut attempts, |attempt| {
            hint.and_then(|wanted| self.fit_type(&attempt.instance.signature.result, wanted))
        });
        let nearest = self.program[attempts[0].instance.callee].header.file;
        attempts.retain(|attempt| self.program[attempt.instance.callee].header.file == nearest);
        if attempts.len() == 1 {
            return attempts.pop();
        }
        let rivals: Vec<CallableId> = attempts.iter().map(|attempt| attempt.instance.callee).collect();
        let name = &self.program[rivals[0]].header.name;
        let (code, message) = match hint.filter(|_| !attempts[0].gives_wanted) {
            Some(wanted) => (codes::NOT_A_SUBTYPE, format!("no `{name}` returns {}", self.show(wanted))),
            None => (codes::AMBIGUOUS_CALL, format!("this call could mean more than one `{name}`")),
        };
        self.report_candidates(code, span, message, &rivals);
        None
    }

    /// Drops each attempt whose parameters are wider than another's.
    fn keep_narrowest(&self, attempts: &mut Vec<Attempt>, within: impl Fn(&Type, &Type) -> bool) {
        if attempts.len() > 1 {
            let lists: Vec<Vec<Type>> =
                attempts.iter().map(|attempt| attempt.instance.signature.parameters.clone()).collect();
            let all_within = |a: &[Type], b: &[Type]| a.iter().zip(b).all(|(a, b)| within(a, b));
            let is_beaten = |own: &[Type]| lists.iter().any(|other| all_within(other, own) && !all_within(own, other));
            keep_least(attempts, |attempt| is_beaten(&attempt.instance.signature.parameters));
        }
    }

    fn no_overload(&mut self, candidates: &[CallableId], arguments: &[Argument<'_>], span: Span) {
        let errors = self.errors.len();
        for argument in arguments.iter().filter(|argument| argument.is_flexible) {
            self.value(argument.syntax, None);
        }
        if errors == self.errors.len() {
            let types: Vec<String> = arguments.iter().map(|argument| self.show(&argument.value.ty)).collect();
            let message = format!("no `{}` takes {}", self.program[candidates[0]].header.name, types.join(", "));
            self.report_candidates(codes::NOT_A_SUBTYPE, span, message, candidates);
        }
    }

    pub(super) fn report_candidates(
        &mut self,
        code: Code,
        span: Span,
        message: String,
        candidates: &[CallableId],
    ) -> Expr {
        const SHOWN: usize = 8;
        let error = candidates.iter().take(SHOWN).fold(Diagnostic::new(code, span, message), |error, &id| {
            let signature = self.show(&Type::Function(self.program[id].signature().into()));
            error.with_related(self.program[id].header.span, format!("this one is {signature}"))
        });
        self.report(error)
    }
}

pub fn keep_least<T, K: Ord>(items: &mut Vec<T>, key: impl Fn(&T) -> K) {
    if items.len() > 1 {
        let least = items.iter().map(&key).min();
        items.retain(|item| Some(key(item)) == least);
    }
}
