//! A grammar as written.

use crate::diagnostics::Span;
use crate::syntax::Config;
use crate::syntax::ast::{Loss, Tdl};

/// A grammar as written.
#[derive(Debug, Default)]
pub struct WrittenGrammar {
    /// The settings.
    pub config: Config,
    /// The definitions.
    pub tdl: Tdl,
    /// Whether it came from an ACE configuration, not from plain TDL.
    pub has_config: bool,
    /// If it came from a script for the LKB: the types of variables, each with its sort.
    pub lkb_sorts: Option<Vec<(String, &'static str)>>,
    /// Each file of TDL or of settings, with the place that includes it.
    pub includes: Vec<(Span, u32)>,
    /// What errors have cost it, besides the definitions that are marked as damaged.
    pub losses: Vec<Loss>,
}

impl WrittenGrammar {
    /// Whether it was written for ACE, which departs from TDL in a few ways.
    pub fn is_for_ace(&self) -> bool {
        self.has_config && self.lkb_sorts.is_none()
    }
}
