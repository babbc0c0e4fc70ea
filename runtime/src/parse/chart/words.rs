//! `packed-lexicon` in the chart: the edges that a word offers a daughter are unified with it packed.

use std::ops::Range;

use grammarc_core::id::{EdgeId, RuleId};
use grammarc_core::map::Map;
use grammarc_core::packed::Packed;
use grammarc_core::plan::Plan;

use super::{Builder, Chart};

/// The offers of a sentence's words that have been packed.
#[derive(Default)]
pub(super) struct PackedWords {
    /// By where the offer starts in `Chart::offered`.
    offers: Map<u32, Packed>,
    /// About the memory that they take.
    pub bytes: usize,
}

/// [`Builder::sift_packed`], which a chart is given so that a program without the pass does not link it.
pub(super) type Sift =
    fn(&mut Builder<'_, '_>, RuleId, usize, EdgeId, Range<u32>, &mut Vec<EdgeId>);

impl Chart {
    /// An empty chart that can run `packed-lexicon`.
    pub fn able_to_pack_words(plan: &Plan) -> Self {
        let sift: Sift = |builder, rule, side, edge, offer, partners| {
            builder.sift_packed(rule, side, edge, offer, partners);
        };
        Self { sift_packed: Some(sift), ..Self::new(plan) }
    }
}

impl Builder<'_, '_> {
    /// Whether to pack an offer, of which so many edges have got past the filters.
    #[inline]
    pub(super) fn packs(&self, offer: &Range<u32>, partners: usize) -> bool {
        self.engine.passes.packed_lexicon
            && self.is_word_on_offer
            && partners > 1
            && offer.len() <= Packed::MAX_ENTRIES
    }

    /// Drops partners from an offer that cannot fill a rule, given an edge in its daughter `side`.
    #[inline(never)]
    fn sift_packed(
        &mut self,
        rule: RuleId,
        side: usize,
        edge: EdgeId,
        offer: Range<u32>,
        partners: &mut Vec<EdgeId>,
    ) {
        let (engine, Chart { packer, offered, words, .. }) = (&mut *self.engine, &mut *self.chart);
        let offered = &offered[offer.start as usize..offer.end as usize];
        let graph = |&edge: &EdgeId| packer.forest.edges[edge].graph;
        let graphs = offered.iter().map(|edge| engine.store.get(graph(edge)));
        let packed = words.offers.get_or_add(offer.start, || Packed::new(&engine.unifier, graphs));
        let bit =
            |edge: &EdgeId| offered.iter().position(|own| own == edge).map_or(0, |at| 1 << at);
        let entries = partners.iter().map(bit).sum();
        let before = packed.segments();
        let fitting = engine.fitting(rule, side, graph(&edge), packed, entries);
        words.bytes += (packed.segments() - before) * (200 + 12 * offered.len());
        partners.retain(|edge| fitting & bit(edge) != 0);
    }
}
