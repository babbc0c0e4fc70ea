//! Parsing with a pruner: boldly at first, and more and more widely until there is a reading.

use super::{Parser, Progress};
use crate::parse::pruning::{Forecast, Sentence, WIDENING};

impl<'g> Parser<'g> {
    /// Builds the narrowest forest that has a reading. Without a pruner that is the whole one.
    pub(super) fn parse_widening(&mut self, input: &str) -> Progress<'g> {
        if let Err(error) = self.look_up(input, false) {
            return self.progress(Err(error));
        }
        if let Some((pruner, boldness)) = &self.pruning {
            let (forecast, boldness) = (Forecast::new(pruner, &self.sentence()), *boldness);
            let mut last_dropped = 0;
            for threshold in WIDENING.map(|factor| boldness * factor as f32) {
                let dropped = forecast.count_below(threshold);
                if dropped == 0 || dropped == std::mem::replace(&mut last_dropped, dropped) {
                    continue;
                }
                self.prune(&forecast, threshold);
                let (built, budget) = (self.fill_chart(), self.engine.budget.clone());
                let progress = self.resume(self.progress(built)).peek();
                // A wider chart would only reach the same limit sooner.
                if progress.first.is_some() || progress.error.is_some() {
                    return progress;
                }
                self.engine.budget = budget;
            }
            self.prune(&forecast, 0.0);
        }
        let built = self.fill_chart();
        self.progress(built)
    }

    /// The last input, as a pruner sees it.
    #[doc(hidden)]
    pub fn sentence(&self) -> Sentence {
        Sentence::new(self.grammar.names(), self.engine.plan, &self.lattice, &self.lexical.lexemes)
    }

    fn prune(&mut self, forecast: &Forecast, threshold: f32) {
        let is_unlikely = |probability| probability < threshold;
        for &(lexeme, probability) in &forecast.lexemes {
            self.lexical.lexemes[lexeme].live = !is_unlikely(probability);
        }
        let end = self.lattice.end;
        self.chart.close_cells(end, |start, end| is_unlikely(forecast.span(start, end)));
    }
}
