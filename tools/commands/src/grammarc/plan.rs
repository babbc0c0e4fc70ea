//! `grammarc plan`.

use std::io::{self, Write};

use clap::{Arg, ArgMatches, Command};
use grammarc_jobs::Error;

use crate::loader::Loader;

const EXAMPLES: &str = "\
Examples:
  grammarc plan grammars/english subject-head";

pub fn command() -> Command {
    let rule = Arg::new("rule").value_name("RULE").required(true).allow_hyphen_values(true);
    Command::new("plan")
        .about("List the steps that a rule is compiled to, for debugging the compiler")
        .after_help(EXAMPLES)
        .args(Loader::arguments())
        .arg(rule.help("The rule's name"))
}

pub fn run(matches: &ArgMatches) -> Result<(), Error> {
    let name = matches.get_one::<String>("rule").map_or("", String::as_str);
    let grammar = Loader::new(matches, Vec::new()).load()?;
    let text = grammarc_inspect::plan(&grammar, name)?;
    Ok(io::stdout().write_all(text.as_bytes())?)
}
