//! A proof file in Why3's manner: the generated sentences, with the user's anywhere among them.
//!
//! Nothing here bears on soundness. Whatever is left of the file is the user's, and is judged as such.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::goal::words;
use super::work::Refusal;

struct Sentence {
    /// From its first word to its full stop.
    place: Range<usize>,
    /// Without comments, white space or parentheses, which editors and versions of Why3 place differently.
    letters: String,
}

fn sentences(text: &str) -> Vec<Sentence> {
    let (mut found, mut letters, mut start) = (Vec::new(), String::new(), None);
    let (mut comments, mut is_in_string) = (0_usize, false);
    let mut rest = text.char_indices().peekable();
    while let Some((index, letter)) = rest.next() {
        let mut takes = |wanted: char| rest.next_if(|&(_, next)| next == wanted).is_some();
        is_in_string ^= letter == '"';
        if !is_in_string && letter == '(' && takes('*') {
            comments += 1;
        } else if !is_in_string && comments > 0 && letter == '*' && takes(')') {
            comments -= 1;
        } else if comments == 0 && !letter.is_whitespace() {
            let first = *start.get_or_insert(index);
            letters.extend(Some(letter).filter(|letter| !"()".contains(*letter)));
            if !is_in_string && letter == '.' && rest.peek().is_none_or(|(_, next)| next.is_whitespace()) {
                found.push(Sentence { place: first..index + 1, letters: std::mem::take(&mut letters) });
                start = None;
            }
        }
    }
    found
}

/// The name that a sentence declares, if it is of a kind that Why3 writes.
fn declared(sentence: &str) -> Option<&str> {
    let mut words = words(sentence);
    let kind = words.next()?;
    words.next().filter(|_| ["Axiom", "Parameter", "Definition", "Inductive", "Fixpoint"].contains(&kind))
}

/// The file with `import` in the place of each run of the context's declarations. Its lines keep their numbers.
///
/// Importing anew after each piece of the user's keeps the meaning of a name that one of their libraries has too.
pub fn with_context_replaced(file: &str, context: &str, import: &str) -> Result<String, Refusal> {
    let is_declaration = |it: &Sentence| !["Require", "OpenScope"].iter().any(|start| it.letters.starts_with(start));
    let generated = sentences(context).into_iter().filter(is_declaration);
    let mut unseen: HashMap<String, Range<usize>> = generated.map(|it| (it.letters, it.place)).collect();
    let (mut text, mut copied, mut is_in_run, mut own_names) = (String::new(), 0, false, HashSet::new());
    for Sentence { place, letters } in sentences(file) {
        let is_generated = unseen.remove(&letters).is_some();
        if is_generated {
            text += &file[copied..place.start];
            text += if is_in_run { "" } else { import };
            copied = place.end;
            text.extend(file[place].matches('\n'));
        } else {
            own_names.extend(declared(&file[place]));
        }
        is_in_run = is_generated;
    }
    let unseen_names = unseen.into_values().filter_map(|place| declared(&context[place]));
    match unseen_names.filter(|name| own_names.contains(name)).min() {
        Some(name) => Err(Refusal::new(format!("its `{name}` differs from the one that Why3 generates"))),
        None => Ok(text + &file[copied..]),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_generated_sentences_go() {
        let context =
            "Require Import ZArith.\n\n(* Why3 *)\nParameter f: Z.t.\n\nAxiom a :\n f = f.\nAxiom b : f < f.\n";
        let replaced = |file| with_context_replaced(file, context, "I.").unwrap();
        assert_eq!(replaced(context), "Require Import ZArith.\n\n(* Why3 *)\nI.\n\n\n\n\n");
        assert_eq!(replaced("Parameter f (* é. *) : Z.t. Check f. Axiom b : f<f."), "I. Check f. I.");
        for own in ["Axiom c : f < f.", "(* (* *) \"*)\". Axiom b : f < f. *)", "Check \". Axiom b : f < f. \".", "(*"]
        {
            assert_eq!(replaced(own), own);
        }
        assert!(with_context_replaced("Definition f := 0.", context, "I.").is_err());
    }
}
