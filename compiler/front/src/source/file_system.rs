//! Where files come from.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::fs::File;
use std::io::{self, Read};
use std::panic::RefUnwindSafe;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use flate2::read::MultiGzDecoder;

/// The largest file, after decompression. Decoding may triple it, and a span still has to fit.
const MAX_FILE_BYTES: u64 = 1 << 30;

/// What a file holds.
pub enum FileContent {
    /// Bytes in an encoding that has yet to be found.
    Bytes(Vec<u8>),
    /// Text that an editor has decoded.
    Text(String),
}

/// What a path leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PathKind {
    /// An ordinary file.
    File,
    /// A folder.
    Folder,
    /// A pipe, a device or the like.
    Special,
}

/// All that the front end asks of the world.
// A `Report` holds one, and must stay fit to pass between threads and across `catch_unwind`.
pub trait FileSystem: Debug + Send + Sync + RefUnwindSafe {
    /// A file's content, decompressed.
    fn read(&self, path: &Path) -> io::Result<FileContent>;

    /// What is at a path, with links followed.
    fn kind(&self, path: &Path) -> Option<PathKind>;

    /// Whether the last step of a path is a symbolic link.
    fn is_link(&self, path: &Path) -> bool;

    /// The one path by which a file is known, however it was reached.
    fn real_path(&self, path: &Path) -> PathBuf;

    /// The names in a folder.
    fn names_in(&self, folder: &Path) -> Vec<String>;

    /// Whether a path leads to an ordinary file.
    fn is_file(&self, path: &Path) -> bool {
        self.kind(path) == Some(PathKind::File)
    }

    /// Whether a path leads to a folder.
    fn is_folder(&self, path: &Path) -> bool {
        self.kind(path) == Some(PathKind::Folder)
    }
}

/// The machine's own files.
#[derive(Clone, Copy, Debug)]
pub struct Disk;

impl FileSystem for Disk {
    fn read(&self, path: &Path) -> io::Result<FileContent> {
        let file = File::open(path)?;
        let size = file.metadata()?.len();
        let mut bytes = read_limited(file, size)?;
        if bytes.starts_with(&[0x1f, 0x8b]) {
            bytes = read_limited(MultiGzDecoder::new(bytes.as_slice()), size)?;
        }
        Ok(FileContent::Bytes(bytes))
    }

    fn kind(&self, path: &Path) -> Option<PathKind> {
        Some(match path.metadata().ok()? {
            found if found.is_file() => PathKind::File,
            found if found.is_dir() => PathKind::Folder,
            _ => PathKind::Special,
        })
    }

    fn is_link(&self, path: &Path) -> bool {
        path.is_symlink()
    }

    fn real_path(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| path.to_owned())
    }

    fn names_in(&self, folder: &Path) -> Vec<String> {
        let entries = folder.read_dir().into_iter().flatten().flatten();
        entries.filter_map(|entry| entry.file_name().into_string().ok()).collect()
    }
}

fn read_limited(reader: impl Read, expected: u64) -> io::Result<Vec<u8>> {
    if expected <= MAX_FILE_BYTES {
        let mut bytes = Vec::with_capacity(expected as usize);
        if reader.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)? as u64 <= MAX_FILE_BYTES {
            return Ok(bytes);
        }
    }
    Err(too_large())
}

fn too_large() -> io::Error {
    io::Error::other(format!("it is larger than the limit of {MAX_FILE_BYTES} bytes"))
}

/// Unsaved texts, which hide the files of the same paths. They need not exist below.
///
/// A clone is cheap, and does not see later edits. The default has nothing below it.
#[derive(Clone, Debug, Default)]
pub struct Overlay {
    below: Option<Arc<dyn FileSystem>>,
    /// By their real paths.
    texts: BTreeMap<PathBuf, Arc<str>>,
}

impl Overlay {
    /// With no texts yet, above other files.
    pub fn over(below: impl FileSystem + 'static) -> Self {
        Self { below: Some(Arc::new(below)), texts: BTreeMap::new() }
    }

    /// Gives a file its text.
    pub fn set(&mut self, path: impl AsRef<Path>, text: impl Into<Arc<str>>) {
        self.texts.insert(self.real_path(path.as_ref()), text.into());
    }

    /// Lets the file below show again.
    pub fn remove(&mut self, path: impl AsRef<Path>) {
        self.texts.remove(&self.real_path(path.as_ref()));
    }
}

impl FileSystem for Overlay {
    fn read(&self, path: &Path) -> io::Result<FileContent> {
        match (self.texts.get(&self.real_path(path)), &self.below) {
            (Some(text), _) if text.len() as u64 > MAX_FILE_BYTES => Err(too_large()),
            (Some(text), _) => Ok(FileContent::Text(text.to_string())),
            (None, Some(below)) => below.read(path),
            (None, None) => Err(io::ErrorKind::NotFound.into()),
        }
    }

    fn kind(&self, path: &Path) -> Option<PathKind> {
        let real = self.real_path(path);
        if self.texts.contains_key(&real) {
            Some(PathKind::File)
        } else if self.texts.keys().any(|file| file.starts_with(&real)) {
            Some(PathKind::Folder)
        } else {
            self.below.as_ref()?.kind(path)
        }
    }

    fn is_link(&self, path: &Path) -> bool {
        self.below.as_ref().is_some_and(|below| below.is_link(path))
    }

    /// As much of the path as exists below is resolved there, and the rest by its letters.
    fn real_path(&self, path: &Path) -> PathBuf {
        let path = Path::new(".").join(path);
        let resolved = self.below.as_ref().and_then(|below| {
            let start = path.ancestors().find(|start| below.kind(start).is_some())?;
            Some((below.real_path(start), path.strip_prefix(start).ok()?))
        });
        let (mut real, rest) = resolved.unwrap_or((PathBuf::new(), &path));
        for step in rest.components() {
            match step {
                Component::CurDir => {}
                Component::ParentDir if real.file_name().is_some() => _ = real.pop(),
                step => real.push(step),
            }
        }
        real
    }

    fn names_in(&self, folder: &Path) -> Vec<String> {
        let mut names = self.below.as_ref().map_or(Vec::new(), |below| below.names_in(folder));
        let real = self.real_path(folder);
        let inside = self.texts.keys().filter(|file| file.parent() == Some(&real));
        names.extend(inside.filter_map(|file| Some(file.file_name()?.to_str()?.to_owned())));
        names
    }
}
