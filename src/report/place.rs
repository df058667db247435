//! A span as reports give it.

use std::fmt;
use std::ops::Range;

use frontend::source::{Sources, Span};
use serde::Serialize;

/// Lines and columns count from 1, columns in characters. The end is just past the last character.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Place {
    pub file: String,
    pub line: u32,
    pub column: u32,
    pub end_line: u32,
    pub end_column: u32,
    #[serde(skip)]
    pub bytes: Range<usize>,
}

impl Place {
    pub(crate) fn new(sources: &Sources, span: Span) -> Self {
        let (start, end) = (sources.start(span), sources.end(span));
        Place {
            file: sources.file(span.file).path.clone(),
            line: start.line,
            column: start.column,
            end_line: end.line,
            end_column: end.column,
            bytes: span.start as usize..span.end as usize,
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}
