//! The report as text for people.

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};

use super::content::{Entry, Report, Severity};
use super::place::Place;

pub fn render(report: &Report, colour: bool) -> String {
    let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
    let entries = report.diagnostics.iter().map(|entry| renderer.render(&[group(report, entry)]));
    let paragraphs: Vec<String> = entries.chain(report.details.clone()).chain(report.summary.clone()).collect();
    let lines: Vec<String> = paragraphs.iter().map(|paragraph| format!("{}\n", paragraph.trim_end())).collect();
    lines.join("\n")
}

fn group<'a>(report: &'a Report, entry: &'a Entry) -> Group<'a> {
    let level = match entry.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
    };
    let mut title = level.primary_title(&entry.message);
    if let Some(code) = &entry.code {
        title = title.id(code);
    }
    let trace = entry.trace.iter().map(|call| ("in", format!("{} at {}", call.message, call.place)));
    let footnotes = trace.chain(entry.footnotes()).map(|(name, text)| Level::NOTE.with_name(name).message(text));
    Group::with_title(title).elements(snippets(report, entry)).elements(footnotes)
}

struct Mark<'a> {
    kind: AnnotationKind,
    place: &'a Place,
    label: Option<&'a str>,
}

/// One snippet for each file that the entry points into, its own first.
fn snippets<'a>(report: &'a Report, entry: &'a Entry) -> Vec<Snippet<'a, Annotation<'a>>> {
    let label = entry.label.as_deref();
    let primary = entry.place.iter().map(|place| Mark { kind: AnnotationKind::Primary, place, label });
    let related = entry.related.iter().map(|remark| Mark {
        kind: AnnotationKind::Context,
        place: &remark.place,
        label: Some(&remark.message),
    });
    let mut files: Vec<Vec<Mark>> = Vec::new();
    for mark in primary.chain(related) {
        match files.iter_mut().find(|marks| marks[0].place.file == mark.place.file) {
            Some(marks) => marks.push(mark),
            None => files.push(vec![mark]),
        }
    }
    files.iter().filter_map(|marks| snippet(report.text_of(marks[0].place), marks)).collect()
}

/// Cuts out the marked lines first, so that the cost of an error does not grow with its file.
fn snippet<'a>(text: &'a str, marks: &[Mark<'a>]) -> Option<Snippet<'a, Annotation<'a>>> {
    let first = marks.iter().map(|mark| mark.place).min_by_key(|place| place.bytes.start)?;
    let last = marks.iter().map(|mark| mark.place.bytes.end).max()?;
    let start = text.get(..first.bytes.start)?.rfind('\n').map_or(0, |offset| offset + 1);
    let end = text.get(last..)?.find('\n').map_or(text.len(), |offset| last + offset);
    let annotations = marks
        .iter()
        .map(|Mark { kind, place, label }| kind.span(place.bytes.start - start..place.bytes.end - start).label(*label));
    Some(Snippet::source(&text[start..end]).line_start(first.line as usize).path(&first.file).annotations(annotations))
}
