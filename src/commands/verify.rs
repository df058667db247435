//! `wy-why verify`.

use std::sync::atomic::AtomicBool;

use super::setup;
use crate::cli::VerifyArgs;
use crate::project;
use crate::report::{Failure, Status};
use crate::verify::verify_projects;

pub fn verify(args: &VerifyArgs) -> Result<Status, Failure> {
    let projects = project::load(&args.input)?;
    if args.install {
        setup::install_missing()?;
    }
    if args.watch {
        return crate::watch::watch(projects, args);
    }
    Ok(verify_projects(projects, args, &AtomicBool::new(false))?.print(args.format))
}
