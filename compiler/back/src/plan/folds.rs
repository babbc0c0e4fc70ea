//! `folding`: cuts out of a rule the parts that it can share with others.
//!
//! Rules inherit most of what they do: dozens append their daughters' gaps alike, or hand up their
//! punctuation alike. Such a part reads a few places of the daughters, builds at most one cell of
//! the mother, and shares no variable with the rest of the rule. As a *fold* it is compiled once for
//! all those rules. And as edges have few different values at those places, what it makes of them is
//! remembered, and the rules go on from there.

use std::collections::BTreeSet;

use grammarc_core::plan::MAX_FOLD_INPUTS;
use grammarc_core::word::{Graph, Word};
use rustc_hash::{FxHashMap, FxHashSet};

use super::sites::Sites;

/// A part of a rule.
pub(super) struct Part {
    /// The sites that it reads. All that lies below them is its own.
    pub inputs: Vec<usize>,
    /// The node of the mother that it builds.
    pub output: Option<Word>,
}

/// The parts of a rule that read only sites that are `plain`, each as large as it can be. `outputs`
/// are what the rule is run for: its mother, or the variables that a group's vectors probe.
pub(super) fn find(
    graph: Graph<'_>,
    sites: &Sites,
    outputs: &[Word],
    mut plain: impl FnMut(usize) -> bool,
) -> Vec<Part> {
    let mut cutter = Cutter::new(graph, sites, outputs);
    let (list, mut parts) = (&sites.list, Vec::new());
    // What is under a value that the rule hands on whole must be written where it is.
    let is_handed_on = |site: usize| cutter.parents.contains_key(&list[site].word);
    let mut can_read = vec![false; list.len()];
    for site in (1..list.len()).filter(|&site| list[site].parent != 0) {
        can_read[site] = !sites.upwards(site).skip(1).any(is_handed_on)
            && (can_read[list[site].parent] || plain(site));
    }
    // Parents come first. An input that is in no part gives way to its children.
    let mut is_settled = vec![false; list.len()];
    while let Some(seed) = {
        cutter.choose_inputs(&can_read);
        (1..list.len()).find(|&site| cutter.inputs[site] == Some(site) && !is_settled[site])
    } {
        match cutter.part_with(seed) {
            Some(part) if part.inputs.iter().all(|&input| !is_settled[input]) => {
                part.inputs.iter().for_each(|&input| is_settled[input] = true);
                parts.push(part);
            }
            _ => can_read[seed] = false,
        }
    }
    parts
}

struct Cutter<'a> {
    graph: Graph<'a>,
    sites: &'a Sites,
    /// For each node that the rule builds or hands on, the node above each of its cells. An output
    /// of the whole rule has a blank above it.
    parents: FxHashMap<Word, Vec<Word>>,
    /// The sites of each variable.
    occurrences: FxHashMap<Word, Vec<usize>>,
    /// For each site, the input that it is at or below.
    inputs: Vec<Option<usize>>,
}

impl<'a> Cutter<'a> {
    fn new(graph: Graph<'a>, sites: &'a Sites, outputs: &[Word]) -> Self {
        let (parents, occurrences) = Default::default();
        let mut this =
            Self { graph, sites, parents, occurrences, inputs: vec![None; sites.list.len()] };
        for (index, site) in sites.list.iter().enumerate() {
            if sites.homes.contains_key(&site.word) {
                this.occurrences.entry(site.word).or_default().push(index);
            }
        }
        let mut stack: Vec<_> = outputs.iter().map(|&word| (Word::BLANK, word)).collect();
        while let Some((parent, word)) = stack.pop() {
            let parents = this.parents.entry(word).or_default();
            parents.push(parent);
            if parents.len() == 1 {
                stack.extend(this.built_below(word).map(|cell| (word, cell)));
            }
        }
        this.parents.retain(|word, _| word.is_pointer());
        this
    }

    /// The pointers in a node, if the rule builds it.
    fn built_below(&self, word: Word) -> impl Iterator<Item = Word> + use<'a> {
        let is_built = self.graph.content(word).is_node() && !self.sites.homes.contains_key(&word);
        let cells = if is_built { self.graph.cells(word) } else { &[] };
        cells.iter().copied().filter(|cell| cell.is_pointer())
    }

    fn choose_inputs(&mut self, can_read: &[bool]) {
        for (index, site) in self.sites.list.iter().enumerate().skip(1) {
            self.inputs[index] = self.inputs[site.parent].or(can_read[index].then_some(index));
        }
    }

    /// The smallest part that has an input, if there is any.
    fn part_with(&self, seed: usize) -> Option<Part> {
        let (mut inputs, mut output) = (BTreeSet::from([seed]), None);
        loop {
            let sites = self.sites.list.iter().zip(&self.inputs);
            let own = sites.filter(|(_, input)| input.is_some_and(|input| inputs.contains(&input)));
            let mut variables: Vec<_> = own
                .map(|(site, _)| site.word)
                .filter(|word| self.occurrences.contains_key(word))
                .collect();
            let used: Vec<_> =
                variables.iter().copied().filter(|word| self.parents.contains_key(word)).collect();
            if !used.is_empty() {
                let (node, below) = self.node_around(&used)?;
                output = Some(node);
                variables
                    .extend(below.into_iter().filter(|word| self.occurrences.contains_key(word)));
            }
            let before = inputs.len();
            for &site in variables.iter().flat_map(|variable| &self.occurrences[variable]) {
                inputs.insert(self.inputs[site]?);
            }
            (inputs.len() <= MAX_FOLD_INPUTS).then_some(())?;
            if inputs.len() == before {
                return Some(Part { inputs: inputs.into_iter().collect(), output });
            }
        }
    }

    /// The lowest node of the mother that has these variables below it, and that nothing else points
    /// to or into. With it comes all that is below it.
    fn node_around(&self, variables: &[Word]) -> Option<(Word, FxHashSet<Word>)> {
        let mut node = variables[0];
        let mut tried = FxHashSet::default();
        while tried.insert(node) {
            let (mut below, mut stack) = (FxHashSet::default(), vec![node]);
            while let Some(word) = stack.pop() {
                if below.insert(word) {
                    stack.extend(self.built_below(word));
                }
            }
            let parents = &self.parents[&node];
            if parents.contains(&Word::BLANK) {
                return None;
            }
            let is_private = |word: &Word| self.parents[word].iter().all(|it| below.contains(it));
            if parents.len() == 1
                && !below.contains(&parents[0])
                && variables.iter().all(|variable| below.contains(variable))
                && below.iter().filter(|&&word| word != node).all(is_private)
            {
                return Some((node, below));
            }
            node = parents[0];
        }
        None
    }
}
