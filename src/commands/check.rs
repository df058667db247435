//! `wy-why check`: static errors only.

use frontend::source::Origin;

use crate::cli::CheckArgs;
use crate::project;
use crate::report::{Failure, Report, Status, count};

pub fn check(args: &CheckArgs) -> Result<Status, Failure> {
    let mut report = Report::new(Status::Ok);
    let mut files = 0;
    for project in project::load(&args.input)? {
        files += project.sources.iter().filter(|(_, file)| file.origin == Origin::User).count();
        if let Err(rejection) = frontend::compile(project.sources, args.input.reading.options()) {
            report.reject(&rejection);
        }
    }
    let errors = if report.status == Status::Ok { "no errors".to_owned() } else { count(report.errors(), "error") };
    report.summary = Some(format!("checked {}: {errors}", count(files, "file")));
    Ok(report.print(args.format))
}
