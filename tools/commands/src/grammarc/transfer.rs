//! `grammarc transfer`.

use clap::{ArgMatches, Command};
use grammarc_jobs::{self as jobs, Error, Verb};

use crate::loader::Loader;

const EXAMPLES: &str = "\
Examples:
  grammarc parse grammars/english 'the dog barks' | grammarc transfer grammars/english-japanese
  grammarc transfer jaen.image --format jsonl --threads 4 -i meanings.mrs";

pub fn command() -> Command {
    Command::new("transfer")
        .about("Rewrite MRSs with a transfer grammar")
        .after_help(EXAMPLES)
        .args(Loader::arguments())
        .args(jobs::mrs_arguments(&[]))
}

pub fn run(matches: &ArgMatches) -> Result<(), Error> {
    jobs::run(Verb::Transfer, &Loader::new(matches, Vec::new()).load()?, &[], matches)
}
