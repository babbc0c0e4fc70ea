//! Why a tree is not generated from an MRS: it is followed through the generator's words and forest.

use grammarc_core::engine::Engine;
use grammarc_core::forest::{Derivation, Forest, Source};
use grammarc_core::id::{EdgeId, LeafId, RuleId};
use grammarc_core::plan::RuleKind;

use super::{ForestBuilder, Knowledge, Obstacle};
use crate::base::names::EntryId;
use crate::input::lexical::fold_case;
use crate::results::reading::Constituent;

/// Looks for a tree's nodes in the last forest, from the words up.
pub(crate) struct TreeFollower<'a, 'g> {
    pub engine: &'a Engine<'g>,
    pub knowledge: &'a Knowledge<'g>,
    pub forests: &'a ForestBuilder<'g>,
    /// The lowest nodes that are missing, each with why.
    pub obstacles: Vec<Obstacle>,
}

impl TreeFollower<'_, '_> {
    pub fn follow(mut self, top: Constituent<'_>) -> Vec<Obstacle> {
        let edges = self.edges(top);
        let is_refused = top.rule().is_some_and(|rule| !self.forests.can_be_top(RuleId(rule.0)));
        // A root that has lost some of its derivations is a new edge, and so is among these too.
        let is_no_root = !edges.iter().any(|edge| self.forest().roots.contains(edge));
        // A start symbol may demand just the punctuation that has been passed over.
        let is_bare = !top.walk().any(|(node, _)| is_punctuation(node));
        if is_refused || is_bare && !edges.is_empty() && is_no_root {
            self.obstacles.push(Obstacle::Root);
        }
        self.obstacles
    }

    fn forest(&self) -> &Forest {
        &self.forests.chart.packer.forest
    }

    /// The edges that may hold a node.
    fn edges(&mut self, node: Constituent<'_>) -> Vec<EdgeId> {
        let rule = node.rule().map(|rule| RuleId(rule.0));
        let Some(rule) = rule.filter(|&it| self.engine.plan.rules[it].kind != RuleKind::Lexical)
        else {
            let leaves = self.spelled_leaves(node);
            let edges = self.edges_with(
                |it| matches!(it.source(), Source::Leaf(leaf) if leaves.contains(&leaf)),
            );
            if edges.is_empty() && !leaves.is_empty() {
                self.unbuilt(node);
            }
            return edges;
        };
        let mut below = Vec::new();
        for daughter in node.children() {
            let known = self.obstacles.len();
            let edges = self.edges(daughter);
            // Grammars mostly add punctuation after generating, so the tree need not have it.
            if edges.is_empty() && is_punctuation(daughter) && node.children().count() == 2 {
                self.obstacles.truncate(known);
            } else {
                below.push(edges);
            }
        }
        if below.len() < node.children().count() {
            return below.pop().unwrap_or_default();
        }
        let edges = self.edges_with(|it| it.rule() == Some(rule) && self.joins(it, &below));
        if self.knowledge.setup.ignored_rules.contains(&rule) {
            self.obstacles.push(Obstacle::Ignored(node.name().to_owned()));
        } else if edges.is_empty() && below.iter().all(|edges| !edges.is_empty()) {
            self.unbuilt(node);
        }
        edges
    }

    fn edges_with(&self, is_it: impl Fn(&Derivation) -> bool) -> Vec<EdgeId> {
        let forest = self.forest();
        let has_it =
            |&edge: &EdgeId| forest.derivations_of(edge).any(|id| is_it(&forest.derivations[id]));
        forest.edges.keys().filter(has_it).collect()
    }

    /// Whether each daughter of a derivation, through the steps of a long rule, is among some edges.
    fn joins(&self, derivation: &Derivation, below: &[Vec<EdgeId>]) -> bool {
        let forest = self.forest();
        match (derivation.edges(), below) {
            (&[partial, last], [earlier @ .., edges]) if earlier.len() > 1 => {
                let mut steps = forest.derivations_of(partial).map(|id| &forest.derivations[id]);
                edges.binary_search(&last).is_ok() && steps.any(|step| self.joins(step, earlier))
            }
            (own, _) => {
                own.len() == below.len()
                    && own.iter().zip(below).all(|(edge, edges)| edges.binary_search(edge).is_ok())
            }
        }
    }

    /// The generator's words that have a node's entry and rules.
    fn spelled_leaves(&mut self, node: Constituent<'_>) -> Vec<LeafId> {
        let leaves = self.leaves(node);
        let word = words(node);
        let text = |&leaf: &LeafId| &*self.forests.words.all[leaf].text;
        let letters = |text: &str| fold_case(text).replace(|c: char| !c.is_alphanumeric(), "");
        if let Some(first) = leaves.first()
            && leaves.iter().all(|leaf| letters(text(leaf)) != letters(&word))
        {
            self.obstacles.push(Obstacle::Spelling { word, spelled: text(first).to_owned() });
        }
        leaves
    }

    fn leaves(&mut self, node: Constituent<'_>) -> Vec<LeafId> {
        let words = &self.forests.words;
        let Some((rule, daughter)) = node.rule().zip(node.children().next()) else {
            let Some(entry) = node.entry() else {
                return Vec::new();
            };
            let leaves = words.of_entry(entry);
            if leaves.is_empty() {
                self.obstacles.push(self.why_unused(entry, node.name().to_owned()));
            }
            return leaves;
        };
        let below = self.leaves(daughter);
        let leaves = words.by_rule(RuleId(rule.0), &below);
        if self.knowledge.setup.ignored_rules.contains(&RuleId(rule.0)) {
            self.obstacles.push(Obstacle::Ignored(node.name().to_owned()));
        } else if leaves.is_empty() && !below.is_empty() {
            self.unbuilt(node);
        }
        leaves
    }

    fn why_unused(&self, entry: EntryId, name: String) -> Obstacle {
        let Knowledge { setup, settings, index, .. } = self.knowledge;
        if settings.generics.contains(&entry) || setup.generics.contains(&entry) {
            Obstacle::Generic(name)
        } else if index.has_filed(entry) {
            Obstacle::Unfit(name)
        } else if setup.empty_entries.iter().any(|pair| pair.1 == entry) {
            Obstacle::Untriggered(name)
        } else {
            Obstacle::Ignored(name)
        }
    }

    fn unbuilt(&mut self, node: Constituent<'_>) {
        self.obstacles.push(Obstacle::Unbuilt { rule: node.name().to_owned(), words: words(node) });
    }
}

fn is_punctuation(node: Constituent<'_>) -> bool {
    let words = words(node);
    !words.is_empty() && !words.contains(char::is_alphanumeric)
}

fn words(top: Constituent<'_>) -> String {
    let words = top.walk().filter(|step| step.1).filter_map(|step| step.0.words());
    words.collect::<Vec<_>>().join(" ")
}
