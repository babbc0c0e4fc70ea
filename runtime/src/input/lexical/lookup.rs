//! Lexical look-up, and the closure of its results under the lexical rules.

use grammarc_core::sort;
use std::sync::Arc;

use grammarc_core::budget::MAX_CHAIN;
use grammarc_core::engine::{Engine, Phase, Sign};
use grammarc_core::filter::Vector;
use grammarc_core::graph::Stored;
use grammarc_core::id::{LeafId, RuleId, Type};

use super::cache::{LexicalStep, Made, WordCache};
use super::entries::Entries;
use super::inflection::{Analyses, Inflection, TokenForm};
use super::spelling::{Morphology, fold_case};
use super::words::WordAnalyser;
use super::{Lattice, Lexeme, Lexemes, Lexicon, LexiconSettings, Origin, PatternEntry};
use crate::base::error::{Limit, ParseError};
use crate::base::names::EntryId;

/// A lexeme whose lexical rules are still to be tried.
struct PendingLexeme {
    lexeme: LeafId,
    inflection: Inflection,
    rules: Arc<[RuleId]>,
    spelling_rules: u32,
    chain: u32,
    /// How many words its entry has; none if it is generic.
    words: usize,
}

/// Set with the patterns, so that a grammar that has none does not link their matcher.
type AddPatterns<'g> = fn(
    &mut LexicalParser<'g>,
    &mut Engine<'g>,
    &Lattice,
    &Analyses<'_>,
    u32,
) -> Result<(), ParseError>;

/// Makes the lexemes of sentences, and remembers word forms and entries from one to the next.
pub struct LexicalParser<'g> {
    lexicon: Lexicon<'g>,
    settings: &'g LexiconSettings,
    morphology: &'g Morphology,
    entries: Entries<'g>,
    patterns: &'g [PatternEntry],
    add_patterns: AddPatterns<'g>,
    /// For each entry, when it is tried among those of its stem. Empty if that has no effect.
    ranks: &'g [u32],
    words: WordAnalyser<'g>,
    /// The limit on affixes has kept some word of the sentence from a stem.
    is_cut_short: bool,
    cache: WordCache,
    agenda: Vec<PendingLexeme>,
    /// The sentence's lexemes.
    pub lexemes: Lexemes,
}

impl<'g> LexicalParser<'g> {
    /// A lexical parser that remembers nothing yet.
    pub fn new(
        lexicon: Lexicon<'g>,
        settings: &'g LexiconSettings,
        morphology: &'g Morphology,
        ranks: &'g [u32],
        disabled: Vec<EntryId>,
    ) -> Self {
        Self {
            entries: Entries::new(lexicon.clone(), settings, disabled),
            lexicon,
            settings,
            morphology,
            patterns: &[],
            add_patterns: |_, _, _, _, _| Ok(()),
            ranks,
            words: WordAnalyser::new(morphology, settings.fold_case),
            is_cut_short: false,
            cache: WordCache::default(),
            agenda: Vec::new(),
            lexemes: Lexemes::new(),
        }
    }

    /// The same, and it tries these on every token.
    #[must_use]
    pub fn with_patterns(self, patterns: &'g [PatternEntry]) -> Self {
        Self { patterns, add_patterns: Self::add_patterns, ..self }
    }

    /// The memory that the remembered word forms take, apart from their graphs.
    pub(crate) fn cached_bytes(&self) -> usize {
        self.cache.bytes()
    }

    /// Drops the last sentence.
    pub(crate) fn clear(&mut self) {
        self.lexemes.clear();
        self.agenda.clear();
        self.is_cut_short = false;
    }

    /// The limit that may have cost the sentence some lexemes.
    pub(crate) fn reached_limit(&self) -> Option<Limit> {
        self.is_cut_short.then_some(Limit::Affixes)
    }

    /// Fills [`lexemes`](Self::lexemes) for a lattice.
    pub fn parse(&mut self, engine: &mut Engine<'g>, lattice: &Lattice) -> Result<(), ParseError> {
        self.clear();
        let words = lattice.tokens.iter().map(|token| self.words.analyse(&self.lexicon, token));
        let words = words.collect::<Result<_, _>>()?;
        self.cache.start(engine, lattice);
        let analyses = Analyses { morphology: self.morphology, words };
        for (token, word) in (0..).zip(&analyses.words) {
            self.is_cut_short |= word.is_cut_short;
            for (number, form) in word.stems() {
                let mut entries = self.lexicon.ending_in(&form.text).to_vec();
                sort::by_key(&mut entries, |&entry| self.ranks.get(entry.index()));
                for entry in entries {
                    let stems = self.lexicon.entry(entry).words.iter().rev().skip(1);
                    let before = stems.map(|&stem| self.lexicon.stems.get(stem));
                    let last = TokenForm { token, form: number };
                    for (tokens, stems) in analyses.matches(lattice, before, last) {
                        self.add_entry(engine, lattice, entry, &tokens, [stems])?;
                    }
                }
            }
            let all = &self.settings.generics;
            let known = self.cache.generics(token);
            for &entry in known.as_deref().unwrap_or(all) {
                let stem = |(form, _)| Inflection::of_stems(None, TokenForm { token, form });
                self.add_entry(engine, lattice, entry, &[token], word.stems().map(stem))?;
            }
            if known.is_none() {
                self.cache.note_generics(token, all);
            }
            (self.add_patterns)(self, engine, lattice, &analyses, token)?;
            while let Some(pending) = self.agenda.pop() {
                self.apply_rules(engine, &pending, &analyses)?;
            }
        }
        engine.counters.lexemes += self.lexemes.len() as u64;
        Ok(())
    }

    /// Adds a lexeme for each of the inflections, if the entry accepts the tokens.
    fn add_entry(
        &mut self,
        engine: &mut Engine<'g>,
        lattice: &Lattice,
        entry: EntryId,
        tokens: &[u32],
        inflections: impl IntoIterator<Item = Inflection>,
    ) -> Result<(), ParseError> {
        engine.tick(|| size_of_val(&*self.lexemes.raw))?;
        let edge = |&token: &u32| &lattice.tokens[token as usize];
        let first = edge(&tokens[0]);
        let definition = self.lexicon.entry(entry);
        let entries = &mut self.entries;
        let fills = definition.fills;
        let words = definition.words.len();
        let takes_form = self.settings.generics_take_form && words == 0;
        let orth = takes_form.then_some(&*first.form);
        let mut build = |engine: &mut Engine<'g>, graphs: &[Stored]| {
            let built = engine.build(|engine| entries.instantiate(engine, entry, graphs, orth));
            let (graph, vector) = save(built?.finish()?)?;
            Some(Made::new(engine, graph, &vector, fills))
        };
        let form = orth.map(|orth| engine.unifier.types.intern(orth));
        let step = LexicalStep::Entry(entry, form.unwrap_or(Type::NONE));
        let pattern = self.cache.pattern(tokens[0]).filter(|_| tokens.len() == 1);
        let recalled = pattern.and_then(|pattern| {
            let graph = first.graph.and(Some(pattern));
            self.cache
                .recall(engine, step, pattern, tokens[0], |engine| build(engine, graph.as_slice()))
        });
        let made = recalled.unwrap_or_else(|| {
            build(engine, &Vec::from_iter(tokens.iter().filter_map(|token| edge(token).graph)))
        });
        if let Some(made) = made {
            self.push_entry(lattice, entry, tokens, made, inflections);
        }
        Ok(())
    }

    /// Adds a lexeme for each match of a pattern entry that starts with a token. What they bind
    /// differs from sentence to sentence, so they are not cached.
    fn add_patterns(
        &mut self,
        engine: &mut Engine<'g>,
        lattice: &Lattice,
        analyses: &Analyses<'_>,
        first: u32,
    ) -> Result<(), ParseError> {
        for pattern in self.patterns {
            for found in pattern.find(engine, lattice, &analyses.words, first)? {
                engine.tick(|| size_of_val(&*self.lexemes.raw))?;
                let edges = found.tokens.iter().map(|&token| &lattice.tokens[token as usize]);
                let graphs: Vec<_> = edges.filter_map(|edge| edge.graph).collect();
                let built = engine.build(|engine| {
                    let root = self.entries.instantiate(engine, pattern.entry, &graphs, None)?;
                    pattern.bind(&mut engine.unifier, root, &found.texts).then_some(root)
                });
                let Some((graph, vector)) = built.and_then(|built| save(built.finish()?)) else {
                    continue;
                };
                let made =
                    Made::new(engine, graph, &vector, self.lexicon.entry(pattern.entry).fills);
                let last =
                    TokenForm { token: found.tokens[found.tokens.len() - 1], form: found.form };
                let inflection = Inflection::of_stems(None, last);
                self.push_entry(lattice, pattern.entry, &found.tokens, made, [inflection]);
            }
        }
        Ok(())
    }

    /// Adds an entry's structure as a lexeme for each of the inflections.
    fn push_entry(
        &mut self,
        lattice: &Lattice,
        entry: EntryId,
        tokens: &[u32],
        made: Made,
        inflections: impl IntoIterator<Item = Inflection>,
    ) {
        let Made { graph, rules, hints } = made;
        let definition = self.lexicon.entry(entry);
        let fills = definition.fills;
        let words = definition.words.len();
        let start = lattice.tokens[tokens[0] as usize].start;
        let end = lattice.tokens[tokens[tokens.len() - 1] as usize].end;
        for inflection in inflections {
            let lexeme = self.lexemes.next_key();
            let live = inflection.is_finished();
            let rules = rules.clone();
            self.agenda.push(PendingLexeme {
                lexeme,
                inflection,
                rules,
                spelling_rules: 0,
                chain: 0,
                words,
            });
            let origin = Origin::Entry { entry, tokens: tokens.to_vec() };
            self.lexemes.push(Lexeme { origin, start, end, graph, fills, live, hints });
        }
    }

    fn apply_rules(
        &mut self,
        engine: &mut Engine<'g>,
        below: &PendingLexeme,
        analyses: &Analyses<'_>,
    ) -> Result<(), ParseError> {
        let plan = engine.plan;
        let morphology = self.morphology;
        let Lexeme { start, end, graph, hints, .. } = self.lexemes[below.lexeme];
        for &number in &*below.rules {
            let rule = &plan.rules[number];
            let spells = morphology.spells[number];
            let is_analysed = spells && !analyses.is_given(below.inflection, number);
            let spelling_rules = below.spelling_rules + u32::from(is_analysed);
            for inflection in analyses.steps(below.inflection, number) {
                let is_over = spelling_rules + analyses.distance(inflection) > morphology.max_rules;
                if is_over && self.is_cut_short {
                    continue;
                }
                engine.tick(|| size_of_val(&*self.lexemes.raw))?;
                if is_analysed && !self.can_inflect(engine, number, below, analyses) {
                    continue;
                }
                let spelling =
                    spells.then(|| engine.unifier.types.intern(analyses.text(inflection)));
                let settings = self.settings;
                let recalled = hints.form.and_then(|form| {
                    let build = |engine: &mut _| apply(engine, settings, number, form, spelling);
                    self.cache.recall(
                        engine,
                        LexicalStep::Rule(number, spelling.unwrap_or(Type::NONE)),
                        form,
                        inflection.last.token,
                        build,
                    )
                });
                let made =
                    recalled.unwrap_or_else(|| apply(engine, settings, number, graph, spelling));
                let Some(Made { graph, rules, hints }) = made else { continue };
                if is_over {
                    self.is_cut_short = true;
                    continue;
                }
                if below.chain >= MAX_CHAIN {
                    return Err(ParseError::Loop(rule.name.clone()));
                }
                let lexeme = self.lexemes.next_key();
                let chain = below.chain + 1;
                self.agenda.push(PendingLexeme {
                    lexeme,
                    inflection,
                    rules,
                    spelling_rules,
                    chain,
                    ..*below
                });
                let origin = Origin::Rule { rule: number, daughter: below.lexeme };
                let fills = rule.fills;
                let live = inflection.is_finished();
                self.lexemes.push(Lexeme { origin, start, end, graph, fills, live, hints });
            }
        }
        Ok(())
    }

    /// Words are analysed in lower case; this holds a rule against one as its entry writes it.
    fn can_inflect(
        &self,
        engine: &Engine<'_>,
        rule: RuleId,
        below: &PendingLexeme,
        analyses: &Analyses<'_>,
    ) -> bool {
        // A generic entry's capitals are the token's, and say nothing of how it inflects.
        let Some(last) = below.words.checked_sub(1) else { return true };
        let first = analyses.prefixed(below.inflection, rule);
        let stem = &*analyses.form(first.unwrap_or(below.inflection.last)).text;
        let mut path = self.settings.orth_path.clone();
        path.extend(std::iter::repeat_n(
            self.settings.rest,
            if first.is_some() { 0 } else { last },
        ));
        path.push(self.settings.first);
        let graph = self.lexemes[below.lexeme].graph;
        let word = engine.unifier.type_in(engine.store.get(graph), &path);
        word.map(|word| engine.unifier.types.text(word)).is_none_or(|word| {
            word == stem || fold_case(word) != stem || self.morphology.can_inflect(rule, word)
        })
    }
}

/// The mother of a lexical rule. A spelling rule unifies its result into the orthography.
fn apply(
    engine: &mut Engine<'_>,
    settings: &LexiconSettings,
    rule: RuleId,
    daughter: Stored,
    spelling: Option<Type>,
) -> Option<Made> {
    let fills = engine.plan.rules[rule].fills;
    let mut application = engine.apply(rule, Phase::Lexical, &[daughter])?;
    if let Some(spelling) = spelling {
        application = application.refine(|unifier, mother| {
            let orth = unifier.path(mother, &settings.orth_path);
            let word = orth.and_then(|orth| unifier.arc(orth, settings.first));
            word.is_none_or(|word| unifier.constrain(word, spelling))
        })?;
    }
    let (graph, vector) = save(application.finish()?)?;
    Some(Made::new(engine, graph, &vector, fills))
}

fn save(mut sign: Sign<'_, '_>) -> Option<(Stored, Vector)> {
    let vector = sign.vector();
    Some((sign.save_whole()?, vector))
}
