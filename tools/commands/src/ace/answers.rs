//! ACE's answer to one input, in each of its modes.

use std::io;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use grammarc_jobs::format::Ace;
use grammarc_jobs::{Answer, Format, Input, Output, Verb, Wanted, Worker, note};
use grammarc_runtime::Parser;

use super::notes::{Effort, Ending};
use super::{forest, tsdb};

/// What ACE's options ask to have written.
pub struct Protocol {
    pub verb: Verb,
    pub wanted: Wanted,
    /// How results are written.
    pub plain: Ace,
    /// `-E`.
    pub tokens_only: bool,
    /// `-v`.
    pub verbose: bool,
    /// `-R`.
    pub no_results: bool,
    /// `--tsdb-notes`.
    pub notes: bool,
    /// `--tsdb-stdout`.
    pub fields: bool,
    /// `--itsdb-forest`, with that.
    pub forest: bool,
    /// `--max-words`.
    pub max_words: usize,
    /// The sum of the memory that each input has taken.
    pub bytes: AtomicU64,
}

impl Protocol {
    /// Writes all that ACE would for an input, and returns its number of results.
    pub fn respond(
        &self,
        worker: &mut Worker<'_>,
        input: &Input,
        out: &mut Output<'_, '_>,
    ) -> io::Result<u128> {
        match self.verb {
            Verb::Parse => self.to_sentence(worker, input, out),
            Verb::Generate => self.to_meaning(worker, input, out),
            Verb::Transfer => worker.answer(input, Wanted::All, |answer| {
                self.plain.write(input, answer, out)?;
                Ok(answer.total())
            }),
        }
    }

    fn to_sentence(
        &self,
        worker: &mut Worker<'_>,
        input: &Input,
        out: &mut Output<'_, '_>,
    ) -> io::Result<u128> {
        if self.tokens_only {
            tokens(parser(worker), input, self.verbose, out);
            return Ok(0);
        }
        if self.fields && input.fault.is_none() {
            tsdb::initial_tokens(parser(worker), &input.text, out);
        }
        let ending = self.results(worker, input, out)?;
        ending.note_parse(input, self.max_words, !self.fields);
        let mut has_forest = false;
        if self.fields {
            tsdb::internal_tokens(parser(worker), input, out);
            if self.forest && input.fault.is_none() {
                has_forest = forest::write(parser(worker), out)?;
            }
        }
        self.write_ending(&ending, out);
        // Tools that drive ACE with `--tsdb-stdout` always wait for the two empty lines.
        if self.fields || !self.no_results {
            out.push("\n\n");
        }
        Ok(ending.total.max(has_forest.into()))
    }

    fn to_meaning(
        &self,
        worker: &mut Worker<'_>,
        input: &Input,
        out: &mut Output<'_, '_>,
    ) -> io::Result<u128> {
        let ending = self.results(worker, input, out)?;
        ending.note_generation(!self.fields);
        self.write_ending(&ending, out);
        out.push("\n");
        Ok(ending.total)
    }

    /// Writes an input's results, and measures the work of finding them.
    fn results(
        &self,
        worker: &mut Worker<'_>,
        input: &Input,
        out: &mut Output<'_, '_>,
    ) -> io::Result<Ending> {
        let started = Instant::now();
        let before = worker.stats();
        let mut ending = worker.answer(input, self.wanted, |answer| {
            self.write_results(input, answer, out).map(|()| Ending::of(answer, started))
        })?;
        let chart_bytes = worker.parser().map_or(0, |parser| parser.forest().bytes());
        ending.effort = Effort::between(&before, &worker.stats(), chart_bytes);
        self.bytes.fetch_add(ending.effort.bytes, Ordering::Relaxed);
        Ok(ending)
    }

    fn write_results(
        &self,
        input: &Input,
        answer: &mut Answer<'_, '_>,
        out: &mut Output<'_, '_>,
    ) -> io::Result<()> {
        match self.verb {
            Verb::Parse if self.fields => tsdb::readings(&self.plain, answer, out),
            Verb::Generate if self.fields => tsdb::realisations(&self.plain, answer, out),
            Verb::Parse if self.no_results => {
                answer.for_each(drop);
                Ok(())
            }
            _ => self.plain.write_results(input, answer, out),
        }
    }

    fn write_ending(&self, ending: &Ending, out: &mut Output<'_, '_>) {
        if self.fields {
            tsdb::counters(ending, out);
            tsdb::outcome(ending, out);
        } else if self.notes {
            out.push("NOTE: tsdb parse:  ");
            tsdb::outcome(ending, out);
        }
    }
}

fn parser<'w, 'g>(worker: &'w mut Worker<'g>) -> &'w mut Parser<'g> {
    worker.parser().expect("sentences go to a parser")
}

fn tokens(parser: &mut Parser<'_>, input: &Input, with_spans: bool, out: &mut Output<'_, '_>) {
    let tokenise = || parser.pipeline().tokens(&input.text).map_err(|error| error.to_string());
    match input.fault.clone().map_or_else(tokenise, Err) {
        Ok(tokens) if !input.text.is_empty() => {
            for (index, token) in tokens.iter().enumerate() {
                write!(out, "{}{}", if index == 0 { "" } else { " " }, token.form);
                if with_spans {
                    write!(out, "<{}:{}>", token.from, token.to);
                }
            }
        }
        other => {
            if let Err(error) = other {
                note(format_args!("NOTE: {error}"));
            }
            write!(out, "SKIP: {}", input.text);
        }
    }
    out.push("\n\n\n");
}
