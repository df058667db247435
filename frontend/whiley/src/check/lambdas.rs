//! Checks function values: lambdas, and references to declarations.

use super::calls::{Instance, keep_least};
use super::expressions::Hint;
use super::infer::Inference;
use super::names::Category;
use super::scope::{Catcher, Powers, State};
use super::{Checker, is_unknown, spoilt};
use crate::syntax::ast::{self, Address, Pattern};
use wy_why_core::codes;
use wy_why_core::program::{CallableId, CallableKind, Expr, ExprKind, LocalId};
use wy_why_core::source::Span;
use wy_why_core::types::{FunctionType, Type};

fn function_of(shape: &Type) -> Option<FunctionType> {
    if let Type::Function(function) = shape { Some((**function).clone()) } else { None }
}

impl Checker<'_> {
    pub(super) fn lambda(&mut self, parameters: &[Pattern], body: &ast::Expr, hint: Hint<'_>, span: Span) -> Expr {
        self.scope.guesses += 1;
        let types: Vec<Type> = parameters.iter().map(|pattern| self.pattern_type(pattern)).collect();
        let takes_them = |wanted: &FunctionType| {
            wanted.parameters.len() == types.len()
                && wanted.parameters.iter().zip(&types).all(|(given, taken)| self.fit_type(given, taken).is_some())
        };
        let wanted = self.hinted(hint, function_of).into_iter().find(takes_them).map(|wanted| wanted.result);
        let wanted = wanted.filter(|result| *result != Type::Void);

        let catch_all = vec![Catcher { caught: Type::Any, thrown: Vec::new() }];
        let catchers = std::mem::replace(&mut self.scope.catchers, catch_all);
        let used_state = std::mem::take(&mut self.scope.used_state);
        let powers = Powers { state: State::Changed, two_states: false, place: "a lambda" };
        let (parameters, mut body) = self.in_block(|checker| {
            let names = parameters.iter().filter_map(|pattern| pattern.name.as_ref());
            let locals: Vec<LocalId> = names.zip(&types).map(|(name, ty)| checker.declare(name, ty.clone())).collect();
            (locals, checker.with_powers(powers, |checker| checker.expression(body, wanted.as_ref())))
        });
        let is_method = std::mem::replace(&mut self.scope.used_state, used_state);
        let thrown = std::mem::replace(&mut self.scope.catchers, catchers).into_iter().flat_map(|it| it.thrown);

        let result = match wanted {
            Some(wanted) if !self.returns_nothing(&body) && self.fit(&body, &wanted).is_some() => {
                body = self.coerce(body, &wanted);
                wanted
            }
            _ => body.ty.clone(),
        };
        let ty =
            Type::Function(FunctionType { is_method, parameters: types, result, throws: Type::union(thrown) }.into());
        Expr { kind: ExprKind::Lambda { parameters, body: Box::new(body) }, ty, span }
    }

    pub(super) fn address(&mut self, address: &Address, hint: Hint<'_>, span: Span) -> Expr {
        let all = self.find_callables(&address.path);
        if all.is_empty() {
            self.unresolved(&address.path, Category::Callable);
            return spoilt(span);
        }
        let written = address.type_arguments.as_ref().map(|types| self.resolve_all(types));
        let parameters = address.parameters.as_ref().map(|types| self.resolve_all(types));
        let candidates = self.with_type_arity(&all, written.as_ref(), span);
        if candidates.is_empty() || parameters.iter().flatten().any(is_unknown) {
            return spoilt(span);
        }
        let instance_of = |&id: &CallableId| match &written {
            Some(written) => self.instance(id, written.clone()),
            None => self.suited_instance(id, parameters.as_deref(), hint),
        };
        let mut instances: Vec<Instance> = candidates.iter().map(instance_of).collect();
        self.scope.guesses += usize::from(instances.len() > 1 || !instances[0].type_arguments.is_empty());
        if let Some(given) = &parameters {
            instances.retain(|it| self.takes(&it.signature, given));
            keep_least(&mut instances, |it| it.signature.parameters != *given);
        }
        let fit =
            |it: &Instance| hint.and_then(|wanted| self.fit_type(&Type::Function(it.signature.clone().into()), wanted));
        keep_least(&mut instances, |it| (fit(it).is_none(), fit(it)));
        let wanted = self.hinted(hint, function_of);
        keep_least(&mut instances, |it| wanted.iter().all(|wanted| wanted.parameters != it.signature.parameters));
        keep_least(&mut instances, |it| {
            (it.type_arguments.len(), self.program[it.callee].header.file != self.scope.file)
        });
        let name = &address.path.last.name;
        match <[Instance; 1]>::try_from(instances) {
            Ok([instance]) => self.reference_to(instance, span),
            Err(_) if hint.is_some_and(is_unknown) => spoilt(span),
            Err(none) if none.is_empty() => {
                self.report_candidates(codes::UNRESOLVED_NAME, span, format!("no `{name}` has these parameters"), &all)
            }
            Err(rivals) => {
                let rivals: Vec<CallableId> = rivals.iter().map(|instance| instance.callee).collect();
                self.report_candidates(
                    codes::AMBIGUOUS_CALL,
                    span,
                    format!("this could mean more than one `{name}`"),
                    &rivals,
                )
            }
        }
    }

    fn takes(&self, signature: &FunctionType, given: &[Type]) -> bool {
        signature.parameters.len() == given.len()
            && given.iter().zip(&signature.parameters).all(|(given, taken)| self.program.is_subtype(given, taken))
    }

    fn suited_instance(&self, id: CallableId, parameters: Option<&[Type]>, hint: Hint<'_>) -> Instance {
        let (variables, signature) = (&self.program[id].header.type_parameters, self.program[id].signature());
        let mut inference = Inference::new(self.program, variables);
        signature.parameters.iter().zip(parameters.unwrap_or_default()).for_each(|(a, b)| inference.argument(a, b));
        hint.into_iter().for_each(|wanted| inference.result(&Type::Function(signature.clone().into()), wanted));
        let mut instances: Vec<Instance> = inference.proposals().into_iter().map(|it| self.instance(id, it)).collect();
        keep_least(&mut instances, |it| {
            !hint.is_some_and(|wanted| self.program.is_subtype(&Type::Function(it.signature.clone().into()), wanted))
        });
        instances.swap_remove(0)
    }

    fn reference_to(&mut self, Instance { callee, type_arguments, signature }: Instance, span: Span) -> Expr {
        let callable = &self.program[callee];
        let name = &callable.header.name;
        if callable.kind == CallableKind::Variant {
            return self.error(
                codes::VARIANT_IN_ONE_STATE,
                span,
                format!("`{name}` is a variant, so it cannot be a value"),
            );
        }
        // No function type says `unsafe`, so the value could reach safe code from anywhere.
        if callable.header.is_unsafe && self.options.strict && !self.is_library() {
            self.error(
                codes::UNSAFE_USE,
                span,
                format!("`{name}` is unsafe, so under `--strict` it cannot be a value"),
            );
        }
        Expr { kind: ExprKind::CallableRef { callee, type_arguments }, ty: Type::Function(signature.into()), span }
    }

    /// The alternative of `wanted` that a function can be given, once its arguments and result are checked or converted.
    pub(super) fn wrapper_type(&self, ty: &Type, wanted: &Type) -> Option<FunctionType> {
        let [Type::Function(have)] = &self.program.shapes(ty)[..] else { return None };
        let passes = |a: &Type, b: &Type| self.program.is_subtype(a, b) || self.implicit_conversion(a, b).is_some();
        self.hinted(Some(wanted), function_of).into_iter().find_map(|want| {
            let suits = (want.is_method || !have.is_method)
                && want.parameters.len() == have.parameters.len()
                && (want.result == Type::Void) == (have.result == Type::Void)
                && want.parameters.iter().zip(&have.parameters).all(|(given, taken)| passes(given, taken))
                && passes(&have.result, &want.result)
                && self.program.is_strict_subtype(&have.throws, &want.throws);
            suits.then_some(FunctionType { is_method: have.is_method, ..want })
        })
    }

    pub(super) fn wrap(&mut self, function: Expr, wanted: FunctionType) -> Expr {
        let span = function.span;
        let Some(have) = self.called_type(&function.ty) else { return function };
        let parameters: Vec<LocalId> =
            wanted.parameters.iter().map(|ty| self.scope.temporary("argument", ty.clone(), span)).collect();
        let argument = |(&id, ty)| self.coerce(self.scope.read(id, span), ty);
        let arguments = parameters.iter().zip(&have.parameters).map(argument).collect();
        let (call, kept) = match function.kind {
            ExprKind::CallableRef { callee, type_arguments } => {
                (ExprKind::Call { callee, type_arguments, arguments }, None)
            }
            _ => {
                let local = self.scope.temporary("wrapped", function.ty.clone(), span);
                (ExprKind::Apply { callee: Box::new(self.scope.read(local, span)), arguments }, Some((local, function)))
            }
        };
        let body = Box::new(self.coerce(Expr { kind: call, ty: have.result, span }, &wanted.result));
        let ty = Type::Function(wanted.into());
        let lambda = Expr { kind: ExprKind::Lambda { parameters, body }, ty: ty.clone(), span };
        match kept {
            Some((local, value)) => {
                Expr { kind: ExprKind::Let { local, value: Box::new(value), body: Box::new(lambda) }, ty, span }
            }
            None => lambda,
        }
    }
}
