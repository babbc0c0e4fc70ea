//! `grammarc origin`.

use std::num::NonZeroUsize;

use clap::{Arg, ArgMatches, Command, value_parser};
use grammarc_inspect::any_answers;
use grammarc_inspect::provenance::{EdgeChoice, Provenance};
use grammarc_jobs::{Error, limit_arguments, limits};
use grammarc_runtime::Options;

use super::answers;
use super::explain::span;
use crate::loader::{LoadedGrammar, Loader};

const EXAMPLES: &str = "\
Examples:
  grammarc origin grammars/english dog_n --path SYN.HEAD
  grammarc origin grammars/english subject-head --path SYN.HEAD --same-as 2.SYN.HEAD
  grammarc origin grammars/english --sentence 'the dog barks' --span 0-2 --path SYN.HEAD";

pub fn command() -> Command {
    let option = |name: &'static str, value| Arg::new(name).long(name).value_name(value);
    let of_edge = |name, value| option(name, value).help_heading("In an edge");
    Command::new("origin")
        .about("Say where a value or a coreference came from")
        .after_help(EXAMPLES)
        .args(Loader::arguments())
        .args([
            Arg::new("name")
                .value_name("NAME")
                .required_unless_present("sentence")
                .help("A type, a rule, an entry or another instance"),
            option("path", "PATH").required(true).allow_hyphen_values(true).help(
                "The value's path, such as SYN.HEAD; 2.SYN.HEAD is in a rule's second daughter",
            ),
            option("same-as", "PATH")
                .allow_hyphen_values(true)
                .help("Ask why this path leads to the same value"),
            answers::format_argument(),
        ])
        .args(limit_arguments())
        .args([
            of_edge("sentence", "SENTENCE")
                .help("Ask about an edge of this sentence: the highest that fits NAME and --span"),
            of_edge("span", "FROM-TO")
                .requires("sentence")
                .value_parser(span)
                .help("The edge's vertices"),
            of_edge("reading", "N")
                .requires("sentence")
                .value_parser(value_parser!(NonZeroUsize))
                .help("Look only in this reading, not in the first and then in the chart"),
        ])
}

pub fn run(matches: &ArgMatches) -> Result<(), Error> {
    let loader = Loader::new(matches, Vec::new());
    if matches.contains_id("sentence") {
        answer(matches, &loader.load_with_source()?)
    } else {
        loader.inspect(|loaded| answer(matches, loaded))
    }
}

fn answer(matches: &ArgMatches, loaded: &LoadedGrammar) -> Result<(), Error> {
    let given = |name| matches.get_one::<String>(name).map(String::as_str);
    let source = loaded.source().ok_or("an image holds no source; name the grammar's files")?;
    let unifier = loaded.grammar().unifier();
    let provenance = Provenance::new(&unifier.types, source);
    let mut edge = None;
    let subjects = if let Some(sentence) = given("sentence") {
        let mut options = Options::default();
        options.limits = limits(matches);
        let choice = EdgeChoice {
            span: matches.get_one("span").cloned(),
            name: given("name").map(str::to_owned),
            reading: matches.get_one::<NonZeroUsize>("reading").map(|number| number.get() - 1),
        };
        vec![edge.insert(choice.find(loaded.grammar(), &options, sentence)?).subject.clone()]
    } else {
        provenance.named(given("name").unwrap_or_default())?
    };
    let path = given("path").unwrap_or_default();
    if let Some(other) = given("same-as") {
        let mut origins = any_answers(
            subjects.iter().map(|subject| provenance.trace(subject)?.coreference(path, other)),
        )?;
        if let Some(edge) = &edge {
            edge.complete_coreference(&mut origins[0]);
        }
        return answers::write(matches, &origins);
    }
    let mut origins =
        any_answers(subjects.iter().map(|subject| provenance.trace(subject)?.value(path)))?;
    if let Some(edge) = &edge {
        edge.complete_value(&mut origins[0]);
    }
    answers::write(matches, &origins)
}
