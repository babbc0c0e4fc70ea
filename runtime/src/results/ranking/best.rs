//! Unpacking in order of score, lazily.
//!
//! Each node lists the trees that survive their replay, best first, and extends the list only on
//! demand. A candidate waits on its node's agenda under a bound on its score; its daughters are
//! unpacked only when that bound is the highest. So nothing is ever built on a tree that failed.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use grammarc_core::budget::Halt;
use rustc_hash::FxHashMap;

use super::Model;
use super::groups::NONE;
use super::space::{ScoredWay, Space};
use crate::results::unpack::{InstanceId, Replayer, Tree};

/// A way to build a node, with a rank chosen in each daughter's list.
#[derive(Clone, Copy)]
struct RankedCandidate {
    /// Its score or more.
    bound: f64,
    way: ScoredWay,
    ranks: [u32; 2],
}

impl Ord for RankedCandidate {
    fn cmp(&self, other: &Self) -> Ordering {
        self.bound.total_cmp(&other.bound)
    }
}

impl PartialOrd for RankedCandidate {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for RankedCandidate {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for RankedCandidate {}

#[derive(Default)]
struct Ranked {
    /// Instances with their scores.
    list: Vec<(InstanceId, f64)>,
    agenda: BinaryHeap<RankedCandidate>,
}

/// Yields the trees below the forest's roots, best first.
pub struct BestFirst<'g> {
    space: Space<'g>,
    roots: Vec<u32>,
    top: BinaryHeap<RankedCandidate>,
    ranked: FxHashMap<u32, Ranked>,
    /// A tree is replayed once, in however many states it occurs.
    replayed: FxHashMap<Tree, Option<InstanceId>>,
    candidates: usize,
}

impl<'g> BestFirst<'g> {
    /// Scores the forest, and starts before its best tree.
    pub fn new(model: Model<'g>, replayer: &mut Replayer<'_, '_>) -> Result<Self, Halt> {
        let mut space = Space::new(model);
        let roots = space.roots(replayer)?;
        let (top, ranked, replayed) = Default::default();
        let mut search = Self { space, roots: roots.clone(), top, ranked, replayed, candidates: 0 };
        for root in roots {
            let mut agenda = search.first_candidates(replayer, root)?;
            search.top.append(&mut agenda);
        }
        Ok(search)
    }

    /// The next tree whose daughters are sound. Its own top is still to be replayed.
    pub fn next(&mut self, replayer: &mut Replayer<'_, '_>) -> Result<Option<Tree>, Halt> {
        let mut agenda = std::mem::take(&mut self.top);
        let found = self.pop(replayer, &mut agenda)?;
        self.top = agenda;
        Ok(found.map(|(tree, _)| tree))
    }

    /// The logarithm of the sum, over all the trees in the forest, of the exponentials of their scores.
    pub fn log_total(&mut self, replayer: &mut Replayer<'_, '_>) -> Result<f64, Halt> {
        let add = |a: f64, b: f64| a.max(b) + (-(a - b).abs()).exp().ln_1p();
        let mut totals: Vec<f64> = Vec::new();
        for node in 0..self.space.nodes.len() as u32 {
            let ways = self.space.ways(replayer, node)?.into_iter();
            let inside = ways.map(|way| way.score + Space::sum(way.daughters, |node| totals[node]));
            totals.push(inside.reduce(add).unwrap_or_default());
        }
        Ok(self.roots.iter().map(|&root| totals[root as usize]).reduce(add).unwrap_or_default())
    }

    fn first_candidates(
        &mut self,
        replayer: &mut Replayer<'_, '_>,
        node: u32,
    ) -> Result<BinaryHeap<RankedCandidate>, Halt> {
        let ways = self.space.ways(replayer, node)?;
        self.candidates += ways.len();
        let bound = |way: &ScoredWay| {
            way.score + Space::sum(way.daughters, |node| self.space.nodes[node].best)
        };
        Ok(ways
            .into_iter()
            .map(|way| RankedCandidate { bound: bound(&way), way, ranks: [0; 2] })
            .collect())
    }

    /// The best tree on an agenda, with its score.
    fn pop(
        &mut self,
        replayer: &mut Replayer<'_, '_>,
        agenda: &mut BinaryHeap<RankedCandidate>,
    ) -> Result<Option<(Tree, f64)>, Halt> {
        'candidates: while let Some(candidate) = agenda.pop() {
            replayer.tick_with(
                self.space.bytes() + 2 * self.candidates * size_of::<RankedCandidate>(),
            )?;
            let RankedCandidate { way, ranks, bound } = candidate;
            let mut daughters = [InstanceId::NONE; 2];
            let mut below = 0.0;
            for side in (0..2).filter(|&side| way.daughters[side] != NONE) {
                let found = self.nth(replayer, way.daughters[side], ranks[side])?;
                let Some((instance, score)) = found else { continue 'candidates };
                daughters[side] = instance;
                below += score;
            }
            let score = way.score + below;
            if score < bound {
                agenda.push(RankedCandidate { bound: score, ..candidate });
                continue;
            }
            // Each pair of ranks is reached by one route: down the left list, then the right.
            for side in
                (0..2).filter(|&side| way.daughters[side] != NONE && (side == 1 || ranks[1] == 0))
            {
                let mut next = candidate;
                next.ranks[side] += 1;
                agenda.push(next);
                self.candidates += 1;
            }
            return Ok(Some((Tree { derivation: way.derivation, daughters }, score)));
        }
        Ok(None)
    }

    /// A node's instance of this rank, if it has so many.
    fn nth(
        &mut self,
        replayer: &mut Replayer<'_, '_>,
        node: u32,
        rank: u32,
    ) -> Result<Option<(InstanceId, f64)>, Halt> {
        if let Some(&found) = self.ranked.get(&node).and_then(|known| known.list.get(rank as usize))
        {
            return Ok(Some(found));
        }
        let mut ranked = match self.ranked.remove(&node) {
            Some(ranked) => ranked,
            None => Ranked { list: Vec::new(), agenda: self.first_candidates(replayer, node)? },
        };
        while ranked.list.len() <= rank as usize
            && let Some((tree, score)) = self.pop(replayer, &mut ranked.agenda)?
        {
            let instance = match self.replayed.get(&tree) {
                Some(&instance) => instance,
                None => replayer.instantiate(tree)?,
            };
            self.replayed.insert(tree, instance);
            ranked.list.extend(instance.map(|instance| (instance, score)));
        }
        let found = ranked.list.get(rank as usize).copied();
        self.ranked.insert(node, ranked);
        Ok(found)
    }
}
