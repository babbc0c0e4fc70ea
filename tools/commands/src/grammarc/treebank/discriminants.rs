//! `grammarc treebank discriminants`.

use std::io::{self, Write};
use std::ops::Range;

use clap::{Arg, ArgMatches, Command};
use grammarc_jobs::Error;
use grammarc_runtime::Grammar;
use grammarc_treebank::Annotator;

use super::{arguments, text};
use crate::grammarc::answers;
use crate::loader::Loader;

/// How many discriminants text shows, unless it is told. A long sentence has thousands.
const SHOWN: usize = 40;

const EXAMPLES: &str = "\
A discriminant is two vertices and a key: the unary rules there from the top down, and then a
branching rule or a lexical type, joined by @. A key may also be entry=NAME, rule=NAME or type=NAME.

Examples:
  grammarc treebank discriminants grammars/english 'Kim saw the dog in the park'
  grammarc treebank discriminants grammars/english 'Kim saw the dog in the park' --yes 1-7:verb-pp";

pub fn command() -> Command {
    Command::new("discriminants")
        .about("Show the choices that tell a sentence's readings apart")
        .after_help(EXAMPLES)
        .args(Loader::arguments())
        .arg(Arg::new("sentence").value_name("SENTENCE").required(true).help("What to parse"))
        .args(arguments::deciding())
        .args(arguments::parsing())
}

pub fn run(matches: &ArgMatches) -> Result<(), Error> {
    let grammar = Loader::new(matches, Vec::new()).load()?;
    let sentence = matches.get_one::<String>("sentence").expect("it is required");
    let mut annotator = annotator(matches, &grammar, sentence)?;
    arguments::decide(matches, &mut annotator)?;
    show(matches, &mut annotator)
}

/// Parses a sentence as the arguments say.
pub fn annotator<'g>(
    matches: &ArgMatches,
    grammar: &'g Grammar,
    sentence: &str,
) -> Result<Annotator<'g>, Error> {
    let mut options = arguments::options(matches, grammar)?;
    options.labels = !answers::is_json(matches);
    Ok(Annotator::new(grammar.parser_with(&options), sentence)?)
}

/// Writes what is left to decide.
pub fn show(matches: &ArgMatches, annotator: &mut Annotator<'_>) -> Result<(), Error> {
    let mut list = annotator.discriminants(matches.get_one::<Range<usize>>("span").cloned());
    let most = matches.get_one::<usize>("most").copied();
    if answers::is_json(matches) {
        list.discriminants.truncate(most.unwrap_or(usize::MAX));
        return Ok(writeln!(io::stdout(), "{}", serde_json::to_string(&list)?)?);
    }
    Ok(text::print(&text::discriminants(&list, annotator, most.unwrap_or(SHOWN)))?)
}
