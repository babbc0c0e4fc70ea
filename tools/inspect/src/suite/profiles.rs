//! Runs as [incr tsdb()] profiles, which PyDelphin, ACE's `art` and the LKB write and read too.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use grammarc_front::syntax::udf;
use grammarc_runtime::Grammar;
use grammarc_treebank::{Profile, ProfileWriter, Schema, TableRow, timestamp};

use super::bracketing::{Bracketing, NameCases};
use super::outcome::{KeptReading, Outcome, ReadingCount, Run, TestedItem};
use super::sentences::Suite;

/// The tables that describe a suite, and say nothing of any run.
const SKELETON: [&str; 8] =
    ["item", "analysis", "phenomenon", "parameter", "set", "item-phenomenon", "item-set", "output"];
/// In a parse's comment: its `readings` are only those that were looked for.
const UNCOUNTED: &str = "(:uncounted . 1)";
/// In a result's flags: its `result-id` is not its place among the readings.
const UNRANKED: &str = "(:unranked . 1)";
/// A run of this protocol stored forests. Its results are the trees that were chosen from them.
const FOREST_PROTOCOL: &str = "2";

impl Run {
    /// The results that a suite's profiles hold. Sentences that were not parsed are left out.
    pub fn of_profiles(suite: &Suite, grammar: &Grammar) -> Result<Self, String> {
        let mut run = Self::default();
        let cases = NameCases::new(grammar);
        let mut sentences = suite.items.iter().map(|it| &it.item).peekable();
        for folder in &suite.profiles {
            let mut parses = read_parses(&Profile::open(folder)?, &cases)?;
            let place = format!("{}, ", folder.display());
            while let Some(item) = sentences.next_if(|item| item.place.starts_with(&place)) {
                let Some(mut tested) = item.id.and_then(|id| parses.remove(&id)) else { continue };
                tested.outcome.input.clone_from(&item.text);
                tested.outcome.starred = item.is_starred;
                run.0.push(tested);
            }
        }
        Ok(run)
    }

    /// Writes a new profile with the suite, the readings that were kept, and the gold trees that
    /// are still readings.
    pub fn write_profile(&self, folder: &Path, suite: &Suite, grammar: &str) -> Result<(), String> {
        let source = match &suite.profiles[..] {
            [only] => Some(Profile::open(only)?),
            _ => None,
        };
        let schema = source.as_ref().map_or_else(Schema::standard, |it| it.schema().completed());
        let mut writer = ProfileWriter::create(folder, schema)?;
        // The items of a file have no numbers, and those of several profiles may share them.
        let ids: BTreeSet<_> = self.outcomes().filter_map(|outcome| outcome.id).collect();
        let keeps_ids = ids.len() == self.0.len();
        if let Some(source) = &source {
            SKELETON.iter().try_for_each(|table| writer.copy(source, table, |_| Ok(true)))?;
        }
        let now = timestamp();
        let run = TableRow::new()
            .with("run-id", 0)
            .with("application", concat!("grammarc ", env!("CARGO_PKG_VERSION")))
            .with("grammar", grammar)
            .with("protocol", 1)
            .with("end", &now)
            .with("items", self.0.len())
            .with("status", "complete");
        writer.push("run", &run)?;
        for (number, tested) in (1..).zip(&self.0) {
            let id = tested.outcome.id.filter(|_| keeps_ids).unwrap_or(number);
            if source.is_none() {
                writer.push("item", &item_row(id, &tested.outcome))?;
            }
            writer.push("parse", &parse_row(id, &tested.outcome).with("date", &now))?;
            write_results(&mut writer, id, tested)?;
        }
        writer.commit()
    }
}

fn item_row(id: i64, outcome: &Outcome) -> TableRow {
    TableRow::new()
        .with("i-id", id)
        .with("i-input", &outcome.input)
        .with("i-wf", u8::from(!outcome.starred))
        .with("i-length", outcome.input.split_whitespace().count())
}

fn parse_row(id: i64, outcome: &Outcome) -> TableRow {
    TableRow::new()
        .with("parse-id", id)
        .with("run-id", 0)
        .with("i-id", id)
        .with("readings", outcome.readings.count)
        .with("error", outcome.fault.as_deref().or(outcome.reason.as_deref()).unwrap_or_default())
        .with("comment", if outcome.readings.at_least { UNCOUNTED } else { "" })
}

fn write_results(writer: &mut ProfileWriter, id: i64, tested: &TestedItem) -> Result<(), String> {
    let kept = &tested.evidence.kept;
    let gold = tested.evidence.gold_reading.as_ref();
    let result_id = |reading: &KeptReading| reading.rank.map_or(kept.len() as u64, |rank| rank - 1);
    let parse = TableRow::new().with("parse-id", id);
    for reading in kept.iter().chain(gold.filter(|gold| result_id(gold) >= kept.len() as u64)) {
        let row = (parse.clone().with("result-id", result_id(reading)))
            .with("derivation", &reading.derivation)
            .with("mrs", reading.mrs.as_deref().unwrap_or_default())
            .with("flags", if reading.rank.is_none() { UNRANKED } else { "" });
        writer.push("result", &row)?;
    }
    let Some(gold) = gold else { return Ok(()) };
    let verdict = parse.with("t-version", 1);
    writer.push("tree", &verdict.clone().with("t-active", 1))?;
    writer.push("preference", &verdict.with("result-id", result_id(gold)))
}

/// The last parse of each item, by its `i-id`.
fn read_parses(
    profile: &Profile,
    cases: &NameCases<'_>,
) -> Result<HashMap<i64, TestedItem>, String> {
    let runs = profile.rows("run")?;
    let has_forests = runs.iter().any(|run| run.get("protocol").trim() == FOREST_PROTOCOL);
    let mut parses = HashMap::new();
    let mut latest = HashMap::new();
    profile.each_row("parse", |row| {
        let mut outcome = read_outcome(&row)?;
        outcome.readings.at_least |= has_forests && outcome.readings.count > 0;
        latest.insert(row.integer("i-id")?, row.integer("parse-id")?);
        parses.insert(row.integer("parse-id")?, TestedItem { outcome, ..TestedItem::default() });
        Ok(())
    })?;
    profile.each_row("result", |row| {
        let Some(tested) = parses.get_mut(&row.integer("parse-id")?) else { return Ok(()) };
        // Without its tree, a result counts as one that the profile has not kept.
        let Ok(tree) = udf::read(row.get("derivation")) else { return Ok(()) };
        let is_ranked = !has_forests && !row.get("flags").contains(UNRANKED);
        let position = u64::try_from(row.integer("result-id")?).ok();
        tested.evidence.kept.push(KeptReading {
            rank: position.filter(|_| is_ranked).map(|position| position + 1),
            tree: Bracketing::of_tree(&tree, cases),
            mrs: Some(row.get("mrs").trim().to_owned()).filter(|mrs| !mrs.is_empty()),
            features: None,
            derivation: String::new(),
        });
        let readings = &mut tested.outcome.readings;
        if readings.count < tested.evidence.kept.len() as u64 {
            *readings = ReadingCount { count: tested.evidence.kept.len() as u64, at_least: true };
        }
        Ok(())
    })?;
    Ok(latest.into_iter().filter_map(|(id, parse)| Some((id, parses.remove(&parse)?))).collect())
}

fn read_outcome(row: &TableRow) -> Result<Outcome, String> {
    /// Each parser has its own words for giving up.
    const LIMITS: [&str; 6] = ["limit", "timeout", "timed out", "memory", "too much", "exhausted"];
    let count = row.get("readings").trim().parse().unwrap_or(0);
    let readings = ReadingCount { count, at_least: row.get("comment").contains(UNCOUNTED) };
    let error = Some(row.get("error").trim().to_owned()).filter(|error| !error.is_empty());
    let is_limit = error.as_deref().map(str::to_lowercase).is_some_and(|error| {
        !error.starts_with("unknown word") && LIMITS.iter().any(|limit| error.contains(limit))
    });
    let mut outcome = Outcome { id: Some(row.integer("i-id")?), readings, ..Outcome::default() };
    if is_limit {
        outcome.fault = error;
    } else {
        outcome.reason = error;
    }
    Ok(outcome)
}
