//! The trees that some decisions leave: how many, how many with each chain, and the nth of them.
//!
//! A no rules out some chains. A yes rules out the other chains over its span, and also the trees
//! that have nothing there. For those, each node knows how many chosen spans lie below it, and an
//! arc is open only if its daughters hold them all. Counts stop at `u128::MAX`.

use std::ops::Range;

use grammarc_runtime::EdgeId;
use rustc_hash::FxHashSet;

use super::chains::ChainId;
use super::decision::Decision;
use super::split::{SplitArc, SplitForest, SplitId, SplitNode};

pub struct TreeCounts {
    /// All the trees that are left.
    pub total: u128,
    /// For each node, the trees below it.
    inside: Vec<u128>,
    /// For each node, the chosen spans that its trees must have. An inner node's own is not one.
    owed: Vec<u32>,
    /// For each chain, whether it may be all that stands over its span.
    is_allowed: Vec<bool>,
}

/// One tree of a split forest.
pub struct PickedTree {
    pub root: EdgeId,
    /// Its ways, each mother before her daughters.
    pub ways: Vec<usize>,
    pub chains: Vec<ChainId>,
}

impl TreeCounts {
    pub fn new(split: &SplitForest<'_>, decisions: &[Decision]) -> Self {
        let mut is_allowed = vec![true; split.chains.len()];
        for Decision { property, is_yes, .. } in decisions {
            for &chain in split.chains.at(&property.span()) {
                is_allowed[chain as usize] &= split.chains.has(chain, property) == *is_yes;
            }
        }
        let chosen = decisions.iter().filter(|it| it.is_yes).map(|it| it.property.span());
        let chosen: FxHashSet<_> = chosen.collect();
        let count_within = |span: &Range<usize>| {
            let is_within = |it: &&Range<usize>| span.start <= it.start && it.end <= span.end;
            chosen.iter().filter(|it| !it.is_empty()).filter(is_within).count() as u32
        };
        let within: Vec<_> = split.spans.iter().map(count_within).collect();
        let own: Vec<_> = split.spans.iter().map(|span| u32::from(chosen.contains(span))).collect();
        let owed = |node: &SplitNode| within[node.span] - node.chain.map_or(0, |_| own[node.span]);
        let owed = split.nodes.iter().map(owed).collect();

        let inside = Vec::with_capacity(split.nodes.len());
        let mut counts = Self { total: 0, inside, owed, is_allowed };
        for (id, node) in split.nodes.iter().enumerate() {
            let trees = node.arcs.iter().map(|arc| counts.through(split, id, arc));
            let trees = trees.fold(0, u128::saturating_add);
            counts.inside.push(trees);
        }
        // A chosen span may lie beyond the sentence.
        let roots = split.roots.iter().filter(|root| counts.owed[root.1] as usize == chosen.len());
        counts.total = roots.map(|root| counts.inside[root.1]).fold(0, u128::saturating_add);
        counts
    }

    /// For each chain, how many of the trees have it.
    pub fn by_chain(&self, split: &SplitForest<'_>) -> Vec<u128> {
        let mut by_chain = vec![0_u128; split.chains.len()];
        // For each node, the ways to complete a tree around it.
        let mut outside = vec![0_u128; split.nodes.len()];
        split.roots.iter().for_each(|root| outside[root.1] = u128::from(self.total > 0));
        for (id, node) in split.nodes.iter().enumerate().rev() {
            let around = outside[id];
            for arc in node.arcs.iter().take_while(|_| around > 0) {
                let trees = self.through(split, id, arc);
                if trees == 0 {
                    continue;
                }
                if let Some(chain) = top_chain(split, arc) {
                    let count = &mut by_chain[chain as usize];
                    *count = count.saturating_add(around.saturating_mul(trees));
                }
                for (place, &daughter) in arc.daughters.iter().enumerate() {
                    let sisters = arc.daughters.iter().enumerate().filter(|it| it.0 != place);
                    let ways =
                        sisters.map(|it| self.inside[*it.1]).fold(around, u128::saturating_mul);
                    outside[daughter] = outside[daughter].saturating_add(ways);
                }
            }
        }
        by_chain
    }

    /// The tree with a number below the total.
    pub fn pick(&self, split: &SplitForest<'_>, number: u128) -> PickedTree {
        let (&(root, top), number) = locate(&split.roots, number, |root| self.inside[root.1]);
        let mut tree = PickedTree { root, ways: Vec::new(), chains: Vec::new() };
        let mut waiting = vec![(top, number)];
        while let Some((id, number)) = waiting.pop() {
            let arcs = &split.nodes[id].arcs;
            let (arc, mut number) = locate(arcs, number, |arc| self.through(split, id, arc));
            tree.ways.extend(arc.way);
            tree.chains.extend(top_chain(split, arc));
            for &daughter in arc.daughters.iter().rev() {
                waiting.push((daughter, number % self.inside[daughter]));
                number /= self.inside[daughter];
            }
        }
        tree
    }

    /// The trees below a node that start with one of its arcs.
    fn through(&self, split: &SplitForest<'_>, id: SplitId, arc: &SplitArc) -> u128 {
        let is_open = match top_chain(split, arc) {
            Some(chain) => self.is_allowed[chain as usize],
            None => arc.daughters.iter().map(|&it| self.owed[it]).sum::<u32>() == self.owed[id],
        };
        let trees = arc.daughters.iter().map(|&daughter| self.inside[daughter]);
        if is_open { trees.fold(1, u128::saturating_mul) } else { 0 }
    }
}

/// The chain that an outer node's arc chooses.
fn top_chain(split: &SplitForest<'_>, arc: &SplitArc) -> Option<ChainId> {
    if arc.way.is_some() { None } else { split.nodes[arc.daughters[0]].chain }
}

/// Where a number falls when some things take up so many numbers each, and how far in.
fn locate<T>(things: &[T], mut number: u128, size: impl Fn(&T) -> u128) -> (&T, u128) {
    for thing in things {
        match number.checked_sub(size(thing)) {
            Some(rest) => number = rest,
            None => return (thing, number),
        }
    }
    unreachable!("the number is below the sum of the sizes")
}
