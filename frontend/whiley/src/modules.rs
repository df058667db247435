//! Finds and parses the modules of a program, and settles which of them each import and qualifier means.
//!
//! A module answers to its path, and also, as for the Whiley compiler, to its `package` followed by its file's name.

mod library;

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use crate::rules::Rules;
use crate::syntax::{self, ast};
use ast::{ANY_NAME, ANY_PACKAGES};
use wy_why_core::codes;
use wy_why_core::diagnostic::Diagnostic;
use wy_why_core::source::{Dialect, FileId, Origin, Sources};
use wy_why_core::types::Name;

pub struct Module {
    pub syntax: ast::Module,
    pub rules: &'static Rules,
    /// The files of each import in `syntax`.
    pub imported: Vec<Vec<FileId>>,
    /// The file of each qualifier that names a module.
    pub qualified: HashMap<Vec<Name>, FileId>,
    /// Imports that name no module.
    pub errors: Vec<Diagnostic>,
}

pub type Modules = BTreeMap<FileId, Module>;

/// The user's files and all that they need, and the syntax errors in those.
pub fn load(sources: &mut Sources, dialect: Dialect) -> (Modules, Vec<Diagnostic>) {
    let mut pending: Vec<FileId> =
        sources.iter().filter(|(_, file)| file.origin == Origin::User).map(|(id, _)| id).collect();
    let mut loader = Loader { sources, dialect, by_stem: HashMap::new(), parsed: HashMap::new(), has_library: false };
    loader.index();
    let mut links = BTreeMap::new();
    while let Some(file) = pending.pop() {
        if let std::collections::btree_map::Entry::Vacant(slot) = links.entry(file) {
            let module = slot.insert(loader.link(file));
            pending.extend(module.imported.iter().flatten().chain(module.qualified.values()));
        }
    }
    let mut errors = Vec::new();
    for (file, module) in &mut links {
        let (syntax, syntax_errors) = loader.parsed.remove(file).unwrap_or_default();
        module.syntax = syntax;
        errors.extend(syntax_errors);
    }
    (links, errors)
}

struct Loader<'a> {
    sources: &'a mut Sources,
    dialect: Dialect,
    by_stem: HashMap<String, Vec<FileId>>,
    parsed: HashMap<FileId, (ast::Module, Vec<Diagnostic>)>,
    has_library: bool,
}

impl Loader<'_> {
    fn index(&mut self) {
        self.by_stem.clear();
        for (id, file) in self.sources.iter() {
            self.by_stem.entry(file.module.last().cloned().unwrap_or_default()).or_default().push(id);
        }
    }

    fn syntax(&mut self, id: FileId) -> &ast::Module {
        let (sources, dialect) = (&mut *self.sources, self.dialect);
        let parsed = self.parsed.entry(id).or_insert_with(|| {
            let file = sources.file(id);
            let is_built_in = library::holds(file);
            let parsed = syntax::parse_module(id, file, if is_built_in { Dialect::Classic } else { dialect });
            sources.set_dialect(id, if parsed.0.classic { Dialect::Classic } else { Dialect::Current });
            parsed
        });
        &parsed.0
    }

    fn name_of(&mut self, id: FileId) -> Vec<Name> {
        let stem = self.sources.file(id).module.last().map(|stem| stem.as_str().into());
        self.syntax(id).package.iter().cloned().chain(stem).collect()
    }

    fn link(&mut self, file: FileId) -> Module {
        let syntax = self.syntax(file);
        let (classic, qualifiers) = (syntax.classic, syntax.qualifiers.clone());
        let imports: Vec<_> =
            syntax.imports.iter().map(|it| (it.path.clone(), it.binds_module, !it.names.is_empty())).collect();
        let rules = Rules::of(self.sources.file(file).dialect);
        if classic && !std::mem::replace(&mut self.has_library, true) {
            library::add_to(self.sources);
            self.index();
        }
        let (mut imported, mut errors) = (Vec::new(), Vec::new());
        for (path, _, has_names) in &imports {
            let pattern = path.names();
            let is_wildcard = &*path.last.name == ANY_NAME;
            let files = match (is_wildcard, has_names) {
                (true, true) => self.find_all(&pattern),
                (true, false) => Vec::new(),
                (false, _) => self.find(file, &pattern).into_iter().collect(),
            };
            if files.is_empty() && !is_wildcard {
                errors.push(self.missing(path, rules.separator));
            }
            imported.push(files);
        }
        let bound: Vec<_> = imports.iter().rev().filter(|import| import.1).map(|import| import.0.names()).collect();
        let meaning = |qualifier: Vec<Name>| Some((qualifier.clone(), self.qualified(file, &qualifier, &bound)?));
        let qualified = qualifiers.into_iter().filter_map(meaning).collect();
        Module { syntax: ast::Module::default(), rules, imported, qualified, errors }
    }

    fn qualified(&mut self, from: FileId, qualifier: &[Name], bound: &[Vec<Name>]) -> Option<FileId> {
        let [stem] = qualifier else { return self.find(from, qualifier) };
        let own = self.name_of(from);
        if own.last() == Some(stem) {
            return Some(from);
        }
        let implicit: Vec<Name> = ["whiley", "lang", ANY_NAME].map(Name::from).into();
        let imports = bound.iter().chain(self.syntax(from).classic.then_some(&implicit));
        let naming = imports.filter(|path| path.last().is_some_and(|last| last == stem || &**last == ANY_NAME));
        let mut candidates =
            naming.chain([&own]).map(|path| [&path[..path.len().saturating_sub(1)], qualifier].concat());
        candidates.find_map(|path| self.find(from, &path)).or_else(|| self.find(from, qualifier))
    }

    /// Of the modules that match, the one nearest to the importing file.
    fn find(&mut self, from: FileId, pattern: &[Name]) -> Option<FileId> {
        let mut candidates = self.by_stem.get(&**pattern.last()?)?.clone();
        let importer = &self.sources.file(from).path;
        candidates.sort_by_key(|&id| {
            let path = &self.sources.file(id).path;
            let shared = path.split('/').zip(importer.split('/')).take_while(|(a, b)| a == b).count();
            (Reverse(shared), path.matches('/').count())
        });
        candidates
            .into_iter()
            .find(|&id| matches(pattern, &self.sources.file(id).module) || matches(pattern, &self.name_of(id)))
    }

    fn find_all(&self, pattern: &[Name]) -> Vec<FileId> {
        self.sources.iter().filter(|(_, file)| matches(pattern, &file.module)).map(|(id, _)| id).collect()
    }

    fn missing(&self, path: &ast::Path, separator: &str) -> Diagnostic {
        let names = path.names();
        let message = format!("cannot find the module `{}`", names.join(separator));
        let error = Diagnostic::new(codes::UNRESOLVED_NAME, path.span(), message);
        error.with_note(format!("no {}.whiley is among the sources, dependencies and `--lib` paths", names.join("/")))
    }
}

fn matches(pattern: &[Name], name: &[impl AsRef<str>]) -> bool {
    // For each prefix of the name, whether the pattern so far matches it.
    let mut reached: Vec<bool> = (0..=name.len()).map(|length| length == 0).collect();
    for part in pattern {
        let step = |length: usize| match &**part {
            ANY_PACKAGES => reached[..=length].contains(&true),
            part => length > 0 && reached[length - 1] && (part == ANY_NAME || part == name[length - 1].as_ref()),
        };
        reached = (0..=name.len()).map(step).collect();
    }
    reached[name.len()]
}
