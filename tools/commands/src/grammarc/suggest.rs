//! `grammarc suggest`.

use std::ffi::OsString;
use std::io::{self, Write};

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use grammarc_jobs::format::visible;
use grammarc_jobs::{Error, Inputs, Job, Verb, Worker, limit_arguments, limits, roots};
use grammarc_runtime::{Grammar, Options, Suggestions};
use serde_json::Value;

use crate::loader::Loader;

const EXAMPLES: &str = "\
A prefix that is empty or ends in a blank asks for the next word. Otherwise its last word is being typed.

Examples:
  grammarc suggest grammars/flights 'she needs a ' 'which fl'
  grammarc suggest grammars/english --format jsonl < prefixes.txt";

pub fn command() -> Command {
    Command::new("suggest")
        .about("Say which words can come next")
        .after_help(EXAMPLES)
        .args(Loader::arguments())
        .args([
            Arg::new("prefixes")
                .value_name("PREFIX")
                .num_args(0..)
                .value_parser(value_parser!(OsString))
                .help("Starts of sentences; without any, the lines of standard input"),
            Arg::new("format")
                .long("format")
                .value_name("FORMAT")
                .value_parser(["text", "jsonl"])
                .default_value("text")
                .help("How answers are written"),
        ])
        .args(shared_arguments())
}

/// The arguments that `sentences` has too.
pub(super) fn shared_arguments() -> impl Iterator<Item = Arg> {
    let root = Arg::new("root").long("root").value_name("NAME").action(ArgAction::Append);
    let root = root.help("A start symbol to use in place of the grammar's own (repeatable)");
    std::iter::once(root).chain(limit_arguments())
}

/// The grammar, and the options that those arguments give.
pub(super) fn load(matches: &ArgMatches) -> Result<(Grammar, Options), Error> {
    let grammar = Loader::new(matches, Vec::new()).load()?;
    let mut options = Options::default();
    options.limits = limits(matches);
    options.roots = roots(matches);
    // This finds what is wrong with the grammar or the options, as for `parse`.
    Worker::new(&grammar, &Job::new(Verb::Parse, options.clone()))?;
    Ok((grammar, options))
}

pub fn run(matches: &ArgMatches) -> Result<(), Error> {
    let (grammar, options) = load(matches)?;
    let mut inputs = match matches.get_many("prefixes") {
        Some(prefixes) => Inputs::given(prefixes),
        None => Inputs::open(None)?.with_every_line(),
    };
    let is_json = matches.get_one::<String>("format").is_some_and(|format| format == "jsonl");
    let mut suggester = grammar.suggester_with(&options);
    while let Some(input) = inputs.next(&mut || io::stdout().flush())? {
        let answer = match input.fault {
            Some(fault) => Err(fault),
            None => suggester.suggest(&input.text).map_err(|error| error.to_string()),
        };
        let text = if is_json { json(&input.text, answer) } else { text(&input.text, answer) };
        writeln!(io::stdout(), "{text}")?;
    }
    Ok(())
}

/// The keys after the first three are there only if they have something to say.
fn json(input: &str, answer: Result<Suggestions, String>) -> String {
    let error = answer.as_ref().err().cloned();
    let Suggestions { words, kinds, complete, loose, truncated, .. } = answer.unwrap_or_default();
    let mut pairs = vec![("input", input.into()), ("words", words.into())];
    pairs.push(("complete", Value::from(complete)));
    pairs.extend((!kinds.is_empty()).then(|| ("kinds", kinds.into())));
    pairs.extend(loose.then(|| ("loose", true.into())));
    pairs.extend(truncated.then(|| ("truncated", true.into())));
    pairs.extend(error.map(|error| ("error", error.into())));
    let pairs: Vec<_> = pairs.iter().map(|(key, value)| format!("\"{key}\":{value}")).collect();
    format!("{{{}}}", pairs.join(","))
}

fn text(input: &str, answer: Result<Suggestions, String>) -> String {
    let mut lines = Vec::new();
    match answer {
        Err(error) => lines.push(format!("error: {error}")),
        Ok(Suggestions { mut words, kinds, complete, loose, truncated, .. }) => {
            words.extend(kinds.iter().map(|kind| format!("<{kind}>")));
            lines.push(if words.is_empty() { "(no word)".to_owned() } else { words.join(" ") });
            let notes = [
                (complete, "(a sentence as it stands)"),
                (loose, "(loose: some checks were left out, so many of these may lead nowhere)"),
                (truncated, "(the forms with the most affixes are missing)"),
            ];
            lines.extend(notes.iter().filter(|note| note.0).map(|note| note.1.to_owned()));
        }
    }
    let lines = lines.iter().map(|line| format!("\n  {}", String::from_iter(visible(line))));
    visible(input).chain(['…']).collect::<String>() + &lines.collect::<String>()
}
