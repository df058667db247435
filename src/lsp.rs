//! The language server: static errors as the user types, and proofs on open and save.

mod position;
mod problems;
mod symbols;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::thread::{self, JoinHandle};

use frontend::core::Program;
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use problems::Problem;
use serde_json::{Value, json};

use crate::cli::{Input, LspArgs, VerifyArgs};
use crate::project::{self, Project, Unsaved};
use crate::report::{Failure, Report, Severity, Status};
use crate::{text, uri};

enum Event {
    Message(Message),
    /// A proof of this file has ended. Its flag tells it from a later one.
    Proved(PathBuf, Arc<AtomicBool>, Report),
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
    args: &'a LspArgs,
    send: &'a dyn Fn(Message),
    events: mpsc::Sender<Event>,
    texts: Unsaved,
    documents: BTreeMap<PathBuf, Document>,
    /// Whether a text has changed since the documents were compiled.
    is_stale: bool,
    published: BTreeMap<String, Vec<Value>>,
    /// Troubles with the tools that the user has been told of.
    announced: Vec<String>,
    workers: Vec<JoinHandle<()>>,
    is_shut_down: bool,
}

pub fn serve(args: &LspArgs) -> Result<Status, Failure> {
    let (connection, io_threads) = Connection::stdio();
    handshake(&connection).map_err(|error| Failure::invalid(format!("the editor did not start a session: {error}")))?;
    let Connection { sender, receiver } = connection;
    let (events, inbox) = mpsc::channel();
    let forward = events.clone();
    thread::spawn(move || {
        receiver.iter().map(Event::Message).chain([Event::Hangup]).try_for_each(|e| forward.send(e).ok())
    });
    let mut server = Server {
        args,
        send: &|message| drop(sender.send(message)),
        events,
        texts: Unsaved::new(),
        documents: BTreeMap::new(),
        is_stale: false,
        published: BTreeMap::new(),
        announced: Vec::new(),
        workers: Vec::new(),
        is_shut_down: false,
    };
    server.work(&inbox);
    let status = server.finish();
    drop(sender);
    io_threads.join().map_err(|error| Failure::invalid(format!("the editor's messages cannot be read: {error}")))?;
    Ok(status)
}

fn handshake(connection: &Connection) -> Result<(), lsp_server::ProtocolError> {
    const WHOLE_TEXT: u8 = 1;
    let (id, _) = connection.initialize_start()?;
    let capabilities = json!({
        "textDocumentSync": {"openClose": true, "change": WHOLE_TEXT, "save": {"includeText": false}},
        "hoverProvider": true,
        "definitionProvider": true,
    });
    let about = json!({"name": "wy-why", "version": env!("CARGO_PKG_VERSION")});
    connection.initialize_finish(id, json!({"capabilities": capabilities, "serverInfo": about}))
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
                Ok(Event::Proved(path, flag, report)) => self.take_proof(&path, &flag, &report),
                Ok(Event::Hangup) | Err(_) => return,
            }
        }
    }

    /// Waits for the proofs to stop, so that no prover outlives the server.
    fn finish(mut self) -> Status {
        self.documents.values_mut().for_each(Document::cancel_proof);
        self.workers.into_iter().for_each(|worker| drop(worker.join()));
        if self.is_shut_down { Status::Ok } else { Status::Failed }
    }

    fn heed(&mut self, Notification { method, params }: Notification) {
        let uri = params["textDocument"]["uri"].as_str().unwrap_or_default();
        let Some(path) = uri::to_path(uri) else { return };
        let changed = params["contentChanges"].as_array().and_then(|changes| changes.last());
        let text = changed.unwrap_or(&params["textDocument"])["text"].as_str();
        let text = text.map(|text| text::unix_lines(text.trim_start_matches('\u{FEFF}')));
        match (&*method, text) {
            ("textDocument/didOpen", Some(text)) => {
                let document = Document { uri: uri.to_owned(), wants_proof: true, ..Document::default() };
                self.documents.insert(path.clone(), document).iter_mut().for_each(Document::cancel_proof);
                self.texts.insert(path, text);
            }
            ("textDocument/didChange", Some(text)) => {
                let Some(document) = self.documents.get_mut(&path) else { return };
                document.cancel_proof();
                document.wants_proof = false;
                document.proof_problems.clear();
                self.texts.insert(path, text);
            }
            ("textDocument/didSave", _) => {
                let saved = project::shown(&path);
                let reads_it = |program: &Program| program.sources.iter().any(|(_, file)| file.path == saved);
                for document in self.documents.values_mut() {
                    document.wants_proof |= document.program.as_ref().is_none_or(reads_it);
                }
            }
            ("textDocument/didClose", _) => {
                self.documents.remove(&path).iter_mut().for_each(Document::cancel_proof);
                self.texts.remove(&path);
            }
            _ => return,
        }
        self.is_stale = true;
    }

    fn answer(&mut self, Request { id, method, params }: Request) {
        self.catch_up();
        let path = params["textDocument"]["uri"].as_str().and_then(uri::to_path);
        let symbol = path.and_then(|path| {
            let program = self.documents.get(&path)?.program.as_ref()?;
            let shown = project::shown(&path);
            let (file, source) = program.sources.iter().find(|(_, file)| file.path == shown)?;
            Some((program, symbols::at(program, file, position::offset(source, &params["position"])?)?))
        });
        let result = match &*method {
            "textDocument/hover" => symbol.map(|(program, symbol)| symbol.hover(program)),
            "textDocument/definition" => symbol.and_then(|(program, symbol)| symbol.definition(program)),
            "shutdown" => {
                self.is_shut_down = true;
                None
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
        self.workers.retain(|worker| !worker.is_finished());
        for (path, document) in &mut self.documents {
            let input = Input { paths: vec![path.clone()], reading: self.args.reading.clone() };
            let loaded = project::load_with(&input, &self.texts);
            let mut report = loaded.as_ref().err().cloned().map_or(Report::new(Status::Ok), Report::from);
            let projects = loaded.unwrap_or_default();
            document.program = projects.first().map(|project| {
                let (program, errors) = frontend::analyse(project.sources.clone(), input.reading.options());
                for error in &errors {
                    report.add(&program.sources, error);
                }
                program
            });
            document.static_problems = problems::of(&report, path);
            if std::mem::take(&mut document.wants_proof) && report.diagnostics.is_empty() {
                document.cancel_proof();
                let cancel = document.proof.insert(Arc::default()).clone();
                let args = VerifyArgs { input, proving: self.args.proving.clone(), ..VerifyArgs::default() };
                self.workers.extend(prove(path.clone(), projects, args, cancel, self.events.clone()));
            }
        }
        self.publish();
    }

    fn take_proof(&mut self, path: &Path, flag: &Arc<AtomicBool>, report: &Report) {
        let Some(document) = self.documents.get_mut(path) else { return };
        if document.proof.take_if(|current| Arc::ptr_eq(current, flag)).is_none() {
            return;
        }
        document.proof_problems = problems::placed(report).collect();
        self.publish();
        for entry in report.diagnostics.iter().filter(|entry| entry.place.is_none()) {
            if !self.announced.contains(&entry.message) {
                self.announced.push(entry.message.clone());
                let kind = if entry.severity == Severity::Error { 1 } else { 2 };
                self.notify(
                    "window/showMessage",
                    json!({"type": kind, "message": format!("wy-why: {}", entry.paragraph())}),
                );
            }
        }
        if let Some(summary) = &report.summary {
            const LOG: u8 = 4;
            self.notify(
                "window/logMessage",
                json!({"type": LOG, "message": format!("{}: {summary}", project::shown(path))}),
            );
        }
    }

    fn publish(&mut self) {
        let open = self.documents.values().map(|document| &document.uri);
        let mut files: BTreeMap<String, Vec<Value>> =
            self.published.keys().chain(open).map(|uri| (uri.clone(), Vec::new())).collect();
        for problem in self.documents.values().flat_map(|d| d.static_problems.iter().chain(&d.proof_problems)) {
            let uri =
                self.documents.get(&problem.path).map_or_else(|| uri::from_path(&problem.path), |d| d.uri.clone());
            let list = files.entry(uri).or_default();
            if !list.contains(&problem.diagnostic) {
                list.push(problem.diagnostic.clone());
            }
        }
        for (uri, diagnostics) in &files {
            let is_open = self.documents.values().any(|document| document.uri == *uri);
            if is_open || self.published.get(uri) != Some(diagnostics) {
                self.notify("textDocument/publishDiagnostics", json!({"uri": uri, "diagnostics": diagnostics}));
            }
        }
        self.published = files;
    }

    fn notify(&self, method: &str, params: Value) {
        (self.send)(Notification::new(method.to_owned(), params).into());
    }
}

fn prove(
    path: PathBuf,
    projects: Vec<Project>,
    args: VerifyArgs,
    cancel: Arc<AtomicBool>,
    events: mpsc::Sender<Event>,
) -> Option<JoinHandle<()>> {
    let work = move || {
        let report = crate::verify::verify_projects(projects, &args, &cancel).unwrap_or_else(Report::from);
        drop(events.send(Event::Proved(path, cancel, report)));
    };
    crate::spawn_worker(work).ok()
}
