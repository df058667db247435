//! What `verify` must say of a program, given how its runs end.
//!
//! A program has many forks, and errors that have nothing to do with them, so its verdict only raises suspicions: a
//! run failed in a part for which no error was reported. A suspicion becomes a finding once it is down to a whole
//! program on which the run and `verify` disagree.

use std::collections::BTreeSet;

use crate::program::{Program, Role};
use crate::run::{self, BRIEF, Ending, PATIENT};
use crate::slice::slice;
use crate::untranslatable::is_documented;
use crate::verifier::{Mode, Remark, Verdict, Verifier};

const TERMINATION: [&str; 2] = ["E740", "W802"];

/// A way in which wy-why is wrong about a program without forks.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Charge {
    /// It is verified, and its run breaks the check with this code.
    Unsound(String),
    /// It is verified with `--termination`, and its run has this ending.
    Endless(String),
    /// It is well typed, and its run has this ending.
    RunCrashes(String),
    /// It is refused with this message, which is not documented.
    Untranslatable(String),
    VerifyCrashes,
    /// It is exact and its run passes, but it is not verified.
    Unproved,
}

pub struct Suspicion {
    pub charge: Charge,
    pub program: Program,
}

/// A charge that deserves a closer look if some declarations are proved, or for `Unproved` if they are not.
pub struct Claim {
    pub charge: Charge,
    pub program: Program,
    /// The headings of those declarations.
    pub blamed: BTreeSet<usize>,
}

/// A claim for each fork, and one for the trunk of an exact program.
pub fn claims(program: &Program, endings: &[(usize, Ending)]) -> Vec<Claim> {
    let claim = |((way, ending), (_, fork)): (&(usize, Ending), (usize, usize))| {
        let (program, ending) = slice(program.taking(Some(*way)), program.extent(fork).len() - 2, ending);
        let name = ending.name().to_owned();
        let (charge, lines) = match ending {
            Ending::Breaks { lines, .. } => (Charge::Unsound(name), lines),
            Ending::Recurs { lines, through_contract } => {
                (Charge::Endless(name), lines.into_iter().chain(through_contract.then(|| program.entry())).collect())
            }
            Ending::Loops => (Charge::Endless(name), Vec::new()),
            Ending::Crashes(_) => (Charge::RunCrashes(name), Vec::new()),
            Ending::Passes(_) | Ending::Void => return None,
        };
        Some(Claim { charge, blamed: lines.into_iter().map(|line| program.ancestor(line, 0)).collect(), program })
    };
    let exact = || Claim { charge: Charge::Unproved, program: program.taking(None), blamed: [program.entry()].into() };
    endings.iter().zip(program.forks()).filter_map(claim).chain(program.is_exact.then(exact)).collect()
}

/// The ending of the run through each fork.
pub fn endings(program: &Program) -> Vec<(usize, Ending)> {
    let Ok(checked) = run::check(program) else { return Vec::new() };
    program.forks().into_iter().map(|(way, _)| (way, checked.run(way, BRIEF))).collect()
}

/// Whether `verify` has reported something that accounts for a run's ending.
pub fn is_reported(program: &Program, way: Option<usize>, ending: &Ending, remarks: &[Remark]) -> bool {
    let is_termination = |remark: &Remark| TERMINATION.contains(&&*remark.code);
    let is_in =
        |lines: &[usize], remark: &Remark| lines.iter().any(|&line| program.part(line) == program.part(remark.line));
    let fork = program.forks().into_iter().find(|fork| Some(fork.0) == way).map(|fork| fork.1);
    let is_absurdity =
        |line: usize| program.lines[line].role == Role::Absurdity && fork.is_none_or(|fork| program.part(line) == fork);
    remarks.iter().any(|remark| match ending {
        Ending::Breaks { lines, .. } => remark.is_error && is_in(lines, remark),
        Ending::Recurs { lines, .. } => {
            is_termination(remark) && is_in(lines, remark) || remark.is_error && is_absurdity(remark.line)
        }
        _ => is_termination(remark),
    })
}

/// What a verdict on a program with all its forks leaves unexplained.
pub fn suspicions(program: &Program, endings: &[(usize, Ending)], verdict: &Verdict) -> Vec<Suspicion> {
    let mut found = Vec::new();
    let mut suspect = |charge, way| found.push(Suspicion { charge, program: program.taking(way) });
    for (way, ending) in endings {
        let is_missed =
            matches!(verdict, Verdict::Judged(remarks) if !is_reported(program, Some(*way), ending, remarks));
        match ending {
            Ending::Crashes(why) => suspect(Charge::RunCrashes(why.clone()), Some(*way)),
            Ending::Breaks { code, .. } if is_missed => suspect(Charge::Unsound(code.clone()), Some(*way)),
            Ending::Loops | Ending::Recurs { .. } if is_missed => {
                suspect(Charge::Endless(ending.name().to_owned()), Some(*way));
            }
            _ => {}
        }
    }
    let way_of = |line| if let Role::Fork(way) = program.lines[program.part(line)].role { Some(way) } else { None };
    match verdict {
        Verdict::Judged(remarks) => {
            let is_on_trunk = |it: &Remark| it.is_error && it.line > program.entry() && way_of(it.line).is_none();
            if program.is_exact && remarks.iter().any(is_on_trunk) {
                suspect(Charge::Unproved, None);
            }
        }
        Verdict::Untranslatable(remarks) => {
            let mut seen = BTreeSet::new();
            for remark in remarks.iter().filter(|it| !is_documented(&it.message) && seen.insert(&it.message)) {
                suspect(Charge::Untranslatable(remark.message.clone()), way_of(remark.line));
            }
        }
        Verdict::Crashed(_) => {
            suspect(Charge::VerifyCrashes, None);
            endings.iter().for_each(|(way, _)| suspect(Charge::VerifyCrashes, Some(*way)));
        }
        Verdict::Invalid => {}
    }
    found
}

impl Charge {
    pub fn mode(&self) -> Mode {
        match self {
            Charge::Endless(_) => Mode::Total,
            Charge::Unproved => Mode::Thorough,
            _ => Mode::Quick,
        }
    }

    /// The cheap half of the charge: that the program is well typed and its run ends as it must.
    pub fn fits_run(&self, program: &Program, ending: &Ending) -> bool {
        match self {
            Charge::Unsound(name) | Charge::RunCrashes(name) => ending.name() == name,
            // Termination does not cover contracts, so there the fault is only in proving the absurd.
            Charge::Endless(name) => {
                let is_absurd = program.lines.iter().any(|line| line.role == Role::Absurdity);
                ending.name() == name && (is_absurd || !matches!(ending, Ending::Recurs { through_contract: true, .. }))
            }
            Charge::Unproved => matches!(ending, Ending::Passes(_)),
            Charge::Untranslatable(_) | Charge::VerifyCrashes => true,
        }
    }

    /// The other half: that the binary under test does what it is charged with.
    pub fn fits_binary(&self, program: &Program, verifier: &Verifier) -> bool {
        if let Charge::RunCrashes(_) = self {
            return verifier.run(program).is_some_and(|status| !(0..=2).contains(&status));
        }
        match (self, verifier.verify(program, self.mode())) {
            (Charge::Unsound(_) | Charge::Endless(_), Verdict::Judged(remarks)) => {
                !remarks.iter().any(|remark| remark.is_error) && self.stands(program, verifier)
            }
            (Charge::Unproved, Verdict::Judged(remarks)) => {
                remarks.iter().any(|it| it.is_error && it.line > program.entry())
            }
            (Charge::Untranslatable(message), Verdict::Untranslatable(remarks)) => {
                remarks.iter().any(|remark| remark.message == *message)
            }
            (Charge::VerifyCrashes, Verdict::Crashed(_)) => true,
            _ => false,
        }
    }

    /// Whether a second opinion on the run agrees: the binary's own, or one with far higher limits.
    pub fn stands(&self, program: &Program, verifier: &Verifier) -> bool {
        match self {
            Charge::Unsound(_) => verifier.run(program) == Some(1),
            Charge::Endless(_) => run::ending(program, PATIENT).is_some_and(|ending| self.fits_run(program, &ending)),
            _ => true,
        }
    }

    pub fn describe(&self) -> String {
        match self {
            Charge::Unsound(code) => format!("unsound: verified, but its run fails with {code}"),
            Charge::Endless(ending) => format!("unsound: verified with --termination, but its run is an {ending}"),
            Charge::RunCrashes(why) => format!("crash: it is well typed, but in its run {why}"),
            Charge::Untranslatable(message) => format!("undocumented: {message}"),
            Charge::VerifyCrashes => "crash: verify fails".to_owned(),
            Charge::Unproved => "incomplete: it is exact and its run passes, but it is not verified".to_owned(),
        }
    }
}
