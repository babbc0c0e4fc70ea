//! `grammarc tune`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Arg, ArgMatches, Command, value_parser};
use grammarc_back::emit::files::is_same_file;
use grammarc_jobs::{Error, Inputs, note};

use crate::loader::{Loader, write_text};

const EXAMPLES: &str = "\
Examples:
  grammarc tune grammars/english corpus.txt -o english.profile
  grammarc build grammars/english --profile english.profile -o english";

/// More sentences than any round of learning gets through.
const MAX_SENTENCES: usize = 100_000;

pub fn command() -> Command {
    let corpus =
        Arg::new("corpus").value_name("CORPUS").required(true).value_parser(value_parser!(PathBuf));
    Command::new("tune")
        .about("Learn from sentences how to parse ones like them faster")
        .after_help(EXAMPLES)
        .args(Loader::arguments())
        .arg(corpus.help("A sentence to a line"))
        .arg(
            super::output_argument("PROFILE")
                .required(false)
                .help("The profile [default: standard output]"),
        )
}

pub fn run(matches: &ArgMatches) -> Result<(), Error> {
    let mut loader = Loader::new(matches, Vec::new());
    let corpus = matches.get_one::<PathBuf>("corpus").expect("it is required");
    let output = matches.get_one::<PathBuf>("output");
    if let Some(output) = output {
        loader.add_output(output)?;
        if is_same_file(output, corpus) {
            return Err("the profile would replace the corpus".into());
        }
    }
    let text = loader.tune(&read_sentences(corpus)?)?;
    match output {
        Some(path) => Ok(write_text(path, &text)?),
        None => Ok(io::stdout().write_all(text.as_bytes())?),
    }
}

fn read_sentences(corpus: &Path) -> Result<Vec<String>, Error> {
    let name = corpus.display();
    let mut inputs = Inputs::open(Some(corpus))?;
    let mut sentences = Vec::new();
    while let Some(input) = inputs.next(&mut || Ok(()))? {
        match input.fault {
            Some(fault) => note(format_args!("warning: {name}: {fault}")),
            None if input.text.trim().is_empty() => {}
            None if sentences.len() == MAX_SENTENCES => {
                note(format_args!("note: {name}: only {MAX_SENTENCES} sentences are read"));
                break;
            }
            None => sentences.push(input.text),
        }
    }
    if sentences.is_empty() {
        return Err("the corpus has no sentences".into());
    }
    Ok(sentences)
}
