//! REPP and regexes, which the `tokens` section holds.
//!
//! They need no check. REPP bounds its own calls and steps, and a regex that does not compile is an
//! error of the sentence that needs it.

use crate::base::container::{Wire, WireReader, layout};
use crate::input::text::pattern::guard::{Chars, Guard};
use crate::input::text::pattern::{Pattern, Stored};
use crate::input::text::repp::{ReplacementPiece, Repp, ReppRule};

layout! {
    struct Guard { all_of, one_of_each, substring, first, alphabet, min, max }
    struct Stored { guard, source, whole, groups, looks_back, narrow_spelling }
    struct Repp { blocks, separator }
}

layout! {
    enum ReppRule {
        Rewrite { pattern, replacement } = 0,
        Mask { pattern } = 1,
        Call { block } = 2,
        Iterate { block } = 3,
    }
    enum ReplacementPiece { Literal { c } = 0, Group { number } = 1 }
}

impl Wire for Pattern {
    fn put(&self, out: &mut Vec<u32>) {
        self.stored.put(out);
    }

    fn take(from: &mut WireReader<'_>) -> Option<Self> {
        Some(Self { stored: Stored::take(from)?, engines: Default::default() })
    }
}

impl Wire for Chars {
    fn put(&self, out: &mut Vec<u32>) {
        (self.0 as u64, (self.0 >> 64) as u64).put(out);
    }

    fn take(from: &mut WireReader<'_>) -> Option<Self> {
        let (low, high) = <(u64, u64)>::take(from)?;
        Some(Self(u128::from(high) << 64 | u128::from(low)))
    }
}
