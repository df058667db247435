//! Statements from outside any file, compiled in a module's scope.

use frontend::core::{Body, CallableId, Program, StmtKind};
use frontend::diagnostic::Diagnostic;
use frontend::interpret::Value;
use frontend::language::Appendix;
use frontend::source::{FileId, Origin, SourceFile, Sources, Span};
use frontend::types::Type;
use frontend::{Options, Rejection};

use crate::base::text::unix_lines;

const METHOD: &str = "wy_why_eval";

/// A program in which one module has gained a method whose body is the statements.
pub struct Snippet {
    pub program: Program,
    pub method: CallableId,
    pub view: View,
}

/// The files as the user knows them: the statements are a file of their own, and the module is as it was.
pub struct View {
    pub sources: Sources,
    host: FileId,
    statements: FileId,
    /// Where the module's own text ends, and where the statements start.
    seam: std::ops::Range<u32>,
}

impl Snippet {
    /// `plain` is the program without the statements. The value of a last statement that is a call is returned.
    pub fn compile(plain: &Program, host: FileId, code: &str, options: Options) -> Result<Snippet, Rejection> {
        let file = plain.sources.file(host);
        let Appendix { heading, body } = frontend::language_of(file).write_method(file, METHOD, &unix_lines(code));
        let mut sources = Sources::default();
        for (id, file) in plain.sources.iter() {
            sources.add(match id == host {
                true => SourceFile::new(
                    file.path.clone(),
                    file.module.clone(),
                    format!("{}{heading}{body}", file.text),
                    Origin::User,
                ),
                false => file.clone(),
            });
        }
        let view = |compiled: &Sources| View::new(compiled, plain.sources.file(host), host, heading.len(), &body);
        let mut program = frontend::compile(sources, Options { strict: false, ..options }).map_err(|rejection| {
            let view = view(&rejection.sources);
            let diagnostics = rejection.diagnostics.into_iter().map(|diagnostic| view.diagnostic(diagnostic)).collect();
            Rejection { sources: view.sources, diagnostics }
        })?;
        let is_ours = |id: &CallableId| program[*id].header.file == host && *program[*id].header.name == *METHOD;
        let method =
            program.callable_ids().find(is_ours).expect("a program keeps all the declarations of the user's files");
        return_last_value(&mut program, method);
        Ok(Snippet { view: view(&program.sources), program, method })
    }
}

/// What a method receives when it is run from outside, if it asks for nothing but a console or a command line.
pub fn outside_arguments(program: &Program, entry: CallableId) -> Option<Vec<Value<'_>>> {
    let callable = &program[entry];
    callable.parameters.iter().map(|&parameter| Value::from_outside(program, &callable.header[parameter].ty)).collect()
}

fn return_last_value(program: &mut Program, method: CallableId) {
    let method = &mut program.callables[method.0 as usize];
    if let Body::Block(block) = &mut method.body
        && let Some(last) = block.last_mut()
        && let StmtKind::Evaluate(call) = &last.kind
        && call.ty != Type::Void
    {
        last.kind = StmtKind::Return(Some(call.clone()));
        method.result_type = Type::Any;
    }
}

impl View {
    fn new(compiled: &Sources, module: &SourceFile, host: FileId, heading: usize, body: &str) -> View {
        let mut sources = Sources::default();
        for (id, file) in compiled.iter() {
            sources.add(if id == host { module } else { file }.clone());
        }
        let statements = sources.add(SourceFile::new("<eval>".to_owned(), Vec::new(), body.to_owned(), Origin::User));
        View { sources, host, statements, seam: module.text.len() as u32..(module.text.len() + heading) as u32 }
    }

    pub fn span(&self, span: Span) -> Span {
        if span.file != self.host || span.start < self.seam.start {
            return span;
        }
        let shift = |offset: u32| offset.saturating_sub(self.seam.end);
        Span { file: self.statements, start: shift(span.start), end: shift(span.end) }
    }

    pub fn diagnostic(&self, mut diagnostic: Diagnostic) -> Diagnostic {
        diagnostic.span = self.span(diagnostic.span);
        diagnostic.related.iter_mut().for_each(|related| related.span = self.span(related.span));
        diagnostic
    }
}
