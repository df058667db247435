//! The little that wy-why reads of the SMT-LIB text that Why3 writes.

/// The items of a sequence: atoms and whole lists, without comments.
pub fn items(text: &str) -> impl Iterator<Item = &str> {
    let mut rest = text;
    std::iter::from_fn(move || {
        loop {
            rest = rest.trim_start();
            if !rest.starts_with(';') {
                break;
            }
            rest = rest.split_once('\n').map_or("", |(_, after)| after);
        }
        let (item, after) = rest.split_at(item_length(rest));
        rest = after;
        (!item.is_empty()).then_some(item)
    })
}

fn item_length(text: &str) -> usize {
    let (mut depth, mut closer) = (0_usize, None);
    for (index, byte) in text.bytes().enumerate() {
        match byte {
            _ if closer.is_some() => closer = closer.filter(|&closer| closer != byte),
            b'(' | b')' | b';' | b' ' | b'\n' | b'\t' | b'\r' if depth == 0 && index > 0 => return index,
            b'|' | b'"' => closer = Some(byte),
            b';' => closer = Some(b'\n'),
            b'(' => depth += 1,
            b')' if depth <= 1 => return index + 1,
            b')' => depth -= 1,
            _ => {}
        }
    }
    text.len()
}

/// The items of a list; none for an atom.
pub fn inside(list: &str) -> Vec<&str> {
    list.strip_prefix('(').and_then(|list| list.strip_suffix(')')).map_or_else(Vec::new, |list| items(list).collect())
}

/// Commands that say what `(assert (not GOAL))` says, with the variables that the goal's conclusion is quantified over
/// as constants. A prover's model leaves out quantified variables.
pub fn with_constants(negated_goal: &str) -> Option<String> {
    let ["assert", negation] = inside(negated_goal)[..] else { return None };
    let ["not", mut goal] = inside(negation)[..] else { return None };
    let (mut constants, mut opened, mut depth) = (String::new(), String::new(), 2);
    loop {
        goal = match inside(goal)[..] {
            ["forall", binders, body] if !body.starts_with("(!") => {
                for binder in inside(binders) {
                    constants += &format!("(declare-const {})\n", inside(binder).join(" "));
                }
                body
            }
            [head @ ("=>" | "let"), first, body] => {
                opened += &format!("({head} {first} ");
                depth += 1;
                body
            }
            _ => return Some(format!("{constants}(assert (not {opened}{goal}{}", ")".repeat(depth))),
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_and_quotes_hide_parentheses() {
        let found: Vec<&str> = items(";; a (\n(f |)| ; )\n \")\") x(g)").collect();
        assert_eq!(found, ["(f |)| ; )\n \")\")", "x", "(g)"]);
    }

    #[test]
    fn only_the_conclusion_is_opened() {
        let goal = "(assert (not (forall ((x Int)) (=> (forall ((k Int)) (p k)) (forall ((i Int)) (< x i))))))";
        let opened =
            "(declare-const x Int)\n(declare-const i Int)\n(assert (not (=> (forall ((k Int)) (p k)) (< x i))))";
        assert_eq!(with_constants(goal).unwrap(), opened);
    }
}
