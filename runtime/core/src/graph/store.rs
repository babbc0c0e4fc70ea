//! Where graphs are stored: those of one sentence, and those of word forms, which outlast it.

use crate::id::Type;
use crate::map::Map;
use crate::simd::twice;
use crate::word::FIRST_HOLE;

/// Marks the start of a graph that is kept from sentence to sentence.
const KEPT: u32 = 1 << 31;

/// A graph in a [`Store`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Stored {
    pub(crate) start: u32,
    pub(crate) len: u32,
    /// How many goals follow its root.
    pub(crate) goals: u32,
}

impl Stored {
    /// Whether it outlasts the sentence.
    #[inline]
    pub fn is_kept(self) -> bool {
        self.start >= KEPT
    }

    /// What tells it from the other kept graphs.
    #[inline]
    pub fn number(self) -> u32 {
        self.start
    }
}

/// Graphs, end to end.
#[derive(Default)]
pub struct Store {
    /// The sentence's, and the kept ones.
    pub(crate) words: [Vec<u32>; 2],
    /// The graphs of each that were interned, by their hashes.
    interned: [Map<u64, Stored>; 2],
    /// Where the sentence's last interned graph ends.
    interned_end: u32,
    /// The words that were kept before this sentence.
    inherited: usize,
}

twice! {
    /// Eight lanes at a time.
    fn hash(graph: &[u32]) -> u64 {
        let (chunks, rest) = graph.as_chunks::<8>();
        let mut lanes = [0_u32; 8];
        for chunk in chunks {
            for (lane, &word) in lanes.iter_mut().zip(chunk) {
                *lane = (*lane << 5).wrapping_add(*lane ^ *lane >> 11 ^ word);
            }
        }
        let mix = |all: u64, &word: &u32| (all.rotate_left(26) ^ u64::from(word)).wrapping_mul(crate::flat::SCATTER);
        lanes.iter().chain(rest).fold(0, mix)
    }
}

impl Store {
    /// A graph's words.
    #[inline]
    pub fn get(&self, graph: Stored) -> &[u32] {
        let words = &self.words[usize::from(graph.is_kept())];
        &words[(graph.start & !KEPT) as usize..][..graph.len as usize]
    }

    /// Adds a graph that has no goals.
    pub fn add(&mut self, graph: &[u32]) -> Stored {
        let start = self.words[0].len() as u32;
        self.words[0].extend_from_slice(graph);
        Stored { start, len: graph.len() as u32, goals: 0 }
    }

    /// Adds some words.
    #[inline]
    pub fn add_all(&mut self, words: impl Iterator<Item = u32>) -> Stored {
        let start = self.words[0].len();
        self.words[0].extend(words);
        Stored { start: start as u32, len: (self.words[0].len() - start) as u32, goals: 0 }
    }

    /// Takes back the graph that was added last, or any other with all that came after it.
    #[inline]
    pub fn discard(&mut self, graph: Stored) {
        self.words[0].truncate(graph.start as usize);
        if graph.start < self.interned_end {
            let older = self.interned[0].entries().partition_point(|it| it.1.start < graph.start);
            self.interned[0].truncate(older);
            self.interned_end = graph.start;
        }
    }

    /// The first graph interned that is equal to the one just added, which is then taken back.
    pub(crate) fn intern(&mut self, graph: Stored) -> Stored {
        let Some(first) = self.find(graph, graph) else {
            self.interned_end = graph.start + graph.len;
            return graph;
        };
        self.discard(graph);
        first
    }

    /// Makes the graph just added outlast the sentence. Equal graphs are kept once.
    pub fn keep(&mut self, graph: Stored) -> Stored {
        let kept = Stored { start: KEPT | self.words[1].len() as u32, ..graph };
        let first = self.find(graph, kept);
        if first.is_none() {
            let [sentence, forms] = &mut self.words;
            forms.extend_from_slice(&sentence[graph.start as usize..]);
        }
        self.discard(graph);
        first.unwrap_or(kept)
    }

    /// A graph that is equal to `graph`, and lives as long as `home`. If none, `home` is noted.
    fn find(&mut self, graph: Stored, home: Stored) -> Option<Stored> {
        let hash = hash(self.get(graph));
        let interned = &mut self.interned[usize::from(home.is_kept())];
        let Some(&first) = interned.get(&hash) else {
            interned.add(hash, home);
            return None;
        };
        (self.get(first) == self.get(graph)).then_some(first)
    }

    /// Adds a copy of a kept graph that has holes at these places, with a string for each number.
    pub fn fill(&mut self, graph: Stored, holes: &[u32], strings: &[Type]) -> Stored {
        let [sentence, forms] = &mut self.words;
        let start = sentence.len();
        sentence.extend_from_slice(&forms[(graph.start & !KEPT) as usize..][..graph.len as usize]);
        for &place in holes {
            let word = &mut sentence[start + place as usize];
            *word = strings[(*word - FIRST_HOLE.0) as usize].0;
        }
        Stored { start: start as u32, ..graph }
    }

    /// The words that this sentence has added.
    pub(crate) fn added(&self) -> usize {
        self.words[0].len() + self.kept() - self.inherited
    }

    /// The words that are kept.
    pub fn kept(&self) -> usize {
        self.words[1].len()
    }

    /// Drops the sentence's graphs, keeping the memory.
    pub fn clear(&mut self) {
        self.words[0].clear();
        self.interned[0].clear();
        self.interned_end = 0;
        self.inherited = self.kept();
    }
}
