//! Child processes that are limited in time, memory and output, and that never outlive wy-why.

use super::cleanup;
use std::ffi::OsString;
use std::io::{self, PipeWriter, Read, Write};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Command, ExitStatus};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::time::{Duration, Instant};
use std::{fs, thread};

/// More output than this between two reads is a flood.
const OUTPUT_LIMIT: usize = 8 << 20;
/// How often a waiting thread looks at the clock and asks whether to stop.
const POLL: Duration = Duration::from_millis(10);
/// However busy the machine, a limit is over once this many times its length has passed.
const STRETCH: u32 = 6;

/// Tells whether the result is no longer wanted.
pub type Stop<'a> = &'a (dyn Fn() -> bool + Sync);

#[derive(Clone, Debug, Default)]
pub struct Invocation {
    pub program: PathBuf,
    pub arguments: Vec<OsString>,
    pub folder: Option<PathBuf>,
    pub environment: Vec<(&'static str, OsString)>,
    pub megabytes: Option<u64>,
    /// Whether standard error is read as standard output, which keeps their order.
    pub merges_streams: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The process printed what was waited for, and still runs.
    Paused,
    Exited(ExitStatus),
    TimedOut,
    Flooded,
    Stopped,
}

#[derive(Clone, Debug)]
pub struct Output {
    pub ending: Ending,
    pub stdout: String,
    pub stderr: String,
    pub elapsed: Duration,
}

enum Chunk {
    Stdout(Vec<u8>),
    Stderr(Vec<u8>),
}

/// A running process. Dropping it kills the process and all that it started. It must not outlive its thread.
pub struct Child {
    handle: duct::Handle,
    group: u32,
    input: Option<Sender<String>>,
    chunks: Receiver<Chunk>,
}

impl Invocation {
    pub fn new<S: Into<OsString>>(program: impl Into<PathBuf>, arguments: impl IntoIterator<Item = S>) -> Self {
        let arguments = arguments.into_iter().map(Into::into).collect();
        Invocation { program: program.into(), arguments, ..Invocation::default() }
    }

    pub fn in_folder(self, folder: impl Into<PathBuf>) -> Self {
        Invocation { folder: Some(folder.into()), ..self }
    }

    /// Runs to the end, with no input.
    pub fn run(&self, limit: Duration, stop: Stop) -> io::Result<Output> {
        let mut child = self.start()?;
        child.input = None;
        Ok(child.read_until(|_| false, limit, stop))
    }

    pub fn start(&self) -> io::Result<Child> {
        let (stdin, to_stdin) = io::pipe()?;
        let (from_stdout, stdout) = io::pipe()?;
        let (from_stderr, stderr) = io::pipe()?;
        let stderr = if self.merges_streams {
            drop(stderr);
            stdout.try_clone()?
        } else {
            stderr
        };
        let megabytes = self.megabytes;
        let expression = self.expression().stdin_file(stdin).stdout_file(stdout).stderr_file(stderr);
        let expression = expression.before_spawn(move |command| {
            confine(command, megabytes);
            Ok(())
        });
        let (handle, group) = cleanup::register_group(|| expression.start())?;
        drop(expression);
        let (input, texts) = mpsc::channel();
        let (sender, chunks) = mpsc::sync_channel(16);
        let child = Child { handle, group, input: Some(input), chunks };
        thread::Builder::new().spawn(move || feed(to_stdin, &texts))?;
        let errors = sender.clone();
        thread::Builder::new().spawn(move || drain(from_stdout, Chunk::Stdout, &sender))?;
        thread::Builder::new().spawn(move || drain(from_stderr, Chunk::Stderr, &errors))?;
        Ok(child)
    }

    /// For a client to run on the user's terminal, with no limits.
    pub fn attached(&self) -> Command {
        let mut command = Command::new(&self.program);
        command.args(&self.arguments).envs(self.environment.iter().cloned());
        self.folder.iter().for_each(|folder| _ = command.current_dir(folder));
        command
    }

    fn expression(&self) -> duct::Expression {
        // duct looks a string up on PATH, but takes a `Path` for a file.
        let mut expression = duct::cmd(self.program.as_os_str(), &self.arguments).unchecked();
        if let Some(folder) = &self.folder {
            expression = expression.dir(folder);
        }
        self.environment.iter().fold(expression, |expression, (name, value)| expression.env(name, value))
    }
}

/// Gives the process a group of its own, a memory limit, no core file and, on Linux, its death with ours.
#[allow(unsafe_code)]
fn confine(command: &mut Command, megabytes: Option<u64>) {
    let limit = |bytes: u64| libc::rlimit { rlim_cur: bytes as libc::rlim_t, rlim_max: bytes as libc::rlim_t };
    let memory = megabytes.map(|megabytes| limit(megabytes.saturating_mul(1 << 20)));
    let nothing = limit(0);
    command.process_group(0);
    // SAFETY: between fork and exec, the closure makes only system calls, on values that it owns.
    unsafe {
        command.pre_exec(move || {
            libc::setrlimit(libc::RLIMIT_CORE, &nothing);
            if let Some(memory) = &memory {
                libc::setrlimit(libc::RLIMIT_DATA, memory);
            }
            #[cfg(target_os = "linux")]
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
            Ok(())
        });
    }
}

fn feed(mut pipe: PipeWriter, texts: &Receiver<String>) {
    // A process that stops reading shows it by what it prints, or by its end.
    drop(texts.iter().try_for_each(|text| pipe.write_all(text.as_bytes())));
}

fn drain(mut pipe: impl Read, chunk: fn(Vec<u8>) -> Chunk, chunks: &SyncSender<Chunk>) {
    let mut buffer = [0; 1 << 14];
    loop {
        match pipe.read(&mut buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Ok(length @ 1..) if chunks.send(chunk(buffer[..length].to_vec())).is_ok() => {}
            _ => return,
        }
    }
}

impl Child {
    pub fn send(&self, text: String) {
        if let Some(input) = &self.input {
            drop(input.send(text));
        }
    }

    /// Collects output until `is_enough` holds of standard output, or the process ends.
    ///
    /// Time that the process spends waiting for a core does not count, so that load changes few verdicts.
    pub fn read_until(&mut self, is_enough: impl Fn(&[u8]) -> bool, limit: Duration, stop: Stop) -> Output {
        let (start, queued) = (Instant::now(), self.time_queued());
        let (mut stdout, mut stderr) = (Vec::new(), Vec::new());
        let ending = loop {
            match self.chunks.recv_timeout(POLL) {
                Ok(Chunk::Stdout(bytes)) => stdout.extend(bytes),
                Ok(Chunk::Stderr(bytes)) => stderr.extend(bytes),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => match self.handle.try_wait() {
                    Ok(Some(output)) => break Ending::Exited(output.status),
                    _ => thread::sleep(POLL / 50),
                },
            }
            let elapsed = start.elapsed();
            if is_enough(&stdout) {
                break Ending::Paused;
            } else if stdout.len() + stderr.len() > OUTPUT_LIMIT {
                break Ending::Flooded;
            } else if stop() {
                break Ending::Stopped;
            } else if elapsed > limit && (elapsed + queued > limit + self.time_queued() || elapsed > limit * STRETCH) {
                break Ending::TimedOut;
            }
        };
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Output { ending, stdout: text(&stdout), stderr: text(&stderr), elapsed: start.elapsed() }
    }

    /// How long the process has been ready to run without a core. Zero where the system does not say.
    fn time_queued(&self) -> Duration {
        let statistics = fs::read_to_string(format!("/proc/{}/schedstat", self.group)).unwrap_or_default();
        Duration::from_nanos(statistics.split(' ').nth(1).and_then(|field| field.parse().ok()).unwrap_or(0))
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        cleanup::kill_group(self.group);
        drop(self.handle.wait());
    }
}

impl Output {
    pub fn succeeded(&self) -> bool {
        matches!(self.ending, Ending::Exited(status) if status.success())
    }

    /// What went wrong, as the rest of a sentence about the tool, with the start of what it printed.
    pub fn complaint(&self) -> String {
        let what = match self.ending {
            Ending::Flooded => return "printed without end".to_owned(),
            Ending::TimedOut | Ending::Stopped => return "did not finish in time".to_owned(),
            Ending::Exited(status) if !status.success() => format!("failed ({status})"),
            Ending::Exited(_) | Ending::Paused => "gave no clear answer".to_owned(),
        };
        let said = excerpt(&format!("{} {}", self.stdout, self.stderr));
        if said.is_empty() { what } else { format!("{what}: {said}") }
    }
}

/// The start of a tool's words, on one line and safe for a terminal.
pub fn excerpt(text: &str) -> String {
    let words = text.split_whitespace().flat_map(|word| word.chars().chain([' ']));
    words.filter(|letter| !letter.is_control()).take(300).collect::<String>().trim_end().to_owned()
}
