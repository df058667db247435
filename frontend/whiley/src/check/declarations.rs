//! Checks the invariants, initialisers, contracts and bodies of declarations.

use super::scope::{Binding, Powers, State};
use super::{Checker, is_unknown};
use crate::syntax::ast::{self, Clause, ClauseKind, Declaration, DeclarationKind, Signature};
use wy_why_core::codes;
use wy_why_core::diagnostic::Diagnostic;
use wy_why_core::program::*;
use wy_why_core::source::Origin;
use wy_why_core::types::Type;

impl Checker<'_> {
    pub(super) fn check_all(&mut self) {
        for id in self.program.static_ids() {
            self.check_static(id);
        }
        for index in 0..self.type_syntax.len() {
            self.check_invariants(index);
        }
        // Once a comparison of types has been given up, further errors could not be trusted.
        for id in self.program.callable_ids() {
            if !self.program.has_given_up_on_types() {
                self.check_callable(id);
            }
        }
    }

    fn check_invariants(&mut self, index: usize) {
        let declaration = self.type_syntax[index];
        let DeclarationKind::Type(pattern) = &declaration.kind else { return };
        let TypeDecl { header, base, .. } = self.program.types[index].clone();
        let (invariants, locals) = self.within(&header, |checker| {
            checker.scope.powers = Powers { state: State::HeapRead, two_states: false, place: "a type's invariant" };
            let subject = match &pattern.name {
                Some(name) => checker.declare(name, base),
                None => checker.scope.temporary("value", base, pattern.span),
            };
            checker.bind_parts(pattern, &checker.scope.read(subject, pattern.span));
            let invariant = |clause: &Clause| match &clause.kind {
                ClauseKind::Where(condition) => checker.established(condition),
                _ => checker.misplaced(clause, "a type"),
            };
            declaration.clauses.iter().map(invariant).collect()
        });
        let checked = &mut self.program.types[index];
        (checked.invariants, checked.header.locals) = (invariants, locals);
    }

    pub(super) fn misplaced(&mut self, clause: &Clause, owner: &str) -> Expr {
        let keyword = self.program.sources.text(clause.keyword).split_whitespace().next().unwrap_or_default();
        self.error(codes::EXPECTED_TOKEN, clause.keyword, format!("{owner} cannot have a `{keyword}` clause"))
    }

    /// A classic constant has its initialiser's type, so that is checked when the type is first needed.
    pub(super) fn static_type(&mut self, id: StaticId) -> Type {
        if let DeclarationKind::Static { ty: None, .. } = self.static_syntax[id.0 as usize].kind {
            self.check_static(id);
            let Static { header, initialiser, .. } = &self.program[id];
            if initialiser.is_none() {
                let error =
                    Diagnostic::new(codes::CYCLIC_STATIC, header.span, format!("`{}` depends on itself", header.name));
                self.postponed.push(error);
            }
        }
        self.program[id].ty.clone()
    }

    fn check_static(&mut self, id: StaticId) {
        let declaration = self.static_syntax[id.0 as usize];
        let DeclarationKind::Static { ty: written, value } = &declaration.kind else { return };
        if !self.started_statics.insert(id) {
            return;
        }
        let Static { header, ty, is_final, .. } = self.program[id].clone();
        let Some(value) = value else {
            if !declaration.has("native") {
                self.error(
                    codes::EXPECTED_TOKEN,
                    header.span,
                    format!("`{}` needs `=` and a first value", header.name),
                );
            }
            return;
        };
        // The use that led here may be one of several tries, whose errors are dropped.
        let mark = self.errors.len();
        let (value, locals) = self.within(&header, |checker| {
            let state = match (written, is_final) {
                (None, _) => State::Constant,
                (_, true) => State::Untouched,
                (_, false) => State::Changed,
            };
            checker.scope.powers = Powers { state, two_states: false, place: "a constant's initialiser" };
            if written.is_some() { checker.check(value, &ty) } else { checker.value(value, None) }
        });
        self.postponed.extend(self.errors.drain(mark..));
        let checked = &mut self.program.statics[id.0 as usize];
        if written.is_none() {
            checked.ty = value.ty.clone();
        }
        (checked.initialiser, checked.header.locals) = (Some(value), locals);
    }

    fn check_callable(&mut self, id: CallableId) {
        let mark = self.errors.len();
        let mut callable = self.checked_callable(id, false);
        // Declared alternatives make simpler proofs than exact types, and most classic code needs no more.
        if self.errors.len() > mark
            && !self.program.has_given_up_on_types()
            && self.modules[&callable.header.file].rules.may_follow_values
        {
            self.errors.truncate(mark);
            callable = self.checked_callable(id, true);
        }
        let is_library = self.program.origin(&callable.header) == Origin::Library;
        if self.errors.len() > mark && is_library && !self.program.has_given_up_on_types() {
            // It stays a bare signature, which does no harm unless something uses it.
            self.faulty.insert(id, self.errors.split_off(mark));
        } else {
            self.program.callables[id.0 as usize] = callable;
        }
    }

    fn checked_callable(&mut self, id: CallableId, follows_values: bool) -> Callable {
        let (declaration, mut callable) = (self.callable_syntax[id.0 as usize], self.program[id].clone());
        let DeclarationKind::Callable { signature, body, .. } = &declaration.kind else { return callable };
        let ((), locals) = self.within(&callable.header.clone(), |checker| {
            checker.enter_callable(&callable, signature);
            checker.scope.follows_values = follows_values;
            checker.contract(declaration, signature, &mut callable);
            callable.body = checker.body(declaration, body.as_deref(), signature, &callable);
        });
        callable.header.locals = locals;
        callable
    }

    fn enter_callable(&mut self, callable: &Callable, signature: &Signature) {
        let state = match callable.kind {
            CallableKind::Function => State::Untouched,
            CallableKind::Method => State::Changed,
            CallableKind::Property | CallableKind::Variant => State::Read,
        };
        let place = described(callable.kind);
        self.scope.powers = Powers { state, two_states: callable.kind == CallableKind::Variant, place };
        self.scope.is_method = callable.kind == CallableKind::Method;
        self.scope.locals = callable.header.locals.clone();
        self.scope.signature_locals = self.scope.locals.len();
        self.scope.result = (!callable.results.is_empty()).then(|| callable.result_type.clone());
        self.bind_signature(&signature.parameters, &callable.parameters);
    }

    fn bind_signature(&mut self, patterns: &[ast::Pattern], locals: &[LocalId]) {
        for (pattern, &id) in patterns.iter().zip(locals) {
            if let Some(name) = &pattern.name {
                self.bind(name, Binding::Local(id));
            }
            if pattern.is_final {
                self.scope.finals.insert(id, 0);
            }
        }
    }

    fn contract(&mut self, declaration: &Declaration, signature: &Signature, callable: &mut Callable) {
        let on_entry = self.observing("a contract", callable.kind == CallableKind::Variant);
        let is_property = matches!(callable.kind, CallableKind::Property | CallableKind::Variant);
        for clause in &declaration.clauses {
            if let ClauseKind::Requires(condition) = &clause.kind {
                callable.requires.push(self.with_powers(on_entry, |checker| checker.established(condition)));
            }
        }
        for clause in &declaration.clauses {
            self.with_powers(on_entry, |checker| match &clause.kind {
                ClauseKind::Requires(_) | ClauseKind::Ensures(_) | ClauseKind::Throws(_) => {}
                ClauseKind::Where(_) if is_property => {}
                ClauseKind::Decreases(items) => checker.measure(clause, items, &mut callable.decreases),
                ClauseKind::Modifies(items) if checker.scope.is_method => {
                    callable.modifies.get_or_insert_default().extend(checker.modified(items));
                }
                _ => drop(checker.misplaced(clause, described(callable.kind))),
            });
        }
        let (entry, on_exit) = (self.scope.flow.clone(), Powers { two_states: self.scope.is_method, ..on_entry });
        callable.ensures = self.in_block(|checker| {
            checker.bind_signature(&signature.results, &callable.results);
            for (pattern, &id) in signature.results.iter().zip(&callable.results) {
                checker.bind_parts(pattern, &checker.scope.read(id, pattern.span));
            }
            let postcondition = |clause: &Clause| match &clause.kind {
                ClauseKind::Ensures(condition) => Some(checker.with_powers(on_exit, |it| it.established(condition))),
                _ => None,
            };
            declaration.clauses.iter().filter_map(postcondition).collect()
        });
        self.scope.flow = entry;
    }

    pub(super) fn measure(&mut self, clause: &Clause, items: &[ast::Expr], measure: &mut Option<Vec<Expr>>) {
        if measure.is_some() {
            self.error(
                codes::EXPECTED_TOKEN,
                clause.keyword,
                "give one `decreases` clause, with commas between its parts",
            );
        }
        let items: Vec<Expr> = items.iter().map(|item| self.value(item, None)).collect();
        for item in &items {
            let is_flat = |shape: &Type| {
                matches!(
                    shape,
                    Type::Null | Type::Bool | Type::Byte | Type::Real | Type::Function(_) | Type::Reference(_)
                )
            };
            if self.program.shapes(&item.ty).iter().all(is_flat) {
                self.expected(codes::NOT_A_SUBTYPE, "an integer, an array or a recursive value", &item.ty, item.span);
            }
        }
        *measure = Some(items);
    }

    fn modified(&mut self, items: &[ast::Expr]) -> Vec<Modified> {
        if let [only] = items
            && only.ident().is_some_and(|ident| &*ident.name == "nothing")
            && self.scope.binding("nothing").is_none()
        {
            return Vec::new();
        }
        items.iter().map(|item| self.modified_item(item)).collect()
    }

    fn modified_item(&mut self, item: &ast::Expr) -> Modified {
        let value = self.value(item, None);
        let may_be_reference = self.program.shapes(&value.ty).iter().any(|it| matches!(it, Type::Reference(_)));
        match value.kind {
            ExprKind::Static(id) if !self.program[id].is_final => Modified::Static(id),
            ExprKind::Deref(reference) if !may_be_reference => Modified::Cell { reference: *reference, field: None },
            ExprKind::Field(whole, field) if matches!(whole.kind, ExprKind::Deref(_)) => {
                Modified::Cell { reference: whole.operands()[0].clone(), field: Some(field) }
            }
            _ => {
                if !may_be_reference {
                    self.expected(
                        codes::EXPECTED_REFERENCE,
                        "a reference, `p->field` or a static",
                        &value.ty,
                        value.span,
                    );
                }
                Modified::Cell { reference: value, field: None }
            }
        }
    }

    fn body(
        &mut self,
        declaration: &Declaration,
        body: Option<&[ast::Stmt]>,
        signature: &Signature,
        callable: &Callable,
    ) -> Body {
        let is_property = matches!(callable.kind, CallableKind::Property | CallableKind::Variant);
        let span = declaration.name.span;
        let mut clauses = (declaration.clauses.iter())
            .filter_map(|clause| if let ClauseKind::Where(condition) = &clause.kind { Some(condition) } else { None })
            .peekable();
        let has_clauses = is_property && clauses.peek().is_some();
        let problem = match (body, declaration.has("native")) {
            (None, true) if !has_clauses => return Body::Native,
            (_, true) => "a `native` declaration has no body",
            (None, _) if is_property && callable.result_type == Type::Bool => {
                return Body::Clauses(clauses.map(|condition| self.established(condition)).collect());
            }
            (None, _) => "expected `:` and a body after this heading",
            (Some(_), _) if has_clauses => "a property has either `where` clauses or a body, not both",
            (Some(block), _) => {
                let block = self.callable_block(declaration, block, signature, callable);
                return if is_property {
                    Body::Expression(self.property_value(&block, callable))
                } else {
                    Body::Block(block)
                };
            }
        };
        self.error(codes::EXPECTED_TOKEN, span, problem);
        Body::Native
    }

    fn callable_block(
        &mut self,
        declaration: &Declaration,
        block: &[ast::Stmt],
        signature: &Signature,
        callable: &Callable,
    ) -> Vec<Stmt> {
        if self.scope.rules.body_sees_results {
            self.bind_signature(&signature.results, &callable.results);
            for (pattern, &id) in signature.results.iter().zip(&callable.results) {
                self.scope.flow.unassigned.extend(pattern.name.as_ref().map(|_| id));
                self.scope.flow.blank_finals.extend(pattern.is_final.then_some(id));
            }
        }
        self.scope.catchers[0].caught = callable.throws.clone();
        let block = self.block(block);
        if !self.scope.flow.unreachable && !callable.results.is_empty() && !is_unknown(&callable.result_type) {
            let Declaration { name, heading, .. } = declaration;
            let message = format!("`{}` can end without returning {}", name.name, self.show(&callable.result_type));
            let error = Diagnostic::new(
                codes::MISSING_RETURN,
                wy_why_core::source::Span { end: name.span.end, ..*heading },
                message,
            );
            self.report(error.with_note("end each path with `return` or `fail`"));
        }
        block
    }
}

fn described(kind: CallableKind) -> &'static str {
    match kind {
        CallableKind::Function => "a function",
        CallableKind::Method => "a method",
        CallableKind::Property => "a property",
        CallableKind::Variant => "a variant",
    }
}
