//! A reading that can outlive its parser.

use std::fmt;
use std::sync::Arc;

use crate::api::grammar::Grammar;
use crate::meaning::owned::OwnedMrs;
use crate::results::reading::{Derivation, Reading, Structure};

self_cell::self_cell! {
    /// A reading, with the grammar whose names it borrows.
    struct Syntax {
        owner: Arc<Grammar>,
        #[covariant]
        dependent: Reading,
    }
}

/// A [`Reading`] that borrows nothing. It is `Send` and `Sync`, and a clone shares its data.
///
/// ```
/// # let grammar = grammarc::Compiler::new("../grammars/english").compile()?.into_grammar();
/// let mut parser = grammarc_runtime::OwnedParser::new(grammar);
/// let reading = parser.parse("the dog barks").next().unwrap();
/// drop(parser);
/// let last = move || reading.mrs().unwrap().predications.last().unwrap().predicate.clone();
/// assert_eq!(std::thread::spawn(last).join().unwrap(), "_bark_v_1");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct OwnedReading(Arc<(Syntax, Option<OwnedMrs>)>);

impl OwnedReading {
    /// The reading must be one of this grammar's.
    pub(super) fn new(grammar: &Arc<Grammar>, reading: Reading<'_>) -> Self {
        let mrs = reading.mrs().map(OwnedMrs::from);
        let syntax =
            Syntax::new(grammar.clone(), |grammar| reading.rebind(grammar.names(), grammar.plan()));
        Self(Arc::new((syntax, mrs)))
    }

    fn syntax(&self) -> &Reading<'_> {
        self.0.0.borrow_dependent()
    }

    /// The tree of rules and entries.
    pub fn derivation(&self) -> &Derivation<'_> {
        self.syntax().derivation()
    }

    /// The semantics, if the grammar has an MRS.
    pub fn mrs(&self) -> Option<&OwnedMrs> {
        self.0.1.as_ref()
    }

    /// The feature structure of the whole, unless [`Options::structures`] is off.
    ///
    /// [`Options::structures`]: crate::Options::structures
    pub fn structure(&self) -> Option<Structure<'_>> {
        self.syntax().structure()
    }

    /// The score, if the grammar has a ranking model.
    pub fn score(&self) -> Option<f64> {
        self.syntax().score()
    }

    /// Of the start symbols that accept it, the one that the grammar defines first.
    pub fn root(&self) -> &str {
        self.syntax().root()
    }
}

impl fmt::Debug for OwnedReading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("OwnedReading");
        fields.field("derivation", self.derivation()).field("mrs", &self.mrs());
        fields.finish_non_exhaustive()
    }
}
