//! The memory of the side table and of the draft.
//!
//! Nearly every step of unifying reads or writes it, and a check of bounds would be a branch in each.
//! So an address is masked: a wrong one finds a wrong word, but never one outside the memory.

#![allow(unsafe_code)]

use crate::word::{Slot, Word};

/// Room after the last address for the cells of a node there, since a slot is a byte.
const MARGIN: usize = 1 + u8::MAX as usize;

/// Words, of which a power of two have addresses.
pub(super) struct MaskedWords {
    /// There are `mask + 1 + MARGIN` of them.
    words: Box<[Word]>,
    mask: u32,
}

/// Where a node's cells start, masked once for a loop over them.
///
/// It must be used only with the unifier that made it. That one's two memories have one size and
/// never shrink, so it stays within both.
#[derive(Clone, Copy)]
pub(super) struct Cells(usize);

impl MaskedWords {
    /// So many blank words, which cost nothing until they are touched.
    pub fn new(size: u32) -> Self {
        assert!(size.is_power_of_two());
        Self { words: bytemuck::zeroed_slice_box(size as usize + MARGIN), mask: size - 1 }
    }

    /// A copy of the first words in a memory of another size.
    pub fn resized(&self, size: u32, used: u32) -> Self {
        let mut other = Self::new(size);
        let used = used.min(self.size()) as usize;
        other.words[..used].copy_from_slice(&self.words[..used]);
        other
    }

    #[inline(always)]
    pub fn size(&self) -> u32 {
        self.mask + 1
    }

    #[inline(always)]
    pub fn word(&self, address: u32) -> Word {
        // SAFETY: the index is at most `mask`.
        unsafe { *self.words.get_unchecked((address & self.mask) as usize) }
    }

    #[inline(always)]
    pub fn word_mut(&mut self, address: u32) -> &mut Word {
        // SAFETY: the index is at most `mask`.
        unsafe { self.words.get_unchecked_mut((address & self.mask) as usize) }
    }

    #[inline(always)]
    pub fn cells(&self, node: u32) -> Cells {
        Cells((node & self.mask) as usize + 1)
    }

    #[inline(always)]
    pub fn cell(&self, cells: Cells, slot: Slot) -> Word {
        debug_assert!(cells.0 <= self.size() as usize);
        // SAFETY: the index is at most `mask + MARGIN`; see `Cells`.
        unsafe { *self.words.get_unchecked(cells.0 + slot.index()) }
    }

    #[inline(always)]
    pub fn cell_mut(&mut self, cells: Cells, slot: Slot) -> &mut Word {
        debug_assert!(cells.0 <= self.size() as usize);
        // SAFETY: the index is at most `mask + MARGIN`; see `Cells`.
        unsafe { self.words.get_unchecked_mut(cells.0 + slot.index()) }
    }

    /// The words from an address on, of which there are enough for any node.
    #[inline(always)]
    pub fn rest_mut(&mut self, address: u32) -> &mut [Word] {
        let start = (address & self.mask) as usize;
        // SAFETY: at least `1 + MARGIN` words follow an index that is at most `mask`.
        unsafe {
            let rest = self.words.get_unchecked_mut(start..);
            std::hint::assert_unchecked(rest.len() > MARGIN);
            rest
        }
    }

    /// The words that have addresses.
    #[inline(always)]
    pub fn all(&self) -> &[Word] {
        // SAFETY: there are more words than that.
        unsafe { self.words.get_unchecked(..self.size() as usize) }
    }
}
