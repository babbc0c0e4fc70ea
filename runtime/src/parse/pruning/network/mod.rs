//! A small neural network that reads the whole sentence, where the linear models see a few words.
//!
//! A word is the sum of its features' vectors. An LSTM runs over the words in each direction
//! (`lstm`), and its outputs score the items, the spans, and the rules at each span (`scores`).

pub mod layout;
pub mod lstm;
pub mod scores;

use grammarc_core::map::Map;
use layout::Layout;

use super::hash::pair;
use super::sentence::{Item, Sentence};

/// The weights.
#[derive(Clone)]
pub struct Network {
    /// Where each matrix is in `dense`.
    pub layout: Layout,
    /// The matrices.
    pub dense: Vec<f32>,
    /// Where each feature's vector starts in `vectors`. A rare feature has none.
    pub places: Map<u32, usize>,
    /// The features' vectors.
    pub vectors: Vec<f32>,
}

impl Network {
    /// A network of zeros, with a vector for each of some distinct features.
    pub fn new(layout: Layout, features: impl IntoIterator<Item = u32>) -> Self {
        let mut places = Map::default();
        for (number, feature) in features.into_iter().enumerate() {
            places.add(feature, number * layout.width);
        }
        let vectors = vec![0.0; places.len() * layout.width];
        Self { dense: vec![0.0; layout.size], layout, places, vectors }
    }

    /// A feature's vector, which is empty if it has none.
    #[inline]
    pub fn vector(&self, feature: u32) -> &[f32] {
        self.places.get(&feature).map_or(&[], |&place| &self.vectors[place..][..self.layout.width])
    }
}

/// The features of the word after a vertex, each with a factor. The word itself comes first. The
/// items that start there say what the lexicon knows of it, which is all there is for a rare word.
pub fn word_features(sentence: &Sentence, vertex: u32) -> Vec<(u32, f32)> {
    let word = sentence.word(vertex, 0);
    let own = [word.form, word.suffix, word.shape, word.classes, word.parts];
    let mut features: Vec<_> = (0..).zip(own).map(|(kind, it)| (pair(kind, it), 1.0)).collect();
    let items = &sentence.items[sentence.items_from(vertex)];
    let mut offered: Vec<_> =
        items.iter().flat_map(|item| [pair(5, item.ty), pair(6, item.class)]).collect();
    offered.sort_unstable();
    offered.dedup();
    let factor = (2.0 / offered.len() as f32).sqrt();
    features.extend(offered.into_iter().map(|feature| (feature, factor)));
    features
}

/// The features whose vectors add up to an item's.
#[inline]
pub fn item_features(item: &Item) -> [u32; 3] {
    [pair(7, item.tag), pair(8, item.class), pair(9, item.ty)]
}

/// Adds a multiple of one vector to another.
#[inline]
pub fn add(sums: &mut [f32], factor: f32, vector: &[f32]) {
    sums.iter_mut().zip(vector).for_each(|(sum, value)| *sum += factor * value);
}

/// The scalar product, summed in lanes.
#[inline]
pub fn dot(first: &[f32], second: &[f32]) -> f32 {
    let mut lanes = [0.0; 8];
    for (first, second) in first.as_chunks::<8>().0.iter().zip(second.as_chunks::<8>().0) {
        (0..8).for_each(|lane| lanes[lane] += first[lane] * second[lane]);
    }
    lanes.iter().sum()
}
