//! A packed forest whose edges are split by their chains.
//!
//! An edge can be the top of a chain in one tree, and the middle of one in another. So each edge
//! becomes an *inner* node for every chain that it can start, and an *outer* node that chooses
//! among those. A unary rule takes its daughter's inner nodes, and a branching rule the outer ones.

use std::collections::BTreeMap;
use std::ops::Range;

use grammarc_runtime::{EdgeId, Forest, LexicalItem, Limit, ParseError, Way};
use rustc_hash::FxHashMap;

use super::chains::{ChainId, ChainStep, Chains};

/// About what a node or an arc takes, with its counts. Chains can multiply without end.
const BYTES_EACH: usize = 200;

/// An index into [`SplitForest::nodes`].
pub type SplitId = usize;

pub struct SplitNode {
    /// An index into [`SplitForest::spans`].
    pub span: usize,
    /// The chain of an inner node. An edge with no words has none, and is one outer node.
    pub chain: Option<ChainId>,
    pub arcs: Vec<SplitArc>,
}

/// One way to build a node.
pub struct SplitArc {
    /// An index into [`SplitForest::ways`], unless it leads from an outer node to an inner one.
    pub way: Option<usize>,
    pub daughters: Box<[SplitId]>,
}

pub struct SplitForest<'g> {
    /// Each comes after its daughters.
    pub nodes: Vec<SplitNode>,
    /// The root edges, with their outer nodes.
    pub roots: Vec<(EdgeId, SplitId)>,
    pub ways: Vec<Way<'g>>,
    pub spans: Vec<Range<usize>>,
    pub chains: Chains<'g>,
}

struct ForestSplitter<'a, 'p, 'g> {
    forest: &'a Forest<'p, 'g>,
    split: SplitForest<'g>,
    outer: FxHashMap<EdgeId, SplitId>,
    span_ids: FxHashMap<Range<usize>, usize>,
    arcs: usize,
}

impl<'g> SplitForest<'g> {
    /// Takes in the edges that lie below a root, within a limit on memory.
    pub fn new(
        forest: &Forest<'_, 'g>,
        ignores_case: bool,
        megabytes: usize,
    ) -> Result<Self, ParseError> {
        let split = Self {
            nodes: Vec::new(),
            roots: Vec::new(),
            ways: Vec::new(),
            spans: Vec::new(),
            chains: Chains::new(ignores_case),
        };
        let (outer, span_ids) = Default::default();
        let mut splitter = ForestSplitter { forest, split, outer, span_ids, arcs: 0 };
        // A forest can be far deeper than the call stack. An edge comes up a second time, with its
        // ways, once their daughters are done.
        let mut stack: Vec<_> = forest.roots().iter().map(|&edge| (edge, None)).collect();
        while let Some((edge, ways)) = stack.pop() {
            match ways {
                None if splitter.outer.contains_key(&edge) => {}
                None => {
                    let ways = forest.ways(edge);
                    let below: Vec<_> = ways.iter().flat_map(Way::daughters).copied().collect();
                    stack.push((edge, Some(ways)));
                    stack.extend(below.into_iter().map(|daughter| (daughter, None)));
                }
                Some(ways) => splitter.add_edge(edge, ways),
            }
            if ((splitter.arcs + splitter.split.nodes.len()) * BYTES_EACH) >> 20 > megabytes {
                return Err(ParseError::Limit(Limit::UnpackMemory));
            }
        }
        let roots = forest.roots().iter().map(|&edge| (edge, splitter.outer[&edge])).collect();
        Ok(Self { roots, ..splitter.split })
    }
}

impl<'g> ForestSplitter<'_, '_, 'g> {
    fn add_edge(&mut self, edge: EdgeId, ways: Vec<Way<'g>>) {
        let span = self.forest.span(edge);
        let mut by_chain: BTreeMap<Option<ChainId>, Vec<SplitArc>> = BTreeMap::new();
        for way in ways {
            for (chain, daughters) in self.chains_of(&way, &span) {
                let arc = SplitArc { way: Some(self.split.ways.len()), daughters };
                by_chain.entry(chain).or_default().push(arc);
            }
            self.split.ways.push(way);
        }
        let mut arcs = by_chain.remove(&None).unwrap_or_default();
        for (chain, inner_arcs) in by_chain {
            let inner = self.add_node(&span, chain, inner_arcs);
            arcs.push(SplitArc { way: None, daughters: [inner].into() });
        }
        let outer = self.add_node(&span, None, arcs);
        self.outer.insert(edge, outer);
    }

    /// The chains that a way starts, each with the nodes that are then its daughters.
    fn chains_of(
        &mut self,
        way: &Way<'g>,
        span: &Range<usize>,
    ) -> Vec<(Option<ChainId>, Box<[SplitId]>)> {
        let daughters: Box<[_]> = way.daughters().iter().map(|edge| self.outer[edge]).collect();
        let SplitForest { nodes, spans, chains, .. } = &mut self.split;
        if span.is_empty() {
            return vec![(None, daughters)];
        }
        if let Some(lexeme) = way.lexeme() {
            let chain = lexical_chain(self.forest.lexeme(lexeme), span, chains);
            return vec![(Some(chain), daughters)];
        }
        let rule = way.name();
        // A rule whose other daughters have no words counts as unary.
        let Some(only) = daughters.iter().position(|&node| spans[nodes[node].span] == *span) else {
            return vec![(Some(chains.add(span, ChainStep::Branching { rule })), daughters)];
        };
        let extend = |arc: &SplitArc| {
            let mut daughters = daughters.clone();
            daughters[only] = arc.daughters[0];
            let below = nodes[daughters[only]].chain;
            (below.map(|below| chains.add(span, ChainStep::Unary { rule, below })), daughters)
        };
        nodes[daughters[only]].arcs.iter().map(extend).collect()
    }

    fn add_node(
        &mut self,
        span: &Range<usize>,
        chain: Option<ChainId>,
        arcs: Vec<SplitArc>,
    ) -> SplitId {
        let span = *self.span_ids.entry(span.clone()).or_insert_with(|| {
            self.split.spans.push(span.clone());
            self.split.spans.len() - 1
        });
        self.arcs += arcs.len();
        self.split.nodes.push(SplitNode { span, chain, arcs });
        self.split.nodes.len() - 1
    }
}

fn lexical_chain<'g>(
    lexeme: LexicalItem<'_, 'g>,
    span: &Range<usize>,
    chains: &mut Chains<'g>,
) -> ChainId {
    let mut names: Vec<_> = lexeme.chain().map(LexicalItem::name).collect();
    let name = names.pop().expect("a chain ends in its entry");
    let entry = chains.add(span, ChainStep::Entry { name, lexical_type: lexeme.lexical_type() });
    names
        .into_iter()
        .rev()
        .fold(entry, |below, rule| chains.add(span, ChainStep::Unary { rule, below }))
}
