//! Choosing among an item's readings by the entries that the rest of its treebank uses.
//!
//! An item's decisions once left one tree. If they now leave more, the others are new, and mostly
//! come from a new entry. No sentence is then sure to use that entry, whereas some often use its
//! old rival.

use grammarc_runtime::Reading;
use rustc_hash::FxHashSet;

use crate::discriminants::RemainingReading;

/// One of all the readings that an item's decisions leave.
#[derive(Clone, Debug)]
pub struct Contender {
    pub reading: RemainingReading,
    entries: FxHashSet<String>,
}

impl Contender {
    pub fn new(reading: &Reading<'_>) -> Self {
        let nodes = reading.derivation().root().walk().map(|(node, _)| node);
        let entries = nodes.filter(|node| node.rule().is_none()).map(|node| node.name().to_owned());
        Self { reading: reading.into(), entries: entries.collect() }
    }
}

/// The entries that some item uses, whichever of its readings is right.
pub struct Precedents(FxHashSet<String>);

impl Precedents {
    /// From the contenders of each item.
    pub fn new<'a>(items: impl Iterator<Item = &'a [Contender]>) -> Self {
        let mut certain = FxHashSet::default();
        for contenders in items {
            let Some((first, others)) = contenders.split_first() else { continue };
            let is_in_all = |entry: &&String| others.iter().all(|it| it.entries.contains(*entry));
            certain.extend(first.entries.iter().filter(is_in_all).cloned());
        }
        Self(certain)
    }

    /// The reading all of whose entries have a precedent, if there is just one.
    pub fn choose<'a>(&self, contenders: &'a [Contender]) -> Option<&'a Contender> {
        let mut usual = contenders.iter().filter(|it| it.entries.is_subset(&self.0));
        usual.next().filter(|_| usual.next().is_none())
    }
}
