//! The command line.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};
use frontend::source::Dialect;
use wy_why::{Failure, Input, Proving, Reading, Report, Settings, Status, is_time_limit};

use crate::console::{Format, Stream};

/// A verifier for the Whiley language.
#[derive(Debug, Parser)]
#[command(name = "wy-why", version, after_help = EXIT_STATUSES, args_override_self = true)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
}

const EXIT_STATUSES: &str = "Exit status: 0 all holds, 1 a goal is not proved or a run broke a contract, \
    2 bad usage or a static error, 3 a tool failed or a construct cannot be translated.";

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Prove that the program keeps its contracts
    Verify(VerifyArgs),
    /// Look for static errors; needs no prover
    Check(CheckArgs),
    /// Print the WhyML, or write it to a folder with the theories that it needs
    Emit(EmitArgs),
    /// Run the program with every contract checked; needs no prover
    Run(RunArgs),
    /// Prove one residual goal in Coq, or list them
    Prove(ProveArgs),
    /// Export or replay a self-contained Why3 session
    #[command(subcommand)]
    Session(SessionCommand),
    /// Install Why3, Alt-Ergo, CVC5, Z3 and Coq, or print the commands that do
    Setup(SetupArgs),
    /// List each tool, and whether it proves a true goal and fails a false one
    Doctor,
    /// Print the manual's entry for an error code
    Explain {
        /// Such as E717 [default: list the codes]
        code: Option<String>,
    },
    /// Start a package
    Init {
        /// Its folder [default: the current one]
        dir: Option<PathBuf>,
    },
    /// Serve an editor on standard input and output
    Lsp(LspArgs),
    /// Print a shell's script for completing these commands
    Completions { shell: clap_complete::Shell },
}

impl Command {
    /// Whether it may start a process or make a temporary folder.
    pub fn uses_tools(&self) -> bool {
        use Command::*;
        matches!(self, Verify(_) | Prove(_) | Session(_) | Setup(_) | Doctor | Lsp(_))
    }

    pub fn format(&self) -> Format {
        match self {
            Command::Verify(VerifyArgs { format, .. })
            | Command::Check(CheckArgs { format, .. })
            | Command::Run(RunArgs { format, .. }) => *format,
            _ => Format::Human,
        }
    }
}

/// The Whiley to read.
#[derive(Clone, Debug, Args)]
pub struct InputArgs {
    /// A .whiley file, a folder or a package [default: the package that holds the current folder]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    #[command(flatten)]
    pub reading: ReadingArgs,
}

/// How to read it.
#[derive(Clone, Debug, Args)]
pub struct ReadingArgs {
    /// The syntax of the source files
    #[arg(long, default_value = "auto", value_parser = dialect())]
    pub dialect: Dialect,
    /// Safe code may not use `unsafe` declarations
    #[arg(long)]
    pub strict: bool,
    /// A folder or zip of modules whose contracts are used and whose bodies are not proved; repeatable
    #[arg(long = "lib", value_name = "PATH")]
    pub libraries: Vec<PathBuf>,
}

#[derive(Clone, Debug, Args)]
pub struct CheckArgs {
    #[command(flatten)]
    pub input: InputArgs,
    /// The form of the report
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}

#[derive(Clone, Debug, Args)]
pub struct RunArgs {
    #[command(flatten)]
    pub input: InputArgs,
    /// The form of the report
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
    /// What to call [default: the program's `main` method, else its `test` method]
    #[arg(long, value_name = "MODULE::NAME", conflicts_with_all = ["module", "eval"])]
    pub entry: Option<String>,
    /// The module in whose scope --eval runs [default: the only one]
    #[arg(long, requires = "eval")]
    pub module: Option<String>,
    /// Whiley statements to run, such as 'f(-1, [0])'
    #[arg(long, value_name = "CODE", allow_hyphen_values = true)]
    pub eval: Option<String>,
}

/// Which provers to ask, and for how long.
#[derive(Clone, Debug, Args)]
pub struct ProverArgs {
    /// `all`, or names from provers.yaml: alt-ergo, cvc5, z3, coq [default: the installed automatic provers]
    #[arg(long, value_name = "all|NAME,...", value_delimiter = ',')]
    pub provers: Option<Vec<String>>,
    /// Your own provers.yaml, laid over the built-in one
    #[arg(long, value_name = "FILE")]
    pub prover_config: Option<PathBuf>,
    /// The time that one prover may spend on one goal
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<f64>,
    /// The steps that one prover may spend on one goal, for the same verdict on every machine
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    pub steps: Option<u64>,
    /// How many provers run at once [default: the number of cores]
    #[arg(long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
}

#[derive(Clone, Debug, Args)]
pub struct VerifyArgs {
    #[command(flatten)]
    pub input: InputArgs,
    /// The form of the report
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
    #[command(flatten)]
    pub proving: ProverArgs,
    /// Prove just this module or declaration, as `main` or `main::sort`; repeatable
    #[arg(long, value_name = "NAME")]
    pub only: Vec<String>,
    /// Ask every prover about every goal, and fail if they disagree
    #[arg(long)]
    pub cross_check: bool,
    /// Unproved termination is an error, not a warning
    #[arg(long)]
    pub termination: bool,
    /// Never run the program: the verdict comes from the provers alone
    #[arg(long)]
    pub no_counterexamples: bool,
    /// Neither read nor write stored results
    #[arg(long)]
    pub no_cache: bool,
    /// An assumption in your own code is an error
    #[arg(long)]
    pub deny_assumptions: bool,
    /// Print the invariants, frames and measures that were inferred
    #[arg(long)]
    pub explain_inference: bool,
    /// Print where the time went
    #[arg(long)]
    pub timings: bool,
    /// Run `setup --yes` first if a tool is missing
    #[arg(long)]
    pub install: bool,
    /// Verify again whenever a source file changes
    #[arg(long)]
    pub watch: bool,
}

#[derive(Clone, Debug, Args)]
pub struct EmitArgs {
    #[command(flatten)]
    pub input: InputArgs,
    /// Write to this folder, so that `why3 prove -L DIR` reads it
    #[arg(short, long, value_name = "DIR")]
    pub output: Option<PathBuf>,
}

#[derive(Clone, Debug, Args)]
pub struct ProveArgs {
    /// A goal's id, such as main::abs/postcondition.1 [default: list the residual goals]
    pub goal: Option<String>,
    #[command(flatten)]
    pub input: InputArgs,
    #[command(flatten)]
    pub proving: ProverArgs,
    /// Take tactics one at a time, instead of opening an editor
    #[arg(long, conflicts_with = "ide")]
    pub repl: bool,
    /// Open Why3's IDE on the session
    #[arg(long)]
    pub ide: bool,
}

#[derive(Clone, Debug, Subcommand)]
pub enum SessionCommand {
    /// Write a session that needs only Why3 and the provers to audit
    Export(Box<ExportArgs>),
    /// Check an exported session again with Why3's own `replay`
    Replay { dir: PathBuf },
}

#[derive(Clone, Debug, Args)]
pub struct ExportArgs {
    #[command(flatten)]
    pub input: InputArgs,
    #[command(flatten)]
    pub proving: ProverArgs,
    /// The folder to write
    #[arg(short, long, value_name = "DIR")]
    pub output: PathBuf,
}

#[derive(Clone, Debug, Args)]
pub struct SetupArgs {
    /// Do not ask first
    #[arg(long, short)]
    pub yes: bool,
}

#[derive(Clone, Debug, Args)]
pub struct LspArgs {
    #[command(flatten)]
    pub reading: ReadingArgs,
    #[command(flatten)]
    pub proving: ProverArgs,
    /// Accepted because some editors always pass it
    #[arg(long, hide = true)]
    pub stdio: bool,
}

impl ReadingArgs {
    pub fn reading(&self) -> Reading {
        let mut reading = Reading::default();
        (reading.dialect, reading.strict, reading.libraries) = (self.dialect, self.strict, self.libraries.clone());
        reading
    }
}

impl InputArgs {
    pub fn input(&self) -> Input {
        let mut input = Input::default();
        (input.paths, input.reading) = (self.paths.clone(), self.reading.reading());
        input
    }
}

impl ProverArgs {
    pub fn proving(&self) -> Proving {
        let mut proving = Proving::default();
        (proving.provers, proving.prover_config) = (self.provers.clone(), self.prover_config.clone());
        (proving.timeout, proving.steps, proving.jobs) = (self.timeout, self.steps, self.jobs);
        proving
    }
}

pub fn settings(input: &InputArgs, proving: &ProverArgs) -> Settings {
    let mut settings = Settings::default();
    (settings.input, settings.proving) = (input.input(), proving.proving());
    settings
}

impl VerifyArgs {
    pub fn settings(&self) -> Settings {
        let mut settings = settings(&self.input, &self.proving);
        settings.only = self.only.clone();
        settings.cross_check = self.cross_check;
        settings.termination = self.termination;
        settings.no_counterexamples = self.no_counterexamples;
        settings.no_cache = self.no_cache;
        settings.deny_assumptions = self.deny_assumptions;
        settings.explain_inference = self.explain_inference;
        settings.timings = self.timings;
        settings
    }
}

fn dialect() -> impl TypedValueParser<Value = Dialect> {
    PossibleValuesParser::new(["auto", "current", "classic"]).map(|name| match &*name {
        "current" => Dialect::Current,
        "classic" => Dialect::Classic,
        _ => Dialect::Auto,
    })
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&seconds| is_time_limit(seconds)).ok_or("expected a number above 0, up to 1000000")
}

/// Reads the command line. Help and bad usage are printed here, and give the status to exit with.
pub fn parse() -> Result<Command, Status> {
    let arguments: Vec<OsString> = std::env::args_os().collect();
    let error = match Cli::try_parse_from(&arguments) {
        Ok(cli) => return Ok(cli.command),
        Err(error) => error,
    };
    let (stream, status) =
        if error.use_stderr() { (Stream::Stderr, Status::Invalid) } else { (Stream::Stdout, Status::Ok) };
    let text = error.render();
    stream.write(&if stream.has_colour() { text.ansi().to_string() } else { text.to_string() });
    let format = format_among(&arguments);
    if status == Status::Invalid && format != Format::Human {
        let text = text.to_string();
        let cause = text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
        Stream::Stdout.report(&Report::from(Failure::invalid(cause)), format);
    }
    Err(status)
}

/// The format that a command line asks for, even if the rest of it makes no sense.
fn format_among(arguments: &[OsString]) -> Format {
    let words: Vec<&str> = arguments.iter().map(|argument| argument.to_str().unwrap_or_default()).collect();
    let named = words.windows(2).filter_map(|pair| match pair {
        ["--format", name] => Some(*name),
        _ => pair[1].strip_prefix("--format="),
    });
    named.filter_map(|name| Format::from_str(name, false).ok()).next_back().unwrap_or_default()
}
