//! Chart mapping: rules that rewrite a lattice of feature structures (Adolphs et al. 2008).
//!
//! Each rule in turn is applied until it changes nothing, to its own outputs too. A rule that
//! would put back exactly what it takes does not fire.

mod apply;
mod matching;
mod rule;

use rustc_hash::FxHashMap;

pub use rule::{Argument, Case, Output, Piece, Position, Relation, Rule, RuleSet, Test};

use crate::engine::{Engine, Stored};
use crate::error::ParseError;
use crate::graph::Type;

/// The most rounds of one rule. ACE too stops a rule that never settles, at about this point.
const MAX_ROUNDS: usize = 253;
/// The most items, live or not, that rules may add for one sentence.
const MAX_ITEMS: usize = 200_000;
/// In the table of values: not looked up yet.
const UNREAD: Type = u32::MAX - 1;

/// An edge of the lattice.
#[derive(Clone, Copy)]
struct Item {
    graph: Stored,
    start: u32,
    end: u32,
    live: bool,
}

/// Applies a set of rules, sentence after sentence.
pub(super) struct Mapper<'g> {
    set: &'g RuleSet,
    items: Vec<Item>,
    /// The items that were live when the current round began, in order.
    live: Vec<u32>,
    /// For each item, its type at each of the set's paths.
    values: Vec<Type>,
    /// Each vertex's place from left to right. Splitting a token adds a vertex.
    ranks: Vec<u32>,
    /// The input's last vertex.
    end: u32,
    /// For each string met, what each regex made of it: unknown, or whether it matched.
    verdicts: FxHashMap<Type, Box<[Option<bool>]>>,
    /// For each argument of the current rule, the items that pass its tests.
    candidates: Vec<Vec<u32>>,
    /// The items matched so far, one for each argument.
    chosen: Vec<u32>,
}

impl<'g> Mapper<'g> {
    pub fn new(set: &'g RuleSet) -> Self {
        let arguments = set.rules.iter().map(|rule| rule.arguments.len()).max().unwrap_or(0);
        Self {
            set,
            items: Vec::new(),
            live: Vec::new(),
            values: Vec::new(),
            ranks: Vec::new(),
            end: 0,
            verdicts: FxHashMap::default(),
            candidates: vec![Vec::new(); arguments],
            chosen: Vec::new(),
        }
    }

    /// Forgets all strings, as their numbers are about to be reused.
    pub fn forget(&mut self) {
        self.verdicts.clear();
    }

    /// Starts an empty lattice whose last vertex is `end`.
    pub fn start(&mut self, end: u32) {
        self.items.clear();
        self.live.clear();
        self.values.clear();
        self.ranks.clear();
        self.ranks.extend(0..=end);
        self.end = end;
    }

    pub fn add(&mut self, graph: Stored, start: u32, end: u32) {
        self.live.push(self.items.len() as u32);
        self.items.push(Item { graph, start, end, live: true });
        self.values.resize(self.items.len() * self.set.paths.len(), UNREAD);
    }

    pub fn is_live(&self, item: usize) -> bool {
        self.items[item].live
    }

    pub fn run(&mut self, engine: &mut Engine<'_>) -> Result<(), ParseError> {
        let limit = self.items.len() + MAX_ITEMS;
        for rule in &self.set.rules {
            let mut seen = 0;
            for _ in 0..MAX_ROUNDS {
                let count = self.items.len() as u32;
                if seen == count || !self.find_candidates(engine, rule, seen)? {
                    break;
                }
                self.chosen.clear();
                self.extend_match(engine, rule, seen, limit)?;
                self.live.retain(|&item| self.items[item as usize].live);
                seen = count;
            }
        }
        Ok(())
    }

    /// The live items between vertices that are numbered from left to right, and the last vertex.
    pub fn finish(&self) -> (Vec<(Stored, u32, u32)>, u32) {
        let live = || self.live.iter().map(|&item| self.items[item as usize]);
        let rank = |vertex: u32| self.ranks[vertex as usize];
        let mut used: Vec<_> = live().flat_map(|item| [rank(item.start), rank(item.end)]).collect();
        used.sort_unstable();
        used.dedup();
        let number = |vertex| used.partition_point(|&other| other < rank(vertex)) as u32;
        let items = live().map(|item| (item.graph, number(item.start), number(item.end)));
        (items.collect(), used.len().saturating_sub(1) as u32)
    }
}
