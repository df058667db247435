//! `wy-why setup`: installs the tools that are missing.

mod alt_ergo;

use std::io::{self, IsTerminal};

use crate::cli::SetupArgs;
use crate::console::Stream;
use crate::report::{Failure, Status};
use crate::tool::Tool;

/// Executables, and the Debian packages that have them.
const PACKAGED: [(&str, &str); 4] = [("why3", "why3"), ("z3", "z3"), ("cvc5", "cvc5"), ("coqc", "coq")];

const BY_HAND: &str = "install Z3 and CVC5 with your package manager, such as `brew install z3 cvc5/cvc5/cvc5`, \
    and the rest with `opam install why3 alt-ergo-free coq.8.20.1`";

pub fn setup(args: &SetupArgs) -> Result<Status, Failure> {
    let missing = Missing::find();
    if !missing.is_empty() {
        missing.announce()?;
        if !args.yes && !is_confirmed()? {
            return Err(Failure::error("nothing was installed"));
        }
        missing.install()?;
    }
    Stream::Stdout.line("Why3, Alt-Ergo, CVC5, Z3 and Coq are installed; `wy-why doctor` tests them");
    Ok(Status::Ok)
}

/// Like `setup --yes`, but silent when nothing is missing, and with nothing on standard output.
pub fn install_missing() -> Result<(), Failure> {
    let missing = Missing::find();
    if missing.is_empty() { Ok(()) } else { missing.announce().and_then(|()| missing.install()) }
}

struct Missing {
    packages: Vec<&'static str>,
    alt_ergo: bool,
}

impl Missing {
    fn find() -> Missing {
        let packages = PACKAGED.iter().filter(|(name, _)| Tool::find(name).is_none()).map(|(_, package)| *package);
        Missing { packages: packages.collect(), alt_ergo: Tool::find("alt-ergo").is_none() }
    }

    fn is_empty(&self) -> bool {
        self.packages.is_empty() && !self.alt_ergo
    }

    fn names(&self) -> String {
        self.packages.iter().copied().chain(self.alt_ergo.then_some("alt-ergo")).collect::<Vec<_>>().join(", ")
    }

    fn commands(&self) -> Vec<Vec<&'static str>> {
        let as_root: &[&str] = if is_root() { &[] } else { &["sudo"] };
        let install = ["env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "install", "-y", "--no-install-recommends"];
        let commands = vec![[as_root, &["apt-get", "update"]].concat(), [as_root, &install, &self.packages].concat()];
        if self.packages.is_empty() { Vec::new() } else { commands }
    }

    fn announce(&self) -> Result<(), Failure> {
        if Tool::find("apt-get").is_none() {
            let message = format!("missing: {}; wy-why can install them only on Debian and Ubuntu", self.names());
            return Err(Failure::error(message).with_note(BY_HAND));
        }
        Stream::Stderr.line(&format!("missing: {}\nwy-why will", self.names()));
        for command in self.commands() {
            Stream::Stderr.line(&format!("  run {}", command.join(" ")));
        }
        if self.alt_ergo {
            let folder = alt_ergo::binary_folder()?;
            Stream::Stderr
                .line(&format!("  download Debian's Alt-Ergo 2.0.0, check it, and put it in {}", folder.display()));
        }
        Ok(())
    }

    fn install(&self) -> Result<(), Failure> {
        if let [update, install] = &self.commands()[..] {
            // One dead source among the user's fails the update, and need not stop the installation.
            drop(run(update));
            run(install).map_err(|failure| {
                failure.with_note(format!("as root, run `apt-get install {}`", self.packages.join(" ")))
            })?;
        }
        if self.alt_ergo {
            alt_ergo::install().map_err(|failure| failure.with_note("`opam install alt-ergo-free` is another way"))?;
        }
        let left = Missing::find();
        if left.is_empty() { Ok(()) } else { Err(Failure::error(format!("still missing: {}", left.names()))) }
    }
}

fn is_confirmed() -> Result<bool, Failure> {
    if !io::stdin().is_terminal() {
        return Err(Failure::error("there is no terminal to ask on").with_note("`wy-why setup --yes` does not ask"));
    }
    Stream::Stderr.write("Go on? [y/N] ");
    let mut answer = String::new();
    Ok(io::stdin().read_line(&mut answer).is_ok() && ["y", "yes"].contains(&&*answer.trim().to_lowercase()))
}

#[allow(unsafe_code)]
fn is_root() -> bool {
    // SAFETY: the call has no argument and cannot fail.
    unsafe { libc::geteuid() == 0 }
}

/// Runs a command on the terminal, where sudo can ask for a password. Standard output is the report's alone.
fn run(command: &[&str]) -> Result<(), Failure> {
    let ran = duct::cmd(command[0], &command[1..]).stdout_to_stderr().unchecked().run();
    let cause = match ran {
        Ok(output) if output.status.success() => return Ok(()),
        Ok(output) => output.status.to_string(),
        Err(error) => error.to_string(),
    };
    Err(Failure::error(format!("`{}` failed: {cause}", command.join(" "))))
}
