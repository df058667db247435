//! Having Why3 turn WhyML into tasks for a prover.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;
use std::{fs, io};

use super::theories;
use super::theories::Driver;
use crate::base::cleanup::Scratch;
use crate::base::failure::Failure;
use crate::base::process::{Ending, Invocation, Output, Stop, excerpt};
use crate::base::tool::Tool;
use crate::base::{disk, tool};

/// The transformation that takes a goal apart. `split_vc` is unsound for existentials before Why3 1.6.
pub const SPLIT: &str = "split_goal_right";

/// Why3 writes no task for a module with nothing to prove. The task of this last module shows that it got to the end,
/// so that the silence of a broken Why3 is not taken for that.
const SENTINEL: &str = "Wy_why'0";
const MEGABYTES: u64 = 6000;

pub struct Why3 {
    pub tool: Tool,
    scratch: OnceLock<Result<Scratch, Failure>>,
    calls: AtomicUsize,
}

pub struct Request<'a> {
    pub whyml: &'a str,
    /// The modules whose goals are wanted.
    pub modules: &'a [&'a str],
    pub driver: &'a Driver,
    pub split: bool,
    /// Whether the tasks must be to the letter those that `why3 replay` makes.
    pub as_replayed: bool,
    pub limit: Duration,
}

#[derive(Clone, Debug)]
pub enum Error {
    /// Out of time, or told to stop.
    Unfinished,
    Failed(Failure),
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        Error::Failed(failure)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Unfinished => Failure::error("Why3 did not finish in time"),
            Error::Failed(failure) => failure,
        }
    }
}

impl Why3 {
    pub fn find() -> Result<Why3, Failure> {
        let tool = Tool::find("why3").ok_or_else(|| tool::missing("why3"))?;
        Ok(Why3 { tool, scratch: OnceLock::new(), calls: AtomicUsize::new(0) })
    }

    /// A temporary folder with the theories in it, made when it is first needed.
    fn workshop(&self) -> Result<&Path, Failure> {
        let furnish = || Scratch::new().and_then(|scratch| theories::write_all(scratch.path()).map(|()| scratch));
        self.scratch.get_or_init(furnish).as_ref().map(Scratch::path).map_err(Failure::clone)
    }

    /// A new empty folder, which goes when `self` does.
    pub fn new_folder(&self) -> Result<PathBuf, Failure> {
        let folder = self.workshop()?.join(self.calls.fetch_add(1, Ordering::Relaxed).to_string());
        disk::make_folder(&folder)?;
        Ok(folder)
    }

    /// The task files of each module of the request, in Why3's order.
    pub fn tasks(&self, request: &Request, stop: Stop) -> Result<Vec<Vec<PathBuf>>, Error> {
        let mut uses_signatures = request.driver.suits_signatures() && !request.as_replayed;
        loop {
            let folder = self.new_folder()?;
            let output = self.call(request, &folder, uses_signatures, stop)?;
            match output.ending {
                _ if output.succeeded() => return Ok(collect(&folder.join("tasks"), request.modules)?),
                Ending::TimedOut | Ending::Stopped => return Err(Error::Unfinished),
                // The program may need more of the standard library than the signatures have.
                _ if uses_signatures => uses_signatures = false,
                _ => return Err(failure(&output).into()),
            }
        }
    }

    fn call(&self, request: &Request, folder: &Path, uses_signatures: bool, stop: Stop) -> Result<Output, Failure> {
        let sentinel = format!("module {SENTINEL}\n  goal reached: false\nend\n");
        disk::write(&folder.join("p.mlw"), format!("{}\n{sentinel}", request.whyml))?;
        disk::make_folder(&folder.join("tasks"))?;
        // `-C` keeps the user's own ~/.why3.conf out of it.
        let mut arguments = vec!["-C", "/dev/null", "prove", "--no-load-default-plugins", "-L", "..", "-o", "tasks"];
        if uses_signatures {
            arguments.extend(["--no-stdlib", "-L", "../signatures"]);
        }
        if request.split {
            arguments.extend(["-a", SPLIT]);
        }
        let driver = request.driver.argument(&self.workshop()?.to_string_lossy());
        arguments.extend(["-D", &driver, "p.mlw"]);
        arguments.extend(request.modules.iter().chain([&SENTINEL]).flat_map(|&module| ["-T", module]));
        let invocation = Invocation {
            megabytes: Some(MEGABYTES),
            // Why3 is short-lived, so it may as well collect less garbage.
            environment: vec![("OCAMLRUNPARAM", OsString::from("o=400"))],
            ..Invocation::new(&self.tool.path, arguments).in_folder(folder)
        };
        invocation.run(request.limit, stop).map_err(|error| Failure::error(format!("cannot start Why3: {error}")))
    }
}

fn failure(output: &Output) -> Failure {
    // Warnings come first, and the error is the last thing that has a place.
    let last = output.stderr.rfind("File \"").map_or(&*output.stderr, |start| &output.stderr[start..]);
    let shortened = Output { stderr: excerpt(last), ..output.clone() };
    Failure::error(format!("Why3 {}", shortened.complaint()))
        .with_note("`wy-why doctor` tests the tools; if they work, please report this with the program")
}

/// Sorts Why3's files by module. They are called `p-MODULE-GOAL.EXT`, and a goal's later parts add 1, 2 and so on.
fn collect(folder: &Path, modules: &[&str]) -> Result<Vec<Vec<PathBuf>>, Failure> {
    let unreadable = |error: io::Error| Failure::error(format!("cannot read the tasks that Why3 wrote: {error}"));
    let in_file_names = |module: &str| module.replace('\'', "qt");
    let named = modules.iter().chain([&SENTINEL]).enumerate();
    let indices: HashMap<String, usize> = named.map(|(index, module)| (in_file_names(module), index)).collect();
    let mut tasks = vec![Vec::new(); modules.len() + 1];
    for entry in fs::read_dir(folder).map_err(unreadable)? {
        let entry = entry.map_err(unreadable)?;
        let name = entry.file_name().to_string_lossy().into_owned();
        let index = name.split(['-', '.']).nth(1).and_then(|module| indices.get(module));
        let index = index.ok_or_else(|| Failure::error(format!("Why3 wrote a task that nobody asked for: {name}")))?;
        tasks[*index].push(entry.path());
    }
    if tasks.pop().is_none_or(|sentinel| sentinel.is_empty()) {
        let failure = Failure::error("Why3 ended without writing its tasks");
        return Err(failure.with_note("`wy-why doctor` tests the tools"));
    }
    // A file system that ignores case would have let one module's tasks replace another's.
    let has_twin = |name: &str| modules.iter().filter(|other| other.eq_ignore_ascii_case(name)).count() > 1;
    if let Some((name, _)) = modules.iter().zip(&tasks).find(|(name, files)| files.is_empty() && has_twin(name)) {
        return Err(Failure::error(format!(
            "the tasks of {name} were lost: another name differs from it only in case"
        )));
    }
    for files in &mut tasks {
        files.sort_by_cached_key(|file| (file.as_os_str().len(), file.clone()));
    }
    Ok(tasks)
}
