//! ACE's answer to one sentence, in each of its modes.

use std::io;
use std::time::Instant;

use grammarc_runtime::cli::format::{Ace, Readings};
use grammarc_runtime::cli::{Format, Input, Output, note};
use grammarc_runtime::{Grammar, Options, Parser};

use crate::tsdb;

pub struct Answers {
    /// Which readings are written, and how.
    pub plain: Ace,
    /// `-E`.
    pub tokens_only: bool,
    /// `-R`.
    pub no_results: bool,
    /// `--tsdb-notes`.
    pub notes: bool,
    /// `--tsdb-stdout`.
    pub fields: bool,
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
            tokens(parser, input, out);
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
        let (total, error, trees) = (readings.total, readings.error(), readings.packed_trees());
        drop(readings);

        let edges = parser.stats().edges - before.edges;
        if self.fields {
            tsdb::internal_tokens(parser, input, out);
            let unifications = parser.stats().unifications - before.unifications;
            write!(out, "(:readings . {total}) (:pedges . {edges}) ");
            write!(out, "(:unifications . {unifications}) ");
        } else {
            let trees = trees.map(|trees| format!(" of {trees} packed trees")).unwrap_or_default();
            note(format_args!("NOTE: {total} readings{trees}, {edges} edges in the chart"));
        }
        if let Some(error) = &error {
            note(format_args!("NOTE: {error}"));
        }
        if self.fields || self.notes {
            out.push(if self.fields { "" } else { "NOTE: tsdb parse:  " });
            tsdb::outcome(started.elapsed(), error.as_deref(), out);
        }
        // Tools that drive ACE with `--tsdb-stdout` always wait for the two empty lines.
        if self.fields || !self.no_results {
            out.push("\n\n");
        }
        Ok(total)
    }
}

fn tokens(parser: &mut Parser<'_>, input: &Input, out: &mut Output<'_, '_>) {
    let tokenise = || parser.tokens(&input.text).map_err(|error| error.to_string());
    match input.fault.clone().map_or_else(tokenise, Err) {
        Ok(tokens) if !input.text.is_empty() => {
            out.push(&tokens.iter().map(|token| &*token.form).collect::<Vec<_>>().join(" "));
        }
        other => {
            other.err().inspect(|error| note(format_args!("NOTE: {error}")));
            write!(out, "SKIP: {}", input.text);
        }
    }
    out.push("\n\n\n");
}
