//! Unpacking without a model: all the trees, lazily.
//!
//! The derivations of an edge take turns, and each widens its choice of daughters evenly. So a
//! derivation whose trees all fail cannot hold up the first readings while it is searched in full.

use std::collections::VecDeque;

use grammarc_core::budget::Halt;
use grammarc_core::forest::Forest;
use grammarc_core::id::{DerivationId, EdgeId};
use grammarc_core::map::Map;

use super::{InstanceId, Replayer, Tree};

/// A derivation's place in the product of its daughters' instances.
#[derive(Clone, Copy)]
struct Cursor {
    derivation: DerivationId,
    /// How many instances of each daughter have been taken in.
    taken: [u32; 2],
    /// The daughter whose newest instance is being paired with the other's, and how many are left.
    side: usize,
    left: u32,
}

/// The instances of an edge so far, and the search for more.
#[derive(Default)]
struct Unpacked {
    instances: Vec<InstanceId>,
    cursors: VecDeque<Cursor>,
}

/// An edge's instance of some rank, which has to be looked for before a cursor can move.
struct WantedInstance {
    edge: EdgeId,
    rank: u32,
}

/// Yields every tree below some edges once.
pub struct Enumerator {
    edges: Map<EdgeId, Unpacked>,
    top: VecDeque<Cursor>,
    /// Each waits for the next. A tree can be far deeper than the call stack.
    wanted: Vec<WantedInstance>,
}

fn cursors(forest: &Forest, edge: EdgeId) -> impl Iterator<Item = Cursor> {
    forest.derivations_of(edge).map(|derivation| Cursor {
        derivation,
        taken: [0; 2],
        side: 0,
        left: 0,
    })
}

impl Enumerator {
    /// Starts before the first tree.
    pub fn new(forest: &Forest, tops: &[EdgeId]) -> Self {
        let top = tops.iter().flat_map(|&root| cursors(forest, root)).collect();
        Self { edges: Map::default(), top, wanted: Vec::new() }
    }

    /// The next tree whose daughters are sound. Its own top is still to be replayed.
    pub fn next(&mut self, replayer: &mut Replayer<'_, '_>) -> Result<Option<Tree>, Halt> {
        while let Some(mut cursor) = self.top.pop_front() {
            match self.advance(replayer.forest, &mut cursor) {
                Ok(None) => {}
                Ok(tree) => {
                    self.top.push_back(cursor);
                    return Ok(tree);
                }
                Err(wanted) => {
                    self.top.push_front(cursor);
                    self.look_for(replayer, wanted)?;
                }
            }
        }
        Ok(None)
    }

    /// Unpacks an edge until it has the instance, or no more.
    fn look_for(
        &mut self,
        replayer: &mut Replayer<'_, '_>,
        first: WantedInstance,
    ) -> Result<(), Halt> {
        self.wanted.push(first);
        while let Some(&WantedInstance { edge, rank }) = self.wanted.last() {
            let unpacked = self.edges.get_or_add(edge, || Unpacked {
                instances: Vec::new(),
                cursors: cursors(replayer.forest, edge).collect(),
            });
            let is_short = unpacked.instances.len() <= rank as usize;
            let Some(mut cursor) = is_short.then(|| unpacked.cursors.pop_front()).flatten() else {
                self.wanted.pop();
                continue;
            };
            match self.advance(replayer.forest, &mut cursor) {
                Ok(None) => {}
                Ok(Some(tree)) => {
                    let instance = replayer.instantiate(tree)?;
                    let unpacked = self.edges.get_or_add(edge, Unpacked::default);
                    unpacked.cursors.push_back(cursor);
                    unpacked.instances.extend(instance);
                }
                Err(wanted) => {
                    self.edges.get_or_add(edge, Unpacked::default).cursors.push_front(cursor);
                    self.wanted.push(wanted);
                }
            }
        }
        Ok(())
    }

    /// An edge's instance of this rank, if it has so many.
    fn instance(&self, edge: EdgeId, rank: u32) -> Result<Option<InstanceId>, WantedInstance> {
        let unpacked = self.edges.get(&edge).ok_or(WantedInstance { edge, rank })?;
        match unpacked.instances.get(rank as usize) {
            None if !unpacked.cursors.is_empty() => Err(WantedInstance { edge, rank }),
            found => Ok(found.copied()),
        }
    }

    fn advance(
        &self,
        forest: &Forest,
        cursor: &mut Cursor,
    ) -> Result<Option<Tree>, WantedInstance> {
        let derivation = cursor.derivation;
        let edges = forest.derivations[derivation].edges();
        let rank = cursor.taken[0];
        let daughters = match *edges {
            [] => {
                cursor.taken[0] = 1;
                (rank == 0).then_some([InstanceId::NONE; 2])
            }
            [only] => {
                let instance = self.instance(only, rank)?;
                cursor.taken[0] += 1;
                instance.map(|instance| [instance, InstanceId::NONE])
            }
            [left, right, ..] => self.next_pair(cursor, [left, right])?,
        };
        Ok(daughters.map(|daughters| Tree { derivation, daughters }))
    }

    fn next_pair(
        &self,
        cursor: &mut Cursor,
        edges: [EdgeId; 2],
    ) -> Result<Option<[InstanceId; 2]>, WantedInstance> {
        while cursor.left == 0 {
            let behind = usize::from(cursor.taken[1] < cursor.taken[0]);
            let has_more = |side: usize| {
                self.instance(edges[side], cursor.taken[side]).map(|found| found.is_some())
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
