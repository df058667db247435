//! `verify --watch`.
//!
//! It looks at the files by name a few times a second. That follows a file which an editor saves by renaming, and
//! works on network and container mounts, where the system sends no events.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};
use std::time::{Duration, SystemTime};

use crate::cli::{Format, Input, VerifyArgs};
use crate::console::{self, Stream};
use crate::project::{self, MANIFEST, Project};
use crate::report::{Failure, Report, Status};

const PAUSE: Duration = Duration::from_millis(150);

type Loaded = Result<Vec<Project>, Failure>;
type Stamps = BTreeMap<PathBuf, Option<(SystemTime, u64)>>;

/// Runs until it is interrupted or its output is closed.
pub fn watch(projects: Vec<Project>, args: &VerifyArgs) -> Result<Status, Failure> {
    let mut loaded = Ok(projects);
    let mut watched = Watched::default();
    watched.follow(&args.input, &loaded);
    // Starting without stamps makes the first look read the files again, in case one has changed already.
    let mut stamps = Stamps::new();
    let mut run = Run::start(loaded.clone(), args)?;
    while !console::is_stdout_lost() {
        thread::sleep(PAUSE);
        if watched.stamps() == stamps {
            continue;
        }
        stamps = watched.settled_stamps();
        let fresh = project::load(&args.input);
        watched.follow(&args.input, &fresh);
        if !is_same(&fresh, &loaded) {
            run.stop();
            loaded = fresh;
            run = Run::start(loaded.clone(), args)?;
        }
    }
    run.stop();
    Ok(Status::Ok)
}

fn is_same(a: &Loaded, b: &Loaded) -> bool {
    let texts = |project: &Project| {
        project.sources.iter().map(|(_, file)| (file.path.clone(), file.text.clone())).collect::<Vec<_>>()
    };
    let content = |loaded: &Loaded| {
        loaded
            .as_ref()
            .map(|all| all.iter().map(|p| (texts(p), p.defaults.clone())).collect::<Vec<_>>())
            .map_err(Failure::clone)
    };
    content(a) == content(b)
}

/// All that has ever been part of the program, so that a file which goes and comes back is seen.
#[derive(Default)]
struct Watched {
    /// Each path, and whether every Whiley file below it counts.
    paths: BTreeMap<PathBuf, bool>,
}

impl Watched {
    fn follow(&mut self, input: &Input, loaded: &Loaded) {
        let mut add = |path: &Path, is_deep: bool| *self.paths.entry(project::absolute(path)).or_default() |= is_deep;
        input.paths.iter().chain(&input.reading.libraries).for_each(|path| add(path, true));
        for project in loaded.iter().flatten() {
            let manifest = project.root.join(MANIFEST);
            add(&project.root, project.is_whole || manifest.exists());
            add(&manifest, false);
            project.sources.iter().for_each(|(_, file)| add(Path::new(&file.path), false));
        }
    }

    fn stamps(&self) -> Stamps {
        let folders = self.paths.iter().filter(|(path, is_deep)| **is_deep && path.is_dir());
        let found = folders
            .filter_map(|(folder, _)| project::walk(folder).ok())
            .flat_map(|found| [found.files, found.packages]);
        let stamp = |path: &Path| path.metadata().and_then(|metadata| Ok((metadata.modified()?, metadata.len()))).ok();
        found.flatten().chain(self.paths.keys().cloned()).map(|path| (path.clone(), stamp(&path))).collect()
    }

    /// Waits a little for an editor that saves in several steps.
    fn settled_stamps(&self) -> Stamps {
        thread::sleep(PAUSE / 3);
        self.stamps()
    }
}

struct Run {
    cancel: Arc<AtomicBool>,
    thread: JoinHandle<()>,
}

impl Run {
    fn start(loaded: Loaded, args: &VerifyArgs) -> Result<Run, Failure> {
        let cancel = Arc::new(AtomicBool::new(false));
        let (args, cancelled) = (args.clone(), cancel.clone());
        let thread = crate::spawn_worker(move || {
            let outcome = loaded.and_then(|projects| crate::verify::verify_projects(projects, &args, &cancelled));
            if !cancelled.load(Ordering::Relaxed) {
                if args.format == Format::Human && Stream::Stdout.is_terminal() {
                    Stream::Stdout.write("\x1b[2J\x1b[H");
                }
                outcome.unwrap_or_else(Report::from).print(args.format);
                Stream::Stderr.line("watching for changes; Ctrl-C stops");
            }
        });
        Ok(Run { cancel, thread: thread.map_err(|error| Failure::error(format!("cannot start a thread: {error}")))? })
    }

    fn stop(self) {
        self.cancel.store(true, Ordering::Relaxed);
        // A panic has printed its own message, and the next run may fare better.
        drop(self.thread.join());
    }
}
