//! Programs that unify a rule's daughter with an edge.
//!
//! Most of a daughter only repeats its types' constraints, which a well-formed edge already meets.
//! A matcher visits just the rest. It leaves the daughter's own nodes unmerged, which is sound as
//! nothing else in the rule points to them.

use crate::graph::word::*;
use crate::graph::{Type, Unifier};

crate::wire! {
    /// One step of a matcher. `level` names the edge's node whose `slot` is meant; the nodes
    /// entered are numbered by depth from 1, and level 0 has the edge's root in slot 0.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub enum Instruction {
        /// Unifies a word of the rule's graph into the cell.
        Unify {
            /// The node.
            level: u32,
            /// Its cell.
            slot: u32,
            /// The rule's word.
            word: u32,
        } = 0,
        /// Goes on inside the cell's node if that has the type; otherwise acts as `Unify` and
        /// skips what is inside.
        Enter {
            /// The node.
            level: u32,
            /// Its cell.
            slot: u32,
            /// The rule's word.
            word: u32,
            /// That word's type.
            ty: Type,
            /// How many of the following instructions lie inside.
            inside: u32,
        } = 1,
    }
}

impl Instruction {
    /// The deepest level that a matcher uses.
    pub const MAX_LEVEL: u32 = 15;
}

impl Unifier<'_> {
    /// Runs a matcher of the template that was loaded first, on the edge whose root cell is `edge`.
    pub(crate) fn run_matcher(&mut self, program: &[Instruction], edge: u32) -> bool {
        const LEVELS: u32 = Instruction::MAX_LEVEL + 1;
        let mut nodes = [0; LEVELS as usize];
        let mut rest = program;
        while let Some((&instruction, after)) = rest.split_first() {
            rest = after;
            let (Instruction::Unify { level, slot, word }
            | Instruction::Enter { level, slot, word, .. }) = instruction;
            let cell = if level == 0 {
                edge
            } else {
                self.cell_of(nodes[(level % LEVELS) as usize], slot)
            };
            if let Instruction::Enter { ty, inside, .. } = instruction {
                if let Some(node) = self.enter(cell, ty) {
                    nodes[((level + 1) % LEVELS) as usize] = node;
                    continue;
                }
                rest = rest.get(inside as usize..).unwrap_or_default();
            }
            if !self.unify_cell(cell, word) {
                return false;
            }
        }
        true
    }

    /// [`unify_cell`](Self::unify_cell) for a leaf, which generated code knows.
    #[inline(always)]
    pub fn restrict_cell(&mut self, cell: u32, ty: Type) -> bool {
        self.get(cell) == ty || self.merge_cell(cell, ty)
    }

    /// [`unify_cell`](Self::unify_cell) out of line, which keeps generated code small.
    #[inline(never)]
    pub fn merge_cell(&mut self, cell: u32, word: u32) -> bool {
        self.unify_cell(cell, word)
    }

    /// A cell of a node that was entered, and that a reentrancy may have forwarded since.
    #[inline(always)]
    pub fn cell_of(&self, node: u32, slot: u32) -> u32 {
        self.follow(node).0 + 1 + slot
    }

    /// The node in a cell, if it is spelled out or shared, and of type `ty` or below.
    #[inline(always)]
    pub fn enter(&mut self, cell: u32, ty: Type) -> Option<u32> {
        let held = self.get(cell);
        let (place, word) = if is_pointer(held) { self.follow(held) } else { (cell, held) };
        if is_node(word) {
            self.types.subsumes(ty, header_type(word)).then_some(place)
        } else if is_shared(word) && self.types.subsumes(ty, header_type(self.trees.header(word))) {
            self.spell_out(place, if is_pointer(held) { REENTRANT } else { 0 })
        } else {
            None
        }
    }
}
