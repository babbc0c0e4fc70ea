//! How the readings of one sentence differ between two runs.
//!
//! A run may have kept only some of them. Then nothing is called gone or new unless the other side
//! is known to lack it.

use std::collections::{BTreeSet, HashMap};

use grammarc_runtime::OwnedMrs;

use super::bracketing::{Bracket, Bracketing, bracket_differences};
use super::difference::{Difference, DifferenceKind};
use super::meaning::{MrsOutline, mrs_differences};
use super::outcome::{Digests, KeptReading, TestedItem};

/// Differences are sought for so many readings. Further ones mostly repeat them.
const MAX_CONTRASTED: usize = 20;

/// One sentence in two runs.
pub struct ItemPair<'a> {
    pub then: &'a TestedItem,
    pub now: &'a TestedItem,
}

impl ItemPair<'_> {
    /// The digests, if they are sums over as many readings.
    pub fn digests(&self) -> Option<(Digests, Digests)> {
        let is_alike = self.then.outcome.readings == self.now.outcome.readings;
        self.then.evidence.digests.zip(self.now.evidence.digests).filter(|_| is_alike)
    }

    /// Whether the kept readings are all of them, or in both runs the best so many.
    fn has_both_lists(&self) -> bool {
        self.then.is_whole() && self.now.is_whole()
            || self.now.outcome.readings.at_least && self.digests().is_some()
    }

    /// Some if a tree is gone and another has come.
    pub fn other_trees(&self) -> Option<Vec<Difference>> {
        if !self.has_both_lists() {
            let found = self.differences_of_all_brackets();
            let is_replaced = found.iter().any(|it| it.before.is_some())
                && !self.then.outcome.readings.exceeds(self.now.outcome.readings);
            let is_changed =
                self.digests().map_or(is_replaced, |(then, now)| then.trees != now.trees);
            return is_changed.then_some(found);
        }
        let [gone, new] = self.unmatched_trees();
        if gone.is_empty() || new.is_empty() {
            return None;
        }
        let found = new.iter().take(MAX_CONTRASTED).flat_map(|tree| {
            let after = tree.brackets();
            let before = nearest(&after, gone.iter().copied());
            bracket_differences(before.difference(&after), after.difference(&before), &tree.words())
        });
        Some(distinct(found))
    }

    /// What is special about the trees that one run has besides those of the other.
    pub fn surplus_trees(&self) -> Vec<Difference> {
        let found = self.differences_of_all_brackets();
        if !found.is_empty() || !self.has_both_lists() {
            return found;
        }
        // They only combine what other trees have too.
        let [gone, new] = self.unmatched_trees();
        let mut found = Vec::new();
        for tree in gone.iter().take(MAX_CONTRASTED) {
            let own = tree.brackets();
            let other = nearest(&own, trees(self.now));
            found.extend(bracket_differences(own.difference(&other), [], &tree.words()));
        }
        for tree in new.iter().take(MAX_CONTRASTED) {
            let own = tree.brackets();
            let other = nearest(&own, trees(self.then));
            found.extend(bracket_differences([], own.difference(&other), &tree.words()));
        }
        distinct(found)
    }

    /// What today's first reading has in place of the gold tree's rules.
    pub fn gold_and_first(&self) -> Vec<Difference> {
        let Some(first) = trees(self.now).next() else { return Vec::new() };
        let rival = first.brackets();
        let gold = nearest(&rival, self.now.evidence.gold_trees.iter());
        bracket_differences(gold.difference(&rival), rival.difference(&gold), &first.words())
    }

    fn unmatched_trees(&self) -> [Vec<&Bracketing>; 2] {
        let [then, now] = [self.then, self.now].map(|item| Vec::from_iter(trees(item)));
        unmatched(then, now, |tree| tree.key(), |_, _| true)
    }

    fn differences_of_all_brackets(&self) -> Vec<Difference> {
        let [then, now] = [self.then, self.now].map(|item| {
            let of_kept = || trees(item).flat_map(Bracketing::brackets).collect();
            item.evidence.brackets.clone().unwrap_or_else(of_kept)
        });
        let knows_all = |item: &TestedItem| item.is_whole() || item.evidence.brackets.is_some();
        let gone = then.difference(&now).filter(|_| knows_all(self.now));
        let new = now.difference(&then).filter(|_| knows_all(self.then));
        let words = trees(self.now).next().map(Bracketing::words).unwrap_or_default();
        bracket_differences(gone, new, &words)
    }

    /// Some if a meaning is gone and another has come.
    pub fn other_meanings(&self) -> Option<Vec<Difference>> {
        let digests_differ = self.digests().map(|(then, now)| match then.meanings {
            Some(_) => then.meanings != now.meanings,
            None => then.texts != now.texts,
        });
        let has_both_lists = self.has_both_lists();
        if digests_differ == Some(false) && !has_both_lists {
            return None;
        }
        let [mut then, now] = [self.then, self.now]
            .map(|item| Vec::from_iter(item.evidence.kept.iter().map(ReadMeaning::new)));
        // A profile need not hold meanings.
        then.retain(|meaning| self.then.evidence.digests.is_some() || meaning.text.is_some());
        let [gone, new] = unmatched(then, now, ReadMeaning::fingerprint, ReadMeaning::is_same);
        let mut found = Vec::new();
        for after in &new {
            let tree = after.reading.tree.key();
            let twins = Vec::from_iter(gone.iter().filter(|it| it.reading.tree.key() == tree));
            let others = if twins.is_empty() && has_both_lists { &gone[..] } else { &[] };
            let candidates = twins.into_iter().chain(others).take(MAX_CONTRASTED);
            if let Some(fewest) = candidates.map(|it| it.differences(after)).min_by_key(Vec::len) {
                found.push((!others.is_empty(), fewest));
            }
            if found.len() == MAX_CONTRASTED {
                break;
            }
        }
        // Each meaning that is gone has become one other. Any further ones are new readings.
        found.sort_by_key(|(has_other_tree, differences)| (*has_other_tree, differences.len()));
        found.truncate(gone.len());
        let found = distinct(found.into_iter().flat_map(|(_, differences)| differences));
        (!found.is_empty() || digests_differ == Some(true)).then_some(found)
    }
}

fn trees(item: &TestedItem) -> impl Iterator<Item = &Bracketing> {
    item.evidence.kept.iter().map(|reading| &reading.tree)
}

/// The brackets of the tree that is most like some others.
fn nearest<'a>(
    brackets: &BTreeSet<Bracket>,
    trees: impl Iterator<Item = &'a Bracketing>,
) -> BTreeSet<Bracket> {
    let all = trees.map(Bracketing::brackets);
    all.min_by_key(|other| other.symmetric_difference(brackets).count()).unwrap_or_default()
}

fn distinct(differences: impl IntoIterator<Item = Difference>) -> Vec<Difference> {
    let mut seen = BTreeSet::new();
    differences.into_iter().filter(|difference| seen.insert(difference.to_string())).collect()
}

/// What is left of two lists, in order, once each item has cancelled one that is the same.
fn unmatched<T, K: Eq + std::hash::Hash>(
    then: Vec<T>,
    mut now: Vec<T>,
    key: impl Fn(&T) -> K,
    is_same: impl Fn(&T, &T) -> bool,
) -> [Vec<T>; 2] {
    let mut free = HashMap::<K, Vec<(usize, T)>>::new();
    for (position, item) in then.into_iter().enumerate() {
        free.entry(key(&item)).or_default().push((position, item));
    }
    now.retain(|item| {
        let Some(alike) = free.get_mut(&key(item)) else { return true };
        let twin = alike.iter().position(|(_, other)| is_same(other, item));
        twin.map(|twin| alike.remove(twin)).is_none()
    });
    let mut gone = Vec::from_iter(free.into_values().flatten());
    gone.sort_by_key(|(position, _)| *position);
    [gone.into_iter().map(|(_, item)| item).collect(), now]
}

/// A kept reading whose MRS has been read. Any other meaning is compared as text.
struct ReadMeaning<'a> {
    reading: &'a KeptReading,
    text: Option<&'a str>,
    mrs: Option<(OwnedMrs, MrsOutline)>,
}

impl<'a> ReadMeaning<'a> {
    fn new(reading: &'a KeptReading) -> Self {
        let mrs = reading.mrs.as_deref().and_then(|text| text.parse().ok()).map(|mrs| {
            let outline = MrsOutline::new(&mrs);
            (mrs, outline)
        });
        Self { reading, text: reading.mrs.as_deref().or(reading.features.as_deref()), mrs }
    }

    fn fingerprint(&self) -> Option<u64> {
        self.mrs.as_ref().map(|(_, outline)| outline.fingerprint())
    }

    fn is_same(&self, other: &Self) -> bool {
        let outlines = self.mrs.as_ref().zip(other.mrs.as_ref());
        self.text == other.text
            || outlines.is_some_and(|(one, other)| one.1.is_isomorphic(&other.1))
    }

    fn differences(&self, after: &Self) -> Vec<Difference> {
        if let (Some((old, _)), Some((new, _))) = (&self.mrs, &after.mrs) {
            return mrs_differences(old, new);
        }
        let [before, after] = [self.text, after.text].map(|text| text.map(str::to_owned));
        vec![Difference::new(DifferenceKind::Meaning, None, before, after)]
    }
}
