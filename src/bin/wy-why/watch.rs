//! `verify --watch`.
//!
//! An event from the system only says when to look. What has changed is told by the files' names, dates and sizes,
//! which follows a file that an editor saves by renaming.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, mpsc};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use notify::{RecommendedWatcher, RecursiveMode, Watcher};
use wy_why::load::{Project, Stamps, Watched, load};
use wy_why::{Failure, Observer, Report, Settings, Status};

use crate::console::{self, Format, Stream};
use crate::faults::catching;
use crate::progress::Progress;

/// Network and container mounts send no events, so it also looks this often.
const PATIENCE: Duration = Duration::from_secs(1);
/// For an editor that saves in several steps.
const SETTLING: Duration = Duration::from_millis(50);

type Loaded = Result<Vec<Project>, Failure>;

/// Runs until it is interrupted or its output is closed.
pub fn watch(projects: Vec<Project>, settings: &Settings, format: Format) -> Result<Status, Failure> {
    let (mut watched, mut alarm) = (Watched::default(), Alarm::new());
    watched.follow(&settings.input, &projects);
    let mut loaded = Ok(projects);
    // Starting without stamps makes the first look read the files again, in case one has changed already.
    let mut stamps = Stamps::new();
    let mut run = Run::start(loaded.clone(), settings, format)?;
    while !console::is_stdout_lost() {
        alarm.listen(watched.folders());
        if watched.stamps() == stamps {
            alarm.wait();
            continue;
        }
        thread::sleep(SETTLING);
        stamps = watched.stamps();
        let fresh = load(&settings.input);
        watched.follow(&settings.input, fresh.as_deref().unwrap_or_default());
        if fresh != loaded {
            run.stop();
            loaded = fresh;
            run = Run::start(loaded.clone(), settings, format)?;
        }
    }
    run.stop();
    Ok(Status::Ok)
}

/// Rings when something may have changed.
struct Alarm {
    /// Absent if the system has none to spare.
    watcher: Option<RecommendedWatcher>,
    folders: BTreeMap<PathBuf, bool>,
    rings: mpsc::Receiver<()>,
    /// Keeps the channel open.
    _bell: mpsc::SyncSender<()>,
}

impl Alarm {
    fn new() -> Alarm {
        let (_bell, rings) = mpsc::sync_channel(1);
        let bell = _bell.clone();
        // Each look opens the folders, which is an event too.
        let hear = move |event: notify::Result<notify::Event>| {
            if !event.is_ok_and(|event| event.kind.is_access()) {
                _ = bell.try_send(());
            }
        };
        Alarm { watcher: notify::recommended_watcher(hear).ok(), folders: BTreeMap::new(), rings, _bell }
    }

    fn listen(&mut self, folders: BTreeMap<PathBuf, bool>) {
        let Some(watcher) = &mut self.watcher else { return };
        for (folder, is_deep) in folders.iter().filter(|(folder, is_deep)| self.folders.get(*folder) != Some(is_deep)) {
            // A folder that cannot be listened to is still looked at.
            drop(watcher.watch(folder, if *is_deep { RecursiveMode::Recursive } else { RecursiveMode::NonRecursive }));
        }
        self.folders = folders;
    }

    fn wait(&self) {
        // A flood of events about other files must not make it look without a pause.
        thread::sleep(SETTLING);
        _ = self.rings.recv_timeout(PATIENCE);
    }
}

struct Run {
    progress: Arc<Progress>,
    thread: JoinHandle<()>,
}

impl Run {
    fn start(loaded: Loaded, settings: &Settings, format: Format) -> Result<Run, Failure> {
        let progress = Arc::new(Progress::default());
        let (settings, observer) = (settings.clone(), progress.clone());
        let thread = thread::Builder::new().spawn(move || {
            let outcome =
                loaded.and_then(|projects| catching(|| wy_why::verify_projects(projects, &settings, &*observer)));
            if !observer.is_cancelled() {
                if format == Format::Human && Stream::Stdout.is_terminal() {
                    Stream::Stdout.write("\x1b[2J\x1b[H");
                }
                Stream::Stdout.report(&outcome.unwrap_or_else(Report::from), format);
                Stream::Stderr.line("watching for changes; Ctrl-C stops");
            }
        });
        Ok(Run { progress, thread: thread.map_err(|error| Failure::error(format!("cannot start a thread: {error}")))? })
    }

    fn stop(self) {
        self.progress.cancel();
        drop(self.thread.join());
    }
}
