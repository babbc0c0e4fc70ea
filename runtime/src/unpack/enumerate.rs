//! Unpacking without a model: all the trees, lazily.
//!
//! The derivations of an edge take turns, and each widens its choice of daughters evenly. So a
//! derivation whose trees all fail cannot hold up the first readings while it is searched in full.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::{Replayer, Tree};
use crate::chart::Forest;
use crate::error::ParseError;
use crate::graph::NONE;

/// A derivation's place in the product of its daughters' instances.
#[derive(Clone, Copy)]
struct Cursor {
    derivation: u32,
    /// How many instances of each daughter have been taken in.
    taken: [u32; 2],
    /// The daughter whose newest instance is being paired with the other's, and how many are left.
    side: usize,
    left: u32,
}

/// The instances of an edge so far, and the search for more.
struct Unpacked {
    instances: Vec<u32>,
    cursors: VecDeque<Cursor>,
}

/// Yields every tree below the forest's roots once.
pub struct Enumerator {
    edges: FxHashMap<u32, Unpacked>,
    top: VecDeque<Cursor>,
}

fn cursors(forest: &Forest, edge: u32) -> impl Iterator<Item = Cursor> {
    forest.derivations_of(edge).map(|derivation| Cursor {
        derivation,
        taken: [0; 2],
        side: 0,
        left: 0,
    })
}

impl Enumerator {
    /// Starts before the first tree.
    pub fn new(forest: &Forest) -> Self {
        let top = forest.roots.iter().flat_map(|&root| cursors(forest, root)).collect();
        Self { edges: FxHashMap::default(), top }
    }

    /// The next tree whose daughters are sound. Its own top is still to be replayed.
    pub fn next(&mut self, replayer: &mut Replayer<'_, '_>) -> Result<Option<Tree>, ParseError> {
        while let Some(mut cursor) = self.top.pop_front() {
            if let Some(tree) = self.advance(replayer, &mut cursor)? {
                self.top.push_back(cursor);
                return Ok(Some(tree));
            }
        }
        Ok(None)
    }

    /// An edge's instance of this rank, if it has so many.
    fn instance(
        &mut self,
        replayer: &mut Replayer<'_, '_>,
        edge: u32,
        rank: u32,
    ) -> Result<Option<u32>, ParseError> {
        loop {
            let unpacked = self.edges.entry(edge).or_insert_with(|| Unpacked {
                instances: Vec::new(),
                cursors: cursors(replayer.forest, edge).collect(),
            });
            if let Some(&instance) = unpacked.instances.get(rank as usize) {
                return Ok(Some(instance));
            }
            let Some(mut cursor) = unpacked.cursors.pop_front() else { return Ok(None) };
            if let Some(tree) = self.advance(replayer, &mut cursor)? {
                let instance = replayer.instantiate(tree)?;
                self.edges.entry(edge).and_modify(|unpacked| {
                    unpacked.cursors.push_back(cursor);
                    unpacked.instances.extend(instance);
                });
            }
        }
    }

    fn advance(
        &mut self,
        replayer: &mut Replayer<'_, '_>,
        cursor: &mut Cursor,
    ) -> Result<Option<Tree>, ParseError> {
        let derivation = cursor.derivation;
        let edges = replayer.forest.derivations[derivation as usize].edges();
        let rank = cursor.taken[0];
        let daughters = match *edges {
            [] => {
                cursor.taken[0] = 1;
                (rank == 0).then_some([NONE; 2])
            }
            [only] => {
                cursor.taken[0] += 1;
                self.instance(replayer, only, rank)?.map(|instance| [instance, NONE])
            }
            [left, right, ..] => self.next_pair(replayer, cursor, [left, right])?,
        };
        Ok(daughters.map(|daughters| Tree { derivation, daughters }))
    }

    fn next_pair(
        &mut self,
        replayer: &mut Replayer<'_, '_>,
        cursor: &mut Cursor,
        edges: [u32; 2],
    ) -> Result<Option<[u32; 2]>, ParseError> {
        while cursor.left == 0 {
            let behind = usize::from(cursor.taken[1] < cursor.taken[0]);
            let mut has_more = |side: usize| {
                self.instance(replayer, edges[side], cursor.taken[side])
                    .map(|found| found.is_some())
            };
            cursor.side = if has_more(behind)? {
                behind
            } else if cursor.taken[behind] > 0 && has_more(1 - behind)? {
                1 - behind
            } else {
                return Ok(None);
            };
            cursor.taken[cursor.side] += 1;
            cursor.left = cursor.taken[1 - cursor.side];
        }
        let mut ranks = [cursor.taken[1 - cursor.side] - cursor.left; 2];
        ranks[cursor.side] = cursor.taken[cursor.side] - 1;
        cursor.left -= 1;
        Ok(Some([0, 1].map(|side| self.edges[&edges[side]].instances[ranks[side] as usize])))
    }
}
