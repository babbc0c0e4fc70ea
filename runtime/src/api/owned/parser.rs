//! A parser that owns its grammar, and a parse that owns its parser.

use std::sync::Arc;

use self_cell::{MutBorrow, self_cell};

use super::{OwnedReading, OwnedReadings};
use crate::api::grammar::Grammar;
use crate::api::options::Options;
use crate::api::parser::Parser;
use crate::base::error::ParseError;
use crate::base::stats::Stats;

self_cell! {
    struct ParserCell {
        owner: Arc<Grammar>,
        #[not_covariant]
        dependent: Parser,
    }
}

self_cell! {
    struct ParseCell {
        owner: MutBorrow<OwnedParser>,
        #[covariant]
        dependent: OwnedReadings,
    }
}

/// A [`Parser`] that borrows nothing, so it can be kept in a struct or sent to a thread.
///
/// ```
/// use std::sync::Arc;
///
/// use grammarc_runtime::OwnedParser;
///
/// # let grammar = grammarc::Compiler::new("../grammars/english").compile()?.into_grammar();
/// let grammar = Arc::new(grammar);
/// let threads = ["the dog barks", "dog the barks"].map(|sentence| {
///     let mut parser = OwnedParser::new(grammar.clone());
///     std::thread::spawn(move || parser.parse(sentence).collect::<Vec<_>>())
/// });
/// assert_eq!(threads.map(|thread| thread.join().unwrap().len()), [1, 0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct OwnedParser(ParserCell);

impl OwnedParser {
    /// A parser with the default options, for a `Grammar` or an `Arc` of one.
    pub fn new(grammar: impl Into<Arc<Grammar>>) -> Self {
        Self::with_options(grammar, &Options::default())
    }

    /// A parser with other options.
    pub fn with_options(grammar: impl Into<Arc<Grammar>>, options: &Options) -> Self {
        Self(ParserCell::new(grammar.into(), |grammar| grammar.parser_with(options)))
    }

    /// Its grammar.
    pub fn grammar(&self) -> &Arc<Grammar> {
        self.0.borrow_owner()
    }

    /// Builds the whole forest of a sentence. Readings are unpacked as they are asked for.
    pub fn parse(&mut self, input: &str) -> OwnedReadings<'_> {
        self.0
            .with_dependent_mut(|grammar, parser| OwnedReadings::new(grammar, parser.parse(input)))
    }

    /// Like [`parse`](Self::parse), but the result holds the parser and so borrows nothing.
    pub fn into_parse(self, input: &str) -> OwnedParse {
        OwnedParse(ParseCell::new(MutBorrow::new(self), |parser| parser.borrow_mut().parse(input)))
    }

    /// See [`Parser::fragments`].
    pub fn fragments(&mut self, input: &str) -> Result<Vec<OwnedReading>, ParseError> {
        self.0.with_dependent_mut(|grammar, parser| {
            let pieces = parser.fragments(input)?.into_iter();
            Ok(pieces.map(|piece| OwnedReading::new(grammar, piece)).collect())
        })
    }

    /// What this parser has done so far.
    pub fn stats(&self) -> &Stats {
        self.0.with_dependent(|_, parser| parser.stats())
    }
}

/// The readings of one sentence, together with the parser that holds their forest.
///
/// It is for an iterator that must be stored, such as one that is handed to another language.
///
/// ```
/// # let grammar = grammarc::Compiler::new("../grammars/english").compile()?.into_grammar();
/// let parser = grammarc_runtime::OwnedParser::new(grammar);
/// let mut parse = parser.into_parse("the dog sees the cat in the park");
/// let first = parse.next().unwrap();
/// assert_eq!(first.derivation().root().span(), 0..8);
/// assert_eq!(parse.count_readings(), 1);
///
/// // The parser keeps its caches, so take it back for the next sentence.
/// let mut parser = parse.into_parser();
/// assert_eq!(parser.parse("the dog barks").count(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct OwnedParse(ParseCell);

impl OwnedParse {
    /// Drops the readings that have not been taken, and gives the parser back.
    pub fn into_parser(self) -> OwnedParser {
        self.0.into_owner().into_inner()
    }

    /// See [`Parse::fragments`](crate::Parse::fragments).
    pub fn fragments(&self) -> Vec<OwnedReading> {
        self.0.borrow_dependent().fragments()
    }

    /// See [`Parse::error`](crate::Parse::error).
    pub fn error(&self) -> Option<&ParseError> {
        self.0.borrow_dependent().error()
    }

    /// See [`Parse::packed_trees`](crate::Parse::packed_trees).
    pub fn packed_trees(&self) -> u128 {
        self.0.borrow_dependent().packed_trees()
    }

    /// See [`Parse::count_readings`](crate::Parse::count_readings).
    pub fn count_readings(&mut self) -> u128 {
        self.0.with_dependent_mut(|_, readings| readings.count_readings())
    }

    /// See [`Parse::probability`](crate::Parse::probability).
    pub fn probability(&mut self, reading: &OwnedReading) -> f64 {
        self.0.with_dependent_mut(|_, readings| readings.probability(reading))
    }
}

impl Iterator for OwnedParse {
    type Item = OwnedReading;

    fn next(&mut self) -> Option<OwnedReading> {
        self.0.with_dependent_mut(|_, readings| readings.next())
    }
}
