//! Finding and reading sources: files, folders, packages and libraries.

use std::io::{Cursor, Write};
use std::os::unix::fs::symlink;

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::{Folder, Outcome};

const ONE: &str = "public function one() -> (int r)\nensures r == 1:\n    return 1\n";
const USES_ONE: &str = "import std::num\n\nmethod test():\n    assert num::one() == 1\n";
const ILL_TYPED: &str = "// café\nfunction f() -> int:\n    return true\n";
const DEPENDS: &str = "[package]\nname = \"app\"\n\n[dependencies]\nstd = \"0.3.2\"\n";

fn zip(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in entries {
        writer.start_file(*name, SimpleFileOptions::default().compression_level(Some(1))).expect("a new entry");
        writer.write_all(content).expect("memory");
    }
    writer.finish().expect("memory").into_inner()
}

#[test]
fn a_package_is_found_from_a_folder_inside_it() {
    let folder = Folder::with(&[
        ("wy.toml", ""),
        ("src/main.whiley", USES_ONE),
        ("src/std/num.whiley", ONE),
        ("old.whiley", "?"),
    ]);
    Outcome::of(folder.command(&["check"]).current_dir(folder.path("src/std"))).expect(0, "2 files");
    folder.run(&["check", "src/main.whiley"]).expect(0, "1 file:");
}

#[test]
fn source_and_includes_choose_the_files() {
    let manifest = "[build.whiley]\nsource = \"/\"\nincludes = \"std/*.whiley\"\ntarget = \"bin\"\n[build.js]\nx = 1\n";
    Folder::with(&[("wy.toml", manifest), ("std/num.whiley", ONE), ("old.whiley", "?")])
        .run(&["check"])
        .expect(0, "1 file:");
}

#[test]
fn packages_below_a_folder_are_programs_of_their_own() {
    let files = [
        ("a/wy.toml", ""),
        ("a/src/main.whiley", ONE),
        ("b/wy.toml", ""),
        ("b/src/main.whiley", ILL_TYPED),
        ("main.whiley", ONE),
    ];
    let report = Folder::with(&files).json(&["check", "."]);
    assert_eq!(report["diagnostics"][0]["file"], "b/src/main.whiley");
    assert_eq!(report["summary"], "checked 3 files: 1 error");
}

#[test]
fn a_single_file_reads_only_the_neighbours_that_it_imports() {
    let folder = Folder::with(&[("main.whiley", USES_ONE), ("std/num.whiley", ONE), ("junk.whiley", "\0\0\0")]);
    folder.run(&["run", "main.whiley"]).expect(0, "");
}

#[test]
fn a_dependency_is_read_from_its_zip() {
    let folder = Folder::with(&[("wy.toml", DEPENDS), ("src/main.whiley", USES_ONE)]);
    folder.run(&["check"]).expect(2, "home/repository/std-v0.3.2.zip");
    let entries: [(&str, &[u8]); 3] = [
        ("wy.toml", b"[build.whiley]\nsource=\"src/whiley\""),
        ("src/whiley/std/num.whiley", ONE.as_bytes()),
        ("std.wyil", b"\0"),
    ];
    folder.write("home/repository/std-v0.3.2.zip", zip(&entries));
    folder.run(&["run"]).expect(0, "");
    folder.write("home/repository/std-v0.3.2.zip", "not a zip");
    folder.run(&["check"]).expect(2, "cannot read the library");
}

#[test]
fn a_library_is_a_folder_or_a_zip() {
    let folder = Folder::with(&[("app/main.whiley", USES_ONE), ("lib/std/num.whiley", ONE)]);
    folder.write("lib.zip", zip(&[("std/num.whiley", ONE.as_bytes())]));
    folder.run(&["check", "app"]).expect(2, "E407");
    folder.run(&["run", "app", "--lib", "lib"]).expect(0, "");
    folder.run(&["run", "app", "--lib", "lib.zip"]).expect(0, "");
}

#[test]
fn a_function_value_in_a_constant_of_a_library_is_an_assumption() {
    let library = "public final function(int) -> (int) SHARE = &(int n -> 60 / n)\npublic final int WHOLE = 60\n";
    let assumptions = |statement: &str| {
        let main = format!("import * from shares\n\nfunction f():\n    {statement}\n");
        let folder = Folder::with(&[("app/main.whiley", &main), ("lib/shares.whiley", library)]);
        folder.json(&["verify", "app", "--lib", "lib"])["assumptions"].clone()
    };
    assert_eq!(assumptions("function(int) -> (int) share = SHARE")[0]["kind"], "library");
    assert_eq!(assumptions("assert WHOLE == 60"), serde_json::json!([]));
}

#[test]
fn what_a_library_does_at_the_start_is_an_assumption() {
    let report = |library: &str, statement: &str| {
        let main = format!("import * from start\n\nmethod m():\n    {statement}\n");
        let library = format!("public type Digit is (int n) where n < 10\n{library}\n");
        let folder = Folder::with(&[("app/main.whiley", &main), ("lib/start.whiley", &library)]);
        folder.json(&["verify", "app", "--lib", "lib"])
    };
    let kind = |library, statement| report(library, statement)["assumptions"][0]["kind"].clone();
    assert_eq!(kind("public int ratio = 60 / 0", "skip"), "library");
    assert_eq!(kind("public Digit last = 12", "last = 1"), "library");
    assert_eq!(kind("final Digit LAST = 12\npublic int first = LAST", "int n = first"), "library");
    assert_eq!(
        kind("public type Far is (int n) where (n + 1) is Far", "int n = 0\n    bool b = n is Far"),
        "termination"
    );
    assert_eq!(report("public int first = 12", "first = 1")["assumptions"], serde_json::json!([]));
}

#[test]
fn sizes_are_limited() {
    let huge = vec![b' '; 17 << 20];
    let folder = Folder::with(&[("main.whiley", ONE)]);
    folder.write("bomb.zip", zip(&[("a.whiley", &huge)]));
    folder
        .run(&["check", "main.whiley", "--lib", "bomb.zip"])
        .expect(2, "bomb.zip/a.whiley: it is larger than the limit");
    folder.write("huge.whiley", huge);
    folder.run(&["check", "huge.whiley"]).expect(2, "limit of 16 MB");
}

#[test]
fn a_mistake_in_the_manifest_names_its_line() {
    let folder = Folder::with(&[("wy.toml", "\u{FEFF}[build.why3]\r\ntimeuot = 5\r\n"), ("src/main.whiley", ONE)]);
    folder.run(&["check"]).expect(2, "wy.toml:2: unknown field `timeuot`");
}

#[test]
fn the_way_a_file_is_saved_moves_no_error() {
    let utf16: Vec<u8> = format!("\u{FEFF}{ILL_TYPED}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin: Vec<u8> = ILL_TYPED.chars().map(|c| c as u8).collect();
    let others = ["\r\n", "\r", "  \n"].map(|end| ILL_TYPED.replace('\n', end).into_bytes());
    let folder = Folder::with(&[("main.whiley", ILL_TYPED)]);
    let clean = folder.json(&["check", "."]);
    assert_eq!(clean["diagnostics"][0]["line"], 3);
    for bytes in [utf16, latin, ILL_TYPED.trim_end().into()].into_iter().chain(others) {
        folder.write("main.whiley", bytes);
        assert_eq!(folder.json(&["check", "."]), clean);
    }
}

#[test]
fn a_string_is_never_read_in_a_guessed_code_page() {
    let folder = Folder::with(&[]);
    folder.write("main.whiley", b"/* \xE9 */\nfinal int[] URL = \"//caf\xE9\"\n");
    folder.run(&["check", "."]).expect(2, "main.whiley:2: this line is not UTF-8");
}

#[test]
fn odd_names_and_looping_links_are_harmless() {
    let folder = Folder::with(&[("it's \"(*é*)\"/main.whiley", ILL_TYPED)]);
    for (link, target) in [("it's \"(*é*)\"/up", ".."), ("again", "."), ("ring", "ring"), (".#main.whiley", "nowhere")]
    {
        symlink(target, folder.path(link)).unwrap();
    }
    let report = folder.json(&["check", "."]);
    assert_eq!(report["diagnostics"][0]["file"], "it's \"(*é*)\"/main.whiley");
    assert_eq!(report["summary"], "checked 1 file: 1 error");
}

#[test]
fn an_extension_in_capitals_hides_no_file() {
    Folder::with(&[("a.whiley", ONE), ("B.WHILEY", ILL_TYPED)]).run(&["check", "."]).expect(2, "B.WHILEY:3");
}

#[test]
fn having_nothing_to_read_is_an_error() {
    let folder = Folder::with(&[("notes.txt", "")]);
    folder.run(&["check", "."]).expect(2, "no Whiley file found");
    folder.run(&["check"]).expect(2, "no wy.toml");
    folder.run(&["check", "absent.whiley"]).expect(2, "cannot read absent.whiley");
    folder.run(&["check", "notes.txt"]).expect(2, "neither a .whiley file nor a folder");
}
