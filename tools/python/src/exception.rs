//! Rust's errors and panics, as the exceptions of _errors.py.

use std::panic::{AssertUnwindSafe, catch_unwind};

use grammarc_front::Report;
use grammarc_jobs::Failure;
use grammarc_runtime::{GenerateError, Limit, MrsError, ParseError, TransferError};
use pyo3::import_exception;
use pyo3::prelude::*;

import_exception!(grammarc._errors, GrammarError);
import_exception!(grammarc._errors, InputError);
import_exception!(grammarc._errors, InternalError);
import_exception!(grammarc._errors, LimitError);
import_exception!(grammarc._errors, OptionError);
import_exception!(grammarc._errors, TimeLimitError);
import_exception!(grammarc._errors, UnknownWordsError);

/// An exception that has yet to be made, and so needs no GIL.
#[derive(Clone)]
pub enum Exception {
    /// A message, and any diagnostics as lines of JSON.
    Grammar(String, String),
    Input(String),
    Internal(String),
    Limit(String),
    Option(String),
    TimeLimit(String),
    UnknownWords(String, Vec<String>),
}

impl Exception {
    /// A fault of the grammar that has no place in its source.
    pub fn grammar(message: impl ToString) -> Self {
        Self::Grammar(message.to_string(), String::new())
    }
}

/// Runs some work, and turns its panic into an exception. What it was changing must not be used again.
pub fn guarded<T>(work: impl FnOnce() -> Result<T, Exception>) -> Result<T, Exception> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let cause = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic");
        Err(Exception::Internal(format!("this is a bug in grammarc: {cause}")))
    })
}

/// For the test of [`guarded`], since no input is known to cause a panic.
#[pyfunction]
pub fn provoke_panic() -> Result<(), Exception> {
    guarded(|| panic!("provoked"))
}

impl From<Exception> for PyErr {
    fn from(exception: Exception) -> Self {
        match exception {
            Exception::Grammar(message, json) => GrammarError::new_err((message, json)),
            Exception::Input(message) => InputError::new_err(message),
            Exception::Internal(message) => InternalError::new_err(message),
            Exception::Limit(message) => LimitError::new_err(message),
            Exception::Option(message) => OptionError::new_err(message),
            Exception::TimeLimit(message) => TimeLimitError::new_err(message),
            Exception::UnknownWords(message, words) => UnknownWordsError::new_err((message, words)),
        }
    }
}

impl From<Report> for Exception {
    fn from(report: Report) -> Self {
        let report = grammarc_front::report::grave(&report);
        Self::Grammar(report.to_string().trim_end().to_owned(), report.json())
    }
}

impl From<&ParseError> for Exception {
    fn from(error: &ParseError) -> Self {
        let message = error.to_string();
        match error {
            ParseError::UnknownWords(words) => {
                Self::UnknownWords(message, words.iter().map(|word| word.form.clone()).collect())
            }
            ParseError::Limit(Limit::Time) => Self::TimeLimit(message),
            ParseError::Limit(_) => Self::Limit(message),
            ParseError::Input(_) => Self::Input(message),
            ParseError::UnknownRoot(_) => Self::Option(message),
            _ => Self::grammar(message),
        }
    }
}

impl From<&GenerateError> for Exception {
    fn from(error: &GenerateError) -> Self {
        match error {
            GenerateError::Stopped(error) => error.into(),
            GenerateError::CutLoop(_) => Self::Limit(error.to_string()),
            GenerateError::Unsupported(_) => Self::grammar(error),
            _ => Self::Input(error.to_string()),
        }
    }
}

impl From<&TransferError> for Exception {
    fn from(error: &TransferError) -> Self {
        let message = error.to_string();
        match error {
            TransferError::Input(_) => Self::Input(message),
            TransferError::Limit(_, Limit::Time) => Self::TimeLimit(message),
            TransferError::Limit(..) => Self::Limit(message),
            TransferError::UnknownRule(_) => Self::Option(message),
            _ => Self::grammar(message),
        }
    }
}

impl From<Failure> for Exception {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Grammar(message) => Self::grammar(message),
            Failure::Option(message) => Self::Option(message),
            Failure::Input(message) => Self::Input(message),
            Failure::Parse(error) => Self::from(&error),
            Failure::Generate(error) => Self::from(&error),
            Failure::Transfer(error) => Self::from(&error),
        }
    }
}

impl From<MrsError> for Exception {
    fn from(error: MrsError) -> Self {
        Self::Input(error.to_string())
    }
}
