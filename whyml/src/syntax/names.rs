//! The one place where text becomes a WhyML identifier, and where identifiers are made distinct.

use std::collections::{HashMap, HashSet};
use std::hash::{Hash, Hasher};
use std::sync::LazyLock;

/// WhyML's keywords in every version, and names that its preludes declare.
const RESERVED: &str = "absurd abstract alias any as assert assume at axiom begin break by check clone coinductive \
    constant continue diverges do done downto else end ensures epsilon exception exists export false float for forall \
    fun function ghost goal if import in inductive invariant label lemma let match meta module mutable not old \
    partial predicate private pure raise raises range reads rec ref requires return returns scope so then theory to \
    true try type use val variant while with writes result int real bool unit string tuple0 zero one div mod abs inv \
    from_int True False Int Real Bool Unit BuiltIn";

/// CVC5's own words that Why3's printer lets through.
const RESERVED_BY_PROVERS: &str =
    "bag bvsaddo bvsdivo bvsmulo bvssubo bvuaddo bvumulo bvusubo eqrange include tuple update";

/// Longer names are cut, and end in a fingerprint of the whole.
const LONGEST: usize = 56;

/// An identifier that starts in lower case and reads like `text`.
pub fn identifier(text: &str) -> String {
    let mut name = String::new();
    for character in text.chars() {
        if character.is_ascii_alphanumeric() {
            name.push(if name.is_empty() { character.to_ascii_lowercase() } else { character });
        } else if !name.is_empty() && !name.ends_with('_') {
            name.push('_');
        }
    }
    name.truncate(name.trim_end_matches('_').len());
    if !name.starts_with(|first: char| first.is_ascii_lowercase()) {
        name.insert(0, 'x');
    }
    if name.len() > LONGEST {
        name.truncate(LONGEST - 8);
        name = format!("{name}_{}", fingerprint(&text));
    }
    name
}

pub fn capitalised(text: &str) -> String {
    let name = identifier(text);
    name[..1].to_ascii_uppercase() + &name[1..]
}

/// Six hexadecimal digits that depend on the value alone, in every build.
pub fn fingerprint(value: &impl Hash) -> String {
    struct Fnv(u64);
    impl Hasher for Fnv {
        fn finish(&self) -> u64 {
            self.0
        }
        fn write(&mut self, bytes: &[u8]) {
            for byte in bytes {
                self.0 = (self.0 ^ u64::from(*byte)).wrapping_mul(0x100_0000_01b3);
            }
        }
    }
    let mut hasher = Fnv(0xcbf2_9ce4_8422_2325);
    value.hash(&mut hasher);
    format!("{:06x}", (hasher.finish() ^ hasher.finish() >> 32) & 0xff_ffff)
}

fn is_reserved(name: &str) -> bool {
    static WORDS: LazyLock<HashSet<&str>> =
        LazyLock::new(|| RESERVED.split(' ').chain(RESERVED_BY_PROVERS.split(' ')).collect());
    WORDS.contains(name)
}

/// Names in use.
#[derive(Debug, Default)]
pub struct Names {
    taken: HashSet<String>,
    /// For each stem, a suffix below which all are taken.
    suffixes: HashMap<String, usize>,
}

impl Names {
    pub fn reserve(&mut self, name: &str) {
        if !self.taken.contains(name) {
            self.taken.insert(name.to_owned());
        }
    }

    /// Takes `stem`, or else `stem` with a number.
    pub fn take(&mut self, stem: String) -> String {
        if !is_reserved(&stem) && self.taken.insert(stem.clone()) {
            return stem;
        }
        let suffix = self.suffixes.entry(stem.clone()).or_default();
        loop {
            *suffix += 1;
            let name = format!("{stem}_{suffix}");
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }

    pub fn release(&mut self, name: &str) {
        self.taken.remove(name);
        if let Some((stem, number)) = name.rsplit_once('_')
            && let (Some(suffix), Ok(number)) = (self.suffixes.get_mut(stem), number.parse::<usize>())
        {
            *suffix = (*suffix).min(number.saturating_sub(1));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_becomes_an_identifier() {
        assert_eq!(identifier("Point"), "point");
        assert_eq!(identifier("_this"), "this");
        assert_eq!(identifier("a *) b'vc"), "a_b_vc");
        assert_eq!(identifier("größe"), "gr_e");
        assert_eq!(identifier("2d"), "x2d");
        assert_eq!(identifier("量"), "x");
        assert_ne!(identifier(&format!("{}a", "x".repeat(99))), identifier(&format!("{}b", "x".repeat(99))));
    }

    #[test]
    fn names_in_use_are_distinct_and_never_keywords() {
        let mut names = Names::default();
        let taken: Vec<String> = ["end", "i", "i_1", "i", "i"].map(|stem| names.take(stem.into())).into();
        assert_eq!(taken, ["end_1", "i", "i_1", "i_2", "i_3"]);
        names.release("i_2");
        assert_eq!(names.take("i".into()), "i_2");
    }
}
