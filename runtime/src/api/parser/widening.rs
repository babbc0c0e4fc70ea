//! Parsing with a pruner: boldly at first, and more and more widely until there is a reading.

use std::ops::Range;

use grammarc_core::id::{LeafId, Table};

use super::{Parser, Progress};
use crate::parse::chart::Selection;
use crate::parse::pruning::{Forecast, WIDENING};

impl<'g> Parser<'g> {
    /// Builds the narrowest forest that has a reading. Without a pruner that is the whole one.
    pub(super) fn widen_until_parsed(&mut self) -> Progress<'g> {
        if let Some(pruner) = &self.pipeline.options.pruner
            && self.pipeline.options.boldness > 0.0
        {
            let forecast = Forecast::new(pruner, &self.pipeline.sentence());
            if let Some(progress) = self.parse_pruned(&forecast) {
                return progress;
            }
        }
        let built = self.pipeline.combine(Selection::default());
        self.progress(built)
    }

    fn parse_pruned(&mut self, forecast: &Forecast) -> Option<Progress<'g>> {
        let mut chances: Table<LeafId, f32> =
            vec![f32::INFINITY; self.pipeline.lexical.lexemes.len()].into();
        for &(lexeme, chance) in &forecast.lexemes {
            chances[lexeme] = chance;
        }
        let boldness = self.pipeline.options.boldness as f32;
        let mut last_dropped = 0;
        for threshold in WIDENING.map(|factor| boldness * factor as f32) {
            let dropped = forecast.count_below(threshold);
            if dropped == 0 || dropped == std::mem::replace(&mut last_dropped, dropped) {
                continue;
            }
            let is_unlikely = |chance: f32| chance < threshold;
            let is_taken = |lexeme: LeafId| !is_unlikely(chances[lexeme]);
            let is_open = |span: Range<usize>| {
                !is_unlikely(forecast.span(span.start as u32, span.end as u32))
            };
            let built =
                self.pipeline.combine(Selection::default().lexemes(&is_taken).spans(&is_open));
            let progress = self.resume(self.progress(built)).peek();
            // A wider chart would only reach the same limit sooner.
            if progress.first.is_some() || progress.error.is_some() {
                return Some(progress);
            }
        }
        None
    }
}
