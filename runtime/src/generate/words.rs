//! The words of an input: entries with the input's values, closed under the lexical rules.
//!
//! The chart is built on those. Trees are replayed from the same words *without* the input's
//! values, so that the final test sees what a sentence really means.

use std::ops::Range;
use std::sync::Arc;

use grammarc_core::budget::{Halt, MAX_CHAIN};
use grammarc_core::engine::{Engine, Phase};
use grammarc_core::filter::Vector;
use grammarc_core::forest::{Forest, Source as Origin};
use grammarc_core::graph::Stored;
use grammarc_core::id::{EdgeId, FillsId, LeafId, RuleId, Table};

use super::Knowledge;
use super::entries::{self, CandidateEntry, GenerationEntries, Source};
use super::input::Input;
use super::loops::are_alike;
use super::pairing;
use super::set::Set;
use super::sketch::Sketcher;
use super::variants::Variants;
use crate::base::names::EntryId;
use crate::input::lexical::{self, Lattice, Lexeme, Lexemes, TokenEdge};

pub(crate) struct Word {
    made: Made,
    /// Its spelling.
    pub text: Arc<str>,
    /// Its structure, with the input's values.
    pub graph: Stored,
    pub coverage: Set,
    pub fills: FillsId,
    vector: Vector,
    /// A deferred rule might apply to it, and has not been tried yet.
    pub is_pending: bool,
    /// What the deferred rules have made of it.
    forms: Range<u32>,
    /// How many rules have applied to it.
    chain: u32,
    /// Its rule was kept from making the same again above it.
    is_cut: bool,
    /// Its structure without the input's values, once that is needed.
    plain: Option<Stored>,
}

#[derive(Clone, Copy)]
enum Made {
    Entry(Source),
    Rule(RuleId, LeafId),
}

/// The rules, as one input can use them.
#[derive(Clone, Copy)]
pub(super) struct Given<'a> {
    pub knowledge: &'a Knowledge<'a>,
    pub input: &'a Input,
    pub sketcher: Option<&'a Sketcher>,
    pub variants: &'a Variants,
}

/// Makes the words of inputs.
#[derive(Default)]
pub(crate) struct SignWords {
    pub(super) entries: GenerationEntries,
    pub all: Table<LeafId, Word>,
    /// The words whose lexical rules are still to be tried.
    agenda: Vec<LeafId>,
    /// The same words as unpacking sees them, and after them what lies below those in the forest.
    pub lexemes: Lexemes,
    /// A token for each word in the forest.
    pub lattice: Lattice,
}

impl SignWords {
    pub fn clear(&mut self) {
        self.all.clear();
        self.agenda.clear();
        self.lexemes.clear();
        self.lattice.tokens.clear();
    }

    /// What all the words cover together.
    pub fn coverage(&self) -> Set {
        self.all.iter().fold(Set::default(), |all, word| all | word.coverage)
    }

    /// Whether a predication is covered by an entry that has this constant of its own.
    pub fn spells(&self, knowledge: &Knowledge<'_>, constant: &str, number: usize) -> bool {
        let own = knowledge.index.entries_with(constant);
        self.all.iter().any(|word| {
            word.coverage.contains(number)
                && matches!(word.made, Made::Entry(source) if own.contains(&source.entry))
        })
    }

    /// The entry below a word.
    pub fn entry_of(&self, leaf: LeafId) -> EntryId {
        match self.all[leaf].made {
            Made::Entry(source) => source.entry,
            Made::Rule(_, daughter) => self.entry_of(daughter),
        }
    }

    /// The words that are an entry with no rule over it.
    pub(super) fn of_entry(&self, entry: EntryId) -> Vec<LeafId> {
        let is_it = |made| matches!(made, Made::Entry(source) if source.entry == entry);
        self.all.keys().filter(|&leaf| is_it(self.all[leaf].made)).collect()
    }

    /// What a rule has made of some words.
    pub(super) fn by_rule(&self, rule: RuleId, daughters: &[LeafId]) -> Vec<LeafId> {
        let is_it = |made| matches!(made, Made::Rule(own, below) if own == rule && daughters.contains(&below));
        self.all.keys().filter(|&leaf| is_it(self.all[leaf].made)).collect()
    }

    fn tick(&self, engine: &mut Engine<'_>) -> Result<(), Halt> {
        engine.tick(|| 2 * size_of_val(&*self.all.raw))
    }

    /// Adds the entries that unify with their partners.
    pub(super) fn add(
        &mut self,
        engine: &mut Engine<'_>,
        knowledge: &Knowledge<'_>,
        input: &Input,
        candidates: Vec<CandidateEntry>,
        disabled: &[EntryId],
    ) -> Result<(), Halt> {
        for candidate in candidates.into_iter().filter(|one| !disabled.contains(&one.source.entry))
        {
            self.tick(engine)?;
            self.add_entry(engine, knowledge, input, &candidate);
        }
        Ok(())
    }

    fn add_entry(
        &mut self,
        engine: &mut Engine<'_>,
        knowledge: &Knowledge<'_>,
        input: &Input,
        candidate: &CandidateEntry,
    ) -> Option<()> {
        let CandidateEntry { source, pairing, text, constraint } = candidate;
        let bound = self.entries.load(engine, knowledge, *source)?.refine(|unifier, sign| {
            let predications = entries::predications(unifier, knowledge, sign);
            pairing::unify(unifier, knowledge.semantics, input, &predications, pairing).is_some()
                && constraint.as_ref().is_none_or(|constraint| {
                    unifier
                        .load(constraint)
                        .is_some_and(|constraint| unifier.unify(sign, constraint))
                })
        });
        let mut sign = bound?.finish()?;
        let vector = sign.vector();
        let graph = sign.save_whole()?;
        let own = &self.entries.get(engine, knowledge, source.entry)?.text;
        let leaf = self.all.push_and_get_key(Word {
            made: Made::Entry(*source),
            text: text.as_deref().unwrap_or(own).into(),
            graph,
            coverage: pairing::coverage(pairing),
            fills: knowledge.lexicon.entry(source.entry).fills,
            vector,
            is_pending: false,
            forms: 0..0,
            chain: 0,
            is_cut: false,
            plain: None,
        });
        self.agenda.push(leaf);
        engine.counters.lexemes += 1;
        Some(())
    }

    /// Applies the lexical rules to all the words, and to what that makes, but for the deferred ones.
    pub(super) fn close(&mut self, engine: &mut Engine<'_>, given: &Given<'_>) -> Result<(), Halt> {
        self.apply_rules(engine, given, false)
    }

    /// Applies the deferred rules to some words.
    pub(super) fn complete(
        &mut self,
        engine: &mut Engine<'_>,
        given: &Given<'_>,
        leaves: impl Iterator<Item = LeafId>,
    ) -> Result<(), Halt> {
        for leaf in leaves {
            if std::mem::take(&mut self.all[leaf].is_pending) {
                let first = self.all.next_key();
                self.agenda.push(leaf);
                self.apply_rules(engine, given, true)?;
                self.all[leaf].forms = first.0..self.all.next_key().0;
            }
        }
        Ok(())
    }

    /// A word, and what the deferred rules have made of it.
    pub(super) fn forms(&self, leaf: LeafId) -> impl Iterator<Item = LeafId> {
        std::iter::once(leaf).chain(self.all[leaf].forms.clone().map(LeafId))
    }

    /// Empties the agenda, with the rules that are `deferred` or with those that are not.
    fn apply_rules(
        &mut self,
        engine: &mut Engine<'_>,
        &Given { knowledge, input, sketcher, variants }: &Given<'_>,
        deferred: bool,
    ) -> Result<(), Halt> {
        let plan = engine.plan;
        let paths = &knowledge.setup.paths;
        let mut classes = Vec::new();
        while let Some(leaf) = self.agenda.pop() {
            let Word { graph, coverage, fills, chain, vector, .. } = self.all[leaf];
            classes.clear();
            engine.admit(fills, false, &vector, &mut classes);
            let fitting = classes.iter().flat_map(|&class| &plan.classes[class].lexical);
            for variant in fitting.flat_map(|&rule| variants.of(rule)).map(|id| &variants.all[id]) {
                if sketcher.is_some_and(|it| it.defers(variant.rule)) != deferred {
                    self.all[leaf].is_pending |= !deferred;
                    continue;
                }
                if !variant.coverage.is_disjoint(coverage) {
                    continue;
                }
                self.tick(engine)?;
                let rule = variant.rule;
                let stem = &self.all[leaf].text;
                let text = match knowledge.morphology.spells[rule] {
                    true => knowledge.spelling().inflect(rule, stem).map(Arc::from),
                    false => Some(stem.clone()),
                };
                let Some(text) = text else { continue };
                let mother = engine.apply(rule, Phase::Lexical, &[graph]).and_then(|application| {
                    application.refine(|unifier, mother| {
                        variant.pairing.is_empty() || {
                            let own = paths.items(unifier, mother, &paths.in_rule);
                            pairing::unify(
                                unifier,
                                knowledge.semantics,
                                input,
                                &own,
                                &variant.pairing,
                            )
                            .is_some()
                        }
                    })
                });
                let Some(mut mother) = mother.and_then(|mother| mother.finish()) else { continue };
                let vector = mother.vector();
                let Some(graph) = mother.save_whole() else { continue };
                let is_repeated = |&earlier: &LeafId| {
                    variant.coverage.is_empty()
                        && are_alike(engine, knowledge, self.all[earlier].graph, graph)
                };
                let repeated = self.made_by(rule, leaf).find(is_repeated);
                if let Some(earlier) = repeated {
                    self.all[earlier].is_cut = true;
                    continue;
                }
                if chain >= MAX_CHAIN {
                    return Err(Halt::Loop(plan.rules[rule].name.clone()));
                }
                let word = Word {
                    made: Made::Rule(rule, leaf),
                    text,
                    graph,
                    coverage: coverage | variant.coverage,
                    fills: plan.rules[rule].fills,
                    vector,
                    is_pending: false,
                    forms: 0..0,
                    chain: chain + 1,
                    is_cut: false,
                    plain: None,
                };
                self.agenda.push(self.all.push_and_get_key(word));
                engine.counters.lexemes += 1;
            }
        }
        Ok(())
    }

    /// What a rule has made, at or below a word.
    fn made_by(&self, rule: RuleId, top: LeafId) -> impl Iterator<Item = LeafId> {
        let chain = std::iter::successors(Some(top), |&leaf| match self.all[leaf].made {
            Made::Rule(_, daughter) => Some(daughter),
            Made::Entry(_) => None,
        });
        chain.filter(move |&leaf| matches!(self.all[leaf].made, Made::Rule(own, _) if own == rule))
    }

    /// A rule whose loop was cut in a word that has been [prepared](Self::prepare).
    pub(super) fn cut_rule(&self) -> Option<RuleId> {
        self.all.iter().find_map(|word| match word.made {
            Made::Rule(rule, _) if word.is_cut && word.plain.is_some() => Some(rule),
            _ => None,
        })
    }

    /// Makes the lexemes that unpacking will ask for in some edges.
    pub fn prepare(
        &mut self,
        engine: &mut Engine<'_>,
        knowledge: &Knowledge<'_>,
        forest: &Forest,
        edges: &[EdgeId],
    ) -> Result<(), Halt> {
        let unused = lexical::Origin::Rule { rule: RuleId::NONE, daughter: LeafId::NONE };
        self.lexemes.resize(self.all.len(), lexeme(unused, Stored::default(), FillsId::ALL));
        for derivation in edges.iter().flat_map(|&edge| forest.derivations_of(edge)) {
            if let Origin::Leaf(leaf) = forest.derivations[derivation].source() {
                self.tick(engine)?;
                let form = self.all[leaf].text.to_string();
                self.lattice.tokens.push(TokenEdge { form, ..TokenEdge::default() });
                // What unified with the input's values can fail without them only by its size.
                self.lexemes[leaf] =
                    self.rebuild(engine, knowledge, leaf).ok_or(Halt::Structure)?;
            }
        }
        Ok(())
    }

    /// The lexeme of a word, over the newest token.
    fn rebuild(
        &mut self,
        engine: &mut Engine<'_>,
        knowledge: &Knowledge<'_>,
        leaf: LeafId,
    ) -> Option<Lexeme> {
        let Word { made, fills, plain, .. } = self.all[leaf];
        let (origin, graph) = match made {
            Made::Entry(source) => {
                let tokens = vec![self.lattice.tokens.len() as u32 - 1];
                let make = || self.entries.load(engine, knowledge, source)?.finish()?.save_whole();
                (lexical::Origin::Entry { entry: source.entry, tokens }, plain.or_else(make)?)
            }
            Made::Rule(rule, daughter) => {
                let below = self.rebuild(engine, knowledge, daughter)?;
                let make = || {
                    engine
                        .apply(rule, Phase::Replay, &[below.structure.stencil])?
                        .finish()?
                        .save_whole()
                };
                let graph = plain.or_else(make)?;
                (
                    lexical::Origin::Rule { rule, daughter: self.lexemes.push_and_get_key(below) },
                    graph,
                )
            }
        };
        self.all[leaf].plain = Some(graph);
        Some(lexeme(origin, graph, fills))
    }
}

/// A word has no place until it is in a tree.
fn lexeme(origin: lexical::Origin, graph: Stored, fills: FillsId) -> Lexeme {
    let structure = crate::input::stencil::Stencilled::plain(graph);
    Lexeme { origin, start: 0, end: 0, structure, fills, hints: Default::default(), live: true }
}
