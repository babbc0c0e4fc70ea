//! The two steps that make a lexeme's structure: an entry takes tokens, or a rule takes a lexeme.

use std::sync::Arc;

use grammarc_core::engine::{Application, Engine, Phase};
use grammarc_core::filter::Vector;
use grammarc_core::graph::Stored;
use grammarc_core::id::{FillsId, RuleId, Type};
use grammarc_core::map::Map;
use grammarc_core::sort;

use super::entries::Entries;
use super::patterns::PatternMatch;
use super::{Hints, Lattice, Lexicon, LexiconSettings, PatternEntry, TokenEdge};
use crate::base::names::EntryId;
use crate::input::stencil::{Disguised, Stencil, Stencilled, StepCache, fill};

/// A lexeme's structure.
pub(super) struct Made {
    pub structure: Stencilled,
    /// The lexical rules that the filters let it into.
    pub rules: Arc<[RuleId]>,
    pub hints: Hints,
}

/// The same, for any strings.
struct StepResult {
    stencil: Stencil,
    rules: Arc<[RuleId]>,
    is_idle: bool,
}

impl StepResult {
    fn new(
        engine: &mut Engine<'_>,
        (graph, vector): (Stored, Vector),
        fills: FillsId,
        given: &Disguised<'_>,
    ) -> Self {
        let plan = engine.plan;
        let mut classes = Vec::with_capacity(64);
        engine.admit(fills, false, &vector, &mut classes);
        let mut is_idle = true;
        let mut rules = Vec::with_capacity(32);
        for class in classes.iter().map(|&class| &plan.classes[class]) {
            is_idle &= !class.is_syntactic();
            class.lexical.iter().for_each(|&rule| rules.push(rule));
        }
        Self { stencil: given.result(&mut engine.store, graph), rules: rules.into(), is_idle }
    }

    fn with(&self, engine: &mut Engine<'_>, strings: &[Type]) -> Made {
        let structure = self.stencil.with(&mut engine.store, strings);
        Made { structure, rules: self.rules.clone(), hints: Hints { is_idle: self.is_idle } }
    }
}

/// Takes those steps, and remembers them from one sentence to the next.
pub(super) struct Steps<'g> {
    lexicon: Lexicon<'g>,
    settings: &'g LexiconSettings,
    entries: Entries<'g>,
    cache: StepCache<StepResult>,
    /// The strings that the generic entries have, in order.
    generic_strings: Option<Vec<Type>>,
    /// For a token's stencil and those of its strings, the generic entries that it could fit.
    generics: Map<(Stored, Vec<Type>), Arc<[EntryId]>>,
}

impl<'g> Steps<'g> {
    pub fn new(
        lexicon: Lexicon<'g>,
        settings: &'g LexiconSettings,
        disabled: Vec<EntryId>,
    ) -> Self {
        let entries = Entries::new(lexicon.clone(), settings, disabled);
        Self {
            lexicon,
            settings,
            entries,
            cache: StepCache::default(),
            generic_strings: None,
            generics: Map::default(),
        }
    }

    pub fn bytes(&self) -> usize {
        self.cache.bytes() + 4 * self.generics.bytes()
    }

    /// The generic entries that are worth trying on a token, if that is not all of them.
    pub fn generics(
        &mut self,
        engine: &mut Engine<'g>,
        token: &TokenEdge,
    ) -> Option<Arc<[EntryId]>> {
        let token = token.structure().filter(|graph| graph.stencil.is_kept())?;
        let generics = &self.settings.generics;
        let sought = self.generic_strings.get_or_insert_with(|| {
            let outline = |&it| self.entries.outline(&engine.unifier, it);
            let outlines = generics.iter().filter_map(outline);
            let mut strings: Vec<_> = outlines.flat_map(|it| it.strings.to_vec()).collect();
            sort::by_key(&mut strings, |&string| string);
            strings
        });
        // Generic entries mostly differ in the tags that they look for, so those strings stay.
        let any = engine.unifier.types.tables.string;
        let general = |string: &Type| sought.binary_search(string).map_or(any, |_| *string);
        let strings = token.strings(&engine.store).iter().map(general).collect();
        let key = (token.stencil, strings);
        if let Some(known) = self.generics.get(&key) {
            return Some(known.clone());
        }
        let token = fill(&mut engine.store, token.stencil, &key.1);
        let fits = |&entry: &EntryId| {
            let outline = self.entries.outline(&engine.unifier, entry);
            outline.is_some_and(|it| self.entries.may_start_with(engine, &it, token))
        };
        let fitting: Arc<[_]> = generics.iter().copied().filter(fits).collect();
        if engine.unifier.fault.is_none() {
            self.generics.add(key, fitting.clone());
        }
        Some(fitting)
    }

    /// An entry, if it accepts the tokens.
    pub fn entry(
        &mut self,
        engine: &mut Engine<'g>,
        lattice: &Lattice,
        entry: EntryId,
        tokens: &[u32],
    ) -> Option<Made> {
        let outline = self.entries.outline(&engine.unifier, entry)?;
        let definition = self.lexicon.entry(entry);
        let edges = tokens.iter().map(|&token| &lattice.tokens[token as usize]);
        let graphs = edges.filter_map(TokenEdge::structure);
        let takes_form = self.settings.generics_take_form && definition.words.is_empty();
        let form = takes_form
            .then(|| engine.unifier.types.intern(&lattice.tokens[tokens[0] as usize].form));
        self.cache.ask([outline.shape, graphs.clone().count() as u32]);
        // The entry's strings come first, so that their holes are the same with any token.
        self.cache.strings(outline.strings.iter().copied().chain(form));
        graphs.for_each(|graph| self.cache.graph(&engine.store, graph));
        let (result, strings) = self.cache.answer(engine, &mut |engine, given| {
            let (own, form) = given.strings.split_at(outline.strings.len());
            let take = |engine: &mut _| {
                self.entries.instantiate(engine, &outline, own, given.graphs, form.first().copied())
            };
            let saved = save(engine.build(take)?)?;
            Some(StepResult::new(engine, saved, definition.fills, given))
        });
        Some(result?.with(engine, strings))
    }

    /// An entry with what its patterns have matched. Such words seldom come twice, so none is kept.
    pub fn pattern(
        &mut self,
        engine: &mut Engine<'g>,
        lattice: &Lattice,
        pattern: &PatternEntry,
        found: &PatternMatch,
    ) -> Option<Made> {
        let outline = self.entries.outline(&engine.unifier, pattern.entry)?;
        let graphs =
            found.tokens.iter().filter_map(|&token| lattice.tokens[token as usize].structure());
        let graphs: Vec<_> = graphs.map(|graph| graph.filled(&mut engine.store)).collect();
        let built = engine.build(|engine| {
            let root =
                self.entries.instantiate(engine, &outline, &outline.strings, &graphs, None)?;
            pattern.bind(&mut engine.unifier, root, &found.texts).then_some(root)
        });
        let saved = save(built?)?;
        let fills = self.lexicon.entry(pattern.entry).fills;
        Some(StepResult::new(engine, saved, fills, &Disguised::NOTHING).with(engine, &[]))
    }

    /// The mother of a lexical rule. A spelling rule unifies its result into the orthography.
    pub fn rule(
        &mut self,
        engine: &mut Engine<'g>,
        rule: RuleId,
        daughter: Stencilled,
        spelling: Option<Type>,
    ) -> Option<Made> {
        let settings = self.settings;
        // No entry has so many tokens.
        self.cache.ask([rule.0, u32::MAX]);
        self.cache.graph(&engine.store, daughter);
        self.cache.strings(spelling);
        let (result, strings) = self.cache.answer(engine, &mut |engine, given| {
            let fills = engine.plan.rules[rule].fills;
            let mut application = engine.apply(rule, Phase::Lexical, given.graphs)?;
            if let [spelling] = *given.strings {
                application = application.refine(|unifier, mother| {
                    let orth = unifier.path(mother, &settings.orth_path);
                    let word = orth.and_then(|orth| unifier.arc(orth, settings.first));
                    word.is_none_or(|word| unifier.constrain(word, spelling))
                })?;
            }
            let saved = save(application)?;
            Some(StepResult::new(engine, saved, fills, given))
        });
        Some(result?.with(engine, strings))
    }
}

fn save(application: Application<'_, '_>) -> Option<(Stored, Vector)> {
    let mut sign = application.finish()?;
    let vector = sign.vector();
    Some((sign.save_whole()?, vector))
}
