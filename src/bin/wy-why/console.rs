//! Standard output and standard error. Unlike `println!`, nothing here panics when they cannot be written.

use std::io::{self, IsTerminal, Write};
use std::sync::OnceLock;

use clap::ValueEnum;
use wy_why::{Report, Status};

/// The first error in writing standard output.
static LOST_OUTPUT: OnceLock<io::Error> = OnceLock::new();

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    #[default]
    Human,
    Json,
    Sarif,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stream {
    Stdout,
    Stderr,
}

impl Stream {
    pub fn write(self, text: &str) {
        match self {
            Stream::Stdout => {
                let mut stdout = io::stdout().lock();
                if let Err(error) = stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
                    LOST_OUTPUT.get_or_init(|| error);
                }
            }
            // There is nowhere left to say that standard error failed.
            Stream::Stderr => drop(io::stderr().write_all(text.as_bytes())),
        }
    }

    pub fn line(self, text: &str) {
        self.write(&format!("{text}\n"));
    }

    /// Prints a report and gives its status. One for machines goes to standard output, whichever stream this is.
    pub fn report(self, report: &Report, format: Format) -> Status {
        let (stream, text) = self.rendered(report, format);
        stream.write(&text);
        report.status
    }

    /// Where [`Stream::report`] would print, and what.
    pub fn rendered(self, report: &Report, format: Format) -> (Stream, String) {
        match format {
            Format::Human => (self, report.to_text(self.has_colour())),
            Format::Json => (Stream::Stdout, report.to_json() + "\n"),
            Format::Sarif => (Stream::Stdout, report.to_sarif() + "\n"),
        }
    }

    pub fn is_terminal(self) -> bool {
        match self {
            Stream::Stdout => io::stdout().is_terminal(),
            Stream::Stderr => io::stderr().is_terminal(),
        }
    }

    pub fn has_colour(self) -> bool {
        let declined = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        self.is_terminal() && !declined && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
    }
}

/// Whether output has been lost, so that a command that runs for ever may as well stop.
pub fn is_stdout_lost() -> bool {
    LOST_OUTPUT.get().is_some()
}

/// The status to exit with. A reader that stopped reading changes nothing; output lost to a full disk is an error.
pub fn settle(status: Status) -> Status {
    match LOST_OUTPUT.get() {
        Some(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Stream::Stderr.line(&format!("error: cannot write to standard output: {error}"));
            Status::Error
        }
        _ => status,
    }
}
