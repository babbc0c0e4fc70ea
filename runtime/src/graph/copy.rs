//! Copying a result out of the side table, and the check for cycles.

use super::word::*;
use super::{Fault, MAX_DEPTH, Node, Unifier};

/// Replaces the header or box of what has been copied; the low bits say where to.
const COPIED: u32 = 3 << 29;
/// With [`COPIED`]: the node's arcs are still being copied.
const UNFINISHED: u32 = 1 << 28;
/// With [`COPIED`]: a box met once so far, whose content went straight into the cell named.
const INLINED: u32 = 1 << 27;
/// Never a cell's content: the copy has failed.
const FAILED: u32 = COPIED;

/// How to copy.
#[derive(Clone, Copy, Debug)]
pub struct Copying<'a> {
    /// Trees go to the pool and are pointed to. Otherwise every node is copied.
    pub share: bool,
    /// A leaf may stand for its type's constraint. Otherwise the constraint is spelled out.
    pub lazy: bool,
    /// A cycle is copied. Otherwise it is a failure.
    pub cycles: bool,
    /// For each type, a bit for each of its first 32 slots that is to be dropped. May be empty.
    pub restrictor: &'a [u32],
    /// Look inside shared trees for slots to drop.
    pub deep: bool,
    /// Coreferences to [atoms](super::Types::is_atom) are dropped. No unification can tell.
    pub plain_atoms: bool,
}

impl Default for Copying<'_> {
    fn default() -> Self {
        Self {
            share: true,
            lazy: true,
            cycles: false,
            restrictor: &[],
            deep: false,
            plain_atoms: false,
        }
    }
}

struct Copier<'a, 'g> {
    unifier: &'a mut Unifier<'g>,
    how: Copying<'a>,
    out: &'a mut Vec<u32>,
    /// Where the new graph starts in `out`.
    start: usize,
}

impl Unifier<'_> {
    /// Appends to `out` the graph with these roots. Fails, appending nothing, on a cycle.
    ///
    /// The side table is left full of copy marks: only [`acyclic`](Self::acyclic) may follow.
    pub fn copy_to(&mut self, roots: &[Node], how: Copying<'_>, out: &mut Vec<u32>) -> bool {
        let start = out.len();
        out.resize(start + roots.len(), TOP);
        if roots.len() > 1 {
            // One root may lie inside another.
            roots.iter().for_each(|&root| _ = self.pin(root));
        }
        let thorough = how.deep || !how.share || !how.lazy;
        let mut copier = Copier { unifier: self, how, out, start };
        for (cell, root) in (start..).zip(roots) {
            let word = if thorough {
                copier.copy::<true>(root.0, cell, 0)
            } else {
                copier.copy::<false>(root.0, cell, 0)
            };
            if word == FAILED {
                out.truncate(start);
                return false;
            }
            copier.out[cell] = word;
        }
        true
    }

    /// The graph with these roots, or `None` if it is cyclic. See [`copy_to`](Self::copy_to).
    pub fn copy(&mut self, roots: &[Node]) -> Option<Vec<u32>> {
        let mut graph = Vec::new();
        self.copy_to(roots, Copying::default(), &mut graph).then_some(graph)
    }

    /// Like [`copy_to`](Self::copy_to), but equal structures come out as equal words, with all
    /// their trees shared. Clears the side table.
    pub fn canonical(&mut self, roots: &[Node], how: Copying<'_>) -> Option<Vec<u32>> {
        // Only the first copy finds out which nodes are really reentrant.
        let (mut first, mut second) = (Vec::new(), Vec::new());
        self.copy_to(roots, how, &mut first).then_some(())?;
        self.clear();
        let root = self.load(&first)?;
        let roots: Vec<_> = (0..roots.len()).map(|index| root.root(index)).collect();
        let done = self.copy_to(&roots, Copying { deep: false, ..how }, &mut second);
        self.clear();
        done.then_some(second)
    }

    /// Whether no cycle can be reached from the roots. What was just copied is not walked again.
    pub fn acyclic(&mut self, roots: &[Node]) -> bool {
        self.next_generation(self.top as usize);
        roots.iter().all(|root| self.acyclic_from(root.0, 0))
    }

    fn acyclic_from(&mut self, pointer: u32, depth: u32) -> bool {
        let (node, word) = self.follow(pointer);
        if !is_node(word) {
            return true;
        }
        let (entered, left) = (self.generation, self.generation + 1);
        let visit = &mut self.visits[address(node)].0;
        if *visit >= entered {
            return *visit == left;
        }
        *visit = entered;
        if depth >= MAX_DEPTH {
            return self.give_up(Fault::TooLarge);
        }
        for slot in 1..=header_slots(word) {
            let value = self.get(node + slot);
            if is_pointer(value) && !self.acyclic_from(value, depth + 1) {
                return false;
            }
        }
        self.visits[address(node)].0 = left;
        true
    }
}

impl Copier<'_, '_> {
    /// The word for `cell` of the output. `THOROUGH` copies also look inside immediates.
    #[inline(always)]
    fn copy<const THOROUGH: bool>(&mut self, pointer: u32, cell: usize, depth: u32) -> u32 {
        let (mut place, mut word) = self.unifier.follow(pointer);
        if THOROUGH && self.must_spell_out(word) {
            let Some(node) = self.unifier.spell_out(place, REENTRANT) else { return FAILED };
            (place, word) = (node, self.unifier.get(node));
        }
        if is_node(word) {
            self.node::<THOROUGH>(place, word, depth)
        } else if word < COPIED {
            self.unifier.set(place, COPIED | INLINED | (cell - self.start) as u32);
            word
        } else {
            self.again(place, word)
        }
    }

    fn must_spell_out(&self, word: u32) -> bool {
        if is_leaf(word) {
            !self.how.lazy && !self.unifier.types.features(word).is_empty()
        } else {
            is_shared(word) && (self.how.deep || !self.how.share || !self.how.lazy)
        }
    }

    /// A second pointer to something already copied.
    #[inline(always)]
    fn again(&mut self, place: u32, mark: u32) -> u32 {
        let offset = mark & (INLINED - 1);
        let at = self.start + offset as usize;
        if mark & INLINED != 0 {
            let boxed = (self.out.len() - self.start) as u32;
            self.out.push(self.out[at]);
            self.out[at] = POINTER | boxed;
            self.unifier.set(place, COPIED | boxed);
            return POINTER | boxed;
        }
        if mark & UNFINISHED != 0 && !self.how.cycles {
            return FAILED;
        }
        if is_node(self.out[at]) {
            self.out[at] |= REENTRANT;
        }
        POINTER | offset
    }

    fn node<const THOROUGH: bool>(&mut self, place: u32, header: u32, depth: u32) -> u32 {
        if depth >= MAX_DEPTH {
            self.unifier.give_up(Fault::TooLarge);
            return FAILED;
        }
        let (ty, slots) = (header_type(header), header_slots(header));
        let at = self.out.len();
        let offset = (at - self.start) as u32;
        let mut dropped = self.how.restrictor.get(ty as usize).copied().unwrap_or(0);
        while dropped != 0 {
            self.unifier.set(place + 1 + dropped.trailing_zeros(), TOP);
            dropped &= dropped - 1;
        }
        self.out.extend((0..slots + 1).map(|slot| self.unifier.get(place + slot)));
        self.out[at] = header & !REENTRANT;
        self.unifier.set(place, COPIED | UNFINISHED | offset);

        let mut is_tree = self.how.share && header & REENTRANT == 0;
        for slot in 1..slots + 1 {
            let mut value = self.unifier.get(place + slot);
            if THOROUGH && self.must_spell_out(value) {
                let Some(node) = self.unifier.spell_out(place + slot, 0) else { return FAILED };
                value = node;
            }
            if is_pointer(value) {
                let cell = at + slot as usize;
                let content = self.unifier.follow(value).1;
                if self.how.plain_atoms && self.unifier.types.is_atom(content) {
                    self.out[cell] = content;
                    continue;
                }
                let word = self.copy::<THOROUGH>(value, cell, depth + 1);
                if word == FAILED {
                    return FAILED;
                }
                self.out[cell] = word;
                // A box that was inlined may yet be met again, and then this cell must be patched.
                is_tree &= self.unifier.follow(value).1 == COPIED;
            }
        }
        // The root is never at offset 0, so a bare mark can only mean "went to the pool".
        if !is_tree || self.out[at] & REENTRANT != 0 {
            self.unifier.set(place, COPIED | offset);
            return POINTER | offset;
        }
        self.unifier.set(place, COPIED);
        let tree = self.unifier.trees.intern(&self.out[at..]);
        self.out.truncate(at);
        let is_constraint = self.how.lazy && self.unifier.types.constraint(ty) == [tree];
        if is_constraint { ty } else { tree }
    }
}
