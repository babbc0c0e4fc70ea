//! The driver of generation: an MRS, words, forest, realisations.

mod trace;

use std::collections::BTreeSet;

use bytemuck::TransparentWrapper;
use grammarc_core::engine::Engine;
use grammarc_core::id::LeafId;

use crate::api::grammar::Grammar;
use crate::api::options::Options;
use crate::base::container::ImageError;
use crate::base::error::ParseError;
use crate::base::stats::Stats;
use crate::generate::{
    Expectation, ForestBuilder, GenerateError, Knowledge, Prepared, Request, Speller, Triggers,
    leaves,
};
use crate::meaning::extract::Mrs;
use crate::meaning::owned::OwnedMrs;
use crate::results::reading::{Reading, ReadingBuilder, ReadingSetup, Scorer};
use crate::results::search::{Ranker, Signs};
use crate::results::unpack::Replayer;

/// How many of the MRSs that the final test refuses are kept, to say why.
const MAX_REFUSED: usize = 32;
/// The searches for missing trigger rules, each with the unifications that it may take. Only a small
/// grammar gets through the second.
const TRIGGER_SEARCHES: [(Triggers, u64); 2] =
    [(Triggers::WithOneMore, 40_000), (Triggers::Ignored, 5_000)];
/// Among how many realisations it looks for those that need the fewest rules.
const MAX_COMPARED: usize = 32;

/// What a forest is built for.
#[derive(Clone, Copy)]
enum Purpose {
    Sentences,
    /// To find the trigger rules that are missing, in at most so many unifications.
    Triggers(Triggers, u64),
    /// To look for the parts of a tree in it.
    Obstacles,
}

/// Generates sentences from MRSs, one MRS at a time. It keeps its memory and caches, so reuse it.
///
/// ```
/// # let grammar = grammarc::Compiler::new("../grammars/english").compile()?.into_grammar();
/// let reading = grammar.parser().parse("the dogs bark").next().unwrap();
/// let mrs = reading.mrs().unwrap().to_string().replace("TENSE: pres", "TENSE: past");
/// let mut generator = grammar.generator()?;
/// let first = generator.generate(&mrs.parse()?).next().unwrap();
/// assert_eq!(first.surface(), "The dogs barked");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Generator<'g> {
    grammar: &'g Grammar,
    options: Options,
    knowledge: Knowledge<'g>,
    ranker: Option<Ranker<'g>>,
    engine: Engine<'g>,
    forests: ForestBuilder<'g>,
    builder: ReadingBuilder<'g>,
    speller: Speller<'g>,
}

/// A sentence that has the meaning asked for.
#[derive(Clone, Debug)]
pub struct Realisation<'g> {
    surface: String,
    reading: Reading<'g>,
}

impl<'g> Realisation<'g> {
    /// The sentence.
    pub fn surface(&self) -> &str {
        &self.surface
    }

    /// Its derivation, its own MRS and its score.
    pub fn reading(&self) -> &Reading<'g> {
        &self.reading
    }
}

impl Grammar {
    /// A generator with the default options, unless the grammar cannot generate.
    pub fn generator(&self) -> Result<Generator<'_>, GenerateError> {
        Generator::new(self, &Options::default())
    }

    /// A generator with other options. Those for tokens have no effect.
    pub fn generator_with(&self, options: &Options) -> Result<Generator<'_>, GenerateError> {
        Generator::new(self, options)
    }

    /// Fails if the grammar cannot generate.
    #[doc(hidden)]
    pub fn check_generation(&self) -> Result<(), GenerateError> {
        self.prepared().map(drop)
    }

    fn prepared(&self) -> Result<&Prepared, GenerateError> {
        self.generation.get_or_init(|| self.prepare_generation()).as_ref().map_err(Clone::clone)
    }

    fn prepare_generation(&self) -> Result<Prepared, GenerateError> {
        let malformed = |error: ImageError| GenerateError::Unsupported(error.to_string());
        let reason = match self.sections.generation().map_err(malformed)? {
            Some(setup) => {
                let ignored = self.sections.ignored_in_loops().map_err(malformed)?;
                let index = self.sections.semantic_index();
                return Ok(Prepared::new(setup, &index, &ignored, self.plan(), &self.types()));
            }
            None if self.is_transfer() => {
                "this is a transfer grammar, which has no words; use `transfer`"
            }
            None if self.sections.semantics.is_none() => NO_SEMANTICS,
            None => {
                "the image is from a release that could not generate; compile the grammar again"
            }
        };
        Err(GenerateError::Unsupported(reason.to_owned()))
    }
}

const NO_SEMANTICS: &str = "the grammar gives no MRSs, so it cannot generate from them";

impl<'g> Generator<'g> {
    fn new(grammar: &'g Grammar, options: &Options) -> Result<Self, GenerateError> {
        let (Prepared { setup, plan, loop_restrictor, capitalised }, sections) =
            (grammar.prepared()?, &grammar.sections);
        let unsupported = || GenerateError::Unsupported(NO_SEMANTICS.to_owned());
        let knowledge = Knowledge {
            setup,
            index: sections.semantic_index(),
            semantics: sections.semantics.as_ref().ok_or_else(unsupported)?,
            lexicon: grammar.lexicon(),
            settings: &sections.lexicon_settings,
            morphology: grammar.morphology(),
            names: grammar.names(),
            loop_restrictor,
            capitalised,
        };
        if let Some(name) = grammar.missing_procedures().next() {
            return Err(ParseError::MissingProcedure(name.to_owned()).into());
        }
        let roots = if options.roots.is_empty() { &setup.roots } else { &options.roots };
        if let Some(name) =
            roots.iter().find(|name| grammar.root_names().all(|known| known != *name))
        {
            return Err(ParseError::UnknownRoot(name.clone()).into());
        }

        let mut passes = grammar.passes(&options.passes);
        // These two were compiled from the parser's restricted rules.
        passes.matchers &= plan.is_none();
        passes.rule_groups &= plan.is_none();
        let mut engine = grammar.engine(passes);
        engine.plan = plan.as_ref().unwrap_or(engine.plan);
        engine.roots = engine.plan.roots.iter().filter(|root| roots.contains(&root.name)).collect();
        let mut ranker = grammar.ranker();
        ranker.iter_mut().for_each(|ranker| ranker.model.reads_words = false);
        Ok(Self {
            grammar,
            options: options.clone(),
            forests: ForestBuilder::new(&mut engine, &knowledge),
            builder: ReadingBuilder::new(ReadingSetup {
                semantics: grammar.semanticist(&options.limits),
                labeller: grammar.labeller().filter(|_| options.labels),
                scorer: ranker.as_ref().map(|ranker| Scorer::new(ranker.model.clone())),
                structures: options.structures,
            }),
            speller: Speller::new(&knowledge),
            knowledge,
            ranker,
            engine,
        })
    }

    /// Builds the whole forest of an MRS. Realisations are unpacked as they are asked for.
    pub fn generate(&mut self, mrs: &OwnedMrs) -> Generation<'_, 'g> {
        self.start(mrs, Purpose::Sentences)
    }

    /// For an MRS that has no realisations: finds out whether it would have one with entries that
    /// no trigger rule brings in. That takes about as long as generating from a long MRS.
    pub fn missing_triggers(&mut self, mrs: &OwnedMrs) -> Option<GenerateError> {
        TRIGGER_SEARCHES.into_iter().find_map(|(triggers, max_work)| {
            let mut generation = self.start(mrs, Purpose::Triggers(triggers, max_work));
            let found = std::iter::from_fn(|| generation.advance()).take(MAX_COMPARED);
            let found: Vec<_> = found.map(|(_, leaves)| leaves).collect();
            let untriggered = |leaves: Vec<LeafId>| {
                let entries = leaves.into_iter().map(|leaf| self.forests.words.entry_of(leaf));
                entries.filter(|entry| self.forests.untriggered.contains(entry)).collect()
            };
            let choices: BTreeSet<BTreeSet<_>> = found.into_iter().map(untriggered).collect();
            let fewest = choices.iter().map(BTreeSet::len).min().filter(|&count| count > 0)?;
            let name = |entry| self.grammar.entry_name(entry).to_owned();
            let least = choices.into_iter().filter(|entries| entries.len() == fewest);
            let names = least.map(|entries| entries.into_iter().map(name).collect());
            Some(GenerateError::Untriggered(names.collect()))
        })
    }

    /// What this generator has done so far.
    pub fn stats(&self) -> &Stats {
        Stats::wrap_ref(&self.engine.counters)
    }

    fn reset(&mut self) {
        // The caches refer to the engine's shared trees, so all are replaced together.
        if self.engine.is_worn() {
            let mut fresh =
                Self::new(self.grammar, &self.options).expect("it was made once before");
            fresh.engine.succeed(&mut self.engine);
            *self = fresh;
        }
        self.engine.start(self.options.limits.start());
        self.builder.start();
        self.speller.start();
        self.forests.clear();
    }

    fn start(&mut self, mrs: &OwnedMrs, purpose: Purpose) -> Generation<'_, 'g> {
        let (triggers, max_work) = match purpose {
            Purpose::Triggers(triggers, max_work) => (triggers, Some(max_work)),
            Purpose::Sentences | Purpose::Obstacles => (Triggers::Obeyed, None),
        };
        let takes_shortcuts = matches!(purpose, Purpose::Sentences);
        self.reset();
        let Self { grammar, options, knowledge, engine, forests, builder, speller, .. } = self;
        let unknown_words = options.unknown_words;
        let disabled = &*options.disabled_entries;
        let built = forests.build(
            engine,
            knowledge,
            &Request {
                mrs,
                limits: &options.limits,
                triggers,
                unknown_words,
                disabled,
                max_work,
                takes_shortcuts,
            },
        );
        let error = grammar.check_image().map_err(GenerateError::from).and(built).err();
        let is_tested = options.subsumption_test && error.is_none();
        let expectation = is_tested.then(|| Expectation::new(knowledge, &engine.unifier, mrs));
        engine.budget.start_unpacking(options.limits.unpack_megabytes);
        Generation {
            grammar,
            knowledge,
            forests,
            max_replays: max_work.map_or(u64::MAX, |work| engine.counters.replays + work),
            replayer: Replayer {
                chart_bytes: forests.chart.bytes(),
                engine,
                names: grammar.names(),
                forest: &forests.chart.packer.forest,
                tops: &forests.chart.packer.forest.roots,
                pruner_scores: &[],
                lexemes: &forests.words.lexemes,
                lattice: &forests.words.lattice,
                instances: Default::default(),
                // Unlike a parse, a realisation can be a bare entry.
                fragments: true,
            },
            signs: Signs::new(self.ranker.clone()),
            builder,
            speller,
            expectation: expectation.unwrap_or_default(),
            refused: Some(Vec::new()),
            error,
        }
    }
}

/// The realisations of one MRS: the best first if the grammar has a ranking model. There is one
/// for each tree, so a string can come more than once.
pub struct Generation<'p, 'g> {
    grammar: &'g Grammar,
    knowledge: &'p Knowledge<'g>,
    forests: &'p ForestBuilder<'g>,
    replayer: Replayer<'p, 'g>,
    max_replays: u64,
    signs: Signs<'g>,
    builder: &'p mut ReadingBuilder<'g>,
    speller: &'p mut Speller<'g>,
    expectation: Expectation,
    /// The first MRSs that the final test has refused, until one passes.
    refused: Option<Vec<Mrs<'g>>>,
    error: Option<GenerateError>,
}

impl<'g> Generation<'_, 'g> {
    /// Why the realisations ended early, or there are none. Ask after the last one that you want.
    /// [`Generator::missing_triggers`] may find a deeper cause.
    pub fn error(&self) -> Option<&GenerateError> {
        self.error.as_ref()
    }

    /// Why there may be more sentences than these: [`GenerateError::CutLoop`]. It is known from
    /// the start.
    pub fn warning(&self) -> Option<GenerateError> {
        let rule = self.forests.cut_rule?;
        Some(GenerateError::CutLoop(self.grammar.plan().rules[rule].name.clone()))
    }

    fn advance(&mut self) -> Option<(Realisation<'g>, Vec<LeafId>)> {
        if self.error.is_some() {
            return None;
        }
        let found = self.search();
        match self.grammar.check_image().and(found) {
            Ok(Some(found)) => {
                self.refused = None;
                return Some(found);
            }
            Ok(None) => {
                let types = &self.replayer.engine.unifier.types;
                let refused = self.refused.iter().flatten();
                let objections =
                    refused.map(|mrs| self.expectation.objection(self.knowledge, types, mrs));
                self.error = objections
                    .rev()
                    .max_by_key(|pair| pair.0)
                    .map(|pair| GenerateError::Refused(pair.1))
                    .or(self.refused.as_ref().map(|_| GenerateError::NoTree(Vec::new())));
            }
            Err(error) => self.error = Some(error.into()),
        }
        None
    }

    fn search(&mut self) -> Result<Option<(Realisation<'g>, Vec<LeafId>)>, ParseError> {
        let replayer = &mut self.replayer;
        while replayer.engine.counters.replays <= self.max_replays
            && let Some((tree, sign)) = self.signs.next(replayer, true)?
        {
            let mut verdict = Ok(true);
            let reading = self.builder.realise(replayer, tree, sign, |unifier, mrs| {
                verdict = self.expectation.accepts(self.knowledge, &unifier.types, mrs);
                let passes = verdict == Ok(true);
                let refused =
                    self.refused.as_mut().filter(|kept| !passes && kept.len() < MAX_REFUSED);
                refused.into_iter().for_each(|refused| refused.push(mrs.clone()));
                passes
            })?;
            verdict.map_err(ParseError::Limit)?;
            if let Some(reading) = reading {
                let leaves = leaves(replayer, tree);
                let words = &self.forests.words.all.raw;
                let surface = self.speller.spell(replayer, self.knowledge, words, &leaves)?;
                return Ok(Some((Realisation { surface, reading }, leaves)));
            }
        }
        Ok(None)
    }
}

impl<'g> Iterator for Generation<'_, 'g> {
    type Item = Realisation<'g>;

    fn next(&mut self) -> Option<Realisation<'g>> {
        self.advance().map(|found| found.0)
    }
}
