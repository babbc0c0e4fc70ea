//! What is known of edges only while their round is open.

use std::collections::VecDeque;

use super::{EdgeKind, Key};
use crate::id::{ClassId, EdgeId, FillsId};
use crate::map::Map;

#[derive(Default)]
pub(super) struct OpenEdge {
    /// The lists of the rule filter that its derivations bring.
    pub fills: Vec<FillsId>,
    /// How many of them have been followed up. Once any has, other edges may be built on this one.
    pub followed: usize,
    /// The classes of daughters that it might fill.
    pub classes: Vec<ClassId>,
    /// The length of its longest chain of descendants in this round.
    pub chain: u32,
    pub partial: bool,
}

#[derive(Default)]
pub(super) struct Round {
    /// Its edges are the forest's from this one on.
    pub first: EdgeId,
    /// For each of its edges; later items are only kept for their allocations.
    edges: Vec<OpenEdge>,
    /// The edges with lists that have not been followed up.
    pub agenda: VecDeque<EdgeId>,
    /// Its edges, in lists of those that can be packed together.
    pub peers: Map<(Key, EdgeKind), Vec<EdgeId>>,
}

impl Round {
    pub fn open(&mut self, first: EdgeId) {
        self.first = first;
        self.agenda.clear();
        self.peers.clear();
    }

    #[inline]
    pub fn edge(&self, edge: EdgeId) -> &OpenEdge {
        &self.edges[edge.index() - self.first.index()]
    }

    #[inline]
    pub fn edge_mut(&mut self, edge: EdgeId) -> &mut OpenEdge {
        &mut self.edges[edge.index() - self.first.index()]
    }

    /// Starts the record of the newest edge.
    pub fn add_edge(&mut self, edge: EdgeId, chain: u32, partial: bool) {
        if self.edges.len() == edge.index() - self.first.index() {
            self.edges.push(OpenEdge::default());
        }
        let open = self.edge_mut(edge);
        open.fills.clear();
        open.classes.clear();
        (open.followed, open.chain, open.partial) = (0, chain, partial);
    }

    /// Notes that an edge has a derivation with this list of the rule filter.
    #[inline]
    pub fn note(&mut self, edge: EdgeId, fills: FillsId) {
        let open = self.edge_mut(edge);
        if !open.fills.contains(&fills) {
            open.fills.push(fills);
            if open.fills.len() == open.followed + 1 {
                self.agenda.push_back(edge);
            }
        }
    }
}
