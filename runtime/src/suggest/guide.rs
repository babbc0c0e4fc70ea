//! Reading a prefix, and asking whether a word may come at one of its vertices.

use std::collections::BTreeSet;
use std::ops::Range;

use grammarc_core::engine::Engine;

use super::candidates::Candidates;
use super::categories::CategoryId;
use super::phrases::Phrases;
use super::prefix::{Piece, PrefixChart};
use super::setup::{Groundwork, Material};
use super::wordbook::{Headword, WordForms, Wordbook, normalised};
use crate::base::error::{Limit, ParseError};
use crate::base::limits::{Limits, MAX_INPUT, MAX_WORDS};
use crate::base::names::EntryId;
use crate::image::Contents;
use crate::input::lexical::{Lattice, LexicalParser, TypedLine, fold_case};
use crate::input::tokens::Tokeniser;

/// The memory that answers may leave behind them, before it is better to start afresh.
const MAX_BYTES: usize = 256 << 20;

/// How much work may be done, in words of graphs that are unified.
#[derive(Clone, Copy)]
pub(crate) struct Allowance {
    /// Once for the grammar.
    pub setup: usize,
    /// For each answer, at most.
    pub answer: usize,
    /// A grammar that is too large for that is refused, and not answered loosely.
    pub refuses: bool,
}

/// The stages of a parser that come before its chart, and how they are to be used.
pub(crate) struct GuideParts<'a, 'g> {
    pub grammar: &'g Contents,
    pub engine: Engine<'g>,
    pub tokeniser: Tokeniser<'g>,
    pub lexical: LexicalParser<'g>,
    pub disabled: &'a [EntryId],
    pub limits: Limits,
    pub predicts: bool,
    pub packs: bool,
}

pub(crate) struct Guide<'g> {
    tokeniser: Tokeniser<'g>,
    lexical: LexicalParser<'g>,
    limits: Limits,
    allowance: Allowance,
    /// What the last answer was allowed.
    work: usize,
    folds_case: bool,
    pub(super) prefix: PrefixChart<'g>,
    phrases: Option<Phrases>,
    pub(super) wordbook: Wordbook<'g>,
    pub(super) forms: WordForms,
    candidates: Candidates,
    /// The text that was last read, and for each vertex the words that end there.
    pub(super) lattice: Lattice,
    pub(super) words: Vec<Vec<Piece>>,
    is_always_loose: bool,
    /// The work or a limit has run out since that text was read.
    pub(super) has_halted: bool,
    /// The memory that earlier answers have taken.
    bytes: usize,
}

impl<'g> Guide<'g> {
    pub fn new(parts: GuideParts<'_, 'g>, allowance: Allowance) -> Option<Self> {
        let GuideParts { grammar, engine, tokeniser, lexical, limits, .. } = parts;
        let sections = &grammar.sections;
        let lexicon = grammar.lexicon();
        let folds_case = sections.lexicon_settings.fold_case;
        let material = Material {
            headwords: &Headword::all(&lexicon, grammar.patterns(), |entry| {
                !parts.disabled.contains(&entry)
            }),
            morphology: &sections.morphology,
            relations: &sections.relations,
            folds_case,
            has_semantics: sections.semantics.is_some(),
        };
        if allowance.refuses && material.size(&engine) > allowance.setup {
            return None;
        }
        let new_engine = || {
            let mut new = grammar.engine(engine.passes);
            new.roots.clone_from(&engine.roots);
            new
        };
        let Groundwork { mut categories, mut wordbook, empties, phrases, is_loose } =
            material.prepare(new_engine, allowance.setup);
        if allowance.refuses && phrases.is_none() {
            return None;
        }
        let words: Vec<_> = wordbook.lengths.keys().copied().collect();
        categories.bench.bytes = 0;
        Some(Self {
            tokeniser,
            lexical,
            limits,
            allowance,
            work: allowance.answer,
            folds_case,
            candidates: Candidates::new(&categories, &words, parts.packs),
            prefix: PrefixChart::new(categories, empties, parts.predicts),
            phrases,
            forms: wordbook.spell(allowance.setup),
            wordbook,
            lattice: Lattice::default(),
            words: Vec::new(),
            is_always_loose: is_loose,
            has_halted: false,
            bytes: 0,
        })
    }

    /// Whether it remembers so much that a new one should take its place.
    pub fn is_full(&self) -> bool {
        self.bytes + self.lexical.cached_bytes() > MAX_BYTES
    }

    /// Whether some check has been left out for the last text.
    pub fn is_loose(&self) -> bool {
        self.is_always_loose || self.has_halted
    }

    /// Whether the grammar has more forms of words than could be spelled.
    pub fn lacks_forms(&self) -> bool {
        self.forms.is_truncated
    }

    /// The last vertex of the last text.
    pub fn end(&self) -> usize {
        self.lattice.end as usize
    }

    /// That text.
    pub(super) fn line(&self) -> &str {
        self.lattice.line.text().unwrap_or_default()
    }

    /// Where the token that starts at a vertex is. After the last, that is the end.
    pub(super) fn bytes_at(&self, vertex: usize) -> Range<usize> {
        let length = self.line().len();
        let here = self.lattice.tokens.iter().filter(|token| token.start as usize == vertex);
        let Some(token) = here.min_by_key(|token| token.end) else { return length..length };
        token.span.and_then(|span| self.lattice.line.bytes(span)).unwrap_or(0..length)
    }

    /// Starts on an answer.
    pub fn read(&mut self, text: &str) -> Result<(), ParseError> {
        if text.len() > MAX_INPUT {
            return Err(ParseError::Limit(Limit::Bytes));
        }
        let categories = &mut self.prefix.categories;
        self.bytes += std::mem::take(&mut categories.bench.bytes) + text.len();
        // Some grammars' searches never end, and each of their answers would take all that it may.
        let most = self.allowance.answer;
        let work = if self.has_halted { self.work / 4 } else { self.work + self.work / 8 };
        self.work = work.clamp(most / 16, most);
        categories.bench.work = self.work;
        let engine = &mut categories.bench.engine;
        engine.start(self.limits.start());
        let mut lattice =
            self.tokeniser.tokenise(engine, text, self.limits.words.min(MAX_WORDS))?;
        lattice.line = TypedLine::new(text);
        if lattice.end as usize > 2 * MAX_WORDS {
            return Err(ParseError::Limit(Limit::Words));
        }
        self.lexical.parse(engine, &lattice)?;
        // Chart dependencies are not applied: what a word needs may be still to come.
        self.tokeniser.filter(engine, &lattice, &mut self.lexical.lexemes.raw)?;
        let mut words = vec![BTreeSet::new(); lattice.end as usize + 1];
        for lexeme in self.lexical.lexemes.iter().filter(|lexeme| lexeme.live) {
            let engine = &mut categories.bench.engine;
            engine.unifier.clear();
            let graph = lexeme.graph(&mut engine.store);
            let sign = engine.load(graph);
            let category =
                sign.and_then(|it| categories.of_word(it, lexeme.fills, lexeme.is_entry()));
            let item = category.map(|category| Piece { start: lexeme.start as usize, category });
            words[lexeme.end as usize].extend(categories.bench.check(item)?);
        }
        self.lattice = lattice;
        self.words = words.into_iter().map(Vec::from_iter).collect();
        self.has_halted = false;
        if self.prefix.read(&self.words).is_err() {
            self.halt();
        }
        Ok(())
    }

    /// How many tokens a text has.
    pub(super) fn count_tokens(&mut self, text: &str) -> Result<usize, ParseError> {
        let engine = &mut self.prefix.categories.bench.engine;
        Ok(self.tokeniser.tokenise(engine, text, MAX_WORDS)?.end as usize)
    }

    /// From here on, only what is remembered is checked.
    fn halt(&mut self) {
        let bench = &mut self.prefix.categories.bench;
        bench.work = 0;
        bench.engine.unifier.fault = None;
        self.has_halted = true;
    }

    /// Whether a word may come where it starts, with at most `room` more after it. In doubt, it may.
    pub(super) fn is_live(&mut self, word: Piece, room: u32) -> bool {
        let PrefixChart { categories, wants, columns, .. } = &mut self.prefix;
        let Some(column) = columns.get_mut(word.start) else { return true };
        if word.start == 0 && categories.identities[word.category].is_sentence {
            return true;
        }
        if !column.rooms.contains_key(&word.category)
            && let Some(wants) = wants
        {
            if categories.bench.engine.budget.check(0).is_err() {
                self.halt();
                return true;
            }
            let prediction = &column.prediction;
            let known = &mut column.wanted;
            if !self.candidates.is_wanted(categories, wants, prediction, known, word.category) {
                return false;
            }
        }
        let Some(phrases) = &mut self.phrases else { return true };
        self.prefix.completes(phrases, word, room).unwrap_or_else(|_| {
            self.halt();
            true
        })
    }

    pub(super) fn has_live(
        &mut self,
        start: usize,
        categories: Vec<CategoryId>,
        room: u32,
    ) -> bool {
        categories.into_iter().any(|category| self.is_live(Piece { start, category }, room))
    }

    /// Text as it is looked up.
    pub(super) fn key(&self, text: &str) -> String {
        let text = normalised(text);
        if self.folds_case { fold_case(&text) } else { text.into_owned() }
    }
}
