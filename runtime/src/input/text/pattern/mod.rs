//! The regexes of REPP and chart mapping.
//!
//! A large grammar has hundreds, and compiling them all would take longer than the rest of
//! start-up. Each is therefore stored with a [`Guard`], and compiled when a subject first passes it.

mod class;
mod engine;
pub(crate) mod guard;
mod syntax;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::OnceLock;

use engine::{MAX_BACKTRACKS, Variant};
use fancy_regex::Regex;
use guard::Guard;
pub(crate) use guard::Summary;
use syntax::{PatternNode, PatternTree};

use super::TextError;

/// The bytes that each group matched, with the whole match first.
pub type Captures = Vec<Option<Range<usize>>>;

const NARROW: Variant = Variant { narrow: true, remainder: false };

/// A regex in Perl's syntax, as ACE takes it.
#[derive(Clone, Debug)]
pub struct Pattern {
    pub(crate) stored: Stored,
    /// One for each [`Variant`].
    pub(crate) engines: [OnceLock<Box<Result<Regex, String>>>; 4],
}

#[derive(Clone, Debug)]
pub(crate) struct Stored {
    pub(crate) guard: Guard,
    pub(crate) source: String,
    pub(crate) whole: bool,
    pub(crate) groups: u32,
    pub(crate) looks_back: bool,
    // Spelt ahead, because that takes Unicode's tables.
    pub(crate) narrow_spelling: String,
}

impl Pattern {
    /// A regex that may match anywhere in its subject.
    pub fn new(source: &str) -> Result<Self, String> {
        Self::build(source, false)
    }

    /// A regex that must match all of its subject, as those of chart mapping must: `^A|B$` means
    /// `^(?:A|B)$`. The outer `^` and `$` may be left off.
    pub fn whole(source: &str) -> Result<Self, String> {
        Self::build(source, true)
    }

    fn build(source: &str, whole: bool) -> Result<Self, String> {
        let PatternTree { root, groups, looks_back } = parse(source, whole)?;
        let stored = Stored {
            guard: Guard::new(&root, whole),
            source: source.to_owned(),
            whole,
            groups: groups as u32,
            looks_back,
            narrow_spelling: NARROW.spell(&root),
        };
        let pattern = Self { stored, engines: Default::default() };
        pattern.engine(NARROW).as_ref()?;
        Ok(pattern)
    }

    /// The regex as written.
    pub fn source(&self) -> &str {
        &self.stored.source
    }

    /// The number of capturing groups, not counting the whole match.
    pub fn groups(&self) -> usize {
        self.stored.groups as usize
    }

    /// The first match in `text`.
    pub fn captures(&self, text: &str) -> Result<Option<Captures>, TextError> {
        let summary = Summary::of(text);
        if self.admits(text, &summary) { self.search(text, 0, summary.narrow) } else { Ok(None) }
    }

    /// False only if there is no match in `text`.
    #[inline]
    pub(crate) fn admits(&self, text: &str, summary: &Summary) -> bool {
        self.stored.guard.admits(text, summary)
    }

    /// Whether [`admits`](Self::admits) is worth asking.
    pub(crate) fn is_guarded(&self) -> bool {
        !self.stored.guard.is_idle()
    }

    /// The first match at or after byte `from`. As in ACE, nothing before `from` can be seen.
    pub(super) fn search(
        &self,
        text: &str,
        from: usize,
        narrow: bool,
    ) -> Result<Option<Captures>, TextError> {
        let hidden = if self.stored.looks_back { from } else { 0 };
        let regex = self.regex(Variant { narrow, remainder: hidden > 0 })?;
        let text = &text[hidden..];
        let from = from - hidden;
        let shift = |found: fancy_regex::Match<'_>| found.start() + hidden..found.end() + hidden;
        let captures = if self.stored.groups == 0 {
            regex.find_from_pos(text, from).map(|found| Some(vec![Some(shift(found?))]))
        } else {
            let found = regex.captures_from_pos(text, from);
            found.map(|found| Some(found?.iter().map(|group| group.map(shift)).collect()))
        };
        captures.map_err(|_| {
            self.error(format!("reached the limit of {MAX_BACKTRACKS} backtracking steps"))
        })
    }

    fn regex(&self, variant: Variant) -> Result<&Regex, TextError> {
        self.engine(variant).as_ref().map_err(|cause| self.error(cause.clone()))
    }

    fn engine(&self, variant: Variant) -> &Result<Regex, String> {
        let Stored { source, whole, narrow_spelling, .. } = &self.stored;
        let index = usize::from(variant.narrow) + 2 * usize::from(variant.remainder);
        self.engines[index].get_or_init(|| {
            Box::new(if variant.narrow && !variant.remainder {
                engine::compile(narrow_spelling)
            } else {
                parse(source, *whole).and_then(|tree| engine::compile(&variant.spell(&tree.root)))
            })
        })
    }

    fn error(&self, cause: String) -> TextError {
        TextError::Regex { source: self.stored.source.clone(), cause }
    }
}

fn parse(source: &str, whole: bool) -> Result<PatternTree, String> {
    let mut tree = syntax::parse(source)?;
    if whole {
        tree.root = PatternNode::Sequence(vec![PatternNode::Start, tree.root, PatternNode::End]);
    }
    Ok(tree)
}
