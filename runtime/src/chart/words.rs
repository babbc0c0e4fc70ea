//! `packed-lexicon` in the chart: rules whose daughters are all words unify with them packed.

use rustc_hash::FxHashMap;

use super::{Builder, Derivation};
use crate::packed::{Function, Packed};
use crate::plan::Pass;

/// The words of a sentence, and the rules that have met them.
#[derive(Default)]
pub(super) struct PackedWords {
    pub packed: Packed,
    rules: FxHashMap<u32, Function>,
    edges: FxHashMap<u32, Function>,
    mother: Vec<u32>,
}

impl Builder<'_, '_> {
    /// Whether a derivation is one for [`match_packed`](Self::match_packed).
    #[inline]
    pub(super) fn is_over_words(&self, derivation: &Derivation) -> bool {
        let forest = &self.chart.forest;
        let is_word = |&edge: &u32| {
            forest.derivations[forest.edges[edge as usize].first as usize].lexeme().is_some()
        };
        self.engine.passes.has(Pass::PackedLexicon)
            && self.engine.plan.relations.is_empty()
            && derivation.edges().iter().all(is_word)
    }

    /// Unifies a rule with its daughters, and leaves the mother in the side table.
    #[cold]
    pub(super) fn match_packed(&mut self, derivation: &Derivation) -> bool {
        let (engine, edges) = (&mut *self.engine, derivation.edges());
        let PackedWords { packed, rules, edges: words, mother } = &mut self.chart.words;
        let template = engine.plan.rules[derivation.rule as usize].template(self.packing);
        let rule = *rules
            .entry(derivation.rule)
            .or_insert_with(|| packed.add(&engine.unifier, &template.graph, 1 + edges.len()));
        packed.begin(rule);
        let unified = (1..).zip(edges).all(|(root, &edge)| {
            let graph = engine.store.get(self.chart.forest.edges[edge as usize].graph);
            let word = *words.entry(edge).or_insert_with(|| packed.add(&engine.unifier, graph, 1));
            packed.fill(&mut engine.unifier, root, word)
        });
        engine.stats.unifications += 1;
        engine.stats.unifications_failed += u64::from(!unified);
        engine.stats.segments_reused += packed.take_reused();
        unified && {
            packed.unpack(mother);
            engine.unifier.clear();
            engine.unifier.load(mother).is_some()
        }
    }
}
