//! Writing files, with errors that name them.

use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use crate::project::shown;
use crate::report::Failure;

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
