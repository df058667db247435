//! The binary under test.

use std::fs;
use std::path::PathBuf;
use std::time::Duration;

use serde_json::Value;
use tempfile::TempDir;

use crate::program::{File, Program};

/// One short attempt, bounded by steps: a false goal would use all that it was given, from every prover. The
/// seconds are for the few goals on which Z3 counts no steps.
const ONE_ATTEMPT: &str = "version: 1\nstages: []\nquick: {seconds: 2, steps: 60000, probe_steps: 500}\n";
/// Only a binary whose interpreter differs from the judge's own can run for this long.
const RUN_LIMIT: Duration = Duration::from_secs(5);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Quick,
    /// As `Quick`, with `--termination`.
    Total,
    /// Every prover, for goals that should be proved.
    Thorough,
}

#[derive(Clone, Debug)]
pub struct Remark {
    pub code: String,
    pub message: String,
    pub is_error: bool,
    pub line: usize,
    pub related: Vec<usize>,
}

#[derive(Clone, Debug)]
pub enum Verdict {
    /// The provers were asked. Without errors, this is "verified".
    Judged(Vec<Remark>),
    /// Static errors, which the judge's own front end did not find.
    Invalid,
    Untranslatable(Vec<Remark>),
    /// Any other exit 3, or a panic.
    Crashed(String),
}

pub struct Verifier {
    pub binary: PathBuf,
}

impl Verifier {
    pub fn verify(&self, program: &Program, mode: Mode) -> Verdict {
        let files = program.files("p");
        let (report, stderr) = self.report(&folder(&files), mode);
        let mut remarks = remarks(&report, &files);
        match report["status"].as_str() {
            Some("verified" | "not-verified") => Verdict::Judged(remarks),
            Some("invalid") => Verdict::Invalid,
            _ if remarks.iter().any(|remark| remark.code == "E750") => {
                remarks.retain(|remark| remark.code == "E750");
                Verdict::Untranslatable(remarks)
            }
            _ => {
                let errors = list(&report["diagnostics"]).iter().filter(|it| it["severity"] == "error");
                let messages = errors.map(|it| it["message"].to_string()).chain([stderr]);
                Verdict::Crashed(Vec::from_iter(messages).join(" ").replace('\n', " "))
            }
        }
    }

    fn report(&self, folder: &TempDir, mode: Mode) -> (Value, String) {
        fs::write(folder.path().join("quick.yaml"), ONE_ATTEMPT).expect("a file");
        let flags = match mode {
            Mode::Quick => "--provers z3 --prover-config quick.yaml",
            Mode::Total => "--provers z3 --prover-config quick.yaml --termination",
            Mode::Thorough => "--steps 3000000",
        };
        let arguments = "verify . --format json --no-counterexamples --no-cache --jobs 1".split(' ');
        let command = duct::cmd(&self.binary, arguments.chain(flags.split(' '))).dir(folder.path());
        let output = command.stdout_capture().stderr_capture().unchecked().run().expect("the binary starts");
        (serde_json::from_slice(&output.stdout).unwrap_or_default(), String::from_utf8_lossy(&output.stderr).into())
    }

    /// The exit status of `run`, unless it does not end.
    pub fn run(&self, program: &Program) -> Option<i32> {
        let folder = folder(&program.files("p"));
        let command = duct::cmd(&self.binary, ["run", "."]).dir(folder.path()).stdout_null().stderr_null().unchecked();
        let child = command.start().expect("the binary starts");
        let status = child.wait_timeout(RUN_LIMIT).expect("a child").map(|output| output.status.code().unwrap_or(-1));
        drop(child.kill());
        status
    }
}

pub fn folder(files: &[File]) -> TempDir {
    let folder = tempfile::tempdir().expect("a folder");
    files.iter().for_each(|file| fs::write(folder.path().join(&file.name), &file.text).expect("a file"));
    folder
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// What a report says about these files.
fn remarks(report: &Value, files: &[File]) -> Vec<Remark> {
    let line = |place: &Value| {
        let name = place["file"].as_str()?.trim_start_matches("./");
        Some(files.iter().find(|file| file.name == name)?.origin(place["line"].as_u64()? as usize))
    };
    let remark = |it: &Value| {
        Some(Remark {
            line: line(it)?,
            code: it["code"].as_str().unwrap_or_default().to_owned(),
            message: it["message"].as_str().unwrap_or_default().to_owned(),
            is_error: it["severity"] == "error",
            related: list(&it["related"]).iter().filter_map(line).collect(),
        })
    };
    list(&report["diagnostics"]).iter().filter_map(remark).collect()
}
