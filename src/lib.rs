#![doc = include_str!("../docs/library.md")]
#![deny(clippy::print_stdout, clippy::print_stderr, clippy::exit)]

mod base;
mod check;
mod coq;
mod emit;
pub mod interactive;
pub mod load;
mod prove;
mod refute;
pub mod report;
mod run;
pub mod session;
mod settings;
pub mod tools;
mod verify;

pub use base::cleanup::abandon_all;
pub use base::failure::{Failure, Status};
pub use base::paths::{absolute, as_uri_path, shown};
pub use base::shell;
pub use base::text::count;
pub use check::{analyse, check};
pub use emit::{Emitted, emit};
pub use frontend;
pub use report::Report;
pub use run::{Sink, Start, run};
pub use settings::{Input, Proving, Reading, Settings, is_time_limit};
pub use verify::examine::{verify, verify_projects};
pub use verify::progress::{Event, Observer};
