//! `repeats` in chart mapping: the equal tokens that a rule which never settles leaves behind.
//!
//! The ERG has a rule that puts back a tagged token along with an untagged one, and so fires in
//! every round. A later rule removes all but the last of the 253 equal tokens. Here the rounds stop
//! once one is like the one before, and each of its items *stands for* the copies that would have
//! preceded it. Rules of one argument treat those all alike. Where any other rule could tell the
//! difference, the sentence is mapped again in full.

use std::ops::Range;

use grammarc_core::engine::Engine;

use super::Mapper;

impl Mapper<'_> {
    /// Whether the last round added just what the one before it did, which is `before`. If so, all
    /// further rounds would too, and its items are made to stand for theirs.
    pub(super) fn skip_rounds(&mut self, engine: &mut Engine<'_>, before: Range<usize>) -> bool {
        let (earlier, last) = self.items[before.start..].split_at_mut(before.len());
        let is_repeat = earlier.len() == last.len()
            && earlier.iter().zip(&*last).all(|(a, b)| {
                (a.start, a.end, a.has_copies) == (b.start, b.end, b.has_copies)
                    && a.graph.is_like(b.graph, &engine.store)
            });
        if is_repeat {
            engine.counters.repeats += 1;
            earlier.iter().zip(last).for_each(|(earlier, last)| last.has_copies |= earlier.live);
        }
        is_repeat
    }

    /// Before a rule of several arguments fires: drops the copies that it would remove, each for
    /// being like a later one. False if it might do anything else with a copy.
    pub(super) fn drop_copies(&mut self, engine: &mut Engine<'_>, number: usize) -> bool {
        let rule = &self.set.rules[number];
        let candidates = self.candidates[..rule.arguments.len()].iter().flatten().copied();
        let copied: Vec<_> = candidates.filter(|&it| self.items[it as usize].has_copies).collect();
        let only_removes = rule.inputs == 1 && rule.arguments.len() == 2 && rule.outputs.is_empty();
        copied.into_iter().all(|item| {
            self.chosen.clear();
            self.chosen.extend([item; 2]);
            !std::mem::take(&mut self.items[item as usize].has_copies)
                || only_removes
                    && self.candidates[..2].iter().all(|items| items.contains(&item))
                    && rule.positions.iter().all(|position| self.holds(position))
                    && self.firing(engine, number, &[]).0.is_some()
        })
    }
}
