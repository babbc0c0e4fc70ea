//! Chart mapping: rules that rewrite a lattice of feature structures (Adolphs et al. 2008).
//!
//! Each rule in turn is applied until it changes nothing, to its own outputs too. A rule that
//! would put back exactly what it takes does not fire. A rule with a `+JUMP` fires once, and the
//! rule that it names goes next.

mod apply;
mod copies;
mod matching;
mod rule;
mod sieve;

use grammarc_core::engine::Engine;
use grammarc_core::id::Type;
pub use rule::{
    Case, Jumps, MappingArgument, MappingOutput, MappingRule, MappingTest, OutputPiece, Position,
    PositionRelation, RuleSet,
};
use rustc_hash::{FxHashMap, FxHashSet};
use sieve::Sieve;

use crate::base::error::ParseError;
use crate::input::stencil::{PathValues, Stencilled, StepCache};

/// The most rounds of one rule. ACE too stops a rule that never settles, at about this point.
const MAX_ROUNDS: usize = 253;
/// The most items, live or not, that rules may add for one sentence.
const MAX_ITEMS: usize = 200_000;

/// What the items are.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum MappingPhase {
    Tokens,
    /// A lexeme needs a derivation, so an output can only put back one that the rule has matched.
    Lexemes,
}

/// An edge of the lattice.
#[derive(Clone, Copy)]
struct MappedItem {
    graph: Stencilled,
    start: u32,
    end: u32,
    live: bool,
    /// It stands for some earlier, equal items too; see `copies`.
    has_copies: bool,
}

/// One round of one rule.
struct MappingRound<'g> {
    number: usize,
    rule: &'g MappingRule,
    /// The rule has been tried on all matches among the items before this.
    seen: u32,
    /// It ends when the rule first fires.
    jumps: bool,
    /// With more items than this, the rules are taken to loop.
    limit: usize,
}

/// Applies a set of rules, sentence after sentence.
pub(crate) struct Mapper<'g> {
    phase: MappingPhase,
    set: &'g RuleSet,
    jumps: Vec<(u32, u32)>,
    /// For each rule, how many items there were when it was last tried on all of them.
    seen: Vec<u32>,
    /// The matches on which a rule has jumped. It does not fire on those again.
    jumped: FxHashSet<(usize, Vec<u32>)>,
    items: Vec<MappedItem>,
    /// The items that were live when the current round began, in order.
    live: Vec<u32>,
    /// The items' types at the set's paths.
    values: PathValues,
    sieve: Sieve,
    /// What each rule makes of the items that it has matched.
    firings: StepCache<apply::Firing>,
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
    /// Items may stand for copies.
    skips_copies: bool,
    /// That would have changed the result.
    needs_copies: bool,
}

impl<'g> Mapper<'g> {
    pub fn new(phase: MappingPhase, set: &'g RuleSet, jumps: Vec<(u32, u32)>) -> Self {
        let arguments = set.rules.iter().map(|rule| rule.arguments.len()).max().unwrap_or(0);
        Self {
            phase,
            set,
            jumps,
            seen: vec![0; set.rules.len()],
            jumped: FxHashSet::default(),
            items: Vec::new(),
            live: Vec::new(),
            values: PathValues::default(),
            sieve: Sieve::default(),
            firings: StepCache::default(),
            ranks: Vec::new(),
            end: 0,
            verdicts: FxHashMap::default(),
            candidates: vec![Vec::new(); arguments],
            chosen: Vec::new(),
            skips_copies: false,
            needs_copies: false,
        }
    }

    /// Starts an empty lattice whose last vertex is `end`.
    pub fn start(&mut self, end: u32) {
        self.seen.fill(0);
        self.jumped.clear();
        self.items.clear();
        self.live.clear();
        self.values.start();
        self.sieve.start(self.set);
        self.ranks.clear();
        self.ranks.extend(0..=end);
        self.end = end;
    }

    pub fn cached_bytes(&self) -> usize {
        self.values.bytes() + self.sieve.bytes() + self.firings.bytes()
    }

    pub fn add(&mut self, engine: &Engine<'_>, graph: Stencilled, start: u32, end: u32) {
        self.push(engine, graph, (start, end), false);
    }

    fn push(
        &mut self,
        engine: &Engine<'_>,
        graph: Stencilled,
        (start, end): (u32, u32),
        has_copies: bool,
    ) {
        let paths = &self.set.paths;
        let mut row = None;
        self.sieve.push(engine, self.set, graph, |path| {
            let row = *row.get_or_insert_with(|| self.values.row(graph, paths.len()));
            self.values.in_stencil(engine, graph.stencil, row + path, &paths[path as usize])
        });
        self.live.push(self.items.len() as u32);
        self.items.push(MappedItem { graph, start, end, live: true, has_copies });
    }

    pub fn is_live(&self, item: usize) -> bool {
        self.items[item].live
    }

    pub fn run(&mut self, engine: &mut Engine<'_>) -> Result<(), ParseError> {
        let count = self.items.len();
        self.skips_copies = engine.passes.repeats && self.jumps.is_empty();
        self.apply_all(engine)?;
        if self.needs_copies || self.live.iter().any(|&item| self.items[item as usize].has_copies) {
            let given = self.items[..count].to_vec();
            self.start(self.end);
            given.into_iter().for_each(|item| self.add(engine, item.graph, item.start, item.end));
            self.skips_copies = false;
            self.apply_all(engine)?;
        }
        Ok(())
    }

    fn apply_all(&mut self, engine: &mut Engine<'_>) -> Result<(), ParseError> {
        let limit = self.items.len() + MAX_ITEMS;
        let mut buffers = apply::FiringBuffers::default();
        let mut number = 0;
        self.needs_copies = false;
        while number < self.set.rules.len() && !self.needs_copies {
            number = match self.sieve.may_apply(number) {
                true => self.apply(engine, number, limit, &mut buffers)?,
                false => number + 1,
            };
        }
        Ok(())
    }

    /// Applies one rule, and returns the number of the next.
    #[inline]
    fn apply(
        &mut self,
        engine: &mut Engine<'_>,
        number: usize,
        limit: usize,
        buffers: &mut apply::FiringBuffers,
    ) -> Result<usize, ParseError> {
        let rule = &self.set.rules[number];
        let target = self.jumps.iter().find(|jump| jump.0 as usize == number).map(|jump| jump.1);
        let is_alone = rule.arguments.len() == 1;
        for _ in 0..MAX_ROUNDS {
            let seen = self.seen[number];
            let count = self.items.len() as u32;
            if seen == count || !self.find_candidates(engine, number, seen)? {
                break;
            }
            if self.skips_copies && !is_alone && !self.drop_copies(engine, number) {
                self.needs_copies = true;
                break;
            }
            self.chosen.clear();
            let round = MappingRound { number, rule, seen, jumps: target.is_some(), limit };
            let has_jumped = self.extend_match(engine, &round, buffers)?;
            self.live.retain(|&item| self.items[item as usize].live);
            match target {
                Some(target) if has_jumped => return Ok(target as usize),
                _ => self.seen[number] = count,
            }
            let before = seen as usize..count as usize;
            if self.skips_copies && is_alone && seen > 0 && self.skip_rounds(engine, before) {
                break;
            }
        }
        Ok(number + 1)
    }

    /// The live items with their numbers, between vertices that are numbered from left to right;
    /// and the last vertex.
    pub fn finish(&self) -> (Vec<(usize, Stencilled, u32, u32)>, u32) {
        let live = || self.live.iter().map(|&item| self.items[item as usize]);
        let rank = |vertex: u32| self.ranks[vertex as usize];
        let mut used: Vec<_> = live().flat_map(|item| [rank(item.start), rank(item.end)]).collect();
        used.sort_unstable();
        used.dedup();
        let number = |vertex| used.partition_point(|&other| other < rank(vertex)) as u32;
        let items = self.live.iter().zip(live()).map(|(&index, item)| {
            (index as usize, item.graph, number(item.start), number(item.end))
        });
        (items.collect(), used.len().saturating_sub(1) as u32)
    }
}
