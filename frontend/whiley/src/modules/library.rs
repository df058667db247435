//! The modules that every classic program may use.

use wy_why_core::source::{Origin, SourceFile, Sources};

const FOLDER: &str = "<built-in>/";

macro_rules! modules {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../library/", $name, ".whiley")))),*] };
}

const MODULES: [(&str, &str); 10] = modules![
    "whiley/io/File",
    "whiley/lang/Any",
    "whiley/lang/Byte",
    "whiley/lang/Char",
    "whiley/lang/Errors",
    "whiley/lang/Int",
    "whiley/lang/Math",
    "whiley/lang/Real",
    "whiley/lang/String",
    "whiley/lang/System"
];

/// Adds each module that is not there yet, so that the sources of a program can be compiled again.
pub fn add_to(sources: &mut Sources) {
    for (name, text) in MODULES {
        let module: Vec<String> = name.split('/').map(String::from).collect();
        if sources.iter().all(|(_, file)| file.module != module) {
            sources.add(SourceFile::new(format!("{FOLDER}{name}.whiley"), module, text.into(), Origin::Library));
        }
    }
}

pub fn holds(file: &SourceFile) -> bool {
    file.origin == Origin::Library && file.path.starts_with(FOLDER)
}
