//! The folder of cached images, which any number of processes may use at once, with no lock.
//!
//! An entry is one file, written under another name and then renamed. It holds the length and the
//! hash of a header, that header, and a body, which the header must vouch for. Whatever cannot be
//! read or written is merely not cached.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use grammarc_jobs::note;

use super::{hash, home};

const ROOM_VARIABLE: &str = "GRAMMARC_IMAGE_CACHE_MB";
const DEFAULT_MEGABYTES: u64 = 512;
/// So many versions of one grammar are kept, for going back and forth between branches.
const MAX_VERSIONS: usize = 4;
/// Every run lists the folder, so many small entries must not fill it either.
const MAX_ENTRIES: usize = 500;

/// The entries under one key: the versions of a grammar.
pub(super) struct ImageStore {
    folder: PathBuf,
    /// How their names start.
    prefix: String,
    /// The bytes that the whole folder may take.
    room: u64,
}

/// An entry whose header is sound, and whose body has not been read yet.
pub(super) struct StoredImage {
    pub header: Vec<u8>,
    file: File,
    path: PathBuf,
}

impl StoredImage {
    fn open(path: PathBuf) -> Option<Self> {
        let mut file = File::open(&path).ok()?;
        let mut numbers = [[0; 8]; 2];
        file.read_exact(numbers.as_flattened_mut()).ok()?;
        let [length, checksum] = numbers.map(u64::from_le_bytes);
        let mut header = Vec::new();
        (&file).take(length).read_to_end(&mut header).ok()?;
        (hash(&header) == checksum).then_some(Self { header, file, path })
    }

    /// Reads on in the body.
    pub fn read(&mut self, length: usize) -> Option<Vec<u8>> {
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(length).ok()?;
        let read = (&self.file).take(length as u64).read_to_end(&mut bytes).ok()?;
        (read == length).then_some(bytes)
    }

    /// Puts it last in the line for removal.
    pub fn mark_used(&self) {
        let writable = File::options().write(true).open(&self.path);
        let _ = writable.and_then(|file| file.set_modified(SystemTime::now()));
    }
}

impl ImageStore {
    /// None if the cache is turned off, or has no folder.
    pub fn open(key: u64) -> Option<Self> {
        let room = megabytes().saturating_mul(1 << 20);
        // The user's folder may hold anything, so all that we ever remove lies in one of our own.
        let folder = home().filter(|_| room > 0)?.join("grammarc-images");
        Some(Self { folder, prefix: format!("{key:016x}-"), room })
    }

    /// The entries, from the one used last.
    pub fn entries(&self) -> impl Iterator<Item = StoredImage> {
        let paths = self.files().into_iter().map(|(path, _)| path);
        paths.filter(|path| self.is_ours(path)).filter_map(StoredImage::open)
    }

    /// Adds an entry, if it fits, and removes those that have gone unused the longest.
    pub fn add(&self, header: &[u8], body: &[&[u8]]) -> io::Result<()> {
        let checksum = hash(header);
        let numbers = [header.len() as u64, checksum].map(u64::to_le_bytes);
        let parts = [&[numbers.as_flattened(), header], body].concat();
        let size: u64 = parts.iter().map(|part| part.len() as u64).sum();
        if size > self.room.min(largest_file()) {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        fs::create_dir_all(&self.folder)?;
        // This comes first, as it may make the room on a full disk.
        self.trim(self.room - size, MAX_VERSIONS - 1);
        // The file is for its owner alone, as the grammar may be.
        let mut file = tempfile::NamedTempFile::new_in(&self.folder)?;
        parts.iter().try_for_each(|part| file.write_all(part))?;
        file.persist(self.folder.join(format!("{}{checksum:016x}", self.prefix)))?;
        // Others may have been adding too.
        self.trim(self.room, MAX_VERSIONS);
        Ok(())
    }

    /// What a killed process has left is removed in its turn, like any entry.
    fn trim(&self, mut room: u64, most_versions: usize) {
        let mut versions = 0;
        for (rank, (path, size)) in self.files().into_iter().enumerate() {
            let is_ours = self.is_ours(&path);
            versions += usize::from(is_ours);
            if size > room || rank >= MAX_ENTRIES || is_ours && versions > most_versions {
                let _ = fs::remove_file(path);
            } else {
                room -= size;
            }
        }
    }

    fn is_ours(&self, path: &Path) -> bool {
        path.file_name().is_some_and(|name| name.to_string_lossy().starts_with(&self.prefix))
    }

    /// Every file of the folder with its size, from the one used last.
    fn files(&self) -> Vec<(PathBuf, u64)> {
        let entries = self.folder.read_dir().into_iter().flatten().flatten();
        let described = entries.filter_map(|entry| Some((entry.path(), entry.metadata().ok()?)));
        let mut files: Vec<_> = described.filter(|(_, about)| about.is_file()).collect();
        files.sort_by_key(|(_, about)| std::cmp::Reverse(about.modified().ok()));
        files.into_iter().map(|(path, about)| (path, about.len())).collect()
    }
}

fn megabytes() -> u64 {
    let value = std::env::var_os(ROOM_VARIABLE).filter(|value| !value.is_empty());
    let Some(value) = value else { return DEFAULT_MEGABYTES };
    value.to_string_lossy().trim().parse().unwrap_or_else(|_| {
        note(format_args!("warning: {ROOM_VARIABLE} is no whole number, so it is ignored"));
        DEFAULT_MEGABYTES
    })
}

/// Writing past `ulimit -f` does not fail: it kills the process.
#[cfg(unix)]
fn largest_file() -> u64 {
    rustix::process::getrlimit(rustix::process::Resource::Fsize).current.unwrap_or(u64::MAX)
}

#[cfg(not(unix))]
fn largest_file() -> u64 {
    u64::MAX
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    /// An entry of these tests takes 100 bytes.
    fn add(store: &ImageStore, version: u8) {
        store.add(&[version], &[&[0; 83]]).unwrap();
        // The clock of a file system may be too coarse to tell the order.
        for (path, _) in store.files() {
            let file = File::options().write(true).open(path).unwrap();
            let used = file.metadata().unwrap().modified().unwrap();
            file.set_modified(used - Duration::from_secs(10)).unwrap();
        }
    }

    fn versions(store: &ImageStore) -> Vec<u8> {
        store.entries().map(|entry| entry.header[0]).collect()
    }

    #[test]
    fn what_was_used_last_is_kept_as_far_as_there_is_room() {
        let home = tempfile::tempdir().unwrap();
        let store = |prefix: &str| ImageStore {
            folder: home.path().to_owned(),
            prefix: prefix.to_owned(),
            room: 650,
        };
        let [one, other] = ["a-", "b-"].map(store);
        (1..=5).for_each(|version| add(&one, version));
        assert_eq!(versions(&one), [5, 4, 3, 2]);
        one.entries().last().unwrap().mark_used();
        (6..=9).for_each(|version| add(&other, version));
        assert_eq!(versions(&one), [2, 5]);
        assert!(other.add(&[0], &[&[0; 650]]).is_err());
        assert_eq!(versions(&other), [9, 8, 7, 6]);
    }
}
