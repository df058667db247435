//! Errors that no goal stands for. A session gives each a goal that is false, so that Why3 alone shows them too.

use crate::report::content::{Entry, Report, Severity};

pub const FILE: &str = "errors.mlw";
/// Its entry names no obligation, but the part that failed is in the session, and may yet be proved there.
const UNNAMED_PART: &str = "E742";

pub struct Error {
    pub message: String,
    pub module: String,
    pub goal: String,
}

pub fn without_goal(report: &Report) -> Vec<Error> {
    let has_goal = |entry: &Entry| entry.goal.is_some() || entry.code.as_deref() == Some(UNNAMED_PART);
    let entries = report.diagnostics.iter().filter(|entry| entry.severity == Severity::Error && !has_goal(entry));
    entries.zip(1..).map(|(entry, number)| Error::new(entry, number)).collect()
}

impl Error {
    fn new(entry: &Entry, number: usize) -> Error {
        let code = entry.code.as_deref().unwrap_or("error");
        let place = entry.place.as_ref().map(|place| format!(" at {}:{}", place.file, place.line));
        let message = format!("{code}{}: {}", place.unwrap_or_default(), entry.message);
        // The name is all that `why3 replay` prints of a goal.
        let words = message.split(|letter: char| !letter.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
        let goal = words.collect::<Vec<_>>().join("_");
        Error { message, module: format!("Error_{number}"), goal }
    }
}

pub fn whyml(errors: &[Error]) -> String {
    let module = |Error { module, goal, .. }: &Error| format!("\nmodule {module}\n  goal {goal}: false\nend\n");
    let heading = "(* wy-why found these errors in the Whiley program. No proof mends them: change the program. *)\n";
    heading.to_owned() + &errors.iter().map(module).collect::<String>()
}
