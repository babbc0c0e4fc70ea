//! What became of a sentence, in ACE's words, which scripts look for.

use grammarc_jobs::{Input, note};
use grammarc_runtime::{Limit, ParseError, Stats};

/// The end of one parse.
pub struct Outcome {
    pub readings: u128,
    /// How many trees the forest packs, if only the best readings were wanted.
    pub packed_trees: Option<u128>,
    pub error: Option<ParseError>,
    /// The error, or the fault of the input, in our own words.
    pub cause: Option<String>,
    pub work: Work,
}

/// The counters of one parse.
pub struct Work {
    pub edges: u64,
    pub packings: u64,
    pub replays: u64,
    pub unifications: u64,
    /// The graphs copied, and the chart.
    pub bytes: u64,
}

impl Work {
    pub fn between(Stats(before): &Stats, Stats(after): &Stats, chart_bytes: usize) -> Self {
        Self {
            edges: after.edges - before.edges,
            packings: after.packings - before.packings,
            replays: after.replays - before.replays,
            unifications: after.unifications - before.unifications,
            bytes: 4 * (after.words_copied - before.words_copied) + chart_bytes as u64,
        }
    }
}

impl Outcome {
    /// What went wrong, in ACE's words if it has any.
    pub fn ace_error(&self) -> Option<&str> {
        match self.error {
            Some(ParseError::UnknownWords(_)) => Some("post-reduction lexical gap"),
            Some(ParseError::Limit(Limit::Words)) => Some("too many words"),
            Some(ParseError::Limit(Limit::Time)) => Some("timeout"),
            Some(ParseError::Limit(Limit::ChartMemory)) => {
                Some("ran out of RAM while building forest")
            }
            Some(ParseError::Limit(Limit::UnpackMemory)) => Some("ran out of RAM while unpacking"),
            _ => self.cause.as_deref(),
        }
    }

    /// Writes the notes on standard error. The counters are left out if they are in the answer.
    pub fn note(&self, input: &Input, max_words: usize, with_counters: bool) {
        if let Some(cause) = &self.cause {
            note(format_args!("NOTE: {cause}"));
        }
        match &self.error {
            Some(ParseError::UnknownWords(words)) => {
                if let Some(word) = words.first() {
                    let (position, form) = (word.position, &word.form);
                    note(format_args!("NOTE: lexemes do not span position {position} `{form}'!"));
                }
                note(format_args!("NOTE: post reduction gap"));
            }
            Some(ParseError::Limit(Limit::Words)) => {
                note(format_args!("NOTE: giving up, too many words ({}+)", max_words + 1));
            }
            Some(ParseError::Limit(Limit::Time)) => {
                note(format_args!("NOTE: cancelling parsing, taking too long"));
            }
            Some(ParseError::Limit(Limit::ChartMemory)) => {
                note(format_args!("NOTE: terminating search, too much RAM"));
            }
            Some(ParseError::Limit(Limit::UnpackMemory)) => {
                note(format_args!("NOTE: hit RAM limit while unpacking"));
            }
            _ => {}
        }
        if input.text.is_empty() {
            note(format_args!("NOTE: ignore"));
        } else if self.cause.is_some() && self.work.edges == 0 {
            note(format_args!("NOTE: ignoring `{}'", input.text));
        } else if with_counters {
            self.note_counters();
        }
    }

    fn note_counters(&self) {
        let Work { edges, packings, replays, bytes, .. } = self.work;
        // Active edges are matched again instead of stored, so there are none to count.
        note(format_args!(
            "NOTE: {} readings, added {} / {edges} edges to chart ({replays} fully instantiated, \
             0 actives used, {edges} passives used)\tRAM: {}k",
            self.readings,
            edges + packings,
            bytes / 1024,
        ));
        if let Some(trees) = self.packed_trees {
            note(format_args!("NOTE: the forest packs {trees} trees"));
        }
    }
}
