//! The files that the editor does not have open.
//!
//! Not every editor says when those change, so the server looks for itself.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use grammarc_front::source::{Disk, FileContent, FileSystem, PathKind};

/// The time and the size of a file, if it exists.
type Stamp = Option<(Option<SystemTime>, u64)>;

fn stamp(path: &Path) -> Stamp {
    path.metadata().ok().map(|found| (found.modified().ok(), found.len()))
}

/// The disk, which remembers what has been read or missed. Its clones share that memory.
#[derive(Clone, Debug, Default)]
pub struct WatchedDisk(Arc<Mutex<BTreeMap<PathBuf, Stamp>>>);

impl WatchedDisk {
    /// The files that are not as they were. Each is watched again when it is next read.
    pub fn take_changes(&self) -> Vec<PathBuf> {
        let mut changed = Vec::new();
        self.stamps().retain(|path, old| {
            let is_same = stamp(path) == *old;
            changed.extend((!is_same).then(|| path.clone()));
            is_same
        });
        changed
    }

    fn watch(&self, path: &Path, stamp: Stamp) {
        self.stamps().entry(path.to_owned()).or_insert(stamp);
    }

    fn stamps(&self) -> MutexGuard<'_, BTreeMap<PathBuf, Stamp>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl FileSystem for WatchedDisk {
    fn read(&self, path: &Path) -> io::Result<FileContent> {
        // A pipe may never end, and may be the one on which the editor speaks.
        if Disk.kind(path) == Some(PathKind::Special) {
            return Err(io::Error::other("it is no ordinary file"));
        }
        self.watch(path, stamp(path));
        Disk.read(path)
    }

    fn kind(&self, path: &Path) -> Option<PathKind> {
        let kind = Disk.kind(path);
        if kind.is_none() {
            self.watch(path, None);
        }
        kind
    }

    fn is_link(&self, path: &Path) -> bool {
        Disk.is_link(path)
    }

    fn real_path(&self, path: &Path) -> PathBuf {
        Disk.real_path(path)
    }

    fn names_in(&self, folder: &Path) -> Vec<String> {
        Disk.names_in(folder)
    }
}
