//! The command that generates.

use std::io;
use std::time::Instant;

use clap::{Arg, ArgAction, ArgMatches};
use grammarc_runtime::{Grammar, Options, Pass};

use super::format::{NAMES, Wanted, realisations, transfers};
use super::{Error, answer_all, check_roots, limits, mrs_inputs, note, passes, threads};

/// The options that only generation has.
pub fn generate_arguments() -> [Arg; 2] {
    let flag = |name| Arg::new(name).long(name).action(ArgAction::SetTrue);
    [
        flag("unknown-words")
            .help("Generate unknown predicates, names and numbers from generic entries"),
        flag("no-final-test").help("Also generate sentences whose MRSs the input does not subsume"),
    ]
}

/// Generates as [`mrs_arguments`](super::mrs_arguments) with `root`, [`generate_arguments`] and
/// [`pass_arguments`](super::pass_arguments) say. The last override `built_with`.
pub fn generate(
    grammar: &Grammar,
    built_with: &[(Pass, bool)],
    matches: &ArgMatches,
) -> Result<(), Error> {
    let name = matches.get_one::<String>("format").map_or(NAMES[0], String::as_str);
    let mut options = Options::default();
    options.limits = limits(matches);
    options.passes = [built_with, &passes(matches)].concat();
    options.roots = matches.get_many("root").unwrap_or_default().cloned().collect();
    options.unknown_words = matches.get_flag("unknown-words");
    options.subsumption_test = !matches.get_flag("no-final-test");
    (options.labels, options.structures) = (matches!(name, "text" | "html"), name == "html");
    grammar.check_generation()?;
    check_roots(grammar, &options.roots)?;
    let (wanted, started) = (Wanted::chosen(matches), Instant::now());
    let (inputs, frame) = (mrs_inputs(matches)?, transfers::frame(name));
    let totals = answer_all(inputs, threads(matches), frame, &mut io::stdout(), |turns| {
        let mut generator = grammar.generator_with(&options).map_err(io::Error::other)?;
        turns.answer(|input, out| realisations::write(name, wanted, &mut generator, input, out))?;
        turns.totals().stats += generator.stats();
        Ok(())
    })?;
    if matches.get_flag("stats") {
        note(format_args!("seconds: {:.3}", started.elapsed().as_secs_f64()));
        note(format_args!("generated: {}\nrealisations: {}", totals.parsed, totals.readings));
        totals.stats.counters().for_each(|(name, value)| note(format_args!("{name}: {value}")));
    }
    Ok(())
}
