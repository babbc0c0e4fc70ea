//! What became of an input, in ACE's words, which scripts look for.

use std::time::Instant;

use grammarc_jobs::{Answer, Failure, Input, Verb, note};
use grammarc_runtime::{GenerateError, Limit, ParseError, Stats, UnknownWord};

/// How the work on one input ended.
pub struct Ending {
    /// The number of results.
    pub total: u128,
    /// How many trees the forest packs, if only the best readings were wanted.
    packed_trees: Option<u128>,
    pub error: Option<Failure>,
    warning: Option<Failure>,
    is_generation: bool,
    pub started: Instant,
    pub effort: Effort,
}

/// The counters of one input.
#[derive(Default)]
pub struct Effort {
    pub edges: u64,
    pub packings: u64,
    pub replays: u64,
    pub unifications: u64,
    /// The graphs copied, and the chart.
    pub bytes: u64,
}

impl Effort {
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

impl Ending {
    /// Of an answer whose results have all been taken. The effort is still to be filled in.
    pub fn of(answer: &Answer<'_, '_>, started: Instant) -> Self {
        Self {
            total: answer.total(),
            packed_trees: answer.packed_trees(),
            error: answer.error(),
            warning: answer.warning(),
            is_generation: answer.verb() == Verb::Generate,
            started,
            effort: Effort::default(),
        }
    }

    /// What went wrong, in ACE's words if it has any.
    pub fn ace_error(&self) -> Option<String> {
        let error = self.error.as_ref()?;
        let words = match error.parse_error() {
            Some(ParseError::UnknownWords(_)) => "post-reduction lexical gap",
            Some(ParseError::Limit(Limit::Words)) => "too many words",
            Some(ParseError::Limit(Limit::Time)) => "timeout",
            Some(ParseError::Limit(Limit::ChartMemory)) => "ran out of RAM while building forest",
            Some(ParseError::Limit(Limit::UnpackMemory)) => "ran out of RAM while unpacking",
            None if self.is_generation => match error {
                Failure::Input(_) | Failure::Generate(GenerateError::Input(_)) => {
                    "illformed input MRS"
                }
                _ if self.uncovered_predicate().is_some() => "input EP not in index",
                // An MRS that is merely no sentence has no error.
                _ => return None,
            },
            _ => return Some(error.to_string()),
        };
        Some(words.to_owned())
    }

    fn uncovered_predicate(&self) -> Option<&str> {
        match &self.error {
            Some(Failure::Generate(
                GenerateError::UnknownPredicate { predicate, .. }
                | GenerateError::NoEntry { predicate, .. },
            )) => Some(predicate),
            _ => None,
        }
    }

    /// Writes the notes on an MRS. The counters are left out if they are in the answer.
    pub fn note_generation(&self, with_counters: bool) {
        if let Some(warning) = &self.warning {
            note(format_args!("WARNING: {warning}"));
        }
        if let Some(error) = &self.error {
            note(format_args!("NOTE: {error}"));
        }
        if let Some(predicate) = self.uncovered_predicate() {
            note(format_args!("WARNING: EP '{predicate}' is not covered"));
        }
        if with_counters {
            let Effort { edges, packings, .. } = self.effort;
            note(format_args!(
                "NOTE: {edges} passive, 0 active edges in final generation chart; built {} \
                 passives total. [{} results]",
                edges + packings,
                self.total,
            ));
        }
    }

    /// The same for a sentence.
    pub fn note_parse(&self, input: &Input, max_words: usize, with_counters: bool) {
        if let Some(error) = &self.error {
            note(format_args!("NOTE: {error}"));
        }
        match self.error.as_ref().and_then(Failure::parse_error) {
            Some(ParseError::UnknownWords(words)) => {
                if let Some(UnknownWord { position, form, .. }) = words.first() {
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
        } else if self.error.is_some() && self.effort.edges == 0 {
            note(format_args!("NOTE: ignoring `{}'", input.text));
        } else if with_counters {
            self.note_counters();
        }
    }

    fn note_counters(&self) {
        let Effort { edges, packings, replays, bytes, .. } = self.effort;
        // Active edges are matched again instead of stored, so there are none to count.
        note(format_args!(
            "NOTE: {} readings, added {} / {edges} edges to chart ({replays} fully instantiated, \
             0 actives used, {edges} passives used)\tRAM: {}k",
            self.total,
            edges + packings,
            bytes / 1024,
        ));
        if let Some(trees) = self.packed_trees {
            note(format_args!("NOTE: the forest packs {trees} trees"));
        }
    }
}
