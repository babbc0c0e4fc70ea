//! What goes into a chart, where that is not everything.

use std::ops::Range;

use grammarc_core::id::{LeafId, RuleId, Table};

/// Marks the rules that may not have their mothers at a span.
type BarRules<'a> = &'a dyn Fn(Range<usize>, &mut Table<RuleId, bool>);

/// Which words and spans a forest is built from. The default has them all.
///
/// See [`Parser::combine`](crate::Parser::combine).
#[derive(Clone, Copy)]
pub struct Selection<'a> {
    lexemes: Option<&'a dyn Fn(LeafId) -> bool>,
    spans: Option<&'a dyn Fn(Range<usize>) -> bool>,
    pub(super) bar_rules: Option<BarRules<'a>>,
    pub(super) predicts: bool,
    pub(super) has_roots: bool,
}

impl Default for Selection<'_> {
    fn default() -> Self {
        Self { lexemes: None, spans: None, bar_rules: None, predicts: true, has_roots: true }
    }
}

impl<'a> Selection<'a> {
    /// Takes only the lexemes that pass a test.
    #[must_use]
    pub fn lexemes(self, is_taken: &'a dyn Fn(LeafId) -> bool) -> Self {
        Self { lexemes: Some(is_taken), ..self }
    }

    /// Joins two edges only across the spans of vertices that pass a test.
    #[must_use]
    pub fn spans(self, is_open: &'a dyn Fn(Range<usize>) -> bool) -> Self {
        Self { spans: Some(is_open), ..self }
    }

    /// Also builds the edges that cannot follow the words before them.
    #[must_use]
    pub fn without_prediction(self) -> Self {
        Self { predicts: false, ..self }
    }

    /// Leaves out some rules at each span.
    pub(crate) fn barring(self, bar_rules: BarRules<'a>) -> Self {
        Self { bar_rules: Some(bar_rules), ..self }
    }

    /// Builds only pieces, which need neither fit their left context nor be sentences.
    pub(crate) fn for_fragments(self) -> Self {
        Self { has_roots: false, ..self.without_prediction() }
    }

    pub(super) fn takes(self, lexeme: LeafId) -> bool {
        self.lexemes.is_none_or(|is_taken| is_taken(lexeme))
    }

    pub(super) fn joins(self, start: u32, end: u32) -> bool {
        self.spans.is_none_or(|is_open| is_open(start as usize..end as usize))
    }
}
