//! A grammar's sentences, found by taking one suggestion after another.

use super::Suggester;
use crate::base::error::{Limit, ParseError};
use crate::base::limits::MAX_WORDS;
use crate::suggest::ANY_LENGTH;

/// The most dead ends from one sentence to the next. Only loose suggestions lead into many.
const MAX_DEAD_ENDS: usize = 20_000;

/// Some of a grammar's sentences, with blanks between their words. After an error there are no more.
pub struct Sentences<'g> {
    walk: Walk<'g>,
    max_words: usize,
    /// Present if they are sampled.
    random: Option<fastrand::Rng>,
    /// The length of those being listed, or the least that a sample can have.
    length: usize,
    has_ended: bool,
}

/// A walk down the tree of prefixes, depth first.
struct Walk<'g> {
    suggester: Suggester<'g>,
    words: Vec<String>,
    /// For the start and for each of the words, those that are still to be tried next, last first.
    untried: Vec<Vec<String>>,
    dead_ends: usize,
}

impl<'g> Suggester<'g> {
    /// Every sentence of up to so many words, once: shortest first, and then in alphabetical order.
    /// A pattern is spelled as its shortest match, and generic entries are not used.
    ///
    /// ```
    /// # let grammar = grammarc::Compiler::new("../grammars/flights").compile()?.into_grammar();
    /// let first = grammar.suggester().sentences(3).take(2).collect::<Result<Vec<_>, _>>()?;
    /// assert_eq!(first, ["list aircraft", "list fares"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn sentences(self, max_words: usize) -> Sentences<'g> {
        let max_words = max_words.min(self.options.limits.words).min(MAX_WORDS);
        let walk = Walk { suggester: self, words: Vec::new(), untried: Vec::new(), dead_ends: 0 };
        Sentences { walk, max_words, random: None, length: 0, has_ended: false }
    }

    /// Random ones of those, without end unless there are none. A seed always gives the same.
    pub fn samples(self, max_words: usize, seed: u64) -> Sentences<'g> {
        Sentences { random: Some(fastrand::Rng::with_seed(seed)), ..self.sentences(max_words) }
    }
}

impl Walk<'_> {
    fn text(&self) -> String {
        self.words.join(" ")
    }

    /// Moves to the next prefix of up to `most` words, after all that start with it. False at the end.
    /// If it is `bounded`, it keeps to those that start a sentence of no more.
    fn advance(
        &mut self,
        most: usize,
        is_bounded: bool,
        mut order: impl FnMut(&mut [String]),
    ) -> Result<bool, ParseError> {
        if self.untried.is_empty() {
            let first = self.next_words(most, is_bounded, &mut order)?;
            self.untried.push(first);
        } else {
            self.untried.pop();
            if self.words.pop().is_none() {
                return Ok(false);
            }
        }
        while let Some(word) = self.untried.last_mut().and_then(Vec::pop) {
            self.words.push(word);
            let next = self.next_words(most, is_bounded, &mut order)?;
            self.untried.push(next);
        }
        Ok(true)
    }

    fn next_words(
        &mut self,
        most: usize,
        is_bounded: bool,
        mut order: impl FnMut(&mut [String]),
    ) -> Result<Vec<String>, ParseError> {
        let Some(room) = most.checked_sub(self.words.len() + 1) else { return Ok(Vec::new()) };
        let text = self.text();
        let guide = self.suggester.guide();
        guide.read(&text)?;
        let mut next =
            guide.next_words(guide.end(), "", if is_bounded { room as u32 } else { ANY_LENGTH });
        if !next.examples.is_empty() {
            next.words.append(&mut next.examples);
            next.words.sort_by_cached_key(|word| (word.to_lowercase(), word.clone()));
            next.words.dedup();
        }
        if guide.is_loose() && next.words.is_empty() {
            self.note_dead_end()?;
        }
        order(&mut next.words);
        Ok(next.words)
    }

    fn note_dead_end(&mut self) -> Result<(), ParseError> {
        self.dead_ends += 1;
        if self.dead_ends > MAX_DEAD_ENDS {
            Err(ParseError::Limit(Limit::DeadEnds))
        } else {
            Ok(())
        }
    }

    /// The prefix that it stands at, if the parser accepts that.
    fn sentence(&mut self) -> Result<Option<String>, ParseError> {
        let text = self.text();
        if self.suggester.is_sentence(&text, None)? {
            self.dead_ends = 0;
            return Ok(Some(text));
        }
        self.note_dead_end().map(|()| None)
    }

    fn restart(&mut self) {
        self.words.clear();
        self.untried.clear();
    }

    /// Whether any sentence may have so many words, or more.
    fn reaches(&mut self, length: usize) -> Result<bool, ParseError> {
        while self.advance(length, false, |_| {})? {
            if self.words.len() == length {
                self.restart();
                return Ok(true);
            }
        }
        Ok(false)
    }
}

impl Sentences<'_> {
    fn list(&mut self) -> Result<Option<String>, ParseError> {
        if self.walk.suggester.guide.lacks_forms() {
            return Err(ParseError::Limit(Limit::WordForms));
        }
        loop {
            while self.walk.advance(self.length, true, <[_]>::reverse)? {
                if self.walk.words.len() == self.length
                    && let Some(sentence) = self.walk.sentence()?
                {
                    return Ok(Some(sentence));
                }
            }
            self.length += 1;
            if self.length > self.max_words || !self.walk.reaches(self.length)? {
                return Ok(None);
            }
        }
    }

    /// Picks a length, and then each word from those that leave room to finish within it.
    fn sample(&mut self, random: &mut fastrand::Rng) -> Result<Option<String>, ParseError> {
        while self.length <= self.max_words {
            let most = random.u32(self.length as u32..=self.max_words as u32) as usize;
            self.walk.restart();
            while self.walk.advance(most, true, |words| shuffle(random, words))? {
                if let Some(sentence) = self.walk.sentence()? {
                    return Ok(Some(sentence));
                }
            }
            self.length = most + 1;
        }
        Ok(None)
    }
}

/// Unlike the generator's own, this draws the same numbers whatever the width of `usize`.
fn shuffle(random: &mut fastrand::Rng, words: &mut [String]) {
    (1..words.len()).for_each(|last| words.swap(last, random.u32(..=last as u32) as usize));
}

impl Iterator for Sentences<'_> {
    type Item = Result<String, ParseError>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.has_ended {
            return None;
        }
        let next = match self.random.as_mut().map(fastrand::Rng::fork) {
            Some(mut random) => self.sample(&mut random),
            None => self.list(),
        };
        self.has_ended = !matches!(next, Ok(Some(_)));
        next.transpose()
    }
}
