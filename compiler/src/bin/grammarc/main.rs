//! The `grammarc` binary. A subcommand is a file with `command` and `run`, and a line of the table.

mod build;
mod check;
mod compile;
mod completions;
mod parse;

use std::process::ExitCode;

use clap::{ArgMatches, Command};
use grammarc::cli::Reported;
use grammarc_runtime::cli::{Error, exit};

type Subcommand = (fn() -> Command, fn(&ArgMatches) -> Result<(), Error>);

const SUBCOMMANDS: &[Subcommand] = &[
    (check::command, check::run),
    (parse::command, parse::run),
    (compile::command, compile::run),
    (build::command, build::run),
    (completions::command, completions::run),
];

const EXAMPLES: &str = "\
Examples:
  grammarc check grammars/english
  grammarc parse grammars/english 'the dog barks'
  grammarc build grammars/english -o english && ./english --format jsonl < sentences.txt";

fn command() -> Command {
    Command::new("grammarc")
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .version(env!("CARGO_PKG_VERSION"))
        .after_help(EXAMPLES)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands(SUBCOMMANDS.iter().map(|(command, _)| command()))
}

fn main() -> ExitCode {
    let matches = command().get_matches();
    let result = SUBCOMMANDS.iter().try_for_each(|(command, run)| {
        matches.subcommand_matches(command().get_name()).map_or(Ok(()), run)
    });
    match result {
        Err(error) if error.is::<Reported>() => ExitCode::FAILURE,
        result => exit(result),
    }
}

/// `-o`, for the subcommands that write a file.
fn output_argument(name: &'static str) -> clap::Arg {
    let argument = clap::Arg::new("output").short('o').long("output").value_name(name);
    argument.required(true).value_parser(clap::value_parser!(std::path::PathBuf))
}

/// The file that `-o` names, unless writing it would destroy the grammar.
fn output(matches: &ArgMatches) -> Result<&std::path::Path, Error> {
    let path = |name| matches.get_one::<std::path::PathBuf>(name).expect("it is required");
    let (output, grammar) = (path("output"), path("grammar").canonicalize());
    if output.is_dir() {
        return Err(format!("`{}` is a folder; `-o` names a file", output.display()).into());
    }
    if grammar.is_ok() && output.canonicalize().ok() == grammar.ok() {
        return Err(format!("`{}` is the grammar itself", output.display()).into());
    }
    Ok(output)
}
