//! An item with all that the tables `parse`, `tree`, `decision` and `preference` say of it.

use std::borrow::BorrowMut;
use std::hash::{DefaultHasher, Hash, Hasher};

use grammarc_front::syntax::udf::{self, UdfTree};
use grammarc_runtime::{Forest, ParseError, Parser, Reading};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use super::decision_rows::DecisionRow;
use super::gold::decisions_for;
use super::vertices::{StoredTokens, realign};
use crate::discriminants::{Annotator, Decision, Property};
use crate::items::{chosen, is_same, sentence};
use crate::profile::{Profile, TableRow};

/// The `t-confidence` of an item that an update has unsettled.
pub(super) const NO_CONFIDENCE: i64 = 0;

/// How far the treebanking of an item has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Standing {
    /// Nobody has decided anything.
    Unannotated,
    /// It has been begun, or an update left it with several trees or none.
    Undecided,
    /// It has a tree, but with no confidence: an update chose it, and no person has seen it.
    Doubtful,
    /// It has its tree.
    Accepted,
    /// None of its trees is right.
    Rejected,
}

impl Standing {
    /// Whether a treebanker still has to visit the item.
    pub fn needs_person(self) -> bool {
        !matches!(self, Self::Accepted | Self::Rejected)
    }
}

/// An item, with the latest version of what was decided about it.
#[derive(Clone, Debug, Serialize)]
pub struct AnnotatedItem {
    /// Its `i-id`.
    pub id: i64,
    /// Its sentence.
    pub input: String,
    /// How far it has come.
    pub standing: Standing,
    #[serde(skip)]
    pub(super) stored: StoredAnnotation,
}

#[derive(Clone, Debug, Default)]
pub(super) struct StoredAnnotation {
    pub parse_id: i64,
    /// The latest `t-version`, or 0.
    pub version: i64,
    pub parse: Option<TableRow>,
    pub tree: Option<TableRow>,
    pub decisions: Vec<DecisionRow>,
    pub gold: Vec<UdfTree>,
}

impl AnnotatedItem {
    /// Its decisions, over the vertices of a forest of its sentence. A gold tree that came with no
    /// record of its treebanking stands for the decisions that lead to it.
    pub fn decisions(&self, forest: &Forest<'_, '_>) -> Vec<Decision> {
        let StoredAnnotation { parse, tree, decisions, gold, .. } = &self.stored;
        if tree.is_none() && decisions.is_empty() {
            let each = gold.iter().map(|tree| decisions_for(tree, forest));
            let common = each.reduce(|mut common, more| {
                common.retain(|decision| more.contains(decision));
                common
            });
            return common.unwrap_or_default();
        }
        let mut decisions: Vec<_> = decisions.iter().filter_map(|it| it.decision.clone()).collect();
        let old_tokens = parse.as_ref().map_or("", |parse| parse.get("p-tokens"));
        realign(&mut decisions, old_tokens, &StoredTokens::of(forest).text);
        decisions
    }

    /// A number that differs once anybody has saved the item, or changed its sentence.
    pub fn fingerprint(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.input.hash(&mut hasher);
        self.standing.hash(&mut hasher);
        self.stored.version.hash(&mut hasher);
        self.stored.decisions.iter().for_each(|row| row.decision.hash(&mut hasher));
        hasher.finish()
    }

    /// What its stored tree has over each span of a forest of its sentence, if it has a tree.
    pub fn gold_properties(&self, forest: &Forest<'_, '_>) -> Vec<Property> {
        let decisions = self.stored.gold.iter().flat_map(|tree| decisions_for(tree, forest));
        decisions.map(|decision| decision.property).collect()
    }

    /// Whether a reading has the rules and entries of its stored tree throughout.
    pub fn is_gold(&self, reading: &Reading<'_>) -> bool {
        self.stored.gold.iter().any(|tree| is_same(tree, reading.derivation().root()))
    }

    /// Whether its stored tree is among the readings that an annotator has left, if it has one.
    pub fn is_gold_left<'g>(
        &self,
        annotator: &mut Annotator<'g, impl BorrowMut<Parser<'g>>>,
    ) -> Result<Option<bool>, ParseError> {
        let left = self.gold_left(annotator)?;
        Ok((!self.stored.gold.is_empty()).then_some(left.is_some()))
    }

    pub(super) fn gold_left<'g>(
        &self,
        annotator: &mut Annotator<'g, impl BorrowMut<Parser<'g>>>,
    ) -> Result<Option<Reading<'g>>, ParseError> {
        let Some(tree) = self.stored.gold.first() else { return Ok(None) };
        let decisions = decisions_for(tree, &annotator.forest());
        Ok(annotator.readings_if(&decisions)?.into_iter().find(|reading| self.is_gold(reading)))
    }
}

impl StoredAnnotation {
    pub fn standing(&self) -> Standing {
        let field = |column| self.tree.as_ref().and_then(|tree| tree.integer(column).ok());
        let active = field("t-active").unwrap_or(-1);
        let is_doubted = field("t-confidence") == Some(NO_CONFIDENCE);
        let has_tree = active > 0 || !self.gold.is_empty();
        match active {
            0 => Standing::Rejected,
            _ if has_tree && is_doubted => Standing::Doubtful,
            _ if has_tree => Standing::Accepted,
            _ if is_doubted || !self.decisions.is_empty() => Standing::Undecided,
            _ => Standing::Unannotated,
        }
    }

    /// Keeps the decisions of the latest version. FFTB gives its decisions no version at all.
    fn drop_history(&mut self) {
        let versions = || self.decisions.iter().map(|it| version(&it.row));
        if self.tree.is_none() {
            self.version = versions().fold(self.version, i64::max);
        }
        let is_versioned = versions().any(|version| version == self.version);
        let wanted = if is_versioned { self.version } else { -1 };
        self.decisions.retain(|it| version(&it.row) == wanted);
    }
}

/// A row's `t-version`, or -1.
pub(super) fn version(row: &TableRow) -> i64 {
    row.integer("t-version").unwrap_or(-1).max(-1)
}

/// A profile's items, in order. One that was treebanked in several parses comes once for each.
/// With `yy`, an item's input is its tokens, where the profile has those apart.
pub fn read_annotations(profile: &Profile, yy: bool) -> Result<Vec<AnnotatedItem>, String> {
    let name = profile.folder().display();
    profile.file("item").ok_or_else(|| format!("the profile `{name}` has no file `item`"))?;
    let mut by_parse = read_by_parse(profile)?;
    let mut parses_of: FxHashMap<i64, Vec<i64>> = FxHashMap::default();
    let mut taken = FxHashSet::default();
    profile.each_row("parse", |row| {
        let parse_id = row.integer("parse-id")?;
        if !taken.insert(parse_id) {
            return Err(format!("there is already a parse {parse_id}"));
        }
        parses_of.entry(row.integer("i-id")?).or_default().push(parse_id);
        by_parse.entry(parse_id).or_default().parse = Some(row);
        Ok(())
    })?;
    let mut items = Vec::new();
    let mut ids = FxHashSet::default();
    profile.each_row("item", |row| {
        let id = row.integer("i-id")?;
        let input = sentence(&row, yy)?;
        if !ids.insert(id) {
            return Err(format!("there is already an item {id}"));
        }
        // An item that was never parsed gets a parse number, which is its own if that is free.
        let free = || Vec::from_iter((id..=i64::MAX).chain(0..).find(|&it| taken.insert(it)));
        let mut parses = parses_of.remove(&id).unwrap_or_else(free);
        let last = parses[parses.len() - 1];
        parses
            .retain(|it| by_parse.get(it).is_some_and(|it| it.standing() != Standing::Unannotated));
        for parse_id in if parses.is_empty() { vec![last] } else { parses } {
            let stored =
                StoredAnnotation { parse_id, ..by_parse.remove(&parse_id).unwrap_or_default() };
            items.push(AnnotatedItem {
                id,
                input: input.clone(),
                standing: stored.standing(),
                stored,
            });
        }
        Ok(())
    })?;
    Ok(items)
}

fn read_by_parse(profile: &Profile) -> Result<FxHashMap<i64, StoredAnnotation>, String> {
    let mut by_parse: FxHashMap<i64, StoredAnnotation> = FxHashMap::default();
    profile.each_row("tree", |row| {
        let stored = by_parse.entry(row.integer("parse-id")?).or_default();
        if version(&row).max(0) >= stored.version {
            stored.version = version(&row).max(0);
            stored.tree = Some(row);
        }
        Ok(())
    })?;
    let preferred = chosen(profile)?;
    for (&(parse_id, _), &version) in &preferred {
        let stored = by_parse.entry(parse_id).or_default();
        stored.version = stored.version.max(version);
    }
    profile.each_row("result", |row| {
        let parse_id = row.integer("parse-id")?;
        if preferred.contains_key(&(parse_id, row.integer("result-id")?)) {
            by_parse.entry(parse_id).or_default().gold.push(udf::read(row.text("derivation")?)?);
        }
        Ok(())
    })?;
    profile.each_row("decision", |row| {
        let stored = by_parse.entry(row.integer("parse-id")?).or_default();
        stored.decisions.push(DecisionRow::read(row)?);
        Ok(())
    })?;
    by_parse.values_mut().for_each(StoredAnnotation::drop_history);
    Ok(by_parse)
}
