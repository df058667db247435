//! A real terminal, from tmux, with a server of the test's own.

use std::process::Command;

use crate::tools::wait_until;
use crate::{Folder, Outcome};

pub struct Terminal {
    /// Holds the server's socket.
    home: Folder,
}

impl Terminal {
    /// Runs a shell command in which `wy` is the binary under test, then prints `exit STATUS`.
    pub fn start(folder: &Folder, command: &str) -> Terminal {
        let terminal = Terminal { home: Folder::with(&[]) };
        let script =
            format!("wy() {{ '{}' \"$@\"; }}; {command}; echo \"exit $?\"; read _", env!("CARGO_BIN_EXE_wy-why"));
        let root = folder.root().to_str().expect("a plain path");
        terminal.tmux(&["new-session", "-d", "-x", "160", "-y", "200", "-c", root, "sh", "-c", &script]);
        terminal
    }

    fn tmux(&self, arguments: &[&str]) -> String {
        Outcome::of(Command::new("tmux").args(["-f", "/dev/null", "-S"]).arg(self.home.path("socket")).args(arguments))
            .stdout
    }

    pub fn screen(&self) -> String {
        self.tmux(&["capture-pane", "-p"])
    }

    /// Waits until the screen has the text this many times.
    #[track_caller]
    pub fn wait_for(&self, text: &str, times: usize) {
        wait_until(&format!("the screen has {text:?}"), || {
            let screen = self.screen();
            let is_there = screen.matches(text).count() >= times;
            assert!(is_there || !screen.contains("\nexit "), "the command ended without {text:?}:\n{screen}");
            is_there
        });
    }

    pub fn type_line(&self, line: &str) {
        self.tmux(&["send-keys", "-l", "--", line]);
        self.tmux(&["send-keys", "Enter"]);
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.tmux(&["kill-server"]);
    }
}
