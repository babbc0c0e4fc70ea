//! `grammarc compile`.

use clap::{Arg, ArgAction, ArgMatches, Command};
use grammarc_back::emit::files::{write_image, write_module};
use grammarc_jobs::{Error, pass_arguments, passes};

use crate::loader::Loader;

const EXAMPLES: &str = "\
Examples:
  grammarc compile grammars/english -o english.image    the image alone, for `parse`
  grammarc compile grammars/english -o src/english.rs   a module, and src/english.image
  grammarc compile grammars/flights --ast query -o a.rs   a module with Rust types for `query`";

pub fn command() -> Command {
    let help = "The image; or, if it ends in .rs, the module, whose image is put beside it";
    Command::new("compile")
        .about("Write a grammar's image, or its Rust module")
        .after_help(EXAMPLES)
        .args(Loader::arguments())
        .arg(Loader::profile_argument())
        .arg(Loader::model_argument())
        .arg(super::output_argument("OUT").help(help))
        .arg(
            names("ast", "TYPE")
                .help("Give the module Rust types for these types, and for all that they reach"),
        )
        .arg(
            names("open", "NAME")
                .requires("ast")
                .help("Let these features and types stay underspecified"),
        )
        .args(pass_arguments())
}

fn names(flag: &'static str, value: &'static str) -> Arg {
    Arg::new(flag).long(flag).value_name(value).value_delimiter(',').action(ArgAction::Append)
}

pub fn run(matches: &ArgMatches) -> Result<(), Error> {
    let mut loader = Loader::new(matches, passes(matches));
    let output = super::output(matches, &mut loader)?;
    if !loader.passes.is_empty() && loader.is_image() {
        return Err("an image is already planned: `--with` and `--without` need the source".into());
    }
    let is_rust = output.extension().is_some_and(|extension| extension == "rs");
    // An image that gets no other model is written again as it is.
    if is_rust && (!loader.is_image() || loader.model.is_some()) {
        loader.add_output(&output.with_extension("image"))?;
    }
    let given = |flag| matches.get_many::<String>(flag).into_iter().flatten().map(String::as_str);
    let types: Vec<_> = given("ast").collect();
    match (is_rust, types.is_empty()) {
        (false, true) => write_image(&loader.load()?, output)?,
        (false, false) => return Err("`--ast` needs an output that ends in .rs".into()),
        (true, true) => write_module(&loader.load()?, None, output)?,
        (true, false) if loader.is_image() => {
            return Err("`--ast` needs the grammar's source, not an image".into());
        }
        (true, false) => {
            let open: Vec<_> = given("open").collect();
            loader.compile_typed(&types, &open)?.write_module(output)?;
        }
    }
    Ok(())
}
