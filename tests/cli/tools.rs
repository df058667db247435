//! A folder whose `bin/` stands in for the machine's tools, to hide one, watch one or break one.

use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::PathBuf;
use std::process::Command;
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use serde_json::Value;

use crate::{Folder, Outcome};

pub const TRUE: &str = "function next(int x) -> (int r)\nensures r > x:\n    return x + 1\n";
pub const FALSE: &str = "function next(int x) -> (int r)\nensures r > x:\n    return x - 1\n";

pub struct Bench {
    pub folder: Folder,
}

pub fn real(name: &str) -> PathBuf {
    let path = env::var_os("PATH").unwrap_or_default();
    let folders = env::split_paths(&path).chain(env::home_dir().map(|home| home.join(".local/bin")));
    folders
        .map(|folder| folder.join(name))
        .find(|file| file.is_file())
        .unwrap_or_else(|| panic!("{name} is not installed"))
}

impl Bench {
    /// A program in `main.whiley`, on a machine that has just these tools.
    pub fn new(program: &str, tools: &[&str]) -> Bench {
        let folder = Folder::with(&[("main.whiley", program), ("bin/.keep", ""), ("log", "")]);
        fs::create_dir(folder.path("tmp")).expect("a new folder");
        for name in tools.iter().chain(&["sleep", "yes"]) {
            symlink(real(name), folder.path("bin").join(name)).expect("a new link");
        }
        Bench { folder }
    }

    /// A shell script in the place of a tool. `$LOG` names a file for it to write to.
    pub fn script(&self, name: &str, body: &str) {
        let file = format!("bin/{name}");
        drop(fs::remove_file(self.folder.path(&file)));
        self.folder.write(&file, format!("#!/bin/sh\nLOG='{}'\n{body}\n", self.folder.path("log").display()));
        fs::set_permissions(self.folder.path(&file), fs::Permissions::from_mode(0o755)).expect("our own file");
    }

    /// The real tool, with each start of it noted in the log.
    pub fn watch(&self, name: &str) {
        self.script(name, &format!("echo {name} >> \"$LOG\"\nexec '{}' \"$@\"", real(name).display()));
    }

    pub fn take_log(&self) -> Vec<String> {
        let log = self.folder.read("log");
        self.folder.write("log", "");
        log.lines().map(str::to_owned).collect()
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = self.folder.command(arguments);
        command
            .env("PATH", self.folder.path("bin"))
            .env("HOME", self.folder.root())
            .env("TMPDIR", self.folder.path("tmp"));
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Outcome {
        Outcome::of(&mut self.command(arguments))
    }

    pub fn verify(&self, flags: &[&str]) -> Outcome {
        self.run(&[&["verify", "main.whiley", "--no-counterexamples"], flags].concat())
    }

    pub fn report(&self, flags: &[&str]) -> Value {
        let outcome = self.verify(&[flags, &["--format", "json"]].concat());
        serde_json::from_str(&outcome.stdout).unwrap_or_else(|_| panic!("not JSON: {outcome:?}"))
    }

    pub fn temporary_files(&self) -> usize {
        fs::read_dir(self.folder.path("tmp")).expect("the folder is still there").count()
    }
}

pub fn goals(report: &Value) -> &[Value] {
    report["goals"].as_array().expect("a report has goals")
}

#[track_caller]
pub fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < Duration::from_secs(60), "waited in vain until {what}");
        thread::sleep(Duration::from_millis(20));
    }
}
