//! The best pieces of an input that has no parse.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

use grammarc_core::budget::Instant;
use grammarc_core::id::EdgeId;

use super::Parser;
use crate::api::pipeline::{LookUp, Text};
use crate::base::error::{Limit, ParseError};
use crate::base::limits::{Limits, MAX_INPUT, MAX_WORDS};
use crate::input::lexical::TypedLine;
use crate::parse::chart::Selection;
use crate::results::reading::Reading;

/// The widest fragments in each attempt on a sentence whose whole chart is within the limits, and
/// on one whose chart is not. A chart of narrow cells grows only linearly with the sentence.
const WIDTHS: [&[u32]; 2] = [&[3, u32::MAX], &[2, 4, 8, 16, 32]];

/// The vertices in a stretch whose single words are found whatever the limits.
const SHORT_STRETCH: usize = 150;
/// Even an empty chart is quadratic, so a stretch has only so many vertices for each megabyte.
const STRETCH_PER_MEGABYTE: usize = 5;

/// The edges of the chart, by their spans.
type EdgesBySpan = BTreeMap<(u32, u32), Vec<EdgeId>>;

impl<'g> Parser<'g> {
    /// The fewest constituents that cover as much of an input as can be, from left to right.
    ///
    /// No start symbol is asked to accept them, so their [`Reading::root`] is empty; unknown words
    /// are left out. Prediction is off, since a fragment need not fit its left context.
    pub fn fragments(&mut self, input: &str) -> Result<Vec<Reading<'g>>, ParseError> {
        let limits = self.pipeline.options.limits.clone();
        self.fragments_within(Text::Line(input), &limits, u32::MAX)
    }

    /// The widest fragments that the limits allow, for an input whose parse ended in `error`. If
    /// they stop short of its end, the cause of that becomes the error.
    pub(super) fn salvage(
        &mut self,
        input: &str,
        error: &mut Option<ParseError>,
    ) -> Vec<Reading<'g>> {
        let time = self.pipeline.options.limits.time;
        let deadline = time.and_then(|time| Instant::now().checked_add(time));
        let mut best = Vec::new();
        if input.len() <= MAX_INPUT {
            match self.single_words(input, deadline, &mut best) {
                Ok(()) => self.widen(input, error.as_ref(), deadline, &mut best),
                Err(cause) if !best.is_empty() => *error = Some(cause),
                Err(_) => {}
            }
        }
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
        let usual = &self.pipeline.options.limits;
        let megabytes = usual.chart_megabytes.max(Limits::default().chart_megabytes);
        let limits = Limits {
            time: None,
            chart_megabytes: megabytes,
            unpack_megabytes: megabytes,
            ..*usual
        };
        let mut start = 0;
        let line = TypedLine::new(input);
        for stretch in self.pipeline.tokeniser.cut(input, SHORT_STRETCH)? {
            if start > 0 && deadline.is_some_and(|deadline| Instant::now() > deadline) {
                return Err(ParseError::Limit(Limit::Time));
            }
            let text = Text::Stretch(&stretch, &line);
            found.extend(self.stretch_fragments(text, &limits, 1, &mut start)?);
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
        let usual = self.pipeline.options.limits.clone();
        let longest = MAX_WORDS.min(STRETCH_PER_MEGABYTE.saturating_mul(usual.chart_megabytes));
        let Ok(stretches) = self.pipeline.tokeniser.cut(input, longest.max(SHORT_STRETCH)) else {
            return;
        };
        let line = TypedLine::new(input);
        let is_too_big = matches!(error, Some(ParseError::Limit(_) | ParseError::Loop(_)));
        for &widest in WIDTHS[usize::from(is_too_big)] {
            let mut wider = Vec::new();
            let mut end = 0;
            for stretch in &stretches {
                let time =
                    deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
                let limits = Limits { time, ..usual };
                let text = Text::Stretch(stretch, &line);
                let Ok(pieces) = self.stretch_fragments(text, &limits, widest, &mut end) else {
                    return;
                };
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
        stretch: Text<'_>,
        limits: &Limits,
        widest: u32,
        vertex: &mut u32,
    ) -> Result<Vec<Reading<'g>>, ParseError> {
        let mut pieces = self.fragments_within(stretch, limits, widest)?;
        pieces.iter_mut().for_each(|piece| piece.derivation.shift(*vertex));
        *vertex += self.pipeline.lattice.end;
        Ok(pieces)
    }

    /// The fragments of a text, of which no phrase is wider than so many vertices.
    pub(super) fn fragments_within(
        &mut self,
        text: Text<'_>,
        limits: &Limits,
        widest: u32,
    ) -> Result<Vec<Reading<'g>>, ParseError> {
        self.check_setup()?;
        let is_narrow = |span: Range<usize>| span.len() <= widest as usize;
        let selection = Selection::default().spans(&is_narrow).for_fragments();
        let found = self.pipeline.look_up(LookUp { text, limits, allows_gaps: true });
        let built = found.and_then(|()| self.pipeline.combine(selection));
        self.grammar.check_image().and(built)?;

        let mut forest = self.forest();
        let mut spans = EdgesBySpan::new();
        for edge in forest.edges() {
            let span = forest.span(edge);
            if !span.is_empty() {
                spans.entry((span.start as u32, span.end as u32)).or_default().push(edge);
            }
        }
        // A span's trees may all fail when they are replayed; then another cover is needed.
        let mut readings = BTreeMap::new();
        loop {
            let cover = cover(&spans, forest.last_vertex() as u32);
            let Some(&span) = cover.iter().find(|&span| !readings.contains_key(span)) else {
                self.grammar.check_image()?;
                return Ok(cover.iter().filter_map(|span| readings.remove(span)).collect());
            };
            match forest.best_fragment(&spans[&span])? {
                Some(reading) => _ = readings.insert(span, reading),
                None => _ = spans.remove(&span),
            }
        }
    }
}

/// The chain of spans that skips the fewest vertices, and then has the fewest links.
fn cover(spans: &EdgesBySpan, end: u32) -> Vec<(u32, u32)> {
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
