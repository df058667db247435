//! How a request ends.

use std::fmt;

use serde::Serialize;

/// How a request ended, from best to worst.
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

/// Why a request cannot go on, where the cause has no place in the source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    pub status: Status,
    pub message: String,
    pub notes: Vec<String>,
    /// Whether the cause is only that a tool is not installed.
    pub lacks_tool: bool,
}

impl Failure {
    /// Bad usage or unreadable input: exit 2.
    pub fn invalid(message: impl Into<String>) -> Self {
        Failure { status: Status::Invalid, message: message.into(), notes: Vec::new(), lacks_tool: false }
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

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)?;
        self.notes.iter().try_for_each(|note| write!(f, "\nnote: {note}"))
    }
}

impl std::error::Error for Failure {}
