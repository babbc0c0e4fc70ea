//! The commands that parse, generate and transfer, in `grammarc` and in a built parser.

use std::io;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::{Arg, ArgAction, ArgMatches, Command};
use grammarc_runtime::{Grammar, Pass};

use crate::batch::{Batch, Totals};
use crate::driver::Verb;
use crate::options;
use crate::terminal::{Error, exit, note};

/// The whole of a built parser, which was compiled with these passes forced on or off.
pub fn main(grammar: &Grammar, built_with: &[(Pass, bool)]) -> ExitCode {
    let flag = |name| Arg::new(name).long(name).action(ArgAction::SetTrue);
    let matches = Command::new("parser")
        .about("Parses sentences with the grammar that grammarc built into this program")
        .version(grammarc_runtime::generated::VERSION)
        .args(options::parse_arguments())
        .arg(flag("transfer").help("Rewrite MRSs with a transfer grammar, instead of parsing"))
        .arg(
            flag("generate")
                .conflicts_with_all(["transfer", "yy", "fragments"])
                .help("Generate sentences from MRSs, instead of parsing"),
        )
        .args(options::generate_arguments().map(|argument| argument.requires("generate")))
        .args(options::pass_arguments())
        .get_matches();
    if let Some(warning) = grammar.pass_warning(&options::passes(&matches)) {
        note(format_args!("warning: {warning}"));
    }
    let verb = if matches.get_flag("generate") {
        Verb::Generate
    } else if matches.get_flag("transfer") {
        Verb::Transfer
    } else {
        Verb::Parse
    };
    exit(run(verb, grammar, built_with, &matches))
}

/// Answers the inputs that a command line names, on standard output. Its choice of passes
/// overrides `built_with`.
pub fn run(
    verb: Verb,
    grammar: &Grammar,
    built_with: &[(Pass, bool)],
    matches: &ArgMatches,
) -> Result<(), Error> {
    let mut job = options::job(verb, grammar, matches)?;
    job.options.passes.splice(..0, built_with.iter().copied());
    let format = options::chosen_format(matches)?;
    format.prepare(grammar, &mut job.options);
    job.finds_rejections = format.shows_rejections();
    let started = Instant::now();
    let batch = Batch::new(grammar, &job, options::threads(matches))?;
    let inputs = options::inputs(verb, matches)?;
    let totals = batch.write(inputs, options::wanted(matches), &*format, &mut io::stdout())?;
    if matches.get_flag("stats") {
        note_totals(verb, &totals, started.elapsed());
    }
    Ok(())
}

fn note_totals(verb: Verb, totals: &Totals, time: Duration) {
    let (done, results) = match verb {
        Verb::Parse => ("parsed", "readings"),
        Verb::Generate => ("generated", "realisations"),
        Verb::Transfer => ("transferred", "results"),
    };
    note(format_args!("seconds: {:.3}", time.as_secs_f64()));
    note(format_args!("{done}: {}\n{results}: {}", totals.successes, totals.results));
    if verb != Verb::Transfer {
        totals.stats.counters().for_each(|(name, value)| note(format_args!("{name}: {value}")));
    }
}
