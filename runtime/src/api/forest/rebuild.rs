//! Whole structures and readings, which are rebuilt from a forest's trees with the whole rules.

use std::fmt;
use std::ops::Range;

use grammarc_core::graph::Stored;
use grammarc_core::id::EdgeId;

use super::{Forest, Part, Way};
use crate::api::pipeline::{Trees, Unpacker};
use crate::base::error::{Limit, ParseError};
use crate::results::reading::{Graph, Reading, Structure};
use crate::results::search::Signs;
use crate::results::unpack::{InstanceId, Replayer, Tree};

/// A feature structure that outlives its forest.
#[derive(Clone, Debug)]
pub struct Avm<'g>(pub(super) Graph<'g>);

impl Avm<'_> {
    /// Its outermost node.
    pub fn root(&self) -> Structure<'_> {
        self.0.root()
    }
}

/// Why a tree of a forest could not be rebuilt.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Refusal {
    /// A rule fails on its daughters, over a feature that packing ignores.
    Rule {
        /// Its name.
        name: String,
        /// The vertices of its daughters.
        span: Range<usize>,
    },
    /// No start symbol accepts the whole, or it has part of an idiom without the rest.
    NoSentence,
    /// The parser gave up.
    Error(ParseError),
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rule { name, span } => {
                write!(f, "`{name}` rejects its daughters at {}-{}", span.start, span.end)
            }
            Self::NoSentence => f.write_str("the tree is not accepted as a sentence"),
            Self::Error(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for Refusal {}

/// A node of a chosen tree.
struct Chosen<'g> {
    way: Way<'g>,
    span: Range<usize>,
}

impl Chosen<'_> {
    fn refusal(&self) -> Refusal {
        Refusal::Rule { name: self.way.name().to_owned(), span: self.span.clone() }
    }

    /// Replays the steps of its rule but the last, and gives the tree that is left to replay.
    fn tree(
        &self,
        replayer: &mut Replayer<'_, '_>,
        daughters: Vec<Result<InstanceId, Refusal>>,
    ) -> Result<Tree, Refusal> {
        enum Below {
            Replayed(InstanceId),
            Step(Tree),
        }
        let daughters = daughters.into_iter().map(|it| it.map(Below::Replayed)).collect();
        let top = self.way.fold(daughters, |_, derivation, below| {
            let mut daughters = [InstanceId::NONE; 2];
            for (daughter, below) in daughters.iter_mut().zip(below) {
                *daughter = match below? {
                    Below::Replayed(instance) => instance,
                    Below::Step(tree) => self.replay(replayer, tree)?,
                };
            }
            Ok(Below::Step(Tree { derivation, daughters }))
        });
        Ok(match top? {
            Below::Step(tree) => tree,
            Below::Replayed(instance) => replayer.instances[instance].tree,
        })
    }

    fn replay(&self, replayer: &mut Replayer<'_, '_>, tree: Tree) -> Result<InstanceId, Refusal> {
        let instance = replayer.instantiate(tree).map_err(|halt| Refusal::Error(halt.into()))?;
        instance.ok_or_else(|| self.refusal())
    }
}

impl<'g> Forest<'_, 'g> {
    /// The reading of one tree below an edge. `choose` is asked for a way to build each node, the
    /// mother first and then her daughters from the left, and must give one of that edge's
    /// [`ways`](Self::ways). Unless the edge is one of the [`roots`](Self::roots), the reading is a
    /// fragment.
    pub fn rebuild(
        &mut self,
        top: EdgeId,
        mut choose: impl FnMut(&Self, EdgeId) -> Way<'g>,
    ) -> Result<Reading<'g>, Refusal> {
        let mut nodes = Vec::new();
        let mut waiting = vec![top];
        while let Some(edge) = waiting.pop() {
            let way = choose(self, edge);
            waiting.extend(way.daughters().iter().rev());
            nodes.push(Chosen { way, span: self.span(edge) });
        }

        let is_root = self.roots().contains(&top);
        let tops = [top];
        let Unpacker { mut replayer, builder } = self.pipeline.unpacker(if is_root {
            Trees::Sentences
        } else {
            Trees::Fragments(&tops)
        });
        // Backwards, each node finds its daughters on top of the stack, the first uppermost.
        let mut done = Vec::new();
        for node in nodes[1..].iter().rev() {
            let first = done.len() - node.way.daughters().len();
            let tree = node.tree(&mut replayer, done.drain(first..).rev().collect());
            done.push(tree.and_then(|tree| node.replay(&mut replayer, tree)));
        }
        done.reverse();
        let mut signs = Signs::of_tree(nodes[0].tree(&mut replayer, done)?);
        let mut refusal = nodes[0].refusal();
        while let Some((tree, sign)) =
            signs.next(&mut replayer, false).map_err(|halt| Refusal::Error(halt.into()))?
        {
            let reading = if is_root {
                builder.build(&mut replayer, tree, sign)
            } else {
                builder.fragment(&mut replayer, tree, sign, nodes[0].span.start as u32).map(Some)
            };
            match reading.map_err(Refusal::Error)? {
                Some(reading) => return Ok(reading),
                None => refusal = Refusal::NoSentence,
            }
        }
        Err(refusal)
    }

    /// The best tree below some edges of one span that can be rebuilt, if any can. No start symbol
    /// is asked.
    pub fn best_fragment(&mut self, edges: &[EdgeId]) -> Result<Option<Reading<'g>>, ParseError> {
        let start = edges.first().map_or(0, |&edge| self.pipeline.chart.span(edge).start);
        let mut signs = Signs::new(self.pipeline.grammar.ranker());
        let Unpacker { mut replayer, builder } = self.pipeline.unpacker(Trees::Fragments(edges));
        let best = signs.next(&mut replayer, true)?;
        best.map(|(tree, sign)| builder.fragment(&mut replayer, tree, sign, start)).transpose()
    }

    /// The whole structure of a part. An edge has that of its best tree that can be rebuilt.
    pub fn structure(&mut self, part: Part) -> Result<Option<Avm<'g>>, ParseError> {
        self.whole_graph(part)?.map(|graph| self.spell_out(graph)).transpose()
    }

    fn spell_out(&mut self, graph: Stored) -> Result<Avm<'g>, ParseError> {
        let names = self.pipeline.grammar.names();
        let engine = &mut self.pipeline.engine;
        engine.unifier.clear();
        let spelled =
            engine.load(graph).and_then(|top| Graph::new(names, &mut engine.unifier, top));
        spelled.map(Avm).ok_or(ParseError::Limit(Limit::Structure))
    }

    pub(super) fn whole_graph(&mut self, part: Part) -> Result<Option<Stored>, ParseError> {
        let tops = match part {
            Part::Lexeme(lexeme) => {
                let store = &mut self.pipeline.engine.store;
                return Ok(Some(self.pipeline.lexical.lexemes[lexeme].graph(store)));
            }
            Part::Made(sign) => return Ok(Some(sign.graph)),
            Part::Edge(edge) => [edge],
        };
        let mut signs = Signs::new(self.pipeline.grammar.ranker());
        let mut replayer = self.pipeline.unpacker(Trees::Fragments(&tops)).replayer;
        // The sign itself would have its goals concluded, which a mother may yet want open.
        while let Some(tree) = signs.search.next(&mut replayer, true)? {
            if let Some(instance) = replayer.instantiate(tree)? {
                return Ok(Some(replayer.instances[instance].graph));
            }
        }
        Ok(None)
    }
}
