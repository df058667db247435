//! The report as a SARIF 2.1.0 log, for code-scanning services.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::content::{Entry, Report, Severity};
use super::manual;
use super::place::Place;
use crate::base::failure::Status;
use crate::base::paths::as_uri_path;

pub fn log(report: &Report) -> Value {
    let (findings, troubles): (Vec<&Entry>, _) = report.diagnostics.iter().partition(|entry| entry.place.is_some());
    let codes: BTreeSet<&String> = findings.iter().filter_map(|entry| entry.code.as_ref()).collect();
    let notification = |entry: &&Entry| json!({"level": entry.severity, "message": {"text": entry.paragraph()}});
    let troubled = troubles.iter().any(|entry| entry.severity == Severity::Error);
    json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {
                "name": "wy-why",
                "version": env!("CARGO_PKG_VERSION"),
                "rules": codes.iter().map(|code| rule(code)).collect::<Value>(),
            }},
            "columnKind": "unicodeCodePoints",
            "invocations": [{
                "executionSuccessful": report.status != Status::Error && !troubled,
                "exitCode": report.status.exit_code(),
                "toolExecutionNotifications": troubles.iter().map(notification).collect::<Value>(),
            }],
            "results": findings.into_iter().map(result).collect::<Value>(),
        }],
    })
}

fn rule(code: &str) -> Value {
    let Some(entry) = manual::explanation(code) else { return json!({"id": code}) };
    json!({
        "id": code,
        "shortDescription": {"text": entry.title},
        "fullDescription": {"text": entry.body.lines().next()},
        "help": {"text": entry.body, "markdown": entry.body},
    })
}

fn result(entry: &Entry) -> Value {
    let related = entry.related.iter().chain(&entry.trace).enumerate().map(|(id, remark)| {
        json!({"id": id, "physicalLocation": location(&remark.place), "message": {"text": remark.message}})
    });
    let mut result = json!({
        "level": entry.severity,
        "message": {"text": entry.paragraph()},
        "locations": entry.place.iter().map(|place| json!({"physicalLocation": location(place)})).collect::<Value>(),
        "relatedLocations": related.collect::<Value>(),
    });
    if let Some(code) = &entry.code {
        result["ruleId"] = json!(code);
    }
    if let Some(goal) = &entry.goal {
        result["partialFingerprints"] = json!({"goal/v1": goal});
    }
    result
}

fn location(place: &Place) -> Value {
    json!({
        "artifactLocation": {"uri": as_uri_path(&place.file)},
        "region": {
            "startLine": place.line,
            "startColumn": place.column,
            "endLine": place.end_line,
            "endColumn": place.end_column,
        },
    })
}
