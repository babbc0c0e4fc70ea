//! The scores of a finished tree.

use grammarc_core::id::Type;

use super::{Constituent, Derivation};
use crate::results::ranking::Model;

/// A model that scores finished trees. A program that makes none does not link the code for that.
#[derive(Clone)]
pub(crate) struct Scorer<'g> {
    model: Model<'g>,
    score: fn(&mut Derivation<'_>, &Model<'_>, f64) -> f64,
}

impl<'g> Scorer<'g> {
    pub fn new(model: Model<'g>) -> Self {
        Self { model, score: |derivation, model, weight| derivation.score(model, weight) }
    }

    /// Gives each node the score of its subtree, and returns that of the whole. A node comes with a
    /// pruner's score, to which the model's is added with a weight.
    pub(super) fn score(&self, derivation: &mut Derivation<'_>, weight: f64) -> f64 {
        (self.score)(derivation, &self.model, weight)
    }
}

impl Derivation<'_> {
    fn score(&mut self, model: &Model<'_>, weight: f64) -> f64 {
        let mut scores = Vec::with_capacity(self.nodes.len());
        let whole = self.score_node(model, weight, self.root(), model.start(), &mut scores);
        self.nodes.iter_mut().zip(scores).for_each(|(node, score)| node.score = score);
        whole
    }

    /// Appends the scores of a subtree's nodes, in pre-order.
    fn score_node(
        &self,
        model: &Model<'_>,
        weight: f64,
        node: Constituent<'_>,
        above: u32,
        scores: &mut Vec<f64>,
    ) -> f64 {
        let symbol = |node: Constituent<'_>| match node.rule() {
            Some(_) => model.symbol(node.name()),
            None => model.symbol(self.names.ty(Type(node.ty().0))),
        };
        let state = model.descend(above, symbol(node));
        let words = node.words().map(|words| model.words(words));
        let daughters: Vec<_> = node.children().map(symbol).chain(words).collect();
        let index = scores.len();
        scores.push(self.nodes[index].score + weight * model.score(state, daughters.into_iter()));
        for daughter in node.children() {
            scores[index] += self.score_node(model, weight, daughter, state, scores);
        }
        scores[index]
    }
}
