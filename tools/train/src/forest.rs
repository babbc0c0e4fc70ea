//! A forest as a log-linear model sees it, and the inside and outside passes over it.

use std::ops::Range;

/// The node that pads a way's daughters. It has no ways.
pub const NOTHING: u32 = 0;
/// The label of a way that is no local tree: the choice of a root, or a part of a long rule.
pub const BLANK: u32 = 0;

/// One way to build a node.
#[derive(Clone, Copy, Debug)]
pub struct Way {
    /// Earlier nodes.
    pub daughters: [u32; 2],
    /// Where its score is found.
    pub label: u32,
    /// Added to its score. A way that was sampled with probability `p` stands for `1 / p` like it.
    pub offset: f32,
}

/// The trees of a sentence. The last node is the root.
#[derive(Clone, Debug)]
pub struct Forest {
    /// Where each node's ways end.
    ends: Vec<u32>,
    pub ways: Vec<Way>,
    /// The ways of the right tree, in pre-order.
    pub gold: Vec<u32>,
}

impl Forest {
    pub fn new() -> Self {
        Self { ends: vec![0], ways: Vec::new(), gold: Vec::new() }
    }

    /// Adds a node, which has at least one way.
    pub fn add(&mut self, ways: impl IntoIterator<Item = Way>) -> u32 {
        self.ways.extend(ways);
        self.ends.push(self.ways.len() as u32);
        self.root()
    }

    pub fn root(&self) -> u32 {
        self.ends.len() as u32 - 1
    }

    #[inline]
    pub fn ways_of(&self, node: u32) -> Range<usize> {
        self.ends[node as usize - 1] as usize..self.ends[node as usize] as usize
    }

    /// Each way's probability given its node, and the logarithm of the sum over all the trees.
    pub fn shares(&self, scores: &[f64]) -> (Vec<f64>, f64) {
        let mut inside = vec![0.0; self.ends.len()];
        let mut shares = vec![1.0; self.ways.len()];
        for node in 1..=self.root() {
            let score = |way: &Way| {
                let [left, right] = way.daughters.map(|daughter| inside[daughter as usize]);
                scores[way.label as usize] + f64::from(way.offset) + left + right
            };
            let ways = &self.ways[self.ways_of(node)];
            let shares = &mut shares[self.ways_of(node)];
            inside[node as usize] = if let [only] = ways {
                score(only)
            } else {
                shares.iter_mut().zip(ways).for_each(|(share, way)| *share = score(way));
                let greatest = shares.iter().copied().fold(f64::NEG_INFINITY, f64::max);
                shares.iter_mut().for_each(|share| *share = (*share - greatest).exp());
                let sum: f64 = shares.iter().sum();
                shares.iter_mut().for_each(|share| *share /= sum);
                greatest + sum.ln()
            };
        }
        (shares, inside[self.root() as usize])
    }

    /// Minus the logarithm of the right tree's probability. `slope` gets the terms of its
    /// derivative by each label's score.
    pub fn loss(&self, scores: &[f64], mut slope: impl FnMut(usize, f64)) -> f64 {
        let (shares, mut loss) = self.shares(scores);
        let mut masses = vec![0.0; self.ends.len()];
        masses[self.root() as usize] = 1.0;
        for node in (1..=self.root()).rev() {
            for index in self.ways_of(node) {
                let way = &self.ways[index];
                let mass = masses[node as usize] * shares[index];
                way.daughters.iter().for_each(|&daughter| masses[daughter as usize] += mass);
                slope(way.label as usize, mass);
            }
        }
        for way in self.gold.iter().map(|&index| &self.ways[index as usize]) {
            loss -= scores[way.label as usize] + f64::from(way.offset);
            slope(way.label as usize, -1.0);
        }
        loss
    }
}
