//! Why an MRS has no realisations, or not all of them.

use std::fmt;

use grammarc_core::budget::Halt;

use crate::base::error::ParseError;

/// What stopped generation from one MRS, or from all.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GenerateError {
    /// The grammar cannot generate at all, for the reason given.
    Unsupported(String),
    /// The MRS means nothing to the grammar, for the reason given.
    Input(String),
    /// No entry or rule has a predicate.
    UnknownPredicate {
        /// The predicate.
        predicate: String,
        /// Up to three that the grammar has, and whose names are near.
        nearest: Vec<String>,
    },
    /// Entries have a predicate, and none fits this predication's constant, roles or properties.
    NoEntry {
        /// The predicate.
        predicate: String,
        /// The constant argument, if there is one.
        constant: Option<String>,
    },
    /// The words are there, and make no sentence. The largest phrase lacks these predicates; if it
    /// lacks none, no start symbol accepts it.
    NoTree(Vec<String>),
    /// Some trees cover the MRS, and the final test refused them all. This says why it refused one.
    Refused(String),
    /// The MRS has a realisation with any one of these sets of entries, which no trigger rule
    /// brings in.
    Untriggered(Vec<Vec<String>>),
    /// The named rule could apply without end, and was stopped where it would repeat itself. This
    /// is only a [warning](crate::Generation::warning).
    CutLoop(String),
    /// What also stops a parse: a limit, a loop of rules, or a wrong option.
    Stopped(ParseError),
}

impl GenerateError {
    /// Whether a word without predications might have helped; see
    /// [`Generator::missing_triggers`](crate::Generator::missing_triggers).
    pub fn may_lack_triggers(&self) -> bool {
        matches!(self, Self::NoTree(_) | Self::Refused(_))
    }
}

fn quoted(names: &[String], separator: &str) -> String {
    names.iter().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(separator)
}

impl fmt::Display for GenerateError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unsupported(reason) | Self::Input(reason) => f.write_str(reason),
            Self::UnknownPredicate { predicate, nearest } => {
                write!(f, "no entry or rule has the predicate `{predicate}`")?;
                match nearest[..] {
                    [] => Ok(()),
                    _ => write!(f, "; did you mean {}?", quoted(nearest, " or ")),
                }
            }
            Self::NoEntry { predicate, constant: Some(constant) } => {
                write!(f, "no entry fits `{predicate}` with the constant {constant:?}")
            }
            Self::NoEntry { predicate, constant: None } => {
                write!(f, "no entry for `{predicate}` fits its roles and their properties")
            }
            Self::NoTree(lacking) if lacking.is_empty() => {
                f.write_str("some phrases have all the predications, but none is a sentence")
            }
            Self::NoTree(lacking) => {
                let lacking = quoted(lacking, " and ");
                write!(f, "no phrase has all the predications; the largest lacks {lacking}")
            }
            Self::Refused(reason) => write!(f, "no sentence has just this meaning: {reason}"),
            Self::Untriggered(choices) => {
                let choices: Vec<_> = choices.iter().map(|one| quoted(one, " and ")).collect();
                write!(f, "a trigger rule is needed for {}", choices.join(", or for "))
            }
            Self::CutLoop(rule) => write!(
                f,
                "the rule `{rule}` is loopy: it could apply without end, and was cut where it \
                 repeats itself"
            ),
            Self::Stopped(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for GenerateError {}

impl From<ParseError> for GenerateError {
    fn from(error: ParseError) -> Self {
        Self::Stopped(error)
    }
}

impl From<Halt> for GenerateError {
    fn from(halt: Halt) -> Self {
        Self::Stopped(halt.into())
    }
}
