//! Whether the input would have a reading if the chart held one more sign.
//!
//! Many signs are supposed in one second chart. They all cover one word, whose own lexemes are left
//! out, so each tree across the input holds exactly one of them. A packed forest may hold trees
//! that fail, so a sign counts only once some tree above it has been rebuilt and accepted.

use std::ops::Range;

use grammarc_core::forest::Source;
use grammarc_core::id::{DerivationId, EdgeId, LeafId, RuleId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Forest, Part};
use crate::api::pipeline::{Trees, Unpacker};
use crate::base::error::ParseError;
use crate::input::lexical::{Hints, Lexeme, Origin};
use crate::input::stencil::Stencilled;
use crate::parse::chart::{Chart, Selection};
use crate::results::search::Signs;
use crate::results::unpack::{Enumerator, InstanceId, Tree};

/// The most rules over one span. A supposed sign may be so general that rules loop on it.
const MAX_CHAIN: u32 = 10;
/// How many steps upwards from one sign may fail before it is given up.
const MAX_FAILURES: u32 = 12;

/// A reading that there would be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Prospect<'g> {
    /// Of the start symbols that would accept it, the one that the grammar defines first.
    pub root: &'g str,
}

/// A derivation, with the edge that it builds.
type EdgeUse = (EdgeId, DerivationId);

/// The search for a tree from a supposed sign up to a root.
struct Ascent<'p, 'g> {
    unpacker: Unpacker<'p, 'g>,
    /// For each edge below a root, the derivations there that have it as a daughter.
    uses: FxHashMap<EdgeId, Vec<EdgeUse>>,
    /// A tree of each edge that has been needed as a sister.
    sisters: FxHashMap<EdgeId, Option<InstanceId>>,
    failures: u32,
}

impl<'g> Forest<'_, 'g> {
    /// For each part, a reading that the input would have with that part across the span beside it.
    /// None is found for a span that does not cover the step from `vertex` to the next, and one
    /// may be missed where many trees fail. This takes about as long as a parse.
    pub fn suppose(
        &mut self,
        vertex: usize,
        signs: &[(Part, Range<usize>)],
    ) -> Result<Vec<Option<Prospect<'g>>>, ParseError> {
        let mut lexemes = self.pipeline.lexical.lexemes.clone();
        for lexeme in &mut lexemes.raw {
            lexeme.live &= !(lexeme.start as usize..lexeme.end as usize).contains(&vertex);
        }
        let first = lexemes.len();
        for (part, span) in signs {
            let graph = self.whole_graph(*part)?;
            lexemes.push(Lexeme {
                // No derivation is ever made of it.
                origin: Origin::Rule { rule: RuleId::NONE, daughter: LeafId::NONE },
                start: span.start as u32,
                end: span.end as u32,
                structure: Stencilled::plain(graph.unwrap_or_default()),
                fills: self.fills(*part),
                live: graph.is_some() && span.contains(&vertex) && span.end <= self.last_vertex(),
                hints: Hints::default(),
            });
        }
        let pipeline = &mut *self.pipeline;
        let mut chart = Chart::new(pipeline.engine.plan);
        chart.longest_chain = Some(MAX_CHAIN);
        let selection = Selection::default().without_prediction();
        chart.parse(&mut pipeline.engine, &lexemes, pipeline.lattice.end, selection)?;

        let mut unpacker = pipeline.unpacker(Trees::Sentences);
        unpacker.replayer.forest = chart.forest();
        unpacker.replayer.tops = &chart.forest().roots;
        unpacker.replayer.lexemes = &lexemes;
        let (uses, leaves) = below_roots(chart.forest());
        let mut ascent = Ascent { unpacker, uses, sisters: FxHashMap::default(), failures: 0 };
        let mut prospects = Vec::new();
        for leaf in (first..lexemes.len()).map(LeafId::from) {
            ascent.failures = 0;
            prospects.push(match leaves.get(&leaf) {
                Some(&(edge, derivation)) => {
                    ascent.climb(edge, Tree { derivation, daughters: [InstanceId::NONE; 2] })?
                }
                None => None,
            });
        }
        Ok(prospects)
    }
}

/// The uses of the edges below the roots, those nearest to a root first; and of the leaves.
fn below_roots(
    forest: &grammarc_core::forest::Forest,
) -> (FxHashMap<EdgeId, Vec<EdgeUse>>, FxHashMap<LeafId, EdgeUse>) {
    let mut uses: FxHashMap<_, Vec<_>> = FxHashMap::default();
    let mut leaves = FxHashMap::default();
    let mut seen: FxHashSet<_> = forest.roots.iter().copied().collect();
    let mut waiting: std::collections::VecDeque<_> = forest.roots.iter().copied().collect();
    while let Some(edge) = waiting.pop_front() {
        for id in forest.derivations_of(edge) {
            if let Source::Leaf(leaf) = forest.derivations[id].source() {
                leaves.insert(leaf, (edge, id));
            }
            for &daughter in forest.derivations[id].edges() {
                uses.entry(daughter).or_default().push((edge, id));
                if seen.insert(daughter) {
                    waiting.push_back(daughter);
                }
            }
        }
    }
    (uses, leaves)
}

impl<'g> Ascent<'_, 'g> {
    /// A reading that has a tree of an edge in it.
    fn climb(&mut self, edge: EdgeId, tree: Tree) -> Result<Option<Prospect<'g>>, ParseError> {
        let forest = self.unpacker.replayer.forest;
        if forest.roots.contains(&edge)
            && let Some(prospect) = self.accept(tree)?
        {
            return Ok(Some(prospect));
        }
        let Some(own) = self.unpacker.replayer.instantiate(tree)? else { return Ok(None) };
        for (mother, derivation) in self.uses.get(&edge).cloned().unwrap_or_default() {
            let edges = forest.derivations[derivation].edges();
            let mut daughters = [InstanceId::NONE; 2];
            for (instance, &daughter) in daughters.iter_mut().zip(edges) {
                *instance = if daughter == edge { own } else { self.sister(daughter)? };
            }
            if !daughters[..edges.len()].contains(&InstanceId::NONE)
                && let Some(prospect) = self.climb(mother, Tree { derivation, daughters })?
            {
                return Ok(Some(prospect));
            }
            self.failures += 1;
            if self.failures > MAX_FAILURES {
                break;
            }
        }
        Ok(None)
    }

    fn accept(&mut self, tree: Tree) -> Result<Option<Prospect<'g>>, ParseError> {
        let Unpacker { replayer, builder } = &mut self.unpacker;
        let mut signs = Signs::of_tree(tree);
        while let Some((_, sign)) = signs.next(replayer, false)? {
            if let Some(root) = builder.root_of(replayer, sign)? {
                return Ok(Some(Prospect { root }));
            }
        }
        Ok(None)
    }

    /// A tree of an edge, or `NONE` if none can be rebuilt.
    fn sister(&mut self, edge: EdgeId) -> Result<InstanceId, ParseError> {
        if !self.sisters.contains_key(&edge) {
            let replayer = &mut self.unpacker.replayer;
            let mut trees = Enumerator::new(replayer.forest, &[edge]);
            let mut instance = None;
            while instance.is_none()
                && let Some(tree) = trees.next(replayer)?
            {
                instance = replayer.instantiate(tree)?;
            }
            self.sisters.insert(edge, instance);
        }
        Ok(self.sisters[&edge].unwrap_or(InstanceId::NONE))
    }
}
