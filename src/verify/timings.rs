//! Where the time of a run goes.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use crate::base::text::count;
use crate::base::workers::locked;
use crate::report::content::Goal;

const SLOWEST: usize = 5;

pub struct Timings {
    start: Instant,
    /// In the order in which they first finished.
    activities: Mutex<Vec<Activity>>,
}

struct Activity {
    name: String,
    times: usize,
    elapsed: Duration,
}

impl Timings {
    pub fn start() -> Timings {
        Timings { start: Instant::now(), activities: Mutex::default() }
    }

    pub fn measure<T>(&self, name: &str, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        self.add(name, start.elapsed());
        result
    }

    pub fn add(&self, name: &str, elapsed: Duration) {
        let mut activities = locked(&self.activities);
        match activities.iter_mut().find(|activity| activity.name == name) {
            Some(activity) => (activity.times, activity.elapsed) = (activity.times + 1, activity.elapsed + elapsed),
            None => activities.push(Activity { name: name.to_owned(), times: 1, elapsed }),
        }
    }

    pub fn total(&self) -> Duration {
        self.start.elapsed()
    }

    pub fn table(&self, goals: &[Goal]) -> String {
        let total = self.total().as_secs_f64();
        let mut lines = vec![format!("time: {total:.3} s in all; work that ran side by side is added up")];
        for Activity { name, times, elapsed } in locked(&self.activities).iter() {
            lines.push(format!("{:>9.3} s  {name} ({})", elapsed.as_secs_f64(), count(*times, "time")));
        }
        let mut slowest: Vec<&Goal> = goals.iter().filter(|goal| !goal.cached).collect();
        slowest.sort_by(|one, other| other.seconds.total_cmp(&one.seconds));
        lines.extend(slowest.first().map(|_| "slowest goals:".to_owned()));
        for goal in slowest.iter().take(SLOWEST) {
            let prover = goal.prover.as_deref().unwrap_or("unproved");
            lines.push(format!("{:>9.3} s  {} at {} ({prover})", goal.seconds, goal.id, goal.place));
        }
        lines.join("\n")
    }
}
