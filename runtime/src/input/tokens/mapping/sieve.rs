//! `word-cache` in chart mapping: which arguments of which rules an item might fill.
//!
//! A grammar has hundreds of rules, and an item fits a handful. A *mask* has a bit for each argument
//! of each rule. An item's is that of its stencil, less what each of its strings rules out, and both
//! are worked out once. It is exact for tests of types, but no regex is run for it.

use std::ops::Range;

use grammarc_core::engine::Engine;
use grammarc_core::id::Type;
use grammarc_core::map::Map;
use grammarc_core::word::Word;

use super::{MappingTest, RuleSet};
use crate::input::stencil::Stencilled;
use crate::input::text::Summary;

/// What a stencil says.
struct StencilMask {
    /// In `Sieve::known`.
    start: usize,
    /// The paths at which the arguments that are left test a hole, each with that hole.
    holes: Vec<(u32, usize)>,
}

#[derive(Default)]
pub(super) struct Sieve {
    /// Each rule's first bit, and then the number of bits.
    firsts: Vec<u32>,
    /// For each path, its tests with their arguments' bits.
    tests: Vec<Vec<(MappingTest, u32)>>,
    /// The masks of stencils and of strings, end to end.
    known: Vec<u64>,
    stencils: Map<u32, StencilMask>,
    /// For a string at a path, where its mask starts.
    strings: Map<(u32, Type), usize>,
    /// The masks of the sentence's items, end to end.
    items: Vec<u64>,
    /// Their union.
    offered: Vec<u64>,
}

fn path_of(test: MappingTest) -> u32 {
    let (MappingTest::Type { path, .. } | MappingTest::Regex { path, .. }) = test;
    path
}

#[inline]
fn has(mask: &[u64], bit: u32) -> bool {
    mask[bit as usize / 64] >> (bit % 64) & 1 != 0
}

fn remove(mask: &mut [u64], bit: u32) {
    mask[bit as usize / 64] &= !(1 << (bit % 64));
}

impl Sieve {
    /// Starts on a new lattice.
    pub fn start(&mut self, set: &RuleSet) {
        if self.firsts.is_empty() {
            self.number_arguments(set);
        }
        self.items.clear();
        self.offered.fill(0);
    }

    fn number_arguments(&mut self, set: &RuleSet) {
        self.tests.resize(set.paths.len(), Vec::new());
        let mut bit = 0;
        for rule in &set.rules {
            self.firsts.push(bit);
            for argument in &rule.arguments {
                for &test in &argument.tests {
                    self.tests[path_of(test) as usize].push((test, bit));
                }
                bit += 1;
            }
        }
        self.firsts.push(bit);
        self.offered.resize(bit.div_ceil(64) as usize, 0);
    }

    /// About the memory that outlasts the sentence.
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.known) + 2 * self.stencils.bytes() + self.strings.bytes()
    }

    /// The bits of a rule's arguments.
    #[inline]
    pub fn bits(&self, rule: usize) -> Range<u32> {
        self.firsts[rule]..self.firsts[rule + 1]
    }

    /// Whether there has been some item for each argument of a rule.
    #[inline]
    pub fn may_apply(&self, rule: usize) -> bool {
        self.bits(rule).all(|bit| has(&self.offered, bit))
    }

    /// Whether an item might fill an argument.
    #[inline]
    pub fn lets(&self, item: u32, bit: u32) -> bool {
        has(&self.items[item as usize * self.offered.len()..], bit)
    }

    /// Takes in the next item. `value` gives what its stencil has at a path.
    pub fn push(
        &mut self,
        engine: &Engine<'_>,
        set: &RuleSet,
        item: Stencilled,
        value: impl FnMut(u32) -> Type,
    ) {
        let Self { tests, known, stencils, strings, items, offered, .. } = self;
        let width = offered.len();
        let start = items.len();
        if item.stencil.is_kept() {
            let stencil = stencils.get_or_add(item.stencil.number(), || {
                let start = known.len();
                known.resize(start + width, u64::MAX);
                StencilMask { start, holes: sift_stencil(engine, set, &mut known[start..], value) }
            });
            items.extend_from_slice(&known[stencil.start..][..width]);
            let mask = &mut items[start..];
            for &(path, hole) in &stencil.holes {
                let string = item.strings(&engine.store)[hole];
                let start = *strings.get_or_add((path, string), || {
                    let start = known.len();
                    known.resize(start + width, u64::MAX);
                    sift_string(engine, set, &mut known[start..], &tests[path as usize], string);
                    start
                });
                mask.iter_mut().zip(&known[start..]).for_each(|(own, left)| *own &= left);
            }
        } else {
            items.resize(start + width, u64::MAX);
        }
        offered.iter_mut().zip(&items[start..]).for_each(|(all, own)| *all |= *own);
    }
}

/// Removes the arguments that a stencil's types rule out, and returns the holes that the others test.
#[cold]
fn sift_stencil(
    engine: &Engine<'_>,
    set: &RuleSet,
    mask: &mut [u64],
    mut value: impl FnMut(u32) -> Type,
) -> Vec<(u32, usize)> {
    let types = &engine.unifier.types;
    let mut holes = Vec::new();
    for (bit, argument) in (0..).zip(set.rules.iter().flat_map(|rule| &rule.arguments)) {
        let before = holes.len();
        for &test in &argument.tests {
            // Only a string or a regex tells one string from another.
            let reads_string = match test {
                MappingTest::Type { ty, .. } => types.is_string(ty),
                MappingTest::Regex { pattern, .. }
                    if set.patterns[pattern as usize].is_guarded() =>
                {
                    true
                }
                MappingTest::Regex { .. } => continue,
            };
            let path = path_of(test);
            let value = value(path);
            if let Some(hole) = Word(value.0).as_hole().filter(|_| reads_string) {
                holes.extend(Some((path, hole)).filter(|new| !holes.contains(new)));
            } else if let MappingTest::Type { ty, .. } = test
                && value != Type::NONE
                && types.glb(value, ty) == Type::NONE
            {
                remove(mask, bit);
                holes.truncate(before);
                break;
            }
        }
    }
    holes
}

/// Removes the arguments whose tests of one path a string is sure to fail.
#[cold]
fn sift_string(
    engine: &Engine<'_>,
    set: &RuleSet,
    mask: &mut [u64],
    tests: &[(MappingTest, u32)],
    string: Type,
) {
    let types = &engine.unifier.types;
    let text = types.text(string);
    let summary = Summary::of(text);
    for &(test, bit) in tests {
        let may_pass = match test {
            MappingTest::Type { ty, .. } => types.glb(string, ty) != Type::NONE,
            MappingTest::Regex { pattern, .. } => {
                set.patterns[pattern as usize].admits(text, &summary)
            }
        };
        if !may_pass {
            remove(mask, bit);
        }
    }
}
