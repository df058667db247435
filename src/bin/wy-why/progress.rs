//! The progress bar, which shows only on a terminal and only once a run has turned out long.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressState, ProgressStyle};
use wy_why::{Event, Observer};

use crate::console::Stream;

const DELAY: Duration = Duration::from_millis(300);
const WIDTH: usize = 30;

#[derive(Default)]
pub struct Progress {
    bar: Mutex<Option<ProgressBar>>,
    is_cancelled: AtomicBool,
}

impl Progress {
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }
}

impl Observer for Progress {
    fn hear(&self, event: Event) {
        let mut slot = self.bar.lock().unwrap_or_else(PoisonError::into_inner);
        match (event, &*slot) {
            (Event::Started, _) => {
                let style = ProgressStyle::with_template("{late}").ok().filter(|_| Stream::Stderr.is_terminal());
                *slot = style.map(|style| ProgressBar::new(0).with_style(style.with_key("late", draw)));
            }
            (Event::Planned(steps @ 1..), Some(bar)) => {
                if bar.length() == Some(0) {
                    bar.enable_steady_tick(Duration::from_millis(100));
                }
                bar.inc_length(steps as u64);
            }
            (Event::Stepped, Some(bar)) => bar.inc(1),
            (Event::Finished, Some(bar)) => bar.finish_and_clear(),
            _ => {}
        }
    }

    fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Ordering::Relaxed)
    }
}

fn draw(state: &ProgressState, line: &mut dyn std::fmt::Write) {
    if state.elapsed() >= DELAY {
        let filled = "=".repeat((state.fraction() * WIDTH as f32) as usize);
        let (done, all, seconds) = (state.pos(), state.len().unwrap_or(0), state.elapsed().as_secs());
        let _ = write!(line, "proving [{filled:WIDTH$}] {done}/{all}, {seconds} s");
    }
}
