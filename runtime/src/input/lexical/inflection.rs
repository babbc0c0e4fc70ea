//! How an entry's stems come to be spelled as tokens.
//!
//! In an entry of several words, suffixes go on the last and then prefixes on the first, as in ACE.

use grammarc_core::id::RuleId;

use super::Lattice;
use super::spelling::{Form, Morphology};
use super::words::AnalysedWord;

/// The most ways in which tokens can spell one entry.
const MAX_MATCHES: usize = 20_000;

/// One of the forms of a token.
#[derive(Clone, Copy)]
pub(super) struct TokenForm {
    pub token: u32,
    /// Form 0 is the token as it stands.
    pub form: u32,
}

/// How far the spelling rules have brought a lexeme.
#[derive(Clone, Copy)]
pub(super) struct Inflection {
    /// The first word, if there are several.
    pub first: Option<TokenForm>,
    pub last: TokenForm,
    /// The first of several words has taken a prefix, so the last takes no more suffixes.
    is_prefixed: bool,
}

impl Inflection {
    /// Words that no rule has applied to.
    pub fn of_stems(first: Option<TokenForm>, last: TokenForm) -> Self {
        Self { first, last, is_prefixed: false }
    }

    /// Whether the words are now spelled as the tokens are.
    pub fn is_finished(self) -> bool {
        self.last.form == 0 && self.first.is_none_or(|first| first.form == 0)
    }
}

/// The forms of each token of a sentence.
pub(super) struct Analyses<'a> {
    pub morphology: &'a Morphology,
    pub words: Vec<AnalysedWord>,
}

impl Analyses<'_> {
    pub fn form(&self, place: TokenForm) -> &Form {
        &self.words[place.token as usize].forms[place.form as usize]
    }

    /// Whether the input names the rules of the word that a spelling rule changes.
    pub fn is_given(&self, inflection: Inflection, rule: RuleId) -> bool {
        let place = self.prefixed(inflection, rule).unwrap_or(inflection.last);
        self.words[place.token as usize].is_given
    }

    /// The first word, which is the one that the orthography path leads to.
    pub fn text(&self, inflection: Inflection) -> &str {
        &self.form(inflection.first.unwrap_or(inflection.last)).text
    }

    /// Whether a spelling rule fits the first or the last of the words.
    #[inline]
    pub fn has_step(&self, Inflection { first, last, .. }: Inflection, rule: RuleId) -> bool {
        let fits = |place| self.form(place).steps.iter().any(|step| step.0 == rule);
        fits(last) || first.is_some_and(fits)
    }

    /// The fewest spelling rules that are still to apply.
    pub fn distance(&self, Inflection { first, last, .. }: Inflection) -> u32 {
        self.form(last).distance + first.map_or(0, |first| self.form(first).distance)
    }

    /// The first of several words, if that is the one that a spelling rule changes.
    pub fn prefixed(&self, inflection: Inflection, rule: RuleId) -> Option<TokenForm> {
        inflection.first.filter(|_| self.morphology.is_prefix(rule))
    }

    /// What a lexical rule can make of the words. One that changes no spelling leaves them be.
    pub fn steps(&self, from: Inflection, rule: RuleId) -> impl Iterator<Item = Inflection> {
        let (first, steps, same) = if self.morphology.spells[rule] {
            let first = self.prefixed(from, rule);
            let is_due = if first.is_some() { from.last.form == 0 } else { !from.is_prefixed };
            let steps = &self.form(first.unwrap_or(from.last)).steps[..];
            (first, if is_due { steps } else { &[] }, None)
        } else {
            (None, &[][..], Some(from))
        };
        let changed = move |&(_, form): &(RuleId, u32)| match first {
            Some(first) => {
                Inflection { first: Some(TokenForm { form, ..first }), is_prefixed: true, ..from }
            }
            None => Inflection { last: TokenForm { form, ..from.last }, ..from },
        };
        steps.iter().filter(move |step| step.0 == rule).map(changed).chain(same)
    }

    /// The runs of tokens that spell the stems `before`, given last to first, and end in `last`.
    pub fn matches<'s>(
        &self,
        lattice: &Lattice,
        mut before: impl ExactSizeIterator<Item = &'s str>,
        last: TokenForm,
    ) -> Vec<(Vec<u32>, Inflection)> {
        let mut runs = vec![(vec![last.token], Inflection::of_stems(None, last))];
        while let Some(stem) = before.next() {
            let is_prefixed = |form: &Form| {
                before.len() == 0 && form.steps.iter().any(|step| self.morphology.is_prefix(step.0))
            };
            let mut longer = Vec::new();
            for (run, _) in &runs {
                let start = lattice.tokens[run[0] as usize].start;
                for (token, _) in (0..).zip(&lattice.tokens).filter(|(_, edge)| edge.end == start) {
                    let mut forms = self.words[token as usize].stems();
                    if let Some((form, found)) = forms.find(|(_, form)| form.text == stem)
                        && (form == 0 || is_prefixed(found))
                        && longer.len() < MAX_MATCHES
                    {
                        let first = Some(TokenForm { token, form });
                        longer.push((
                            [&[token], &run[..]].concat(),
                            Inflection::of_stems(first, last),
                        ));
                    }
                }
            }
            runs = longer;
        }
        runs
    }
}
