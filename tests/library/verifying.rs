//! `wy_why` as a client sees it.

use std::sync::Mutex;
use std::sync::atomic::AtomicBool;
use std::{fs, thread};

use frontend::core::CallableId;
use frontend::interpret::{Limits, Machine, UNLIMITED};
use frontend::limits::{CHAIN, NESTING};
use tempfile::TempDir;
use wy_why::report::GoalStatus;
use wy_why::{Event, Settings, Start, Status};

const ABS: &str = "function abs(int x) -> (int r)\nensures r >= 0:\n    return x\n";

fn project(text: &str) -> (TempDir, Settings) {
    let (folder, mut settings) = (TempDir::new().expect("a temporary folder"), Settings::default());
    fs::write(folder.path().join("main.whiley"), text).expect("a writable folder");
    settings.input.paths.push(folder.path().to_owned());
    (folder, settings)
}

#[test]
fn a_wrong_program_gives_a_report_and_events_that_add_up() {
    let ((_folder, settings), events) = (project(ABS), Mutex::new(Vec::new()));
    let report = wy_why::verify(&settings, &|event| events.lock().unwrap().push(event)).unwrap();
    assert_eq!((report.status, report.goals[0].status), (Status::NotVerified, GoalStatus::Refuted));
    assert_eq!(report.diagnostics[0].counterexample.as_ref().unwrap().code, "abs(-1)");

    let events = events.into_inner().unwrap();
    let [Event::Started, middle @ .., Event::Finished] = &events[..] else { panic!("{events:?}") };
    let planned: usize = middle.iter().map(|event| if let Event::Planned(steps) = event { *steps } else { 0 }).sum();
    assert!(planned > 0 && planned == middle.iter().filter(|event| **event == Event::Stepped).count(), "{events:?}");
}

#[test]
fn a_cancelled_request_gives_no_verdict() {
    let (_folder, settings) = project(ABS);
    assert!(wy_why::verify(&settings, &AtomicBool::new(true)).unwrap_err().message.contains("cancelled"));
}

#[test]
fn limits_that_the_command_line_would_refuse_are_refused() {
    let (_folder, mut settings) = project(ABS);
    for limits in [(Some(f64::NAN), None), (Some(-1.0), None), (None, Some(0))] {
        (settings.proving.timeout, settings.proving.steps) = limits;
        assert_eq!(wy_why::verify(&settings, &()).unwrap_err().status, Status::Invalid);
    }
}

#[test]
fn the_deepest_program_needs_no_stack_of_the_caller() {
    let headings: String = (1..NESTING).map(|level| format!("{}if x > 0:\n", " ".repeat(level))).collect();
    let (sum, indent) = (" + x".repeat(CHAIN - 1), " ".repeat(NESTING));
    let text = format!(
        "function f(int x) -> int:\n{headings}{indent}return x{sum}\n return 0\n\
        function down(int n) -> int:\n if n <= 0:\n  return f(1)\n return down(n - 1)\n"
    );
    let work = move || {
        let (_folder, settings) = project(&text);
        assert_eq!(wy_why::check(&settings.input).unwrap().status, Status::Ok);
        assert_eq!(wy_why::emit(&settings.input).unwrap().1.status, Status::Ok);
        let run = wy_why::run(&settings.input, Start::Statements { code: "down(20000)", module: None }, None);
        assert_eq!(run.unwrap().output, Some(format!("{CHAIN}\n")));
    };
    thread::Builder::new().stack_size(128 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn a_deep_operand_is_dropped_without_recursion() {
    let text = "type A is null | A[]\nfunction nest(int n) -> A:\n A a = null\n for i in 0..n:\n  a = [a]\n return a\n\
        method test():\n assert nest(1000000) != null\n nest(1000000)\n";
    let (_folder, settings) = project(text);
    let project = wy_why::load::load(&settings.input).unwrap().remove(0);
    let program = frontend::compile(project.sources, Default::default()).unwrap();
    let limits = Limits { steps: UNLIMITED, calls: 10, stack_bytes: 1 << 20 };
    assert!(Machine::new(&program, limits, |_| ()).call(CallableId(1), Vec::new(), Vec::new()).is_ok());
}
