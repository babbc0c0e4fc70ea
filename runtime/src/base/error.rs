//! Why a sentence has no readings, or not all of them.

use std::fmt;

use grammarc_core::budget::{Halt, MAX_CHAIN};
use grammarc_core::graph::MAX_DEPTH;

use crate::base::limits::MAX_INPUT;

/// What stopped the parse of one sentence. A sentence that is merely ungrammatical has no error.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ParseError {
    /// No lexical entry covers these words.
    UnknownWords(Vec<UnknownWord>),
    /// The sentence reached a limit.
    Limit(Limit),
    /// The named rule is one of some that feed each other without end.
    Loop(String),
    /// The input could not be made into tokens, for the reason given.
    Input(String),
    /// The grammar calls the named procedure, and the program has not supplied it.
    MissingProcedure(String),
    /// [`Options::roots`](crate::Options::roots) has this name, and the grammar no such instance.
    UnknownRoot(String),
    /// [`Options::pruner`](crate::Options::pruner) was trained for another grammar.
    ForeignPruner,
    /// The named section of the image makes no sense. Some are checked only as they are used.
    MalformedImage(&'static str),
}

/// A token that no lexical entry covers.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnknownWord {
    /// The token.
    pub form: String,
    /// Its position among the tokens, from 0.
    pub position: usize,
}

/// A limit on one sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// [`Limits::time`](crate::Limits::time).
    Time,
    /// [`Limits::chart_megabytes`](crate::Limits::chart_megabytes).
    ChartMemory,
    /// [`Limits::unpack_megabytes`](crate::Limits::unpack_megabytes).
    UnpackMemory,
    /// [`Limits::words`](crate::Limits::words).
    Words,
    /// The input is longer than 64 KiB.
    Bytes,
    /// A feature structure, or a value that a rule computes, grew too deep or too large.
    Structure,
    /// The spelling rules give a word too many possible stems.
    Spellings,
    /// A word may have an analysis with more spelling rules than the grammar's `ortho-max-rules` allows.
    Affixes,
    /// Matching the idiom rules against one MRS took too many steps.
    Idioms,
    /// Matching one rule against one MRS took too many steps.
    Matching,
    /// The MRSs that rules have made outgrew [`Limits::chart_megabytes`](crate::Limits::chart_megabytes).
    Rewriting,
    /// Applying one rule to an MRS, and to all that this makes of it, took too many steps.
    Applications,
    /// In generation, the MRS has so many like predications that their partners were not all tried.
    Pairings,
    /// In listing or sampling sentences, too many suggestions in a row led to none.
    DeadEnds,
    /// In listing sentences, the grammar has too many inflected forms to spell them all.
    WordForms,
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnknownWords(words) => {
                f.write_str(if words.len() == 1 { "unknown word" } else { "unknown words" })?;
                let mut separators = std::iter::once(" ").chain(std::iter::repeat(", "));
                words
                    .iter()
                    .zip(&mut separators)
                    .try_for_each(|(word, separator)| write!(f, "{separator}`{}`", word.form))
            }
            Self::Limit(limit) => limit.fmt(f),
            Self::Loop(rule) => write!(
                f,
                "rules feed each other without end: `{rule}` is in a chain of over {MAX_CHAIN}"
            ),
            Self::Input(reason) => f.write_str(reason),
            Self::MissingProcedure(name) => {
                write!(f, "the grammar calls `{name}`, which only a Rust program can supply")
            }
            Self::UnknownRoot(name) => write!(f, "no start symbol is named `{name}`"),
            Self::ForeignPruner => f.write_str("the pruner was trained for another grammar"),
            Self::MalformedImage(section) => {
                write!(f, "the image's `{section}` section is malformed")
            }
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("reached the limit on ")?;
        match self {
            Self::Time => f.write_str("time"),
            Self::ChartMemory => f.write_str("memory for the chart"),
            Self::UnpackMemory => f.write_str("memory for unpacking"),
            Self::Words => f.write_str("words"),
            Self::Bytes => write!(f, "the length of an input ({MAX_INPUT} bytes)"),
            Self::Structure => write!(f, "the size of a feature structure ({MAX_DEPTH} deep)"),
            Self::Spellings => f.write_str("the spelling analyses of a word"),
            Self::Affixes => f.write_str("the spelling rules on one word (`ortho-max-rules`)"),
            Self::Matching => f.write_str("the steps of matching a rule against an MRS"),
            Self::Rewriting => f.write_str("memory for rewritten MRSs"),
            Self::Applications => f.write_str("the steps of applying a rule to its own results"),
            Self::Pairings => f.write_str("the ways to pair like predications"),
            Self::DeadEnds => f.write_str("dead ends in the search for a sentence"),
            Self::WordForms => f.write_str("the inflected forms of words"),
            Self::Idioms => f.write_str("the steps of matching idioms"),
        }
    }
}

impl std::error::Error for ParseError {}

impl From<Halt> for ParseError {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Time => Self::Limit(Limit::Time),
            Halt::ChartMemory => Self::Limit(Limit::ChartMemory),
            Halt::UnpackMemory => Self::Limit(Limit::UnpackMemory),
            Halt::Structure => Self::Limit(Limit::Structure),
            Halt::Loop(rule) => Self::Loop(rule),
        }
    }
}
