//! The pool of shared structure.
//!
//! A subgraph with no reentrancy into it or within it is a tree, and is stored once. Results point
//! to it instead of copying it, and two equal trees are one word, so most of a unification or a
//! subsumption test ends in a comparison of words.

use crate::word::{Header, Word};

/// Hash-consed nodes whose cells are all immediate.
pub struct Trees {
    words: Vec<Word>,
    /// Open addressing; each entry is the address of a tree, or 0.
    index: Vec<u32>,
    count: usize,
    /// The length of the part that came from the image.
    fixed: usize,
}

#[inline]
fn hash(node: &[Word]) -> usize {
    let mix = |h: u64, word: &Word| {
        (h.rotate_left(26) ^ u64::from(word.0)).wrapping_mul(crate::flat::SCATTER)
    };
    (node.iter().fold(0, mix) >> 32) as usize
}

impl Trees {
    /// The words that it was made with.
    pub(super) fn fixed(&self) -> &[u32] {
        bytemuck::cast_slice(&self.words[..self.fixed])
    }

    /// A pool that starts with the words of another.
    pub fn new(words: &[u32]) -> Self {
        // Address 0 stays unused, to mark an empty entry.
        let words = if words.is_empty() { &[0] } else { words };
        let words: Vec<Word> = bytemuck::cast_slice(words).to_vec();
        let mut trees = Self { fixed: words.len(), words, index: Vec::new(), count: 0 };
        trees.reindex();
        trees
    }

    /// The whole pool.
    #[inline(always)]
    pub fn words(&self) -> &[Word] {
        &self.words
    }

    /// A tree's header.
    #[inline(always)]
    pub fn header(&self, shared: Word) -> Header {
        self.words[shared.address()].header()
    }

    /// A tree's header and cells.
    #[inline(always)]
    pub fn node(&self, shared: Word) -> &[Word] {
        let node = &self.words[shared.address()..];
        &node[..=node[0].header().width() as usize]
    }

    /// A tree's cells.
    #[inline(always)]
    pub fn cells(&self, shared: Word) -> &[Word] {
        &self.node(shared)[1..]
    }

    /// The shared word for a header and its cells.
    #[inline]
    pub fn intern(&mut self, node: &[Word]) -> Word {
        let mask = self.index.len() - 1;
        let mut at = hash(node) & mask;
        while self.index[at] != 0 {
            let found = self.index[at];
            if self.words[found as usize..].iter().zip(node).all(|(a, b)| a == b) {
                return Word::shared(found as usize);
            }
            at = (at + 1) & mask;
        }
        let new = self.words.len() as u32;
        self.words.extend_from_slice(node);
        self.index[at] = new;
        self.count += 1;
        if self.count * 2 > mask {
            self.reindex();
        }
        Word::shared(new as usize)
    }

    #[cold]
    fn reindex(&mut self) {
        let mut starts = Vec::new();
        let mut at = 1;
        while at < self.words.len() {
            starts.push(at as u32);
            at += self.words[at].header().width() as usize + 1;
        }
        self.count = starts.len();
        let mut index = vec![0; (self.count * 3).next_power_of_two().max(1 << 12)];
        let mask = index.len() - 1;
        for start in starts {
            let mut at = hash(self.node(Word::shared(start as usize))) & mask;
            while index[at] != 0 {
                at = (at + 1) & mask;
            }
            index[at] = start;
        }
        self.index = index;
    }

    /// The number of words added since [`new`](Self::new).
    pub fn added(&self) -> usize {
        self.words.len() - self.fixed
    }
}
