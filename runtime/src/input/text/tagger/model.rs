//! Builds the tagger's table from a model in ACE's text format:
//!
//! ```text
//! tags N
//! NUMBER NAME COUNT LOG-PRIOR         N times
//! words N
//! NUMBER "WORD" COUNT K               N times, each followed by
//! > TAG NAME LOG-P(TAG | WORD)        K times
//! hmm states N
//! state TAG PREVIOUS K                N times, each followed by
//! > EARLIER LOG-P(TAG | EARLIER, PREVIOUS)    K times
//! ```

use std::ops::RangeBounds;
use std::str::Lines;

use super::word::{Shape, key, probes};
use super::{MAX_TAGS, Tagger, VACANT};
use crate::base::container::Wire;
use crate::input::text::nfc;

/// The score of a transition that the model lacks. It is finite so that a sentence that needs one
/// still has a best path.
const UNSEEN: f32 = -1e4;

type ModelFault = (usize, String);

struct Tag {
    name: String,
    prior: f32,
}

impl Tagger<'_> {
    /// The table for a model, or the line and cause of its first fault.
    pub fn compile(model_text: &str) -> Result<Vec<u32>, ModelFault> {
        let lines = model_text.trim_start_matches('\u{FEFF}').lines();
        let mut model = TagModel { lines, line: 0, tags: Vec::new() };
        model.read_tags()?;
        let (slots, records) = model.read_words()?;
        let transitions = model.read_transitions()?;
        if model.next_line().is_some() {
            return Err(model.expected("the end of the model"));
        }
        let mut table = vec![model.tags.len() as u32];
        model.tags.iter().for_each(|tag| tag.name.put(&mut table));
        table.extend(transitions.into_iter().map(f32::to_bits));
        Shape::all().for_each(|shape| guess(shape, &model.tags).put(&mut table));
        slots.put(&mut table);
        table.extend(records);
        Ok(table)
    }
}

fn guess(shape: Shape, tags: &[Tag]) -> Vec<(u32, f32)> {
    let weighed = (0..).zip(tags).map(|(number, tag)| (number, shape.weight(&tag.name), tag.prior));
    let guesses: Vec<_> = weighed
        .filter(|&(_, weight, _)| weight > 0)
        .map(|(number, weight, prior)| (number, f64::from(weight).ln() as f32 - prior))
        .collect();
    // With another tag set, context alone decides.
    if guesses.is_empty() {
        (0..tags.len() as u32).map(|tag| (tag, 0.0)).collect()
    } else {
        guesses
    }
}

struct TagModel<'a> {
    lines: Lines<'a>,
    line: usize,
    tags: Vec<Tag>,
}

impl<'a> TagModel<'a> {
    fn read_tags(&mut self) -> Result<(), ModelFault> {
        let [count] = self.fields("tags")?;
        for number in 0..self.number(count, 1..=MAX_TAGS)? {
            let [written, name, _, prior] = self.fields("")?;
            self.number(written, number..=number)?;
            self.tags.push(Tag { name: name.to_owned(), prior: self.score(prior)? });
        }
        Ok(())
    }

    /// The hash table's slots, and the records.
    fn read_words(&mut self) -> Result<(Vec<u32>, Vec<u32>), ModelFault> {
        let mut keys = Vec::new();
        let mut records = Vec::new();
        let [count] = self.fields("words")?;
        for _ in 0..self.number(count, 0..)? {
            let quoted = self.next_line().and_then(|line| line.split_once('"')?.1.rsplit_once('"'));
            let (word, rest) = quoted.ok_or_else(|| self.expected("a word in quotes"))?;
            let [_, count] = self.split(rest)?;
            let mut candidates = Vec::new();
            for _ in 0..self.number(count, 1..=self.tags.len())? {
                let [tag, _, score] = self.fields(">")?;
                let tag = self.tag(tag)?;
                candidates.push((tag as u32, self.score(score)? - self.tags[tag].prior));
            }
            let key = key(&nfc(word));
            let offset = records.len() as u32;
            key.put(&mut records);
            candidates.put(&mut records);
            keys.push((key, offset));
        }
        // Of words with one key, the first counts.
        keys.sort_unstable();
        keys.dedup_by(|later, first| later.0 == first.0);
        let mut slots = vec![VACANT; 2 * keys.len()];
        for (key, offset) in keys {
            if let Some(slot) = probes(&key, slots.len()).find(|&slot| slots[slot] == VACANT) {
                slots[slot] = offset;
            }
        }
        Ok((slots, records))
    }

    fn read_transitions(&mut self) -> Result<Vec<f32>, ModelFault> {
        let tags = self.tags.len();
        let mut transitions = vec![UNSEEN; tags.pow(3)];
        let [count] = self.fields("hmm states")?;
        for _ in 0..self.number(count, 0..)? {
            let [tag, previous, count] = self.fields("state")?;
            let row = (self.tag(tag)? * tags + self.tag(previous)?) * tags;
            for _ in 0..self.number(count, 0..=tags)? {
                let [earlier, score] = self.fields(">")?;
                transitions[row + self.tag(earlier)?] = self.score(score)?;
            }
        }
        Ok(transitions)
    }

    fn next_line(&mut self) -> Option<&'a str> {
        self.lines.by_ref().inspect(|_| self.line += 1).map(str::trim).find(|line| !line.is_empty())
    }

    /// The fields of the next line, which must start with `keyword`.
    fn fields<const N: usize>(&mut self, keyword: &str) -> Result<[&'a str; N], ModelFault> {
        let line = self.next_line().ok_or_else(|| self.expected("more lines"))?;
        self.split(
            line.strip_prefix(keyword).ok_or_else(|| self.expected(&format!("`{keyword}`")))?,
        )
    }

    fn split<const N: usize>(&self, text: &'a str) -> Result<[&'a str; N], ModelFault> {
        let fields: Vec<_> = text.split_whitespace().collect();
        fields.try_into().map_err(|_| self.expected(&format!("{N} fields in `{text}`")))
    }

    fn number(
        &self,
        field: &str,
        range: impl RangeBounds<usize> + std::fmt::Debug,
    ) -> Result<usize, ModelFault> {
        let number = field.parse().ok().filter(|number| range.contains(number));
        number.ok_or_else(|| self.expected(&format!("a number in {range:?}, not `{field}`")))
    }

    fn tag(&self, field: &str) -> Result<usize, ModelFault> {
        self.number(field, 0..self.tags.len())
    }

    fn score(&self, field: &str) -> Result<f32, ModelFault> {
        let score = field.parse::<f32>().ok().filter(|&score| score < f32::INFINITY);
        let score = score.ok_or_else(|| self.expected(&format!("a logarithm, not `{field}`")))?;
        Ok(score.max(UNSEEN))
    }

    fn expected(&self, what: &str) -> ModelFault {
        (self.line.max(1), format!("expected {what}"))
    }
}
