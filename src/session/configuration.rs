//! The provers in a `why3.conf`, as wy-why wrote it or as Why3's IDE has saved it since.

use std::collections::BTreeMap;

use super::xml::Element;
use crate::prove::plan::COQ;

/// One `[prover]` section.
#[derive(Clone, Debug, Default)]
pub struct Prover(BTreeMap<String, String>);

pub fn provers(configuration: &str) -> Vec<Prover> {
    let mut sections: Vec<(&str, Prover)> = Vec::new();
    for line in configuration.lines().map(str::trim) {
        if line.starts_with('[') {
            sections.push((line, Prover::default()));
        } else if let (Some((key, value)), Some((_, prover))) = (line.split_once('='), sections.last_mut()) {
            prover.0.insert(key.trim().to_owned(), unquoted(value.trim()));
        }
    }
    sections.into_iter().filter(|(heading, _)| heading.starts_with("[prover]")).map(|(_, prover)| prover).collect()
}

pub fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

fn unquoted(value: &str) -> String {
    let Some(mut letters) = value.strip_prefix('"').map(str::chars) else { return value.to_owned() };
    let next = || match letters.next()? {
        '"' => None,
        '\\' => letters.next(),
        letter => Some(letter),
    };
    std::iter::from_fn(next).collect()
}

impl Prover {
    pub fn get(&self, key: &str) -> &str {
        self.0.get(key).map_or("", String::as_str)
    }

    /// Whether it is the one that this `<prover>` element means.
    pub fn is(&self, declared: &Element) -> bool {
        ["name", "version", "alternative"].iter().all(|key| self.get(key) == declared.get(key))
    }

    /// Whether Why3 gives it a file of the user's, and not the task.
    pub fn is_interactive(&self) -> bool {
        self.get("interactive").starts_with("true") || self.get("name").eq_ignore_ascii_case(COQ)
    }

    /// The first word of its command.
    pub fn executable(&self) -> &str {
        let command = self.get("command").trim_start();
        let quote = command.chars().next().filter(|first| "'\"".contains(*first));
        command.split(quote.unwrap_or(' ')).nth(usize::from(quote.is_some())).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_command_may_start_with_a_quoted_path() {
        let command = quoted("'/my \"tools\"/z3' -smt2 %f");
        let text =
            format!("[main]\nmagic = 14\n\n[prover]\ncommand = {command}\n\n[prover]\ncommand=\"z3 %f\" # mine\n");
        let provers = provers(&text);
        assert_eq!(provers.iter().map(Prover::executable).collect::<Vec<_>>(), ["/my \"tools\"/z3", "z3"]);
    }
}
