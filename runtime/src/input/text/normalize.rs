//! Unicode normalisation, so that composed and decomposed accents spell the same word.

use std::borrow::Cow;
use std::iter::once;
use std::ops::Range;

use unicode_normalization::char::canonical_combining_class;
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc, is_nfc_quick};

/// The text in Normalization Form C.
pub fn nfc(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || is_nfc(text) {
        text.into()
    } else {
        text.nfc().collect::<String>().into()
    }
}

/// For each character of `nfc(text)`, the characters of `text` that it comes from.
pub(super) fn sources(text: &str) -> Vec<Range<i32>> {
    // Nothing composes or reorders across the left edge of such a character.
    let stable = |c: char| {
        let first = once(c).nfd().next().unwrap_or(c);
        canonical_combining_class(first) == 0 && is_nfc_quick(once(first)) == IsNormalized::Yes
    };
    let chars: Vec<char> = text.chars().collect();
    let mut sources = Vec::with_capacity(chars.len());
    let mut from = 0;
    for cluster in chars.chunk_by(|_, &next| !stable(next)) {
        let to = from + cluster.len() as i32;
        let count = cluster.iter().copied().nfc().count();
        if count == cluster.len() {
            sources.extend((from..to).map(|at| at..at + 1));
        } else {
            sources.extend((0..count).map(|_| from..to));
        }
        from = to;
    }
    sources
}
