//! The model as an automaton that lies in the image.
//!
//! One trie holds every feature: its ancestors, outermost first, then its mother, then its
//! daughters. Walking down a tree, the *state* is the longest run of nearest ancestors that some
//! feature starts with, as in Aho and Corasick's string search. Contexts that the model cannot
//! tell apart are thus one state, and a forest has few of them.

use grammarc_core::flat::{SCATTER, Strings};
use rustc_hash::FxHashMap;

use super::groups::Symbols;
use crate::base::container::ImageWriter;

/// No node, and no symbol.
const NONE: u32 = u32::MAX;
/// The trie's root. Other nodes are known by their places in the table.
const ROOT: u32 = NONE - 1;
/// Models look at a handful. This ends the walk where a forged table leads in a circle.
const MAX_ANCESTORS: u32 = 1 << 10;
/// The ancestor of a whole tree.
const ABOVE_ROOT: &str = "^";

/// A node of the trie: its parent, the step from there, and a weight or a shorter state.
type TrieEntry = [u32; 3];

/// A ranking model.
#[derive(Clone, Debug)]
pub struct Model<'g> {
    symbols: Strings<'g>,
    /// Open addressing on the parent and the step; a free entry has the parent `NONE`.
    table: &'g [TrieEntry],
    /// Features of word forms count. In generation they do not, as in ACE.
    pub(crate) reads_words: bool,
}

fn home(parent: u32, step: u32, size: usize) -> usize {
    let hash = (u64::from(parent) << 32 | u64::from(step)).wrapping_mul(SCATTER) >> 32;
    ((hash * size as u64) >> 32) as usize
}

/// The place of a node, or else of the free entry where it would go.
#[inline]
fn probe(table: &[TrieEntry], parent: u32, step: u32) -> Result<u32, usize> {
    let mut at = home(parent, step, table.len());
    loop {
        match table[at] {
            [NONE, ..] => return Err(at),
            [from, by, _] if (from, by) == (parent, step) => return Ok(at as u32),
            _ => at = if at + 1 == table.len() { 0 } else { at + 1 },
        }
    }
}

/// A state, and then each shorter one but the root.
#[inline]
fn suffixes(table: &[TrieEntry], mut state: u32) -> impl Iterator<Item = u32> {
    (0..MAX_ANCESTORS).map_while(move |_| {
        let shorter = table.get(state as usize)?[2];
        Some(std::mem::replace(&mut state, shorter))
    })
}

/// The state below a node that is labelled `symbol`.
fn descend(table: &[TrieEntry], state: u32, symbol: u32) -> u32 {
    let step = |state| probe(table, state, symbol.wrapping_mul(2)).ok();
    suffixes(table, state).find_map(step).or_else(|| step(ROOT)).unwrap_or(ROOT)
}

impl<'g> Model<'g> {
    pub(crate) fn new(symbols: Strings<'g>, table: &'g [TrieEntry]) -> Self {
        Self { symbols, table, reads_words: true }
    }

    /// Whether every look-up ends.
    pub(crate) fn is_sound(&self) -> bool {
        self.symbols.is_sound() && self.table.iter().any(|entry| entry[0] == NONE)
    }

    /// The symbol for a rule's or a lexical type's name; `NONE` if no feature has it.
    pub(crate) fn symbol(&self, name: &str) -> u32 {
        self.symbols.find(name).unwrap_or(NONE)
    }

    /// The symbol for the words below an entry.
    pub(crate) fn words(&self, words: &str) -> u32 {
        if self.reads_words { self.symbol(&ModelBuilder::words(words)) } else { NONE }
    }

    /// The state above a whole tree.
    pub(crate) fn start(&self) -> u32 {
        self.descend(ROOT, self.symbol(ABOVE_ROOT))
    }

    /// The state at a node, from that at its mother.
    pub(crate) fn descend(&self, state: u32, symbol: u32) -> u32 {
        descend(self.table, state, symbol)
    }

    /// The sum of the features of a node in a state, with these daughters.
    #[inline]
    pub(crate) fn score(&self, state: u32, daughters: impl Iterator<Item = u32> + Clone) -> f64 {
        let mut sum = 0.0;
        for state in suffixes(self.table, state) {
            let step = |node, symbol: u32| probe(self.table, node, symbol << 1 | 1).ok();
            if let Some(node) =
                daughters.clone().try_fold(state, step).filter(|&node| node != state)
            {
                sum += f64::from(f32::from_bits(self.table[node as usize][2]));
            }
        }
        sum
    }
}

impl Symbols for Model<'_> {
    fn symbol(&self, name: &str) -> u32 {
        self.symbol(name)
    }
}

/// Collects the features of a model.
#[derive(Default)]
pub struct ModelBuilder {
    symbols: Vec<String>,
    numbers: FxHashMap<String, u32>,
    /// The trie; a parent is an index here.
    nodes: Vec<DraftNode>,
    children: FxHashMap<(u32, u32), u32>,
}

struct DraftNode {
    parent: u32,
    step: u32,
    depth: u32,
    weight: f32,
}

impl ModelBuilder {
    /// The name of the symbol for a word form, which no rule or type can have.
    pub fn words(words: &str) -> String {
        ["\"", words].concat()
    }

    /// The symbols so far.
    pub fn symbols(&self) -> &[String] {
        &self.symbols
    }

    /// The number of a symbol.
    pub fn symbol(&mut self, name: &str) -> u32 {
        self.numbers.get(name).copied().unwrap_or_else(|| {
            self.numbers.insert(name.to_owned(), self.symbols.len() as u32);
            self.symbols.push(name.to_owned());
            self.symbols.len() as u32 - 1
        })
    }

    /// Adds a feature: the ancestors and the mother, then at least one daughter.
    pub fn add(&mut self, spine: &[u32], daughters: &[u32], weight: f32) {
        let steps =
            spine.iter().map(|symbol| symbol << 1).chain(daughters.iter().map(|d| d << 1 | 1));
        let node = steps.zip(0..).fold(ROOT, |parent, (step, depth)| {
            *self.children.entry((parent, step)).or_insert_with(|| {
                self.nodes.push(DraftNode { parent, step, depth, weight: 0.0 });
                self.nodes.len() as u32 - 1
            })
        });
        self.nodes[node as usize].weight += weight;
    }

    /// The model as an image holds it.
    pub fn finish(self) -> ModelTables {
        drop(self.children);
        let mut table = vec![[NONE, 0, 0]; self.nodes.len() * 3 / 2 + 1];
        let mut places = vec![NONE; self.nodes.len()];
        // A state's shorter state must be in the table before it.
        let mut order: Vec<_> = (0..self.nodes.len() as u32).collect();
        order.sort_by_key(|&node| self.nodes[node as usize].depth);
        for node in order {
            let DraftNode { parent, step, weight, .. } = self.nodes[node as usize];
            let parent = if parent == ROOT { ROOT } else { places[parent as usize] };
            let value = match (step & 1, parent) {
                (1, _) => weight.to_bits(),
                (_, ROOT) => ROOT,
                _ => descend(&table, table[parent as usize][2], step >> 1),
            };
            let place =
                probe(&table, parent, step).map_or_else(|free| free, |found| found as usize);
            (table[place], places[node as usize]) = ([parent, step, value], place as u32);
        }
        ModelTables { symbols: Strings::build(&self.symbols), table }
    }
}

/// A finished model.
pub struct ModelTables {
    symbols: Strings<'static>,
    table: Vec<[u32; 3]>,
}

impl ModelTables {
    /// Writes the model's sections.
    pub fn write(&self, image: &mut ImageWriter) {
        image.words("model symbols", &self.symbols.0);
        image.words("model", self.table.as_flattened());
    }
}
