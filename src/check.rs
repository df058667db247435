//! Static errors only.

use frontend::core::Program;
use frontend::source::Origin;
use frontend::stack::with_room;

use crate::base::failure::{Failure, Status};
use crate::base::text::count;
use crate::load::project::{Project, load};
use crate::report::content::Report;
use crate::settings::{Input, Reading};

/// Looks for static errors. It needs no prover.
pub fn check(input: &Input) -> Result<Report, Failure> {
    let mut report = Report::new(Status::Ok);
    let mut files = 0;
    for project in load(input)? {
        files += project.sources.iter().filter(|(_, file)| file.origin == Origin::User).count();
        if let Err(rejection) = with_room(|| frontend::compile(project.sources, input.reading.options()).map(drop)) {
            report.reject(&rejection);
        }
    }
    let errors = if report.status == Status::Ok { "no errors".to_owned() } else { count(report.errors(), "error") };
    report.summary = Some(format!("checked {}: {errors}", count(files, "file")));
    Ok(report)
}

/// For an editor: as much of the program as can be understood, and its static errors.
pub fn analyse(project: &Project, reading: &Reading) -> (Program, Report) {
    let (program, errors) = frontend::analyse(project.sources.clone(), reading.options());
    let mut report = Report::new(if errors.is_empty() { Status::Ok } else { Status::Invalid });
    errors.iter().for_each(|error| _ = report.add(&program.sources, error));
    (program, report)
}
