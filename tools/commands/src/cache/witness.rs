//! All that a compilation learns from the disk, so that a later run can see whether it still holds.
//!
//! The compiler's result is a function of its options and of the answers to these questions. A
//! file that it looked for in vain is thus as much a part of the key as one that it read.

use std::collections::{BTreeSet, HashMap};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use grammarc_front::source::{Disk, FileContent, FileSystem, PathKind};
use serde::{Deserialize, Serialize};

use super::hash;

/// A method of [`FileSystem`]. In this order, the cheap questions are asked again first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
enum Probe {
    Kind,
    IsLink,
    RealPath,
    Names,
    Content,
}

/// A question about a path, and the hash of its answer.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(super) struct Observation {
    probe: Probe,
    path: PathBuf,
    /// None for the content of a pipe or a device, which cannot be read a second time.
    answer: Option<u64>,
}

/// The disk, with a record of what is asked of it. Clones share the record.
#[derive(Clone, Debug, Default)]
pub(super) struct Witness(Arc<Mutex<BTreeSet<Observation>>>);

impl Witness {
    /// What has been observed, if all of it can be checked.
    pub fn observations(&self) -> Option<Vec<Observation>> {
        let all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        all.iter().map(|one| one.answer.map(|_| one.clone())).collect()
    }

    fn note(&self, probe: Probe, path: &Path, answer: Option<u64>) {
        let observation = Observation { probe, path: path.to_owned(), answer };
        self.0.lock().unwrap_or_else(PoisonError::into_inner).insert(observation);
    }
}

impl FileSystem for Witness {
    fn read(&self, path: &Path) -> io::Result<FileContent> {
        let is_repeatable = !is_special(path);
        // The very bytes that are compiled are hashed, so an edit made meanwhile is not missed.
        let content = Disk.read(path);
        self.note(Probe::Content, path, is_repeatable.then(|| hash_content(&content)));
        content
    }

    fn kind(&self, path: &Path) -> Option<PathKind> {
        let kind = Disk.kind(path);
        self.note(Probe::Kind, path, Some(hash_kind(kind)));
        kind
    }

    fn is_link(&self, path: &Path) -> bool {
        let is_link = Disk.is_link(path);
        self.note(Probe::IsLink, path, Some(hash(is_link)));
        is_link
    }

    fn real_path(&self, path: &Path) -> PathBuf {
        let real = Disk.real_path(path);
        self.note(Probe::RealPath, path, Some(hash(&real)));
        real
    }

    fn names_in(&self, folder: &Path) -> Vec<String> {
        let names = Disk.names_in(folder);
        self.note(Probe::Names, folder, Some(hash(&names)));
        names
    }
}

/// The disk as it is now. Each question is put to it once, however many entries ask it.
#[derive(Default)]
pub(super) struct Present(HashMap<(Probe, PathBuf), Option<u64>>);

impl Present {
    /// Whether the disk still gives this answer.
    pub fn confirms(&mut self, observation: &Observation) -> bool {
        let Observation { probe, path, answer } = observation;
        let now = self.0.entry((*probe, path.clone())).or_insert_with(|| ask(*probe, path));
        now.is_some() && now == answer
    }
}

fn ask(probe: Probe, path: &Path) -> Option<u64> {
    Some(match probe {
        Probe::Kind => hash_kind(Disk.kind(path)),
        Probe::IsLink => hash(Disk.is_link(path)),
        Probe::RealPath => hash(Disk.real_path(path)),
        Probe::Names => hash(Disk.names_in(path)),
        Probe::Content if is_special(path) => return None,
        Probe::Content => hash_content(&Disk.read(path)),
    })
}

fn is_special(path: &Path) -> bool {
    Disk.kind(path) == Some(PathKind::Special)
}

fn hash_kind(kind: Option<PathKind>) -> u64 {
    hash(kind.as_ref().map(std::mem::discriminant))
}

fn hash_content(content: &io::Result<FileContent>) -> u64 {
    hash(match content {
        Ok(FileContent::Bytes(bytes)) => Ok(bytes.as_slice()),
        Ok(FileContent::Text(text)) => Ok(text.as_bytes()),
        Err(error) => Err(error.to_string()),
    })
}
