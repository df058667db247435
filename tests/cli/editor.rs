//! The language server, driven by a headless Neovim that is set up as docs/editors.md says.

use std::fs;
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Stdio};
use std::time::Instant;

use serde_json::{Value, json};

use crate::tools::wait_until;
use crate::{Folder, Outcome};

const MAIN: &str = "\
import maths

function size(int|null x) -> (int r)
ensures r >= 0:
    if x is int:
        return maths::half(x)
    return 0
";

const MATHS: &str = "\
// Rounds down.
public function half(int n) -> (int r)
requires n >= 0
ensures r >= 0:
    return n / 2
";

/// Each step prints one line.
const SESSION: &str = r#"
function! Report(title, wanted) abort
  let listed = 'vim.tbl_map(function(d) return d.code .. ":" .. (d.lnum + 1) .. " " .. d.message end, vim.diagnostic.get(0))'
  call wait(60000, { -> join(luaeval(listed)) =~# a:wanted })
  call writefile([a:title . ': ' . tr(join(luaeval(listed)), "\n", ' ')], 'log', 'a')
endfunction

function! Ask(method, line, column) abort
  let position = {'textDocument': {'uri': luaeval('vim.uri_from_bufnr(0)')}, 'position': {'line': a:line, 'character': a:column}}
  let answer = luaeval('vim.lsp.buf_request_sync(0, _A[1], _A[2], 60000)[1].result', ['textDocument/' . a:method, position])
  let text = a:method ==# 'hover' ? tr(answer.contents.value, "\n", ' ') : fnamemodify(answer.uri, ':t') . ':' . answer.range.start.line
  call writefile([a:method . ': ' . text], 'log', 'a')
endfunction

edit my\ src/main.whiley
call Report('opened', 'E716')
call Ask('hover', 5, 27)
call Ask('hover', 5, 23)
call Ask('definition', 5, 23)
call setline(7, '    return true')
call Report('typed', 'E400')
call setline(7, '    return 0')
call Report('mended', '^$')
call setline(5, '    if x is int && x > 0:')
call setline(7, '    return -1')
write
call Report('saved', 'E717')
"#;

pub fn frame(method: &str, id: Option<u32>, params: Value) -> String {
    let mut message = json!({"jsonrpc": "2.0", "method": method, "params": params});
    if let Some(id) = id {
        message["id"] = id.into();
    }
    format!("Content-Length: {}\r\n\r\n{message}", message.to_string().len())
}

#[test]
fn an_edit_stops_the_provers_of_the_older_text() {
    let config =
        "version: 1\nprovers:\n  slow: {executable: ./slow, driver: smt, arguments: [], answers: {valid: ^unsat$}}\n";
    let folder = Folder::with(&[
        ("slow.yaml", config),
        ("slow", "#!/bin/sh\necho $$ > \"$(dirname \"$0\")/pid\"\nexec sleep 600\n"),
    ]);
    fs::set_permissions(folder.path("slow"), fs::Permissions::from_mode(0o755)).unwrap();
    let mut command = folder.command(&["lsp", "--prover-config", "slow.yaml", "--provers", "slow", "--steps", "9"]);
    let mut server = command.stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
    let mut input = server.stdin.take().unwrap();
    let mut send = |method, id, params| input.write_all(frame(method, id, params).as_bytes()).unwrap();
    let uri = format!("file://{}", folder.path("unsaved.whiley").display());
    send("initialize", Some(1), json!({"capabilities": {}}));
    send("initialized", None, json!({}));
    send("textDocument/didOpen", None, json!({"textDocument": {"uri": uri, "text": MATHS}}));
    let prover = || fs::read_to_string(folder.path("pid")).ok().filter(|pid| pid.ends_with('\n'));
    wait_until("the prover to start", || prover().is_some());
    let is_running =
        || Outcome::of(Command::new("sh").args(["-c", &format!("kill -0 {}", prover().unwrap())])).status == 0;
    assert!(is_running());
    send("textDocument/didChange", None, json!({"textDocument": {"uri": uri}, "contentChanges": [{"text": ""}]}));
    let edited = Instant::now();
    wait_until("the prover to stop", || !is_running());
    // Left alone, the prover would have had a minute.
    assert!(edited.elapsed().as_secs() < 30);
    send("shutdown", Some(2), Value::Null);
    send("exit", None, Value::Null);
    assert!(server.wait().unwrap().success());
}

#[test]
fn neovim_gets_errors_proofs_hovers_and_definitions() {
    let manual = include_str!("../../docs/editors.md");
    let setup = manual.split("```lua\n").nth(1).and_then(|rest| rest.split("```").next()).unwrap();
    let files =
        [("my src/main.whiley", MAIN), ("my src/maths.whiley", MATHS), ("init.lua", setup), ("session.vim", SESSION)];
    let folder = Folder::with(&files);
    let binaries = std::path::Path::new(env!("CARGO_BIN_EXE_wy-why")).parent().unwrap();
    let mut neovim = Command::new("nvim");
    neovim.args(["--headless", "-n", "-i", "NONE", "-u", "init.lua", "-S", "session.vim", "-c", "qall!"]);
    neovim.current_dir(folder.root()).env("PATH", format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap()));
    let outcome = Outcome::of(neovim.env("XDG_STATE_HOME", folder.root()).stdin(Stdio::null()));
    let log = folder.read("log");
    let expected = [
        ["opened: E716:6", "x = -1"],
        ["hover:", "int x // declared as"],
        ["hover:", "half(int n) -> (int r) requires n >= 0 ensures r >= 0 `"],
        ["definition:", "maths.whiley:1"],
        ["typed: E400:7", "bool"],
        ["mended: ", ""],
        ["saved: E717:7", "counterexample"],
    ];
    assert_eq!(log.lines().count(), expected.len(), "{log}\n{outcome:?}");
    for (line, [start, part]) in log.lines().zip(expected) {
        assert!(line.starts_with(start) && line.contains(part), "{log}\n{outcome:?}");
    }
    assert!(log.contains("mended: \n"), "{log}");
}
