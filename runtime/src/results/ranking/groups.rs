//! The derivations of each edge, sorted into *groups* by label.
//!
//! An edge packs derivations with many labels, and a local tree names those of its daughters. Over
//! groups, each way to build an edge is one local tree. Ranking and training both start from here.

use std::ops::Range;

use grammarc_core::budget::Halt;
use grammarc_core::forest::Source;
use grammarc_core::id::{DerivationId, EdgeId, LeafId, RuleId};
use grammarc_core::plan::RuleKind;
use rustc_hash::FxHashMap;

use crate::input::lexical::Origin;
use crate::results::unpack::Replayer;

/// Pads a pair of groups or of nodes.
pub const NONE: u32 = u32::MAX;

/// Numbers the labels.
pub trait Symbols {
    /// The symbol for a rule's or a lexical type's name.
    fn symbol(&self, name: &str) -> u32;
}

/// The derivations of an edge that have one label.
struct DerivationGroup {
    /// In `Groups::labels`: its symbol, or for a partial edge those of the daughters so far.
    label: Range<usize>,
    partial: bool,
    /// In `Groups::splits`.
    splits: Range<usize>,
}

/// A derivation with a group chosen for each daughter.
#[derive(Clone, Copy)]
pub struct Split {
    /// The derivation.
    pub derivation: DerivationId,
    /// The daughters' groups, padded with [`NONE`].
    pub groups: [u32; 2],
}

/// The groups of the edges that have been asked for, and of all those below them.
pub struct Groups<S> {
    symbols: S,
    rule_symbols: FxHashMap<RuleId, u32>,
    edges: FxHashMap<EdgeId, Range<u32>>,
    groups: Vec<DerivationGroup>,
    /// The splits of all the groups.
    pub splits: Vec<Split>,
    labels: Vec<u32>,
}

impl<S: Symbols> Groups<S> {
    /// None yet.
    pub fn new(symbols: S) -> Self {
        let (rule_symbols, edges, groups, splits, labels) = Default::default();
        Self { symbols, rule_symbols, edges, groups, splits, labels }
    }

    /// The memory in use.
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.groups) + size_of_val(&*self.splits)
    }

    /// A group's places in [`splits`](Self::splits).
    pub fn splits_of(&self, group: u32) -> Range<usize> {
        self.groups[group as usize].splits.clone()
    }

    /// Whether a group is only some daughters of a longer rule.
    pub fn is_partial(&self, group: u32) -> bool {
        self.groups[group as usize].partial
    }

    /// A group's symbol; for a partial one, those of its daughters; for [`NONE`], nothing.
    pub fn label(&self, group: u32) -> &[u32] {
        self.groups.get(group as usize).map_or(&[], |group| &self.labels[group.label.clone()])
    }

    /// The symbols of the daughters in a split's groups.
    pub fn daughters(&self, [left, right]: [u32; 2]) -> impl Iterator<Item = u32> + Clone {
        self.label(left).iter().chain(self.label(right)).copied()
    }

    /// The groups of an edge.
    pub fn of(
        &mut self,
        replayer: &mut Replayer<'_, '_>,
        edge: EdgeId,
    ) -> Result<Range<u32>, Halt> {
        if let Some(groups) = self.edges.get(&edge) {
            return Ok(groups.clone());
        }
        let forest = replayer.forest;
        let rules = &replayer.engine.plan.rules;
        let mut found = Vec::new();
        let mut partial = false;
        for number in forest.derivations_of(edge) {
            replayer.tick_with(self.bytes())?;
            let derivation = &forest.derivations[number];
            let mut below = [NONE..=NONE, NONE..=NONE];
            for (groups, &daughter) in below.iter_mut().zip(derivation.edges()) {
                // A daughter has a derivation, and so a group.
                let Range { start, end } = self.of(replayer, daughter)?;
                *groups = start..=end - 1;
            }
            let symbol = match derivation.source() {
                Source::Leaf(lexeme) => self.lexeme_symbol(replayer, lexeme),
                Source::Rule(rule) => self.rule_symbol(replayer, rule),
            };
            partial = derivation.rule().is_some_and(|rule| rules[rule].kind == RuleKind::Partial);
            for left in below[0].clone() {
                for groups in below[1].clone().map(|right| [left, right]) {
                    let sequence = self.daughters(groups).take_while(|_| partial);
                    let label = (symbol, sequence.collect::<Vec<_>>());
                    found.push((label, Split { derivation: number, groups }));
                }
            }
        }
        found.sort_by(|a, b| a.0.cmp(&b.0));
        let first = self.groups.len() as u32;
        for run in found.chunk_by(|a, b| a.0 == b.0) {
            let (label, splits, (symbol, sequence)) =
                (self.labels.len(), self.splits.len(), &run[0].0);
            self.labels.extend(if partial { &sequence[..] } else { std::slice::from_ref(symbol) });
            self.splits.extend(run.iter().map(|pair| pair.1));
            let label = label..self.labels.len();
            let splits = splits..self.splits.len();
            self.groups.push(DerivationGroup { label, partial, splits });
        }
        self.edges.insert(edge, first..self.groups.len() as u32);
        Ok(first..self.groups.len() as u32)
    }

    fn rule_symbol(&mut self, replayer: &Replayer<'_, '_>, rule: RuleId) -> u32 {
        let name = &replayer.engine.plan.rules[rule].name;
        *self.rule_symbols.entry(rule).or_insert_with(|| self.symbols.symbol(name))
    }

    /// The symbol of a lexeme's rule, or of its entry's type.
    pub fn lexeme_symbol(&mut self, replayer: &Replayer<'_, '_>, lexeme: LeafId) -> u32 {
        let names = replayer.names;
        match replayer.lexemes[lexeme].origin {
            Origin::Rule { rule, .. } => self.rule_symbol(replayer, rule),
            Origin::Entry { entry, .. } => self.symbols.symbol(names.ty(names.entry_type(entry))),
        }
    }
}
