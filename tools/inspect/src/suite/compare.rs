//! What has changed between two runs.

use std::collections::HashSet;

use grammarc_runtime::{Grammar, Options, Parser};
use grammarc_treebank::gold::Inventory;
use serde::Serialize;

use super::difference::{Difference, DifferenceKind};
use super::outcome::{GoldStanding, ReadingCount, Run, TestedItem};
use super::pairing::{ItemKey, pair_items};
use super::readings::ItemPair;

/// One way in which an item has changed. An item can have several.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Change {
    /// Its group.
    pub kind: ChangeKind,
    /// The item's position in the later run, from 0, unless it is gone.
    pub position: Option<usize>,
    /// Its `i-id`, if either run has one.
    pub id: Option<i64>,
    /// Its sentence.
    pub input: String,
    /// It must not parse.
    pub starred: bool,
    /// Its readings in the earlier run.
    pub before: Option<ReadingCount>,
    /// Its readings in the later run.
    pub after: Option<ReadingCount>,
    /// What else there is to say, such as the cause.
    pub note: Option<String>,
    /// The rules or the parts of meanings that differ.
    pub differences: Vec<Difference>,
}

/// The groups of changes, in the order in which they are shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum ChangeKind {
    /// It parses, and did not.
    Gained,
    /// It parsed, and does not.
    Lost,
    /// It has more readings.
    MoreAmbiguous,
    /// It has fewer readings.
    LessAmbiguous,
    /// A tree is gone, and another has come.
    OtherTrees,
    /// A meaning is gone, and another has come.
    OtherMeanings,
    /// Its gold tree is no longer a reading.
    GoldLost,
    /// More readings come before its gold tree.
    GoldOutranked,
    /// Its gold tree is a reading again.
    GoldRegained,
    /// Just one of the runs reached a limit.
    Undecided,
    /// Its `i-id` has another sentence.
    Edited,
    /// Only the later run has it.
    New,
    /// Only the earlier run has it.
    Gone,
}

impl ChangeKind {
    /// Its name in the text.
    pub fn name(self) -> &'static str {
        match self {
            Self::Gained => "gained",
            Self::Lost => "lost",
            Self::MoreAmbiguous => "more ambiguous",
            Self::LessAmbiguous => "less ambiguous",
            Self::OtherTrees => "other trees",
            Self::OtherMeanings => "other meanings",
            Self::GoldLost => "gold lost",
            Self::GoldOutranked => "gold outranked",
            Self::GoldRegained => "gold regained",
            Self::Undecided => "undecided",
            Self::Edited => "edited",
            Self::New => "new",
            Self::Gone => "gone",
        }
    }
}

impl Change {
    /// A change of which nothing more is said yet.
    fn of(kind: ChangeKind, item: &TestedItem) -> Self {
        let outcome = &item.outcome;
        Self {
            kind,
            position: None,
            id: outcome.id,
            input: outcome.input.clone(),
            starred: outcome.starred,
            before: None,
            after: None,
            note: None,
            differences: Vec::new(),
        }
    }
}

/// The changes from one run to another, by group and then by `i-id`. The grammar and the options
/// are those of the later run, and are asked why a tree is lost.
pub fn changes(earlier: &Run, later: &Run, grammar: &Grammar, options: &Options) -> Vec<Change> {
    let mut comparer =
        Comparer { parser: grammar.parser_with(options), inventory: Inventory::new(grammar) };
    let origins = pair_items(&keys(earlier), &keys(later));
    let mut all = Vec::new();
    for (position, (now, origin)) in later.0.iter().zip(&origins).enumerate() {
        let then = origin.map(|origin| &earlier.0[origin]);
        let found = match then {
            Some(then) => comparer.compare(&ItemPair { then, now }),
            None => vec![Change::of(ChangeKind::New, now)],
        };
        all.extend(found.into_iter().map(|change| Change {
            position: Some(position),
            id: change.id.or(then.and_then(|then| then.outcome.id)),
            before: then.map(|then| then.outcome.readings),
            after: Some(now.outcome.readings),
            ..change
        }));
    }
    let paired: HashSet<_> = origins.into_iter().flatten().collect();
    for (_, then) in earlier.0.iter().enumerate().filter(|(at, _)| !paired.contains(at)) {
        let before = Some(then.outcome.readings);
        all.push(Change { before, ..Change::of(ChangeKind::Gone, then) });
    }
    all.sort_by_key(|change| (change.kind, change.id));
    all
}

fn keys(run: &Run) -> Vec<ItemKey<'_>> {
    run.outcomes().map(|outcome| (outcome.id, &*outcome.input)).collect()
}

struct Comparer<'g> {
    parser: Parser<'g>,
    inventory: Inventory<'g>,
}

impl Comparer<'_> {
    fn compare(&mut self, pair: &ItemPair<'_>) -> Vec<Change> {
        let ItemPair { then, now } = *pair;
        let with = |kind, differences| Change { differences, ..Change::of(kind, now) };
        let mut found = Vec::from_iter(gold_change(pair));
        let is_edited = then.outcome.input != now.outcome.input;
        if is_edited {
            let [before, after] = [then, now].map(|item| Some(item.outcome.input.clone()));
            let difference = Difference::new(DifferenceKind::Sentence, None, before, after);
            found.push(with(ChangeKind::Edited, vec![difference]));
        }
        // The readings that are found before a limit are as good as arbitrary.
        let doubt = match (&then.outcome.fault, &now.outcome.fault) {
            (Some(_), Some(_)) => return found,
            (Some(fault), None) => Some(format!("before: {fault}")),
            (None, fault) => fault.clone(),
        };
        if doubt.is_some() {
            found.push(Change { note: doubt, ..Change::of(ChangeKind::Undecided, now) });
            return found;
        }
        let [before, after] = [then, now].map(|item| item.outcome.readings);
        match (before.count, after.count) {
            (0, 0) => {}
            (0, _) => {
                let note = then.outcome.reason.as_ref().map(|reason| format!("before: {reason}"));
                found.push(Change { note, ..Change::of(ChangeKind::Gained, now) });
            }
            (_, 0) => {
                let mut note = now.outcome.reason.clone();
                if note.is_none() && !is_edited {
                    note = self.blame(then);
                }
                found.push(Change { note, ..Change::of(ChangeKind::Lost, now) });
            }
            _ if is_edited => found.extend(ambiguity(before, after).map(|it| Change::of(it, now))),
            _ => {
                let trees = pair.other_trees();
                if let Some(kind) = ambiguity(before, after) {
                    let surplus = if trees.is_some() { Vec::new() } else { pair.surplus_trees() };
                    found.push(with(kind, surplus));
                }
                found.extend(trees.map(|trees| with(ChangeKind::OtherTrees, trees)));
                if let Some(differences) = pair.other_meanings() {
                    let note = then.evidence.kept.is_empty().then(|| {
                        "the saved run holds no MRSs, so only their order may differ".to_owned()
                    });
                    found.push(Change { note, ..with(ChangeKind::OtherMeanings, differences) });
                }
            }
        }
        found
    }

    /// Why the first tree that a sentence had can no longer be built.
    fn blame(&mut self, then: &TestedItem) -> Option<String> {
        let tree = then.evidence.kept.first()?.tree.to_tree()?;
        let placed = self.inventory.place(&mut self.parser, &then.outcome.input, &tree);
        let built = placed.and_then(|placed| placed.reading(&mut self.parser));
        built.err().map(|cause| cause.to_string())
    }
}

fn ambiguity(before: ReadingCount, after: ReadingCount) -> Option<ChangeKind> {
    if after.exceeds(before) {
        Some(ChangeKind::MoreAmbiguous)
    } else {
        before.exceeds(after).then_some(ChangeKind::LessAmbiguous)
    }
}

fn gold_change(pair: &ItemPair<'_>) -> Option<Change> {
    use GoldStanding::{Found, Lost};
    let readings = pair.now.outcome.readings;
    // One that is not among the readings that were looked at comes after them all.
    let looked_at = readings.count - u64::from(readings.at_least);
    let (kind, note) = match (earlier_standing(pair), pair.now.outcome.gold.as_ref()?) {
        (Some(Lost { .. }), Lost { .. }) => return None,
        (_, Lost { cause }) => (ChangeKind::GoldLost, Some(cause.clone())),
        (Some(Lost { .. }), Found { .. }) => (ChangeKind::GoldRegained, None),
        (Some(Found { rank: Some(before) }), Found { rank: Some(after) }) if before < *after => {
            (ChangeKind::GoldOutranked, Some(format!("it was reading {before}, and is {after}")))
        }
        (Some(Found { rank: Some(before) }), Found { rank: None }) if before <= looked_at => {
            let note = format!("it was reading {before}, and is not among the first {looked_at}");
            (ChangeKind::GoldOutranked, Some(note))
        }
        _ => return None,
    };
    let mut change = Change { note, ..Change::of(kind, pair.now) };
    if kind == ChangeKind::GoldOutranked {
        change.differences = pair.gold_and_first();
    }
    Some(change)
}

/// What the earlier run made of today's gold tree, as far as can be told.
fn earlier_standing(pair: &ItemPair<'_>) -> Option<GoldStanding> {
    let ItemPair { then, now } = *pair;
    let gold = Vec::from_iter(now.evidence.gold_trees.iter().map(|tree| tree.key()));
    if let Some(kept) = then.evidence.kept.iter().find(|it| gold.contains(&it.tree.key())) {
        return Some(GoldStanding::Found { rank: kept.rank });
    }
    if then.outcome.gold.is_some() {
        return then.outcome.gold.clone();
    }
    if then.is_whole() && then.outcome.fault.is_none() {
        return Some(GoldStanding::Lost { cause: String::new() });
    }
    // With the same trees as now, it had the gold one just if it has it now.
    let has_same_trees = pair.digests().is_some_and(|(then, now)| then.trees == now.trees);
    now.outcome.gold.clone().filter(|_| has_same_trees)
}
