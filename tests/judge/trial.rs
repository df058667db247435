//! Takes batches of seeds through generation, runs, verification and shrinking, and keeps count.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::sync::Mutex;

use crate::oracle::{self, Charge, Claim, Suspicion};
use crate::pairs::Pairs;
use crate::program::{Program, Role};
use crate::run::Ending;
use crate::screen::Screen;
use crate::shrink::Shrinker;
use crate::verifier::{Mode, Verdict, Verifier};

/// The screen sees neither the driver nor what it makes of guesses, so a share of the programs also goes to `verify`.
const VERIFY_EVERY: u64 = 25;
/// Suspicions of one program mostly have one cause, so no more than these are followed up.
const SUSPICIONS_PER_PROGRAM: usize = 2;
/// Later programs that are refused with the same message are not shrunk.
const SHRUNK_PER_MESSAGE: usize = 3;

pub type Counts = BTreeMap<String, usize>;

/// Makes a program from a seed, and counts what became of the code that it tried.
pub type Generate = fn(u64, &mut Counts) -> Option<Program>;

pub struct Tally {
    pub counts: Counts,
    pub pairs: Pairs,
    /// The seeds that gave each charge.
    pub findings: BTreeMap<Charge, Vec<u64>>,
}

pub struct Trial {
    pub generate: Generate,
    pub verifier: Verifier,
    pub screen: Screen,
    /// The verifications that shrinking one finding may take.
    pub shrinking: usize,
    pub folder: PathBuf,
    pub tally: Mutex<Tally>,
}

struct Case {
    seed: u64,
    program: Program,
    endings: Vec<(usize, Ending)>,
    claims: Vec<Claim>,
}

pub fn count(counts: &mut Counts, what: &str) {
    *counts.entry(what.to_owned()).or_default() += 1;
}

impl Case {
    fn new(seed: u64, program: Program) -> Case {
        let endings = oracle::endings(&program);
        Case { seed, claims: oracle::claims(&program, &endings), endings, program }
    }
}

impl Trial {
    pub fn judge(&self, seeds: &[u64]) {
        let mut counts = Counts::new();
        let case = |&seed: &u64| {
            count(&mut counts, "seeds");
            Some(Case::new(seed, (self.generate)(seed, &mut counts)?))
        };
        let mut cases: Vec<Case> = seeds.iter().filter_map(case).collect();
        // A second round has what is left of each program once its untranslatable parts are gone.
        for is_last in [false, true] {
            let claims: Vec<&[Claim]> = cases.iter().map(|case| &case.claims[..]).collect();
            let answers = self.screen.proved(&claims, &self.verifier);
            let judged = cases.into_iter().zip(answers);
            cases = judged.filter_map(|(case, proved)| self.judge_one(case, proved, is_last, &mut counts)).collect();
        }
        let mut tally = self.tally.lock().expect("no panic");
        counts.into_iter().for_each(|(what, count)| *tally.counts.entry(what).or_default() += count);
    }

    /// Gives a smaller case to try in its place, if it cannot be translated.
    fn judge_one(&self, case: Case, proved: Option<Vec<bool>>, is_last: bool, counts: &mut Counts) -> Option<Case> {
        let is_verified = proved.is_none() || case.seed.is_multiple_of(VERIFY_EVERY);
        let verdict = is_verified.then(|| self.verifier.verify(&case.program, Mode::Quick));
        let screened = case.claims.iter().zip(proved.unwrap_or_default());
        let doubtful = screened.filter(|(claim, is_proved)| *is_proved != (claim.charge == Charge::Unproved));
        let mut suspicions: Vec<Suspicion> =
            doubtful.map(|(it, _)| Suspicion { charge: it.charge.clone(), program: it.program.clone() }).collect();
        suspicions.extend(verdict.iter().flat_map(|verdict| oracle::suspicions(&case.program, &case.endings, verdict)));
        let limit = if let Some(Verdict::Crashed(_)) = verdict { usize::MAX } else { SUSPICIONS_PER_PROGRAM };
        for suspicion in suspicions.into_iter().take(limit) {
            count(counts, "suspicions");
            if self.convict(case.seed, suspicion) {
                count(counts, "findings");
                break;
            }
        }
        match verdict {
            Some(Verdict::Untranslatable(remarks)) => {
                let smaller = without_lines(&case.program, remarks.iter().map(|remark| remark.line).collect());
                match smaller.filter(|_| !is_last) {
                    Some(program) => return Some(Case::new(case.seed, program)),
                    None => count(counts, "programs that cannot be translated"),
                }
            }
            Some(Verdict::Invalid) => count(counts, "programs that only the binary refuses"),
            Some(Verdict::Crashed(_)) => count(counts, "programs that crash verify"),
            Some(Verdict::Judged(_)) | None => {
                count(counts, "programs judged");
                is_verified.then(|| count(counts, "programs judged line by line"));
                case.program.is_exact.then(|| count(counts, "programs that must be proved"));
                case.endings.iter().for_each(|(_, ending)| count(counts, &format!("runs: {}", ending.name())));
                self.tally.lock().expect("no panic").pairs.add(&case.program.features());
            }
        }
        None
    }

    fn convict(&self, seed: u64, suspicion: Suspicion) -> bool {
        let charge = suspicion.charge.clone();
        let Some(mut shrinker) = Shrinker::confirm(suspicion, &self.verifier) else { return false };
        let earlier = {
            let mut tally = self.tally.lock().expect("no panic");
            let seeds = tally.findings.entry(charge.clone()).or_default();
            seeds.push(seed);
            seeds.len() - 1
        };
        let is_shrunk = match charge {
            Charge::Untranslatable(_) => earlier < SHRUNK_PER_MESSAGE,
            // An edit could remove what the proof needs to know, and so make it rightly unproved.
            Charge::Unproved => false,
            _ => true,
        };
        if is_shrunk {
            shrinker.shrink(self.shrinking);
        }
        let mut heading = format!("seed {seed}: {}", charge.describe());
        if charge == Charge::VerifyCrashes
            && let Verdict::Crashed(message) = self.verifier.verify(&shrinker.program, charge.mode())
        {
            heading += &format!(": {message}");
        }
        println!("{heading}");
        for file in shrinker.program.files(&format!("seed{seed}")) {
            fs::write(self.folder.join(file.name), format!("// {heading}\n{}", file.text)).expect("a file");
        }
        true
    }
}

/// A program without the clauses or the parts that hold these lines, and without the parts that need those.
fn without_lines(program: &Program, mut lines: Vec<usize>) -> Option<Program> {
    let mut program = Program { is_exact: false, ..program.clone() };
    while !lines.is_empty() {
        let unit = |line: usize| if program.lines[line].role == Role::Clause { line } else { program.part(line) };
        lines = lines.into_iter().map(unit).collect();
        lines.sort_unstable();
        lines.dedup();
        for &line in lines.iter().rev() {
            program = (!matches!(program.lines[line].role, Role::Entry | Role::File)).then(|| program.without(line))?;
        }
        lines = crate::run::check(&program).err().unwrap_or_default();
    }
    Some(program)
}
