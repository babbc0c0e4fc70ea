//! The forms of a token: found by spelling analysis, or given by the input.

use std::sync::Arc;

use grammarc_core::id::RuleId;
use grammarc_core::map::Map;

use super::spelling::{Form, Morphology, fold_case};
use super::{Lexicon, TokenEdge};
use crate::base::error::ParseError;

/// The most words whose analyses are remembered.
const MAX_WORDS_KEPT: usize = 20_000;
/// How far past the limit on affixes a stem is looked for, to tell whether the limit mattered.
const AFFIXES_BEYOND_LIMIT: u32 = 32;

/// The strings on the way from a token's stems to the token.
#[derive(Clone)]
pub(super) struct AnalysedWord {
    /// The token as it stands comes first.
    pub forms: Arc<[Form]>,
    /// The input names its rules: only the last form is a stem, and no spelling is checked.
    pub is_given: bool,
    /// With more affixes than the grammar allows, it would have a further stem of the lexicon.
    pub is_cut_short: bool,
}

impl AnalysedWord {
    /// The forms that may be stems, with their numbers.
    pub fn stems(&self) -> impl Iterator<Item = (u32, &Form)> {
        (0..).zip(&*self.forms).skip(if self.is_given { self.forms.len() - 1 } else { 0 })
    }

    fn given(stem: &str, rules: &[RuleId]) -> Self {
        let form = |steps| Form { text: stem.to_owned(), distance: 0, steps };
        let below = rules.iter().rev().zip(0..).map(|(&rule, above)| form(vec![(rule, above)]));
        let forms = std::iter::once(form(Vec::new())).chain(below).collect();
        Self { forms, is_given: true, is_cut_short: false }
    }
}

/// Analyses tokens, and remembers words from one sentence to the next.
pub(super) struct WordAnalyser<'g> {
    morphology: &'g Morphology,
    fold_case: bool,
    known: Map<String, AnalysedWord>,
}

impl<'g> WordAnalyser<'g> {
    pub fn new(morphology: &'g Morphology, fold_case: bool) -> Self {
        Self { morphology, fold_case, known: Map::default() }
    }

    pub fn analyse(
        &mut self,
        lexicon: &Lexicon<'_>,
        token: &TokenEdge,
    ) -> Result<AnalysedWord, ParseError> {
        if let Some(word) = self.known.get(&token.form).filter(|_| token.rules.is_none()) {
            return Ok(word.clone());
        }
        // ACE leaves TDL's escapes in an entry's words, so test suites double a backslash too.
        let folded = self.fold_case.then(|| undoubled(fold_case(&token.form)));
        let text = folded.as_deref().unwrap_or(&token.form);
        if let Some(rules) = &token.rules {
            return Ok(AnalysedWord::given(text, rules));
        }
        let forms = self.morphology.analyse(text)?;
        let limit = self.morphology.max_rules;
        let is_lost =
            |form: &Form| form.distance > limit && !lexicon.ending_in(&form.text).is_empty();
        let further =
            || self.morphology.analyse_within(text, limit.saturating_add(AFFIXES_BEYOND_LIMIT));
        let is_cut_short = forms.iter().any(|form| form.distance == limit)
            && further().is_ok_and(|forms| forms.iter().any(is_lost));
        let word = AnalysedWord { forms: forms.into(), is_given: false, is_cut_short };
        if self.known.len() >= MAX_WORDS_KEPT {
            self.known.clear();
        }
        self.known.get_or_add(token.form.clone(), || word.clone());
        Ok(word)
    }
}

/// A text with one backslash for each pair of them.
fn undoubled(mut text: String) -> String {
    let mut follows_first = false;
    text.retain(|c| {
        let is_second = follows_first && c == '\\';
        follows_first = c == '\\' && !is_second;
        !is_second
    });
    text
}
