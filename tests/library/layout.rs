//! The rules of docs/architecture.md that the compiler does not hold.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;
use regex_lite::Regex;
use walkdir::WalkDir;

/// The code of each file below a crate's root, without comments and unit tests, by the path of its module.
fn modules(root: &str) -> BTreeMap<String, String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join(root);
    let files = WalkDir::new(&root).into_iter().filter_entry(|entry| entry.file_name() != "bin").flatten();
    let module = |path: &Path| {
        let name = path.strip_prefix(&root).ok()?.to_str()?.strip_suffix(".rs")?.replace('/', "::");
        let text = fs::read_to_string(path).ok()?;
        let lines = text.split("#[cfg(test)]").next()?.lines().filter(|line| !line.trim_start().starts_with("//"));
        let name = if ["lib", "main"].contains(&&*name) { "crate".to_owned() } else { format!("crate::{name}") };
        Some((name, lines.collect::<Vec<_>>().join("\n")))
    };
    files.filter_map(|entry| module(entry.path())).collect()
}

/// The modules that the code names. An import may have one pair of braces, as all of ours do.
fn imports<'a>(modules: &'a BTreeMap<String, String>, own: &str) -> Vec<&'a str> {
    let path = Regex::new(r"\b(crate|super|self|use \w+)((?:::\w+)*)(?:::\{([^}]*)\})?").expect("a valid pattern");
    let mut found = Vec::new();
    for named in path.captures_iter(&modules[own]).filter(|named| named[0].contains("::")) {
        let start = match named[1].trim_start_matches("use ") {
            "crate" => "crate".to_owned(),
            "super" => own.rsplit_once("::").map_or("", |(parent, _)| parent).to_owned(),
            "self" => own.to_owned(),
            child => format!("{own}::{child}"),
        };
        for last in named.get(3).map_or("", |names| names.as_str()).split(',') {
            let whole = format!("{start}{}::{}::", &named[2], last.trim());
            let holders = modules.keys().filter(|module| whole.starts_with(&format!("{module}::")));
            found.extend(holders.max_by_key(|module| module.len()).map(String::as_str));
        }
    }
    found
}

/// Circles of imports among the groups that `group` puts the modules in.
fn circles(modules: &BTreeMap<String, String>, group: fn(&str) -> &str) -> Vec<Vec<&str>> {
    let edges =
        modules.keys().flat_map(|own| imports(modules, own).into_iter().map(|other| (group(own), group(other))));
    tarjan_scc(&DiGraphMap::<&str, ()>::from_edges(edges)).into_iter().filter(|circle| circle.len() > 1).collect()
}

fn folder(module: &str) -> &str {
    module.split("::").nth(1).unwrap_or(module)
}

#[test]
fn no_files_and_no_stages_import_each_other() {
    for modules in ["src", "src/bin/wy-why"].map(modules) {
        assert!(modules.len() > 10);
        assert_eq!([circles(&modules, |file| file), circles(&modules, folder)].concat(), [[""; 0]; 0]);
    }
}

#[test]
fn a_circle_through_a_parent_is_found() {
    let files = [("crate::a", "use b::B;"), ("crate::a::b", "use crate::{c, d};"), ("crate::c", "super::a::A")];
    let modules = files.iter().map(|(name, code)| (name.to_string(), code.to_string())).collect();
    assert_eq!(circles(&modules, |file| file).concat().len(), 3);
}

#[test]
fn the_library_leaves_the_terminal_and_the_flags_to_its_clients() {
    let forbidden = Regex::new(r"\b(clap|indicatif|signal_hook)::|\bstd(in|out|err)\(\)|env::args").unwrap();
    let offenders = |root| modules(root).into_iter().filter(|(_, code)| forbidden.is_match(code)).map(|(name, _)| name);
    assert_eq!(offenders("src").collect::<Vec<_>>(), [""; 0]);
    assert!(offenders("src/bin/wy-why").count() > 0);
}
