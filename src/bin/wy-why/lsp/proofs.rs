//! The proofs of open documents, a few at a time.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};

use wy_why::load::Project;
use wy_why::{Failure, Report, Settings};

use crate::faults::catching;

/// Each has its own provers, threads and stacks, and an editor may open a hundred files at once.
const AT_ONCE: usize = 4;

pub struct Order {
    pub path: PathBuf,
    pub projects: Vec<Project>,
    pub settings: Settings,
    /// Cancels the proof, and tells it from a later one of the same file.
    pub flag: Arc<AtomicBool>,
}

pub struct Proved {
    pub path: PathBuf,
    pub flag: Arc<AtomicBool>,
    pub outcome: Result<Report, Failure>,
}

pub struct Proofs {
    /// Called once for each proof that starts, whatever goes wrong.
    tell: Arc<dyn Fn(Proved) + Send + Sync>,
    waiting: VecDeque<Order>,
    running: usize,
    threads: Vec<JoinHandle<()>>,
}

impl Proofs {
    pub fn new(tell: impl Fn(Proved) + Send + Sync + 'static) -> Proofs {
        Proofs { tell: Arc::new(tell), waiting: VecDeque::new(), running: 0, threads: Vec::new() }
    }

    pub fn order(&mut self, order: Order) {
        self.waiting.push_back(order);
        self.start_next();
    }

    /// For the one who was told of a proof's end.
    pub fn note_end(&mut self) {
        self.running -= 1;
        self.start_next();
    }

    fn start_next(&mut self) {
        self.threads.retain(|thread| !thread.is_finished());
        self.waiting.retain(|order| !order.flag.load(Ordering::Relaxed));
        let next = if self.running < AT_ONCE { self.waiting.pop_front() } else { None };
        let Some(Order { path, projects, settings, flag }) = next else { return };
        self.running += 1;
        let (tell, cancel) = (self.tell.clone(), flag.clone());
        let tell = move |outcome| tell(Proved { path, flag, outcome });
        let tell_instead = tell.clone();
        let work = move || tell(catching(|| wy_why::verify_projects(projects, &settings, &*cancel)));
        match thread::Builder::new().spawn(work) {
            Ok(thread) => self.threads.push(thread),
            Err(error) => tell_instead(Err(Failure::error(format!("cannot start a thread: {error}")))),
        }
    }

    /// Waits for those that have started.
    pub fn join(self) {
        self.threads.into_iter().for_each(|thread| drop(thread.join()));
    }
}
