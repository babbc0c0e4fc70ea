//! Unification in the side table.
//!
//! An unoptimised build gives all that is inlined its own room on the stack. Helpers stay out of
//! line there, so that [`MAX_DEPTH`] levels of `merge` fit in a thread's 2 MB.

use super::{Copying, Fault, MAX_DEPTH, Node, Outcome, Question, Unifier};
use crate::id::Type;
use crate::word::{Header, Slot, Word};

/// One side of a unification.
#[derive(Clone, Copy)]
struct Resolved {
    /// Its node, its box, or the cell that holds it.
    place: Node,
    /// The header or the immediate that stands there.
    content: Word,
}

impl Unifier<'_> {
    /// Notes an outcome, unless it was due to a limit or to what a hole may come to hold.
    pub(crate) fn remember(&mut self, question: Question, outcome: Outcome) {
        if self.fault.is_none() && self.types.met_by_holes.get_mut().is_empty() {
            self.memo.set(question, outcome);
        }
    }

    /// Unifies a word into a cell. The word's own cell must not be used again.
    #[inline(always)]
    pub(super) fn unify_cell(&mut self, cell: Node, word: Word) -> bool {
        let held = self.get(cell);
        held == word || self.join(cell, held, word, 0)
    }

    #[cold]
    #[inline(never)]
    pub(super) fn forwarded(&self, node: Node) -> Node {
        self.follow(node).0
    }

    #[inline(always)]
    fn join_leaves(&mut self, cell: Node, held: Type, other: Type) -> bool {
        let glb = self.types.glb(held, other);
        if glb == Type::NONE {
            return self.fail((held, other));
        }
        self.set(cell, Word::leaf(glb));
        true
    }

    /// [`join`](Self::join), with the usual cases in line. The words are not both leaves.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn join_quickly(&mut self, cell: Node, held: Word, word: Word, depth: u32) -> bool {
        let [low, high] = [held.min(word), held.max(word)];
        if low.is_leaf() {
            let ty = self.word_type(self.resolve(cell, high).1);
            if self.types.cached_glb(low.ty(), ty) == Some(ty) {
                self.set(cell, high);
                return true;
            }
        } else if low.is_pointer()
            && let (Some(a), Some(b)) =
                (self.get(Node::of(held)).as_header(), self.get(Node::of(word)).as_header())
            && let Some(glb) = self.types.cached_glb(a.ty(), b.ty())
            && (glb == a.ty() || glb == b.ty())
            && depth < MAX_DEPTH
        {
            let sides = [(Node::of(held), a), (Node::of(word), b)];
            let [(into, kept), (from, spent)] =
                if glb == a.ty() { sides } else { [sides[1], sides[0]] };
            self.set(from, into.word());
            self.set(into, kept.reentrant_if(spent.is_reentrant()).word());
            return self.join_arcs(into, from, spent.width(), depth + 1).is_some();
        }
        self.join(cell, held, word, depth)
    }

    /// `cell` holds `held`, and another `word` comes to it. This does all that needs no arcs.
    #[inline(never)]
    fn join(&mut self, cell: Node, held: Word, word: Word, depth: u32) -> bool {
        // The cell keeps its pointer, or else takes the higher word: a pointer before a tree, a
        // tree before a leaf, and a subtype before its supertype.
        let is_kept = held.is_pointer() || held > word;
        let (first, second) = if is_kept { (held, word) } else { (word, held) };
        self.set(cell, first);
        let a = self.side(cell, first);
        let a_type = self.word_type(a.content);
        // A leaf adds nothing to a well-formed structure of a subtype.
        if second.is_leaf() && self.types.glb(second.ty(), a_type) == a_type {
            return true;
        }
        if first.is_shared()
            && let Some(outcome) = self.meet_immediates(first, second, depth)
        {
            return outcome.immediate().map(|word| self.set(cell, word)).is_some();
        }
        let b = self.side(a.place, second);
        if second.is_pointer() && a.place == b.place {
            return true;
        }
        let b_type = self.word_type(b.content);
        let glb = self.types.glb(a_type, b_type);
        if glb == Type::NONE {
            let is_in_order = is_kept || first.is_pointer();
            return self.fail(if is_in_order { (a_type, b_type) } else { (b_type, a_type) });
        }
        // A box is made only for a value that is to be reached by another route.
        let is_reentrant = |word: Word, side: Resolved| {
            word.is_pointer() && side.content.as_header().is_none_or(Header::is_reentrant)
        };
        let reentrant = is_reentrant(first, a) | is_reentrant(second, b);
        let are_equal = a.content == b.content && !a.content.is_node();
        if are_equal || b.content.is_leaf() && glb == a_type {
            self.forward(b.place, a, reentrant);
        } else if a.content.is_leaf() && b.content.is_leaf() {
            self.forward(a.place, Resolved { content: Word::leaf(glb), ..b }, reentrant);
        } else if a.content.is_leaf() && glb == b_type {
            self.forward(a.place, b, reentrant);
        } else {
            let glb = Header::new(glb, 0).reentrant_if(reentrant);
            return self.merge(a.place, b, glb, depth);
        }
        true
    }

    /// What a word stands for. An immediate is given the place `home`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn side(&self, home: Node, word: Word) -> Resolved {
        let (place, content) = self.resolve(home, word);
        Resolved { place, content }
    }

    /// Makes a place lead to a value. The two may be at one place.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn forward(&mut self, from: Node, to: Resolved, reentrant: bool) {
        let flagged = to.content.as_header().map(|header| header.reentrant_if(reentrant).word());
        self.set(from, to.place.word());
        self.set(to.place, flagged.unwrap_or(to.content));
    }

    /// What a tree and another immediate unify to, unless their arcs must be merged to find out.
    #[inline(always)]
    fn meet_immediates(&mut self, tree: Word, other: Word, depth: u32) -> Option<Outcome> {
        if !self.remembers || self.clash.is_some() {
            return None;
        }
        let known = self.memo.get(Question::meet(tree, other));
        let outcome = known.unwrap_or_else(|| self.work_out(tree, other, depth));
        (outcome != Outcome::NO_TREE).then_some(outcome)
    }

    #[cold]
    #[inline(never)]
    fn work_out(&mut self, tree: Word, other: Word, depth: u32) -> Outcome {
        // In a box, the tree is not looked up again.
        let top = self.top;
        let question = Question::meet(tree, other);
        let Some(cell) = self.load(&[Word::pointer(1).0, tree.0]) else { return Outcome::FAILS };
        let outcome = if self.join(cell, self.get(cell), other, depth + 1) {
            self.freeze(cell, Copying::default()).map_or(Outcome::NO_TREE, Outcome)
        } else {
            Outcome::FAILS
        };
        self.top = top;
        self.remember(question, outcome);
        outcome
    }

    /// Makes one node of two values. `glb` has their glb, and whether either is reentrant.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn merge(&mut self, a: Node, b: Resolved, glb: Header, depth: u32) -> bool {
        if depth >= MAX_DEPTH {
            return self.give_up(Fault::TooLarge);
        }
        let a = Resolved { place: a, content: self.get(a) };
        let (Some(a_node), Some(b_node)) = (self.arcs(a), self.arcs(b)) else { return false };
        // The node that survives has the glb as its type, and so has a slot for every feature.
        let has_glb = |node| node != Node::NOWHERE && self.get(node).header().ty() == glb.ty();
        let (into, from) = if has_glb(a_node) {
            (a_node, b_node)
        } else if has_glb(b_node) {
            (b_node, a_node)
        } else {
            return self.merge_into_constraint([a.place, b.place], [a_node, b_node], glb, depth);
        };
        let width = self.width(from);
        self.unite([a.place, b.place], into, glb);
        self.join_arcs(into, from, width, depth + 1).is_some()
    }

    /// Unifies so many cells of one node into another's. Returns where that one then is.
    #[inline(never)]
    fn join_arcs(&mut self, mut into: Node, from: Node, width: u32, depth: u32) -> Option<Node> {
        let mut ours = self.cells(into);
        let theirs = self.cells(from);
        for slot in (0..width).map(|slot| Slot(slot as u8)) {
            let held = self.value_in(ours, slot);
            let word = self.value_in(theirs, slot);
            if held == word {
                continue;
            }
            if held.are_leaves(word) {
                if self.join_leaves(into.cell(slot), held.ty(), word.ty()) {
                    continue;
                }
            } else if self.join_quickly(into.cell(slot), held, word, depth) {
                // In a cycle, the node can be forwarded while its own arcs are being unified.
                if self.get(into).is_pointer() {
                    into = self.forwarded(into);
                    ours = self.cells(into);
                }
                continue;
            }
            self.fail_below(into, slot);
            return None;
        }
        Some(into)
    }

    /// The rest of `merge`, where the glb is neither value's type, and brings its own constraint.
    #[inline(never)]
    fn merge_into_constraint(
        &mut self,
        places: [Node; 2],
        nodes: [Node; 2],
        glb: Header,
        depth: u32,
    ) -> bool {
        let Some(mut into) = self.instantiate(glb.ty()) else { return false };
        let widths = nodes.map(|node| self.width(node));
        self.unite(places, into, glb);
        for (from, width) in nodes.into_iter().zip(widths) {
            let Some(node) = self.join_arcs(into, from, width, depth + 1) else { return false };
            into = node;
        }
        true
    }

    /// The node with a value's arcs: `NOWHERE` for a leaf, which has none to add.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn arcs(&mut self, value: Resolved) -> Option<Node> {
        match value.content {
            word if word.is_node() => Some(value.place),
            word if word.is_leaf() => Some(Node::NOWHERE),
            word => self.open_tree(word),
        }
    }

    #[inline(always)]
    fn width(&self, node: Node) -> u32 {
        if node == Node::NOWHERE { 0 } else { self.get(node).header().width() }
    }

    /// Forwards two places to a node, which may be one of them. This overwrites their headers.
    #[inline(always)]
    fn unite(&mut self, places: [Node; 2], node: Node, glb: Header) {
        let header = self.get(node).header().reentrant_if(glb.is_reentrant());
        self.set(places[0], node.word());
        self.set(places[1], node.word());
        self.set(node, header.word());
    }

    #[cold]
    fn fail(&mut self, types: (Type, Type)) -> bool {
        if let Some(clash) = &mut self.clash {
            clash.types = types;
            clash.path.clear();
        }
        false
    }

    #[cold]
    #[inline(never)]
    fn fail_below(&mut self, node: Node, slot: Slot) {
        if let Some(mut clash) = self.clash.take() {
            let ty = self.word_type(self.follow(node).1);
            clash.path.extend(self.types.features(ty).get(slot.index()));
            self.clash = Some(clash);
        }
    }
}
