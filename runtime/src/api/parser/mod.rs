//! The parser: text, tokens, lexemes, forest, readings.

mod fragments;
mod given;
mod parse;
mod widening;

use bytemuck::TransparentWrapper;
pub use parse::Parse;
use parse::Progress;

use super::forest::Forest;
use super::grammar::Grammar;
use super::options::Options;
use super::pipeline::{Extras, LookUp, Pipeline, Text, Trees};
use crate::base::error::ParseError;
use crate::base::stats::Stats;
use crate::parse::chart::Selection;

/// Parses sentences, one at a time. It keeps its memory and caches, so reuse it.
pub struct Parser<'g> {
    grammar: &'g Grammar,
    /// What is wrong with the options or the grammar, so that every result would be wrong.
    fault: Option<ParseError>,
    pipeline: Pipeline<'g>,
    /// Parses as the options say. A program that sets none does not link what only they can ask for.
    attempt: fn(&mut Self, &str) -> Progress<'g>,
}

impl Grammar {
    /// A parser with the default options.
    pub fn parser(&self) -> Parser<'_> {
        Parser {
            grammar: self,
            fault: self.check_procedures().err(),
            pipeline: Pipeline::new(self, Options::default(), Extras::without_options(self)),
            attempt: Parser::attempt_plainly,
        }
    }

    /// A parser with other options.
    pub fn parser_with(&self, options: &Options) -> Parser<'_> {
        Parser {
            grammar: self,
            fault: self.check_options(options).err(),
            pipeline: Pipeline::new(self, options.clone(), Extras::new(self, options)),
            attempt: Parser::attempt_with_options,
        }
    }

    fn check_options(&self, options: &Options) -> Result<(), ParseError> {
        let is_unknown = |name: &&String| self.root_names().all(|known| known != *name);
        if let Some(name) = options.roots.iter().find(is_unknown) {
            return Err(ParseError::UnknownRoot(name.clone()));
        }
        if options.pruner.as_ref().is_some_and(|pruner| self.check_pruner(pruner).is_err()) {
            return Err(ParseError::ForeignPruner);
        }
        self.check_procedures()
    }

    fn check_procedures(&self) -> Result<(), ParseError> {
        match self.missing_procedures().next() {
            Some(name) => Err(ParseError::MissingProcedure(name.to_owned())),
            None => Ok(()),
        }
    }
}

impl<'g> Parser<'g> {
    /// Its grammar.
    pub fn grammar(&self) -> &'g Grammar {
        self.grammar
    }

    /// Builds the whole forest of a sentence. Readings are unpacked as they are asked for.
    pub fn parse(&mut self, input: &str) -> Parse<'_, 'g> {
        let progress = (self.attempt)(self, input);
        self.resume(progress)
    }

    fn attempt_plainly(&mut self, input: &str) -> Progress<'g> {
        let found = self.start(input, false);
        let built = found.and_then(|()| self.pipeline.combine(Selection::default()));
        self.progress(built)
    }

    fn attempt_with_options(&mut self, input: &str) -> Progress<'g> {
        let mut progress = match self.start(input, false) {
            Err(error) => self.progress(Err(error)),
            Ok(()) => self.widen_until_parsed(),
        };
        if self.pipeline.options.robust {
            progress = self.resume(progress).peek();
            if progress.first.is_none() {
                let fragments = self.salvage(input, &mut progress.error);
                progress = progress.with_only(fragments);
            }
        }
        progress
    }

    /// Looks up the words of an input, and leaves a gap for each unknown one. The
    /// [`forest`](Self::forest) then has tokens and lexemes, and no edges.
    pub fn look_up(&mut self, input: &str) -> Result<(), ParseError> {
        let found = self.start(input, true);
        self.grammar.check_image().and(found)
    }

    /// Builds the [`forest`](Self::forest) of the last input anew, from a selection of its words
    /// and spans. No pruner is asked. The limit on time counts from the look-up.
    pub fn combine(&mut self, selection: Selection<'_>) -> Result<(), ParseError> {
        let built = self.pipeline.combine(selection);
        self.grammar.check_image().and(built)
    }

    /// A view of the last input's forest, or of as much as was built before an error.
    pub fn forest(&mut self) -> Forest<'_, 'g> {
        Forest::new(&mut self.pipeline)
    }

    /// What this parser has done so far.
    pub fn stats(&self) -> &Stats {
        Stats::wrap_ref(&self.pipeline.engine.counters)
    }

    /// The engine and the stages, for the compiler and the tools. None of that is promised to stay.
    #[doc(hidden)]
    pub fn pipeline(&mut self) -> &mut Pipeline<'g> {
        &mut self.pipeline
    }

    pub(super) fn check_setup(&self) -> Result<(), ParseError> {
        self.fault.clone().map_or(Ok(()), Err)
    }

    fn start(&mut self, input: &str, allows_gaps: bool) -> Result<(), ParseError> {
        self.check_setup()?;
        let limits = self.pipeline.options.limits.clone();
        self.pipeline.look_up(LookUp { text: Text::Line(input), limits: &limits, allows_gaps })
    }

    /// Stands before the first reading of the forest that has just been built.
    fn progress(&self, built: Result<(), ParseError>) -> Progress<'g> {
        let error = self.grammar.check_image().and(built).err();
        let mut progress = Progress::new(self.grammar.ranker(), error);
        progress.last_error = self.pipeline.lexical.reached_limit().map(ParseError::Limit);
        progress
    }

    fn resume(&mut self, progress: Progress<'g>) -> Parse<'_, 'g> {
        Parse::resume(self.grammar, self.pipeline.unpacker(Trees::Readings), progress)
    }
}
