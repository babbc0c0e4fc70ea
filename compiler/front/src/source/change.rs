//! How two versions of a text differ.

use std::ops::Range;

/// So many bytes are compared at once, which makes a large lexicon cheap.
const CHUNK: usize = 256;

/// The one stretch of a text that holds all its differences from an earlier version.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextChange {
    /// The bytes of the earlier version that have gone.
    pub old: Range<u32>,
    /// The bytes of the later version that stand in their place.
    pub new: Range<u32>,
}

impl TextChange {
    /// The shortest such stretch, in whole characters, unless the texts are equal.
    pub fn between(old: &str, new: &str) -> Option<Self> {
        if old == new {
            return None;
        }
        let start = common_start(old.as_bytes(), new.as_bytes());
        let start = (0..=start).rfind(|&at| old.is_char_boundary(at))?;
        let kept = common_end(&old.as_bytes()[start..], &new.as_bytes()[start..]);
        let kept = (0..=kept).rfind(|&kept| old.is_char_boundary(old.len() - kept))?;
        let changed = |text: &str| start as u32..(text.len() - kept) as u32;
        Some(Self { old: changed(old), new: changed(new) })
    }

    /// Where a piece of the earlier version is now, unless the change touches it.
    pub fn moved(&self, piece: Range<u32>) -> Option<Range<u32>> {
        let shift = |offset| offset - self.old.end + self.new.end;
        if piece.end < self.old.start {
            Some(piece)
        } else {
            (piece.start > self.old.end).then(|| shift(piece.start)..shift(piece.end))
        }
    }
}

fn common_start(one: &[u8], other: &[u8]) -> usize {
    let chunks = one.chunks_exact(CHUNK).zip(other.chunks_exact(CHUNK));
    let done = CHUNK * chunks.take_while(|(a, b)| a == b).count();
    done + one[done..].iter().zip(&other[done..]).take_while(|(a, b)| a == b).count()
}

fn common_end(one: &[u8], other: &[u8]) -> usize {
    let chunks = one.rchunks_exact(CHUNK).zip(other.rchunks_exact(CHUNK));
    let done = CHUNK * chunks.take_while(|(a, b)| a == b).count();
    let bytes = one[..one.len() - done].iter().rev().zip(other[..other.len() - done].iter().rev());
    done + bytes.take_while(|(a, b)| a == b).count()
}
