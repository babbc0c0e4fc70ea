//! The features of a ranking model: collecting them, choosing among them, and writing them.

use std::fmt::Write;

use grammarc_front::grammar::model::MAX_ANCESTORS;
use grammarc_runtime::base::print::push_quoted;
use rustc_hash::FxHashMap;

use super::forest::{BLANK, Forest};
use super::local::{LocalTree, Vocabulary};
use super::sample::{NO_ANCESTOR, Occurrence};

/// ACE reads no longer line.
const MAX_LINE: usize = 1000;
/// For each number of ancestors, how often a feature must be seen or expected if it is to be kept.
const LEAST: [f32; MAX_ANCESTORS + 1] = [0.006, 0.03, 0.09, 0.15];
/// A smaller weight is not written.
const SLIGHT: f64 = 0.02;

/// A local tree, or a feature with one more ancestor.
#[derive(Clone, Copy)]
pub struct Feature {
    /// The feature without its outermost ancestor, which comes earlier; [`BLANK`] if it has none.
    pub shorter: u32,
    /// That ancestor, or else the index of the local tree.
    step: u32,
    /// How often gold trees have it.
    pub seen: f32,
    /// How often they were expected to.
    pub expected: f32,
}

impl Feature {
    fn new(shorter: u32, step: u32) -> Self {
        Self { shorter, step, seen: 0.0, expected: 0.0 }
    }
}

/// Features, and the forests whose labels they are. A way has the longest of its features.
pub struct Features {
    /// That at [`BLANK`] means nothing.
    pub features: Vec<Feature>,
    pub forests: Vec<Forest>,
    trees: FxHashMap<LocalTree, u32>,
    numbers: FxHashMap<(u32, u32), u32>,
}

impl Features {
    pub fn new() -> Self {
        let (forests, trees, numbers) = Default::default();
        Self { features: vec![Feature::new(BLANK, 0)], forests, trees, numbers }
    }

    /// Adds a forest, with the occurrence of each way and the trees that those name.
    pub fn add(&mut self, mut forest: Forest, occurrences: &[Occurrence], trees: &[LocalTree]) {
        let mut known = vec![None; trees.len()];
        for (way, occurrence) in forest.ways.iter_mut().zip(occurrences) {
            let label = occurrence.label as usize;
            if way.label == BLANK {
                continue;
            }
            let tree = *known[label].get_or_insert_with(|| {
                let next = self.trees.len() as u32;
                *self.trees.entry(trees[label].clone()).or_insert(next)
            });
            let ancestors = occurrence.ancestors.into_iter().take_while(|&it| it != NO_ANCESTOR);
            way.label = [tree].into_iter().chain(ancestors).fold(BLANK, |shorter, step| {
                let feature = *self.numbers.entry((shorter, step)).or_insert_with(|| {
                    self.features.push(Feature::new(shorter, step));
                    self.features.len() as u32 - 1
                });
                self.features[feature as usize].expected += occurrence.mass;
                feature
            });
        }
        for &way in &forest.gold {
            let mut feature = forest.ways[way as usize].label;
            while feature != BLANK {
                self.features[feature as usize].seen += 1.0;
                feature = self.features[feature as usize].shorter;
            }
        }
        self.forests.push(forest);
    }

    /// Drops the features about which the treebank says too little. No more can be added then.
    pub fn select(&mut self) {
        self.numbers = FxHashMap::default();
        let all = std::mem::take(&mut self.features);
        let mut numbers = Vec::with_capacity(all.len());
        let mut depths = Vec::new();
        for (index, feature) in all.into_iter().enumerate() {
            let shorter = numbers.get(feature.shorter as usize).copied().unwrap_or(BLANK);
            let depth =
                if feature.shorter == BLANK { 0 } else { depths[feature.shorter as usize] + 1 };
            depths.push(depth);
            if index == BLANK as usize || feature.seen + feature.expected >= LEAST[depth] {
                numbers.push(self.features.len() as u32);
                self.features.push(Feature { shorter, ..feature });
            } else {
                numbers.push(shorter);
            }
        }
        for way in self.forests.iter_mut().flat_map(|forest| &mut forest.ways) {
            way.label = numbers[way.label as usize];
        }
    }

    /// For each weight, how often it was expected to count.
    pub fn expected(&self) -> impl Iterator<Item = f32> {
        self.features.iter().map(|feature| feature.expected)
    }

    /// For each feature, its weight and those of all the shorter ones.
    pub fn scores(&self, weights: &[f64]) -> Vec<f64> {
        let mut scores = vec![0.0; self.features.len()];
        for (index, feature) in self.features.iter().enumerate().skip(1) {
            scores[index] = weights[index] + scores[feature.shorter as usize];
        }
        scores
    }

    /// Turns the slopes along the scores into those along the weights.
    pub fn spread(&self, slopes: &mut [f64]) {
        for (index, feature) in self.features.iter().enumerate().skip(1).rev() {
            let slope = slopes[index];
            slopes[feature.shorter as usize] += slope;
        }
        slopes[BLANK as usize] = 0.0;
    }

    /// The text of a `.mem` file, and how many features it has.
    pub fn write(&self, weights: &[f64], vocabulary: &Vocabulary<'_>) -> (String, usize) {
        let trees = in_order(&self.trees);
        let mut lines = String::new();
        let mut count = 0;
        for (index, mut feature) in self.features.iter().enumerate().skip(1) {
            let weight = weights[index];
            let mut symbols = Vec::new();
            while feature.shorter != BLANK {
                symbols.push(feature.step);
                feature = &self.features[feature.shorter as usize];
            }
            let ancestors = symbols.len();
            let tree = trees[feature.step as usize];
            symbols.extend([tree.mother].iter().chain(&tree.daughters));
            let names = symbols.iter().map(|&symbol| vocabulary.names[symbol as usize]);
            let is_empty = tree.daughters.is_empty() && tree.words.is_none();
            if weight.abs() < SLIGHT || is_empty || !names.clone().all(is_writable) {
                continue;
            }
            let mut line = format!("({count}) [1 ({ancestors})");
            line.extend(names.flat_map(|name| [" ", name]));
            if let Some(words) = &tree.words {
                line.push(' ');
                push_quoted(&mut line, words);
            }
            if line.len() < MAX_LINE - 30 && !line.contains(char::is_control) {
                let _ = writeln!(lines, "{line}] {weight:.4} {{0 0 0 0}} [0 0]");
                count += 1;
            }
        }
        let trees = self.forests.len();
        let head = format!(":begin :model {trees}.\n:begin :features {count}.\n");
        let title = ";;; A ranking model, from `grammarc train`.\n";
        ([title, &head, &lines, ":end :features.\n:end :model.\n"].concat(), count)
    }
}

fn in_order(trees: &FxHashMap<LocalTree, u32>) -> Vec<&LocalTree> {
    let mut trees: Vec<_> = trees.iter().collect();
    trees.sort_unstable_by_key(|pair| pair.1);
    trees.into_iter().map(|pair| pair.0).collect()
}

/// The format has no way to quote a name.
fn is_writable(name: &str) -> bool {
    !name.is_empty() && !name.starts_with('"') && !name.contains([' ', ']'])
}
