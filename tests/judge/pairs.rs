//! Which pairs of features have met in one program.

use std::collections::BTreeSet;
use std::fmt;

/// The features of a language, by the numbers in their marks.
pub struct Vocabulary {
    pub names: Vec<String>,
    pub can_meet: fn(usize, usize) -> bool,
}

pub struct Pairs {
    vocabulary: Vocabulary,
    /// How many programs held both features. The diagonal counts each alone.
    counts: Vec<Vec<usize>>,
}

impl Pairs {
    pub fn new(vocabulary: Vocabulary) -> Self {
        Pairs { counts: vec![vec![0; vocabulary.names.len()]; vocabulary.names.len()], vocabulary }
    }

    pub fn add(&mut self, features: &BTreeSet<usize>) {
        features.iter().for_each(|&a| features.iter().for_each(|&b| self.counts[a][b] += 1));
    }

    fn possible(&self) -> impl Iterator<Item = (usize, usize)> {
        let all = (0..self.counts.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
        all.filter(|&(a, b)| (self.vocabulary.can_meet)(a, b))
    }

    fn missed(&self) -> Vec<(usize, usize)> {
        self.possible().filter(|&(a, b)| self.counts[a][b] == 0).collect()
    }

    pub fn percent_crossed(&self) -> usize {
        100 - (100 * self.missed().len()).div_ceil(self.possible().count())
    }

    pub fn absent_features(&self) -> Vec<&str> {
        let names = self.vocabulary.names.iter().enumerate();
        names.filter(|&(index, _)| self.counts[index][index] == 0).map(|(_, name)| &**name).collect()
    }
}

impl fmt::Display for Pairs {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (names, missed, possible) = (&self.vocabulary.names, self.missed(), self.possible().count());
        writeln!(
            out,
            "Programs with each feature, then the digits in the count of those that also have each one above"
        )?;
        for (a, name) in names.iter().enumerate() {
            let cell = |b: usize| match self.counts[a][b] {
                0 if (self.vocabulary.can_meet)(a, b) => "!".to_owned(),
                0 => " ".to_owned(),
                count => (count.ilog10() + 1).to_string(),
            };
            writeln!(out, "{name:>20} {:>6} {}", self.counts[a][a], (0..a).map(cell).collect::<String>())?;
        }
        writeln!(out, "{} of {possible} possible pairs crossed", possible - missed.len())?;
        for row in missed.chunk_by(|left, right| left.0 == right.0) {
            let others: Vec<&str> = row.iter().map(|&(_, b)| &*names[b]).collect();
            writeln!(out, "  {} never met {}", names[row[0].0], others.join(", "))?;
        }
        Ok(())
    }
}
