//! The driver: text, tokens, lexemes, forest, readings.

mod fragments;
mod parse;
mod widening;

use bytemuck::TransparentWrapper;
use grammarc_core::budget::Halt;
use grammarc_core::engine::Engine;
pub use parse::Parse;
use parse::Progress;

use crate::api::grammar::Grammar;
use crate::base::error::{Limit, ParseError};
use crate::base::limits::{Limits, MAX_INPUT, MAX_WORDS};
use crate::base::names::EntryId;
use crate::base::passes::Pass;
use crate::base::stats::Stats;
use crate::input::lexical::{self, Lattice, LexicalParser};
use crate::input::tokens::Tokeniser;
use crate::meaning::rewrite::ReadingRewriter;
use crate::parse::chart::Chart;
use crate::parse::pruning::{BOLDNESS, Pruner};
use crate::results::reading::{ReadingBuilder, ReadingSetup};
use crate::results::unpack::Replayer;

/// Between sentences, the shared trees are dropped once they are more words than this. That keeps
/// memory flat and the pool's index in the cache.
pub(crate) const MAX_TREE_WORDS: usize = 1 << 19;
/// Likewise for the strings that are not the grammar's.
pub(crate) const MAX_STRINGS: usize = 1 << 15;
/// Likewise for what is known of word forms.
const MAX_FORM_BYTES: usize = 32 << 20;

/// How a [`Parser`] or a generator works.
///
/// ```
/// # let grammar = grammarc::Compiler::new("../grammars/english").compile()?.into_grammar();
/// use grammarc_runtime::{Limit, Options, ParseError};
///
/// let mut options = Options::default();
/// options.limits.words = 2;
/// let mut parser = grammar.parser_with(&options);
/// assert_eq!(parser.parse("the dog barks").error(), Some(&ParseError::Limit(Limit::Words)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The limits on each sentence.
    pub limits: Limits,
    /// Passes to force on or off, whatever the compiler chose. Later items win.
    pub passes: Vec<(Pass, bool)>,
    /// The start symbols, if not the grammar's own. With a name that is not among
    /// [`Grammar::root_names`], every parse ends in [`ParseError::UnknownRoot`].
    pub roots: Vec<String>,
    /// Inputs are token lattices in the YY format.
    pub yy: bool,
    /// A YY token that names spelling rules is a stem, to which those rules must apply. On by
    /// default; if it is off, every token is analysed as a word.
    pub yy_rules: bool,
    /// Readings carry their feature structures. On by default; where only trees and MRSs are
    /// wanted, turning it off makes each reading several times cheaper.
    pub structures: bool,
    /// The nodes of derivations carry the grammar's labels. Off by default.
    pub labels: bool,
    /// A generator uses generic entries for predicates that no entry has, and for every name or
    /// number that has no entry of its own. Off by default.
    pub unknown_words: bool,
    /// A generator gives only the sentences whose MRSs the input subsumes. On by default.
    pub subsumption_test: bool,
    /// Drops unlikely lexical items and chart cells, so that most readings are lost and the best
    /// come much sooner. A sentence that is left with none is tried again with less pruning, and
    /// at last with none. With one that [`Grammar::check_pruner`] refuses, every parse ends in
    /// [`ParseError::ForeignPruner`].
    pub pruner: Option<Pruner>,
    /// What the pruner finds less probable than this is dropped at first: from 0, which drops
    /// nothing, to 1. The default is 0.02.
    pub boldness: f64,
    /// A sentence that has no reading, for whatever reason, gets [`Parse::fragments`]. Finding
    /// them may take the time limit a second time. Off by default.
    pub robust: bool,
    /// The numbers of the lexical entries to leave out.
    #[doc(hidden)]
    pub disabled_entries: Vec<EntryId>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            limits: Limits::default(),
            passes: Vec::new(),
            roots: Vec::new(),
            yy: false,
            yy_rules: true,
            structures: true,
            labels: false,
            unknown_words: false,
            subsumption_test: true,
            pruner: None,
            boldness: BOLDNESS,
            robust: false,
            disabled_entries: Vec::new(),
        }
    }
}

/// Parses sentences, one at a time. It keeps its memory and caches, so reuse it.
pub struct Parser<'g> {
    #[doc(hidden)]
    pub grammar: &'g Grammar,
    limits: Limits,
    /// What is wrong with the options.
    fault: Option<ParseError>,
    /// The pruner, and its boldness.
    pruning: Option<(Pruner, f32)>,
    robust: bool,
    #[doc(hidden)]
    pub engine: Engine<'g>,
    tokeniser: Tokeniser<'g>,
    #[doc(hidden)]
    pub lattice: Lattice,
    #[doc(hidden)]
    pub lexical: LexicalParser<'g>,
    #[doc(hidden)]
    pub chart: Chart,
    builder: ReadingBuilder<'g>,
}

impl Grammar {
    /// A parser with the default options.
    pub fn parser(&self) -> Parser<'_> {
        Parser::new(self, &Options::default())
    }

    /// A parser with other options.
    pub fn parser_with(&self, options: &Options) -> Parser<'_> {
        Parser::new(self, options)
    }
}

impl<'g> Parser<'g> {
    fn new(grammar: &'g Grammar, options: &Options) -> Self {
        let (plan, mut passes) = (grammar.plan(), grammar.plan().passes);
        options.passes.iter().for_each(|&(pass, on)| pass.set(&mut passes, on));
        // Predictions start from the grammar's own start symbols.
        passes.prediction &= options.roots.is_empty();
        let mut engine = grammar.engine(passes);
        if !options.roots.is_empty() {
            // Of several that accept a sign, the one that the grammar defines first is named.
            let chosen = plan.roots.iter().filter(|root| options.roots.contains(&root.name));
            engine.roots = chosen.collect();
        }
        let is_unknown = |name: &&String| grammar.root_names().all(|known| known != *name);
        let (sections, morphology) = (&grammar.sections, grammar.morphology());
        let ranks = sections.entry_ranks();
        let yy_rules =
            options.yy_rules.then_some((&plan.rules.raw[..], &morphology.spells.raw[..]));
        let (settings, disabled) = (&sections.lexicon_settings, options.disabled_entries.clone());
        let unknown_root = options.roots.iter().find(is_unknown).cloned();
        let foreign = options.pruner.as_ref().and_then(|pruner| grammar.check_pruner(pruner).err());
        Self {
            grammar,
            limits: options.limits.clone(),
            fault: (unknown_root.map(ParseError::UnknownRoot))
                .or(foreign.map(|_| ParseError::ForeignPruner)),
            pruning: options.pruner.clone().map(|pruner| (pruner, options.boldness as f32)),
            robust: options.robust,
            engine,
            tokeniser: Tokeniser::new(
                &sections.tokens,
                #[cfg(feature = "text")]
                (sections.tagger(), sections.jumps.clone()),
                options.yy,
                yy_rules,
            ),
            lattice: Lattice::default(),
            lexical: LexicalParser::new(grammar.lexicon(), settings, morphology, ranks, disabled),
            chart: Chart::new(plan),
            builder: ReadingBuilder::new(ReadingSetup {
                names: grammar.names(),
                semantics: sections.semantics.as_ref().map(|setup| (setup, &sections.variables)),
                rewriter: ReadingRewriter::new(
                    &sections.reading_rules,
                    grammar.names(),
                    &options.limits,
                ),
                labels: sections.labels.as_ref(),
                labelled: options.labels,
                model: grammar.model(),
                structures: options.structures,
            }),
        }
    }

    /// Builds the whole forest of a sentence. Readings are unpacked as they are asked for.
    pub fn parse(&mut self, input: &str) -> Parse<'_, 'g> {
        let mut progress = match self.check_setup() {
            Err(error) => self.progress(Err(error)),
            Ok(()) => self.parse_widening(input),
        };
        if self.robust {
            progress = self.resume(progress).peek();
            if progress.first.is_none() {
                progress.fragments = self.salvage(input, &mut progress.error);
            }
        }
        self.resume(progress)
    }

    /// Stands before the first reading of the forest that has just been built.
    fn progress(&self, built: Result<(), ParseError>) -> Progress<'g> {
        let error = self.grammar.check_image().and(built).err();
        let mut progress = Progress::new(self.grammar.model(), error);
        progress.last_error = self.lexical.reached_limit().map(ParseError::Limit);
        progress
    }

    fn resume(&mut self, progress: Progress<'g>) -> Parse<'_, 'g> {
        Parse::resume(self.grammar, self.unpacker(), progress)
    }

    /// Refuses to go on where every result would be wrong.
    pub(crate) fn check_setup(&self) -> Result<(), ParseError> {
        self.fault.clone().map_or(Ok(()), Err)?;
        let missing = self.grammar.missing_procedures().next();
        missing.map_or(Ok(()), |name| Err(ParseError::MissingProcedure(name.to_owned())))
    }

    /// What replays the trees of the forest.
    #[doc(hidden)]
    pub fn replayer(&mut self) -> Replayer<'_, 'g> {
        self.unpacker().0
    }

    /// What takes readings out of the forest.
    fn unpacker(&mut self) -> (Replayer<'_, 'g>, &mut ReadingBuilder<'g>) {
        self.engine.budget.start_unpacking(self.limits.unpack_megabytes);
        let replayer = Replayer {
            chart_bytes: self.chart.bytes(),
            engine: &mut self.engine,
            names: self.grammar.names(),
            forest: self.chart.forest(),
            lexemes: &self.lexical.lexemes,
            lattice: &self.lattice,
            instances: Default::default(),
            fragments: false,
        };
        (replayer, &mut self.builder)
    }

    /// The tokens of an input, before token mapping.
    #[cfg(feature = "text")]
    #[doc(hidden)]
    pub fn tokens(&self, input: &str) -> Result<Vec<crate::input::text::Token>, ParseError> {
        let mut tokens = self.tokeniser.initial_tokens(input)?;
        if tokens.len() <= self.limits.words.min(MAX_WORDS) {
            self.tokeniser.tag(&mut tokens);
        }
        Ok(tokens)
    }

    /// What this parser has done so far.
    pub fn stats(&self) -> &Stats {
        Stats::wrap_ref(&self.engine.counters)
    }

    /// Whether the next sentence will start by dropping the shared trees and strings made so far.
    #[doc(hidden)]
    pub fn is_about_to_forget(&self) -> bool {
        let unifier = &self.engine.unifier;
        let forms =
            4 * self.engine.store.kept() + self.lexical.cached_bytes() + self.chart.cached_bytes();
        forms > MAX_FORM_BYTES
            || unifier.trees.added() > MAX_TREE_WORDS
            || unifier.types.new_strings().len() > MAX_STRINGS
    }

    fn reset(&mut self) {
        let (forgets, engine) = (self.is_about_to_forget(), &mut self.engine);
        if forgets {
            engine.forget();
            self.tokeniser.forget();
            self.lexical.forget();
            self.chart.forget();
            self.builder.forget();
        }
        engine.start(self.limits.start());
        self.builder.start();
        self.lattice = Lattice::default();
        self.lexical.clear();
        self.chart.clear();
        self.chart.open_cells();
    }

    /// Parses an input; with `gaps`, even one that has unknown words.
    #[doc(hidden)]
    pub fn build_forest(&mut self, input: &str, gaps: bool) -> Result<(), ParseError> {
        let built = self.look_up(input, gaps).and_then(|()| self.fill_chart());
        self.grammar.check_image().and(built)
    }

    /// Runs the stages before the chart.
    #[doc(hidden)]
    pub fn look_up(&mut self, input: &str, gaps: bool) -> Result<(), ParseError> {
        self.reset();
        if input.len() > MAX_INPUT {
            return Err(ParseError::Limit(Limit::Bytes));
        }
        let engine = &mut self.engine;
        self.lattice = self.tokeniser.tokenise(engine, input, self.limits.words.min(MAX_WORDS))?;
        self.look_up_lattice(gaps)
    }

    /// Runs those that come after the tokeniser.
    fn look_up_lattice(&mut self, gaps: bool) -> Result<(), ParseError> {
        let engine = &mut self.engine;
        if self.lattice.end as usize > 2 * MAX_WORDS {
            return Err(ParseError::Limit(Limit::Words));
        }
        self.lexical.parse(engine, &self.lattice)?;
        let limit = self.lexical.reached_limit();
        let lexemes = &mut self.lexical.lexemes.raw;
        // This comes first, so that an entry that is of no use cannot filter out a generic one.
        let unmet =
            lexical::reduce(engine, &self.grammar.sections.lexicon_settings.dependencies, lexemes);
        self.tokeniser.filter(engine, &self.lattice, lexemes)?;
        if !gaps {
            lexical::check_coverage(&self.lattice, lexemes, &unmet)
                .map_err(|unknown| limit.map_or(unknown, ParseError::Limit))?;
        }
        Ok(())
    }

    /// Builds the forest over the live lexemes, in the cells that are open.
    #[doc(hidden)]
    pub fn fill_chart(&mut self) -> Result<(), ParseError> {
        let (engine, lexemes, end) = (&mut self.engine, &self.lexical.lexemes, self.lattice.end);
        let outcome = self.chart.parse(engine, lexemes, end);
        // Only a feature that looked dead may have stood between the rules and a loop.
        if matches!(outcome, Err(Halt::Loop(_)))
            && engine.passes.packing
            && engine.plan.passes.dead_features
        {
            engine.passes.packing = false;
            let unrestricted = self.chart.parse(engine, lexemes, end);
            engine.passes.packing = true;
            return Ok(unrestricted.or(outcome)?);
        }
        Ok(outcome?)
    }
}
