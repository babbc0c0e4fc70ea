//! Part-of-speech tagging with a trigram hidden Markov model, to the same tags as ACE.
//!
//! The table is used in place. It holds, in order:
//! - the tags' names;
//! - log P(tag | the two before), indexed by the tag, the one before, and the one before that;
//! - the candidates for each [`Shape`] of unknown word;
//! - an open-addressed hash table of offsets into the records;
//! - the records: each a word's [`key`] and its candidates.
//!
//! Candidates are a counted list of tags, each with log P(tag | word) - log P(tag).

mod model;
#[cfg(test)]
mod tests;
mod word;

use word::{Shape, key, probes};

use super::Token;
use crate::base::container::{Wire, WireReader};

/// The most tags in a model. The table grows with the cube of their number.
const MAX_TAGS: usize = 128;
/// A slot of the hash table that holds no word.
const VACANT: u32 = u32::MAX;
/// The tag that is taken to stand twice before a sentence.
const BOUNDARY: TagCandidate = [0, 0];

/// A tag, and the bits of its score.
type TagCandidate = [u32; 2];

/// A view of a table made by [`Tagger::compile`].
#[derive(Clone, Debug)]
pub struct Tagger<'a> {
    names: Vec<&'a str>,
    transitions: &'a [u32],
    guesses: Vec<&'a [TagCandidate]>,
    slots: &'a [u32],
    records: &'a [u32],
}

impl<'a> Tagger<'a> {
    /// `None` if the words are not a table.
    pub fn new(words: &'a [u32]) -> Option<Self> {
        let mut from = WireReader::new(words);
        let tags = u32::take(&mut from).map(|n| n as usize).filter(|&n| n <= MAX_TAGS)?;
        let names = (0..tags).map(|_| from.str()).collect::<Option<_>>()?;
        let transitions = from.words(tags.pow(3))?;
        let guesses = Shape::all().map(|_| candidates(&mut from, tags)).collect::<Option<_>>()?;
        let slots = u32::take(&mut from).and_then(|count| from.words(count as usize))?;
        Some(Self { names, transitions, guesses, slots, records: from.rest })
    }

    /// Gives each token of a sentence its tag on the likeliest path, with probability `1.0`.
    pub fn tag(&self, tokens: &mut [Token]) {
        let mut columns: Vec<&[TagCandidate]> = vec![&[BOUNDARY]; 2];
        columns.extend(
            tokens.iter().enumerate().map(|(at, token)| self.look_up(&token.form, at == 0)),
        );
        let path = self.best_path(&columns);
        for (token, tag) in tokens.iter_mut().zip(path) {
            token.tags = vec![(self.names[tag as usize].to_owned(), "1.0".to_owned())];
        }
    }

    fn look_up(&self, form: &str, opens_sentence: bool) -> &'a [TagCandidate] {
        let word = word::strip(form);
        let key = key(&word);
        let offsets = probes(&key, self.slots.len()).map(|slot| self.slots[slot]);
        let known = offsets.take_while(|&offset| offset != VACANT).find_map(|offset| {
            let mut record = WireReader::new(self.records.get(offset as usize..)?);
            record.str().filter(|&other| other == key)?;
            candidates(&mut record, self.names.len())
        });
        known.unwrap_or_else(|| self.guesses[Shape::of(&word, opens_sentence).index()])
    }

    fn transition(&self, earlier: u32, previous: u32, tag: u32) -> f64 {
        let tags = self.names.len() as u32;
        score(self.transitions[((tag * tags + previous) * tags + earlier) as usize])
    }

    /// Viterbi's algorithm: a tag for each column after the first two. A state is a candidate and
    /// one from the column before, numbered with the later one as the major index.
    fn best_path(&self, columns: &[&[TagCandidate]]) -> Vec<u32> {
        let mut scores = vec![0.0];
        // For each state of each column in turn, the best candidate two columns back.
        let mut back: Vec<u8> = Vec::new();
        for window in columns.windows(3) {
            let earlier = window[0];
            let previous = window[1];
            let current = window[2];
            let mut next = Vec::with_capacity(current.len() * previous.len());
            for &[tag, emission] in current {
                for (before, so_far) in previous.iter().zip(scores.chunks(earlier.len())) {
                    let ways = earlier.iter().zip(so_far);
                    let (index, best) = argmax(
                        ways.map(|(way, sum)| sum + self.transition(way[0], before[0], tag)),
                    );
                    back.push(index as u8);
                    next.push(best + score(emission));
                }
            }
            scores = next;
        }
        let mut state = argmax(scores.into_iter()).0;
        let mut path = Vec::with_capacity(columns.len());
        for window in columns.windows(3).rev() {
            let earlier = window[0];
            let previous = window[1];
            let current = window[2];
            path.push(current[state / previous.len()][0]);
            let start = back.len() - current.len() * previous.len();
            state = state % previous.len() * earlier.len() + usize::from(back[start + state]);
            back.truncate(start);
        }
        path.reverse();
        path
    }
}

/// Reads a list of candidates: at least one, and each a tag of the model.
fn candidates<'a>(from: &mut WireReader<'a>, tags: usize) -> Option<&'a [TagCandidate]> {
    let count = u32::take(from).map(|n| n as usize).filter(|n| (1..=tags).contains(n))?;
    let list: &[TagCandidate] = from.words(2 * count)?.as_chunks().0;
    list.iter().all(|&[tag, _]| (tag as usize) < tags).then_some(list)
}

fn score(bits: u32) -> f64 {
    f32::from_bits(bits).into()
}

/// The first of the greatest, with its index.
fn argmax(scores: impl Iterator<Item = f64>) -> (usize, f64) {
    let better = |best: (usize, f64), next: (usize, f64)| if next.1 > best.1 { next } else { best };
    scores.enumerate().fold((0, f64::NEG_INFINITY), better)
}
