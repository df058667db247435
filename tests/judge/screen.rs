//! A cheap first look at many claims: is the goal of each declaration that they blame proved as a whole?
//!
//! `verify` splits a goal that fails, to find the line, and that costs ten times as much. Nearly all of the judge's
//! goals are meant to fail, so it takes the WhyML from `emit` and asks Z3 itself. Nothing is reported on this evidence.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use tempfile::TempDir;

use crate::oracle::Claim;
use crate::program::{ENTRY, Line, Program, words};
use crate::verifier::{Verifier, folder};

/// As the quick pass of provers.yaml calls it.
const Z3: &str =
    "-smt2 -in auto_config=false smt.mbqi=false smt.qi.eager_threshold=100 smt.case_split=3 smt.arith.solver=2";
const STEPS: usize = 60_000;
/// Z3 does not count all its work in steps. A task that it leaves unanswered becomes a suspicion, for `verify` to settle.
const BACKSTOP: [&str; 2] = ["-T:60", "-memory:1500"];

/// The WhyML of one program's claims.
struct Emitted {
    whyml: String,
    /// For each claim, the modules that hold the goals of what it blames.
    modules: Vec<Vec<String>>,
}

pub struct Screen {
    /// Holds the theories and the drivers.
    library: TempDir,
}

impl Screen {
    pub fn new(verifier: &Verifier) -> Screen {
        let library = tempfile::tempdir().expect("a folder");
        fs::write(library.path().join("main.whiley"), "function f():\n    assert true\n").expect("a file");
        let command = duct::cmd(&verifier.binary, ["emit", "main.whiley", "-o", "."]).dir(library.path());
        command.stdout_null().stderr_null().run().expect("`emit` writes the theories");
        Screen { library }
    }

    /// For the claims of each program, whether each is proved. There is no answer if `emit` or Why3 refuses it.
    pub fn proved(&self, programs: &[&[Claim]], verifier: &Verifier) -> Vec<Option<Vec<bool>>> {
        let emitted: Vec<Option<Emitted>> = programs.iter().map(|claims| emit(claims, verifier)).collect();
        let mut answers = self.prove(&Vec::from_iter(emitted.iter().flatten())).into_iter();
        emitted.iter().map(|it| it.as_ref().and_then(|_| answers.next().flatten())).collect()
    }

    fn prove(&self, programs: &[&Emitted]) -> Vec<Option<Vec<bool>>> {
        let work = tempfile::tempdir().expect("a folder");
        if !self.write_tasks(programs, work.path()) {
            let (left, right) = programs.split_at(programs.len() / 2);
            return if left.is_empty() { vec![None] } else { [self.prove(left), self.prove(right)].concat() };
        }
        let unproved = unproved_tasks(work.path());
        // Why3 writes no task for a goal that it finds trivial.
        let answers = |(index, program): (usize, &&Emitted)| {
            let is_proved =
                |module: &String| !unproved.iter().any(|task| task.starts_with(&format!("p{index}-{module}-")));
            Some(program.modules.iter().map(|modules| modules.iter().all(is_proved)).collect())
        };
        programs.iter().enumerate().map(answers).collect()
    }

    fn write_tasks(&self, programs: &[&Emitted], work: &Path) -> bool {
        let library = self.library.path().display();
        let options = "-C /dev/null prove --no-load-default-plugins -o .".split(' ').map(str::to_owned);
        let mut arguments = Vec::from_iter(options);
        arguments.extend(["-L".to_owned(), library.to_string(), "-D".to_owned(), format!("{library}/drivers/smt.drv")]);
        for (index, program) in programs.iter().enumerate() {
            fs::write(work.join(format!("p{index}.mlw")), format!("{}\nmodule Nothing end\n", program.whyml))
                .expect("a file");
            // With no module named, Why3 would write the tasks of all.
            let modules: BTreeSet<&str> = program.modules.iter().flatten().map(|it| &**it).chain(["Nothing"]).collect();
            arguments.push(format!("p{index}.mlw"));
            arguments.extend(modules.into_iter().flat_map(|module| ["-T", module]).map(str::to_owned));
        }
        let command =
            duct::cmd("why3", arguments).dir(work).env("OCAMLRUNPARAM", "o=1000,s=1M,h=8M").stdout_null().stderr_null();
        programs.is_empty() || command.unchecked().run().expect("Why3 is installed").status.success()
    }
}

/// Translates the declarations that the claims share, with a copy of the entry for each claim that blames it.
fn emit(claims: &[Claim], verifier: &Verifier) -> Option<Emitted> {
    let Some(first) = claims.first() else { return Some(Emitted { whyml: String::new(), modules: Vec::new() }) };
    let entry = first.program.entry();
    let (mut lines, mut headings) = (first.program.lines[..entry].to_vec(), Vec::new());
    for (index, claim) in claims.iter().enumerate() {
        let own = &claim.program.lines;
        let heading = Line { text: own[entry].text.replace(ENTRY, &format!("{ENTRY}{index}")), ..own[entry].clone() };
        let text = |&line: &usize| if line == entry { &heading } else { &own[line] }.text.clone();
        headings.push(Vec::from_iter(claim.blamed.iter().map(text)));
        if claim.blamed.contains(&entry) {
            lines.push(heading);
            lines.extend_from_slice(&own[entry + 1..]);
        }
    }
    let folder = folder(&Program { lines, is_exact: false }.files("p"));
    let whyml = duct::cmd(&verifier.binary, ["emit", "."]).dir(folder.path()).stderr_null().read().ok()?;
    let declared: Vec<&str> = whyml.lines().filter_map(|line| line.strip_prefix("module ")).collect();
    let module_of = |heading: &String| {
        let named = |word: &str| declared.iter().find(|it| it.eq_ignore_ascii_case(&format!("{word}_body")));
        words(heading).find_map(named).map(|module| (*module).to_owned())
    };
    let modules = headings.iter().map(|headings| headings.iter().filter_map(module_of).collect()).collect();
    Some(Emitted { whyml, modules })
}

/// A task that can share a process with others. Z3 does not forget a datatype on `pop`, so each gets a new name.
fn apart(task: &str, index: usize) -> String {
    let headings = task.split("(declare-datatypes").skip(1).filter_map(|rest| rest.split("))").next());
    let is_break = |c: char| c.is_whitespace() || "()".contains(c);
    let datatypes: BTreeSet<&str> =
        headings.flat_map(|it| it.split(is_break)).filter(|it| !["", "0"].contains(it)).collect();
    let mut text = String::new();
    for piece in task.split_inclusive(is_break) {
        let (word, end) = piece.split_at(piece.trim_end_matches(is_break).len());
        text += &if datatypes.contains(word) { format!("{word}!{index}{end}") } else { piece.to_owned() };
    }
    let limited = format!("(set-option :rlimit {STEPS})\n(check-sat)\n(set-option :rlimit 0)");
    text.replace("(set-logic ALL)", "").replace("(check-sat)", &limited)
}

/// The names of the tasks that Z3 answers without proving them.
fn unproved_tasks(work: &Path) -> Vec<String> {
    let names =
        fs::read_dir(work).expect("a folder").flatten().filter_map(|entry| entry.file_name().into_string().ok());
    let mut script = String::new();
    for (index, name) in names.filter(|name| name.ends_with(".smt2")).collect::<BTreeSet<_>>().iter().enumerate() {
        let task = apart(&fs::read_to_string(work.join(name)).expect("a task"), index);
        script += &format!("(push)\n{task}\n(echo \"{name}\")\n(pop)\n");
    }
    let command = duct::cmd("z3", Z3.split(' ').chain(BACKSTOP)).stdin_bytes(script).stderr_null().unchecked();
    let output = command.read().expect("Z3 is installed");
    let lines: Vec<&str> = output.lines().collect();
    let unproved = lines.windows(2).filter(|pair| pair[1].ends_with(".smt2") && pair[0] != "unsat");
    unproved.map(|pair| pair[1].to_owned()).collect()
}
