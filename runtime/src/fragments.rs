//! The best pieces of an input that has no parse.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::error::ParseError;
use crate::graph::NONE;
use crate::parser::Parser;
use crate::plan::{Pass, RuleKind};
use crate::reading::Reading;
use crate::unpack::Signs;

/// The edges of the chart, by their spans.
type Spans = BTreeMap<(u32, u32), Vec<u32>>;

impl<'g> Parser<'g> {
    /// The fewest constituents that cover as much of an input as can be, from left to right.
    ///
    /// No start symbol is asked to accept them, so their [`Reading::root`] is empty; unknown words
    /// are left out. Prediction is off, since a fragment need not fit its left context.
    pub fn fragments(&mut self, input: &str) -> Result<Vec<Reading<'g>>, ParseError> {
        let passes = self.engine.passes;
        self.engine.passes.set(Pass::Prediction, false);
        let built = self.build_forest(input, true);
        self.engine.passes = passes;
        built?;

        let (forest, rules) = (&self.chart.forest, &self.engine.plan.rules);
        let mut spans = Spans::new();
        for (number, edge) in forest.edges.iter().enumerate() {
            let rule = || rules.get(forest.derivations[edge.first as usize].rule as usize);
            if edge.start < edge.end
                && edge.first != NONE
                && rule().is_none_or(|rule| rule.kind != RuleKind::Partial)
            {
                spans.entry((edge.start, edge.end)).or_default().push(number as u32);
            }
        }
        // A span's trees may all fail when they are replayed; then another cover is needed.
        let mut readings = BTreeMap::new();
        loop {
            let cover = cover(&spans, self.lattice.end);
            let Some(&span) = cover.iter().find(|&span| !readings.contains_key(span)) else {
                return Ok(cover.iter().filter_map(|span| readings.remove(span)).collect());
            };
            self.chart.forest.roots.clone_from(&spans[&span]);
            let (mut replayer, builder) = self.unpacker();
            replayer.fragments = true;
            match Signs::default().next(&mut replayer, true)? {
                Some((tree, sign)) => {
                    _ = readings.insert(span, builder.fragment(&mut replayer, tree, sign, span.0)?)
                }
                None => _ = spans.remove(&span),
            }
        }
    }
}

/// The chain of spans that skips the fewest vertices, and then has the fewest links.
fn cover(spans: &Spans, end: u32) -> Vec<(u32, u32)> {
    // For each vertex, the cost from there on and the first span taken.
    let mut best = vec![((0, 0), None); end as usize + 1];
    for start in (0..end).rev() {
        let ((skipped, links), next) = best[start as usize + 1];
        let taken = spans.range((start, 0)..(start + 1, 0)).map(|(&span, _)| {
            let (skipped, links) = best[span.1 as usize].0;
            ((skipped, links + 1), Some(span))
        });
        let choices = taken.chain([((skipped + 1, links), next)]);
        best[start as usize] =
            choices.min_by_key(|&(cost, span)| (cost, Reverse(span))).unwrap_or_default();
    }
    std::iter::successors(best[0].1, |span| best[span.1 as usize].1).collect()
}
