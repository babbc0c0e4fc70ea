//! `grammarc sentences`.

use std::io::{self, Write};

use clap::{Arg, ArgMatches, Command, value_parser};
use grammarc_jobs::{Error, note};

use super::suggest::{load, shared_arguments};
use crate::loader::Loader;

const EXAMPLES: &str = "\
Examples:
  grammarc sentences grammars/flights --length 3
  grammarc sentences grammars/english --length 8 --sample 10 --seed 1";

pub fn command() -> Command {
    let option = |name: &'static str| Arg::new(name).long(name).value_name("N");
    Command::new("sentences")
        .about("List a grammar's sentences, shortest first, or sample them")
        .after_help(EXAMPLES)
        .args(Loader::arguments())
        .args([
            option("length")
                .value_parser(value_parser!(usize))
                .default_value("8")
                .help("Only those of up to N words"),
            option("sample").value_parser(value_parser!(usize)).help("Draw N at random"),
            option("seed")
                .value_parser(value_parser!(u64))
                .default_value("0")
                .requires("sample")
                .help("Another seed draws others"),
        ])
        .args(shared_arguments())
}

pub fn run(matches: &ArgMatches) -> Result<(), Error> {
    let (grammar, options) = load(matches)?;
    let length = matches.get_one("length").copied().unwrap_or_default();
    let seed = matches.get_one("seed").copied().unwrap_or_default();
    let suggester = grammar.suggester_with(&options);
    let mut sentences = match matches.get_one("sample") {
        Some(&count) => suggester.samples(length, seed).take(count),
        None => suggester.sentences(length).take(usize::MAX),
    }
    .peekable();
    if sentences.peek().is_none() && matches.get_one("sample") != Some(&0_usize) {
        note(format_args!("no sentence of up to {length} words can be spelled out"));
    }
    sentences.try_for_each(|sentence| Ok(writeln!(io::stdout(), "{}", sentence?)?))
}
