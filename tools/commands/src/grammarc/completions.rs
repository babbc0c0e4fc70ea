//! `grammarc completions`.

use std::io::{self, Write};

use clap::{Arg, ArgMatches, Command, value_parser};
use clap_complete::Shell;
use grammarc_jobs::Error;

const EXAMPLES: &str = "\
Examples:
  source <(grammarc completions bash)
  grammarc completions fish > ~/.config/fish/completions/grammarc.fish";

pub fn command() -> Command {
    let shell = Arg::new("shell").value_name("SHELL").value_parser(value_parser!(Shell));
    Command::new("completions")
        .about("Write a shell's script for completing grammarc's commands")
        .after_help(EXAMPLES)
        .arg(shell.required(true))
}

pub fn run(matches: &ArgMatches) -> Result<(), Error> {
    let shell: Shell = *matches.get_one("shell").expect("it is required");
    // Given a closed pipe, `generate` would panic.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut super::command(), "grammarc", &mut script);
    Ok(io::stdout().write_all(&script)?)
}
