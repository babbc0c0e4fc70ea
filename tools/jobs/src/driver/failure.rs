//! What can go wrong in any job.

use std::fmt;

use grammarc_runtime::{GenerateError, ParseError, TransferError};

/// Why a job cannot be done, or why an input has no results or not all of them. A sentence that is
/// merely ungrammatical has no failure.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    /// The grammar is not for this kind of job.
    Grammar(String),
    /// An option has a value that the grammar cannot take.
    Option(String),
    /// The input is no text, or no MRS.
    Input(String),
    /// The parser's own error.
    Parse(ParseError),
    /// The generator's.
    Generate(GenerateError),
    /// The transferer's.
    Transfer(TransferError),
}

impl Failure {
    /// What stopped the chart, in parsing or in generation.
    pub fn parse_error(&self) -> Option<&ParseError> {
        match self {
            Self::Parse(error) | Self::Generate(GenerateError::Stopped(error)) => Some(error),
            _ => None,
        }
    }

    /// Whether [`Worker::diagnose`](crate::Worker::diagnose) may find a deeper cause.
    pub fn is_shallow(&self) -> bool {
        matches!(self, Self::Generate(error) if error.may_lack_triggers())
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Grammar(why) | Self::Option(why) | Self::Input(why) => f.write_str(why),
            Self::Parse(error) => error.fmt(f),
            Self::Generate(error) => error.fmt(f),
            Self::Transfer(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for Failure {}
