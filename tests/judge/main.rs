//! The interpreter as the judge of `verify`, on generated programs. docs/judge.md is the manual.

mod cycle;
mod oracle;
mod pairs;
mod program;
mod run;
mod screen;
mod shrink;
mod slice;
mod trial;
mod untranslatable;
mod verifier;
mod whiley;

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Mutex;
use std::{env, fs, thread};

use pairs::Pairs;
use trial::{Counts, Tally, Trial};
use verifier::Verifier;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const QUICK_SEEDS: Range<u64> = 0..300;
/// The programs that share a start of Why3 and of Z3.
const BATCH: usize = 20;
const PROGRESS_EVERY: u64 = 1_000;

fn setting<T: FromStr>(name: &str) -> Option<T> {
    let text = env::var(format!("WY_WHY_JUDGE_{name}")).ok()?;
    Some(text.parse().unwrap_or_else(|_| panic!("WY_WHY_JUDGE_{name} cannot be `{text}`")))
}

fn seeds() -> Vec<u64> {
    let range = setting::<String>("SEEDS").map_or(QUICK_SEEDS, |text| {
        let bounds = text.split_once("..").and_then(|(start, end)| start.parse().ok().zip(end.parse().ok()));
        bounds.map(|(start, end)| start..end).expect("WY_WHY_JUDGE_SEEDS is a range such as 0..20000")
    });
    range.collect()
}

fn on_threads(count: usize, work: impl Fn() + Sync) {
    thread::scope(|scope| {
        for _ in 0..count {
            scope.spawn(|| frontend::stack::with_room(&work));
        }
    });
}

#[test]
fn verify_agrees_with_runs_of_generated_programs() {
    let seeds = seeds();
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("judge");
    fs::create_dir_all(&folder).unwrap();
    let binary: PathBuf = setting("BINARY").unwrap_or(env!("CARGO_BIN_EXE_wy-why").into());
    let tally = Tally { counts: Counts::new(), pairs: Pairs::new(whiley::vocabulary()), findings: Default::default() };
    let verifier = Verifier { binary: binary.canonicalize().expect("WY_WHY_JUDGE_BINARY names a file") };
    let trial = Trial {
        generate: whiley::generate,
        screen: screen::Screen::new(&verifier),
        verifier,
        shrinking: setting("SHRINK").unwrap_or(60),
        folder,
        tally: Mutex::new(tally),
    };
    let batches = Mutex::new(seeds.chunks(BATCH));
    let next = || batches.lock().unwrap().next();
    on_threads(setting("JOBS").unwrap_or(thread::available_parallelism().map_or(1, usize::from)), || {
        while let Some(batch) = next() {
            batch.iter().filter(|&seed| seed % PROGRESS_EVERY == 0).for_each(|seed| println!("at seed {seed}"));
            trial.judge(batch);
        }
    });

    let Tally { counts, pairs, findings } = trial.tally.into_inner().unwrap();
    println!("{pairs}");
    counts.iter().for_each(|(what, count)| println!("{count:>8} {what}"));
    findings.iter().for_each(|(charge, seeds)| println!("{}: seeds {seeds:?}", charge.describe()));
    assert!(findings.is_empty(), "the findings are in {}", trial.folder.display());
    if seeds.len() >= QUICK_SEEDS.count() {
        assert_has_teeth(&counts, &pairs);
    }
}

/// A judge whose programs had become ill typed or dull would pass in silence.
fn assert_has_teeth(counts: &Counts, pairs: &Pairs) {
    let count = |what: &str| counts.get(what).copied().unwrap_or(0);
    let seeds = count("seeds");
    assert!(count("programs judged") > seeds * 8 / 10);
    assert!(count("programs that must be proved") > seeds / 20);
    assert!(count("statements that pass") > 2 * count("statements that are ill typed"));
    assert!(count("statements that fail") > seeds);
    assert!(count("final states denied") > seeds * 7 / 10);
    assert_eq!(pairs.absent_features(), [""; 0]);
    assert!(pairs.percent_crossed() >= 75);
}

#[test]
#[ignore = "prints the programs of WY_WHY_JUDGE_SEEDS, and judges nothing"]
fn show() {
    on_threads(1, || {
        for seed in seeds() {
            let files = whiley::generate(seed, &mut Counts::new()).map(|it| it.files(&format!("seed{seed}")));
            files.into_iter().flatten().for_each(|file| println!("// {}\n{}", file.name, file.text));
        }
    });
}
