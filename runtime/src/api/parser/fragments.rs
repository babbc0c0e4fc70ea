//! The best pieces of an input that has no parse.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::time::Instant;

use grammarc_core::id::{EdgeId, RuleId};
use grammarc_core::plan::RuleKind;

use super::Parser;
use crate::base::error::{Limit, ParseError};
use crate::base::limits::{Limits, MAX_INPUT, MAX_WORDS};
use crate::input::tokens::Stretch;
use crate::results::reading::Reading;
use crate::results::search::Signs;

/// The widest fragments in each attempt on a sentence whose whole chart is within the limits, and
/// on one whose chart is not. A chart of narrow cells grows only linearly with the sentence.
const WIDTHS: [&[u32]; 2] = [&[3, u32::MAX], &[2, 4, 8, 16, 32]];

/// The vertices in a stretch whose single words are found whatever the limits.
const SHORT_STRETCH: usize = 150;
/// Even an empty chart is quadratic, so a stretch has only so many vertices for each megabyte.
const STRETCH_PER_MEGABYTE: usize = 5;

/// The edges of the chart, by their spans.
type Spans = BTreeMap<(u32, u32), Vec<EdgeId>>;

impl<'g> Parser<'g> {
    /// The fewest constituents that cover as much of an input as can be, from left to right.
    ///
    /// No start symbol is asked to accept them, so their [`Reading::root`] is empty; unknown words
    /// are left out. Prediction is off, since a fragment need not fit its left context.
    pub fn fragments(&mut self, input: &str) -> Result<Vec<Reading<'g>>, ParseError> {
        self.fragments_within(u32::MAX, |parser| parser.look_up(input, true))
    }

    /// The widest fragments that the limits allow, for an input whose parse ended in `error`. If
    /// they stop short of its end, the cause of that becomes the error. It leaves no roots.
    pub(super) fn salvage(
        &mut self,
        input: &str,
        error: &mut Option<ParseError>,
    ) -> Vec<Reading<'g>> {
        let limits = self.limits.clone();
        let deadline = limits.time.and_then(|time| Instant::now().checked_add(time));
        let mut best = Vec::new();
        if input.len() <= MAX_INPUT {
            match self.single_words(input, deadline, &mut best) {
                Ok(()) => {
                    self.limits.clone_from(&limits);
                    self.widen(input, error.as_ref(), deadline, &mut best);
                }
                Err(cause) if !best.is_empty() => *error = Some(cause),
                Err(_) => {}
            }
        }
        self.limits = limits;
        self.chart.packer.forest.roots.clear();
        best
    }

    /// Adds the single words. Those of one short stretch cost little, so only the time between
    /// stretches is limited, and there is always an answer.
    fn single_words(
        &mut self,
        input: &str,
        deadline: Option<Instant>,
        found: &mut Vec<Reading<'g>>,
    ) -> Result<(), ParseError> {
        self.limits.time = None;
        self.limits.chart_megabytes =
            self.limits.chart_megabytes.max(Limits::default().chart_megabytes);
        self.limits.unpack_megabytes = self.limits.chart_megabytes;
        let mut start = 0;
        for stretch in self.tokeniser.cut(input, SHORT_STRETCH)? {
            if start > 0 && deadline.is_some_and(|deadline| Instant::now() > deadline) {
                return Err(ParseError::Limit(Limit::Time));
            }
            found.extend(self.stretch_fragments(&stretch, 1, &mut start)?);
        }
        Ok(())
    }

    /// Replaces the fragments by wider and wider ones, until a limit is reached.
    fn widen(
        &mut self,
        input: &str,
        error: Option<&ParseError>,
        deadline: Option<Instant>,
        best: &mut Vec<Reading<'g>>,
    ) {
        let longest =
            MAX_WORDS.min(STRETCH_PER_MEGABYTE.saturating_mul(self.limits.chart_megabytes));
        let Ok(stretches) = self.tokeniser.cut(input, longest.max(SHORT_STRETCH)) else { return };
        let is_too_big = matches!(error, Some(ParseError::Limit(_) | ParseError::Loop(_)));
        for &widest in WIDTHS[usize::from(is_too_big)] {
            let (mut wider, mut end) = (Vec::new(), 0);
            for stretch in &stretches {
                self.limits.time =
                    deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
                let Ok(pieces) = self.stretch_fragments(stretch, widest, &mut end) else { return };
                wider.extend(pieces);
            }
            *best = wider;
            if widest >= end {
                return;
            }
        }
    }

    /// The fragments of a stretch that starts at a vertex, which is moved on to its end.
    fn stretch_fragments(
        &mut self,
        stretch: &Stretch,
        widest: u32,
        vertex: &mut u32,
    ) -> Result<Vec<Reading<'g>>, ParseError> {
        let mut pieces = self.fragments_within(widest, |parser| {
            parser.reset();
            parser.lattice =
                parser.tokeniser.tokenise_stretch(&mut parser.engine, stretch, MAX_WORDS)?;
            parser.look_up_lattice(true)
        })?;
        pieces.iter_mut().for_each(|piece| piece.derivation.shift(*vertex));
        *vertex += self.lattice.end;
        Ok(pieces)
    }

    /// The fragments of what is looked up, of which no phrase is wider than so many vertices.
    fn fragments_within(
        &mut self,
        widest: u32,
        look_up: impl FnOnce(&mut Self) -> Result<(), ParseError>,
    ) -> Result<Vec<Reading<'g>>, ParseError> {
        self.check_setup()?;
        let passes = self.engine.passes;
        self.engine.passes.prediction = false;
        let built = look_up(self).and_then(|()| {
            self.chart.close_cells(self.lattice.end, |start, end| end - start > widest);
            self.fill_chart()
        });
        self.engine.passes = passes;
        self.grammar.check_image().and(built)?;

        let (forest, rules) = (self.chart.forest(), &self.engine.plan.rules);
        let is_sign = |&edge: &EdgeId| {
            let is_whole = |rule: RuleId| rules[rule].kind != RuleKind::Partial;
            forest.first_derivation(edge).is_some_and(|first| first.rule().is_none_or(is_whole))
        };
        let spans = self.chart.spans().map(|(span, edges)| (span, edges.filter(is_sign).collect()));
        let mut spans: Spans = spans.collect();
        spans.retain(|_, edges| !edges.is_empty());
        // A span's trees may all fail when they are replayed; then another cover is needed.
        let mut readings = BTreeMap::new();
        loop {
            let cover = cover(&spans, self.lattice.end);
            let Some(&span) = cover.iter().find(|&span| !readings.contains_key(span)) else {
                self.grammar.check_image()?;
                return Ok(cover.iter().filter_map(|span| readings.remove(span)).collect());
            };
            self.chart.packer.forest.roots.clone_from(&spans[&span]);
            let mut signs = Signs::new(self.grammar.model());
            let (mut replayer, builder) = self.unpacker();
            replayer.fragments = true;
            match signs.next(&mut replayer, true)? {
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
