//! `wy-why session export` and `wy-why session replay`.

use std::path::Path;
use std::sync::atomic::AtomicBool;

use crate::cli::{Format, SessionCommand, VerifyArgs};
use crate::project::{self, absolute, shown};
use crate::report::{Failure, Report, Status};
use crate::session;
use crate::verify::{Purpose, examine_projects};

pub fn session(command: &SessionCommand) -> Result<Status, Failure> {
    match command {
        SessionCommand::Export(export) => {
            let args =
                VerifyArgs { input: export.input.clone(), proving: export.proving.clone(), ..VerifyArgs::default() };
            Ok(verify_and_export(&args, &absolute(&export.output))?.print(Format::Human))
        }
        SessionCommand::Replay { dir } => session::replay(&absolute(dir)),
    }
}

/// A program with unproved goals is exported too, and one with no verdict is not.
pub fn verify_and_export(args: &VerifyArgs, folder: &Path) -> Result<Report, Failure> {
    let projects = project::load(&args.input)?;
    session::claim(folder)?;
    let (mut report, programs) = examine_projects(projects, args, Purpose::Session, &AtomicBool::new(false))?;
    if report.status <= Status::NotVerified {
        session::export(folder, &programs, &report)?;
        report.details.push(format!("wrote the session to {}; its README says how to replay it", shown(folder)));
    } else if session::is_session(folder) {
        report.details.push(format!("nothing was exported: {} still holds an earlier session", shown(folder)));
    }
    Ok(report)
}
