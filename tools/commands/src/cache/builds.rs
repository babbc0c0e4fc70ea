//! The cache of built runtimes and parsers, which any number of processes may use at once.
//!
//! An entry is a folder named by the hash of what it is made from. It is filled under another name
//! and then renamed, so one that exists is whole. Every user holds a shared lock on the cache, and
//! the last to leave removes what has gone unused the longest.

use std::fs::{self, File};
use std::hash::Hash;
use std::io;
use std::path::{Path, PathBuf};

use grammarc_jobs::Error;

use super::{hash, home};

/// The parsers kept, besides the newest, may take this much.
const MAX_PARSER_BYTES: u64 = 1 << 29;
/// Likewise for the runtimes, and again for Cargo's folders.
const MAX_LIBRARY_BYTES: u64 = 1 << 28;
/// The file in each entry whose time is that of its last use.
const STAMP: &str = "used";

/// The kinds of entry, each of which has its own room.
#[derive(Clone, Copy)]
pub(crate) enum Shelf {
    /// An executable and its generated code.
    Parser,
    /// The libraries that a parser links against.
    Runtime,
    /// Cargo's folder for one toolchain.
    Target,
}

impl Shelf {
    fn name(self) -> &'static str {
        match self {
            Self::Parser => "parser",
            Self::Runtime => "runtime",
            Self::Target => "target",
        }
    }
}

/// The cache, from which nothing is removed while this is held.
pub(crate) struct Cache {
    folder: PathBuf,
    lock: File,
}

impl Cache {
    /// Opens `GRAMMARC_CACHE`, or else the cache in the user's cache folder.
    pub(crate) fn open() -> Result<Self, Error> {
        let folder =
            home().ok_or("there is no folder for the cache; name one in GRAMMARC_CACHE")?;
        Self::at(&folder).map_err(|error| {
            let folder = folder.display();
            format!("cannot use the cache `{folder}`: {error}; name another in GRAMMARC_CACHE")
                .into()
        })
    }

    fn at(folder: &Path) -> io::Result<Self> {
        // The user's folder may hold anything, so all that we ever remove lies in one of our own.
        let folder = std::path::absolute(folder)?.join("grammarc-builds");
        fs::create_dir_all(&folder)?;
        let lock = open_lock(&folder.join("lock"))?;
        lock.lock_shared()?;
        Ok(Self { folder, lock })
    }

    pub(crate) fn folder(&self) -> &Path {
        &self.folder
    }

    /// The folder of an entry. If it is new, one process fills it while any others wait.
    pub(crate) fn entry(
        &self,
        kind: Shelf,
        key: impl Hash,
        fill: impl FnOnce(&Path) -> Result<(), Error>,
    ) -> Result<PathBuf, Error> {
        let entry = self.folder.join(format!("{}-{:016x}", kind.name(), hash(key)));
        let _turn = lock(&entry.with_extension("lock"))?;
        if !entry.exists() {
            let draft = tempfile::Builder::new().suffix(".draft").tempdir_in(&self.folder)?;
            let content = draft.path().join("entry");
            fs::create_dir(&content)?;
            fill(&content)?;
            fs::rename(content, &entry)?;
        }
        File::create(entry.join(STAMP))?.set_modified(std::time::SystemTime::now())?;
        Ok(entry)
    }

    /// Removes the entries of a kind that do not fit, and what builds that were killed have left.
    fn trim(&self, kind: Shelf, mut room: u64) -> io::Result<()> {
        let mut entries = Vec::new();
        for entry in self.folder.read_dir()? {
            let (name, path) = entry.map(|entry| (entry.file_name(), entry.path()))?;
            match path.extension().and_then(|extension| extension.to_str()) {
                Some("lock") => fs::remove_file(path)?,
                Some("draft") => fs::remove_dir_all(path)?,
                _ if name.to_string_lossy().starts_with(kind.name()) => {
                    let used = path.join(STAMP).metadata().and_then(|about| about.modified());
                    entries.push((used.ok(), path));
                }
                _ => {}
            }
        }
        entries.sort();
        for (_, path) in entries.into_iter().rev().skip(1) {
            room = room.saturating_sub(size(&path));
            if room == 0 {
                // A removal that is cut short must not leave what looks like a whole entry.
                fs::rename(&path, path.with_extension("draft"))?;
                fs::remove_dir_all(path.with_extension("draft"))?;
            }
        }
        Ok(())
    }
}

impl Drop for Cache {
    fn drop(&mut self) {
        if self.lock.unlock().is_ok() && self.lock.try_lock().is_ok() {
            // What cannot be removed now, such as a running parser on Windows, can be next time.
            let _ = self.trim(Shelf::Parser, MAX_PARSER_BYTES);
            let _ = self.trim(Shelf::Runtime, MAX_LIBRARY_BYTES);
            let _ = self.trim(Shelf::Target, MAX_LIBRARY_BYTES);
        }
    }
}

/// Waits for a lock, which lasts until the file is dropped or the process ends.
pub(crate) fn lock(path: &Path) -> io::Result<File> {
    let file = open_lock(path)?;
    file.lock().map(|()| file)
}

fn open_lock(path: &Path) -> io::Result<File> {
    File::options().read(true).write(true).create(true).truncate(false).open(path)
}

fn size(folder: &Path) -> u64 {
    let size = |entry: fs::DirEntry| match entry.metadata() {
        Ok(about) if about.is_dir() => size(&entry.path()),
        about => about.map_or(0, |about| about.len()),
    };
    folder.read_dir().into_iter().flatten().flatten().map(size).sum()
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};
    use std::time::{Duration, UNIX_EPOCH};

    use super::*;

    #[test]
    fn an_entry_is_filled_once_and_a_failure_leaves_none() {
        let home = tempfile::tempdir().unwrap();
        let fills = AtomicUsize::new(0);
        let open = || Cache::at(home.path()).unwrap();
        assert!(open().entry(Shelf::Parser, 1, |_| Err("no".into())).is_err());
        let fill = |folder: &Path| {
            fills.fetch_add(1, Ordering::Relaxed);
            Ok(fs::write(folder.join("file"), "whole")?)
        };
        let read = || fs::read(open().entry(Shelf::Parser, 1, fill).unwrap().join("file")).unwrap();
        std::thread::scope(|scope| {
            (0..8).for_each(|_| drop(scope.spawn(|| assert_eq!(read(), b"whole"))));
        });
        assert_eq!(fills.into_inner(), 1);
    }

    #[test]
    fn trimming_keeps_what_was_used_last() {
        let home = tempfile::tempdir().unwrap();
        let cache = Cache::at(home.path()).unwrap();
        let entries = [3, 1, 4, 2].map(|used| {
            let fill = |folder: &Path| Ok(fs::write(folder.join("file"), [0; 100])?);
            let entry = cache.entry(Shelf::Parser, used, fill).unwrap();
            let stamp = File::create(entry.join(STAMP)).unwrap();
            stamp.set_modified(UNIX_EPOCH + Duration::from_secs(used)).unwrap();
            entry
        });
        cache.trim(Shelf::Parser, 150).unwrap();
        assert_eq!(entries.map(|entry| entry.exists()), [true, false, true, false]);
    }
}
