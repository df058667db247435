//! `wy-why emit`: the WhyML as it is before any prover has turned down a guess.

use crate::cli::{EmitArgs, Format};
use crate::console::Stream;
use crate::disk;
use crate::project::{self, shown};
use crate::report::{Failure, Report, Status};
use crate::verify::add_untranslatable;
use crate::why3::library::{self, FileNames};

pub fn emit(args: &EmitArgs) -> Result<Status, Failure> {
    let mut report = Report::new(Status::Ok);
    let mut files = Vec::new();
    let mut names = FileNames::default();
    for project in project::load(&args.input)? {
        let options = whyml::Options { termination: project.defaults.termination, ..whyml::Options::default() };
        match frontend::compile(project.sources, args.input.reading.options()) {
            Ok(program) => match whyml::translate(&program, &options) {
                Ok(translation) => files.push((
                    names.next(&project.root),
                    translation.file(translation.units.iter().map(|unit| unit.module)),
                )),
                Err(diagnostics) => add_untranslatable(&mut report, &program, &diagnostics),
            },
            Err(rejection) => report.reject(&rejection),
        }
    }
    if report.status != Status::Ok {
        return Ok(report.print_to_stderr(Format::Human));
    }
    args.output.as_deref().map(library::write_for_users).transpose()?;
    for (name, text) in files {
        match &args.output {
            Some(folder) => {
                let path = folder.join(format!("{name}.mlw"));
                disk::write(&path, text)?;
                Stream::Stderr.line(&format!("wrote {}", shown(&project::absolute(&path))));
            }
            None => Stream::Stdout.write(&text),
        }
    }
    Ok(Status::Ok)
}
