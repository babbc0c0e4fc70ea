//! Replaces several files of a profile as one.
//!
//! The new files are written to a hidden folder in the profile, and synced. Renaming that folder
//! commits them, and then each is renamed to its place. So other programs only ever see whole
//! files. If we are killed among those last renames, our readers take what is left in the folder
//! for the profile's files, and our next writer moves it.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use super::schema::SCHEMA;

/// The folder of files that are being written.
const DRAFT: &str = ".grammarc-draft";
/// The same once they count.
pub const COMMITTED: &str = ".grammarc-committed";
/// The file that writers lock.
const LOCK: &str = ".grammarc-lock";

/// Where the latest committed version of a profile's file is.
pub fn current(folder: &Path, name: &str) -> PathBuf {
    let waiting = folder.join(COMMITTED).join(name);
    if waiting.is_file() { waiting } else { folder.join(name) }
}

/// The sole right to change a profile. Dropping it discards the draft.
pub struct Journal {
    folder: PathBuf,
    _lock: File,
}

impl Journal {
    /// Waits for any other writer, and clears up after one that was killed.
    pub fn begin(folder: &Path) -> io::Result<Self> {
        let lock = File::options().create(true).append(true).read(true).open(folder.join(LOCK))?;
        lock.lock()?;
        let journal = Self { folder: folder.to_owned(), _lock: lock };
        if folder.join(COMMITTED).is_dir() {
            journal.install()?;
        }
        if journal.draft().exists() {
            fs::remove_dir_all(journal.draft())?;
        }
        fs::create_dir(journal.draft())?;
        Ok(journal)
    }

    /// The folder for the new files.
    pub fn draft(&self) -> PathBuf {
        self.folder.join(DRAFT)
    }

    /// The draft's files must have been synced.
    pub fn commit(self) -> io::Result<()> {
        sync_folder(&self.draft())?;
        fs::rename(self.draft(), self.folder.join(COMMITTED))?;
        sync_folder(&self.folder)?;
        self.install()
    }

    fn install(&self) -> io::Result<()> {
        let committed = self.folder.join(COMMITTED);
        let names = committed.read_dir()?.map(|file| Ok(file?.file_name()));
        let mut names = names.collect::<io::Result<Vec<_>>>()?;
        // The schema must not name a table that has no file yet.
        names.sort_by_key(|name| name == SCHEMA);
        for name in names {
            fs::rename(committed.join(&name), self.folder.join(&name))?;
        }
        sync_folder(&self.folder)?;
        fs::remove_dir(committed)
    }
}

impl Drop for Journal {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(self.draft());
    }
}

/// Makes the names in a folder outlast a power cut. Only Unix needs that, or allows it.
pub fn sync_folder(folder: &Path) -> io::Result<()> {
    if !cfg!(unix) {
        return Ok(());
    }
    match File::open(folder)?.sync_all() {
        // Some network file systems cannot.
        Err(error) if error.kind() == io::ErrorKind::InvalidInput => Ok(()),
        synced => synced,
    }
}
