//! A sentence's parse, which is kept alive between clicks.

use std::cell::OnceCell;
use std::sync::{Arc, Mutex};

use grammarc_inspect::explain::Explanation;
use grammarc_jobs::Error;
use grammarc_runtime::{ParseError, Parser, Pass, Reading};

use crate::edges::ChartIndex;
use crate::revision::Revision;
use crate::shelf::lock;
use crate::view::Visit;

/// A chart can take a gigabyte. Two are enough to compare sentences.
const KEPT_SENTENCES: usize = 2;
/// Unpacking cannot go on once the forest has been looked at, so this many readings are taken at
/// once. Whoever goes past them waits for another parse.
const FIRST_READINGS: usize = 100;
/// The most readings that are kept.
const MAX_READINGS: usize = 10_000;

/// A sentence's forest, and its best readings.
pub struct Parsed<'g> {
    /// Its `forest` is the sentence's.
    pub parser: Parser<'g>,
    /// The best first. They have labels and MRSs, and no structures.
    pub readings: Vec<Reading<'g>>,
    pub has_more: bool,
    /// How many trees the forest packs, of which some may be no readings.
    pub trees: u128,
    /// Why there may be readings that were not found.
    pub error: Option<ParseError>,
    /// Why there is no reading, once that has been asked.
    pub explanation: Option<Explanation>,
    /// What the chart holds, once that has been asked.
    pub index: OnceCell<ChartIndex<'g>>,
}

impl<'g> Parsed<'g> {
    /// The reading with a number, from 1.
    pub fn reading(&self, number: usize) -> Result<&Reading<'g>, String> {
        let reading = number.checked_sub(1).and_then(|index| self.readings.get(index));
        reading.ok_or_else(|| match (self.readings.len(), &self.error) {
            (0, Some(error)) => format!("the sentence has no reading: {error}"),
            (0, None) => "the sentence has no reading".to_owned(),
            (count, _) => format!("there is no reading {number}, only {count}"),
        })
    }
}

self_cell::self_cell! {
    struct ParsedCell {
        owner: Arc<Revision>,
        #[not_covariant]
        dependent: Parsed,
    }
}

type Slot = Arc<Mutex<Option<ParsedCell>>>;

/// The sentences that were last asked for, the latest last.
#[derive(Default)]
struct RecentParses(Mutex<Vec<(SlotKey, Slot)>>);

#[derive(PartialEq)]
struct SlotKey {
    revision: u64,
    sentence: String,
}

impl RecentParses {
    fn slot(&self, key: SlotKey) -> Slot {
        let mut slots = lock(&self.0);
        slots.retain(|(known, _)| known.revision >= key.revision);
        let known = slots.iter().position(|(known, _)| *known == key);
        let slot = known.map(|index| slots.remove(index).1).unwrap_or_default();
        if slots.len() == KEPT_SENTENCES {
            slots.remove(0);
        }
        slots.push((key, slot.clone()));
        slot
    }
}

/// Has `look` look at a sentence's parse, which holds `wanted` readings if there are so many.
pub fn with_parse<T>(
    visit: &Visit,
    sentence: &str,
    wanted: usize,
    look: impl for<'g> FnOnce(&mut Parsed<'g>) -> Result<T, Error>,
) -> Result<T, Error> {
    let wanted = wanted.min(MAX_READINGS);
    visit.progress.begin("Parsing", 0);
    let key = SlotKey { revision: visit.revision.number, sentence: sentence.to_owned() };
    let slot = visit.workbench.shelf.get::<RecentParses>().slot(key);
    let mut slot = lock(&slot);
    let has_enough = |cell: &ParsedCell| {
        cell.with_dependent(|_, it| !it.has_more || it.readings.len() >= wanted)
    };
    // It is out of its slot meanwhile, so that a panic leaves nothing half done there.
    let mut cell = match slot.take().filter(has_enough) {
        Some(cell) => cell,
        None => ParsedCell::try_new(visit.revision.clone(), |revision| {
            parse(visit, revision, sentence, (4 * wanted).clamp(FIRST_READINGS, MAX_READINGS))
        })?,
    };
    visit.progress.begin("Working", 0);
    let seen = cell.with_dependent_mut(|_, parsed| look(parsed));
    *slot = Some(cell);
    seen
}

fn parse<'g>(
    visit: &Visit,
    revision: &'g Revision,
    sentence: &str,
    most: usize,
) -> Result<Parsed<'g>, Error> {
    let mut options = visit.forest_options()?;
    // Prediction would hide edges.
    options.passes.push((Pass::Prediction, false));
    let mut parser = revision.grammar().parser_with(&options);
    let mut parse = parser.parse(sentence);
    visit.progress.begin("Unpacking", most);
    let readings = parse.by_ref().take(most).inspect(|_| visit.progress.advance()).collect();
    let has_more = parse.next().is_some();
    let trees = parse.packed_trees();
    let error = parse.error().cloned();
    drop(parse);
    if matches!(error, Some(ParseError::UnknownWords(_))) {
        // This builds the chart of the known words, or as much of it as the limits allow.
        let _ = parser.fragments(sentence);
    }
    visit.progress.check()?;
    Ok(Parsed {
        parser,
        readings,
        has_more,
        trees,
        error,
        explanation: None,
        index: OnceCell::new(),
    })
}
