//! What the editor's rounds and the prompt both say and ask.

use std::io;
use std::path::Path;

use wy_why::interactive::Desk;
use wy_why::{Failure, shown};

use crate::console::Stream;

pub fn prepare(desk: &Desk) -> Result<(), Failure> {
    desk.prepare().map(|copy| copy.iter().for_each(|copy| announce_copy(copy)))
}

pub fn announce_copy(copy: &Path) {
    Stream::Stdout.line(&format!("the file as it was is now {}", shown(copy)));
}

/// Whether the file proves the goal. If not, says why.
pub fn check(desk: &Desk) -> Result<bool, Failure> {
    let complaint = desk.complaint()?;
    complaint.iter().for_each(|complaint| Stream::Stdout.line(&format!("the proof does not count: {complaint}")));
    Ok(complaint.is_none())
}

/// The user's next line, or `None` at the end of input.
pub fn ask(prompt: &str) -> Option<String> {
    Stream::Stdout.write(prompt);
    let mut line = String::new();
    io::stdin().read_line(&mut line).is_ok_and(|length| length > 0).then(|| line.trim().to_owned())
}
