//! The `grammarc` binary. A subcommand is a file with `command` and `run`, and a line of the table.

mod answers;
mod build;
mod check;
mod compile;
mod completions;
mod explain;
mod export;
mod fmt;
mod generate;
mod lsp;
mod origin;
mod parse;
mod plan;
mod sentences;
mod serve;
mod show;
mod suggest;
mod test;
mod train;
mod transfer;
mod treebank;
mod tune;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{ArgMatches, Command};
use grammarc_jobs::{Error, exit};

use crate::loader::{Loader, Reported};

type Subcommand = (fn() -> Command, fn(&ArgMatches) -> Result<(), Error>);

const SUBCOMMANDS: &[Subcommand] = &[
    (check::command, check::run),
    (fmt::command, fmt::run),
    (parse::command, parse::run),
    (generate::command, generate::run),
    (transfer::command, transfer::run),
    (export::command, export::run),
    (explain::command, explain::run),
    (suggest::command, suggest::run),
    (sentences::command, sentences::run),
    (show::command, show::run),
    (origin::command, origin::run),
    (plan::command, plan::run),
    (lsp::command, lsp::run),
    (test::command, test::run),
    (compile::command, compile::run),
    (build::command, build::run),
    (tune::command, tune::run),
    (train::command, train::run),
    (treebank::command, treebank::run),
    (serve::command, serve::run),
    (completions::command, completions::run),
];

const EXAMPLES: &str = "\
Examples:
  grammarc check grammars/english
  grammarc parse grammars/english 'the dog barks'
  grammarc build grammars/english -o english && ./english --format jsonl < sentences.txt";

fn command() -> Command {
    Command::new("grammarc")
        .about("Compiles typed unification grammars to specialised Rust parsers")
        .version(env!("CARGO_PKG_VERSION"))
        .after_help(EXAMPLES)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands(SUBCOMMANDS.iter().map(|(command, _)| command()))
}

/// The whole command.
pub fn run_with(arguments: Vec<OsString>) -> ExitCode {
    let matches = command().get_matches_from(arguments);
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
    argument.required(true).value_parser(clap::value_parser!(PathBuf))
}

/// The file that `-o` names, which the loader will see is none of the grammar's.
fn output<'a>(matches: &'a ArgMatches, loader: &mut Loader) -> Result<&'a Path, Error> {
    let output = matches.get_one::<PathBuf>("output").expect("it is required");
    loader.add_output(output)?;
    Ok(output)
}
