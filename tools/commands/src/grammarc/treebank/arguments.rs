//! The arguments that the subcommands of `treebank` share.

use std::ops::Range;
use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, value_parser};
use grammarc_jobs::{Error, Job, Verb, Worker, limit_arguments, limits, parse_arguments, roots};
use grammarc_runtime::{Grammar, Options};
use grammarc_treebank::{Annotator, Decision, Property};

/// A profile's folder.
pub fn folder(name: &'static str) -> Arg {
    Arg::new("folder").value_name(name).required(true).value_parser(value_parser!(PathBuf))
}

pub fn format() -> Arg {
    let argument = Arg::new("format").long("format").value_name("FORMAT").default_value("text");
    argument.value_parser(["text", "json"]).help("How it is written")
}

/// `--root`, `--yy` and the limits.
pub fn parsing() -> impl Iterator<Item = Arg> {
    let shared = parse_arguments().into_iter();
    shared.filter(|it| ["root", "yy"].contains(&it.get_id().as_str())).chain(limit_arguments())
}

/// What [`parsing`] says, if the grammar can parse like that.
pub fn options(matches: &ArgMatches, grammar: &Grammar) -> Result<Options, Error> {
    let mut options = Options::default();
    options.limits = limits(matches);
    options.roots = roots(matches);
    options.yy = matches.get_flag("yy");
    options.structures = false;
    Worker::new(grammar, &Job::new(Verb::Parse, options.clone()))?;
    Ok(options)
}

/// An option that names a discriminant, any number of times.
pub fn discriminant(name: &'static str) -> Arg {
    let argument = Arg::new(name).long(name).value_name("FROM-TO:KEY");
    argument.action(ArgAction::Append).value_parser(value_parser!(Property))
}

/// `--yes`, `--no`, and what to show after them.
pub fn deciding() -> [Arg; 5] {
    [
        discriminant("yes").help("Keep only the trees that have this (repeatable)"),
        discriminant("no").help("Keep only the trees that lack this (repeatable)"),
        (Arg::new("span").long("span").value_name("FROM-TO").value_parser(span))
            .help("Show only the discriminants between these vertices"),
        (Arg::new("most").short('n').value_name("N").value_parser(value_parser!(usize)))
            .help("Show N discriminants [default: 40 in text, and all in JSON]"),
        format(),
    ]
}

fn span(text: &str) -> Result<Range<usize>, Error> {
    let (start, end) = text.split_once('-').ok_or("a span is two vertices, as in 0-2")?;
    Ok(start.parse()?..end.parse()?)
}

/// Makes the decisions of `--yes` and `--no`, in the order given.
pub fn decide(matches: &ArgMatches, annotator: &mut Annotator<'_>) -> Result<(), Error> {
    let mut given = Vec::new();
    for (option, decision) in [("yes", Decision::yes as fn(_) -> _), ("no", Decision::no)] {
        let properties = matches.get_many::<Property>(option).unwrap_or_default().cloned();
        given.extend(matches.indices_of(option).unwrap_or_default().zip(properties.map(decision)));
    }
    given.sort_by_key(|&(place, _)| place);
    for (_, decision) in given {
        // To refuse a misspelt key would change nothing, and say nothing.
        if !annotator.occurs(&decision.property) {
            return Err(format!("no tree of this sentence has `{}`", decision.property).into());
        }
        annotator.decide(decision)?;
    }
    Ok(())
}
