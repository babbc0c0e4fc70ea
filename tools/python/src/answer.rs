//! The driver's answers, as records and exceptions.

use grammarc_jobs::{Answer, Failure};
use pyo3::exceptions::PyBaseException;
use pyo3::prelude::*;

use crate::exception::Exception;
use crate::record::{Record, RecordMaker};

/// An [`Answer`] without its grammar's lifetime, so that a stream can hold it beside its worker.
pub trait Records: Send {
    /// The next results, which are fewer than `most` only at the end.
    fn records(&mut self, most: usize, as_lines: bool) -> Vec<Record>;

    /// Passes over so many results.
    fn pass_over(&mut self, count: usize);

    fn fragment_records(&self) -> Vec<Record>;

    /// The error so far, or else the warning.
    fn failure(&self) -> Option<Failure>;
}

impl Records for Answer<'_, '_> {
    fn records(&mut self, most: usize, as_lines: bool) -> Vec<Record> {
        let mut maker = RecordMaker::new(as_lines);
        self.take(most).map(|product| maker.record(&product)).collect()
    }

    fn pass_over(&mut self, count: usize) {
        self.take(count).for_each(drop);
    }

    fn fragment_records(&self) -> Vec<Record> {
        let mut maker = RecordMaker::new(false);
        self.fragments().iter().map(|piece| maker.reading(piece, None)).collect()
    }

    fn failure(&self) -> Option<Failure> {
        self.error().or_else(|| self.warning())
    }
}

/// An exception as a value.
pub type Raised = Option<Py<PyBaseException>>;

pub fn raised(py: Python<'_>, failure: Option<Failure>) -> Raised {
    failure.map(|failure| PyErr::from(Exception::from(failure)).into_value(py))
}
