//! The forest, split so that scores add up locally.
//!
//! A local tree's score depends on the labels of its daughters and its ancestors, so a *node*
//! is a group of derivations with one label, in one state of the model.

use grammarc_core::budget::Halt;
use grammarc_core::forest::Source;
use grammarc_core::id::{DerivationId, LeafId};
use rustc_hash::FxHashMap;

use super::Model;
use super::groups::{Groups, NONE, Split};
use crate::input::lexical::Origin;
use crate::results::unpack::Replayer;

/// A group in a state.
pub(super) struct SpaceNode {
    group: u32,
    state: u32,
    /// The score of its best tree, whether or not that survives its replay.
    pub best: f64,
}

/// One way to build a node.
#[derive(Clone, Copy)]
pub(super) struct ScoredWay {
    pub derivation: DerivationId,
    /// The daughters' nodes, padded with [`NONE`].
    pub daughters: [u32; 2],
    /// The score of the local tree.
    pub score: f64,
}

pub(super) struct Space<'g> {
    model: Model<'g>,
    groups: Groups<Model<'g>>,
    numbers: FxHashMap<(u32, u32), u32>,
    /// A node comes after all those below it.
    pub nodes: Vec<SpaceNode>,
}

impl<'g> Space<'g> {
    pub fn new(model: Model<'g>) -> Self {
        let (numbers, nodes) = Default::default();
        Self { groups: Groups::new(model.clone()), model, numbers, nodes }
    }

    /// The memory in use.
    pub fn bytes(&self) -> usize {
        self.groups.bytes() + 3 * size_of_val(&*self.nodes)
    }

    /// The nodes of the forest's roots.
    pub fn roots(&mut self, replayer: &mut Replayer<'_, '_>) -> Result<Vec<u32>, Halt> {
        let mut roots = Vec::new();
        for &edge in replayer.tops {
            for group in self.groups.of(replayer, edge)? {
                roots.push(self.node(replayer, group, self.model.start())?);
            }
        }
        Ok(roots)
    }

    /// Each way to build a node.
    pub fn ways(
        &mut self,
        replayer: &mut Replayer<'_, '_>,
        node: u32,
    ) -> Result<Vec<ScoredWay>, Halt> {
        let SpaceNode { group, state, .. } = self.nodes[node as usize];
        self.groups.splits_of(group).map(|split| self.way(replayer, group, state, split)).collect()
    }

    /// The sum of the scores of some nodes.
    pub fn sum(daughters: [u32; 2], score: impl Fn(usize) -> f64) -> f64 {
        daughters.into_iter().filter(|&node| node != NONE).map(|node| score(node as usize)).sum()
    }

    /// The node of a group whose mother is in the state `above`.
    fn node(
        &mut self,
        replayer: &mut Replayer<'_, '_>,
        group: u32,
        above: u32,
    ) -> Result<u32, Halt> {
        let state = match group {
            NONE => return Ok(NONE),
            _ if self.groups.is_partial(group) => above,
            _ => self.model.descend(above, self.groups.label(group)[0]),
        };
        if let Some(&node) = self.numbers.get(&(group, state)) {
            return Ok(node);
        }
        replayer.tick_with(self.bytes())?;
        let mut best = f64::NEG_INFINITY;
        for split in self.groups.splits_of(group) {
            let way = self.way(replayer, group, state, split)?;
            best = best.max(way.score + Self::sum(way.daughters, |node| self.nodes[node].best));
        }
        self.numbers.insert((group, state), self.nodes.len() as u32);
        self.nodes.push(SpaceNode { group, state, best });
        Ok(self.nodes.len() as u32 - 1)
    }

    fn way(
        &mut self,
        replayer: &mut Replayer<'_, '_>,
        group: u32,
        state: u32,
        split: usize,
    ) -> Result<ScoredWay, Halt> {
        let Split { derivation, groups: [left, right] } = self.groups.splits[split];
        let daughters = [self.node(replayer, left, state)?, self.node(replayer, right, state)?];
        let score = match replayer.forest.derivations[derivation].source() {
            Source::Leaf(lexeme) => self.lexeme_score(replayer, lexeme, state),
            Source::Rule(_) if self.groups.is_partial(group) => 0.0,
            Source::Rule(_) => self.model.score(state, self.groups.daughters([left, right])),
        };
        let score = replayer.model_weight() * score + replayer.pruner_score(derivation);
        Ok(ScoredWay { derivation, daughters, score })
    }

    /// The score of a lexeme's whole chain of rules.
    fn lexeme_score(&mut self, replayer: &Replayer<'_, '_>, lexeme: LeafId, state: u32) -> f64 {
        match &replayer.lexemes[lexeme].origin {
            Origin::Entry { tokens, .. } => self
                .model
                .score(state, [self.model.words(&replayer.lattice.words(tokens))].into_iter()),
            &Origin::Rule { daughter, .. } => {
                let symbol = self.groups.lexeme_symbol(replayer, daughter);
                self.model.score(state, [symbol].into_iter())
                    + self.lexeme_score(replayer, daughter, self.model.descend(state, symbol))
            }
        }
    }
}
