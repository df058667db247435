//! Enters every declaration in the program, and then gives each its types.

use std::collections::HashMap;

use super::{Checker, is_unknown, literal, unknown};
use crate::syntax::ast::{ClauseKind, Declaration, DeclarationKind, Pattern, Signature};
use wy_why_core::codes;
use wy_why_core::diagnostic::Diagnostic;
use wy_why_core::program::*;
use wy_why_core::source::{FileId, Origin};
use wy_why_core::types::{FunctionType, Name, Type};

impl<'a> Checker<'a> {
    pub(super) fn declare_all(&mut self) {
        for (&file, module) in self.modules {
            for declaration in &module.syntax.declarations {
                self.check_modifiers(declaration);
                let header = self.header(file, declaration);
                self.enter(header, declaration);
            }
        }
    }

    fn header(&mut self, file: FileId, declaration: &Declaration) -> Header {
        let mut type_parameters: Vec<Name> = Vec::new();
        for parameter in &declaration.type_parameters {
            if type_parameters.contains(&parameter.name) {
                let message = format!("the type variable `{}` is declared twice", parameter.name);
                self.error(codes::REPEATED_TYPE_VARIABLE, parameter.span, message);
            }
            type_parameters.push(parameter.name.clone());
        }
        let (name, span) = (declaration.name.name.clone(), declaration.name.span);
        Header { name, file, span, is_unsafe: declaration.has("unsafe"), type_parameters, locals: Vec::new() }
    }

    fn check_modifiers(&mut self, declaration: &Declaration) {
        let is_visibility = |name: &str| matches!(name, "public" | "private" | "protected");
        if let Some(second) = declaration.modifiers.iter().filter(|ident| is_visibility(&ident.name)).nth(1) {
            self.error(codes::REPEATED_VISIBILITY, second.span, "a declaration has only one visibility");
        }
    }

    fn enter(&mut self, header: Header, declaration: &'a Declaration) {
        let entry = self.entries.entry((header.file, header.name.clone())).or_default();
        let program = &mut *self.program;
        let earlier = match &declaration.kind {
            DeclarationKind::Type(_) => {
                let id = TypeId(program.types.len() as u32);
                // Until they are checked, it matters only whether there are invariants.
                let invariants =
                    declaration.clauses.iter().map(|it| literal(Literal::Bool(true), it.keyword)).collect();
                program.types.push(TypeDecl { header, base: Type::Any, subject: LocalId(0), invariants });
                self.type_syntax.push(declaration);
                Some(*entry.ty.get_or_insert(id)).filter(|first| *first != id).map(|first| program[first].header.span)
            }
            DeclarationKind::Static { ty, .. } => {
                let id = StaticId(program.statics.len() as u32);
                let is_final = declaration.has("final") || ty.is_none();
                program.statics.push(Static { header, ty: unknown(), is_final, initialiser: None });
                self.static_syntax.push(declaration);
                Some(*entry.value.get_or_insert(id))
                    .filter(|first| *first != id)
                    .map(|first| program[first].header.span)
            }
            DeclarationKind::Callable { kind, .. } => {
                entry.callables.push(CallableId(program.callables.len() as u32));
                program.callables.push(blank_callable(header, *kind));
                self.callable_syntax.push(declaration);
                None
            }
        };
        if let Some(earlier) = earlier {
            self.already_declared(&declaration.name, earlier);
        }
    }

    pub(super) fn resolve_signatures(&mut self) {
        for id in self.program.static_ids() {
            let declaration = self.static_syntax[id.0 as usize];
            if let DeclarationKind::Static { ty: Some(written), .. } = &declaration.kind {
                let (ty, _) = self.within(&self.program[id].header.clone(), |checker| checker.resolve(written));
                self.program.statics[id.0 as usize].ty = ty;
            }
        }
        for id in self.program.callable_ids() {
            let declaration = self.callable_syntax[id.0 as usize];
            if let DeclarationKind::Callable { signature, .. } = &declaration.kind {
                let mut callable = self.program[id].clone();
                let header = callable.header.clone();
                let resolve = |checker: &mut Self| checker.signature(declaration, signature, &mut callable);
                let ((), locals) = self.within(&header, resolve);
                callable.header.locals = locals;
                self.program.callables[id.0 as usize] = callable;
            }
        }
    }

    fn signature(&mut self, declaration: &Declaration, signature: &Signature, callable: &mut Callable) {
        callable.parameters =
            signature.parameters.iter().map(|it| self.signature_local(declaration, it, "argument")).collect();
        callable.results = signature.results.iter().map(|it| self.signature_local(declaration, it, "result")).collect();
        if matches!(callable.kind, CallableKind::Property | CallableKind::Variant) && callable.results.is_empty() {
            callable.results.push(self.scope.temporary("result", Type::Bool, declaration.name.span));
        }
        callable.result_type =
            Type::tuple(callable.results.iter().map(|&id| self.scope.local(id).ty.clone()).collect());
        for clause in &declaration.clauses {
            if let ClauseKind::Throws(written) = &clause.kind {
                callable.throws = Type::union([callable.throws.clone(), self.resolve(written)]);
            }
        }
    }

    fn signature_local(&mut self, declaration: &Declaration, pattern: &Pattern, unnamed: &str) -> LocalId {
        let ty = self.pattern_type(pattern);
        self.check_exposure(declaration, &ty, pattern);
        match &pattern.name {
            Some(ident) => self.scope.temporary(&ident.name, ty, ident.span),
            None => self.scope.temporary(unnamed, ty, pattern.span),
        }
    }

    /// A public declaration may mention only public types.
    pub(super) fn check_exposure(&mut self, declaration: &Declaration, ty: &Type, pattern: &Pattern) {
        if !declaration.has("public") || !self.scope.rules.checks_exposure || self.is_library() {
            return;
        }
        let mut pending = vec![ty];
        while let Some(part) = pending.pop() {
            // The compiler does not look inside function types, and its own library relies on that.
            pending.extend(part.children().into_iter().filter(|_| !matches!(part, Type::Function(_))));
            if let Type::Named(id, _) = part
                && let Some(hidden) = self.type_syntax.get(id.0 as usize).filter(|it| !it.has("public"))
            {
                let message = format!("`{}` is public, but `{}` is not", declaration.name.name, hidden.name.name);
                let error = Diagnostic::new(codes::EXPOSES_HIDDEN, pattern.span, message);
                self.report(error.with_related(hidden.name.span, "declared without `public`"));
                return;
            }
        }
    }

    pub(super) fn is_library(&self) -> bool {
        self.program.sources.file(self.scope.file).origin == Origin::Library
    }

    /// Overloads must differ in their types, and only one of a name can be exported.
    pub(super) fn check_overloads(&mut self) {
        let mut seen = HashMap::new();
        for id in self.program.callable_ids() {
            let (callable, declaration) = (&self.program[id], self.callable_syntax[id.0 as usize]);
            let FunctionType { parameters, result, .. } = callable.signature();
            let erased = |ty: Type| self.program.erase(&ty).unwrap_or(ty);
            let types: Vec<Type> = match self.modules[&callable.header.file].rules.overloads_by_whole_signature {
                false => parameters.into_iter().map(erased).collect(),
                true => parameters.into_iter().chain([result]).collect(),
            };
            let is_property = matches!(callable.kind, CallableKind::Property | CallableKind::Variant);
            let by_types = (!types.iter().any(is_unknown)).then_some(Some((is_property, types)));
            let keys = by_types.into_iter().chain(declaration.has("export").then_some(None));
            let Header { file, name, span, .. } = &callable.header;
            if let Some(earlier) = keys.filter_map(|key| seen.insert((*file, name.clone(), key), *span)).last() {
                self.already_declared(&declaration.name, earlier);
            }
        }
    }
}

fn blank_callable(header: Header, kind: CallableKind) -> Callable {
    Callable {
        header,
        kind,
        parameters: Vec::new(),
        results: Vec::new(),
        result_type: Type::Void,
        throws: Type::Void,
        requires: Vec::new(),
        ensures: Vec::new(),
        decreases: None,
        modifies: None,
        body: Body::Native,
    }
}
