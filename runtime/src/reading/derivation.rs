//! Derivation trees, and their UDF form.

use std::fmt;

use crate::grammar::RuleId;
use crate::graph::NONE;
use crate::lexical::Origin;
use crate::plan::RuleKind;
use crate::unpack::{Found, Replayer, Tree};

/// The tree of a reading. It displays in the UDF format.
#[derive(Clone, Debug)]
pub struct Derivation<'g> {
    /// In pre-order.
    nodes: Vec<Item<'g>>,
}

#[derive(Clone, Debug)]
struct Item<'g> {
    name: &'g str,
    rule: Option<RuleId>,
    start: u32,
    end: u32,
    /// The number of nodes in its subtree, itself included.
    size: usize,
    score: f64,
    words: Option<String>,
}

/// A node of a [`Derivation`].
#[derive(Clone, Copy, Debug)]
pub struct Constituent<'a> {
    nodes: &'a [Item<'a>],
}

impl<'g> Derivation<'g> {
    pub(crate) fn new(replayer: &Replayer<'_, 'g>, found: &Found) -> Self {
        let mut derivation = Self { nodes: Vec::new() };
        derivation.add_tree(replayer, found.tree, 0);
        derivation
            .nodes
            .iter_mut()
            .zip(&found.scores)
            .for_each(|(node, &score)| node.score = score);
        derivation
    }

    /// The top node.
    pub fn root(&self) -> Constituent<'_> {
        Constituent { nodes: &self.nodes }
    }

    /// Adds a tree that starts at a vertex, and returns where it ends.
    fn add_tree(&mut self, replayer: &Replayer<'_, 'g>, tree: Tree, start: u32) -> u32 {
        let derivation = &replayer.forest.derivations[tree.derivation as usize];
        if let Some(lexeme) = derivation.lexeme() {
            return self.add_lexeme(replayer, lexeme);
        }
        let rule = &replayer.engine.plan.rules[derivation.rule as usize];
        let shown = (rule.kind != RuleKind::Partial)
            .then(|| self.open(&rule.name, Some(RuleId(derivation.rule)), start, None));
        let daughters = tree.daughters.into_iter().filter(|&instance| instance != NONE);
        let end = daughters.fold(start, |at, instance| {
            self.add_tree(replayer, replayer.instances[instance as usize].tree, at)
        });
        shown.map_or(end, |index| self.close(index, end))
    }

    fn add_lexeme(&mut self, replayer: &Replayer<'_, 'g>, lexeme: u32) -> u32 {
        let (lexeme, grammar) = (&replayer.lexemes[lexeme as usize], replayer.engine.grammar);
        let index = match &lexeme.origin {
            Origin::Entry { entry, tokens } => {
                let forms =
                    tokens.iter().map(|&token| &*replayer.lattice.tokens[token as usize].form);
                let words = forms.collect::<Vec<_>>().join(" ");
                self.open(grammar.entry_name(*entry), None, lexeme.start, Some(words))
            }
            &Origin::Rule { rule, daughter } => {
                let name = &grammar.plan().rules[rule as usize].name;
                let index = self.open(name, Some(RuleId(rule)), lexeme.start, None);
                self.add_lexeme(replayer, daughter);
                index
            }
        };
        self.close(index, lexeme.end)
    }

    fn open(
        &mut self,
        name: &'g str,
        rule: Option<RuleId>,
        start: u32,
        words: Option<String>,
    ) -> usize {
        self.nodes.push(Item { name, rule, start, end: start, size: 1, score: 0.0, words });
        self.nodes.len() - 1
    }

    fn close(&mut self, index: usize, end: u32) -> u32 {
        (self.nodes[index].size, self.nodes[index].end) = (self.nodes.len() - index, end);
        end
    }
}

impl<'a> Constituent<'a> {
    /// The name of its rule or entry.
    pub fn name(self) -> &'a str {
        self.nodes[0].name
    }

    /// Its rule, unless it is an entry.
    pub fn rule(self) -> Option<RuleId> {
        self.nodes[0].rule
    }

    /// The vertices of the token lattice between which it lies.
    pub fn span(self) -> std::ops::Range<usize> {
        self.nodes[0].start as usize..self.nodes[0].end as usize
    }

    /// For an entry, the tokens that it covers, joined by spaces.
    pub fn words(self) -> Option<&'a str> {
        self.nodes[0].words.as_deref()
    }

    /// Its daughters.
    pub fn children(self) -> impl Iterator<Item = Constituent<'a>> {
        let mut rest = &self.nodes[1..self.nodes[0].size];
        std::iter::from_fn(move || Some(Self { nodes: rest.split_off(..rest.first()?.size)? }))
    }
}

impl fmt::Display for Derivation<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut ends = Vec::new();
        for (index, node) in self.nodes.iter().enumerate() {
            let Item { name, score, start, end, .. } = node;
            let space = if index == 0 { "" } else { " " };
            write!(f, "{space}({} {name} {score:.6} {start} {end}", index + 1)?;
            if let Some(words) = &node.words {
                write!(f, " (\"{}\")", words.replace('\\', "\\\\").replace('"', "\\\""))?;
            }
            ends.push(index + node.size);
            while ends.pop_if(|end| *end == index + 1).is_some() {
                f.write_str(")")?;
            }
        }
        Ok(())
    }
}
