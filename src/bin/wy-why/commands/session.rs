//! `wy-why session export` and `wy-why session replay`.

use wy_why::{Failure, Status, session};

use crate::cli::{SessionCommand, settings};
use crate::console::{Format, Stream};
use crate::progress::Progress;

pub fn session(command: &SessionCommand) -> Result<Status, Failure> {
    match command {
        SessionCommand::Export(args) => {
            let report = session::export(&settings(&args.input, &args.proving), &args.output, &Progress::default())?;
            Ok(Stream::Stdout.report(&report, Format::Human))
        }
        SessionCommand::Replay { dir } => {
            let report = session::replay(dir)?;
            report.details.iter().chain(&report.summary).for_each(|line| Stream::Stdout.line(line));
            Ok(report.status)
        }
    }
}
