//! Installing Alt-Ergo, which current Debian does not package.

use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{env, fs};

use super::terminal::{Runner, is_root, run};
use crate::base::cleanup::Scratch;
use crate::base::failure::Failure;
use crate::base::process::Invocation;
use crate::base::{disk, tool};

/// Debian 11 has the last release of Alt-Ergo that is both free and packaged. It runs on later systems as it is.
const PACKAGE: &str = "pool/main/a/alt-ergo/alt-ergo_2.0.0-7+b4";
/// For each of Rust's names of a processor, Debian's name and the package's SHA-256.
const BUILDS: [(&str, &str, &str); 2] = [
    ("x86_64", "amd64", "99a466c8e27d910df9f558eef57cdaf3a03b62089aac83d567f2345e177b8b53"),
    ("aarch64", "arm64", "5072b1a989e70270f05ef5581897c827c510fb8fe4b0f74313006c71ea9861cb"),
];
/// Names a mirror of Debian 11, for systems whose own sources have none.
const MIRROR_VARIABLE: &str = "WY_WHY_DEBIAN_MIRROR";

pub fn binary_folder() -> Result<PathBuf, Failure> {
    let shared = PathBuf::from("/usr/local/bin");
    let folder = if is_root() && tool::search_path().contains(&shared) { Some(shared) } else { tool::user_folder() };
    folder.ok_or_else(|| Failure::error("there is no home folder to install Alt-Ergo in"))
}

pub fn install(runner: Runner) -> Result<(), Failure> {
    let build = BUILDS.iter().find(|(processor, ..)| *processor == env::consts::ARCH);
    let (_, architecture, checksum) = build.ok_or_else(|| Failure::error("no Alt-Ergo is known for this processor"))?;
    let scratch = Scratch::new()?;
    let [package, tree] = ["alt-ergo.deb", "tree"].map(|name| scratch.path().join(name).to_string_lossy().into_owned());
    // apt's own downloader honours the machine's proxies, and refuses a file with another checksum.
    let download = |mirror: &String| {
        let address = format!("{}/{PACKAGE}_{architecture}.deb", mirror.trim_end_matches('/'));
        let checksum = format!("SHA256:{checksum}");
        run(
            runner,
            &[
                "/usr/lib/apt/apt-helper",
                "-o",
                "APT::Sandbox::User=root",
                "download-file",
                &address,
                &package,
                &checksum,
            ],
        )
        .is_ok()
    };
    if !debian_mirrors().iter().any(download) {
        // Some releases of Ubuntu have it in their own archive.
        let own = ["sudo", "apt-get", "install", "-y", "--no-install-recommends", "alt-ergo"];
        return run(runner, &own[usize::from(is_root())..]).map_err(|_| {
            let advice = format!("set {MIRROR_VARIABLE} to the address of a mirror that has Debian 11");
            Failure::error("Alt-Ergo could not be downloaded").with_note(advice)
        });
    }
    run(runner, &["dpkg", "-x", &package, &tree])?;
    let folder = binary_folder()?;
    disk::make_folder(&folder)?;
    let (partial, target) = (folder.join(".alt-ergo.partial"), folder.join("alt-ergo"));
    let copied =
        fs::copy(Path::new(&tree).join("usr/bin/alt-ergo"), &partial).and_then(|_| fs::rename(&partial, &target));
    copied.map_err(|error| Failure::error(format!("cannot write {}: {error}", target.display())))
}

/// The machine's own first.
fn debian_mirrors() -> Vec<String> {
    let query = Invocation::new("apt-get", ["indextargets", "--format", "$(REPO_URI)", "Label: Debian"]);
    let listed = query.run(Duration::from_secs(30), &|| false).map(|output| output.stdout).unwrap_or_default();
    let mut mirrors: Vec<String> = listed.lines().map(str::to_owned).chain(env::var(MIRROR_VARIABLE)).collect();
    mirrors.dedup();
    mirrors
}
