//! The packed forest: edges, and the ways in which each was derived.
//!
//! It does not know what an edge covers. A parser keeps each edge's span beside it, and a generator
//! the predications.

use crate::graph::Stored;
use crate::id::{DerivationId, EdgeId, LeafId, RuleId, Table};

/// A constituent, standing for all the derivations packed into it.
#[derive(Clone, Debug)]
pub struct Edge {
    /// A structure at least as general as any of its derivations gives.
    pub graph: Stored,
    /// Its first derivation, which is the one that gave `graph`; `NONE` once it is packed away.
    first: DerivationId,
    last: DerivationId,
}

/// One way to derive an edge: by a rule from up to two edges, or as a leaf.
#[derive(Clone, Copy, Debug)]
pub struct Derivation {
    /// `NONE` for a leaf, whose number is then in the first daughter's place.
    rule: RuleId,
    /// Padded with `NONE`.
    daughters: [EdgeId; 2],
    next: DerivationId,
}

impl Derivation {
    /// A derivation by a rule.
    #[inline]
    pub fn by(rule: RuleId, edges: &[EdgeId]) -> Self {
        let daughters = [0, 1].map(|index| edges.get(index).copied().unwrap_or(EdgeId::NONE));
        Self { rule, daughters, next: DerivationId::NONE }
    }

    /// A derivation that is a leaf.
    pub fn of_leaf(leaf: LeafId) -> Self {
        Self::by(RuleId::NONE, &[EdgeId(leaf.0)])
    }

    /// Its rule, unless it is a leaf.
    #[inline]
    pub fn rule(&self) -> Option<RuleId> {
        self.rule.some()
    }

    /// Its rule, or else its leaf.
    #[inline]
    pub fn source(&self) -> Source {
        self.rule().map_or(Source::Leaf(LeafId(self.daughters[0].0)), Source::Rule)
    }

    /// The daughter edges.
    #[inline]
    pub fn edges(&self) -> &[EdgeId] {
        match self.daughters {
            _ if self.rule == RuleId::NONE => &[],
            [EdgeId::NONE, _] => &[],
            [_, EdgeId::NONE] => &self.daughters[..1],
            _ => &self.daughters,
        }
    }
}

/// What made a derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// A rule.
    Rule(RuleId),
    /// It was added from outside.
    Leaf(LeafId),
}

/// The result of chart parsing or generation. No edge is its own descendant.
#[derive(Default)]
pub struct Forest {
    /// The edges.
    pub edges: Table<EdgeId, Edge>,
    /// The derivations.
    pub derivations: Table<DerivationId, Derivation>,
    /// The edges that cover the whole input and that some start symbol accepts.
    pub roots: Vec<EdgeId>,
}

impl Forest {
    /// An edge's derivations. It has none if it was packed into another.
    #[inline]
    pub fn derivations_of(&self, edge: EdgeId) -> impl Iterator<Item = DerivationId> + '_ {
        std::iter::successors(self.edges[edge].first.some(), |&id| self.derivations[id].next.some())
    }

    /// The derivation that gave an edge its graph, unless the edge was packed into another.
    #[inline]
    pub fn first_derivation(&self, edge: EdgeId) -> Option<&Derivation> {
        self.derivations.get(self.edges[edge].first)
    }

    /// Adds an edge, with its first derivation.
    pub fn add_edge(&mut self, graph: Stored, derivation: Derivation) -> EdgeId {
        let first = self.derivations.push_and_get_key(derivation);
        self.edges.push_and_get_key(Edge { graph, first, last: first })
    }

    /// Adds a derivation to an edge.
    pub fn derive(&mut self, edge: EdgeId, derivation: Derivation) {
        let id = self.derivations.push_and_get_key(derivation);
        self.append(edge, id, id);
    }

    /// Moves all the derivations of one edge to another.
    pub(crate) fn absorb(&mut self, host: EdgeId, guest: EdgeId) {
        let guest = &mut self.edges[guest];
        let (first, last) = (std::mem::replace(&mut guest.first, DerivationId::NONE), guest.last);
        self.append(host, first, last);
    }

    fn append(&mut self, edge: EdgeId, first: DerivationId, last: DerivationId) {
        let before = std::mem::replace(&mut self.edges[edge].last, last);
        self.derivations[before].next = first;
    }

    /// Leaves below the roots only the trees whose top derivations pass a test. A root can also be
    /// a daughter, so a new edge takes the place of one that loses any.
    pub fn retain_tops(&mut self, passes: impl Fn(&Derivation) -> bool) {
        for root in std::mem::take(&mut self.roots) {
            let all = self.derivations_of(root).map(|id| self.derivations[id]);
            let (kept, lost): (Vec<_>, Vec<_>) = all.partition(&passes);
            let mut kept = kept.into_iter().map(|it| Derivation { next: DerivationId::NONE, ..it });
            if lost.is_empty() {
                self.roots.push(root);
            } else if let Some(first) = kept.next() {
                let edge = self.add_edge(self.edges[root].graph, first);
                kept.for_each(|derivation| self.derive(edge, derivation));
                self.roots.push(edge);
            }
        }
    }

    /// The number of trees below some edges, or `u128::MAX` if there are more. Unless the forest is
    /// exact, some of them may fail when they are unpacked.
    pub fn trees(&self, tops: &[EdgeId]) -> u128 {
        let mut counts: Table<EdgeId, Option<u128>> = vec![None; self.edges.len()].into();
        // A forest can be far deeper than the call stack.
        let mut stack = tops.to_vec();
        while let Some(&edge) = stack.last() {
            let daughters = |id: DerivationId| self.derivations[id].edges().iter().copied();
            let before = stack.len();
            if counts[edge].is_none() {
                let below = self.derivations_of(edge).flat_map(daughters);
                stack.extend(below.filter(|&below| counts[below].is_none()));
            }
            if stack.len() == before {
                stack.pop();
                let known = |edge: EdgeId| counts[edge].unwrap_or_default();
                let product = |id| daughters(id).map(known).fold(1, u128::saturating_mul);
                let sum = || self.derivations_of(edge).map(product).fold(0, u128::saturating_add);
                counts[edge] = Some(counts[edge].unwrap_or_else(sum));
            }
        }
        tops.iter().filter_map(|&top| counts[top]).fold(0, u128::saturating_add)
    }

    /// The memory in use.
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.edges.raw) + size_of_val(&*self.derivations.raw)
    }
}
