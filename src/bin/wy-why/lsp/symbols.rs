//! What the name under the cursor stands for.

use std::path::Path;

use frontend::core::{Callable, Expr, ExprKind, Header, LocalId, Node, PlaceKind, Program, Static, StaticId, TypeDecl};
use frontend::source::{FileId, Span};
use frontend::types::Type;
use lsp_types::{Contents, Hover, Location, MarkupContent, MarkupKind, Range};
use wy_why::absolute;

use super::{position, uri};

pub struct Symbol<'p> {
    /// The name where the cursor is.
    word: Span,
    meaning: Meaning<'p>,
}

enum Meaning<'p> {
    /// With the type that it has at this place.
    Local(&'p Header, LocalId, &'p Type),
    Field(&'p Type),
    Callable(&'p Callable),
    Static(&'p Static),
    Type(&'p TypeDecl),
    Module(FileId),
}

pub fn at(program: &Program, file: FileId, offset: u32) -> Option<Symbol<'_>> {
    let text = &program.sources.file(file).text;
    let is_letter = |c: char| c.is_alphanumeric() || c == '_';
    let (before, after) = text.split_at_checked(offset as usize)?;
    let start = before.trim_end_matches(is_letter).len();
    let word = Span { file, start: start as u32, end: (text.len() - after.trim_start_matches(is_letter).len()) as u32 };
    let name = Some(program.sources.text(word)).filter(|name| !name.is_empty())?;
    let qualifier = text[..start].strip_suffix("::").or(text[..start].strip_suffix('.'));
    let qualifier = qualifier.and_then(|text| text.rsplit(|c| !is_letter(c)).next());
    let meaning = in_code(program, word, name).or_else(|| by_name(program, word, name, qualifier))?;
    Some(Symbol { word, meaning })
}

/// The narrowest use or declaration of a variable, or call, that covers the word.
fn in_code<'p>(program: &'p Program, word: Span, name: &str) -> Option<Meaning<'p>> {
    let types = program.types.iter().map(|decl| (&decl.header, decl.invariants.iter().map(Node::Expr).collect()));
    let statics = program.statics.iter().map(|decl| (&decl.header, decl.initialiser.iter().map(Node::Expr).collect()));
    let callables = program
        .callables
        .iter()
        .map(|decl| (&decl.header, decl.clauses().map(Node::Expr).chain(decl.body.nodes()).collect()));
    let declarations =
        types.chain(statics).chain(callables).filter(|(header, _): &(_, Vec<Node>)| header.file == word.file);
    let covers = |span: Span| span.start <= word.start && word.end <= span.end;
    let mut found: Vec<(Span, Meaning)> = Vec::new();
    for (header, roots) in declarations {
        for root in roots {
            root.walk(&mut |node| {
                found.extend(meaning_of(program, header, node, name).filter(|(span, _)| covers(*span)))
            });
        }
        let declared =
            (0..).map(LocalId).zip(&header.locals).filter(|(_, local)| *local.name == *name && covers(local.span));
        found.extend(declared.map(|(id, local)| (local.span, Meaning::Local(header, id, &local.ty))));
    }
    found.into_iter().min_by_key(|(span, _)| span.end - span.start).map(|(_, meaning)| meaning)
}

fn meaning_of<'p>(program: &'p Program, header: &'p Header, node: Node<'p>, name: &str) -> Option<(Span, Meaning<'p>)> {
    let local = |id: LocalId, ty| (&header[id].name, Meaning::Local(header, id, ty));
    let global = |id: StaticId| (&program[id].header.name, Meaning::Static(&program[id]));
    let (span, (own_name, meaning)) = match node {
        Node::Expr(Expr { kind, ty, span }) => match kind {
            ExprKind::Local(id) => (span, local(*id, ty)),
            ExprKind::Static(id) => (span, global(*id)),
            ExprKind::Field(_, field) => (span, (field, Meaning::Field(ty))),
            ExprKind::Call { callee, .. } | ExprKind::CallableRef { callee, .. } => {
                (span, (&program[*callee].header.name, Meaning::Callable(&program[*callee])))
            }
            _ => return None,
        },
        Node::Place(place) => match &place.kind {
            PlaceKind::Local(id) => (&place.span, local(*id, &place.ty)),
            PlaceKind::Static(id) => (&place.span, global(*id)),
            PlaceKind::Field(_, field) => (&place.span, (field, Meaning::Field(&place.ty))),
            _ => return None,
        },
        Node::Stmt(_) => return None,
    };
    (**own_name == *name).then_some((*span, meaning))
}

/// For names that leave no node in the core program: those of types, in imports, and of declarations themselves.
fn by_name<'p>(program: &'p Program, word: Span, name: &str, qualifier: Option<&str>) -> Option<Meaning<'p>> {
    let types = program.types.iter().map(|decl| (&decl.header, Meaning::Type(decl)));
    let statics = program.statics.iter().map(|decl| (&decl.header, Meaning::Static(decl)));
    let callables = program.callables.iter().map(|decl| (&decl.header, Meaning::Callable(decl)));
    let module = |file: FileId| program.sources.file(file).module.last().map(String::as_str);
    let named = types.chain(statics).chain(callables).filter(|(header, _)| *header.name == *name);
    let rank = |header: &Header| (header.span != word, module(header.file) != qualifier, header.file != word.file);
    let declaration = named.min_by_key(|(header, _)| rank(header)).map(|(_, meaning)| meaning);
    declaration
        .or_else(|| program.sources.iter().find(|(id, _)| module(*id) == Some(name)).map(|(id, _)| Meaning::Module(id)))
}

impl Symbol<'_> {
    pub fn hover(&self, program: &Program) -> Hover {
        let name = program.sources.text(self.word);
        let language = frontend::language_of(program.sources.file(self.word.file));
        let show = |ty: &Type| language.write_type(program, self.word.file, ty);
        let text = match self.meaning {
            Meaning::Local(header, id, ty) if *ty != header[id].ty => {
                format!("{} {name} // declared as {}", show(ty), show(&header[id].ty))
            }
            Meaning::Local(_, _, ty) | Meaning::Field(ty) => format!("{} {name}", show(ty)),
            Meaning::Static(decl) => format!("{}{} {name}", if decl.is_final { "final " } else { "" }, show(&decl.ty)),
            Meaning::Callable(decl) => {
                let signature = decl.parameters.iter().chain(&decl.results).map(|&local| decl.header[local].span);
                heading(program, &decl.header, signature.chain(decl.clauses().map(|clause| clause.span)))
            }
            Meaning::Type(decl) => whole_declaration(program, &decl.header),
            Meaning::Module(file) => format!("import {}", program.sources.file(file).module.join("::")),
        };
        let contents = MarkupContent::new(MarkupKind::Markdown, format!("```{}\n{text}\n```", language.extension()));
        Hover::new(Contents::MarkupContent(contents), Some(range(program, self.word)))
    }

    /// Nothing for a module that is built in or lies in a zip: an editor could not open it.
    pub fn definition(&self, program: &Program) -> Option<Location> {
        let span = match self.meaning {
            Meaning::Local(header, id, _) => header[id].span,
            Meaning::Field(_) => return None,
            Meaning::Callable(Callable { header, .. })
            | Meaning::Static(Static { header, .. })
            | Meaning::Type(TypeDecl { header, .. }) => header.span,
            Meaning::Module(file) => Span { file, start: 0, end: 0 },
        };
        let path = absolute(Path::new(&program.sources.file(span.file).path));
        (span.file == self.word.file || path.is_file())
            .then(|| Location::new(uri::from_path(&path), range(program, span)))
    }
}

fn range(program: &Program, span: Span) -> Range {
    position::range(&program.sources.file(span.file).text, span.start as usize..span.end as usize)
}

/// The source from the start of a declaration's line.
fn source_from<'p>(program: &'p Program, header: &Header) -> (&'p str, usize) {
    let text = &program.sources.file(header.file).text;
    let start = text[..header.span.start as usize].rfind('\n').map_or(0, |offset| offset + 1);
    (&text[start..], start)
}

/// The lines of a declaration up to the last of these parts, as the user wrote them.
fn heading(program: &Program, header: &Header, parts: impl Iterator<Item = Span>) -> String {
    let (text, start) = source_from(program, header);
    let last = parts.map(|span| span.end).fold(header.span.end, u32::max) as usize - start;
    let end = text[last..].find('\n').map_or(text.len(), |offset| last + offset);
    text[..end].trim_end().trim_end_matches(':').to_owned()
}

fn whole_declaration(program: &Program, header: &Header) -> String {
    let mut lines = source_from(program, header).0.lines();
    let goes_on = |line: &&str| line.starts_with([' ', '\t', '}', '|']) || line.starts_with("where");
    lines.next().into_iter().chain(lines.take_while(goes_on)).collect::<Vec<_>>().join("\n")
}
