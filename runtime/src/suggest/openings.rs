//! Pattern entries that may start at a vertex, or are under way there.
//!
//! A pattern's matches cannot be listed, so it is offered as a *kind* of word. Plain words in the
//! same entry are offered like any others.

use super::completion::less;
use super::guide::Guide;
use super::prefix::Piece;
use crate::input::lexical::WordPattern;

/// One of an entry's words that may stand at a vertex.
#[derive(Clone, Copy, PartialEq)]
struct Opening {
    /// The vertex at which the entry starts.
    start: usize,
    /// Which of its words.
    word: usize,
    /// The vertex at which that starts. It is an earlier one inside a quoted string.
    vertex: usize,
}

/// What pattern entries have at a vertex.
#[derive(Default)]
pub(super) struct PatternOffers {
    pub words: Vec<String>,
    pub kinds: Vec<String>,
    /// A match of each pattern that can start there.
    pub examples: Vec<String>,
    /// Some of these go on with an entry that has started earlier.
    pub is_under_way: bool,
}

impl Guide<'_> {
    /// Those that start as `typed` does, and need at most `room` more words after them.
    pub(super) fn pattern_offers(
        &mut self,
        vertex: usize,
        typed: &str,
        room: u32,
    ) -> PatternOffers {
        let mut offers = PatternOffers::default();
        let key = self.key(typed);
        for entry in self.wordbook.patterns.clone().iter() {
            for opening in self.openings(&entry.words, vertex, typed) {
                let word = &entry.words[opening.word];
                let after = entry.words.len() - opening.word - 1;
                let Some(room) = less(room, after as u32) else { continue };
                let mut is_live =
                    |&category: &_| self.is_live(Piece { start: opening.start, category }, room);
                if !entry.categories.iter().any(&mut is_live) {
                    continue;
                }
                offers.is_under_way |= opening.start < vertex;
                if word.is_pattern() {
                    offers.kinds.push(entry.name.clone().unwrap_or_else(|| word.source.clone()));
                    offers
                        .examples
                        .extend((opening.vertex == vertex).then(|| word.example.clone()));
                } else if after > 0 {
                    offers.words.extend(
                        self.key(&word.source).starts_with(&key).then(|| word.source.clone()),
                    );
                } else {
                    for form in entry.endings.starting_with(&key).iter().filter(|it| it.is_usual) {
                        let categories = self.wordbook.paradigms.categories(form.cell).to_vec();
                        if self.has_live(opening.start, categories, room) {
                            offers.words.push(form.text().to_owned());
                        }
                    }
                }
            }
        }
        offers
    }

    /// The ways in which the text up to a vertex, and then `typed`, can be the start of an entry.
    fn openings(&self, words: &[WordPattern], vertex: usize, typed: &str) -> Vec<Opening> {
        let first = |start| Opening { start, word: 0, vertex: start };
        let mut reached: Vec<_> = (0..=vertex).map(first).collect();
        let mut next = 0;
        while let Some(&opening) = reached.get(next) {
            next += 1;
            if opening.word + 1 < words.len() {
                for end in self.match_ends(&words[opening.word], opening.vertex, vertex) {
                    let further = Opening { word: opening.word + 1, vertex: end, ..opening };
                    reached.extend((!reached.contains(&further)).then_some(further));
                }
            }
        }
        reached.retain(|opening| {
            let word = &words[opening.word];
            if opening.vertex == vertex {
                return !word.is_pattern() || word.automaton.can_continue(typed);
            }
            let bytes = self.bytes_at(opening.vertex).start..self.bytes_at(vertex).start;
            let before = self.line().get(bytes).unwrap_or_default();
            // At the end of a sentence the blank before the next word has not been typed.
            let blank = if before.ends_with(char::is_whitespace) { "" } else { " " };
            word.is_pattern() && word.automaton.can_continue(&[before, blank, typed].concat())
        });
        reached
    }

    /// The vertices, up to the last, at which a match that starts at one can end.
    fn match_ends(&self, word: &WordPattern, start: usize, last: usize) -> Vec<usize> {
        let from = self.bytes_at(start).start;
        let tokens = self.lattice.tokens.iter();
        let within =
            tokens.filter(|token| token.start as usize >= start && token.end as usize <= last);
        let ending = within.filter(|token| {
            let bytes = token.span.and_then(|span| self.lattice.line.bytes(span));
            let typed = bytes.and_then(|bytes| self.line().get(from..bytes.end));
            typed.is_some_and(|typed| word.automaton.matches(typed))
                || token.start as usize == start && word.automaton.matches(&token.form)
        });
        ending.map(|token| token.end as usize).collect()
    }
}
