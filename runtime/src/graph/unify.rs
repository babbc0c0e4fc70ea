//! The unifier.

use super::word::*;
use super::{Node, Trees, TypeTables, Types};
use crate::filter::wide;

/// The size of the side table, in words. Indices are masked, so none can be out of bounds.
const TABLE: usize = 1 << 21;
/// The longest path that is followed. It bounds the stack, and ends constraints that never settle.
pub const MAX_DEPTH: u32 = 2_000;

/// A failure that is not a clash of types.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// A structure outgrew the side table or [`MAX_DEPTH`].
    TooLarge,
    /// The compiler has yet to expand this type.
    Unexpanded(Type),
}

/// Why a unification failed.
#[derive(Clone, Debug, Default)]
pub struct Clash {
    /// The two types with no common subtype.
    pub types: (Type, Type),
    /// The features that lead to them, innermost first.
    pub path: Vec<Feature>,
}

/// One thread's means of unifying, copying and comparing graphs.
pub struct Unifier<'g> {
    /// The hierarchy.
    pub types: Types<'g>,
    /// The shared structure.
    pub trees: Trees,
    /// Set by a failure that is not a clash, and left for the caller to take.
    pub fault: Option<Fault>,
    /// When this is `Some`, a failed unification records its cause there.
    pub clash: Option<Clash>,
    /// The goals of all that has been loaded: tuples of a relation's name and an argument.
    pub goals: Vec<Node>,
    table: Box<[u32; TABLE]>,
    pub(super) top: u32,
    /// Beside each word of the table: the generation of its last visit, and a note from it.
    pub(super) visits: Vec<(u32, u32)>,
    pub(super) generation: u32,
}

impl<'g> Unifier<'g> {
    /// A unifier over a hierarchy and the trees that its graphs share.
    pub fn new(tables: TypeTables<'g>, trees: &[u32]) -> Self {
        Self {
            types: Types::new(tables),
            trees: Trees::new(trees),
            fault: None,
            clash: None,
            goals: Vec::new(),
            table: super::filled(0),
            top: 0,
            visits: Vec::new(),
            generation: 0,
        }
    }

    /// Voids all that was loaded and unified.
    #[inline]
    pub fn clear(&mut self) {
        self.top = 0;
        self.goals.clear();
    }

    /// The part of the side table in use, to be put back with [`restore`](Self::restore).
    #[inline]
    pub fn snapshot(&self) -> &[u32] {
        &self.table[..self.top as usize]
    }

    /// Returns to a [`snapshot`](Self::snapshot).
    #[inline]
    pub fn restore(&mut self, snapshot: &[u32]) {
        self.table[..snapshot.len()].copy_from_slice(snapshot);
        self.top = snapshot.len() as u32;
        while self.goals.pop_if(|goal| address(goal.0) >= snapshot.len()).is_some() {}
    }

    /// A word of the side table. The mask also strips a pointer's tag.
    #[inline(always)]
    pub fn get(&self, at: u32) -> u32 {
        self.table[at as usize & (TABLE - 1)]
    }

    /// Writes a word of the side table.
    #[inline(always)]
    pub fn set(&mut self, at: u32, word: u32) {
        self.table[at as usize & (TABLE - 1)] = word;
    }

    /// Follows forward pointers: a pointer to the node or box, and the word that stands there.
    #[inline(always)]
    pub fn follow(&self, mut pointer: u32) -> (u32, u32) {
        loop {
            let word = self.get(pointer);
            if !is_pointer(word) {
                return (pointer, word);
            }
            pointer = word;
        }
    }

    /// The type of a leaf, a shared word or a header.
    #[inline(always)]
    pub fn word_type(&self, word: u32) -> Type {
        if is_leaf(word) {
            word
        } else if is_node(word) {
            header_type(word)
        } else {
            header_type(self.trees.header(word))
        }
    }

    #[cold]
    pub(super) fn give_up(&mut self, fault: Fault) -> bool {
        self.fault = Some(fault);
        false
    }

    #[inline(always)]
    pub(super) fn reserve(&mut self, words: usize) -> Option<u32> {
        let base = self.top;
        if base as usize + words > TABLE {
            self.give_up(Fault::TooLarge);
            return None;
        }
        self.top += words as u32;
        Some(base)
    }

    /// Gives a graph a window, and returns the address of its first root cell.
    #[inline]
    pub fn window(&mut self, graph: &[u32]) -> Option<u32> {
        let base = self.reserve(graph.len())?;
        wide::relocate(&mut self.table[base as usize..], graph, base);
        Some(base)
    }

    /// A pointer to a new node that spells out the top of a shared tree.
    #[inline(always)]
    pub(super) fn open(&mut self, shared: u32) -> Option<u32> {
        let len = header_slots(self.trees.header(shared)) as usize + 1;
        let base = self.reserve(len)?;
        let (node, to) = (&self.trees.words()[address(shared)..], &mut self.table[base as usize..]);
        // One move of fixed size is quicker than a loop; the excess lands on free words.
        match (node.first_chunk::<16>(), to.first_chunk_mut::<16>()) {
            (Some(node), Some(to)) if len <= 16 => *to = *node,
            _ => to[..len].copy_from_slice(&node[..len]),
        }
        Some(POINTER | base)
    }

    /// A pointer to a new node that spells out a type's constraint.
    #[inline]
    pub(super) fn instantiate(&mut self, ty: Type) -> Option<u32> {
        match *self.types.constraint(ty) {
            [] => {
                self.give_up(Fault::Unexpanded(ty));
                None
            }
            [tree] => self.open(tree),
            ref graph => {
                let base = self.reserve(graph.len())?;
                wide::relocate(&mut self.table[base as usize..], self.types.constraint(ty), base);
                Some(self.get(base))
            }
        }
    }

    /// Unifies a word into a cell. The word's own cell must not be used again.
    #[inline(always)]
    pub fn unify_cell(&mut self, cell: u32, word: u32) -> bool {
        self.unify_at(cell, word, 0)
    }

    #[inline(always)]
    fn unify_at(&mut self, cell: u32, word: u32, depth: u32) -> bool {
        let held = self.get(cell);
        if held == word || word == TOP {
            true
        } else if held == TOP {
            self.set(cell, word);
            true
        } else if is_leaf(held | word) {
            let glb = self.types.glb(held, word);
            if glb == NONE {
                return self.fail(held, word);
            }
            self.set(cell, glb);
            true
        } else {
            self.join(cell, held, word, depth)
        }
    }

    /// The general case: `cell` holds `held`, and `word` comes to it.
    fn join(&mut self, cell: u32, held: u32, word: u32, depth: u32) -> bool {
        // Each side has a place (unless it is an incoming immediate) and a content. Where the cell
        // holds an immediate and a pointer comes, the two change sides.
        let (first, second) = if is_pointer(word) && !is_pointer(held) {
            self.set(cell, word);
            (word, held)
        } else {
            (held, word)
        };
        let (a, a_word) = if is_pointer(first) { self.follow(first) } else { (cell, first) };
        let (b, b_word) = if is_pointer(second) { self.follow(second) } else { (a, second) };
        if is_pointer(second) && a == b {
            return true;
        }
        let (a_type, b_type) = (self.word_type(a_word), self.word_type(b_word));
        let glb = self.types.glb(a_type, b_type);
        if glb == NONE {
            return self.fail(a_type, b_type);
        }
        let flag = |pointer: u32, word: u32| match (is_pointer(pointer), is_node(word)) {
            (true, true) => word & REENTRANT,
            (true, false) => REENTRANT,
            (false, _) => 0,
        };
        let reentrant = flag(first, a_word) | flag(second, b_word);

        // A leaf adds nothing to a well-formed structure of a subtype, nor a tree to itself.
        if (is_leaf(b_word) && glb == a_type) || (a_word == b_word && !is_node(a_word)) {
            self.forward(b, a, a_word, reentrant);
            return true;
        }
        if is_leaf(a_word) && (glb == b_type || is_leaf(b_word)) {
            self.forward(a, b, if is_leaf(b_word) { glb } else { b_word }, reentrant);
            return true;
        }
        if depth >= MAX_DEPTH {
            return self.give_up(Fault::TooLarge);
        }

        // The node that survives has the glb as its type, and so has a slot for every feature.
        let (mut from_a, mut from_b) = (a_word, b_word);
        let survivor = if glb == a_type && is_node(a_word) {
            from_a = TOP;
            Some(a)
        } else if glb == b_type && is_node(b_word) {
            from_b = TOP;
            Some(b)
        } else if glb == a_type && !is_leaf(a_word) {
            from_a = TOP;
            self.open(a_word)
        } else if glb == b_type && !is_leaf(b_word) {
            from_b = TOP;
            self.open(b_word)
        } else {
            self.instantiate(glb)
        };
        let Some(node) = survivor else { return false };
        let header = self.get(node) | reentrant;
        self.set(a, node);
        self.set(b, node);
        self.set(node, header);
        (is_leaf(from_a) || self.absorb(node, a, from_a, depth + 1))
            && (is_leaf(from_b) || self.absorb(node, b, from_b, depth + 1))
    }

    /// Makes `from` lead to `to`, which then holds `word`. The two may be one place.
    #[inline(always)]
    fn forward(&mut self, from: u32, to: u32, word: u32, reentrant: u32) {
        self.set(from, to);
        self.set(to, if is_node(word) { word | reentrant } else { word });
    }

    /// Unifies the arcs of a tree, or of the forwarded node at `place`, into `node`.
    #[inline(always)]
    fn absorb(&mut self, mut node: u32, place: u32, word: u32, depth: u32) -> bool {
        node = self.follow(node).0;
        let local = is_node(word);
        let slots = header_slots(if local { word } else { self.trees.header(word) });
        for slot in 1..=slots {
            let value = if local {
                self.get(place + slot)
            } else {
                self.trees.words()[address(word) + slot as usize]
            };
            if value == self.get(node + slot) {
                continue;
            }
            if !self.unify_at(node + slot, value, depth) {
                return self.fail_below(node, slot - 1);
            }
            // In a cycle, the node can be forwarded while its own arcs are being unified.
            node = self.follow(node).0;
        }
        true
    }

    #[inline]
    fn fail(&mut self, a: Type, b: Type) -> bool {
        if let Some(clash) = &mut self.clash {
            clash.types = (a, b);
            clash.path.clear();
        }
        false
    }

    #[inline]
    fn fail_below(&mut self, node: u32, slot: u32) -> bool {
        if self.clash.is_some() {
            self.record_feature(node, slot);
        }
        false
    }

    #[cold]
    fn record_feature(&mut self, node: u32, slot: u32) {
        let ty = self.word_type(self.follow(node).1);
        let feature = self.types.features(ty).get(slot as usize).copied();
        if let Some(clash) = &mut self.clash {
            clash.path.extend(feature);
        }
    }

    /// Starts a walk that keeps notes in `visits` for addresses below `size`.
    pub(super) fn next_generation(&mut self, size: usize) {
        if self.generation >= u32::MAX - 2 {
            self.visits.clear();
            self.generation = 0;
        }
        self.generation += 2;
        if self.visits.len() < size {
            self.visits.resize(size, (0, 0));
        }
    }
}
