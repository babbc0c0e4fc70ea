//! The rivals of a gold tree, sampled from the sentence's forest.
//!
//! A whole forest takes long to build, and with ancestors it is far too large to keep. So each
//! lexeme, each cell and then each local tree under its ancestors is kept with a probability that
//! follows its own, and those of the gold tree always. What was kept with probability `p` has
//! `-ln p` added to its score. The likelihood of the gold tree within the sample then has its
//! maximum at the same weights as within the whole forest, so the model needs no pruner to parse.

use std::ops::Range;

use grammarc_core::id::LeafId;
use grammarc_front::grammar::model::MAX_ANCESTORS;
use grammarc_runtime::parse::pruning::{Forecast, Sentence, hash};
use grammarc_runtime::{ParseError, Parser, Selection};
use grammarc_treebank::gold::{Cause, Node};
use rustc_hash::{FxHashMap, FxHashSet};

use super::forest::{BLANK, Forest, NOTHING, Way};
use super::local::{self, ABOVE_ROOT, Labelled, Offsets, Vocabulary};

/// In a sentence of 16 words, a lexeme or a cell that is this probable is always kept.
const SURE: f32 = 0.005;
/// Any other has at least this chance.
const LEAST_CHANCE: f32 = 0.02;
/// A local tree that is this probable under its ancestors is always kept.
const LIKELY: f32 = 0.003;

/// Pads a list of ancestors.
pub const NO_ANCESTOR: u32 = u32::MAX;

/// The symbols above a local tree, the nearest first.
pub type Ancestors = [u32; MAX_ANCESTORS];

/// Draws lots that depend only on a seed and on what they are drawn for.
#[derive(Clone, Copy)]
pub struct Lots(pub u32);

impl Lots {
    fn wins(self, thing: [u32; 3], chance: f32) -> bool {
        f64::from(hash::pair(self.0, hash::all(thing))) < f64::from(chance) * 2f64.powi(32)
    }
}

/// What the pruner's models expect of a sentence, and what is right.
pub struct Expected<'a> {
    pub sentence: &'a Sentence,
    pub forecast: &'a Forecast<'a>,
    pub gold: &'a Node<'a>,
    pub gold_spans: &'a FxHashSet<(usize, usize)>,
}

/// Parses with a sample of the lexemes and cells.
pub fn chart(
    parser: &mut Parser<'_>,
    vocabulary: &Vocabulary<'_>,
    expected: &Expected<'_>,
    lots: Lots,
) -> Result<Labelled, Cause> {
    let Expected { sentence, forecast, gold, gold_spans } = expected;
    // Short sentences cost little, so more of each is kept.
    let sure = SURE * (sentence.end() as f32 / 16.0).powi(2);

    let chance = |probability: f32| (probability / sure).sqrt().clamp(LEAST_CHANCE, 1.0);
    let cell = |start: u32, end: u32| match forecast.bracketed {
        Some(_) => chance(forecast.span(start as usize..end as usize)),
        None => 1.0,
    };
    let gold_lexemes = gold.lexemes();
    let mut kept: FxHashSet<_> = gold_lexemes.into_iter().collect();
    let mut lexemes = FxHashMap::<LeafId, f32>::default();
    for (index, &(id, _)) in (0..).zip(&sentence.lexemes) {
        let chance = forecast.lexeme(id).map_or(1.0, chance);
        if lots.wins([0, index, 0], chance) {
            kept.insert(id);
        }
        lexemes.insert(id, -chance.ln());
    }
    let is_open = |span: Range<usize>| {
        let [start, end] = [span.start as u32, span.end as u32];
        gold_spans.contains(&(span.start, span.end)) || lots.wins([1, start, end], cell(start, end))
    };
    parser.combine(Selection::default().lexemes(&|id| kept.contains(&id)).spans(&is_open))?;
    let found = gold.find(&parser.forest());
    let found = found.ok_or_else(|| Cause::new("the forest lacks the tree", ""))?;
    // Local trees are labelled by the ranker's own code, so that it scores what was learnt.
    let pipeline = parser.pipeline();
    let edges = pipeline.chart.spans();
    let spans = edges.flat_map(|((start, end), edges)| edges.map(move |edge| (edge, start..end)));
    let cells = |span: &Range<u32>| -cell(span.start, span.end).ln();
    let offsets = Offsets { lexemes, cells: &cells, spans: spans.collect() };
    let replayer = pipeline.replayer();
    Ok(local::label(replayer, vocabulary, &offsets, &found).map_err(ParseError::from)?)
}

/// A local tree under its ancestors.
pub struct Occurrence {
    /// The local tree's label.
    pub label: u32,
    pub ancestors: Ancestors,
    /// The probability that the right tree has it, as far as could be told.
    pub mass: f32,
}

/// A node under some ancestors.
#[derive(Default)]
struct SampleContext {
    ancestors: Ancestors,
    mass: f32,
    /// The gold tree may pass through it.
    is_gold: bool,
    /// Each with the way that it is a copy of. Their daughters are indices of contexts.
    ways: Vec<(Way, u32, Occurrence)>,
}

/// Splits each node by up to `depth` ancestors, and keeps a sample of its ways. `scores` are those
/// of the local trees alone. Each way of the result has its occurrence at the same index.
pub fn ancestors(
    labelled: &Labelled,
    scores: &[f64],
    depth: usize,
    lots: Lots,
) -> (Forest, Vec<Occurrence>) {
    let Labelled { forest, trees } = labelled;
    let (shares, _) = forest.shares(scores);
    let gold: FxHashSet<_> = forest.gold.iter().map(|&way| way as usize).collect();
    let below = |mother, above: Ancestors| -> Ancestors {
        let ancestor = |level: usize| if level == 0 { mother } else { above[level - 1] };
        std::array::from_fn(|level| if level < depth { ancestor(level) } else { NO_ANCESTOR })
    };

    let ancestors = below(ABOVE_ROOT, [NO_ANCESTOR; MAX_ANCESTORS]);
    let root = SampleContext { ancestors, mass: 1.0, is_gold: true, ways: Vec::new() };
    let mut contexts = vec![SampleContext::default(), root];
    let mut contexts_of = vec![Vec::new(); forest.root() as usize + 1];
    contexts_of[forest.root() as usize].push(1);
    for node in (1..=forest.root()).rev() {
        // The best way is always kept, so that no context is a dead end.
        let best = forest.ways_of(node).max_by(|&a, &b| shares[a].total_cmp(&shares[b]));
        for context in contexts_of[node as usize].clone() {
            let SampleContext { ancestors, mass, is_gold, .. } = contexts[context];
            for index in forest.ways_of(node) {
                let mut way = forest.ways[index];
                let mass = mass * shares[index] as f32;
                let chance =
                    if Some(index) == best { 1.0 } else { (mass / LIKELY).clamp(1e-4, 1.0) };
                let is_gold = is_gold && gold.contains(&index);
                if !is_gold && !lots.wins([2, context as u32, index as u32], chance) {
                    continue;
                }
                let above = match way.label {
                    BLANK => ancestors,
                    label => below(trees[label as usize].mother, ancestors),
                };
                for daughter in way.daughters.iter_mut().filter(|node| **node != NOTHING) {
                    let known = &mut contexts_of[*daughter as usize];
                    let found = known.iter().copied().find(|&it| contexts[it].ancestors == above);
                    let found = found.unwrap_or_else(|| {
                        known.push(contexts.len());
                        contexts
                            .push(SampleContext { ancestors: above, ..SampleContext::default() });
                        contexts.len() - 1
                    });
                    contexts[found].mass += mass;
                    contexts[found].is_gold |= is_gold;
                    *daughter = found as u32;
                }
                way.offset -= chance.ln();
                let occurrence = Occurrence { label: way.label, ancestors, mass };
                contexts[context].ways.push((way, index as u32, occurrence));
            }
        }
    }
    assemble(contexts, contexts_of.into_iter().flatten(), &forest.gold)
}

/// Makes nodes of the contexts, in an order that has daughters first.
fn assemble(
    mut contexts: Vec<SampleContext>,
    order: impl Iterator<Item = usize>,
    gold: &[u32],
) -> (Forest, Vec<Occurrence>) {
    let mut forest = Forest::new();
    let mut nodes = vec![NOTHING; contexts.len()];
    let mut originals = Vec::new();
    let mut occurrences = Vec::new();
    for context in order {
        let ways = contexts[context].ways.drain(..).map(|(way, original, occurrence)| {
            originals.push(original);
            occurrences.push(occurrence);
            Way { daughters: way.daughters.map(|context| nodes[context as usize]), ..way }
        });
        nodes[context] = forest.add(ways);
    }
    let mut waiting = vec![forest.root()];
    for &original in gold {
        let mut ways = waiting.pop().map_or(0..0, |node| forest.ways_of(node));
        let way = ways.find(|&way| originals[way] == original).expect("gold ways are kept");
        waiting.extend(forest.ways[way].daughters.iter().rev().filter(|&&node| node != NOTHING));
        forest.gold.push(way as u32);
    }
    forest.ways.shrink_to_fit();
    (forest, occurrences)
}
