//! The ways to build an edge, by the rules as they are written.
//!
//! The chart joins a long rule's daughters two at a time, through partial edges. Here those are
//! spliced out again.

use grammarc_core::forest::Source;
use grammarc_core::id::{DerivationId, EdgeId, LeafId, Table};
use rustc_hash::FxHashSet;

use super::Forest;
use crate::base::names::RuleId;

/// One way to build an edge: a rule over its daughters, or a lexeme.
#[derive(Clone, Debug)]
pub struct Way<'g> {
    name: &'g str,
    source: Source,
    daughters: Vec<EdgeId>,
    /// The edge's own derivation, and then those of the partial edges down its left side.
    steps: Vec<(EdgeId, DerivationId)>,
}

impl<'g> Way<'g> {
    /// The name of its rule, or [its lexeme's](super::LexicalItem::name).
    pub fn name(&self) -> &'g str {
        self.name
    }

    /// Its rule, unless it is a lexeme.
    pub fn rule(&self) -> Option<RuleId> {
        match self.source {
            Source::Rule(rule) => Some(RuleId(rule.0)),
            Source::Leaf(_) => None,
        }
    }

    /// Its lexeme, unless it is a syntactic rule.
    pub fn lexeme(&self) -> Option<LeafId> {
        match self.source {
            Source::Rule(_) => None,
            Source::Leaf(lexeme) => Some(lexeme),
        }
    }

    /// Its daughters, from left to right.
    pub fn daughters(&self) -> &[EdgeId] {
        &self.daughters
    }

    /// Joins a value for each daughter as the chart joined the daughters: at most two at a time.
    #[doc(hidden)]
    pub fn fold<T>(
        &self,
        daughters: Vec<T>,
        mut join: impl FnMut(EdgeId, DerivationId, Vec<T>) -> T,
    ) -> T {
        let mut daughters = daughters.into_iter();
        let mut below: Vec<_> = daughters.by_ref().take(2).collect();
        for &(edge, derivation) in self.steps[1..].iter().rev() {
            let partial = join(edge, derivation, below);
            below = std::iter::once(partial).chain(daughters.next()).collect();
        }
        let (edge, derivation) = self.steps[0];
        join(edge, derivation, below)
    }
}

impl<'g> Forest<'_, 'g> {
    /// The ways to build an edge.
    pub fn ways(&self, edge: EdgeId) -> Vec<Way<'g>> {
        let mut ways = Vec::new();
        for derivation in self.packed().derivations_of(edge) {
            let source = self.packed().derivations[derivation].source();
            let name = match source {
                Source::Leaf(lexeme) => self.lexeme(lexeme).name(),
                Source::Rule(rule) => &self.pipeline.engine.plan.rules[rule].name,
            };
            let top = Way { name, source, daughters: Vec::new(), steps: Vec::new() };
            self.complete(top, edge, derivation, &mut ways);
        }
        // A long rule can come to the same daughters through several partial edges.
        if ways.iter().any(|way| way.steps.len() > 1) {
            let mut seen = FxHashSet::default();
            ways.retain(|way| seen.insert((way.rule(), way.lexeme(), way.daughters.clone())));
        }
        ways
    }

    /// Takes a step down a way, whose later daughters are known, and adds all that it can become.
    fn complete(
        &self,
        mut way: Way<'g>,
        edge: EdgeId,
        step: DerivationId,
        ways: &mut Vec<Way<'g>>,
    ) {
        way.steps.push((edge, step));
        match *self.packed().derivations[step].edges() {
            [partial, last] if self.is_partial(partial) => {
                way.daughters.insert(0, last);
                for step in self.packed().derivations_of(partial) {
                    self.complete(way.clone(), partial, step, ways);
                }
            }
            ref first => {
                way.daughters.splice(..0, first.iter().copied());
                ways.push(way);
            }
        }
    }

    /// How many trees below some edges use only the ways that a test allows, up to `u128::MAX`.
    /// The test sees each way once, with its edge.
    pub fn count_trees(
        &self,
        tops: &[EdgeId],
        mut allows: impl FnMut(EdgeId, &Way<'g>) -> bool,
    ) -> u128 {
        let mut counts: Table<EdgeId, Option<u128>> = vec![None; self.packed().edges.len()].into();
        // A forest can be far deeper than the call stack. An edge comes up a second time, with its
        // ways, once their daughters have been counted.
        let mut stack: Vec<_> = tops.iter().map(|&edge| (edge, None)).collect();
        while let Some((edge, ways)) = stack.pop() {
            match ways {
                None if counts[edge].is_some() => {}
                None => {
                    let mut ways = self.ways(edge);
                    ways.retain(|way| allows(edge, way));
                    let below: Vec<_> = ways.iter().flat_map(Way::daughters).copied().collect();
                    stack.push((edge, Some(ways)));
                    stack.extend(below.into_iter().map(|daughter| (daughter, None)));
                }
                Some(ways) => {
                    let trees = |way: &Way<'_>| {
                        let below = way.daughters.iter().filter_map(|&edge| counts[edge]);
                        below.fold(1, u128::saturating_mul)
                    };
                    counts[edge] = Some(ways.iter().map(trees).fold(0, u128::saturating_add));
                }
            }
        }
        tops.iter().filter_map(|&top| counts[top]).fold(0, u128::saturating_add)
    }
}
