//! A grammar as written.

use crate::syntax::Config;
use crate::syntax::ast::Tdl;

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
}
