//! Every command under a cap on memory.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use frontend::limits::{CHAIN, TOKENS};
use serde_json::json;

use crate::editor::frame;
use crate::{Folder, Outcome};

const CAPS: [&str; 2] = ["-v 2000000", "-d 2000000"];
const RIGHT: &str = "function next(int x) -> (int r)\nensures r > x:\n    return x + 1\n";

fn capped(folder: &Folder, cap: &str, arguments: &str) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", &format!("ulimit {cap} && exec \"$0\" {arguments}"), env!("CARGO_BIN_EXE_wy-why")]);
    command.current_dir(folder.root()).stdin(Stdio::null());
    command
}

#[test]
fn each_command_works_under_two_gigabytes() {
    for cap in CAPS {
        let wrong = RIGHT.replace('+', "-");
        let endless = "method test():\n    test()\n";
        let folder = Folder::with(&[("right.whiley", RIGHT), ("wrong.whiley", &wrong), ("endless.whiley", endless)]);
        for (arguments, status, text) in [
            ("check right.whiley", 0, "no errors"),
            ("emit right.whiley", 0, "module"),
            ("run --eval 'next(1)' right.whiley", 0, "2"),
            ("run endless.whiley", 1, "E712"),
            ("verify --provers all right.whiley", 0, "verified"),
            ("verify --provers all --jobs 16 wrong.whiley", 1, "next(0)"),
            ("prove right.whiley", 0, "no residual goal"),
            ("session export right.whiley -o session", 0, "verified"),
            ("session replay session", 0, "verified"),
            ("doctor", 0, "ok"),
        ] {
            Outcome::of(&mut capped(&folder, cap, arguments)).expect(status, text);
        }
    }
}

#[test]
fn input_past_a_limit_is_refused_under_two_gigabytes() {
    for (piece, times) in [(" + 1", CHAIN + 1), (" + 1", TOKENS / 2 - 10), ("[", TOKENS + 1)] {
        let folder = Folder::with(&[("main.whiley", &format!("final int X = 1{}\n", piece.repeat(times)))]);
        Outcome::of(&mut capped(&folder, CAPS[0], "verify .")).expect(2, "E760");
    }
}

/// Whether a line with this text comes while the command still runs.
fn goes_on_to_say(command: &mut Command, input: &str, text: &str) -> bool {
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("the command starts");
    let (mut stdin, stdout) = child.stdin.take().zip(child.stdout.take()).expect("two pipes");
    stdin.write_all(input.as_bytes()).expect("it reads its input");
    let (sender, said) = std::sync::mpsc::channel();
    // A message of the protocol ends with no line feed.
    let mut pieces = BufReader::new(stdout).split(b'}').map_while(Result::ok);
    let text = text.to_owned();
    std::thread::spawn(move || sender.send(pieces.any(|piece| String::from_utf8_lossy(&piece).contains(&text))));
    let was_said = said.recv_timeout(std::time::Duration::from_secs(120));
    drop(child.kill().and_then(|()| child.wait()));
    was_said == Ok(true)
}

fn opening(folder: &Folder, text: &str) -> String {
    let document = json!({"uri": format!("file://{}", folder.path("main.whiley").display()), "text": text});
    frame("initialize", Some(1), json!({"capabilities": {}}))
        + &frame("initialized", None, json!({}))
        + &frame("textDocument/didOpen", None, json!({"textDocument": document}))
}

#[test]
fn the_editor_and_the_watcher_show_a_wrong_program_under_a_cap() {
    let wrong = RIGHT.replace('+', "-");
    let folder = Folder::with(&[("main.whiley", &wrong)]);
    for cap in CAPS.into_iter().chain(["-v 3000000"]) {
        assert!(goes_on_to_say(&mut capped(&folder, cap, "lsp"), &opening(&folder, &wrong), "E717"), "{cap}");
        assert!(goes_on_to_say(&mut capped(&folder, cap, "verify --watch --format json ."), "", "E717"), "{cap}");
    }
}

#[test]
fn running_out_of_memory_is_called_that() {
    let folder =
        Folder::with(&[("main.whiley", "method test():\n    int[][] rows = [[0; 60000000], [1; 60000000]]\n")]);
    Outcome::of(&mut capped(&folder, CAPS[0], "run .")).expect(3, "ran out of memory");
    Outcome::of(&mut capped(&folder, CAPS[1], "run --format json .")).expect(3, r#""status":"error""#);
}
