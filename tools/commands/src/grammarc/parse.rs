//! `grammarc parse`.

use std::ffi::OsString;

use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Command};
use grammarc_jobs::{self as jobs, Error, Verb};

use crate::loader::{Loader, Reported};
use crate::native::NativeParser;

const EXAMPLES: &str = "\
Examples:
  grammarc parse grammars/english 'the dog barks' 'does it bark?'
  grammarc parse english.image --format jsonl -n 1 --timeout 10 < sentences.txt
  grammarc parse grammars/english --native --count --threads 4 -i sentences.txt";

pub fn command() -> Command {
    let native = Arg::new("native").long("native").action(ArgAction::SetTrue);
    Command::new("parse")
        .about("Parse sentences")
        .after_help(EXAMPLES)
        .args(Loader::arguments())
        .arg(Loader::profile_argument())
        .arg(Loader::model_argument())
        .arg(native.help("Go through the generated code, as `build` would; needs cargo"))
        .args(jobs::parse_arguments())
        .args(jobs::pass_arguments())
}

pub fn run(matches: &ArgMatches) -> Result<(), Error> {
    let loader = Loader::new(matches, jobs::passes(matches));
    let grammar = loader.load()?;
    if !matches.get_flag("native") {
        // The process ends next, so there is no need to take a large grammar apart.
        return jobs::run(Verb::Parse, &std::mem::ManuallyDrop::new(grammar), &[], matches);
    }
    let parser = NativeParser::build(&grammar, &loader.passes)?;
    drop(grammar);
    match parser.run(&forwarded(matches))? {
        status if status.success() => Ok(()),
        status if status.code() == Some(1) => Err(Reported.into()),
        status => Err(format!("the parser failed ({status})").into()),
    }
}

/// The arguments that are for the built parser.
fn forwarded(matches: &ArgMatches) -> Vec<OsString> {
    let mut options = Vec::new();
    let mut sentences = vec!["--".into()];
    for argument in jobs::parse_arguments() {
        let id = argument.get_id().as_str();
        if matches.value_source(id) != Some(ValueSource::CommandLine) {
            continue;
        }
        let values = matches.get_raw(id).unwrap_or_default();
        let name = match (argument.get_long(), argument.get_short()) {
            (Some(long), _) => format!("--{long}"),
            (None, Some(short)) => format!("-{short}"),
            (None, None) => {
                sentences.extend(values.map(OsString::from));
                continue;
            }
        };
        options.extend(values.map(|value| match argument.get_action() {
            ArgAction::SetTrue => OsString::from(&name),
            _ => [name.as_ref(), "=".as_ref(), value].into_iter().collect(),
        }));
    }
    [options, sentences].concat()
}
