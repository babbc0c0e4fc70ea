//! The order in which a word's entries are looked up.
//!
//! When a lexical-filtering rule fits several entries, their order decides which survives. ACE keeps
//! its lexicon sorted by first word and name. It takes the entry on which a bisection lands, then
//! the word's later entries, then its earlier ones backwards. So the order depends on the size of
//! the whole lexicon, and only the same bisection gives the same readings.

use crate::grammar::checked::CheckedEntry;

/// For each entry, its place among those with the same first word.
pub(super) fn ranks(entries: &[CheckedEntry]) -> Vec<u32> {
    let listed = entries
        .iter()
        .zip(0..)
        .filter_map(|(entry, number)| Some((entry.words.first()?, &entry.name, number)));
    let mut sorted: Vec<(_, _, usize)> = listed.collect();
    sorted.sort_unstable();
    let mut ranks = vec![0; entries.len()];
    let mut start = 0;
    for run in sorted.chunk_by(|a, b| a.0 == b.0) {
        let end = start + run.len();
        let first = landing(start..end, sorted.len());
        for (rank, place) in (0..).zip((first..end).chain((start..first).rev())) {
            ranks[sorted[place].2] = rank;
        }
        start = end;
    }
    ranks
}

/// The first place within `run` that a bisection of `0..length` tries.
fn landing(run: std::ops::Range<usize>, length: usize) -> usize {
    let mut open = 0..length;
    loop {
        match open.start.midpoint(open.end - 1) {
            middle if middle < run.start => open.start = middle + 1,
            middle if middle >= run.end => open.end = middle,
            middle => return middle,
        }
    }
}
