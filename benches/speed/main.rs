//! Measures wy-why against the floor and against stock Why3, all in one run. docs/performance.md has the method.
//!
//! `cargo bench` runs every part. After `--`, name parts (`examples`, `growth`, `cache`, `check`) or folders whose
//! every entry is a case.

mod generate;
mod measure;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use measure::{Cost, best_of, fastest, measure};
use tempfile::TempDir;

const PARTS: [&str; 4] = ["examples", "growth", "cache", "check"];
/// Its goal is meant to defeat every automatic prover.
const COQ_EXAMPLE: &str = "irrational.whiley";

fn main() {
    let mut wanted: Vec<String> = env::args().skip(1).filter(|word| !word.starts_with("--")).collect();
    if wanted.is_empty() {
        wanted = PARTS.map(str::to_owned).to_vec();
    }
    let floor = floor();
    println!("floor: {floor:.3} s");
    for part in &wanted {
        match &**part {
            "examples" => examples(),
            "growth" => growth(),
            "cache" => cache(floor),
            "check" => check(floor),
            folder => cases(Path::new(folder), floor),
        }
    }
}

fn in_repository(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name)
}

fn scratch() -> TempDir {
    TempDir::new().expect("a temporary folder")
}

fn command(program: &str, arguments: &[&str], folder: &Path) -> Command {
    let mut command = Command::new(program);
    command.args(arguments).current_dir(folder);
    command
}

fn wy_why(arguments: &[&str], path: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_wy-why"));
    command.args(arguments).arg(path);
    command
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let listed = fs::read_dir(folder).unwrap_or_else(|error| panic!("cannot read {}: {error}", folder.display()));
    let mut entries: Vec<PathBuf> = listed.flatten().map(|entry| entry.path()).collect();
    entries.retain(|path| path.is_dir() || path.extension().is_some_and(|extension| extension == "whiley"));
    entries.retain(|path| !path.ends_with("proofs") && !path.ends_with(".wy-why"));
    entries.sort();
    entries
}

/// One call of Why3 on one small function, and one start of Z3 on one of its tasks.
fn floor() -> f64 {
    let folder = scratch();
    let (driver, program) = (in_repository("theories/drivers/smt.drv"), in_repository("benches/speed/floor.mlw"));
    let arguments =
        ["-C", "/dev/null", "prove", "--no-load-default-plugins", "-a", "split_goal_right", "-o", ".", "-D"];
    let once = |_| {
        let why3 = measure(command("why3", &arguments, folder.path()).arg(&driver).arg(&program)).ok();
        why3.seconds + measure(&mut command("z3", &["floor-Floor-task.smt2"], folder.path())).ok().seconds
    };
    median((0..15).map(once).collect())
}

fn median(mut seconds: Vec<f64>) -> f64 {
    seconds.sort_by(f64::total_cmp);
    seconds[seconds.len() / 2]
}

fn cases(folder: &Path, floor: f64) {
    let verify = |case: &PathBuf| measure(&mut wy_why(&["verify", "--no-cache", "--provers", "all"], case));
    let costs: Vec<Cost> = entries(folder).iter().map(verify).collect();
    let seconds: Vec<f64> = costs.iter().map(|cost| cost.seconds).collect();
    let (mean, median) = (seconds.iter().sum::<f64>() / seconds.len() as f64, median(seconds));
    let verified = costs.iter().filter(|cost| cost.succeeded).count();
    println!("{}: {verified} of {} verified", folder.display(), costs.len());
    println!("  median {median:.3} s = {:.2} floors; mean {mean:.3} s = {:.2} floors", median / floor, mean / floor);
}

fn examples() {
    let folder = scratch();
    measure(&mut command("why3", &["-C", "why3.conf", "config", "detect"], folder.path())).ok();
    let (mut ours, mut theirs) = (0.0, 0.0);
    for example in entries(&in_repository("examples")).iter().filter(|example| !example.ends_with(COQ_EXAMPLE)) {
        let own = best_of(3, || wy_why(&["verify", "--no-cache"], example));
        // Unlike `emit`, a session has none of the guesses that fail, on which the baseline would wait in vain.
        let session = scratch();
        measure(wy_why(&["session", "export"], example).arg("-o").arg(session.path())).ok();
        let mut baseline =
            command("why3", &["prove", "-a", "split_vc", "-P", "z3", "-L", ".", "program.mlw"], session.path());
        let baseline = measure(baseline.arg("-C").arg(folder.path().join("why3.conf")));
        let name = example.file_name().unwrap_or_default().to_string_lossy();
        let note = if baseline.succeeded { "" } else { ", which leaves goals unproved" };
        println!("  {name}: {:.2} s; baseline {:.2} s{note}", own.seconds, baseline.seconds);
        (ours, theirs) = (ours + own.seconds, theirs + baseline.seconds);
    }
    println!("examples: {ours:.2} s; baseline {theirs:.2} s; {:.1} times faster", theirs / ours);
}

fn folder_with(program: &str) -> TempDir {
    let folder = scratch();
    fs::write(folder.path().join("main.whiley"), program).expect("a writable folder");
    folder
}

/// The best of five runs of each. They take turns, since a shared machine's speed drifts from minute to minute.
fn verify_by_turns(rivals: [(String, &[&str]); 2]) -> [Cost; 2] {
    let rivals = rivals.map(|(program, flags)| (folder_with(&program), [&["verify", "--no-cache"], flags].concat()));
    let round = |_| rivals.each_ref().map(|(folder, arguments)| measure(&mut wy_why(arguments, folder.path())).ok());
    let rounds: Vec<[Cost; 2]> = (0..5).map(round).collect();
    [0, 1].map(|rival| fastest(rounds.iter().map(|round| round[rival])))
}

fn growth() {
    let compare = |name: &str, generate: fn(usize) -> String, size: usize| {
        let [small, large] = verify_by_turns([(generate(size), &[]), (generate(size * 10), &[])]);
        let (time, memory) = (large.seconds / small.seconds, large.megabytes / small.megabytes);
        println!(
            "{} {name} against {size}: {time:.1} times the time, {memory:.1} times the memory ({large})",
            size * 10
        );
    };
    compare("functions", generate::functions, 200);
    compare("ifs in a row", generate::branches, 20);
    compare("independent ifs", generate::independent_branches, 20);
    compare("elements in a literal", generate::literal, 200);
    let program = generate::functions(2000);
    let [one, two] = verify_by_turns([(program.clone(), &["--jobs", "1"]), (program, &["--jobs", "2"])]);
    println!("--jobs 2 against --jobs 1, 2000 functions: {:.2} times faster", one.seconds / two.seconds);
}

fn cache(floor: f64) {
    let program = generate::functions(2000);
    let folder = folder_with(&program);
    let verify = || wy_why(&["verify"], folder.path());
    let first = measure(&mut verify()).ok().seconds;
    let unchanged = best_of(5, verify).seconds;
    println!("2000 functions, nothing changed: {unchanged:.3} s = {:.3} of the first run", unchanged / first);
    let mut edits = 1..;
    let changed = best_of(5, || {
        let edited = program.replace("x + 1000\n", &format!("x + 1000 + {}\n", edits.next().unwrap_or(0)));
        fs::write(folder.path().join("main.whiley"), edited).expect("a writable folder");
        verify()
    });
    println!(
        "2000 functions, one body changed: the unchanged run plus {:.2} floors",
        (changed.seconds - unchanged) / floor
    );
}

fn check(floor: f64) {
    let program = generate::functions(50_000 / generate::LINES_PER_FUNCTION);
    let folder = folder_with(&program);
    let cost = best_of(3, || wy_why(&["check"], folder.path()));
    println!("check on {} lines: {:.1} floors ({cost})", program.lines().count(), cost.seconds / floor);
}
