//! The profiles that the user has named, as they are on the disk.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::SystemTime;

use grammarc_jobs::Error;
use grammarc_treebank::{
    AnnotatedItem, Profile, Receipt, Ruling, Treebank, read_annotations, user_name,
};

use crate::address::Address;
use crate::shelf::lock;
use crate::view::Visit;

pub const VIEW_NAME: &str = "treebank";
/// The fields of an address: the profile, an item of it, and the item that has just been settled.
pub const PROFILE: &str = "profile";
pub const ITEM: &str = "item";
pub const SAVED: &str = "saved";

const CHANGED_ELSEWHERE: &str =
    "the item has been changed elsewhere, and this is how it stands now";

#[derive(Default)]
struct OpenProfiles(OnceLock<Result<Vec<Arc<OpenProfile>>, String>>);

pub struct OpenProfile {
    folder: PathBuf,
    /// Held throughout a save, so that no page is made from half of one.
    contents: Mutex<Contents>,
}

#[derive(Default)]
struct Contents {
    /// The files from which the items were read.
    files: Option<Vec<FileStamp>>,
    items: Arc<[AnnotatedItem]>,
    /// This run's saves of each item.
    history: HashMap<i64, Vec<UndoStep>>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct FileStamp {
    name: OsString,
    length: u64,
    modified: Option<SystemTime>,
}

struct UndoStep {
    receipt: Receipt,
    /// The item's fingerprint after the save.
    outcome: u64,
}

impl OpenProfile {
    /// Those that `--suite` stands for.
    pub fn all(visit: &Visit) -> Result<Vec<Arc<Self>>, String> {
        let find = || {
            let mut all = Vec::new();
            for suite in visit.workbench.settings.suites.iter().filter(|suite| suite.is_dir()) {
                let open =
                    |folder: &PathBuf| Self { folder: folder.clone(), contents: Mutex::default() };
                all.extend(Treebank::find(suite)?.profiles().iter().map(open).map(Arc::new));
            }
            Ok(all)
        };
        visit.workbench.shelf.get::<OpenProfiles>().0.get_or_init(find).clone()
    }

    /// The one that the address names, or else the first. An address cannot lead to any other.
    pub fn chosen(visit: &Visit) -> Result<Option<Arc<Self>>, String> {
        let mut all = Self::all(visit)?.into_iter();
        let Some(name) = visit.query().get(PROFILE) else { return Ok(all.next()) };
        let found = all.find(|profile| profile.name() == name);
        found.map(Some).ok_or_else(|| format!("`--suite` has not named the profile `{name}`"))
    }

    pub fn name(&self) -> String {
        self.folder.display().to_string()
    }

    pub fn address(&self) -> Address {
        Address::new(VIEW_NAME).with(PROFILE, self.name())
    }

    pub fn item_address(&self, id: i64) -> Address {
        self.address().with(ITEM, id)
    }

    pub fn items(&self) -> Result<Arc<[AnnotatedItem]>, String> {
        lock(&self.contents).refreshed(&self.folder)
    }

    pub fn item(&self, id: i64) -> Result<AnnotatedItem, String> {
        let found = self.items()?.iter().find(|item| item.id == id).cloned();
        found.ok_or_else(|| format!("`{}` has no item {id}", self.name()))
    }

    /// An item, unless it is no longer as a page showed it.
    pub fn item_as_seen(&self, id: i64, fingerprint: u64) -> Result<AnnotatedItem, String> {
        let item = self.item(id)?;
        if item.fingerprint() == fingerprint { Ok(item) } else { Err(CHANGED_ELSEWHERE.to_owned()) }
    }

    pub fn save(&self, item: &mut AnnotatedItem, ruling: &Ruling) -> Result<(), String> {
        let mut contents = lock(&self.contents);
        contents.files = None;
        let receipt = item.save(&self.folder, ruling, &user_name())?;
        let step = UndoStep { receipt, outcome: item.fingerprint() };
        contents.history.entry(item.id).or_default().push(step);
        Ok(())
    }

    /// What somebody else has saved is never undone.
    pub fn can_undo(&self, item: &AnnotatedItem) -> bool {
        lock(&self.contents).last_step(item).is_some()
    }

    pub fn undo(&self, item: &AnnotatedItem) -> Result<(), Error> {
        let mut contents = lock(&self.contents);
        contents.files = None;
        contents.last_step(item).ok_or("there is nothing to undo")?.receipt.undo(&self.folder)?;
        contents.history.entry(item.id).or_default().pop();
        Ok(())
    }
}

impl Contents {
    /// The items, read again if another program has written to the profile.
    fn refreshed(&mut self, folder: &Path) -> Result<Arc<[AnnotatedItem]>, String> {
        let files = stamps(folder);
        if files.is_none() || files != self.files {
            let mut items = read_annotations(&Profile::open(folder)?, false)?;
            // Of an item's parses, the last is worked on.
            items.reverse();
            items.dedup_by_key(|item| item.id);
            items.reverse();
            self.items = items.into();
            self.files = files;
        }
        Ok(self.items.clone())
    }

    fn last_step(&self, item: &AnnotatedItem) -> Option<&UndoStep> {
        self.history.get(&item.id)?.last().filter(|step| step.outcome == item.fingerprint())
    }
}

fn stamps(folder: &Path) -> Option<Vec<FileStamp>> {
    let mut stamps = Vec::new();
    for entry in folder.read_dir().ok()? {
        let entry = entry.ok()?;
        let file = entry.path().metadata().ok()?;
        stamps.push(FileStamp {
            name: entry.file_name(),
            length: file.len(),
            modified: file.modified().ok(),
        });
    }
    stamps.sort();
    Some(stamps)
}
