//! Finding the items that a rule applies to.

use grammarc_core::engine::Engine;
use grammarc_core::id::Type;

use super::apply::FiringBuffers;
use super::{Mapper, MappingRound, MappingTest, Position, PositionRelation};
use crate::base::error::ParseError;

impl Mapper<'_> {
    /// An item's type at one of the set's paths, or `NONE` if it has no such path.
    #[inline]
    pub(super) fn value(&mut self, engine: &Engine<'_>, item: u32, path: u32) -> Type {
        let graph = self.items[item as usize].graph;
        let row = self.values.row(graph, self.set.paths.len());
        self.values.get(engine, graph, row + path, &self.set.paths[path as usize])
    }

    /// What a regex is run on. As in ACE, that is a type's name if the value is no string.
    #[inline]
    pub(super) fn subject(&mut self, engine: &Engine<'_>, item: u32, path: u32) -> Type {
        match self.value(engine, item, path) {
            Type::NONE => engine.unifier.types.tables.string,
            ty => ty,
        }
    }

    #[inline]
    fn passes(
        &mut self,
        engine: &Engine<'_>,
        item: u32,
        tests: &[MappingTest],
    ) -> Result<bool, ParseError> {
        let types = &engine.unifier.types;
        let patterns = &self.set.patterns;
        let is_sifted = self.items[item as usize].graph.stencil.is_kept();
        for &test in tests {
            let passed = match test {
                MappingTest::Type { .. } if is_sifted => true,
                MappingTest::Type { path, ty } => {
                    let value = self.value(engine, item, path);
                    value == Type::NONE || types.glb(value, ty) != Type::NONE
                }
                MappingTest::Regex { path, pattern } => {
                    let subject = self.subject(engine, item, path);
                    let unknown = || vec![None; patterns.len()].into();
                    match &mut self.verdicts.entry(subject).or_insert_with(unknown)
                        [pattern as usize]
                    {
                        Some(verdict) => *verdict,
                        verdict => {
                            let found = patterns[pattern as usize].captures(types.text(subject))?;
                            *verdict.insert(found.is_some())
                        }
                    }
                }
            };
            if !passed {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Lists the live items that might fill each argument; false if one has none. The rule has
    /// been tried on the items before `seen`.
    pub(super) fn find_candidates(
        &mut self,
        engine: &Engine<'_>,
        number: usize,
        seen: u32,
    ) -> Result<bool, ParseError> {
        let rule = &self.set.rules[number];
        let alone = rule.arguments.len() == 1;
        let first = if alone { self.live.partition_point(|&item| item < seen) } else { 0 };
        for (index, (argument, bit)) in
            rule.arguments.iter().zip(self.sieve.bits(number)).enumerate()
        {
            self.candidates[index].clear();
            for at in first..self.live.len() {
                let item = self.live[at];
                if self.sieve.lets(item, bit) && self.passes(engine, item, &argument.tests)? {
                    self.candidates[index].push(item);
                }
            }
            if self.candidates[index].is_empty() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Fires the rule on every new way to complete `chosen`. Returns whether it has jumped.
    pub(super) fn extend_match(
        &mut self,
        engine: &mut Engine<'_>,
        round: &MappingRound<'_>,
        buffers: &mut FiringBuffers,
    ) -> Result<bool, ParseError> {
        let depth = self.chosen.len();
        let rule = round.rule;
        engine.tick(|| size_of_val(&*self.items))?;
        if depth == rule.arguments.len() {
            let is_new = self.chosen.iter().any(|&item| item >= round.seen)
                && !(round.jumps && self.jumped.contains(&(round.number, self.chosen.clone())));
            let jumps = is_new && self.fire(engine, round, buffers)? && round.jumps;
            if jumps {
                self.jumped.insert((round.number, self.chosen.clone()));
            }
            let looping = self.items.len() > round.limit;
            return if looping { Err(ParseError::Loop(rule.name.clone())) } else { Ok(jumps) };
        }
        let start = rule.positions.iter().find_map(|position| self.required_start(position));
        for at in 0..self.candidates[depth].len() {
            let item = self.candidates[depth][at];
            let found = &self.items[item as usize];
            if start.is_some_and(|start| start != found.start)
                || !found.live
                || self.chosen.contains(&item)
            {
                continue;
            }
            self.chosen.push(item);
            if rule.positions.iter().all(|position| self.holds(position))
                && self.extend_match(engine, round, buffers)?
            {
                return Ok(true);
            }
            self.chosen.pop();
            if !self.chosen.iter().all(|&item| self.is_live(item as usize)) {
                break;
            }
        }
        Ok(false)
    }

    /// The vertex at which a position has the next item start, if it fixes that.
    fn required_start(&self, &Position { left, relation, right }: &Position) -> Option<u32> {
        let next = self.chosen.len() as u32;
        match relation {
            PositionRelation::Next if right == next => Some(self.place(left)?.1),
            PositionRelation::Over if right == next => Some(self.place(left)?.0),
            PositionRelation::Over if left == next => Some(self.place(right)?.0),
            _ => None,
        }
    }

    /// The vertices of a matched item or of an edge of the input.
    pub(super) fn place(&self, number: u32) -> Option<(u32, u32)> {
        match number {
            Position::START => Some((0, 0)),
            Position::END => Some((self.end, self.end)),
            _ => {
                let item = &self.items[*self.chosen.get(number as usize)? as usize];
                Some((item.start, item.end))
            }
        }
    }

    /// True too while one of its items is still to be matched, or is an output.
    #[inline]
    pub(super) fn holds(&self, position: &Position) -> bool {
        let both = self.place(position.left).zip(self.place(position.right));
        both.is_none_or(|(left, right)| match position.relation {
            PositionRelation::Next => left.1 == right.0,
            PositionRelation::Before => self.ranks[left.1 as usize] <= self.ranks[right.0 as usize],
            PositionRelation::Over => left == right,
        })
    }
}
