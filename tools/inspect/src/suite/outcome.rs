//! What the sentences of a suite gave.

use std::collections::BTreeSet;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::bracketing::{Bracket, Bracketing};
use super::meaning::{MrsFlaw, TripleCounts};

/// The outcomes of a suite, with enough of their readings to tell later what has changed.
#[derive(Debug, Default)]
pub struct Run(pub(super) Vec<TestedItem>);

#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct TestedItem {
    pub outcome: Outcome,
    pub evidence: Evidence,
}

/// What one sentence gave.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Outcome {
    /// Its `i-id`, if it is from a profile.
    pub id: Option<i64>,
    /// The sentence.
    pub input: String,
    /// It must not parse.
    pub starred: bool,
    /// How many readings it has.
    pub readings: ReadingCount,
    /// Why there is no telling: a limit was reached, or the line is not text.
    pub fault: Option<String>,
    /// What is known about why there are no readings.
    pub reason: Option<String>,
    /// What has become of its gold tree, if it has one.
    pub gold: Option<GoldStanding>,
    /// How near the first reading's meaning is to the gold one, if there is one.
    pub triples: Option<TripleCounts>,
    /// The first of its readings whose MRS is ill-formed.
    pub ill_formed: Option<IllFormed>,
}

/// A number of readings. It displays as `3` or `at least 3`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct ReadingCount {
    /// So many were found.
    pub count: u64,
    /// No more were looked for.
    pub at_least: bool,
}

/// What a grammar makes of a gold tree.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "standing", rename_all = "kebab-case")]
pub enum GoldStanding {
    /// It is a reading.
    Found {
        /// Its place among the readings, from 1. None if it lies beyond those that were looked
        /// at, or has been pruned.
        rank: Option<u64>,
    },
    /// The grammar cannot build it.
    Lost {
        /// Why not.
        cause: String,
    },
    /// It cannot be read, or a limit was reached.
    Undecided {
        /// Which.
        cause: String,
    },
}

/// A reading whose MRS is ill-formed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct IllFormed {
    /// Its place among the readings, from 1.
    pub reading: u64,
    /// What is wrong.
    pub flaws: Vec<MrsFlaw>,
}

/// What a comparison needs of a sentence's readings.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Evidence {
    /// The first readings, or all.
    pub kept: Vec<KeptReading>,
    /// These stand for all that were looked at. A profile has none.
    pub digests: Option<Digests>,
    /// The brackets of all the readings, if not all are kept and yet all were looked at.
    pub brackets: Option<BTreeSet<Bracket>>,
    /// The gold tree's reading, for a profile.
    #[serde(skip)]
    pub gold_reading: Option<KeptReading>,
    /// The gold trees, to be looked for in an earlier run that did not know them.
    #[serde(skip)]
    pub gold_trees: Vec<Bracketing>,
}

/// Sums over the readings, so that their order does not count.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct Digests {
    /// Of the CRC-32s of the trees.
    pub trees: u32,
    /// Of the CRC-32s of the meanings' texts, which is all that format 1 has of them.
    pub texts: u32,
    /// Of the fingerprints of the meanings.
    pub meanings: Option<u32>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct KeptReading {
    /// Its place among the readings, from 1, if that is known.
    pub rank: Option<u64>,
    pub tree: Bracketing,
    /// SimpleMRS.
    pub mrs: Option<String>,
    /// For one of NLTK's grammars, the top node's features.
    pub features: Option<String>,
    /// UDF, for a profile.
    #[serde(skip)]
    pub derivation: String,
}

impl Run {
    /// The outcomes, in the suite's order.
    pub fn outcomes(&self) -> impl Iterator<Item = &Outcome> {
        self.0.iter().map(|item| &item.outcome)
    }

    /// How many sentences have more readings than were kept.
    pub fn count_abridged(&self) -> usize {
        self.0.iter().filter(|item| !item.is_whole()).count()
    }
}

impl Outcome {
    /// Whether it parses if it must, and otherwise does not.
    pub fn is_right(&self) -> bool {
        self.fault.is_none() && self.starred == (self.readings.count == 0)
    }
}

impl TestedItem {
    /// Whether every reading is kept.
    pub fn is_whole(&self) -> bool {
        let ReadingCount { count, at_least } = self.outcome.readings;
        !at_least && self.evidence.kept.len() as u64 == count
    }
}

impl ReadingCount {
    /// Whether it is surely more than another.
    pub(super) fn exceeds(self, other: Self) -> bool {
        !other.at_least && self.count > other.count
    }
}

impl fmt::Display for ReadingCount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.at_least { "at least " } else { "" }, self.count)
    }
}
