//! A read-only view of a sentence's packed forest, on which the tools are built.

mod clashes;
mod counterpart;
mod near;
mod rebuild;
mod stems;
mod supposing;
mod trial;
mod ways;
mod words;

use std::ops::Range;

pub use counterpart::Counterpart;
use grammarc_core::graph::Stored;
use grammarc_core::id::{EdgeId, FillsId, LeafId};
use grammarc_core::plan::RuleKind;
pub use near::NearWay;
pub use rebuild::{Avm, Refusal};
pub use stems::Stripping;
pub use supposing::Prospect;
pub use trial::{Mismatch, RuleOutline, Trial};
pub use ways::Way;
pub use words::{LatticeToken, LexicalItem};

use super::pipeline::Pipeline;

/// The tokens, lexemes and edges of a parser's last input.
///
/// An edge packs all the [`Way`]s to build one kind of constituent over one span. Packing may
/// ignore some features, so a forest can hold trees that fail when they are
/// [rebuilt](Self::rebuild). It never lacks a tree.
///
/// Ids last until the parser's next input or forest. A method may panic on an older one.
///
/// ```
/// # let grammar = grammarc::Compiler::inline("g.cfg", "S -> 'a' | S S").compile()?.into_grammar();
/// let mut parser = grammar.parser();
/// parser.parse("a a a");
/// let forest = parser.forest();
/// let top = forest.roots()[0];
/// assert_eq!((forest.span(top), forest.ways(top).len()), (0..3, 2));
/// // The trees in which the first two words are no constituent:
/// assert_eq!(forest.count_trees(&[top], |edge, _| forest.span(edge) != (0..2)), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Forest<'p, 'g> {
    pipeline: &'p mut Pipeline<'g>,
}

/// Something that has a structure, and that a rule can take as a daughter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    /// An edge.
    Edge(EdgeId),
    /// A lexeme, whether or not it went into the chart.
    Lexeme(LeafId),
    /// What a [`Trial`] has made, or an entry on its own.
    Made(MadeSign),
}

/// A whole structure that is not in the forest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MadeSign {
    graph: Stored,
    fills: FillsId,
}

impl<'p, 'g> Forest<'p, 'g> {
    pub(super) fn new(pipeline: &'p mut Pipeline<'g>) -> Self {
        Self { pipeline }
    }

    /// The vertex after the last token. The first is 0.
    pub fn last_vertex(&self) -> usize {
        self.pipeline.lattice.end as usize
    }

    /// All the edges, each after those of narrower spans within its own.
    pub fn edges(&self) -> impl Iterator<Item = EdgeId> {
        self.packed().edges.keys().filter(|&edge| self.is_constituent(edge))
    }

    /// The edges between two vertices.
    pub fn edges_at(&self, span: Range<usize>) -> impl Iterator<Item = EdgeId> {
        self.pipeline.chart.edges_at(span).filter(|&edge| self.is_constituent(edge))
    }

    /// The vertices between which an edge lies. One with no words serves everywhere, and has `0..0`.
    pub fn span(&self, edge: EdgeId) -> Range<usize> {
        widen(self.pipeline.chart.span(edge))
    }

    /// The edges across the whole input that some start symbol accepts.
    pub fn roots(&self) -> &[EdgeId] {
        &self.packed().roots
    }

    /// Of the start symbols that accept an edge as it is packed, the one that is defined first.
    pub fn start_symbol(&mut self, edge: EdgeId) -> Option<&'g str> {
        let graph = self.packed().edges[edge].graph;
        let engine = &mut self.pipeline.engine;
        let accepting = engine.roots.clone().into_iter().find(|root| {
            engine.unifier.clear();
            engine.load(graph).is_some_and(|sign| root.accepts(&mut engine.unifier, sign))
        });
        accepting.map(|root| &*root.name)
    }

    /// The memory that the chart takes, apart from its structures.
    pub fn bytes(&self) -> usize {
        self.pipeline.chart.bytes()
    }

    fn packed(&self) -> &grammarc_core::forest::Forest {
        self.pipeline.chart.forest()
    }

    /// It has not been packed into another, and is more than a step of a long rule.
    fn is_constituent(&self, edge: EdgeId) -> bool {
        self.packed().first_derivation(edge).is_some() && !self.is_partial(edge)
    }

    fn is_partial(&self, edge: EdgeId) -> bool {
        let rule = self.packed().first_derivation(edge).and_then(|first| first.rule());
        rule.is_some_and(|rule| self.pipeline.engine.plan.rules[rule].kind == RuleKind::Partial)
    }
}

fn widen(span: Range<u32>) -> Range<usize> {
    span.start as usize..span.end as usize
}
