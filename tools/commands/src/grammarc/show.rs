//! `grammarc show`.

use std::io::{self, Write};

use clap::{Arg, ArgMatches, Command};
use grammarc_jobs::Error;

use crate::loader::Loader;

const EXAMPLES: &str = "\
Examples:
  grammarc show grammars/english count-noun
  grammarc show grammars/english subject-head";

pub fn command() -> Command {
    let name = Arg::new("name").value_name("NAME").required(true).allow_hyphen_values(true);
    Command::new("show")
        .about("Show a type, rule or entry, expanded")
        .after_help(EXAMPLES)
        .args(Loader::arguments())
        .arg(name.help("What to show"))
}

pub fn run(matches: &ArgMatches) -> Result<(), Error> {
    let name = matches.get_one::<String>("name").map_or("", String::as_str);
    let text = Loader::new(matches, Vec::new()).show(name)?;
    Ok(io::stdout().write_all(text.as_bytes())?)
}
