//! ACE's answer to one MRS, under `-e`.

use std::io;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use clap::ArgMatches;
use grammarc_jobs::format::realisations::Generated;
use grammarc_jobs::format::{Ace, visible};
use grammarc_jobs::{Error, Input, Inputs, Output, answer_all, note};
use grammarc_runtime::{GenerateError, Generator, Grammar, Realisation};

use super::answers::Answers;
use super::notes::{Outcome, Work};
use super::{arguments, tsdb};

/// ACE's exit status if no input has a realisation.
const NOTHING_GENERATED: i32 = 255;

struct Realisations {
    /// Which are written, and how their trees and MRSs are.
    style: Ace,
    /// `--show-realization-trees`.
    trees: bool,
    /// `--show-realization-mrses`.
    mrses: bool,
    /// `--tsdb-notes`.
    notes: bool,
    /// `--tsdb-stdout`.
    fields: bool,
    /// The sum of the memory that each input has taken.
    bytes: AtomicU64,
}

pub fn run(grammar: &Grammar, matches: &ArgMatches) -> Result<(), Error> {
    grammar.check_generation()?;
    let Answers { plain: style, notes, fields, bytes, .. } = arguments::answers(matches);
    let [trees, mrses] =
        ["--show-realization-trees", "--show-realization-mrses"].map(|name| matches.get_flag(name));
    let mut options = arguments::options(matches, grammar)?;
    options.labels = style.labels;
    let format = Realisations { style, trees, mrses, notes, fields, bytes };
    let header = if notes || fields { tsdb::run_note(grammar) } else { String::new() };
    let path = matches.get_one::<PathBuf>("sentences").filter(|path| path.as_os_str() != "-");
    let (inputs, started) = (Inputs::open(path.map(PathBuf::as_path))?, Instant::now());
    let totals = answer_all(
        inputs.with_every_line().mrss(true),
        1,
        [&header, ""],
        &mut io::stdout(),
        |turns| {
            let mut generator = grammar.generator_with(&options).map_err(io::Error::other)?;
            turns.answer(|input, out| format.write(&mut generator, input, out))
        },
    )?;
    let (done, all, time) = (totals.parsed, totals.sentences, started.elapsed().as_secs_f64());
    let average = format.bytes.into_inner() / 1024 / all.max(1);
    note(format_args!("NOTE: generated {done} / {all} sentences, avg {average}k, time {time:.5}s"));
    if done == 0 && all > 0 {
        std::process::exit(NOTHING_GENERATED);
    }
    Ok(())
}

impl Realisations {
    /// Generates from an MRS and writes the answer, even if the MRS is malformed.
    fn write(
        &self,
        generator: &mut Generator<'_>,
        input: &Input,
        out: &mut Output<'_, '_>,
    ) -> io::Result<u128> {
        let (started, before) = (Instant::now(), generator.stats().clone());
        out.push(if self.fields { "(:results . (" } else { "" });
        let Generated { total, error, warning } =
            Generated::run(generator, input, self.style.wanted, |number, one| {
                if self.fields {
                    self.write_fields(number - 1, one, &mut out.text)
                } else {
                    self.write_plain(one, out)
                }
                out.spill()
            })?;
        let work = Work::between(&before, generator.stats(), 0);
        self.bytes.fetch_add(work.bytes, Ordering::Relaxed);
        warning.iter().for_each(|warning| note(format_args!("WARNING: {warning}")));
        error.iter().for_each(|error| note(format_args!("NOTE: {error}")));
        let ace_error = match &error {
            Some(
                GenerateError::UnknownPredicate { predicate, .. }
                | GenerateError::NoEntry { predicate, .. },
            ) => {
                note(format_args!("WARNING: EP '{predicate}' is not covered"));
                Some("input EP not in index")
            }
            Some(GenerateError::Input(_)) => Some("illformed input MRS"),
            _ => None,
        };
        let (cause, error) = match error {
            Some(GenerateError::Stopped(error)) => (Some(error.to_string()), Some(error)),
            other => (other.map(|error| error.to_string()), None),
        };
        let (edges, built) = (work.edges, work.edges + work.packings);
        let outcome = Outcome { readings: total, packed_trees: None, error, cause, work };
        if self.fields {
            out.push(")) ");
            tsdb::counters(&outcome, out);
        } else {
            note(format_args!(
                "NOTE: {edges} passive, 0 active edges in final generation chart; built {built} \
                 passives total. [{total} results]"
            ));
        }
        if self.fields || self.notes {
            out.push(if self.fields { "" } else { "NOTE: tsdb parse:  " });
            // An MRS that is merely no sentence has no error.
            let stop = outcome.error.as_ref().and(outcome.ace_error());
            tsdb::outcome(started.elapsed(), ace_error.or(stop), &outcome, out);
        }
        out.push("\n");
        Ok(total)
    }

    fn write_plain(&self, realisation: &Realisation<'_>, out: &mut Output<'_, '_>) {
        out.text.extend(visible(realisation.surface()).chain(['\n']));
        if self.trees {
            out.push("DTREE =  ");
            self.style.write_derivation(realisation.reading(), &mut out.text);
            out.push("\n");
        }
        if self.mrses {
            out.push("MRS = ");
            self.style.write_mrs(realisation.reading(), &mut out.text);
            out.push("\n");
        }
    }

    fn write_fields(&self, id: u128, realisation: &Realisation<'_>, out: &mut String) {
        let reading = realisation.reading();
        *out += &format!("((:result-id . {id}) ");
        let mut field = |key, write: &dyn Fn(&mut String)| {
            let mut text = String::new();
            write(&mut text);
            tsdb::string_field(out, key, &text);
        };
        field("surface", &|text| text.extend(visible(realisation.surface())));
        field("derivation", &|text| self.style.write_derivation(reading, text));
        field("mrs", &|text| self.style.write_mrs(reading, text));
        if self.style.labels {
            field("tree", &|text| self.style.write_labels(reading, text));
        }
        *out += &format!("(:score . {:.6})) ", reading.score().unwrap_or(0.0));
    }
}
