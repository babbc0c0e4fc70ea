//! The probability of each span: a conditional random field over the binary bracketings.

use std::ops::{Index, IndexMut};

use super::hash::{Weights, all, pair, size};
use super::sentence::Sentence;

/// A number for each pair of vertices.
#[derive(Clone)]
pub struct Spans {
    vertices: usize,
    values: Vec<f32>,
}

impl Spans {
    /// Zeros, for a sentence whose last vertex is `end`.
    pub fn new(end: usize) -> Self {
        Self { vertices: end + 1, values: vec![0.0; (end + 1) * (end + 1)] }
    }

    /// The spans of two words or more, the narrowest first.
    pub fn phrases(&self) -> impl DoubleEndedIterator<Item = (usize, usize)> + use<> {
        let vertices = self.vertices;
        (2..vertices).flat_map(move |width| (0..vertices - width).map(move |at| (at, at + width)))
    }

    /// The numbers of those spans.
    pub(super) fn values(&self) -> impl Iterator<Item = f32> {
        self.phrases().map(|span| self[span])
    }

    /// From scores to the probability that each span is a phrase, by the inside and outside passes.
    #[must_use]
    pub fn probabilities(self) -> Self {
        // The logarithms of the inside sums, and the share of each span's splits, in order.
        let mut inside = self;
        let mut shares = Vec::new();
        for span @ (start, end) in inside.phrases() {
            let first = shares.len();
            shares.extend((start + 1..end).map(|at| inside[(start, at)] + inside[(at, end)]));
            let splits = &mut shares[first..];
            let greatest = splits.iter().copied().fold(f32::NEG_INFINITY, f32::max);
            splits.iter_mut().for_each(|split| *split = (*split - greatest).exp());
            let total: f32 = splits.iter().sum();
            splits.iter_mut().for_each(|split| *split /= total);
            inside[span] = inside[span] + greatest + total.ln();
        }
        let mut spans = Self::new(inside.vertices - 1);
        spans[(0, inside.vertices - 1)] = 1.0;
        for span @ (start, end) in spans.phrases().rev() {
            let splits = shares.drain(shares.len() - (end - start - 1)..);
            for (at, share) in (start + 1..end).zip(splits) {
                let probability = spans[span] * share;
                spans[(start, at)] += probability;
                spans[(at, end)] += probability;
            }
        }
        spans
    }
}

impl Index<(usize, usize)> for Spans {
    type Output = f32;

    #[inline]
    fn index(&self, (start, end): (usize, usize)) -> &f32 {
        &self.values[start * self.vertices + end]
    }
}

impl IndexMut<(usize, usize)> for Spans {
    #[inline]
    fn index_mut(&mut self, (start, end): (usize, usize)) -> &mut f32 {
        &mut self.values[start * self.vertices + end]
    }
}

/// A word, with what its likeliest item says.
#[derive(Clone, Copy, Default)]
pub(super) struct Token {
    pub form: u32,
    pub tag: u32,
    pub class: u32,
    pub part: u32,
}

/// The blank tokens on each side of a sentence.
const MARGIN: usize = 3;

/// A sentence with one tag for each word.
pub struct Tagged {
    tokens: Vec<Token>,
}

impl Tagged {
    /// Gives each word the likeliest of the items that cover it.
    pub fn new(sentence: &Sentence, probabilities: &[f32]) -> Self {
        let length = sentence.end() as usize + 2 * MARGIN;
        let mut tokens = vec![Token::default(); length];
        let mut best = vec![-1.0; length];
        for (item, &probability) in sentence.items.iter().zip(probabilities) {
            for vertex in item.start..item.end {
                let at = vertex as usize + MARGIN;
                if probability > best[at] {
                    let place =
                        u32::from(vertex > item.start) + 2 * u32::from(vertex + 1 < item.end);
                    let [tag, class, part] = [item.tag, item.class, item.part].map(|v| v ^ place);
                    let form = sentence.word(vertex, 0).form;
                    (tokens[at], best[at]) = (Token { form, tag, class, part }, probability);
                }
            }
        }
        Self { tokens }
    }

    /// The last vertex.
    pub fn end(&self) -> usize {
        self.tokens.len() - 2 * MARGIN
    }

    /// The words before and after a vertex.
    pub(super) fn beside(&self, vertex: usize) -> [Token; 2] {
        [self.tokens[vertex + MARGIN - 1], self.tokens[vertex + MARGIN]]
    }

    /// The features of a phrase's starting (side 0) or ending (1) at a vertex.
    pub fn edge_features(&self, vertex: usize, side: u32) -> [u32; 18] {
        let [l3, l2, l1, r1, r2, r3] = std::array::from_fn(|offset| self.tokens[vertex + offset]);
        [
            all([1, l1.form]),
            all([2, r1.form]),
            all([3, l1.tag]),
            all([4, r1.tag]),
            all([5, l1.class, r1.class]),
            all([6, l1.tag, r1.tag]),
            all([7, l1.form, r1.class]),
            all([8, l1.class, r1.form]),
            all([9, l1.form, r1.form]),
            all([10, l2.class, l1.class, r1.class]),
            all([11, l1.class, r1.class, r2.class]),
            all([12, l2.tag, l1.tag]),
            all([13, r1.tag, r2.tag]),
            all([14, l2.part, l1.part, r1.part, r2.part]),
            all([15, l3.part, l2.part, l1.part, r1.part]),
            all([16, l1.part, r1.part, r2.part, r3.part]),
            all([17, l2.form, l1.part]),
            all([18, r1.part, r2.form]),
        ]
        .map(|feature| pair(feature, side))
    }

    /// The features of a phrase that depend on both its ends.
    #[inline]
    pub fn span_features(&self, (start, end): (usize, usize)) -> [u32; 16] {
        let words = &self.tokens[start + MARGIN..end + MARGIN];
        let before = self.tokens[start + MARGIN - 1];
        let after = self.tokens[end + MARGIN];
        let first = words[0];
        let second = words[1];
        let last = words[words.len() - 1];
        let width = size(words.len());
        // The set of the parts of speech inside, and how many words are like those around.
        let inside = words[1..].iter().fold(0, |set, word| set | 1 << (word.part % 32));
        let like = |other: Token| {
            let count = words.iter().filter(|word| word.tag == other.tag).count();
            pair(other.tag, count.min(3) as u32)
        };
        [
            all([20, first.tag, width]),
            all([21, last.class, after.class, width]),
            all([22, before.class, first.class, width]),
            all([23, first.class, last.class, width.min(4)]),
            all([24, before.tag, after.tag]),
            all([25, first.tag, after.tag]),
            all([26, before.tag, last.class]),
            all([27, first.tag, last.tag]),
            all([28, before.part, first.part, last.part, after.part]),
            all([29, first.class, second.class, after.class]),
            all([30, first.form, after.form]),
            all([31, before.class, first.class, after.class]),
            all([32, first.class, inside]),
            all([33, before.part, after.part, inside]),
            all([34, like(after), first.part]),
            all([35, like(before), like(last)]),
        ]
    }

    /// The score of each span as a phrase.
    pub fn scores(&self, weights: &impl Weights) -> Spans {
        let sum = |features: &[u32]| features.iter().map(|&f| weights.get(f)).sum::<f32>();
        let edges = |vertex| [0, 1].map(|side| sum(&self.edge_features(vertex, side)));
        let edges: Vec<_> = (0..=self.end()).map(edges).collect();
        let mut scores = Spans::new(self.end());
        for span @ (start, end) in scores.phrases() {
            scores[span] = edges[start][0] + edges[end][1] + sum(&self.span_features(span));
        }
        scores
    }
}
