//! Puts the outputs in files. A reader sees the old file or the new one, never a part of either.

use std::path::Path;
use std::{fs, io};

use grammarc_runtime::Grammar;

/// Writes a grammar's image.
pub fn write_image(grammar: &Grammar, path: &Path) -> io::Result<()> {
    replace(path, grammar.image().bytes(), None)
}

/// Writes a grammar's module, and beside it the image, with the extension `image`.
pub fn write_module(grammar: &Grammar, path: &Path) -> io::Result<()> {
    let image = path.with_extension("image");
    let name = image.file_name().and_then(|name| name.to_str()).filter(|_| image != path);
    let name = name.ok_or_else(|| failed(path, &io::ErrorKind::InvalidFilename.into()))?;
    let code = super::rust::format(super::rust::module(grammar, Some(name)));
    write_image(grammar, &image)?;
    replace(path, code.as_bytes(), None)
}

/// Writes a file under another name, and then renames it.
pub fn replace(path: &Path, bytes: &[u8], permissions: Option<fs::Permissions>) -> io::Result<()> {
    let write = || {
        // A device or a pipe is written to, not replaced, and a link keeps pointing at the file.
        if path.exists() && !path.is_file() {
            return fs::write(path, bytes);
        }
        let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        // `NamedTempFile`'s own files are for their owner alone.
        let create = |name: &Path| fs::File::create_new(name);
        let folder = path.parent().unwrap_or(Path::new(""));
        let mut file = tempfile::Builder::new().prefix(".grammarc").make_in(folder, create)?;
        io::Write::write_all(file.as_file_mut(), bytes)?;
        permissions.map_or(Ok(()), |permissions| file.as_file().set_permissions(permissions))?;
        Ok(file.into_temp_path().persist(&path)?)
    };
    write().map_err(|error| failed(path, &error))
}

fn failed(path: &Path, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot write `{}`: {error}", path.display()))
}
