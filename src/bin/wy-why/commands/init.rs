//! `wy-why init`.

use std::path::Path;

use wy_why::{Failure, Status, load, shell, shown};

use crate::console::Stream;

pub fn init(folder: Option<&Path>) -> Result<Status, Failure> {
    let name = load::start_package(folder.unwrap_or(Path::new(".")))?;
    let path = folder.map(|folder| format!(" {}", shell::quote(&shown(folder)))).unwrap_or_default();
    Stream::Stdout.line(&format!("created the package {name}; prove it with: wy-why verify{path}"));
    Ok(Status::Ok)
}
