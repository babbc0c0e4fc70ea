//! From a replayed tree to its derivation.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::derivation::{Derivation, Item, Leaf};
use super::labels::Labels;
use super::udf::write_token;
use crate::engine::Stored;
use crate::grammar::RuleId;
use crate::graph::NONE;
use crate::lexical::Origin;
use crate::plan::RuleKind;
use crate::print::{push_integer, push_quoted};
use crate::unpack::{Replayer, Tree};

/// Makes derivations, and remembers what the readings of a sentence have in common.
pub(super) struct TreeBuilder<'g> {
    /// The grammar's labels, if they are wanted.
    labels: Option<&'g Labels>,
    known_labels: FxHashMap<Stored, Arc<str>>,
    /// For each lexeme that is an entry, its node.
    entries: FxHashMap<u32, Item<'g>>,
    nodes: Vec<Item<'g>>,
}

impl<'g> TreeBuilder<'g> {
    pub fn new(labels: Option<&'g Labels>) -> Self {
        let (known_labels, entries) = Default::default();
        Self { labels, known_labels, entries, nodes: Vec::new() }
    }

    /// Starts on a new sentence.
    pub fn start(&mut self) {
        self.known_labels.clear();
        self.entries.clear();
    }

    pub fn wants_labels(&self) -> bool {
        self.labels.is_some()
    }

    /// The derivation of a tree whose structure, if labels are wanted, is `graph`. Clears the
    /// side table.
    pub fn build(
        &mut self,
        replayer: &mut Replayer<'_, 'g>,
        tree: Tree,
        graph: Stored,
        start: u32,
    ) -> Derivation<'g> {
        self.add_tree(replayer, tree, graph, start);
        let room = Vec::with_capacity(self.nodes.len() + 8);
        Derivation {
            grammar: replayer.engine.grammar,
            nodes: std::mem::replace(&mut self.nodes, room),
        }
    }

    /// Adds a tree that starts at a vertex, and returns where it ends.
    fn add_tree(
        &mut self,
        replayer: &mut Replayer<'_, 'g>,
        tree: Tree,
        graph: Stored,
        start: u32,
    ) -> u32 {
        let derivation = replayer.forest.derivations[tree.derivation as usize];
        if let Some(lexeme) = derivation.lexeme() {
            return self.add_lexeme(replayer, lexeme);
        }
        let is_shown =
            replayer.engine.plan.rules[derivation.rule as usize].kind != RuleKind::Partial;
        let shown = is_shown.then(|| self.open(replayer, derivation.rule, graph, start));
        let daughters = tree.daughters.into_iter().filter(|&instance| instance != NONE);
        let end = daughters.fold(start, |at, instance| {
            let instance = replayer.instances[instance as usize];
            self.add_tree(replayer, instance.tree, instance.graph, at)
        });
        shown.map_or(end, |index| self.close(index, end))
    }

    fn add_lexeme(&mut self, replayer: &mut Replayer<'_, 'g>, number: u32) -> u32 {
        let lexeme = &replayer.lexemes[number as usize];
        match &lexeme.origin {
            &Origin::Rule { rule, daughter } => {
                let index = self.open(replayer, rule, lexeme.graph, lexeme.start);
                self.add_lexeme(replayer, daughter);
                self.close(index, lexeme.end)
            }
            Origin::Entry { entry, tokens } => {
                if !self.entries.contains_key(&number) {
                    let grammar = replayer.engine.grammar;
                    let item = Item {
                        name: grammar.entry_name(*entry),
                        rule: None,
                        ty: grammar.entry_type(*entry),
                        start: lexeme.start,
                        end: lexeme.end,
                        size: 1,
                        score: 0.0,
                        leaf: Some(Arc::new(leaf(replayer, tokens))),
                        label: self.label(replayer, lexeme.graph),
                    };
                    self.entries.insert(number, item);
                }
                self.nodes.push(self.entries[&number].clone());
                lexeme.end
            }
        }
    }

    #[inline]
    fn label(&mut self, replayer: &mut Replayer<'_, 'g>, graph: Stored) -> Option<Arc<str>> {
        let labels = self.labels?;
        let find = || labels.of(replayer.engine, graph).into();
        Some(self.known_labels.entry(graph).or_insert_with(find).clone())
    }

    fn open(
        &mut self,
        replayer: &mut Replayer<'_, 'g>,
        number: u32,
        graph: Stored,
        start: u32,
    ) -> usize {
        let rule = &replayer.engine.plan.rules[number as usize];
        let item = Item {
            name: &rule.name,
            rule: Some(RuleId(number)),
            ty: rule.ty,
            start,
            end: start,
            size: 1,
            score: 0.0,
            leaf: None,
            label: self.label(replayer, graph),
        };
        self.nodes.push(item);
        self.nodes.len() - 1
    }

    fn close(&mut self, index: usize, end: u32) -> u32 {
        (self.nodes[index].size, self.nodes[index].end) = ((self.nodes.len() - index) as u32, end);
        end
    }
}

fn leaf(replayer: &mut Replayer<'_, '_>, tokens: &[u32]) -> Leaf {
    let words = replayer.lattice.words(tokens);
    let (mut printed, mut structure) = (" (".to_owned(), String::new());
    push_quoted(&mut printed, &words);
    for &token in tokens {
        let engine = &mut *replayer.engine;
        engine.unifier.clear();
        let graph = replayer.lattice.tokens[token as usize].graph;
        if let Some(node) = graph.and_then(|graph| engine.load(graph)) {
            structure.clear();
            write_token(&mut engine.unifier, node, &mut structure);
            printed.push(' ');
            push_integer(&mut printed, i64::from(token) + 1);
            printed.push(' ');
            push_quoted(&mut printed, &structure);
        }
    }
    Leaf { words, printed: printed + ")" }
}
