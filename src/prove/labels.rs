//! Which obligation a split task belongs to.

use serde::{Deserialize, Serialize};
use whyml::{LABEL_PREFIX, Obligation, Phase};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Label {
    number: u32,
    /// Whether the task is about a loop's invariant after a pass.
    after_pass: bool,
}

impl Label {
    pub fn of_obligation(obligation: &Obligation) -> Label {
        Label { number: obligation.label, after_pass: obligation.phase == Phase::LoopPass }
    }

    /// Reads a task in Why3's syntax. Its conclusion comes last, after the hypotheses and their labels.
    ///
    /// Only the place of a failure rests on this: a declaration is proved when all of its tasks are.
    pub fn of_task(task: &str) -> Option<Label> {
        let opening = format!("[@{LABEL_PREFIX}");
        let (before, after) = task.rsplit_once(&opening)?;
        let (number, after) = after.split_once(']')?;
        let mut attributes = attributes_ending(before).chain(attributes_starting(after));
        let after_pass = attributes.any(|attribute| attribute == "expl:loop invariant preservation");
        Some(Label { number: number.parse().ok()?, after_pass })
    }
}

fn attributes_ending(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let attribute;
        (text, attribute) = text.trim_end().strip_suffix(']')?.rsplit_once("[@")?;
        (!attribute.contains(']')).then_some(attribute)
    })
}

fn attributes_starting(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let attribute;
        (attribute, text) = text.trim_start().strip_prefix("[@")?.split_once(']')?;
        Some(attribute)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_label_and_its_own_explanation_count() {
        let pass = "[@expl:loop invariant preservation]";
        let label = |number, after_pass| Some(Label { number, after_pass });
        assert_eq!(Label::of_task(&format!("([@wy:1] p) -> ({pass} [@a]\n [@wy:12] q)")), label(12, true));
        assert_eq!(Label::of_task(&format!("([@wy:1] p) -> ([@wy:2]\n {pass} q)")), label(2, true));
        assert_eq!(Label::of_task(&format!("({pass} [@wy:1] p) -> ([@wy:2] q)")), label(2, false));
        assert_eq!(Label::of_task("goal g: true"), None);
    }
}
