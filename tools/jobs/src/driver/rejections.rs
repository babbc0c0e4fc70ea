//! Finding where sentences went wrong, at a cost that a batch can bear.

use grammarc_runtime::{Grammar, Options, ParseError, Rejection, RejectionReason, Suggester};

use super::answer::{Answer, Wanted};
use super::failure::Failure;

/// Studies the grammar only when a sentence first fails.
pub(super) struct RejectionFinder<'g> {
    grammar: &'g Grammar,
    options: Options,
    is_studied: bool,
    /// A large grammar has none.
    suggester: Option<Suggester<'g>>,
}

impl<'g> RejectionFinder<'g> {
    pub fn new(grammar: &'g Grammar, options: &Options) -> Self {
        Self { grammar, options: options.clone(), is_studied: false, suggester: None }
    }

    /// What is wrong with a sentence, unless it has a reading or its error already says all.
    pub fn find(&mut self, sentence: &str, answer: &mut Answer<'_, 'g>) -> Option<Rejection> {
        let is_asked = !matches!(answer.wanted(), Wanted::Count | Wanted::Best(0));
        if !is_asked || answer.has_results() {
            return None;
        }
        if !matches!(answer.error(), None | Some(Failure::Parse(ParseError::UnknownWords(_)))) {
            return None;
        }
        if !self.is_studied {
            self.suggester = self.grammar.quick_suggester(&self.options);
            self.is_studied = true;
        }
        let rejection = self.suggester.as_mut()?.diagnose(sentence)?;
        Some(rejection).filter(|it| !matches!(it.reason, RejectionReason::Stopped(_)))
    }
}
