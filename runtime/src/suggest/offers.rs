//! The words that are offered after a prefix, as they are spelled.

use rustc_hash::FxHashMap;

use super::completion::{ANY_LENGTH, less};
use super::guide::Guide;
use super::openings::PatternOffers;
use super::wordbook::WordForms;
use crate::base::error::ParseError;

/// The most runs of tokens that are held against the entries of several words.
const MAX_RUNS: usize = 1000;
/// The longest word that a clitic is looked for after.
const MAX_HOST_LETTERS: usize = 40;

/// What may come at a vertex.
#[derive(Default)]
pub(crate) struct NextWords {
    pub words: Vec<String>,
    pub kinds: Vec<String>,
    /// A word of each kind that is a pattern.
    pub examples: Vec<String>,
    pub is_truncated: bool,
}

/// Some tokens that end at a vertex, and may be the start of an entry.
struct TokenRun {
    start: usize,
    tokens: usize,
    /// Their forms, each followed by a blank.
    text: String,
}

impl Guide<'_> {
    /// What the text from byte `start` on can become, after the text before it.
    pub fn offer(&mut self, text: &str, start: usize) -> Result<NextWords, ParseError> {
        let typed = &text[start..];
        self.read(&text[..start])?;
        let mut next = self.next_words(self.end(), typed, ANY_LENGTH);
        if next.words.is_empty() && !self.has_halted {
            next.words = self.with_clitics(text, start)?;
        }
        Ok(next)
    }

    /// What the last word can become if the tokeniser cuts it in two, as it does "Kim's".
    fn with_clitics(&mut self, text: &str, start: usize) -> Result<Vec<String>, ParseError> {
        let typed = &text[start..];
        let is_word = |&cut: &usize| {
            let key = self.key(&typed[..cut]);
            self.forms.starting_with(&key).first().is_some_and(|form| form.key == key)
        };
        let cuts = typed.char_indices().map(|pair| pair.0).skip(1).take(MAX_HOST_LETTERS);
        let Some(cut) = cuts.filter(is_word).last() else { return Ok(Vec::new()) };
        let before = &text[..start + cut];
        self.read(before)?;
        let mut words = Vec::new();
        for clitic in self.next_words(self.end(), &typed[cut..], ANY_LENGTH).words {
            if self.count_tokens(&format!("{before}{clitic}")) == Ok(self.end() + 1) {
                words.push(format!("{}{clitic}", &typed[..cut]));
            }
        }
        Ok(words)
    }

    /// The words at a vertex that start as `typed` does, and need at most `room` more after them.
    pub fn next_words(&mut self, vertex: usize, typed: &str, room: u32) -> NextWords {
        let runs = self.runs(vertex, &self.key(typed));
        let is_truncated = self.forms.is_truncated;
        let PatternOffers { words: mut further, mut kinds, examples, .. } =
            self.pattern_offers(vertex, typed, room);
        let forms = std::mem::take(&mut self.forms);
        let mut words = self.continuations(&forms, &runs, room, true);
        if is_truncated && !typed.is_empty() {
            let beginnings: Vec<_> = runs.iter().map(|run| &*run.text).collect();
            let longer = self.wordbook.spell_towards(&beginnings);
            further.extend(self.continuations(&longer, &runs, room, true));
        }
        if words.is_empty() && further.is_empty() && !typed.is_empty() {
            words = self.continuations(&forms, &runs, room, false);
        }
        self.forms = forms;
        if !further.is_empty() {
            words.extend(further);
            words.sort_by_cached_key(|word| self.key(word));
            words.dedup_by_key(|word| self.key(word));
        }
        for (name, categories) in self.wordbook.generics.clone() {
            kinds.extend(self.has_live(vertex, categories, room).then_some(name));
        }
        kinds.sort_unstable();
        kinds.dedup();
        NextWords { words, kinds, examples, is_truncated }
    }

    /// Whether the tokens before a vertex are the end of a live word, or the start of one.
    pub(super) fn reaches(&mut self, vertex: usize, room: u32) -> bool {
        if self.words[vertex].clone().into_iter().any(|word| self.is_live(word, room)) {
            return true;
        }
        let runs = self.runs(vertex, "");
        let forms = std::mem::take(&mut self.forms);
        let words = self.continuations(&forms, &runs[1..], room, true);
        self.forms = forms;
        !words.is_empty() || self.pattern_offers(vertex, "", room).is_under_way
    }

    /// The runs that end at a vertex, each followed by some text. The first has no tokens.
    fn runs(&self, vertex: usize, then: &str) -> Vec<TokenRun> {
        let mut runs = vec![TokenRun { start: vertex, tokens: 0, text: then.to_owned() }];
        for next in 0..MAX_RUNS {
            let Some(run) = runs.get(next) else { break };
            let before = self.lattice.tokens.iter().filter(|token| token.end as usize == run.start);
            let longer = before.map(|token| TokenRun {
                start: token.start as usize,
                tokens: run.tokens + 1,
                text: format!("{} {}", self.key(&token.form), run.text),
            });
            let longer: Vec<_> = longer.filter(|it| it.tokens < self.wordbook.longest).collect();
            runs.extend(longer);
        }
        runs
    }

    /// The next word of each live form that starts with one of the runs, in alphabetical order.
    fn continuations(
        &mut self,
        forms: &WordForms,
        runs: &[TokenRun],
        room: u32,
        is_usual: bool,
    ) -> Vec<String> {
        let mut found = Vec::new();
        for run in runs {
            let mut verdicts = FxHashMap::default();
            for form in forms.starting_with(&run.text).iter().filter(|it| it.is_usual == is_usual) {
                let after = form.key.bytes().filter(|&byte| byte == b' ').count() - run.tokens;
                let Some(room) = less(room, after as u32) else { continue };
                let is_live = || {
                    let categories = self.wordbook.paradigms.categories(form.cell).to_vec();
                    self.has_live(run.start, categories, room)
                };
                if *verdicts.entry((form.cell, room)).or_insert_with(is_live) {
                    let [key, text] =
                        [&form.key, form.text()].map(|it| it.split(' ').nth(run.tokens));
                    found.extend(key.zip(text));
                }
            }
        }
        // Of words that differ only in their capitals, the one with none is kept.
        found.sort_by(|a, b| a.0.cmp(b.0).then(b.1.cmp(a.1)));
        found.dedup_by_key(|pair| pair.0);
        found.into_iter().map(|pair| pair.1.to_owned()).collect()
    }
}
