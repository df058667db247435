//! The progress bar, which shows only on a terminal and only once a run has turned out long.

use std::sync::Once;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressState, ProgressStyle};

use crate::console::Stream;

const DELAY: Duration = Duration::from_millis(300);
const WIDTH: usize = 30;

pub struct Progress {
    bar: ProgressBar,
    ticking: Once,
}

impl Progress {
    pub fn new() -> Progress {
        let bar = match ProgressStyle::with_template("{late}") {
            Ok(style) if Stream::Stderr.is_terminal() => ProgressBar::new(0).with_style(style.with_key("late", draw)),
            _ => ProgressBar::hidden(),
        };
        Progress { bar, ticking: Once::new() }
    }

    /// Announces more work.
    pub fn expect(&self, steps: usize) {
        if steps > 0 && !self.bar.is_hidden() {
            self.ticking.call_once(|| self.bar.enable_steady_tick(Duration::from_millis(100)));
            self.bar.inc_length(steps as u64);
        }
    }

    pub fn step(&self) {
        self.bar.inc(1);
    }

    pub fn finish(&self) {
        self.bar.finish_and_clear();
    }
}

fn draw(state: &ProgressState, line: &mut dyn std::fmt::Write) {
    if state.elapsed() >= DELAY {
        let filled = "=".repeat((state.fraction() * WIDTH as f32) as usize);
        let (done, all, seconds) = (state.pos(), state.len().unwrap_or(0), state.elapsed().as_secs());
        let _ = write!(line, "proving [{filled:WIDTH$}] {done}/{all}, {seconds} s");
    }
}
