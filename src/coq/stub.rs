//! The text of a proof file: wy-why's share and the user's.
//!
//! Nothing here bears on soundness. A proof is checked against a statement made afresh, never against the file's.

use std::path::Path;

use frontend::source::{Sources, Span};
use whyml::Obligation;

use super::goal::Goal;
use super::work::{Refusal, UNFINISHED, Work};
use crate::base::digest::digest;
use crate::base::paths::absolute;
use crate::base::text::line_of;

const OPENING: &str = "(* wy-why proof, format ";
const FORMAT: &str = "1";
const BOUNDARY: &str = "(* wy-why writes all above, and the last statement. Your own imports and lemmas go here. *)";
const QUOTED_LINES: usize = 8;
const RESTORE: &str = "`wy-why prove` restores it and keeps a copy";

/// What a proof file says about its goal in Whiley's terms.
#[derive(Clone, Debug)]
pub struct Heading {
    pub id: String,
    /// The source file, relative to the project.
    source: String,
    pub description: String,
}

impl Heading {
    pub fn new(sources: &Sources, root: &Path, obligation: &Obligation) -> Heading {
        let diagnostic = &obligation.diagnostic;
        let name = |span: Span| source_name(root, &sources.file(span.file).path);
        let quote = |span: Span, what: &str| {
            let (first, last) = (sources.start(span).line as usize, sources.end(span).line as usize);
            let lines = sources.file(span.file).text.lines().skip(first - 1).take((last + 1 - first).min(QUOTED_LINES));
            let lines: String = lines.map(|line| format!("\n    {}", line.trim())).collect();
            format!("{}:{first}: {what}{lines}", name(span))
        };
        let related = diagnostic.related.iter().map(|related| quote(related.span, &related.message));
        let places: Vec<String> = std::iter::once(quote(diagnostic.span, &diagnostic.message)).chain(related).collect();
        Heading { id: obligation.id.clone(), source: name(diagnostic.span), description: places.join("\n") }
    }
}

/// A source file's path as proof files give it, which does not change when the project moves.
pub fn source_name(root: &Path, shown: &str) -> String {
    let path = absolute(Path::new(shown));
    let name = path.strip_prefix(root).ok().or(path.file_name().map(Path::new)).unwrap_or(&path);
    commented(&name.to_string_lossy().replace('\n', " "))
}

/// Text that can neither end a Coq comment nor open a comment or a string within it.
pub fn commented(text: &str) -> String {
    text.replace("(*", "( *").replace("*)", "* )").replace('"', "''")
}

/// Stands for a text, whatever its layout.
fn seal(text: &str) -> String {
    digest(text.split_whitespace())[..12].to_owned()
}

pub fn render(heading: &Heading, goal: &Goal, work: &Work) -> String {
    let (id, theorem) = (commented(&heading.id), goal.theorem());
    let description: String = commented(&heading.description).lines().map(|line| format!("   {line}\n")).collect();
    let seals = format!("{} {} {}", goal.name, seal(&goal.context), seal(&theorem));
    let Work { imports, lemmas, script } = work;
    let comment =
        format!("{OPENING}{FORMAT}\n   goal: {id}\n   source: {}\n   seal: {seals}\n\n{description}*)", heading.source);
    format!("{imports}{comment}\n\n{}\n\n{BOUNDARY}\n{lemmas}{theorem}\n{script}", goal.context)
}

/// A proof file, taken apart.
#[derive(Clone, Debug)]
pub struct Stub {
    /// The goal's id and its source file, as [`commented`] leaves them.
    pub id: String,
    pub source: String,
    pub work: Work,
    context: String,
    theorem: String,
    /// Those of the context and the theorem as wy-why wrote them.
    seals: [String; 2],
    /// The line that ends the generated definitions.
    pub boundary_line: usize,
}

impl Stub {
    pub fn parse(text: &str) -> Result<Stub, Refusal> {
        if text.trim().is_empty() {
            return Err(Refusal::new("the file is empty"));
        }
        let lacks = |what: &str| Refusal::new(format!("the file has lost {what}; {RESTORE}"));
        let (imports, rest) = text.split_once(OPENING).ok_or_else(|| lacks("its opening comment"))?;
        let (comment, rest) = rest.split_once("*)").ok_or_else(|| lacks("its opening comment"))?;
        if comment.lines().next().map(str::trim) != Some(FORMAT) {
            return Err(Refusal::new("a later version of wy-why wrote it"));
        }
        let field = |name: &str| comment.lines().find_map(|line| line.trim().strip_prefix(name)).unwrap_or_default();
        let [name, context_seal, theorem_seal] = field("seal: ").split(' ').collect::<Vec<_>>()[..] else {
            return Err(lacks("its seal"));
        };
        let (context, rest) =
            rest.split_once(BOUNDARY).ok_or_else(|| lacks("the comment that ends the definitions"))?;
        let boundary_line = line_of(text, text.len() - rest.len());
        let rest = rest.strip_prefix('\n').unwrap_or(rest);
        let altered = || Refusal::new(format!("the statement was altered or removed; {RESTORE}"));
        let (lemmas, rest) = rest.split_at(rest.rfind(&format!("Theorem {name} ")).ok_or_else(altered)?);
        let (theorem, script) = rest.split_at(sentence_length(rest).ok_or_else(altered)?);
        let script = script.trim_start().to_owned();
        Ok(Stub {
            id: field("goal: ").to_owned(),
            source: field("source: ").to_owned(),
            work: Work { imports: imports.to_owned(), lemmas: lemmas.to_owned(), script },
            context: context.trim().to_owned(),
            theorem: theorem.to_owned(),
            seals: [context_seal.to_owned(), theorem_seal.to_owned()],
            boundary_line,
        })
    }

    /// Whether there is nothing of the user's in it.
    pub fn is_untouched(&self) -> bool {
        let Work { imports, lemmas, script } = &self.work;
        seal(&format!("{imports} {lemmas} {script}")) == seal(UNFINISHED)
            && self.seals == [seal(&self.context), seal(&self.theorem)]
    }

    /// Whether it states this goal, to the letter.
    pub fn states(&self, goal: &Goal) -> bool {
        seal(&self.context) == seal(&goal.context) && seal(&self.theorem) == seal(&goal.theorem())
    }

    pub fn has_statement_of(&self, goal: &Goal) -> bool {
        self.theorem
            .split_once(':')
            .is_some_and(|(_, statement)| seal(statement) == seal(&format!("{}.", goal.statement)))
    }

    /// All that the user wrote, to stand around today's goal.
    pub fn work_for(&self, goal: &Goal) -> Result<Work, Refusal> {
        if ![&self.seals[1], &seal(&goal.theorem())].contains(&&seal(&self.theorem)) {
            return Err(Refusal::new(format!("the statement was altered; {RESTORE}")));
        }
        if [&self.seals[0], &seal(&goal.context)].contains(&&seal(&self.context)) {
            return Ok(self.work.clone());
        }
        let added = self.added_to(&goal.context).filter(|_| self.seals[0] == seal(&goal.context));
        let added = added.ok_or_else(|| Refusal::new(format!("the generated definitions were altered; {RESTORE}")))?;
        let is_import = |line: &&str| line.starts_with("Require ") || line.starts_with("From ");
        let (imports, lemmas): (Vec<&str>, Vec<&str>) = added.into_iter().partition(is_import);
        let text = |lines: Vec<&str>| lines.iter().map(|line| format!("{line}\n")).collect::<String>();
        Ok(Work {
            imports: format!("{}{}", self.work.imports, text(imports)),
            lemmas: format!("{}{}", text(lemmas), self.work.lemmas),
            script: self.work.script.clone(),
        })
    }

    /// The lines that the user put among the generated ones, if none of those is missing.
    fn added_to(&self, generated: &str) -> Option<Vec<&str>> {
        let is_filled = |line: &&str| !line.trim().is_empty();
        let mut expected = generated.lines().filter(is_filled).peekable();
        let lines = self.context.lines().filter(is_filled);
        let added = lines.filter(|line| expected.next_if(|next| next.trim() == line.trim()).is_none()).collect();
        expected.next().is_none().then_some(added)
    }
}

/// Up to the first full stop that white space follows.
fn sentence_length(text: &str) -> Option<usize> {
    let mut stops = text.match_indices('.').map(|(index, _)| index + 1);
    stops.find(|&end| text[end..].chars().next().is_none_or(char::is_whitespace))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn goal(statement: &str) -> Goal {
        Goal {
            context: "Require Import ZArith.\n\nParameter f: Z -> Z.".into(),
            name: "g'vc".into(),
            statement: statement.into(),
        }
    }

    fn stub_text() -> String {
        let heading =
            Heading { id: "m::g/assert.1".into(), source: "m.whiley".into(), description: "(*p) \" *)".into() };
        render(&heading, &goal("f 0 = 0"), &Work::default())
    }

    #[test]
    fn a_new_stub_is_untouched_until_anything_is_added() {
        let text = stub_text();
        assert!(Stub::parse(&text).unwrap().is_untouched());
        assert!(text.contains("( *p) '' * )"));
        for edited in [
            format!("(* mine *)\n{text}"),
            format!("{text}(* mine *)"),
            text.replace("Parameter", "(* mine *) Parameter"),
        ] {
            assert!(!Stub::parse(&edited).unwrap().is_untouched(), "{edited}");
        }
    }

    #[test]
    fn the_users_work_survives_a_new_statement() {
        let text =
            stub_text().replace("Theorem", "Lemma l: True. auto. Qed.\nTheorem").replace("Admitted.", "auto. Qed.");
        let work = Stub::parse(&text).unwrap().work_for(&goal("f 1 = 1")).unwrap();
        assert_eq!((&*work.lemmas, &*work.script), ("\nLemma l: True. auto. Qed.\n", "Proof.\nauto. Qed.\n"));
    }

    #[test]
    fn lines_among_the_definitions_are_the_users() {
        let text = stub_text().replace("Parameter", "Require Import Psatz.\nAxiom a: False.\nParameter");
        let work = Stub::parse(&text).unwrap().work_for(&goal("f 0 = 0")).unwrap();
        assert_eq!((&*work.imports, &*work.lemmas), ("Require Import Psatz.\n", "Axiom a: False.\n\n"));
        let text = stub_text().replace("Parameter f: Z -> Z.", "Definition f (x: Z) := x.");
        assert!(Stub::parse(&text).unwrap().work_for(&goal("f 0 = 0")).is_err());
    }
}
