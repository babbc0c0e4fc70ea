//! A record of the failures that get past the filters.

use grammarc_core::budget::Counters;
use grammarc_core::engine::{Event, Observer};
use grammarc_core::id::{ClassId, Table};

/// About the most failures that are learnt from.
const MAX_FAILURES: u64 = 30_000;
/// The words of graphs that each list may take for each unit of effort, and in all.
const WORDS_PER_EFFORT: u64 = 200;
const MAX_WORDS: u64 = 1 << 24;

/// Pairs of graphs, up to a size.
pub struct Pairs {
    pub list: Vec<[Vec<u32>; 2]>,
    room: usize,
}

/// Watches a parser. The graphs refer to that parser's own shared trees.
pub struct Recorder {
    effort: u64,
    /// One event in so many is recorded.
    stride: u64,
    /// A daughter, as far as its rule was matched, and an edge that it did not unify with.
    pub clashes: Pairs,
    /// An edge, and a mother that it turned out not to subsume.
    pub unsubsumed: Pairs,
    /// For each class of daughters, how many edges were admitted to it.
    pub admitted: Table<ClassId, u64>,
}

impl Recorder {
    /// A recorder that stops the parser once that has done `effort` in work.
    pub fn new(effort: u64, classes: usize) -> Self {
        let room = MAX_WORDS.min(WORDS_PER_EFFORT * effort) as usize;
        Self {
            effort,
            stride: effort.div_ceil(3 * MAX_FAILURES).max(1),
            clashes: Pairs { list: Vec::new(), room },
            unsubsumed: Pairs { list: Vec::new(), room },
            admitted: vec![0; classes].into(),
        }
    }
}

impl Observer for Recorder {
    fn wants(&self, event: Event, counters: &Counters) -> bool {
        let (pairs, count) = match event {
            Event::Unified => return false,
            Event::Clashed => (&self.clashes, counters.unifications),
            Event::NotSubsumed => (&self.unsubsumed, counters.subsumptions),
        };
        pairs.room > 0 && count.is_multiple_of(self.stride)
    }

    fn record(&mut self, event: Event, structure: Vec<u32>, edge: &[u32]) {
        let (pairs, pair) = match event {
            Event::NotSubsumed => (&mut self.unsubsumed, [edge.to_vec(), structure]),
            _ => (&mut self.clashes, [structure, edge.to_vec()]),
        };
        pairs.room = pairs.room.saturating_sub(pair[0].len() + pair[1].len());
        pairs.list.extend((pairs.room > 0).then_some(pair));
    }

    fn admitted(&mut self, class: ClassId) {
        self.admitted[class] += 1;
    }

    fn has_enough(&self, counters: &Counters) -> bool {
        counters.work() > self.effort
    }
}
