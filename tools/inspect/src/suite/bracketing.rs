//! A derivation, cut down to what is compared: its rules, its entries and their words.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use grammarc_front::syntax::udf::UdfTree;
use grammarc_runtime::{Constituent, Grammar};
use serde::{Deserialize, Serialize};

use super::difference::{Difference, DifferenceKind};

/// The nodes of a tree, each before its daughters.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Bracketing(Vec<BracketNode>);

/// A name, the number of daughters and, for an entry, its words. Runs hold many, so it is a list.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct BracketNode(String, usize, Option<String>);

/// A rule or an entry over some words. Those are counted, as each parser has its own vertices.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Bracket {
    start: usize,
    end: usize,
    name: String,
}

/// How a grammar spells its rules and entries. In TDL their case does not count, and the LKB writes
/// them in capitals.
pub struct NameCases<'g>(HashMap<String, &'g str>);

impl<'g> NameCases<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        if grammar.is_nltk() {
            return Self(HashMap::new());
        }
        let rules = grammar.plan().rules.iter().map(|rule| &*rule.name);
        let entries = grammar.lexicon().ids().map(|entry| grammar.entry_name(entry));
        Self(rules.chain(entries).map(|name| (name.to_lowercase(), name)).collect())
    }

    fn respell<'a>(&'a self, name: &'a str) -> &'a str {
        self.0.get(&name.to_lowercase()).copied().unwrap_or(name)
    }
}

impl Bracketing {
    pub fn of_reading(root: Constituent<'_>) -> Self {
        let nodes = root.walk().filter(|&(_, opens)| opens).map(|(node, _)| {
            let words = node.words().map(str::to_owned);
            BracketNode(node.name().to_owned(), node.children().count(), words)
        });
        Self(nodes.collect())
    }

    pub fn of_tree(root: &UdfTree, cases: &NameCases<'_>) -> Self {
        let mut nodes = Vec::new();
        let mut waiting = vec![root];
        while let Some(tree) = waiting.pop() {
            let name = cases.respell(&tree.name).to_owned();
            nodes.push(BracketNode(name, tree.daughters.len(), tree.words.clone()));
            waiting.extend(tree.daughters.iter().rev());
        }
        Self(nodes)
    }

    /// None if it is too large to be walked by recursion, as a [`UdfTree`] is.
    pub fn to_tree(&self) -> Option<UdfTree> {
        const MAX_NODES: usize = 1000;
        if self.0.len() > MAX_NODES {
            return None;
        }
        let mut done = Vec::new();
        for BracketNode(name, count, words) in self.0.iter().rev() {
            let daughters = done.drain(done.len().saturating_sub(*count)..).rev().collect();
            done.push(UdfTree { name: name.clone(), words: words.clone(), daughters });
        }
        done.pop()
    }

    /// What two trees have in common if they are the same. Words are left out, as ACE folds them.
    pub fn key(&self) -> Vec<(&str, usize)> {
        self.0.iter().map(|BracketNode(name, count, _)| (&**name, *count)).collect()
    }

    pub fn words(&self) -> Vec<&str> {
        self.0.iter().filter_map(|node| node.2.as_deref()).flat_map(str::split_whitespace).collect()
    }

    pub fn brackets(&self) -> BTreeSet<Bracket> {
        let mut brackets = BTreeSet::new();
        let mut start = self.words().len();
        // Backwards, a node finds the ends of its daughters on the stack, the last one lowest.
        let mut ends = Vec::new();
        for BracketNode(name, count, words) in self.0.iter().rev() {
            let end = ends.drain(ends.len().saturating_sub(*count)..).next().unwrap_or(start);
            start -= words.as_deref().map_or(0, |words| words.split_whitespace().count());
            ends.push(end);
            brackets.insert(Bracket { start, end, name: name.clone() });
        }
        brackets
    }
}

/// The rules and entries that are gone and new over each stretch of words, the shortest first.
pub fn bracket_differences<'a>(
    gone: impl IntoIterator<Item = &'a Bracket>,
    new: impl IntoIterator<Item = &'a Bracket>,
    words: &[&str],
) -> Vec<Difference> {
    let mut by_span = BTreeMap::<_, [Vec<&str>; 2]>::new();
    for (side, bracket) in
        gone.into_iter().map(|it| (0, it)).chain(new.into_iter().map(|it| (1, it)))
    {
        let length = bracket.end.saturating_sub(bracket.start);
        by_span.entry((length, bracket.start)).or_default()[side].push(&bracket.name);
    }
    let mut found = Vec::new();
    for ((length, start), names) in by_span {
        let [before, after] = names.map(|names| (!names.is_empty()).then(|| names.join(", ")));
        let below = Vec::from_iter(words.iter().copied().skip(start).take(length));
        let place = format!("\"{}\"", below.join(" "));
        found.push(Difference::new(DifferenceKind::Rule, Some(place), before, after));
    }
    found
}
