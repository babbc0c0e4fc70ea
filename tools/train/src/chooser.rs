//! Trains a pruner's chooser, on the forests that the tagger and the bracketer leave.
//!
//! A forest that lacks the gold tree teaches nothing. To put the tree in would teach that whatever
//! is improbable and there all the same is right.

use std::collections::VecDeque;

use fastrand::Rng;
use grammarc_core::id::{DerivationId, EdgeId};
use grammarc_jobs::terminal::progress;
use grammarc_runtime::parse::pruning::Forecast;
use grammarc_runtime::parse::pruning::chooser::SplitForest;
use grammarc_runtime::parse::pruning::hash::Weights;
use grammarc_runtime::parse::pruning::network::add;
use grammarc_runtime::{Parser, Selection};
use grammarc_treebank::gold::{Found, Node};

use super::forest::{BLANK, Forest, NOTHING, Way};
use super::online::Learner;

/// Forests are wider in training than in parsing, so that more have the gold tree, and more rivals.
const THRESHOLD: f32 = 0.004;
/// To bound the memory: the most derivations of one forest, and the most features of all.
const MAX_WAYS: usize = 3_000;
const MAX_FEATURES: usize = 400_000_000;
/// How often each forest is learnt from, and how large the steps are.
const ROUNDS: usize = 6;
const RATE: f32 = 0.06;

/// A forest, in which a way's label is one more than its index.
pub struct Choice {
    forest: Forest,
    /// The features of all the parts, and where each part's end.
    features: Vec<u32>,
    ends: Vec<u32>,
    /// For each way, its part that others share and its own.
    parts: Vec<[u32; 2]>,
}

impl Choice {
    /// Parses the sentence that has been looked up, if that gives the gold tree and some other.
    pub fn new(
        parser: &mut Parser<'_>,
        forecast: &Forecast<'_>,
        gold: &Node<'_>,
        found: &Found,
    ) -> Option<Self> {
        let (tagged, _) = forecast.bracketed.as_ref()?;
        let is_taken = |lexeme| forecast.lexeme(lexeme).is_none_or(|it| it >= THRESHOLD);
        let is_open = |span| forecast.span(span) >= THRESHOLD;
        let is_within = |node: &Found| {
            node.daughters.len() < 2 || is_open(node.span.start as usize..node.span.end as usize)
        };
        if !gold.lexemes().into_iter().all(is_taken) || !found.nodes().into_iter().all(is_within) {
            return None;
        }
        parser.combine(Selection::default().lexemes(&is_taken).spans(&is_open)).ok()?;
        let found = gold.find(&parser.forest())?;
        let chart = &parser.pipeline().chart;
        let split = SplitForest::new(chart, forecast);
        if split.ways.len() > MAX_WAYS || split.forest.trees(&split.forest.roots) < 2 {
            return None;
        }
        let right: Vec<_> = found.nodes().iter().map(|node| node.derivation).collect();
        let mut choice =
            Self { forest: Forest::new(), features: Vec::new(), ends: vec![0], parts: Vec::new() };
        let mut offsets = Vec::new();
        for alike in split.ways.raw.chunk_by(|a, b| a.origin == b.origin) {
            let derivation = &chart.forest().derivations[alike[0].origin];
            let mut offset = 0.0;
            let shared = choice.add_part(|mut each| {
                offset = alike[0].shared_features(derivation, forecast, tagged, &mut each)
            });
            // The gold tree must win by more against a tree with more mistakes.
            offset += f32::from(!right.contains(&alike[0].origin));
            for way in alike {
                let own = choice
                    .add_part(|mut each| way.own_features(derivation, forecast, tagged, &mut each));
                choice.parts.push([shared, own]);
                offsets.push(offset);
            }
        }
        choice.features.shrink_to_fit();
        choice.lay_out(&split, &offsets, &found)?;
        Some(choice)
    }

    fn add_part(&mut self, list: impl FnOnce(&mut dyn FnMut(u32))) -> u32 {
        list(&mut |feature| self.features.push(feature));
        self.ends.push(self.features.len() as u32);
        self.ends.len() as u32 - 2
    }

    /// Makes a node of each edge, and one above the roots.
    fn lay_out(&mut self, split: &SplitForest, offsets: &[f32], gold: &Found) -> Option<()> {
        let node = |edge: Option<&EdgeId>| edge.map_or(NOTHING, |edge| edge.0 + 1);
        for edge in split.forest.edges.keys() {
            self.forest.add(split.forest.derivations_of(edge).map(|id| {
                let daughters =
                    [0, 1].map(|side| node(split.forest.derivations[id].edges().get(side)));
                Way { daughters, label: id.0 + 1, offset: offsets[id.index()] }
            }));
        }
        self.add_gold(split, gold, true)?;
        let top = |root| Way { daughters: [node(Some(root)), NOTHING], label: BLANK, offset: 0.0 };
        self.forest.add(split.forest.roots.iter().map(top));
        Some(())
    }

    /// Notes the ways of a subtree of the gold tree, and returns its node.
    fn add_gold(&mut self, split: &SplitForest, gold: &Found, is_top: bool) -> Option<u32> {
        let mut daughters = [NOTHING; 2];
        for (node, daughter) in daughters.iter_mut().zip(&gold.daughters) {
            *node = self.add_gold(split, daughter, false)?;
        }
        let is_gold = |way: &Way| {
            let from = &split.ways[DerivationId(way.label - 1)];
            (from.origin, from.is_top, way.daughters) == (gold.derivation, is_top, daughters)
        };
        let way = self.forest.ways.iter().position(is_gold)?;
        self.forest.gold.push(way as u32);
        (1..=self.forest.root()).find(|&node| self.forest.ways_of(node).contains(&way))
    }

    fn parts(&self) -> impl Iterator<Item = &[u32]> {
        self.ends.windows(2).map(|ends| &self.features[ends[0] as usize..ends[1] as usize])
    }

    fn teach(&self, learner: &mut Learner) {
        let sum = |features: &[u32]| features.iter().map(|&it| learner.get(it)).sum::<f32>();
        let sums: Vec<_> = self.parts().map(sum).collect();
        let ways = self
            .parts
            .iter()
            .map(|parts| parts.iter().map(|&it| f64::from(sums[it as usize])).sum());
        let scores: Vec<_> = [0.0].into_iter().chain(ways).collect();
        let mut excess = vec![0.0; sums.len()];
        self.forest.loss(&scores, |label, more| {
            let parts = label.checked_sub(1).into_iter().flat_map(|way| self.parts[way]);
            parts.for_each(|part| excess[part as usize] += more as f32);
        });
        self.parts().zip(excess).for_each(|(features, excess)| learner.correct(features, excess));
    }
}

/// The forests so far.
#[derive(Default)]
pub struct Choices {
    all: VecDeque<Choice>,
    features: usize,
}

impl Choices {
    /// If room is short the first ones go, since the tagger knew least when they were made.
    pub fn add(&mut self, choice: Choice) {
        self.features += choice.features.len();
        self.all.push_back(choice);
        while self.features > MAX_FEATURES
            && let Some(first) = self.all.pop_front()
        {
            self.features -= first.features.len();
        }
    }

    /// The chooser's weights: their mean over the rounds.
    pub fn train(self) -> Vec<f32> {
        let mut choices = Vec::from(self.all);
        let mut learner = Learner::new(self.features / 8, RATE);
        let mut random = Rng::with_seed(1);
        let mut mean = learner.weights();
        let bar = progress("training the chooser", ROUNDS * choices.len());
        for _ in 0..ROUNDS {
            random.shuffle(&mut choices);
            choices.iter().for_each(|choice| choice.teach(&mut learner));
            add(&mut mean, (ROUNDS as f32).recip(), &learner.weights());
            bar.inc(choices.len() as u64);
        }
        mean
    }
}
