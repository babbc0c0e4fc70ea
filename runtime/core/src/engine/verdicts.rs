//! `repeats`, for subsumption. Equal edges recur from cell to cell, and so do their comparisons.

use super::Engine;
use crate::flat::SCATTER;
use crate::graph::Stored;

const BITS: u32 = 14;

/// A direct-mapped cache. A line has the two graphs' starts, and then the verdict in its lowest bit
/// and the number of its sentence above that.
pub(super) struct Verdicts {
    lines: Box<[[u32; 3]; 1 << BITS]>,
    sentence: u32,
}

impl Verdicts {
    /// The sentence of a line about two graphs that outlast theirs. An empty line has 0.
    const ALWAYS: u32 = 1;

    /// Voids the verdicts on the last sentence's graphs.
    pub fn start(&mut self) {
        self.sentence += 1;
        if self.sentence >> 31 != 0 {
            *self = Self::default();
        }
    }
}

impl Default for Verdicts {
    fn default() -> Self {
        Self { lines: bytemuck::zeroed_box(), sentence: Self::ALWAYS + 1 }
    }
}

impl Engine<'_> {
    /// [`subsumes`](Self::subsumes), for graphs that are never discarded.
    #[inline]
    pub(crate) fn edge_subsumes(&mut self, general: Stored, specific: Stored) -> bool {
        if !self.passes.repeats {
            return self.subsumes(general, specific);
        }
        let sentence = if general.is_kept() && specific.is_kept() {
            Verdicts::ALWAYS
        } else {
            self.verdicts.sentence
        };
        let pair = u64::from(general.start) << 32 | u64::from(specific.start);
        let line = (pair.wrapping_mul(SCATTER) >> (64 - BITS)) as usize;
        let [first, second, verdict] = self.verdicts.lines[line];
        if (first, second, verdict >> 1) == (general.start, specific.start, sentence) {
            return verdict & 1 != 0;
        }
        let subsumes = self.subsumes(general, specific);
        self.verdicts.lines[line] =
            [general.start, specific.start, sentence << 1 | u32::from(subsumes)];
        subsumes
    }
}
