//! The arguments that commands share, and what they ask for.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, RangedU64ValueParser};
use clap::{Arg, ArgAction, ArgMatches, value_parser};
use grammarc_runtime::base::limits::MAX_WORDS;
use grammarc_runtime::{Grammar, Limits, Options, Pass, Pruner};

use crate::driver::{Job, Verb, Wanted};
use crate::format::{self, Format, Included};
use crate::input::Inputs;
use crate::terminal::Error;

/// The most that `--threads` takes.
const MAX_THREADS: i64 = 1024;

fn option(name: &'static str, value: &'static str) -> Arg {
    Arg::new(name).long(name).value_name(value)
}

fn flag(name: &'static str) -> Arg {
    Arg::new(name).long(name).action(ArgAction::SetTrue)
}

/// Whether a flag was given. Not every command has it.
fn is_set(matches: &ArgMatches, name: &str) -> bool {
    matches!(matches.try_get_one(name), Ok(Some(true)))
}

/// `--threads`, with neither a default nor help.
pub fn threads_argument() -> Arg {
    option("threads", "N").value_parser(value_parser!(u16).range(1..=MAX_THREADS))
}

/// `--format` and `--include`.
pub fn format_arguments() -> [Arg; 2] {
    [
        option("format", "FORMAT")
            .value_parser(PossibleValuesParser::new(format::NAMES))
            .default_value(format::NAMES[0])
            .help("How answers are written"),
        option("include", "PART")
            .action(ArgAction::Append)
            .value_delimiter(',')
            .value_parser(PossibleValuesParser::new(Included::NAMES))
            .help("Add these to each result; in jsonl they are objects"),
    ]
}

/// The sentences, and the options that say how to parse them and what to write.
pub fn parse_arguments() -> Vec<Arg> {
    let [format, include] = format_arguments();
    let arguments = [
        Arg::new("sentences")
            .value_name("SENTENCE")
            .action(ArgAction::Append)
            .value_parser(value_parser!(OsString))
            .help("What to parse; without any, each line of standard input"),
        option("input", "FILE")
            .short('i')
            .value_parser(value_parser!(PathBuf))
            .conflicts_with("sentences")
            .help("Parse each line of a file"),
        format,
        include,
        Arg::new("most")
            .short('n')
            .value_name("N")
            .value_parser(value_parser!(usize))
            .help("Give only the best N readings, and how many trees the forest packs"),
        flag("count").conflicts_with("most").help("Give only the number of readings"),
        flag("robust").help("Where there is no reading, give the best fragments"),
        flag("fragments").hide(true),
        option("root", "NAME")
            .action(ArgAction::Append)
            .help("A start symbol to use in place of the grammar's own (repeatable)"),
        flag("yy").help("Inputs are token lattices in the YY format"),
        threads_argument()
            .default_value("1")
            .help("Parse N sentences at a time; answers stay in input order"),
        flag("stats").help("Write counters of the work done to standard error"),
    ];
    arguments.into_iter().chain(pruner_arguments()).chain(limit_arguments()).collect()
}

/// Those of [`parse_arguments`] that any task on MRSs has, with the others that are named.
pub fn mrs_arguments(others: &[&str]) -> Vec<Arg> {
    let reword = |argument: Arg| match argument.get_id().as_str() {
        "sentences" => Some(
            argument
                .value_name("MRS")
                .help("An MRS or a DMRS; without any, standard input is read"),
        ),
        "input" => Some(argument.help("Read the MRSs from a file")),
        "most" => Some(argument.help("Give only the first N results")),
        "count" => Some(argument.help("Give only the number of results")),
        "threads" => Some(argument.help("Work on N MRSs at a time; answers stay in input order")),
        "format" | "include" | "stats" => Some(argument),
        id @ ("timeout" | "max-words" | "max-chart-megabytes" | "max-unpack-megabytes") => {
            let is_hidden = id == "max-words";
            Some(argument.hide(is_hidden).help_heading("Limits on each MRS"))
        }
        id => others.contains(&id).then_some(argument),
    };
    parse_arguments().into_iter().filter_map(reword).collect()
}

/// The options that only generation has.
pub fn generate_arguments() -> [Arg; 2] {
    [
        flag("unknown-words")
            .help("Generate unknown predicates, names and numbers from generic entries"),
        flag("no-final-test").help("Also generate sentences whose MRSs the input does not subsume"),
    ]
}

/// The job that a command line asks for.
pub(crate) fn job(verb: Verb, grammar: &Grammar, matches: &ArgMatches) -> Result<Job, Error> {
    let mut options = Options::default();
    options.limits = limits(matches);
    if verb != Verb::Transfer {
        options.passes = passes(matches);
        options.roots = roots(matches);
    }
    options.yy = is_set(matches, "yy");
    // `--fragments` is the older name of `--robust`, and leaves the ace format alone.
    options.robust =
        is_set(matches, "robust") || is_set(matches, "fragments") && format_name(matches) != "ace";
    options.unknown_words = is_set(matches, "unknown-words");
    options.subsumption_test = !is_set(matches, "no-final-test");
    if verb == Verb::Parse {
        add_pruner(matches, grammar, &mut options)?;
    }
    Ok(Job::new(verb, options))
}

/// The sentences or MRSs that a command line names.
pub(crate) fn inputs(verb: Verb, matches: &ArgMatches) -> Result<Inputs, Error> {
    let lines = match matches.get_many::<OsString>("sentences") {
        Some(given) => Inputs::given(given),
        None => Inputs::open(matches.get_one::<PathBuf>("input").map(PathBuf::as_path))?,
    };
    Ok(if verb == Verb::Parse { lines } else { lines.mrss(false) })
}

/// What `-n` and `--count` say.
pub(crate) fn wanted(matches: &ArgMatches) -> Wanted {
    match matches.get_one("most") {
        Some(&most) => Wanted::Best(most),
        None if matches.get_flag("count") => Wanted::Count,
        None => Wanted::All,
    }
}

fn format_name(matches: &ArgMatches) -> &str {
    matches.get_one::<String>("format").expect("it has a default")
}

/// What [`format_arguments`] say.
pub fn chosen_format(matches: &ArgMatches) -> Result<Box<dyn Format>, Error> {
    let name = format_name(matches);
    let parts = matches.get_many::<String>("include").unwrap_or_default();
    let parts: Vec<_> = parts.map(String::as_str).collect();
    // The page has all of them anyway.
    if !parts.is_empty() && !["text", "jsonl", "html"].contains(&name) {
        return Err(format!("the format `{name}` has no room for `--include`; use jsonl").into());
    }
    Ok(format::including(name, Included::named(&parts)))
}

/// What `--root` says.
pub fn roots(matches: &ArgMatches) -> Vec<String> {
    matches.get_many("root").unwrap_or_default().cloned().collect()
}

/// `--pruner` and `--boldness`.
pub fn pruner_arguments() -> [Arg; 2] {
    let default = Options::default().boldness;
    [
        option("pruner", "FILE")
            .value_parser(value_parser!(PathBuf))
            .help("Skip unlikely readings, with what `grammarc train --pruner` wrote"),
        option("boldness", "P").value_parser(probability).help(format!(
            "Prune what is less probable than P; more is faster and loses more, and 0 turns pruning off [default: {default}]"
        )),
    ]
}

/// Puts the pruner that [`pruner_arguments`] name, or else the image's own, into the options.
pub fn add_pruner(
    matches: &ArgMatches,
    grammar: &Grammar,
    options: &mut Options,
) -> Result<(), Error> {
    options.pruner = match matches.get_one::<PathBuf>("pruner") {
        Some(path) => {
            let pruner = Pruner::open(path).and_then(|it| grammar.check_pruner(&it).map(|()| it));
            Some(pruner.map_err(|why| format!("cannot use `{}`: {why}", path.display()))?)
        }
        None => grammar.pruner().map_err(|why| format!("cannot use the image's pruner: {why}"))?,
    };
    if let Some(&boldness) = matches.get_one::<f64>("boldness") {
        if options.pruner.is_none() && boldness > 0.0 {
            return Err("`--boldness` needs a pruner: give `--pruner FILE`, or an image from \
                `grammarc train --image`"
                .into());
        }
        options.boldness = boldness;
    }
    Ok(())
}

fn probability(text: &str) -> Result<f64, Error> {
    let number = Some(text.parse()?).filter(|number| (0.0..=1.0).contains(number));
    Ok(number.ok_or("a probability is from 0 to 1")?)
}

/// What `--threads` says.
pub(crate) fn threads(matches: &ArgMatches) -> usize {
    matches.get_one::<u16>("threads").map_or(1, |&threads| threads.into())
}

/// The limits on each sentence, under ACE's names.
pub fn limit_arguments() -> [Arg; 4] {
    let limit = |name, value| option(name, value).help_heading("Limits on each sentence");
    let megabytes = |name, what, default| {
        let help = format!("Memory for {what} [default: {default}]");
        limit(name, "MB").value_parser(value_parser!(usize)).help(help)
    };
    let limits = Limits::default();
    [
        limit("timeout", "SECONDS").value_parser(seconds).help("Time [default: none]"),
        limit("max-words", "N")
            .value_parser(RangedU64ValueParser::<usize>::new().range(1..=MAX_WORDS as u64))
            .help(format!("Tokens [default: {}]", limits.words)),
        megabytes("max-chart-megabytes", "the chart", limits.chart_megabytes),
        megabytes("max-unpack-megabytes", "the chart and unpacking", limits.unpack_megabytes),
    ]
}

/// What [`limit_arguments`] say.
pub fn limits(matches: &ArgMatches) -> Limits {
    let size = |name, default| matches.get_one(name).copied().unwrap_or(default);
    let mut limits = Limits::default();
    limits.time = matches.try_get_one("timeout").ok().flatten().copied();
    limits.chart_megabytes = size("max-chart-megabytes", limits.chart_megabytes);
    limits.unpack_megabytes = size("max-unpack-megabytes", limits.unpack_megabytes);
    limits.words = size("max-words", limits.words);
    limits
}

/// `--with` and `--without`.
pub fn pass_arguments() -> [Arg; 2] {
    let choice = |name| {
        let names = Pass::ALL.iter().map(|pass| pass.name()).chain(["all"]);
        option(name, "PASS")
            .action(ArgAction::Append)
            .value_delimiter(',')
            .value_parser(PossibleValuesParser::new(names))
            .help_heading("Optimisations (none changes a result; the last word on each wins)")
    };
    [
        choice("with").help("Force a pass on (repeatable)"),
        choice("without").help("Turn a pass off (repeatable)").hide_possible_values(true),
    ]
}

/// The passes that [`pass_arguments`] force on or off, in the order given.
pub fn passes(matches: &ArgMatches) -> Vec<(Pass, bool)> {
    let mut given = Vec::new();
    for (option, on) in [("with", true), ("without", false)] {
        let names = matches.get_many::<String>(option).unwrap_or_default();
        for (place, name) in matches.indices_of(option).unwrap_or_default().zip(names) {
            let named = Pass::ALL.iter().filter(|pass| name == "all" || pass.name() == name);
            given.extend(named.map(|&pass| (place, (pass, on))));
        }
    }
    given.sort_by_key(|&(place, _)| place);
    given.into_iter().map(|(_, choice)| choice).collect()
}

/// Reads a time in seconds, whole or not. One that no clock can reach, such as `inf`, is no limit.
fn seconds(text: &str) -> Result<Duration, Error> {
    let seconds = Some(text.parse()?).filter(|&seconds| seconds >= 0.0);
    let seconds = seconds.ok_or("a time is a number of seconds, and at least 0")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}
