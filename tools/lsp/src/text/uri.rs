//! Files' addresses.

use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// The path of a `file:` address.
pub fn path_of(uri: &Uri) -> Option<PathBuf> {
    let rest = uri.as_str().strip_prefix("file://")?;
    let rest = percent_decode_str(rest.strip_prefix("localhost").unwrap_or(rest));
    let path = rest.decode_utf8().ok()?;
    Some(match path.strip_prefix('/') {
        Some(from_drive) if cfg!(windows) => from_drive.into(),
        Some(_) => path.into_owned().into(),
        None if cfg!(windows) => format!("//{path}").into(),
        None => return None,
    })
}

/// The address of a file with an absolute path.
pub fn uri_of(path: &Path) -> Option<Uri> {
    let mut path = path.to_str()?.to_owned();
    if cfg!(windows) {
        path = path.replace('\\', "/").replace("//?/UNC/", "//").replace("//?/", "");
        path = path.strip_prefix("//").map_or_else(|| format!("/{path}"), str::to_owned);
    }
    format!("file://{}", utf8_percent_encode(&path, ESCAPED)).parse().ok()
}
