//! The steps that compiled rules are made of. Those that can fail give `None`.
//!
//! Each step does what is usual in a few instructions, which generated code inlines into the rules
//! that run most. All else is a call.

use super::{Node, Unifier};
use crate::id::Type;
use crate::word::{Header, REENTRANT, Slot, Word};

/// A node that a rule has gone into. Its spare bit says whether another route may lead to it, or to
/// any node above it.
#[derive(Clone, Copy, Debug)]
pub struct Entered(u32);

impl Entered {
    #[inline(always)]
    fn below(self, node: Node, header: Header) -> Self {
        Self(node.0 | (self.0 | header.word().0) & REENTRANT)
    }

    #[inline(always)]
    pub(crate) fn node(self) -> Node {
        Node(self.0 & !REENTRANT)
    }

    #[inline(always)]
    fn is_reentrant(self) -> bool {
        self.0 & REENTRANT != 0
    }

    /// One of its slots.
    #[inline(always)]
    pub fn at(self, slot: Slot) -> Place {
        Place { node: self, slot }
    }

    /// The word in which an interpreter's register holds it.
    #[inline(always)]
    pub(crate) fn to_register(self) -> Word {
        Word(self.0)
    }

    #[inline(always)]
    pub(crate) fn from_register(word: Word) -> Self {
        Self(word.0)
    }
}

/// A slot of a node that a rule has gone into.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    node: Entered,
    slot: Slot,
}

impl Unifier<'_> {
    /// The cell at a place, whose node a unification may have forwarded since it was entered.
    #[inline(always)]
    fn cell_at(&self, Place { node, slot }: Place) -> Node {
        let node = node.node();
        (if self.get(node).is_pointer() { self.forwarded(node) } else { node }).cell(slot)
    }

    /// What a place holds.
    #[inline(always)]
    pub(crate) fn held(&self, place: Place) -> Word {
        self.get(self.cell_at(place))
    }

    /// What a place holds, or held before its node was forwarded. A pointer still leads to the
    /// value, and a value can only have become more specific.
    #[inline(always)]
    fn last_held(&self, place: Place) -> Word {
        self.value(place.node.node(), place.slot)
    }

    /// The node at a place, if it is spelled out and has not been forwarded.
    #[inline(always)]
    fn node_at(&self, place: Place) -> Option<(Node, Header)> {
        let held = self.last_held(place);
        if !held.is_pointer() {
            return None;
        }
        Some((Node::of(held), self.get(Node::of(held)).as_header()?))
    }

    /// Gives the value at a place a header's type, and goes into it.
    #[inline(always)]
    pub(crate) fn enter(&mut self, place: Place, wanted: Header) -> Option<Entered> {
        match self.node_at(place) {
            Some((node, header)) if self.types.is_known_below(header.ty(), wanted.ty()) => {
                Some(place.node.below(node, header))
            }
            _ => self.make_node(place, wanted),
        }
    }

    /// [`enter`](Self::enter), where the types above promise the value that type.
    #[inline(always)]
    pub(crate) fn open(&mut self, place: Place, promised: Header) -> Option<Entered> {
        match self.node_at(place) {
            // A restrictor can break the promise, so there must at least be room for the slots.
            Some((node, header)) if header.width() >= promised.width() => {
                Some(place.node.below(node, header))
            }
            _ => self.make_node(place, promised),
        }
    }

    /// The rest of [`enter`](Self::enter): the value is forwarded, not spelled out, or too general.
    /// Mostly it is a tree, or a leaf whose constraint is one, and needs no registers saved.
    #[inline(never)]
    fn make_node(&mut self, place: Place, wanted: Header) -> Option<Entered> {
        let held = self.last_held(place);
        if self.get(place.node.node()).is_node()
            && let Some(tree) = self.known_tree(held, wanted.ty())
            && let Some((node, header)) = self.open_small_tree(tree, wanted.width())
        {
            self.set(place.node.node().cell(place.slot), node.word());
            return Some(place.node.below(node, header));
        }
        self.make_node_fully(place, wanted)
    }

    /// The tree that a word becomes with a type, if that takes no work.
    #[inline(always)]
    fn known_tree(&self, word: Word, ty: Type) -> Option<Word> {
        if word.is_leaf() {
            self.types.known_tree(self.types.cached_glb(ty, word.ty())?)
        } else {
            let header = self.trees.words().get(word.as_tree()?)?.header();
            self.types.is_known_below(header.ty(), ty).then_some(word)
        }
    }

    #[inline(never)]
    fn make_node_fully(&mut self, place: Place, wanted: Header) -> Option<Entered> {
        let mut cell = self.cell_at(place);
        let mut held = self.get(cell);
        let (mut node, mut word) = self.resolve(cell, held);
        if word.is_leaf() {
            let glb = self.types.meet(wanted.ty(), word.ty())?;
            if self.types.features(glb).is_empty() {
                return None;
            }
            word = Word::leaf(glb);
            self.set(node, word);
        } else if !self.types.subsumes(wanted.ty(), self.word_type(word)) {
            if !self.unify_cell(cell, Word::leaf(wanted.ty())) {
                return None;
            }
            cell = self.cell_at(place);
            held = self.get(cell);
            (node, word) = self.resolve(cell, held);
        }
        if !word.is_node() {
            node = self.spell_out(node, held.is_pointer())?;
        }
        self.set(cell, node.word());
        let header = self.get(node).header();
        (header.width() >= wanted.width()).then_some(place.node.below(node, header))
    }

    /// Unifies a type or a string into a place.
    #[inline(always)]
    pub(crate) fn test(&mut self, place: Place, wanted: Type) -> Option<()> {
        if self.last_held(place) == Word::leaf(wanted) {
            return Some(());
        }
        self.narrow(place, wanted)
    }

    /// The rest of [`test`](Self::test). What is usual needs no registers saved.
    #[inline(never)]
    fn narrow(&mut self, place: Place, wanted: Type) -> Option<()> {
        if self.get(place.node.node()).is_node() {
            let (home, word) =
                self.resolve(place.node.node().cell(place.slot), self.last_held(place));
            if word.is_leaf() {
                if let Some(glb) = self.types.cached_glb(wanted, word.ty()) {
                    self.set(home, Word::leaf(glb.some()?));
                    return Some(());
                }
            } else if self.types.is_known_below(self.word_type(word), wanted) {
                return Some(());
            }
        }
        self.narrow_fully(place, wanted)
    }

    #[inline(never)]
    fn narrow_fully(&mut self, place: Place, wanted: Type) -> Option<()> {
        let cell = self.cell_at(place);
        let (home, word) = self.resolve(cell, self.get(cell));
        if word.is_leaf() {
            let glb = self.types.meet(wanted, word.ty())?;
            self.set(home, Word::leaf(glb));
            return Some(());
        }
        let ty = self.word_type(word);
        let holds = self.types.meet(wanted, ty)? == ty || self.unify_cell(cell, Word::leaf(wanted));
        holds.then_some(())
    }

    /// A pointer to the value at a place, which is about to be reached by one more route.
    #[inline(always)]
    pub(crate) fn capture(&mut self, place: Place) -> Word {
        let cell = self.cell_at(place);
        let held = self.get(cell);
        if held.is_pointer() {
            return self.pin(Node::of(held)).word();
        }
        let boxed = self.variable(held);
        self.set(cell, boxed);
        boxed
    }

    /// Unifies what was captured with the value at a place.
    #[inline(always)]
    pub(crate) fn meet(&mut self, place: Place, captured: Word) -> Option<()> {
        self.unify_cell(self.cell_at(place), captured).then_some(())
    }

    /// The value at a place, for one cell of the mother. No unification may follow that the rule
    /// says reaches the place. Unless some other route leads there, the value is simply moved.
    #[inline(always)]
    pub(crate) fn pass(&mut self, place: Place) -> Word {
        if place.node.is_reentrant() { self.capture_seldom(place) } else { self.last_held(place) }
    }

    /// Like [`pass`](Self::pass), but an immediate is moved even if another route leads to it. Only
    /// a mother that may be too general can have it.
    #[inline(always)]
    pub(crate) fn take(&mut self, place: Place) -> Word {
        let held = self.held(place);
        if held.is_pointer() { self.pin(Node::of(held)).word() } else { held }
    }

    #[cold]
    #[inline(never)]
    fn capture_seldom(&mut self, place: Place) -> Word {
        self.capture(place)
    }

    /// A pointer to a new box, which gives a leaf or a shared tree an identity.
    #[inline(always)]
    pub(crate) fn variable(&mut self, word: Word) -> Word {
        let (boxed, words) = self.allocate(1);
        words[0] = word;
        boxed.word()
    }

    /// A pointer to a new node with these cells.
    #[inline(always)]
    pub(crate) fn node(&mut self, header: Header, cells: &[Word]) -> Word {
        debug_assert_eq!(header.width() as usize, cells.len());
        let (node, words) = self.allocate(1 + cells.len());
        words[0] = header.word();
        words[1..].copy_from_slice(cells);
        node.word()
    }

    /// Likewise, with the `value` of each of some things for its cells.
    #[inline(always)]
    pub(crate) fn node_by<T>(
        &mut self,
        header: Header,
        cells: &[T],
        value: impl Fn(&T) -> Word,
    ) -> Word {
        debug_assert_eq!(header.width() as usize, cells.len());
        let (node, words) = self.allocate(1 + cells.len());
        words[0] = header.word();
        words[1..].iter_mut().zip(cells).for_each(|(cell, thing)| *cell = value(thing));
        node.word()
    }

    /// A new tuple of these words, which no other route leads to.
    #[inline(always)]
    pub(crate) fn tuple(&mut self, words: &[Word]) -> Entered {
        Entered(self.node(Header::new(Type::TUPLE, words.len() as u32), words).0)
    }

    /// Adds a goal.
    pub(crate) fn add_goal_word(&mut self, word: Word) {
        let root = self.variable(word);
        self.goals.push(Node::of(root));
    }
}
