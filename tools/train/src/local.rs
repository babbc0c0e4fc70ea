//! From the parser's forest to one whose ways are local trees.

use std::ops::Range;

use grammarc_core::budget::Halt;
use grammarc_core::forest::Source;
use grammarc_core::id::{EdgeId, LeafId, Type};
use grammarc_runtime::Grammar;
use grammarc_runtime::input::lexical::Origin;
use grammarc_runtime::parse::pruning::hash;
use grammarc_runtime::results::ranking::groups::{Groups, NONE, Symbols};
use grammarc_runtime::results::unpack::Replayer;
use grammarc_treebank::gold::Found;
use rustc_hash::FxHashMap;

use super::forest::{BLANK, Forest, NOTHING, Way};

/// The symbol above a whole tree.
pub const ABOVE_ROOT: u32 = 0;

/// A symbol for each name of a rule or a type.
pub struct Vocabulary<'g> {
    pub names: Vec<&'g str>,
    symbols: FxHashMap<&'g str, u32>,
}

impl<'g> Vocabulary<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let rules = grammar.plan().rules.iter().map(|rule| &*rule.name);
        let types = (0..grammar.types().names.count()).map(|ty| grammar.names().ty(Type(ty)));
        let names: Vec<_> = ["^"].into_iter().chain(rules).chain(types).collect();
        Self { symbols: names.iter().copied().zip(0..).collect(), names }
    }
}

impl Symbols for &Vocabulary<'_> {
    fn symbol(&self, name: &str) -> u32 {
        self.symbols[name]
    }
}

/// A rule over its daughters, or a lexical type over its words.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct LocalTree {
    pub mother: u32,
    pub daughters: Vec<u32>,
    pub words: Option<String>,
}

impl LocalTree {
    /// The hashes of the whole, and of the mother with her first and her last daughter.
    pub fn features(&self) -> [u32; 3] {
        let words = self.words.as_deref().map_or(0, hash::of);
        let whole = self.daughters.iter().copied().fold(hash::pair(self.mother, words), hash::pair);
        let half = |side, daughter: Option<&u32>| {
            hash::all([side, self.mother, daughter.copied().unwrap_or(NONE)])
        };
        [whole, half(1, self.daughters.first()), half(2, self.daughters.last())]
    }
}

/// A forest whose labels are indices of local trees.
pub struct Labelled {
    pub forest: Forest,
    /// That at [`BLANK`] means nothing.
    pub trees: Vec<LocalTree>,
}

/// The offsets of what was sampled for a chart.
pub struct Offsets<'a> {
    pub lexemes: FxHashMap<LeafId, f32>,
    pub cells: &'a dyn Fn(&Range<u32>) -> f32,
    /// The span of each edge that is not empty.
    pub spans: FxHashMap<EdgeId, Range<u32>>,
}

struct LocalBuilder<'a, 'r, 'g> {
    replayer: Replayer<'r, 'g>,
    offsets: &'a Offsets<'a>,
    groups: Groups<&'a Vocabulary<'a>>,
    forest: Forest,
    labels: FxHashMap<LocalTree, u32>,
    group_nodes: FxHashMap<u32, u32>,
    lexeme_nodes: FxHashMap<LeafId, u32>,
}

/// The trees below the roots of a forest, of which `gold` is the right one.
pub fn label(
    replayer: Replayer<'_, '_>,
    vocabulary: &Vocabulary<'_>,
    offsets: &Offsets<'_>,
    gold: &Found,
) -> Result<Labelled, Halt> {
    let groups = Groups::new(vocabulary);
    let forest = Forest::new();
    let (labels, group_nodes, lexeme_nodes) = Default::default();
    let mut builder =
        LocalBuilder { replayer, offsets, groups, forest, labels, group_nodes, lexeme_nodes };
    let mut roots = Vec::new();
    for &edge in &builder.replayer.forest.roots {
        for group in builder.groups.of(&mut builder.replayer, edge)? {
            let daughters = [builder.group_node(group)?, NOTHING];
            roots.push(Way { daughters, label: BLANK, offset: 0.0 });
        }
    }
    builder.forest.gold.push(0);
    let group = builder.add_gold(gold)?;
    let LocalBuilder { mut forest, labels, group_nodes, .. } = builder;
    let before = roots.iter().take_while(|way| way.daughters[0] != group_nodes[&group]).count();
    forest.gold[0] = (forest.ways.len() + before) as u32;
    forest.add(roots);
    let mut trees = vec![LocalTree::default(); labels.len() + 1];
    labels.into_iter().for_each(|(tree, label)| trees[label as usize] = tree);
    Ok(Labelled { forest, trees })
}

impl LocalBuilder<'_, '_, '_> {
    fn label(&mut self, tree: LocalTree) -> u32 {
        let next = self.labels.len() as u32 + 1;
        *self.labels.entry(tree).or_insert(next)
    }

    /// A node with one way for each of the group's splits.
    fn group_node(&mut self, group: u32) -> Result<u32, Halt> {
        if let Some(&node) = self.group_nodes.get(&group).or((group == NONE).then_some(&NOTHING)) {
            return Ok(node);
        }
        let mut ways = Vec::new();
        for split in self.groups.splits_of(group) {
            self.replayer.tick_with(self.groups.bytes() + size_of_val(&*self.forest.ways))?;
            let split = self.groups.splits[split];
            let derivation = &self.replayer.forest.derivations[split.derivation];
            if let Source::Leaf(lexeme) = derivation.source() {
                ways.push(Way { offset: self.offsets.lexemes[&lexeme], ..self.lexeme_way(lexeme) });
                continue;
            }
            let span = |side: usize| self.offsets.spans.get(derivation.edges().get(side)?);
            let cell = span(0).zip(span(1)).map(|(left, right)| left.start..right.end);
            let offset = cell.as_ref().map_or(0.0, self.offsets.cells);
            let daughters = [self.group_node(split.groups[0])?, self.group_node(split.groups[1])?];
            let label = if self.groups.is_partial(group) {
                BLANK
            } else {
                let daughters = self.groups.daughters(split.groups).collect();
                self.label(LocalTree {
                    mother: self.groups.label(group)[0],
                    daughters,
                    words: None,
                })
            };
            ways.push(Way { daughters, label, offset });
        }
        let node = self.forest.add(ways);
        self.group_nodes.insert(group, node);
        Ok(node)
    }

    fn lexeme_way(&mut self, lexeme: LeafId) -> Way {
        let mother = self.groups.lexeme_symbol(&self.replayer, lexeme);
        let mut tree = LocalTree { mother, ..LocalTree::default() };
        let mut below = NOTHING;
        match &self.replayer.lexemes[lexeme].origin {
            Origin::Entry { tokens, .. } => tree.words = Some(self.replayer.lattice.words(tokens)),
            &Origin::Rule { daughter, .. } => {
                tree.daughters.push(self.groups.lexeme_symbol(&self.replayer, daughter));
                below = self.lexeme_nodes.get(&daughter).copied().unwrap_or_else(|| {
                    let way = self.lexeme_way(daughter);
                    self.forest.add([way])
                });
                self.lexeme_nodes.insert(daughter, below);
            }
        }
        Way { daughters: [below, NOTHING], label: self.label(tree), offset: 0.0 }
    }

    /// Notes the ways of a subtree of the right tree, and returns its group.
    fn add_gold(&mut self, found: &Found) -> Result<u32, Halt> {
        let place = self.forest.gold.len();
        let mut below = [NONE; 2];
        self.forest.gold.push(0);
        for (group, daughter) in below.iter_mut().zip(&found.daughters) {
            *group = self.add_gold(daughter)?;
        }
        let mut groups = self.groups.of(&mut self.replayer, found.edge)?;
        let (group, rank) = (groups.find_map(|group| {
            let mut splits = self.groups.splits[self.groups.splits_of(group)].iter();
            let rank = splits.position(|s| (s.derivation, s.groups) == (found.derivation, below));
            Some((group, rank?))
        }))
        .expect("each choice of the daughters' groups is a split");
        let mut way = self.forest.ways_of(self.group_nodes[&group]).start + rank;
        self.forest.gold[place] = way as u32;
        // The nodes below a lexeme's last rule have one way each.
        while found.daughters.is_empty() && self.forest.ways[way].daughters[0] != NOTHING {
            way = self.forest.ways_of(self.forest.ways[way].daughters[0]).start;
            self.forest.gold.push(way as u32);
        }
        Ok(group)
    }
}
