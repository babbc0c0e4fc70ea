//! A suggester that owns its grammar.

use std::sync::Arc;

use self_cell::self_cell;

use crate::api::grammar::Grammar;
use crate::api::options::Options;
use crate::api::suggester::{Suggester, Suggestions};
use crate::base::error::ParseError;
use crate::suggest::Rejection;

self_cell! {
    struct SuggesterCell {
        owner: Arc<Grammar>,
        #[not_covariant]
        dependent: Suggester,
    }
}

/// A [`Suggester`] that borrows nothing, so it can be kept in a struct or sent to a thread.
pub struct OwnedSuggester(SuggesterCell);

impl OwnedSuggester {
    /// A suggester with the default options, for a `Grammar` or an `Arc` of one.
    pub fn new(grammar: impl Into<Arc<Grammar>>) -> Self {
        Self::with_options(grammar, &Options::default())
    }

    /// See [`Grammar::suggester_with`].
    pub fn with_options(grammar: impl Into<Arc<Grammar>>, options: &Options) -> Self {
        Self(SuggesterCell::new(grammar.into(), |grammar| grammar.suggester_with(options)))
    }

    /// See [`Suggester::suggest`].
    pub fn suggest(&mut self, prefix: &str) -> Result<Suggestions, ParseError> {
        self.0.with_dependent_mut(|_, suggester| suggester.suggest(prefix))
    }

    /// See [`Suggester::diagnose`].
    pub fn diagnose(&mut self, sentence: &str) -> Option<Rejection> {
        self.0.with_dependent_mut(|_, suggester| suggester.diagnose(sentence))
    }
}
