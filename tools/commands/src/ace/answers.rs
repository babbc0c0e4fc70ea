//! ACE's answer to one sentence, in each of its modes.

use std::io;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use grammarc_jobs::format::{Ace, Readings};
use grammarc_jobs::{Format, Input, Output, note};
use grammarc_runtime::{Grammar, Options, Parser};

use super::notes::{Outcome, Work};
use super::{forest, tsdb};

pub struct Answers {
    /// Which readings are written, and how.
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
    /// The sum of the memory that each sentence has taken.
    pub bytes: AtomicU64,
}

impl Format for Answers {
    fn prepare(&self, grammar: &Grammar, options: &mut Options) {
        self.plain.prepare(grammar, options);
    }

    fn header(&self, grammar: &Grammar) -> String {
        if self.notes || self.fields { tsdb::run_note(grammar) } else { String::new() }
    }

    fn answer(
        &self,
        parser: &mut Parser<'_>,
        input: &Input,
        out: &mut Output<'_, '_>,
    ) -> io::Result<u128> {
        if self.tokens_only {
            tokens(parser, input, self.verbose, out);
            return Ok(0);
        }
        if self.fields && input.fault.is_none() {
            tsdb::initial_tokens(parser, &input.text, out);
        }
        let (started, before) = (Instant::now(), parser.stats().clone());
        let mut readings = Readings::new(parser, input, self.plain.wanted);
        if self.fields {
            tsdb::results(&self.plain, &mut readings, out)?;
        } else if self.no_results {
            readings.by_ref().for_each(drop);
        } else {
            self.plain.write_readings(input, &mut readings, out)?;
        }
        let (total, packed_trees) = (readings.total, readings.packed_trees());
        let (error, cause) = (readings.parse_error().cloned(), readings.error());
        drop(readings);

        let work = Work::between(&before, parser.stats(), parser.chart.bytes());
        self.bytes.fetch_add(work.bytes, Ordering::Relaxed);
        let outcome = Outcome { readings: total, packed_trees, error, cause, work };
        outcome.note(input, self.max_words, !self.fields);
        let mut has_forest = false;
        if self.fields {
            tsdb::internal_tokens(parser, input, out);
            if self.forest && input.fault.is_none() {
                has_forest = forest::write(parser, out)?;
            }
            tsdb::counters(&outcome, out);
        }
        if self.fields || self.notes {
            out.push(if self.fields { "" } else { "NOTE: tsdb parse:  " });
            tsdb::outcome(started.elapsed(), outcome.ace_error(), &outcome, out);
        }
        // Tools that drive ACE with `--tsdb-stdout` always wait for the two empty lines.
        if self.fields || !self.no_results {
            out.push("\n\n");
        }
        Ok(outcome.readings.max(has_forest.into()))
    }
}

fn tokens(parser: &mut Parser<'_>, input: &Input, with_spans: bool, out: &mut Output<'_, '_>) {
    let tokenise = || parser.tokens(&input.text).map_err(|error| error.to_string());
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
            other.err().inspect(|error| note(format_args!("NOTE: {error}")));
            write!(out, "SKIP: {}", input.text);
        }
    }
    out.push("\n\n\n");
}
