//! The scores of a chart's derivations: the chooser's, and what the forecast adds to them.

use std::ops::Range;

use grammarc_core::forest::{Derivation, Forest, Source};
use grammarc_core::id::{DerivationId, Table};

use super::Forecast;
use super::chooser::SplitForest;
use super::hash::Weights;
use crate::parse::chart::Chart;

/// What is added to the chooser's score for the logarithm of the probability of a lexeme, of a span
/// and of a rule there. The chooser cannot learn these, since the network knows its treebank.
const LEXEME_WEIGHT: f32 = 0.3;
const SPAN_WEIGHT: f32 = 0.15;
const RULE_WEIGHT: f32 = 0.2;

/// A forest, with a pruner's score for each derivation.
pub struct Judged {
    /// It has the trees of the chart's forest.
    pub forest: Forest,
    /// The scores.
    pub scores: Table<DerivationId, f32>,
}

impl Judged {
    /// Scores a chart, unless its sentence was too long for the network.
    pub(super) fn new(
        chart: &Chart,
        forecast: &Forecast<'_>,
        chooser: &impl Weights,
    ) -> Option<Self> {
        let (tagged, _) = forecast.bracketed.as_ref().filter(|_| forecast.has_opinion())?;
        let SplitForest { forest, ways, .. } = SplitForest::new(chart, forecast);
        let mut scores = Table::new();
        for alike in ways.raw.chunk_by(|a, b| a.origin == b.origin) {
            let derivation = &chart.forest().derivations[alike[0].origin];
            let mut shared = weigh(forecast, derivation, alike[0].span.clone());
            let mut add = |feature| shared += chooser.get(feature);
            let start = alike[0].shared_features(derivation, forecast, tagged, &mut add);
            for way in alike {
                let mut score = start + shared;
                way.own_features(derivation, forecast, tagged, &mut |it| score += chooser.get(it));
                scores.push(score);
            }
        }
        Some(Self { forest, scores })
    }
}

/// What the probabilities add to a derivation's score.
fn weigh(forecast: &Forecast<'_>, derivation: &Derivation, span: Range<usize>) -> f32 {
    let odds = match derivation.source() {
        Source::Leaf(lexeme) => {
            return LEXEME_WEIGHT * Forecast::log(forecast.lexeme(lexeme).unwrap_or(0.0));
        }
        Source::Rule(rule) => forecast.odds(rule, span.clone()),
    };
    match (odds, derivation.edges()) {
        // Of the rules that join two cells only one applies, but any of the others can.
        (Some(odds), [_, _]) => {
            let chance = 1.0 / (1.0 + (-odds).exp());
            SPAN_WEIGHT * Forecast::log(forecast.span(span)) + RULE_WEIGHT * Forecast::log(chance)
        }
        (Some(odds), _) => RULE_WEIGHT * odds,
        (None, _) => 0.0,
    }
}
