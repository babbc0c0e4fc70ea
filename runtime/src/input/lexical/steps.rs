//! The two steps that make a lexeme's structure: an entry takes tokens, or a rule takes a lexeme.

use std::sync::Arc;

use grammarc_core::engine::{Application, Engine, Phase};
use grammarc_core::filter::Vector;
use grammarc_core::graph::Stored;
use grammarc_core::id::{FillsId, RuleId, Type};
use grammarc_core::map::Map;

use super::entries::{Entries, Outline};
use super::patterns::PatternMatch;
use super::{Hints, Lattice, Lexicon, LexiconSettings, PatternEntry, TokenEdge};
use crate::base::names::EntryId;
use crate::input::stencil::{Disguise, Stencil, Stencilled, StepCache, holes};

/// A lexeme's structure.
pub(super) struct Made {
    pub graph: Stored,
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
        disguise: &Disguise<'_>,
    ) -> Self {
        let plan = engine.plan;
        let mut classes = Vec::new();
        engine.admit(fills, false, &vector, &mut classes);
        let classes = classes.iter().map(|&class| &plan.classes[class]);
        let is_idle = !classes.clone().any(|class| class.is_syntactic());
        let rules = classes.flat_map(|class| &class.lexical).copied().collect();
        Self { stencil: disguise.result(&mut engine.store, graph), rules, is_idle }
    }

    fn with(&self, engine: &mut Engine<'_>, strings: &[Type]) -> Made {
        let form = self.stencil.with(&mut engine.store, strings);
        let hints = Hints { is_idle: self.is_idle, form: form.stencil.is_kept().then_some(form) };
        Made { graph: self.stencil.fill(&mut engine.store, form), rules: self.rules.clone(), hints }
    }
}

/// Takes those steps, and remembers them from one sentence to the next.
pub(super) struct Steps<'g> {
    lexicon: Lexicon<'g>,
    settings: &'g LexiconSettings,
    entries: Entries<'g>,
    cache: StepCache<Option<StepResult>>,
    /// Whether entries of a shape could start with a token's stencil.
    fits: Map<(u32, u32), bool>,
    /// The strings that the generic entries have.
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
            fits: Map::default(),
            generic_strings: None,
            generics: Map::default(),
        }
    }

    pub fn bytes(&self) -> usize {
        self.cache.bytes() + self.fits.bytes() + 4 * self.generics.bytes()
    }

    /// The generic entries that are worth trying on a token, if that is not all of them.
    pub fn generics(
        &mut self,
        engine: &mut Engine<'g>,
        token: &TokenEdge,
    ) -> Option<Arc<[EntryId]>> {
        let token = token.structure().filter(|graph| graph.stencil.is_kept())?;
        let generics = &self.settings.generics;
        let outlines = generics.iter().filter_map(|&it| self.entries.outline(&engine.unifier, it));
        let sought = self
            .generic_strings
            .get_or_insert_with(|| outlines.flat_map(|it| it.strings.to_vec()).collect());
        // Generic entries mostly differ in the tags that they look for, so those strings stay.
        let any = engine.unifier.types.tables.string;
        let general = |&string: &Type| if sought.contains(&string) { string } else { any };
        let strings = token.strings(&engine.store).iter().map(general).collect();
        let key = (token.stencil, strings);
        if let Some(known) = self.generics.get(&key) {
            return Some(known.clone());
        }
        let token =
            engine.store.fill(token.stencil, &holes(engine.store.get(token.stencil)), &key.1);
        let fits = |&entry: &EntryId| {
            let outline = self.entries.outline(&engine.unifier, entry);
            outline.is_some_and(|it| self.entries.may_start_with(engine, &it, &|it| it, token))
        };
        let fitting: Arc<[_]> = generics.iter().copied().filter(fits).collect();
        if engine.unifier.fault.is_none() {
            self.generics.add(key, fitting.clone());
        }
        Some(fitting)
    }

    /// An entry's outline, unless it is plain from the stencils that it cannot start with a token.
    fn outline_at(
        &mut self,
        engine: &mut Engine<'g>,
        entry: EntryId,
        token: Option<Stencilled>,
    ) -> Option<Outline> {
        let outline = self.entries.outline(&engine.unifier, entry)?;
        let Some(token) = token.filter(|token| token.stencil.is_kept()) else {
            return Some(outline);
        };
        let fits = self.fits.get_or_add((outline.shape, token.stencil.number()), || {
            let any = engine.unifier.types.tables.string;
            let strings = vec![any; token.strings(&engine.store).len()];
            let token =
                engine.store.fill(token.stencil, &holes(engine.store.get(token.stencil)), &strings);
            self.entries.may_start_with(engine, &outline, &|_| any, token)
                || engine.unifier.fault.is_some()
        });
        fits.then_some(outline)
    }

    /// An entry, if it accepts the tokens.
    pub fn entry(
        &mut self,
        engine: &mut Engine<'g>,
        lattice: &Lattice,
        entry: EntryId,
        tokens: &[u32],
    ) -> Option<Made> {
        let outline =
            self.outline_at(engine, entry, lattice.tokens[tokens[0] as usize].structure())?;
        let definition = self.lexicon.entry(entry);
        let edges = tokens.iter().map(|&token| &lattice.tokens[token as usize]);
        let graphs = edges.filter_map(TokenEdge::structure);
        let takes_form = self.settings.generics_take_form && definition.words.is_empty();
        let form = takes_form
            .then(|| engine.unifier.types.intern(&lattice.tokens[tokens[0] as usize].form));
        self.cache.ask([outline.shape, graphs.clone().count() as u32]);
        // The entry's strings come first, so that their holes are the same with any token.
        outline.strings.iter().chain(&form).for_each(|&string| self.cache.string(string));
        graphs.clone().for_each(|graph| self.cache.graph(&engine.store, graph));
        let (result, strings) = self.cache.answer(engine, &mut |engine, disguise| {
            let graphs: Vec<_> =
                graphs.clone().map(|it| disguise.graph(&mut engine.store, it)).collect();
            let take = |engine: &mut _| {
                self.entries.instantiate(engine, &outline, &|it| disguise.string(it), &graphs, form)
            };
            let saved = save(engine.build(take)?)?;
            Some(StepResult::new(engine, saved, definition.fills, disguise))
        });
        Some(result.as_ref()?.with(engine, strings))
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
            let root = self.entries.instantiate(engine, &outline, &|it| it, &graphs, None)?;
            pattern.bind(&mut engine.unifier, root, &found.texts).then_some(root)
        });
        let saved = save(built?)?;
        let fills = self.lexicon.entry(pattern.entry).fills;
        Some(StepResult::new(engine, saved, fills, &Disguise::NONE).with(engine, &[]))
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
        spelling.into_iter().for_each(|string| self.cache.string(string));
        let (result, strings) = self.cache.answer(engine, &mut |engine, disguise| {
            let fills = engine.plan.rules[rule].fills;
            let daughter = disguise.graph(&mut engine.store, daughter);
            let mut application = engine.apply(rule, Phase::Lexical, &[daughter])?;
            if let Some(spelling) = spelling {
                application = application.refine(|unifier, mother| {
                    let orth = unifier.path(mother, &settings.orth_path);
                    let word = orth.and_then(|orth| unifier.arc(orth, settings.first));
                    word.is_none_or(|word| unifier.constrain(word, disguise.string(spelling)))
                })?;
            }
            let saved = save(application)?;
            Some(StepResult::new(engine, saved, fills, disguise))
        });
        Some(result.as_ref()?.with(engine, strings))
    }
}

fn save(application: Application<'_, '_>) -> Option<(Stored, Vector)> {
    let mut sign = application.finish()?;
    let vector = sign.vector();
    Some((sign.save_whole()?, vector))
}
