//! Reading and building structures in the side table, by feature.

use super::{Node, Unifier};
use crate::id::{Feature, Type};
use crate::word::{Graph, Header, Word};

impl Unifier<'_> {
    /// A new structure of a type, or a string.
    #[inline]
    pub fn fresh(&mut self, ty: Type) -> Option<Node> {
        self.load(&[ty.0])
    }

    /// A new node whose slots hold these nodes, or nothing yet. No constraint is applied.
    pub fn assemble(&mut self, ty: Type, slots: &[Option<Node>]) -> Option<Node> {
        if slots.is_empty() {
            return self.fresh(ty);
        }
        let new = Node::at(self.reserve(slots.len() + 1)?);
        let header = Header::new(ty, slots.len() as u32);
        self.set(new, header.word());
        for (slot, value) in header.slots().zip(slots) {
            let word = value.map_or(Word::BLANK, |node| self.pin(node).word());
            self.set(new.cell(slot), word);
        }
        Some(new)
    }

    /// Notes that a node is about to be reached by one more route.
    #[inline]
    pub fn pin(&mut self, node: Node) -> Node {
        let (place, word) = self.follow(node);
        if let Some(header) = word.as_header() {
            self.mark_reentrant(place, header);
        }
        place
    }

    /// The same value for all handles on one node.
    #[inline]
    pub fn identity(&self, node: Node) -> Node {
        self.follow(node).0
    }

    /// A node's type.
    #[inline]
    pub fn type_of(&self, node: Node) -> Type {
        self.word_type(self.follow(node).1)
    }

    /// Unifies two nodes. After a failure the table is fit only to be cleared or restored.
    pub fn unify(&mut self, a: Node, b: Node) -> bool {
        let (a, b) = (self.pin(a), self.pin(b));
        self.unify_word(a, b.word())
    }

    /// Unifies two nodes, more slowly, and says why if that fails.
    pub fn explain(&mut self, a: Node, b: Node) -> Result<(), super::Clash> {
        self.clash = Some(super::Clash::default());
        let unifies = self.unify(a, b);
        self.clash.take().filter(|_| !unifies).map_or(Ok(()), Err)
    }

    /// Unifies a type, with its constraint, or a string into a node.
    pub fn constrain(&mut self, node: Node, ty: Type) -> bool {
        self.unify_word(node, Word::leaf(ty))
    }

    /// Unifies two roots of graphs that were just loaded. The second must not be used again, so
    /// nothing is marked as reentrant.
    #[inline]
    pub fn unify_roots(&mut self, kept: Node, spent: Node) -> bool {
        self.unify_cell(kept, self.get(spent))
    }

    fn unify_word(&mut self, node: Node, word: Word) -> bool {
        let Some(cell) = self.reserve(1).map(Node::at) else { return false };
        self.set(cell, node.word());
        self.unify_cell(cell, word)
    }

    /// Turns the immediate at `place`, which must have features, into a node.
    pub(super) fn spell_out(&mut self, place: Node, reentrant: bool) -> Option<Node> {
        let word = self.get(place);
        let node = if word.is_leaf() { self.instantiate(word.ty()) } else { self.open_tree(word) }?;
        self.set(node, self.get(node).header().reentrant_if(reentrant).word());
        self.set(place, node.word());
        Some(node)
    }

    /// The cell for a feature of a node, if its type carries the feature.
    #[inline]
    fn cell(&mut self, node: Node, feature: Feature) -> Option<Node> {
        let (mut place, word) = self.follow(node);
        let slot = self.types.slot(self.word_type(word), feature)?;
        if !word.is_node() {
            place = self.spell_out(place, true)?;
        }
        Some(place.cell(slot))
    }

    /// A node, whose type must have features, spelled out. Its [cells](Node::cell) can be read as
    /// they are, and [held](Self::hold) to be changed.
    #[inline]
    pub fn spelled_out(&mut self, node: Node) -> Option<Node> {
        let (place, word) = self.follow(node);
        if word.is_node() { Some(place) } else { self.spell_out(place, true) }
    }

    /// The value of a feature, if the node's type carries it.
    #[inline]
    pub fn arc(&mut self, node: Node, feature: Feature) -> Option<Node> {
        let cell = self.cell(node, feature)?;
        self.hold(cell)
    }

    /// A handle on what a cell holds. An immediate is boxed, to give it an identity.
    #[inline]
    pub fn hold(&mut self, cell: Node) -> Option<Node> {
        let word = self.get(cell);
        if word.is_pointer() {
            return Some(Node::of(word));
        }
        let boxed = self.load(&[word.0])?;
        self.set(cell, boxed.word());
        Some(boxed)
    }

    /// The value at a path, if the types on the way carry it.
    pub fn path(&mut self, node: Node, path: &[Feature]) -> Option<Node> {
        path.iter().try_fold(node, |node, &feature| self.arc(node, feature))
    }

    /// The value at a path, making each type on the way specific enough to carry it.
    pub fn demand(&mut self, node: Node, path: &[Feature]) -> Option<Node> {
        path.iter().try_fold(node, |node, &feature| {
            let introducer = self.types.tables.introducer(feature)?;
            self.constrain(node, introducer).then(|| self.arc(node, feature))?
        })
    }

    /// Replaces the value of a feature, without unifying. False if the type lacks the feature.
    pub fn replace(&mut self, node: Node, feature: Feature, ty: Type) -> bool {
        self.cell(node, feature).map(|cell| self.set(cell, Word::leaf(ty))).is_some()
    }

    /// Gives a node one of its supertypes, and drops the features that this does not carry.
    pub fn generalise(&mut self, node: Node, ty: Type) {
        let (mut place, word) = self.follow(node);
        let slots = self.types.features(ty).len() as u32;
        if slots == 0 {
            return self.set(place, Word::leaf(ty));
        }
        if !word.is_node() {
            let Some(node) = self.spell_out(place, true) else { return };
            place = node;
        }
        let header = Header::new(ty, slots).reentrant_if(self.get(place).header().is_reentrant());
        self.set(place, header.word());
        for slot in header.slots() {
            if self.types.features(ty)[slot.index()] == Feature::NONE {
                self.set(place.cell(slot), Word::BLANK);
            }
        }
    }

    /// The type at a path. Quicker than [`path`](Self::path), and changes nothing.
    pub fn type_at(&self, node: Node, path: &[Feature]) -> Option<Type> {
        self.peek(None, node.word(), path)
    }

    /// The type at a path of a stored graph, which need not be loaded.
    pub fn type_in(&self, graph: &[u32], path: &[Feature]) -> Option<Type> {
        let graph = Graph::of(graph);
        let mut word = graph.root(0);
        let mut path = path;
        // Most of the way is through the graph's own nodes.
        while let (Some(header), [feature, rest @ ..]) = (graph.content(word).as_header(), path) {
            word = graph.0[word.address() + 1 + self.types.slot(header.ty(), *feature)?.index()];
            path = rest;
        }
        self.peek(Some(graph), word, path)
    }

    /// The type at a path of a type's constraint.
    pub fn type_below(&self, ty: Type, path: &[Feature]) -> Option<Type> {
        self.peek(None, Word::leaf(ty), path)
    }

    /// The type at a path below a word of `graph`, or of the side table if there is no graph.
    pub(crate) fn peek<'a>(
        &'a self,
        mut graph: Option<Graph<'a>>,
        mut word: Word,
        mut path: &[Feature],
    ) -> Option<Type> {
        loop {
            let (pointer, content) = match graph {
                Some(graph) => (word, graph.content(word)),
                None => {
                    let (place, content) = self.resolve(Node::NOWHERE, word);
                    (place.word(), content)
                }
            };
            let ty = self.word_type(content);
            let Some((&feature, rest)) = path.split_first() else { return Some(ty) };
            let slot = self.types.slot(ty, feature)?;
            if content.is_leaf() {
                let constraint = self.types.constraint_graph(ty)?;
                (graph, word) = (Some(constraint), constraint.root(0));
                continue;
            }
            path = rest;
            word = match graph {
                _ if content.is_shared() => self.trees.cells(content)[slot.index()],
                Some(graph) => graph.cells(pointer)[slot.index()],
                None => self.value(Node::of(pointer), slot),
            };
        }
    }
}
