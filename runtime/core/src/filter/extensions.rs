//! Ciortuz's two extensions of the quick check.
//!
//! His *coreference check* compares an edge's values at paths that a daughter makes one. His *type
//! check* looks for a clash that only the constraint of a glb brings in. He runs both for each pair
//! of a daughter and an edge. We run the type check once for an edge, and fold its result into the
//! edge's vector; and a daughter gets a coreference check only where samples show that it pays.

use super::Bit;
use crate::graph::{Node, Unifier};
use crate::id::{Feature, Type};
use crate::word::Word;

/// A type check, for a probe that is not mirrored: an edge whose type is compatible
/// with `ty` sets `bit` all the same if their glb's constraint clashes with it at `suffix`.
#[derive(Clone, Debug)]
pub struct TypeCheck {
    /// The probe's bit.
    pub bit: Bit,
    /// The probe's type.
    pub ty: Type,
    /// The path from this node to where the clash can arise.
    pub suffix: Vec<Feature>,
}

impl Unifier<'_> {
    /// Whether a stored graph has incompatible types at two paths.
    pub fn paths_clash(&self, graph: &[u32], paths: &(Vec<Feature>, Vec<Feature>)) -> bool {
        let both = self.type_in(graph, &paths.0).zip(self.type_in(graph, &paths.1));
        both.is_some_and(|(a, b)| self.types.glb(a, b) == Type::NONE)
    }

    /// Whether unifying a type into a word would bring in a constraint that clashes at `suffix`.
    #[inline]
    pub(super) fn constraint_clashes(&self, word: Word, ty: Type, suffix: &[Feature]) -> bool {
        let own = self.word_type(self.resolve(Node::NOWHERE, word).1);
        let glb = self.types.glb(own, ty);
        if glb == own || glb == Type::NONE {
            return false;
        }
        let both = self.peek(None, word, suffix).zip(self.peek(None, Word::leaf(glb), suffix));
        both.is_some_and(|(found, wanted)| self.types.glb(found, wanted) == Type::NONE)
    }
}
