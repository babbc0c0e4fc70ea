//! Puts the outputs in files. A reader sees the old file or the new one, never a part of either.

use std::path::Path;
use std::{fs, io};

use grammarc_runtime::Grammar;

use super::rust::{self, Ast};

/// Writes a grammar's image.
pub fn write_image(grammar: &Grammar, path: &Path) -> io::Result<()> {
    replace(path, grammar.image().bytes(), None)
}

/// Writes a grammar's module, and beside it the image, with the extension `image`.
pub fn write_module(grammar: &Grammar, ast: Option<&Ast>, path: &Path) -> io::Result<()> {
    let image = path.with_extension("image");
    let name = image.file_name().and_then(|name| name.to_str()).filter(|_| image != path);
    let name = name.ok_or_else(|| failed(path, &io::ErrorKind::InvalidFilename.into()))?;
    let code = rust::format(rust::module(grammar, ast, Some(name)));
    write_image(grammar, &image)?;
    replace(path, code.as_bytes(), None)
}

/// Whether two paths lead to one regular file.
pub fn is_same_file(one: &Path, other: &Path) -> bool {
    let real = |path: &Path| path.canonicalize().ok();
    one.is_file() && real(one).is_some_and(|one| Some(one) == real(other))
}

/// Refuses an output that would replace one of the files that a grammar was read from.
pub fn spare_sources<'a>(
    sources: impl IntoIterator<Item = &'a Path>,
    output: &Path,
) -> io::Result<()> {
    if sources.into_iter().any(|source| is_same_file(output, source)) {
        return Err(failed(output, &io::Error::other("it is a file of the grammar itself")));
    }
    Ok(())
}

/// Writes a file under another name, and then renames it. `permissions` are those of a new file.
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
        // This comes first, so that nobody reads the new file who may not read the old.
        match (path.metadata(), permissions) {
            (Ok(old), new) => inherit_access(file.as_file(), &old, new.as_ref())?,
            (Err(_), Some(new)) => file.as_file().set_permissions(new)?,
            (Err(_), None) => {}
        }
        io::Write::write_all(file.as_file_mut(), bytes)?;
        Ok(file.into_temp_path().persist(&path)?)
    };
    write().map_err(|error| failed(path, &error))
}

/// Gives a file the owner and the mode of the one that it replaces. If the `new` permissions are
/// a program's, whoever may read it may run it too.
#[cfg(unix)]
fn inherit_access(
    file: &fs::File,
    old: &fs::Metadata,
    new: Option<&fs::Permissions>,
) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
    // Only root may give a file away, and only a member may give it to a group.
    let _ = fchown(file, Some(old.uid()), Some(old.gid()))
        .or_else(|_| fchown(file, None, Some(old.gid())));
    let runs = new.map_or(0, |new| new.mode() & 0o111 & (old.mode() >> 2));
    let mode = fs::Permissions::from_mode(old.mode() & 0o777 | runs);
    // Some file systems have one mode for all files, and refuse to be told it.
    if file.metadata()?.mode() & 0o777 == mode.mode() { Ok(()) } else { file.set_permissions(mode) }
}

/// Elsewhere a file takes its access from its folder.
#[cfg(not(unix))]
fn inherit_access(_: &fs::File, _: &fs::Metadata, _: Option<&fs::Permissions>) -> io::Result<()> {
    Ok(())
}

fn failed(path: &Path, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot write `{}`: {error}", path.display()))
}
