//! What a reading's MRS takes: reading it out of a sign, and the grammar's rules for it.

use grammarc_core::graph::{Node, Unifier};
use grammarc_core::plan::Root;

use super::extract::{Extractor, Mrs};
use super::rewrite::ReadingRewriter;
use crate::base::error::ParseError;

/// One thread's means of giving readings their MRSs. It is a trait so that a program links only
/// the kind that its grammar needs, or none.
pub(crate) trait Semanticist<'g>: Send + Sync {
    fn extract(&mut self, unifier: &mut Unifier<'_>, sign: Node) -> Option<Mrs<'g>>;

    fn has_idioms(&self) -> bool {
        false
    }

    /// The start symbol whose signs need no licence for their idioms.
    fn non_idiom(&self) -> Option<&'g Root> {
        None
    }

    /// Whether the idiomatic predicates of the last MRS make whole idioms.
    fn licenses(&mut self, _: &mut Unifier<'_>, _: &Mrs<'_>) -> Result<bool, ParseError> {
        Ok(true)
    }

    #[cfg(feature = "generation")]
    fn has_cleanup(&self) -> bool {
        false
    }

    /// Has the cleanup rules rewrite the last MRS.
    fn clean(&mut self, _: &mut Unifier<'_>, _: &mut Mrs<'g>) -> Result<(), ParseError> {
        Ok(())
    }
}

impl<'g> Semanticist<'g> for Extractor<'g> {
    fn extract(&mut self, unifier: &mut Unifier<'_>, sign: Node) -> Option<Mrs<'g>> {
        Extractor::extract(self, unifier, sign)
    }
}

/// For a grammar with rules of idioms or of cleanup.
pub(crate) struct WithRules<'g> {
    pub extractor: Extractor<'g>,
    pub rewriter: ReadingRewriter<'g>,
}

impl<'g> Semanticist<'g> for WithRules<'g> {
    fn extract(&mut self, unifier: &mut Unifier<'_>, sign: Node) -> Option<Mrs<'g>> {
        self.extractor.extract(unifier, sign)
    }

    fn has_idioms(&self) -> bool {
        !self.rewriter.rules.idioms.rules.is_empty()
    }

    fn non_idiom(&self) -> Option<&'g Root> {
        self.rewriter.rules.non_idiom.as_ref()
    }

    fn licenses(&mut self, unifier: &mut Unifier<'_>, mrs: &Mrs<'_>) -> Result<bool, ParseError> {
        self.rewriter.licenses(&self.extractor, unifier, mrs)
    }

    #[cfg(feature = "generation")]
    fn has_cleanup(&self) -> bool {
        !self.rewriter.rules.cleanup.rules.is_empty()
    }

    fn clean(&mut self, unifier: &mut Unifier<'_>, mrs: &mut Mrs<'g>) -> Result<(), ParseError> {
        self.rewriter.clean(&self.extractor, unifier, mrs)
    }
}
