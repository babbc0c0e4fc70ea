//! `grammarc build`.

use clap::{ArgMatches, Command};
use grammarc_jobs::{Error, pass_arguments, passes};

use crate::loader::Loader;
use crate::native::NativeParser;

const EXAMPLES: &str = "\
Needs cargo and rustc. Builds are cached in GRAMMARC_CACHE, or else in your cache folder.

Examples:
  grammarc build grammars/english -o english
  ./english 'the dog barks'
  ./english --format jsonl --threads 4 < sentences.txt";

pub fn command() -> Command {
    Command::new("build")
        .about("Build a self-contained parser, which takes the options of `parse`")
        .after_help(EXAMPLES)
        .args(Loader::arguments())
        .arg(Loader::profile_argument())
        .arg(Loader::model_argument())
        .arg(super::output_argument("EXE").help("The executable"))
        .args(pass_arguments())
}

pub fn run(matches: &ArgMatches) -> Result<(), Error> {
    let mut loader = Loader::new(matches, passes(matches));
    let output = super::output(matches, &mut loader)?;
    NativeParser::build(&loader.load()?, &loader.passes)?.install(output)
}
