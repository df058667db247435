//! How a command ends.

use std::process::ExitCode;

use serde::Serialize;

/// How a command ended, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    Ok,
    Verified,
    NotVerified,
    Failed,
    Invalid,
    Error,
}

impl Status {
    pub fn exit_code(self) -> u8 {
        match self {
            Status::Ok | Status::Verified => 0,
            Status::NotVerified | Status::Failed => 1,
            Status::Invalid => 2,
            Status::Error => 3,
        }
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        ExitCode::from(status.exit_code())
    }
}

/// Why a command cannot go on, where the cause has no place in the Whiley source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    pub status: Status,
    pub message: String,
    pub notes: Vec<String>,
}

impl Failure {
    /// Bad usage or unreadable input: exit 2.
    pub fn invalid(message: impl Into<String>) -> Self {
        Failure { status: Status::Invalid, message: message.into(), notes: Vec::new() }
    }

    /// A tool is missing or failed: exit 3.
    pub fn error(message: impl Into<String>) -> Self {
        Failure { status: Status::Error, ..Failure::invalid(message) }
    }

    pub fn with_note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }
}
