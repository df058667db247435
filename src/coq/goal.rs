//! A goal as Coq text, cut down from Why3's task to what the theorem needs.

use std::collections::{BTreeSet, HashMap};

use serde::{Deserialize, Serialize};

use super::work::Work;

/// Why3 puts this before the theorem.
pub const GOAL_MARK: &str = "(* Why3 goal *)";

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Goal {
    /// Imports, definitions and axioms.
    pub context: String,
    pub name: String,
    pub statement: String,
}

impl Goal {
    pub fn of_task(task: &str) -> Option<Goal> {
        // Integers are the default, unless reals are about.
        let task = if task.contains("%R") { task.to_owned() } else { task.replace("%Z", "") };
        let whole = Goal::of_whole_task(&task)?;
        let (prelude, declarations) = whole.context.split_once("\n\n")?;
        let prelude = &prelude[prelude.find("Require ")?..];
        let kept = needed(&blocks(declarations), &whole.statement).join("\n\n");
        let context = without_unused_prelude(&format!("{prelude}\n\n{kept}"), &whole.statement);
        Some(Goal { context: context.trim_end().to_owned(), ..whole })
    }

    /// With all of the task's declarations, as Why3 wrote them.
    pub fn of_whole_task(task: &str) -> Option<Goal> {
        let (context, theorem) = task.rsplit_once(GOAL_MARK)?;
        let (name, rest) = theorem.trim_start().strip_prefix("Theorem ")?.split_once(':')?;
        let statement = rest.rsplit_once("\nProof.")?.0.trim().strip_suffix('.')?;
        Some(Goal { context: context.to_owned(), name: name.trim().to_owned(), statement: statement.to_owned() })
    }

    pub fn theorem(&self) -> String {
        format!("Theorem {} :\n  {}.", self.name, self.statement)
    }

    /// A file of the user's work on this goal, up to the theorem.
    pub fn preamble(&self, work: &Work) -> String {
        format!("{}\n{}\n{}\n", work.imports, self.context, work.lemmas)
    }

    /// Puts the user's work into the task as Why3 wrote it, in the places where Why3 leaves it alone.
    pub fn fill_task(task: &str, work: &Work) -> Option<String> {
        let (before, theorem) = task.rsplit_once(GOAL_MARK)?;
        let (prelude, declarations) = before.split_once("\n\n")?;
        let (statement, _) = theorem.rsplit_once("\nProof.")?;
        let Work { imports, lemmas, script } = work;
        Some(format!("{prelude}\n\n{imports}\n\n{declarations}{lemmas}\n{GOAL_MARK}{statement}\n{script}"))
    }
}

pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric() && !"_'".contains(letter)).filter(|word| !word.is_empty())
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Type,
    Symbol,
    Fact,
}

/// One declaration of Why3's.
struct Block {
    text: String,
    kind: Kind,
}

impl Block {
    fn new(text: &str) -> Block {
        let text = text.replace("(* Why3 assumption *)\n", "").trim().to_owned();
        let first_line = text.lines().next().unwrap_or_default();
        let kind = match words(first_line).next() {
            Some("Axiom") if first_line.ends_with(" Type.") => Kind::Type,
            Some("Axiom" | "Hypothesis") => Kind::Fact,
            Some("Inductive") if !first_line.contains("Prop") => Kind::Type,
            _ => Kind::Symbol,
        };
        Block { text, kind }
    }

    fn declared(&self) -> impl Iterator<Item = &str> {
        let has_constructors = self.text.starts_with("Inductive");
        let openers = ["Axiom ", "Parameter ", "Definition ", "Inductive ", "Fixpoint ", "with "];
        self.text.lines().filter_map(move |line| {
            let constructor = line.trim_start().strip_prefix("| ").filter(|_| has_constructors);
            words(openers.iter().find_map(|opener| line.strip_prefix(opener)).or(constructor)?).next()
        })
    }
}

fn blocks(declarations: &str) -> Vec<Block> {
    declarations.split_inclusive(".\n\n").filter(|text| !text.trim().is_empty()).map(Block::new).collect()
}

/// The declarations that the statement uses, with the facts about them, and all that those use in turn.
///
/// Leaving a fact out is always sound. One is kept if its latest symbol, which is as a rule the one that it defines,
/// is needed; or if it belongs to a needed symbol by name, as `f_ensures` does to `f`.
fn needed<'a>(blocks: &'a [Block], statement: &str) -> Vec<&'a str> {
    let mut homes: HashMap<&str, usize> = HashMap::new();
    let mut uses: Vec<BTreeSet<usize>> = Vec::new();
    for (index, block) in blocks.iter().enumerate() {
        uses.push(words(&block.text).filter_map(|word| homes.get(word).copied()).collect());
        homes.extend(block.declared().map(|name| (name, index)));
    }
    let mut kept = vec![false; blocks.len()];
    let mut pending: Vec<usize> = words(statement).filter_map(|word| homes.get(word).copied()).collect();
    loop {
        while let Some(index) = pending.pop() {
            if !std::mem::replace(&mut kept[index], true) {
                pending.extend(&uses[index]);
            }
        }
        let is_relevant = |fact: usize| {
            let symbols = || uses[fact].iter().copied().filter(|&used| blocks[used].kind == Kind::Symbol);
            let name = blocks[fact].declared().next().unwrap_or_default();
            let is_namesake = |symbol: usize| blocks[symbol].declared().any(|declared| name.starts_with(declared));
            symbols().next_back().map_or_else(|| uses[fact].iter().all(|&used| kept[used]), |latest| kept[latest])
                || symbols().any(|symbol| kept[symbol] && is_namesake(symbol))
        };
        pending.extend(
            (0..blocks.len()).filter(|&index| !kept[index] && blocks[index].kind == Kind::Fact && is_relevant(index)),
        );
        if pending.is_empty() {
            return blocks.iter().zip(kept).filter(|(_, kept)| *kept).map(|(block, _)| &*block.text).collect();
        }
    }
}

/// Drops the driver's definitions that nothing uses, and Why3's class of types where nothing is polymorphic.
fn without_unused_prelude(context: &str, statement: &str) -> String {
    let is_about_class = |line: &str| line.starts_with("Class WhyType") || line.contains("_WhyType");
    let others = || context.lines().filter(|line| !is_about_class(line)).chain([statement]);
    let mentions = |name: &str| others().flat_map(words).filter(|&word| word == name).count();
    let is_polymorphic = mentions("WhyType") > 0;
    let is_unused = |line: &str| {
        ["ediv", "emod"].iter().any(|name| line.starts_with(&format!("Definition {name} ")) && mentions(name) == 1)
    };
    let lines = context.lines().filter(|line| (is_polymorphic || !is_about_class(line)) && !is_unused(line));
    lines.collect::<Vec<_>>().join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_the_statement_needs_is_kept() {
        let task = "Require Import ZArith.\nClass WhyType (a : Type) := {}.\nDefinition ediv (x y : Z) : Z := x.\n\n\
            Axiom array : Type.\nParameter array_WhyType : WhyType array.\nExisting Instance array_WhyType.\n\n\
            Parameter length: array -> Z.\n\nAxiom natural : forall (a:array), (0%Z <= (length a)).\n\n\
            Parameter set: array -> array.\n\nAxiom same : forall (a:array), ((length (set a)) = (length a)).\n\n\
            (* Why3 goal *)\nTheorem f'vc :\n  forall (a:array), (0%Z < (length a)).\nProof.\nintros a.\n\nQed.\n";
        let goal = Goal::of_task(task).unwrap();
        let context = "Require Import ZArith.\n\nAxiom array : Type.\n\nParameter length: array -> Z.\n\n\
            Axiom natural : forall (a:array), (0 <= (length a)).";
        assert_eq!(goal.context, context);
        assert_eq!(goal.theorem(), "Theorem f'vc :\n  forall (a:array), (0 < (length a)).");
    }
}
