//! Parsing with a pruner: boldly at first, and more and more widely until there is a reading.

use super::{Parser, Progress};
use crate::parse::chart::Selection;
use crate::parse::pruning::{Forecast, Pruner};

impl<'g> Parser<'g> {
    /// Builds the narrowest forest that has a reading. Without a pruner that is the whole one.
    pub(super) fn widen_until_parsed(&mut self) -> Progress<'g> {
        let pipeline = &self.pipeline;
        let boldness = pipeline.options.boldness as f32;
        let Some(pruner) = pipeline.options.pruner.clone().filter(|_| boldness > 0.0) else {
            let built = self.pipeline.combine(Selection::default());
            return self.progress(built);
        };
        let (sentence, rules) = self.pipeline.sentence();
        let forecast = pruner.forecast(&sentence, &rules);
        for threshold in forecast.thresholds(boldness) {
            let is_unlikely = |chance: f32| chance < threshold;
            let is_taken = |lexeme| !forecast.lexeme(lexeme).is_some_and(is_unlikely);
            let is_open = |span| !is_unlikely(forecast.span(span));
            let bar = |span, barred: &mut _| forecast.bar_rules(span, threshold, barred);
            let selection = Selection::default().lexemes(&is_taken).spans(&is_open).barring(&bar);
            let progress = self.combine_with(&pruner, &forecast, selection);
            let progress = self.resume(progress).peek();
            // A wider chart would only reach the same limit sooner.
            if progress.first.is_some() || progress.error.is_some() {
                return progress;
            }
        }
        self.combine_with(&pruner, &forecast, Selection::default())
    }

    fn combine_with(
        &mut self,
        pruner: &Pruner,
        forecast: &Forecast<'_>,
        selection: Selection<'_>,
    ) -> Progress<'g> {
        let built = self.pipeline.combine(selection);
        if built.is_ok() && self.grammar.ranker().is_some() {
            self.pipeline.judged = pruner.judge(forecast, &self.pipeline.chart);
        }
        self.progress(built)
    }
}
