//! From a replayed tree to its derivation.

use std::sync::Arc;

use grammarc_core::engine::Engine;
use grammarc_core::forest::Source;
use grammarc_core::graph::Stored;
use grammarc_core::id::{LeafId, RuleId};
use grammarc_core::map::Map;
use grammarc_core::plan::RuleKind;

use super::derivation::{Derivation, DerivationNode, Leaf};
use super::labels::Labels;
use super::tokens::TokenPrinter;
use super::{Graph, nltk};
use crate::base::names::{self, Names};
use crate::base::print::{push_integer, push_quoted};
use crate::input::lexical::Origin;
use crate::input::stencil::Stencilled;
use crate::results::unpack::{Instance, InstanceId, Replayer, Tree};

/// Labels nodes. A program that makes none does not link the code for that.
#[derive(Clone, Copy)]
pub(crate) struct Labeller<'g> {
    /// The grammar's labels. Without them a node is labelled with its features, as in NLTK.
    templates: Option<&'g Labels>,
    label: FindLabel,
}

type FindLabel = fn(Option<&Labels>, &Names, &mut Engine<'_>, Stored) -> Option<Arc<str>>;

impl<'g> Labeller<'g> {
    /// A labeller, if the grammar's nodes have labels.
    pub fn new(names: &Names, templates: Option<&'g Labels>) -> Option<Self> {
        (templates.is_some() || nltk::has_features(names)).then_some(Self {
            templates,
            label: |templates, names, engine, graph| match templates {
                Some(labels) => Some(labels.of(engine, graph).into()),
                None => features(names, engine, graph),
            },
        })
    }
}

/// What is left to do for a tree, which can be far deeper than the call stack.
enum TreeTask {
    Add(Instance),
    /// Ends the node at this index.
    Close(usize),
}

/// Makes derivations, and remembers what the readings of a sentence have in common.
#[derive(Default)]
pub(super) struct TreeBuilder<'g> {
    labeller: Option<Labeller<'g>>,
    tokens: TokenPrinter,
    known_labels: Map<Stencilled, Option<Arc<str>>>,
    /// For each lexeme that is an entry, its node.
    entries: Map<LeafId, DerivationNode<'g>>,
    nodes: Vec<DerivationNode<'g>>,
    tasks: Vec<TreeTask>,
}

impl<'g> TreeBuilder<'g> {
    pub fn new(labeller: Option<Labeller<'g>>) -> Self {
        Self { labeller, ..Self::default() }
    }

    /// Starts on a new sentence.
    pub fn start(&mut self) {
        self.known_labels.clear();
        self.entries.clear();
    }

    pub fn wants_labels(&self) -> bool {
        self.labeller.is_some()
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
        let mut at = start;
        self.tasks.push(TreeTask::Add(Instance { tree, graph }));
        while let Some(task) = self.tasks.pop() {
            at = match task {
                TreeTask::Add(instance) => self.add_top(replayer, instance, at),
                TreeTask::Close(index) => self.close(index, at),
            };
        }
        let room = Vec::with_capacity(self.nodes.len() + 8);
        let nodes = std::mem::replace(&mut self.nodes, room);
        Derivation { names: replayer.names, nodes, line: replayer.lattice.line.clone() }
    }

    /// Adds the top of a tree that starts at a vertex, and returns where the next node starts.
    fn add_top(&mut self, replayer: &mut Replayer<'_, 'g>, top: Instance, start: u32) -> u32 {
        let score = replayer.pruner_score(top.tree.derivation);
        let rule = match replayer.forest.derivations[top.tree.derivation].source() {
            Source::Leaf(lexeme) => {
                let index = self.nodes.len();
                let end = self.add_lexeme(replayer, lexeme);
                self.nodes[index].score = score;
                return end;
            }
            Source::Rule(rule) => rule,
        };
        if replayer.engine.plan.rules[rule].kind != RuleKind::Partial {
            let index = self.open(replayer, rule, Stencilled::plain(top.graph), start);
            self.tasks.push(TreeTask::Close(index));
        }
        // A partial rule's score goes to the mother, which is the next to be closed.
        let is_open =
            |task: &TreeTask| if let TreeTask::Close(at) = *task { Some(at) } else { None };
        if let Some(mother) = self.tasks.iter().rev().find_map(is_open) {
            self.nodes[mother].score += score;
        }
        let daughters = top.tree.daughters.into_iter().rev().filter_map(InstanceId::some);
        self.tasks.extend(daughters.map(|number| TreeTask::Add(replayer.instances[number])));
        start
    }

    fn add_lexeme(&mut self, replayer: &mut Replayer<'_, 'g>, number: LeafId) -> u32 {
        let lexeme = &replayer.lexemes[number];
        match &lexeme.origin {
            &Origin::Rule { rule, daughter } => {
                let index = self.open(replayer, rule, lexeme.structure, lexeme.start);
                self.add_lexeme(replayer, daughter);
                self.close(index, lexeme.end)
            }
            Origin::Entry { entry, tokens } => {
                if self.entries.get(&number).is_none() {
                    let names = replayer.names;
                    let item = DerivationNode {
                        name: names.entry(*entry),
                        rule: None,
                        ty: names.entry_type(*entry),
                        start: lexeme.start,
                        end: lexeme.end,
                        size: 1,
                        score: 0.0,
                        leaf: Some(Arc::new(leaf(replayer, &mut self.tokens, *entry, tokens))),
                        label: self.label(replayer, lexeme.structure),
                    };
                    self.entries.add(number, item);
                }
                self.nodes.push(self.entries[&number].clone());
                lexeme.end
            }
        }
    }

    #[inline]
    fn label(&mut self, replayer: &mut Replayer<'_, 'g>, graph: Stencilled) -> Option<Arc<str>> {
        let Labeller { templates, label } = self.labeller?;
        let find = || {
            let graph = graph.filled(&mut replayer.engine.store);
            label(templates, replayer.names, replayer.engine, graph)
        };
        self.known_labels.get_or_add(graph, find).clone()
    }

    fn open(
        &mut self,
        replayer: &mut Replayer<'_, 'g>,
        number: RuleId,
        graph: Stencilled,
        start: u32,
    ) -> usize {
        let rule = &replayer.engine.plan.rules[number];
        let item = DerivationNode {
            name: &rule.name,
            rule: Some(names::RuleId(number.0)),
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

/// A node's category and features, unless it is a word among a production's daughters.
fn features(names: &Names, engine: &mut Engine<'_>, graph: Stored) -> Option<Arc<str>> {
    engine.unifier.clear();
    let sign = engine.load(graph).filter(|&sign| engine.conclude(sign))?;
    let text = Graph::new(names, &mut engine.unifier, sign)?.root().to_string();
    (!text.starts_with('"')).then(|| text.into())
}

fn leaf(
    replayer: &mut Replayer<'_, '_>,
    printer: &mut TokenPrinter,
    entry: names::EntryId,
    tokens: &[u32],
) -> Leaf {
    let words = replayer.lattice.words(tokens);
    let mut printed = " (".to_owned();
    push_quoted(&mut printed, &words);
    for &token in tokens {
        if let Some(structure) = replayer.lattice.tokens[token as usize].structure() {
            printed.push(' ');
            push_integer(&mut printed, i64::from(token) + 1);
            printed.push(' ');
            printer.push_quoted(replayer.engine, structure, &mut printed);
        }
    }
    let span_of = |token: Option<&u32>| replayer.lattice.tokens[*token? as usize].span;
    let span = span_of(tokens.first()).zip(span_of(tokens.last()));
    Leaf { entry, words, printed: printed + ")", span: span.map(|(first, last)| (first.0, last.1)) }
}
