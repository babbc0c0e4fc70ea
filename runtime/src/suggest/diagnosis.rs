//! Finding where a sentence went wrong: at the first word that no sentence has there.

use super::completion::ANY_LENGTH;
use super::guide::Guide;
use super::rejection::{Rejection, RejectionReason};
use crate::base::error::{ParseError, UnknownWord};

/// How many near spellings are given.
const MAX_NEAR: usize = 3;

impl Guide<'_> {
    /// What is wrong with a sentence that the parser has refused.
    pub fn diagnose(
        &mut self,
        sentence: &str,
        unknown: &[UnknownWord],
    ) -> Result<Rejection, ParseError> {
        self.read(sentence)?;
        let end = self.end();
        let known = self.prefix.columns.len().saturating_sub(1);
        let reach = (1..=known).rfind(|&vertex| self.reaches(vertex, ANY_LENGTH)).unwrap_or(0);
        // The first words of an entry are unknown to the parser unless the rest follow.
        let mut unknown = unknown.iter().filter(|word| word.position >= reach);
        let first_unknown = unknown.next().map(|word| word.position);
        let vertex = first_unknown.unwrap_or(reach).min(end);
        let is_sentence = self.prefix.columns.get(end).is_some_and(|column| column.has_sentence);
        let reason = match first_unknown {
            Some(_) => RejectionReason::UnknownWord,
            None if reach < known => RejectionReason::UnexpectedWord,
            None if reach == end && !is_sentence && !self.has_halted => {
                RejectionReason::UnexpectedEnd
            }
            None => {
                let whole = Rejection::new(RejectionReason::NoReading, sentence, 0..sentence.len());
                return Ok(Rejection { loose: self.is_loose(), ..whole });
            }
        };
        let mut rejection = Rejection::new(reason, sentence, self.bytes_at(vertex));
        rejection.later_unknown = unknown.map(|word| word.form.clone()).collect();
        if vertex == reach && vertex < self.prefix.columns.len() {
            let next = self.next_words(vertex, "", ANY_LENGTH);
            (rejection.expected, rejection.expected_kinds) = (next.words, next.kinds);
        }
        match rejection.reason {
            RejectionReason::UnknownWord => {
                rejection.near_spellings = self.near_spellings(&rejection)
            }
            RejectionReason::UnexpectedWord => rejection.clash = self.blame(vertex),
            _ => {}
        }
        Ok(Rejection { loose: self.is_loose(), ..rejection })
    }

    /// The nearest of the expected words, or failing those, of all.
    fn near_spellings(&self, rejection: &Rejection) -> Vec<String> {
        let expected =
            self.nearest(&rejection.found, rejection.expected.iter().map(String::as_str));
        if !expected.is_empty() {
            return expected;
        }
        let usual = self.forms.forms.iter().filter(|form| form.is_usual);
        self.nearest(&rejection.found, usual.flat_map(|form| form.text().split(' ')))
    }

    fn nearest<'a>(&self, word: &str, known: impl Iterator<Item = &'a str>) -> Vec<String> {
        let word = self.key(word);
        let length = word.chars().count();
        let most = if length <= 4 { 1 } else { 2 };
        let mut near: Vec<_> = known
            .filter(|other| other.chars().count().abs_diff(length) <= most)
            .map(|other| (strsim::osa_distance(&word.to_lowercase(), &other.to_lowercase()), other))
            .filter(|&(distance, other)| {
                distance <= most.min(length.saturating_sub(1)) && self.key(other) != word
            })
            .collect();
        near.sort_unstable();
        near.dedup();
        let best = near.iter().take_while(|pair| pair.0 == near[0].0);
        best.take(MAX_NEAR).map(|pair| pair.1.to_owned()).collect()
    }
}
