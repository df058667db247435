//! `wy-why emit`.

use wy_why::{Emitted, Failure, Status, shown};

use crate::cli::EmitArgs;
use crate::console::{Format, Stream};

pub fn emit(args: &EmitArgs) -> Result<Status, Failure> {
    let (files, report) = wy_why::emit(&args.input.input())?;
    if report.status != Status::Ok {
        return Ok(Stream::Stderr.report(&report, Format::Human));
    }
    args.output.as_deref().map(Emitted::write_theories).transpose()?;
    for file in files {
        match &args.output {
            Some(folder) => Stream::Stderr.line(&format!("wrote {}", shown(&file.write_to(folder)?))),
            None => Stream::Stdout.write(&file.text),
        }
    }
    Ok(Status::Ok)
}
