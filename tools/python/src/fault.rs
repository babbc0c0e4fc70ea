//! Rust's errors and panics, as the exceptions of _errors.py.

use std::panic::{AssertUnwindSafe, catch_unwind};

use grammarc_front::Report;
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
pub enum Fault {
    /// A message, and any diagnostics as lines of JSON.
    Grammar(String, String),
    Input(String),
    Internal(String),
    Limit(String),
    Option(String),
    TimeLimit(String),
    UnknownWords(String, Vec<String>),
}

impl Fault {
    /// A fault of the grammar that has no place in its source.
    pub fn grammar(message: impl ToString) -> Self {
        Self::Grammar(message.to_string(), String::new())
    }
}

/// Runs some work, and turns its panic into a fault. What it was changing must not be used again.
pub fn guarded<T>(work: impl FnOnce() -> Result<T, Fault>) -> Result<T, Fault> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let cause = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic");
        Err(Fault::Internal(format!("this is a bug in grammarc: {cause}")))
    })
}

/// For the test of [`guarded`], since no input is known to cause a panic.
#[pyfunction]
pub fn provoke_panic() -> Result<(), Fault> {
    guarded(|| panic!("provoked"))
}

impl From<Fault> for PyErr {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Grammar(message, json) => GrammarError::new_err((message, json)),
            Fault::Input(message) => InputError::new_err(message),
            Fault::Internal(message) => InternalError::new_err(message),
            Fault::Limit(message) => LimitError::new_err(message),
            Fault::Option(message) => OptionError::new_err(message),
            Fault::TimeLimit(message) => TimeLimitError::new_err(message),
            Fault::UnknownWords(message, words) => UnknownWordsError::new_err((message, words)),
        }
    }
}

impl From<Report> for Fault {
    fn from(report: Report) -> Self {
        let report = grammarc_front::report::grave(&report);
        Self::Grammar(report.to_string().trim_end().to_owned(), report.json())
    }
}

impl From<&ParseError> for Fault {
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

impl From<&GenerateError> for Fault {
    fn from(error: &GenerateError) -> Self {
        match error {
            GenerateError::Stopped(error) => error.into(),
            GenerateError::CutLoop(_) => Self::Limit(error.to_string()),
            GenerateError::Unsupported(_) | GenerateError::Untriggered(_) => Self::grammar(error),
            _ => Self::Input(error.to_string()),
        }
    }
}

impl From<TransferError> for Fault {
    fn from(error: TransferError) -> Self {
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

impl From<MrsError> for Fault {
    fn from(error: MrsError) -> Self {
        Self::Input(error.to_string())
    }
}
