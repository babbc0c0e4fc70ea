//! `grammarc generate`.

use clap::{ArgMatches, Command};
use grammarc_jobs::{self as cli, Error};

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
        .args(cli::mrs_arguments(&["root"]))
        .args(cli::generate_arguments())
        .args(cli::pass_arguments())
}

pub fn run(matches: &ArgMatches) -> Result<(), Error> {
    let grammar = Loader::new(matches, cli::passes(matches)).load()?;
    // The process ends next, so there is no need to take a large grammar apart.
    cli::generate(&std::mem::ManuallyDrop::new(grammar), &[], matches)
}
