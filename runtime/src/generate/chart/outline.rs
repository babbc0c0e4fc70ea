//! The second pass, after a chart of sketches: what reached a root there is built again from the
//! words' forms. Each edge of the first chart is one round, and no partners are searched for.

use std::ops::Range;

use grammarc_core::budget::Halt;
use grammarc_core::forest::{Forest, Source};
use grammarc_core::id::{DerivationId, EdgeId, LeafId, Table};
use rustc_hash::FxHashSet;

use super::{GenerationBuilder, edges_below};
use crate::generate::variants::{Variant, VariantId};
use crate::generate::words::SignWords;

/// The part of a forest of sketches that is in some tree.
pub(in crate::generate) struct SketchedForest {
    forest: Forest,
    variants: Table<DerivationId, VariantId>,
    /// The edges below the roots, daughters first.
    edges: Vec<EdgeId>,
    /// The derivations of the roots that some start symbol may accept.
    tops: Vec<DerivationId>,
    /// The words whose forms are needed. Sorted.
    pub leaves: Vec<LeafId>,
}

impl GenerationBuilder<'_, '_> {
    /// Builds the forest of the words' sketches. There is no outline if that may lack a tree.
    pub fn outline(
        &mut self,
        words: &SignWords,
        count: usize,
    ) -> Result<Option<SketchedForest>, Halt> {
        match self.fill(&words.all, count) {
            // A sketch can feed a rule without end where no form does.
            Err(Halt::Loop(_)) => return Ok(None),
            outcome => outcome?,
        }
        let forest = std::mem::take(&mut self.chart.packer.forest);
        let all = forest.roots.iter().flat_map(|&root| forest.derivations_of(root));
        let tops: Vec<_> = all.filter(|&id| self.rules.may_top(&forest.derivations[id])).collect();
        let daughters = tops.iter().flat_map(|&id| forest.derivations[id].edges());
        let edges = edges_below(&forest, daughters.copied().collect());
        let chart = &mut *self.chart;
        if chart.lacks_sketch || chart.cut_rule(&edges).or(chart.cut_rule(&forest.roots)).is_some()
        {
            return Ok(None);
        }
        let variants = std::mem::take(&mut chart.variants);
        let below = edges.iter().flat_map(|&edge| forest.derivations_of(edge));
        let sources = below.chain(tops.iter().copied()).map(|id| forest.derivations[id].source());
        let leaves = self.fit_leaves(words, sources);
        Ok(Some(SketchedForest { forest, variants, edges, tops, leaves }))
    }

    /// Of all that some trees are made of, the words that the start symbols do not rule out.
    fn fit_leaves(&self, words: &SignWords, sources: impl Iterator<Item = Source>) -> Vec<LeafId> {
        let (mut leaves, mut rules) = (Vec::new(), FxHashSet::default());
        for source in sources {
            match source {
                Source::Leaf(leaf) => leaves.push(leaf),
                Source::Rule(rule) => _ = rules.insert(rule),
            }
        }
        for demand in self.sketcher.iter().flat_map(|sketcher| &sketcher.demands) {
            if rules.iter().all(|&rule| demand.is_handed_down(self.engine, rule)) {
                leaves.retain(|&leaf| demand.is_met(self.engine, words.all[leaf].graph));
            }
        }
        leaves.sort_unstable();
        leaves
    }

    /// Builds the forest of an outline's trees, whose words have been given their forms.
    pub fn refine(
        &mut self,
        outline: &SketchedForest,
        words: &SignWords,
        count: usize,
    ) -> Result<(), Halt> {
        self.chart.clear();
        let mut rounds: Table<EdgeId, _> = vec![0..0; outline.forest.edges.len()].into();
        for &edge in &outline.edges {
            self.chart.packer.open_round();
            for derivation in outline.forest.derivations_of(edge) {
                self.rederive(outline, derivation, words, &rounds)?;
            }
            rounds[edge] = self.chart.packer.open_edges();
        }
        self.chart.packer.open_round();
        for &derivation in &outline.tops {
            self.rederive(outline, derivation, words, &rounds)?;
        }
        self.engine.counters.edges += self.chart.coverage.len() as u64;
        self.find_roots(count)
    }

    /// Enters all that a derivation of the outline stands for. `rounds` has the edges that each of
    /// its daughters has become.
    fn rederive(
        &mut self,
        outline: &SketchedForest,
        id: DerivationId,
        words: &SignWords,
        rounds: &Table<EdgeId, Range<u32>>,
    ) -> Result<(), Halt> {
        let derivation = &outline.forest.derivations[id];
        if let Source::Leaf(leaf) = derivation.source() {
            let mut forms =
                words.forms(leaf).filter(|_| outline.leaves.binary_search(&leaf).is_ok());
            return forms.try_for_each(|form| self.add_word(form, &words.all[form]));
        }
        let variant = &self.variants.all[outline.variants[id]];
        let daughters = derivation.edges();
        let firsts = self.fillers(variant, 0, rounds[daughters[0]].clone());
        let Some(&second) = daughters.get(1) else {
            return firsts
                .into_iter()
                .try_for_each(|only| self.apply(outline.variants[id], &[only]));
        };
        for second in self.fillers(variant, 1, rounds[second].clone()) {
            firsts
                .iter()
                .try_for_each(|&first| self.apply(outline.variants[id], &[first, second]))?;
        }
        Ok(())
    }

    /// The edges of a round that might fill a daughter.
    fn fillers(&mut self, variant: &Variant, side: usize, round: Range<u32>) -> Vec<EdgeId> {
        let plan = self.engine.plan;
        let signature = &plan.signatures[plan.rules[variant.rule].daughters[side]];
        let fits = |&edge: &EdgeId| {
            let packer = &self.chart.packer;
            packer.forest.first_derivation(edge).is_some()
                && !(self.engine.passes.signatures && signature.clashes(&packer.vectors[edge]))
                && self.admits(variant, side, edge)
        };
        round.map(EdgeId).filter(fits).collect()
    }
}
