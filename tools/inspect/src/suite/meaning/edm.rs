//! Elementary Dependency Matching (Dridan and Oepen 2011): the precision and recall of a meaning.

use std::collections::HashMap;
use std::iter::Sum;
use std::ops::Range;

use grammarc_runtime::OwnedMrs;
use grammarc_runtime::meaning::graph::Eds;
use serde::{Deserialize, Serialize};

/// The characters by which a node is known.
type Anchor = Option<Range<usize>>;

/// One thing that an EDS says.
#[derive(PartialEq, Eq, Hash)]
enum Triple {
    Top(Anchor),
    Name(Anchor, String),
    Constant(Anchor, String),
    Property(Anchor, String, String),
    Argument(Anchor, String, Anchor),
}

fn triples(mrs: &OwnedMrs) -> Vec<Triple> {
    let eds = Eds::from(mrs);
    let anchor = |node: usize| eds.nodes[node].span.clone();
    let mut all = Vec::from_iter(eds.top.map(|top| Triple::Top(anchor(top))));
    for (position, node) in eds.nodes.iter().enumerate() {
        let own = || anchor(position);
        all.push(Triple::Name(own(), node.predicate.clone()));
        all.extend(node.constant.clone().map(|constant| Triple::Constant(own(), constant)));
        for (name, value) in &node.properties {
            all.push(Triple::Property(own(), name.clone(), value.clone()));
        }
    }
    for edge in &eds.edges {
        all.push(Triple::Argument(anchor(edge.from), edge.role.clone(), anchor(edge.to)));
    }
    all
}

/// How many triples the gold meaning has, the first reading has, and both have.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct TripleCounts {
    /// In the gold meaning.
    pub gold: usize,
    /// In the first reading.
    pub found: usize,
    /// In both.
    pub both: usize,
    /// The gold predications have spans. Otherwise all look alike as the end of an argument.
    pub has_spans: bool,
}

impl TripleCounts {
    /// For a sentence, which may have no reading.
    pub fn new(gold: &OwnedMrs, found: Option<&OwnedMrs>) -> Self {
        let has_spans = gold.predications.iter().any(|predication| predication.span.is_some());
        let mut counts = Self { has_spans, ..Self::default() };
        let mut unmatched = HashMap::<_, usize>::new();
        for triple in triples(gold) {
            counts.gold += 1;
            *unmatched.entry(triple).or_default() += 1;
        }
        for triple in found.map(triples).unwrap_or_default() {
            counts.found += 1;
            if let Some(left @ 1..) = unmatched.get_mut(&triple) {
                *left -= 1;
                counts.both += 1;
            }
        }
        counts
    }
}

/// The measure over some sentences, in which every triple weighs the same.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct EdmScore {
    /// The sentences that have a gold meaning.
    pub items: usize,
    /// The share of the found triples that are gold, from 0 to 1.
    pub precision: f64,
    /// The share of the gold triples that were found.
    pub recall: f64,
    /// The harmonic mean of the two.
    pub f_score: f64,
    /// Whether any gold predication has a span.
    pub has_spans: bool,
}

impl Sum<TripleCounts> for EdmScore {
    fn sum<I: Iterator<Item = TripleCounts>>(counts: I) -> Self {
        let all = Vec::from_iter(counts);
        let gold: usize = all.iter().map(|counts| counts.gold).sum();
        let found: usize = all.iter().map(|counts| counts.found).sum();
        let both: usize = all.iter().map(|counts| counts.both).sum();
        let ratio = |part: usize, whole: usize| part as f64 / whole.max(1) as f64;
        Self {
            items: all.len(),
            precision: ratio(both, found),
            recall: ratio(both, gold),
            f_score: ratio(2 * both, gold + found),
            has_spans: all.iter().any(|counts| counts.has_spans),
        }
    }
}
