//! Cheap conditions that every subject with a match meets. Most regexes fail them on most
//! subjects, and so are never compiled or run.

use regex_syntax::hir::ClassUnicode;

use super::syntax::PatternNode;
use super::{class, engine};

/// How many "one of these characters" conditions are kept, besides those with one character.
const CLAUSES: usize = 4;

/// A set of characters: a bit for each printable ASCII one, and 32 bits that the rest share.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Chars(pub(crate) u128);

impl Chars {
    const ALL: Self = Self(u128::MAX);

    fn bit(code: u32) -> u128 {
        1 << if code < 128 { code } else { code % 32 }
    }

    fn of(class: &ClassUnicode) -> Self {
        // 160 codes in a row reach every bit that a longer range can.
        let codes = class.iter().flat_map(|r| (r.start() as u32..=r.end() as u32).take(160));
        Self(codes.fold(0, |bits, code| bits | Self::bit(code)))
    }

    fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    fn within(self, other: Self) -> bool {
        self.0 & !other.0 == 0
    }

    /// Roughly how likely a text is to hold one of these.
    fn frequency(self) -> u32 {
        const COMMON: u128 = ((1 << 26) - 1) << b'a' | 1 << b' ';
        self.0.count_ones() + 16 * (self.0 & COMMON).count_ones()
    }
}

/// What guards ask of a subject, found once for any number of them.
#[derive(Clone, Copy)]
pub struct Summary {
    chars: Chars,
    length: u32,
    pub narrow: bool,
}

impl Summary {
    pub fn of(text: &str) -> Self {
        let mut summary = Self { chars: Chars(0), length: 0, narrow: true };
        for c in text.chars() {
            summary.chars.0 |= Chars::bit(c as u32);
            summary.length = summary.length.saturating_add(1);
            summary.narrow &= engine::is_narrow(c);
        }
        summary
    }
}

/// The conditions. Those on the first character, the alphabet and the greatest length say
/// something only for a regex that must match its whole subject.
#[derive(Clone, Debug)]
pub struct Guard {
    pub(crate) all_of: Chars,
    pub(crate) one_of_each: Vec<Chars>,
    pub(crate) substring: String,
    pub(crate) first: Chars,
    pub(crate) alphabet: Chars,
    pub(crate) min: u32,
    pub(crate) max: u32,
}

impl Guard {
    pub fn new(root: &PatternNode, whole: bool) -> Self {
        let facts = PatternFacts::of(root);
        let (singles, mut one_of_each): (Vec<_>, _) =
            facts.needs.into_iter().partition(|chars| chars.0.is_power_of_two());
        keep_rarest(&mut one_of_each);
        let mut runs = vec![String::new()];
        literal_runs(root, &mut runs);
        runs.retain(|run| run.len() > 1);
        Self {
            all_of: singles.into_iter().fold(Chars(0), Chars::or),
            one_of_each,
            substring: runs.into_iter().max_by_key(String::len).unwrap_or_default(),
            first: if whole { facts.first } else { Chars::ALL },
            alphabet: if whole { facts.alphabet } else { Chars::ALL },
            min: facts.min,
            max: if whole { facts.max } else { u32::MAX },
        }
    }

    /// Whether it admits every text that is not empty.
    pub fn is_idle(&self) -> bool {
        let mut sets = self.one_of_each.iter().chain([&self.first, &self.alphabet]);
        sets.all(|&chars| chars == Chars::ALL)
            && self.min <= 1
            && self.max == u32::MAX
            && self.all_of == Chars(0)
    }

    /// False only if there is no match in `text`.
    #[inline]
    pub fn admits(&self, text: &str, summary: &Summary) -> bool {
        self.all_of.within(summary.chars)
            && summary.chars.within(self.alphabet)
            && (self.min..=self.max).contains(&summary.length)
            && self.one_of_each.iter().all(|chars| chars.meets(summary.chars))
            && text.chars().next().is_none_or(|c| self.first.meets(Chars(Chars::bit(c as u32))))
            && (self.substring.is_empty() || text.contains(&self.substring))
    }
}

/// What holds of every string that a node consumes.
#[derive(Default)]
struct PatternFacts {
    /// It has a character from each of these.
    needs: Vec<Chars>,
    first: Chars,
    alphabet: Chars,
    min: u32,
    /// `u32::MAX` if there is no bound.
    max: u32,
}

impl PatternFacts {
    fn of(node: &PatternNode) -> Self {
        match node {
            PatternNode::Class(class) => {
                let chars = Chars::of(class);
                Self { needs: vec![chars], first: chars, alphabet: chars, min: 1, max: 1 }
            }
            PatternNode::Sequence(items) => {
                items.iter().map(Self::of).fold(Self::default(), Self::then)
            }
            PatternNode::Choice(items) => {
                items.iter().map(Self::of).reduce(Self::or).unwrap_or_default()
            }
            PatternNode::Capture(body) | PatternNode::Atomic(body) => Self::of(body),
            PatternNode::Repeat { body, min, max, .. } => {
                let body = Self::of(body);
                Self {
                    needs: if *min == 0 { Vec::new() } else { body.needs },
                    min: body.min.saturating_mul(*min),
                    max: body.max.saturating_mul(max.unwrap_or(u32::MAX)),
                    ..body
                }
            }
            PatternNode::BackReference { .. } => {
                Self { first: Chars::ALL, alphabet: Chars::ALL, max: u32::MAX, ..Self::default() }
            }
            PatternNode::LookAround { .. }
            | PatternNode::Start
            | PatternNode::End
            | PatternNode::WordEdge(_) => Self::default(),
        }
    }

    fn then(mut self, next: Self) -> Self {
        self.needs.extend(next.needs);
        Self {
            needs: self.needs,
            first: if self.min == 0 { self.first.or(next.first) } else { self.first },
            alphabet: self.alphabet.or(next.alphabet),
            min: self.min.saturating_add(next.min),
            max: self.max.saturating_add(next.max),
        }
    }

    fn or(mut self, mut other: Self) -> Self {
        keep_rarest(&mut self.needs);
        keep_rarest(&mut other.needs);
        let pairs = self.needs.iter().flat_map(|a| other.needs.iter().map(|&b| a.or(b)));
        Self {
            needs: pairs.collect(),
            first: self.first.or(other.first),
            alphabet: self.alphabet.or(other.alphabet),
            min: self.min.min(other.min),
            max: self.max.max(other.max),
        }
    }
}

fn keep_rarest(needs: &mut Vec<Chars>) {
    needs.sort_by_key(|&chars| (chars.frequency(), chars));
    needs.dedup();
    needs.truncate(CLAUSES);
}

/// Collects strings that every match holds; the last one is still growing.
fn literal_runs(node: &PatternNode, runs: &mut Vec<String>) {
    match node {
        PatternNode::Class(class) => match (class::only(class), runs.last_mut()) {
            (Some(c), Some(run)) => run.push(c),
            _ => runs.push(String::new()),
        },
        PatternNode::Sequence(items) => items.iter().for_each(|item| literal_runs(item, runs)),
        PatternNode::Capture(body) | PatternNode::Atomic(body) => literal_runs(body, runs),
        _ => runs.push(String::new()),
    }
}
