//! `verify --watch`.

use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use serde_json::Value;

use crate::Folder;

const RIGHT: &str = "function next(int x) -> (int r)\nensures r > x:\n    return x + 1\n";

struct Watcher(Child);

impl Drop for Watcher {
    fn drop(&mut self) {
        drop(self.0.kill().and_then(|()| self.0.wait()));
    }
}

#[test]
fn each_save_is_verified_however_the_editor_makes_it() {
    let folder = Folder::with(&[("main.whiley", RIGHT)]);
    let mut command = folder.command(&["verify", "--watch", "--format", "json", "."]);
    let mut watcher = Watcher(command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap());
    let lines = BufReader::new(watcher.0.stdout.take().unwrap()).lines();
    let (sender, reports) = mpsc::channel();
    std::thread::spawn(move || lines.map_while(Result::ok).try_for_each(|line| sender.send(line)));
    let next = || serde_json::from_str::<Value>(&reports.recv_timeout(Duration::from_secs(60)).unwrap()).unwrap();
    let save_by_renaming = |name: &str, text: &str| {
        folder.write("saving~", text);
        std::fs::rename(folder.path("saving~"), folder.path(name)).unwrap();
    };
    assert_eq!(next()["status"], "verified");

    save_by_renaming("main.whiley", &RIGHT.replace('+', "-"));
    assert_eq!(next()["status"], "not-verified");

    std::fs::remove_file(folder.path("main.whiley")).unwrap();
    assert_eq!(next()["status"], "invalid");

    save_by_renaming("main.whiley", RIGHT);
    assert_eq!(next()["status"], "verified");

    save_by_renaming("other.whiley", "final int ONE = 1\n");
    let report = next();
    assert_eq!((&report["status"], &report["goals"][0]["cached"]), (&"verified".into(), &true.into()));
}
