//! A report's entries as the protocol's diagnostics.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::position;
use crate::project::absolute;
use crate::report::{Entry, Place, Report, Severity};
use crate::uri;

pub struct Problem {
    pub path: PathBuf,
    pub diagnostic: Value,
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

fn locate(report: &Report, place: &Place) -> (PathBuf, Value) {
    (absolute(Path::new(&place.file)), position::range(report.text_of(place), place.bytes.clone()))
}

fn diagnostic(report: &Report, entry: &Entry, range: Value) -> Value {
    let related = entry.related.iter().map(|remark| {
        let (path, range) = locate(report, &remark.place);
        json!({"location": {"uri": uri::from_path(&path), "range": range}, "message": remark.message})
    });
    let mut diagnostic = json!({
        "range": range,
        "severity": if entry.severity == Severity::Error { 1 } else { 2 },
        "source": "wy-why",
        "message": entry.paragraph(),
        "relatedInformation": related.collect::<Value>(),
    });
    if let Some(code) = &entry.code {
        diagnostic["code"] = json!(code);
    }
    diagnostic
}
