//! What is worked out once for a grammar.

use grammarc_core::budget::Budget;
use grammarc_core::engine::Engine;
use grammarc_core::id::Type;

use super::categories::Categories;
use super::outline::Bench;
use super::phrases::{Filler, Grain, Phrases};
use super::relevance::{Detail, Restrictor};
use super::stems;
use super::wordbook::{Headword, Wordbook};
use crate::input::lexical::Morphology;
use crate::parse::goals::Relation;

/// The most work on exact phrases, unless the answers are promised to be exact. Small grammars need
/// less, and merged phrases serve the others almost as well.
const EXACT_WORK: usize = 3_000_000;
/// The most work on merged phrases. With more of them than that finds, no answer could search them.
const MERGED_WORK: usize = 20_000_000;

/// The parts of a grammar that are not in its engine.
pub(super) struct Material<'a, 'g> {
    pub headwords: &'a [Headword<'a>],
    pub morphology: &'g Morphology,
    pub relations: &'a [(Type, Relation)],
    pub folds_case: bool,
    /// It is an HPSG with an MRS, of which far more is written than is ever read.
    pub has_semantics: bool,
}

pub(super) struct Groundwork<'g> {
    pub categories: Categories<'g>,
    pub wordbook: Wordbook<'g>,
    /// Absent if they are too many, as are the next.
    pub empties: Option<Phrases>,
    pub phrases: Option<Phrases>,
    /// The work did not suffice for all that should have been done.
    pub is_loose: bool,
}

impl<'g> Material<'_, 'g> {
    /// About the work of reading the lexicon and the rules once.
    pub fn size(&self, engine: &Engine<'_>) -> usize {
        let entries: Vec<_> = self.headwords.iter().map(|headword| headword.entry).collect();
        let rules = engine.plan.rules.iter().map(|rule| 50 * rule.full.graph.len());
        stems::cost(&engine.unifier, &entries) + rules.sum::<usize>()
    }

    /// Keeps signs whole if that leaves few enough phrases, and otherwise keeps less of them.
    pub fn prepare(&self, new_engine: impl Fn() -> Engine<'g>, work: usize) -> Groundwork<'g> {
        let mut engine = new_engine();
        let is_exact = engine.plan.exact;
        let own = if is_exact { work / 2 } else { work.min(EXACT_WORK) };
        if !self.has_semantics {
            let whole = self.attempt(engine, Detail::Whole, own);
            if !whole.is_loose {
                return whole;
            }
            engine = new_engine();
        }
        let mut tested = self.attempt(engine, Detail::Tested, if is_exact { own } else { work });
        tested.is_loose |= is_exact;
        tested
    }

    fn attempt(&self, mut engine: Engine<'g>, detail: Detail, work: usize) -> Groundwork<'g> {
        engine.start(Budget::start(None, usize::MAX));
        let (lexical, chart) = Restrictor::find(&mut engine, self.relations, detail);
        let mut categories = Categories::new(Bench { engine, work: work / 10, bytes: 0 }, chart);
        let empties = Phrases::over(&mut categories, &[], Grain::Exact).ok();
        categories.bench.work = work;
        let wordbook = Wordbook::new(
            &mut categories,
            &lexical,
            self.headwords,
            self.morphology,
            self.folds_case,
        );
        let words = wordbook.lengths.iter().map(|(&category, &length)| Filler { length, category });
        let words: Vec<_> = words.collect();
        let phrases = match detail {
            _ if empties.is_none() || wordbook.is_loose => None,
            Detail::Whole => Phrases::over(&mut categories, &words, Grain::Exact).ok(),
            Detail::Tested => finest_phrases(&mut categories, &words),
        };
        Groundwork { categories, wordbook, empties, is_loose: phrases.is_none(), phrases }
    }
}

/// The exact phrases if they are few, or else the merged ones.
fn finest_phrases(categories: &mut Categories<'_>, words: &[Filler]) -> Option<Phrases> {
    let own = EXACT_WORK.min(categories.bench.work / 2);
    let rest = std::mem::replace(&mut categories.bench.work, own) - own;
    Phrases::over(categories, words, Grain::Exact).ok().or_else(|| {
        categories.bench.work = rest.min(MERGED_WORK);
        categories.bench.engine.unifier.fault = None;
        Phrases::over(categories, words, Grain::Merged).ok()
    })
}
