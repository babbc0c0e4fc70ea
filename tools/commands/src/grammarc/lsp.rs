//! `grammarc lsp`.

use std::io;

use clap::{Arg, ArgAction, ArgMatches, Command};
use grammarc_jobs::Error;

const EXAMPLES: &str = "\
An editor starts this, and speaks the Language Server Protocol with it.

Examples:
  grammarc lsp";

pub fn command() -> Command {
    // Some editors add this of their own accord.
    let stdio = Arg::new("stdio").long("stdio").action(ArgAction::SetTrue).hide(true);
    Command::new("lsp")
        .about("Serve an editor on standard input and output")
        .after_help(EXAMPLES)
        .arg(stdio)
}

pub fn run(_: &ArgMatches) -> Result<(), Error> {
    Ok(grammarc_lsp::serve_streams(io::stdin(), io::stdout())?)
}
