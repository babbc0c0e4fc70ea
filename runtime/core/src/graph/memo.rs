//! What has been worked out from immediates.
//!
//! An immediate stands for a private copy of a structure, so nothing else can see what happens to
//! it. Whatever is computed from immediates alone thus depends only on their words, and if the
//! result is an immediate too, one look-up can stand in for all the unifying and copying.

use crate::flat::SCATTER;
use crate::id::ProgramId;
use crate::word::{MARK, Word};

const BITS: u32 = 14;

/// An operation, and its operands padded with blanks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Question([u32; 4]);

impl Question {
    /// What two immediates unify to.
    #[inline(always)]
    pub fn meet(a: Word, b: Word) -> Self {
        Self([1, a.0, b.0, 0])
    }

    /// What the restrictor leaves of a tree.
    #[inline(always)]
    pub fn restrict(tree: Word) -> Self {
        Self([2, tree.0, 0, 0])
    }

    /// What a fold makes of its inputs.
    #[inline(always)]
    pub fn fold(fold: ProgramId, [a, b, c]: [Word; 3]) -> Self {
        Self([3 + fold.0, a.0, b.0, c.0])
    }

    #[inline(always)]
    fn line(self) -> usize {
        let [operation, a, b, c] = self.0.map(u64::from);
        let mixed = (operation << 32 | a).wrapping_mul(SCATTER) ^ (b << 32 | c);
        (mixed.wrapping_mul(SCATTER) >> (64 - BITS)) as usize
    }
}

/// An immediate, or why there is none.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Outcome(pub Word);

impl Outcome {
    /// The operands clash.
    pub const FAILS: Self = Self(Word(MARK));
    /// The result has a reentrancy, and must be built each time.
    pub const NO_TREE: Self = Self(Word(MARK + 1));

    /// The result, if it is an immediate.
    #[inline(always)]
    pub fn immediate(self) -> Option<Word> {
        (self.0.0 < MARK).then_some(self.0)
    }
}

/// A direct-mapped cache. No operation has the number 0, so a line of zeros is empty.
pub(crate) struct Memo(Box<[[u32; 5]; 1 << BITS]>);

impl Default for Memo {
    fn default() -> Self {
        Self(bytemuck::zeroed_box())
    }
}

impl Memo {
    #[inline(always)]
    pub fn get(&self, question: Question) -> Option<Outcome> {
        let [asked @ .., answer] = self.0[question.line()];
        (asked == question.0).then_some(Outcome(Word(answer)))
    }

    pub fn set(&mut self, question: Question, outcome: Outcome) {
        let [operation, a, b, c] = question.0;
        self.0[question.line()] = [operation, a, b, c, outcome.0.0];
    }
}
