//! `word-cache`: what entries and lexical rules make of a word form is worked out once.
//!
//! Two tokens of one form differ in their positions, which their lexemes carry too. So the work is
//! done on a *pattern*: the token, with a hole for each string that looks like a position. Each use
//! gets a copy with the holes filled. If a hole ever meets a string, the outcome depends on more
//! than the form, and that step is done afresh each time.

use std::sync::Arc;

use grammarc_core::engine::Engine;
use grammarc_core::filter::Vector;
use grammarc_core::graph::{Stored, Unifier};
use grammarc_core::id::{FillsId, RuleId, Type};
use grammarc_core::map::Map;
use grammarc_core::word::{Graph, Word};

use super::{Hints, Lattice, TokenEdge};
use crate::base::names::EntryId;

/// A token whose trees spell out to more words than this gets no pattern.
const MAX_TOKEN_WORDS: usize = 2_000;

/// A step of lexical parsing, with the spelling that it writes into its result, or `NONE`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum LexicalStep {
    Entry(EntryId, Type),
    Rule(RuleId, Type),
}

/// The result of a step.
#[derive(Clone)]
pub(super) struct Made {
    pub graph: Stored,
    /// The lexical rules that the filters let it into.
    pub rules: Arc<[RuleId]>,
    pub hints: Hints,
}

impl Made {
    pub fn new(engine: &mut Engine<'_>, graph: Stored, vector: &Vector, fills: FillsId) -> Self {
        let plan = engine.plan;
        let mut classes = Vec::new();
        engine.admit(fills, false, vector, &mut classes);
        let classes = classes.iter().map(|&class| &plan.classes[class]);
        let is_idle = !classes.clone().any(|class| class.is_syntactic());
        let rules = classes.flat_map(|class| &class.lexical).copied().collect();
        Self { graph, rules, hints: Hints { is_idle, form: None } }
    }
}

#[derive(Clone, Copy)]
enum CachedOutcome {
    Fails,
    /// A place in [`WordCache::made`].
    Makes(u32),
    /// It depends on what is in the holes.
    Varies,
}

#[derive(Default)]
pub(super) struct WordCache {
    /// By the kept graph that the step starts from.
    outcomes: Map<(LexicalStep, Stored), CachedOutcome>,
    made: Vec<Made>,
    /// For a pattern, the generic entries that are not known to fail on it.
    generics: Map<Stored, Arc<[EntryId]>>,
    /// For each token of the sentence, its pattern and the strings for its holes.
    tokens: Vec<Option<(Stored, Vec<Type>)>>,
}

impl WordCache {
    pub fn start(&mut self, engine: &mut Engine<'_>, lattice: &Lattice) {
        self.tokens.clear();
        if engine.passes.word_cache {
            self.tokens.extend(lattice.tokens.iter().map(|token| pattern(engine, token)));
        }
    }

    pub fn bytes(&self) -> usize {
        self.outcomes.bytes() + 2 * size_of_val(&*self.made)
    }

    pub fn pattern(&self, token: u32) -> Option<Stored> {
        self.tokens.get(token as usize)?.as_ref().map(|pattern| pattern.0)
    }

    /// The generic entries that are worth trying on a token, if that is known.
    pub fn generics(&self, token: u32) -> Option<Arc<[EntryId]>> {
        self.generics.get(&self.pattern(token)?).cloned()
    }

    /// Notes which of the generic entries have failed on a token, now that all have been tried.
    pub fn note_generics(&mut self, token: u32, all: &[EntryId]) {
        let Some(pattern) = self.pattern(token) else { return };
        let outcome = |entry| self.outcomes.get(&(LexicalStep::Entry(entry, Type::NONE), pattern));
        let rest = all
            .iter()
            .copied()
            .filter(|&entry| !matches!(outcome(entry), Some(CachedOutcome::Fails)));
        self.generics.get_or_add(pattern, || rest.collect());
    }

    /// What a step makes of a kept graph, filled in for a token; `None` if the cache cannot tell.
    /// The first time, `build` is asked.
    pub fn recall<'g>(
        &mut self,
        engine: &mut Engine<'g>,
        step: LexicalStep,
        from: Stored,
        token: u32,
        build: impl FnOnce(&mut Engine<'g>) -> Option<Made>,
    ) -> Option<Option<Made>> {
        let (_, strings) = self.tokens[token as usize].as_ref()?;
        engine.counters.word_cache_hits += 1;
        let outcome = self.outcomes.get_or_add((step, from), || {
            engine.counters.word_cache_hits -= 1;
            engine.unifier.has_holes = !strings.is_empty();
            let made = build(engine);
            engine.unifier.has_holes = false;
            match made {
                _ if engine.unifier.types.hole_mattered.take() => CachedOutcome::Varies,
                _ if engine.unifier.fault.is_some() => CachedOutcome::Varies,
                None => CachedOutcome::Fails,
                Some(made) => {
                    let graph = engine.store.keep(made.graph);
                    let hints = Hints { form: Some(graph), ..made.hints };
                    self.made.push(Made { graph, hints, ..made });
                    CachedOutcome::Makes(self.made.len() as u32 - 1)
                }
            }
        });
        let mut made = match *outcome {
            CachedOutcome::Varies => return None,
            CachedOutcome::Fails => return Some(None),
            CachedOutcome::Makes(place) => self.made[place as usize].clone(),
        };
        if !strings.is_empty() {
            made.graph = engine.store.fill(made.graph, |hole| strings[hole]);
        }
        Some(Some(made))
    }
}

/// A token's kept pattern, and the strings for its holes. Equal strings get one hole.
fn pattern(engine: &mut Engine<'_>, token: &TokenEdge) -> Option<(Stored, Vec<Type>)> {
    let graph = token.graph.map_or(&[][..], |graph| engine.store.get(graph));
    let mut punch = Punch {
        unifier: &engine.unifier,
        form: &token.form,
        words: Graph::of(graph).0.to_vec(),
        strings: Vec::new(),
        visited: 0,
    };
    (0..graph.len()).try_for_each(|cell| punch.cell(cell).map(drop))?;
    let Punch { words, strings, .. } = punch;
    let graph = engine.store.add(bytemuck::cast_slice(&words));
    Some((engine.store.keep(graph), strings))
}

/// Makes the holes of a pattern.
struct Punch<'a, 'g> {
    unifier: &'a Unifier<'g>,
    form: &'a str,
    words: Vec<Word>,
    strings: Vec<Type>,
    visited: usize,
}

impl Punch<'_, '_> {
    /// Whether the cell had to change. A shared tree that gets a hole is spelled out.
    fn cell(&mut self, cell: usize) -> Option<bool> {
        let word = self.words[cell];
        let types = &self.unifier.types;
        if word.is_shared() {
            let node = self.unifier.trees.node(word);
            let start = self.words.len();
            self.visited += node.len();
            if self.visited >= MAX_TOKEN_WORDS {
                return None;
            }
            self.words.extend_from_slice(node);
            let mut slots = start + 1..start + node.len();
            if !slots.try_fold(false, |any, slot| Some(any | self.cell(slot)?))? {
                self.words.truncate(start);
                return Some(false);
            }
            self.words[cell] = Word::pointer(start);
            return Some(true);
        }
        // Any string could be a hole; this only has to find those that differ from use to use.
        let is_position =
            |text: &str| text != self.form && text.contains(|c: char| c.is_ascii_digit());
        if !word.is_leaf() || !types.is_string(word.ty()) || !is_position(types.text(word.ty())) {
            return Some(false);
        }
        let hole =
            self.strings.iter().position(|&string| string == word.ty()).unwrap_or_else(|| {
                self.strings.push(word.ty());
                self.strings.len() - 1
            });
        self.words[cell] = Word::hole(hole);
        Some(true)
    }
}
