//! A new profile from an old one's decisions and today's grammar.

use std::path::Path;

use grammarc_jobs::terminal::progress;
use grammarc_jobs::{Batch, Error, Job, Verb};
use grammarc_runtime::{Grammar, Options};
use rustc_hash::FxHashSet;

use super::decision_rows::rows_for;
use super::item::{AnnotatedItem, NO_CONFIDENCE, StoredAnnotation, read_annotations};
use super::precedent::Precedents;
use super::replay::{Fate, ItemUpdate};
use crate::profile::{Profile, ProfileWriter, Schema, TableRow, timestamp};

/// The standard tables whose rows are about one parse, and do not outlive it.
const PARSE_TABLES: [&str; 9] =
    ["parse", "result", "rule", "edge", "tree", "decision", "preference", "update", "score"];

/// The standard columns of `parse` that another grammar does not make untrue.
const LASTING_COLUMNS: [&str; 5] = ["parse-id", "i-id", "ninputs", "p-input", "p-tokens"];

/// Carries profiles over to a grammar.
pub struct Updater<'g> {
    /// Today's grammar.
    pub grammar: &'g Grammar,
    /// How it parses.
    pub options: Options,
    /// How many items are replayed at a time.
    pub threads: usize,
    /// An ambiguous item gets no provisional tree.
    pub is_strict: bool,
}

impl Updater<'_> {
    /// Replays the decisions of every item, and writes the outcome to a new folder.
    pub fn update(&self, old: &Profile, new: &Path) -> Result<Vec<ItemUpdate>, Error> {
        let items = read_annotations(old, self.options.yy)?;
        let run = run_row(old, self.grammar)?;
        let bar = progress("replaying the decisions", items.len());
        let updates = self.replay(&items, || bar.inc(1))?;
        drop(bar);
        write(old, new, run, &items, &updates)?;
        Ok(updates)
    }

    /// What an update would make of some items. `tick` is called as each is taken up.
    pub fn replay(
        &self,
        items: &[AnnotatedItem],
        tick: impl Fn() + Sync,
    ) -> Result<Vec<ItemUpdate>, Error> {
        let job = Job::new(Verb::Parse, self.options.clone());
        let mut updates =
            Batch::new(self.grammar, &job, self.threads)?.map(items, |worker, item| {
                tick();
                ItemUpdate::new(item, worker.parser().expect("its job is to parse"))
            });
        if self.is_strict {
            updates.iter_mut().for_each(ItemUpdate::leave_open);
        } else {
            let precedents = Precedents::new(updates.iter().map(|update| &update.contenders[..]));
            updates.iter_mut().zip(items).for_each(|(it, item)| it.follow(item, &precedents));
        }
        Ok(updates)
    }
}

fn write(
    old: &Profile,
    new: &Path,
    run: TableRow,
    items: &[AnnotatedItem],
    updates: &[ItemUpdate],
) -> Result<(), String> {
    let is_replayed =
        |update: &ItemUpdate| !matches!(update.fate, Fate::Rejected | Fate::Unannotated);
    let replayed: Vec<_> = items.iter().zip(updates).filter(|pair| is_replayed(pair.1)).collect();
    let replaced: FxHashSet<_> = replayed.iter().map(|pair| pair.0.stored.parse_id).collect();
    let mut writer = ProfileWriter::create(new, old.schema().completed())?;
    for table in old.schema().tables() {
        let is_replaced =
            |row: &TableRow| row.integer("parse-id").is_ok_and(|it| replaced.contains(&it));
        writer.copy(old, table, |row| Ok(!PARSE_TABLES.contains(&table) || !is_replaced(row)))?;
    }
    let standard = Schema::standard();
    for &(item, update) in &replayed {
        let mut parse = item.parse_row();
        let stale = standard.column_names("parse").filter(|it| !LASTING_COLUMNS.contains(it));
        stale.for_each(|column| parse.unset(column));
        let stored = revised(item, update, parse.with("run-id", run.get("run-id")));
        stored.push_rows(&mut writer)?;
        for (result_id, reading) in (0..).zip(&update.readings) {
            stored.push_gold(reading, result_id, &mut writer)?;
        }
    }
    writer.push("run", &run.with("end", timestamp()).with("items", replayed.len()))?;
    writer.commit()
}

/// An item's rows after its update. All its decisions stay, those to blame too: the next edit of
/// the grammar may make them hold again.
fn revised(item: &AnnotatedItem, update: &ItemUpdate, parse: TableRow) -> StoredAnnotation {
    let mut stored = item.stored.clone();
    stored.version = stored.version.max(1);
    // Other programs keep `readings` in 32 bits.
    let mut parse = parse
        .with("readings", update.trees.min(i32::MAX as u128))
        .with("date", timestamp())
        .with("error", update.error.as_deref().unwrap_or_default());
    if let Some((decisions, tokens)) = &update.realigned {
        stored.decisions = rows_for(decisions, &item.stored.decisions);
        parse = parse.with("ntokens", tokens.count).with("p-tokens", &tokens.text);
    }
    let active = if update.readings.is_empty() { -1 } else { update.readings.len() as i64 };
    let mut tree = stored.tree_row(active);
    if update.fate != Fate::Kept {
        tree.set("t-confidence", NO_CONFIDENCE);
    }
    StoredAnnotation { parse: Some(parse), tree: Some(tree), ..stored }
}

/// The row of `run` for a run that starts now.
fn run_row(old: &Profile, grammar: &Grammar) -> Result<TableRow, String> {
    let last = old.rows("run")?.iter().filter_map(|row| row.integer("run-id").ok()).max();
    Ok(TableRow::new()
        .with("run-id", last.map_or(0, |last| last.saturating_add(1)))
        .with("application", "grammarc treebank update")
        .with("platform", concat!("grammarc ", env!("CARGO_PKG_VERSION")))
        .with("grammar", grammar.version().unwrap_or("unknown"))
        .with("start", timestamp())
        .with("status", "complete"))
}
