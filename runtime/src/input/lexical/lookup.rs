//! Lexical look-up, and the closure of its results under the lexical rules.

use std::sync::Arc;

use grammarc_core::budget::MAX_CHAIN;
use grammarc_core::engine::Engine;
use grammarc_core::id::{LeafId, RuleId};
use grammarc_core::sort;

use super::dependencies::reduce;
use super::inflection::{Analyses, Inflection, TokenForm};
use super::spelling::{Morphology, fold_case};
use super::steps::{Made, Steps};
use super::words::WordAnalyser;
use super::{Lattice, Lexeme, Lexemes, Lexicon, LexiconSettings, Origin, PatternEntry};
use crate::base::error::{Limit, ParseError};
use crate::base::names::EntryId;
use crate::input::stencil::PathValues;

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
    steps: Steps<'g>,
    patterns: &'g [PatternEntry],
    add_patterns: AddPatterns<'g>,
    /// For each entry, when it is tried among those of its stem. Empty if that has no effect.
    ranks: &'g [u32],
    words: WordAnalyser<'g>,
    /// The limit on affixes has kept some word of the sentence from a stem.
    is_cut_short: bool,
    /// What lexemes need and provide, for chart dependencies.
    dependent_values: PathValues,
    /// Set only for a grammar that has such dependencies.
    reduce: fn(&mut LexicalParser<'g>, &Engine<'_>) -> Vec<usize>,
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
            steps: Steps::new(lexicon.clone(), settings, disabled),
            lexicon,
            settings,
            morphology,
            patterns: &[],
            add_patterns: |_, _, _, _, _| Ok(()),
            ranks,
            words: WordAnalyser::new(morphology, settings.fold_case),
            is_cut_short: false,
            dependent_values: PathValues::default(),
            reduce: |_, _| Vec::new(),
            agenda: Vec::new(),
            lexemes: Lexemes::new(),
        }
    }

    /// The same, and it tries these on every token.
    #[must_use]
    pub fn with_patterns(self, patterns: &'g [PatternEntry]) -> Self {
        Self { patterns, add_patterns: Self::add_patterns, ..self }
    }

    /// The same, and it heeds the grammar's chart dependencies.
    #[must_use]
    pub fn with_dependencies(self) -> Self {
        let reduce = |parser: &mut Self, engine: &Engine<'_>| {
            let Self { settings, dependent_values, lexemes, .. } = parser;
            reduce(engine, &settings.dependencies, dependent_values, &mut lexemes.raw)
        };
        Self { reduce, ..self }
    }

    /// The memory that the remembered word forms take, apart from their graphs.
    pub(crate) fn cached_bytes(&self) -> usize {
        self.steps.bytes() + self.dependent_values.bytes()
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
        let analyses = Analyses { morphology: self.morphology, words };
        let mut stems_before = Vec::new();
        let mut entries = Vec::new();
        let mut stems = Vec::new();
        for (token, word) in (0..).zip(&analyses.words) {
            self.is_cut_short |= word.is_cut_short;
            let start = lattice.tokens[token as usize].start;
            let before = lattice.tokens.iter().zip(&analyses.words).filter(|it| it.0.end == start);
            stems_before.clear();
            stems_before.extend(before.flat_map(|(_, word)| word.known.iter().map(|it| it.stem)));
            for known in &*word.known {
                // Hundreds of entries end in a word such as "to", and few follow the word before.
                let may_follow = |it: &&(EntryId, Option<u32>)| {
                    it.1.is_none_or(|stem| stems_before.contains(&stem))
                };
                entries.clear();
                entries.extend(known.entries.iter().filter(may_follow).copied());
                sort::by_key(&mut entries, |(entry, _)| self.ranks.get(entry.index()));
                let last = TokenForm { token, form: known.form };
                for &(entry, before) in &entries {
                    if before.is_none() {
                        let stems = Inflection::of_stems(None, last);
                        self.add_entry(engine, lattice, entry, &[token], &[stems])?;
                        continue;
                    }
                    let stems = self.lexicon.entry(entry).words.iter().rev().skip(1);
                    let before = stems.map(|&stem| self.lexicon.stems.get(stem));
                    for (tokens, stems) in analyses.matches(lattice, before, last) {
                        self.add_entry(engine, lattice, entry, &tokens, &[stems])?;
                    }
                }
            }
            let all = &self.settings.generics;
            let known = self.steps.generics(engine, &lattice.tokens[token as usize]);
            stems.clear();
            stems.extend(
                word.stems().map(|(form, _)| Inflection::of_stems(None, TokenForm { token, form })),
            );
            for &entry in known.as_deref().unwrap_or(all) {
                self.add_entry(engine, lattice, entry, &[token], &stems)?;
            }
            (self.add_patterns)(self, engine, lattice, &analyses, token)?;
            while let Some(pending) = self.agenda.pop() {
                self.apply_rules(engine, &pending, &analyses)?;
            }
        }
        engine.counters.lexemes += self.lexemes.len() as u64;
        Ok(())
    }

    /// Removes the lexemes whose chart dependencies are unmet, and returns their indices.
    pub(crate) fn reduce(&mut self, engine: &Engine<'_>) -> Vec<usize> {
        (self.reduce)(self, engine)
    }

    /// Adds a lexeme for each of the inflections, if the entry accepts the tokens.
    fn add_entry(
        &mut self,
        engine: &mut Engine<'g>,
        lattice: &Lattice,
        entry: EntryId,
        tokens: &[u32],
        inflections: &[Inflection],
    ) -> Result<(), ParseError> {
        engine.tick(|| size_of_val(&*self.lexemes.raw))?;
        if let Some(made) = self.steps.entry(engine, lattice, entry, tokens) {
            self.push_entry(lattice, entry, tokens, made, inflections);
        }
        Ok(())
    }

    /// Adds a lexeme for each match of a pattern entry that starts with a token.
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
                let Some(made) = self.steps.pattern(engine, lattice, pattern, &found) else {
                    continue;
                };
                let last =
                    TokenForm { token: found.tokens[found.tokens.len() - 1], form: found.form };
                let inflection = Inflection::of_stems(None, last);
                self.push_entry(lattice, pattern.entry, &found.tokens, made, &[inflection]);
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
        inflections: &[Inflection],
    ) {
        let Made { structure, rules, hints } = made;
        let definition = self.lexicon.entry(entry);
        let fills = definition.fills;
        let words = definition.words.len();
        let start = lattice.tokens[tokens[0] as usize].start;
        let end = lattice.tokens[tokens[tokens.len() - 1] as usize].end;
        for &inflection in inflections {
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
            self.lexemes.push(Lexeme { origin, start, end, structure, fills, live, hints });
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
        let Lexeme { start, end, .. } = self.lexemes[below.lexeme];
        let daughter = self.lexemes[below.lexeme].structure;
        for &number in &*below.rules {
            let spells = morphology.spells[number];
            if spells && !analyses.has_step(below.inflection, number) {
                continue;
            }
            let rule = &plan.rules[number];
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
                let made = self.steps.rule(engine, number, daughter, spelling);
                let Some(Made { structure, rules, hints }) = made else { continue };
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
                self.lexemes.push(Lexeme { origin, start, end, structure, fills, live, hints });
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
        let structure = self.lexemes[below.lexeme].structure;
        let word = engine.unifier.type_in(engine.store.get(structure.stencil), &path);
        let text = |word| engine.unifier.types.text(structure.value(&engine.store, word));
        word.map(text).is_none_or(|word| {
            word == stem || fold_case(word) != stem || self.morphology.can_inflect(rule, word)
        })
    }
}
