//! A temporary folder in which to run `wy-why`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub struct Folder(TempDir);

#[derive(Debug)]
pub struct Outcome {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(TempDir::new().expect("a temporary folder"));
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn root(&self) -> &Path {
        self.0.path()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().expect("a file is in a folder")).expect("a writable folder");
        fs::write(path, content).expect("a writable file");
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).expect("a readable file")
    }

    /// `wy-why` in this folder, whose `home/` stands for the user's Whiley repository.
    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_wy-why"));
        command.args(arguments).current_dir(self.root()).env("WHILEYHOME", self.path("home")).stdin(Stdio::null());
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Outcome {
        Outcome::of(&mut self.command(arguments))
    }

    /// The JSON report, once it is seen to agree with the exit status.
    pub fn json(&self, arguments: &[&str]) -> Value {
        let outcome = self.run(&[arguments, &["--format", "json"]].concat());
        let report: Value = serde_json::from_str(&outcome.stdout).unwrap_or_else(|_| panic!("not JSON: {outcome:?}"));
        let statuses: [&[&str]; 4] = [&["ok", "verified"], &["failed", "not-verified"], &["invalid"], &["error"]];
        let expected = statuses.iter().position(|names| names.iter().any(|name| report["status"] == *name));
        assert_eq!(expected, usize::try_from(outcome.status).ok(), "{outcome:?}");
        report
    }
}

impl Outcome {
    pub fn of(command: &mut Command) -> Outcome {
        let output = command.output().expect("the command starts");
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let status = output.status.code().unwrap_or_else(|| panic!("killed by a signal: {}", text(&output.stderr)));
        Outcome { status, stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }

    /// Asserts the exit status, and that one of the two streams holds the text.
    #[track_caller]
    pub fn expect(&self, status: i32, text: &str) {
        let has_text = self.stdout.contains(text) || self.stderr.contains(text);
        assert!(
            self.status == status && has_text,
            "expected exit {status} and {text:?}, got {}\n{}{}",
            self.status,
            self.stdout,
            self.stderr
        );
    }
}
