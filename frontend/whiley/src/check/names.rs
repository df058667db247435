//! Finds the declarations that a name means.

use std::collections::BTreeSet;

use super::Checker;
use crate::syntax::ast::{ANY_NAME, Declaration, Import, Path};
use wy_why_core::codes;
use wy_why_core::diagnostic::Diagnostic;
use wy_why_core::program::{CallableId, StaticId, TypeId};
use wy_why_core::source::{FileId, Span};
use wy_why_core::types::{Name, Type};

/// Types, statics and callables do not share names' meanings: one name may be all three.
#[derive(Clone, Debug, Default)]
pub struct Entry {
    pub ty: Option<TypeId>,
    pub value: Option<StaticId>,
    pub callables: Vec<CallableId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Category {
    Type,
    Value,
    Callable,
}

impl Entry {
    fn has(&self, category: Category) -> bool {
        match category {
            Category::Type => self.ty.is_some(),
            Category::Value => self.value.is_some(),
            Category::Callable => !self.callables.is_empty(),
        }
    }
}

impl Checker<'_> {
    /// The modules in which to look for a name, nearest first.
    fn searched(&self, path: &Path) -> Vec<FileId> {
        let module = &self.modules[&self.scope.file];
        if !path.qualifier.is_empty() {
            let qualifier: Vec<Name> = path.qualifier.iter().map(|ident| ident.name.clone()).collect();
            return module.qualified.get(&qualifier).copied().into_iter().collect();
        }
        let mut files = vec![self.scope.file];
        for (import, imported) in self.imports_in_force() {
            let is_named = import.names.iter().any(|ident| ident.name == path.last.name);
            if is_named || import.names.iter().any(|ident| &*ident.name == ANY_NAME) {
                files.extend(imported.iter().filter(|file| !files.contains(file)).collect::<Vec<_>>());
            }
            // A static that is imported by name hides whatever earlier imports have of that name.
            let is_static = |file: &FileId| self.entry(*file, &path.last.name).is_some_and(|it| it.value.is_some());
            if is_named && imported.iter().any(is_static) {
                break;
            }
        }
        files
    }

    /// The latest first.
    fn imports_in_force(&self) -> impl Iterator<Item = (&Import, &Vec<FileId>)> {
        let module = &self.modules[&self.scope.file];
        let imports = module.syntax.imports.iter().zip(&module.imported).rev();
        imports
            .filter(|(import, _)| !self.scope.rules.imports_count_below || import.path.span().start < self.scope.start)
    }

    fn entry(&self, file: FileId, name: &Name) -> Option<&Entry> {
        self.entries.get(&(file, name.clone()))
    }

    fn entries_for(&self, path: &Path) -> impl Iterator<Item = &Entry> {
        self.searched(path)
            .into_iter()
            .filter_map(|file| self.entry(file, &path.last.name))
            .collect::<Vec<_>>()
            .into_iter()
    }

    fn can_see(&self, declaration: &Declaration) -> bool {
        declaration.name.span.file == self.scope.file || !declaration.has("private")
    }

    /// An alternative of `ty` that is `protected` in another module, so that what it is made of is hidden here.
    pub(super) fn hidden_member(&self, ty: &Type) -> Option<Type> {
        let is_hidden = |id: &TypeId| {
            self.type_syntax
                .get(id.0 as usize)
                .is_some_and(|it| it.name.span.file != self.scope.file && it.has("protected"))
        };
        let (mut pending, mut seen) = (vec![ty], BTreeSet::new());
        while let Some(next) = pending.pop().filter(|_| self.scope.rules.hides_protected_types) {
            match next {
                Type::Named(id, _) if is_hidden(id) => return Some(next.clone()),
                Type::Named(id, _) if seen.insert(id) => pending.push(&self.program[*id].base),
                Type::Union(members) => pending.extend(members.iter()),
                _ => {}
            }
        }
        None
    }

    /// Reports it if looking inside a value of `ty` would show what a `protected` type hides.
    pub(super) fn look_inside(&mut self, ty: &Type, span: Span) {
        if let Some(hidden) = self.hidden_member(ty) {
            let message =
                format!("{} is protected, so only its own module may make one or look inside it", self.show(&hidden));
            self.error(codes::EXPOSES_HIDDEN, span, message);
        }
    }

    pub(super) fn find_type(&self, path: &Path) -> Option<TypeId> {
        self.entries_for(path).filter_map(|entry| entry.ty).find(|id| self.can_see(self.type_syntax[id.0 as usize]))
    }

    pub(super) fn find_static(&self, path: &Path) -> Option<StaticId> {
        let mut found = self.entries_for(path).filter_map(|entry| entry.value);
        found.find(|id| self.can_see(self.static_syntax[id.0 as usize]))
    }

    /// The overloads of a name, nearest module first.
    pub(super) fn find_callables(&self, path: &Path) -> Vec<CallableId> {
        let found = self.entries_for(path).flat_map(|entry| entry.callables.iter().copied());
        found.filter(|id| self.can_see(self.callable_syntax[id.0 as usize])).collect()
    }

    /// Reports that a name means nothing, unless an import that would explain it has failed.
    pub(super) fn unresolved(&mut self, path: &Path, category: Category) {
        let name = &path.last.name;
        let brings_it = |import: &Import| match path.qualifier.last() {
            Some(module) => import.path.last.name == module.name,
            None => import.names.iter().any(|ident| ident.name == *name || &*ident.name == ANY_NAME),
        };
        let failed = |(import, files): (&Import, &Vec<FileId>)| {
            files.is_empty() && &*import.path.last.name != ANY_NAME && brings_it(import)
        };
        if self.imports_in_force().any(failed) {
            return;
        }
        let what = match category {
            Category::Type => "type",
            Category::Value => "variable",
            Category::Callable => "function or method",
        };
        let written = path.names().join(self.scope.rules.separator);
        let error = Diagnostic::new(codes::UNRESOLVED_NAME, path.span(), format!("cannot find the {what} `{written}`"));
        self.errors.push(match self.advice(path, category) {
            Some(advice) => error.with_note(advice),
            None => error,
        });
    }

    fn advice(&self, path: &Path, category: Category) -> Option<String> {
        const WORTH_SEARCHING: usize = 100;
        let name = &path.last.name;
        if self.entries_for(path).any(|entry| entry.has(category)) {
            return Some(format!("`{name}` is private to its module"));
        }
        let files = self.searched(path);
        if files.is_empty() {
            return Some(format!("no module is called `{}`", path.qualifier.last()?.name));
        }
        if self.errors.len() > WORTH_SEARCHING {
            return None;
        }
        let declared = self.entries.iter().filter(|((file, _), entry)| files.contains(file) && entry.has(category));
        let mut names: Vec<&str> = declared.map(|((_, name), _)| &**name).collect();
        match category {
            _ if !path.qualifier.is_empty() => {}
            Category::Type => names.extend(["int", "bool", "byte", "null"]),
            Category::Value | Category::Callable => names.extend(self.scope.visible_names()),
        }
        nearest(name, names)
    }

    pub(super) fn check_imports(&mut self) {
        for module in self.modules.values().filter(|module| module.rules.checks_imported_names) {
            for (import, files) in module.syntax.imports.iter().zip(&module.imported) {
                for ident in import.names.iter().filter(|ident| &*ident.name != ANY_NAME) {
                    if !files.is_empty() && files.iter().all(|&file| self.entry(file, &ident.name).is_none()) {
                        let message = format!("`{}` declares no `{}`", import.path.names().join("::"), ident.name);
                        let declared = self.entries.keys().filter(|(file, _)| files.contains(file));
                        let mut error = Diagnostic::new(codes::UNRESOLVED_NAME, ident.span, message);
                        error.notes.extend(nearest(&ident.name, declared.map(|(_, name)| &**name)));
                        self.errors.push(error);
                    }
                }
            }
        }
    }
}

/// Suggests the name that `wrong` is most likely a slip for.
pub fn nearest<'a>(wrong: &str, names: impl IntoIterator<Item = &'a str>) -> Option<String> {
    const LONGEST: usize = 100;
    let lower = wrong.to_lowercase();
    let plausible = names.into_iter().filter(|name| *name != wrong && name.len().max(wrong.len()) < LONGEST);
    let (distance, name) = plausible.map(|name| (strsim::osa_distance(&lower, &name.to_lowercase()), name)).min()?;
    (distance <= wrong.len() / 3).then(|| format!("did you mean `{name}`?"))
}
