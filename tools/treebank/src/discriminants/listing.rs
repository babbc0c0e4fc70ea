//! The discriminants of a sentence, as a value that text, JSON and a browser can all show.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

use grammarc_runtime::{Forest, Reading};
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::chains::ChainId;
use super::decision::{Decision, Property, PropertyKind};
use super::split::SplitForest;
use super::survey::Remainder;

/// A property that some of the remaining trees have, and some have not.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Discriminant {
    /// What can be chosen or refused.
    #[serde(flatten)]
    pub property: Property,
    /// The trees that choosing it leaves.
    pub trees: u128,
    /// The trees that refusing it leaves.
    pub trees_without: u128,
}

/// A tree that is left, and has been rebuilt.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct RemainingReading {
    /// The start symbol that accepts it.
    pub root: String,
    /// Its derivation, in UDF.
    pub derivation: String,
    /// Its meaning, in SimpleMRS.
    pub mrs: Option<String>,
    /// The ranking model's score.
    pub score: Option<f64>,
}

/// Where the treebanking of a sentence stands.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct DiscriminantList {
    /// The word that starts at each vertex.
    pub words: Vec<String>,
    /// The decisions so far, in order.
    pub decisions: Vec<Decision>,
    /// How many trees they leave, up to `u128::MAX`.
    pub trees: u128,
    /// Every tree that is counted here is a reading. Otherwise all the counts are upper bounds.
    #[serde(rename = "exact")]
    pub is_exact: bool,
    /// The choices that are left, by their spans: the widest first, and then from the left.
    pub discriminants: Vec<Discriminant>,
    /// All the readings if the counts are exact. Otherwise one, if any was found.
    pub readings: Vec<RemainingReading>,
}

impl DiscriminantList {
    /// The words between two vertices.
    pub fn words_at(&self, span: Range<usize>) -> String {
        let words = self.words.get(span).unwrap_or_default().iter().filter(|it| !it.is_empty());
        words.map(String::as_str).collect::<Vec<_>>().join(" ")
    }
}

impl From<&Reading<'_>> for RemainingReading {
    fn from(reading: &Reading<'_>) -> Self {
        let mrs = reading.mrs().map(ToString::to_string);
        let derivation = reading.derivation().to_string();
        Self { root: reading.root().to_owned(), derivation, mrs, score: reading.score() }
    }
}

/// The first of the shortest tokens that start at each vertex.
pub(super) fn words(forest: &Forest<'_, '_>) -> Vec<String> {
    let mut tokens: Vec<_> = forest.tokens().collect();
    tokens.sort_by_key(|token| token.span.len());
    let mut words = vec![String::new(); forest.last_vertex()];
    for token in tokens.iter().rev() {
        if let Some(word) = words.get_mut(token.span.start) {
            token.form.clone_into(word);
        }
    }
    words
}

/// The discriminants of the spans that pass a test.
pub(super) fn discriminants(
    split: &SplitForest<'_>,
    remainder: &Remainder<'_>,
    is_wanted: impl Fn(&Range<usize>) -> bool,
) -> Vec<Discriminant> {
    let total = remainder.trees();
    let by_chain = remainder.by_chain(split);
    let mut spans: Vec<_> = split.spans.iter().filter(|span| is_wanted(span)).collect();
    spans.sort_by_key(|span| (Reverse(span.len()), span.start));
    let mut all = Vec::new();
    for span in spans {
        let counted = split.chains.at(span).iter().map(|&chain| (chain, by_chain[chain as usize]));
        let first = all.len();
        for ((kind, key), trees) in properties(split, counted.filter(|it| it.1 > 0)) {
            // A count that has reached its ceiling may stand for fewer trees than the total does.
            let trees_without = if total == u128::MAX { total } else { total - trees };
            if trees_without > 0 {
                let property = Property::new(kind, span.clone(), key);
                all.push(Discriminant { property, trees, trees_without });
            }
        }
        all[first..].sort_by_key(|it| (it.property.kind, Reverse(it.trees)));
    }
    all
}

/// The keys of one span's chains, and the entries that share their type with another, with the
/// number of trees that have each. A tree has only one chain there, so counts add up.
fn properties(
    split: &SplitForest<'_>,
    chains: impl Iterator<Item = (ChainId, u128)>,
) -> BTreeMap<(PropertyKind, String), u128> {
    let mut counts: BTreeMap<_, u128> = BTreeMap::new();
    let mut add = |kind, key, trees| {
        let count = counts.entry((kind, key)).or_default();
        *count = count.saturating_add(trees);
    };
    let mut entries: FxHashMap<&str, Vec<(&str, u128)>> = FxHashMap::default();
    for (chain, trees) in chains {
        add(PropertyKind::Chain, split.chains.key(chain), trees);
        if let Some((name, lexical_type)) = split.chains.entry(chain) {
            entries.entry(lexical_type).or_default().push((name, trees));
        }
    }
    let rivals = entries.into_values().filter(|uses| uses.iter().any(|it| it.0 != uses[0].0));
    rivals.flatten().for_each(|(name, trees)| add(PropertyKind::Entry, name.to_owned(), trees));
    counts
}
