//! The conversation with the editor.
//!
//! Of what the editor sends, only the fields that are needed are read, so that a client which leaves out another is
//! still served.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::thread;

use frontend::core::Program;
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::{
    DefinitionProvider, Diagnostic, HoverProvider, InitializeResult, LogMessageNotification, LogMessageParams,
    LspNotificationMethod as Told, LspRequestMethod as Asked, MessageType, Position, PublishDiagnosticsNotification,
    PublishDiagnosticsParams, Save, SaveOptions, ServerCapabilities, ServerInfo, ShowMessageNotification,
    ShowMessageParams, TextDocumentSync, TextDocumentSyncKind, TextDocumentSyncOptions, Uri,
};
use serde::Deserialize;
use serde_json::{Value, json};
use wy_why::load::{Unsaved, load_with};
use wy_why::report::Severity;
use wy_why::{Failure, Proving, Reading, Report, Settings, Status, shown};

use super::problems::{self, Problem};
use super::proofs::{Order, Proofs, Proved};
use super::{position, symbols, uri};

enum Event {
    Message(Message),
    Proved(Proved),
    Hangup,
}

/// A file that is open in the editor.
#[derive(Default)]
struct Document {
    /// As the editor spells it.
    uri: String,
    /// As much of the present text as can be understood.
    program: Option<Program>,
    static_problems: Vec<Problem>,
    proof_problems: Vec<Problem>,
    wants_proof: bool,
    /// Cancels the proof under way.
    proof: Option<Arc<AtomicBool>>,
}

impl Document {
    fn cancel_proof(&mut self) {
        self.proof.take().inspect(|cancel| cancel.store(true, Ordering::Relaxed));
    }
}

struct Server<'a> {
    /// For every document, but for the paths.
    settings: Settings,
    send: &'a dyn Fn(Message),
    texts: Unsaved,
    documents: BTreeMap<PathBuf, Document>,
    /// Whether a text has changed since the documents were compiled.
    is_stale: bool,
    published: BTreeMap<String, Vec<Diagnostic>>,
    /// Troubles with the tools that the user has been told of.
    announced: Vec<String>,
    proofs: Proofs,
    is_shut_down: bool,
}

pub fn serve(reading: Reading, proving: Proving) -> Result<Status, Failure> {
    let mut settings = Settings::default();
    (settings.input.reading, settings.proving) = (reading, proving);
    let (connection, io_threads) = Connection::stdio();
    handshake(&connection).map_err(|error| Failure::invalid(format!("the editor did not start a session: {error}")))?;
    let Connection { sender, receiver } = connection;
    let (events, inbox) = mpsc::channel();
    let forward = events.clone();
    thread::spawn(move || {
        receiver.iter().map(Event::Message).chain([Event::Hangup]).try_for_each(|e| forward.send(e).ok())
    });
    let mut server = Server {
        settings,
        send: &|message| drop(sender.send(message)),
        texts: Unsaved::new(),
        documents: BTreeMap::new(),
        is_stale: false,
        published: BTreeMap::new(),
        announced: Vec::new(),
        proofs: Proofs::new(move |proved| drop(events.send(Event::Proved(proved)))),
        is_shut_down: false,
    };
    server.work(&inbox);
    let status = server.finish();
    drop(sender);
    io_threads.join().map_err(|error| Failure::invalid(format!("the editor's messages cannot be read: {error}")))?;
    Ok(status)
}

fn handshake(connection: &Connection) -> Result<(), lsp_server::ProtocolError> {
    let (id, _) = connection.initialize_start()?;
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::Full),
        save: Some(Save::SaveOptions(SaveOptions::new(Some(false)))),
        ..TextDocumentSyncOptions::default()
    };
    let capabilities = ServerCapabilities {
        text_document_sync: Some(TextDocumentSync::Options(sync)),
        hover_provider: Some(HoverProvider::Bool(true)),
        definition_provider: Some(DefinitionProvider::Bool(true)),
        ..ServerCapabilities::default()
    };
    let about = ServerInfo::new("wy-why".to_owned(), Some(env!("CARGO_PKG_VERSION").to_owned()));
    connection.initialize_finish(id, json!(InitializeResult::new(capabilities, Some(about))))
}

/// The document that a message is about, as the editor spells it and as a path.
fn document_in(params: &Value) -> Option<(String, PathBuf)> {
    let uri = Uri::deserialize(&params["textDocument"]["uri"]).ok()?;
    uri::to_path(&uri).map(|path| (uri.0, path))
}

impl Server<'_> {
    /// Compiles only when no message waits, so that fast typing costs one compilation.
    fn work(&mut self, inbox: &mpsc::Receiver<Event>) {
        loop {
            let event = inbox.try_recv().or_else(|_| {
                self.catch_up();
                inbox.recv()
            });
            match event {
                Ok(Event::Message(Message::Request(request))) => self.answer(request),
                Ok(Event::Message(Message::Notification(notification))) => self.heed(notification),
                Ok(Event::Message(Message::Response(_))) => {}
                Ok(Event::Proved(proved)) => self.take_proof(proved),
                Ok(Event::Hangup) | Err(_) => return,
            }
        }
    }

    /// Waits for the proofs to stop, so that no prover outlives the server.
    fn finish(mut self) -> Status {
        self.documents.values_mut().for_each(Document::cancel_proof);
        self.proofs.join();
        if self.is_shut_down { Status::Ok } else { Status::Failed }
    }

    fn heed(&mut self, Notification { method, params }: Notification) {
        let Some((uri, path)) = document_in(&params) else { return };
        let changed = params["contentChanges"].as_array().and_then(|changes| changes.last());
        let text = changed.unwrap_or(&params["textDocument"])["text"].as_str();
        match (Told::from(&*method), text.map(str::to_owned)) {
            (Told::TextDocumentDidOpen, Some(text)) => {
                let document = Document { uri, wants_proof: true, ..Document::default() };
                self.documents.insert(path.clone(), document).iter_mut().for_each(Document::cancel_proof);
                self.texts.insert(path, text);
            }
            (Told::TextDocumentDidChange, Some(text)) => {
                let Some(document) = self.documents.get_mut(&path) else { return };
                document.cancel_proof();
                document.wants_proof = false;
                document.proof_problems.clear();
                self.texts.insert(path, text);
            }
            (Told::TextDocumentDidSave, _) => {
                let saved = shown(&path);
                let reads_it = |program: &Program| program.sources.iter().any(|(_, file)| file.path == saved);
                for document in self.documents.values_mut() {
                    document.wants_proof |= document.program.as_ref().is_none_or(reads_it);
                }
            }
            (Told::TextDocumentDidClose, _) => {
                self.documents.remove(&path).iter_mut().for_each(Document::cancel_proof);
                self.texts.remove(&path);
            }
            _ => return,
        }
        self.is_stale = true;
    }

    fn answer(&mut self, Request { id, method, params }: Request) {
        self.catch_up();
        let symbol = document_in(&params).and_then(|(_, path)| {
            let program = self.documents.get(&path)?.program.as_ref()?;
            let shown = shown(&path);
            let (file, source) = program.sources.iter().find(|(_, file)| file.path == shown)?;
            let offset = position::offset(source, Position::deserialize(&params["position"]).ok()?)?;
            Some((program, symbols::at(program, file, offset)?))
        });
        let result = match Asked::from(&*method) {
            Asked::TextDocumentHover => json!(symbol.map(|(program, symbol)| symbol.hover(program))),
            Asked::TextDocumentDefinition => json!(symbol.and_then(|(program, symbol)| symbol.definition(program))),
            Asked::Shutdown => {
                self.is_shut_down = true;
                Value::Null
            }
            _ => {
                let refusal = Response::new_err(id, ErrorCode::MethodNotFound as i32, format!("no method {method}"));
                return (self.send)(refusal.into());
            }
        };
        (self.send)(Response::new_ok(id, result).into());
    }

    /// Compiles every document, since an edit to one may break another, and starts the proofs that are wanted.
    fn catch_up(&mut self) {
        if !std::mem::take(&mut self.is_stale) {
            return;
        }
        for (path, document) in &mut self.documents {
            let mut settings = self.settings.clone();
            settings.input.paths = vec![path.clone()];
            let loaded = load_with(&settings.input, &self.texts);
            let mut report = loaded.as_ref().err().cloned().map_or(Report::new(Status::Ok), Report::from);
            let projects = loaded.unwrap_or_default();
            document.program = projects.first().map(|project| {
                let program;
                (program, report) = wy_why::analyse(project, &settings.input.reading);
                program
            });
            document.static_problems = problems::of(&report, path);
            if std::mem::take(&mut document.wants_proof) && report.diagnostics.is_empty() {
                document.cancel_proof();
                let flag = document.proof.insert(Arc::default()).clone();
                self.proofs.order(Order { path: path.clone(), projects, settings, flag });
            }
        }
        self.publish();
    }

    fn take_proof(&mut self, Proved { path, flag, outcome }: Proved) {
        self.proofs.note_end();
        let Some(document) = self.documents.get_mut(&path) else { return };
        if document.proof.take_if(|current| Arc::ptr_eq(current, &flag)).is_none() {
            return;
        }
        // A proof that broke off must not look like one that found nothing.
        let broke_off = outcome.as_ref().is_err_and(|failure| !failure.lacks_tool);
        let report = outcome.unwrap_or_else(Report::from);
        document.proof_problems =
            if broke_off { problems::of(&report, &path) } else { problems::placed(&report).collect() };
        self.publish();
        for entry in report.diagnostics.iter().filter(|entry| entry.place.is_none()) {
            if !self.announced.contains(&entry.message) {
                self.announced.push(entry.message.clone());
                let kind = if entry.severity == Severity::Error { MessageType::Error } else { MessageType::Warning };
                self.notify::<ShowMessageNotification>(ShowMessageParams::new(
                    kind,
                    format!("wy-why: {}", entry.paragraph()),
                ));
            }
        }
        if let Some(summary) = &report.summary {
            let message = format!("{}: {summary}", shown(&path));
            self.notify::<LogMessageNotification>(LogMessageParams::new(MessageType::Log, message));
        }
    }

    fn publish(&mut self) {
        let open = self.documents.values().map(|document| &document.uri);
        let mut files: BTreeMap<String, Vec<Diagnostic>> =
            self.published.keys().chain(open).map(|uri| (uri.clone(), Vec::new())).collect();
        for problem in self.documents.values().flat_map(|d| d.static_problems.iter().chain(&d.proof_problems)) {
            let uri =
                self.documents.get(&problem.path).map_or_else(|| uri::from_path(&problem.path).0, |d| d.uri.clone());
            let list = files.entry(uri).or_default();
            if !list.contains(&problem.diagnostic) {
                list.push(problem.diagnostic.clone());
            }
        }
        for (uri, diagnostics) in &files {
            let is_open = self.documents.values().any(|document| document.uri == *uri);
            if is_open || self.published.get(uri) != Some(diagnostics) {
                let params = PublishDiagnosticsParams::new(uri.clone().into(), None, diagnostics.clone());
                self.notify::<PublishDiagnosticsNotification>(params);
            }
        }
        self.published = files;
    }

    fn notify<N: lsp_types::Notification>(&self, params: N::Params) {
        (self.send)(Notification::new(N::METHOD.to_string(), params).into());
    }
}
