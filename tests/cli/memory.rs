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

/// Whether the command says each of the texts, in any order.
fn goes_on_to_say(command: &mut Command, input: &str, texts: &[String]) -> bool {
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("the command starts");
    let (mut stdin, stdout) = child.stdin.take().zip(child.stdout.take()).expect("two pipes");
    stdin.write_all(input.as_bytes()).expect("it reads its input");
    let (sender, said) = std::sync::mpsc::channel();
    // A message of the protocol ends with no line feed.
    let mut pieces = BufReader::new(stdout).split(b'}').map_while(Result::ok);
    let mut left = texts.to_vec();
    let is_last = move |piece: Vec<u8>| {
        left.retain(|text| !String::from_utf8_lossy(&piece).contains(text));
        left.is_empty()
    };
    std::thread::spawn(move || sender.send(pieces.any(is_last)));
    let was_said = said.recv_timeout(std::time::Duration::from_secs(120));
    drop(child.kill().and_then(|()| child.wait()));
    was_said == Ok(true)
}

fn opening(folder: &Folder, texts: &[String]) -> String {
    let open = |(number, text)| {
        let uri = format!("file://{}", folder.path(&format!("m{number}.whiley")).display());
        frame("textDocument/didOpen", None, json!({"textDocument": {"uri": uri, "text": text}}))
    };
    frame("initialize", Some(1), json!({"capabilities": {}}))
        + &frame("initialized", None, json!({}))
        + &texts.iter().enumerate().map(open).collect::<String>()
}

#[test]
fn the_editor_and_the_watcher_show_wrong_programs_under_a_cap() {
    let wrong = RIGHT.replace('+', "-");
    let folder = Folder::with(&[("main.whiley", &wrong)]);
    for (cap, files) in [(CAPS[0], 40), (CAPS[1], 4), ("-v 3000000", 1)] {
        let texts: Vec<String> = (0..files).map(|number| wrong.replace("next", &format!("f{number}"))).collect();
        let calls: Vec<String> = (0..files).map(|number| format!("f{number}(0)")).collect();
        assert!(goes_on_to_say(&mut capped(&folder, cap, "lsp"), &opening(&folder, &texts), &calls), "{cap}");
        let mut watcher = capped(&folder, cap, "verify --watch --format json .");
        assert!(goes_on_to_say(&mut watcher, "", &["E717".to_owned()]), "{cap}");
    }
}

#[test]
fn a_proof_that_breaks_off_is_an_error_in_the_editor() {
    let folder = Folder::with(&[]);
    let mut command = folder.command(&["lsp"]);
    let diagnostic = r#""message":"cannot make a temporary folder"#.to_owned();
    let input = opening(&folder, &[RIGHT.to_owned()]);
    assert!(goes_on_to_say(command.env("TMPDIR", folder.path("absent")), &input, &[diagnostic]));
}

/// Under this cap the allocator's usual gigabyte could be reserved, and would leave too little for a run.
#[test]
fn the_allocator_reserves_little() {
    let folder = Folder::with(&[("main.whiley", RIGHT)]);
    Outcome::of(&mut capped(&folder, "-v 1300000", "run --eval 'next(1)' .")).expect(0, "2");
}

#[test]
fn running_out_of_memory_is_called_that() {
    let folder =
        Folder::with(&[("main.whiley", "method test():\n    int[][] rows = [[0; 60000000], [1; 60000000]]\n")]);
    Outcome::of(&mut capped(&folder, CAPS[0], "run .")).expect(3, "ran out of memory");
    Outcome::of(&mut capped(&folder, "-d 200000", "run .")).expect(3, "ran out of memory");
    Outcome::of(&mut capped(&folder, CAPS[1], "run --format json .")).expect(3, r#""status":"error""#);
}
