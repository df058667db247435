//! What a command found, in a form that no longer needs the program, and the ways to print it.

mod human;
mod place;
mod sarif;
mod status;

use std::collections::BTreeMap;

use frontend::Rejection;
use frontend::diagnostic::Diagnostic;
use frontend::source::{Sources, Span};
pub use place::Place;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
pub use status::{Failure, Status};
use whyml::AssumptionKind;

use crate::cli::Format;
use crate::console::Stream;

/// The version of the JSON report. Fields are added without changing it.
const SCHEMA: u32 = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Severity {
    Error,
    Warning,
}

/// One error or warning.
#[derive(Clone, Debug, Serialize)]
pub struct Entry {
    /// Absent, like the place, when the cause is not in the Whiley source.
    pub code: Option<String>,
    pub severity: Severity,
    pub message: String,
    #[serde(flatten)]
    pub place: Option<Place>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label: Option<String>,
    pub related: Vec<Remark>,
    pub notes: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub goal: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub counterexample: Option<Counterexample>,
    /// The calls that led to a failed run, innermost first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub trace: Vec<Remark>,
}

/// A few words about a place.
#[derive(Clone, Debug, Serialize)]
pub struct Remark {
    #[serde(flatten)]
    pub place: Place,
    pub message: String,
}

#[derive(Clone, Debug, Serialize)]
pub struct Counterexample {
    /// Names and their values in Whiley syntax, in the order of declaration.
    #[serde(serialize_with = "as_object")]
    pub values: Vec<(String, String)>,
    /// Whether running `code` in `module` was seen to break a contract.
    pub confirmed: bool,
    pub module: String,
    pub code: String,
    /// The shell command that runs `code`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub command: Option<String>,
}

fn as_object<S: Serializer>(pairs: &[(String, String)], serializer: S) -> Result<S::Ok, S::Error> {
    let mut object = serializer.serialize_map(Some(pairs.len()))?;
    pairs.iter().try_for_each(|(name, value)| object.serialize_entry(name, value))?;
    object.end()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum GoalStatus {
    Proved,
    Unproved,
    /// A run has shown it false.
    Refuted,
}

#[derive(Clone, Debug, Serialize)]
pub struct Goal {
    pub id: String,
    #[serde(flatten)]
    pub place: Place,
    pub status: GoalStatus,
    pub prover: Option<String>,
    pub seconds: f64,
    pub cached: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub proof_file: Option<String>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Assumption {
    pub kind: &'static str,
    #[serde(flatten)]
    pub place: Place,
    pub message: String,
}

#[derive(Clone, Debug, Serialize)]
pub struct Report {
    schema: u32,
    pub status: Status,
    pub diagnostics: Vec<Entry>,
    pub goals: Vec<Goal>,
    pub assumptions: Vec<Assumption>,
    /// What a program that was run printed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub output: Option<String>,
    /// Paragraphs between the diagnostics and the summary, such as timings.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub details: Vec<String>,
    /// The last line.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub summary: Option<String>,
    /// The text of each file that a diagnostic points into, by path.
    #[serde(skip)]
    texts: BTreeMap<String, String>,
}

impl Report {
    pub fn new(status: Status) -> Self {
        Report {
            schema: SCHEMA,
            status,
            diagnostics: Vec::new(),
            goals: Vec::new(),
            assumptions: Vec::new(),
            output: None,
            details: Vec::new(),
            summary: None,
            texts: BTreeMap::new(),
        }
    }

    /// Keeps the worse of the present status and this one.
    pub fn worsen(&mut self, status: Status) {
        self.status = self.status.max(status);
    }

    /// Adds a diagnostic, and leaves the status to the caller.
    pub fn add(&mut self, sources: &Sources, diagnostic: &Diagnostic) -> &mut Entry {
        let related = diagnostic.related.iter().map(|related| self.remark(sources, related.span, &related.message));
        let entry = Entry {
            related: related.collect(),
            code: Some(diagnostic.code.to_string()),
            severity: if diagnostic.code.is_warning() { Severity::Warning } else { Severity::Error },
            place: Some(self.quote(sources, diagnostic.span)),
            label: diagnostic.label.clone(),
            notes: diagnostic.notes.clone(),
            ..Entry::plain(Severity::Error, diagnostic.message.clone())
        };
        self.push(entry)
    }

    /// Adds an error that is no fault of the program's, and so has a place but no code.
    pub fn add_uncoded(&mut self, sources: &Sources, span: Span, message: &str) {
        let place = Some(self.quote(sources, span));
        self.push(Entry { place, ..Entry::plain(Severity::Error, message.to_owned()) });
    }

    fn push(&mut self, entry: Entry) -> &mut Entry {
        let index = self.diagnostics.len();
        self.diagnostics.push(entry);
        &mut self.diagnostics[index]
    }

    /// A remark whose source this report can show.
    pub fn remark(&mut self, sources: &Sources, span: Span, message: &str) -> Remark {
        Remark { place: self.quote(sources, span), message: message.to_owned() }
    }

    fn quote(&mut self, sources: &Sources, span: Span) -> Place {
        let file = sources.file(span.file);
        self.texts.entry(file.path.clone()).or_insert_with(|| file.text.clone());
        Place::new(sources, span)
    }

    /// The text of the file that a diagnostic's place is in.
    pub fn text_of(&self, place: &Place) -> &str {
        self.texts.get(&place.file).map_or("", String::as_str)
    }

    /// Adds static errors.
    pub fn reject(&mut self, rejection: &Rejection) {
        self.worsen(Status::Invalid);
        for diagnostic in &rejection.diagnostics {
            self.add(&rejection.sources, diagnostic);
        }
    }

    pub fn fail(&mut self, failure: Failure) {
        self.worsen(failure.status);
        self.diagnostics.push(Entry { notes: failure.notes, ..Entry::plain(Severity::Error, failure.message) });
    }

    /// Adds a warning that has no place in the source.
    pub fn warn(&mut self, message: impl Into<String>) -> &mut Entry {
        self.push(Entry::plain(Severity::Warning, message.into()))
    }

    pub fn assume(&mut self, sources: &Sources, assumption: &whyml::Assumption) {
        let kind = match assumption.kind {
            AssumptionKind::Assume => "assume",
            AssumptionKind::Native => "native",
            AssumptionKind::Unsafe => "unsafe",
            AssumptionKind::Library => "library",
            AssumptionKind::Termination => "termination",
        };
        let place = Place::new(sources, assumption.span);
        self.assumptions.push(Assumption { kind, place, message: assumption.message.clone() });
    }

    pub fn errors(&self) -> usize {
        self.diagnostics.iter().filter(|entry| entry.severity == Severity::Error).count()
    }

    /// Prints the report on standard output, and gives its status.
    pub fn print(&self, format: Format) -> Status {
        self.print_for_people_on(Stream::Stdout, format)
    }

    /// Like [`Report::print`], but text for people goes to standard error, clear of the command's own output.
    pub fn print_to_stderr(&self, format: Format) -> Status {
        self.print_for_people_on(Stream::Stderr, format)
    }

    fn print_for_people_on(&self, stream: Stream, format: Format) -> Status {
        let json = match format {
            Format::Human => {
                stream.write(&human::render(self, stream.has_colour()));
                return self.status;
            }
            Format::Json => serde_json::to_string(self),
            Format::Sarif => serde_json::to_string(&sarif::log(self)),
        };
        Stream::Stdout.line(&json.expect("a report has only strings as keys"));
        self.status
    }
}

impl From<Failure> for Report {
    fn from(failure: Failure) -> Self {
        let mut report = Report::new(failure.status);
        report.fail(failure);
        report
    }
}

impl Entry {
    fn plain(severity: Severity, message: String) -> Self {
        Entry {
            code: None,
            severity,
            message,
            place: None,
            label: None,
            related: Vec::new(),
            notes: Vec::new(),
            goal: None,
            counterexample: None,
            trace: Vec::new(),
        }
    }

    /// All that the entry says, for a reader who is shown its place by other means.
    pub fn paragraph(&self) -> String {
        let label = self.label.iter().map(|label| format!(": {label}"));
        let footnotes = self.footnotes().into_iter().map(|(name, text)| format!("\n{name}: {text}"));
        std::iter::once(self.message.clone()).chain(label).chain(footnotes).collect()
    }

    /// The lines below the source: the counterexample, then the notes.
    fn footnotes(&self) -> Vec<(&'static str, String)> {
        let mut lines = Vec::new();
        if let Some(example) = &self.counterexample {
            let values: Vec<String> = example.values.iter().map(|(name, value)| format!("{name} = {value}")).collect();
            if !values.is_empty() {
                let heading = if example.confirmed { "counterexample" } else { "unconfirmed; the prover imagines" };
                lines.push((heading, values.join(", ")));
            }
            lines.extend(example.command.clone().map(|command| ("reproduce", command)));
        }
        lines.extend(self.notes.iter().map(|note| ("note", note.clone())));
        lines
    }
}

/// As `1 goal` or `2 goals`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
