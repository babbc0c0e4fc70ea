//! Entries whose spelling is a pattern, such as `^[0-9]+$`.
//!
//! A pattern matches whole tokens. It reads the line as it was typed, so a match that runs over
//! several tokens keeps the blanks between them, and the tokeniser need know nothing of quotes.

use grammarc_core::engine::Engine;
use grammarc_core::graph::{Node, Unifier};
use grammarc_core::id::Feature;
use rustc_hash::FxHashSet;

use super::Lattice;
use super::automaton::Automaton;
use super::spelling::fold_case;
use super::words::AnalysedWord;
use crate::base::atoms;
use crate::base::error::ParseError;
use crate::base::names::EntryId;

/// An entry with a pattern among its words. In the lexicon it has no words at all, and its
/// description leaves the matched text open.
#[derive(Clone, Debug)]
pub struct PatternEntry {
    /// The entry.
    pub entry: EntryId,
    /// Its words.
    pub words: Vec<WordPattern>,
    /// The text becomes one of NLTK's atoms, and not a string.
    pub binds_atoms: bool,
}

/// A word of a [`PatternEntry`]. One that is no pattern matches only itself.
#[derive(Clone, Debug)]
pub struct WordPattern {
    /// As the grammar writes it: a pattern between `^` and `$`, or a plain word.
    pub source: String,
    /// A shortest text that it matches.
    pub example: String,
    /// What matches it.
    pub automaton: Automaton,
    /// The path at which the entry gets the matched text; empty if it does not.
    pub place: Vec<Feature>,
}

/// Tokens that spell some of an entry's words.
#[derive(Clone, Default)]
pub(super) struct PatternMatch {
    pub tokens: Vec<u32>,
    /// What each word has bound.
    pub texts: Vec<String>,
    /// Which form of the last token it has matched.
    pub form: u32,
}

impl PatternEntry {
    /// The matches that start with a token. `words` has each token's forms.
    pub(super) fn find(
        &self,
        engine: &mut Engine<'_>,
        lattice: &Lattice,
        words: &[AnalysedWord],
        first: u32,
    ) -> Result<Vec<PatternMatch>, ParseError> {
        let mut matches = vec![PatternMatch::default()];
        for pattern in &self.words {
            let mut longer = Vec::new();
            let mut bytes = 0;
            // Only the last word takes affixes.
            for before in matches.iter().filter(|before| before.form == 0) {
                let starts = match before.tokens.last() {
                    Some(&last) => lattice.after(last).collect(),
                    None => vec![first],
                };
                for start in starts {
                    for mut found in pattern.find(lattice, &words[start as usize], start) {
                        found.tokens.splice(..0, before.tokens.iter().copied());
                        found.texts.splice(..0, before.texts.iter().cloned());
                        bytes += size_of_val(&*found.tokens);
                        bytes += found.texts.iter().map(String::len).sum::<usize>();
                        engine.tick(|| bytes)?;
                        longer.push(found);
                    }
                }
            }
            matches = longer;
        }
        Ok(matches)
    }

    /// Unifies the matched texts into the entry's structure, if they fit.
    pub(super) fn bind(&self, unifier: &mut Unifier<'_>, root: Node, texts: &[String]) -> bool {
        let mut bound = self.words.iter().zip(texts).filter(|(word, _)| !word.place.is_empty());
        bound.all(|(word, text)| {
            let value = if !self.binds_atoms {
                unifier.types.intern(text)
            } else if word.automaton.has_group() {
                // A quoted 12 is no number.
                atoms::named(&mut unifier.types, &atoms::string_name(text))
            } else {
                atoms::named(&mut unifier.types, &atoms::value_name(text))
            };
            unifier.demand(root, &word.place).is_some_and(|place| unifier.constrain(place, value))
        })
    }
}

impl WordPattern {
    /// Whether it is a pattern, and not a plain word.
    pub fn is_pattern(&self) -> bool {
        self.source.starts_with('^') && self.source != self.example
    }

    /// The matches of this word alone that start with a token, whose forms are `word`'s.
    fn find(&self, lattice: &Lattice, word: &AnalysedWord, token: u32) -> Vec<PatternMatch> {
        let mut found = if word.is_given { Vec::new() } else { self.find_typed(lattice, token) };
        let spelled = &lattice.tokens[token as usize].form;
        let is_matched = found.iter().any(|typed| typed.tokens.len() == 1);
        for (form, stem) in word.stems().filter(|(form, _)| *form > 0 || !is_matched) {
            // The tokeniser may have rewritten the token into something that matches.
            let text = if form == 0 { spelled } else { with_case(&stem.text, spelled) };
            if let Some(bound) = self.automaton.scan(text).bound() {
                let texts = vec![bound.to_owned()];
                found.push(PatternMatch { tokens: vec![token], texts, form });
            }
        }
        found
    }

    /// The runs of tokens whose text, as it was typed, is a match.
    fn find_typed(&self, lattice: &Lattice, first: u32) -> Vec<PatternMatch> {
        let edge = |token: u32| &lattice.tokens[token as usize];
        let typed = edge(first).span.and_then(|span| lattice.line.slice(span));
        let mut runs = vec![(vec![first], self.automaton.scan(typed.unwrap_or(&edge(first).form)))];
        let mut reached = FxHashSet::default();
        let mut found = Vec::new();
        while let Some((tokens, scan)) = runs.pop() {
            if !scan.is_alive() {
                continue;
            }
            let last = tokens[tokens.len() - 1];
            for next in lattice.after(last).filter(|&next| reached.insert(next)) {
                let mut scan = scan.clone();
                let spans = edge(last).span.zip(edge(next).span);
                match spans.and_then(|(last, next)| lattice.line.slice((last.1, next.1))) {
                    Some(typed) => scan.read(typed),
                    None => scan.read(&format!(" {}", edge(next).form)),
                }
                runs.push(([&tokens[..], &[next]].concat(), scan));
            }
            if let Some(bound) = scan.bound() {
                found.push(PatternMatch { tokens, texts: vec![bound.to_owned()], form: 0 });
            }
        }
        found
    }
}

/// Stems are found in lower case. This gives one back its token's capitals, if it can.
fn with_case<'a>(stem: &'a str, token: &'a str) -> &'a str {
    let mut parts = token.char_indices().filter_map(|(at, _)| token.get(at..at + stem.len()));
    parts.find(|part| fold_case(part) == stem).unwrap_or(stem)
}
