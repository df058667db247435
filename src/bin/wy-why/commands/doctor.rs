//! `wy-why doctor`.

use wy_why::tools::{self, Finding};
use wy_why::{Failure, Status};

use crate::console::Stream;

pub fn doctor() -> Result<Status, Failure> {
    let findings = tools::examine()?;
    findings.iter().for_each(|finding| Stream::Stdout.line(&line(finding)));
    Ok(if findings.iter().all(|finding| finding.health.is_ok()) { Status::Ok } else { Status::Error })
}

fn line(finding: &Finding) -> String {
    let Some((version, path)) = &finding.installed else {
        return format!("{:<9} missing: `wy-why setup` installs it", finding.name);
    };
    let health =
        finding.health.as_ref().map_or_else(|fault| format!("BROKEN: {fault}"), |works| format!("ok: {works}"));
    format!("{:<9} {:<8} {:<24} {health}", finding.name, version.as_deref().unwrap_or("?"), path.display())
}
