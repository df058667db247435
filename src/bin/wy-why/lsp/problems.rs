//! A report's entries as the protocol's diagnostics.

use std::path::{Path, PathBuf};

use lsp_types::{Code, Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, Location, Message, Range};
use wy_why::absolute;
use wy_why::report::{Entry, Place, Report, Severity};

use super::{position, uri};

pub struct Problem {
    pub path: PathBuf,
    pub diagnostic: Diagnostic,
}

/// Every entry. One without a place, such as a missing dependency, stands at the start of `document`.
pub fn of(report: &Report, document: &Path) -> Vec<Problem> {
    let unplaced = report.diagnostics.iter().filter(|entry| entry.place.is_none());
    let at_start =
        |entry| Problem { path: document.to_owned(), diagnostic: diagnostic(report, entry, position::range("", 0..0)) };
    unplaced.map(at_start).chain(placed(report)).collect()
}

pub fn placed(report: &Report) -> impl Iterator<Item = Problem> {
    report.diagnostics.iter().filter_map(|entry| {
        let (path, range) = locate(report, entry.place.as_ref()?);
        Some(Problem { path, diagnostic: diagnostic(report, entry, range) })
    })
}

fn locate(report: &Report, place: &Place) -> (PathBuf, Range) {
    (absolute(Path::new(&place.file)), position::range(report.text_of(place), place.bytes.clone()))
}

fn diagnostic(report: &Report, entry: &Entry, range: Range) -> Diagnostic {
    let related = entry.related.iter().map(|remark| {
        let (path, range) = locate(report, &remark.place);
        DiagnosticRelatedInformation::new(Location::new(uri::from_path(&path), range), remark.message.clone())
    });
    let is_error = entry.severity == Severity::Error;
    Diagnostic {
        range,
        severity: Some(if is_error { DiagnosticSeverity::Error } else { DiagnosticSeverity::Warning }),
        code: entry.code.clone().map(Code::String),
        source: Some("wy-why".to_owned()),
        message: Message::String(entry.paragraph()),
        related_information: Some(related.collect()),
        ..Diagnostic::default()
    }
}
