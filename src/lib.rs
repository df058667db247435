//! Verification as a library: plain settings in, a report and progress events out.
//!
//! ```
//! use wy_why::{Event, Settings, Status};
//!
//! # fn main() -> Result<(), wy_why::Failure> {
//! let mut settings = Settings::default();
//! settings.input.paths.push("examples/binary_search.whiley".into());
//! settings.no_cache = true;
//!
//! let report = wy_why::verify(&settings, &|event: Event| eprintln!("{event:?}"))?;
//! for goal in &report.goals {
//!     println!("{} at {}: {:?}", goal.id, goal.place, goal.status);
//! }
//! assert_eq!(report.status, Status::Verified, "{}", report.to_text(false));
//! # Ok(())
//! # }
//! ```
//!
//! It never prints, reads the terminal, handles a signal or ends the process, and it works on a thread of any size.
//! The `wy-why` command is one of its clients; `default-features = false` leaves that out.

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
pub use base::paths::{absolute, shown};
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
