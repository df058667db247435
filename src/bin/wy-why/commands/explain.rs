//! `wy-why explain`: the manual's entry for a code.

use wy_why::{Failure, Status, report};

use crate::console::Stream;

pub fn explain(code: Option<&str>) -> Result<Status, Failure> {
    let Some(code) = code else {
        report::explanations().for_each(|entry| Stream::Stdout.line(&format!("{:<12}{}", entry.codes, entry.title)));
        return Ok(Status::Ok);
    };
    let entry = report::explanation(code.trim()).ok_or_else(|| {
        Failure::invalid(format!("there is no code `{code}`")).with_note("`wy-why explain` alone lists them")
    })?;
    Stream::Stdout.write(&format!("{}: {}\n\n{}", entry.codes, entry.title, for_terminal(entry.body)));
    Ok(Status::Ok)
}

/// Indents programs in place of fencing them.
fn for_terminal(markdown: &str) -> String {
    let mut is_code = false;
    let lines = markdown.lines().filter_map(|line| {
        let is_fence = line.starts_with("```");
        is_code ^= is_fence;
        (!is_fence).then(|| format!("{}{line}\n", if is_code && !line.is_empty() { "    " } else { "" }))
    });
    lines.collect()
}
