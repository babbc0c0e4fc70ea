//! A stored tree beside today's forest.

use grammarc_front::syntax::udf::UdfTree;
use grammarc_runtime::{Constituent, Forest, LexicalItem};
use serde::Serialize;

use crate::discriminants::{Decision, Property, PropertyKind};
use crate::items::is_named;

/// A rule or an entry with its words, which stay the same when vertices move.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct WordedNode {
    /// The rule or entry.
    pub name: String,
    /// The words below it.
    pub words: String,
}

/// The decisions that lead to a tree, whether or not the forest has it.
pub fn decisions_for(tree: &UdfTree, forest: &Forest<'_, '_>) -> Vec<Decision> {
    let entries = forest.lexemes().filter(|lexeme| lexeme.rule().is_none()).collect();
    let mut walk = GoldWalk { entries, vertex: 0, properties: Vec::new() };
    walk.add_chain(tree);
    walk.properties.into_iter().map(Decision::yes).collect()
}

/// A walk from left to right. Printed derivations may number vertices in their own way, so spans
/// are taken from the forest's entries.
struct GoldWalk<'a, 'g> {
    entries: Vec<LexicalItem<'a, 'g>>,
    vertex: usize,
    properties: Vec<Property>,
}

fn has_words(tree: &UdfTree) -> bool {
    tree.words.is_some() || tree.daughters.iter().any(has_words)
}

impl<'g> GoldWalk<'_, 'g> {
    fn add_chain(&mut self, top: &UdfTree) {
        let start = self.vertex;
        let mut node = top;
        let mut names = Vec::new();
        let last = loop {
            let worded: Vec<_> = node.daughters.iter().filter(|it| has_words(it)).collect();
            match worded[..] {
                [] => break node.words.as_ref().and_then(|words| self.add_entry(node, words)),
                [only] => {
                    names.push(node.name.as_str());
                    node = only;
                }
                _ => {
                    worded.into_iter().for_each(|daughter| self.add_chain(daughter));
                    break Some(node.name.as_str());
                }
            }
        };
        if let Some(last) = last {
            names.push(last);
            let chain = Property::new(PropertyKind::Chain, start..self.vertex, names.join("@"));
            self.properties.push(chain);
        }
    }

    /// Steps over an entry, and gives its type if the forest has it there.
    fn add_entry(&mut self, leaf: &UdfTree, words: &str) -> Option<&'g str> {
        let start = self.vertex;
        let here = || self.entries.iter().copied().filter(|entry| entry.span().start == start);
        let is_spelt = |entry: &LexicalItem<'_, '_>| entry.words().eq_ignore_ascii_case(words);
        let found = here().filter(|entry| is_named(leaf, entry.name())).max_by_key(is_spelt);
        let end = found.or_else(|| here().find(is_spelt)).map(|entry| entry.span().end);
        let end = end.unwrap_or(start + words.split(' ').count());
        let is_told_by_type = found.is_some_and(|found| {
            here().all(|it| it.name() == found.name() || it.lexical_type() != found.lexical_type())
        });
        if !is_told_by_type {
            self.properties.push(Property::new(PropertyKind::Entry, start..end, &leaf.name));
        }
        self.vertex = end;
        found.map(LexicalItem::lexical_type)
    }
}

/// A derivation, cut down as a stored one is.
pub fn bare_tree(node: Constituent<'_>) -> UdfTree {
    let daughters = node.children().map(bare_tree).collect();
    UdfTree { name: node.name().to_owned(), words: node.words().map(str::to_owned), daughters }
}

/// The nodes that one tree has and another has not.
pub fn nodes_only_in(tree: &UdfTree, other: &UdfTree) -> Vec<WordedNode> {
    let mut nodes = Vec::new();
    let mut others = Vec::new();
    add_nodes(tree, &mut nodes);
    add_nodes(other, &mut others);
    let folded = |node: &WordedNode| [node.name.to_lowercase(), node.words.to_lowercase()];
    let mut others: Vec<_> = others.iter().map(folded).collect();
    nodes.retain(|node| {
        let wanted = folded(node);
        let twin = others.iter().position(|other| *other == wanted);
        twin.map(|twin| others.swap_remove(twin)).is_none()
    });
    nodes
}

/// Adds a tree's nodes, each after its daughters, and returns its words.
fn add_nodes(tree: &UdfTree, nodes: &mut Vec<WordedNode>) -> String {
    let mut below: Vec<_> = tree.daughters.iter().map(|it| add_nodes(it, nodes)).collect();
    below.retain(|words| !words.is_empty());
    let words = tree.words.clone().unwrap_or_else(|| below.join(" "));
    nodes.push(WordedNode { name: tree.name.clone(), words: words.clone() });
    words
}
