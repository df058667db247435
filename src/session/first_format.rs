//! What a session in format 1 must cover. Only its `report.html` tells, so the patterns here are those of that page as
//! format 1 had it, and do not follow `page`.

use std::collections::BTreeMap;
use std::path::Path;

use regex_lite::Regex;

use super::contents::Contents;
use super::folder::{PAGE, read};
use crate::base::failure::Failure;
use crate::base::paths::shown;

/// The note of the one error that has no goal.
const THROUGH_A_VALUE: &str = "it may pass through a function value";

pub fn contents(folder: &Path) -> Result<Contents, Failure> {
    let why = "in a session of format 1, only that page says whether the export found errors";
    let page = read(folder, PAGE).map_err(|failure| failure.with_note(why))?;
    let is_verified = page.contains("<h1 class=\"proved\">");
    if !(is_verified || page.contains("<h1 class=\"unproved\">")) || !page.contains("</html>") {
        return Err(Failure::invalid(format!("{} is damaged", shown(&folder.join(PAGE)))).with_note(why));
    }
    // A file that two programs share is listed twice.
    let listings: BTreeMap<&str, &str> = page.split("<h3>").skip(1).filter_map(|it| it.split_once("</h3>")).collect();
    let mut errors = errors_without_goal(&listings);
    // E742 is about a goal of Why3's, which the page does not count.
    let has_open_goal = !page.contains("Show only unproved goals (0)") || page.contains("<b>E742</b>");
    if !is_verified && !has_open_goal && errors.is_empty() {
        errors.push(format!("see {PAGE}"));
    }
    Ok(Contents {
        format: 1,
        is_finished: true,
        modules: BTreeMap::new(),
        errors,
        least_goals: declarations(&listings),
    })
}

fn errors_without_goal(listings: &BTreeMap<&str, &str>) -> Vec<String> {
    let message = Regex::new(r"<b>(E\d+)</b> ([^<\n]*)([^<]*)</div>").expect("the pattern is valid");
    let mut errors = Vec::new();
    for (file, listing) in listings {
        for (line, row) in listing.split("<th>").filter_map(|row| row.split_once("</th>")) {
            let found = message.captures_iter(row).filter(|error| error[3].contains(THROUGH_A_VALUE));
            errors.extend(found.map(|error| format!("{} at {file}:{line}: {}", &error[1], &error[2])));
        }
    }
    errors
}

/// How many declarations needed a prover. The WhyML files in the folder do not tell, as some may be left from an
/// earlier export.
fn declarations(listings: &BTreeMap<&str, &str>) -> usize {
    let badge = Regex::new(r#"<span class="badge [^"]*" title="([^"]*)/([^"/]*): ([^":]*), [\d.]+ s">"#);
    let badge = badge.expect("the pattern is valid");
    // An id is unique within a program, so it occurs once for each program that has such a declaration.
    let mut occurrences: BTreeMap<&str, BTreeMap<&str, usize>> = BTreeMap::new();
    for found in listings.values().flat_map(|listing| badge.captures_iter(listing)) {
        let (_, [declaration, obligation, outcome]) = found.extract();
        if outcome != "proved by why3" {
            *occurrences.entry(declaration).or_default().entry(obligation).or_default() += 1;
        }
    }
    occurrences.values().filter_map(|obligations| obligations.values().max()).sum()
}
