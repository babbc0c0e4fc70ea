//! What every stage of generation is handed.

use grammarc_core::id::Feature;
use grammarc_core::plan::Plan;
use grammarc_core::types::TypeTables;
use rustc_hash::FxHashMap;

use super::index::{PredicateId, SemanticIndex};
use super::setup::GenerationSetup;
use crate::base::names::{EntryId, Names};
use crate::input::lexical::{Lexicon, LexiconSettings, Morphology};
use crate::meaning::extract::{Semantics, normalise};

/// The parts of a grammar that generation uses.
pub(crate) struct Knowledge<'g> {
    pub setup: &'g GenerationSetup,
    pub index: SemanticIndex<'g>,
    pub semantics: &'g Semantics,
    pub lexicon: Lexicon<'g>,
    pub settings: &'g LexiconSettings,
    pub morphology: &'g Morphology,
    pub names: &'g Names,
    pub loop_restrictor: &'g [u32],
    pub capitalised: &'g FxHashMap<String, Vec<PredicateId>>,
}

/// What is read from the image once, for all generators.
pub(crate) struct Prepared {
    pub setup: GenerationSetup,
    /// The rules under the generation restrictor, where the parser's would lose variables.
    pub plan: Option<Plan>,
    /// What does not count when a rule's result is held against its earlier one.
    pub loop_restrictor: Vec<u32>,
    /// The index's predicates that have capitals, by their normal form.
    pub capitalised: FxHashMap<String, Vec<PredicateId>>,
}

impl Prepared {
    pub fn new(
        setup: GenerationSetup,
        index: &SemanticIndex<'_>,
        ignored_in_loops: &[Feature],
        parsing: &Plan,
        tables: &TypeTables<'_>,
    ) -> Self {
        let plan = setup.own_restrictor.as_ref().map(|dropped| {
            let mut plan = Plan { top_types: Vec::new(), ..parsing.clone() };
            plan.rules.iter_mut().for_each(|rule| rule.restricted = None);
            plan.restrictor = widened(&[], dropped, tables).into();
            plan
        });
        let packing = &plan.as_ref().unwrap_or(parsing).restrictor.raw;
        let loop_restrictor = widened(packing, ignored_in_loops, tables);
        let is_normalised = setup.triggers.layout.normalised;
        let capitalised = if is_normalised { FxHashMap::default() } else { index.capitalised() };
        Self { setup, plan, loop_restrictor, capitalised }
    }
}

/// A restrictor that drops some features besides those that another does.
fn widened(restrictor: &[u32], features: &[Feature], tables: &TypeTables<'_>) -> Vec<u32> {
    let mut masks = restrictor.to_vec();
    masks.resize(tables.all().count(), 0);
    for &feature in features {
        let Some(introducer) = tables.introducer(feature) else { continue };
        for &ty in tables.subtypes(introducer) {
            let mut slots = tables.features.get(ty.0).iter().take(32);
            if let Some(slot) = slots.position(|&own| own == feature.0) {
                masks[ty.index()] |= 1 << slot;
            }
        }
    }
    masks
}

impl Knowledge<'_> {
    /// The patterns and irregular forms that words are spelled with.
    pub fn spelling(&self) -> &Morphology {
        self.setup.spelling.as_ref().unwrap_or(self.morphology)
    }

    /// The entry that a trigger rule names, in lower case.
    pub fn triggered_entry(&self, name: &str) -> Option<EntryId> {
        let entries = &self.setup.empty_entries;
        entries.binary_search_by_key(&name, |pair| &pair.0).ok().map(|found| entries[found].1)
    }
}

/// A predicate as MRSs have it.
pub fn predicate_name(semantics: &Semantics, text: &str) -> String {
    if semantics.normalised { normalise(text) } else { text.to_owned() }
}
