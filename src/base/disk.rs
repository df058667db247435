//! Writing files, with errors that name them.

use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use super::failure::Failure;
use super::paths::shown;

pub const OWN_FOLDER: &str = ".wy-why";

fn cannot_write(path: &Path, error: &io::Error) -> Failure {
    Failure::error(format!("cannot write {}: {error}", shown(path)))
}

pub fn make_folder(path: &Path) -> Result<(), Failure> {
    fs::create_dir_all(path).map_err(|error| cannot_write(path, &error))
}

/// Writes a file and the folders above it.
pub fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<(), Failure> {
    path.parent().map(make_folder).transpose()?;
    fs::write(path, contents).map_err(|error| cannot_write(path, &error))
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Worth {
    /// Can be made again, so a power cut may have it.
    Derived,
    Precious,
}

/// Like [`write`], but a reader or a crash finds all of the old contents or all of the new.
pub fn replace(path: &Path, contents: &str, worth: Worth) -> Result<(), Failure> {
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = target.parent().unwrap_or(Path::new("."));
    make_folder(folder)?;
    let permissions = fs::metadata(&target).map_or(Permissions::from_mode(0o666), |old| old.permissions());
    let attempt = || -> io::Result<()> {
        let mut file = tempfile::Builder::new().permissions(permissions).tempfile_in(folder)?;
        file.write_all(contents.as_bytes())?;
        if worth == Worth::Precious {
            file.as_file().sync_all()?;
        }
        file.persist(&target)?;
        Ok(())
    };
    attempt().map_err(|error| cannot_write(path, &error))
}

/// Copies a file to a name that is free, and gives that name.
pub fn back_up(path: &Path) -> Result<PathBuf, Failure> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let mut copies = (1_u32..).map(|number| path.with_file_name(format!("{name}.{number}.bak")));
    let copy = copies.find(|copy| !copy.exists()).unwrap_or_default();
    fs::copy(path, &copy).map_err(|error| cannot_write(&copy, &error))?;
    Ok(copy)
}

/// Makes the folder in which wy-why keeps what it can make again, hidden from git.
pub fn own_folder(root: &Path) -> Result<PathBuf, Failure> {
    let folder = root.join(OWN_FOLDER);
    let ignore = folder.join(".gitignore");
    if !ignore.exists() {
        write(&ignore, "*\n")?;
    }
    Ok(folder)
}
