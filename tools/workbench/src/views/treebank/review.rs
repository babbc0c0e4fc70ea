//! Which items need a person under today's grammar.
//!
//! After each compilation a profile's decisions are replayed, as `treebank update` would replay
//! them. Nothing is written, so an edit that is taken back leaves no trace.

use std::collections::HashMap;
use std::num::NonZero;
use std::sync::Mutex;
use std::time::Duration;

use grammarc_treebank::{AnnotatedItem, Fate, ItemUpdate, Standing, Updater};

use super::profile::OpenProfile;
use crate::shelf::lock;
use crate::task::{Task, TaskState};
use crate::view::Visit;

/// A small profile is done within this time, and so never shows its progress.
const PATIENCE: Duration = Duration::from_millis(100);

/// The items that no longer keep their trees, by their fingerprints at the time.
pub type Unsettled = HashMap<(i64, u64), ItemUpdate>;

/// Only the profile that is being worked on is replayed.
#[derive(Default)]
struct LatestReplay(Mutex<Option<Replay>>);

struct Replay {
    revision: u64,
    profile: String,
    task: Task<Unsettled>,
}

/// How the replay stands.
pub type Review = TaskState<Unsettled>;

/// The replay of a profile with today's grammar, which is started if need be.
pub fn current(visit: &Visit, profile: &OpenProfile) -> Result<Review, String> {
    let latest = visit.workbench.shelf.get::<LatestReplay>();
    let mut latest = lock(&latest.0);
    let mut patience = Duration::ZERO;
    let replay = match &mut *latest {
        Some(it) if it.revision >= visit.revision.number && it.profile == profile.name() => it,
        stale => {
            patience = PATIENCE;
            stale.insert(start(visit, profile)?)
        }
    };
    Ok(replay.task.state(patience))
}

pub fn restart(visit: &Visit, profile: &OpenProfile) -> Result<(), String> {
    *lock(&visit.workbench.shelf.get::<LatestReplay>().0) = Some(start(visit, profile)?);
    Ok(())
}

fn start(visit: &Visit, profile: &OpenProfile) -> Result<Replay, String> {
    const LABEL: &str = "Replaying the decisions";
    let all = profile.items()?;
    let revision = visit.revision.clone();
    let mut options = visit.options();
    options.structures = false;
    options.labels = false;
    // One core is left to the treebanker.
    let threads = (std::thread::available_parallelism().map_or(1, NonZero::get) - 1).max(1);
    let task = visit.workbench.tasks.start(LABEL, move |progress| {
        let is_accepted = |item: &&AnnotatedItem| item.standing == Standing::Accepted;
        let items: Vec<_> = all.iter().filter(is_accepted).cloned().collect();
        progress.begin(LABEL, items.len());
        let updater = Updater { grammar: revision.grammar(), options, threads, is_strict: true };
        let updates = updater.replay(&items, || {
            progress.adopt_thread();
            progress.advance();
        });
        progress.check()?;
        let keys = items.iter().map(|item| (item.id, item.fingerprint()));
        let updates = keys.zip(updates?);
        Ok(updates.filter(|(_, update)| update.fate != Fate::Kept).collect())
    });
    Ok(Replay { revision: visit.revision.number, profile: profile.name(), task })
}

impl Review {
    /// What has become of an accepted item, if it has not kept its tree and nobody has seen to it.
    pub fn upset(&self, item: &AnnotatedItem) -> Option<&ItemUpdate> {
        let Self::Done(unsettled) = self else { return None };
        unsettled.get(&(item.id, item.fingerprint()))
    }

    pub fn needs_person(&self, item: &AnnotatedItem) -> bool {
        item.standing.needs_person() || self.upset(item).is_some()
    }

    /// The first other item that needs a person, going round from one.
    pub fn next_for_a_person(&self, items: &[AnnotatedItem], id: i64) -> Option<i64> {
        let position = items.iter().position(|item| item.id == id)?;
        let mut others = items[position + 1..].iter().chain(&items[..position]);
        others.find(|item| self.needs_person(item)).map(|item| item.id)
    }
}
