//! A chart's edges and lexemes, listed once, and named so that the names outlast a recompile.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use grammarc_runtime::{EdgeId, Forest, LexicalItem, Part, Way};

use crate::links;

/// An edge or a lexeme.
pub struct ChartItem<'g> {
    pub part: Part,
    pub span: Range<usize>,
    /// That of its first way. A word has its entry and its lexical rules.
    pub name: String,
    /// The rules of all its ways.
    pub rules: Vec<&'g str>,
    /// It lies under a root, and so may be part of a reading.
    pub is_used: bool,
    /// Its place among those of its kind, span and name, from 1.
    ordinal: usize,
}

impl ChartItem<'_> {
    pub fn is_edge(&self) -> bool {
        matches!(self.part, Part::Edge(_))
    }

    /// What an address calls it.
    pub fn key(&self) -> String {
        let kind = if self.is_edge() { "edge" } else { "word" };
        format!("{kind}:{}:{}:{}", links::vertices(&self.span), self.ordinal, self.name)
    }

    /// Whether a rule or an entry of it has this in its name. The text is in lower case.
    pub fn mentions(&self, text: &str) -> bool {
        let has = |name: &str| name.contains(text) || name.to_lowercase().contains(text);
        has(&self.name) || self.rules.iter().any(|rule| has(rule))
    }
}

pub struct ChartIndex<'g> {
    /// The widest first, and then from left to right.
    pub items: Vec<ChartItem<'g>>,
    places: HashMap<Part, usize>,
}

impl<'g> ChartIndex<'g> {
    pub fn new(forest: &Forest<'_, 'g>) -> Self {
        let ways: HashMap<_, _> = forest.edges().map(|edge| (edge, forest.ways(edge))).collect();
        let used = under_roots(forest, &ways);
        let item = |part, span, name, rules| ChartItem {
            part,
            span,
            name,
            rules,
            is_used: used.contains(&part),
            ordinal: 0,
        };
        let mut items = Vec::new();
        for edge in forest.edges() {
            let mut rules: Vec<_> = ways[&edge].iter().map(Way::name).collect();
            rules.sort_unstable();
            rules.dedup();
            let name = way_name(forest, &ways[&edge][0]);
            items.push(item(Part::Edge(edge), forest.span(edge), name, rules));
        }
        for lexeme in forest.lexemes() {
            let name = lexeme_name(lexeme);
            items.push(item(Part::Lexeme(lexeme.id()), lexeme.span(), name, Vec::new()));
        }
        items.sort_by_key(|item| (usize::MAX - item.span.len(), item.span.start, !item.is_used));
        let mut counts = HashMap::new();
        for item in &mut items {
            let count = counts.entry((item.is_edge(), item.span.clone(), item.name.clone()));
            item.ordinal = *count.and_modify(|count| *count += 1).or_insert(1);
        }
        let places = items.iter().enumerate().map(|(place, item)| (item.part, place)).collect();
        Self { items, places }
    }

    /// The item with a [key](ChartItem::key).
    pub fn find(&self, key: &str) -> Result<&ChartItem<'g>, String> {
        let found = self.items.iter().find(|it| key.ends_with(&it.name) && it.key() == key);
        found.ok_or_else(|| format!("the chart does not hold `{key}`"))
    }

    pub fn edge(&self, edge: EdgeId) -> Option<&ChartItem<'g>> {
        Some(&self.items[*self.places.get(&Part::Edge(edge))?])
    }
}

fn under_roots(forest: &Forest<'_, '_>, ways: &HashMap<EdgeId, Vec<Way<'_>>>) -> HashSet<Part> {
    let mut used = HashSet::new();
    let mut waiting = forest.roots().to_vec();
    while let Some(edge) = waiting.pop() {
        if !used.insert(Part::Edge(edge)) {
            continue;
        }
        for way in ways.get(&edge).into_iter().flatten() {
            waiting.extend(way.daughters());
            let chain = way.lexeme().into_iter().flat_map(|id| forest.lexeme(id).chain());
            used.extend(chain.map(|lexeme| Part::Lexeme(lexeme.id())));
        }
    }
    used
}

/// Its rule, or its entry and lexical rules.
pub fn way_name(forest: &Forest<'_, '_>, way: &Way<'_>) -> String {
    way.lexeme().map_or_else(|| way.name().to_owned(), |id| lexeme_name(forest.lexeme(id)))
}

fn lexeme_name(lexeme: LexicalItem<'_, '_>) -> String {
    let mut names: Vec<_> = lexeme.chain().map(LexicalItem::name).collect();
    names.reverse();
    names.join(" + ")
}
