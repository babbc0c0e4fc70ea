//! Subsumption, for packing.

use super::{MAX_DEPTH, Node, Unifier};
use crate::word::{Graph, Header, Slot, Word};

impl Unifier<'_> {
    /// Whether the stored graph `general` says nothing that `specific` does not.
    ///
    /// It may answer no when a reentrancy of `general` is only implied by the constraint of a leaf
    /// that `specific` reaches twice. That costs a packing, never a result.
    pub fn subsumes(&mut self, general: &[u32], specific: Node) -> bool {
        self.next_generation(general.len());
        let top = self.top;
        let graph = Graph::of(general);
        let answer = self.covers_seldom(&graph, graph.root(0), specific.word(), Node::NOWHERE, 0);
        self.top = top;
        answer
    }

    /// Likewise for a graph with so many goals, which must match the open ones in order.
    #[cold]
    pub fn subsumes_with_goals(&mut self, general: &[u32], goals: usize, specific: Node) -> bool {
        let roots = [vec![specific], self.open_goals()].concat();
        let graph = Graph::of(general);
        self.next_generation(general.len());
        roots.len() == 1 + goals
            && (roots.iter().zip(graph.0)).all(|(root, &word)| {
                self.covers_seldom(&graph, word, root.word(), Node::NOWHERE, 0)
            })
    }

    /// `general` is a word of `graph`; `specific` one of the side table, in `cell` if it has one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn covers(
        &mut self,
        graph: &Graph<'_>,
        general: Word,
        specific: Word,
        cell: Node,
        depth: u32,
    ) -> bool {
        let (place, word) = self.resolve(cell, specific);
        let wanted = graph.content(general);
        if graph.is_reentrant(general) {
            // Equal atoms are as good as one.
            let identity = if self.types.is_atom(word) { word } else { place.word() };
            let visit = &mut self.visits[general.address()];
            if visit.0 == self.generation {
                return visit.1 == identity.0 && identity != Node::NOWHERE.word();
            }
            *visit = (self.generation, identity.0);
        }
        if let (Some(header), Some(own)) = (wanted.as_header(), word.as_header()) {
            self.covers_type(header, own) && self.covers_arcs(graph, general, place, depth)
        } else if wanted == word {
            true
        } else if wanted.is_leaf() {
            self.types.subsumes(wanted.ty(), self.word_type(word))
        } else {
            self.covers_other(graph, general, place, word, depth)
        }
    }

    /// Whether each cell of a node of `graph` covers that of a node in the side table.
    #[inline(never)]
    fn covers_arcs(&mut self, graph: &Graph<'_>, general: Word, place: Node, depth: u32) -> bool {
        let cells = self.cells(place);
        let covers = |(slot, &below): (usize, &Word)| {
            let slot = Slot(slot as u8);
            let value = self.value_in(cells, slot);
            below == value && !below.is_pointer()
                || self.covers(graph, below, value, place.cell(slot), depth + 1)
        };
        depth < MAX_DEPTH && graph.cells(general).iter().enumerate().all(covers)
    }

    /// [`covers`](Self::covers), by a call.
    #[inline(never)]
    fn covers_seldom(
        &mut self,
        graph: &Graph<'_>,
        general: Word,
        specific: Word,
        cell: Node,
        depth: u32,
    ) -> bool {
        self.covers(graph, general, specific, cell, depth)
    }

    #[inline(always)]
    fn covers_type(&self, general: Header, specific: Header) -> bool {
        general.ty() == specific.ty() || self.types.subsumes(general.ty(), specific.ty())
    }

    /// The rest of [`covers`](Self::covers), where either side is not spelled out. `word` stands at
    /// `place`.
    #[inline(never)]
    fn covers_other(
        &mut self,
        graph: &Graph<'_>,
        general: Word,
        mut place: Node,
        mut word: Word,
        depth: u32,
    ) -> bool {
        let wanted = graph.content(general);
        if !self.types.subsumes(self.word_type(wanted), self.word_type(word)) {
            return false;
        }
        if depth >= MAX_DEPTH || word.is_leaf() && self.types.features(word.ty()).is_empty() {
            return false;
        }
        if word.is_leaf() {
            let Some(node) = self.instantiate(word.ty()) else { return false };
            (place, word) = (node, self.get(node));
        }
        for slot in wanted.as_header().unwrap_or_else(|| self.trees.header(wanted)).slots() {
            let below = match wanted.is_node() {
                true => graph.0[general.address() + 1 + slot.index()],
                false => self.trees.words()[wanted.address() + 1 + slot.index()],
            };
            let (value, cell) = match word.is_node() {
                true => (self.value(place, slot), place.cell(slot)),
                false => (self.trees.words()[word.address() + 1 + slot.index()], Node::NOWHERE),
            };
            let is_plain = below == Word::BLANK || (below == value && !below.is_pointer());
            if !is_plain && !self.covers_seldom(graph, below, value, cell, depth + 1) {
                return false;
            }
        }
        true
    }
}
