//! The forms in which a report is written.

use super::content::Report;
use super::{human, sarif};

const ONLY_STRING_KEYS: &str = "a report has only strings as keys";

impl Report {
    /// For people, with a terminal's colours or without.
    pub fn to_text(&self, colour: bool) -> String {
        human::render(self, colour)
    }

    /// On one line.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect(ONLY_STRING_KEYS)
    }

    /// On one line.
    pub fn to_sarif(&self) -> String {
        serde_json::to_string(&sarif::log(self)).expect(ONLY_STRING_KEYS)
    }
}
