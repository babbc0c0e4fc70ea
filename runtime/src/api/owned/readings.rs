//! The owned readings of one sentence.

use std::sync::Arc;

use super::OwnedReading;
use crate::api::grammar::Grammar;
use crate::api::parser::Parse;
use crate::base::error::ParseError;

/// A [`Parse`] without the lifetime of its grammar, which no caller could name.
trait AnyParse: Send {
    fn next(&mut self, grammar: &Arc<Grammar>) -> Option<OwnedReading>;
    fn fragments(&self, grammar: &Arc<Grammar>) -> Vec<OwnedReading>;
    fn error(&self) -> Option<&ParseError>;
    fn packed_trees(&self) -> u128;
    fn count_readings(&mut self) -> u128;
    fn share(&mut self, score: Option<f64>) -> f64;
}

impl AnyParse for Parse<'_, '_> {
    fn next(&mut self, grammar: &Arc<Grammar>) -> Option<OwnedReading> {
        Iterator::next(self).map(|reading| OwnedReading::new(grammar, reading))
    }

    fn fragments(&self, grammar: &Arc<Grammar>) -> Vec<OwnedReading> {
        self.fragments().iter().map(|piece| OwnedReading::new(grammar, piece.clone())).collect()
    }

    fn error(&self) -> Option<&ParseError> {
        self.error()
    }

    fn packed_trees(&self) -> u128 {
        self.packed_trees()
    }

    fn count_readings(&mut self) -> u128 {
        self.count_readings()
    }

    fn share(&mut self, score: Option<f64>) -> f64 {
        self.share(score)
    }
}

/// What [`OwnedParser::parse`](crate::OwnedParser::parse) gives: a [`Parse`] whose items are
/// [`OwnedReading`]s. Each is unpacked when it is taken.
pub struct OwnedReadings<'p> {
    grammar: &'p Arc<Grammar>,
    parse: Box<dyn AnyParse + 'p>,
}

impl<'p> OwnedReadings<'p> {
    pub(super) fn new(grammar: &'p Arc<Grammar>, parse: Parse<'p, '_>) -> Self {
        Self { grammar, parse: Box::new(parse) }
    }

    /// See [`Parse::fragments`].
    pub fn fragments(&self) -> Vec<OwnedReading> {
        self.parse.fragments(self.grammar)
    }

    /// See [`Parse::error`].
    pub fn error(&self) -> Option<&ParseError> {
        self.parse.error()
    }

    /// See [`Parse::packed_trees`].
    pub fn packed_trees(&self) -> u128 {
        self.parse.packed_trees()
    }

    /// See [`Parse::count_readings`].
    pub fn count_readings(&mut self) -> u128 {
        self.parse.count_readings()
    }

    /// See [`Parse::probability`].
    pub fn probability(&mut self, reading: &OwnedReading) -> f64 {
        self.parse.share(reading.score())
    }
}

impl Iterator for OwnedReadings<'_> {
    type Item = OwnedReading;

    fn next(&mut self) -> Option<OwnedReading> {
        self.parse.next(self.grammar)
    }
}
