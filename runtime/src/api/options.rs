//! The options of parsers and generators.

use crate::base::limits::Limits;
use crate::base::names::EntryId;
use crate::base::passes::Pass;
use crate::parse::pruning::{BOLDNESS, Pruner};

/// How a [`Parser`](crate::Parser) or a generator works.
///
/// ```
/// # let grammar = grammarc::Compiler::new("../grammars/english").compile()?.into_grammar();
/// use grammarc_runtime::{Limit, Options, ParseError};
///
/// let mut options = Options::default();
/// options.limits.words = 2;
/// let mut parser = grammar.parser_with(&options);
/// assert_eq!(parser.parse("the dog barks").error(), Some(&ParseError::Limit(Limit::Words)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The limits on each sentence.
    pub limits: Limits,
    /// Passes to force on or off, whatever the compiler chose. Later items win.
    pub passes: Vec<(Pass, bool)>,
    /// The start symbols, if not the grammar's own. With a name that is not among
    /// [`Grammar::root_names`](crate::Grammar::root_names), every parse ends in [`ParseError::UnknownRoot`](crate::ParseError::UnknownRoot).
    pub roots: Vec<String>,
    /// Inputs are token lattices in the YY format.
    pub yy: bool,
    /// A YY token that names spelling rules is a stem, to which those rules must apply. On by
    /// default; if it is off, every token is analysed as a word.
    pub yy_rules: bool,
    /// Readings carry their feature structures. On by default; where only trees and MRSs are
    /// wanted, turning it off makes each reading several times cheaper.
    pub structures: bool,
    /// The nodes of derivations carry the grammar's labels. Off by default.
    pub labels: bool,
    /// A generator uses generic entries for predicates that no entry has, and for every name or
    /// number that has no entry of its own. Off by default.
    pub unknown_words: bool,
    /// A generator gives only the sentences whose MRSs the input subsumes. On by default.
    pub subsumption_test: bool,
    /// Drops unlikely lexical items, chart cells and rules, so that most readings are lost and the
    /// best come much sooner. A sentence that is left with none is tried again with less pruning,
    /// and at last with none. It adds to the scores of a ranking model, too. With one that
    /// [`Grammar::check_pruner`](crate::Grammar::check_pruner) refuses, every parse ends in
    /// [`ParseError::ForeignPruner`](crate::ParseError::ForeignPruner).
    pub pruner: Option<Pruner>,
    /// What the pruner finds less probable than this is dropped at first: from 0, which turns
    /// the pruner off, to 1. The default is 0.02.
    pub boldness: f64,
    /// A sentence that has no reading, for whatever reason, gets [`Parse::fragments`](crate::Parse::fragments). Finding
    /// them may take the time limit a second time. Off by default.
    pub robust: bool,
    /// The numbers of the lexical entries to leave out.
    #[doc(hidden)]
    pub disabled_entries: Vec<EntryId>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            limits: Limits::default(),
            passes: Vec::new(),
            roots: Vec::new(),
            yy: false,
            yy_rules: true,
            structures: true,
            labels: false,
            unknown_words: false,
            subsumption_test: true,
            pruner: None,
            boldness: BOLDNESS,
            robust: false,
            disabled_entries: Vec::new(),
        }
    }
}
