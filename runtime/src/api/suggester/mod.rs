//! Suggestions, errors that say what was expected, and a grammar's sentences.

mod sentences;

use grammarc_core::budget::Instant;
pub use sentences::Sentences;

use crate::api::grammar::Grammar;
use crate::api::options::Options;
use crate::api::parser::{Parse, Parser};
use crate::api::pipeline::{Extras, Pipeline};
use crate::base::error::{Limit, ParseError};
use crate::base::passes::Pass;
use crate::suggest::{Allowance, Guide, GuideParts, Rejection, RejectionReason};

/// At most a few seconds for a grammar, and a fraction of one for an answer.
const THOROUGH: Allowance = Allowance { setup: 150_000_000, answer: 20_000_000, refuses: false };
/// Too little for a grammar to be noticed.
const QUICK: Allowance = Allowance { setup: 8_000_000, refuses: true, ..THOROUGH };

/// What may come after the start of a sentence.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Suggestions {
    /// The words, inflected as they are typed, in alphabetical order.
    pub words: Vec<String>,
    /// The kinds of word that could come there: the names of pattern entries and generic entries.
    /// A pattern that has no name stands for itself.
    pub kinds: Vec<String>,
    /// The byte of the input from which on a word would replace it.
    pub start: usize,
    /// The input is a sentence as it stands.
    pub complete: bool,
    /// The grammar or the input was too large for some checks. Many of the words may lead nowhere,
    /// and if a limit was reached, `complete` is false for want of knowing.
    pub loose: bool,
    /// The grammar has too many inflected forms to spell, so those with most affixes are missing.
    pub truncated: bool,
}

/// Says what may come next in a sentence, and what is wrong with one that has no reading.
///
/// Making one studies the grammar, and it gets quicker as it is used. So keep it.
///
/// ```
/// # let grammar = grammarc::Compiler::new("../grammars/flights").compile()?.into_grammar();
/// let mut suggester = grammar.suggester();
/// assert_eq!(suggester.suggest("she ")?.words, ["needs", "wants"]);
/// assert_eq!(suggester.suggest("she needs a f")?.words, ["fare", "flight"]);
///
/// let rejection = suggester.diagnose("she needs a flihgt").unwrap();
/// assert_eq!(rejection.range, 12..18);
/// assert_eq!(rejection.near_spellings, ["flight"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Suggester<'g> {
    grammar: &'g Grammar,
    options: Options,
    allowance: Allowance,
    /// Has the last word on what is a sentence.
    parser: Parser<'g>,
    guide: Guide<'g>,
}

impl Grammar {
    /// A suggester with the default options.
    pub fn suggester(&self) -> Suggester<'_> {
        self.suggester_with(&Options::default())
    }

    /// A suggester for what a parser with these options accepts. It reads only plain text.
    pub fn suggester_with(&self, options: &Options) -> Suggester<'_> {
        Suggester::new(self, options, THOROUGH).expect("a thorough one refuses no grammar")
    }

    /// A suggester that takes only a moment to make. A large grammar has none.
    pub fn quick_suggester(&self, options: &Options) -> Option<Suggester<'_>> {
        Suggester::new(self, options, QUICK)
    }
}

fn guide<'g>(grammar: &'g Grammar, options: &Options, allowance: Allowance) -> Option<Guide<'g>> {
    // Unlike a parser, it has these two on unless it is told otherwise.
    let is_on = |pass| options.passes.iter().rfind(|it| it.0 == pass).is_none_or(|it| it.1);
    let mut own = options.clone();
    own.passes
        .extend([Pass::RuleFilter, Pass::Sharing, Pass::LazyConstraints].map(|it| (it, true)));
    let Pipeline { engine, tokeniser, lexical, .. } =
        Pipeline::new(grammar, own.clone(), Extras::without_options(grammar));
    let parts = GuideParts {
        grammar,
        engine,
        tokeniser,
        lexical,
        disabled: &options.disabled_entries,
        limits: own.limits,
        predicts: is_on(Pass::Prediction),
        packs: is_on(Pass::PackedLexicon),
    };
    Guide::new(parts, allowance)
}

impl<'g> Suggester<'g> {
    fn new(grammar: &'g Grammar, options: &Options, allowance: Allowance) -> Option<Self> {
        let options = Options { yy: false, structures: false, robust: false, ..options.clone() };
        let guide = guide(grammar, &options, allowance)?;
        Some(Self { grammar, parser: grammar.parser_with(&options), options, allowance, guide })
    }

    /// The words that can follow a prefix, if it is empty or ends in a blank. Otherwise, those
    /// that its last word can become.
    pub fn suggest(&mut self, prefix: &str) -> Result<Suggestions, ParseError> {
        self.parser.check_setup()?;
        let started = self.options.limits.time.map(|_| Instant::now());
        let start = prefix.trim_end_matches(|letter: char| !letter.is_whitespace()).len();
        let next = self.guide().offer(prefix, start)?;
        self.grammar.check_image()?;
        let mut suggestions = Suggestions {
            words: next.words,
            kinds: next.kinds,
            start,
            complete: false,
            loose: self.guide.is_loose(),
            truncated: next.is_truncated,
        };
        match self.is_sentence(prefix, started) {
            Ok(complete) => suggestions.complete = complete,
            Err(ParseError::Limit(Limit::Time | Limit::ChartMemory | Limit::UnpackMemory)) => {
                suggestions.loose = true;
            }
            Err(error) => return Err(error),
        }
        Ok(suggestions)
    }

    /// What is wrong with a sentence, unless it has a reading.
    pub fn diagnose(&mut self, sentence: &str) -> Option<Rejection> {
        let started = self.options.limits.time.map(|_| Instant::now());
        let mut parse = self.parse(sentence, None);
        if parse.next().is_some() {
            return None;
        }
        let diagnosis = match parse.error().cloned() {
            None => self.guide().diagnose(sentence, &[]),
            Some(ParseError::UnknownWords(words)) => self.guide().diagnose(sentence, &words),
            Some(error) => Err(error),
        };
        let mut rejection = diagnosis.unwrap_or_else(|error| {
            Rejection::new(RejectionReason::Stopped(error), sentence, 0..sentence.len())
        });
        let before = &sentence[..rejection.range.start];
        rejection.could_end = !before.is_empty() && self.is_sentence(before, started) == Ok(true);
        Some(rejection)
    }

    /// Parses in what is left of the time for an answer, if that has `started`.
    fn parse(&mut self, text: &str, started: Option<Instant>) -> Parse<'_, 'g> {
        let spent = started.map(|started| started.elapsed()).unwrap_or_default();
        let left = self.options.limits.time.map(|time| time.saturating_sub(spent));
        self.parser.pipeline().options.limits.time = left;
        self.parser.parse(text)
    }

    fn is_sentence(&mut self, text: &str, started: Option<Instant>) -> Result<bool, ParseError> {
        let mut parse = self.parse(text, started);
        match (parse.next(), parse.error()) {
            (Some(_), _) => Ok(true),
            (
                None,
                None | Some(ParseError::UnknownWords(_) | ParseError::Limit(Limit::Affixes)),
            ) => Ok(false),
            (None, Some(error)) => Err(error.clone()),
        }
    }

    fn guide(&mut self) -> &mut Guide<'g> {
        if self.guide.is_full()
            && let Some(fresh) = guide(self.grammar, &self.options, self.allowance)
        {
            self.guide = fresh;
        }
        &mut self.guide
    }
}
