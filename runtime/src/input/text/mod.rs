//! From a line of text to tokens: by [`Repp`] and then perhaps the [`Tagger`], or from [`yy`].

#[cfg(test)]
mod fuzz;
mod normalize;
pub(crate) mod pattern;
pub(crate) mod repp;
mod tagger;
pub mod yy;

use std::fmt;

pub use normalize::nfc;
pub(crate) use pattern::Summary;
pub use pattern::{Captures, Pattern};
pub use repp::{Repp, ReppError};
pub use tagger::Tagger;

/// The longest line of input, in bytes.
pub const MAX_INPUT_BYTES: usize = 1 << 17;

/// An edge of the input lattice.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Token {
    /// The text to look up.
    pub form: String,
    /// The first character in the input as given; negative if unknown.
    pub from: i32,
    /// One past the last character. Text that REPP made up can have `to <= from`, as in ACE.
    pub to: i32,
    /// The vertex on the left.
    pub start: u32,
    /// The vertex on the right.
    pub end: u32,
    /// The token's number: from 1 in REPP's output, as written in YY input.
    pub id: u32,
    /// Part-of-speech tags, each with its probability as `+PRBS` spells it.
    pub tags: Vec<(String, String)>,
    /// The spelling rules that YY input names for it, the innermost first.
    pub rules: Vec<String>,
}

/// Why a line gave no tokens.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TextError {
    /// The line reached a limit.
    Limit {
        /// What is counted.
        name: &'static str,
        /// The most allowed.
        limit: usize,
    },
    /// A regex could not be run to its end.
    Regex {
        /// The regex as written.
        source: String,
        /// What stopped it.
        cause: String,
    },
    /// The line is not a YY lattice.
    Yy {
        /// The character where the fault is, from 1.
        column: usize,
        /// What is wrong there.
        cause: String,
    },
}

impl fmt::Display for TextError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Limit { name, limit } => write!(f, "reached the limit of {limit} {name}"),
            Self::Regex { source, cause } => write!(f, "regex `{source}`: {cause}"),
            Self::Yy { column, cause } => write!(f, "YY input, column {column}: {cause}"),
        }
    }
}

impl std::error::Error for TextError {}

fn check_limit(count: usize, limit: usize, name: &'static str) -> Result<(), TextError> {
    if count > limit { Err(TextError::Limit { name, limit }) } else { Ok(()) }
}

fn check_length(line: &str) -> Result<(), TextError> {
    check_limit(line.len(), MAX_INPUT_BYTES, "bytes in a line")
}
