//! Finding a gold tree among a sentence's lexemes and in its forest, or else why it is not there.

use std::fmt;
use std::ops::Range;

use grammarc_core::id::{DerivationId, EdgeId, LeafId};
use grammarc_core::plan::RuleKind;
use grammarc_front::syntax::udf::UdfTree;
use grammarc_runtime::input::lexical::fold_case;
use grammarc_runtime::results::unpack::{self, InstanceId, Replayer};
use grammarc_runtime::{
    Forest, Grammar, LexicalItem, ParseError, Parser, Reading, Refusal, Selection, Way,
};
use rustc_hash::FxHashSet;

use crate::items::is_named;

/// Why a gold tree is of no use.
#[derive(Clone, Debug)]
pub struct Cause {
    /// The kind, under which it is counted.
    pub kind: &'static str,
    /// The entry or the rule, or else a message.
    pub detail: String,
}

impl Cause {
    /// Of a kind, with its detail.
    pub fn new(kind: &'static str, detail: impl ToString) -> Self {
        Self { kind, detail: detail.to_string() }
    }

    /// Whether the tree may be a reading all the same.
    pub fn is_undecided(&self) -> bool {
        self.kind == GIVEN_UP
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}{}", self.kind, if self.detail.is_empty() { "" } else { ": " }, self.detail)
    }
}

impl From<ParseError> for Cause {
    fn from(error: ParseError) -> Self {
        Self::new(GIVEN_UP, error)
    }
}

/// A node of a gold tree, placed in the lattice.
pub struct Node<'t> {
    tree: &'t UdfTree,
    span: Range<u32>,
    /// An entry with its lexical rules is one lexeme, and has no daughters.
    lexeme: Option<LeafId>,
    daughters: Vec<Node<'t>>,
}

/// A gold tree in a forest, where no rule has over two daughters.
pub struct Found {
    /// Its edge.
    pub edge: EdgeId,
    /// How that is built.
    pub derivation: DerivationId,
    /// Its vertices.
    pub span: Range<u32>,
    /// What it is built from.
    pub daughters: Vec<Found>,
}

/// What a grammar has, by name.
pub struct Inventory<'g> {
    grammar: &'g Grammar,
    rules: FxHashSet<String>,
    lexical_rules: FxHashSet<String>,
}

impl<'g> Inventory<'g> {
    /// Of a grammar.
    pub fn new(grammar: &'g Grammar) -> Self {
        let rules = |kind| {
            let rules = grammar.plan().rules.iter().filter(|rule| rule.kind == kind);
            rules.map(|rule| rule.name.to_lowercase()).collect()
        };
        Self { grammar, rules: rules(RuleKind::Syntactic), lexical_rules: rules(RuleKind::Lexical) }
    }

    /// Refuses a tree that names what the grammar lacks, and otherwise lists its lexemes' trees.
    fn leaves<'t>(&self, tree: &'t UdfTree, leaves: &mut Vec<&'t UdfTree>) -> Result<(), Cause> {
        let name = tree.name.to_lowercase();
        let names = self.grammar.names();
        let before = leaves.len();
        tree.daughters.iter().try_for_each(|daughter| self.leaves(daughter, leaves))?;
        if tree.words.is_some() {
            (names.entry_named(&name).or_else(|| names.entry_named(&tree.name)))
                .ok_or_else(|| Cause::new("the grammar lacks an entry", name))?;
            leaves.push(tree);
        } else if self.lexical_rules.contains(&name) {
            match (&tree.daughters[..], &mut leaves[before..]) {
                ([daughter], [leaf]) if std::ptr::eq(daughter, *leaf) => *leaf = tree,
                _ => return Err(Cause::new(REJECTED, name)),
            }
        } else if !self.rules.contains(&name) {
            return Err(Cause::new("the grammar lacks a rule", name));
        }
        Ok(())
    }

    /// The reading that a stored tree is of a sentence. The chart gets only the tree's own lexemes
    /// and spans, so there is next to nothing to search.
    pub fn rebuild<'p>(
        &self,
        parser: &mut Parser<'p>,
        text: &str,
        tree: &UdfTree,
    ) -> Result<Reading<'p>, Cause> {
        self.place(parser, text, tree)?.reading(parser)
    }

    /// Looks a sentence up, and places its tree. A treebank's vertices are another parser's, so
    /// the tree's words are matched in order.
    pub fn place<'t>(
        &self,
        parser: &mut Parser<'_>,
        text: &str,
        tree: &'t UdfTree,
    ) -> Result<Node<'t>, Cause> {
        let mut leaves = Vec::new();
        self.leaves(tree, &mut leaves)?;
        parser.look_up(text)?;
        let forest = parser.forest();
        // After each leaf: the vertices reached, each with its best path and how well that fits.
        let mut paths = vec![(0, 0, Vec::new())];
        for &leaf in &leaves {
            let mut longer = Vec::new();
            for (vertex, fit, path) in &paths {
                let here = forest.lexemes().filter(|it| it.is_live() && it.span().start == *vertex);
                for lexeme in here {
                    let extended = |more| {
                        (lexeme.span().end, fit + more, [&path[..], &[lexeme.id()]].concat())
                    };
                    longer.extend(likeness(lexeme, leaf).map(extended));
                }
            }
            longer.sort_by_key(|&(vertex, fit, _)| (vertex, std::cmp::Reverse(fit)));
            longer.dedup_by_key(|path| path.0);
            if longer.is_empty() {
                let entry = std::iter::successors(Some(leaf), |tree| tree.daughters.first()).last();
                let kind = "a word does not have the entry with those lexical rules";
                return Err(Cause::new(kind, &entry.unwrap_or(leaf).name));
            }
            paths = longer;
        }
        let whole = paths.pop_if(|path| path.0 == forest.last_vertex() && !leaves.is_empty());
        let (.., path) = whole.ok_or_else(|| Cause::new("the tree leaves out some words", ""))?;
        let placed = leaves
            .into_iter()
            .zip(path)
            .map(|(leaf, id)| (leaf, id, forest.lexeme(id).span().end as u32));
        Ok(Node::new(tree, 0, &mut placed.rev().collect()))
    }
}

const GIVEN_UP: &str = "the parser gives up";
const REJECTED: &str = "a rule rejects its daughters";

/// Whether a lexeme has a tree's entry and rules, and if so how like the tree's its words are.
fn likeness(lexeme: LexicalItem<'_, '_>, tree: &UdfTree) -> Option<u32> {
    if !is_named(tree, lexeme.name()) {
        return None;
    }
    match (lexeme.daughter(), &tree.words) {
        (Some(daughter), None) => likeness(daughter, tree.daughters.first()?),
        (None, Some(words)) => {
            let ours = lexeme.words();
            Some(u32::from(ours == *words) + 2 * u32::from(fold_case(&ours) == fold_case(words)))
        }
        _ => None,
    }
}

impl<'t> Node<'t> {
    /// `leaves` has the next one last, with its lexeme and the vertex where that ends.
    fn new(tree: &'t UdfTree, start: u32, leaves: &mut Vec<(&UdfTree, LeafId, u32)>) -> Self {
        if let Some((_, lexeme, end)) = leaves.pop_if(|leaf| std::ptr::eq(leaf.0, tree)) {
            return Self { tree, span: start..end, lexeme: Some(lexeme), daughters: Vec::new() };
        }
        let mut node = Self { tree, span: start..start, lexeme: None, daughters: Vec::new() };
        for daughter in &tree.daughters {
            let daughter = Self::new(daughter, node.span.end, leaves);
            node.span.end = daughter.span.end;
            node.daughters.push(daughter);
        }
        node
    }

    /// All the nodes, each after its daughters.
    fn nodes(&self) -> Vec<&Self> {
        let mut nodes = Vec::new();
        let mut waiting = vec![self];
        while let Some(node) = waiting.pop() {
            nodes.push(node);
            waiting.extend(&node.daughters);
        }
        nodes.reverse();
        nodes
    }

    /// The lexemes, from left to right.
    pub fn lexemes(&self) -> Vec<LeafId> {
        self.nodes().iter().filter_map(|node| node.lexeme).collect()
    }

    /// Parses with nothing but what the tree needs, and replays it.
    pub fn license(&self, parser: &mut Parser<'_>) -> Result<Found, Cause> {
        let nodes = self.nodes();
        // A long rule joins its daughters two at a time.
        let runs = nodes.iter().flat_map(|node| {
            let starts = node.daughters.iter().map(|daughter| daughter.span.start);
            starts.flat_map(|start| node.daughters.iter().map(move |last| start..last.span.end))
        });
        let open: FxHashSet<_> = runs.map(|run| run.start as usize..run.end as usize).collect();
        let lexemes = self.lexemes();
        let is_taken = |id| lexemes.contains(&id);
        let is_open = |span| open.contains(&span);
        // Prediction would put the blame on a node below the one that fails.
        parser.combine(
            Selection::default().lexemes(&is_taken).spans(&is_open).without_prediction(),
        )?;

        let no_root = || Cause::new("no start symbol accepts the tree", &self.tree.name);
        let forest = parser.forest();
        let Some(found) = self.find(&forest) else {
            let is_missing =
                |node: &&Self| forest.edges().all(|edge| node.as_edge(&forest, edge).is_none());
            let missing = nodes.into_iter().find(is_missing);
            return Err(missing.map_or_else(no_root, |node| Cause::new(REJECTED, &node.tree.name)));
        };
        // Only the rules and start symbols are asked. A reading would also need its idioms whole.
        let mut replayer = parser.pipeline().replayer();
        let tree = found.replay_daughters(&mut replayer)?;
        for root in replayer.engine.roots.clone() {
            let sign = replayer.finish(tree).map_err(ParseError::from)?;
            let sign = sign.ok_or_else(|| Cause::new(REJECTED, &self.tree.name))?;
            if root.accepts(&mut replayer.engine.unifier, sign) {
                return Ok(found);
            }
        }
        Err(no_root())
    }

    /// Parses with nothing but what the tree needs, and makes its reading.
    pub fn reading<'g>(&self, parser: &mut Parser<'g>) -> Result<Reading<'g>, Cause> {
        let top = self.license(parser)?.edge;
        let mut waiting = vec![self];
        let rebuilt = parser.forest().rebuild(top, |forest, edge| {
            let node = waiting.pop().expect("the two trees have one shape");
            waiting.extend(node.daughters.iter().rev());
            let mut ways = forest.ways(edge).into_iter();
            ways.find(|way| node.as_way(forest, way).is_some()).expect("it has been found")
        });
        rebuilt.map_err(|refusal| match refusal {
            Refusal::Error(error) => error.into(),
            Refusal::Rule { name, .. } => Cause::new(REJECTED, name),
            _ => Cause::new("the tree has a part of an idiom without the rest", ""),
        })
    }

    /// The tree below a root of the forest.
    pub fn find(&self, forest: &Forest<'_, '_>) -> Option<Found> {
        forest.roots().iter().find_map(|&root| self.as_edge(forest, root))
    }

    /// How an edge is this node, if it is.
    fn as_edge(&self, forest: &Forest<'_, '_>, edge: EdgeId) -> Option<Found> {
        forest.ways(edge).iter().find_map(|way| self.as_way(forest, way))
    }

    fn as_way(&self, forest: &Forest<'_, '_>, way: &Way<'_>) -> Option<Found> {
        let is_alike = way.lexeme() == self.lexeme
            && is_named(self.tree, way.name())
            && way.daughters().len() == self.daughters.len();
        if !is_alike {
            return None;
        }
        let pairs = self.daughters.iter().zip(way.daughters());
        let daughters = pairs.map(|(node, &edge)| node.as_edge(forest, edge));
        Some(way.fold(daughters.collect::<Option<_>>()?, |edge, derivation, daughters| {
            let end = daughters.last().map_or(self.span.end, |last: &Found| last.span.end);
            Found { edge, derivation, span: self.span.start..end, daughters }
        }))
    }
}

impl Found {
    /// All the nodes, each before its daughters.
    pub fn nodes(&self) -> Vec<&Self> {
        let mut nodes = vec![self];
        let mut next = 0;
        while let Some(node) = nodes.get(next) {
            nodes.extend(&node.daughters);
            next += 1;
        }
        nodes
    }

    fn replay_daughters(&self, replayer: &mut Replayer<'_, '_>) -> Result<unpack::Tree, Cause> {
        let mut daughters = [InstanceId::NONE; 2];
        for (instance, daughter) in daughters.iter_mut().zip(&self.daughters) {
            let tree = daughter.replay_daughters(replayer)?;
            let rule = replayer.forest.derivations[daughter.derivation].rule();
            let name = rule.map_or("", |rule| &replayer.engine.plan.rules[rule].name);
            let replayed = replayer.instantiate(tree).map_err(ParseError::from)?;
            *instance = replayed.ok_or_else(|| Cause::new(REJECTED, name))?;
        }
        Ok(unpack::Tree { derivation: self.derivation, daughters })
    }

    /// Adds the spans of two vertices or more. Those inside a lexeme branch to the left, so that
    /// the whole is one binary bracketing.
    pub fn brackets(&self, spans: &mut FxHashSet<(usize, usize)>) {
        let (start, end) = (self.span.start as usize, self.span.end as usize);
        let first_end = if self.daughters.is_empty() { start } else { end };
        spans.extend((first_end.max(start + 2)..=end).map(|end| (start, end)));
        self.daughters.iter().for_each(|daughter| daughter.brackets(spans));
    }
}
