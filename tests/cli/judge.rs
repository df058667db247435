//! The interpreter as the judge of the translation.
//!
//! Each generated program is run. What the run observed must be proved if the program has no loop or call, its
//! negation must never be, and a run that fails must fail to verify on that line.
//!
//! `WY_WHY_JUDGE_SEEDS=0..5000 cargo test --release --test cli judge -- --nocapture` runs more of them.

mod generate;

use std::collections::BTreeSet;
use std::ops::Range;
use std::process::Command;

use frontend::interpret::{Limits, Machine, Stop, Value};
use frontend::source::{Origin, SourceFile, Sources};
use generate::{Kind, PRELUDE, Program};

use crate::{Folder, Outcome};

const QUICK_SEEDS: Range<u64> = 0..40;
const PROGRAMS_PER_FILE: usize = 50;
const ONE_ATTEMPT: [&str; 4] = ["--provers", "z3", "--prover-config", "quick.yaml"];

/// A method, and what `verify` must say of it.
struct Claim {
    program: Program,
    seed: u64,
    /// The text after the method's name.
    text: String,
    /// The line that must be reported, counted from the method's first. If none, no line may be.
    failing_line: Option<usize>,
}

fn method(program: &Program, result: &str, last_line: &str) -> String {
    let parameters: Vec<_> =
        program.parameters.iter().map(|(kind, name, _)| format!("{} {name}", kind.text())).collect();
    let fixed: Vec<_> = program.parameters.iter().map(|(_, name, value)| format!("{name} == {value}")).collect();
    let (parameters, fixed, body) = (parameters.join(", "), fixed.join(" && "), program.lines.join("\n"));
    format!("({parameters}){result}\nrequires {fixed}:\n{body}\n    {last_line}\n")
}

/// Runs a program: gives the assertion of its final state, or the line that failed. An error is a static one.
fn observe(program: &Program) -> Result<Result<String, usize>, String> {
    let (kinds, names): (Vec<Kind>, Vec<&str>) = program.observed.iter().map(|(kind, name)| (*kind, &**name)).unzip();
    let results: Vec<_> = kinds.iter().enumerate().map(|(index, kind)| format!("{} r{index}", kind.text())).collect();
    let result = format!(" -> ({})", results.join(", "));
    let arguments: Vec<&str> = program.parameters.iter().map(|(.., value)| &**value).collect();
    let subject = method(program, &result, &format!("return {}", names.join(", ")));
    let text = format!(
        "method subject{subject}method start(){result}:\n    return subject({})\n{PRELUDE}",
        arguments.join(", ")
    );
    let mut sources = Sources::default();
    sources.add(SourceFile::new("main.whiley".into(), vec!["main".into()], text.clone(), Origin::User));
    let compiled = frontend::compile(sources, Default::default())
        .map_err(|r| format!("{text}\n{:?} {}", r.sources.start(r.diagnostics[0].span), r.diagnostics[0].message))?;
    let start = compiled.callable_ids().find(|&id| &*compiled[id].header.name == "start").expect("it was declared");
    let limits = Limits { steps: 1_000_000, calls: 10, stack_bytes: 1 << 20 };
    let outcome = Machine::new(&compiled, limits, |_| ()).call(start, Vec::new(), Vec::new());
    match outcome {
        Ok(Value::Tuple(values)) => {
            let facts = names.iter().zip(values.iter()).map(|(name, value)| format!("({name} == {value:#})"));
            Ok(Ok(facts.collect::<Vec<_>>().join(" && ")))
        }
        Err(Stop::Fault(fault)) => Ok(Err(compiled.sources.start(fault.cause().span).line as usize - 1)),
        other => Err(format!("{text}\n{other:?}")),
    }
}

fn claims(seed: u64, program: &Program) -> Result<Vec<Claim>, String> {
    let claim = |last_line: &str, failing_line| Claim {
        program: program.clone(),
        seed,
        text: method(program, "", last_line),
        failing_line,
    };
    Ok(match observe(program)? {
        Err(line) => vec![claim("skip", Some(line))],
        Ok(facts) => {
            let negation = claim(&format!("assert !({facts})"), Some(program.lines.len() + 2));
            [negation].into_iter().chain(program.is_exact.then(|| claim(&format!("assert {facts}"), None))).collect()
        }
    })
}

/// A folder whose one module has a method for each claim, and the line that each starts on.
fn module(claims: &[Claim]) -> (Folder, Vec<usize>) {
    let (mut text, mut starts) = (PRELUDE.to_owned(), Vec::new());
    for (index, claim) in claims.iter().enumerate() {
        starts.push(text.lines().count() + 1);
        text += &format!("method p{index}{}", claim.text);
    }
    (Folder::with(&[("main.whiley", &text), ("quick.yaml", "version: 1\nstages: []\n")]), starts)
}

/// Leaves out the claims whose method Z3 proves or fails as a whole, as it should.
///
/// `verify` would split each failing goal to find the line, which costs ten times as much.
fn doubtful(claims: Vec<Claim>) -> Vec<Claim> {
    let (folder, _) = module(&claims);
    folder.run(&["emit", ".", "-o", "."]).expect(0, "");
    let tool = |line: &str| {
        let words: Vec<&str> = line.split(' ').collect();
        Outcome::of(Command::new(words[0]).args(&words[1..]).current_dir(folder.root()))
    };
    tool("why3 -C /dev/null prove -L . -D ./drivers/smt.drv -o . program.mlw").expect(0, "");
    let is_doubtful = |(index, claim): &(usize, Claim)| {
        let z3 = tool(&format!("z3 auto_config=false smt.mbqi=false rlimit=200000 program-P{index}_body-task.smt2"));
        let is_as_expected = match claim.failing_line {
            Some(_) => ["sat", "unknown"].contains(&z3.stdout.trim()),
            None => z3.stdout.trim() == "unsat",
        };
        !is_as_expected
    };
    claims.into_iter().enumerate().filter(is_doubtful).map(|(_, claim)| claim).collect()
}

/// The claims that `verify` gets wrong.
fn misjudged(claims: Vec<Claim>, flags: &[&str]) -> Vec<Claim> {
    if claims.is_empty() {
        return claims;
    }
    let (folder, starts) = module(&claims);
    let text = folder.read("main.whiley");
    let report = folder.json(&[&["verify", "--no-counterexamples", "--no-cache", "."], flags].concat());
    let errors = report["diagnostics"].as_array().expect("a list").iter().filter(|d| d["severity"] == "error");
    assert!(
        matches!(report["status"].as_str(), Some("verified" | "not-verified")),
        "{text}\n{}",
        report["diagnostics"]
    );
    let lines: BTreeSet<usize> = errors.map(|d| d["line"].as_u64().expect("a line") as usize).collect();
    let is_wrong = |(claim, start): &(Claim, usize)| match claim.failing_line {
        Some(line) => !lines.contains(&(start + line)),
        None => lines.range(*start..start + claim.text.lines().count()).next().is_some(),
    };
    claims.into_iter().zip(starts).filter(is_wrong).map(|(claim, _)| claim).collect()
}

/// A false claim gets one short attempt, since every prover would use all its time. A true one gets them all.
fn wrong_verdicts(claims: Vec<Claim>) -> Vec<Claim> {
    // In a method with a loop or a call other goals may fail too, and would hide that the false one is proved.
    let (exact, others): (Vec<_>, Vec<_>) = claims.into_iter().partition(|claim| claim.program.is_exact);
    let (false_claims, true_claims) =
        doubtful(exact).into_iter().chain(others).partition(|claim| claim.failing_line.is_some());
    misjudged(false_claims, &ONE_ATTEMPT).into_iter().chain(misjudged(true_claims, &["--timeout", "1"])).collect()
}

/// Drops statements and observations for as long as the verdict stays wrong in the same way.
fn shrink(claim: Claim) -> Claim {
    let Claim { program, seed, failing_line, .. } = &claim;
    let depth = |line: &String| line.len() - line.trim_start().len();
    let without_statement = (1..program.lines.len()).rev().map(|index| {
        let nested = program.lines[index + 1..].iter().take_while(|line| depth(line) > depth(&program.lines[index]));
        let mut smaller = program.clone();
        smaller.lines.drain(index..=index + nested.count());
        smaller
    });
    let without_observation = (0..program.observed.len()).filter(|_| program.observed.len() > 2).map(|index| {
        let mut smaller = program.clone();
        smaller.observed.remove(index);
        smaller
    });
    let alike =
        without_statement.chain(without_observation).flat_map(|smaller| claims(*seed, &smaller).unwrap_or_default());
    let mut alike = alike.filter(|other| other.failing_line.is_some() == failing_line.is_some());
    let smaller = alike.find_map(|other| misjudged(vec![other], &ONE_ATTEMPT).pop());
    drop(alike);
    smaller.map_or(claim, shrink)
}

#[test]
fn verify_agrees_with_runs_of_generated_programs() {
    let seeds = std::env::var("WY_WHY_JUDGE_SEEDS").map_or(QUICK_SEEDS, |range| {
        let (start, end) = range.split_once("..").expect("a range such as 0..5000");
        start.parse().unwrap()..end.parse().unwrap()
    });
    let (mut wrong, mut proofs, mut refusals) = (Vec::new(), 0, 0);
    for batch in seeds.collect::<Vec<_>>().chunks(PROGRAMS_PER_FILE) {
        let of_seed =
            |&seed: &u64| claims(seed, &generate::program(seed)).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        let claims: Vec<Claim> = batch.iter().flat_map(of_seed).collect();
        proofs += claims.iter().filter(|claim| claim.failing_line.is_none()).count();
        refusals += claims.iter().filter(|claim| claim.failing_line.is_some()).count();
        for claim in wrong_verdicts(claims) {
            let claim = if claim.failing_line.is_some() && wrong.len() < 3 { shrink(claim) } else { claim };
            let fault = claim
                .failing_line
                .map_or("true but unproved".to_owned(), |line| format!("UNSOUND at line {}", line + 1));
            println!("seed {}: {fault}\nmethod p{}", claim.seed, claim.text);
            wrong.push(claim.seed);
        }
        println!(
            "to seed {}: {proofs} true claims, {refusals} false ones, {} wrong verdicts",
            batch[batch.len() - 1],
            wrong.len()
        );
    }
    assert!(proofs > 0 && refusals > 0);
    assert_eq!(wrong, [0u64; 0], "seeds with a wrong verdict");
}

#[test]
fn generated_programs_are_well_typed_and_most_run_to_their_end() {
    let observe = |seed| observe(&generate::program(seed)).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
    let completed = (0..200).filter(|&seed| observe(seed).is_ok()).count();
    assert!((100..195).contains(&completed), "{completed} of 200");
}
