//! Pruning: two small linear models say which lexemes and which cells are likely to be of use.
//!
//! `tags` chooses among the lexemes, as übertagging does (Dridan 2013). `brackets` then chooses
//! among the spans. Roark and Hollingshead (2008) close cells by tagging the words that may start
//! or end a phrase; we weigh whole bracketings instead, which gives each span its own probability.
//!
//! A feature is a hash of names, and that hash is its place in a table of weights. The trainer
//! calls the same functions with weights of its own, so it cannot come to other features.

pub mod brackets;
mod file;
pub mod hash;
mod sentence;
pub mod tags;

pub use file::{Pruner, PrunerError, fingerprint};
use grammarc_core::id::LeafId;
pub use sentence::{Item, Sentence};

/// The default of `Options::boldness`.
pub const BOLDNESS: f64 = 0.02;
/// What the boldness is multiplied by in each attempt, before one with no pruning.
pub const WIDENING: [f64; 4] = [1.0, 0.15, 0.01, 0.0003];
/// Weighing the bracketings takes cubic time, so longer inputs keep all their cells.
pub const MAX_BRACKETED: u32 = 300;

/// What a pruner makes of a sentence.
pub struct Forecast {
    /// Each live lexeme, with the probability that the right reading has it.
    pub lexemes: Vec<(LeafId, f32)>,
    spans: Option<brackets::Spans>,
}

impl Forecast {
    /// Runs both models.
    pub fn new(pruner: &Pruner, sentence: &Sentence) -> Self {
        let [tagger, bracketer] = pruner.weights();
        let items = tags::infer(sentence, &tagger).items;
        let lexemes = sentence.lexemes.iter().map(|&(id, item)| (id, items[item])).collect();
        let spans = (sentence.end() <= MAX_BRACKETED)
            .then(|| brackets::Tagged::new(sentence, &items).infer(&bracketer));
        Self { lexemes, spans }
    }

    /// The probability that the right reading has a node between two vertices.
    pub fn span(&self, start: u32, end: u32) -> f32 {
        self.spans.as_ref().map_or(1.0, |spans| spans[(start as usize, end as usize)])
    }

    /// How many lexemes and spans are less probable than a threshold.
    pub fn count_below(&self, threshold: f32) -> usize {
        let spans = self.spans.iter().flat_map(brackets::Spans::values);
        self.lexemes.iter().map(|pair| pair.1).chain(spans).filter(|&p| p < threshold).count()
    }
}
