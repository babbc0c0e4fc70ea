//! The rules and the entries. All that is said about one of them is said here, or of its
//! disjunctions, so that an editor can have them checked again without the rest.

use grammarc_core::graph::{Node, Unifier};
use grammarc_runtime::input::lexical::{LexiconSettings, Morphology, PatternEntry};

use super::{TdlContext, goals, lexicon, morphology, patterns, rules, settings};
use crate::grammar::checked::{CheckedEntry, CheckedRule};

pub(super) struct Signs {
    pub rules: Vec<CheckedRule>,
    pub morphology: Morphology,
    /// The same with its accents as they are written, if that differs.
    pub spelling: Option<Morphology>,
    pub entries: Vec<CheckedEntry>,
    pub lexicon: LexiconSettings,
    pub patterns: Vec<PatternEntry>,
}

/// `observe` sees each entry in the side table.
pub(super) fn expand(
    cx: &mut TdlContext<'_>,
    observe: impl FnMut(&mut Unifier<'_>, Node),
) -> Signs {
    // Settings name rules.
    settings::check(cx);
    cx.calls = goals::Calls::new(cx);
    let (rules, affixes) = rules::expand(cx);
    let (morphology, spelling) = morphology::compile(cx, &rules, &affixes);
    let (mut entries, lexicon) = lexicon::expand(cx, observe);
    let patterns = patterns::compile(cx, &mut entries, &lexicon);
    Signs { rules, morphology, spelling, entries, lexicon, patterns }
}
