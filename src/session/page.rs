//! `report.html`: one page that needs no other file and no script.

use std::collections::BTreeMap;

use frontend::source::{Origin, SourceFile};

use super::markup::escaped;
use crate::report::{Goal, GoalStatus, Report, Status, count};
use crate::verify::Examined;

const STYLE: &str = include_str!("page.css");

pub fn render(programs: &[Examined], report: &Report) -> String {
    let files = programs.iter().flat_map(|examined| examined.program.sources.iter().map(|(_, file)| file));
    let marks = Marks::new(report);
    let listings: String = files.filter(|file| file.origin == Origin::User).map(|file| marks.listing(file)).collect();
    let (class, title) =
        if report.status == Status::Verified { ("proved", "Verified") } else { ("unproved", "Not verified") };
    let summary = report.summary.as_deref().and_then(|line| line.split_once(": ")).map_or("", |(_, facts)| facts);
    let unproved = report.goals.iter().filter(|goal| goal.status != GoalStatus::Proved).count();
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}: wy-why report</title>
<style>
{STYLE}</style>
</head>
<body>
<h1 class="{class}">{title}</h1>
<p>{summary}</p>
<h2>Provers</h2>
{chart}
<h2>Assumptions</h2>
{assumptions}
<h2>Source</h2>
<input type="checkbox" id="filter"> <label for="filter">Show only unproved goals ({unproved})</label>
<main>
{listings}</main>
</body>
</html>
"#,
        summary = escaped(summary),
        chart = chart(&report.goals),
        assumptions = assumptions(report),
    )
}

fn chart(goals: &[Goal]) -> String {
    let mut rows: BTreeMap<&str, (usize, f64)> = BTreeMap::new();
    for goal in goals {
        let (number, seconds) = rows.entry(goal.prover.as_deref().unwrap_or("unproved")).or_default();
        (*number, *seconds) = (*number + 1, *seconds + goal.seconds);
    }
    let most = rows.values().map(|(number, _)| *number).max().unwrap_or(1) as f64;
    let longest = rows.values().map(|(_, seconds)| *seconds).fold(f64::MIN_POSITIVE, f64::max);
    let bar = |share: f64, text: String| format!(r#"<td><i style="width:{:.0}%"></i> {text}</td>"#, share * 65.0);
    let rows = rows.iter().map(|(prover, &(number, seconds))| {
        let class = if *prover == "unproved" { "unproved" } else { "proved" };
        let bars = bar(number as f64 / most, number.to_string()) + &bar(seconds / longest, format!("{seconds:.2} s"));
        format!("<tr class=\"{class}\"><th>{}</th>{bars}</tr>\n", escaped(prover))
    });
    format!(
        "<table class=\"chart\">\n<tr><th></th><th>Goals</th><th>Time</th></tr>\n{}</table>",
        rows.collect::<String>()
    )
}

fn assumptions(report: &Report) -> String {
    let items = report.assumptions.iter().map(|assumption| {
        let [place, message] = [&assumption.place.to_string(), &assumption.message].map(|text| escaped(text));
        format!("<li><b>{}</b> at <code>{place}</code>: {message}</li>\n", assumption.kind)
    });
    match report.assumptions.len() {
        0 => "<p>None.</p>".to_owned(),
        number => format!(
            "<p>The proofs rest on {}.</p>\n<ul>\n{}</ul>",
            count(number, "assumption"),
            items.collect::<String>()
        ),
    }
}

/// What stands beside and below one line of source.
#[derive(Default)]
struct Line {
    badges: String,
    messages: String,
    is_unproved: bool,
}

struct Marks<'a>(BTreeMap<(&'a str, u32), Line>);

impl<'a> Marks<'a> {
    fn new(report: &'a Report) -> Self {
        let mut lines: BTreeMap<(&str, u32), Line> = BTreeMap::new();
        for goal in &report.goals {
            let line = lines.entry((&goal.place.file, goal.place.line)).or_default();
            line.badges += &badge(goal);
            line.is_unproved |= goal.status != GoalStatus::Proved;
        }
        for (entry, place) in report.diagnostics.iter().filter_map(|entry| Some((entry, entry.place.as_ref()?))) {
            let line = lines.entry((&place.file, place.line)).or_default();
            let code = entry.code.as_deref().unwrap_or_default();
            line.messages += &format!("<div class=\"message\"><b>{code}</b> {}</div>", escaped(&entry.paragraph()));
        }
        Marks(lines)
    }

    fn listing(&self, file: &SourceFile) -> String {
        let (plain, mut rows, mut has_unproved) = (Line::default(), String::new(), false);
        let class = |is_unproved: bool| if is_unproved { "open" } else { "settled" };
        for (text, number) in file.text.lines().zip(1..) {
            let Line { badges, messages, is_unproved } = self.0.get(&(&*file.path, number)).unwrap_or(&plain);
            has_unproved |= is_unproved;
            let (class, text) = (class(*is_unproved), escaped(text));
            rows += &format!(
                "<tr class=\"{class}\"><th>{number}</th><td><code>{text}</code>{messages}</td><td>{badges}</td></tr>\n"
            );
        }
        let (class, name) = (class(has_unproved), escaped(&file.path));
        format!("<section class=\"{class}\">\n<h3>{name}</h3>\n<table class=\"source\">\n{rows}</table>\n</section>\n")
    }
}

fn badge(goal: &Goal) -> String {
    let (class, sign, how) = match (goal.status, &goal.prover) {
        (GoalStatus::Proved, Some(prover)) => ("proved settled", "✓", format!("proved by {prover}")),
        (GoalStatus::Refuted, _) => ("unproved", "✗", "refuted by a run".to_owned()),
        _ => ("unproved", "?", "unproved".to_owned()),
    };
    let title = escaped(&format!("{}: {how}, {:.3} s", goal.id, goal.seconds));
    let name = escaped(goal.id.rsplit('/').next().unwrap_or_default());
    format!("<span class=\"badge {class}\" title=\"{title}\">{sign} {name}</span> ")
}
