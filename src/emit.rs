//! The WhyML as it is before any prover has turned down a guess.

use std::path::{Path, PathBuf};

use frontend::stack::with_room;

use crate::base::disk;
use crate::base::failure::{Failure, Status};
use crate::load::project::load;
use crate::prove::theories::{self, FileNames};
use crate::report::content::Report;
use crate::settings::Input;

/// The WhyML of one program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Emitted {
    /// Differs from that of each other program of the request.
    pub name: String,
    pub text: String,
}

/// The WhyML of each program that has one, and the errors of the others.
pub fn emit(input: &Input) -> Result<(Vec<Emitted>, Report), Failure> {
    let (mut files, mut report, mut names) = (Vec::new(), Report::new(Status::Ok), FileNames::default());
    for project in load(input)? {
        let options = whyml::Options { termination: project.defaults.termination, ..whyml::Options::default() };
        with_room(|| match frontend::compile(project.sources, input.reading.options()) {
            Ok(program) => match whyml::translate(&program, &options) {
                Ok(translation) => {
                    let text = translation.file(translation.units.iter().map(|unit| unit.module));
                    files.push(Emitted { name: names.next(&project.root), text });
                }
                Err(diagnostics) => report.add_untranslatable(&program.sources, &diagnostics),
            },
            Err(rejection) => report.reject(&rejection),
        });
    }
    Ok((files, report))
}

impl Emitted {
    /// Writes the theories that the files need, so that `why3 prove -L FOLDER` reads them.
    pub fn write_theories(folder: &Path) -> Result<(), Failure> {
        theories::write_for_users(folder)
    }

    /// Writes the file, and gives its path.
    pub fn write_to(&self, folder: &Path) -> Result<PathBuf, Failure> {
        let path = folder.join(format!("{}.mlw", self.name));
        disk::write(&path, &self.text).map(|()| path)
    }
}
