//! The report as data.

use std::collections::BTreeMap;

use frontend::Rejection;
use frontend::diagnostic::Diagnostic;
use frontend::source::{Sources, Span};
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use whyml::AssumptionKind;

use super::place::Place;
use crate::base::failure::{Failure, Status};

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
#[non_exhaustive]
pub struct Entry {
    /// Absent, like the place, when the cause is not in the source.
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
#[non_exhaustive]
pub struct Remark {
    #[serde(flatten)]
    pub place: Place,
    pub message: String,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Counterexample {
    /// Names and their values in the program's language, in the order of declaration.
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
#[non_exhaustive]
pub enum GoalStatus {
    Proved,
    Unproved,
    /// A run has shown it false.
    Refuted,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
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
#[non_exhaustive]
pub struct Assumption {
    pub kind: &'static str,
    #[serde(flatten)]
    pub place: Place,
    pub message: String,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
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
    pub(crate) fn worsen(&mut self, status: Status) {
        self.status = self.status.max(status);
    }

    /// Adds a diagnostic, and leaves the status to the caller.
    pub(crate) fn add(&mut self, sources: &Sources, diagnostic: &Diagnostic) -> &mut Entry {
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
    pub(crate) fn add_uncoded(&mut self, sources: &Sources, span: Span, message: &str) {
        let place = Some(self.quote(sources, span));
        self.push(Entry { place, ..Entry::plain(Severity::Error, message.to_owned()) });
    }

    fn push(&mut self, entry: Entry) -> &mut Entry {
        let index = self.diagnostics.len();
        self.diagnostics.push(entry);
        &mut self.diagnostics[index]
    }

    /// A remark whose source this report can show.
    pub(crate) fn remark(&mut self, sources: &Sources, span: Span, message: &str) -> Remark {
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
    pub(crate) fn reject(&mut self, rejection: &Rejection) {
        self.worsen(Status::Invalid);
        for diagnostic in &rejection.diagnostics {
            self.add(&rejection.sources, diagnostic);
        }
    }

    /// Adds the constructs that the translation turned down.
    pub(crate) fn add_untranslatable(&mut self, sources: &Sources, diagnostics: &[Diagnostic]) {
        self.worsen(Status::Error);
        diagnostics.iter().for_each(|diagnostic| _ = self.add(sources, diagnostic));
    }

    pub(crate) fn fail(&mut self, failure: Failure) {
        self.worsen(failure.status);
        self.diagnostics.push(Entry { notes: failure.notes, ..Entry::plain(Severity::Error, failure.message) });
    }

    /// Adds a warning that has no place in the source.
    pub(crate) fn warn(&mut self, message: impl Into<String>) -> &mut Entry {
        self.push(Entry::plain(Severity::Warning, message.into()))
    }

    pub(crate) fn assume(&mut self, sources: &Sources, assumption: &whyml::Assumption) {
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
    pub(super) fn footnotes(&self) -> Vec<(&'static str, String)> {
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
