//! REPP and regexes, which the `tokens` section holds.
//!
//! They need no check. REPP bounds its own calls and steps, and a regex that does not compile is an
//! error of the sentence that needs it.

use crate::base::container::{Reader, Wire, layout};
use crate::input::text::pattern::guard::{Chars, Guard};
use crate::input::text::pattern::{Pattern, Stored};
use crate::input::text::repp::{Piece, Repp, Rule};

layout! {
    struct Guard { all_of, one_of_each, substring, first, alphabet, min, max }
    struct Stored { guard, source, whole, groups, looks_back, narrow_spelling }
    struct Repp { blocks, separator }
}

layout! {
    enum Rule {
        Rewrite { pattern, replacement } = 0,
        Mask { pattern } = 1,
        Call { block } = 2,
        Iterate { block } = 3,
    }
    enum Piece { Literal { c } = 0, Group { number } = 1 }
}

impl Wire for Pattern {
    fn put(&self, out: &mut Vec<u32>) {
        self.stored.put(out);
    }

    fn take(from: &mut Reader<'_>) -> Option<Self> {
        Some(Self { stored: Stored::take(from)?, engines: Default::default() })
    }
}

impl Wire for Chars {
    fn put(&self, out: &mut Vec<u32>) {
        (self.0 as u64, (self.0 >> 64) as u64).put(out);
    }

    fn take(from: &mut Reader<'_>) -> Option<Self> {
        let (low, high) = <(u64, u64)>::take(from)?;
        Some(Self(u128::from(high) << 64 | u128::from(low)))
    }
}
