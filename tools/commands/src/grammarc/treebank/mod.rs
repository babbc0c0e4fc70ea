//! `grammarc treebank`.

mod arguments;
mod decide;
mod discriminants;
mod status;
mod text;
mod update;

use clap::{ArgMatches, Command};
use grammarc_jobs::Error;

const EXAMPLES: &str = "\
Examples:
  grammarc treebank discriminants grammars/english 'Kim saw the dog in the park'
  grammarc treebank update grammars/english grammars/english/treebank -o updated
  grammarc treebank status updated
  grammarc treebank decide grammars/english updated 1 --accept";

pub fn command() -> Command {
    Command::new("treebank")
        .about("Choose among readings, and keep those choices when the grammar changes")
        .after_help(EXAMPLES)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands([
            discriminants::command(),
            decide::command(),
            status::command(),
            update::command(),
        ])
}

pub fn run(matches: &ArgMatches) -> Result<(), Error> {
    match matches.subcommand().expect("it is required") {
        ("discriminants", matches) => discriminants::run(matches),
        ("decide", matches) => decide::run(matches),
        ("status", matches) => status::run(matches),
        (_, matches) => update::run(matches),
    }
}
