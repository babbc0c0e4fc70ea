//! The forms of a token: found by spelling analysis, or given by the input.

use std::sync::Arc;

use grammarc_core::id::RuleId;
use grammarc_core::map::Map;

use super::spelling::{Form, Morphology, fold_case};
use super::{Lexicon, TokenEdge};
use crate::base::error::ParseError;
use crate::base::names::EntryId;

/// The most words whose analyses are remembered.
const MAX_WORDS_KEPT: usize = 20_000;
/// How far past the limit on affixes a stem is looked for, to tell whether the limit mattered.
const AFFIXES_BEYOND_LIMIT: u32 = 32;

/// The strings on the way from a token's stems to the token.
#[derive(Clone)]
pub(super) struct AnalysedWord {
    /// The token as it stands comes first.
    pub forms: Arc<[Form]>,
    /// Those of its stems that occur in the lexicon.
    pub known: Arc<[KnownStem]>,
    /// The input names its rules: only the last form is a stem, and no spelling is checked.
    pub is_given: bool,
    /// With more affixes than the grammar allows, it would have a further stem of the lexicon.
    pub is_cut_short: bool,
}

/// A form that is a word of some entries.
pub(super) struct KnownStem {
    /// Its number among the forms.
    pub form: u32,
    /// Its number in the lexicon.
    pub stem: u32,
    /// The entries that end in it, each with the stem before that.
    pub entries: Vec<(EntryId, Option<u32>)>,
}

impl KnownStem {
    fn find(lexicon: &Lexicon<'_>, (form, Form { text, .. }): (u32, &Form)) -> Option<Self> {
        let stem = lexicon.stems.find(text)?;
        let entry = |&entry| (entry, lexicon.entry(entry).words.iter().nth_back(1).copied());
        Some(Self { form, stem, entries: lexicon.ending_in(text).iter().map(entry).collect() })
    }
}

impl AnalysedWord {
    fn new(lexicon: &Lexicon<'_>, forms: Vec<Form>, is_given: bool, is_cut_short: bool) -> Self {
        let word = Self { forms: forms.into(), known: Arc::default(), is_given, is_cut_short };
        let known: Vec<_> = word.stems().filter_map(|it| KnownStem::find(lexicon, it)).collect();
        Self { known: known.into(), ..word }
    }

    /// The forms that may be stems, with their numbers.
    pub fn stems(&self) -> impl Iterator<Item = (u32, &Form)> {
        (0..).zip(&*self.forms).skip(if self.is_given { self.forms.len() - 1 } else { 0 })
    }

    fn given(lexicon: &Lexicon<'_>, stem: &str, rules: &[RuleId]) -> Self {
        let form = |steps| Form { text: stem.to_owned(), distance: 0, steps };
        let below = rules.iter().rev().zip(0..).map(|(&rule, above)| form(vec![(rule, above)]));
        let forms = std::iter::once(form(Vec::new())).chain(below).collect();
        Self::new(lexicon, forms, true, false)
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
            return Ok(AnalysedWord::given(lexicon, text, rules));
        }
        let forms = self.morphology.analyse(text)?;
        let limit = self.morphology.max_rules;
        let is_lost =
            |form: &Form| form.distance > limit && !lexicon.ending_in(&form.text).is_empty();
        let further =
            || self.morphology.analyse_within(text, limit.saturating_add(AFFIXES_BEYOND_LIMIT));
        let is_cut_short = forms.iter().any(|form| form.distance == limit)
            && further().is_ok_and(|forms| forms.iter().any(is_lost));
        let word = AnalysedWord::new(lexicon, forms, false, is_cut_short);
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
