//! Installing the tools that are missing.

use super::alt_ergo;
use super::terminal::{Runner, is_root, run};
use crate::base::failure::Failure;
use crate::base::tool::Tool;

/// Executables, and the Debian packages that have them.
const PACKAGED: [(&str, &str); 4] = [("why3", "why3"), ("z3", "z3"), ("cvc5", "cvc5"), ("coqc", "coq")];

const BY_HAND: &str = "install Z3 and CVC5 with your package manager, such as `brew install z3 cvc5/cvc5/cvc5`, \
    and the rest with `opam install why3 alt-ergo-free coq.8.20.1`";

/// Whether there is a program of this name where wy-why looks for its tools.
pub fn is_installed(name: &str) -> bool {
    Tool::find(name).is_some()
}

/// Those of Why3, Alt-Ergo, CVC5, Z3 and Coq that are not installed.
pub struct Missing {
    packages: Vec<&'static str>,
    alt_ergo: bool,
}

impl Missing {
    pub fn find() -> Missing {
        let packages = PACKAGED.iter().filter(|(name, _)| Tool::find(name).is_none()).map(|(_, package)| *package);
        Missing { packages: packages.collect(), alt_ergo: Tool::find("alt-ergo").is_none() }
    }

    pub fn is_empty(&self) -> bool {
        self.packages.is_empty() && !self.alt_ergo
    }

    pub fn names(&self) -> String {
        self.packages.iter().copied().chain(self.alt_ergo.then_some("alt-ergo")).collect::<Vec<_>>().join(", ")
    }

    fn commands(&self) -> Vec<Vec<&'static str>> {
        let as_root: &[&str] = if is_root() { &[] } else { &["sudo"] };
        let install = ["env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "install", "-y", "--no-install-recommends"];
        let commands = vec![[as_root, &["apt-get", "update"]].concat(), [as_root, &install, &self.packages].concat()];
        if self.packages.is_empty() { Vec::new() } else { commands }
    }

    /// What [`Missing::install`] would do, a step to a line. It fails on a system where it cannot.
    pub fn plan(&self) -> Result<Vec<String>, Failure> {
        if Tool::find("apt-get").is_none() {
            let message = format!("missing: {}; wy-why can install them only on Debian and Ubuntu", self.names());
            return Err(Failure::error(message).with_note(BY_HAND));
        }
        let mut steps: Vec<String> =
            self.commands().iter().map(|command| format!("run {}", command.join(" "))).collect();
        if self.alt_ergo {
            let folder = alt_ergo::binary_folder()?;
            steps.push(format!("download Debian's Alt-Ergo 2.0.0, check it, and put it in {}", folder.display()));
        }
        Ok(steps)
    }

    pub fn install(&self, runner: Runner) -> Result<(), Failure> {
        if let [update, install] = &self.commands()[..] {
            // One dead source among the user's fails the update, and need not stop the installation.
            drop(run(runner, update));
            run(runner, install).map_err(|failure| {
                failure.with_note(format!("as root, run `apt-get install {}`", self.packages.join(" ")))
            })?;
        }
        if self.alt_ergo {
            alt_ergo::install(runner)
                .map_err(|failure| failure.with_note("`opam install alt-ergo-free` is another way"))?;
        }
        let left = Missing::find();
        if left.is_empty() { Ok(()) } else { Err(Failure::error(format!("still missing: {}", left.names()))) }
    }
}
