//! From the forest to readings.
//!
//! Packing under a restrictor admits trees that the grammar rejects, so each tree is replayed with
//! the full rules. A subtree is replayed once, however many trees it is part of.

mod enumerate;

pub use enumerate::Enumerator;
use grammarc_core::budget::Halt;
use grammarc_core::engine::{Engine, Phase, Sign};
use grammarc_core::forest::{Forest, Source};
use grammarc_core::graph::{Node, Stored};
use grammarc_core::id::{DerivationId, EdgeId, RuleId, Table};

use crate::base::names::Names;
use crate::input::lexical::{Lattice, Lexemes};

grammarc_core::ids! {
    /// A subtree that has been replayed with success.
    InstanceId;
}

/// A tree: a derivation, with one instance chosen for each daughter edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Tree {
    /// The derivation's number in the forest.
    pub derivation: DerivationId,
    /// The daughters' instances, padded with `NONE`.
    pub daughters: [InstanceId; 2],
}

impl Tree {
    /// The daughters that it has.
    #[inline]
    pub fn instances(self) -> impl Iterator<Item = InstanceId> + Clone {
        self.daughters.into_iter().map_while(InstanceId::some)
    }
}

/// A tree that the full grammar accepts.
#[derive(Clone, Copy, Debug)]
pub struct Instance {
    /// The tree.
    pub tree: Tree,
    /// Its unrestricted structure.
    pub graph: Stored,
}

/// Replays the trees of a forest.
pub struct Replayer<'a, 'g> {
    /// The engine.
    pub engine: &'a mut Engine<'g>,
    /// The grammar's names.
    pub names: &'g Names,
    /// The forest.
    pub forest: &'a Forest,
    /// The edges whose trees are wanted.
    pub tops: &'a [EdgeId],
    /// A pruner's scores for its derivations, or none.
    pub pruner_scores: &'a [f32],
    /// The lexemes at its leaves.
    pub lexemes: &'a Lexemes,
    /// The tokens below those.
    pub lattice: &'a Lattice,
    /// The subtrees replayed with success.
    pub instances: Table<InstanceId, Instance>,
    /// The memory that the chart holds.
    pub chart_bytes: usize,
    /// The trees wanted are not whole sentences.
    pub fragments: bool,
}

impl<'g> Replayer<'_, 'g> {
    /// How many trees there are to replay.
    pub fn trees(&self) -> u128 {
        self.forest.trees(self.tops)
    }

    /// A pruner's score for a derivation.
    pub fn pruner_score(&self, derivation: DerivationId) -> f64 {
        self.pruner_scores.get(derivation.index()).map_or(0.0, |&score| score.into())
    }

    /// How much the ranking model's scores count. A pruner sees more, and so has more say.
    pub fn model_weight(&self) -> f64 {
        if self.pruner_scores.is_empty() { 1.0 } else { 0.25 }
    }

    /// Replays the top of a tree, and keeps the result.
    pub fn instantiate(&mut self, tree: Tree) -> Result<Option<InstanceId>, Halt> {
        self.tick()?;
        let graph = match self.forest.derivations[tree.derivation].source() {
            Source::Leaf(lexeme) => Some(self.lexemes[lexeme].graph(&mut self.engine.store)),
            Source::Rule(rule) => self.unify(rule, tree).and_then(Sign::save_whole),
        };
        self.engine.counters.replays_failed += u64::from(graph.is_none());
        Ok(graph.map(|graph| self.instances.push_and_get_key(Instance { tree, graph })))
    }

    /// Replays the top of a whole tree, and leaves the result in the side table, uncopied.
    pub fn finish(&mut self, tree: Tree) -> Result<Option<Node>, Halt> {
        self.tick()?;
        let sign = match self.forest.derivations[tree.derivation].source() {
            Source::Leaf(lexeme) => {
                let lexeme = &self.lexemes[lexeme];
                let is_whole =
                    !lexeme.is_entry() || self.engine.plan.bare_entries || self.fragments;
                let graph = lexeme.graph(&mut self.engine.store);
                self.engine.sign(graph).filter(|_| is_whole)
            }
            Source::Rule(rule) => self.unify(rule, tree),
        };
        let root = sign.and_then(Sign::into_node);
        self.engine.counters.replays_failed += u64::from(root.is_none());
        Ok(root)
    }

    /// Counts a step of work against the limits.
    #[inline]
    pub fn tick(&mut self) -> Result<(), Halt> {
        self.tick_with(0)
    }

    /// Likewise, for a caller that holds more memory of its own.
    #[inline]
    pub fn tick_with(&mut self, bytes: usize) -> Result<(), Halt> {
        // The search keeps a few words of its own for each instance.
        self.engine.tick(|| bytes + self.chart_bytes + 4 * size_of_val(&*self.instances.raw))
    }

    fn unify(&mut self, rule: RuleId, tree: Tree) -> Option<Sign<'_, 'g>> {
        let plan = self.engine.plan;
        let classes = &plan.rules[rule].daughters;
        let mut graphs = [Stored::default(); 2];
        self.engine.counters.replays += 1;
        for ((instance, &class), graph) in tree.instances().zip(classes).zip(&mut graphs) {
            let below = self.instances[instance];
            // An edge fills every daughter that any of its derivations can; this one may not.
            let fills = match self.forest.derivations[below.tree.derivation].source() {
                Source::Leaf(lexeme) => self.lexemes[lexeme].fills,
                Source::Rule(rule) => plan.rules[rule].fills,
            };
            if !self.engine.can_fill(fills, class) {
                return None;
            }
            *graph = below.graph;
        }
        self.engine.apply(rule, Phase::Replay, &graphs[..classes.len()])?.finish()
    }
}
