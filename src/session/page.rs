//! `report.html`: one page that needs no other file and no script.

use std::collections::BTreeMap;

use frontend::source::{Origin, SourceFile};
use maud::{DOCTYPE, Markup, PreEscaped, html};

use crate::base::failure::Status;
use crate::base::text::count;
use crate::report::content::{Entry, Goal, GoalStatus, Report};
use crate::verify::examine::Examined;

const STYLE: &str = include_str!("page.css");

pub fn render(programs: &[Examined], report: &Report) -> Markup {
    let files = programs.iter().flat_map(|examined| examined.program.sources.iter().map(|(_, file)| file));
    let marks = Marks::new(report);
    let (class, title) =
        if report.status == Status::Verified { ("proved", "Verified") } else { ("unproved", "Not verified") };
    let summary = report.summary.as_deref().and_then(|line| line.split_once(": ")).map_or("", |(_, facts)| facts);
    let unproved = report.goals.iter().filter(|goal| goal.status != GoalStatus::Proved).count();
    html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) ": wy-why report" }
                style { (PreEscaped(STYLE)) }
            }
            body {
                h1 class=(class) { (title) }
                p { (summary) }
                h2 { "Provers" }
                (chart(&report.goals))
                h2 { "Assumptions" }
                (assumptions(report))
                h2 { "Source" }
                input type="checkbox" id="filter";
                " "
                label for="filter" { "Show only unproved goals (" (unproved) ")" }
                main {
                    @for file in files.filter(|file| file.origin == Origin::User) { (marks.listing(file)) }
                }
            }
        }
    }
}

fn chart(goals: &[Goal]) -> Markup {
    let mut rows: BTreeMap<&str, (usize, f64)> = BTreeMap::new();
    for goal in goals {
        let (number, seconds) = rows.entry(goal.prover.as_deref().unwrap_or("unproved")).or_default();
        (*number, *seconds) = (*number + 1, *seconds + goal.seconds);
    }
    let most = rows.values().map(|(number, _)| *number).max().unwrap_or(1) as f64;
    let longest = rows.values().map(|(_, seconds)| *seconds).fold(f64::MIN_POSITIVE, f64::max);
    let bar = |share: f64, text: String| html! { td { i style=(format!("width:{:.0}%", share * 65.0)) {} " " (text) } };
    html! {
        table class="chart" {
            tr { th {} th { "Goals" } th { "Time" } }
            @for (prover, (number, seconds)) in rows {
                tr class=(if prover == "unproved" { "unproved" } else { "proved" }) {
                    th { (prover) }
                    (bar(number as f64 / most, number.to_string()))
                    (bar(seconds / longest, format!("{seconds:.2} s")))
                }
            }
        }
    }
}

fn assumptions(report: &Report) -> Markup {
    html! {
        @if report.assumptions.is_empty() {
            p { "None." }
        } @else {
            p { "The proofs rest on " (count(report.assumptions.len(), "assumption")) "." }
            ul {
                @for it in &report.assumptions {
                    li { b { (it.kind) } " at " code { (it.place) } ": " (it.message) }
                }
            }
        }
    }
}

/// What stands beside and below one line of source.
#[derive(Default)]
struct Line<'a> {
    goals: Vec<&'a Goal>,
    entries: Vec<&'a Entry>,
}

impl Line<'_> {
    fn is_unproved(&self) -> bool {
        self.goals.iter().any(|goal| goal.status != GoalStatus::Proved)
    }
}

struct Marks<'a>(BTreeMap<(&'a str, u32), Line<'a>>);

impl<'a> Marks<'a> {
    fn new(report: &'a Report) -> Self {
        let mut lines: BTreeMap<(&str, u32), Line> = BTreeMap::new();
        for goal in &report.goals {
            lines.entry((&goal.place.file, goal.place.line)).or_default().goals.push(goal);
        }
        for (entry, place) in report.diagnostics.iter().filter_map(|entry| Some((entry, entry.place.as_ref()?))) {
            lines.entry((&place.file, place.line)).or_default().entries.push(entry);
        }
        Marks(lines)
    }

    fn listing(&self, file: &SourceFile) -> Markup {
        let plain = Line::default();
        let marked = |(text, number)| (number, text, self.0.get(&(&*file.path, number)).unwrap_or(&plain));
        let lines: Vec<(u32, &str, &Line)> = file.text.lines().zip(1..).map(marked).collect();
        let class = |is_unproved: bool| if is_unproved { "open" } else { "settled" };
        html! {
            section class=(class(lines.iter().any(|(.., line)| line.is_unproved()))) {
                h3 { (file.path) }
                table class="source" {
                    @for (number, text, line) in lines {
                        tr class=(class(line.is_unproved())) {
                            th { (number) }
                            td { code { (text) } @for entry in &line.entries { (message(entry)) } }
                            td { @for goal in &line.goals { (badge(goal)) " " } }
                        }
                        "\n"
                    }
                }
            }
        }
    }
}

fn message(entry: &Entry) -> Markup {
    html! { div class="message" { b { (entry.code.as_deref().unwrap_or_default()) } " " (entry.paragraph()) } }
}

fn badge(goal: &Goal) -> Markup {
    let (class, sign, how) = match (goal.status, &goal.prover) {
        (GoalStatus::Proved, Some(prover)) => ("proved settled", "✓", format!("proved by {prover}")),
        (GoalStatus::Refuted, _) => ("unproved", "✗", "refuted by a run".to_owned()),
        _ => ("unproved", "?", "unproved".to_owned()),
    };
    let title = format!("{}: {how}, {:.3} s", goal.id, goal.seconds);
    html! { span class={ "badge " (class) } title=(title) { (sign) " " (goal.id.rsplit('/').next().unwrap_or_default()) } }
}
