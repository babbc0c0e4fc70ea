//! `grammarc generate`.

use clap::{ArgMatches, Command};
use grammarc_jobs::{self as jobs, Error, Verb};

use crate::loader::Loader;

const EXAMPLES: &str = "\
Examples:
  grammarc parse grammars/english 'Kim gave the dog two bones' | grammarc generate grammars/english
  grammarc generate erg.image --format jsonl -n 1 --unknown-words --threads 4 -i meanings.mrs";

pub fn command() -> Command {
    Command::new("generate")
        .about("Generate sentences from MRSs")
        .after_help(EXAMPLES)
        .args(Loader::arguments())
        .arg(Loader::model_argument())
        .arg(Loader::profile_argument())
        .args(jobs::mrs_arguments(&["root"]))
        .args(jobs::generate_arguments())
        .args(jobs::pass_arguments())
}

pub fn run(matches: &ArgMatches) -> Result<(), Error> {
    let grammar = Loader::new(matches, jobs::passes(matches)).load()?;
    // The process ends next, so there is no need to take a large grammar apart.
    jobs::run(Verb::Generate, &std::mem::ManuallyDrop::new(grammar), &[], matches)
}
