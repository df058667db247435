//! Paths as URIs.

use std::path::{Path, PathBuf};

use lsp_types::Uri;
use url::Url;

pub fn from_path(path: &Path) -> Uri {
    Url::from_file_path(wy_why::absolute(path)).map(String::from).unwrap_or_default().into()
}

/// Nothing for a URI that names no local file.
pub fn to_path(uri: &Uri) -> Option<PathBuf> {
    let url = Url::parse(&uri.0).ok().filter(|url| url.scheme() == "file")?;
    Some(wy_why::absolute(&url.to_file_path().ok()?))
}
