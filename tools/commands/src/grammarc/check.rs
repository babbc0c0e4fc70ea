//! `grammarc check`.

use std::io::{self, Write};

use clap::{ArgMatches, Command};
use grammarc_jobs::Error;
use grammarc_jobs::terminal::counted;

use crate::loader::Loader;

const EXAMPLES: &str = "\
Examples:
  grammarc check grammars/english
  grammarc check ace/config.tdl --message-format json";

pub fn command() -> Command {
    Command::new("check")
        .about("Report a grammar's errors and warnings")
        .after_help(EXAMPLES)
        .args(Loader::arguments())
}

pub fn run(matches: &ArgMatches) -> Result<(), Error> {
    let loader = Loader { warnings: true, ..Loader::new(matches, Vec::new()) };
    let grammar = loader.load()?;
    if !loader.json {
        let rules = grammar.plan().rules.iter().filter(|rule| !rule.name.is_empty()).count();
        writeln!(
            io::stdout(),
            "{}: no errors in {}, {} and {}",
            loader.path.display(),
            counted(grammar.types().names.count() as usize, "type"),
            counted(rules, "rule"),
            counted(grammar.lexicon().names.count() as usize, "lexeme"),
        )?;
    }
    Ok(())
}
