//! From an MRS to its forest.

use std::cell::LazyCell;

use grammarc_core::engine::Engine;
use grammarc_core::id::RuleId;

use super::chart::{Chart, GenerationBuilder, edges_below};
use super::entries::CandidateEntry;
use super::input::{Input, InputReader, Predication};
use super::rules::Rules;
use super::set::Set;
use super::sketch::Deferral;
use super::skolems::Skolems;
use super::variants::Variants;
use super::words::SignWords;
use super::{GenerateError, Knowledge};
use crate::base::limits::Limits;
use crate::base::names::EntryId;
use crate::meaning::owned::OwnedMrs;

/// Which entries without predications are used.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Triggers {
    /// Those that the trigger rules bring in.
    Obeyed,
    /// Also just one other, once. The others all cover one imaginary predication, so they cannot
    /// combine with each other, as a large grammar's hundreds would.
    WithOneMore,
    /// All.
    Ignored,
}

/// What a forest is built for.
pub(crate) struct Request<'a> {
    pub mrs: &'a OwnedMrs,
    pub limits: &'a Limits,
    pub triggers: Triggers,
    pub unknown_words: bool,
    pub disabled: &'a [EntryId],
    /// The most unifications, if there is such a limit.
    pub max_work: Option<u64>,
    /// If there is a tree, the forest need have nothing that is in none.
    pub takes_shortcuts: bool,
}

/// Builds forests.
pub(crate) struct ForestBuilder<'g> {
    pub reader: InputReader<'g>,
    skolems: Skolems,
    rules: Rules,
    deferral: Deferral,
    variants: Variants,
    pub words: SignWords,
    pub chart: Chart,
    /// The entries without predications that the last forest had from no trigger rule.
    pub untriggered: Vec<EntryId>,
    /// A rule whose loop was cut in some tree of the last forest.
    pub cut_rule: Option<RuleId>,
}

impl<'g> ForestBuilder<'g> {
    /// For an engine that is new.
    pub fn new(engine: &mut Engine<'_>, knowledge: &Knowledge<'g>) -> Self {
        let skolems = Skolems::new(&mut engine.unifier);
        let rules = Rules::new(engine, knowledge);
        let deferral = Deferral::new(engine, knowledge, &rules);
        let (variants, words, chart, untriggered) = Default::default();
        let reader = InputReader::new(knowledge, &engine.unifier);
        Self {
            reader,
            skolems,
            rules,
            deferral,
            variants,
            words,
            chart,
            untriggered,
            cut_rule: None,
        }
    }

    pub fn clear(&mut self) {
        self.words.clear();
        self.chart.clear();
        self.untriggered.clear();
        self.cut_rule = None;
    }

    /// Whether some start symbol accepts a rule's mother.
    pub fn can_be_top(&self, rule: RuleId) -> bool {
        self.rules.rules[rule].can_be_top
    }

    pub fn build(
        &mut self,
        engine: &mut Engine<'_>,
        knowledge: &Knowledge<'_>,
        request: &Request<'_>,
    ) -> Result<(), GenerateError> {
        let max_work =
            request.max_work.map_or(u64::MAX, |work| engine.counters.unifications + work);
        let input = &self.reader.read(
            &mut engine.unifier,
            knowledge,
            &self.skolems,
            request.mrs,
            request.limits,
            request.unknown_words,
        )?;
        self.variants.find(engine, knowledge, &self.rules, &self.skolems, input)?;
        self.look_up(engine, knowledge, input, request)?;
        let by_rules = self.variants.all.iter().map(|variant| variant.coverage);
        let covered = by_rules.fold(self.words.coverage(), |all, more| all | more);
        let uncovered = (0..input.predications.len()).filter(|&number| !covered.contains(number));
        if let Some(error) = gap(engine, knowledge, input, uncovered) {
            return Err(error);
        }
        let size =
            input.predications.len() + usize::from(request.triggers == Triggers::WithOneMore);
        if size > Set::CAPACITY {
            return Ok(());
        }
        let empties = self.empties(knowledge, input, request);
        self.words.add(engine, knowledge, input, empties, request.disabled)?;

        let Self { chart, rules, deferral, variants, skolems, words, .. } = self;
        let sketcher =
            request.takes_shortcuts.then(|| deferral.sketcher(engine, variants)).flatten();
        GenerationBuilder {
            engine,
            chart,
            knowledge,
            rules,
            variants,
            skolems,
            input,
            max_work,
            sketcher,
        }
        .build(words, size)?;
        if chart.packer.forest.roots.is_empty() {
            // A rule that leaves its predicate open seems to cover anything.
            let covered = chart.covered();
            let unknown = (0..input.predications.len()).filter(|&number| {
                let predicate = &input.predications[number].predicate;
                !covered.contains(number)
                    && predicate.spellings.is_empty()
                    && predicate.related.is_empty()
            });
            if let Some(error) = gap(engine, knowledge, input, unknown) {
                return Err(error);
            }
            let largest = chart.largest();
            let all = input.predications.iter().enumerate();
            let lacking = all.filter(|&(number, _)| !largest.contains(number));
            let names = lacking.map(|(_, one)| one.predicate.name.clone());
            return Err(GenerateError::NoTree(names.collect()));
        }
        let edges = edges_below(&chart.packer.forest, chart.packer.forest.roots.clone());
        words.prepare(engine, knowledge, &chart.packer.forest, &edges)?;
        self.cut_rule = words.cut_rule().or_else(|| chart.cut_rule(&edges));
        Ok(())
    }

    /// Adds the entries that have predications, and then generic ones for what those leave.
    fn look_up(
        &mut self,
        engine: &mut Engine<'_>,
        knowledge: &Knowledge<'_>,
        input: &Input,
        request: &Request<'_>,
    ) -> Result<(), GenerateError> {
        let words = &mut self.words;
        let setup = knowledge.setup;
        let candidates = words.entries.look_up(engine, knowledge, input)?;
        words.add(engine, knowledge, input, candidates, request.disabled)?;
        let covered = words.coverage();
        for (number, predication) in input.predications.iter().enumerate() {
            let mut generics = &setup.generics[..];
            let is_wanted = match predication.constant.filter(|_| request.unknown_words) {
                // In ACE, an entry such as "a great many" keeps any number from its generic entry.
                Some(constant) => {
                    generics =
                        if generics.is_empty() { &knowledge.settings.generics } else { generics };
                    !words.spells(knowledge, engine.unifier.types.text(constant), number)
                }
                None => !covered.contains(number),
            };
            let candidates = match predication.constant {
                _ if !is_wanted => continue,
                Some(_) => words.entries.for_constant(engine, knowledge, input, number, generics),
                None if request.unknown_words && predication.predicate.spellings.is_empty() => {
                    words.entries.for_predicate(engine, knowledge, input, number)
                }
                None => continue,
            }?;
            words.add(engine, knowledge, input, candidates, request.disabled)?;
        }
        Ok(())
    }

    /// The entries that cover nothing.
    fn empties(
        &mut self,
        knowledge: &Knowledge<'_>,
        input: &Input,
        request: &Request<'_>,
    ) -> Vec<CandidateEntry> {
        let empty = |entry, constraint, pairing| CandidateEntry {
            constraint,
            ..CandidateEntry::new(entry, pairing)
        };
        let triggered = input.triggered.iter();
        let mut found: Vec<_> = triggered
            .map(|(entry, wanted)| empty(*entry, Some(wanted.clone()), Vec::new()))
            .collect();
        let pairing = match request.triggers {
            Triggers::Obeyed => return found,
            Triggers::WithOneMore => vec![input.predications.len()],
            Triggers::Ignored => Vec::new(),
        };
        for &(_, entry) in &knowledge.setup.empty_entries {
            if knowledge.index.predicates_of(entry).is_empty()
                && input.triggered.iter().all(|known| known.0 != entry)
            {
                self.untriggered.push(entry);
                found.push(empty(entry, None, pairing.clone()));
            }
        }
        found
    }
}

/// The error for predications that nothing covers, if there are any.
///
/// One of them can keep out an entry that has the others too, as a name has its quantifier. So this
/// blames an unknown predicate, or else a constant, or else what some entry starts with.
fn gap(
    engine: &Engine<'_>,
    knowledge: &Knowledge<'_>,
    input: &Input,
    numbers: impl Iterator<Item = usize>,
) -> Option<GenerateError> {
    let index = &knowledge.index;
    let types = &engine.unifier.types;
    let used = LazyCell::new(|| index.used());
    let judged = numbers.map(|number| {
        let Predication { predicate, constant, .. } = &input.predications[number];
        let constant = constant.map(|constant| types.text(constant));
        let is_known = predicate.related.iter().any(|related| used[related.index()]);
        let is_spelled = constant.is_none_or(|constant| !index.entries_with(constant).is_empty());
        let leads = predicate.related.iter().any(|&related| !index.entries(related).is_empty());
        ((is_known, is_spelled, constant.is_none(), !leads), &predicate.name, constant)
    });
    let ((is_known, ..), name, constant) = judged.min()?;
    let predicate = name.clone();
    Some(match is_known {
        true => GenerateError::NoEntry { predicate, constant: constant.map(str::to_owned) },
        false => GenerateError::UnknownPredicate { nearest: index.nearest(name), predicate },
    })
}
