//! Saving what a treebanker has made of one item.

use std::borrow::BorrowMut;
use std::path::Path;

use grammarc_front::syntax::udf;
use grammarc_runtime::Parser;

use super::decision_rows::rows_for;
use super::item::{AnnotatedItem, Standing, StoredAnnotation, version};
use super::receipt::Receipt;
use super::vertices::StoredTokens;
use crate::discriminants::{Annotator, Decision, RemainingReading};
use crate::profile::{ProfileWriter, TableRow, timestamp};

/// The `t-confidence` of a person's own choice, as FFTB writes it.
const UNSTATED_CONFIDENCE: i64 = -1;

/// What a treebanker has made of an item, ready to be [saved](AnnotatedItem::save).
#[derive(Clone, Debug)]
pub struct Ruling {
    standing: Standing,
    reading: Option<RemainingReading>,
    /// The decisions with the tokens that they are over, unless the stored ones are to stay.
    work: Option<(Vec<Decision>, StoredTokens)>,
}

impl Ruling {
    /// Keeps the decisions so far, and leaves the item for later.
    pub fn postpone<'g>(annotator: &mut Annotator<'g, impl BorrowMut<Parser<'g>>>) -> Self {
        let work = Some((annotator.decisions().to_vec(), StoredTokens::of(&annotator.forest())));
        Self { standing: Standing::Undecided, reading: None, work }
    }

    /// Accepts one of the annotator's [readings](Annotator::readings), if it has so many.
    pub fn accept<'g>(
        annotator: &mut Annotator<'g, impl BorrowMut<Parser<'g>>>,
        index: usize,
    ) -> Option<Self> {
        let reading = Some(annotator.readings().nth(index)?.into());
        Some(Self { standing: Standing::Accepted, reading, ..Self::postpone(annotator) })
    }

    /// No tree is right. The decisions so far are kept, as they show how near any came.
    pub fn reject<'g>(annotator: &mut Annotator<'g, impl BorrowMut<Parser<'g>>>) -> Self {
        Self { standing: Standing::Rejected, ..Self::postpone(annotator) }
    }

    /// Rejects an item that the parser gave up on.
    pub fn reject_unparsed() -> Self {
        Self { standing: Standing::Rejected, reading: None, work: None }
    }
}

/// The user's name, as the author of a ruling.
pub fn user_name() -> String {
    std::env::var("USER").or_else(|_| std::env::var("USERNAME")).unwrap_or_default()
}

impl AnnotatedItem {
    /// Writes a ruling to the item's profile, and returns once it is on the disk. It is refused if
    /// someone else has saved this item since it was read.
    pub fn save(
        &mut self,
        folder: &Path,
        ruling: &Ruling,
        author: &str,
    ) -> Result<Receipt, String> {
        let mut writer = ProfileWriter::edit(folder)?;
        let old = &self.stored;
        let mut new = StoredAnnotation { version: old.version.saturating_add(1), ..old.clone() };
        let mut receipt = Receipt::new(self.id, old.parse_id, new.version);
        for table in ["tree", "decision", "preference"] {
            // Earlier versions, which the LKB keeps, stay.
            receipt
                .rewrite(&mut writer, table, |row| Ok((0..old.version).contains(&version(row))))?;
        }
        receipt.check_version(old.tree.as_ref().map(|tree| version(tree).max(0)))?;
        let active = match ruling.standing {
            Standing::Accepted => 1,
            Standing::Rejected => 0,
            _ => -1,
        };
        let tree = new.tree_row(active).with("t-author", author).with("t-end", timestamp());
        new.tree = Some(new.stamp(tree.with("t-confidence", UNSTATED_CONFIDENCE)));
        let mut parse = self.parse_row();
        if let Some((decisions, tokens)) = &ruling.work {
            new.decisions = rows_for(decisions, &old.decisions);
            parse = parse.with("ntokens", tokens.count).with("p-tokens", &tokens.text);
        }
        new.gold.clear();
        if let Some(reading) = &ruling.reading {
            new.gold.push(udf::read(&reading.derivation)?);
            new.prefer(reading, &mut writer, &mut receipt)?;
            parse.set("readings", parse.integer("readings").unwrap_or(0).max(1));
        }
        receipt.rewrite(&mut writer, "parse", |_| Ok(false))?;
        new.parse = Some(parse);
        new.push_rows(&mut writer)?;
        writer.commit()?;
        self.standing = new.standing();
        self.stored = new;
        Ok(receipt)
    }

    /// Its row of the table `parse`, or a new one.
    pub(super) fn parse_row(&self) -> TableRow {
        let row = self.stored.parse.clone().unwrap_or_default();
        row.with("parse-id", self.stored.parse_id).with("i-id", self.id)
    }
}

impl StoredAnnotation {
    /// A row that belongs to this parse and version.
    pub(super) fn stamp(&self, row: TableRow) -> TableRow {
        row.with("parse-id", self.parse_id).with("t-version", self.version)
    }

    /// Its row of the table `tree`, with another number of preferred trees.
    pub(super) fn tree_row(&self, active: i64) -> TableRow {
        let fresh = || TableRow::new().with("t-start", timestamp()).with("t-end", timestamp());
        self.tree.clone().unwrap_or_else(fresh).with("t-active", active)
    }

    /// Writes its parse, its tree and its decisions.
    pub(super) fn push_rows(&self, writer: &mut ProfileWriter) -> Result<(), String> {
        self.parse.iter().try_for_each(|row| writer.push("parse", row))?;
        self.tree.iter().try_for_each(|row| writer.push("tree", &self.stamp(row.clone())))?;
        self.decisions
            .iter()
            .try_for_each(|it| writer.push("decision", &self.stamp(it.row.clone())))
    }

    /// Writes a reading as a result, and prefers that.
    pub(super) fn push_gold(
        &self,
        reading: &RemainingReading,
        result_id: i64,
        writer: &mut ProfileWriter,
    ) -> Result<(), String> {
        let row = self.stamp(TableRow::new()).with("result-id", result_id);
        writer.push("preference", &row)?;
        let mrs = reading.mrs.as_deref().unwrap_or_default();
        writer.push("result", &row.with("derivation", rooted(reading)).with("mrs", mrs))
    }

    /// Prefers a reading. The parse keeps its other results, and one that is the same is replaced.
    fn prefer(
        &self,
        reading: &RemainingReading,
        writer: &mut ProfileWriter,
        receipt: &mut Receipt,
    ) -> Result<(), String> {
        let derivation = rooted(reading);
        let mut same = None;
        let mut free = 0;
        receipt.rewrite(writer, "result", |row| {
            let result_id = row.integer("result-id")?;
            free = result_id.saturating_add(1).max(free);
            let is_same = same.is_none() && row.get("derivation") == derivation;
            if is_same {
                same = Some(result_id);
            }
            Ok(!is_same)
        })?;
        self.push_gold(reading, same.unwrap_or(free), writer)
    }
}

/// A derivation below its start symbol, as FFTB writes it, if UDF can spell that symbol.
fn rooted(reading: &RemainingReading) -> String {
    let RemainingReading { root, derivation, .. } = reading;
    let is_syntax = |c: char| c.is_whitespace() || matches!(c, '(' | ')' | '"');
    if root.is_empty() || root.contains(is_syntax) {
        return derivation.clone();
    }
    format!("({root} {derivation})")
}
